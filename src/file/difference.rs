//! Compares two versions of a text: whether they are the same, and what change leads from one to the other.

use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};
use xxhash_rust::xxh3::Xxh3Default;

use crate::text::{Change, Text};

/// Past this many differing bytes, or this much time, the change is coarser. It still gives exactly the new text.
const DIFF_BYTES: usize = 16 << 20;
const DIFF_TIME: Duration = Duration::from_millis(200);

/// A hash of the first `length` bytes, by which a version is known when it is no longer at hand.
pub fn fingerprint(text: &Text, length: usize) -> u128 {
    let mut hasher = Xxh3Default::new();
    for chunk in text.chunks(0..length) {
        hasher.update(chunk.as_bytes());
    }
    hasher.digest128()
}

/// A change that turns `old` into `new` and leaves their common lines alone, so that positions in them hold.
pub fn difference(old: &Text, new: &Text) -> Change {
    let start = old.floor_char(common_prefix(old, new));
    let mut suffix = common_suffix(old, new).min(old.len().min(new.len()) - start);
    // The same bytes follow in both texts, so a character boundary in one is one in the other.
    while old.floor_char(old.len() - suffix) != old.len() - suffix {
        suffix -= 1;
    }
    let removed = start..old.len() - suffix;
    let inserted = new.slice(start..new.len() - suffix);
    if removed.len() + inserted.len() > DIFF_BYTES {
        return Change::single(removed, &inserted);
    }
    line_difference(&old.slice(removed), &inserted, start)
}

/// `old` lies at `offset` in the text that the change is for.
fn line_difference(old: &str, new: &str, mut offset: usize) -> Change {
    let old: Vec<&str> = old.split_inclusive('\n').collect();
    let new: Vec<&str> = new.split_inclusive('\n').collect();
    let deadline = Some(Instant::now() + DIFF_TIME);
    let mut change = Change::default();
    for step in capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline) {
        let length: usize = old[step.old_range()].iter().map(|line| line.len()).sum();
        if step.tag() != DiffTag::Equal {
            change.replace(offset..offset + length, &new[step.new_range()].concat());
        }
        offset += length;
    }
    change
}

/// How many bytes both texts start with.
fn common_prefix(old: &Text, new: &Text) -> usize {
    let mut length = 0;
    loop {
        let [old, new] = [old, new].map(|text| {
            let (chunk, start) = text.chunk_at(length);
            &chunk.as_bytes()[length - start..]
        });
        let overlap = old.len().min(new.len());
        if overlap == 0 || old[..overlap] != new[..overlap] {
            return length + equal_pairs(old.iter().zip(new));
        }
        length += overlap;
    }
}

/// How many bytes both texts end with.
fn common_suffix(old: &Text, new: &Text) -> usize {
    let mut length = 0;
    while length < old.len().min(new.len()) {
        let [old, new] = [old, new].map(|text| {
            let end = text.len() - length;
            let (chunk, start) = text.chunk_at(end - 1);
            &chunk.as_bytes()[..end - start]
        });
        let overlap = old.len().min(new.len());
        if old[old.len() - overlap..] != new[new.len() - overlap..] {
            return length + equal_pairs(old.iter().rev().zip(new.iter().rev()));
        }
        length += overlap;
    }
    length
}

fn equal_pairs<'a>(pairs: impl Iterator<Item = (&'a u8, &'a u8)>) -> usize {
    pairs.take_while(|(old, new)| old == new).count()
}
