//! The encodings that lariat reads and writes, and the format of one file.
//!
//! Each is a map from a character to bytes that needs no state. That is what lets any stretch of a
//! text be written back as it was read, whatever was edited around it. ISO-2022-JP has state, but none
//! that outlasts a line.

use std::borrow::Cow;
use std::fmt;

use encoding_rs as codec;
use serde::{Deserialize, Serialize};

use super::wide::Wide;
use crate::text::LineEnding;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Encoding(pub(super) Scheme);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Scheme {
    #[default]
    Utf8,
    Wide(Wide),
    Legacy(&'static codec::Encoding),
    Iso2022Jp,
}

const NAMES: [&str; 39] = [
    "UTF-8",
    "UTF-16LE",
    "UTF-16BE",
    "UTF-32LE",
    "UTF-32BE",
    "windows-1250",
    "windows-1251",
    "windows-1252",
    "windows-1253",
    "windows-1254",
    "windows-1255",
    "windows-1256",
    "windows-1257",
    "windows-1258",
    "windows-874",
    "ISO-8859-2",
    "ISO-8859-3",
    "ISO-8859-4",
    "ISO-8859-5",
    "ISO-8859-6",
    "ISO-8859-7",
    "ISO-8859-8",
    "ISO-8859-10",
    "ISO-8859-13",
    "ISO-8859-14",
    "ISO-8859-15",
    "ISO-8859-16",
    "KOI8-R",
    "KOI8-U",
    "IBM866",
    "macintosh",
    "x-mac-cyrillic",
    "Shift_JIS",
    "EUC-JP",
    "ISO-2022-JP",
    "GBK",
    "gb18030",
    "Big5",
    "EUC-KR",
];

/// Names that other tools use and the WHATWG list lacks, without punctuation.
const ALIASES: [(&str, &str); 9] = [
    ("utf16", "UTF-16LE"),
    ("utf32", "UTF-32LE"),
    ("utf8sig", "utf-8"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("cp874", "windows-874"),
    ("macroman", "macintosh"),
];

impl Encoding {
    pub const UTF_8: Self = Self(Scheme::Utf8);

    /// Those with a byte order mark. UTF-32 comes first, since one of its marks starts with one of UTF-16's.
    pub(super) const UNICODE: [Self; 5] = [
        Self(Scheme::Wide(Wide::UTF_32LE)),
        Self(Scheme::Wide(Wide::UTF_32BE)),
        Self(Scheme::Wide(Wide::UTF_16LE)),
        Self(Scheme::Wide(Wide::UTF_16BE)),
        Self::UTF_8,
    ];

    /// Takes any usual spelling: `latin-1`, `cp1252`, `utf16le`, `sjis`.
    pub fn for_label(label: &str) -> Option<Self> {
        let bare = without_punctuation(label);
        let alias = ALIASES.into_iter().find(|&(alias, _)| alias == bare);
        let own = || {
            NAMES
                .into_iter()
                .find(|name| without_punctuation(name) == bare)
        };
        let name = alias.map(|(_, name)| name).or_else(own).unwrap_or(label);
        let on_the_web = |label: &str| codec::Encoding::for_label(label.as_bytes());
        let web = on_the_web(name).or_else(|| on_the_web(&bare));
        let name = web.map_or(name, |web| web.name());
        if let Some(unicode) = Self::UNICODE.into_iter().find(|it| it.name() == name) {
            return Some(unicode);
        }
        match web? {
            web if web == codec::ISO_2022_JP => Some(Self(Scheme::Iso2022Jp)),
            web => NAMES.contains(&name).then_some(Self(Scheme::Legacy(web))),
        }
    }

    pub fn names() -> &'static [&'static str] {
        &NAMES
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Scheme::Utf8 => "UTF-8",
            Scheme::Wide(wide) => wide.name(),
            Scheme::Legacy(legacy) => legacy.name(),
            Scheme::Iso2022Jp => codec::ISO_2022_JP.name(),
        }
    }

    pub fn is_legacy(self) -> bool {
        matches!(self.0, Scheme::Legacy(_) | Scheme::Iso2022Jp)
    }

    /// Whether a character's bytes depend on its neighbours in the line.
    pub fn has_shifts(self) -> bool {
        self.0 == Scheme::Iso2022Jp
    }

    /// The byte order mark; empty for a legacy encoding.
    pub fn bom(self) -> &'static [u8] {
        match self.0 {
            Scheme::Utf8 => b"\xEF\xBB\xBF",
            Scheme::Wide(wide) => wide.bom(),
            Scheme::Legacy(_) | Scheme::Iso2022Jp => &[],
        }
    }

    pub(super) fn wide(self) -> Option<Wide> {
        if let Scheme::Wide(wide) = self.0 {
            Some(wide)
        } else {
            None
        }
    }

    /// One byte for each code unit, in which ASCII stays itself. It serves to look for line breaks and NULs.
    pub(super) fn narrowed(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        let narrow = |unit| u8::try_from(unit).unwrap_or(b'?');
        match self.wide() {
            Some(wide) => wide.units(bytes).map(narrow).collect(),
            None => bytes.into(),
        }
    }

    /// How many bytes a code unit has.
    pub(super) fn unit_width(self) -> usize {
        self.wide().map_or(1, |wide| wide.width)
    }
}

fn without_punctuation(label: &str) -> String {
    label
        .trim()
        .replace(['-', '_', ' '], "")
        .to_ascii_lowercase()
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Debug, thiserror::Error)]
#[error("not a known encoding; use one of {}", NAMES.join(", "))]
pub struct UnknownEncoding;

impl TryFrom<String> for Encoding {
    type Error = UnknownEncoding;

    fn try_from(label: String) -> Result<Self, UnknownEncoding> {
        Self::for_label(&label).ok_or(UnknownEncoding)
    }
}

impl From<Encoding> for String {
    fn from(encoding: Encoding) -> Self {
        encoding.name().to_owned()
    }
}

/// How a text is stored.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Format {
    pub encoding: Encoding,
    pub bom: bool,
    /// The main style: the one that a new line break gets.
    pub ending: LineEnding,
    /// Whether both LF and CRLF occur.
    pub mixed: bool,
}

impl Format {
    /// Whether every text has the same bytes in both.
    pub fn encodes_like(&self, other: &Format) -> bool {
        let swaps_breaks = |format: &Format| format.ending == LineEnding::Cr;
        self.encoding == other.encoding
            && self.mark() == other.mark()
            && swaps_breaks(self) == swaps_breaks(other)
    }

    /// For the status line: `UTF-8 LF`, `UTF-16LE BOM CRLF`, `windows-1252 CRLF (mixed)`.
    pub fn label(&self) -> String {
        let bom = if self.mark().is_empty() { "" } else { " BOM" };
        let mixed = if self.mixed { " (mixed)" } else { "" };
        format!("{}{bom} {}{mixed}", self.encoding, self.ending.name())
    }

    /// The bytes that stand before the text.
    pub fn mark(&self) -> &'static [u8] {
        if self.bom { self.encoding.bom() } else { &[] }
    }
}
