//! The records of a journal.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::file::records::{Reader, Writer};
use crate::platform;

pub const SIGNATURE: &str = "lariat journal 1\n";
const HEADER: u8 = b'H';
const FILE: u8 = b'F';
const IN_PLACE: u8 = b'I';
/// A header or a path fits in this much of a record.
const SKIM_BYTES: usize = 8 << 10;

pub type Hash = [u8; 16];

pub fn hash(bytes: &[u8]) -> Hash {
    xxhash_rust::xxh3::xxh3_128(bytes).to_be_bytes()
}

/// Says which replace a journal is of. Its undo and its redo inherit it. Version 0.1 wrote none.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct JournalHeader {
    /// When the replace was first made, in nanoseconds since 1970.
    pub made: u64,
    /// The folder that it was made in.
    pub folder: Option<String>,
    /// Its pattern and template, for a person to know it by.
    pub description: String,
}

pub enum Record {
    /// A file that is to change.
    File {
        path: PathBuf,
        new_hash: Hash,
        old: Vec<u8>,
    },
    /// A file that is about to be written in place.
    InPlace { path: PathBuf, new: Vec<u8> },
}

pub fn write_header(writer: &mut Writer<impl Write>, header: &JournalHeader) -> io::Result<()> {
    writer.record(HEADER, &serde_json::to_vec(header)?)
}

pub fn write_file(
    writer: &mut Writer<impl Write>,
    path: &Path,
    new_hash: Hash,
    old: &[u8],
) -> io::Result<()> {
    write_pieces(writer, FILE, &[path_bytes(path), b"\0", &new_hash, old])
}

pub fn write_in_place(writer: &mut Writer<impl Write>, path: &Path, new: &[u8]) -> io::Result<()> {
    write_pieces(writer, IN_PLACE, &[path_bytes(path), b"\0", new])
}

fn path_bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

fn write_pieces(writer: &mut Writer<impl Write>, kind: u8, pieces: &[&[u8]]) -> io::Result<()> {
    let length = pieces.iter().map(|piece| piece.len()).sum();
    writer.pieces(kind, length, pieces.iter().copied())
}

/// The records about files, up to any damage.
pub fn read(journal: &File) -> io::Result<impl Iterator<Item = Record>> {
    let reader = Reader::new(journal, SIGNATURE)?;
    Ok(reader.filter_map(|(kind, content)| parse(kind, content)))
}

fn parse(kind: u8, mut content: Vec<u8>) -> Option<Record> {
    let (path, path_end) = leading_path(&content)?;
    match kind {
        FILE => {
            let new_hash = *content[path_end..].first_chunk()?;
            content.drain(..path_end + size_of::<Hash>());
            Some(Record::File {
                path,
                new_hash,
                old: content,
            })
        }
        IN_PLACE => {
            content.drain(..path_end);
            Some(Record::InPlace { path, new: content })
        }
        _ => None,
    }
}

/// The path that a record starts with, and the offset after its NUL.
fn leading_path(content: &[u8]) -> Option<(PathBuf, usize)> {
    let nul = memchr::memchr(0, content)?;
    Some((platform::path_from_bytes(&content[..nul]), nul + 1))
}

/// The header and the files' paths, without reading their contents.
pub fn skim(journal: &File) -> io::Result<(Option<JournalHeader>, Vec<PathBuf>)> {
    let mut reader = Reader::new(journal, SIGNATURE)?;
    let mut header = None;
    let mut paths = Vec::new();
    while let Some((kind, start)) = reader.skim(SKIM_BYTES) {
        match kind {
            HEADER => header = serde_json::from_slice(&start).ok(),
            FILE => paths.extend(leading_path(&start).map(|(path, _)| path)),
            _ => {}
        }
    }
    Ok((header, paths))
}
