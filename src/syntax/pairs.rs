//! The characters that are typed in pairs, and where typing one should add its closer.
//!
//! Whether a quote opens a string is asked of the grammar. So `'` is closed in Python, and not in a Rust
//! lifetime or a Lisp symbol, although no language file says so.

use super::Language;
use super::probe::Probe;
use crate::text::{Text, words};

/// Stands for the content of a string. No character literal or lifetime can hold it.
const FILLER: &str = "a a";
/// The offset of its space, which no grammar takes for a part of an escape or a placeholder.
const FILLER_SPACE: usize = 1;
/// Besides white space and closing brackets, a pair may be opened before these.
const PUNCTUATION: &str = ",;:.=>";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub open: char,
    pub close: char,
    kind: PairKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PairKind {
    Bracket,
    /// It is a pair only where it makes a string.
    Quote,
    /// It has one character at both ends and makes no string, such as `$` in LaTeX.
    Fence,
}

/// For a language of code whose file lists none.
pub(super) const USUAL_PAIRS: [Pair; 6] = [
    Pair::new('(', ')'),
    Pair::new('[', ']'),
    Pair::new('{', '}'),
    Pair::new('"', '"'),
    Pair::new('\'', '\''),
    Pair::new('`', '`'),
];

impl Pair {
    const fn new(open: char, close: char) -> Pair {
        let kind = match open {
            _ if open != close => PairKind::Bracket,
            '"' | '\'' | '`' => PairKind::Quote,
            _ => PairKind::Fence,
        };
        Pair { open, close, kind }
    }

    /// From its two characters, such as `()`.
    pub fn parse(written: &str) -> Option<Pair> {
        match written.chars().collect::<Vec<_>>()[..] {
            [open, close] if !written.contains(char::is_whitespace) => Some(Pair::new(open, close)),
            _ => None,
        }
    }

    pub fn is_bracket(self) -> bool {
        self.kind == PairKind::Bracket
    }
}

/// Answers questions about the pairs in one text.
pub struct Pairing<'a> {
    pub text: &'a Text,
    pub language: &'a Language,
    pub probe: &'a mut Probe,
}

impl Pairing<'_> {
    /// Whether typing a pair's opener at an offset should add its closer.
    pub fn opens(&mut self, pair: Pair, at: usize) -> bool {
        let is_closer = |ch| {
            let mut pairs = self.language.pairs().iter();
            pairs.any(|pair| pair.is_bracket() && pair.close == ch)
        };
        let has_room = self.text.char_at(at).is_none_or(|next| {
            next.is_whitespace() || PUNCTUATION.contains(next) || is_closer(next)
        });
        has_room && self.is_pair_in_place_of(pair, at, at)
    }

    /// The pair whose two characters stand on either side of an offset.
    pub fn empty_pair_at(&mut self, at: usize) -> Option<Pair> {
        let around = (self.char_before(at)?, self.text.char_at(at)?);
        let mut pairs = self.language.pairs().iter().copied();
        let pair = pairs.find(|pair| (pair.open, pair.close) == around)?;
        let start = at - pair.open.len_utf8();
        self.is_pair_in_place_of(pair, start, at + pair.close.len_utf8())
            .then_some(pair)
    }

    /// Whether the pair's characters, put in place of a range, would open and close something in code.
    fn is_pair_in_place_of(&mut self, pair: Pair, start: usize, end: usize) -> bool {
        let previous = self.char_before(start);
        let follows_word = previous.is_some_and(words::is_word);
        // The third of three quotes starts a string that one more would not end.
        if previous == Some('\\') || (!pair.is_bracket() && previous == Some(pair.open)) {
            return false;
        }
        let mut try_out = |inserted: &str| {
            self.probe
                .try_out(self.text, self.language, start..end, inserted)
        };
        let Pair { open, close, kind } = pair;
        match kind {
            PairKind::Fence if follows_word => false,
            PairKind::Bracket | PairKind::Fence => {
                try_out(&format!("{open}{close}")).is_some_and(|trial| trial.is_code(start))
            }
            PairKind::Quote => {
                // A prefix such as the `f` of `f""` is code until the quote comes. A word of YAML is not.
                let is_in_code = try_out(" ").is_some_and(|trial| {
                    trial.is_code(start) && (!follows_word || trial.is_code(start - 1))
                });
                let inside = start + open.len_utf8() + FILLER_SPACE;
                is_in_code
                    && try_out(&format!("{open}{FILLER}{close}"))
                        .is_some_and(|trial| !trial.is_code(inside) && trial.is_in_string(inside))
            }
        }
    }

    /// Whether what has been typed into a pair has left it one. In `'('`, the second quote shows that the
    /// bracket opens nothing.
    pub fn still_holds(&mut self, pair: Pair, opener: usize, closer: usize) -> bool {
        if self.text.line_of(opener) != self.text.line_of(closer) {
            return true;
        }
        let mut try_out = |inserted| {
            self.probe
                .try_out(self.text, self.language, closer..closer, inserted)
        };
        match pair.kind {
            PairKind::Bracket => try_out("").is_none_or(|trial| trial.is_code(opener)),
            PairKind::Quote => {
                try_out(FILLER).is_none_or(|trial| trial.is_in_string(closer + FILLER_SPACE))
            }
            PairKind::Fence => true,
        }
    }

    /// Whether a closer that is typed at an offset would be escaped, and so leave its string open.
    pub fn is_escaped(&mut self, pair: Pair, at: usize) -> bool {
        if pair.kind != PairKind::Quote || self.char_before(at) != Some('\\') {
            return false;
        }
        let inserted = format!("{}{FILLER}", pair.close);
        let after = at + pair.close.len_utf8() + FILLER_SPACE;
        self.probe
            .try_out(self.text, self.language, at..at, &inserted)
            .is_some_and(|trial| !trial.is_code(after))
    }

    fn char_before(&self, at: usize) -> Option<char> {
        self.text.char_at(self.text.floor_char(at.checked_sub(1)?))
    }
}
