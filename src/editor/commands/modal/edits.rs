//! The edits that vi's operators come to. They are pure functions of a page and a region.

use super::change::{Outcome, Rest};
use super::region::{Extent, Region};
use crate::editor::commands::block::filled_with;
use crate::editor::commands::page::Page;
use crate::editor::edit::LineRule;
use crate::editor::error::CommandError;
use crate::text::{Bias, Change, Column, Direction, Line, LineSpan, Text, measure, number, words};

/// After whole lines, the cursor goes to `goal` if there is one.
pub fn delete(page: &Page, region: Region, goal: Option<Column>) -> Outcome {
    let first = region.lines.first;
    let outcome = match region.extent {
        Extent::Characters(end) => Outcome {
            place: (region.lines.count() > 1).then(|| line_after_joint(page, region.start, end)),
            line_rule: LineRule::Cut,
            ..Outcome::new(
                Change::single(region.start..end, ""),
                Rest::At(region.start),
            )
        },
        Extent::Lines => Outcome::new(
            Change::single(page.range(region.lines), ""),
            goal.map_or(Rest::FirstNonBlank(first), |goal| Rest::Column(first, goal)),
        ),
        Extent::Block(block) => {
            let change = block.replace(page, region.lines, |_| String::new());
            Outcome::new(change, Rest::Column(first, block.left())).placed_at(region.start)
        }
    };
    Outcome {
        clip: Some(region.clip(page)),
        bounds: Some([region.start; 2]),
        ..outcome
    }
}

/// To Vim, joining lines ends by deleting one, so that change is at the start of the line after them.
/// This is that place, if what stood at `old` will stand at `new`. It may be past the last line.
pub fn line_after_joint(page: &Page, new: usize, old: usize) -> usize {
    new + (page.text.line_break(old).end - old)
}

/// Empties some lines into one, which keeps the indentation of the first.
pub fn clear_lines(page: &Page, region: Region, indentation: Indentation) -> Outcome {
    let blanks = words::indentation(&page.text, region.lines.first);
    let start = match indentation {
        Indentation::Keep => blanks.end,
        Indentation::Drop => blanks.start,
    };
    let change = Change::single(start..page.text.line_end(region.lines.last), "");
    Outcome {
        clip: Some(region.clip(page)),
        line_rule: LineRule::ByNumber,
        ..Outcome::new(change, Rest::At(start))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indentation {
    Keep,
    Drop,
}

/// Adds the edit that gives a line an indentation of some columns.
pub fn set_indent(page: &Page, line: Line, columns: usize, change: &mut Change) {
    let old = words::indentation(&page.text, line);
    let new = page.unit.fill(columns);
    if page.text.slice(old.clone()) != new {
        change.replace(old, &new);
    }
}

/// Fails if so many bytes are more than one edit may add.
pub fn check_size(factors: [usize; 2]) -> Result<(), CommandError> {
    if factors[0].saturating_mul(factors[1]) > Text::MAX_EDIT_BYTES {
        return Err(CommandError::PasteTooLarge);
    }
    Ok(())
}

pub fn shift(
    page: &Page,
    region: Region,
    direction: Direction,
    levels: usize,
) -> Result<Change, CommandError> {
    let cells = levels.saturating_mul(page.unit.width);
    if direction == Direction::Forward {
        check_size([cells, region.lines.count()])?;
    }
    if let Extent::Block(block) = region.extent {
        return Ok(block.shift(page, region.lines, direction, cells));
    }
    let mut change = Change::default();
    for line in region.lines.lines() {
        if !page.text.line_range(line).is_empty() {
            let columns = page.indent_width(line);
            let columns = columns.saturating_add_signed(direction.signed(cells));
            set_indent(page, line, columns, &mut change);
        }
    }
    Ok(change)
}

pub fn swap_case(text: &str) -> String {
    let swap = |ch: char| {
        let upper = ch.to_uppercase();
        let lower = ch.to_lowercase();
        // A letter whose other case is two letters stays, so that swapping twice changes nothing.
        let other = if ch.is_lowercase() {
            upper.collect()
        } else {
            lower.collect::<String>()
        };
        other.parse().unwrap_or(ch)
    };
    text.chars().map(swap).collect()
}

pub fn rot13(text: &str) -> String {
    let turn = |ch: char| match ch.to_ascii_lowercase() {
        'a'..='m' => char::from(ch as u8 + 13),
        'n'..='z' => char::from(ch as u8 - 13),
        _ => ch,
    };
    text.chars().map(turn).collect()
}

/// Converts each line's part of a region.
pub fn convert(page: &Page, region: Region, convert: impl Fn(&str) -> String) -> Outcome {
    let mut change = Change::default();
    let mut last_length = 0;
    for part in region.parts(page) {
        let old = page.text.slice(part.clone());
        let new = convert(&old);
        last_length = new.chars().next_back().map_or(0, char::len_utf8);
        if new != old {
            change.replace(part, &new);
        }
    }
    let start = region.part_of(page, region.lines.first).start;
    let end = region.part_of(page, region.lines.last).end;
    let place = match region.extent {
        Extent::Block(_) => page.text.line_start(region.lines.first),
        _ => start,
    };
    Outcome {
        bounds: Some([start, change.shape().map(end, Bias::After) - last_length]),
        place: (!change.is_empty()).then_some(place),
        ..Outcome::new(change, Rest::At(region.start))
    }
}

/// Puts one character in place of each of a region's. In a block, a line break splits the lines.
pub fn overwrite(page: &Page, region: Region, ch: char) -> Outcome {
    let Extent::Block(block) = region.extent else {
        let each = |old: &str| ch.to_string().repeat(measure::graphemes(old).count());
        let start = region.part_of(page, region.lines.first).start;
        return convert(page, Region { start, ..region }, each).placed_at(start);
    };
    let change = block.replace(page, region.lines, |cells| match ch {
        '\r' | '\n' => page.line_break().to_owned(),
        _ => filled_with(ch, cells, page.unit.tab_width),
    });
    Outcome::new(change, Rest::At(region.start)).placed_at(region.start)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joint {
    /// One space takes the place of the indentation, unless there is a blank already or `)` follows.
    Space,
    Nothing,
}

/// The cursor goes to the last joint.
pub fn join(page: &Page, lines: LineSpan, joint: Joint) -> Outcome {
    let text = &page.text;
    let mut change = Change::default();
    let mut previous = text.line_range(lines.first);
    let start = previous.start;
    let mut length = previous.len();
    let mut last_joint = 0;
    for line in lines.first.next().through(lines.last) {
        let mut content = text.line_range(line);
        let mut glue = "";
        if joint == Joint::Space {
            content.start = words::indentation(text, line).end;
            let ends_blank =
                !previous.is_empty() && matches!(text.byte(previous.end - 1), Some(b' ' | b'\t'));
            let needs_none = content.is_empty() || text.byte(content.start) == Some(b')');
            if length > 0 && !ends_blank && !needs_none {
                glue = " ";
            }
        }
        change.replace(previous.end..content.start, glue);
        last_joint = length;
        length += glue.len() + content.len();
        previous = content;
    }
    let place = match lines.count() {
        1 => previous.end,
        _ => line_after_joint(page, start + length, previous.end),
    };
    Outcome {
        bounds: Some([text.line_end(lines.first), start + length]),
        place: Some(place),
        line_rule: LineRule::Joined,
        ..Outcome::new(change, Rest::At(start + last_joint))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progression {
    Same,
    /// The second number gets twice the amount, and so on.
    Growing,
}

/// Adds to the first number in each line's part of a region.
pub fn add(page: &Page, region: Region, amount: i128, progression: Progression) -> Outcome {
    let mut change = Change::default();
    let mut next = amount;
    for part in region.parts(page) {
        if let Some(sum) = number::add(&page.text.slice(part.clone()), 0, next) {
            change.replace(
                part.start + sum.range.start..part.start + sum.range.end,
                &sum.text,
            );
            if progression == Progression::Growing {
                next += amount;
            }
        }
    }
    let line_start = page.text.line_start(region.lines.first);
    let place = (!change.is_empty()).then_some(line_start);
    let cursor = match region.extent {
        Extent::Lines => line_start,
        _ => region.start,
    };
    Outcome {
        place,
        ..Outcome::new(change, Rest::At(cursor))
    }
}
