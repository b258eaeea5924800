//! A row as a strip of glyphs, before it is laid onto the screen.

use std::borrow::Cow;
use std::ops::Range;

use super::field;
use crate::config::theme::Style;
use crate::editor::decorations::VirtualText;
use crate::text::Column;
use crate::text::measure::{self, Appearance};

pub struct Glyph<'a> {
    pub symbol: Cow<'a, str>,
    pub width: usize,
    pub style: Style,
}

/// A row's glyphs, and some places among them by index.
#[derive(Default)]
pub struct Strip<'a> {
    pub glyphs: Vec<Glyph<'a>>,
    pub cursor: Option<usize>,
    pub popup: Option<usize>,
    pub spotlight: Option<Range<usize>>,
}

impl<'a> Strip<'a> {
    /// Checks that painting `pieces` of plain text is all that there is to this strip.
    pub fn assert_is<'p>(&self, pieces: impl Iterator<Item = (&'p str, Style)>) {
        let expected = pieces.flat_map(|(piece, style)| {
            measure::graphemes(piece).map(move |symbol| (symbol, 1, style))
        });
        let glyphs = self.glyphs.iter();
        assert!(
            glyphs
                .map(|glyph| (&*glyph.symbol, glyph.width, glyph.style))
                .eq(expected)
        );
        assert!(self.cursor.is_none() && self.popup.is_none() && self.spotlight.is_none());
    }

    pub fn cells(&self, glyphs: Range<usize>) -> usize {
        self.glyphs[glyphs].iter().map(|glyph| glyph.width).sum()
    }

    /// The cells that should stay together from a glyph on: its word, if one starts there and fits a row.
    pub fn unbroken_cells(&self, index: usize, row_width: usize) -> usize {
        let own = self.glyphs[index].width;
        if index > 0 && self.glyphs[index - 1].symbol != " " {
            return own;
        }
        let word = self.glyphs[index..]
            .iter()
            .take_while(|glyph| glyph.symbol != " ");
        let cells: usize = word.map(|glyph| glyph.width).sum();
        if cells <= row_width {
            cells.max(own)
        } else {
            own
        }
    }

    pub fn push(&mut self, symbol: &'a str, look: &Appearance, style: Style) {
        let cell = |symbol: Cow<'a, str>| Glyph {
            symbol,
            width: 1,
            style,
        };
        match look {
            Appearance::Itself(width) => self.glyphs.push(Glyph {
                symbol: symbol.into(),
                width: *width,
                style,
            }),
            Appearance::Tab(width) => {
                self.glyphs.push(cell(symbol.into()));
                self.glyphs.extend((1..*width).map(|_| cell(" ".into())));
            }
            Appearance::Escaped(name) => self
                .glyphs
                .extend(name.chars().map(|ch| cell(ch.to_string().into()))),
        }
    }

    pub fn push_virtual(&mut self, inline: &'a VirtualText, plain: Style) {
        for symbol in measure::graphemes(&inline.text).map(field::spelling) {
            self.push(
                symbol,
                &Appearance::of(symbol, Column(0), 1),
                inline.style.over(plain),
            );
        }
    }
}
