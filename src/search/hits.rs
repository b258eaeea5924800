//! One file's matches, with what it takes to show and to apply them after the file's text is gone.
//!
//! All their text lies in two strings, and matches on one line share it, so a match costs some sixty bytes
//! beside its line.

use std::ops::Range;
use std::path::PathBuf;

use lariat_engine::{Cancel, SearchError};

use super::{Finder, Subject};
use crate::file::fingerprint;
use crate::text::{Line, Text};

/// How many bytes of its line are kept before a match, and from its start on.
const BEFORE: usize = 60;
const AFTER: usize = 200;

pub struct FileResult {
    pub path: PathBuf,
    fingerprint: u128,
    places: Vec<Place>,
    excerpts: String,
    replacements: Option<String>,
}

struct Place {
    range: Range<usize>,
    line: Line,
    /// Where the match starts in `excerpts`, and how much of its line lies before and after that.
    excerpt: usize,
    before: u16,
    after: u16,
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
    ) -> Result<Option<FileResult>, SearchError> {
        let text = &subject.text;
        let mut matches = finder.matches(subject, 0..subject.text.len(), cancel);
        let mut places = Vec::new();
        let mut excerpts = String::new();
        let mut replacements = finder.template().map(|_| String::new());
        let mut line = Line(0);
        let mut line_range = text.line_range(Line(0));
        let mut copied_to = 0;
        while let Some(range) = matches.next()? {
            if range.start > line_range.end {
                line = text.line_of(range.start);
                line_range = text.line_range(line);
            }
            let start = text
                .floor_char(range.start.saturating_sub(BEFORE))
                .max(line_range.start);
            let end = text
                .floor_char(range.start + AFTER)
                .min(line_range.end)
                .max(range.start);
            excerpts.push_str(&text.slice(start.max(copied_to)..end));
            copied_to = end;
            if let Some(replacements) = &mut replacements {
                replacements.push_str(matches.replacement()?);
            }
            places.push(Place {
                line,
                excerpt: excerpts.len() - (end - range.start),
                before: (range.start - start) as u16,
                after: (end - range.start) as u16,
                replacement_end: replacements.as_ref().map_or(0, String::len),
                range,
            });
        }
        if places.is_empty() {
            return Ok(None);
        }
        places.shrink_to_fit();
        excerpts.shrink_to_fit();
        let fingerprint = fingerprint(text, text.len());
        Ok(Some(FileResult {
            path,
            fingerprint,
            places,
            excerpts,
            replacements,
        }))
    }

    /// Never 0.
    pub fn hit_count(&self) -> usize {
        self.places.len()
    }

    pub fn hit(&self, index: usize) -> Hit<'_> {
        let place = &self.places[index];
        let from_match = &self.excerpts[place.excerpt..][..usize::from(place.after)];
        let (matched, after) = from_match.split_at(place.range.len().min(from_match.len()));
        let replacement_start = index
            .checked_sub(1)
            .map_or(0, |earlier| self.places[earlier].replacement_end);
        Hit {
            range: place.range.clone(),
            line: place.line,
            before: &self.excerpts[place.excerpt - usize::from(place.before)..place.excerpt],
            matched,
            after,
            replacement: self
                .replacements
                .as_ref()
                .map(|all| &all[replacement_start..place.replacement_end]),
        }
    }

    /// Whether this is the text that was searched, be it a buffer's or the file's.
    pub fn is_current(&self, text: &Text) -> bool {
        fingerprint(text, text.len()) == self.fingerprint
    }
}
