//! The container of every file that must outlive a crash: a line that names the format and its version,
//! then checksummed records. A reader stops at the first damaged record, so a torn tail loses only itself.
//!
//! A record is its kind (one byte), its length (eight), its content, and a CRC-32 of those three (four).
//! Numbers are little-endian.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use crc32fast::Hasher;

const BUFFER_BYTES: usize = 64 << 10;
/// What a record takes beside its content.
const FRAME_BYTES: u64 = 1 + 8 + 4;

/// Appends records to a file.
pub struct Writer<W: Write> {
    output: BufWriter<W>,
}

impl<W: Write> Writer<W> {
    pub fn new(output: W) -> Self {
        Self {
            output: BufWriter::with_capacity(BUFFER_BYTES, output),
        }
    }

    pub fn signature(&mut self, signature: &str) -> io::Result<()> {
        self.output.write_all(signature.as_bytes())
    }

    pub fn record(&mut self, kind: u8, content: &[u8]) -> io::Result<()> {
        self.pieces(kind, content.len(), [content])
    }

    /// One record from pieces that are `length` bytes together.
    pub fn pieces<'a>(
        &mut self,
        kind: u8,
        length: usize,
        pieces: impl IntoIterator<Item = &'a [u8]>,
    ) -> io::Result<()> {
        let mut sum = Hasher::new();
        let mut put = |bytes: &[u8]| {
            sum.update(bytes);
            self.output.write_all(bytes)
        };
        put(&[kind])?;
        put(&(length as u64).to_le_bytes())?;
        let mut written = 0;
        for piece in pieces {
            put(piece)?;
            written += piece.len();
        }
        debug_assert_eq!(
            written, length,
            "a wrong length would hide every later record"
        );
        self.output.write_all(&sum.finalize().to_le_bytes())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// The kind and content of each sound record, from the start of a file.
pub struct Reader<'a> {
    input: BufReader<&'a File>,
    /// A damaged length must not be trusted with an allocation.
    left: u64,
}

impl<'a> Reader<'a> {
    /// Fails if the file is of another format or version. One cut off inside its first line has no records.
    pub fn new(mut file: &'a File, signature: &str) -> io::Result<Self> {
        file.rewind()?;
        let mut input = BufReader::new(file);
        let mut found = Vec::new();
        input
            .by_ref()
            .take(signature.len() as u64)
            .read_to_end(&mut found)?;
        // After a power loss, blocks that were never written read as zeros.
        if !signature.as_bytes().starts_with(&found) && found.iter().any(|&byte| byte != 0) {
            return Err(io::Error::other(
                "it is damaged, or from a newer version of lariat",
            ));
        }
        Ok(Self {
            input,
            left: file.metadata()?.len().saturating_sub(found.len() as u64),
        })
    }

    /// The next record's kind and at most `limit` bytes of its content. The rest is skipped, so the checksum is
    /// not checked: this is for listing, never for restoring.
    pub fn skim(&mut self, limit: usize) -> Option<(u8, Vec<u8>)> {
        let (kind, length) = self.read_header()?;
        let mut start = vec![0; length.min(limit)];
        self.input.read_exact(&mut start).ok()?;
        let rest = length - start.len() + size_of::<u32>();
        self.input.seek_relative(i64::try_from(rest).ok()?).ok()?;
        self.left -= FRAME_BYTES + length as u64;
        Some((kind, start))
    }

    /// A record's kind and the length of its content, if the file is long enough to hold that.
    fn read_header(&mut self) -> Option<(u8, usize)> {
        let mut header = [0; 1 + size_of::<u64>()];
        self.input.read_exact(&mut header).ok()?;
        let [kind, length @ ..] = header;
        let length = u64::from_le_bytes(length);
        if length > self.left.checked_sub(FRAME_BYTES)? {
            return None;
        }
        Some((kind, usize::try_from(length).ok()?))
    }

    /// Whether every byte so far belonged to a sound record, and none is left.
    pub fn is_exhausted(&self) -> bool {
        self.left == 0
    }
}

impl Iterator for Reader<'_> {
    type Item = (u8, Vec<u8>);

    fn next(&mut self) -> Option<Self::Item> {
        let (kind, length) = self.read_header()?;
        let mut content = vec![0; length];
        let mut stored_sum = [0; size_of::<u32>()];
        self.input.read_exact(&mut content).ok()?;
        self.input.read_exact(&mut stored_sum).ok()?;
        let mut sum = Hasher::new();
        sum.update(&[kind]);
        sum.update(&(length as u64).to_le_bytes());
        sum.update(&content);
        if sum.finalize().to_le_bytes() != stored_sum {
            return None;
        }
        self.left -= FRAME_BYTES + length as u64;
        Some((kind, content))
    }
}
