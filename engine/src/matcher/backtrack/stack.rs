//! The backtracker's stack, and the ways of cutting it short: atomic parts and verbs.

use super::{Backtracker, Outcome, Step, Thread, apart};
use crate::matcher::program::{Cut, Id, Inst, Leave, Pc, Program, Rare, Slot};

#[derive(Clone, Copy, Debug)]
pub(super) enum Frame {
    /// An alternative that has not been tried.
    Choice {
        pc: Pc,
        pos: usize,
    },
    /// A slot's earlier value.
    Restore {
        slot: Slot,
        value: usize,
    },
    /// The run at address `run` ended at `pos`, and may end anywhere down to `least`.
    GiveBack {
        run: Pc,
        least: usize,
        pos: usize,
    },
    /// The start of an atomic part, with the registers as they were.
    Barrier {
        otherwise: Pc,
        pos: usize,
        end: usize,
    },
    /// A memo point was passed at these positions, with the outcome still open.
    Visit {
        column: u32,
        from: usize,
        to: usize,
    },
    /// The visit below is a loop that may give back a character and go on at `pc`.
    Retreat {
        pc: Pc,
    },
    /// The verb at address `verb` was passed.
    Cut {
        verb: Pc,
        pos: usize,
    },
    Name {
        name: Id,
        pos: usize,
    },
}

impl Backtracker {
    /// Ends the innermost atomic part, which has matched.
    #[inline(always)]
    pub(super) fn leave(&mut self, program: &Program, leave: Leave, thread: &mut Thread) -> Step {
        let (pos, end) = match self.stack.last() {
            Some(&Frame::Barrier { pos, end, .. }) => {
                self.stack.pop();
                (pos, end)
            }
            _ => apart(thread, |thread| self.drop_choices(program, thread))?,
        };
        thread.end = end;
        if matches!(leave, Leave::Rewind) {
            thread.pos = pos;
        }
        Ok(!matches!(leave, Leave::Reject))
    }

    /// Removes the innermost barrier and all above it but the slots' earlier values. Returns what it held.
    #[inline(never)]
    fn drop_choices(
        &mut self,
        program: &Program,
        thread: &Thread,
    ) -> Result<(usize, usize), Outcome> {
        let mut barrier = self.stack.len();
        let (pos, end) = loop {
            barrier = barrier.checked_sub(1).ok_or(Outcome::Failed)?;
            if let Frame::Barrier { pos, end, .. } = self.stack[barrier] {
                break (pos, end);
            }
            self.meter.spend(1)?;
        };
        self.remember_exit(program, barrier + 1, thread.pc + 1, thread.pos)?;
        let (mut kept, height) = (barrier, self.stack.len());
        for at in barrier + 1..height {
            if let frame @ Frame::Restore { .. } = self.stack[at] {
                self.stack[kept] = frame;
                kept += 1;
            }
            self.meter.spend(1)?;
        }
        self.stack.truncate(kept);
        self.spend(program, (height - barrier) / 2, thread.pos)?;
        Ok((pos, end))
    }

    /// Acts on a verb that has been backtracked into.
    pub(super) fn cut(
        &mut self,
        program: &Program,
        verb: Pc,
        pos: usize,
        thread: &mut Thread,
    ) -> Result<(), Outcome> {
        let Inst::Rare(Rare::Cut(cut)) = program.code[verb as usize] else {
            return Ok(());
        };
        let (height, resume) = match cut {
            Cut::To(height) => (self.slots[height as usize], 0),
            Cut::Prune => (0, 0),
            Cut::Skip => (0, pos),
            Cut::Commit => (0, usize::MAX),
            Cut::SkipToName(wanted) => {
                self.spend(program, self.stack.len() / 2, pos)?;
                let named = self.stack.iter().rev().find_map(|frame| match *frame {
                    Frame::Name { name, pos } if name == wanted => Some(pos),
                    _ => None,
                });
                let Some(named) = named else { return Ok(()) };
                (0, named)
            }
        };
        self.resume = self.resume.max(resume);
        self.remember_exit(program, height, verb, pos)?;
        self.unwind(height, thread);
        Ok(())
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
