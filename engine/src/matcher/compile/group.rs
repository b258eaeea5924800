//! Compiling captures, calls and verbs.

use super::compiler::{Compiler, Context, Groups};
use crate::analysis::facts::call_targets;
use crate::analysis::first::First;
use crate::matcher::program::{Cut, FAIL, Id, Inst, Rare, Slot, call_slots};
use crate::syntax::hir::{Hir, LookBehind, Verb};

impl Compiler<'_> {
    /// Gives registers to the groups that need them, and works out what the memo must be keyed by.
    pub(super) fn plan_groups(&mut self) {
        if !(self.facts.reads_groups || self.facts.calls) {
            return;
        }
        if self.facts.calls {
            self.program
                .memo_keys
                .push((self.program.group_slots + call_slots::SERIAL) as Slot);
        }
        for (index, group) in self.facts.groups.iter().enumerate() {
            // Its old start must stay readable until the new capture is whole.
            let needs_pending = index > 0 && (group.read_early || self.facts.calls_capture());
            let pending = needs_pending.then(|| self.new_register());
            self.pending_starts.push(pending);
            self.program.memo_keys.extend(pending);
            if group.readers > 0 {
                self.program
                    .memo_keys
                    .extend([2 * index as Slot, 2 * index as Slot + 1]);
            }
        }
    }

    pub(super) fn emit_save(&mut self, slot: Slot) {
        self.program.needs_unset_slots |= !self.context.is_on_every_path;
        self.push(if self.context.is_on_every_path {
            Inst::SaveWithoutUndo(slot)
        } else {
            Inst::Save(slot)
        });
    }

    pub(super) fn emit_capture(&mut self, index: usize, body: &Hir, follow: &First) -> First {
        let only_tests = self.is_backward() && self.pattern.look_behind == LookBehind::Forwards;
        if only_tests || self.context.groups == Groups::Ignored {
            return self.emit(body, follow);
        }
        let start = 2 * index as Slot;
        let end = 2 * index as Slot + 1;
        if self.is_backward() {
            self.emit_save(start);
            let first = self.emit(body, follow);
            self.emit_save(end);
            return first;
        }
        let pending = self.pending_starts.get(index).copied().flatten();
        let after = self.program.code.len();
        if self.facts.groups[index].read_by_level {
            self.program.needs_unset_slots = true;
            self.push_rare(Rare::Log(index as u32));
        }
        if let Some(from) = pending {
            self.program.needs_unset_slots = true;
            self.push_rare(Rare::Copy { from, to: start });
            self.push(Inst::Save(end));
        } else {
            self.emit_save(end);
        }
        let first = self.closed_by(after, |compiler| compiler.emit(body, follow));
        self.emit_save(pending.unwrap_or(start));
        first
    }

    /// Runs `emit` for a body that the instructions from address `after` up close. An `(*ACCEPT)` in it repeats those.
    pub(super) fn closed_by(
        &mut self,
        after: usize,
        emit: impl FnOnce(&mut Self) -> First,
    ) -> First {
        let outer = self.context.closers.len();
        if self.facts.verbs {
            self.context.closers.extend(&self.program.code[after..]);
        }
        let first = emit(self);
        self.context.closers.truncate(outer);
        first
    }

    /// Each called group is compiled once more, apart, since nothing is known of what follows a call.
    pub(super) fn emit_subroutines(&mut self) {
        for (group, target) in call_targets(self.pattern).into_iter().enumerate() {
            let (Some(target), true) = (target, self.facts.groups[group].called) else {
                self.program.subroutines.push(FAIL);
                continue;
            };
            let height = self.facts.verbs.then(|| self.new_register());
            let accept = self.push_rare(Rare::Return);
            let groups = if self.facts.calls_capture() {
                Groups::Captured
            } else {
                Groups::Ignored
            };
            self.context = Context {
                accept,
                then_height: height,
                verb_height: height,
                groups,
                ..Context::default()
            };
            match target {
                Hir::Capture { index, body } if *index == group => {
                    self.emit_capture(group, body, &First::ANY)
                }
                _ => self.emit(target, &First::ANY),
            };
            if let Some(height) = height {
                self.push_rare(Rare::SaveHeight(height));
            }
            self.program.subroutines.push(self.here());
        }
    }

    pub(super) fn emit_verb(&mut self, verb: &Verb) {
        let Context {
            then_height,
            verb_height,
            ..
        } = self.context;
        let cut = |height: Option<Slot>, unconfined| {
            Inst::Rare(Rare::Cut(height.map_or(unconfined, Cut::To)))
        };
        let inst = match verb {
            Verb::Fail => Inst::Fail,
            Verb::Accept => Inst::Jump(self.context.accept),
            Verb::Mark(name) => Inst::Rare(Rare::Mark(self.mark_name(name))),
            Verb::Probe(probe) => Inst::Rare(Rare::Probe(*probe)),
            Verb::Then => cut(then_height, Cut::Prune),
            Verb::Prune => cut(verb_height, Cut::Prune),
            Verb::Commit => cut(verb_height, Cut::Commit),
            Verb::Skip(None) => cut(verb_height, Cut::Skip),
            Verb::Skip(Some(name)) => cut(None, Cut::SkipToMark(self.mark_name(name))),
        };
        self.push(inst);
        if matches!(verb, Verb::Accept) {
            self.program.code.extend(&self.context.closers);
        }
    }

    fn mark_name(&mut self, name: &str) -> Id {
        let next = self.mark_names.len() as Id;
        *self.mark_names.entry(name.to_owned()).or_insert(next)
    }
}
