//! Paragraphs. To the motions an empty line divides them, and to the objects a line of blanks does too.

use super::{Found, Missing, Object, Reach, Side, Walker, Wanted};
use crate::text::Direction::{self, Backward, Forward};
use crate::text::{Line, words};

/// The empty line beyond a paragraph, or else the line at the edge of the text. `None` if there are
/// not that many paragraphs.
pub fn boundary(walker: Walker, direction: Direction, count: usize) -> Option<Line> {
    let is_empty = |line| walker.text.line_range(line).is_empty();
    let mut line = walker.line();
    for left in (0..count).rev() {
        let mut has_passed_text = false;
        loop {
            has_passed_text |= !is_empty(line);
            let Some(next) = walker.line_beside(line, direction) else {
                return (left == 0).then_some(line);
            };
            line = next;
            if has_passed_text && is_empty(line) {
                break;
            }
        }
    }
    Some(line)
}

/// The nearest line in a direction that starts with a brace, or else the line at the edge of the text.
pub fn section(walker: Walker, direction: Direction, count: usize, brace: u8) -> Option<Line> {
    let text = walker.text;
    let mut line = walker.line();
    for left in (0..count).rev() {
        loop {
            let Some(next) = walker.line_beside(line, direction) else {
                return (left == 0).then_some(line);
            };
            line = next;
            if text.byte(text.line_start(line)) == Some(brace) {
                break;
            }
        }
    }
    Some(line)
}

fn is_blank(walker: &Walker, line: Line) -> bool {
    words::indentation(walker.text, line).end == walker.text.line_end(line)
}

/// The far line of the run of blank lines, or of other lines, that holds a line.
fn run_edge(walker: &Walker, mut line: Line, direction: Direction) -> Line {
    let kind = is_blank(walker, line);
    while let Some(next) = walker.line_beside(line, direction)
        && is_blank(walker, next) == kind
    {
        line = next;
    }
    line
}

/// The far line of the run that comes after the one that ends at `edge`.
fn next_run_edge(walker: &Walker, edge: Line, direction: Direction) -> Option<Line> {
    let next = walker.line_beside(edge, direction)?;
    Some(run_edge(walker, next, direction))
}

/// An inner paragraph is one run of lines. Around it is also the run after it, or else the blank
/// lines before it.
pub fn object(walker: Walker, wanted: Wanted) -> Found {
    let text = walker.text;
    let line = walker.line();
    if let Some(anchor) = wanted.anchor.filter(|&anchor| text.line_of(anchor) != line) {
        return extend(walker, anchor, wanted);
    }
    let starts_blank = is_blank(&walker, line);
    let mut first = run_edge(&walker, line, Backward);
    let mut last = run_edge(&walker, line, Forward);
    let runs = match wanted.side {
        Side::Inner => wanted.count,
        Side::Around => wanted.count.saturating_mul(2),
    };
    for left in (0..runs - 1).rev() {
        let may_lack = left == 0 && wanted.side == Side::Around && !starts_blank;
        match next_run_edge(&walker, last, Forward) {
            Some(edge) => last = edge,
            None if may_lack => first = next_run_edge(&walker, first, Backward).unwrap_or(first),
            None => return Err(walker.missing()),
        }
    }
    let kept_anchor = wanted.anchor.filter(|_| first == line);
    Ok(Object::new(
        kept_anchor.unwrap_or(text.line_start(first)),
        text.line_start(last),
        Reach::Lines,
    ))
}

/// Adds to a selection, at the end that has the cursor.
pub fn extend(walker: Walker, anchor: usize, wanted: Wanted) -> Found {
    let text = walker.text;
    let mut line = walker.line();
    let direction = if line < text.line_of(anchor) {
        Backward
    } else {
        Forward
    };
    for _ in 0..wanted.count {
        line = next_run_edge(&walker, line, direction).ok_or(Missing {
            cursor: text.line_start(line),
            anchor: None,
        })?;
        if wanted.side == Side::Around {
            line = next_run_edge(&walker, line, direction).unwrap_or(line);
        }
    }
    Ok(Object::new(anchor, text.line_start(line), Reach::Lines))
}
