//! What a caller can ask for, beside the pattern itself.

use super::flavor::Flavor;

/// How to read a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ParseOptions {
    pub flavor: Flavor,
    pub ignore_case: bool,
    /// No word character may stand directly before or after the match.
    pub whole_word: bool,
    /// The match must start at the start of a line, and end at the end of one.
    pub whole_line: bool,
    /// The pattern is plain text.
    pub literal: bool,
    /// Canonically equivalent text matches too.
    pub normalize: bool,
    /// Each line is a text of its own.
    pub single_lines: bool,
    pub line_break: LineBreak,
    /// A match may not end where its search started.
    pub must_advance: bool,
}

impl From<Flavor> for ParseOptions {
    fn from(flavor: Flavor) -> Self {
        Self {
            flavor,
            ..Self::default()
        }
    }
}

/// How the lines of a text end, for a pattern that has to see their characters.
///
/// ```
/// use lariat_engine::{LineBreak, RegexBuilder};
///
/// let regex = RegexBuilder::new(r".+\r$").line_break(LineBreak::CrLf).build()?;
/// assert!(regex.tells_cr_from_lf());
/// assert_eq!(regex.find("a\nb\r\n")?, Some(2..4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineBreak {
    /// A line ends in an LF, and a CR is a character like any other.
    #[default]
    Lf,
    /// A line ends in an LF or a CRLF. `\r` and `\n` match one character each, but `.` stops before a CRLF and `$`
    /// matches there.
    CrLf,
    /// Lines ended in a CR, and the text holds an LF for each CR of the original and a CR for each LF. `\r` and `\n`
    /// stand for the original's characters, in the pattern and in its templates.
    Swapped,
}

impl LineBreak {
    /// The character that stands in the text for `c` of the original.
    pub fn in_text(self, c: char) -> char {
        match (self, c) {
            (Self::Swapped, '\r') => '\n',
            (Self::Swapped, '\n') => '\r',
            _ => c,
        }
    }
}
