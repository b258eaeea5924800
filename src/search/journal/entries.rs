//! The records of a journal.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::file::records::Writer;
use crate::platform;

pub const SIGNATURE: &str = "lariat journal 1\n";
const FILE: u8 = b'F';
const IN_PLACE: u8 = b'I';

pub type Hash = [u8; 16];

pub fn hash(bytes: &[u8]) -> Hash {
    xxhash_rust::xxh3::xxh3_128(bytes).to_be_bytes()
}

/// A file that is to change: its path, a NUL, the hash of its new content, and its old content.
pub fn write_file(
    writer: &mut Writer<impl Write>,
    path: &Path,
    new: Hash,
    old: &[u8],
) -> io::Result<()> {
    write(writer, FILE, path, &new, old)
}

/// A file that is about to be written in place: its path, a NUL, and its new content.
pub fn write_in_place(writer: &mut Writer<impl Write>, path: &Path, new: &[u8]) -> io::Result<()> {
    write(writer, IN_PLACE, path, &[], new)
}

fn write(
    writer: &mut Writer<impl Write>,
    kind: u8,
    path: &Path,
    hash: &[u8],
    content: &[u8],
) -> io::Result<()> {
    let pieces = [path.as_os_str().as_encoded_bytes(), b"\0", hash, content];
    writer.pieces(kind, pieces.iter().map(|piece| piece.len()).sum(), pieces)
}

pub enum Entry {
    File {
        path: PathBuf,
        new: Hash,
        old: Vec<u8>,
    },
    InPlace {
        path: PathBuf,
        new: Vec<u8>,
    },
}

pub fn parse((kind, mut content): (u8, Vec<u8>)) -> Option<Entry> {
    let path_end = memchr::memchr(0, &content)?;
    let path = platform::path_from_bytes(&content[..path_end]);
    let new = content[path_end + 1..].first_chunk().copied();
    let mut after = |length: usize| {
        content.drain(..path_end + 1 + length);
        std::mem::take(&mut content)
    };
    match kind {
        FILE => Some(Entry::File {
            path,
            new: new?,
            old: after(size_of::<Hash>()),
        }),
        IN_PLACE => Some(Entry::InPlace {
            path,
            new: after(0),
        }),
        _ => None,
    }
}
