//! Compiling the parts that are never backtracked into: look-around, atomic groups and conditions.

use super::{Compiler, Scope};
use crate::analysis::first::First;
use crate::analysis::length::{Length, alphabet};
use crate::charset::CharSet;
use crate::matcher::program::{FAIL, Id, Inst, Leave, Pc, Rare, Reach};
use crate::syntax::hir::{Condition, Hir, Repeat};
use std::{mem, slice};

impl Compiler<'_> {
    pub(super) fn emit_atomic(&mut self, body: &Hir, follow: &First) {
        if self.scope.backward {
            return self.emit_atomic_backward(body);
        }
        if self.emit_possessive_run(body, follow) {
            return;
        }
        let after = self.push(Inst::Leave(Leave::Advance));
        // The outcome of the body does not depend on the loops around it.
        let outer = mem::take(&mut self.scope.round_starts);
        self.closed_by(after as usize, |compiler| {
            compiler.emit(body, &First::ACCEPT)
        });
        self.scope.round_starts = outer;
        self.push(Inst::Enter {
            otherwise: FAIL,
            reach: Reach::Unchanged,
        });
    }

    /// Any atomic group but a possessive run is loosened, as only a filter reads it backwards.
    fn emit_atomic_backward(&mut self, body: &Hir) {
        self.emit(body, &First::ANY);
        if let (Some(set), Some(origin)) = (endless_run(body), self.scope.origin) {
            // The run can only end where the look-behind stands, or before a character that it does not take.
            let (exit, class) = (self.here(), self.add_class(&set));
            self.push(Inst::Peek {
                class,
                behind: false,
                negated: true,
            });
            self.push(Inst::IfEmpty {
                start: origin,
                exit,
            });
        }
    }

    pub(super) fn emit_look(&mut self, behind: bool, negated: bool, body: &Hir) {
        if let Some(set) = body.one_character().filter(|_| self.style.shortcuts) {
            let class = self.add_class(&set);
            self.push(Inst::Peek {
                class,
                behind,
                negated,
            });
        } else if negated {
            self.emit_test(behind, body, Leave::Reject, self.here());
        } else {
            self.emit_test(behind, body, Leave::Rewind, FAIL);
        }
    }

    pub(super) fn emit_conditional(
        &mut self,
        condition: &Condition,
        yes: &Hir,
        no: &Hir,
        follow: &First,
    ) -> First {
        let (test, yes, no) = match condition {
            Condition::Matches(test) => match &**test {
                Hir::Look {
                    behind,
                    negated: true,
                    body,
                } => (Some((*behind, &**body)), no, yes),
                Hir::Look {
                    behind,
                    negated: false,
                    body,
                } => (Some((*behind, &**body)), yes, no),
                _ => (None, yes, no),
            },
            // A group that only defines others.
            Condition::GroupSet(groups) if groups.is_empty() => return self.emit(no, follow),
            _ => (None, yes, no),
        };
        let exit = self.here();
        let first = self.emit_optional(no, follow);
        let otherwise = self.here();
        self.push(Inst::Jump(exit));
        let first = first.or(&self.emit_optional(yes, follow));
        match (test, condition) {
            (Some((behind, body)), _) => self.emit_test(behind, body, Leave::Rewind, otherwise),
            (None, Condition::Matches(consuming)) => {
                self.emit_test(false, consuming, Leave::Advance, otherwise);
                return First::ANY;
            }
            (None, _) => {
                self.push_rare(Rare::Unless {
                    condition: self.program.conditions.len() as Id,
                    otherwise,
                });
                self.program.conditions.push(condition.clone());
            }
        }
        first
    }

    /// Tries `body` before or after the position; then leaves as told, or if it fails goes to `otherwise`.
    fn emit_test(&mut self, behind: bool, body: &Hir, leave: Leave, otherwise: Pc) {
        let height = self.facts.verbs.then(|| self.new_register());
        // Only a plain positive assertion lets verbs act beyond it.
        let verb_height = if otherwise == FAIL {
            self.scope.verb_height
        } else {
            height
        };
        let accept = self.push(Inst::Leave(leave));
        let inner = Scope {
            accept,
            then_height: height,
            verb_height,
            no_captures: self.scope.no_captures,
            ..Scope::default()
        };
        let outer = mem::replace(&mut self.scope, inner);
        let reach = if behind {
            let unseen = self.scope.no_captures
                || (matches!(leave, Leave::Reject) && !self.facts.reads_groups);
            self.emit_behind(body, !unseen)
        } else {
            self.emit(body, &First::ACCEPT);
            if matches!(leave, Leave::Advance) {
                Reach::Unchanged
            } else {
                Reach::WholeText
            }
        };
        self.scope = outer;
        if let Some(height) = height {
            self.push_rare(Rare::SaveHeight(height));
        }
        self.push(Inst::Enter { otherwise, reach });
    }

    /// Matching right to left is linear whatever the length, but only says whether there is a match. Where the
    /// order of matching shows, the body runs forwards from each possible start, nearest first.
    fn emit_behind(&mut self, body: &Hir, captures_matter: bool) -> Reach {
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
        if reversible && !order_shows(body) && !(captures_matter && body.has_captures()) {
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
        self.scope.keys.push(origin);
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

    fn emit_reversed(&mut self, body: &Hir) {
        self.scope.origin = body
            .has(&|hir| matches!(hir, Hir::Atomic(_)))
            .then(|| self.new_register());
        self.scope.round_starts.extend(self.scope.origin);
        self.emit_backward(body);
        if let Some(origin) = self.scope.origin {
            self.push(Inst::Save(origin));
        }
    }

    /// Fails in linear time where `body` could not end even without its atomic groups.
    fn emit_backward_filter(&mut self, body: &Hir) {
        self.push(Inst::Leave(Leave::Rewind));
        self.scope.keys.clear();
        self.emit_backward(body);
        self.push(Inst::Enter {
            otherwise: FAIL,
            reach: Reach::Unchanged,
        });
    }

    fn emit_fixed_branches(&mut self, branches: &[Hir]) {
        let exit = self.here();
        let mut rest = FAIL;
        for branch in branches.iter().rev() {
            self.push(Inst::Jump(exit));
            self.emit_branch(branch, &First::ANY, true);
            self.emit_steps_back(CharSet::any(), Length::in_chars(branch));
            self.emit_split((self.here(), &First::ANY), (rest, &First::ANY));
            rest = self.here();
        }
    }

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
        self.scope.backward = true;
        self.emit(hir, &First::ANY);
        self.scope.backward = false;
    }
}

/// The class, if `hir` is a greedy repeat of one character without a bound.
fn endless_run(hir: &Hir) -> Option<CharSet> {
    match hir {
        Hir::Repeat(repeat) if repeat.greedy && repeat.max.is_none() => repeat.body.one_character(),
        _ => None,
    }
}

/// Whether an atomic group makes it matter in which direction `hir` is matched.
fn order_shows(hir: &Hir) -> bool {
    match hir {
        Hir::Look { .. } => false,
        Hir::Atomic(body) => endless_run(body).is_none(),
        _ => hir.parts().any(order_shows),
    }
}
