//! Reads a stream in blocks of whole lines, in memory that follows the longest line and not the stream.
//!
//! A stream must be decoded as it would be if read whole, yet its first lines are handed on before its last are
//! seen. ASCII is the same in every candidate encoding, so it needs no verdict. Any other block gets the verdict of
//! the evidence so far. Before that verdict is a legacy encoding, or differs from an earlier one, more evidence is
//! sought further on. If a verdict that has been used still turns out wrong, reading stops with an error.

use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

use memchr::{memchr_iter, memrchr};

use super::buffer::{BLOCK_BYTES, ReadBuffer};
use super::decode::decode_as;
use super::detect::{HEAD_BYTES, Head, shows_ending};
use super::evidence::Evidence;
use super::{Decoded, Encoding, Format, NonText, Opened, ReadError};
use crate::platform;
use crate::text::{Line, LineEnding};

/// How long to wait for more of a stream before judging its format by what has come.
const PATIENCE: Duration = Duration::from_millis(50);
/// How much of a pipe is held back at most, in search of evidence.
const LOOK_AHEAD_BYTES: usize = if cfg!(test) { 4 << 10 } else { 32 << 20 };

/// For how long more of it is waited for at most, so that a stream that trickles on is not held up.
const LOOK_AHEAD_TIME: Duration = Duration::from_millis(500);

/// What `LineBlocks` reads.
pub trait ByteSource: Read + Send {
    /// Whether a read would return within the given time.
    fn is_ready(&self, patience: Duration) -> bool;

    /// The file behind the stream, if all of it can be read at any time.
    fn whole_file(&self) -> Option<&Opened> {
        None
    }
}

impl ByteSource for io::Stdin {
    fn is_ready(&self, patience: Duration) -> bool {
        platform::is_ready(self, patience)
    }
}

/// A named pipe.
impl ByteSource for File {
    fn is_ready(&self, patience: Duration) -> bool {
        platform::is_ready(self, patience)
    }
}

/// A regular file, up to the length that it had when it was opened.
pub struct FileStream {
    opened: Opened,
    left: u64,
}

impl From<Opened> for FileStream {
    fn from(opened: Opened) -> FileStream {
        let left = opened.metadata.len();
        FileStream { opened, left }
    }
}

impl Read for FileStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.left.min(buffer.len() as u64) as usize;
        let offset = self.opened.metadata.len() - self.left;
        let read = platform::read_at(&self.opened.file, &mut buffer[..wanted], offset)?;
        self.left -= read as u64;
        Ok(read)
    }
}

impl ByteSource for FileStream {
    fn is_ready(&self, _: Duration) -> bool {
        true
    }

    fn whole_file(&self) -> Option<&Opened> {
        Some(&self.opened)
    }
}

/// Whole lines of a stream, still to be decoded, so that any thread can do that.
pub struct LineBlock {
    /// They start after the byte order mark.
    pub bytes: Vec<u8>,
    /// Only the first block's has `bom` set. While the stream has been ASCII, the encoding is UTF-8.
    pub format: Format,
    pub first_line: Line,
}

impl LineBlock {
    pub fn decode(&self) -> Decoded<'_> {
        decode_as(&self.bytes, &self.format)
    }
}

pub struct LineBlocks<S> {
    buffer: ReadBuffer<S>,
    head: Head,
    evidence: Evidence,
    /// How many bytes of the buffer the evidence has seen.
    examined: usize,
    /// Whether a block that is not ASCII has been handed on, so that the encoding can no longer change.
    is_committed: bool,
    next_line: Line,
    has_started: bool,
}

impl<S: ByteSource> LineBlocks<S> {
    /// Reads the head, or as much of it as comes without delay.
    pub fn new(stream: S, chosen: Option<Encoding>) -> Result<Self, ReadError> {
        let mut buffer = ReadBuffer::new(stream);
        while !buffer.is_at_end()
            && buffer.bytes().len() < HEAD_BYTES
            && (!shows_ending(buffer.bytes()) || buffer.stream.is_ready(PATIENCE))
        {
            buffer.fill()?;
        }
        let head = Head::of(buffer.bytes(), chosen);
        buffer.consume(head.format.mark().len());
        Ok(Self {
            buffer,
            head,
            evidence: Evidence::default(),
            examined: 0,
            is_committed: false,
            next_line: Line(0),
            has_started: false,
        })
    }

    pub fn non_text(&self) -> Option<NonText> {
        self.head.non_text
    }

    /// The lines that have arrived; waits only if there is none. An empty stream gives one empty block.
    /// `spare` is the bytes of an earlier block, whose room is used again.
    pub fn next(&mut self, spare: Vec<u8>) -> Result<Option<LineBlock>, ReadError> {
        if !self.has_started {
            self.wait_for_line_feed()?;
        }
        let mut length = self.wait_for_lines()?;
        if length == 0 && self.has_started {
            return Ok(None);
        }
        if self.head.assumes_utf8 {
            self.weigh_evidence(length)?;
            length = self.wait_for_lines()?;
            self.examined = self.buffer.bytes().len() - length;
        }
        let format = Format {
            bom: self.head.format.bom && !self.has_started,
            ..self.head.format
        };
        let bytes = self.buffer.take(length, spare);
        let first_line = self.next_line;
        self.next_line.0 += count_breaks(&bytes, &format);
        self.has_started = true;
        Ok(Some(LineBlock {
            bytes,
            format,
            first_line,
        }))
    }

    /// Settles the encoding for the buffer, whose first `length` bytes are whole lines.
    fn weigh_evidence(&mut self, length: usize) -> Result<(), ReadError> {
        self.examine();
        if self.evidence.is_empty() || self.buffer.bytes()[..length].is_ascii() {
            return Ok(());
        }
        let in_use = self.is_committed.then_some(self.head.format.encoding);
        let mut verdict = self.evidence.verdict();
        if verdict != in_use.unwrap_or(Encoding::UTF_8) {
            self.look_ahead()?;
            verdict = self.evidence.verdict();
        }
        if let Some(first) = in_use
            && first != verdict
        {
            return Err(ReadError::EncodingChanged { first, verdict });
        }
        self.head.format.encoding = verdict;
        self.head.assumes_utf8 &= !self.evidence.is_enough();
        self.is_committed = true;
        Ok(())
    }

    fn examine(&mut self) {
        self.evidence.add(&self.buffer.bytes()[self.examined..]);
        self.examined = self.buffer.bytes().len();
    }

    fn look_ahead(&mut self) -> Result<(), ReadError> {
        if let Some(opened) = self.buffer.stream.whole_file() {
            self.evidence = opened.evidence()?;
            self.head.assumes_utf8 = false;
            return Ok(());
        }
        let deadline = Instant::now() + LOOK_AHEAD_TIME;
        let patience = || PATIENCE.min(deadline.saturating_duration_since(Instant::now()));
        while !self.evidence.is_enough()
            && !self.buffer.is_at_end()
            && self.buffer.bytes().len() < LOOK_AHEAD_BYTES
            && self.buffer.stream.is_ready(patience())
        {
            self.buffer.fill()?;
            self.examine();
        }
        Ok(())
    }

    /// Reads on until it is known how lines end. For a stream of CR line endings, that is to its end.
    fn wait_for_line_feed(&mut self) -> Result<(), ReadError> {
        let width = self.head.format.encoding.unit_width();
        let mut searched = 0;
        loop {
            self.head
                .look_for_line_feed(&self.buffer.bytes()[searched..]);
            if !self.head.awaits_line_feed || self.buffer.is_at_end() {
                return Ok(());
            }
            // The last unit is looked at again: it may be the CR of a CRLF.
            searched = self.whole_units().saturating_sub(width);
            self.buffer.fill()?;
        }
    }

    /// How many bytes of the buffer are whole lines.
    fn wait_for_lines(&mut self) -> Result<usize, ReadError> {
        let mut searched = 0;
        while !self.buffer.is_at_end() {
            let fresh = &self.buffer.bytes()[searched..];
            if let Some(length) = after_last_break(fresh, &self.head.format) {
                return Ok(searched + length);
            }
            searched = self.whole_units();
            self.buffer.fill()?;
        }
        Ok(self.buffer.bytes().len())
    }

    /// How many bytes of the buffer are whole code units.
    fn whole_units(&self) -> usize {
        let length = self.buffer.bytes().len();
        length - length % self.head.format.encoding.unit_width()
    }
}

impl Opened {
    fn evidence(&self) -> io::Result<Evidence> {
        let mut evidence = Evidence::default();
        let mut block = vec![0; BLOCK_BYTES];
        let mut offset = 0;
        while offset < self.metadata.len() && !evidence.is_enough() {
            let read = platform::read_at(&self.file, &mut block, offset)?;
            if read == 0 {
                break;
            }
            evidence.add(&block[..read]);
            offset += read as u64;
        }
        Ok(evidence)
    }
}

fn break_byte(format: &Format) -> u8 {
    if format.ending == LineEnding::Cr {
        b'\r'
    } else {
        b'\n'
    }
}

fn after_last_break(bytes: &[u8], format: &Format) -> Option<usize> {
    let wanted = break_byte(format);
    match format.encoding.wide() {
        Some(wide) => wide.after_last(bytes, |unit| unit == u32::from(wanted)),
        None => memrchr(wanted, bytes).map(|at| at + 1),
    }
}

fn count_breaks(bytes: &[u8], format: &Format) -> usize {
    memchr_iter(break_byte(format), &format.encoding.narrowed(bytes)).count()
}
