//! Puts text into a frame, and notes what can be clicked. All text reaches the terminal through here, so this is
//! where control characters are made harmless.

use std::rc::Rc;

use ratatui::layout::{Position, Rect};

use super::frame::Frame;
use super::row_cache::RowCache;
use crate::config::theme::{Style, Theme};
use crate::editor::Spot;
use crate::editor::search::FormPart;
use crate::editor::view::PaneId;
use crate::text::Column;
use crate::text::measure::{self, Appearance};

/// A smaller box has no room to spare for a border.
const MIN_BORDERED_WIDTH: u16 = 12;
const MIN_BORDERED_HEIGHT: u16 = 6;

/// What a part of the screen is, to the mouse.
#[derive(Clone)]
pub enum Region {
    Spot(Spot),
    /// With the row of its view that stands at its top.
    Text {
        pane: PaneId,
        first_row: usize,
    },
    Gutter {
        pane: PaneId,
        first_row: usize,
    },
    ScrollBar(PaneId),
    /// With the offset that each cell shows.
    Field(Option<FormPart>, Vec<usize>),
}

/// Later ones lie over earlier ones.
pub type Regions = Vec<(Rect, Region)>;

impl Region {
    /// What is at a position, which during a drag may be outside the region's `area`.
    pub fn spot(&self, area: Rect, at: Position) -> Spot {
        let row = at.y as isize - area.y as isize;
        let cell = at.x as isize - area.x as isize;
        match *self {
            Region::Spot(spot) => spot,
            Region::Text { pane, first_row } => Spot::Text {
                pane,
                row: row + first_row.cast_signed(),
                cell,
            },
            Region::Gutter { pane, first_row } => Spot::Gutter {
                pane,
                row: row + first_row.cast_signed(),
            },
            Region::ScrollBar(pane) => Spot::ScrollBar { pane, row },
            Region::Field(part, ref offsets) => {
                let offset = offsets
                    .get(cell.max(0).unsigned_abs())
                    .or(offsets.last())
                    .copied()
                    .unwrap_or(0);
                part.map_or(Spot::DialogField(offset), |part| {
                    Spot::FormField(part, offset)
                })
            }
        }
    }
}

pub struct Canvas<'a> {
    pub frame: &'a mut Frame,
    pub row_cache: &'a mut RowCache,
    pub regions: Regions,
    pub theme: Rc<Theme>,
}

impl Canvas<'_> {
    pub fn style(&self, name: &str) -> Style {
        self.theme.ui(name)
    }

    /// The theme's style for text in a scope.
    pub fn scope_style(&self, scope: &str) -> Style {
        self.theme.refine(Style::default(), &[scope])
    }

    /// A named style laid over `base`.
    pub fn on(&self, name: &str, base: Style) -> Style {
        self.style(name).over(base)
    }

    pub fn region(&mut self, area: Rect, region: Region) {
        self.regions.push((area, region));
    }

    pub fn button(&mut self, area: Rect, spot: Spot) {
        self.region(area, Region::Spot(spot));
    }

    pub fn fill(&mut self, area: Rect, style: Style) {
        for row in area.rows() {
            self.frame.stroke(row, "", style);
        }
    }

    /// Draws one grapheme that `Appearance` has passed, at the left of `line`, which then starts after it.
    #[inline]
    pub fn glyph(&mut self, line: &mut Rect, symbol: &str, width: usize, style: Style) {
        let fits = width <= usize::from(line.width);
        self.frame.stroke(
            take_left(line, width),
            if fits { symbol } else { "" },
            style,
        );
    }

    /// Draws any text at the left of `line`, which then starts after it. Gives the cells that it took.
    pub fn put(&mut self, line: &mut Rect, text: &str, style: Style) -> Rect {
        if measure::is_plain(text) {
            let cells = take_left(line, text.len());
            self.frame.stroke(cells, &text[..cells.width.into()], style);
            return cells;
        }
        let start = *line;
        for grapheme in measure::graphemes(text) {
            match Appearance::of(grapheme, Column(0), 1) {
                _ if line.width == 0 => break,
                Appearance::Itself(width) => self.glyph(line, grapheme, width, style),
                Appearance::Tab(_) => self.glyph(line, " ", 1, style),
                Appearance::Escaped(name) => _ = self.put(line, &name, style),
            }
        }
        Rect {
            width: line.x - start.x,
            ..start
        }
    }

    /// As `put`, with an ellipsis if the text is cut short.
    pub fn put_clipped(&mut self, line: &mut Rect, text: &str, style: Style) {
        if width(text) <= usize::from(line.width) {
            self.put(line, text, style);
        } else {
            let mut last = take_right(line, 1);
            self.put(line, text, style);
            self.put(&mut last, "…", style);
        }
    }

    /// Draws text at the right of `line`, which then ends before it.
    pub fn put_right(&mut self, line: &mut Rect, text: &str, style: Style) -> Rect {
        self.put(&mut take_right(line, width(text)), text, style)
    }

    /// Draws wrapped text on at most `most` rows, which it takes from the bottom of `area`.
    pub fn prose(&mut self, area: &mut Rect, text: &str, most: usize, style: Style) {
        let rows = wrap(
            text,
            usize::from(area.width).saturating_sub(2),
            most.min(area.height.into()),
        );
        let block = take_bottom(area, rows.len());
        self.fill(block, style);
        self.button(block, Spot::Dialog);
        for (mut row, text) in block.rows().zip(rows) {
            take_left(&mut row, 1);
            self.put_clipped(&mut row, text, style);
        }
    }

    /// Draws a titled box, and gives its inside.
    pub fn boxed(&mut self, area: Rect, title: &str) -> Rect {
        self.fill(area, self.style("panel"));
        self.button(area, Spot::Dialog);
        if area.width < MIN_BORDERED_WIDTH || area.height < MIN_BORDERED_HEIGHT {
            return area;
        }
        let border = self.style("panel.border");
        let mut inside = area;
        let mut top = take_top(&mut inside, 1);
        self.put(&mut top, "╭─", border);
        self.put_right(&mut top, "╮", border);
        self.put(&mut top, &format!(" {title} "), self.style("panel.title"));
        self.rule(top, border);
        let mut bottom = take_bottom(&mut inside, 1);
        self.put(&mut bottom, "╰─", border);
        self.put_right(&mut bottom, "╯", border);
        self.rule(bottom, border);
        for side in [take_left(&mut inside, 1), take_right(&mut inside, 1)] {
            for mut row in side.rows() {
                self.put(&mut row, "│", border);
            }
        }
        inside
    }

    /// Fills `line` with a horizontal rule.
    pub fn rule(&mut self, mut line: Rect, style: Style) {
        while line.width > 0 {
            self.glyph(&mut line, "─", 1, style);
        }
    }
}

/// The cells that `Canvas::put` takes for a text.
pub fn width(text: &str) -> usize {
    measure::width(text, 1)
}

fn at_most(wanted: usize, available: u16) -> u16 {
    u16::try_from(wanted).unwrap_or(u16::MAX).min(available)
}

// Each of these cuts a strip off one side of an area, as wide as is asked for or as there is.

pub fn take_left(area: &mut Rect, cells: usize) -> Rect {
    let strip = Rect {
        width: at_most(cells, area.width),
        ..*area
    };
    area.x = strip.right();
    area.width -= strip.width;
    strip
}

pub fn take_right(area: &mut Rect, cells: usize) -> Rect {
    let width = at_most(cells, area.width);
    area.width -= width;
    Rect {
        x: area.right(),
        width,
        ..*area
    }
}

pub fn take_top(area: &mut Rect, rows: usize) -> Rect {
    let strip = Rect {
        height: at_most(rows, area.height),
        ..*area
    };
    area.y = strip.bottom();
    area.height -= strip.height;
    strip
}

pub fn take_bottom(area: &mut Rect, rows: usize) -> Rect {
    let height = at_most(rows, area.height);
    area.height -= height;
    Rect {
        y: area.bottom(),
        height,
        ..*area
    }
}

/// Breaks prose into at most `most` lines of `cells`, at spaces where it can. The last line takes all that is left.
pub fn wrap(mut text: &str, cells: usize, most: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while !text.is_empty() && lines.len() < most {
        let is_last = lines.len() + 1 == most;
        let end = if is_last {
            text.len()
        } else {
            first_line_end(text, cells)
        };
        lines.push(&text[..end]);
        text = text[end..].trim_start_matches(' ');
    }
    lines
}

fn first_line_end(text: &str, cells: usize) -> usize {
    let mut used_cells = 0;
    let mut fitting = 0;
    for grapheme in measure::graphemes(text) {
        used_cells += width(grapheme);
        if used_cells > cells {
            break;
        }
        fitting += grapheme.len();
    }
    if fitting == 0 || fitting == text.len() {
        return text.len();
    }
    match text[..fitting].rfind(' ') {
        Some(space) if space > 0 && !text[fitting..].starts_with(' ') => space,
        _ => fitting,
    }
}
