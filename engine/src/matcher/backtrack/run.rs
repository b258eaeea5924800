//! Repeats of one character, which take most of the time in most patterns. One frame stands for a whole run.

use std::ops::Range;

use super::machine::{AttemptResult, Backtracker, Frame, StepResult, Thread};
use crate::matcher::class::NonAscii;
use crate::matcher::input::{Input, byte_at};
use crate::matcher::meter::BYTES_PER_STEP;
use crate::matcher::program::{GivesBack, Id, Inst, Pc, Program, Run, UNBOUNDED};
use crate::matcher::simd::Simd;

const STRIDE: usize = Run::STRIDE as usize;
/// Outside ASCII there is no vector scan, and this many characters take one step.
const CHARS_PER_STEP: usize = 4;

/// What scanning a run has found.
struct Scanned {
    end: usize,
    /// The lowest position that it may be cut back to. If that lies beyond `end`, the run is too short.
    least: usize,
    /// It stopped for want of members, not at its greatest count.
    is_exhausted: bool,
    may_give_back: bool,
}

impl Backtracker {
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        run: &Run,
        thread: &mut Thread,
    ) -> StepResult {
        let text = input.text.as_bytes();
        let start = thread.pos;
        let class = &program.classes[run.class as usize];
        // An optional run is often empty. A branch sees that sooner than a vector does.
        if run.min == 0
            && start < thread.end
            && text[start].is_ascii()
            && !class.ascii.contains_ascii(text[start])
        {
            self.spend(program, 1, start)?;
            return Ok(true);
        }
        let stop = thread.end.min(start + usize::from(run.stride));
        let end = simd.span_ascii(&class.ascii, text, start, stop);
        let is_exhausted = end - start != run.max as usize;
        if is_exhausted
            && (end >= stop
                || (!byte_at(text, end).is_ascii() && class.non_ascii != NonAscii::None))
        {
            return thread.spilled(move |thread| {
                simd.enable(
                    #[inline(always)]
                    move || self.continue_run(simd, program, input, run, end, thread),
                )
            });
        }
        self.spend(program, 1 + (end - start) / BYTES_PER_STEP, end)?;
        let scanned = Scanned {
            end,
            least: start + run.min as usize,
            is_exhausted,
            may_give_back: run.gives_back == GivesBack::Always,
        };
        Ok(self.end_run(run, &scanned, thread))
    }

    /// Moves past a run, and says whether it was long enough.
    #[inline(always)]
    fn end_run(&mut self, run: &Run, scanned: &Scanned, thread: &mut Thread) -> bool {
        let Scanned { end, least, .. } = *scanned;
        if run.is_leading && scanned.is_exhausted {
            self.next_start = self.next_start.max(end);
        }
        if scanned.may_give_back && end > least {
            let run = thread.current_pc();
            self.stack.push(Frame::GiveBack {
                run,
                least,
                pos: end,
            });
        }
        thread.pos = end;
        end >= least
    }

    /// Goes on with a run whose ASCII part stopped at `ascii_end`, before a longer character or at some bound.
    #[inline(always)]
    fn continue_run(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        run: &Run,
        ascii_end: usize,
        thread: &mut Thread,
    ) -> StepResult {
        let class = &program.classes[run.class as usize];
        if run.stride == 0 {
            return self.take_rest(program, input, run, thread);
        }
        let ascii_len = ascii_end - thread.pos;
        let min = run.min as usize;
        let max = if run.max == UNBOUNDED {
            usize::MAX
        } else {
            run.max as usize
        };
        let mut end = ascii_end;
        let mut count = ascii_len;
        self.spend(program, 1 + ascii_len / BYTES_PER_STEP, end)?;
        while count < max {
            if end >= thread.end {
                input.blocked_at(thread.end)?;
                break;
            }
            let stop = input.text.floor_char_boundary(thread.end.min(end + STRIDE));
            let (next, passed) = class.span(simd, input.text, end, stop, max - count);
            self.spend(program, passed / CHARS_PER_STEP, next)?;
            end = next;
            count += passed;
            if end < stop {
                break;
            }
        }
        let has_left_ascii = end - thread.pos > count;
        let may_give_back = match run.gives_back {
            GivesBack::Always => true,
            GivesBack::BeyondAscii => has_left_ascii,
            GivesBack::Never => false,
        };
        let least = if count < min {
            usize::MAX
        } else if min <= ascii_len + 1 || !may_give_back {
            // This may lie inside a character, which is as good: giving back stops only at boundaries.
            thread.pos + min
        } else {
            let mut after_ascii = input.text[ascii_end..].char_indices();
            after_ascii
                .nth(min - ascii_len)
                .map_or(end, |(at, _)| ascii_end + at)
        };
        let scanned = Scanned {
            end,
            least,
            is_exhausted: count < max,
            may_give_back,
        };
        Ok(self.end_run(run, &scanned, thread))
    }

    /// A run that takes all the text that is left.
    #[inline(always)]
    fn take_rest(
        &mut self,
        program: &Program,
        input: &Input,
        run: &Run,
        thread: &mut Thread,
    ) -> StepResult {
        input.blocked_at(thread.end)?;
        self.spend(program, 1, thread.end)?;
        let scanned = Scanned {
            end: thread.end,
            least: thread.pos + run.min as usize,
            is_exhausted: true,
            may_give_back: run.gives_back != GivesBack::Never,
        };
        Ok(self.end_run(run, &scanned, thread))
    }

    /// Cuts the run at `address` back to the last of `untried_ends` where what follows it could start.
    #[inline(always)]
    pub(super) fn give_back(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        address: Pc,
        untried_ends: Range<usize>,
        thread: &mut Thread,
    ) -> StepResult {
        let Inst::Run(run) = &program.code[address as usize] else {
            return Ok(false);
        };
        let Range {
            start: least,
            end: tried,
        } = untried_ends;
        let floor = least.max(tried.saturating_sub(STRIDE));
        // No follow set holds a continuation byte, so what is found is a character boundary.
        let follow = &program.sets[run.follow as usize];
        let found = simd.find_last(follow, input.text.as_bytes(), floor, tried);
        debug_assert!(found.is_none_or(|pos| input.text.is_char_boundary(pos)));
        let pos = found.unwrap_or(floor);
        if pos > least {
            self.stack.push(Frame::GiveBack {
                run: address,
                least,
                pos,
            });
        }
        self.spend(program, 1 + (tried - pos) / BYTES_PER_STEP, pos)?;
        thread.pc = address - 1;
        thread.pos = pos;
        Ok(found.is_some())
    }

    /// Passes over the bytes of a set, for good.
    #[inline(always)]
    pub(super) fn skip(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        set: Id,
        thread: &mut Thread,
    ) -> Result<(), AttemptResult> {
        let start = thread.pos;
        let stop = thread.end.min(start + STRIDE);
        thread.pos = simd.span(
            &program.sets[set as usize],
            input.text.as_bytes(),
            start,
            stop,
        );
        if thread.pos == stop {
            thread.pos = input.text.floor_char_boundary(stop);
        }
        self.spend(program, (thread.pos - start) / BYTES_PER_STEP, thread.pos)
    }
}
