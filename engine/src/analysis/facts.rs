//! One pass over a pattern that notes which of the costly features it uses.

use super::length::Length;
use crate::syntax::hir::{Assertion, Hir, Pattern, Stepping, Verb};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GroupFacts {
    /// How many back references and conditions read it.
    pub readers: usize,
    /// One of them stands before its end, so must see the previous capture while a new one is being made.
    pub read_early: bool,
    /// One of them asks for the capture of a given call level.
    pub read_by_level: bool,
    pub called: bool,
    /// During the pass: its end has been seen.
    closed: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    pub groups: Vec<GroupFacts>,
    /// Back references or group conditions: what happens next depends on captures.
    pub reads_groups: bool,
    /// Some back reference asks for the capture of a given call level.
    pub reads_levels: bool,
    pub calls: bool,
    calls_keep_captures: bool,
    /// Some group is in a look-behind whose length has no bound.
    pub captures_behind: bool,
    /// Some group is in a repeat that can go round twice.
    pub repeats_groups: bool,
    /// Any verb but `(*FAIL)`: a failing attempt can have effects.
    pub verbs: bool,
    /// What happens next depends on more history than slots can hold.
    pub reads_history: bool,
    /// It has a `\G`.
    pub search_start: bool,
    /// Some look-behind has a `\G`, or a call that may lead to one.
    pub search_start_behind: bool,
    /// Whether it matches can depend on text outside the line of its start.
    pub leaves_line: bool,
    /// A `\K` can make a match start after its attempt did.
    pub moves_start: bool,
}

impl Facts {
    pub fn of(pattern: &Pattern) -> Self {
        let mut facts = Self {
            groups: vec![GroupFacts::default(); pattern.group_count],
            ..Self::default()
        };
        facts.note(&pattern.root);
        // If an empty match counts after a final line break, a part of a text has matches that the whole has not.
        let counts_after_last_line = matches!(
            pattern.stepping,
            Stepping::NextCharacter | Stepping::RetryNonEmpty
        );
        facts.leaves_line |= counts_after_last_line && pattern.root.may_be_empty();
        let may_ask = |hir: &Hir| {
            matches!(
                hir,
                Hir::Assertion(Assertion::SearchStart) | Hir::Call { .. }
            )
        };
        facts.search_start_behind = facts.search_start
            && pattern
                .root
                .has(&|hir| matches!(hir, Hir::Look { behind: true, .. }) && hir.has(&may_ask));
        facts
    }

    /// Whether what a called group captures can be seen, during the call or after it.
    pub fn calls_capture(&self) -> bool {
        self.calls_keep_captures || (self.calls && self.reads_groups)
    }

    fn note(&mut self, hir: &Hir) {
        match hir {
            Hir::Literal(text) => self.leaves_line |= text.contains('\n'),
            Hir::Class(set) => self.leaves_line |= set.contains('\n'),
            Hir::KeepOut => self.moves_start = true,
            Hir::Grapheme => self.leaves_line = true,
            Hir::Assertion(assertion) => self.note_assertion(*assertion),
            Hir::Capture { index, body } => {
                self.groups[*index].closed = false;
                self.note(body);
                self.groups[*index].closed = true;
                return;
            }
            Hir::Repeat(repeat) if repeat.max != Some(1) && !self.repeats_groups => {
                self.repeats_groups = repeat.body.has_captures();
            }
            Hir::Look {
                behind: true, body, ..
            } if body.has_captures() => {
                self.captures_behind |= Length::in_chars(body).max == usize::MAX;
            }
            Hir::Call {
                group,
                keeps_captures,
            } => {
                self.calls = true;
                self.groups[*group].called = true;
                self.calls_keep_captures |= keeps_captures;
            }
            Hir::Verb(Verb::Fail) => {}
            Hir::Verb(verb) => {
                self.verbs = true;
                self.leaves_line |= matches!(verb, Verb::Commit);
                self.reads_history |= matches!(verb, Verb::Skip(Some(_)));
            }
            Hir::BackReference(_) | Hir::Conditional { .. } => self.note_reads(hir),
            _ => {}
        }
        hir.parts().for_each(|part| self.note(part));
    }

    fn note_assertion(&mut self, assertion: Assertion) {
        use Assertion::{SearchStart, TextEnd, TextEndOrFinalBreak, TextStart};
        self.search_start |= assertion == SearchStart;
        self.leaves_line |= matches!(
            assertion,
            TextStart | TextEnd | TextEndOrFinalBreak | SearchStart
        );
    }

    fn note_reads(&mut self, hir: &Hir) {
        let by_level = matches!(hir, Hir::BackReference(reference) if reference.level.is_some());
        self.reads_levels |= by_level;
        self.reads_history |= by_level;
        for &index in hir.groups_read() {
            let group = &mut self.groups[index];
            group.readers += 1;
            group.read_early |= !group.closed;
            group.read_by_level |= by_level;
            self.reads_groups = true;
        }
    }
}

/// For each group, the node that a call to it runs.
pub(crate) fn call_targets(pattern: &Pattern) -> Vec<Option<&Hir>> {
    let mut targets = vec![None; pattern.group_count];
    targets[0] = Some(&pattern.root);
    pattern.root.visit(&mut |hir| {
        if let Hir::Capture { index, .. } = hir {
            targets[*index].get_or_insert(hir);
        }
    });
    targets
}

/// Whether the POSIX rules divide a match as the first backtracking path to its end does. They do for a sequence in
/// which no part has more than one run of varying length, such as `(.*) (\d+) (.*)`.
pub(crate) fn divides_in_order(root: &Hir) -> bool {
    /// The number of runs of varying length, if nothing else varies.
    fn runs(hir: &Hir) -> Option<usize> {
        match hir {
            Hir::Concat(_) | Hir::Capture { .. } => hir.parts().map(runs).sum(),
            _ if Length::in_chars(hir).is_fixed() => (!hir.has_captures()).then_some(0),
            Hir::Repeat(repeat) => repeat.body.one_character().map(|_| 1),
            _ => None,
        }
    }
    let parts = if let Hir::Concat(parts) = root {
        parts
    } else {
        std::slice::from_ref(root)
    };
    parts
        .iter()
        .all(|part| runs(part).is_some_and(|runs| runs <= 1))
}
