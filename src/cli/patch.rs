//! The preview of a replace, as a unified diff.
//!
//! It is made from the edits themselves, so it takes linear time. A pipe gets the file's own bytes, whatever
//! their encoding, so that `git apply` gives exactly what `--write` does. A terminal gets readable text.

use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;
use std::path::{Component, Path};

use memchr::{memchr, memchr_iter, memrchr};

use super::output::{BOLD, CYAN, GREEN, PLAIN, Pen, RED};
use super::scan::Piece;
use crate::file::{Encoder, Format, Unmappable, resolve};
use crate::text::printable;

const CONTEXT_LINES: usize = 3;

/// A range of the old version, and the range of the new one that takes its place.
type Edit = [Range<usize>; 2];

/// Empty if the edits change nothing.
pub fn render(
    piece: &Piece,
    new: &str,
    mut edits: Vec<Edit>,
    pen: Pen,
) -> Result<Vec<u8>, Unmappable> {
    let mut hunks = Vec::new();
    if pen.on_terminal {
        // What could not be written is not shown as if it could.
        Encoder::new(piece.format).push(new, &mut Vec::new())?;
        Diff {
            versions: [piece.text.as_bytes(), new.as_bytes()],
            pen,
        }
        .write(&mut hunks, &edits);
    } else {
        let old = stored(
            piece.text,
            piece.format,
            edits.iter_mut().map(|[old, _]| old),
        )?;
        let new = stored(new, piece.format, edits.iter_mut().map(|[_, new]| new))?;
        Diff {
            versions: [&old, &new],
            pen,
        }
        .write(&mut hunks, &edits);
    }
    let mut output = Vec::new();
    for (mark, side) in [("---", "a"), ("+++", "b")]
        .into_iter()
        .filter(|_| !hunks.is_empty())
    {
        pen.colored(&mut output, BOLD, |output| {
            _ = write!(output, "{mark} {}", name(side, piece.path))
        });
        output.push(b'\n');
    }
    output.append(&mut hunks);
    Ok(output)
}

/// Encodes a text, and moves ascending ranges of it to the matching bytes.
fn stored<'t, 'a>(
    text: &'t str,
    format: &Format,
    ranges: impl Iterator<Item = &'a mut Range<usize>>,
) -> Result<Cow<'t, [u8]>, Unmappable> {
    if format.stores_as_is(text) {
        return Ok(text.as_bytes().into());
    }
    let mut encoder = Encoder::new(format);
    let mut bytes = format.mark().to_vec();
    let mut done = 0;
    for offset in ranges.flat_map(|range| [&mut range.start, &mut range.end]) {
        encoder.push(&text[done..*offset], &mut bytes)?;
        done = std::mem::replace(offset, bytes.len());
    }
    encoder.push(&text[done..], &mut bytes)?;
    Ok(bytes.into())
}

/// The name as git wants it: from this folder (or else from the root), through no link, and quoted if odd.
fn name(side: &str, path: &Path) -> String {
    let path = resolve(path);
    let parts = path
        .strip_prefix(resolve(Path::new(".")))
        .unwrap_or(&path)
        .components();
    let mut bytes = side.as_bytes().to_vec();
    for part in parts.filter(|part| matches!(part, Component::Normal(_))) {
        bytes.push(b'/');
        bytes.extend_from_slice(part.as_os_str().as_encoded_bytes());
    }
    match str::from_utf8(&bytes) {
        // A tab shows where a name with spaces ends.
        Ok(name)
            if printable(name) == name && !name.contains(['"', '\\']) && !name.ends_with(' ') =>
        {
            format!("{name}{}", if name.contains(' ') { "\t" } else { "" })
        }
        _ => {
            let spell = |&byte: &u8| match byte {
                b'"' | b'\\' => format!("\\{}", char::from(byte)),
                b' '..=b'~' => char::from(byte).to_string(),
                _ => format!("\\{byte:03o}"),
            };
            format!("\"{}\"", bytes.iter().map(spell).collect::<String>())
        }
    }
}

struct Diff<'a> {
    versions: [&'a [u8]; 2],
    pen: Pen,
}

impl Diff<'_> {
    fn write(&self, output: &mut Vec<u8>, edits: &[Edit]) {
        let old = self.versions[0];
        let changes = self.changed_lines(edits);
        let are_close = |a: &Edit, b: &Edit| {
            lines(&old[a[0].end..b[0].start])
                .nth(2 * CONTEXT_LINES)
                .is_none()
        };
        // For each version, how far its lines have been counted, and how many there were.
        let mut counted = [(0, 0); 2];
        for hunk in changes.chunk_by(are_close) {
            let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
            let start = (0..CONTEXT_LINES).fold(first[0].start, |at, _| {
                line_start(old, at.saturating_sub(1))
            });
            let before = first[0].start - start;
            let after: usize = lines(&old[last[0].end..])
                .take(CONTEXT_LINES)
                .map(<[u8]>::len)
                .sum();
            let [from, to] = [0, 1].map(|side| {
                let version = self.versions[side];
                let (offset, passed) = &mut counted[side];
                let range = first[side].start - before..last[side].end + after;
                *passed += memchr_iter(b'\n', &version[*offset..range.start]).count();
                *offset = range.start;
                let count = lines(&version[range]).count();
                format!("{},{count}", *passed + count.min(1))
            });
            self.pen.colored(output, CYAN, |output| {
                _ = write!(output, "@@ -{from} +{to} @@")
            });
            output.push(b'\n');
            self.write_hunk(output, hunk, start..last[0].end + after);
        }
    }

    fn write_hunk(&self, output: &mut Vec<u8>, hunk: &[Edit], mut rest: Range<usize>) {
        let [old, new] = self.versions;
        for adjacent in hunk.chunk_by(|a, b| a[0].end == b[0].start) {
            let [removed, added] =
                [0, 1].map(|side| adjacent[0][side].start..adjacent[adjacent.len() - 1][side].end);
            self.write_lines(output, b' ', PLAIN, &old[rest.start..removed.start]);
            rest.start = removed.end;
            self.write_lines(output, b'-', RED, &old[removed]);
            self.write_lines(output, b'+', GREEN, &new[added]);
        }
        self.write_lines(output, b' ', PLAIN, &old[rest]);
    }

    fn write_lines(&self, output: &mut Vec<u8>, mark: u8, color: &str, bytes: &[u8]) {
        for line in lines(bytes) {
            let body = line.strip_suffix(b"\n");
            self.pen.colored(output, color, |output| {
                output.push(mark);
                match body.unwrap_or(line) {
                    body if self.pen.on_terminal => {
                        self.pen.text(
                            output,
                            PLAIN,
                            &String::from_utf8_lossy(body.strip_suffix(b"\r").unwrap_or(body)),
                        );
                    }
                    body => output.extend_from_slice(body),
                }
            });
            output.extend_from_slice(if body.is_some() {
                b"\n"
            } else {
                b"\n\\ No newline at end of file\n"
            });
        }
    }

    /// Widens the edits to whole lines of both versions, joining those that share one.
    fn changed_lines(&self, edits: &[Edit]) -> Vec<Edit> {
        let [old, new] = self.versions;
        let mut changes: Vec<Edit> = Vec::new();
        let mut edits = edits.iter().peekable();
        while let Some(first) = edits.next() {
            let lead = first[0].start - line_start(old, first[0].start);
            let mut last = first;
            let mut end = line_end(old, first[0].end);
            while let Some(next) =
                edits.next_if(|next| next[0].start < end || !old[..end].ends_with(b"\n"))
            {
                last = next;
                if next[0].end >= end {
                    end = line_end(old, next[0].end);
                }
            }
            let change = trimmed(
                [
                    first[0].start - lead..end,
                    first[1].start - lead..last[1].end + end - last[0].end,
                ],
                [old, new],
            );
            if !change.iter().all(Range::is_empty) {
                changes.push(change);
            }
        }
        changes
    }
}

/// Without the lines that both sides start or end with.
fn trimmed([a, b]: Edit, [old, new]: [&[u8]; 2]) -> Edit {
    let same = |(a, b): (&[u8], &[u8])| (a == b).then_some(a.len());
    let lead: usize = lines(&old[a.clone()])
        .zip(lines(&new[b.clone()]))
        .map_while(same)
        .sum();
    let a = a.start + lead..a.end;
    let b = b.start + lead..b.end;
    let tail: usize = lines(&old[a.clone()])
        .rev()
        .zip(lines(&new[b.clone()]).rev())
        .map_while(same)
        .sum();
    [a.start..a.end - tail, b.start..b.end - tail]
}

fn lines(bytes: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

fn line_start(bytes: &[u8], at: usize) -> usize {
    memrchr(b'\n', &bytes[..at]).map_or(0, |feed| feed + 1)
}

/// The end of the line that holds `at`, with its LF.
fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |feed| at + feed + 1)
}
