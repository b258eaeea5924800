//! A frame as a list of strokes for each row. Between two keys most rows stay the same, and comparing their strokes
//! is far cheaper than filling and comparing their cells, so only the other rows reach ratatui's buffer.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color as CellColor, Modifier};

use crate::config::theme::{Color, ColorDepth, Style};
use crate::text::measure;

/// Cells of one style: blank, but for a symbol in the first, or else a run of ASCII.
#[derive(Clone, Copy, PartialEq)]
struct Stroke {
    x: u16,
    width: u16,
    /// How many bytes of the row's `symbols` are its own.
    symbol_bytes: usize,
    /// Each cell shows one byte of the symbol.
    is_ascii: bool,
    style: Style,
}

/// Later strokes lie over earlier ones.
#[derive(Clone, Default, PartialEq)]
pub struct Strokes {
    strokes: Vec<Stroke>,
    symbols: String,
}

impl Strokes {
    pub fn extend(&mut self, later: &Strokes) {
        self.strokes.extend_from_slice(&later.strokes);
        self.symbols.push_str(&later.symbols);
    }
}

#[derive(Default)]
pub struct Frame {
    pub area: Rect,
    pub cursor: Option<Position>,
    rows: Vec<Strokes>,
}

impl Frame {
    /// Empties the frame, and keeps its memory.
    pub fn start(&mut self, area: Rect) {
        self.area = area;
        self.cursor = None;
        self.rows.resize_with(area.height.into(), Strokes::default);
        for row in &mut self.rows {
            row.strokes.clear();
            row.symbols.clear();
        }
    }

    /// Adds a stroke on the first row of `area`. `symbol` is empty, a grapheme that `Appearance` has passed, or plain
    /// text with a byte for each cell.
    #[inline]
    pub fn stroke(&mut self, area: Rect, symbol: &str, style: Style) {
        let Some(row) = self
            .rows
            .get_mut(usize::from(area.y))
            .filter(|_| !area.is_empty())
        else {
            return;
        };
        row.symbols.push_str(symbol);
        let is_ascii = symbol.len() == usize::from(area.width) && symbol.is_ascii();
        match row.strokes.last_mut() {
            Some(last)
                if is_ascii
                    && last.is_ascii
                    && last.x + last.width == area.x
                    && last.style == style =>
            {
                last.width += area.width;
                last.symbol_bytes += symbol.len();
            }
            _ => row.strokes.push(Stroke {
                x: area.x,
                width: area.width,
                symbol_bytes: symbol.len(),
                is_ascii,
                style,
            }),
        }
    }

    pub fn row_mut(&mut self, y: u16) -> &mut Strokes {
        &mut self.rows[usize::from(y)]
    }

    /// The rows that differ from those of an earlier frame.
    pub fn changed_rows(&self, earlier: &Frame) -> impl Iterator<Item = u16> {
        (0..self.area.height)
            .filter(move |&y| self.rows.get(usize::from(y)) != earlier.rows.get(usize::from(y)))
    }

    /// Fills `cells` with those of one row.
    pub fn cells(&self, y: u16, depth: ColorDepth, cells: &mut Buffer) {
        cells.resize(Rect {
            y,
            height: 1,
            ..self.area
        });
        cells.reset();
        let row = &self.rows[usize::from(y)];
        let mut symbols = row.symbols.as_str();
        // Neighbours mostly share a style, and converting one is not free.
        let mut style = Style::default();
        let mut background = Cell::EMPTY;
        for stroke in &row.strokes {
            let symbol;
            (symbol, symbols) = symbols.split_at(stroke.symbol_bytes);
            if stroke.style != style {
                style = stroke.style;
                background = blank(style.degrade(depth));
            }
            paint(&mut cells.content, stroke, symbol, &background);
        }
    }
}

fn paint(cells: &mut [Cell], stroke: &Stroke, symbol: &str, background: &Cell) {
    let (before, rest) = cells.split_at_mut(usize::from(stroke.x).min(cells.len()));
    for cell in rest.iter_mut().take(stroke.width.into()) {
        cell.clone_from(background);
    }
    if stroke.is_ascii {
        for (cell, ch) in rest.iter_mut().zip(symbol.chars()) {
            cell.set_char(ch);
        }
    } else if !symbol.is_empty() {
        if let Some(first) = rest.first_mut() {
            first.set_symbol(symbol);
        }
    } else if let Some(left) = before.last_mut()
        && measure::width(left.symbol(), 1) > 1
    {
        // A wide character that a dialog cuts in half would cover the dialog's edge.
        left.set_char(' ');
    }
}

fn blank(style: Style) -> Cell {
    let colour = |colour: Option<Color>| match colour {
        None => CellColor::Reset,
        Some(Color::Ansi(index)) => CellColor::Indexed(index),
        Some(Color::Rgb(red, green, blue)) => CellColor::Rgb(red, green, blue),
    };
    let attributes = [
        (style.bold, Modifier::BOLD),
        (style.dim, Modifier::DIM),
        (style.italic, Modifier::ITALIC),
        (style.underline, Modifier::UNDERLINED),
        (style.strike, Modifier::CROSSED_OUT),
        (style.reverse, Modifier::REVERSED),
    ];
    let mut cell = Cell::EMPTY;
    cell.set_fg(colour(style.fg)).set_bg(colour(style.bg));
    cell.modifier = attributes
        .into_iter()
        .filter_map(|(on, modifier)| on.then_some(modifier))
        .collect();
    cell
}
