//! Runs of lines from several texts, put together as one text, and the way back from its edits to theirs.
//!
//! The joint text holds the lines and nothing else. File names and line numbers are not in it, so no replace can damage
//! them. Instead its `Seams`, where one excerpt ends and the next begins, follow each edit.

use std::ops::Range;

use super::extend_runs;
use crate::file::difference;
use crate::text::{Bias, Change, Line, LineEnding, LineSpan, SeamError, Seams, Text, TextBuilder};

/// A text that excerpts are taken from.
#[derive(Clone)]
pub struct Source {
    pub name: String,
    pub text: Text,
    pub ending: LineEnding,
    /// The lines that are shown whatever the context.
    pub matching: Vec<LineSpan>,
}

#[derive(Clone)]
struct Excerpt {
    source: usize,
    /// Whole lines of the source.
    range: Range<usize>,
    /// It ends its source without a line break. In the joint text it has one all the same.
    lacks_break: bool,
}

#[derive(Clone)]
pub struct Excerpts {
    sources: Vec<Source>,
    /// In the order of their sources, and of the text.
    all: Vec<Excerpt>,
    context: usize,
}

impl Excerpts {
    /// The matching lines of each source, with so many lines on each side.
    pub fn new(sources: Vec<Source>, context: usize) -> Excerpts {
        let mut all = Vec::new();
        for (source, Source { text, matching, .. }) in sources.iter().enumerate() {
            let mut runs = Vec::new();
            for span in matching {
                let first = Line(span.first.0.saturating_sub(context));
                let last = Line(span.last.0 + context)
                    .min(text.bottom_line())
                    .max(span.last);
                extend_runs(&mut runs, LineSpan::new(first, last));
            }
            all.extend(runs.into_iter().map(|run| Excerpt {
                source,
                range: text.range_of_lines(run),
                lacks_break: run.last == text.last_line(),
            }));
        }
        Excerpts {
            sources,
            all,
            context,
        }
    }

    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    pub fn context(&self) -> usize {
        self.context
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The joint text. Its lines end in LF.
    pub fn joined(&self) -> (Text, Seams) {
        let mut builder = TextBuilder::default();
        let mut starts = Vec::with_capacity(self.all.len());
        let mut length = 0;
        for excerpt in &self.all {
            let mut lines = self.sources[excerpt.source]
                .text
                .slice_with_lf(excerpt.range.clone());
            if excerpt.lacks_break {
                lines.push('\n');
            }
            starts.push(length);
            length += lines.len();
            builder.push(&lines);
        }
        (builder.finish(), Seams::at(starts))
    }

    /// The source and the line in it that a line of the joint text stands for. A new line counts on from the one above.
    pub fn origin_of(&self, line: Line, text: &Text, seams: &Seams) -> Option<(usize, Line)> {
        let offset = text.line_start(line);
        if offset == text.len() {
            return None;
        }
        let (index, start) = seams.excerpt_at(offset)?;
        let excerpt = &self.all[index];
        let first = self.sources[excerpt.source]
            .text
            .line_of(excerpt.range.start);
        Some((
            excerpt.source,
            Line(first.0 + line.0 - text.line_of(start).0),
        ))
    }

    /// For each source, the change that gives its excerpts the lines that they have in the joint text.
    pub fn changes(&self, text: &Text, seams: &Seams) -> Result<Vec<Change>, SeamError> {
        let mut changes = vec![Change::default(); self.sources.len()];
        for (excerpt, part) in self.all.iter().zip(seams.parts(text)?) {
            let mut lines = text.slice(part).into_owned();
            if !lines.is_empty() && !lines.ends_with('\n') {
                lines.push('\n');
            }
            if excerpt.lacks_break {
                lines.pop();
            }
            add_difference(
                &self.sources[excerpt.source],
                &excerpt.range,
                &lines,
                &mut changes[excerpt.source],
            );
        }
        Ok(changes)
    }

    /// Notes that one of `changes` has been made, so that the next are worked out from there.
    pub fn note_applied(&mut self, source: usize, change: &Change) {
        let Source { text, matching, .. } = &mut self.sources[source];
        let new = text.apply(change);
        let mut mapper = change.shape().mapper();
        let mut moved = Vec::new();
        for span in &*matching {
            let start = mapper.map(text.line_start(span.first), Bias::Before);
            let end = mapper.map(text.line_end(span.last), Bias::After);
            extend_runs(&mut moved, new.lines_of(start..end.max(start)));
        }
        *matching = moved;
        *text = new;
        // The excerpts of a source are apart, so each takes in what was inserted at either of its ends.
        let mut mapper = change.shape().mapper();
        let first = self.all.partition_point(|excerpt| excerpt.source < source);
        for excerpt in self.all[first..]
            .iter_mut()
            .take_while(|excerpt| excerpt.source == source)
        {
            let Range { start, end } = excerpt.range;
            excerpt.range = mapper.map(start, Bias::Before)..mapper.map(end, Bias::After);
        }
    }
}

/// Adds the edits that turn a range of a source into `lines`, which end in LF. A line that stays keeps its own ending.
fn add_difference(source: &Source, range: &Range<usize>, lines: &str, change: &mut Change) {
    let stored = source.text.slice(range.clone());
    let shown = stored.replace("\r\n", "\n");
    if shown == lines {
        return;
    }
    // Where in `shown` the line breaks are that have a CR in the source.
    let crlfs: Vec<usize> = stored
        .match_indices("\r\n")
        .enumerate()
        .map(|(earlier, (at, _))| at - earlier)
        .collect();
    let in_source = |offset: usize| range.start + offset + crlfs.partition_point(|&at| at < offset);
    for (edit, inserted) in difference(&shown.as_str().into(), &lines.into()).edits() {
        let inserted = inserted.replace('\n', source.ending.in_text());
        change.replace(
            in_source(edit.old.start)..in_source(edit.old.end),
            &inserted,
        );
    }
}
