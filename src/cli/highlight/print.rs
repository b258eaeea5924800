//! Writes tokenized lines as scopes, terminal colours or HTML. The text itself is always escaped.

use std::io::{self, Write};
use std::ops::Range;

use crate::config::theme::{Color, ColorDepth, Selector, Style, Theme};
use crate::syntax::tokenizer::Tokenizer;
use crate::syntax::{HighlightPatterns, Palette};
use crate::text::{Text, printable};

pub(super) fn scopes(out: &mut impl Write, tokenizer: &Tokenizer) -> io::Result<()> {
    let runs = tokenizer
        .tokens()
        .chunk_by(|left, right| left.scopes == right.scopes)
        .filter_map(<[_]>::last);
    let runs: Vec<_> = runs
        .map(|token| (token.end, tokenizer.scopes(token.scopes).names().join(" ")))
        .collect();
    serde_json::to_writer(&mut *out, &runs)?;
    writeln!(out)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Markup {
    Ansi(ColorDepth),
    Html,
}

pub(super) struct Painter {
    markup: Markup,
    theme: Theme,
    patterns: HighlightPatterns,
    palette: Palette,
}

impl Painter {
    pub fn new(markup: Markup, theme: Theme, patterns: HighlightPatterns) -> Painter {
        let theme = if let Markup::Ansi(depth) = markup {
            theme.fitted(depth)
        } else {
            theme
        };
        Painter {
            markup,
            theme,
            patterns,
            palette: Palette::default(),
        }
    }

    pub fn start(&self, out: &mut impl Write) -> io::Result<()> {
        match self.markup {
            Markup::Html => write!(out, "<pre style=\"{}\"><code>", css(self.theme.ui("text"))),
            Markup::Ansi(_) => Ok(()),
        }
    }

    pub fn finish(&self, out: &mut impl Write) -> io::Result<()> {
        if self.markup == Markup::Html {
            writeln!(out, "</code></pre>")
        } else {
            Ok(())
        }
    }

    pub fn line(
        &mut self,
        out: &mut impl Write,
        text: &Text,
        line: Range<usize>,
        tokenizer: &Tokenizer,
    ) -> io::Result<()> {
        let tokens = tokenizer.tokens();
        let mut styles = Vec::new();
        let mut start = line.start;
        for token in tokens {
            let end = line.start + token.end;
            let style = self
                .palette
                .style(tokenizer.scopes(token.scopes), &self.theme);
            styles.push((start..end, style));
            start = end;
        }
        let is_in_scope = |selector: &Selector, range: Range<usize>| {
            let token_at =
                |offset| tokens.partition_point(|token| line.start + token.end <= offset);
            let up_to_last = tokens
                .iter()
                .take(token_at(range.end.saturating_sub(1)) + 1);
            let mut touched = up_to_last.skip(token_at(range.start));
            touched.all(|token| selector.matches(&tokenizer.scopes(token.scopes).names()))
        };
        self.patterns
            .paint(&mut styles, text, line.clone(), is_in_scope);
        styles.dedup_by(|(range, style), (previous, previous_style)| {
            let is_same = style == previous_style;
            if is_same {
                previous.end = range.end;
            }
            is_same
        });
        let content = text.slice(line.clone());
        for (range, style) in styles {
            let in_line = range.start - line.start..range.end - line.start;
            self.write_styled(out, &content[in_line], style)?;
        }
        writeln!(out)
    }

    fn write_styled(&self, out: &mut impl Write, text: &str, style: Style) -> io::Result<()> {
        // Tabs are the only control characters that stay.
        let between_tabs: Vec<_> = text.split('\t').map(printable).collect();
        let text = between_tabs.join("\t");
        match self.markup {
            Markup::Ansi(depth) => match sgr(style.degrade(depth)).as_str() {
                "" => write!(out, "{text}"),
                codes => write!(out, "\x1b[{codes}m{text}\x1b[0m"),
            },
            Markup::Html => match css(style).as_str() {
                "" => write!(out, "{}", escape_html(&text)),
                css => write!(out, "<span style=\"{css}\">{}</span>", escape_html(&text)),
            },
        }
    }
}

fn escape_html(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The parameters of "select graphic rendition" that set one of the two colours.
struct ColorCodes {
    black: u8,
    bright_black: u8,
    /// Introduces a palette number, or three channels.
    extended: u8,
}

const FOREGROUND: ColorCodes = ColorCodes {
    black: 30,
    bright_black: 90,
    extended: 38,
};
const BACKGROUND: ColorCodes = ColorCodes {
    black: 40,
    bright_black: 100,
    extended: 48,
};

impl ColorCodes {
    fn select(&self, color: Color) -> String {
        match color {
            Color::Ansi(index @ 0..8) => (self.black + index).to_string(),
            Color::Ansi(index @ 8..16) => (self.bright_black + index % 8).to_string(),
            Color::Ansi(index) => format!("{};5;{index}", self.extended),
            Color::Rgb(red, green, blue) => format!("{};2;{red};{green};{blue}", self.extended),
        }
    }
}

/// The parameters of the terminal's "select graphic rendition" sequence.
fn sgr(style: Style) -> String {
    let mut codes = switched_on([
        (style.bold, "1"),
        (style.dim, "2"),
        (style.italic, "3"),
        (style.underline, "4"),
        (style.reverse, "7"),
        (style.strike, "9"),
    ]);
    codes.extend(style.fg.map(|color| FOREGROUND.select(color)));
    codes.extend(style.bg.map(|color| BACKGROUND.select(color)));
    codes.join(";")
}

fn css(mut style: Style) -> String {
    let mut declarations = switched_on([
        (style.bold, "font-weight:bold"),
        (style.dim, "opacity:.6"),
        (style.italic, "font-style:italic"),
    ]);
    let lines = switched_on([
        (style.underline, "underline"),
        (style.strike, "line-through"),
    ]);
    if !lines.is_empty() {
        declarations.push(format!("text-decoration:{}", lines.join(" ")));
    }
    if style.reverse {
        std::mem::swap(&mut style.fg, &mut style.bg);
    }
    for (property, color) in [("color", style.fg), ("background", style.bg)] {
        if let Some([red, green, blue]) = color.map(Color::rgb) {
            declarations.push(format!("{property}:{}", Color::Rgb(red, green, blue)));
        }
    }
    declarations.join(";")
}

/// The words for those attributes that are on.
fn switched_on<const N: usize>(attributes: [(bool, &str); N]) -> Vec<String> {
    let on = attributes.into_iter().filter(|&(is_on, _)| is_on);
    on.map(|(_, word)| word.to_owned()).collect()
}
