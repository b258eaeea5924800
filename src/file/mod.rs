//! Between the disk and a `Text`: one reader and one writer for the editor and the command line.
//!
//! Calls block, and none touches the terminal. docs/files.md states the guarantees and the formats.

mod batch;
mod blocks;
mod buffer;
mod changes;
mod claim;
mod content;
mod decode;
mod destination;
mod detect;
mod encode;
mod encoding;
mod evidence;
mod in_place;
mod iso2022jp;
mod load;
mod open;
mod parts;
pub mod records;
pub mod recovery;
mod save;
pub mod state;
mod syncer;
pub mod watch;
mod wide;

pub use batch::Batch;
pub use blocks::{ByteSource, FileStream, LineBlock, LineBlocks};
pub use changes::{convert_endings, difference, fingerprint};
pub use claim::OpenLock;
pub use content::{BinaryFiles, NonText};
pub use decode::{Decoded, decode};
pub use destination::{Destination, is_temporary, remove_temporaries, resolve};
pub use encode::{Encoder, Unmappable};
pub use encoding::{Encoding, Format, UnknownEncoding};
pub use load::{Loaded, Preview, load, load_stream, preview};
pub use open::{Content, Opened, ReadError, Reading, Stamp, read_stream, reason};
pub use save::{Precondition, SaveError, save};

#[cfg(test)]
mod tests;
