//! Finds any of many plain texts at once.

use std::borrow::Cow;
use std::ops::Range;

use lariat_engine::{Cancel, SearchError, fold_case, is_word_character};

use super::trie::Trie;
use crate::search::query::Syntax;
use crate::search::searchable::Searchable;
use crate::search::{QueryError, QueryPart};

/// How much text is searched at a time. A rope, or a text whose case is ignored, is copied in such windows.
const WINDOW_BYTES: usize = if cfg!(test) { 5 } else { 64 << 10 };
const LONGEST_CHARACTER: usize = char::MAX.len_utf8();

pub struct PlainPair {
    pub index: usize,
    pub text: String,
    pub replacement: String,
}

pub struct PlainPairs {
    trie: Trie,
    /// In the order of the trie's texts.
    entries: Vec<Entry>,
    longest_text: usize,
    /// By a byte's value: whether some text starts with it, and whether a match may start after it.
    may_start: [bool; 256],
    may_precede: [bool; 256],
    syntax: Syntax,
}

struct Entry {
    index: usize,
    replacement: Box<str>,
}

#[derive(Clone)]
pub struct PlainMatch<'a> {
    pub range: Range<usize>,
    pub index: usize,
    pub replacement: &'a str,
}

impl PlainPairs {
    /// `None` if there are no pairs.
    pub fn new(
        mut pairs: Vec<PlainPair>,
        syntax: Syntax,
    ) -> Result<Option<PlainPairs>, QueryError> {
        if pairs.is_empty() {
            return Ok(None);
        }
        if syntax.ignore_case {
            for pair in &mut pairs {
                pair.text = pair.text.chars().map(fold_case).collect();
            }
        }
        // The sort is stable, so of equal texts the first pair's stays.
        pairs.sort_by(|left, right| left.text.cmp(&right.text));
        pairs.dedup_by(|later, earlier| later.text == earlier.text);
        let texts: Vec<&[u8]> = pairs.iter().map(|pair| pair.text.as_bytes()).collect();
        if texts.iter().map(|text| text.len()).sum::<usize>() > Trie::MAX_BYTES {
            return Err(QueryError {
                part: QueryPart::PairPattern(0),
                span: 0..0,
                message: format!(
                    "the pairs have more than {} MiB to find",
                    Trie::MAX_BYTES >> 20
                ),
            });
        }
        let mut may_start = [false; 256];
        for text in &texts {
            may_start[usize::from(text[0])] = true;
        }
        let may_precede = |byte: usize| {
            let is_in_word = byte < 0x80 && is_word_character(char::from(byte as u8));
            !(syntax.whole_word && is_in_word)
        };
        let entry = |pair: PlainPair| Entry {
            index: pair.index,
            replacement: pair.replacement.into(),
        };
        Ok(Some(PlainPairs {
            trie: Trie::new(&texts),
            longest_text: texts.iter().map(|text| text.len()).max().unwrap_or(0),
            may_start,
            may_precede: std::array::from_fn(may_precede),
            entries: pairs.into_iter().map(entry).collect(),
            syntax,
        }))
    }

    /// The first match that starts in `starts` and ends by `end`. Those are offsets in what the window searches.
    fn find(&self, window: &Window, starts: Range<usize>, end: usize) -> Option<PlainMatch<'_>> {
        let bytes = &window.searched().as_bytes()[..end];
        let mut previous = starts
            .start
            .checked_sub(1)
            .map_or(b'\n', |before| bytes[before]);
        for (start, &byte) in starts.clone().zip(&bytes[starts]) {
            if self.may_start[usize::from(byte)] & self.may_precede[usize::from(previous)]
                && self.trie.prefixes_of(&bytes[start..]).next().is_some()
                && let Some(found) = self.winner(window, start, &bytes[start..])
            {
                return Some(found);
            }
            previous = byte;
        }
        None
    }

    /// Of the texts that `bytes` start with, the one that wins. They lie at `start` of what the window searches.
    #[inline(never)]
    fn winner(&self, window: &Window, start: usize, bytes: &[u8]) -> Option<PlainMatch<'_>> {
        let first = window.in_text(start);
        if !self.may_start_after(window.before(first)) {
            return None;
        }
        let fitting = self.trie.prefixes_of(bytes).filter_map(|(text, length)| {
            let end = window.in_text(start + length);
            self.may_end_before(window.after(end))
                .then_some((&self.entries[text], end))
        });
        let (entry, end) = if self.syntax.literal {
            fitting.last()?
        } else {
            fitting.min_by_key(|(entry, _)| entry.index)?
        };
        Some(PlainMatch {
            range: first..end,
            index: entry.index,
            replacement: &entry.replacement,
        })
    }

    fn may_start_after(&self, before: &str) -> bool {
        if self.syntax.whole_line {
            return before.is_empty() || before.ends_with('\n');
        }
        !(self.syntax.whole_word && before.ends_with(is_word_character))
    }

    fn may_end_before(&self, after: &str) -> bool {
        if self.syntax.whole_line {
            return after.is_empty() || after.starts_with('\n') || after.starts_with("\r\n");
        }
        !(self.syntax.whole_word && after.starts_with(is_word_character))
    }
}

/// `PlainPairs` at work on one text.
pub struct PlainSearcher<'a, H: ?Sized> {
    pairs: &'a PlainPairs,
    text: &'a H,
    window: Window<'a>,
    cancel: Cancel,
}

impl<'a, H: Searchable + ?Sized> PlainSearcher<'a, H> {
    pub fn new(pairs: &'a PlainPairs, text: &'a H, cancel: &Cancel) -> Self {
        PlainSearcher {
            pairs,
            text,
            window: Window::default(),
            cancel: cancel.clone(),
        }
    }

    /// The first match inside a range. A start inside a character stands for the end of that character.
    pub fn find(&mut self, range: Range<usize>) -> Result<Option<PlainMatch<'a>>, SearchError> {
        let mut from = range.start;
        let end = range.end.min(self.text.len());
        while from < end {
            if !self.window.starts.contains(&from) {
                self.move_window(from)?;
            }
            let window = &self.window;
            let starts = window.in_searched(from)..window.in_searched(end.min(window.starts.end));
            if let Some(found) = self.pairs.find(window, starts, window.in_searched(end)) {
                return Ok(Some(found));
            }
            from = window.starts.end;
        }
        Ok(None)
    }

    fn move_window(&mut self, from: usize) -> Result<(), SearchError> {
        if self.cancel.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        // A character can be longer than the one that it folds to, and the neighbours of a match must be in sight.
        let reach = (self.pairs.longest_text + 2) * LONGEST_CHARACTER;
        let starts = from..from + WINDOW_BYTES.max(reach);
        let offset = self
            .text
            .char_start(from.saturating_sub(2 * LONGEST_CHARACTER));
        self.window = Window {
            text: self
                .text
                .part(offset..self.text.char_start(starts.end + reach)),
            offset,
            starts,
            folded: None,
            shifts: Vec::new(),
        };
        if self.pairs.syntax.ignore_case {
            self.window.fold();
        }
        Ok(())
    }
}

/// A part of the text.
#[derive(Default)]
struct Window<'a> {
    text: Cow<'a, str>,
    /// Of `text` in the whole.
    offset: usize,
    /// A match that starts here lies in the window, with its neighbours.
    starts: Range<usize>,
    /// If case is ignored, this is searched in place of `text`.
    folded: Option<String>,
    /// The ends of the characters that folding has made longer or shorter.
    shifts: Vec<Shift>,
}

#[derive(Clone, Copy)]
struct Shift {
    in_text: usize,
    in_folded: usize,
}

impl Window<'_> {
    fn fold(&mut self) {
        if self.text.is_ascii() {
            self.folded = Some(self.text.to_ascii_lowercase());
            return;
        }
        let mut folded = String::with_capacity(self.text.len());
        for (at, original) in self.text.char_indices() {
            let ch = fold_case(original);
            folded.push(ch);
            if ch.len_utf8() != original.len_utf8() {
                self.shifts.push(Shift {
                    in_text: self.offset + at + original.len_utf8(),
                    in_folded: folded.len(),
                });
            }
        }
        self.folded = Some(folded);
    }

    fn searched(&self) -> &str {
        self.folded.as_deref().unwrap_or(&self.text)
    }

    fn last_shift(&self, is_passed: impl Fn(&Shift) -> bool) -> Shift {
        let passed = &self.shifts[..self.shifts.partition_point(is_passed)];
        passed.last().copied().unwrap_or(Shift {
            in_text: self.offset,
            in_folded: 0,
        })
    }

    fn in_text(&self, in_searched: usize) -> usize {
        let shift = self.last_shift(|shift| shift.in_folded <= in_searched);
        shift.in_text + (in_searched - shift.in_folded)
    }

    fn in_searched(&self, in_text: usize) -> usize {
        let in_text = self.offset + self.text.ceil_char_boundary(in_text - self.offset);
        let shift = self.last_shift(|shift| shift.in_text <= in_text);
        shift.in_folded + (in_text - shift.in_text)
    }

    fn before(&self, in_text: usize) -> &str {
        &self.text[..in_text - self.offset]
    }

    fn after(&self, in_text: usize) -> &str {
        &self.text[in_text - self.offset..]
    }
}
