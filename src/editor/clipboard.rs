//! Cut, copy and paste. The editor's own clipboard always works and remembers each cursor's piece; the interface
//! mirrors it to the system's or the terminal's.

use std::ops::Range;
use std::sync::Arc;

use super::edit::{Edit, Place};
use super::{Editor, Focus, Request};
use crate::config::ClipboardMode;
use crate::text::{Change, LineEnding, Selection, Text};

/// More than this is copied as a job, and stays inside the editor.
const LARGE_BYTES: usize = 16 << 20;

#[derive(Clone, Default)]
pub struct Clip {
    /// One for each selection.
    pieces: Arc<Vec<String>>,
    /// Taken with nothing selected, so it is pasted above the cursor's line.
    whole_lines: bool,
    /// The style of the text that it came from; pasted into the same style, it is left exactly as it is.
    ending: LineEnding,
}

impl Clip {
    pub fn joined(&self) -> String {
        self.pieces.join(if self.whole_lines {
            ""
        } else {
            self.ending.in_text()
        })
    }

    fn len(&self) -> usize {
        self.pieces.iter().map(String::len).sum()
    }

    fn foreign(text: &str) -> Clip {
        Clip {
            pieces: Arc::new(vec![text.replace("\r\n", "\n").replace('\r', "\n")]),
            ..Clip::default()
        }
    }
}

impl Editor {
    /// Copies the selections, or with none their lines. A line cut right after another is added to it.
    pub(super) fn copy(&mut self, cut: bool) {
        let (text, all) = (self.text(), self.selections().all());
        let whole_lines = all.iter().all(Selection::is_empty) && self.field().is_none();
        let line =
            |at: usize| text.line_start(text.line_of(at))..text.line_start(text.line_of(at).next());
        let mut ranges: Vec<_> = all
            .iter()
            .map(|one| {
                if whole_lines {
                    line(one.head)
                } else {
                    one.range()
                }
            })
            .collect();
        ranges.dedup();
        self.take(
            ranges,
            whole_lines,
            cut,
            cut && whole_lines && self.last_command == "cut" && self.clip.whole_lines,
        );
    }

    pub(super) fn cut_to_line_end(&mut self) {
        let text = self.text();
        let rest = |at: usize| at..text.line_end(text.line_of(at)).max(text.next_boundary(at));
        let ranges = self
            .selections()
            .all()
            .iter()
            .map(|selection| rest(selection.head))
            .collect();
        self.take(ranges, false, true, self.last_command == "cut-to-line-end");
    }

    fn take(&mut self, ranges: Vec<Range<usize>>, whole_lines: bool, cut: bool, append: bool) {
        let bytes: usize = ranges.iter().map(Range::len).sum();
        if bytes == 0 {
            return;
        }
        let text = self.text().clone();
        let ending = self.ending();
        let earlier = if append {
            self.clip.pieces.clone()
        } else {
            Arc::default()
        };
        let mut removal = Change::default();
        ranges
            .iter()
            .filter(|_| cut)
            .for_each(|range| removal.replace(range.clone(), ""));
        let gather = move || {
            let piece = |(index, range): (usize, Range<usize>)| {
                let mut piece =
                    earlier.get(index).cloned().unwrap_or_default() + &text.slice(range);
                if whole_lines && !piece.ends_with('\n') {
                    piece.push_str(ending.in_text());
                }
                piece
            };
            Clip {
                pieces: Arc::new(ranges.into_iter().enumerate().map(piece).collect()),
                whole_lines,
                ending,
            }
        };
        let keep = move |editor: &mut Editor, clip: Clip| {
            if clip.len() <= LARGE_BYTES {
                editor.requests.push(Request::Copy(clip.joined()));
            } else if editor.setup.settings.clipboard != ClipboardMode::Internal {
                editor.warn(format!(
                    "Copied inside the editor only: it is over {} MiB",
                    LARGE_BYTES >> 20
                ));
            }
            editor.clip = clip;
            if cut {
                editor.apply(Edit::new(removal, Place::Behind));
            } else if std::mem::take(&mut editor.cursors.marking) {
                editor.select_each(|_, selection| Selection::cursor(selection.head));
            }
        };
        if bytes > LARGE_BYTES {
            self.run_job("Copying", move |_| gather(), keep)
        } else {
            keep(self, gather())
        }
    }

    pub(super) fn paste(&mut self) {
        self.with_clipboard(Editor::insert_clip);
    }

    /// Calls `then` with what a paste would insert. If that takes reading the system's clipboard, it is a job.
    pub(super) fn with_clipboard(&mut self, then: impl FnOnce(&mut Editor, Clip) + Send + 'static) {
        let is_copy = |request: &Request| matches!(request, Request::Copy(_));
        let is_unsent = self.requests.iter().any(is_copy) || self.clip.len() > LARGE_BYTES;
        let is_shared = matches!(
            self.setup.settings.clipboard,
            ClipboardMode::Auto | ClipboardMode::System
        );
        let read = match &self.paste_source {
            Some(read) if is_shared && !is_unsent => read.clone(),
            _ => return then(self, self.clip.clone()),
        };
        self.run_job(
            "Pasting",
            move |_| read(),
            |editor, found| match found {
                Some(text) if text != editor.clip.joined() => then(editor, Clip::foreign(&text)),
                _ => then(editor, editor.clip.clone()),
            },
        );
    }

    /// Bracketed paste: the text goes in as it is, with no indentation and no keys run.
    pub(super) fn paste_from_terminal(&mut self, text: &str) {
        if !matches!(self.focus(), Focus::Question | Focus::Results) {
            self.last_command = "";
            self.insert_clip(Clip::foreign(text));
        }
    }

    fn insert_clip(&mut self, clip: Clip) {
        let ending = self.ending();
        let count = self.selections().all().len();
        let above = clip.whole_lines && self.field().is_none();
        let spread = clip.pieces.len() == count;
        let bytes = clip.len() * if spread { 1 } else { count };
        if bytes > Text::MAX_EDIT_BYTES {
            return self.complain(format!(
                "Not pasted: one edit adds at most {} GiB",
                Text::MAX_EDIT_BYTES >> 30
            ));
        }
        self.apply_planned(bytes, move |text, selections| {
            let joined = if spread { String::new() } else { clip.joined() };
            let mut pieces = clip.pieces.iter().filter(|_| spread);
            Edit::each(selections, |selection| {
                let piece = pieces.next().unwrap_or(&joined);
                let start = text.line_start(text.line_of(selection.head));
                let range = if above && selection.is_empty() {
                    start..start
                } else {
                    selection.range()
                };
                (
                    range,
                    if clip.ending == ending {
                        piece.into()
                    } else {
                        ending.restyle(piece)
                    },
                )
            })
        });
    }
}
