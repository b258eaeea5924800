//! Changes that come from the file's side: other line endings, or another version on disk and how to tell it.

use std::time::{Duration, Instant};

use memchr::memchr_iter;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};
use xxhash_rust::xxh3::Xxh3Default;

use crate::text::{Change, LineEnding, Text};

/// Past this many differing bytes, or this much time, a coarser change does as well.
const DIFF_BYTES: usize = 16 << 20;
const DIFF_TIME: Duration = Duration::from_millis(200);

/// The change that puts every line break in one style.
pub fn convert_endings(text: &Text, ending: LineEnding) -> Change {
    let mut change = Change::default();
    let mut start = 0;
    let mut last_byte = None;
    for chunk in text.chunks(0..text.len()).map(str::as_bytes) {
        for at in memchr_iter(b'\n', chunk) {
            let feed = start + at;
            match (
                chunk[..at].last().or(last_byte) == Some(&b'\r'),
                ending == LineEnding::CrLf,
            ) {
                (true, false) => change.replace(feed - 1..feed, ""),
                (false, true) => change.replace(feed..feed, "\r"),
                _ => {}
            }
        }
        start += chunk.len();
        last_byte = chunk.last().or(last_byte);
    }
    change
}

/// A hash of the first `length` bytes, by which a version is known when it is no longer at hand.
pub fn fingerprint(text: &Text, length: usize) -> u128 {
    let mut hasher = Xxh3Default::new();
    text.chunks(0..length)
        .for_each(|chunk| hasher.update(chunk.as_bytes()));
    hasher.digest128()
}

/// A change that turns `old` into `new` and leaves their common lines alone, so that positions in them hold.
pub fn difference(old: &Text, new: &Text) -> Change {
    let start = old.floor_char(common_start(old, new));
    let shared_end = common_end(old, new).min(old.len().min(new.len()) - start);
    // The same bytes follow in both texts, so a character boundary in one is one in the other.
    let old_end = (old.len() - shared_end..old.len())
        .find(|&at| old.floor_char(at) == at)
        .unwrap_or(old.len());
    let after = new.slice(start..new.len() - (old.len() - old_end));
    if old_end - start + after.len() > DIFF_BYTES {
        return Change::single(start..old_end, &after);
    }
    line_difference(&old.slice(start..old_end), &after, start)
}

fn line_difference(before: &str, after: &str, start: usize) -> Change {
    let [old, new] = [before, after].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let (mut change, mut at) = (Change::default(), start);
    for step in capture_diff_slices_deadline(
        Algorithm::Myers,
        &old,
        &new,
        Some(Instant::now() + DIFF_TIME),
    ) {
        let length: usize = old[step.old_range()].iter().map(|line| line.len()).sum();
        if step.tag() != DiffTag::Equal {
            change.replace(at..at + length, &new[step.new_range()].concat());
        }
        at += length;
    }
    change
}

fn common_start(old: &Text, new: &Text) -> usize {
    let mut length = 0;
    loop {
        let [a, b] = [old, new].map(|text| {
            let (chunk, start) = text.chunk_at(length);
            &chunk.as_bytes()[length - start..]
        });
        let span = a.len().min(b.len());
        if span == 0 || a[..span] != b[..span] {
            return length + a.iter().zip(b).take_while(|(a, b)| a == b).count();
        }
        length += span;
    }
}

fn common_end(old: &Text, new: &Text) -> usize {
    let mut length = 0;
    while length < old.len().min(new.len()) {
        let [a, b] = [old, new].map(|text| {
            let (chunk, start) = text.chunk_at(text.len() - length - 1);
            &chunk.as_bytes()[..text.len() - length - start]
        });
        let span = a.len().min(b.len());
        if a[a.len() - span..] != b[b.len() - span..] {
            return length
                + a.iter()
                    .rev()
                    .zip(b.iter().rev())
                    .take_while(|(a, b)| a == b)
                    .count();
        }
        length += span;
    }
    length
}
