//! Automatic indentation by the regexes of the language: on Enter, on typing a closer, and for whole
//! lines.

mod follower;
mod nesting;
mod reindent;
mod typing;
mod unit;

pub use reindent::reindent;
pub use typing::{Indenter, NewLine};
pub use unit::{Unit, leading, leading_width};

#[cfg(test)]
mod tests;
