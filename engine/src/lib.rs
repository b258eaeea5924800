//! Regular expressions and replacement templates in six flavors.

mod cancel;
mod haystack;

pub use cancel::{Cancel, SearchError};
pub use haystack::Haystack;
