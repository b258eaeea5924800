//! Loads a large text in parts that threads decode side by side.
//!
//! Each reads through a small buffer, so the rope is all the memory it takes. Nothing is mapped: another program
//! could truncate the file under a map, and that is fatal. Parts and blocks are cut only where no character and
//! no CRLF is split, so they decode to what the whole would.

use std::io::{self, Read};
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::buffer::{BLOCK_BYTES, ReadBuffer};
use super::decode::{decode_stretch, last_boundary};
use super::detect::{HEAD_BYTES, Head};
use super::evidence::Evidence;
use super::{Encoding, Format, ReadError};
use crate::text::{Progress, Text, TextBuilder};

/// No part is smaller than this.
const PART_BYTES: u64 = if cfg!(test) { 1 << 10 } else { 2 << 20 };
/// Each thread takes the next part when it is free, so that one on a slow or busy core holds up nobody.
const PARTS_PER_THREAD: u64 = 16;
/// A text that is too small to have parts is read in blocks of this size. Fresh memory is slow to touch,
/// and at start-up all memory is fresh.
const SMALL_BLOCK_BYTES: usize = BLOCK_BYTES / 4;
/// How far a place to cut is looked for. If there is none, two parts stay one.
const CUT_WINDOW_BYTES: u64 = if cfg!(test) { 1 << 9 } else { 4 << 10 };
/// The code units of every encoding start at multiples of this.
const WIDEST_UNIT: u64 = 4;

/// Reads into a buffer from an offset. Several threads may call it at once.
type ReadAt<'a> = &'a (dyn Fn(&mut [u8], u64) -> io::Result<usize> + Sync);

pub struct PartReader<'a> {
    read_at: ReadAt<'a>,
    size: u64,
    progress: &'a Progress,
}

#[derive(Default)]
struct LoadedPart {
    text: Text,
    has_mixed_endings: bool,
}

impl<'a> PartReader<'a> {
    pub fn new(read_at: ReadAt<'a>, size: u64, progress: &'a Progress) -> Self {
        PartReader {
            read_at,
            size,
            progress,
        }
    }

    pub fn load(&self, chosen: Option<Encoding>) -> Result<(Text, Format), ReadError> {
        let mut head = Head::of(&self.bytes(0..HEAD_BYTES as u64)?, chosen);
        if head.awaits_line_feed {
            self.find_line_ending(&mut head)?;
        }
        // At most twice: the second time nothing is assumed.
        loop {
            if let Some(whole) = self.load_parts(&head)? {
                head.format.mixed = whole.has_mixed_endings;
                return Ok((whole.text, head.format));
            }
            debug_assert!(head.assumes_utf8);
            head.format.encoding = self.evidence()?.verdict();
            head.assumes_utf8 = false;
        }
    }

    fn is_large(&self) -> bool {
        self.size >= 2 * PART_BYTES
    }

    fn find_line_ending(&self, head: &mut Head) -> Result<(), ReadError> {
        self.each_block(0..self.size, head.format.encoding, |block| {
            head.look_for_line_feed(block);
            if head.awaits_line_feed {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })
        .map(drop)
    }

    fn evidence(&self) -> Result<Evidence, ReadError> {
        let mut evidence = Evidence::default();
        let _ = self.each_block(0..self.size, Encoding::UTF_8, |block| {
            evidence.add(block);
            if evidence.is_enough() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        Ok(evidence)
    }

    /// `None` if UTF-8 was assumed and does not fit.
    fn load_parts(&self, head: &Head) -> Result<Option<LoadedPart>, ReadError> {
        self.progress.begin(self.size);
        let threads = self.thread_count();
        let cuts = self.cuts(head, threads)?;
        let results: Vec<OnceLock<_>> = cuts.windows(2).map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in indexes.take_while(|&index| index < results.len()) {
                let load = || self.load_part(cuts[index]..cuts[index + 1], head);
                if !matches!(results[index].get_or_init(load), Ok(Some(_))) {
                    // The rest is not wanted. Every part before this one has been taken already.
                    next.store(results.len(), Ordering::Relaxed);
                }
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(work);
            }
            work();
        });
        let mut whole = LoadedPart::default();
        for result in results.into_iter().map_while(OnceLock::into_inner) {
            let Some(part) = result? else {
                return Ok(None);
            };
            whole.text = whole.text.append(part.text);
            whole.has_mixed_endings |= part.has_mixed_endings;
        }
        Ok(Some(whole))
    }

    fn thread_count(&self) -> u64 {
        // Asking for the number of cores reads several files, which a small text should not wait for.
        if !self.is_large() {
            return 1;
        }
        let cores = thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
        cores.min(self.size / PART_BYTES)
    }

    /// The ends of the parts, from the end of the byte order mark to the end of the file.
    fn cuts(&self, head: &Head, threads: u64) -> io::Result<Vec<u64>> {
        let count = (self.size / PART_BYTES).min(threads * PARTS_PER_THREAD);
        let mut cuts = vec![head.format.mark().len() as u64];
        for part in 1..count {
            let start = self.size / count * part / WIDEST_UNIT * WIDEST_UNIT;
            let window = self.bytes(start..start + CUT_WINDOW_BYTES)?;
            let length = last_boundary(&window, head.format.encoding);
            if length > 0 {
                cuts.push(start + length as u64);
            }
        }
        cuts.push(self.size);
        debug_assert!(cuts.is_sorted());
        Ok(cuts)
    }

    /// `None` if UTF-8 was assumed and does not fit.
    fn load_part(&self, range: Range<u64>, head: &Head) -> Result<Option<LoadedPart>, ReadError> {
        let mut builder = TextBuilder::default();
        let mut has_mixed_endings = false;
        let flow = self.each_block(range, head.format.encoding, |block| {
            let Some(decoded) = decode_stretch(block, head) else {
                return ControlFlow::Break(());
            };
            if self.is_large() {
                make_room_for_nodes();
            }
            builder.push(&decoded.text);
            has_mixed_endings |= decoded.format.mixed;
            self.progress.advance(block.len() as u64);
            ControlFlow::Continue(())
        })?;
        Ok(flow.is_continue().then(|| LoadedPart {
            text: builder.finish(),
            has_mixed_endings,
        }))
    }

    /// Gives `take` the range in blocks of whole characters, until it breaks off.
    fn each_block(
        &self,
        range: Range<u64>,
        encoding: Encoding,
        mut take: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, ReadError> {
        let block_bytes = if self.is_large() {
            BLOCK_BYTES
        } else {
            SMALL_BLOCK_BYTES
        };
        let mut buffer = ReadBuffer::with_block(self.section(range), block_bytes);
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
            if take(&bytes[..end]).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            buffer.consume(end);
        }
        Ok(ControlFlow::Continue(()))
    }

    fn bytes(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity((range.end - range.start) as usize);
        self.section(range).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn section(&self, range: Range<u64>) -> RangeReader<'a> {
        RangeReader {
            read_at: self.read_at,
            rest: range.start..range.end.min(self.size),
        }
    }
}

/// glibc grows a thread's heap by one system call for each page that a rope's small nodes need, and those
/// calls hold up the other threads. One large allocation, never touched, grows it for a whole block at once.
fn make_room_for_nodes() {
    const BYTES: usize = 1 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(BYTES)));
}

/// One range of the bytes, as a stream.
struct RangeReader<'a> {
    read_at: ReadAt<'a>,
    rest: Range<u64>,
}

impl Read for RangeReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.rest.end.saturating_sub(self.rest.start);
        let wanted = left.min(buffer.len() as u64) as usize;
        let read = (self.read_at)(&mut buffer[..wanted], self.rest.start)?;
        self.rest.start += read as u64;
        Ok(read)
    }
}
