//! One row of text: syntax colours, then matches, selections and cursors over them, and the previews between.

use std::borrow::Cow;
use std::ops::Range;
use std::time::Instant;

use ratatui::layout::{Position, Rect};

use super::{field, group_style};
use crate::config::theme::{Style, Theme};
use crate::editor::find::{Mark, Mode};
use crate::editor::view::{PaneId, Row, View};
use crate::editor::{Buffer, Editor};
use crate::text::measure::{self, Look};
use crate::text::{Column, Selection, counted};
use crate::ui::canvas::{Canvas, take_left, take_right, take_top};

/// A longer replacement is cut short in the preview.
const MAX_PREVIEW_GRAPHEMES: usize = 400;

/// A row, the part of it that is on screen, and the column at which that starts.
pub struct Shown {
    pub row: Row,
    pub range: Range<usize>,
    pub column: Column,
}

/// What is left of a pane's text area.
pub struct Sheet {
    pub free: Rect,
    /// The rest of the screen row on which an overflowing line goes on.
    pub unfinished: Option<Rect>,
}

/// One glyph on its way to the screen.
struct Piece<'a> {
    symbol: Cow<'a, str>,
    width: usize,
    style: Style,
}

/// A row's glyphs, and two places among them.
#[derive(Default)]
struct Strip<'a> {
    pieces: Vec<Piece<'a>>,
    cursor: Option<usize>,
    /// The current match with its preview.
    current: Option<Range<usize>>,
}

/// What all the rows of a pane have in common.
pub struct Painter<'a> {
    pub plain: Style,
    buffer: &'a Buffer,
    view: &'a View,
    theme: &'a Theme,
    marks: Vec<&'a Mark>,
    current: Option<Range<usize>>,
    previews: bool,
    /// Drawn as selected in place of the selections, while the form is open.
    region: Option<Vec<Selection>>,
    brackets: Option<[usize; 2]>,
    deadline: Instant,
}

impl<'a> Painter<'a> {
    pub fn new(
        canvas: &Canvas,
        editor: &'a Editor,
        pane: PaneId,
        brackets: Option<[usize; 2]>,
        deadline: Instant,
    ) -> Painter<'a> {
        let view = &editor.panes.views[pane];
        let search = &editor.search;
        let is_active = pane == editor.panes.active;
        Painter {
            plain: canvas.style("text"),
            buffer: editor.shown_by(view),
            view,
            theme: &editor.setup.theme,
            marks: if is_active {
                editor.marks()
            } else {
                Vec::new()
            },
            current: search.found.current.as_ref().map(|mark| mark.range.clone()),
            previews: search.mode == Some(Mode::Replace),
            region: search
                .mode
                .filter(|_| is_active)
                .map(|_| search.region().map(Selection::from).into_iter().collect()),
            brackets,
            deadline,
        }
    }

    /// Draws a row on the next screen row of `sheet`. Previews can make a wrapped row overflow; the rest of its
    /// line then flows on from there.
    pub fn paint(
        &self,
        canvas: &mut Canvas,
        sheet: &mut Sheet,
        shown: &Shown,
        hidden_lines: Option<usize>,
        has_keyboard: bool,
    ) {
        let text = self.buffer.text.slice(shown.range.clone());
        let strip = self.strip(canvas, shown, &text);
        let wraps = self.buffer.editing.soft_wrap;
        let mut flowing = sheet.unfinished.is_some();
        let mut line = sheet
            .unfinished
            .take()
            .unwrap_or_else(|| take_top(&mut sheet.free, 1));
        let mut skip = self.view.left.0.saturating_sub(shown.column.0);
        if let Some(current) = strip.current.as_ref().filter(|_| self.previews && !wraps) {
            skip = skip.max(
                (strip.cells(0..current.end) + 2)
                    .saturating_sub(line.width.into())
                    .min(strip.cells(0..current.start)),
            );
        }
        let runs_on = shown.range.end < shown.row.range.end
            || strip.cells(0..strip.pieces.len()) > skip + usize::from(line.width) + 1;
        let mut edge = take_right(
            &mut line.clone(),
            usize::from(runs_on && !wraps && line.width > 12),
        );
        line.width -= edge.width;
        for (index, piece) in strip.pieces.iter().enumerate() {
            if wraps
                && self.previews
                && strip.unbroken_cells(index, sheet.free.width.into()) > line.width.into()
            {
                (line, flowing) = (take_top(&mut sheet.free, 1), true);
            }
            if has_keyboard && strip.cursor == Some(index) && skip == 0 && !line.is_empty() {
                canvas.frame.cursor = Some(Position::new(line.x, line.y));
            }
            if skip == 0 {
                canvas.glyph(&mut line, &piece.symbol, piece.width, piece.style);
            } else {
                take_left(&mut line, piece.width.saturating_sub(skip));
                skip = skip.saturating_sub(piece.width);
            }
        }
        if edge.width > 0 {
            canvas.put(&mut edge, "›", canvas.on("gutter", self.plain));
        }
        if let Some(count) = hidden_lines {
            canvas.put(
                &mut line,
                &format!(" … {} ", counted(count, "line")),
                canvas.on("fold", self.plain),
            );
        }
        sheet.unfinished = (flowing && !shown.row.is_last()).then_some(line);
    }

    fn strip<'t>(&self, canvas: &Canvas, shown: &Shown, text: &'t str) -> Strip<'t> {
        let (buffer, range) = (self.buffer, &shown.range);
        let styles = buffer.highlighter.styles(
            shown.row.line,
            range.clone(),
            self.theme,
            &buffer.overlay,
            self.deadline,
        );
        let mut styles = styles
            .iter()
            .map(|(span, style)| (span.end, style.over(self.plain)))
            .peekable();
        let ends_line = range.end == shown.row.line_range.end;
        let marks = &self.marks[self
            .marks
            .partition_point(|mark| mark.range.end < range.start)..];
        let marks = &marks[..marks.partition_point(|mark| mark.range.start <= range.end)];
        let selections = self
            .region
            .as_deref()
            .unwrap_or_else(|| self.view.selections.touching(range.clone()));
        let mut strip = Strip::default();
        let mut offset = range.start;
        let mut column = shown.column;
        strip.pieces.reserve(text.len() + 1);
        // The line break is drawn as one more cell, which a cursor, a selection or a match can be on.
        for grapheme in measure::graphemes(text)
            .map(Some)
            .chain(ends_line.then_some(None))
        {
            let end = grapheme.map_or(shown.row.next_line.max(offset + 1), |grapheme| {
                offset + grapheme.len()
            });
            while styles.next_if(|(until, _)| *until <= offset).is_some() {}
            let look = Look::of(grapheme.unwrap_or(" "), column, buffer.indent.tab_width);
            let (symbol, mut style) = self.appearance(
                canvas,
                grapheme,
                &look,
                styles.peek().map_or(self.plain, |(_, style)| *style),
            );
            let first = strip.pieces.len();
            let here = marks.iter().filter(|mark| {
                mark.range.start < end && (offset < mark.range.end || offset == mark.range.start)
            });
            for mark in here.clone() {
                match &mark.replacement {
                    Some(_) if self.previews && mark.range.is_empty() => {
                        self.push_preview(canvas, &mut strip, mark, first)
                    }
                    _ => style = self.mark_style(canvas, mark, offset).over(style),
                }
            }
            style = self.selected(canvas, selections, offset, style);
            if offset == self.view.cursor() {
                strip.cursor = Some(strip.pieces.len());
            }
            let struck_break = grapheme.is_none() && style.strike;
            strip.push(if struck_break { "⏎" } else { symbol }, &look, style);
            for mark in here.filter(|mark| self.previews && !mark.range.is_empty()) {
                if Some(&mark.range) == self.current.as_ref() {
                    strip.current.get_or_insert(first..first).end = strip.pieces.len();
                }
                if mark.range.end <= end {
                    self.push_preview(canvas, &mut strip, mark, first);
                }
            }
            offset = end;
            column = Column(column.0 + look.width());
        }
        strip
    }

    /// What is drawn for a grapheme, or with `None` for the line break.
    fn appearance<'t>(
        &self,
        canvas: &Canvas,
        grapheme: Option<&'t str>,
        look: &Look,
        style: Style,
    ) -> (&'t str, Style) {
        match (grapheme, look) {
            (None, _) => (" ", self.plain),
            (_, Look::Escaped(_)) => ("", canvas.on("control", style)),
            (Some(" "), _) if self.buffer.editing.show_whitespace => {
                ("·", canvas.on("whitespace", style))
            }
            (_, Look::Tab(_)) if self.buffer.editing.show_whitespace => {
                ("→", canvas.on("whitespace", style))
            }
            (_, Look::Tab(_)) => (" ", style),
            (Some(grapheme), Look::Itself(_)) => (grapheme, style),
        }
    }

    fn selected(
        &self,
        canvas: &Canvas,
        selections: &[Selection],
        offset: usize,
        mut style: Style,
    ) -> Style {
        if self.brackets.is_some_and(|pair| pair.contains(&offset)) {
            style = canvas.on("bracket", style);
        }
        for selection in selections
            .iter()
            .skip(selections.partition_point(|selection| selection.end() < offset))
            .take(2)
        {
            if selection.range().contains(&offset) {
                let is_marked = self.marks.iter().any(|mark| mark.range.contains(&offset));
                style = if is_marked && (self.region.is_some() || self.current.is_some()) {
                    style
                } else {
                    canvas.on("selection", style)
                };
            }
            if selection.head == offset && self.region.is_none() && offset != self.view.cursor() {
                return canvas.on("cursor", style);
            }
        }
        style
    }

    fn mark_style(&self, canvas: &Canvas, mark: &Mark, offset: usize) -> Style {
        let struck = self.previews && mark.replacement.is_some();
        let style = match Some(&mark.range) == self.current.as_ref() {
            true => Style {
                strike: struck,
                ..canvas.style("match.current")
            },
            false => canvas.style(if struck { "preview.old" } else { "match" }),
        };
        let group = mark
            .groups
            .iter()
            .rposition(|group| group.as_ref().is_some_and(|span| span.contains(&offset)));
        let style = group
            .filter(|&group| group > 0)
            .map_or(style, |group| group_style(canvas, group).over(style));
        Style {
            underline: style.underline || mark.range.is_empty(),
            ..style
        }
    }

    fn push_preview(&self, canvas: &Canvas, strip: &mut Strip, mark: &Mark, first: usize) {
        let is_current = Some(&mark.range) == self.current.as_ref();
        let style = canvas.on("preview.new", self.plain);
        let style = Style {
            bold: style.bold || is_current,
            ..style
        };
        let mut graphemes = measure::graphemes(mark.replacement.as_deref().unwrap_or_default());
        let shown: Vec<&str> = graphemes
            .by_ref()
            .take(MAX_PREVIEW_GRAPHEMES)
            .map(field::spelling)
            .collect();
        for grapheme in shown.into_iter().chain(graphemes.next().map(|_| "…")) {
            strip.push(
                grapheme.to_owned(),
                &Look::of(grapheme, Column(0), 1),
                style,
            );
        }
        if is_current {
            strip.current.get_or_insert(first..first).end = strip.pieces.len();
        }
    }
}

impl<'a> Strip<'a> {
    fn cells(&self, pieces: Range<usize>) -> usize {
        self.pieces[pieces].iter().map(|piece| piece.width).sum()
    }

    /// The cells that should stay together from a piece on: its word, if one starts there and fits a row.
    fn unbroken_cells(&self, index: usize, row_width: usize) -> usize {
        let starts_word = index
            .checked_sub(1)
            .is_none_or(|before| self.pieces[before].symbol == " ");
        let word = self.pieces[index..]
            .iter()
            .take_while(|piece| starts_word && piece.symbol != " ")
            .count();
        Some(self.cells(index..index + word.max(1)))
            .filter(|&cells| cells <= row_width)
            .unwrap_or(self.pieces[index].width)
    }

    fn push(&mut self, symbol: impl Into<Cow<'a, str>>, look: &Look, style: Style) {
        let cell = |symbol: Cow<'a, str>| Piece {
            symbol,
            width: 1,
            style,
        };
        match look {
            Look::Itself(width) => self.pieces.push(Piece {
                symbol: symbol.into(),
                width: *width,
                style,
            }),
            Look::Tab(width) => self.pieces.extend(
                std::iter::once(symbol.into())
                    .chain(std::iter::repeat_n(" ".into(), width - 1))
                    .map(cell),
            ),
            Look::Escaped(name) => self
                .pieces
                .extend(name.chars().map(|ch| cell(ch.to_string().into()))),
        }
    }
}
