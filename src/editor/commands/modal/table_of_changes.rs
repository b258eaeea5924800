//! The table of vi's commands that change the mode or the text.

use super::edits::{Joint, Progression};
use super::put::{self, Cursor};
use super::table_of_motions::modal;
use super::{COMMAND_LINE, INSERT, INSERT_LINE_BREAK, INSERT_TAB, NORMAL_MODE, OPERATOR};
use super::{ex, insert, insert_keys, operators, registers, repeating, small_edits, visual};
use crate::editor::commands::table::{Command, command};
use crate::editor::error::ViError;
use crate::editor::focus::Availability::{Prompt, Text};
use crate::editor::input::OVERTYPE;
use crate::text::Direction::{Backward, Forward};

pub const CHANGES: &[Command] = &[
    modal(NORMAL_MODE, "Go to normal mode", super::normal_mode),
    modal(
        INSERT,
        "Go to insert mode: before, after, below and so on",
        insert::enter,
    )
    .with_argument(),
    modal(
        "visual-mode",
        "Select characters, lines or a block",
        visual::toggle,
    )
    .with_argument(),
    modal(
        "reselect",
        "Select the last visual area again",
        visual::reselect,
    ),
    modal(
        "swap-ends",
        "Go to the other end of the visual area",
        visual::swap_ends,
    ),
    modal(
        "swap-sides",
        "Go to the other side of the block",
        visual::swap_sides,
    ),
    modal(
        "widen-area",
        "Widen the visual area to whole lines",
        visual::widen,
    )
    .with_argument(),
    modal(
        OPERATOR,
        "Delete, change, yank or the like, over a motion",
        operators::start,
    )
    .with_argument(),
    modal(
        "use-register",
        "Name the register for the next command",
        registers::choose,
    )
    .with_argument(),
    modal(
        "put-after",
        "Put a register's text after the cursor",
        |context, action| put::put(context, action, Forward, Cursor::OnText),
    ),
    modal(
        "put-before",
        "Put it before the cursor",
        |context, action| put::put(context, action, Backward, Cursor::OnText),
    ),
    modal(
        "put-after-and-pass",
        "Put it after the cursor, and go behind it",
        |context, action| put::put(context, action, Forward, Cursor::AfterText),
    ),
    modal(
        "put-before-and-pass",
        "Put it before the cursor, and go behind it",
        |context, action| put::put(context, action, Backward, Cursor::AfterText),
    ),
    modal(
        "replace-char",
        "Replace characters with another",
        small_edits::replace_characters,
    )
    .with_argument(),
    modal(
        "swap-char-case",
        "Swap a character's case, and move on",
        small_edits::swap_case,
    ),
    modal(
        "join-spaced",
        "Join lines with a space",
        |context, action| small_edits::join(context, action, Joint::Space),
    ),
    modal(
        "join-as-they-are",
        "Join lines, with no blank added or removed",
        |context, action| small_edits::join(context, action, Joint::Nothing),
    ),
    modal("add", "Add the count to a number", |context, action| {
        small_edits::add(context, action, Forward, Progression::Same)
    }),
    modal(
        "subtract",
        "Subtract the count from a number",
        |context, action| small_edits::add(context, action, Backward, Progression::Same),
    ),
    modal(
        "add-rising",
        "Add more to each selected line's number",
        |context, action| small_edits::add(context, action, Forward, Progression::Growing),
    ),
    modal(
        "subtract-rising",
        "Subtract more from each selected line's number",
        |context, action| small_edits::add(context, action, Backward, Progression::Growing),
    ),
    modal(
        "repeat-change",
        "Make the last change again",
        repeating::repeat_change,
    ),
    modal(
        "undo-change",
        "Undo, and go to the change",
        |context, action| repeating::travel_in_history(context, action, Backward),
    ),
    modal(
        "redo-change",
        "Redo, and go to the change",
        |context, action| repeating::travel_in_history(context, action, Forward),
    ),
    modal(
        "not-supported",
        "Say that something of Vim's is not supported",
        |_, action| {
            Err(
                ViError::Unsupported(action.argument.clone().unwrap_or_else(|| "That".to_owned()))
                    .into(),
            )
        },
    )
    .with_argument(),
    modal(
        "record-keys",
        "Start or stop recording keys into a register",
        repeating::record_keys,
    )
    .with_argument(),
    modal(
        "play-keys",
        "Play a register's text as keys",
        repeating::play_keys,
    )
    .with_argument(),
];

pub const TYPING: &[Command] = &[
    modal(
        INSERT_LINE_BREAK,
        "Break the line in insert mode",
        insert_keys::line_break,
    ),
    modal(INSERT_TAB, "Type a tab in insert mode", insert_keys::tab),
    modal(OVERTYPE, "Type over the text", insert_keys::overtype).with_argument(),
    command(
        "erase",
        Text,
        "Erase a character, word or line, or the next-character",
        insert_keys::erase,
    )
    .with_argument(),
    modal(
        "indent-line",
        "Move the line to the next level",
        |context, action| insert_keys::shift_line(context, action, Forward),
    ),
    modal(
        "outdent-line",
        "Move the line to the previous level",
        |context, action| insert_keys::shift_line(context, action, Backward),
    ),
    command(
        "insert-register",
        Text,
        "Type a register's text",
        insert_keys::insert_register,
    )
    .with_argument(),
    command(
        "insert-literal",
        Text,
        "Type the next key's own character",
        insert_keys::insert_literal,
    )
    .with_any_key(),
    modal(
        "copy-from-above",
        "Type the character above the cursor",
        |context, _| insert_keys::copy_neighbour(context, Backward),
    ),
    modal(
        "copy-from-below",
        "Type the character below the cursor",
        |context, _| insert_keys::copy_neighbour(context, Forward),
    ),
    modal(
        "one-command",
        "Leave insert mode for one command",
        insert::interrupt,
    ),
    modal(
        COMMAND_LINE,
        "Open the command line, or run one",
        ex::command_line,
    )
    .with_argument(),
    command(
        "older-command",
        Prompt,
        "Bring back an older command line",
        |context, _| ex::browse(context, Backward),
    ),
    command(
        "newer-command",
        Prompt,
        "Bring back a newer command line",
        |context, _| ex::browse(context, Forward),
    ),
];
