//! How a regex in a user's file is reported when it does not compile.

/// The message quotes this much of the pattern. A grammar's patterns can be thousands of characters long.
const QUOTED_CHARS: usize = 24;

#[derive(Debug, thiserror::Error)]
#[error("bad pattern at `{excerpt}`: {message}")]
pub struct BadPattern {
    excerpt: String,
    message: String,
}

impl BadPattern {
    pub fn new(source: &str, error: &lariat_engine::Error) -> BadPattern {
        let start = source.floor_char_boundary(error.span().start);
        BadPattern {
            excerpt: source[start..].chars().take(QUOTED_CHARS).collect(),
            message: error.message().to_string(),
        }
    }
}
