//! The settings that may differ from one file to the next: by language, and by `.editorconfig`.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::file::{Encoding, Format};
use crate::text::LineEnding;

/// Wider indents and tabs than this are taken for mistakes.
pub const WIDTHS: RangeInclusive<usize> = 1..=16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Editing {
    pub line_numbers: bool,
    pub soft_wrap: bool,
    pub show_whitespace: bool,
    pub auto_indent: bool,
    pub auto_pairs: bool,
    pub use_tabs: bool,
    pub indent_width: usize,
    pub tab_width: usize,
    /// For a text that has no line break yet.
    pub end_of_line: LineEnding,
    /// For a file whose bytes do not show their encoding.
    pub charset: Charset,
    pub trim_trailing_whitespace: bool,
    pub final_newline: FinalNewline,
    pub max_line_length: Option<usize>,
    pub rulers: Rulers,
    pub mark_current_line: bool,
    pub scroll_bar: bool,
    pub git_gutter: bool,
    pub format_on_save: bool,
}

/// The columns after which a line is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(try_from = "Vec<usize>")]
pub struct Rulers([Option<usize>; 8]);

impl Rulers {
    pub fn columns(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().flatten()
    }
}

impl TryFrom<Vec<usize>> for Rulers {
    type Error = BadValue;

    fn try_from(columns: Vec<usize>) -> Result<Rulers, BadValue> {
        let mut columns = columns.into_iter();
        let rulers = Rulers(std::array::from_fn(|_| columns.next()));
        match columns.next() {
            None => Ok(rulers),
            Some(_) => Err(BadValue("at most 8 columns")),
        }
    }
}

impl Editing {
    pub fn format_of_new_file(&self) -> Format {
        Format {
            encoding: self.charset.encoding,
            bom: self.charset.bom,
            ending: self.end_of_line,
            mixed: false,
        }
    }
}

/// What saving does about the line break at the end of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FinalNewline {
    #[default]
    Keep,
    Add,
    Remove,
}

/// An encoding, and whether a new file starts with its byte-order mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Charset {
    pub encoding: Encoding,
    pub bom: bool,
}

/// A value that a setting cannot have. It holds what the setting does take.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {0}")]
pub struct BadValue(pub &'static str);

impl FromStr for Charset {
    type Err = BadValue;

    fn from_str(name: &str) -> Result<Charset, BadValue> {
        if name.eq_ignore_ascii_case("utf-8-bom") {
            return Ok(Charset {
                encoding: Encoding::UTF_8,
                bom: true,
            });
        }
        let encoding = Encoding::for_label(name).ok_or(BadValue(
            "utf-8, utf-8-bom, latin1, utf-16le, utf-16be or another encoding",
        ))?;
        // Other programs need the mark to recognise UTF-16 and UTF-32.
        let bom = encoding != Encoding::UTF_8 && !encoding.bom().is_empty();
        Ok(Charset { encoding, bom })
    }
}

impl FromStr for FinalNewline {
    type Err = BadValue;

    fn from_str(value: &str) -> Result<FinalNewline, BadValue> {
        match value {
            "true" => Ok(FinalNewline::Add),
            "false" => Ok(FinalNewline::Remove),
            "unset" => Ok(FinalNewline::Keep),
            _ => Err(BadValue("true, false or unset")),
        }
    }
}

pub fn parse_line_ending(name: &str) -> Result<LineEnding, BadValue> {
    match name {
        "lf" => Ok(LineEnding::Lf),
        "crlf" => Ok(LineEnding::CrLf),
        "cr" => Ok(LineEnding::Cr),
        _ => Err(BadValue("lf, crlf or cr")),
    }
}

pub fn parse_max_line_length(value: &str) -> Result<Option<usize>, BadValue> {
    match value.parse() {
        Ok(0) => Ok(None),
        Ok(columns) => Ok(Some(columns)),
        Err(_) if value == "off" => Ok(None),
        Err(_) => Err(BadValue("a number of columns, or off")),
    }
}
