//! Line endings. A `Text` holds LF and CRLF just as the file does, so mixed endings need no bookkeeping.
//! In a CR file, CR and LF trade places on reading and on writing.

use std::borrow::Cow;

/// A file's main style of line break.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum LineEnding {
    #[default]
    Lf,
    CrLf,
    Cr,
}

impl LineEnding {
    /// The main style of a text with this many of each. A tie goes to CRLF.
    pub fn commoner(lfs: usize, crlfs: usize) -> LineEnding {
        if crlfs >= lfs {
            LineEnding::CrLf
        } else {
            LineEnding::Lf
        }
    }

    /// What a new line break looks like inside the text.
    pub fn in_text(self) -> &'static str {
        match self {
            LineEnding::CrLf => "\r\n",
            LineEnding::Lf | LineEnding::Cr => "\n",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            LineEnding::Lf => "LF",
            LineEnding::CrLf => "CRLF",
            LineEnding::Cr => "CR",
        }
    }

    /// `text` with each LF and CRLF in this style.
    pub fn restyle(self, text: &str) -> Cow<'_, str> {
        let plain = if text.contains("\r\n") {
            text.replace("\r\n", "\n").into()
        } else {
            Cow::from(text)
        };
        if self == LineEnding::CrLf && plain.contains('\n') {
            plain.replace('\n', "\r\n").into()
        } else {
            plain
        }
    }
}
