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
    overlay: HighlightPatterns,
    palette: Palette,
}

impl Painter {
    pub fn new(markup: Markup, theme: Theme, overlay: HighlightPatterns) -> Painter {
        let theme = if let Markup::Ansi(depth) = markup {
            theme.fitted(depth)
        } else {
            theme
        };
        Painter {
            markup,
            theme,
            overlay,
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
        let (tokens, mut at) = (tokenizer.tokens(), line.start);
        let mut styles = Vec::new();
        for token in tokens {
            let style = self
                .palette
                .style(tokenizer.scopes(token.scopes), &self.theme);
            styles.push((
                std::mem::replace(&mut at, line.start + token.end)..at,
                style,
            ));
        }
        let in_scope = |selector: &Selector, range: Range<usize>| {
            let index =
                |offset: usize| tokens.partition_point(|token| line.start + token.end <= offset);
            let mut touched = tokens
                .iter()
                .take(index(range.end.saturating_sub(1)) + 1)
                .skip(index(range.start));
            touched.all(|token| selector.matches(&tokenizer.scopes(token.scopes).names()))
        };
        self.overlay
            .paint(&mut styles, text, line.clone(), in_scope);
        let content = text.slice(line.clone());
        for run in styles.chunk_by(|left, right| left.1 == right.1) {
            let start = run[0].0.start - line.start;
            let end = run[run.len() - 1].0.end - line.start;
            self.run(out, &content[start..end], run[0].1)?;
        }
        writeln!(out)
    }

    fn run(&self, out: &mut impl Write, text: &str, style: Style) -> io::Result<()> {
        let text = text
            .split('\t')
            .map(printable)
            .collect::<Vec<_>>()
            .join("\t");
        match self.markup {
            Markup::Ansi(depth) => match sgr(style.degrade(depth)).as_str() {
                "" => write!(out, "{text}"),
                codes => write!(out, "\x1b[{codes}m{text}\x1b[0m"),
            },
            Markup::Html => {
                let text = text
                    .replace('&', "&amp;")
                    .replace('<', "&lt;")
                    .replace('>', "&gt;")
                    .replace('"', "&quot;");
                match css(style).as_str() {
                    "" => write!(out, "{text}"),
                    css => write!(out, "<span style=\"{css}\">{text}</span>"),
                }
            }
        }
    }
}

/// The parameters of the terminal's "select graphic rendition" sequence.
fn sgr(style: Style) -> String {
    let color = |color: Option<Color>, base: u8| {
        color.map(|color| match color {
            Color::Ansi(index @ 0..8) => (base + index).to_string(),
            Color::Ansi(index @ 8..16) => (base + 52 + index).to_string(),
            Color::Ansi(index) => format!("{};5;{index}", base + 8),
            Color::Rgb(red, green, blue) => format!("{};2;{red};{green};{blue}", base + 8),
        })
    };
    let Style {
        bold,
        dim,
        italic,
        underline,
        reverse,
        strike,
        fg,
        bg,
    } = style;
    let attributes = [
        (bold, "1"),
        (dim, "2"),
        (italic, "3"),
        (underline, "4"),
        (reverse, "7"),
        (strike, "9"),
    ];
    join(&attributes, [color(fg, 30), color(bg, 40)])
}

fn css(style: Style) -> String {
    let color = |color: Option<Color>, property: &str| {
        color
            .map(Color::rgb)
            .map(|[red, green, blue]| format!("{property}:{}", Color::Rgb(red, green, blue)))
    };
    let (fg, bg) = if style.reverse {
        (style.bg, style.fg)
    } else {
        (style.fg, style.bg)
    };
    let attributes = [
        (style.bold, "font-weight:bold"),
        (style.dim, "opacity:.6"),
        (style.italic, "font-style:italic"),
        (
            style.underline && !style.strike,
            "text-decoration:underline",
        ),
        (
            style.strike && !style.underline,
            "text-decoration:line-through",
        ),
        (
            style.strike && style.underline,
            "text-decoration:underline line-through",
        ),
    ];
    join(&attributes, [color(fg, "color"), color(bg, "background")])
}

fn join(attributes: &[(bool, &str)], colors: [Option<String>; 2]) -> String {
    let attributes = attributes
        .iter()
        .filter(|(on, _)| *on)
        .map(|(_, text)| *text);
    attributes
        .chain(colors.iter().flatten().map(String::as_str))
        .collect::<Vec<_>>()
        .join(";")
}
