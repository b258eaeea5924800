//! Builds a `Text` from a file or a stream.

use std::io::{ErrorKind, Read};
use std::path::Path;

use super::decode::last_boundary;
use super::detect::{HEAD_BYTES, Head};
use super::open::check_room;
use super::parts::PartReader;
use super::{Compression, Encoding, Format, Opened, ReadError, Stamp, decode, read_stream};
use crate::platform;
use crate::text::{Progress, Text};

/// A file up to this size is read at one go, in about a millisecond.
const SMALL_BYTES: u64 = 1 << 20;
/// What a rope takes for each byte of text, rounded up.
const ROPE_OVERHEAD: f64 = 1.2;

#[derive(Clone, Default)]
pub struct Loaded {
    pub text: Text,
    pub format: Format,
    /// `None` for a file that does not exist yet, and for a stream.
    pub stamp: Option<Stamp>,
    pub read_only: bool,
    /// Set if the text was unpacked, and so must not be written back in the file's place.
    pub compression: Option<Compression>,
}

pub enum Preview {
    Whole(Loaded),
    /// The start of a large file, to show while `load` runs.
    Head(Text),
}

/// Returns at once, whatever the file's size.
pub fn preview(path: &Path, chosen: Option<Encoding>) -> Result<Preview, ReadError> {
    let Some(opened) = open(path)? else {
        return Ok(Preview::Whole(new_file(chosen)));
    };
    let is_small = opened.metadata.len() <= SMALL_BYTES;
    let mut bytes = Vec::new();
    if let Some(compression) = compression_of(path, &opened)? {
        // Loading it all will meet any error again, and report it.
        let _ = compression
            .unpack((&opened.file).take(SMALL_BYTES))
            .take(HEAD_BYTES as u64)
            .read_to_end(&mut bytes);
        if is_small && bytes.len() < HEAD_BYTES {
            return load(path, chosen, &Progress::default()).map(Preview::Whole);
        }
    } else if is_small {
        return load_opened(path, &opened, chosen, &Progress::default()).map(Preview::Whole);
    } else {
        (&opened.file)
            .take(HEAD_BYTES as u64)
            .read_to_end(&mut bytes)?;
    }
    let end = last_boundary(&bytes, Head::of(&bytes, chosen).format.encoding);
    let head = decode(&bytes[..end], chosen).text;
    Ok(Preview::Head(Text::from(&*head)))
}

/// A missing file gives an empty text, and a `.gz` or `.zst` file what it unpacks to.
pub fn load(
    path: &Path,
    chosen: Option<Encoding>,
    progress: &Progress,
) -> Result<Loaded, ReadError> {
    let Some(opened) = open(path)? else {
        return Ok(new_file(chosen));
    };
    let Some(compression) = compression_of(path, &opened)? else {
        return load_opened(path, &opened, chosen, progress);
    };
    Ok(Loaded {
        stamp: Some(opened.stamp()),
        compression: Some(compression),
        ..load_stream(compression.unpack(&opened.file), chosen, progress)?
    })
}

/// Both the name and the first bytes must say so. Under any other name, the packed bytes themselves can be edited.
fn compression_of(path: &Path, opened: &Opened) -> Result<Option<Compression>, ReadError> {
    if !Compression::is_named_in(path) {
        return Ok(None);
    }
    Ok(Compression::of_file(opened)?)
}

pub fn load_stream(
    stream: impl Read,
    chosen: Option<Encoding>,
    progress: &Progress,
) -> Result<Loaded, ReadError> {
    let bytes = read_stream(stream, progress)?;
    let read_at = |buffer: &mut [u8], offset: u64| {
        let mut rest = bytes.get(offset as usize..).unwrap_or_default();
        rest.read(buffer)
    };
    let (text, format) = PartReader::new(&read_at, bytes.len() as u64, progress).load(chosen)?;
    Ok(Loaded {
        text,
        format,
        ..Loaded::default()
    })
}

/// `None` if there is no such file.
fn open(path: &Path) -> Result<Option<Opened>, ReadError> {
    let opened = match Opened::at(path) {
        Err(ReadError::Io(error)) if error.kind() == ErrorKind::NotFound => return Ok(None),
        opened => opened?,
    };
    check_room(opened.metadata.len(), ROPE_OVERHEAD)?;
    Ok(Some(opened))
}

fn new_file(chosen: Option<Encoding>) -> Loaded {
    let encoding = chosen.unwrap_or_default();
    let format = Format {
        encoding,
        bom: encoding.wide().is_some(),
        ..Format::default()
    };
    Loaded {
        format,
        ..Loaded::default()
    }
}

fn load_opened(
    path: &Path,
    opened: &Opened,
    chosen: Option<Encoding>,
    progress: &Progress,
) -> Result<Loaded, ReadError> {
    let size = opened.metadata.len();
    let (text, format) = if size <= HEAD_BYTES as u64 {
        let bytes = opened.read()?;
        let decoded = decode(&bytes, chosen);
        (Text::from(&*decoded.text), decoded.format)
    } else {
        let read_at = |buffer: &mut [u8], offset| platform::read_at(&opened.file, buffer, offset);
        PartReader::new(&read_at, size, progress).load(chosen)?
    };
    Ok(Loaded {
        text,
        format,
        stamp: Some(opened.stamp()),
        read_only: !platform::is_writable(path, &opened.metadata),
        compression: None,
    })
}
