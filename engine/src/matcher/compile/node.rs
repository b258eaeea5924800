//! Compiling any node, and sequences and alternatives of them.

use std::mem;

use super::compiler::{Compiler, Way};
use super::literal::can_be_fused;
use crate::analysis::byteset::ByteSet;
use crate::analysis::direction::LookKind;
use crate::analysis::first::First;
use crate::matcher::program::{CallSite, FAIL, Id, Inst, Pc, Rare};
use crate::syntax::hir::{Assertion, BackReference, Hir};

/// With this many alternatives a table finds the right one sooner than trying each.
const SWITCH_BRANCHES: usize = 6;

impl Compiler<'_> {
    pub(super) fn emit(&mut self, hir: &Hir, follow: &First) -> First {
        match *hir {
            Hir::Concat(ref parts) => return self.emit_sequence(parts, follow),
            Hir::Alternation(ref branches) => return self.emit_alternation(branches, follow),
            Hir::Repeat(ref repeat) => return self.emit_repeat(repeat, follow),
            // A group that is called counts as a call level where it stands, too.
            Hir::Capture { index, .. }
                if self.facts.reads_levels && self.facts.groups[index].called =>
            {
                let group = index as u32;
                self.push_rare(Rare::Call(CallSite {
                    group,
                    keeps_captures: true,
                }));
            }
            Hir::Capture { index, ref body } => return self.emit_capture(index, body, follow),
            Hir::Conditional {
                ref condition,
                ref yes,
                ref no,
            } => {
                return self.emit_conditional(condition, yes, no, follow);
            }
            Hir::Empty => {}
            Hir::Literal(ref text) => self.emit_literal(text),
            Hir::Class(ref set) => self.emit_class(set),
            Hir::Atomic(ref body) => self.emit_atomic(body, follow),
            Hir::Assertion(assertion) => self.emit_assertion(assertion),
            Hir::Look {
                behind,
                negated,
                ref body,
            } => self.emit_look(LookKind { behind, negated }, body),
            Hir::BackReference(ref reference) => self.emit_back_reference(reference),
            Hir::Call {
                group,
                keeps_captures,
            } => {
                let group = group as u32;
                self.push_rare(Rare::Call(CallSite {
                    group,
                    keeps_captures,
                }));
            }
            Hir::KeepOut => self.emit_save(0),
            Hir::Grapheme => {
                self.push_rare(Rare::Grapheme);
            }
            Hir::Verb(ref verb) => self.emit_verb(verb),
        }
        if self.uses_next_byte() {
            self.first_sets.of(hir, follow)
        } else {
            First::ANY
        }
    }

    /// Emits a node that some matches pass by, or pass more than once.
    pub(super) fn emit_optional(&mut self, hir: &Hir, follow: &First) -> First {
        let outer = mem::replace(&mut self.context.is_on_every_path, false);
        let first = self.emit(hir, follow);
        self.context.is_on_every_path = outer;
        first
    }

    fn emit_assertion(&mut self, assertion: Assertion) {
        match assertion {
            // This one may have to ask for more text.
            Assertion::GraphemeEdge { negated } => self.push_rare(Rare::GraphemeEdge { negated }),
            _ => self.push(Inst::Assert(assertion)),
        };
    }

    fn emit_back_reference(&mut self, reference: &BackReference) {
        let id = self.program.references.len() as Id;
        self.program.references.push(reference.clone());
        if self.is_backward() {
            self.push_rare(Rare::BackReferenceBefore(id));
        } else if self.options.shortcuts && reference.groups.len() == 1 && reference.level.is_none()
        {
            self.push(Inst::BackReference(id));
        } else {
            self.push_rare(Rare::BackReference(id));
        }
    }

    fn emit_sequence(&mut self, parts: &[Hir], follow: &First) -> First {
        if self.is_backward() {
            let emit_part = |follow: First, part: &Hir| self.emit(part, &follow);
            return parts.iter().fold(First::ANY, emit_part);
        }
        let may_fuse = self.options.shortcuts;
        let go_together =
            |left: &Hir, right: &Hir| may_fuse && can_be_fused(left) && can_be_fused(right);
        let mut first = *follow;
        for chunk in parts.chunk_by(go_together).rev() {
            if let [part] = chunk {
                first = self.emit(part, &first);
            } else {
                self.emit_fused(chunk);
                first = self.first_sets.of(&chunk[0], &first);
            }
        }
        first
    }

    /// A chain of choices, each between one branch and all those after it. With many branches, a table on the next
    /// byte leads straight to the first that can start with it.
    fn emit_alternation(&mut self, branches: &[Hir], follow: &First) -> First {
        let Some((last, others)) = branches.split_last() else {
            return *follow;
        };
        if others.is_empty() {
            return self.emit_optional(last, follow);
        }
        let exit = self.here();
        let has_switch = branches.len() >= SWITCH_BRANCHES && self.uses_next_byte();
        let mut switch = has_switch.then(|| Box::new([FAIL; 256]));
        // What the branches that have been written so far can start with.
        let mut later = self.emit_branch(last, follow);
        route(switch.as_deref_mut(), later.bytes, self.here());
        for branch in others.iter().rev() {
            let later_start = self.here();
            self.push(Inst::Jump(exit));
            let first = self.emit_branch(branch, follow);
            let start = self.here();
            let all = self.emit_split(Way::new(start, &first), Way::new(later_start, &later));
            // A byte that no later branch can start with needs no choice.
            route(switch.as_deref_mut(), first.bytes - later.bytes, start);
            route(
                switch.as_deref_mut(),
                first.bytes & later.bytes,
                self.here(),
            );
            later = all;
        }
        if let Some(table) = switch {
            self.push(Inst::Switch(self.program.switches.len() as Id));
            self.program.switches.push(*table);
        }
        later
    }

    /// Emits one of several alternatives. A `(*THEN)` in it goes on to the next.
    pub(super) fn emit_branch(&mut self, branch: &Hir, follow: &First) -> First {
        if !self.facts.verbs {
            return self.emit_optional(branch, follow);
        }
        let height = self.new_register();
        let outer = self.context.then_height.replace(height);
        let first = self.emit_optional(branch, follow);
        self.context.then_height = outer;
        self.push_rare(Rare::SaveHeight(height));
        first
    }
}

/// Makes `bytes` lead to `pc` in the table of a switch, if there is one.
fn route(table: Option<&mut [Pc; 256]>, bytes: ByteSet, pc: Pc) {
    if let Some(table) = table {
        for byte in bytes.iter() {
            table[usize::from(byte)] = pc;
        }
    }
}
