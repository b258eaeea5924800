//! Tables generated from version 17.0.0 of the Unicode Character Database (see `LICENSE-UNICODE`).

#[rustfmt::skip]
pub mod bidi;
#[rustfmt::skip]
pub mod binary;
#[rustfmt::skip]
pub mod blocks;
#[rustfmt::skip]
pub mod categories;
#[rustfmt::skip]
pub mod folding;
#[rustfmt::skip]
pub mod scripts;
#[rustfmt::skip]
pub mod spellings;
#[rustfmt::skip]
pub mod unions;

/// Sorted ranges that neither overlap nor touch.
pub type Table = &'static [(char, char)];

/// Tables, each beside its names: lower case, without punctuation, and separated by spaces.
pub type Index = &'static [(&'static str, Table)];
