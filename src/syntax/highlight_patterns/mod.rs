//! The user's `[[highlight]]` patterns, laid over what the grammar gives. They match within one line.

mod rule;

use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lariat_engine::{Cancel, SearchError};

pub use rule::HighlightRule;

use crate::config::theme::{Selector, Style};
use crate::config::{Problem, Settings};
use crate::text::Text;
use rule::{CompiledRule, RuleError};

/// Of a long line, patterns see only this much on either side of what is visible.
const CONTEXT_BYTES: usize = 2048;
/// The time for one pattern on one row.
const TIME_LIMIT: Duration = Duration::from_millis(5);
/// What that is cut to once the pattern has run away.
const RUNAWAY_TIME_LIMIT: Duration = Duration::from_micros(50);

/// Ascending ranges that do not overlap.
pub type Styles = Vec<(Range<usize>, Style)>;

/// The highlight patterns that apply to one file. Later ones are laid over earlier ones.
#[derive(Default)]
pub struct HighlightPatterns {
    patterns: Vec<Pattern>,
}

struct Pattern {
    rule: CompiledRule,
    has_run_away: AtomicBool,
}

/// The part of a line that patterns are matched in.
struct Excerpt<'a> {
    text: &'a str,
    /// Where it starts in the buffer.
    offset: usize,
    /// Matches that start here or later, in the buffer, are out of sight.
    visible_end: usize,
}

impl HighlightPatterns {
    /// The patterns of the settings, with `pinned` over them. Also gives the mistakes in the settings.
    pub fn from_settings(
        settings: &Settings,
        pinned: &[HighlightRule],
        path: Option<&Path>,
    ) -> (HighlightPatterns, Vec<Problem>) {
        let mut rules = Vec::new();
        let mut problems = Vec::new();
        for entry in &settings.highlights {
            let written = entry.value.clone().try_into::<HighlightRule>();
            match written
                .map_err(RuleError::from)
                .and_then(|rule| rule.compile())
            {
                Ok(rule) => rules.push(rule),
                Err(error) => problems.push(entry.problem(format!("highlight: {error}"))),
            }
        }
        // A search is pinned only after it has compiled.
        rules.extend(pinned.iter().filter_map(|rule| rule.compile().ok()));
        (HighlightPatterns::for_file(rules, path), problems)
    }

    fn for_file(mut rules: Vec<CompiledRule>, path: Option<&Path>) -> HighlightPatterns {
        let with_slashes = |path: &Path| {
            path.to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/")
        };
        let path = path.map(with_slashes);
        rules.retain(|rule| rule.applies_to(path.as_deref()));
        let pattern = |rule| Pattern {
            rule,
            has_run_away: AtomicBool::new(false),
        };
        let patterns = rules.into_iter().map(pattern).collect();
        HighlightPatterns { patterns }
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    /// Lays the patterns over `styles`, which cover the visible part of `line` without gaps.
    /// `is_in_scope` says whether all of a range matches a selector.
    pub fn paint(
        &self,
        styles: &mut Styles,
        text: &Text,
        line: Range<usize>,
        is_in_scope: impl Fn(&Selector, Range<usize>) -> bool,
    ) {
        if self.patterns.is_empty() {
            return;
        }
        let (Some((first, _)), Some((last, _))) = (styles.first(), styles.last()) else {
            return;
        };
        let offset = text.floor_char(first.start.saturating_sub(CONTEXT_BYTES).max(line.start));
        let excerpt = Excerpt {
            text: &text.slice(offset..line.end.min(last.end + CONTEXT_BYTES)),
            offset,
            visible_end: last.end,
        };
        for pattern in &self.patterns {
            if pattern.paint(styles, &excerpt, &is_in_scope).is_err() {
                pattern.has_run_away.store(true, Relaxed);
            }
        }
    }
}

impl Pattern {
    fn paint(
        &self,
        styles: &mut Styles,
        excerpt: &Excerpt,
        is_in_scope: impl Fn(&Selector, Range<usize>) -> bool,
    ) -> Result<(), SearchError> {
        let rule = &self.rule;
        let time_limit = if self.has_run_away.load(Relaxed) {
            RUNAWAY_TIME_LIMIT
        } else {
            TIME_LIMIT
        };
        let deadline = Cancel::new().with_deadline(Instant::now() + time_limit);
        let mut searcher = rule.regex.searcher(excerpt.text).cancel_on(deadline);
        let in_buffer = |span: Range<usize>| excerpt.offset + span.start..excerpt.offset + span.end;
        while let Some(whole) = searcher.next_match()?.map(in_buffer)
            && whole.start < excerpt.visible_end
        {
            if let Some(selector) = &rule.only_in
                && !is_in_scope(selector, whole.clone())
            {
                continue;
            }
            paint_over(styles, whole, rule.style);
            if rule.captures.is_empty() {
                continue;
            }
            let groups = searcher.captures()?;
            for &(group, style) in &rule.captures {
                if let Some(span) = groups.span(group) {
                    paint_over(styles, in_buffer(span), style);
                }
            }
        }
        Ok(())
    }
}

/// Lays a style over whatever part of `range` the styles cover.
fn paint_over(styles: &mut Styles, range: Range<usize>, style: Style) {
    let first = split_at(styles, range.start);
    let end = split_at(styles, range.end);
    for (_, below) in &mut styles[first..end.max(first)] {
        *below = style.over(*below);
    }
}

/// Cuts in two the range that `offset` lies inside. Gives the index of the first range from `offset` on.
fn split_at(styles: &mut Styles, offset: usize) -> usize {
    let index = styles.partition_point(|(range, _)| range.end <= offset);
    match styles.get_mut(index) {
        Some((range, style)) if range.start < offset => {
            let tail = (offset..range.end, *style);
            range.end = offset;
            styles.insert(index + 1, tail);
            index + 1
        }
        _ => index,
    }
}

#[cfg(test)]
mod tests;
