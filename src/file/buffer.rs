//! The bytes of a stream that have been read and not yet used.

use std::io::{ErrorKind, Read};

use super::ReadError;
use super::open::check_room;

/// A block of this size stays in the processor's cache from its read to its write.
pub const BLOCK_BYTES: usize = if cfg!(test) { 256 } else { 256 << 10 };
/// A buffer that doubles is held twice over for a moment, and its text is then held beside it.
const COPIES_WHILE_GROWING: f64 = 4.0;

pub struct ReadBuffer<R> {
    pub stream: R,
    /// Only the first `filled` bytes count. The rest is kept, so that it need not be zeroed again.
    room: Vec<u8>,
    filled: usize,
    is_at_end: bool,
    block_bytes: usize,
}

impl<R: Read> ReadBuffer<R> {
    pub fn new(stream: R) -> Self {
        Self::with_block(stream, BLOCK_BYTES)
    }

    /// One that reads `block_bytes` at a time.
    pub fn with_block(stream: R, block_bytes: usize) -> Self {
        Self {
            stream,
            block_bytes,
            room: Vec::new(),
            filled: 0,
            is_at_end: false,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.room[..self.filled]
    }

    /// Whether the stream has ended. There may still be bytes here.
    pub fn is_at_end(&self) -> bool {
        self.is_at_end
    }

    /// Reads once.
    pub fn fill(&mut self) -> Result<(), ReadError> {
        if self.room.len() - self.filled < self.block_bytes / 4 {
            check_room(self.filled as u64, COPIES_WHILE_GROWING)?;
            self.room.resize(self.block_bytes.max(2 * self.filled), 0);
        }
        match self.stream.read(&mut self.room[self.filled..]) {
            Ok(0) => self.is_at_end = true,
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
    pub fn take(&mut self, length: usize, mut spare: Vec<u8>) -> Vec<u8> {
        let rest = &self.room[length..self.filled];
        spare.resize(self.block_bytes.max(rest.len()), 0);
        spare[..rest.len()].copy_from_slice(rest);
        self.filled = rest.len();
        let mut taken = std::mem::replace(&mut self.room, spare);
        taken.truncate(length);
        taken
    }
}
