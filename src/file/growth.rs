//! Reads what has been added to the end of a file, without reading the rest again.
//!
//! The last part of the known text is read once more, for two reasons. It shows that the file has not been emptied and
//! filled again, as a log is that is rotated in place. And the last read may have ended inside a character.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::decode::decode_as;
use super::open::check_room;
use super::{Format, Opened, ReadError, Stamp};
use crate::text::{Change, Text};

/// At most so much of the known text is read again.
const OVERLAP_BYTES: usize = if cfg!(test) { 16 } else { 1024 };
/// What was added is held as bytes, as a string, in the rope and in the undo history.
const COPIES: f64 = 4.5;

pub struct Growth {
    /// It makes the known text the file's.
    pub change: Change,
    /// Whether the new lines end in another way than the format's.
    pub has_other_breaks: bool,
    pub stamp: Stamp,
}

/// `text` and `format` are what the file held when it had the stamp `known`. Gives `None` if the file has done anything
/// but grow, and has to be read whole. So does a short text, whose format the new bytes may still decide.
pub fn read_growth(
    path: &Path,
    known: &Stamp,
    text: &Text,
    format: &Format,
) -> Result<Option<Growth>, ReadError> {
    let mut opened = Opened::at(path)?;
    let stamp = opened.stamp();
    let Some(added) = stamp.growth_since(known) else {
        return Ok(None);
    };
    if text.len() <= OVERLAP_BYTES || text.line_count() == 1 {
        return Ok(None);
    }
    check_room(added, COPIES)?;
    let overlap_start = text.previous_boundary(text.floor_char(text.len() - OVERLAP_BYTES));
    let overlap = text.slice(overlap_start..text.len());
    let unmarked = Format {
        bom: false,
        ..format.clone()
    };
    let Ok(expected) = unmarked.encode(overlap.to_string()) else {
        return Ok(None);
    };
    let wanted = expected.len() as u64 + added;
    let Some(start) = opened.metadata.len().checked_sub(wanted) else {
        return Ok(None);
    };
    let mut bytes = Vec::new();
    opened.file.seek(SeekFrom::Start(start))?;
    opened.file.take(wanted).read_to_end(&mut bytes)?;
    if bytes.len() as u64 != wanted || !bytes.starts_with(&expected) {
        return Ok(None);
    }
    let decoded = decode_as(&bytes, format);
    let pairs = overlap.chars().zip(decoded.text.chars());
    let same = pairs.take_while(|(old, new)| old == new);
    let kept: usize = same.map(|(ch, _)| ch.len_utf8()).sum();
    Ok(Some(Growth {
        change: Change::single(overlap_start + kept..text.len(), &decoded.text[kept..]),
        has_other_breaks: decoded.format.mixed,
        stamp,
    }))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::file::{Encoding, load};
    use crate::text::Progress;

    /// The text after `first` has been loaded, the file has become `second`, and only the growth has been read.
    fn grown(first: &[u8], second: &[u8], encoding: Option<Encoding>) -> Option<String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, first).unwrap();
        let old = load(file.path(), encoding, &Progress::default()).unwrap();
        fs::write(&file, second).unwrap();
        let growth = read_growth(file.path(), &old.stamp.unwrap(), &old.text, &old.format);
        Some(old.text.apply(&growth.unwrap()?.change).to_string())
    }

    #[test]
    fn a_file_may_stop_growing_at_any_byte() {
        let start = "the first line\r\nthe second line\r\n";
        let text = format!("{start}日本\r\n語 and more\r\n");
        for name in ["utf-8", "utf-16le", "shift_jis"] {
            let encoding = Encoding::for_label(name).unwrap();
            let format = Format {
                encoding,
                bom: encoding.wide().is_some(),
                ..Format::default()
            };
            let bytes = format.encode(text.clone()).unwrap();
            for cut in format.encode(start.into()).unwrap().len()..bytes.len() {
                let found = grown(&bytes[..cut], &bytes, Some(encoding));
                assert_eq!(found.as_ref(), Some(&text), "{name} cut at {cut}");
            }
        }
    }

    #[test]
    fn only_the_end_is_read_and_it_must_be_as_it_was() {
        let first = b"aaaaaaaaaa\nbbbbbbbbbbbbbbbbbbbb\n";
        let cases: [(&[u8], _); 3] = [
            (
                b"AAAAAAAAAA\nbbbbbbbbbbbbbbbbbbbb\nc",
                Some("aaaaaaaaaa\nbbbbbbbbbbbbbbbbbbbb\nc"),
            ),
            (b"aaaaaaaaaa\nBBBBBBBBBBBBBBBBBBBB\nc", None),
            (b"aaaaaaaaaa\n", None),
        ];
        for (second, wanted) in cases {
            assert_eq!(grown(first, second, None).as_deref(), wanted);
        }
    }
}
