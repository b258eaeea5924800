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
    queue!(output, MoveTo(0, new.area.y), Clear(ClearType::CurrentLine))?;
    write_on_blank(output, new)
}

/// Writes a row of cells where the terminal shows nothing.
pub fn write_on_blank(output: &mut Vec<u8>, row: &Buffer) -> io::Result<()> {
    let y = row.area.y;
    let mut backend = CrosstermBackend::new(output);
    // Each call of `draw` starts by placing the cursor.
    let mut draw =
        |cells: &[(u16, Cell)]| backend.draw(cells.iter().map(|(x, cell)| (*x, y, cell)));
    let mut waiting = Vec::new();
    let mut x = 0;
    while let Some(rest @ [cell, ..]) = row.content.get(usize::from(x)..) {
        let (joined, width) = join_ascii(rest);
        if has_disputed_width(cell) {
            // Where the terminal draws it narrower, the rest of its cells still need their background.
            let mut blank = cell.clone();
            blank.set_char(' ');
            waiting.extend((x..x + width).map(|x| (x, blank.clone())));
            draw(&std::mem::take(&mut waiting))?;
            draw(&[(x, joined)])?;
        } else if rest[..usize::from(width).min(rest.len())]
            .iter()
            .any(|cell| *cell != Cell::EMPTY)
        {
            waiting.push((x, joined));
        }
        x += width;
    }
    draw(&waiting)
}

/// The first cell and its width. If it is ASCII, it takes in the ASCII of its style that follows, since
/// the backend formats each cell apart.
fn join_ascii(cells: &[Cell]) -> (Cell, u16) {
    let mut first = cells[0].clone();
    let style = (first.fg, first.bg, first.modifier);
    let joins =
        |cell: &&Cell| cell.symbol().len() == 1 && (cell.fg, cell.bg, cell.modifier) == style;
    let run: String = cells.iter().take_while(joins).map(Cell::symbol).collect();
    if run.is_empty() {
        let width = first.cell_width().max(1);
        return (first, width);
    }
    first.set_symbol(&run);
    (first, run.len() as u16)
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
    fn a_row_looks_the_same_whether_it_is_written_whole_or_as_a_difference() {
        use ratatui::style::{Color, Style};
        let blank = Buffer::empty(ratatui::layout::Rect::new(0, 3, 24, 1));
        let mut row = blank.clone();
        row.set_string(1, 3, "a b 漢é字x", Style::new().fg(Color::Indexed(9)));
        row.set_string(13, 3, "c  ", Style::new().bg(Color::Indexed(4)));
        row.set_string(21, 3, "d漢", Style::new().bold());
        let (mut whole, mut difference) = (Vec::new(), Vec::new());
        write_on_blank(&mut whole, &row).unwrap();
        write(&mut difference, &blank, &row).unwrap();
        let [whole, difference] = [whole, difference].map(|output| {
            let mut terminal = vt100::Parser::default();
            terminal.process(&output);
            terminal.screen().rows_formatted(0, 24).nth(3)
        });
        assert_eq!(whole, difference);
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
