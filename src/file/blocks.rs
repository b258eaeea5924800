//! Reads a stream in blocks of whole lines, in memory that follows the longest line and not the stream.

use std::io::{ErrorKind, Read};
use std::time::Duration;

use memchr::{memchr_iter, memrchr};

use super::decode::decode_settled;
use super::detect::{Evidence, Head, shows_ending};
use super::open::check_room;
use super::{Decoded, Encoding, Format, ReadError};
use crate::text::{Line, LineEnding};

/// A block stays in the processor's cache from its read to its write.
const BLOCK: usize = if cfg!(test) { 256 } else { 256 << 10 };
/// How long to wait for more of a stream before judging its format by what has come.
const PATIENCE: Duration = Duration::from_millis(50);

/// Bytes read and not yet used.
pub(super) struct Buffer<R> {
    stream: R,
    room: Vec<u8>,
    filled: usize,
    at_end: bool,
}

impl<R: Read> Buffer<R> {
    pub fn new(stream: R) -> Self {
        Self {
            stream,
            room: Vec::new(),
            filled: 0,
            at_end: false,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.room[..self.filled]
    }

    pub fn is_at_end(&self) -> bool {
        self.at_end
    }

    /// Reads once.
    pub fn fill(&mut self) -> Result<(), ReadError> {
        if self.room.len() - self.filled < BLOCK / 4 {
            check_room(self.filled as u64, 4.0)?;
            self.room.resize(BLOCK.max(2 * self.filled), 0);
        }
        match self.stream.read(&mut self.room[self.filled..]) {
            Ok(0) => self.at_end = true,
            Ok(read) => self.filled += read,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    pub fn consume(&mut self, length: usize) {
        self.room.copy_within(length..self.filled, 0);
        self.filled -= length;
    }

    /// Hands over the first `length` bytes without copying them, and goes on in `spare`'s room.
    fn take(&mut self, length: usize, mut spare: Vec<u8>) -> Vec<u8> {
        let rest = &self.room[length..self.filled];
        spare.resize(BLOCK.max(rest.len()), 0);
        spare[..rest.len()].copy_from_slice(rest);
        self.filled = rest.len();
        let mut taken = std::mem::replace(&mut self.room, spare);
        taken.truncate(length);
        taken
    }
}

/// Whole lines of a stream, still to be decoded, so that any thread can do that.
pub struct Block {
    /// They start after the byte order mark.
    pub bytes: Vec<u8>,
    /// Only the first block's has `bom` set.
    pub format: Format,
    /// Whether the stream has been ASCII so far, and may yet turn out not to be UTF-8.
    pub guessed: bool,
    pub first_line: Line,
}

impl Block {
    pub fn decode(&self) -> Decoded<'_> {
        decode_settled(&self.bytes, &self.format)
    }
}

pub struct LineBlocks<R> {
    buffer: Buffer<R>,
    /// Whether a read would return within the given time.
    is_ready: fn(Duration) -> bool,
    head: Head,
    next_line: Line,
    started: bool,
}

impl<R: Read> LineBlocks<R> {
    /// Reads as much as it takes to know the format.
    pub fn new(
        stream: R,
        chosen: Option<Encoding>,
        is_ready: fn(Duration) -> bool,
    ) -> Result<Self, ReadError> {
        let mut buffer = Buffer::new(stream);
        while !buffer.at_end
            && buffer.filled < super::detect::HEAD
            && (!shows_ending(buffer.bytes()) || is_ready(PATIENCE))
        {
            buffer.fill()?;
        }
        let head = Head::of(buffer.bytes(), chosen);
        buffer.consume(head.format.mark().len());
        Ok(Self {
            buffer,
            is_ready,
            head,
            next_line: Line(0),
            started: false,
        })
    }

    pub fn is_binary(&self) -> bool {
        self.head.binary
    }

    /// The lines that have arrived; waits only if there is none. An empty stream gives one empty block.
    /// `spare` is the bytes of an earlier block, whose room is used again.
    pub fn next(&mut self, spare: Vec<u8>) -> Result<Option<Block>, ReadError> {
        let mut length = self.wait_for_lines()?;
        if length == 0 && self.started {
            return Ok(None);
        }
        if self.head.guessed && !self.buffer.bytes()[..length].is_ascii() {
            while !self.buffer.at_end && self.buffer.filled < BLOCK / 2 && (self.is_ready)(PATIENCE)
            {
                self.buffer.fill()?;
            }
            length = self.wait_for_lines()?;
            self.head.format.encoding = Evidence::of(&self.buffer.bytes()[..length]).verdict();
            self.head.guessed = false;
        }
        let format = Format {
            bom: self.head.format.bom && !self.started,
            ..self.head.format
        };
        let bytes = self.buffer.take(length, spare);
        let first_line = self.next_line;
        self.next_line.0 += count_breaks(&bytes, &format);
        self.started = true;
        Ok(Some(Block {
            bytes,
            format,
            guessed: self.head.guessed,
            first_line,
        }))
    }

    /// How many bytes of the buffer are whole lines.
    fn wait_for_lines(&mut self) -> Result<usize, ReadError> {
        let mut searched = 0;
        while !self.buffer.at_end {
            if let Some(length) =
                after_last_break(&self.buffer.bytes()[searched..], &self.head.format)
            {
                return Ok(searched + length);
            }
            searched =
                self.buffer.filled - self.buffer.filled % self.head.format.encoding.unit_width();
            self.buffer.fill()?;
        }
        Ok(self.buffer.filled)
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
    let wanted = break_byte(format);
    match format.encoding.wide() {
        Some(wide) => wide
            .units(bytes)
            .filter(|&unit| unit == u32::from(wanted))
            .count(),
        None => memchr_iter(wanted, bytes).count(),
    }
}
