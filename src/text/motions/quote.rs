//! Quoted text as an object. It lies within one line, and a backslash escapes a quote.

use std::ops::Range;

use super::{Found, Object, Reach, Side, Walker, Wanted};

/// A line, and the quote that is looked for in it.
#[derive(Clone, Copy)]
struct Quoted<'a> {
    line: &'a [u8],
    quote: u8,
}

/// The places of an opening and a closing quote in a line.
#[derive(Clone, Copy)]
struct Pair {
    open: usize,
    close: usize,
}

impl Quoted<'_> {
    fn is_at(self, index: usize) -> bool {
        self.line.get(index) == Some(&self.quote)
    }

    fn next(self, from: usize) -> Option<usize> {
        (from..self.line.len()).find(|&index| self.is_at(index))
    }

    /// The nearest quote before an index that is not escaped.
    fn previous(self, before: usize) -> Option<usize> {
        let is_escaped = |index: usize| {
            let earlier = self.line[..index].iter().rev();
            earlier.take_while(|&&byte| byte == b'\\').count() % 2 == 1
        };
        (0..before).rfind(|&index| self.is_at(index) && !is_escaped(index))
    }

    fn opening_at(self, open: usize) -> Option<Pair> {
        let mut close = open + 1;
        while !self.is_at(close) {
            close += if *self.line.get(close)? == b'\\' {
                2
            } else {
                1
            };
        }
        Some(Pair { open, close })
    }

    /// The pair that a quote belongs to, counting from the start of the line.
    fn owning(self, quote: usize) -> Option<Pair> {
        let mut pair = self.opening_at(self.next(0)?)?;
        while pair.close < quote {
            pair = self.opening_at(self.next(pair.close + 1)?)?;
        }
        (pair.open <= quote).then_some(pair)
    }

    /// The pair around an index, or else the first one after it.
    fn near(self, index: usize) -> Option<Pair> {
        if self.is_at(index) {
            return self.owning(index);
        }
        self.opening_at(self.previous(index).or_else(|| self.next(index))?)
    }

    /// The pair that a selection grows to.
    fn beyond(self, anchor: usize, cursor: usize) -> Option<Pair> {
        let own = |quote: usize| Pair {
            open: quote.min(cursor),
            close: quote.max(cursor),
        };
        match (self.is_at(cursor), anchor < cursor) {
            (true, true) => {
                let next = self.next(cursor + 1)?;
                Some(self.opening_at(next).unwrap_or(own(next)))
            }
            (true, false) => {
                let close = self.previous(cursor)?;
                let pair = self.previous(close).map(|open| Pair { open, close });
                Some(pair.unwrap_or(own(close)))
            }
            (false, true) => self.owning(self.next(cursor)?),
            (false, false) => self.owning(self.previous(cursor)?),
        }
    }

    /// A pair with the blanks after it, or else those before it.
    fn with_blanks(self, Pair { open, close }: Pair) -> Range<usize> {
        let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
        match self.line[close + 1..].iter().take_while(is_blank).count() {
            0 => open - self.line[..open].iter().rev().take_while(is_blank).count()..close + 1,
            after => open..close + 1 + after,
        }
    }
}

/// With a count, the inner object has its quotes but no blanks.
pub fn object(walker: Walker, wanted: Wanted, quote: u8) -> Found {
    let text = walker.text;
    let bounds = text.line_range(walker.line());
    let content = text.slice(bounds.clone());
    let quoted = Quoted {
        line: content.as_bytes(),
        quote,
    };
    let cursor = walker.at - bounds.start;
    let anchor = match wanted.anchor_apart_from(walker.at) {
        Some(anchor) if text.line_of(anchor) != walker.line() => return Err(walker.missing()),
        anchor => anchor.map(|anchor| anchor - bounds.start),
    };
    let pair = anchor.map_or_else(
        || quoted.near(cursor),
        |anchor| quoted.beyond(anchor, cursor),
    );
    let pair = pair.ok_or(walker.missing())?;
    let selected = anchor.map(|anchor| anchor.min(cursor)..anchor.max(cursor) + 1);
    let fills_quotes = selected.as_ref().is_some_and(|selected| {
        selected.start > 0 && quoted.is_at(selected.start - 1) && quoted.is_at(selected.end)
    });
    let range = match wanted.side {
        Side::Around => quoted.with_blanks(pair),
        Side::Inner if wanted.count > 1 || fills_quotes => pair.open..pair.close + 1,
        Side::Inner => pair.open + 1..pair.close,
    };
    let range = bounds.start + range.start..bounds.start + range.end;
    if wanted.anchor.is_none() {
        return Ok(Object::new(range.start, range.end, Reach::Exclusive));
    }
    let mut ends = [range.start, text.previous_boundary(range.end)];
    if let Some((anchor, mut selected)) = anchor.zip(selected) {
        let behind_anchor = if anchor < cursor {
            anchor.saturating_sub(1)
        } else {
            ends.reverse();
            anchor + 1
        };
        // A selection that began at a quote keeps its start, and so takes in several strings.
        let began_at_quote = selected.any(|index| quoted.is_at(index))
            || (!fills_quotes && quoted.is_at(behind_anchor));
        if began_at_quote {
            ends[0] = bounds.start + anchor;
        }
    }
    Ok(Object::new(ends[0], ends[1], Reach::Inclusive))
}
