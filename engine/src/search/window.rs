//! A contiguous copy of a small part of a chunked text.
//!
//! Matchers that walked chunks would pay for the edges at every byte, and lose their vector scans. Copying costs far
//! less, and it is also where a CR before an LF can be dropped so that no matcher has to know about it.

use crate::cancel::SearchError;
use crate::haystack::Haystack;
use crate::matcher::input::Meter;
use std::ops::Range;

/// Bytes that are copied beyond each end of what was asked for, for assertions to look at.
const MARGIN: usize = 32;
/// How far a position must stay from an end of the copy: two characters and a CR that may have lost its LF.
const CLEARANCE: usize = 9;

/// Translates between offsets in a window and in its haystack.
#[derive(Clone, Debug, Default)]
pub(super) struct Offsets {
    start: usize,
    /// The window's offsets of the LFs that have lost a CR.
    joined: Vec<usize>,
}

impl Offsets {
    /// For a window that is the whole haystack.
    pub const SAME: &Self = &Self {
        start: 0,
        joined: Vec::new(),
    };

    /// The position of an LF becomes that of its CR.
    #[inline]
    pub fn to_haystack(&self, at: usize) -> usize {
        self.start + at + self.joined.partition_point(|&lf| lf < at)
    }

    /// A position between a CR and its LF becomes the one before both, or the one after.
    #[inline]
    fn to_window(&self, at: usize, round_up: bool) -> usize {
        let at = at - self.start;
        let (mut low, mut high) = (0, self.joined.len());
        while low < high {
            // The CR of entry `n` has `n` dropped CRs before it.
            let middle = low.midpoint(high);
            if self.joined[middle] + middle + usize::from(round_up) < at {
                low = middle + 1
            } else {
                high = middle
            }
        }
        at - low
    }
}

#[derive(Default)]
pub(super) struct Window {
    pub copy: String,
    pub offsets: Offsets,
    /// See [`Input`](crate::matcher::input::Input).
    pub floor: usize,
    pub ceiling: usize,
    /// The haystack's offsets from which a search can start here. Empty before the first fill.
    pub starts: Range<usize>,
    /// The haystack's offset of the ceiling.
    pub reach: usize,
}

impl Window {
    /// Stands for a haystack of `len` bytes that is searched in place.
    pub fn borrow(&mut self, len: usize) {
        self.offsets.start = 0;
        self.offsets.joined.clear();
        self.floor = 0;
        self.ceiling = len;
        self.starts = 0..len + 1;
        self.reach = len;
    }

    /// Copies at least `wanted`, as far as it lies in the haystack.
    pub fn fill<H: Haystack + ?Sized>(
        &mut self,
        haystack: &H,
        wanted: Range<usize>,
        crlf: bool,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        let len = haystack.len();
        let from = wanted.start.saturating_sub(MARGIN);
        let to = wanted.end.saturating_add(MARGIN).min(len);
        self.borrow(0);
        self.starts = 0..0;
        self.copy.clear();
        self.copy
            .try_reserve(to - from + 8)
            .map_err(|_| SearchError::OutOfMemory)?;
        let mut start = None;
        let mut end = 0;
        let mut result = Ok(());
        if from < to {
            haystack.visit_chunks(from, &mut |chunk, offset| {
                let part = chunk.floor_char_boundary(from.saturating_sub(offset))
                    ..chunk.ceil_char_boundary(to - offset);
                start.get_or_insert(offset + part.start);
                end = offset + part.end;
                result = self.append(&chunk[part], crlf, meter);
                result.is_ok() && end < to
            });
        }
        result?;
        self.offsets.start = start.unwrap_or(0);
        self.floor = if self.offsets.start == 0 {
            0
        } else {
            self.copy.ceil_char_boundary(CLEARANCE)
        };
        let clearance = if end == len { 0 } else { CLEARANCE };
        self.ceiling = self.copy.floor_char_boundary(self.copy.len() - clearance);
        self.reach = self.offsets.to_haystack(self.ceiling);
        self.starts = self.offsets.to_haystack(self.floor)..self.reach + usize::from(end == len);
        Ok(())
    }

    fn append(&mut self, mut text: &str, crlf: bool, meter: &mut Meter) -> Result<(), SearchError> {
        const PIECE: usize = 1 << 16;
        while !text.is_empty() {
            let (piece, rest) = text.split_at(text.ceil_char_boundary(PIECE));
            meter.spend(piece.len() / 8)?;
            if crlf {
                self.append_without_crs(piece)
            } else {
                self.copy.push_str(piece)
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
                self.offsets.joined.push(self.copy.len());
            }
            copied = lf;
        }
        self.copy.push_str(&text[copied..]);
    }

    /// The first position of `text`, this window's text, at or after the haystack's `at`.
    #[inline]
    pub fn at_or_after(&self, text: &str, at: usize) -> usize {
        text.ceil_char_boundary(self.offsets.to_window(at, true))
    }

    /// The last position at or before the haystack's `at`, which must not lie before the window.
    #[inline]
    pub fn at_or_before(&self, text: &str, at: usize) -> usize {
        if at >= self.reach {
            self.ceiling
        } else {
            text.floor_char_boundary(self.offsets.to_window(at, false))
        }
    }
}
