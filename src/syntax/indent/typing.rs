//! Indentation while typing: what a new line starts with, and where a closer moves to.
//!
//! Both need a `Follower` that has read the lines above the cursor. Thousands of cursors would read
//! the same lines again and again, so an `Indenter` keeps its followers, and moves each on to the
//! next cursor that starts reading at the same line. The answer at a cursor is therefore the same
//! whether it is alone or not.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::follower::{Follower, SEEN_BYTES};
use super::unit::{Unit, leading, leading_width};
use crate::syntax::languages::Language;
use crate::text::{Line, Text};

/// The rules see at least this many lines above the cursor, and at most twice as many. Reading
/// starts at a multiple of it, so that neighbouring cursors start at the same line.
pub(super) const LOOK_BACK_LINES: usize = 128;
/// Reading starts at the block that is this many levels out from the cursor's.
const LOOK_OUT_LEVELS: usize = 3;

/// What a new line starts with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewLine {
    pub indent: String,
    /// Between an opener and its closer, the closer moves to a further line with this indentation.
    pub closer_indent: Option<String>,
}

/// Answers for any number of cursors in one text. It is quickest if they come in ascending order.
pub struct Indenter<'a> {
    text: &'a Text,
    language: Option<&'a Language>,
    unit: Unit,
    /// The column of each line that has been looked at, or `None` if the rules ignore it.
    columns: FxHashMap<Line, Option<usize>>,
    /// By the line that each started at.
    readers: FxHashMap<Line, Reader<'a>>,
}

struct Reader<'a> {
    follower: Follower<'a>,
    /// The first line that the follower has not read.
    next: Line,
}

impl<'a> Indenter<'a> {
    pub fn new(text: &'a Text, language: Option<&'a Language>, unit: Unit) -> Self {
        Indenter {
            text,
            language,
            unit,
            columns: FxHashMap::default(),
            readers: FxHashMap::default(),
        }
    }

    /// For a line break typed at `offset`. The caller drops the white space that follows it.
    pub fn on_enter(&mut self, offset: usize) -> NewLine {
        let (text, unit) = (self.text, self.unit);
        let line = text.line_of(offset);
        let line_range = text.line_range(line);
        let before = seen(text, line_range.start..offset);
        let after = seen(text, offset..line_range.end.max(offset));
        let own = leading_width(&before, unit.tab_width);
        // A line that stays at its level keeps its very white space, whatever mix that is.
        let fill = |column| {
            if column == own {
                leading(&before).to_owned()
            } else {
                unit.fill(column)
            }
        };
        let at_column = |column| NewLine {
            indent: fill(column),
            closer_indent: None,
        };

        let Some(language) = self.language.filter(|_| !before.trim().is_empty()) else {
            return at_column(own);
        };
        let mut follower = self.follower_at(line, language);
        let ends_comment = language
            .block_comment()
            .is_some_and(|(_, close)| before.trim_end().ends_with(close));
        if !follower.ignores(&before) {
            follower.follow(&before, own);
        } else if own > 0 && !ends_comment {
            return at_column(own);
        }
        // Arguments that are already aligned stay so.
        let is_aligned = follower.continues("") && own > follower.statement_column();
        let outer = follower.column_for(&after);
        if !follower.closes(&after) {
            return at_column(if is_aligned { own } else { outer });
        }
        let inner = if is_aligned {
            own
        } else {
            follower.column_for("")
        };
        if inner > own {
            NewLine {
                indent: fill(inner),
                closer_indent: Some(fill(outer)),
            }
        } else {
            at_column(outer)
        }
    }

    /// After a character was typed just before `offset`: new indentation for its line, if that
    /// character made the line a closer or a label, or made it stop being one (`end` growing into
    /// `endpoint`).
    pub fn on_typed(&mut self, offset: usize) -> Option<(Range<usize>, String)> {
        let language = self.language?;
        let line = self.text.line_of(offset);
        let start = self.text.line_start(line);
        if offset - start > SEEN_BYTES {
            return None;
        }
        let typed = self.text.slice(start..offset);
        let earlier = &typed[..typed.floor_char_boundary(typed.len().checked_sub(1)?)];
        let judge = Follower::new(language, self.unit);
        if judge.is_special(earlier) == judge.is_special(&typed) {
            return None;
        }
        let follower = self.follower_at(line, language);
        let current = leading_width(&typed, self.unit.tab_width);
        let wanted = follower.column_for(&typed);
        // A line that the user has moved by hand stays where it is.
        let is_untouched = current == follower.column_for(earlier);
        let closes_too_deep =
            follower.closes(&typed) && !language.indent_rules().significant && current > wanted;
        let moves = (is_untouched || closes_too_deep) && wanted != current;
        moves.then(|| (start..start + leading(&typed).len(), self.unit.fill(wanted)))
    }

    /// A follower that has read the lines above `line` which bear on it.
    fn follower_at(&mut self, line: Line, language: &'a Language) -> Follower<'a> {
        let start = self.first_line_to_read(line, language);
        let fresh = || Reader {
            follower: Follower::new(language, self.unit),
            next: start,
        };
        let reader = self.readers.entry(start).or_insert_with(fresh);
        if reader.next > line {
            *reader = fresh();
        }
        while reader.next < line {
            if let Some(&Some(column)) = self.columns.get(&reader.next) {
                reader.follower.restart_clock();
                reader
                    .follower
                    .follow(&seen(self.text, self.text.line_range(reader.next)), column);
            }
            reader.next = reader.next.next();
        }
        let mut follower = reader.follower.clone();
        follower.restart_clock();
        follower
    }

    /// Goes up from `line` to the margin, or out of a few blocks. Notes the column of each line passed.
    fn first_line_to_read(&mut self, line: Line, language: &Language) -> Line {
        let highest = (line.0 / LOOK_BACK_LINES).saturating_sub(1) * LOOK_BACK_LINES;
        let mut least_column = usize::MAX;
        let mut levels = 0;
        for above in (highest..line.0).rev().map(Line) {
            let measure = || {
                let text = seen(self.text, self.text.line_range(above));
                let is_ignored = Follower::new(language, self.unit).ignores(&text);
                (!is_ignored).then(|| leading_width(&text, self.unit.tab_width))
            };
            if let Some(column) = *self.columns.entry(above).or_insert_with(measure)
                && column < least_column
            {
                least_column = column;
                levels += 1;
                if column == 0 || levels > LOOK_OUT_LEVELS {
                    return above;
                }
            }
        }
        Line(highest)
    }
}

/// A range of one line as the rules see it. Of a long one they see the two ends, so that the cost
/// does not grow with the line.
fn seen(text: &Text, range: Range<usize>) -> String {
    let head = range.start..range.end.min(range.start + SEEN_BYTES);
    let tail = range.end.saturating_sub(SEEN_BYTES).max(head.end)..range.end;
    if tail.is_empty() {
        return text.slice(head).into_owned();
    }
    text.slice(head).into_owned() + &text.slice(tail)
}
