//! Sentences. One ends at `.`, `!` or `?`, and any closing brackets or quotes, before white space. An
//! empty line ends one too.

use super::{Found, Object, Reach, Side, Step, Walker, Wanted};
use crate::text::Direction::{self, Backward, Forward};

const STOPS: &str = ".!?";
const CLOSERS: &str = ")]\"'";

/// Goes to the start of a sentence. If there are not that many, it stays and says so.
pub fn start(walker: &mut Walker, direction: Direction, count: usize) -> bool {
    let mut found = *walker;
    let mut left = count;
    while left > 0 {
        let before = found.at;
        let is_in_text = to_boundary(&mut found, direction);
        if !is_in_text && left > 1 {
            return false;
        }
        while is_in_text && found.is_on_blank() && found.stride(Forward) != Step::Stuck {}
        if found.at != before {
            left -= 1;
        } else if found.stride(direction) == Step::Stuck {
            if left > 1 {
                return false;
            }
            break;
        }
    }
    *walker = found;
    true
}

/// Goes to where one sentence ends and the blanks before the next begin. Says whether there is such a
/// place before the edge of the text.
fn to_boundary(walker: &mut Walker, direction: Direction) -> bool {
    if walker.is_at_line_end() {
        while walker.stride(direction) != Step::Stuck && walker.is_at_line_end() {}
        if direction == Forward {
            return true;
        }
    } else if direction == Backward {
        walker.stride(Backward);
    }
    back_over_ending(walker, direction);
    let line = walker.line();
    loop {
        if walker.is_at_line_end() {
            if direction == Backward && walker.line() != line {
                walker.forward();
            }
            return true;
        }
        if let Some(end) = end_of_ending(*walker) {
            *walker = end;
            return true;
        }
        if walker.stride(direction) == Step::Stuck {
            return false;
        }
    }
}

/// From the blanks or the punctuation that end a sentence, goes back into that sentence.
fn back_over_ending(walker: &mut Walker, direction: Direction) {
    let mut has_passed_stop = false;
    while !has_passed_stop && (walker.is_on_blank() || walker.is_on(STOPS) || walker.is_on(CLOSERS))
    {
        let mut before = *walker;
        if before.stride(Backward) == Step::Stuck
            || (direction == Forward && before.is_on_empty_line())
            || (walker.is_on(CLOSERS) && !before.is_on(STOPS) && !before.is_on(CLOSERS))
        {
            return;
        }
        has_passed_stop = walker.is_on(STOPS);
        *walker = before;
    }
}

/// If a sentence ends with the character under a walker: the place after its punctuation.
fn end_of_ending(mut walker: Walker) -> Option<Walker> {
    if !walker.is_on(STOPS) {
        return None;
    }
    walker.forward();
    walker.skip(Forward, |walker| walker.is_on(CLOSERS));
    if walker.is_at_line_end() {
        walker.forward();
        return Some(walker);
    }
    walker.is_on_blank().then_some(walker)
}

/// Goes back to the first of the blanks that a walker follows.
fn back_over_blanks(walker: &mut Walker) {
    while walker.stride(Backward) != Step::Stuck {
        if !walker.is_on_blank() {
            walker.stride(Forward);
            return;
        }
    }
}

/// Whether only blanks lie from a walker up to an offset.
fn has_blanks_up_to(mut walker: Walker, end: usize) -> bool {
    while walker.at < end && walker.is_on_blank() && walker.stride(Forward) != Step::Stuck {}
    walker.at >= end
}

/// An object is counted in these, which take turns.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Sentence,
    Blanks,
}

impl Part {
    fn other(self) -> Part {
        match self {
            Part::Sentence => Part::Blanks,
            Part::Blanks => Part::Sentence,
        }
    }
}

fn parts_in(wanted: Wanted) -> usize {
    match wanted.side {
        Side::Inner => wanted.count,
        Side::Around => wanted.count.saturating_mul(2),
    }
}

/// Goes to the start of the nearest sentence, and notes the place that it leaves.
fn jump(walker: &mut Walker, direction: Direction, jumps: &mut Vec<usize>) {
    jumps.push(walker.at);
    start(walker, direction, 1);
}

/// Goes to the last character of some parts, of which the first is a `part`.
fn pass_parts(walker: &mut Walker, count: usize, mut part: Part, jumps: &mut Vec<usize>) {
    let mut earlier = [None; 2];
    for left in (0..count).rev() {
        // At the end of the text, more parts would only go round in a circle.
        let is_last = left == 0 || earlier[0] == Some(walker.at);
        earlier = [earlier[1], Some(walker.at)];
        jump(walker, Forward, jumps);
        if part == Part::Sentence {
            back_over_blanks(walker);
        }
        if is_last || part == Part::Sentence {
            walker.stride(Backward);
        }
        if is_last {
            return;
        }
        part = part.other();
    }
}

/// Adds to `jumps` each place from which it has looked for the start of a sentence.
pub fn object(cursor: Walker, wanted: Wanted, jumps: &mut Vec<usize>) -> Found {
    let mut first = cursor;
    let mut last = cursor;
    jump(&mut last, Forward, jumps);
    if let Some(anchor) = wanted.anchor_apart_from(cursor.at) {
        return Ok(extend(cursor, last, anchor, wanted, jumps));
    }
    let starts_blank = cursor.at <= last.at && has_blanks_up_to(cursor, last.at);
    if starts_blank {
        back_over_blanks(&mut first);
    } else {
        jump(&mut last, Backward, jumps);
        first = last;
    }
    match parts_in(wanted) - usize::from(starts_blank && wanted.side == Side::Inner) {
        0 => drop(last.stride(Backward)),
        parts => pass_parts(&mut last, parts, Part::Sentence, jumps),
    }
    // The blanks of one side only are taken.
    if wanted.side == Side::Around && starts_blank {
        back_over_blanks(&mut last);
        if last.is_on_blank() {
            last.stride(Backward);
        }
    } else if wanted.side == Side::Around && !last.is_on_blank() {
        back_over_blanks(&mut first);
    }
    let mut reach = Reach::Inclusive;
    match wanted.anchor {
        Some(anchor) if first.at == last.at => {
            return Ok(extend(first, last, anchor, wanted, jumps));
        }
        None if last.stride(Forward) != Step::Stuck => reach = Reach::Exclusive,
        _ => {}
    }
    Ok(Object::new(first.at, last.at, reach))
}

/// Adds to a selection, at the end that has the cursor. `head` is as far as has been looked ahead.
fn extend<'a>(
    cursor: Walker<'a>,
    mut head: Walker<'a>,
    anchor: usize,
    wanted: Wanted,
    jumps: &mut Vec<usize>,
) -> Object {
    if cursor.at < anchor {
        extend_backwards(&mut head, cursor, parts_in(wanted), jumps);
    } else {
        let mut after = cursor;
        after.stride(Forward);
        let mut part = Part::Sentence;
        if after.at != head.at && has_blanks_up_to(after, head.at) {
            part = Part::Blanks;
            head = cursor;
        } else if after.at != head.at {
            jump(&mut head, Backward, jumps);
        }
        pass_parts(&mut head, parts_in(wanted), part, jumps);
    }
    Object::new(anchor, head.at, Reach::Inclusive)
}

/// `head` comes at the start of the sentence after the cursor.
fn extend_backwards(head: &mut Walker, cursor: Walker, parts: usize, jumps: &mut Vec<usize>) {
    let mut before = cursor;
    before.stride(Backward);
    let mut part = Part::Blanks;
    if !has_blanks_up_to(before, head.at) {
        jump(head, Backward, jumps);
        if head.at != cursor.at {
            jump(head, Forward, jumps);
            part = Part::Sentence;
        }
    }
    for _ in 0..parts {
        if part == Part::Blanks {
            back_over_blanks(head);
        }
        if part == Part::Sentence || (parts == 1 && !head.is_on_blank()) {
            jump(head, Backward, jumps);
        }
        if head.at == 0 || head.is_cancelled() {
            return;
        }
        part = part.other();
    }
}
