//! The ways of dropping choices from the stack: the end of an atomic part, and backtracking verbs.

use super::machine::{AttemptResult, Backtracker, Frame, StepResult, Thread};
use crate::matcher::program::{Cut, Id, Inst, Leave, Pc, Program, Rare};

/// Looking at this many frames takes about one step.
const FRAMES_PER_STEP: usize = 2;

/// The registers as they were at the start of an atomic part.
struct Entered {
    pos: usize,
    end: usize,
}

impl Backtracker {
    /// Ends the innermost atomic part, which has matched.
    #[inline(always)]
    pub(super) fn leave(
        &mut self,
        program: &Program,
        leave: Leave,
        thread: &mut Thread,
    ) -> StepResult {
        let entered = match self.stack.last() {
            Some(&Frame::Barrier { pos, end, .. }) => {
                self.stack.pop();
                Entered { pos, end }
            }
            _ => thread.spilled(|thread| self.drop_choices(program, thread))?,
        };
        thread.end = entered.end;
        if matches!(leave, Leave::Rewind) {
            thread.pos = entered.pos;
        }
        Ok(!matches!(leave, Leave::Reject))
    }

    /// Removes the innermost barrier and all above it, except the slots' earlier values.
    #[inline(never)]
    fn drop_choices(
        &mut self,
        program: &Program,
        thread: &Thread,
    ) -> Result<Entered, AttemptResult> {
        let height = self.stack.len();
        let mut barrier = height;
        let entered = loop {
            barrier = barrier.checked_sub(1).ok_or(AttemptResult::Failed)?;
            if let Frame::Barrier { pos, end, .. } = self.stack[barrier] {
                break Entered { pos, end };
            }
            self.meter.spend(1)?;
        };
        self.remember_exit(program, barrier + 1, thread.current_pc(), thread.pos)?;
        let mut kept = barrier;
        for index in barrier + 1..height {
            if let frame @ Frame::Restore { .. } = self.stack[index] {
                self.stack[kept] = frame;
                kept += 1;
            }
            self.meter.spend(1)?;
        }
        self.stack.truncate(kept);
        self.spend(program, (height - barrier) / FRAMES_PER_STEP, thread.pos)?;
        Ok(entered)
    }

    /// Acts on a verb that was passed at `pos`, and has now been backtracked into.
    pub(super) fn cut(
        &mut self,
        program: &Program,
        verb: Pc,
        pos: usize,
        thread: &mut Thread,
    ) -> Result<(), AttemptResult> {
        let Inst::Rare(Rare::Cut(cut)) = program.code[verb as usize] else {
            return Ok(());
        };
        let mut height = 0;
        match cut {
            Cut::To(saved_height) => height = self.slots[saved_height as usize],
            Cut::Prune => {}
            Cut::Skip => self.next_start = self.next_start.max(pos),
            Cut::Commit => self.next_start = usize::MAX,
            Cut::SkipToMark(name) => {
                self.spend(program, self.stack.len() / FRAMES_PER_STEP, pos)?;
                let Some(marked) = self.latest_mark(name) else {
                    return Ok(());
                };
                self.next_start = self.next_start.max(marked);
            }
        }
        self.remember_exit(program, height, verb, pos)?;
        self.unwind(height, thread);
        Ok(())
    }

    fn latest_mark(&self, wanted: Id) -> Option<usize> {
        self.stack.iter().rev().find_map(|frame| match *frame {
            Frame::Mark { name, pos } if name == wanted => Some(pos),
            _ => None,
        })
    }

    /// Undoes everything above `height` without trying its choices.
    fn unwind(&mut self, height: usize, thread: &mut Thread) {
        for frame in self.stack.drain(height.min(self.stack.len())..).rev() {
            match frame {
                Frame::Restore { slot, value } => self.slots[slot as usize] = value,
                Frame::Barrier { end, .. } => thread.end = end,
                _ => {}
            }
        }
    }
}
