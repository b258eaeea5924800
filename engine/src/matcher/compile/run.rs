//! Compiling the repeats that can be scanned for rather than looped over: runs of one class, and the bytes at which a
//! loop has nothing to decide.

use std::ptr;

use super::compiler::{ANY_BYTE, Compiler, Way};
use crate::analysis::byteset::ByteSet;
use crate::analysis::direction::LookKind;
use crate::analysis::facts::Facts;
use crate::analysis::first::First;
use crate::charset::CharSet;
use crate::matcher::class::NonAscii;
use crate::matcher::program::{GivesBack, Inst, Rare, Run, UNBOUNDED};
use crate::syntax::hir::{Hir, Repeat};

#[derive(Clone, Copy)]
pub(super) enum RunKind {
    Greedy,
    Possessive,
}

impl Compiler<'_> {
    /// The class of a repeat that can be a run.
    pub(super) fn run_class(&self, repeat: &Repeat) -> Option<CharSet> {
        let is_greedy = repeat.greedy || repeat.max == Some(repeat.min);
        if !is_greedy || !self.uses_next_byte() {
            return None;
        }
        repeat.body.one_character()
    }

    /// Emits the body of an atomic group without the group, if it is a run. Says whether it did.
    pub(super) fn emit_possessive_run(&mut self, body: &Hir, follow: &First) -> bool {
        let Hir::Repeat(repeat) = body else {
            return false;
        };
        // Under the memo an unbounded run has choices, which only the group can drop.
        if self.options.memoize && repeat.max.is_none() {
            return false;
        }
        let Some(set) = self.run_class(repeat) else {
            return false;
        };
        self.emit_run(repeat, &set, follow, RunKind::Possessive);
        true
    }

    pub(super) fn emit_run(
        &mut self,
        repeat: &Repeat,
        set: &CharSet,
        follow: &First,
        kind: RunKind,
    ) -> First {
        if self.options.memoize && repeat.max.is_none() {
            return self.emit_memoized_run(repeat, set, follow);
        }
        let members = First::of_bytes(ByteSet::first_bytes_of(set));
        let is_leading = self
            .leading_run
            .is_some_and(|leading| ptr::eq(leading, repeat));
        let max = repeat.max.unwrap_or(UNBOUNDED);
        let run = Run {
            class: self.add_class(set),
            min: repeat.min,
            max,
            stride: Run::stride_for(set, repeat.min, max),
            follow: self.add_set(follow.bytes),
            gives_back: match kind {
                RunKind::Greedy => gives_back(repeat, members.bytes, follow),
                RunKind::Possessive => GivesBack::Never,
            },
            is_leading: is_leading && !self.options.memoize,
        };
        if run.gives_back != GivesBack::Never {
            self.choice_count += 1;
            self.memoize();
        }
        self.push(Inst::Run(run));
        if repeat.min == 0 {
            members.or(follow)
        } else {
            members
        }
    }

    /// An unbounded run must stop at the first position that the memo knows, or rescanning it would be quadratic.
    fn emit_memoized_run(&mut self, repeat: &Repeat, set: &CharSet, follow: &First) -> First {
        let exit = self.here();
        let class = self.add_class(set);
        let point = self.add_memo_point();
        self.push_rare(Rare::MemoRun { point, class });
        // At least one character is consumed before the loop, so that no round around it can still be empty.
        let required = repeat.min.max(1);
        let start = self.push(Inst::Run(Run {
            class,
            min: required,
            max: required,
            stride: Run::stride_for(set, required, required),
            follow: ANY_BYTE,
            gives_back: GivesBack::Never,
            is_leading: false,
        }));
        let members = First::of_bytes(ByteSet::first_bytes_of(set));
        if repeat.min > 0 {
            return members;
        }
        self.emit_split(Way::new(start, &members), Way::new(exit, follow))
    }

    /// Passes at once over the characters at which a loop has nothing to decide: in `(?:[^"\\]|\\.)*"` all but
    /// two, in `.*?x` all but `x`.
    pub(super) fn emit_skip(&mut self, repeat: &Repeat, follow: &First) {
        if !self.uses_next_byte() || self.options.memoize {
            return;
        }
        let never_gives_back = follow.accepts && repeat.greedy;
        let exits = if never_gives_back {
            ByteSet::EMPTY
        } else {
            follow.bytes
        };
        let skippable = without(self.skippable_bytes(&repeat.body), exits);
        if !skippable.is_empty() {
            let set = self.add_set(skippable);
            self.push(Inst::Skip(set));
        }
    }

    /// The bytes at which `hir` consumes that one character and can do nothing else. They are all or none of those
    /// beyond ASCII.
    fn skippable_bytes(&self, hir: &Hir) -> ByteSet {
        let starts = |hir: &Hir| self.first_sets.of(hir, &First::ANY).bytes;
        if let Hir::Alternation(branches) = hir {
            let mut skippable = ByteSet::EMPTY;
            let mut earlier_starts = ByteSet::EMPTY;
            for branch in branches {
                let own = without(self.skippable_bytes(branch), earlier_starts);
                skippable = without(skippable, starts(branch)) | own;
                earlier_starts |= starts(branch);
            }
            return skippable;
        }
        // As in `(?:(?!end).)*`.
        if let Hir::Concat(parts) = hir
            && let [guard, rest] = &parts[..]
            && let Some((LookKind::NOT_AHEAD, forbidden)) = LookKind::of(guard)
        {
            return without(self.skippable_bytes(rest), starts(forbidden));
        }
        match hir.one_character() {
            Some(set) if NonAscii::of(&set) == NonAscii::All => {
                ByteSet::ascii_of(&set) | ByteSet::HIGH
            }
            Some(set) => ByteSet::ascii_of(&set),
            None => ByteSet::EMPTY,
        }
    }
}

/// A scan must not stop inside a character, so one contested byte beyond ASCII takes out all of those.
fn without(skippable: ByteSet, contested: ByteSet) -> ByteSet {
    let rest = skippable - (contested & ByteSet::ASCII);
    if contested.intersects(ByteSet::LEADS) {
        rest - ByteSet::HIGH
    } else {
        rest
    }
}

fn gives_back(repeat: &Repeat, members: ByteSet, follow: &First) -> GivesBack {
    let ascii = members & ByteSet::ASCII;
    // Any shorter run stops before a member, and unless it is empty, after one.
    let next = if repeat.min > 0 && ascii.is_subset(ByteSet::WORD) {
        follow.after_word
    } else {
        follow.bytes
    };
    if follow.accepts || repeat.max == Some(repeat.min) {
        GivesBack::Never
    } else if ascii.intersects(next) {
        GivesBack::Always
    } else if members != ascii && members.intersects(follow.bytes) {
        GivesBack::BeyondAscii
    } else {
        GivesBack::Never
    }
}

/// The repeat with which every attempt starts, if what follows it cannot tell where it started.
pub(super) fn leading_run<'a>(hir: &'a Hir, facts: &Facts) -> Option<&'a Repeat> {
    if facts.verbs {
        return None;
    }
    let only_tests = |hir: &Hir| match hir {
        Hir::Look { .. } => !facts.reads_groups,
        _ => matches!(hir, Hir::Assertion(_)),
    };
    match hir {
        Hir::Repeat(repeat) => Some(repeat),
        Hir::Atomic(body) if matches!(**body, Hir::Repeat(_)) => leading_run(body, facts),
        Hir::Capture { index, body } if facts.groups[*index].readers == 0 => {
            leading_run(body, facts)
        }
        Hir::Concat(parts) => leading_run(parts.iter().find(|part| !only_tests(part))?, facts),
        _ => None,
    }
}
