//! Unpacks gzip and Zstandard data as a stream. The format is known by the first bytes, not by the file's name.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;
use std::time::Duration;

use flate2::bufread::MultiGzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{ByteSource, Opened};
use crate::platform;

const INPUT_BUFFER_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    /// How many bytes `of` needs.
    pub const SIGNATURE_BYTES: usize = 4;

    /// The format of data that starts with `head`, if it is one that can be unpacked.
    pub fn of(head: &[u8]) -> Option<Compression> {
        match head {
            [0x1F, 0x8B, 0x08, ..] => Some(Compression::Gzip),
            // The second is a frame without content, with which `pzstd` starts.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                Some(Compression::Zstd)
            }
            _ => None,
        }
    }

    /// Whether a file's name ends as that of a packed file does.
    pub fn is_named_in(path: &Path) -> bool {
        path.extension()
            .is_some_and(|extension| extension == "gz" || extension == "zst")
    }

    /// It leaves the file's position alone.
    pub fn of_file(opened: &Opened) -> io::Result<Option<Compression>> {
        let mut head = [0; Compression::SIGNATURE_BYTES];
        let length = platform::read_at(&opened.file, &mut head, 0)?;
        Ok(Compression::of(&head[..length]))
    }

    /// The unpacked bytes of `packed`, which is read from its signature on. Parts that were packed apart and then
    /// joined are read as one. Data that is damaged or cut short gives an error when reading gets there.
    ///
    /// A small file can unpack to any size, so whoever keeps the bytes must set a limit, as `read_stream` does.
    pub fn unpack<'a>(self, packed: impl Read + Send + 'a) -> Unpacked<'a> {
        let packed = BufReader::with_capacity(INPUT_BUFFER_BYTES, packed);
        let decoder: Box<dyn Read + Send> = match self {
            Compression::Gzip => Box::new(MultiGzDecoder::new(packed)),
            Compression::Zstd => Box::new(ZstdFrames {
                packed,
                frame: FrameDecoder::new(),
                is_in_frame: false,
            }),
        };
        Unpacked {
            compression: self,
            decoder,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Compression::Gzip => "gzip",
            Compression::Zstd => "zstd",
        }
    }
}

pub struct Unpacked<'a> {
    compression: Compression,
    decoder: Box<dyn Read + Send + 'a>,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() {
                return error;
            }
            let name = self.compression.name();
            let cause = format!("its {name} data is damaged or cut short ({error})");
            io::Error::new(ErrorKind::InvalidData, cause)
        })
    }
}

impl ByteSource for Unpacked<'_> {
    fn is_ready(&self, _: Duration) -> bool {
        true
    }
}

/// Reads one frame after another. The library's own reader stops after the first, and checks no checksum.
struct ZstdFrames<R> {
    packed: R,
    frame: FrameDecoder,
    is_in_frame: bool,
}

impl<R: BufRead> ZstdFrames<R> {
    /// Starts the next frame, or passes one that has no content.
    fn read_header(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.packed) {
            Ok(()) => self.is_in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = (&mut self.packed).take(length.into());
                if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.is_in_frame = false;
        match self.frame.get_checksum_from_data() {
            Some(stored) if Some(stored) != self.frame.get_calculated_checksum() => {
                Err(io::Error::other("the checksum is wrong"))
            }
            _ => Ok(()),
        }
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if self.packed.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.read_header()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                self.end_frame()?;
            } else {
                self.frame
                    .decode_blocks(&mut self.packed, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use ruzstd::encoding::{CompressionLevel, compress_to_vec};

    use super::*;

    fn pack(compression: Compression, bytes: &[u8]) -> Vec<u8> {
        match compression {
            Compression::Gzip => {
                let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
                encoder.write_all(bytes).unwrap();
                encoder.finish().unwrap()
            }
            Compression::Zstd => compress_to_vec(bytes, CompressionLevel::Fastest),
        }
    }

    fn unpack(packed: &[u8]) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let compression = Compression::of(packed).unwrap();
        compression.unpack(packed).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    #[test]
    fn joined_parts_are_read_as_one() {
        let long = "a line of a log\n".repeat(10_000);
        for compression in [Compression::Gzip, Compression::Zstd] {
            let parts = [&long, "", "the end"].map(|part| pack(compression, part.as_bytes()));
            assert!(unpack(&parts.concat()).unwrap() == format!("{long}the end").as_bytes());
        }
    }

    #[test]
    fn a_frame_without_content_is_passed() {
        let skipped = b"\x50\x2A\x4D\x18\x02\0\0\0hi";
        let packed = [&skipped[..], &pack(Compression::Zstd, b"text")].concat();
        assert_eq!(unpack(&packed).unwrap(), b"text");
    }

    #[test]
    fn damage_is_an_error_and_never_a_shorter_text() {
        for compression in [Compression::Gzip, Compression::Zstd] {
            let mut packed = pack(compression, b"some text to pack");
            for length in Compression::SIGNATURE_BYTES..packed.len() {
                let error = unpack(&packed[..length]).unwrap_err().to_string();
                assert!(error.contains("damaged or cut short"), "{error}");
            }
            *packed.last_mut().unwrap() ^= 1;
            assert!(unpack(&packed).is_err());
        }
    }
}
