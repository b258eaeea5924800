//! Patterns that are anchored at the end of the text are looked for from there, so the rest is never read.

use super::Searcher;
use crate::analysis::bounds::Tail;
use crate::analysis::byteset::ByteSet;
use crate::cancel::SearchError;
use crate::haystack::Haystack;
use crate::matcher::TINY;
use crate::matcher::meter::BYTES_PER_STEP;
use crate::matcher::simd::{Simd, dispatch};

/// A match may end this many bytes before the end of the text: at a final CRLF.
const FINAL_BREAK: usize = 2;
/// The most bytes that are scanned without counting them.
const STRIDE: usize = if TINY { 3 } else { 1 << 16 };

impl<H: Haystack + ?Sized> Searcher<'_, H> {
    /// The first start in a range from which a match could reach the end of the text, if it has to.
    #[inline(always)]
    pub(super) fn skip_to_tail(
        &mut self,
        first_start: usize,
        last_start: usize,
    ) -> Result<usize, SearchError> {
        let end = self.len.saturating_sub(FINAL_BREAK);
        match &self.core().bounds.tail {
            // A search of a range further up is to cost by that range alone.
            Some(tail) if last_start >= end && !self.transform.composes => {
                self.start_of_tail(*tail, first_start, end)
            }
            _ => Ok(first_start),
        }
    }

    #[inline(never)]
    fn start_of_tail(
        &mut self,
        mut tail: Tail,
        first_start: usize,
        mut end: usize,
    ) -> Result<usize, SearchError> {
        if self.transform.hides_crs {
            tail.max_len = tail.max_len.saturating_mul(2);
            tail.stop_bytes = tail.stop_bytes - ByteSet::single(b'\r');
        }
        let floor = first_start.max(end.saturating_sub(tail.max_len));
        let (core, scratch) = self.pooled.core_and_scratch();
        while end > floor && !tail.stop_bytes.is_empty() {
            let (chunk, chunk_start) = self.haystack.chunk_at(end - 1);
            let start = floor.max(chunk_start).max(end.saturating_sub(STRIDE));
            let bytes = &chunk.as_bytes()[..end - chunk_start];
            let found = dispatch!(core.tuning.level, |simd| simd.enable(
                #[inline(always)]
                || simd.find_last(&tail.stop_bytes, bytes, start - chunk_start, bytes.len())
            ));
            if let Some(stop_byte) = found {
                return Ok(chunk_start + stop_byte + 1);
            }
            let meter = &mut scratch.cache.backtracker.meter;
            meter.spend(1 + (end - start) / BYTES_PER_STEP)?;
            end = start;
        }
        Ok(floor)
    }
}
