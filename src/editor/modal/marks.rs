//! One document's marks: those that the user sets, and those that commands and edits leave.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use crate::editor::document::{Follow, Landmark, Notice};
use crate::editor::edit::LineRule;
use crate::editor::input::AreaKind;
use crate::text::{Column, Line, Revision, Text};

const MAX_CHANGES: usize = if cfg!(test) { 5 } else { 100 };
/// Changes in one line are listed apart only if more bytes than this lie between them.
const NEARBY_BYTES: usize = 79;
/// Undo brings marks back for this many steps.
const MAX_SAVED: usize = if cfg!(test) { 5 } else { 1000 };

/// The visual area that was last left.
#[derive(Clone)]
pub struct LastArea {
    pub kind: AreaKind,
    pub anchor: Landmark,
    pub head: Landmark,
    pub goal: Column,
}

/// What undo brings back.
struct Saved {
    revision: Revision,
    lettered: Vec<(char, Landmark)>,
    area: Option<LastArea>,
    /// The first line that the step from this state was made on, though it may have left that as it was.
    top: Option<Line>,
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
    /// The undo step has no place of its own among them yet. It gets one at most.
    may_add_change: bool,
    last_extent: Option<Range<usize>>,
    saved: VecDeque<Saved>,
}

impl Marks {
    pub const JUMP: char = '\'';
    pub const CHANGE_START: char = '[';
    pub const CHANGE_END: char = ']';
    pub const INSERTION_END: char = '^';

    fn get(&self, name: char) -> Option<&Landmark> {
        match name {
            '<' | '>' => {
                let area = self.area.as_ref()?;
                let mut ends = [&area.anchor, &area.head];
                ends.sort_by_key(|end| (end.line_start(), end.column()));
                Some(if name == '<' { ends[0] } else { ends[1] })
            }
            '.' => self.changes.last(),
            '`' => self.get(Marks::JUMP),
            _ => self.named.get(&name),
        }
    }

    /// A mark that lies past the end counts as being in the last line.
    pub fn offset_of(&self, name: char, text: &Text) -> Option<usize> {
        let offset = self.get(name)?.in_line(text);
        Some(match (name, self.area.as_ref().map(|area| area.kind)) {
            ('<', Some(AreaKind::Lines)) => text.line_start(text.line_of(offset)),
            ('>', Some(AreaKind::Lines)) => text.line_end(text.line_of(offset)),
            _ => offset,
        })
    }

    pub fn is_past_end(&self, name: char, text: &Text) -> bool {
        self.get(name).is_some_and(|mark| mark.is_past_end(text))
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
    pub fn confirm_jump(&mut self, cursor: usize) {
        if let Some(earlier) = self.before_jump.take()
            && self
                .get(Marks::JUMP)
                .is_none_or(|from| from.is_exactly_at(cursor))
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
        let is_nearby = |last: &Landmark| {
            last.line_start() == mark.line_start()
                && last.column().abs_diff(mark.column()) <= NEARBY_BYTES
        };
        let replaced = self
            .changes
            .pop_if(|last| !self.may_add_change || is_nearby(last));
        self.may_add_change &= replaced.is_some();
        self.changes.push(mark);
        self.changes
            .drain(..self.changes.len().saturating_sub(MAX_CHANGES));
        self.changes_retraced = 0;
    }

    /// The place of an older change, or with a negative count of a newer one.
    pub fn retrace_changes(&mut self, count: isize) -> Option<Landmark> {
        let retraced = self.changes_retraced.saturating_add_signed(count);
        let retraced = retraced.max(1).min(self.changes.len());
        if retraced == self.changes_retraced || (count < 0 && self.changes_retraced == 0) {
            return None;
        }
        self.changes_retraced = retraced;
        Some(self.changes[self.changes.len() - retraced].clone())
    }

    /// Lets the next change have a place of its own in the list.
    pub fn expect_change(&mut self) {
        self.may_add_change = true;
    }

    /// Comes before the first change of an undo step, in the state of the text that it starts from.
    pub fn begin_step(&mut self, revision: Revision) {
        self.expect_change();
        self.saved.retain(|saved| saved.revision != revision);
        self.save(revision);
    }

    /// Notes that the step which has begun was made on a line.
    pub fn include_in_step(&mut self, line: Line) {
        if let Some(saved) = self.saved.back_mut() {
            saved.top = Some(saved.top.map_or(line, |top| top.min(line)));
        }
    }

    /// The first such line of the step that starts from a state.
    pub fn top_of_step(&self, revision: Revision) -> Option<Line> {
        self.saved
            .iter()
            .find(|saved| saved.revision == revision)?
            .top
    }

    /// Keeps the marks, for when undo or redo comes back to this state of the text.
    pub fn save(&mut self, revision: Revision) {
        let top = self.top_of_step(revision);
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
            top,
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
        // `:sort` leaves these two alone. Other such commands set them afterwards.
        if notice.line_rule == LineRule::ByNumber {
            return;
        }
        self.set(Marks::CHANGE_START, text, start);
        self.set(
            Marks::CHANGE_END,
            text,
            text.previous_boundary(end).max(start),
        );
    }
}
