//! `:sort`. It picks each line's key as Vim does, and leaves the ordering to `search::lines`.

use std::borrow::Cow;

use lariat_engine::{Cancel, Regex, SearchError};

use super::Call;
use super::parse::take_delimiter;
use crate::editor::commands::modal::change::{self, Outcome, Rest};
use crate::editor::commands::modal::search;
use crate::editor::context::Context;
use crate::editor::edit::LineRule;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::search::cut_at_delimiter;
use crate::search::lines::{KeyedLine, Order, Sort, rewrite};
use crate::text::Change;

#[derive(Default)]
struct Sorting {
    sort: Sort,
    /// The key is what follows the match, or with `by_match` the match itself.
    pattern: Option<Regex>,
    by_match: bool,
    takes_fractions: bool,
    is_unique: bool,
    is_reversed: bool,
}

impl Sorting {
    fn read(context: &mut Context, mut flags: &str) -> Result<Sorting, CommandError> {
        let mut sorting = Sorting::default();
        loop {
            flags = flags.trim_start();
            if let Some(delimiter) = take_delimiter(&mut flags) {
                let flavor = context.search.form().options().flavor;
                let (mut pattern, rest) = cut_at_delimiter(flags, delimiter, flavor);
                if pattern.is_empty() {
                    pattern = search::use_pattern(context, "")?;
                }
                sorting.pattern = Some(
                    search::query_for(context, &pattern)
                        .compile()?
                        .regex()
                        .clone(),
                );
                flags = rest.unwrap_or_default();
                continue;
            }
            let mut chars = flags.chars();
            match chars.next() {
                None => return Ok(sorting),
                Some('i') => sorting.sort.ignore_case = true,
                Some('u') => sorting.is_unique = true,
                Some('r') => sorting.by_match = true,
                Some(flag @ ('n' | 'f')) => {
                    sorting.sort.order = Order::Numeric;
                    sorting.takes_fractions = flag == 'f';
                }
                Some(flag) => return Err(ViError::Unsupported(format!(":sort {flag}")).into()),
            }
            flags = chars.as_str();
        }
    }

    fn key_of<'a>(&self, line: &'a str, cancel: &Cancel) -> Result<&'a str, SearchError> {
        let key = match &self.pattern {
            None => line,
            Some(pattern) => match pattern
                .searcher(line)
                .cancel_on(cancel.clone())
                .find(0..line.len())?
            {
                None => "",
                Some(found) if self.by_match => &line[found],
                Some(found) => &line[found.end..],
            },
        };
        if self.sort.order != Order::Numeric || self.takes_fractions {
            return Ok(key);
        }
        let start = key
            .find(|ch: char| ch.is_ascii_digit())
            .unwrap_or(key.len());
        let digits = key[start..].bytes().take_while(u8::is_ascii_digit).count();
        Ok(&key[start - usize::from(key[..start].ends_with('-'))..start + digits])
    }

    fn apply<'a>(
        &self,
        lines: &[&'a str],
        cancel: &Cancel,
    ) -> Result<Vec<Cow<'a, str>>, SearchError> {
        let keyed = lines.iter().map(|&line| {
            let key = Some(self.key_of(line, cancel)?);
            Ok(KeyedLine { line, key })
        });
        let mut sorted = self
            .sort
            .sorted(&keyed.collect::<Result<Vec<_>, SearchError>>()?);
        if self.is_reversed {
            sorted.reverse();
        }
        if self.is_unique {
            let ignores_case = self.sort.ignore_case;
            sorted.dedup_by(|next, kept| {
                next == kept || (ignores_case && next.eq_ignore_ascii_case(kept))
            });
        }
        Ok(sorted.into_iter().map(Cow::from).collect())
    }
}

pub fn sort(context: &mut Context, call: &Call) -> CommandResult {
    let lines = call.numbers.lines_or_all(context.document().text())?;
    let sorting = Sorting {
        is_reversed: call.is_forced,
        ..Sorting::read(context, &call.argument)?
    };
    if lines.count() == 1 {
        return Ok(());
    }
    change::edit_as_job(context, move |page, progress| {
        let mut change = Change::default();
        rewrite(&page.text, lines, &mut change, |lines| {
            sorting.apply(lines, progress.token())
        })?;
        let start = page.text.line_start(lines.first);
        Ok::<_, SearchError>(Outcome {
            place: (!change.is_empty()).then_some(start),
            line_rule: LineRule::ByNumber,
            ..Outcome::new(change, Rest::FirstNonBlank(lines.first))
        })
    })
}
