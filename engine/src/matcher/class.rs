//! A character class in the form that the matchers test fastest.

use super::simd::Simd;
use super::tuning::TINY;
use crate::analysis::byteset::ByteSet;
use crate::charset::{Bitmap, CharSet, bitmap};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// How many of the characters beyond ASCII a set holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NonAscii {
    None,
    Some,
    All,
}

impl NonAscii {
    pub fn of(set: &CharSet) -> Self {
        match set.ranges().last() {
            Some(&(..='\u{80}', char::MAX)) => Self::All,
            Some(&(_, '\u{80}'..)) => Self::Some,
            _ => Self::None,
        }
    }
}

/// A class builds its bitmap after this many searches of its ranges.
const SEARCHES_BEFORE_BITMAP: u32 = if TINY { 2 } else { 200 };

#[derive(Debug)]
pub(crate) struct Class {
    pub ascii: ByteSet,
    pub non_ascii: NonAscii,
    pub set: CharSet,
    /// Built only for texts that often leave ASCII.
    bitmap: OnceLock<Box<Bitmap>>,
    searches: AtomicU32,
}

impl Class {
    pub fn new(set: &CharSet) -> Self {
        Self {
            ascii: ByteSet::ascii_of(set),
            non_ascii: NonAscii::of(set),
            set: set.clone(),
            bitmap: OnceLock::new(),
            searches: AtomicU32::new(0),
        }
    }

    #[inline]
    pub fn contains(&self, ch: char) -> bool {
        if ch.is_ascii() {
            return self.ascii.contains_ascii(ch as u8);
        }
        let bitmap = self.bitmap.get();
        match bitmap.and_then(|bitmap| bitmap.get(ch as usize / 64)) {
            Some(bits) => bits >> (ch as usize % 64) & 1 != 0,
            None if self.non_ascii == NonAscii::Some => self.search(ch),
            None => self.non_ascii == NonAscii::All,
        }
    }

    #[inline(never)]
    fn search(&self, ch: char) -> bool {
        // Characters beyond the bitmap always come here, and are not to pay for counting.
        let is_counting = self.searches.load(Relaxed) <= SEARCHES_BEFORE_BITMAP;
        if is_counting && self.searches.fetch_add(1, Relaxed) == SEARCHES_BEFORE_BITMAP {
            self.bitmap
                .get_or_init(|| Box::new(bitmap(self.set.ranges())));
        }
        self.set.contains(ch)
    }

    /// Whether the character at `at` is a member, and its length.
    #[inline(always)]
    pub fn test_at(&self, text: &str, at: usize) -> (bool, usize) {
        match text.as_bytes().get(at) {
            Some(&byte) if byte.is_ascii() => (self.ascii.contains_ascii(byte), 1),
            Some(&lead) if self.non_ascii == NonAscii::All => (true, lead.leading_ones() as usize),
            _ => self.test_non_ascii_at(text, at),
        }
    }

    /// Whether the character before `at` is a member, and its length.
    #[inline(always)]
    pub fn test_before(&self, text: &str, at: usize) -> (bool, usize) {
        match text.as_bytes().get(at.wrapping_sub(1)) {
            Some(&byte) if byte.is_ascii() => (self.ascii.contains_ascii(byte), 1),
            _ => self.test_non_ascii_before(text, at),
        }
    }

    #[inline(never)]
    fn test_non_ascii_at(&self, text: &str, at: usize) -> (bool, usize) {
        self.test(text.get(at..).and_then(|rest| rest.chars().next()))
    }

    #[inline(never)]
    fn test_non_ascii_before(&self, text: &str, at: usize) -> (bool, usize) {
        self.test(text.get(..at).and_then(|rest| rest.chars().next_back()))
    }

    #[inline(always)]
    fn test(&self, ch: Option<char>) -> (bool, usize) {
        ch.map_or((false, 0), |ch| (self.contains(ch), ch.len_utf8()))
    }

    /// Passes over at most `most` members of `text[from..to]`. Returns where it stopped and how many there were.
    #[inline(always)]
    pub fn span(
        &self,
        simd: impl Simd,
        text: &str,
        from: usize,
        to: usize,
        most: usize,
    ) -> (usize, usize) {
        if self.non_ascii == NonAscii::All && most >= to - from {
            let end = simd.span(&(self.ascii | ByteSet::HIGH), text.as_bytes(), from, to);
            return (end, text[from..end].chars().count());
        }
        let bytes = &text.as_bytes()[..to];
        let bitmap = self.bitmap.get();
        let mut at = from;
        let mut count = 0;
        while count < most {
            let (member, len) = match (&bytes[at..], bitmap) {
                ([], _) => break,
                (&[byte @ ..0x80, ..], _) => (self.ascii.contains_ascii(byte), 1),
                // A character of two bytes needs no decoding: its lead picks the word, and its tail the bit.
                (&[lead @ ..0xe0, tail, ..], Some(bitmap)) => (
                    bitmap[usize::from(lead & 0x1f)] >> (tail & 0x3f) & 1 != 0,
                    2,
                ),
                _ => self.test_non_ascii_at(text, at),
            };
            if !member {
                break;
            }
            at += len;
            count += 1;
        }
        (at, count)
    }
}
