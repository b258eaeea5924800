//! How large a pattern or template may be. Past these, parsing stops with an error.

/// The length of a pattern, in bytes: room for a dictionary.
pub(crate) const MAX_PATTERN_LENGTH: usize = 4 << 20;

/// The length of a template or a translation, in bytes.
pub(crate) const MAX_LENGTH: usize = 1 << 20;

/// How deeply groups, classes, stacked quantifiers and a template's branches may nest. Everything that walks
/// a tree recurses, and this keeps it within a small thread's stack.
pub(crate) const MAX_DEPTH: usize = 200;

pub(crate) const MAX_GROUPS: usize = 65_535;

/// The ranges in all of a pattern's classes plus the groups in all its references. A few bytes such as
/// `[\w-]` stand for 800 ranges, so the length alone does not bound memory.
pub(crate) const MAX_CLASS_SIZE: usize = 4_000_000;

/// The bytes of pattern that are compiled more than once: each called group, and the first part of `(?~|…)` for each
/// character of the rest. Both can multiply a pattern's size.
pub(crate) const MAX_COPIED: usize = 2 << 20;
