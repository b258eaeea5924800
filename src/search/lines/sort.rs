//! How lines are compared.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashSet;

use lariat_engine::fold_case;
use serde::Deserialize;

use super::KeyedLine;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    /// By code point.
    #[default]
    #[serde(alias = "alphabetic", alias = "alphabetical", alias = "lexical")]
    Text,
    /// By the first number in the key, with its sign and its fraction. It may have any number of digits.
    Numeric,
    /// As text, but runs of digits by their value: `a2` before `a10`.
    Natural,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sort {
    pub order: Order,
    pub ignore_case: bool,
    pub descending: bool,
}

impl Sort {
    /// Lines that compare equal keep their order, also when descending. Lines without a key, or without a number in
    /// it, count as the least.
    pub fn sorted<'a>(self, lines: &[KeyedLine<'a>]) -> Vec<&'a str> {
        let folded: Vec<_> = lines.iter().map(|line| self.folded_key(line)).collect();
        let keys = folded.iter().map(Option::as_deref);
        match self.order {
            Order::Text => self.by(lines, keys),
            Order::Numeric => self.by(lines, keys.map(|key| Number::first_in(key?))),
            Order::Natural => self.by(lines, keys.map(|key| key.map(Natural))),
        }
    }

    /// Drops each line whose key is the text of an earlier line's key. Only `ignore_case` has a say.
    pub fn unique<'a>(self, lines: &[KeyedLine<'a>]) -> Vec<&'a str> {
        let mut seen = HashSet::new();
        let is_new =
            |line: &&KeyedLine<'a>| self.folded_key(line).is_none_or(|key| seen.insert(key));
        lines.iter().filter(is_new).map(|line| line.line).collect()
    }

    fn by<'a, K: Ord>(
        self,
        lines: &[KeyedLine<'a>],
        keys: impl Iterator<Item = K>,
    ) -> Vec<&'a str> {
        let mut rows: Vec<(K, &str)> = keys.zip(lines.iter().map(|line| line.line)).collect();
        if self.descending {
            rows.sort_by(|(left, _), (right, _)| right.cmp(left));
        } else {
            rows.sort_by(|(left, _), (right, _)| left.cmp(right));
        }
        rows.into_iter().map(|(_, line)| line).collect()
    }

    fn folded_key<'a>(self, line: &KeyedLine<'a>) -> Option<Cow<'a, str>> {
        let key = line.key?;
        if self.ignore_case {
            Some(key.chars().map(fold_case).collect())
        } else {
            Some(key.into())
        }
    }
}

/// Splits off the digits that a text starts with.
fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// The size of a number, kept as its digits so that none is too long. The derived order is the numbers' own.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Magnitude<'a> {
    whole_digits: usize,
    /// Without leading zeros.
    whole: &'a str,
    /// Without trailing zeros.
    fraction: &'a str,
}

impl<'a> Magnitude<'a> {
    fn new(whole: &'a str, fraction: &'a str) -> Self {
        let whole = whole.trim_start_matches('0');
        Magnitude {
            whole_digits: whole.len(),
            whole,
            fraction: fraction.trim_end_matches('0'),
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Number<'a> {
    Negative(std::cmp::Reverse<Magnitude<'a>>),
    NotNegative(Magnitude<'a>),
}

impl<'a> Number<'a> {
    /// A `-` or a `.` directly after a letter is no part of the number: `item-2` and `no.2` both hold 2.
    fn first_in(text: &'a str) -> Option<Self> {
        let (before, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let without_mark = |before: &'a str, mark| {
            let rest = before.strip_suffix(mark)?;
            (!rest.ends_with(char::is_alphabetic)).then_some(rest)
        };
        let (digits, after) = split_digits(digits);
        let (before, magnitude) = if let Some(before) = without_mark(before, '.') {
            (before, Magnitude::new("", digits))
        } else {
            let (fraction, _) = split_digits(after.strip_prefix('.').unwrap_or_default());
            (before, Magnitude::new(digits, fraction))
        };
        if without_mark(before, '-').is_some() && magnitude != Magnitude::default() {
            return Some(Number::Negative(std::cmp::Reverse(magnitude)));
        }
        Some(Number::NotNegative(magnitude))
    }
}

struct Natural<'a>(&'a str);

impl Natural<'_> {
    /// Each character, but each run of digits as one `0` with its value.
    fn pieces(&self) -> impl Iterator<Item = (char, Magnitude<'_>)> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let first = rest.chars().next()?;
            if !first.is_ascii_digit() {
                rest = &rest[first.len_utf8()..];
                return Some((first, Magnitude::default()));
            }
            let (digits, after) = split_digits(rest);
            rest = after;
            Some(('0', Magnitude::new(digits, "")))
        })
    }
}

impl Ord for Natural<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.pieces().cmp(other.pieces())
    }
}

impl PartialOrd for Natural<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Natural<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Natural<'_> {}
