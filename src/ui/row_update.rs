//! Writes the difference between two states of a row of cells.
//!
//! Terminals disagree on the width of emoji: `⚠️` takes one cell in some and two in others, and a family may take six.
//! After one, we know neither where the cursor is nor which cells were covered. So a row that holds one, or held one,
//! is erased and written whole, with the cursor placed anew behind each.

use std::io;

use crossterm::cursor::MoveTo;
use crossterm::queue;
use crossterm::terminal::{Clear, ClearType};
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::{Buffer, Cell, CellWidth};

/// Both buffers are one row high, and of one size.
pub fn write(output: &mut Vec<u8>, old: &Buffer, new: &Buffer) -> io::Result<()> {
    if !old
        .content
        .iter()
        .chain(&new.content)
        .any(has_disputed_width)
    {
        return CrosstermBackend::new(output).draw(old.diff(new).into_iter());
    }
    let y = new.area.y;
    queue!(output, MoveTo(0, y), Clear(ClearType::CurrentLine))?;
    let mut backend = CrosstermBackend::new(output);
    // Each call of `draw` starts by placing the cursor.
    let mut run = Vec::new();
    let mut x = 0;
    while let Some(cell) = new.content.get(usize::from(x)) {
        let width = cell.cell_width().max(1);
        if has_disputed_width(cell) {
            // Where the terminal draws it narrower, the rest of its cells still need their background.
            let mut blank = cell.clone();
            blank.set_char(' ');
            let blanks = (x..x + width).map(|x| (x, y, &blank));
            backend.draw(run.drain(..).map(|(x, cell)| (x, y, cell)).chain(blanks))?;
            backend.draw([(x, y, cell)].into_iter())?;
        } else {
            run.push((x, cell));
        }
        x += width;
    }
    backend.draw(run.into_iter().map(|(x, cell)| (x, y, cell)))
}

/// True of emoji, whose widths have changed between versions of Unicode, and of any cluster of several characters.
fn has_disputed_width(cell: &Cell) -> bool {
    if cell.symbol().len() == 1 {
        return false;
    }
    let mut chars = cell.symbol().chars();
    let first = chars.next();
    chars.next().is_some()
        || matches!(first, Some('\u{2300}'..='\u{2BFF}')) && cell.cell_width() > 1
        || matches!(first, Some('\u{1F000}'..='\u{1FFFF}'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Column;
    use crate::text::measure::Appearance;

    /// `vt100` adds up the widths of a cluster's characters, so it disagrees with us on these.
    #[test]
    fn nothing_stale_is_left_beside_an_emoji_whose_width_is_disputed() {
        for emoji in ["⚠\u{FE0F}", "👩‍👩‍👧", "👍🏽"] {
            let row = |text: &str| {
                let mut row = Buffer::empty(ratatui::layout::Rect::new(0, 0, 20, 1));
                row.set_string(0, 0, text, ratatui::style::Style::new());
                row
            };
            let rows = ["", &format!("a{emoji}bc"), &format!("xa{emoji}bc"), "xabc"].map(row);
            let mut terminal = vt100::Parser::default();
            let mut letters = Vec::new();
            for pair in rows.windows(2) {
                let mut output = Vec::new();
                write(&mut output, &pair[0], &pair[1]).unwrap();
                terminal.process(&output);
                let shown = terminal.screen().contents();
                letters.push(shown.replace(|ch: char| !ch.is_ascii_alphabetic(), ""));
            }
            assert_eq!(letters, ["abc", "xabc", "xabc"], "{emoji}");
            assert_eq!(terminal.screen().contents().trim_end(), "xabc");
        }
    }

    #[test]
    fn every_character_is_as_wide_as_ratatui_takes_it_to_be() {
        let single = ('\0'..='\u{1FFFF}').map(String::from);
        let clusters = ["ｶﾞ", "❤\u{FE0F}", "👩‍👩‍👧", "🇸🇪", "कि"].map(String::from);
        for grapheme in single.chain(clusters) {
            if let Appearance::Itself(width) = Appearance::of(&grapheme, Column(0), 1) {
                assert_eq!(width, usize::from(grapheme.cell_width()), "{grapheme:?}");
            }
        }
    }
}
