//! vi's motions, as pure functions. `text::motions` finds the places; this adds what depends on the
//! count, on the columns of the screen, and on whether an operator is waiting.

use crate::editor::commands::page::{LINE_END, Page};
use crate::editor::input::{AreaKind, Operator};
use crate::text::Direction::{self, Backward, Forward};
use crate::text::motions::enclosure::{self, Brackets};
use crate::text::motions::word::{AtLineEnd, OnEdge, WordKind};
use crate::text::motions::{Reach, Step, Walker, paragraph, sentence};
use crate::text::{Column, Line};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Move,
    /// The cursor may stand at the end of a line.
    Select,
    Operate(Operator),
}

/// What a motion starts from.
pub struct Start<'a> {
    pub page: &'a Page,
    pub walker: Walker<'a>,
    pub goal: Column,
    pub count: Option<usize>,
    pub purpose: Purpose,
    /// What `v`, `V` or Ctrl+V has told the operator to take.
    pub forced: Option<AreaKind>,
}

/// Where a motion leads.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub offset: usize,
    pub reach: Reach,
    /// The column to go on aiming for, if not that of the offset.
    pub goal: Option<Column>,
    /// The place that it leaves is remembered.
    pub is_jump: bool,
    /// An operator takes the line break that it has crossed, even if it ends at a line's start.
    pub takes_break: bool,
    /// The cursor goes there all the same, but no operator acts and no macro goes on.
    pub has_failed: bool,
}

impl Arrival {
    pub fn new(offset: usize, reach: Reach) -> Arrival {
        Arrival {
            offset,
            reach,
            goal: None,
            is_jump: false,
            takes_break: false,
            has_failed: false,
        }
    }

    pub fn jump(self) -> Arrival {
        Arrival {
            is_jump: true,
            ..self
        }
    }
}

impl Start<'_> {
    pub fn times(&self) -> usize {
        self.count.unwrap_or(1)
    }

    fn operates(&self) -> bool {
        matches!(self.purpose, Purpose::Operate(_))
    }

    pub fn stuck(&self) -> Arrival {
        Arrival {
            goal: Some(self.goal),
            has_failed: true,
            ..Arrival::new(self.walker.at, Reach::Exclusive)
        }
    }

    fn at_column(&self, line: Line, column: Column) -> usize {
        let offset = self.page.offset_at(line, column);
        if self.purpose == Purpose::Select {
            offset
        } else {
            self.page.on_character(offset)
        }
    }

    /// Another line, in the column that the cursor aims for.
    pub fn to_line(&self, line: Line) -> Arrival {
        let line = line.min(self.page.text.bottom_line());
        Arrival {
            goal: Some(self.goal),
            ..Arrival::new(self.at_column(line, self.goal), Reach::Lines)
        }
    }

    fn line_away(&self, direction: Direction, count: usize) -> Option<Line> {
        self.page.step_lines(self.walker.line(), direction, count)
    }

    /// A motion that has gone forwards to the end of a line stops on its last character, and takes that.
    fn settled(&self, mut walker: Walker, mut reach: Reach) -> Arrival {
        if self.purpose != Purpose::Select && walker.is_at_line_end() && walker.left() {
            reach = Reach::Inclusive;
        }
        Arrival::new(walker.at, reach)
    }
}

pub fn left(start: &Start, at_line_end: AtLineEnd) -> Arrival {
    let mut walker = start.walker;
    let mut takes_break = false;
    for done in 0..start.times() {
        if walker.left() {
            continue;
        }
        if at_line_end == AtLineEnd::Stop || walker.backward() == Step::Stuck {
            if done == 0 && !start.operates() {
                return start.stuck();
            }
            break;
        }
        takes_break = matches!(
            start.purpose,
            Purpose::Operate(Operator::Delete | Operator::Change)
        ) && !walker.is_on_empty_line();
        if !takes_break && start.purpose != Purpose::Select {
            walker.left();
        }
    }
    Arrival {
        takes_break,
        ..Arrival::new(walker.at, Reach::Exclusive)
    }
}

pub fn right(start: &Start, at_line_end: AtLineEnd) -> Arrival {
    let mut walker = start.walker;
    let mut reach = Reach::Exclusive;
    for done in 0..start.times() {
        let mut next = walker;
        match next.forward() {
            Step::InLine => walker = next,
            Step::ToLineEnd if start.purpose == Purpose::Select => walker = next,
            // To an operator, the last character of a line is a step of its own.
            Step::ToLineEnd if start.operates() && reach == Reach::Exclusive => {
                reach = Reach::Inclusive;
            }
            step if at_line_end == AtLineEnd::GoOn
                && (step == Step::ToOtherLine || next.forward() == Step::ToOtherLine) =>
            {
                walker = next;
                reach = Reach::Exclusive;
            }
            _ if done == 0 && !start.operates() => return start.stuck(),
            _ => break,
        }
    }
    Arrival::new(walker.at, reach)
}

pub fn vertically(start: &Start, direction: Direction) -> Arrival {
    let line = start.line_away(direction, start.times());
    line.map_or(start.stuck(), |line| start.to_line(line))
}

pub fn to_other_line(start: &Start, direction: Direction) -> Arrival {
    let line = start.line_away(direction, start.times());
    line.map_or(start.stuck(), |line| {
        Arrival::new(start.page.first_non_blank(line), Reach::Lines)
    })
}

pub fn whole_lines(start: &Start) -> Arrival {
    use Operator::{Delete, ShiftLeft, ShiftRight, Yank};
    let takes_lines = start.forced.is_none_or(|kind| kind == AreaKind::Lines);
    match (start.line_away(Forward, start.times() - 1), start.purpose) {
        (None, _) => start.stuck(),
        (Some(line), Purpose::Operate(ShiftLeft | ShiftRight | Yank)) => start.to_line(line),
        (Some(line), Purpose::Operate(Delete)) if takes_lines => start.to_line(line),
        (Some(line), _) => Arrival::new(start.page.first_non_blank(line), Reach::Lines),
    }
}

pub fn line_start(start: &Start) -> Arrival {
    Arrival::new(
        start.page.text.line_start(start.walker.line()),
        Reach::Exclusive,
    )
}

pub fn first_non_blank(start: &Start) -> Arrival {
    Arrival::new(
        start.page.first_non_blank(start.walker.line()),
        Reach::Exclusive,
    )
}

pub fn line_end(start: &Start) -> Arrival {
    let arrival = match start.line_away(Forward, start.times() - 1) {
        Some(line) => Arrival::new(start.at_column(line, LINE_END), Reach::Inclusive),
        None => start.stuck(),
    };
    Arrival {
        goal: Some(LINE_END),
        ..arrival
    }
}

pub fn last_non_blank(start: &Start) -> Arrival {
    let end = line_end(start);
    if end.has_failed {
        return end;
    }
    let mut walker = start.walker.to(start.page.on_character(end.offset));
    while walker.is_on_blank() && walker.left() {}
    Arrival {
        goal: start.operates().then_some(LINE_END),
        ..Arrival::new(walker.at, Reach::Inclusive)
    }
}

pub fn to_column(start: &Start, column: Column) -> Arrival {
    Arrival {
        goal: Some(column),
        ..Arrival::new(
            start.at_column(start.walker.line(), column),
            Reach::Exclusive,
        )
    }
}

/// The line that the count names, or else the first or the last.
pub fn to_numbered_line(start: &Start, otherwise: Direction) -> Arrival {
    let line = match (start.count, otherwise) {
        (Some(number), _) => Line::numbered(number),
        (None, Backward) => Line(0),
        (None, Forward) => start.page.text.bottom_line(),
    };
    start.to_line(line).jump()
}

/// Makes a word motion. `walk` says whether it got all the way. One that runs out of text still
/// serves an operator.
fn over_words(start: &Start, reach: Reach, walk: impl FnOnce(&mut Walker) -> bool) -> Arrival {
    let mut walker = start.walker;
    let is_complete = walk(&mut walker);
    let arrival = if walker.at > start.walker.at {
        start.settled(walker, reach)
    } else {
        Arrival::new(walker.at, reach)
    };
    Arrival {
        has_failed: !is_complete && !start.operates(),
        ..arrival
    }
}

/// `cw` on a word changes no blanks after it, and an operator takes no line break after the last word.
pub fn next_word(start: &Start, kind: WordKind) -> Arrival {
    let is_on_word = !start.walker.is_on_blank() && !start.walker.is_at_line_end();
    if is_on_word && start.purpose == Purpose::Operate(Operator::Change) {
        return over_words(start, Reach::Inclusive, |walker| {
            kind.next_end(walker, start.times(), OnEdge::Stay)
        });
    }
    let at_line_end = if start.operates() {
        AtLineEnd::Stop
    } else {
        AtLineEnd::GoOn
    };
    over_words(start, Reach::Exclusive, |walker| {
        kind.next_start(walker, start.times(), at_line_end)
    })
}

pub fn word_end(start: &Start, kind: WordKind) -> Arrival {
    over_words(start, Reach::Inclusive, |walker| {
        kind.next_end(walker, start.times(), OnEdge::GoOn)
    })
}

pub fn previous_word(start: &Start, kind: WordKind) -> Arrival {
    let mut walker = start.walker;
    let has_failed = !kind.previous_start(&mut walker, start.times(), OnEdge::GoOn);
    Arrival {
        has_failed,
        ..Arrival::new(walker.at, Reach::Exclusive)
    }
}

pub fn previous_word_end(start: &Start, kind: WordKind) -> Arrival {
    let mut walker = start.walker;
    let has_failed = !kind.previous_end(&mut walker, start.times(), AtLineEnd::GoOn);
    Arrival {
        has_failed,
        ..Arrival::new(walker.at, Reach::Inclusive)
    }
}

/// A motion that finds nothing, and leaves the cursor aiming for its own column.
fn in_vain(start: &Start) -> Arrival {
    Arrival {
        goal: None,
        ..start.stuck()
    }
}

pub fn by_sentences(start: &Start, direction: Direction) -> Arrival {
    let mut walker = start.walker;
    if !sentence::start(&mut walker, direction, start.times()) {
        return in_vain(start);
    }
    start.settled(walker, Reach::Exclusive).jump()
}

pub fn by_paragraphs(start: &Start, direction: Direction) -> Arrival {
    let text = &start.page.text;
    let arrival = match paragraph::boundary(start.walker, direction, start.times()) {
        None => return in_vain(start),
        Some(line) if line == text.bottom_line() && !text.line_range(line).is_empty() => {
            Arrival::new(start.page.on_character(text.len()), Reach::Inclusive)
        }
        Some(line) => Arrival::new(text.line_start(line), Reach::Exclusive),
    };
    arrival.jump()
}

pub fn by_sections(start: &Start, direction: Direction, brace: u8) -> Arrival {
    let line = paragraph::section(start.walker, direction, start.times(), brace);
    line.map_or(in_vain(start), |line| {
        Arrival::new(start.page.first_non_blank(line), Reach::Exclusive).jump()
    })
}

/// With a count, it goes that many percent into the text.
pub fn matching_bracket(start: &Start) -> Arrival {
    let lines = start.page.text.bottom_line().number();
    let arrival = match start.count {
        Some(percent @ ..=100) => {
            Some(start.to_line(Line::numbered((percent * lines).div_ceil(100))))
        }
        Some(_) => None,
        None => enclosure::conditional_partner(start.walker)
            .map(|offset| Arrival::new(offset, Reach::Lines))
            .or_else(|| {
                Some(Arrival::new(
                    enclosure::partner(start.walker)?,
                    Reach::Inclusive,
                ))
            }),
    };
    arrival.map_or(start.stuck(), Arrival::jump)
}

pub fn enclosing(start: &Start, brackets: Brackets, direction: Direction) -> Arrival {
    let found = enclosure::enclosing(start.walker, brackets, direction, start.times());
    found.map_or(start.stuck(), |offset| {
        Arrival::new(offset, Reach::Exclusive).jump()
    })
}
