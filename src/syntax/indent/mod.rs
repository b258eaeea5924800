//! Automatic indentation by the regexes of the language: on Enter, on typing a closer, and for whole lines.

mod detect;
mod follower;
mod nesting;
mod reindent;

use std::ops::Range;

pub use detect::detect;
pub use reindent::reindent;

use super::languages::Language;
use crate::text::{Line, Text};
use follower::Follower;

/// While typing, the rules see this many lines above the cursor, and of a long line only its two ends.
const LOOK_BACK_LINES: usize = 200;
const SEEN_BYTES: usize = 1024;

/// One level of indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub tabs: bool,
    /// In columns.
    pub width: usize,
    pub tab_width: usize,
}

impl Unit {
    /// The white space that reaches a column.
    pub fn fill(self, columns: usize) -> String {
        let tabs = if self.tabs {
            columns / self.tab_width.max(1)
        } else {
            0
        };
        "\t".repeat(tabs) + &" ".repeat(columns - tabs * self.tab_width)
    }
}

/// What a new line starts with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Enter {
    pub indent: String,
    /// Between an opener and its closer, the closer moves to a further line with this indentation.
    pub closer_indent: Option<String>,
}

pub(super) fn leading(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

pub(super) fn leading_width(line: &str, tab_width: usize) -> usize {
    let tab_width = tab_width.max(1);
    leading(line).bytes().fold(0, |width, byte| {
        width
            + if byte == b'\t' {
                tab_width - width % tab_width
            } else {
                1
            }
    })
}

/// A follower that has read the lines above `line` which bear on it: back to the start of the block around
/// the block around it.
fn follow_to<'a>(text: &Text, line: Line, language: &'a Language, unit: Unit) -> Follower<'a> {
    let mut follower = Follower::new(language, unit);
    let mut above = Vec::new();
    let mut least = usize::MAX;
    let mut steps = 0;
    for number in (line.0.saturating_sub(LOOK_BACK_LINES)..line.0).rev() {
        let line = seen(text, text.line_range(Line(number)));
        if follower.ignores(&line) {
            continue;
        }
        let column = leading_width(&line, unit.tab_width);
        (least, steps) = (least.min(column), steps + usize::from(column < least));
        above.push((line, column));
        if least == 0 || steps > 3 {
            break;
        }
    }
    above
        .iter()
        .rev()
        .for_each(|(line, column)| follower.follow(line, *column));
    follower
}

/// A range of one line as the rules see it, at a cost that does not grow with the line.
fn seen(text: &Text, range: Range<usize>) -> String {
    let head = range.start..range.end.min(range.start + SEEN_BYTES);
    let tail = range.end.saturating_sub(SEEN_BYTES).max(head.end)..range.end;
    text.slice(head).into_owned() + &text.slice(tail)
}

/// For a line break typed at `offset`. The caller drops the white space that follows it.
pub fn on_enter(text: &Text, language: Option<&Language>, offset: usize, unit: Unit) -> Enter {
    let line = text.line_of(offset);
    let before = seen(text, text.line_start(line)..offset);
    let after = seen(text, offset..text.line_end(line).max(offset));
    let own = leading_width(&before, unit.tab_width);
    // A line that stays at its level keeps its very white space, whatever mix that is.
    let fill = |column| {
        if column == own {
            leading(&before).to_owned()
        } else {
            unit.fill(column)
        }
    };
    let Some(language) = language.filter(|_| !before.trim().is_empty()) else {
        return Enter {
            indent: fill(own),
            closer_indent: None,
        };
    };
    let mut follower = follow_to(text, line, language, unit);
    if !follower.ignores(&before) {
        follower.follow(&before, own);
    } else if own > 0
        && language
            .block_comment()
            .is_none_or(|(_, close)| !before.trim_end().ends_with(close))
    {
        return Enter {
            indent: fill(own),
            closer_indent: None,
        };
    }
    // Arguments that are already aligned stay so.
    let is_aligned = follower.continues("") && own > follower.statement_column();
    let inner = if is_aligned {
        own
    } else {
        follower.column_for("")
    };
    let outer = follower.column_for(&after);
    match follower.closes(&after) {
        true if inner > own => Enter {
            indent: fill(inner),
            closer_indent: Some(fill(outer)),
        },
        false if is_aligned => Enter {
            indent: fill(own),
            closer_indent: None,
        },
        _ => Enter {
            indent: fill(outer),
            closer_indent: None,
        },
    }
}

/// After a character was typed just before `offset`: new indentation for its line, if that character
/// made the line a closer or a label, or made it stop being one (`end` growing into `endpoint`).
pub fn on_typed(
    text: &Text,
    language: Option<&Language>,
    offset: usize,
    unit: Unit,
) -> Option<(Range<usize>, String)> {
    let (language, line) = (language?, text.line_of(offset));
    let start = text.line_start(line);
    let typed = (offset - start <= SEEN_BYTES).then(|| text.slice(start..offset))?;
    let earlier = &typed[..typed.floor_char_boundary(typed.len().checked_sub(1)?)];
    let judge = Follower::new(language, unit);
    if judge.is_special(earlier) == judge.is_special(&typed) {
        return None;
    }
    let follower = follow_to(text, line, language, unit);
    let current = leading_width(&typed, unit.tab_width);
    let wanted = follower.column_for(&typed);
    // A line that the user has moved by hand stays where it is.
    let untouched = current == follower.column_for(earlier)
        || judge.closes(&typed) && !language.indent_rules().significant && current > wanted;
    (untouched && wanted != current)
        .then(|| (start..start + leading(&typed).len(), unit.fill(wanted)))
}

#[cfg(test)]
mod tests;
