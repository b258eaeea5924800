//! The instructions and frames that are kept out of the main loop.

use unicode_segmentation::UnicodeSegmentation;

use super::machine::{Backtracker, Frame, StepResult, Thread};
use crate::matcher::input::{Input, UNSET};
use crate::matcher::program::{Program, Rare, UNBOUNDED};
use crate::syntax::hir::Condition;

impl Backtracker {
    #[inline(never)]
    pub(super) fn rare(
        &mut self,
        program: &Program,
        input: &Input,
        rare: Rare,
        thread: &mut Thread,
    ) -> StepResult {
        self.spend(program, 1, thread.pos)?;
        match rare {
            Rare::Copy { from, to } => self.set(to, self.slots[from as usize]),
            Rare::IfChanged { slot, copy, target } => {
                if self.slots[slot as usize] != self.slots[copy as usize] {
                    thread.pc = target;
                }
            }
            Rare::Zero(slot) => self.set(slot, 0),
            Rare::Count { counter, most } => {
                let count = self.slots[counter as usize] + 1;
                self.set(counter, count.min(most as usize));
            }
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
                return self.any_back_reference(
                    program,
                    input,
                    &program.references[id as usize],
                    thread,
                );
            }
            Rare::BackReferenceBefore(id) => {
                return self.reference_before(
                    program,
                    input,
                    &program.references[id as usize],
                    thread,
                );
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
            Rare::Call(site) => return self.call(program, site, thread),
            Rare::Return => return self.return_from_call(program, thread),
            Rare::Log(group) => self.log_capture(program, group as usize),
            // One more, for the frame that setting the slot pushes.
            Rare::SaveHeight(slot) => self.set(slot, self.stack.len() + 1),
            Rare::Cut(_) => self.stack.push(Frame::Cut {
                verb: thread.current_pc(),
                pos: thread.pos,
            }),
            Rare::Mark(name) => self.stack.push(Frame::Mark {
                name,
                pos: thread.pos,
            }),
            Rare::Probe(probe) => {
                self.stack.push(Frame::Probe { item: probe.item });
                if let Some(log) = &mut self.probe_log {
                    log.pass(probe, thread.pos)?;
                }
            }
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
    ) -> StepResult {
        self.spend(program, 1, thread.pos)?;
        match frame {
            Frame::Visit { column, from, to } => self.memo.note_failure(column, from..to + 1),
            Frame::GiveBackVisit { pc } => return Ok(self.give_back_visit(input, pc, thread)),
            Frame::Probe { item } => {
                if let Some(log) = &mut self.probe_log {
                    log.back_out(item)?;
                }
            }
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

    fn grapheme(&mut self, program: &Program, input: &Input, thread: &mut Thread) -> StepResult {
        let rest = input.text.get(thread.pos..thread.end).unwrap_or_default();
        let len = match rest.as_bytes() {
            // Between two ASCII characters, only a CRLF has no boundary.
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
