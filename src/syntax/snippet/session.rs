//! A snippet that is being filled in, at one cursor or many. All cursors visit each stop together.

use std::ops::Range;

use super::expand::expand;
use super::instance::{Instance, MAX_TEXT_BYTES};
use super::parse::{FINAL_STOP, Snippet};
use super::transform::Transformer;
use super::variables::{Cursor, Environment};
use crate::text::{Change, LineEnding, Shape, Text};

/// Where a snippet goes: in place of a selection and of the trigger before it.
pub struct Site {
    pub selection: Range<usize>,
    pub trigger_length: usize,
}

pub struct Session {
    /// In the order of the text.
    instances: Vec<Placed>,
    /// The number of the stop that has the cursors.
    current: usize,
    ending: LineEnding,
}

/// An instance, and the offset in the buffer from which its own offsets count.
struct Placed {
    start: usize,
    instance: Instance,
}

impl Placed {
    /// An instance may lack a stop that others have, if the stop is in the default of a variable.
    fn stop_range(&self, number: usize) -> Option<Range<usize>> {
        let range = self.instance.range(self.instance.stop(number)?);
        Some(self.start + range.start..self.start + range.end)
    }
}

impl Session {
    /// Expands `snippet` at each of `sites`, which are in ascending order. The session's offsets are those after the
    /// change.
    pub fn start(
        snippet: &Snippet,
        sites: &[Site],
        environment: &Environment,
    ) -> (Session, Change) {
        let mut change = Change::default();
        let mut instances = Vec::new();
        let mut transformer = Transformer::default();
        // Where the last edit ends, before the change and after it.
        let mut old_end = 0;
        let mut new_end = 0;
        for (index, site) in sites.iter().enumerate() {
            let cursor = Cursor {
                selection: site.selection.clone(),
                index,
            };
            let (text, instance) = expand(snippet, environment, &cursor, &mut transformer);
            let old_start = (site.selection.start - site.trigger_length).max(old_end);
            change.replace(old_start..site.selection.end, &text);
            let start = new_end + (old_start - old_end);
            instances.push(Placed { start, instance });
            old_end = site.selection.end;
            new_end = start + text.len();
        }
        let mut session = Session {
            instances,
            current: FINAL_STOP,
            ending: environment.ending,
        };
        session.current = session.numbered_stops().min().unwrap_or(FINAL_STOP);
        (session, change)
    }

    /// The text of the current stop in each instance, in ascending order.
    pub fn selections(&self) -> impl Iterator<Item = Range<usize>> {
        let instances = self.instances.iter();
        instances.filter_map(|placed| placed.stop_range(self.current))
    }

    /// Whether an offset lies in the current stop, or at one of its ends.
    pub fn is_in_current_stop(&self, offset: usize) -> bool {
        self.selections()
            .any(|stop| stop.start <= offset && offset <= stop.end)
    }

    /// What the current stop offers to choose from, as `${1|one,two|}` does.
    pub fn choices(&self) -> &[String] {
        self.instances
            .iter()
            .find_map(|placed| placed.instance.stop(self.current))
            .map_or(&[], |stop| &stop.choices)
    }

    /// Whether the cursors are at the final stop, where there is nothing more to fill in.
    pub fn is_finished(&self) -> bool {
        self.current == FINAL_STOP
    }

    pub fn go_to_next_stop(&mut self) {
        if !self.is_finished() {
            let later = self.numbered_stops().filter(|&stop| stop > self.current);
            self.current = later.min().unwrap_or(FINAL_STOP);
        }
    }

    /// Does nothing at the first stop.
    pub fn go_to_previous_stop(&mut self) {
        let is_earlier = |&stop: &usize| self.is_finished() || stop < self.current;
        let earlier = self.numbered_stops().filter(is_earlier);
        self.current = earlier.max().unwrap_or(self.current);
    }

    /// All stops but the final one.
    fn numbered_stops(&self) -> impl Iterator<Item = usize> {
        self.instances
            .iter()
            .flat_map(|placed| placed.instance.stop_numbers())
            .filter(|&number| number != FINAL_STOP)
    }

    /// Follows a change by the user. One that reaches outside the current stop ends the session.
    pub fn follow(mut self, shape: &Shape) -> Option<Session> {
        let mut edits = shape.edits().peekable();
        // How far the edits so far have moved the text after them.
        let mut shift = 0;
        for placed in &mut self.instances {
            placed.start = placed.start.saturating_add_signed(shift);
            while let Some(edit) = edits.peek()
                && let Some(stop) = placed.stop_range(self.current)
                && stop.start <= edit.new.start
                && edit.new.start + edit.old.len() <= stop.end
            {
                let start = edit.new.start - placed.start;
                let old = start..start + edit.old.len();
                placed.instance.edit_stop(self.current, old, edit.new.len());
                shift += edit.new.len().cast_signed() - edit.old.len().cast_signed();
                edits.next();
            }
        }
        edits.next().is_none().then_some(self)
    }

    /// The change that brings the mirrors up to date. The session has already followed it, so it must be applied, and
    /// not passed to [`Session::follow`].
    pub fn update_mirrors(&mut self, text: &Text) -> Change {
        let mut change = Change::default();
        let mut transformer = Transformer::default();
        let mut shift = 0;
        for Placed { start, instance } in &mut self.instances {
            let old_start = *start;
            *start = start.saturating_add_signed(shift);
            let old_mirrors = instance.mirror_ranges();
            if old_mirrors.is_empty() || instance.end() > MAX_TEXT_BYTES {
                continue;
            }
            let old_text = text.slice(old_start..old_start + instance.end());
            let mut new_text = old_text.to_string();
            instance.fill_mirrors(&mut new_text, self.ending, &mut transformer);
            for (old, new) in old_mirrors.into_iter().zip(instance.mirror_ranges()) {
                if old_text[old.clone()] != new_text[new.clone()] {
                    change.replace(old_start + old.start..old_start + old.end, &new_text[new]);
                }
            }
            shift += new_text.len().cast_signed() - old_text.len().cast_signed();
        }
        change
    }

    /// Where the cursors go when [`Session::update_mirrors`] has moved the stops from `old_stops`: each keeps its
    /// place in its stop. Mapping them through the change would carry one past a mirror that follows it directly.
    pub fn carry_cursors(
        &self,
        old_stops: &[Range<usize>],
        cursors: impl Iterator<Item = usize>,
    ) -> Vec<usize> {
        let new_stops: Vec<Range<usize>> = self.selections().collect();
        let carry = |cursor: usize| {
            let index = old_stops.partition_point(|stop| stop.end < cursor);
            let into_stop = cursor.saturating_sub(old_stops.get(index)?.start);
            Some(new_stops.get(index)?.start + into_stop)
        };
        cursors.filter_map(carry).collect()
    }
}
