//! What a search should know of a file beyond its text: that it is no text, or that its encoding is in doubt.

use super::decode::placeholders;
use super::{Encoding, Format};

/// A file that a search of a folder passes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NonText {
    Binary,
    Compressed,
}

/// Whether to read a file that is not text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BinaryFiles {
    #[default]
    Skip,
    Read,
}

/// Whether the bytes start as gzip, compress, Zstandard, xz, LZ4, zip, 7-Zip or bzip2 data does.
pub(super) fn is_compressed(head: &[u8]) -> bool {
    const SIGNATURES: [&[u8]; 7] = [
        b"\x1F\x8B\x08",
        b"\x1F\x9D\x90",
        b"\x28\xB5\x2F\xFD",
        b"\xFD7zXZ\0",
        b"\x04\x22\x4D\x18",
        b"PK\x03\x04",
        b"7z\xBC\xAF\x27\x1C",
    ];
    // The signature of bzip2 is three plain letters, so that of its first block must follow.
    let is_bzip2 = head.starts_with(b"BZh") && head.get(4..10) == Some(b"1AY&SY");
    is_bzip2 || SIGNATURES.iter().any(|start| head.starts_with(start))
}

impl Format {
    /// Whether detection may have got the encoding wrong for some of this text. Valid UTF-8 and a byte order mark
    /// leave no doubt.
    pub fn is_in_doubt(&self, text: &str) -> bool {
        !self.bom && (self.encoding != Encoding::UTF_8 || placeholders(text).next().is_some())
    }
}
