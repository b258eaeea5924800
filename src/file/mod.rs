//! Between the disk and a `Text`: one reader and one writer for the editor and the command line.
//!
//! Calls block, and none touches the terminal. docs/files.md states the guarantees and the formats.

mod batch;
mod blocks;
mod changes;
mod decode;
mod detect;
mod encode;
mod encoding;
mod in_place;
mod load;
mod lock;
mod open;
pub mod records;
pub mod recovery;
mod save;
pub mod state;
mod syncer;
mod target;
mod wide;

pub use batch::Batch;
pub use blocks::{Block, LineBlocks};
pub use changes::{convert_endings, difference, fingerprint};
pub use decode::{Decoded, decode};
pub use encode::{Encoder, Unmappable};
pub use encoding::{Encoding, Format};
pub use load::{Loaded, Preview, load, load_stream, preview};
pub use lock::OpenLock;
pub use open::{Opened, ReadError, Stamp, read_stream, reason};
pub use save::{Expect, SaveError, save};
pub use target::{Target, is_temporary, remove_temporaries, resolve};

#[cfg(test)]
mod tests;
