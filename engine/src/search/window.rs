//! A contiguous copy of a small part of a chunked text.
//!
//! Matchers that walked chunks would pay for the edges at every byte, and lose their vector scans. Copying costs far
//! less, and it is also where a CR before an LF can be dropped and accents composed, so that no matcher has to
//! know about either.

use std::ops::Range;

use super::composed::{Differences, Rounding, cluster_start_from, last_cluster_start};
use crate::cancel::SearchError;
use crate::haystack::Haystack;
use crate::matcher::meter::Meter;

/// Bytes that are copied beyond each end of what was asked for, for assertions to look at.
const MARGIN: usize = 32;
/// How far a position must stay from an end of the copy: two characters and a CR that may have lost its LF.
const CLEARANCE: usize = 2 * char::MAX_LEN_UTF8 + 1;
/// Bytes that are copied between two reports to the meter.
const BYTES_PER_REPORT: usize = 1 << 16;
const BYTES_COPIED_PER_STEP: usize = 8;

/// How the copy differs from the haystack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Transform {
    /// The CR of each CRLF is left out.
    pub hides_crs: bool,
    /// The text is in Normalization Form C.
    pub composes: bool,
    /// An LF follows the end of the haystack.
    pub adds_final_break: bool,
}

impl Transform {
    pub const NONE: Self = Self {
        hides_crs: false,
        composes: false,
        adds_final_break: false,
    };
}

/// Translates between offsets in a window and in its haystack.
#[derive(Clone, Debug, Default)]
pub(super) struct Offsets {
    start: usize,
    /// The offsets of the LFs that have lost a CR, before composing.
    lfs_after_cr: Vec<usize>,
    composed: Differences,
}

impl Offsets {
    /// For a window that is the whole haystack.
    pub const IDENTITY: &Self = &Self {
        start: 0,
        lfs_after_cr: Vec::new(),
        composed: Differences::NONE,
    };

    #[inline]
    fn clear(&mut self) {
        self.start = 0;
        self.lfs_after_cr.clear();
        self.composed.clear();
    }

    /// Whether the window is an unchanged part of the haystack, as it mostly is.
    #[inline]
    fn only_shift(&self) -> bool {
        self.lfs_after_cr.is_empty() && self.composed.is_empty()
    }

    /// What to add to a position, if that is all there is to do.
    #[inline(always)]
    pub fn shift(&self) -> Option<usize> {
        self.only_shift().then_some(self.start)
    }

    /// The position of an LF becomes that of its CR.
    #[inline(always)]
    pub fn to_haystack(&self, at: usize) -> usize {
        match self.shift() {
            Some(shift) => shift + at,
            None => self.to_changed_haystack(at),
        }
    }

    #[inline(never)]
    fn to_changed_haystack(&self, at: usize) -> usize {
        let at = self.to_uncomposed(at);
        self.start + at + self.lfs_after_cr.partition_point(|&lf| lf < at)
    }

    /// The position in [`Window::uncomposed`].
    #[inline]
    pub fn to_uncomposed(&self, at: usize) -> usize {
        self.composed.to_original(at)
    }

    /// A position between a CR and its LF becomes the one before both, or the one after.
    #[inline(always)]
    fn to_window(&self, at: usize, rounding: Rounding) -> usize {
        match self.shift() {
            Some(shift) => at - shift,
            None => self.to_changed_window(at - self.start, rounding),
        }
    }

    #[inline(never)]
    fn to_changed_window(&self, at: usize, rounding: Rounding) -> usize {
        // A bisection for the number of CRs that were dropped before `at`.
        let mut low = 0;
        let mut high = self.lfs_after_cr.len();
        while low < high {
            let middle = low.midpoint(high);
            // The CR of entry `n` has `n` dropped CRs before it.
            let cr = self.lfs_after_cr[middle] + middle;
            if cr + usize::from(rounding == Rounding::Up) < at {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        self.composed.to_composed(at - low, rounding)
    }
}

#[derive(Default)]
pub(super) struct Window {
    pub copy: String,
    /// The copy before it was composed, if it was.
    uncomposed: String,
    pub offsets: Offsets,
    /// See [`Input`](crate::matcher::input::Input).
    pub floor: usize,
    pub ceiling: usize,
    /// The haystack's offsets from which a search can start here. Empty before the first fill.
    pub starts: Range<usize>,
    /// The ceiling, as an offset in the haystack.
    pub haystack_ceiling: usize,
}

impl Window {
    /// Stands for a haystack of `len` bytes that is searched in place.
    #[inline]
    pub fn cover_in_place(&mut self, len: usize) {
        self.offsets.clear();
        self.floor = 0;
        self.ceiling = len;
        self.starts = 0..len + 1;
        self.haystack_ceiling = len;
    }

    /// Gives its memory back.
    #[cold]
    pub fn free(&mut self) {
        *self = Self::default();
    }

    /// Makes the next search fill the window.
    #[inline]
    pub fn invalidate(&mut self) {
        self.starts = 0..0;
    }

    /// The text from which groups are taken.
    #[inline]
    pub fn uncomposed(&self, transform: Transform) -> &str {
        if transform.composes {
            &self.uncomposed
        } else {
            &self.copy
        }
    }

    /// Copies at least `wanted`, as far as it lies in the haystack.
    pub fn fill<H: Haystack + ?Sized>(
        &mut self,
        haystack: &H,
        wanted: Range<usize>,
        transform: Transform,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        let len = haystack.len();
        let mut margin = MARGIN;
        loop {
            let range =
                wanted.start.saturating_sub(margin)..wanted.end.saturating_add(margin).min(len);
            let reaches_end = self.copy_range(haystack, range, transform, meter)? == len;
            if reaches_end && transform.adds_final_break {
                self.copy.push('\n');
            }
            let reliable = if transform.composes {
                self.compose(meter)?
            } else {
                0..self.copy.len()
            };
            self.floor = if self.offsets.start == 0 {
                0
            } else {
                self.copy.ceil_char_boundary(reliable.start + CLEARANCE)
            };
            self.ceiling = if reaches_end {
                self.copy.len()
            } else {
                self.copy
                    .floor_char_boundary(reliable.end.saturating_sub(CLEARANCE))
            };
            if transform.composes {
                self.move_limits_out_of_clusters();
            }
            self.haystack_ceiling = self.offsets.to_haystack(self.ceiling).min(len);
            let first = self.offsets.to_haystack(self.floor);
            // Composing can shrink the margin to nothing, and a run of accents can be longer than it.
            let is_enough =
                first <= wanted.start && (reaches_end || self.haystack_ceiling >= wanted.end);
            if is_enough || !transform.composes {
                self.starts = first..self.haystack_ceiling + usize::from(reaches_end);
                return Ok(());
            }
            margin *= 2;
        }
    }

    /// Makes the copy that of `range`, widened to whole characters. Returns where in the haystack it ends.
    fn copy_range<H: Haystack + ?Sized>(
        &mut self,
        haystack: &H,
        range: Range<usize>,
        transform: Transform,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        self.offsets.clear();
        self.invalidate();
        self.copy.clear();
        self.copy
            .try_reserve(range.len() + 2 * char::MAX_LEN_UTF8)
            .map_err(|_| SearchError::OutOfMemory)?;
        let mut start = None;
        let mut end = 0;
        let mut result = Ok(());
        if !range.is_empty() {
            haystack.visit_chunks(range.start, &mut |chunk, offset| {
                let part = chunk.floor_char_boundary(range.start.saturating_sub(offset))
                    ..chunk.ceil_char_boundary(range.end - offset);
                start.get_or_insert(offset + part.start);
                end = offset + part.end;
                result = self.append(&chunk[part], transform, meter);
                result.is_ok() && end < range.end
            });
        }
        self.offsets.start = start.unwrap_or(0);
        result.map(|()| end)
    }

    /// Composes the copy. Returns the part without the first and the last cluster, which may have been cut short.
    fn compose(&mut self, meter: &mut Meter) -> Result<Range<usize>, SearchError> {
        std::mem::swap(&mut self.copy, &mut self.uncomposed);
        self.copy.clear();
        let differences = &mut self.offsets.composed;
        differences.compose(&self.uncomposed, &mut self.copy, meter)?;
        let start = cluster_start_from(&self.uncomposed, 0);
        let end = last_cluster_start(&self.uncomposed);
        Ok(differences.to_composed(start, Rounding::Up)
            ..differences.to_composed(end, Rounding::Down))
    }

    /// A position inside a composed cluster has no counterpart in the haystack, so no search can go on from it.
    fn move_limits_out_of_clusters(&mut self) {
        let differences = &self.offsets.composed;
        let cluster_end = |at| differences.to_composed(differences.to_original(at), Rounding::Up);
        self.floor = cluster_end(self.floor);
        if cluster_end(self.ceiling) > self.ceiling {
            let inside = differences.to_original(self.ceiling) - 1;
            self.ceiling = differences.to_composed(inside, Rounding::Down);
        }
    }

    fn append(
        &mut self,
        mut text: &str,
        transform: Transform,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        while !text.is_empty() {
            let (piece, rest) = text.split_at(text.ceil_char_boundary(BYTES_PER_REPORT));
            meter.spend(piece.len() / BYTES_COPIED_PER_STEP)?;
            if transform.hides_crs {
                self.append_without_crs(piece);
            } else {
                self.copy.push_str(piece);
            }
            text = rest;
        }
        Ok(())
    }

    fn append_without_crs(&mut self, text: &str) {
        let mut copied = 0;
        for lf in memchr::memchr_iter(b'\n', text.as_bytes()) {
            self.copy.push_str(&text[copied..lf]);
            if self.copy.ends_with('\r') {
                self.copy.pop();
                self.offsets.lfs_after_cr.push(self.copy.len());
            }
            copied = lf;
        }
        self.copy.push_str(&text[copied..]);
    }

    /// The first position of `text`, this window's text, at or after the haystack's `at`.
    #[inline(always)]
    pub fn at_or_after(&self, text: &str, at: usize) -> usize {
        text.ceil_char_boundary(self.offsets.to_window(at, Rounding::Up))
    }

    /// The last position at or before the haystack's `at`, which must not lie before the window.
    #[inline(always)]
    pub fn at_or_before(&self, text: &str, at: usize) -> usize {
        if at >= self.haystack_ceiling {
            self.ceiling
        } else {
            text.floor_char_boundary(self.offsets.to_window(at, Rounding::Down))
        }
    }
}
