//! Builds a `Text` from a file. A large one is cut into parts that threads decode side by side, each
//! through a small buffer, so that the rope is all the memory it takes. Nothing is mapped: another
//! program could truncate the file under a map, and that is fatal.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::path::Path;
use std::thread;

use super::blocks::Buffer;
use super::decode::{decode_stretch, last_boundary};
use super::detect::{Evidence, HEAD, Head};
use super::encoding::Scheme;
use super::open::check_room;
use super::{Encoding, Format, Opened, ReadError, Stamp, decode, read_stream};
use crate::platform;
use crate::text::{Progress, Text, TextBuilder};

/// A file up to this size is read at one go, in about a millisecond.
const SMALL: u64 = 1 << 20;
/// No thread is started for less than this.
const PART: u64 = if cfg!(test) { 1 << 10 } else { 2 << 20 };
/// What a rope takes for each byte of text, rounded up.
const ROPE_OVERHEAD: f64 = 1.2;

#[derive(Clone, Default)]
pub struct Loaded {
    pub text: Text,
    pub format: Format,
    /// `None` for a file that does not exist yet, and for a stream.
    pub stamp: Option<Stamp>,
    pub read_only: bool,
}

pub enum Preview {
    Whole(Loaded),
    /// The start of a large file, to show while `load` runs.
    Head(Text),
}

/// Returns at once, whatever the file's size.
pub fn preview(path: &Path, chosen: Option<Encoding>) -> Result<Preview, ReadError> {
    match open(path)? {
        Some(opened) if opened.metadata.len() > SMALL => {
            let mut bytes = Vec::with_capacity(HEAD);
            (&opened.file).take(HEAD as u64).read_to_end(&mut bytes)?;
            let end = last_boundary(&bytes, Head::of(&bytes, chosen).format.encoding);
            Ok(Preview::Head(Text::from(
                &*decode(&bytes[..end], chosen).text,
            )))
        }
        opened => load_opened(path, opened, chosen, &Progress::default()).map(Preview::Whole),
    }
}

/// A missing file gives an empty text.
pub fn load(
    path: &Path,
    chosen: Option<Encoding>,
    progress: &Progress,
) -> Result<Loaded, ReadError> {
    load_opened(path, open(path)?, chosen, progress)
}

pub fn load_stream(
    stream: impl Read,
    chosen: Option<Encoding>,
    progress: &Progress,
) -> Result<Loaded, ReadError> {
    let bytes = read_stream(stream, progress)?;
    let read_at = |buffer: &mut [u8], offset: u64| {
        bytes
            .get(offset as usize..)
            .unwrap_or_default()
            .read(buffer)
    };
    let (text, format) = Source {
        read_at: &read_at,
        size: bytes.len() as u64,
        progress,
    }
    .load(chosen)?;
    Ok(Loaded {
        text,
        format,
        ..Loaded::default()
    })
}

fn open(path: &Path) -> Result<Option<Opened>, ReadError> {
    match Opened::at(path) {
        Ok(opened) => check_room(opened.metadata.len(), ROPE_OVERHEAD).map(|()| Some(opened)),
        Err(ReadError::Io(error)) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

fn load_opened(
    path: &Path,
    opened: Option<Opened>,
    chosen: Option<Encoding>,
    progress: &Progress,
) -> Result<Loaded, ReadError> {
    let Some(opened) = opened else {
        let encoding = chosen.unwrap_or_default();
        let format = Format {
            encoding,
            bom: encoding.wide().is_some(),
            ..Format::default()
        };
        return Ok(Loaded {
            format,
            ..Loaded::default()
        });
    };
    let size = opened.metadata.len();
    let (text, format) = if size <= SMALL {
        let bytes = opened.read()?;
        let decoded = decode(&bytes, chosen);
        (Text::from(&*decoded.text), decoded.format)
    } else {
        let read_at = |buffer: &mut [u8], offset| platform::read_at(&opened.file, buffer, offset);
        Source {
            read_at: &read_at,
            size,
            progress,
        }
        .load(chosen)?
    };
    let read_only = !platform::is_writable(path, &opened.metadata);
    Ok(Loaded {
        text,
        format,
        stamp: Some(opened.stamp()),
        read_only,
    })
}

/// glibc grows a thread's heap by one system call for each page that a rope's small nodes need, and those
/// calls hold up the other threads. One large allocation, never touched, grows it for a whole block at once.
fn make_room_for_nodes() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 20)));
}

type ReadAt<'a> = &'a (dyn Fn(&mut [u8], u64) -> io::Result<usize> + Sync);

/// Bytes that several threads can read at once.
struct Source<'a> {
    read_at: ReadAt<'a>,
    size: u64,
    progress: &'a Progress,
}

/// One range of a source, as a stream.
struct Section<'a>(ReadAt<'a>, Range<u64>);

impl Read for Section<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self
            .1
            .end
            .saturating_sub(self.1.start)
            .min(buffer.len() as u64) as usize;
        let read = (self.0)(&mut buffer[..wanted], self.1.start)?;
        self.1.start += read as u64;
        Ok(read)
    }
}

impl Source<'_> {
    fn load(&self, chosen: Option<Encoding>) -> Result<(Text, Format), ReadError> {
        let mut head = Head::of(&self.bytes(0..HEAD as u64)?, chosen);
        loop {
            if let Some((text, mixed)) = self.load_parts(&head)? {
                return Ok((
                    text,
                    Format {
                        mixed,
                        ..head.format
                    },
                ));
            }
            head.format.encoding = self.evidence()?.verdict();
            head.guessed = false;
        }
    }

    fn bytes(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        Section(self.read_at, range.start..range.end.min(self.size)).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The text and whether its endings are mixed; `None` if UTF-8 was a wrong guess.
    fn load_parts(&self, head: &Head) -> Result<Option<(Text, bool)>, ReadError> {
        self.progress.begin(self.size);
        let cuts = self.cuts(head)?;
        let parts: Vec<_> = thread::scope(|scope| {
            let start = |ends: &[u64]| {
                let range = ends[0]..ends[1];
                scope.spawn(move || self.load_part(range, head))
            };
            let others: Vec<_> = cuts[1..].windows(2).map(start).collect();
            let first = self.load_part(cuts[0]..cuts[1], head);
            let joined = others.into_iter().map(|part| {
                part.join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            [first].into_iter().chain(joined).collect()
        });
        let parts: Option<Vec<_>> = parts.into_iter().collect::<Result<_, _>>()?;
        Ok(parts.and_then(|parts| {
            parts
                .into_iter()
                .reduce(|a, b| (a.0.append(b.0), a.1 || b.1))
        }))
    }

    /// The ends of the parts, from the end of the byte order mark to the end of the file.
    fn cuts(&self, head: &Head) -> io::Result<Vec<u64>> {
        const WINDOW: u64 = PART / 2;
        let cores = thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
        let count = (self.size / PART).min(cores);
        let mut cuts = vec![head.format.mark().len() as u64];
        for part in 1..count {
            // In step with the code units of any encoding.
            let start = (self.size / count * part) & !3;
            match last_boundary(
                &self.bytes(start..start + WINDOW.min(4096))?,
                head.format.encoding,
            ) {
                0 => {}
                length => cuts.push(start + length as u64),
            }
        }
        cuts.push(self.size);
        Ok(cuts)
    }

    fn load_part(&self, range: Range<u64>, head: &Head) -> Result<Option<(Text, bool)>, ReadError> {
        let mut builder = TextBuilder::default();
        let mut mixed = false;
        let finished = self.each_block(range, head.format.encoding, |block| {
            let Some(decoded) = decode_stretch(block, &head.format, head.guessed) else {
                return false;
            };
            make_room_for_nodes();
            builder.push(&decoded.text);
            mixed |= decoded.format.mixed;
            self.progress.advance(block.len() as u64);
            true
        })?;
        Ok(finished.then(|| (builder.finish(), mixed)))
    }

    fn evidence(&self) -> Result<Evidence, ReadError> {
        let mut evidence = Evidence::default();
        // Where a multi-byte legacy encoding may be cut, every other may be too.
        self.each_block(
            0..self.size,
            Encoding(Scheme::Legacy(encoding_rs::GB18030)),
            |block| {
                evidence.add(block);
                !evidence.is_enough()
            },
        )?;
        Ok(evidence)
    }

    /// Gives `take` the range in blocks of whole characters, until it declines. Tells whether it took all.
    fn each_block(
        &self,
        range: Range<u64>,
        encoding: Encoding,
        mut take: impl FnMut(&[u8]) -> bool,
    ) -> Result<bool, ReadError> {
        let mut buffer = Buffer::new(Section(self.read_at, range));
        while !buffer.is_at_end() {
            if self.progress.is_cancelled() {
                return Err(ReadError::Cancelled);
            }
            buffer.fill()?;
            let bytes = buffer.bytes();
            let end = if buffer.is_at_end() {
                bytes.len()
            } else {
                last_boundary(bytes, encoding)
            };
            if !take(&bytes[..end]) {
                return Ok(false);
            }
            buffer.consume(end);
        }
        Ok(true)
    }
}
