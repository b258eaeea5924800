//! The user's `[[highlight]]` patterns, laid over what the grammar gives. They match within one line.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lariat_engine::{Cancel, Flavor, Regex, RegexBuilder, SearchError};
use serde::{Deserialize, Serialize};

use super::brief::brief_deadline;
use super::grammar::bad_pattern;
use crate::config::theme::{Selector, Style};
use crate::config::{Problem, Settings};
use crate::text::Text;

/// Of a long line, patterns see only this much on either side of what is visible.
const CONTEXT_BYTES: usize = 2048;
/// The time for one pattern on one row, and what it is cut to once the pattern has run away.
const ALLOWED: Duration = Duration::from_millis(5);
const ALLOWED_RUNAWAY: Duration = Duration::from_micros(50);

/// One `[[highlight]]` entry of the settings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct HighlightRule {
    pub pattern: String,
    #[serde(default)]
    pub style: Style,
    pub flavor: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ignore_case: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub whole_word: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub literal: bool,
    /// A regex on the file's path.
    pub files: Option<String>,
    /// A scope selector.
    #[serde(rename = "in")]
    pub only_in: Option<String>,
    /// By group number or name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub captures: BTreeMap<String, Style>,
}

/// The highlight patterns that apply to one file, compiled.
#[derive(Default)]
pub struct HighlightPatterns {
    patterns: Vec<Pattern>,
}

struct Pattern {
    regex: Regex,
    style: Style,
    captures: Vec<(usize, Style)>,
    only_in: Option<Selector>,
    ran_away: AtomicBool,
}

/// Ascending ranges that do not overlap.
pub type Styles = Vec<(Range<usize>, Style)>;

impl HighlightPatterns {
    /// Also gives the index and the mistake of each entry that had to be left out.
    pub fn new(
        rules: &[HighlightRule],
        path: Option<&Path>,
    ) -> (HighlightPatterns, Vec<(usize, String)>) {
        let path = path.map(|path| {
            path.to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/")
        });
        let mut patterns = Vec::new();
        let mut mistakes = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            match rule.compile(path.as_deref()) {
                Ok(pattern) => patterns.extend(pattern),
                Err(mistake) => mistakes.push((index, mistake)),
            }
        }
        (HighlightPatterns { patterns }, mistakes)
    }

    /// The patterns of the settings, with `pinned` over them. Also gives the mistakes in the settings.
    pub fn from_settings(
        settings: &Settings,
        pinned: &[HighlightRule],
        path: Option<&Path>,
    ) -> (HighlightPatterns, Vec<Problem>) {
        let mut rules = Vec::new();
        let mut entries = Vec::new();
        let mut problems = Vec::new();
        for entry in &settings.highlights {
            match entry.value.clone().try_into::<HighlightRule>() {
                Ok(rule) => {
                    rules.push(rule);
                    entries.push(entry);
                }
                Err(error) => {
                    problems.push(entry.problem(format!("highlight: {}", error.message())))
                }
            }
        }
        rules.extend_from_slice(pinned);
        let (overlay, mistakes) = HighlightPatterns::new(&rules, path);
        let blame = |(index, mistake): (usize, String)| {
            Some(entries.get(index)?.problem(format!("highlight: {mistake}")))
        };
        problems.extend(mistakes.into_iter().filter_map(blame));
        (overlay, problems)
    }

    /// Lays the patterns over `styles`, which cover the visible part of `line` without gaps.
    /// `in_scope` says whether all of a range matches a selector.
    pub fn paint(
        &self,
        styles: &mut Styles,
        text: &Text,
        line: Range<usize>,
        in_scope: impl Fn(&Selector, Range<usize>) -> bool,
    ) {
        let (Some((first, _)), Some((last, _)), false) =
            (styles.first(), styles.last(), self.patterns.is_empty())
        else {
            return;
        };
        let start = text.floor_char(first.start.saturating_sub(CONTEXT_BYTES).max(line.start));
        let seen = text.slice(start..line.end.min(last.end + CONTEXT_BYTES));
        let visible_end = last.end;
        for pattern in &self.patterns {
            let shifted = |span: Range<usize>| start + span.start..start + span.end;
            let outcome = pattern.each_match(&seen, visible_end - start, |whole, parts| {
                if pattern
                    .only_in
                    .as_ref()
                    .is_none_or(|selector| in_scope(selector, shifted(whole)))
                {
                    parts
                        .iter()
                        .for_each(|(span, style)| lay(styles, shifted(span.clone()), *style));
                }
            });
            pattern.ran_away.fetch_or(outcome.is_err(), Relaxed);
        }
    }
}

impl HighlightRule {
    /// `None` if the rule is for other files.
    fn compile(&self, path: Option<&str>) -> Result<Option<Pattern>, String> {
        let flavor = self
            .flavor
            .as_deref()
            .map_or(Ok(Flavor::default()), str::parse)
            .map_err(|error| format!("flavor: {error}"))?;
        let mut builder = RegexBuilder::new(&self.pattern);
        builder
            .flavor(flavor)
            .ignore_case(self.ignore_case)
            .whole_word(self.whole_word)
            .literal(self.literal);
        let regex = builder
            .build()
            .map_err(|error| bad_pattern(&self.pattern, &error))?;
        let group = |(key, style): (&String, &Style)| {
            let index = key
                .parse()
                .ok()
                .or_else(|| regex.group_index(key))
                .filter(|&index| index < regex.captures_len());
            index
                .map(|index| (index, *style))
                .ok_or_else(|| format!("captures: the pattern has no group {key}"))
        };
        let mut captures = self
            .captures
            .iter()
            .map(group)
            .collect::<Result<Vec<_>, _>>()?;
        captures.sort_by_key(|(index, _)| *index);
        let only_in = self.only_in.as_deref().map(Selector::parse).transpose()?;
        if let Some(files) = &self.files {
            let wanted = Regex::new(files)
                .map_err(|error| format!("files: {}", bad_pattern(files, &error)))?;
            let found = path.and_then(|path| {
                wanted
                    .searcher(path)
                    .cancel_on(brief_deadline())
                    .next_match()
                    .ok()?
            });
            if found.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(Pattern {
            regex,
            style: self.style,
            captures,
            only_in,
            ran_away: AtomicBool::new(false),
        }))
    }
}

impl Pattern {
    /// Gives each match that starts before `end`, and the parts of it to paint.
    fn each_match(
        &self,
        text: &str,
        end: usize,
        mut visit: impl FnMut(Range<usize>, &[(Range<usize>, Style)]),
    ) -> Result<(), SearchError> {
        let allowed = if self.ran_away.load(Relaxed) {
            ALLOWED_RUNAWAY
        } else {
            ALLOWED
        };
        let mut searcher = self
            .regex
            .searcher(text)
            .cancel_on(Cancel::new().with_deadline(Instant::now() + allowed));
        let mut parts = Vec::new();
        while let Some(whole) = searcher.next_match()?.filter(|whole| whole.start < end) {
            parts.clear();
            parts.push((whole.clone(), self.style));
            if !self.captures.is_empty() {
                let groups = searcher.captures()?;
                parts.extend(
                    self.captures
                        .iter()
                        .filter_map(|(group, style)| Some((groups.span(*group)?, *style))),
                );
            }
            visit(whole, &parts);
        }
        Ok(())
    }
}

/// Lays a style over whatever part of `range` the styles cover.
fn lay(styles: &mut Styles, range: Range<usize>, style: Style) {
    let [first, end] = [range.start, range.end].map(|offset| {
        let index = styles.partition_point(|(run, _)| run.end <= offset);
        match styles.get_mut(index) {
            Some((run, below)) if run.start < offset => {
                let tail = (offset..std::mem::replace(&mut run.end, offset), *below);
                styles.insert(index + 1, tail);
                index + 1
            }
            _ => index,
        }
    });
    styles[first..end.max(first)]
        .iter_mut()
        .for_each(|(_, below)| *below = style.over(*below));
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::config::theme::Theme;
    use crate::syntax::{Highlighter, Languages};
    use crate::text::Line;

    fn overlay(entry: &str) -> (HighlightPatterns, Vec<(usize, String)>) {
        HighlightPatterns::new(
            &[toml::from_str(entry).unwrap()],
            Some(Path::new("src/a.c")),
        )
    }

    /// A `b` under each bold byte of a line of C, and a `u` under each underlined one.
    fn marks(entry: &str, line: &str, visible: Range<usize>) -> String {
        let highlighter = Highlighter::new(
            Languages::new(None).by_name("c"),
            &Text::from(line),
            Arc::new(|| {}),
        );
        let deadline = Instant::now() + Duration::from_secs(60);
        let styles = highlighter.styles(
            Line(0),
            visible,
            &Theme::load("dark", None).0,
            &overlay(entry).0,
            deadline,
        );
        let mark = |style: &Style| {
            if style.underline {
                "u"
            } else if style.bold {
                "b"
            } else {
                "."
            }
        };
        styles
            .iter()
            .map(|(range, style)| mark(style).repeat(range.len()))
            .collect()
    }

    #[test]
    fn patterns_paint_by_flavor_capture_file_and_scope() {
        for (entry, wanted) in [
            ("pattern = 'ab'", "bb..bb....bb"),
            (
                "pattern = '<AB>'\nflavor = 'nedit'\nignore_case = true",
                "bb........bb",
            ),
            (
                "pattern = '(a)(?<n>b)'\ncaptures = { n = { underline = true } }",
                "bu..bu....bu",
            ),
            ("pattern = 'ab'\nin = 'comment'", "..........bb"),
            (
                "pattern = 'ab'\nfiles = '^src/'\nwhole_word = true",
                "bb........bb",
            ),
            ("pattern = 'ab'\nfiles = '\\.rs$'", "............"),
            ("pattern = 'x*'", "...b........"),
        ] {
            assert_eq!(
                marks(
                    &format!("{entry}\nstyle.bold = true"),
                    "ab xab // ab",
                    0..12
                ),
                wanted,
                "{entry}"
            );
        }
    }

    #[test]
    fn a_match_is_clipped_to_what_is_visible_even_on_a_huge_line() {
        let line = format!("{0}abcd{0}", "é".repeat(500_000));
        assert_eq!(
            marks(
                "pattern = 'abcd'\nstyle.bold = true",
                &line,
                1_000_002..1_000_006
            ),
            "bb.."
        );
    }

    #[test]
    fn a_match_that_starts_too_far_off_the_screen_is_not_painted() {
        let line = format!("<{}>", "a".repeat(3000));
        for (start, wanted) in [(CONTEXT_BYTES, "bb"), (CONTEXT_BYTES + 1, "..")] {
            assert_eq!(
                marks(
                    "pattern = '<a+>'\nstyle.bold = true",
                    &line,
                    start..start + 2
                ),
                wanted
            );
        }
    }

    #[test]
    fn a_runaway_pattern_paints_nothing() {
        let entry = "pattern = '^((a*)*\\2)*(?!\\1)b'\nstyle.bold = true";
        assert_eq!(marks(entry, &format!("{}cb", "a".repeat(60)), 0..4), "....");
    }

    #[test]
    fn mistakes_are_named() {
        for (entry, words) in [
            ("pattern = '(a'", "bad pattern"),
            ("pattern = 'a'\nflavor = 'sed'", "flavor"),
            ("pattern = 'a'\nfiles = '['", "files"),
            ("pattern = 'a'\nin = '(x'", "selector"),
            ("pattern = 'a'\ncaptures = { 1 = {} }", "no group 1"),
        ] {
            assert!(
                matches!(&overlay(entry).1[..], [(0, mistake)] if mistake.contains(words)),
                "{entry}"
            );
        }
    }
}
