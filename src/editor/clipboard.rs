//! The editor's own clipboard. It always works, and it remembers each cursor's piece. The interface
//! mirrors it to the system's clipboard or the terminal's.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::edit::Edit;
use crate::text::{LineEnding, Selections, Text};

/// Reads the system's clipboard. It may block.
pub type PasteSource = Arc<dyn Fn() -> Option<String> + Send + Sync>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ClipKind {
    #[default]
    Selections,
    /// Taken with nothing selected, so it is pasted above the cursor's line.
    Lines,
    /// Its pieces stood one under the other, in so many columns. At one cursor, they are pasted so again.
    Column { width: usize },
}

/// What was cut or copied. Clones are cheap.
#[derive(Clone, Default)]
pub struct Clip {
    /// One for each selection.
    pieces: Arc<Vec<String>>,
    kind: ClipKind,
    /// The style of the text that it came from. Pasted into the same style, it is left exactly as it is.
    ending: LineEnding,
}

impl Clip {
    /// A larger clip stays inside the editor.
    pub const LARGE_BYTES: usize = 16 << 20;

    /// The ranges of a text, each added to the same piece of an `earlier` clip.
    pub fn of(
        text: &Text,
        ranges: &[Range<usize>],
        kind: ClipKind,
        ending: LineEnding,
        earlier: &Clip,
    ) -> Clip {
        let piece = |(index, range): (usize, &Range<usize>)| {
            let mut piece = earlier.pieces.get(index).cloned().unwrap_or_default();
            piece.extend(text.chunks(range.clone()));
            if kind == ClipKind::Lines && !piece.ends_with('\n') {
                piece.push_str(ending.in_text());
            }
            piece
        };
        Clip {
            pieces: Arc::new(ranges.iter().enumerate().map(piece).collect()),
            kind,
            ending,
        }
    }

    /// Text from another program. Terminals send a CR for each line break.
    pub fn foreign(text: &str) -> Clip {
        Clip {
            pieces: Arc::new(vec![text.replace("\r\n", "\n").replace('\r', "\n")]),
            ..Clip::default()
        }
    }

    /// A text whose every character stays as it is.
    pub fn verbatim(text: String) -> Clip {
        Clip {
            pieces: Arc::new(vec![text]),
            ..Clip::default()
        }
    }

    pub fn column(rows: Vec<String>, width: usize, ending: LineEnding) -> Clip {
        Clip {
            pieces: Arc::new(rows),
            kind: ClipKind::Column { width },
            ending,
        }
    }

    /// A text that ends in a line break is taken for whole lines.
    pub fn with_kind_guessed(mut self) -> Clip {
        if self.kind == ClipKind::Selections
            && matches!(&self.pieces[..], [only] if only.ends_with('\n'))
        {
            self.kind = ClipKind::Lines;
        }
        self
    }

    /// This and another, as one. If either is whole lines, so is the result.
    pub fn followed_by(&self, later: &Clip) -> Clip {
        if self.is_nothing() {
            return later.clone();
        }
        let line_break = self.ending.in_text();
        let mut parts = [self, later].map(|clip| clip.in_style(self.ending));
        let mut kind = self.kind;
        if self.kind == ClipKind::Lines || later.kind == ClipKind::Lines {
            kind = ClipKind::Lines;
            for (part, clip) in parts.iter_mut().zip([self, later]) {
                *part += if clip.kind == kind { "" } else { line_break };
            }
        }
        let pieces = match kind {
            ClipKind::Column { .. } => {
                let rows = parts.iter().flat_map(|part| part.split(line_break));
                rows.map(str::to_owned).collect()
            }
            _ => vec![parts.concat()],
        };
        Clip {
            pieces: Arc::new(pieces),
            kind,
            ending: self.ending,
        }
    }

    pub fn kind(&self) -> ClipKind {
        self.kind
    }

    pub fn pieces(&self) -> &[String] {
        &self.pieces
    }

    /// Whether nothing has been put into it, not even an empty text.
    pub fn is_nothing(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn is_within_line(&self) -> bool {
        self.kind == ClipKind::Selections
            && matches!(&self.pieces[..], [only] if !only.contains('\n'))
    }

    /// All of it, for a text whose line breaks have the style `ending`.
    pub fn in_style(&self, ending: LineEnding) -> String {
        let joined = self.joined();
        if self.ending == ending {
            joined
        } else {
            ending.restyle(&joined).into_owned()
        }
    }

    /// The same text, to be pasted at the cursor whatever it was taken as.
    pub fn into_inline(self) -> Clip {
        Clip {
            pieces: if self.kind == ClipKind::Lines {
                Arc::new(vec![self.joined()])
            } else {
                self.pieces
            },
            kind: ClipKind::Selections,
            ending: self.ending,
        }
    }

    pub fn joined(&self) -> String {
        self.pieces.join(if self.kind == ClipKind::Lines {
            ""
        } else {
            self.ending.in_text()
        })
    }

    pub fn bytes(&self) -> usize {
        self.pieces.iter().map(String::len).sum()
    }

    pub fn is_large(&self) -> bool {
        self.bytes() > Clip::LARGE_BYTES
    }

    /// How much pasting at these selections would add.
    pub fn bytes_pasted_at(&self, selections: &Selections) -> usize {
        if self.is_spread_over(selections) {
            self.bytes()
        } else {
            self.bytes().saturating_mul(selections.count())
        }
    }

    /// With as many pieces as cursors, each cursor gets its own. Otherwise each gets all of them.
    fn is_spread_over(&self, selections: &Selections) -> bool {
        self.pieces.len() == selections.count()
    }

    /// The edit that pastes it into a text whose line breaks have the style `ending`.
    pub fn paste(&self, text: &Text, selections: &Selections, ending: LineEnding) -> Edit {
        let joined;
        let pieces = if self.is_spread_over(selections) {
            &self.pieces[..]
        } else {
            joined = [self.joined()];
            &joined[..]
        };
        let mut pieces = pieces.iter().cycle();
        Edit::each(selections, |selection| {
            let piece = pieces.next().map_or("", String::as_str);
            let mut range = selection.range();
            if self.kind == ClipKind::Lines && selection.is_empty() {
                let line_start = text.line_start(text.line_of(selection.head));
                range = line_start..line_start;
            }
            (
                range,
                if self.ending == ending {
                    piece.into()
                } else {
                    ending.restyle(piece)
                },
            )
        })
    }
}

#[derive(Default)]
pub struct Clipboard {
    /// By register. `None` is the one that is shared with other programs.
    clips: HashMap<Option<char>, Clip>,
    system: Option<PasteSource>,
}

impl Clipboard {
    pub fn get(&self, register: Option<char>) -> Clip {
        self.clips.get(&register).cloned().unwrap_or_default()
    }

    pub fn set(&mut self, register: Option<char>, clip: Clip) {
        self.clips.insert(register, clip);
    }

    pub fn system(&self) -> Option<&PasteSource> {
        self.system.as_ref()
    }

    pub fn connect(&mut self, system: Option<PasteSource>) {
        self.system = system;
    }
}
