//! Limits a search to some scopes, or keeps it out of them: `--in comment`, `--not-in string`.

use std::ops::Range;
use std::sync::Arc;

use lariat_engine::{Cancel, SearchError};

use super::grammar::PLAIN_SCOPE;
use super::languages::{BorrowedTokenizer, Language};
use super::lines::{LineReader, SourceLine};
use super::tokenizer::{Scopes, State};
use crate::config::theme::{Selector, SelectorError};
use crate::text::Text;

#[derive(Clone, Debug)]
pub struct ScopeFilter {
    only_in: Arc<[Selector]>,
    not_in: Arc<[Selector]>,
}

impl ScopeFilter {
    /// Text passes if it is in any of `only_in` (or there are none) and in none of `not_in`.
    pub fn new(only_in: &[String], not_in: &[String]) -> Result<ScopeFilter, SelectorError> {
        let parse = |sources: &[String]| {
            sources
                .iter()
                .map(|source| Selector::parse(source))
                .collect::<Result<_, _>>()
        };
        Ok(ScopeFilter {
            only_in: parse(only_in)?,
            not_in: parse(not_in)?,
        })
    }

    fn passes(&self, scopes: &[&str]) -> bool {
        let any =
            |selectors: &[Selector]| selectors.iter().any(|selector| selector.matches(scopes));
        (self.only_in.is_empty() || any(&self.only_in)) && !any(&self.not_in)
    }
}

/// The parts of one text that pass a filter, found from the top as far as they are asked for.
pub struct ScopeRanges {
    text: Text,
    language: Option<Language>,
    tokenizer: Option<BorrowedTokenizer>,
    /// The start of the first line not yet tokenized; past the end once all are.
    tokenized_to: usize,
    state: State,
    passing: PassingRanges,
}

struct PassingRanges {
    filter: ScopeFilter,
    /// Whether each stack of scopes passes, by `ScopesId`.
    verdicts: Vec<Option<bool>>,
    /// Ascending, and never touching.
    ranges: Vec<Range<usize>>,
}

impl ScopeRanges {
    pub fn new(text: &Text, language: Option<&Language>, filter: &ScopeFilter) -> ScopeRanges {
        let passing = PassingRanges {
            filter: filter.clone(),
            verdicts: Vec::new(),
            ranges: Vec::new(),
        };
        ScopeRanges {
            text: text.clone(),
            language: language.cloned(),
            tokenizer: None,
            tokenized_to: 0,
            state: State::START,
            passing,
        }
    }

    /// Whether every byte of `range` passes; for an empty range, the byte at it.
    pub fn allows(&mut self, range: Range<usize>, cancel: &Cancel) -> Result<bool, SearchError> {
        if self.language.is_none() {
            return Ok(self.passing.filter.passes(&[PLAIN_SCOPE]));
        }
        let end = range.end.max(range.start + 1);
        if self.tokenized_to < end.min(self.text.len() + 1) {
            self.tokenize_to(end, cancel)?;
        }
        let ranges = &self.passing.ranges;
        let around = ranges.get(ranges.partition_point(|passing| passing.end <= range.start));
        Ok(around.is_some_and(|passing| passing.start <= range.start && end <= passing.end))
    }

    /// However long or slow a line is, it is tokenized: a guess here would change the wrong text.
    fn tokenize_to(&mut self, end: usize, cancel: &Cancel) -> Result<(), SearchError> {
        let Some(language) = &self.language else {
            return Ok(());
        };
        let tokenizer = self.tokenizer.get_or_insert_with(|| language.tokenizer());
        let mut lines = LineReader::new(&self.text, self.tokenized_to, usize::MAX);
        while self.tokenized_to < end
            && let Some(SourceLine { range: line, text }) = lines.read()
        {
            if cancel.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            self.state = tokenizer.line_exactly(self.state, text.unwrap_or("\n"), cancel)?;
            let mut token_start = line.start;
            for token in tokenizer.tokens() {
                let token_end = line.start + token.end;
                self.passing
                    .add(token_start..token_end, tokenizer.scopes(token.scopes));
                token_start = token_end;
            }
            // The line break belongs to whatever is still open. So does the end of the text, which counts as one byte.
            self.tokenized_to = lines.offset().max(line.end + 1);
            let line_break = line.end..self.tokenized_to;
            self.passing
                .add(line_break, tokenizer.scopes_in(self.state));
        }
        Ok(())
    }
}

impl PassingRanges {
    fn add(&mut self, range: Range<usize>, scopes: &Scopes) {
        let index = scopes.id.index();
        self.verdicts
            .resize(self.verdicts.len().max(index + 1), None);
        if *self.verdicts[index].get_or_insert_with(|| self.filter.passes(&scopes.names())) {
            match self.ranges.last_mut() {
                Some(last) if last.end == range.start => last.end = range.end,
                _ => self.ranges.push(range),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Languages;

    /// The offsets of the `x`s that pass, asked for from last to first.
    fn passing(language: &str, source: &str, only_in: &[&str], not_in: &[&str]) -> Vec<usize> {
        let owned = |names: &[&str]| {
            names
                .iter()
                .map(|name| name.to_string())
                .collect::<Vec<_>>()
        };
        let filter = ScopeFilter::new(&owned(only_in), &owned(not_in)).unwrap();
        let mut ranges = ScopeRanges::new(
            &Text::from(source),
            Languages::new(None).by_name(language).as_ref(),
            &filter,
        );
        let found = source.rmatch_indices('x').map(|(at, _)| at);
        let mut found: Vec<_> = found
            .filter(|&at| ranges.allows(at..at + 1, &Cancel::new()).unwrap())
            .collect();
        found.reverse();
        found
    }

    #[test]
    fn matches_are_kept_in_or_out_of_scopes() {
        let source = "x \"x\" /* x\r\nx */ x // x";
        assert_eq!(passing("c", source, &["comment"], &[]), [9, 12, 22]);
        assert_eq!(
            passing("c", source, &["string", "comment.line"], &[]),
            [3, 22]
        );
        assert_eq!(passing("c", source, &[], &["comment, string"]), [0, 17]);
        assert_eq!(passing("c", source, &["comment"], &["comment.block"]), [22]);
        assert_eq!(passing("none", "x // x", &["comment"], &[]), [0; 0]);
        assert_eq!(passing("none", "x // x", &[], &["comment"]), [0, 5]);
    }

    #[test]
    fn a_match_must_lie_wholly_inside_and_may_cross_lines() {
        let filter = ScopeFilter::new(&["comment".into()], &[]).unwrap();
        let mut ranges = ScopeRanges::new(
            &Text::from("/* a\r\nb */ c"),
            Languages::new(None).by_name("c").as_ref(),
            &filter,
        );
        for (range, allowed) in [(3..7, true), (6..12, false), (4..4, true), (12..12, false)] {
            assert_eq!(
                ranges.allows(range.clone(), &Cancel::new()).unwrap(),
                allowed,
                "{range:?}"
            );
        }
    }

    #[test]
    fn a_very_long_line_is_still_tokenized() {
        assert_eq!(
            passing(
                "c",
                &format!("{}\"x\" x", " ".repeat(50_000)),
                &["string"],
                &[]
            ),
            [50_001]
        );
    }
}
