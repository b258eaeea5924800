//! One document's marks: those that the user sets, and those that commands and edits leave.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use crate::editor::document::{Follow, Landmark, Notice};
use crate::editor::input::AreaKind;
use crate::text::{Column, Revision, Text};

const MAX_CHANGES: usize = if cfg!(test) { 5 } else { 100 };
/// Undo brings marks back for this many steps.
const MAX_SAVED: usize = if cfg!(test) { 5 } else { 1000 };

/// The visual area that was last left.
#[derive(Clone)]
pub struct LastArea {
    pub kind: AreaKind,
    pub anchor: Landmark,
    pub head: Landmark,
    pub goal: Option<Column>,
}

/// What undo brings back.
struct Saved {
    revision: Revision,
    lettered: Vec<(char, Landmark)>,
    area: Option<LastArea>,
}

#[derive(Default)]
pub struct Marks {
    named: BTreeMap<char, Landmark>,
    area: Option<LastArea>,
    /// What `'` was before the command that is running set it.
    before_jump: Option<Landmark>,
    /// Where the text was changed, the newest last.
    changes: Vec<Landmark>,
    /// How many of those the user has gone back through.
    changes_retraced: usize,
    last_extent: Option<Range<usize>>,
    saved: VecDeque<Saved>,
}

impl Marks {
    pub const JUMP: char = '\'';
    pub const CHANGE_START: char = '[';
    pub const CHANGE_END: char = ']';
    pub const INSERTION_END: char = '^';

    pub fn offset_of(&self, name: char, text: &Text) -> Option<usize> {
        match name {
            '<' | '>' => {
                let area = self.area.as_ref()?;
                let mut ends = [&area.anchor, &area.head].map(|end| end.in_line(text));
                ends.sort_unstable();
                Some(match (name, area.kind) {
                    ('<', AreaKind::Lines) => text.line_start(text.line_of(ends[0])),
                    ('<', _) => ends[0],
                    (_, AreaKind::Lines) => text.line_end(text.line_of(ends[1])),
                    _ => ends[1],
                })
            }
            '.' => self.changes.last().map(|mark| mark.in_line(text)),
            '`' => self.offset_of(Marks::JUMP, text),
            _ => self.named.get(&name).map(|mark| mark.in_line(text)),
        }
    }

    pub fn set(&mut self, name: char, text: &Text, offset: usize) {
        self.named.insert(name, Landmark::at(text, offset));
    }

    pub fn remove(&mut self, name: char) {
        self.named.remove(&name);
    }

    pub fn names(&self) -> impl Iterator<Item = char> {
        self.named.keys().copied().chain(['.', '<', '>'])
    }

    pub fn area(&self) -> Option<&LastArea> {
        self.area.as_ref()
    }

    pub fn set_area(&mut self, area: LastArea) {
        self.area = Some(area);
    }

    pub fn note_jump(&mut self, text: &Text, from: usize) {
        self.before_jump = self.named.insert(Marks::JUMP, Landmark::at(text, from));
    }

    /// Ends a command. A jump that has led nowhere, or from a line that is gone, does not count.
    pub fn confirm_jump(&mut self, text: &Text, cursor: usize) {
        if let Some(earlier) = self.before_jump.take()
            && self
                .offset_of(Marks::JUMP, text)
                .is_none_or(|from| from == cursor)
        {
            self.named.insert(Marks::JUMP, earlier);
        }
    }

    /// From the first to the last edit of the text's last change, if that had any.
    pub fn last_extent(&self) -> Option<Range<usize>> {
        self.last_extent.clone()
    }

    /// Says where the last change counts as having been made.
    pub fn place_change(&mut self, text: &Text, offset: usize) {
        let mark = Landmark::at(text, offset);
        self.changes
            .pop_if(|last| last.line_start() == mark.line_start());
        self.changes.push(mark);
        self.changes
            .drain(..self.changes.len().saturating_sub(MAX_CHANGES));
        self.changes_retraced = 0;
    }

    /// The place of an older change, or with a negative count of a newer one.
    pub fn retrace_changes(&mut self, count: isize, text: &Text) -> Option<usize> {
        let retraced = self.changes_retraced.saturating_add_signed(count);
        let retraced = retraced.max(1).min(self.changes.len());
        if retraced == self.changes_retraced || (count < 0 && self.changes_retraced == 0) {
            return None;
        }
        self.changes_retraced = retraced;
        Some(self.changes[self.changes.len() - retraced].in_line(text))
    }

    /// Keeps the marks, for when undo or redo comes back to this state of the text.
    pub fn save(&mut self, revision: Revision) {
        self.saved.retain(|saved| saved.revision != revision);
        self.saved
            .drain(..self.saved.len().saturating_sub(MAX_SAVED - 1));
        self.saved.push_back(Saved {
            revision,
            lettered: self
                .named
                .range('a'..='z')
                .map(|(&name, mark)| (name, mark.clone()))
                .collect(),
            area: self.area.clone(),
        });
    }

    pub fn restore(&mut self, revision: Revision) {
        if let Some(saved) = self.saved.iter().find(|saved| saved.revision == revision) {
            self.named.extend(saved.lettered.iter().cloned());
            self.area = saved.area.clone().or(self.area.take());
        }
    }
}

impl Follow for Marks {
    fn follow(&mut self, notice: &Notice) {
        self.last_extent = (!notice.shape.is_empty()).then(|| notice.shape.extent());
        if notice.shape.is_empty() {
            return;
        }
        let area = self.area.iter_mut();
        let others = area.flat_map(|area| [&mut area.anchor, &mut area.head]);
        let others = others.chain(&mut self.before_jump).chain(&mut self.changes);
        for mark in self.named.values_mut().chain(others) {
            mark.follow(notice);
        }
        self.before_jump.take_if(|mark| mark.has_lost_line());
        self.named
            .retain(|name, mark| name.is_ascii_uppercase() || !mark.has_lost_line());
        let text = notice.text;
        let Range { start, end } = notice.shape.extent();
        self.place_change(text, start);
        self.set(Marks::CHANGE_START, text, start);
        self.set(
            Marks::CHANGE_END,
            text,
            text.previous_boundary(end).max(start),
        );
    }
}
