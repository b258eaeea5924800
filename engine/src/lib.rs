//! Regular expressions and replacement templates in six flavors.

mod cancel;
mod charset;
mod error;
mod haystack;
mod syntax;
mod template;
mod unicode;

pub use cancel::{Cancel, SearchError};
pub use haystack::Haystack;
pub use {error::*, syntax::api::*, template::api::*};
