//! Between the disk and a `Text`: one reader and one writer for the editor and the command line.
//!
//! Calls block, and none touches the terminal. docs/files.md states the guarantees, and docs/formats.md the formats.

mod batch;
mod blocks;
mod buffer;
mod claim;
mod compression;
mod content;
mod decode;
mod destination;
mod detect;
pub mod diff;
mod difference;
mod elevated;
mod encode;
mod encoding;
mod endings;
mod evidence;
mod filter;
mod folder;
mod growth;
mod hunks;
mod in_place;
mod iso2022jp;
mod load;
mod open;
mod parts;
mod paths;
pub mod records;
pub mod recovery;
mod save;
mod save_error;
pub mod state;
mod syncer;
mod undo_file;
pub mod watch;
mod wide;

pub use batch::Batch;
pub use blocks::{ByteSource, FileStream, LineBlock, LineBlocks};
pub use claim::OpenLock;
pub use compression::Compression;
pub use content::{BinaryFiles, NonText};
pub use decode::{Decoded, decode};
pub use destination::{Destination, is_temporary, remove_temporaries};
pub use difference::{difference, fingerprint};
pub use elevated::{ElevatedSave, Helper};
pub use encode::{Encoder, Unmappable};
pub use encoding::{Encoding, Format, UnknownEncoding};
pub use endings::convert_endings;
pub use filter::{ShellError, output_of, pipe_through, pipe_to};
pub use folder::{FolderEntry, list_folder};
pub use growth::read_growth;
pub use hunks::{Hunk, bytes_of, hunks, least_change};
pub use load::{Loaded, Preview, load, load_stream, preview};
pub use open::{Content, Opened, ReadError, Reading, Stamp, read_named, read_stream, reason};
pub use paths::resolve;
pub use save::{Precondition, save};
pub use save_error::SaveError;
pub use undo_file::{Surroundings, TextIdentity, UndoFile};

#[cfg(test)]
mod tests;
