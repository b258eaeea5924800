//! The table of vi's commands that move the cursor or the screen. The motions and objects that need
//! no modes can be bound under any keymap.

use super::motions as to;
use super::moving::{self, travel};
use super::screen::{self, FoldState};
use super::{places, search};
use crate::editor::commands::table::{Command, Run, command};
use crate::editor::focus::Availability::{Buffer, Modal};
use crate::editor::input::WHOLE_LINES;
use crate::editor::view::Split;
use crate::text::Column;
use crate::text::Direction::{Backward, Forward};
use crate::text::motions::enclosure::Brackets;
use crate::text::motions::in_line::Landing;
use crate::text::motions::word::AtLineEnd::{GoOn, Stop};
use crate::text::motions::word::WordKind::{Big, Plain};
use crate::text::motions::{Reach, Side};

const fn motion(name: &'static str, help: &'static str, run: Run) -> Command {
    command(name, Buffer, help, run).with_count()
}

pub const fn modal(name: &'static str, help: &'static str, run: Run) -> Command {
    command(name, Modal, help, run).with_count()
}

/// A row for a motion that is a pure function of its start.
macro_rules! pure {
    ($name:expr, $help:literal, $motion:expr) => {
        motion($name, $help, |context, action| {
            travel(context, action, $motion)
        })
    };
}

pub const MOTIONS: &[Command] = &[
    pure!("char-left", "Left, within the line", |start| to::left(
        start, Stop
    )),
    pure!(super::CHAR_RIGHT, "Right, within the line", |start| {
        to::right(start, Stop)
    }),
    pure!("char-back", "Left, also to the line above", |start| {
        to::left(start, GoOn)
    }),
    pure!("char-forward", "Right, also to the line below", |start| {
        to::right(start, GoOn)
    }),
    motion("line-up", "Up a line", |context, action| {
        moving::vertically(context, action, Backward)
    }),
    motion("line-down", "Down a line", |context, action| {
        moving::vertically(context, action, Forward)
    }),
    pure!("previous-line", "To the text of the line above", |start| {
        to::to_other_line(start, Backward)
    }),
    pure!("next-line", "To the text of the line below", |start| {
        to::to_other_line(start, Forward)
    }),
    pure!(
        WHOLE_LINES,
        "This line, and with a count those below it",
        to::whole_lines
    ),
    pure!("first-column", "To the line's start", to::line_start),
    pure!("to-column", "To the column that the count names", |start| {
        to::to_column(start, Column(start.times() - 1))
    }),
    pure!("first-non-blank", "To the line's text", to::first_non_blank),
    pure!(
        "last-non-blank",
        "To the end of the line's text",
        to::last_non_blank
    ),
    pure!("last-column", "To the line's end", to::line_end),
    pure!("first-line", "To the first line, or the count's", |start| {
        to::to_numbered_line(start, Backward)
    }),
    pure!("last-line", "To the last line, or the count's", |start| {
        to::to_numbered_line(start, Forward)
    }),
    pure!("next-word", "To the next word", |start| to::next_word(
        start, Plain
    )),
    pure!("next-big-word", "To the next word after a blank", |start| {
        to::next_word(start, Big)
    }),
    pure!("previous-word", "To the start of a word", |start| {
        to::previous_word(start, Plain)
    }),
    pure!(
        "previous-big-word",
        "To the start of a word after a blank",
        |start| to::previous_word(start, Big)
    ),
    pure!("word-end", "To the end of a word", |start| to::word_end(
        start, Plain
    )),
    pure!(
        "big-word-end",
        "To the end of a word before a blank",
        |start| to::word_end(start, Big)
    ),
    pure!(
        "previous-word-end",
        "To the end of the previous word",
        |start| to::previous_word_end(start, Plain)
    ),
    pure!(
        "previous-big-word-end",
        "To the previous end before a blank",
        |start| to::previous_word_end(start, Big)
    ),
    pure!("previous-sentence", "To the start of a sentence", |start| {
        to::by_sentences(start, Backward)
    }),
    pure!("next-sentence", "To the next sentence", |start| {
        to::by_sentences(start, Forward)
    }),
    pure!("previous-paragraph", "To the empty line above", |start| {
        to::by_paragraphs(start, Backward)
    }),
    pure!("next-paragraph", "To the empty line below", |start| {
        to::by_paragraphs(start, Forward)
    }),
    pure!(
        "previous-section",
        "Up to a line that starts with {",
        |start| to::by_sections(start, Backward, b'{')
    ),
    pure!(
        "next-section",
        "Down to a line that starts with {",
        |start| to::by_sections(start, Forward, b'{')
    ),
    pure!(
        "previous-section-end",
        "Up to a line that starts with }",
        |start| to::by_sections(start, Backward, b'}')
    ),
    pure!(
        "next-section-end",
        "Down to a line that starts with }",
        |start| to::by_sections(start, Forward, b'}')
    ),
    pure!(
        "matching-bracket",
        "To the next bracket's partner, or a percentage",
        to::matching_bracket
    ),
    pure!("opening-parenthesis", "To the enclosing (", |start| {
        to::enclosing(start, Brackets::ROUND, Backward)
    }),
    pure!("closing-parenthesis", "To the enclosing )", |start| {
        to::enclosing(start, Brackets::ROUND, Forward)
    }),
    pure!(
        "opening-brace",
        "To the enclosing {",
        |start| to::enclosing(start, Brackets::CURLY, Backward)
    ),
    pure!(
        "closing-brace",
        "To the enclosing }",
        |start| to::enclosing(start, Brackets::CURLY, Forward)
    ),
    motion(
        "find-char",
        "To a character on the right",
        |context, action| moving::find_character(context, action, Forward, Landing::On),
    )
    .with_argument(),
    motion(
        "find-char-back",
        "To a character on the left",
        |context, action| moving::find_character(context, action, Backward, Landing::On),
    )
    .with_argument(),
    motion(
        "till-char",
        "To just before a character on the right",
        |context, action| moving::find_character(context, action, Forward, Landing::Beside),
    )
    .with_argument(),
    motion(
        "till-char-back",
        "To just after a character on the left",
        |context, action| moving::find_character(context, action, Backward, Landing::Beside),
    )
    .with_argument(),
    motion(
        "find-char-again",
        "To the same character again",
        |context, action| moving::find_character_again(context, action, Forward),
    ),
    motion(
        "find-char-reversed",
        "To the same character, the other way",
        |context, action| moving::find_character_again(context, action, Backward),
    ),
    motion("row-up", "Up a row of the screen", |context, action| {
        screen::by_rows(context, action, Backward)
    }),
    motion("row-down", "Down a row of the screen", |context, action| {
        screen::by_rows(context, action, Forward)
    }),
    motion("row-start", "To the start of the row", |context, action| {
        screen::to_row_edge(context, action, Backward)
    }),
    motion("row-end", "To the end of the row", |context, action| {
        screen::to_row_edge(context, action, Forward)
    }),
    motion(
        "screen-line",
        "To the top, middle or bottom of the screen",
        screen::to_screen_line,
    )
    .with_argument(),
    motion(
        "inner",
        "An object, such as word, paragraph or braces",
        |context, action| moving::object(context, action, Side::Inner),
    )
    .with_argument(),
    motion(
        "around",
        "An object with its blanks or brackets",
        |context, action| moving::object(context, action, Side::Around),
    )
    .with_argument(),
    modal(
        "search-forward",
        "To the next match of a pattern",
        |context, action| search::search(context, action, Forward),
    )
    .with_argument(),
    modal(
        "search-backward",
        "To the previous match of a pattern",
        |context, action| search::search(context, action, Backward),
    )
    .with_argument(),
    modal(
        "search-again",
        "To the next match of the last search",
        |context, action| search::again(context, action, Forward),
    ),
    modal(
        "search-reversed",
        "To the last search's match the other way",
        |context, action| search::again(context, action, Backward),
    ),
    modal(
        "search-word",
        "To the cursor's word again, whole or as a part",
        |context, action| search::for_word(context, action, Forward),
    )
    .with_argument(),
    modal(
        "search-word-back",
        "The same, backwards",
        |context, action| search::for_word(context, action, Backward),
    )
    .with_argument(),
    modal(
        "match-object",
        "The next match, as an object",
        |context, action| search::match_object(context, action, Forward),
    ),
    modal(
        "match-object-back",
        "The previous match, as an object",
        |context, action| search::match_object(context, action, Backward),
    ),
    modal("to-mark", "To a mark", |context, action| {
        places::to_mark(context, action, Reach::Exclusive)
    })
    .with_argument(),
    modal("to-mark-line", "To a mark's line", |context, action| {
        places::to_mark(context, action, Reach::Lines)
    })
    .with_argument(),
];

pub const PLACES: &[Command] = &[
    modal(
        "place-mark",
        "Give the cursor's place a letter",
        places::set_mark,
    )
    .with_argument(),
    modal(
        "older-jump",
        "Go back through the lines jumped from",
        |context, action| places::retrace_jumps(context, action, Backward),
    ),
    modal(
        "newer-jump",
        "Go forward through them",
        |context, action| places::retrace_jumps(context, action, Forward),
    ),
    modal(
        "older-edit",
        "Go back through the places changed",
        |context, action| places::retrace_changes(context, action, Backward),
    ),
    modal(
        "newer-edit",
        "Go forward through them",
        |context, action| places::retrace_changes(context, action, Forward),
    ),
    modal(
        "alternate-buffer",
        "Show the buffer that was shown before",
        places::alternate_buffer,
    ),
    modal(
        "scroll-back",
        "Scroll up a row, half-page or page",
        |context, action| screen::scroll(context, action, Backward),
    )
    .with_argument(),
    modal(
        "scroll-on",
        "Scroll down a row, half-page or page",
        |context, action| screen::scroll(context, action, Forward),
    )
    .with_argument(),
    modal(
        "scroll-cursor",
        "Scroll the cursor to the top, middle or bottom",
        screen::place_row,
    )
    .with_argument(),
    motion("open-fold", "Unfold at the cursor", |context, _| {
        screen::set_fold(context, FoldState::Open)
    }),
    motion("close-fold", "Fold at the cursor", |context, _| {
        screen::set_fold(context, FoldState::Closed)
    }),
    motion(
        "split-above",
        "Split the pane, and stay in the upper half",
        |context, _| screen::split(context, Split::Stacked),
    ),
    motion(
        "split-left",
        "Split the pane, and stay in the left half",
        |context, _| screen::split(context, Split::SideBySide),
    ),
    motion(
        "go-to-pane",
        "Move to the pane left, right, up or down, or the previous",
        screen::go_to_pane,
    )
    .with_argument(),
];
