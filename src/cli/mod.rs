//! The cli layer.
pub mod highlight;
pub mod import;
