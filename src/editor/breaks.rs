//! What an edit does to a text's line breaks.
//!
//! A document's format says how its lines end. Enter writes that ending, and a search hides the CR of a
//! CRLF only if the format says that there may be one. So the format has to follow edits that write or
//! remove CRs themselves.

use memchr::memchr_iter;

use crate::file::Format;
use crate::text::{Change, LineEnding, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breaks {
    Unchanged,
    AddsCrLf,
    /// All those of the new text.
    Counted {
        lf: usize,
        crlf: usize,
    },
}

impl Breaks {
    /// It looks only at what is inserted. An edit that can part or join a CR and an LF needs `count`.
    pub fn written_by(change: &Change) -> Breaks {
        if change.inserted().contains("\r\n") {
            Breaks::AddsCrLf
        } else {
            Breaks::Unchanged
        }
    }

    /// It reads the whole text.
    pub fn count(text: &Text) -> Breaks {
        let mut all = 0;
        let mut crlf = 0;
        let mut last_byte = None;
        for chunk in text.chunks(0..text.len()).map(str::as_bytes) {
            for at in memchr_iter(b'\n', chunk) {
                all += 1;
                crlf += usize::from(chunk[..at].last().or(last_byte) == Some(&b'\r'));
            }
            last_byte = chunk.last().or(last_byte);
        }
        Breaks::Counted {
            lf: all - crlf,
            crlf,
        }
    }

    /// The format of a text after the edit.
    pub fn applied_to(self, format: &Format) -> Format {
        let (ending, mixed) = match (self, format.ending) {
            (Breaks::Unchanged, _) | (_, LineEnding::Cr) | (Breaks::AddsCrLf, LineEnding::CrLf) => {
                return format.clone();
            }
            (Breaks::AddsCrLf, ending) => (ending, true),
            (Breaks::Counted { lf: 0, crlf: 0 }, ending) => (ending, false),
            (Breaks::Counted { lf, crlf }, _) => {
                (LineEnding::commoner(lf, crlf), lf > 0 && crlf > 0)
            }
        };
        Format {
            ending,
            mixed,
            ..format.clone()
        }
    }
}
