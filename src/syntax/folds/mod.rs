//! Finds what can be folded: between start and stop markers, by indentation, between region markers
//! and under headings. Which folds are closed is the editor's affair.

use std::cmp::Reverse;

use lariat_engine::{Anchors, Flavor, LazyRegex, ScanLine, Scanner, SearchError};

use super::indent::leading_width;
use super::languages::{Folding, Language};
use super::outline::{Outline, OutlineLine};
use super::tokenizer::Class;
use crate::text::{Line, Progress, Text};

/// A larger text is refused: finding them means tokenizing all of it after each edit.
const MAX_BYTES: usize = 32 << 20;

/// `#region` on its own or behind any comment token, `#pragma region` and `//region`.
const REGION_START: &str = r"^\s*(?:(?:[^\w\s]+\s*)?#\s*(?:pragma\s+)?|//\s*)region\b";
const REGION_STOP: &str = r"^\s*(?:(?:[^\w\s]+\s*)?#\s*(?:pragma\s+)?|//\s*)end\s?region\b";

/// `first` stays visible; the lines after it, through `last`, hide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first: Line,
    pub last: Line,
    /// 1 for a fold that lies in no other.
    pub level: usize,
}

/// The folds of a text by their first line, properly nested. Without rules, they follow indentation.
pub fn folds(
    text: &Text,
    language: Option<&Language>,
    tab_width: usize,
    progress: &Progress,
) -> Result<Vec<Fold>, String> {
    if text.len() > MAX_BYTES {
        return Err(format!(
            "a text of more than {} MiB cannot be folded",
            MAX_BYTES >> 20
        ));
    }
    let survey = Survey::new(
        language.map_or(&Folding::default(), Language::folding),
        tab_width,
    );
    progress.begin(text.line_count() as u64);
    survey
        .run(Outline::new(text, language, 0), progress)
        .map_err(|error| error.to_string())
}

/// A fold whose end is not known yet.
struct Open {
    /// Its indentation, or its heading's level.
    depth: usize,
    first: usize,
    last: usize,
}

struct Survey {
    markers: Scanner,
    regions: Scanner,
    headings: Scanner,
    underlines: Scanner,
    line: ScanLine,
    /// The tab width, if indentation folds.
    indentation: Option<usize>,
    open_markers: Vec<usize>,
    open_regions: Vec<usize>,
    open_indents: Vec<Open>,
    open_headings: Vec<Open>,
    last_with_text: Option<usize>,
    /// A line of prose standing alone, which an underline would make a heading, and the text before it.
    title: Option<(usize, Option<usize>)>,
    found: Vec<(usize, usize)>,
}

impl Survey {
    fn new(rules: &Folding, tab_width: usize) -> Survey {
        let markers = rules
            .start
            .clone()
            .zip(rules.stop.clone())
            .map(<[LazyRegex; 2]>::from);
        let region = |own: &Option<LazyRegex>, usual| {
            own.clone()
                .unwrap_or_else(|| LazyRegex::new(usual, Flavor::TextMate))
        };
        Survey {
            indentation: (rules.indentation || markers.is_none() && rules.headings.is_empty())
                .then_some(tab_width),
            markers: Scanner::new(markers.into_iter().flatten()),
            regions: Scanner::new([
                region(&rules.region_start, REGION_START),
                region(&rules.region_stop, REGION_STOP),
            ]),
            headings: Scanner::new(rules.headings.clone()),
            underlines: Scanner::new(rules.underlines.clone()),
            line: ScanLine::new(),
            open_markers: Vec::new(),
            open_regions: Vec::new(),
            open_indents: Vec::new(),
            open_headings: Vec::new(),
            last_with_text: None,
            title: None,
            found: Vec::new(),
        }
    }

    fn run(mut self, mut outline: Outline, progress: &Progress) -> Result<Vec<Fold>, SearchError> {
        self.line.cancel_on(progress.token().clone());
        for number in 0.. {
            let Some(line) = outline.read(progress.token())? else {
                break;
            };
            self.take(number, &line)?;
            progress.advance(1);
        }
        Ok(self.finish())
    }

    fn take(&mut self, number: usize, line: &OutlineLine) -> Result<(), SearchError> {
        if line.text.trim().is_empty() {
            return Ok(());
        }
        self.line.set_text(line.text);
        if line.inside.is_code() {
            match first_match(&self.regions, &mut self.line, 0)? {
                Some((0, _)) => self.open_regions.push(number),
                Some(_) => self
                    .found
                    .extend(self.open_regions.pop().map(|first| (first, number))),
                None => {}
            }
        }
        if line.inside == Class::Code {
            self.take_heading(number, line)?;
        }
        if let Some(tab_width) = self.indentation {
            self.take_indentation(number, line, leading_width(line.text, tab_width));
        }
        self.last_with_text = Some(number);
        self.take_markers(number, line.code)
    }

    fn take_markers(&mut self, number: usize, code: &str) -> Result<(), SearchError> {
        self.line.set_text(code);
        let (mut at, closed_from) = (0, self.found.len());
        while at <= code.len()
            && let Some((pattern, end)) = first_match(&self.markers, &mut self.line, at)?
        {
            match pattern {
                0 => self.open_markers.push(number),
                _ => self
                    .found
                    .extend(self.open_markers.pop().map(|first| (first, number))),
            }
            at = if end > at {
                end
            } else {
                at + code[at..].chars().next().map_or(1, char::len_utf8)
            };
        }
        // A line like `} else {` starts a fold of its own, so it must not hide in the one before.
        if self.open_markers.last() == Some(&number) {
            self.found[closed_from..]
                .iter_mut()
                .for_each(|(_, last)| *last = last.saturating_sub(1));
        }
        Ok(())
    }

    fn take_indentation(&mut self, number: usize, line: &OutlineLine, indent: usize) {
        let continues = !line.inside.is_code();
        let is_code = !continues && !line.code.trim().is_empty();
        if is_code {
            close(&mut self.open_indents, indent, &mut self.found);
        }
        // However far left they stand, comments end nothing, and a string's lines stay with the line that opens it.
        let holder = self.open_indents.len().saturating_sub(1);
        for (index, open) in self.open_indents.iter_mut().enumerate() {
            if open.depth < indent || continues && (index < holder || open.last > open.first) {
                open.last = number;
            }
        }
        if is_code {
            self.open_indents.push(Open {
                depth: indent,
                first: number,
                last: number,
            });
        }
    }

    fn take_heading(&mut self, number: usize, line: &OutlineLine) -> Result<(), SearchError> {
        let title = self.title.take().filter(|(title, _)| title + 1 == number);
        let heading = match (first_match(&self.headings, &mut self.line, 0)?, title) {
            (Some((level, _)), _) => Some((level, number, self.last_with_text)),
            (None, Some((title, before))) => first_match(&self.underlines, &mut self.line, 0)?
                .map(|(level, _)| (level, title, before)),
            (None, None) => None,
        };
        if let Some((depth, first, before)) = heading {
            self.open_headings
                .iter_mut()
                .for_each(|open| open.last = before.unwrap_or_default());
            close(&mut self.open_headings, depth, &mut self.found);
            self.open_headings.push(Open {
                depth,
                first,
                last: first,
            });
        } else if line.text.starts_with(char::is_alphanumeric)
            && self.last_with_text.is_none_or(|last| last + 1 < number)
        {
            self.title = Some((number, self.last_with_text));
        }
        Ok(())
    }

    fn finish(mut self) -> Vec<Fold> {
        self.open_headings
            .iter_mut()
            .for_each(|open| open.last = self.last_with_text.unwrap_or_default());
        close(&mut self.open_headings, 0, &mut self.found);
        close(&mut self.open_indents, 0, &mut self.found);
        nest(self.found)
    }
}

/// Which pattern matches first, and where it ends.
fn first_match(
    scanner: &Scanner,
    line: &mut ScanLine,
    from: usize,
) -> Result<Option<(usize, usize)>, SearchError> {
    let found = scanner.find(line, from, Anchors::ALL)?;
    Ok(found.map(|found| (found.pattern, found.span.end)))
}

/// Ends the open folds of this depth or more.
fn close(open: &mut Vec<Open>, depth: usize, found: &mut Vec<(usize, usize)>) {
    let kept = open.partition_point(|open| open.depth < depth);
    found.extend(open.drain(kept..).map(|open| (open.first, open.last)));
}

/// Keeps the longest fold of each first line, and cuts short any that reaches out of its parent.
fn nest(mut found: Vec<(usize, usize)>) -> Vec<Fold> {
    found.sort_unstable_by_key(|&(first, last)| (first, Reverse(last)));
    found.dedup_by_key(|(first, _)| *first);
    let (mut folds, mut parents) = (Vec::new(), Vec::new());
    for (first, last) in found {
        parents.truncate(parents.partition_point(|&end| end >= first));
        let last = parents.last().map_or(last, |&end| last.min(end));
        if last > first {
            parents.push(last);
            folds.push(Fold {
                first: Line(first),
                last: Line(last),
                level: parents.len(),
            });
        }
    }
    folds
}

#[cfg(test)]
mod tests;
