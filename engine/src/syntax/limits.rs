//! How large a pattern or template may be. Past these, parsing stops with an error.

use std::ops::Range;

use super::Error;

/// The length of a pattern or a template, in bytes.
pub(crate) const MAX_LENGTH: usize = 1 << 20;

/// How deeply groups, classes, stacked quantifiers and a template's branches may nest. Everything that walks
/// a tree recurses, and this keeps it within a small thread's stack.
pub(crate) const MAX_DEPTH: usize = 200;

pub(crate) const MAX_GROUPS: usize = 65_535;

/// The ranges in all of a pattern's classes plus the groups in all its references. A few bytes such as
/// `[\w-]` stand for 800 ranges, so the length alone does not bound memory.
pub(crate) const MAX_WEIGHT: usize = 4_000_000;

/// The bytes of pattern that are compiled more than once: each called group, and the first part of `(?~|…)` for each
/// character of the rest. Both can multiply a pattern's size.
const MAX_COPIED: usize = 2 << 20;

/// `cause` is what asks for the copies.
pub(super) fn check_copied(length: usize, cause: &Range<usize>) -> Result<(), Error> {
    if length <= MAX_COPIED {
        return Ok(());
    }
    Err(Error::new(
        cause.clone(),
        format!("this would repeat more than {MAX_COPIED} bytes of the pattern"),
    ))
}

/// `what` is "pattern" or "template".
pub(crate) fn check_length(what: &str, source: &str) -> Result<(), Error> {
    if source.len() <= MAX_LENGTH {
        return Ok(());
    }
    let excess = source.floor_char_boundary(MAX_LENGTH)..source.len();
    Err(Error::new(
        excess,
        format!("the {what} is longer than {MAX_LENGTH} bytes"),
    ))
}
