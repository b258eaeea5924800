//! Patterns that are anchored at the end of the text are looked for from there, so the rest is never read.

use super::Searcher;
use crate::analysis::bounds::Stretch;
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
/// Tracing one stretch back takes about as long as searching this many bytes forwards.
const BYTES_PER_STRETCH: usize = if TINY { 0 } else { 8 };

impl<H: Haystack + ?Sized> Searcher<'_, H> {
    /// The first start in a range from which a match could reach the end of the text, if it has to.
    #[inline(always)]
    pub(super) fn skip_to_tail(
        &mut self,
        first_start: usize,
        last_start: usize,
    ) -> Result<usize, SearchError> {
        let end = self.len.saturating_sub(FINAL_BREAK);
        let stretches = self.core().bounds.tail.len();
        let is_worth_it = stretches > 0 && first_start + stretches * BYTES_PER_STRETCH <= end;
        // A search of a range further up is to cost by that range alone.
        if !is_worth_it || last_start < end || self.transform.composes {
            return Ok(first_start);
        }
        self.start_of_tail(first_start)
    }

    /// The earliest place at which such a match can end: before the line break that ends the text.
    fn earliest_end(&self) -> usize {
        let is_in_break = |offset: &usize| {
            let (chunk, start) = self.haystack.chunk_at(*offset);
            matches!(chunk.as_bytes()[offset - start], b'\r' | b'\n')
        };
        let last_bytes = self.len.saturating_sub(FINAL_BREAK)..self.len;
        self.len - last_bytes.rev().take_while(is_in_break).count()
    }

    /// Each stretch ends no earlier than the next one can start, so it is traced back from there.
    #[inline(never)]
    fn start_of_tail(&mut self, first_start: usize) -> Result<usize, SearchError> {
        let mut start = self.earliest_end();
        for index in 0..self.core().bounds.tail.len() {
            let stretch = self.core().bounds.tail[index];
            start = self.start_of_stretch(stretch, first_start, start)?;
        }
        Ok(start)
    }

    fn start_of_stretch(
        &mut self,
        mut stretch: Stretch,
        first_start: usize,
        mut end: usize,
    ) -> Result<usize, SearchError> {
        if self.transform.hides_crs {
            stretch.max_len = stretch.max_len.saturating_mul(2);
            stretch.stop_bytes = stretch.stop_bytes - ByteSet::single(b'\r');
        }
        let floor = first_start.max(end.saturating_sub(stretch.max_len));
        let (core, scratch) = self.pooled.core_and_scratch();
        while end > floor && !stretch.stop_bytes.is_empty() {
            let (chunk, chunk_start) = self.haystack.chunk_at(end - 1);
            let start = floor.max(chunk_start).max(end.saturating_sub(STRIDE));
            let bytes = &chunk.as_bytes()[..end - chunk_start];
            let found = dispatch!(core.tuning.level, |simd| simd.enable(
                #[inline(always)]
                || simd.find_last(&stretch.stop_bytes, bytes, start - chunk_start, bytes.len())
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
