//! The records of a recovery log. docs/formats.md describes them.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize, Serializer};

use crate::file::records::{Reader, Writer};
use crate::file::{Encoding, Format, fingerprint};
use crate::text::{Change, Shape, Text};

pub const EXTENSION: &str = "recovery";
const SIGNATURE: &str = "lariat recovery 1\n";
const ORIGIN: u8 = b'O';
const BASE: u8 = b'B';
const FORMAT: u8 = b'F';
const EDITS: u8 = b'E';

/// Names the text that the first edits apply to.
#[derive(Serialize, Deserialize)]
pub struct Origin {
    /// Where the file was. It names the work once the file has moved.
    pub path: Option<String>,
    pub encoding: Encoding,
    pub length: usize,
    hash: String,
}

impl Origin {
    pub fn of(path: Option<&Path>, base: &Text, encoding: Encoding) -> Origin {
        let path = path.map(|path| path.to_string_lossy().into_owned());
        Origin {
            path,
            encoding,
            length: base.len(),
            hash: hash(base, base.len()),
        }
    }

    /// Reads only the first record of a log.
    pub fn read(log: &File) -> Option<Origin> {
        let (_, content) = Reader::new(log, SIGNATURE).ok()?.next()?;
        serde_json::from_slice(&content).ok()
    }

    /// The text it names, if `text` is that or has merely grown from it.
    pub fn found_in(&self, text: &Text) -> Option<Text> {
        let fits =
            text.floor_char(self.length) == self.length && hash(text, self.length) == self.hash;
        fits.then(|| text.apply(&Change::single(self.length..text.len(), "")))
    }
}

fn hash(text: &Text, length: usize) -> String {
    format!("{:032x}", fingerprint(text, length))
}

pub fn write_origin(writer: &mut Writer<impl Write>, origin: &Origin) -> io::Result<()> {
    writer.signature(SIGNATURE)?;
    writer.record(ORIGIN, &serde_json::to_vec(origin)?)
}

pub fn write_base(writer: &mut Writer<impl Write>, base: &Text) -> io::Result<()> {
    writer.pieces(
        BASE,
        base.len(),
        base.chunks(0..base.len()).map(str::as_bytes),
    )
}

pub fn write_format(writer: &mut Writer<impl Write>, format: &Format) -> io::Result<()> {
    writer.record(FORMAT, &serde_json::to_vec(format)?)
}

/// A line of `kept,removed,inserted` triples as one JSON array, then all the inserted text.
pub fn write_edits(writer: &mut Writer<impl Write>, shape: &Shape, after: &Text) -> io::Result<()> {
    let mut previous_end = 0;
    let mut inserted_bytes = 0;
    let triples = shape.edits().map(|edit| {
        let kept = edit.old.start - previous_end;
        previous_end = edit.old.end;
        inserted_bytes += edit.new.len();
        [kept, edit.old.len(), edit.new.len()]
    });
    let mut line = Vec::new();
    serde_json::Serializer::new(&mut line).collect_seq(triples)?;
    line.push(b'\n');
    let pieces = std::iter::once(&line[..]).chain(insertions(shape, after));
    writer.pieces(EDITS, line.len() + inserted_bytes, pieces)
}

/// The inserted text in pieces. A chunk may hold many edits, and is looked up once for them all.
fn insertions<'a>(shape: &'a Shape, after: &'a Text) -> impl Iterator<Item = &'a [u8]> {
    let mut edits = shape.edits();
    let mut left = 0..0;
    let mut chunk = "";
    let mut start = 0;
    std::iter::from_fn(move || {
        while left.is_empty() {
            left = edits.next()?.new;
        }
        if left.start >= start + chunk.len() {
            (chunk, start) = after.chunk_at(left.start);
        }
        let piece = &chunk.as_bytes()[left.start - start..chunk.len().min(left.end - start)];
        left.start += piece.len();
        (!piece.is_empty()).then_some(piece)
    })
}

fn parse_edits(content: &[u8]) -> Option<Change> {
    let (line, mut texts) = str::from_utf8(content).ok()?.split_once('\n')?;
    let mut change = Change::default();
    let mut end = 0usize;
    for [kept, removed, inserted] in serde_json::from_str::<Vec<[usize; 3]>>(line).ok()? {
        let start = end.checked_add(kept)?;
        end = start.checked_add(removed)?;
        let (text, rest) = texts.split_at_checked(inserted)?;
        change.replace(start..end, text);
        texts = rest;
    }
    Some(change)
}

fn parse_format(content: &[u8]) -> Option<Format> {
    serde_json::from_slice(content).ok()
}

/// All that a log holds, up to any damage.
pub struct Log {
    pub origin: Origin,
    /// The text that the first change applies to, if the log holds a copy.
    pub base: Option<Text>,
    pub format: Format,
    pub changes: Vec<Change>,
    /// Whether something follows the last sound record.
    pub is_torn: bool,
}

impl Log {
    /// `None` if not even its start was written.
    pub fn read(file: &File) -> io::Result<Option<Log>> {
        let mut reader = Reader::new(file, SIGNATURE)?;
        let Some(origin) = reader
            .next()
            .and_then(|(_, content)| serde_json::from_slice::<Origin>(&content).ok())
        else {
            return Ok(None);
        };
        let format = Format {
            encoding: origin.encoding,
            ..Format::default()
        };
        let mut log = Log {
            origin,
            base: None,
            format,
            changes: Vec::new(),
            is_torn: false,
        };
        let is_understood = reader.all(|(kind, content)| log.take_record(kind, &content).is_some());
        log.is_torn = !is_understood || !reader.is_exhausted();
        Ok(Some(log))
    }

    /// `None` if the record makes no sense.
    fn take_record(&mut self, kind: u8, content: &[u8]) -> Option<()> {
        match kind {
            BASE => self.base = Some(Text::from(str::from_utf8(content).ok()?)),
            FORMAT => self.format = parse_format(content)?,
            EDITS => self.changes.push(parse_edits(content)?),
            _ => return None,
        }
        Some(())
    }

    /// Whether the process died while writing the first record, so that there is nothing to recover.
    pub fn is_blank(file: &File) -> bool {
        /// A longer log with a damaged start may hold work that a person can still get out.
        const ONLY_A_TORN_START: u64 = 128;
        let is_short = file
            .metadata()
            .is_ok_and(|found| found.len() < ONLY_A_TORN_START);
        is_short && Reader::new(file, SIGNATURE).is_ok_and(|mut reader| reader.next().is_none())
    }

    /// The text after the changes, as far as they fit it, and their joint shape.
    pub fn replay(&self, base: Text) -> (Text, Shape) {
        let mut text = base;
        let mut shapes = Vec::new();
        for change in &self.changes {
            let is_boundary = |at| text.floor_char(at) == at;
            let mut edits = change.shape().edits();
            if !edits.all(|edit| is_boundary(edit.old.start) && is_boundary(edit.old.end)) {
                break;
            }
            text = text.apply(change);
            shapes.push(change.shape().clone());
        }
        (text, compose(&shapes))
    }
}

/// The shape of several changes in a row. By halves, so that many small ones after a large one stay cheap.
pub fn compose(shapes: &[Shape]) -> Shape {
    match shapes {
        [] => Shape::default(),
        [only] => only.clone(),
        _ => {
            let (earlier, later) = shapes.split_at(shapes.len() / 2);
            compose(earlier).then(&compose(later))
        }
    }
}
