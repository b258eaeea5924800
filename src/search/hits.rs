//! One file's matches, with what it takes to show and to apply them after the file's text is gone.
//!
//! All their text lies in two strings, and matches on one line share it, so a match costs some sixty bytes
//! beside its line.

use std::ops::Range;
use std::path::PathBuf;

use lariat_engine::Cancel;

use super::project::FileEdit;
use super::{Finder, ReplaceError, Subject};
use crate::file::fingerprint;
use crate::text::{Change, Line, Text};

/// How many bytes of its line are kept before a match.
const BYTES_BEFORE: usize = 60;
/// How many bytes of its line are kept from a match's start on.
const BYTES_FROM_START: usize = 200;

pub struct FileResult {
    pub path: PathBuf,
    /// Of the text that was searched.
    fingerprint: u128,
    hits: Vec<PackedHit>,
    takes_line_break: bool,
    excerpts: String,
    /// `None` without a template.
    replacements: Option<String>,
    /// The lines around the matches that have none themselves, clipped.
    context: Vec<(Line, Box<str>)>,
    /// For each match, how many of those stand before it. Empty if there are none.
    context_before: Vec<usize>,
}

/// A file's matches and the lines around them, in the order of the text.
pub enum FileRow<'a> {
    Hit(usize),
    Context { line: Line, text: &'a str },
}

/// A `Hit` whose texts are offsets into its `FileResult`.
struct PackedHit {
    range: Range<usize>,
    line: Line,
    /// Where the match starts in `excerpts`.
    excerpt_offset: usize,
    /// How many bytes of its line lie there before and after that offset.
    bytes_before: u16,
    bytes_after: u16,
    /// Its replacement starts where the previous one ends.
    replacement_end: usize,
}

/// One match. Its three texts are parts of its first line, clipped.
pub struct Hit<'a> {
    pub range: Range<usize>,
    pub line: Line,
    pub before: &'a str,
    pub matched: &'a str,
    pub after: &'a str,
    /// Whole, with the file's own line endings. `None` without a template.
    pub replacement: Option<&'a str>,
}

impl FileResult {
    /// `None` if nothing matches.
    pub(super) fn of(
        path: PathBuf,
        finder: &Finder,
        subject: &Subject,
        cancel: &Cancel,
    ) -> Result<Option<FileResult>, ReplaceError> {
        let text = &subject.text;
        let mut matches = finder.matches(subject, 0..text.len(), cancel);
        let mut hits = Vec::new();
        let mut excerpts = String::new();
        let mut replacements = finder.template().map(|_| String::new());
        let mut line = Line(0);
        let mut line_range = text.line_range(line);
        // The offset in the text up to which `excerpts` has been filled.
        let mut copied_to = 0;
        let mut takes_line_break = false;
        while let Some(range) = matches.next()? {
            if range.start > line_range.end {
                line = text.line_of(range.start);
                line_range = text.line_range(line);
            }
            takes_line_break |= range.end > line_range.end;
            let excerpt = excerpt_around(text, range.start, &line_range);
            debug_assert!(excerpt.end >= copied_to, "matches come in order");
            excerpts.push_str(&text.slice(excerpt.start.max(copied_to)..excerpt.end));
            copied_to = excerpt.end;
            if let Some(replacements) = &mut replacements {
                replacements.push_str(matches.replacement()?);
            }
            let bytes_after = excerpt.end - range.start;
            hits.push(PackedHit {
                line,
                excerpt_offset: excerpts.len() - bytes_after,
                bytes_before: (range.start - excerpt.start) as u16,
                bytes_after: bytes_after as u16,
                replacement_end: replacements.as_ref().map_or(0, String::len),
                range,
            });
        }
        if hits.is_empty() {
            return Ok(None);
        }
        hits.shrink_to_fit();
        excerpts.shrink_to_fit();
        Ok(Some(FileResult {
            path,
            fingerprint: fingerprint(text, text.len()),
            hits,
            takes_line_break,
            excerpts,
            replacements,
            context: Vec::new(),
            context_before: Vec::new(),
        }))
    }

    /// Keeps so many lines on each side of each match. `text` is the one that was searched.
    pub(super) fn add_context(&mut self, lines: usize, text: &Text) {
        if lines == 0 {
            return;
        }
        let keep = |line: usize| {
            let range = text.line_range(Line(line));
            let end = text.floor_char(range.end.min(range.start + BYTES_FROM_START));
            (Line(line), text.slice(range.start..end).into())
        };
        // The lines after the previous match that are its context.
        let mut after = 0..0;
        for hit in &self.hits {
            let line = hit.line.0;
            self.context
                .extend((after.start..after.end.min(line)).map(keep));
            self.context
                .extend((after.end.max(line.saturating_sub(lines))..line).map(keep));
            self.context_before.push(self.context.len());
            after = line + 1
                ..(line + 1 + lines)
                    .min(text.bottom_line().0 + 1)
                    .max(line + 1);
        }
        self.context.extend(after.map(keep));
    }

    pub fn row_count(&self) -> usize {
        self.hits.len() + self.context.len()
    }

    pub fn row_of(&self, hit: usize) -> usize {
        hit + self.context_before.get(hit).unwrap_or(&0)
    }

    /// How many matches stand before a row.
    fn hits_before(&self, row: usize) -> usize {
        let mut candidates = 0..self.hits.len();
        while !candidates.is_empty() {
            let middle = candidates.start.midpoint(candidates.end);
            if self.row_of(middle) < row {
                candidates.start = middle + 1;
            } else {
                candidates.end = middle;
            }
        }
        candidates.start
    }

    pub fn row(&self, row: usize) -> Option<FileRow<'_>> {
        let index = self.hits_before(row);
        if index < self.hits.len() && self.row_of(index) == row {
            return Some(FileRow::Hit(index));
        }
        let (line, text) = self.context.get(row - index)?;
        Some(FileRow::Context { line: *line, text })
    }

    /// The index of the match in this row, or else of the nearest.
    pub fn hit_near(&self, row: usize) -> usize {
        let next = self.hits_before(row).min(self.hits.len() - 1);
        let distance = |hit: usize| self.row_of(hit).abs_diff(row);
        next.checked_sub(1)
            .filter(|&previous| distance(previous) < distance(next))
            .unwrap_or(next)
    }

    /// Replaces the matches that are `ticked`.
    pub fn edit(&self, ticked: &[bool]) -> FileEdit {
        let mut change = Change::default();
        let mut count = 0;
        for (hit, &is_ticked) in self.hits().zip(ticked) {
            if is_ticked && let Some(replacement) = hit.replacement {
                change.replace(hit.range, replacement);
                count += 1;
            }
        }
        FileEdit {
            path: self.path.clone(),
            fingerprint: self.fingerprint,
            change,
            format: None,
            count,
        }
    }

    pub fn is_of_same_text(&self, other: &FileResult) -> bool {
        self.fingerprint == other.fingerprint && self.hits.len() == other.hits.len()
    }

    /// Never 0.
    pub fn hit_count(&self) -> usize {
        self.hits.len()
    }

    /// Whether some match holds a line break.
    pub fn takes_line_break(&self) -> bool {
        self.takes_line_break
    }

    pub fn hits(&self) -> impl Iterator<Item = Hit<'_>> {
        (0..self.hit_count()).map(|index| self.hit(index))
    }

    pub fn hit(&self, index: usize) -> Hit<'_> {
        let hit = &self.hits[index];
        let (earlier, later) = self.excerpts.split_at(hit.excerpt_offset);
        let from_match = &later[..usize::from(hit.bytes_after)];
        let (matched, after) = from_match.split_at(hit.range.len().min(from_match.len()));
        let previous = self.hits[..index].last();
        let replacement = previous.map_or(0, |hit| hit.replacement_end)..hit.replacement_end;
        Hit {
            range: hit.range.clone(),
            line: hit.line,
            before: &earlier[earlier.len() - usize::from(hit.bytes_before)..],
            matched,
            after,
            replacement: self.replacements.as_ref().map(|all| &all[replacement]),
        }
    }

    /// Whether this is the text that was searched, be it a buffer's or the file's.
    pub fn is_current(&self, text: &Text) -> bool {
        fingerprint(text, text.len()) == self.fingerprint
    }
}

/// The part of a line that is kept for a match that starts at `offset`.
fn excerpt_around(text: &Text, offset: usize, line: &Range<usize>) -> Range<usize> {
    let start = text.floor_char(offset.saturating_sub(BYTES_BEFORE));
    let end = text.floor_char(offset + BYTES_FROM_START);
    start.max(line.start)..end.min(line.end).max(offset)
}
