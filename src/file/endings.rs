//! Converts a text's line endings.

use memchr::memchr_iter;

use crate::text::{Change, LineEnding, Text};

/// The change that puts every line break in one style. A CR file holds its breaks as LF, so only CRLF differs.
pub fn convert_endings(text: &Text, ending: LineEnding) -> Change {
    let wants_crlf = ending == LineEnding::CrLf;
    let mut change = Change::default();
    let mut chunk_start = 0;
    let mut byte_before_chunk = None;
    for chunk in text.chunks(0..text.len()).map(str::as_bytes) {
        for at in memchr_iter(b'\n', chunk) {
            let feed = chunk_start + at;
            let is_crlf = chunk[..at].last().or(byte_before_chunk) == Some(&b'\r');
            if is_crlf && !wants_crlf {
                change.replace(feed - 1..feed, "");
            } else if !is_crlf && wants_crlf {
                change.replace(feed..feed, "\r");
            }
        }
        chunk_start += chunk.len();
        byte_before_chunk = chunk.last().or(byte_before_chunk);
    }
    change
}
