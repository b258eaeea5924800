//! Repeats of one character, which take most of the time in most patterns. One frame stands for a whole run.

use super::stack::Frame;
use super::{Backtracker, Outcome, Step, Thread, apart, byte_at};
use crate::matcher::TINY;
use crate::matcher::class::Wide;
use crate::matcher::input::Input;
use crate::matcher::program::{GivesBack, Id, Inst, Pc, Program, Run, UNBOUNDED};
use crate::matcher::simd::Simd;

/// The most bytes that are scanned without counting them.
const STRIDE: usize = if TINY { 37 } else { 1 << 16 };
/// A vector scan covers this many bytes in the time of one step.
const BYTES_PER_STEP: usize = 16;

/// Where a run ended, and the lowest position that it may be cut back to.
struct Extent {
    end: usize,
    least: usize,
    /// It stopped for want of members, not at its greatest count.
    exhausted: bool,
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
    ) -> Step {
        let (text, start) = (input.text.as_bytes(), thread.pos);
        let class = &program.classes[run.class as usize];
        let stop = thread.end.min(start + STRIDE.min(run.max as usize));
        let end = simd.span_ascii(&class.ascii, text, start, stop);
        let exhausted = end - start != run.max as usize;
        if exhausted && (end >= stop || (byte_at(text, end) >= 0x80 && class.wide != Wide::None)) {
            return apart(thread, move |thread| {
                simd.enable(
                    #[inline(always)]
                    move || self.finish_run(simd, program, input, run, end, thread),
                )
            });
        }
        self.spend(program, 1 + (end - start) / BYTES_PER_STEP, end)?;
        let extent = Extent {
            end,
            least: start + run.min as usize,
            exhausted,
        };
        Ok(self.end_run(run, &extent, run.gives_back == GivesBack::Always, thread))
    }

    #[inline(always)]
    fn end_run(
        &mut self,
        run: &Run,
        extent: &Extent,
        gives_back: bool,
        thread: &mut Thread,
    ) -> bool {
        if run.leads && extent.exhausted {
            self.resume = self.resume.max(extent.end);
        }
        if gives_back && extent.end > extent.least {
            self.stack.push(Frame::GiveBack {
                run: thread.pc + 1,
                least: extent.least,
                pos: extent.end,
            });
        }
        thread.pos = extent.end;
        extent.end >= extent.least
    }

    /// Goes on with a run whose ASCII part stopped at `ascii_end`, before a wider character or at some bound.
    #[inline(always)]
    fn finish_run(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        run: &Run,
        ascii_end: usize,
        thread: &mut Thread,
    ) -> Step {
        let class = &program.classes[run.class as usize];
        let ascii_len = ascii_end - thread.pos;
        let min = run.min as usize;
        let max = if run.max == UNBOUNDED {
            usize::MAX
        } else {
            run.max as usize
        };
        let (mut end, mut count) = (ascii_end, ascii_len);
        self.spend(program, 1 + ascii_len / BYTES_PER_STEP, end)?;
        while count < max {
            if end >= thread.end {
                input.blocked_at(thread.end)?;
                break;
            }
            let stop = input.text.floor_char_boundary(thread.end.min(end + STRIDE));
            let (next, passed) = class.span(simd, input.text, end, stop, max - count);
            self.spend(program, passed / 4, next)?;
            (end, count) = (next, count + passed);
            if end < stop {
                break;
            }
        }
        let gives_back = run.gives_back == GivesBack::Always
            || (run.gives_back == GivesBack::BeyondAscii && end - thread.pos > count);
        let least = match min {
            _ if count < min => usize::MAX,
            _ if min <= ascii_len + 1 || !gives_back => thread.pos + min,
            _ => input.text[ascii_end..]
                .char_indices()
                .nth(min - ascii_len)
                .map_or(end, |(at, _)| ascii_end + at),
        };
        Ok(self.end_run(
            run,
            &Extent {
                end,
                least,
                exhausted: count < max,
            },
            gives_back,
            thread,
        ))
    }

    /// Cuts a run back to the next place where what follows it could start.
    #[inline(always)]
    pub(super) fn give_back(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        (address, least, from): (Pc, usize, usize),
        thread: &mut Thread,
    ) -> Step {
        let Inst::Run(run) = &program.code[address as usize] else {
            return Ok(false);
        };
        let floor = least.max(from.saturating_sub(STRIDE));
        // No follow set holds a continuation byte, so what is found is a character boundary.
        let found = simd.find_last(
            &program.sets[run.follow as usize],
            input.text.as_bytes(),
            floor,
            from,
        );
        let pos = found.unwrap_or(floor);
        if pos > least {
            self.stack.push(Frame::GiveBack {
                run: address,
                least,
                pos,
            });
        }
        self.spend(program, 1 + (from - pos) / BYTES_PER_STEP, pos)?;
        (thread.pc, thread.pos) = (address - 1, pos);
        Ok(found.is_some())
    }

    #[inline(always)]
    pub(super) fn skip(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        set: Id,
        thread: &mut Thread,
    ) -> Result<(), Outcome> {
        let start = thread.pos;
        let stop = thread.end.min(thread.pos + STRIDE);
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
