//! Which matches are wanted, by their numbers.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The end of a range that has none.
const OPEN_END: usize = usize::MAX;

/// Written as `2`, `1-3`, `2-`, `last`, or several of those with commas between them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Nth {
    /// Counted from 1.
    numbers: Vec<RangeInclusive<usize>>,
    takes_last: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("matches count from 1: write 2, 1-3, 2-, last, or a list such as 1,last")]
pub struct BadNth;

impl Nth {
    pub(super) fn takes(&self, number: usize) -> bool {
        self.numbers.iter().any(|range| range.contains(&number))
    }

    pub(super) fn takes_last(&self) -> bool {
        self.takes_last
    }

    pub(super) fn takes_any_from(&self, number: usize) -> bool {
        self.takes_last || self.numbers.iter().any(|range| *range.end() >= number)
    }
}

impl FromStr for Nth {
    type Err = BadNth;

    fn from_str(source: &str) -> Result<Nth, BadNth> {
        let number = |digits: &str| digits.trim().parse::<usize>().map_err(|_| BadNth);
        let mut nth = Nth::default();
        for item in source.split(',').map(str::trim) {
            if item == "last" {
                nth.takes_last = true;
                continue;
            }
            let range = match item.split_once('-') {
                Some((first, "" | "last")) => number(first)?..=OPEN_END,
                Some((first, last)) => number(first)?..=number(last)?,
                None => number(item)?..=number(item)?,
            };
            if range.is_empty() || range.contains(&0) {
                return Err(BadNth);
            }
            nth.numbers.push(range);
        }
        Ok(nth)
    }
}

impl fmt::Display for Nth {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |range: &RangeInclusive<usize>| match (*range.start(), *range.end()) {
            (first, OPEN_END) => format!("{first}-"),
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        let mut items: Vec<String> = self.numbers.iter().map(spell).collect();
        items.extend(self.takes_last.then(|| "last".to_owned()));
        formatter.write_str(&items.join(","))
    }
}

impl TryFrom<String> for Nth {
    type Error = BadNth;

    fn try_from(source: String) -> Result<Nth, BadNth> {
        source.parse()
    }
}

impl From<Nth> for String {
    fn from(nth: Nth) -> String {
        nth.to_string()
    }
}
