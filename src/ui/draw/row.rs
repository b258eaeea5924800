//! The rows of a pane's text: syntax colours, the layers of decorations over them, and virtual text between.
//!
//! A row is first turned into a strip of glyphs. The strip is then laid onto the screen, scrolled
//! sideways or, where virtual text has made a wrapped row too long, flowing on into the next.

use std::ops::Range;
use std::time::Instant;

use ratatui::layout::{Position, Rect};

use super::strip::Strip;
use crate::config::theme::Style;
use crate::editor::decorations::{Attachment, Decorations, Span, VirtualText};
use crate::editor::document::Document;
use crate::editor::view::{View, VisibleRow};
use crate::text::Column;
use crate::text::measure::{self, Appearance};
use crate::ui::canvas::{Canvas, take_left, take_right, take_top};
use crate::ui::row_cache::{Look, PaintedLine};

/// Cells kept free after the spotlight when its row is shifted to show it.
const SPOTLIGHT_MARGIN: usize = 2;
/// A narrower row does not give up a cell to show that its line goes on.
const MIN_WIDTH_FOR_ARROW: u16 = 13;

type StyledSpan = (Range<usize>, Style);

/// Where some offsets came to stand, if they are on the screen.
#[derive(Default)]
pub struct Landmarks {
    pub cursor: Option<Position>,
    pub popup: Option<Position>,
}

/// Paints one pane's rows, from the top down.
pub struct Painter<'a> {
    document: &'a Document,
    view: &'a View,
    decorations: &'a Decorations,
    /// The style under everything else: in most rows, and in the one that is being painted.
    usual: Style,
    plain: Style,
    /// How long to wait for colours. With `None`, the text has none.
    deadline: Option<Instant>,
    /// The screen rows that nothing has been painted on.
    free: Rect,
    /// The rest of the screen row on which an overflowing line goes on.
    unfinished: Option<Rect>,
    /// What is left of each layer and of the inline text. Both are used up in the order of the text.
    layers: Vec<&'a [Span]>,
    inline: &'a [VirtualText],
    landmarks: Landmarks,
}

impl<'a> Painter<'a> {
    pub fn new(
        canvas: &Canvas,
        area: Rect,
        document: &'a Document,
        view: &'a View,
        decorations: &'a Decorations,
        deadline: Option<Instant>,
    ) -> Painter<'a> {
        Painter {
            document,
            view,
            decorations,
            usual: canvas.style("text"),
            plain: canvas.style("text"),
            deadline,
            free: area,
            unfinished: None,
            layers: decorations
                .layers
                .iter()
                .map(Vec::as_slice)
                .filter(|layer| !layer.is_empty())
                .collect(),
            inline: &decorations.inline,
            landmarks: Landmarks::default(),
        }
    }

    /// Where the next row will start, unless the pane is full.
    pub fn next_screen_row(&self) -> Option<u16> {
        self.unfinished
            .or((self.free.height > 0).then_some(self.free))
            .map(|row| row.y)
    }

    pub fn finish(self) -> Landmarks {
        self.landmarks
    }

    pub fn paint(&mut self, canvas: &mut Canvas, visible: &VisibleRow) {
        self.plain = match self.decorations.shaded_line {
            Some((line, shade)) if line == visible.row.line => shade.over(self.usual),
            _ => self.usual,
        };
        let is_flowing = self.unfinished.is_some();
        let line = self
            .unfinished
            .take()
            .unwrap_or_else(|| take_top(&mut self.free, 1));
        if self.plain != self.usual {
            canvas.fill(line, self.plain);
        }
        let rest = match self.look_of(canvas, line, visible) {
            Some(look) => self.paint_through_cache(canvas, line, visible, look),
            None => self.paint_text(canvas, line, visible),
        };
        if visible.row.is_last() {
            self.paint_after_end(canvas, rest, visible);
        } else if is_flowing || rest.y != line.y {
            self.unfinished = Some(rest);
        }
    }

    /// `None` for a row that the cache does not take.
    fn look_of(&self, canvas: &Canvas, line: Rect, visible: &VisibleRow) -> Option<Look> {
        let document = self.document;
        let is_cacheable = !line.is_empty()
            && self.plain == self.usual
            && document.highlight_patterns().is_empty()
            && self.is_bare_line(visible);
        if !is_cacheable {
            return None;
        }
        Some(Look {
            tokens: document
                .highlighter()
                .tokens_id(visible.row.line, self.deadline?)?,
            theme: canvas.theme.id(),
            x: line.x,
            width: line.width,
            tab_width: document.indent().tab_width,
            shows_whitespace: document.editing().show_whitespace,
            wraps: document.editing().soft_wrap,
        })
    }

    /// As `paint_text`.
    fn paint_through_cache(
        &mut self,
        canvas: &mut Canvas,
        line: Rect,
        visible: &VisibleRow,
        look: Look,
    ) -> Rect {
        if cfg!(test)
            && let Some(kept) = canvas.row_cache.get(&look).cloned()
        {
            let is_right = kept == self.paint_apart(canvas, line, visible);
            // The other thread may have given the line new tokens meanwhile.
            assert!(is_right || self.look_of(canvas, line, visible) != Some(look));
        }
        if let Some(kept) = canvas.row_cache.get(&look) {
            return kept.add_to(canvas.frame, line.y);
        }
        let painted = self.paint_apart(canvas, line, visible);
        let rest = painted.add_to(canvas.frame, line.y);
        canvas.row_cache.insert(look, painted);
        rest
    }

    /// Gives the strokes of a row's text, and leaves the frame as it was.
    fn paint_apart(
        &mut self,
        canvas: &mut Canvas,
        line: Rect,
        visible: &VisibleRow,
    ) -> PaintedLine {
        let earlier = std::mem::take(canvas.frame.row_mut(line.y));
        let rest = self.paint_text(canvas, line, visible);
        PaintedLine {
            strokes: std::mem::replace(canvas.frame.row_mut(line.y), earlier),
            rest: Rect { y: 0, ..rest },
        }
    }

    /// Paints a row's text from the start of `line`, and gives the cells that are left after it.
    fn paint_text(&mut self, canvas: &mut Canvas, mut line: Rect, visible: &VisibleRow) -> Rect {
        let text = self.document.text().slice(visible.range.clone());
        let syntax = self.syntax_styles(canvas, visible);
        if self.is_plain(visible, &text, &syntax) {
            return self.paint_plain(canvas, line, visible, &text, &syntax);
        }
        let strip = self.strip(canvas, visible, &text, &syntax);
        let wraps = self.document.editing().soft_wrap;
        let reflows = wraps && !self.decorations.inline.is_empty();
        let mut skip = if wraps {
            0
        } else {
            self.cells_to_skip(&strip, visible, line.width.into())
        };
        // The cell of the line break need not fit.
        let goes_on = visible.range.end < visible.row.range.end
            || strip.cells(0..strip.glyphs.len()) > skip + usize::from(line.width) + 1;
        let has_arrow = goes_on && !wraps && line.width >= MIN_WIDTH_FOR_ARROW;
        let mut arrow = take_right(&mut line, usize::from(has_arrow));
        for (index, glyph) in strip.glyphs.iter().enumerate() {
            if reflows && strip.unbroken_cells(index, self.free.width.into()) > line.width.into() {
                line = take_top(&mut self.free, 1);
            }
            if skip > 0 {
                take_left(&mut line, glyph.width.saturating_sub(skip));
                skip = skip.saturating_sub(glyph.width);
                continue;
            }
            let cell = (!line.is_empty()).then(|| Position::new(line.x, line.y));
            if strip.cursor == Some(index) {
                self.landmarks.cursor = cell;
            }
            if strip.popup == Some(index) {
                self.landmarks.popup = cell;
            }
            canvas.glyph(&mut line, &glyph.symbol, glyph.width, glyph.style);
        }
        if has_arrow {
            canvas.put(&mut arrow, "›", canvas.on("gutter", self.plain));
        }
        line
    }

    /// How many of a strip's cells lie to the left of the pane.
    fn cells_to_skip(&self, strip: &Strip, visible: &VisibleRow, width: usize) -> usize {
        let scrolled = self.view.left().0.saturating_sub(visible.column.0);
        let Some(lit) = &strip.spotlight else {
            return scrolled;
        };
        let to_show_its_end = (strip.cells(0..lit.end) + SPOTLIGHT_MARGIN).saturating_sub(width);
        scrolled.max(to_show_its_end.min(strip.cells(0..lit.start)))
    }

    /// Labels and rulers, in what a line's last row leaves free.
    fn paint_after_end(&self, canvas: &mut Canvas, mut line: Rect, visible: &VisibleRow) {
        let here = Attachment::After(visible.row.range.end);
        for label in self
            .decorations
            .labels
            .iter()
            .filter(|label| label.attachment == here)
        {
            canvas.put(&mut line, &label.text, label.style.over(self.plain));
        }
        for column in &self.decorations.rulers {
            let reached = self.view.left().0 + usize::from(line.x.saturating_sub(self.free.x));
            if let Some(gap) = column.checked_sub(reached) {
                take_left(&mut line, gap);
                canvas.put(&mut line, "│", canvas.on("whitespace", self.plain));
            }
        }
    }

    /// The styles of a row's text, laid over the plain one.
    fn syntax_styles(&self, canvas: &Canvas, visible: &VisibleRow) -> Vec<StyledSpan> {
        let Some(deadline) = self.deadline else {
            return vec![(visible.range.clone(), self.plain)];
        };
        let mut spans = self.document.highlighter().styles(
            visible.row.line,
            visible.range.clone(),
            &canvas.theme,
            self.document.highlight_patterns(),
            deadline,
        );
        for (_, style) in &mut spans {
            *style = style.over(self.plain);
        }
        spans
    }

    /// Whether a row is a whole line, with nothing on it but the colours of its syntax.
    fn is_bare_line(&self, visible: &VisibleRow) -> bool {
        let VisibleRow { row, range, .. } = visible;
        let Decorations {
            inline,
            popup,
            spotlight,
            ..
        } = self.decorations;
        let reach = range.start..row.next_line.max(range.end + 1);
        let touches = |other: &Range<usize>| other.start < reach.end && other.end >= reach.start;
        let is_decorated = |layer: &&[Span]| {
            let next = layer.iter().find(|span| span.range.end > reach.start);
            next.is_some_and(|span| touches(&span.range))
        };
        *range == row.line_range
            && self.view.left() == Column(0)
            && inline.is_empty()
            && !reach.contains(&self.view.cursor())
            && !popup
                .as_ref()
                .is_some_and(|popup| reach.contains(&popup.offset))
            && !spotlight.as_ref().is_some_and(touches)
            && !self.layers.iter().any(is_decorated)
    }

    /// Whether it is also ASCII that fits.
    fn is_plain(&self, visible: &VisibleRow, text: &str, syntax: &[StyledSpan]) -> bool {
        self.is_bare_line(visible)
            && text.len() < usize::from(self.free.width)
            && !self.document.editing().show_whitespace
            && syntax.iter().map(|(span, _)| span.len()).sum::<usize>() == text.len()
            && measure::is_plain(text)
    }

    /// Most rows are plain, and are painted a span at a time instead of a glyph at a time.
    fn paint_plain(
        &mut self,
        canvas: &mut Canvas,
        mut line: Rect,
        visible: &VisibleRow,
        text: &str,
        syntax: &[StyledSpan],
    ) -> Rect {
        let start = visible.range.start;
        let pieces = syntax
            .iter()
            .map(|(span, style)| (&text[span.start - start..span.end - start], *style))
            .chain([(" ", self.plain)]);
        if cfg!(test) {
            self.strip(canvas, visible, text, syntax)
                .assert_is(pieces.clone());
        }
        for (piece, style) in pieces {
            canvas.put(&mut line, piece, style);
        }
        line
    }

    fn strip<'t>(
        &mut self,
        canvas: &Canvas,
        visible: &VisibleRow,
        text: &'t str,
        syntax: &[StyledSpan],
    ) -> Strip<'t>
    where
        'a: 't,
    {
        let VisibleRow { row, range, .. } = visible;
        let document = self.document;
        let mut syntax = syntax.iter().peekable();
        let cursor = self.view.cursor();
        let popup = self.decorations.popup.as_ref().map(|popup| popup.offset);
        let mut strip = Strip {
            glyphs: Vec::with_capacity(text.len() + 1),
            ..Strip::default()
        };
        let mut offset = range.start;
        let mut column = visible.column;
        // What is attached to text that is out of sight is not shown.
        let is_passed = |attachment| match attachment {
            Attachment::Before(at) => at < range.start,
            Attachment::After(at) => at <= range.start,
        };
        while self.next_inline(is_passed).is_some() {}

        // The line break is drawn as one more cell, which a cursor or a decoration can be on.
        let line_break = (range.end == row.line_range.end).then_some(None);
        for grapheme in measure::graphemes(text).map(Some).chain(line_break) {
            let end = grapheme.map_or(row.next_line.max(offset + 1), |grapheme| {
                offset + grapheme.len()
            });
            let first_glyph = strip.glyphs.len();
            while let Some(inline) = self
                .next_inline(|attachment| matches!(attachment, Attachment::Before(at) if at < end))
            {
                strip.push_virtual(inline, self.plain);
            }
            if offset == cursor {
                strip.cursor = Some(strip.glyphs.len());
            }
            if Some(offset) == popup {
                strip.popup = Some(strip.glyphs.len());
            }

            while syntax.next_if(|(span, _)| span.end <= offset).is_some() {}
            let coloured = syntax.peek().map_or(self.plain, |(_, style)| *style);
            let look = Appearance::of(grapheme.unwrap_or(" "), column, document.indent().tab_width);
            let (symbol, style) = self.appearance(canvas, grapheme, &look, coloured);
            let style = self.decorated(offset..end, style);
            // A line break that is struck out needs something to strike.
            strip.push(
                if grapheme.is_none() && style.strike {
                    "⏎"
                } else {
                    symbol
                },
                &look,
                style,
            );

            while let Some(inline) = self
                .next_inline(|attachment| matches!(attachment, Attachment::After(at) if at <= end))
            {
                strip.push_virtual(inline, self.plain);
            }
            let is_lit =
                |lit: &Range<usize>| lit.start < end && (offset < lit.end || offset == lit.start);
            if self.decorations.spotlight.as_ref().is_some_and(is_lit) {
                strip.spotlight.get_or_insert(first_glyph..first_glyph).end = strip.glyphs.len();
            }
            offset = end;
            column = Column(column.0 + look.width());
        }
        strip
    }

    fn next_inline(&mut self, is_due: impl Fn(Attachment) -> bool) -> Option<&'a VirtualText> {
        let (next, rest) = self
            .inline
            .split_first()
            .filter(|(next, _)| is_due(next.attachment))?;
        self.inline = rest;
        Some(next)
    }

    /// A grapheme's style with every layer laid over it.
    fn decorated(&mut self, grapheme: Range<usize>, mut style: Style) -> Style {
        for layer in &mut self.layers {
            while layer
                .first()
                .is_some_and(|span| span.range.end <= grapheme.start)
            {
                *layer = &layer[1..];
            }
            if let Some(span) = layer.first().filter(|span| span.range.start < grapheme.end) {
                style = span.style.over(style);
            }
        }
        style
    }

    /// What is drawn for a grapheme, or with `None` for the line break.
    fn appearance<'t>(
        &self,
        canvas: &Canvas,
        grapheme: Option<&'t str>,
        look: &Appearance,
        style: Style,
    ) -> (&'t str, Style) {
        let shows_whitespace = self.document.editing().show_whitespace;
        match (grapheme, look) {
            (None, _) => (" ", self.plain),
            (_, Appearance::Escaped(_)) => ("", canvas.on("control", style)),
            (Some(" "), _) if shows_whitespace => ("·", canvas.on("whitespace", style)),
            (_, Appearance::Tab(_)) if shows_whitespace => ("→", canvas.on("whitespace", style)),
            (_, Appearance::Tab(_)) => (" ", style),
            (Some(grapheme), Appearance::Itself(_)) => (grapheme, style),
        }
    }
}
