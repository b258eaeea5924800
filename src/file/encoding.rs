//! The encodings that lariat reads and writes, and the format of one file.
//!
//! Each is a map from a character to bytes that needs no state. That is what lets any stretch of a
//! text be written back as it was read, whatever was edited around it, and why ISO-2022-JP is absent.

use std::fmt;

use encoding_rs as codec;
use serde::{Deserialize, Serialize};

use crate::text::LineEnding;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Encoding(pub(super) &'static codec::Encoding);

const NAMES: [&str; 36] = [
    "UTF-8",
    "UTF-16LE",
    "UTF-16BE",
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
    "GBK",
    "gb18030",
    "Big5",
    "EUC-KR",
];

/// Names that other tools use and the WHATWG list lacks, without punctuation.
const ALIASES: [(&str, &str); 7] = [
    ("utf8sig", "utf-8"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("cp874", "windows-874"),
    ("macroman", "macintosh"),
];

impl Encoding {
    pub const UTF_8: Self = Self(codec::UTF_8);
    pub(super) const UTF_16LE: Self = Self(codec::UTF_16LE);
    pub(super) const UTF_16BE: Self = Self(codec::UTF_16BE);

    /// Takes any usual spelling: `latin-1`, `cp1252`, `utf16le`, `sjis`.
    pub fn for_label(label: &str) -> Option<Self> {
        let bare = |name: &str| name.trim().replace(['-', '_', ' '], "").to_ascii_lowercase();
        let wanted = bare(label);
        let alias = ALIASES.iter().find(|(alias, _)| *alias == wanted).map(|(_, name)| *name);
        let listed = NAMES.into_iter().find(|name| bare(name) == wanted);
        let utf16 = (wanted == "utf16").then_some("utf-16");
        [Some(label), Some(&wanted), listed, alias, utf16]
            .into_iter()
            .find_map(|name| codec::Encoding::for_label(name?.as_bytes()))
            .filter(|found| NAMES.contains(&found.name()))
            .map(Self)
    }

    pub fn names() -> &'static [&'static str] {
        &NAMES
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    pub fn is_utf16(self) -> bool {
        self == Self::UTF_16LE || self == Self::UTF_16BE
    }

    pub fn is_legacy(self) -> bool {
        self != Self::UTF_8 && !self.is_utf16()
    }

    /// The byte order mark; empty for a legacy encoding.
    pub fn bom(self) -> &'static [u8] {
        [(Self::UTF_8, &b"\xEF\xBB\xBF"[..]), (Self::UTF_16LE, b"\xFF\xFE"), (Self::UTF_16BE, b"\xFE\xFF")]
            .into_iter()
            .find_map(|(encoding, bom)| (encoding == self).then_some(bom))
            .unwrap_or_default()
    }

    /// The UTF-16 code unit that two bytes spell.
    pub(super) fn unit(self, pair: [u8; 2]) -> u16 {
        if self == Self::UTF_16BE { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) }
    }

    /// The inverse of [`Self::unit`].
    pub(super) fn pair(self, unit: u16) -> [u8; 2] {
        if self == Self::UTF_16BE { unit.to_be_bytes() } else { unit.to_le_bytes() }
    }
}

impl Default for Encoding {
    fn default() -> Self {
        Self::UTF_8
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl TryFrom<String> for Encoding {
    type Error = String;

    fn try_from(label: String) -> Result<Self, String> {
        Self::for_label(&label)
            .ok_or_else(|| format!("not a known encoding; use one of {}", NAMES.join(", ")))
    }
}

impl From<Encoding> for String {
    fn from(encoding: Encoding) -> Self {
        encoding.name().to_owned()
    }
}

/// How a text is stored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Format {
    pub encoding: Encoding,
    pub bom: bool,
    /// The main style: the one that a new line break gets.
    pub ending: LineEnding,
    /// Whether both LF and CRLF occur.
    pub mixed: bool,
}

impl Format {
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
