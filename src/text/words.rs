//! Words and indentation, as the cursor keys see them.

use std::ops::Range;

use super::{Line, Text};

/// A run longer than this is crossed in several steps, so that no key's cost grows with the line.
const REACH: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Break,
    Blank,
    Word,
    Symbol,
}

pub fn is_word(ch: char) -> bool {
    ch.is_alphanumeric() || ch == '_'
}

fn kind_at(text: &Text, offset: usize) -> Kind {
    match text.char_at(offset) {
        None | Some('\n' | '\r') => Kind::Break,
        Some(ch) if ch.is_whitespace() => Kind::Blank,
        Some(ch) if is_word(ch) => Kind::Word,
        Some(_) => Kind::Symbol,
    }
}

fn run_end(text: &Text, from: usize, kind: Kind) -> usize {
    let mut at = from;
    while kind != Kind::Break && at < from + REACH && kind_at(text, at) == kind {
        at = text.next_boundary(at);
    }
    at
}

fn run_start(text: &Text, from: usize, kind: Kind) -> usize {
    let mut at = from;
    while kind != Kind::Break && at > from.saturating_sub(REACH) && kind_before(text, at) == kind {
        at = text.previous_boundary(at);
    }
    at
}

fn kind_before(text: &Text, offset: usize) -> Kind {
    if offset == 0 {
        Kind::Break
    } else {
        kind_at(text, text.previous_boundary(offset))
    }
}

/// The end of the next word or run of symbols. A line's end is a stop too.
pub fn next_end(text: &Text, offset: usize) -> usize {
    if kind_at(text, offset) == Kind::Break {
        return text.next_boundary(offset);
    }
    let at = run_end(text, offset, Kind::Blank);
    run_end(text, at, kind_at(text, at))
}

/// The start of the previous word or run of symbols. A line's start is a stop too.
pub fn previous_start(text: &Text, offset: usize) -> usize {
    if kind_before(text, offset) == Kind::Break {
        return text.previous_boundary(offset);
    }
    let at = run_start(text, offset, Kind::Blank);
    run_start(text, at, kind_before(text, at))
}

/// The word that touches `offset`, else the run of blanks or symbols after it.
pub fn around(text: &Text, offset: usize) -> Range<usize> {
    let kind = if kind_before(text, offset) == Kind::Word {
        Kind::Word
    } else {
        kind_at(text, offset)
    };
    run_start(text, offset, kind)..run_end(text, offset, kind)
}

/// The spaces and tabs that start a line.
pub fn indentation(text: &Text, line: Line) -> Range<usize> {
    blanks_from(text, text.line_start(line))
}

/// The spaces and tabs at `start`.
pub fn blanks_from(text: &Text, start: usize) -> Range<usize> {
    let mut end = start;
    loop {
        let (chunk, chunk_start) = text.chunk_at(end);
        let rest = chunk.as_bytes()[end - chunk_start..]
            .iter()
            .take(start + REACH - end);
        match rest.take_while(|byte| matches!(byte, b' ' | b'\t')).count() {
            0 => return start..end,
            blanks => end += blanks,
        }
    }
}
