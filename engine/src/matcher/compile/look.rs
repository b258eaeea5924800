//! Compiling the parts that are never backtracked into: look-around, atomic groups and conditions.

use std::{mem, slice};

use super::compiler::{Compiler, Context, Groups, Way};
use crate::analysis::direction::{Direction, LookKind};
use crate::analysis::first::First;
use crate::analysis::length::{Length, alphabet};
use crate::charset::CharSet;
use crate::matcher::program::{FAIL, Id, Inst, Leave, Pc, Peek, Rare, Reach};
use crate::syntax::hir::{Condition, Hir, LookBehind, Repeat};

impl Compiler<'_> {
    pub(super) fn emit_atomic(&mut self, body: &Hir, follow: &First) {
        if self.is_backward() {
            return self.emit_atomic_backward(body);
        }
        if self.emit_possessive_run(body, follow) {
            return;
        }
        let after = self.push(Inst::Leave(Leave::Advance));
        // The outcome of the body does not depend on the loops around it.
        let outer = mem::take(&mut self.context.round_starts);
        self.closed_by(after as usize, |compiler| {
            compiler.emit(body, &First::ACCEPT)
        });
        self.context.round_starts = outer;
        self.push(Inst::Enter {
            otherwise: FAIL,
            reach: Reach::Unchanged,
        });
    }

    /// Any atomic group but a possessive run is loosened, as only a filter reads it backwards.
    fn emit_atomic_backward(&mut self, body: &Hir) {
        self.emit(body, &First::ANY);
        if let (Some(set), Some(origin)) = (unbounded_run(body), self.context.origin) {
            // The run can only end where the look-behind stands, or before a character that it does not take.
            let exit = self.here();
            self.emit_peek(&set, LookKind::NOT_AHEAD);
            self.push(Inst::IfEmpty {
                start: origin,
                exit,
            });
        }
    }

    fn emit_peek(&mut self, set: &CharSet, kind: LookKind) {
        let class = self.add_class(set);
        self.push(Inst::Peek(Peek { class, kind }));
    }

    pub(super) fn emit_look(&mut self, kind: LookKind, body: &Hir) {
        if self.options.shortcuts
            && let Some(set) = body.one_character()
        {
            self.emit_peek(&set, kind);
        } else if kind.negated {
            self.emit_test(kind.direction(), body, Leave::Reject, self.here());
        } else {
            self.emit_test(kind.direction(), body, Leave::Rewind, FAIL);
        }
    }

    pub(super) fn emit_conditional<'h>(
        &mut self,
        condition: &Condition,
        mut yes: &'h Hir,
        mut no: &'h Hir,
        follow: &First,
    ) -> First {
        let look = match condition {
            // A group that only defines others.
            Condition::GroupSet(groups) if groups.is_empty() => return self.emit(no, follow),
            Condition::Matches(test) => LookKind::of(test),
            _ => None,
        };
        if look.is_some_and(|(kind, _)| kind.negated) {
            mem::swap(&mut yes, &mut no);
        }
        let exit = self.here();
        let first_of_no = self.emit_optional(no, follow);
        let otherwise = self.here();
        self.push(Inst::Jump(exit));
        let first_of_yes = self.emit_optional(yes, follow);
        if let Some((kind, body)) = look {
            self.emit_test(kind.direction(), body, Leave::Rewind, otherwise);
        } else if let Condition::Matches(consuming) = condition {
            self.emit_test(Direction::Forward, consuming, Leave::Advance, otherwise);
            return First::ANY;
        } else {
            let id = self.program.conditions.len() as Id;
            self.program.conditions.push(condition.clone());
            self.push_rare(Rare::Unless {
                condition: id,
                otherwise,
            });
        }
        first_of_no.or(&first_of_yes)
    }

    /// Tries `body` before or after the position; then leaves as told, or if it fails goes to `otherwise`.
    fn emit_test(&mut self, side: Direction, body: &Hir, leave: Leave, otherwise: Pc) {
        let height = self.facts.verbs.then(|| self.new_register());
        // Only a plain positive assertion lets verbs act beyond it.
        let verb_height = if otherwise == FAIL {
            self.context.verb_height
        } else {
            height
        };
        let accept = self.push(Inst::Leave(leave));
        let inner = Context {
            accept,
            then_height: height,
            verb_height,
            groups: self.context.groups,
            ..Context::default()
        };
        let outer = mem::replace(&mut self.context, inner);
        let reach = if side == Direction::Backward {
            // What a negative assertion captures is undone, so only a reference inside it could see that.
            let is_unseen = matches!(leave, Leave::Reject) && !self.facts.reads_groups;
            let groups = if is_unseen {
                Groups::Ignored
            } else {
                self.context.groups
            };
            self.emit_behind(body, groups)
        } else {
            self.emit(body, &First::ACCEPT);
            if matches!(leave, Leave::Advance) {
                Reach::Unchanged
            } else {
                Reach::WholeText
            }
        };
        self.context = outer;
        if let Some(height) = height {
            self.push_rare(Rare::SaveHeight(height));
        }
        self.push(Inst::Enter { otherwise, reach });
    }

    /// Matching right to left is linear whatever the length, but only says whether there is a match. Where the
    /// order of matching shows, the body runs forwards from each possible start, nearest first.
    fn emit_behind(&mut self, body: &Hir, groups: Groups) -> Reach {
        let reversible = !body.has(&|hir| {
            matches!(
                hir,
                Hir::BackReference(_)
                    | Hir::Call { .. }
                    | Hir::Conditional { .. }
                    | Hir::Grapheme
                    | Hir::KeepOut
                    | Hir::Verb(_)
            )
        });
        let needs_captures = groups == Groups::Captured && body.has_captures();
        let is_same_reversed = reversible && !depends_on_direction(body) && !needs_captures;
        if is_same_reversed || self.pattern.look_behind == LookBehind::Backwards {
            self.emit_reversed(body);
            return Reach::Unchanged;
        }
        let branches = if let Hir::Alternation(branches) = body {
            branches
        } else {
            slice::from_ref(body)
        };
        if branches
            .iter()
            .all(|branch| Length::in_chars(branch).is_fixed())
        {
            self.emit_fixed_branches(branches);
            return Reach::WholeText;
        }
        let origin = self.new_register();
        self.context.memo_keys.push(origin);
        self.push_rare(Rare::AtReach);
        self.emit(body, &First::ANY);
        self.emit_steps_back(alphabet(body), Length::in_chars(body));
        self.push(Inst::Save(origin));
        // The filter runs nested assertions a second time, which must not capture, nor double the code at each level.
        let is_involved = |hir: &Hir| matches!(hir, Hir::Capture { .. } | Hir::Atomic(_));
        if reversible && !body.has(&|hir| matches!(hir, Hir::Look { .. }) && hir.has(&is_involved))
        {
            self.emit_backward_filter(body);
        }
        Reach::Here
    }

    /// Matches the body of a look-behind from right to left.
    fn emit_reversed(&mut self, body: &Hir) {
        self.context.origin = body
            .has(&|hir| matches!(hir, Hir::Atomic(_)))
            .then(|| self.new_register());
        self.context.round_starts.extend(self.context.origin);
        self.emit_backward(body);
        if let Some(origin) = self.context.origin {
            self.push(Inst::Save(origin));
        }
    }

    /// Fails in linear time where `body` could not end even without its atomic groups.
    fn emit_backward_filter(&mut self, body: &Hir) {
        self.push(Inst::Leave(Leave::Rewind));
        self.context.memo_keys.clear();
        self.emit_backward(body);
        self.push(Inst::Enter {
            otherwise: FAIL,
            reach: Reach::Unchanged,
        });
    }

    /// Each branch steps back by its own length, and then runs forwards.
    fn emit_fixed_branches(&mut self, branches: &[Hir]) {
        let exit = self.here();
        let mut rest = FAIL;
        for branch in branches.iter().rev() {
            self.push(Inst::Jump(exit));
            self.emit_branch(branch, &First::ANY);
            self.emit_steps_back(CharSet::any(), Length::in_chars(branch));
            self.emit_split(
                Way::new(self.here(), &First::ANY),
                Way::new(rest, &First::ANY),
            );
            rest = self.here();
        }
    }

    /// Moves back over `length` characters of a class, as few as will do.
    fn emit_steps_back(&mut self, over: CharSet, length: Length) {
        let min = u32::try_from(length.min).unwrap_or(u32::MAX);
        let max = u32::try_from(length.max).ok();
        let steps = Repeat {
            body: Hir::Class(over),
            min,
            max,
            greedy: false,
            exact: false,
        };
        self.emit_backward(&Hir::Repeat(Box::new(steps)));
    }

    fn emit_backward(&mut self, hir: &Hir) {
        self.context.direction = Direction::Backward;
        self.emit(hir, &First::ANY);
        self.context.direction = Direction::Forward;
    }
}

/// The class, if `hir` is a greedy repeat of one character without a bound.
fn unbounded_run(hir: &Hir) -> Option<CharSet> {
    match hir {
        Hir::Repeat(repeat) if repeat.greedy && repeat.max.is_none() => repeat.body.one_character(),
        _ => None,
    }
}

/// Whether an atomic group makes it matter in which direction `hir` is matched.
fn depends_on_direction(hir: &Hir) -> bool {
    match hir {
        Hir::Look { .. } => false,
        Hir::Atomic(body) => unbounded_run(body).is_none(),
        _ => hir.parts().any(depends_on_direction),
    }
}
