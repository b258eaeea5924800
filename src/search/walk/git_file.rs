//! Reads git's small files, which a repository may point anywhere.

use std::path::Path;

use crate::file::Opened;

/// The bytes after any byte order mark. `None` for all but a regular file of a sane size.
pub fn read(path: &Path) -> Option<Vec<u8>> {
    const MAX_BYTES: u64 = 100 << 20;
    let opened = Opened::at(path).ok()?;
    // Some files under /proc have no size and no end.
    if !(1..=MAX_BYTES).contains(&opened.metadata.len()) {
        return None;
    }
    let bytes = opened.read().ok()?;
    Some(
        bytes
            .strip_prefix(b"\xEF\xBB\xBF")
            .unwrap_or(&bytes)
            .to_vec(),
    )
}
