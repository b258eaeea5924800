//! The bracket that matches the one at the cursor. Brackets in strings and comments pair only with each other.

use std::ops::Range;

use crate::editor::{Buffer, Editor};
use crate::text::Selection;

/// How far the jump looks, in bytes.
const REACH: usize = 1 << 20;
const PAIRS: [[u8; 2]; 3] = [*b"()", *b"[]", *b"{}"];

/// The bracket at or just before `cursor` and its partner, if that lies in `within`.
pub fn bracket_pair(buffer: &Buffer, cursor: usize, within: Range<usize>) -> Option<[usize; 2]> {
    let bracket_at = |at: usize| {
        let byte = buffer.text.byte(at)?;
        PAIRS
            .iter()
            .find(|pair| pair.contains(&byte))
            .map(|&pair| (at, byte, pair))
    };
    let (at, own, [open, close]) =
        bracket_at(cursor).or_else(|| bracket_at(cursor.checked_sub(1)?))?;
    let start = if own == open {
        at
    } else {
        buffer.text.floor_char(within.start.min(at))
    };
    let near = buffer.text.slice(
        start..if own == open {
            within.end.max(at + 1)
        } else {
            at + 1
        },
    );
    let in_code = buffer.highlighter.is_code(at);
    let mut depth = 0isize;
    let closes = |&index: &usize| {
        if buffer.highlighter.is_code(start + index) == in_code {
            depth += if near.as_bytes()[index] == own { 1 } else { -1 };
        }
        depth == 0
    };
    let mut brackets = memchr::memchr2_iter(open, close, near.as_bytes());
    let partner = if own == open {
        brackets.find(closes)
    } else {
        brackets.rfind(closes)
    }?;
    Some([at, start + partner])
}

pub fn jump(editor: &mut Editor) {
    let buffer = editor.buffer();
    let reach = (REACH / editor.selections().all().len()).max(1024);
    let selections = editor.selections().transformed(&buffer.text, |selection| {
        let within = selection.head.saturating_sub(reach)..selection.head + reach;
        bracket_pair(buffer, selection.head, within)
            .map_or(selection, |[_, partner]| Selection::cursor(partner))
    });
    if selections == *editor.selections() {
        return editor.inform("No matching bracket");
    }
    editor.remember_jump();
    editor.select(selections);
}
