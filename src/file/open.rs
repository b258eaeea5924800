//! Opens a file for reading, or says at once why it should not be read.

use std::fs::{self, File, Metadata};
use std::hash::BuildHasher;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::time::SystemTime;

use xxhash_rust::xxh3::Xxh3DefaultBuilder;

use super::decode::decode_whole;
use super::detect::{HEAD_BYTES, Head};
use super::{BinaryFiles, Decoded, Encoding, NonText};
use crate::platform;
use crate::text::Progress;

/// The most that is ever held in memory as one text.
pub const MAX_BYTES: u64 = 8 << 30;
/// Below this size, asking the system for its free memory would cost more than it could save.
const SURELY_FITS: u64 = 32 << 20;
/// A text that is read whole is held as bytes and as its new version, with some room to grow.
const COPIES_WHEN_READ_WHOLE: f64 = 2.5;

/// Tells whether a file is still the one that was read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    identity: platform::FileId,
    size: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> io::Result<Option<Stamp>> {
        Ok(metadata_if_present(path)?.as_ref().map(Stamp::from))
    }

    /// By how many bytes the same file is now longer, if it is.
    pub(super) fn growth_since(&self, earlier: &Stamp) -> Option<u64> {
        let has_grown = self.identity == earlier.identity && self.size > earlier.size;
        has_grown.then(|| self.size - earlier.size)
    }

    /// Short enough for a file's name.
    pub(super) fn digest(&self) -> String {
        format!("{:016x}", Xxh3DefaultBuilder.hash_one(self))
    }
}

impl From<&Metadata> for Stamp {
    fn from(metadata: &Metadata) -> Stamp {
        Stamp {
            identity: platform::identity(metadata),
            size: metadata.len(),
            modified: metadata.modified().ok(),
        }
    }
}

pub(super) fn metadata_if_present(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        found => found.map(Some),
    }
}

/// Its words follow the file's name: `notes.txt: permission denied`.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("it is a folder, not a file")]
    Folder,
    #[error("it is a device, a FIFO or a socket, not a regular file")]
    Special,
    #[error("it is larger than the limit of {} GiB", MAX_BYTES >> 30)]
    TooLarge,
    #[error("it is too large for the {} MiB of memory available", .available >> 20)]
    OutOfMemory { available: u64 },
    #[error("it was read as {first}, but turns out to be {verdict}: name it with --encoding")]
    EncodingChanged { first: Encoding, verdict: Encoding },
    #[error("reading was cancelled")]
    Cancelled,
    #[error("{}", reason(.0))]
    Io(#[from] io::Error),
}

/// The system's words for an error, made to fit inside a sentence.
pub fn reason(error: &io::Error) -> String {
    let words = error.to_string();
    let mut words = words
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .to_owned();
    if let Some(first) = words.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    words
}

/// Refuses a text of `size` bytes of which `copies` must fit in memory.
pub(super) fn check_room(size: u64, copies: f64) -> Result<(), ReadError> {
    if size > MAX_BYTES {
        return Err(ReadError::TooLarge);
    }
    if size <= SURELY_FITS {
        return Ok(());
    }
    match platform::available_memory() {
        Some(available) if size as f64 * copies > available as f64 => {
            Err(ReadError::OutOfMemory { available })
        }
        _ => Ok(()),
    }
}

/// A regular file, open for reading.
pub struct Opened {
    pub file: File,
    pub metadata: Metadata,
}

impl Opened {
    /// Looks before it opens, since merely opening some devices has effects.
    pub fn at(path: &Path) -> Result<Opened, ReadError> {
        require_regular(&fs::metadata(path)?)?;
        Self::listed(path)
    }

    /// For a path that a folder's listing has just shown to be a regular file.
    pub fn listed(path: &Path) -> Result<Opened, ReadError> {
        let file = platform::without_blocking().read(true).open(path)?;
        let metadata = file.metadata()?;
        require_regular(&metadata)?;
        Ok(Opened { file, metadata })
    }

    pub fn stamp(&self) -> Stamp {
        Stamp::from(&self.metadata)
    }

    pub fn read(&self) -> Result<Vec<u8>, ReadError> {
        let mut bytes = Vec::new();
        self.read_to(&mut bytes, self.metadata.len())?;
        Ok(bytes)
    }

    /// Of a file that is skipped, only the head is read.
    pub fn content(
        &self,
        chosen: Option<Encoding>,
        binary_files: BinaryFiles,
    ) -> Result<Reading, ReadError> {
        let mut bytes = Vec::new();
        let size = self.metadata.len();
        self.read_to(&mut bytes, size.min(HEAD_BYTES as u64))?;
        let mut head = Head::of(&bytes, chosen);
        if let (Some(kind), BinaryFiles::Skip) = (head.non_text, binary_files) {
            return Ok(Reading::Skipped(kind));
        }
        if size > HEAD_BYTES as u64 {
            self.read_to(&mut bytes, size)?;
        }
        head.look_for_line_feed(&bytes);
        Ok(Reading::Whole(Content { bytes, head }))
    }

    /// Reads on until `bytes` has the given size, or the file ends.
    fn read_to(&self, bytes: &mut Vec<u8>, size: u64) -> Result<(), ReadError> {
        check_room(size, COPIES_WHEN_READ_WHOLE)?;
        if size == 0 {
            // Files under /proc report no size, and have content all the same.
            *bytes = read_stream(&self.file, &Progress::default())?;
            return Ok(());
        }
        let mut filled = bytes.len();
        bytes.resize(usize::try_from(size).map_err(|_| ReadError::TooLarge)?, 0);
        while filled < bytes.len() {
            match (&self.file).read(&mut bytes[filled..]) {
                Ok(0) => bytes.truncate(filled),
                Ok(read) => filled += read,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}

pub enum Reading {
    Whole(Content),
    Skipped(NonText),
}

/// All the bytes of a file.
pub struct Content {
    pub bytes: Vec<u8>,
    head: Head,
}

impl Content {
    /// Reads a stream to its end.
    pub fn of_stream(
        stream: impl Read,
        chosen: Option<Encoding>,
        progress: &Progress,
    ) -> Result<Content, ReadError> {
        let bytes = read_stream(stream, progress)?;
        let mut head = Head::of(&bytes, chosen);
        head.look_for_line_feed(&bytes);
        Ok(Content { bytes, head })
    }

    pub fn non_text(&self) -> Option<NonText> {
        self.head.non_text
    }

    pub fn decode(&self) -> Decoded<'_> {
        decode_whole(&self.bytes, &self.head)
    }
}

fn require_regular(metadata: &Metadata) -> Result<(), ReadError> {
    match metadata.file_type() {
        kind if kind.is_file() => Ok(()),
        kind if kind.is_dir() => Err(ReadError::Folder),
        _ => Err(ReadError::Special),
    }
}

/// All the bytes of a file or a pipe that the user has named, such as a list of patterns.
pub fn read_named(path: &Path) -> Result<Vec<u8>, ReadError> {
    match Opened::at(path) {
        Err(ReadError::Special) if platform::is_pipe(path) => {
            read_stream(File::open(path)?, &Progress::default())
        }
        opened => opened?.read(),
    }
}

/// Reads a stream to its end, or until it outgrows the limit or the memory.
pub fn read_stream(mut stream: impl Read, progress: &Progress) -> Result<Vec<u8>, ReadError> {
    const STEP: u64 = 256 << 10;
    let mut bytes = Vec::new();
    let mut checked = SURELY_FITS;
    progress.begin(0);
    loop {
        let read = stream.by_ref().take(STEP).read_to_end(&mut bytes)? as u64;
        progress.advance(read);
        if read < STEP {
            return Ok(bytes);
        }
        if progress.is_cancelled() {
            return Err(ReadError::Cancelled);
        }
        let size = bytes.len() as u64;
        if size > checked {
            check_room(size, COPIES_WHEN_READ_WHOLE)?;
            checked = size + SURELY_FITS;
        }
    }
}
