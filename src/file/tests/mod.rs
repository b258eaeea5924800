//! Tests of reading, saving and recovery, on real files.

mod coding;
mod reading;
mod recovering;
mod saving;
mod sharing;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::*;
use crate::text::{Progress, Text};

/// A folder of files, and a state folder beside it.
struct Scratch {
    root: TempDir,
    state: PathBuf,
}

impl Scratch {
    fn new() -> Scratch {
        let root = TempDir::new().unwrap();
        fs::create_dir(root.path().join("files")).unwrap();
        Scratch {
            state: root.path().join("state"),
            root,
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.path().join("files").join(name)
    }

    fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    fn state(&self) -> Option<&Path> {
        Some(&self.state)
    }

    fn save(
        &self,
        path: &Path,
        text: &str,
        format: &Format,
        precondition: Precondition,
    ) -> Result<Stamp, SaveError> {
        save(
            path,
            &Text::from(text),
            format,
            precondition,
            self.state(),
            &Progress::default(),
        )
    }

    fn overwrite(&self, path: &Path, text: &str) -> Result<Stamp, SaveError> {
        self.save(path, text, &Format::default(), Precondition::Anything)
    }

    fn recovery_files(&self) -> Vec<PathBuf> {
        listing(&self.state.join("recovery"))
    }
}

fn listing(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .collect()
}

fn encoding(label: &str) -> Encoding {
    Encoding::for_label(label).unwrap()
}

fn encode(text: &str, format: &Format) -> Result<Vec<u8>, Unmappable> {
    format.encode(text.to_owned())
}

fn stored(text: &str, label: &str) -> Vec<u8> {
    encode(
        text,
        &Format {
            encoding: encoding(label),
            ..Format::default()
        },
    )
    .unwrap()
}

fn open(path: &Path) -> Loaded {
    load(path, None, &Progress::default()).unwrap()
}

/// Bytes that are rich in the hard cases: marks, breaks, surrogates, look-alikes and duplicate codes.
fn awkward_bytes(random: &mut fastrand::Rng, pieces: usize) -> Vec<u8> {
    const PIECES: [&[u8]; 22] = [
        b"\xFF\xFE\0\0",
        b"\n\0\0\0",
        b"a",
        b"word ",
        b"\n",
        b"\r",
        b"\r\n",
        b"\0",
        b"\n\0",
        b"\xEF\xBB\xBF",
        b"\xFF\xFE",
        b"\xFE\xFF",
        b"\xC3\xA9",
        b"\xE6\x9D\xB1",
        b"\xF3\x9A\xAC\x81",
        b"\x2A\xDB\x01\xDF",
        b"\x00\xD8",
        b"\xED\x40",
        b"\x87\x90",
        b"\x88\x62",
        b"\x81\x30\x81\x30",
        b"\x8F\xA2\xB7",
    ];
    let noise = random.usize(0..4);
    let kinds: Vec<_> = (0..random.usize(1..8))
        .map(|_| PIECES[random.usize(..PIECES.len())])
        .collect();
    let piece = |_| {
        if random.usize(0..8) < noise {
            vec![random.u8(..)]
        } else {
            kinds[random.usize(..kinds.len())].to_vec()
        }
    };
    (0..pieces).flat_map(piece).collect()
}

fn any_choice(random: &mut fastrand::Rng) -> Option<Encoding> {
    const HARD: [&str; 9] = [
        "utf-32le", "utf-16le", "utf-16be", "sjis", "euc-jp", "big5", "gb18030", "gbk", "euc-kr",
    ];
    match random.usize(0..3) {
        0 => None,
        1 => random.choice(HARD).map(encoding),
        _ => random.choice(Encoding::names()).map(|name| encoding(name)),
    }
}
