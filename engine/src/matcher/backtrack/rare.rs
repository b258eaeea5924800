//! The instructions and frames that are kept out of the main loop.

use super::stack::Frame;
use super::{Backtracker, Step, Thread};
use crate::matcher::input::{Input, UNSET};
use crate::matcher::program::{Program, Rare, UNBOUNDED};
use crate::syntax::hir::Condition;
use unicode_segmentation::UnicodeSegmentation;

impl Backtracker {
    #[inline(never)]
    pub(super) fn rare(
        &mut self,
        program: &Program,
        input: &Input,
        rare: Rare,
        thread: &mut Thread,
    ) -> Step {
        self.spend(program, 1, thread.pos)?;
        match rare {
            Rare::Copy { from, to } => self.set(to, self.slots[from as usize]),
            Rare::IfChanged { slot, copy, target } => {
                if self.slots[slot as usize] != self.slots[copy as usize] {
                    thread.pc = target;
                }
            }
            Rare::Zero(slot) => self.set(slot, 0),
            Rare::Count { counter, most } => self.set(
                counter,
                (self.slots[counter as usize] + 1).min(most as usize),
            ),
            Rare::Gate {
                counter,
                min,
                max,
                body,
                exit,
            } => match self.slots[counter as usize] {
                count if count < min as usize => thread.pc = body,
                count if count == max as usize && max != UNBOUNDED => thread.pc = exit,
                _ => {}
            },
            Rare::AtReach => return Ok(thread.pos == thread.end),
            Rare::BackReference(id) => {
                return self.try_groups(program, input, &program.references[id as usize], thread);
            }
            Rare::Grapheme => return self.grapheme(program, input, thread),
            Rare::GraphemeEdge { negated } => {
                return Ok(input.is_grapheme_edge(thread.pos)? != negated);
            }
            Rare::Unless {
                condition,
                otherwise,
            } => {
                if !self.holds(program, &program.conditions[condition as usize]) {
                    thread.pc = otherwise;
                }
            }
            Rare::Call {
                group,
                keeps_captures,
            } => {
                return self.call(program, group as usize, keeps_captures, thread);
            }
            Rare::Return => return self.finish_call(program, thread),
            Rare::Log(group) => self.log_capture(program, group as usize),
            Rare::SaveHeight(slot) => self.set(slot, self.stack.len() + 1),
            Rare::Cut(_) => self.stack.push(Frame::Cut {
                verb: thread.pc + 1,
                pos: thread.pos,
            }),
            Rare::Name(name) => self.stack.push(Frame::Name {
                name,
                pos: thread.pos,
            }),
            Rare::Memo(point) => return Ok(self.visit(program, point, thread)),
            Rare::MemoRun { point, class } => {
                return self.visit_run(program, input, point, class, thread);
            }
        }
        Ok(true)
    }

    /// Handles a frame that has been popped. Returns whether matching goes on from it.
    #[inline(never)]
    pub(super) fn backtrack_rare(
        &mut self,
        program: &Program,
        input: &Input,
        frame: Frame,
        thread: &mut Thread,
    ) -> Step {
        self.spend(program, 1, thread.pos)?;
        match frame {
            Frame::Visit { column, from, to } => self.memo.note_failure(column, from..to + 1),
            Frame::Retreat { pc } => return Ok(self.retreat(input, pc, thread)),
            Frame::Cut { verb, pos } => self.cut(program, verb, pos, thread)?,
            _ => {}
        }
        Ok(false)
    }

    fn holds(&self, program: &Program, condition: &Condition) -> bool {
        match condition {
            Condition::GroupSet(groups) => groups
                .iter()
                .any(|group| self.slots[2 * group + 1] != UNSET),
            Condition::InCall(groups) => self.current_call(program).is_some_and(|call| {
                groups
                    .as_ref()
                    .is_none_or(|groups| groups.contains(&call.group))
            }),
            Condition::Matches(_) => false,
        }
    }

    fn grapheme(&mut self, program: &Program, input: &Input, thread: &mut Thread) -> Step {
        let rest = input.text.get(thread.pos..thread.end).unwrap_or_default();
        let len = match rest.as_bytes() {
            [first @ ..0x80, ..0x80, ..] if *first != b'\r' => 1,
            _ => rest.graphemes(true).next().map_or(0, str::len),
        };
        if len == rest.len() {
            input.blocked_at(thread.end)?;
        }
        thread.pos += len;
        self.spend(program, len, thread.pos)?;
        Ok(len > 0)
    }
}
