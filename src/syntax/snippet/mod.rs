//! Snippets in TextMate's syntax: inserting one, moving between its tab stops, and keeping its mirrors true.

mod expand;
mod parse;

use std::ops::Range;

use super::brief::brief_deadline;
use super::indent::{Unit, leading};
use crate::text::{Change, LineEnding, Shape, Text};
use expand::{Expansion, Field};

/// A longer snippet is refused.
const MAX_BODY_BYTES: usize = 16 << 10;
/// Mirrors stop following once a snippet's text has grown to this.
const MAX_TEXT_BYTES: usize = 1 << 20;
/// A mirror inside a mirrored placeholder takes a further pass, and one inside its own stop would take for ever.
const MAX_PASSES: usize = 8;

/// A snippet that is being filled in.
pub struct Session {
    /// Offsets in the text, ascending.
    edges: Vec<usize>,
    /// In the order written, less those whose placeholder has been typed over.
    fields: Vec<Field>,
    /// The number of the stop that has the cursor.
    current: usize,
    ending: LineEnding,
}

impl Session {
    /// The change replaces `at` with the snippet; the session's offsets are those after it.
    pub fn start(
        body: &str,
        variables: &dyn Fn(&str) -> Option<String>,
        at: Range<usize>,
        text: &Text,
        unit: Unit,
        ending: LineEnding,
    ) -> Result<(Session, Change), String> {
        if body.len() > MAX_BODY_BYTES {
            return Err(format!(
                "the snippet is longer than {} KiB",
                MAX_BODY_BYTES >> 10
            ));
        }
        let line = text.line_of(at.start);
        let start = text.line_start(line);
        let variable = |name: &str| {
            variables(name).or_else(|| match name {
                "TM_CURRENT_LINE" => Some(text.slice(text.line_range(line)).into_owned()),
                "TM_LINE_NUMBER" => Some(line.number().to_string()),
                "TM_LINE_INDEX" => Some(line.0.to_string()),
                "TM_TAB_SIZE" => Some(unit.width.to_string()),
                "TM_SOFT_TABS" => Some(if unit.tabs { "NO" } else { "YES" }.into()),
                _ => None,
            })
        };
        let line_break = ending.in_text().to_owned()
            + leading(&text.slice(start..at.start.min(start + MAX_BODY_BYTES)));
        let parts = parse::parse(body)?;
        let (inserted, edges, fields) = Default::default();
        let mut expansion = Expansion {
            text: inserted,
            edges,
            fields,
            variable: &variable,
            line_break,
            tab: unit.fill(unit.width),
            deadline: brief_deadline(),
        };
        expansion.expand(&parts);
        let Expansion {
            text: mut inserted,
            edges,
            fields,
            ..
        } = expansion;
        let mut session = Session {
            edges: edges.iter().map(|edge| at.start + edge).collect(),
            fields,
            current: 0,
            ending,
        };
        session.current = session
            .stops()
            .filter(|&index| index > 0)
            .min()
            .unwrap_or(0);
        session.fill_mirrors(&mut inserted, at.start);
        Ok((session, Change::single(at, &inserted)))
    }

    /// The text of the current stop.
    pub fn selection(&self) -> Range<usize> {
        self.stop(self.current)
            .map_or(0..0, |field| self.range(field))
    }

    /// What the current stop offers to choose from, as `${1|one,two|}` does.
    pub fn choices(&self) -> &[String] {
        self.stop(self.current).map_or(&[], |field| &field.choices)
    }

    /// Whether the cursor is at the final stop, where there is nothing more to fill in.
    pub fn is_finished(&self) -> bool {
        self.current == 0
    }

    /// Moves to the next stop. False if that is the final one.
    pub fn next(&mut self) -> bool {
        self.current = self
            .stops()
            .filter(|&index| self.current > 0 && index > self.current)
            .min()
            .unwrap_or(0);
        !self.is_finished()
    }

    /// Moves to the stop before, if there is one. False only if there is none but the final one.
    pub fn previous(&mut self) -> bool {
        let is_earlier = |&index: &usize| index > 0 && (self.current == 0 || index < self.current);
        self.current = self
            .stops()
            .filter(is_earlier)
            .max()
            .unwrap_or(self.current);
        !self.is_finished()
    }

    /// Follows an edit by the user. False if it lies outside the current stop, which ends the session.
    pub fn edited(&mut self, shape: &Shape) -> bool {
        shape.edits().all(|edit| {
            let old = edit.new.start..edit.new.start + edit.old.len();
            let Some(&Field { open, close, .. }) = self.stop(self.current) else {
                return false;
            };
            let is_inside = self.edges[open] <= old.start && old.end <= self.edges[close];
            if is_inside {
                // Stops inside what was typed over go with it, but there must always be a final one.
                let survives = |field: &Field| {
                    let start = self.edges[field.open];
                    let end = self.edges[field.close];
                    field.open <= open
                        || field.close >= close
                        || field.index == 0
                        || old.is_empty()
                        || start < old.start
                        || old.end < end
                };
                self.fields.retain(survives);
                self.resize(open, close, old, edit.new.len());
            }
            is_inside
        })
    }

    /// The change that brings the mirrors up to date. It must be applied, and not passed to `edited`.
    pub fn sync(&mut self, text: &Text) -> Option<Change> {
        let start = *self.edges.first()?;
        let end = *self.edges.last()?;
        let mirrors = |session: &Session| -> Vec<Range<usize>> {
            session
                .fields
                .iter()
                .filter(|field| field.is_mirror)
                .map(|field| session.range(field))
                .collect()
        };
        let before = mirrors(self);
        let mut snippet = (end - start <= MAX_TEXT_BYTES && !before.is_empty())
            .then(|| text.slice(start..end).into_owned())?;
        self.fill_mirrors(&mut snippet, start);
        let mut change = Change::default();
        for (old, new) in before.into_iter().zip(mirrors(self)) {
            let new = snippet.get(new.start - start..new.end - start)?;
            if text.slice(old.clone()) != new {
                change.replace(old, new);
            }
        }
        (!change.is_empty()).then_some(change)
    }

    fn stops(&self) -> impl Iterator<Item = usize> {
        self.fields
            .iter()
            .filter(|field| !field.is_mirror)
            .map(|field| field.index)
    }

    fn stop(&self, index: usize) -> Option<&Field> {
        self.fields
            .iter()
            .find(|field| field.index == index && !field.is_mirror)
    }

    fn range(&self, field: &Field) -> Range<usize> {
        self.edges[field.open]..self.edges[field.close]
    }

    /// Moves the edges after `old`, which lies between the edges `open` and `close`, has become `length` bytes.
    fn resize(&mut self, open: usize, close: usize, old: Range<usize>, length: usize) {
        for (index, edge) in self.edges.iter_mut().enumerate().skip(open + 1) {
            if index >= close || *edge > old.start {
                *edge = (*edge).max(old.end) - old.len() + length;
            }
        }
    }

    /// Rewrites the mirrors in `snippet`, a copy of the text from `start` on.
    fn fill_mirrors(&mut self, snippet: &mut String, start: usize) {
        let local = |range: Range<usize>| range.start - start..range.end - start;
        let deadline = brief_deadline();
        for _ in 0..MAX_PASSES {
            let mut changed = false;
            for at in 0..self.fields.len() {
                let mirror = &self.fields[at];
                let is_apart = |stop: &&Field| {
                    mirror.is_mirror && (mirror.close < stop.open || stop.close < mirror.open)
                };
                let source = self
                    .stop(mirror.index)
                    .filter(is_apart)
                    .and_then(|stop| snippet.get(local(self.range(stop))));
                let wanted = match (source, &mirror.transform) {
                    (Some(source), Some(transform)) => self
                        .ending
                        .restyle(&transform.apply(source, &deadline))
                        .into_owned(),
                    (Some(source), None) => source.to_owned(),
                    (None, _) => continue,
                };
                let old = self.range(mirror);
                if snippet
                    .get(local(old.clone()))
                    .is_some_and(|old| old != wanted)
                    && snippet.len() + wanted.len() <= MAX_TEXT_BYTES
                {
                    snippet.replace_range(local(old.clone()), &wanted);
                    self.resize(mirror.open, mirror.close, old, wanted.len());
                    changed = true;
                }
            }
            if !changed {
                break;
            }
        }
    }
}

#[cfg(test)]
mod tests;
