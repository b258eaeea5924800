//! Reads the entries of git's index, versions 2 to 4, whole or split. `man gitformat-index` describes the file.
//!
//! Only the paths and the names of their objects are wanted, which spares the object database that the libraries for it bring along.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::Path;

use crate::file::{Opened, ReadError};

/// An entry starts with ten numbers that `stat` gave.
const STAT_BYTES: usize = 40;
const HAS_MORE_FLAGS: u16 = 0x4000;
/// The flags that tell the sides of a conflict apart, and their value for the side that was checked out.
const STAGE: u16 = 0x3000;
const OUR_STAGE: u16 = 0x2000;

#[derive(Debug, thiserror::Error)]
pub enum IndexError {
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    #[error("it is damaged, or of an unknown version")]
    Malformed,
}

/// In no set order. A repository without an index tracks nothing.
pub fn tracked_paths(git_dir: &Path, hash_bytes: usize) -> Result<Vec<Vec<u8>>, IndexError> {
    let entries = entries(git_dir, hash_bytes)?;
    Ok(entries.into_iter().map(|entry| entry.path).collect())
}

/// The name, in hexadecimal, of the object that is staged for a path. In a conflict it is our side's.
pub fn staged_object(git_dir: &Path, hash_bytes: usize, path: &[u8]) -> Option<String> {
    let is_wanted = |entry: &Entry| entry.path == path && [0, OUR_STAGE].contains(&entry.stage);
    let entry = entries(git_dir, hash_bytes)
        .ok()?
        .into_iter()
        .find(is_wanted)?;
    Some(hexadecimal(&entry.object[..hash_bytes]))
}

fn hexadecimal(hash: &[u8]) -> String {
    hash.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn entries(git_dir: &Path, hash_bytes: usize) -> Result<Vec<Entry>, IndexError> {
    let read = |name: &str| -> Result<Index, IndexError> {
        let bytes = Opened::at(&git_dir.join(name))?.read()?;
        Index::parse(&bytes, hash_bytes).ok_or(IndexError::Malformed)
    };
    let Index { mut entries, split } = match read("index") {
        Err(IndexError::Unreadable(ReadError::Io(error)))
            if error.kind() == ErrorKind::NotFound =>
        {
            return Ok(Vec::new());
        }
        index => index?,
    };
    let Some(split) = split else {
        return Ok(entries);
    };
    let shared = read(&format!("sharedindex.{}", split.shared_hash))?.entries;
    let mut bitmaps = Unread(&split.bitmaps);
    let mut next_bitmap = || set_bits(&mut bitmaps, shared.len()).ok_or(IndexError::Malformed);
    let deleted = next_bitmap()?;
    let replaced = next_bitmap()?;
    let added = entries.split_off(replaced.len().min(entries.len()));
    let mut replacements = entries.into_iter();
    let mut all = added;
    for (at, mut entry) in shared.into_iter().enumerate() {
        if replaced.contains(&at) {
            let replacement = replacements.next().ok_or(IndexError::Malformed)?;
            entry = Entry {
                path: entry.path,
                ..replacement
            };
        }
        if !deleted.contains(&at) {
            all.push(entry);
        }
    }
    Ok(all)
}

struct Index {
    entries: Vec<Entry>,
    split: Option<Split>,
}

struct Entry {
    path: Vec<u8>,
    /// The hash, followed by zeros if it is shorter than the longest that git has.
    object: [u8; 32],
    stage: u16,
}

/// Most entries are in a shared index.
struct Split {
    shared_hash: String,
    /// The first marks the shared entries that are deleted. The second marks those that the first entries
    /// of this index replace.
    bitmaps: Vec<u8>,
}

impl Index {
    fn parse(bytes: &[u8], hash_bytes: usize) -> Option<Index> {
        let before_checksum = bytes.get(..bytes.len().checked_sub(hash_bytes)?)?;
        let mut input = Unread(before_checksum.strip_prefix(b"DIRC")?);
        let version = input.number()?;
        if !(2..=4).contains(&version) {
            return None;
        }
        let mut entries: Vec<Entry> = Vec::new();
        for _ in 0..input.number()? {
            let left_at_start = input.0.len();
            input.take(STAT_BYTES)?;
            let mut object = [0; _];
            object
                .get_mut(..hash_bytes)?
                .copy_from_slice(input.take(hash_bytes)?);
            let flags = u16::from_be_bytes(input.array()?);
            if flags & HAS_MORE_FLAGS != 0 {
                input.take(size_of::<u16>())?;
            }
            let path = if version == 4 {
                // It is told by how it differs from the one before.
                let previous = entries.last().map_or(&[][..], |entry| &entry.path);
                let shared = previous.len().checked_sub(input.varint()?)?;
                [&previous[..shared], input.until_nul()?].concat()
            } else {
                let path = input.until_nul()?;
                let length = left_at_start - input.0.len();
                input.take(length.next_multiple_of(8) - length)?;
                path.to_vec()
            };
            entries.push(Entry {
                path,
                object,
                stage: flags & STAGE,
            });
        }
        let mut split = None;
        while let Some(signature) = input.array() {
            let length = input.number()?;
            let extension = input.take(length)?;
            if &signature == b"link" {
                let (hash, bitmaps) = extension.split_at_checked(hash_bytes)?;
                split = hash.iter().any(|&byte| byte != 0).then(|| Split {
                    shared_hash: hexadecimal(hash),
                    bitmaps: bitmaps.to_vec(),
                });
            }
        }
        Some(Index { entries, split })
    }
}

/// The positions below `limit` that are set in an EWAH bitmap. That is a series of markers, each of which tells
/// of a run of words of one bit, and of how many plain words follow it.
fn set_bits(input: &mut Unread, limit: usize) -> Option<HashSet<usize>> {
    const WORD_BITS: usize = 64;
    let mut set = HashSet::new();
    if input.0.is_empty() {
        return Some(set);
    }
    let _bit_count = input.number()?;
    let word_count = input.number()?;
    let mut words = Unread(input.take(word_count.checked_mul(size_of::<u64>())?)?);
    let _last_marker = input.number()?;
    let mut position = 0;
    while position < limit
        && let Some(marker) = words.array().map(u64::from_be_bytes)
    {
        let run_words = (marker >> 1) as u32 as usize;
        let run_end = position
            .saturating_add(run_words.saturating_mul(WORD_BITS))
            .min(limit);
        if marker & 1 == 1 {
            set.extend(position..run_end);
        }
        position = run_end;
        for _ in 0..marker >> 33 {
            let word = u64::from_be_bytes(words.array()?);
            let bits = (0..WORD_BITS).filter(|bit| word >> bit & 1 == 1);
            set.extend(bits.map(|bit| position + bit));
            position += WORD_BITS;
        }
    }
    Some(set)
}

/// The bytes that are still to be read.
struct Unread<'a>(&'a [u8]);

impl<'a> Unread<'a> {
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    fn number(&mut self) -> Option<usize> {
        u32::from_be_bytes(self.array()?).try_into().ok()
    }

    fn until_nul(&mut self) -> Option<&'a [u8]> {
        let text = self.take(memchr::memchr(0, self.0)?)?;
        self.take(1)?;
        Some(text)
    }

    /// Seven bits a byte, the highest first. Each further byte also adds one, so a number has one spelling.
    fn varint(&mut self) -> Option<usize> {
        const MORE: u8 = 0x80;
        let mut value = 0usize;
        loop {
            let [byte] = self.array()?;
            value = value.checked_add(usize::from(byte & !MORE))?;
            if byte & MORE == 0 {
                return Some(value);
            }
            value = value.checked_add(1)?.checked_mul(usize::from(MORE))?;
        }
    }
}
