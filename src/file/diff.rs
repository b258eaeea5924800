//! The hunks of a unified diff. They are made from the edits themselves, so that takes linear time.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use super::difference;
use crate::text::Text;

const CONTEXT_LINES: usize = 3;

/// Something of the old version, and its like in the new one.
#[derive(Clone, Copy)]
pub struct Sides<T> {
    pub old: T,
    pub new: T,
}

/// A range of the old version, and the range of the new one that takes its place. Between two edits the
/// versions are the same.
pub type Edit = Sides<Range<usize>>;

/// What a line of a hunk is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineKind {
    Heading,
    Context,
    Removed,
    Added,
    /// It says that the line before it has no line break.
    Note,
}

impl LineKind {
    /// What the line starts with.
    pub fn mark(self) -> &'static str {
        match self {
            LineKind::Heading | LineKind::Note => "",
            LineKind::Context => " ",
            LineKind::Removed => "-",
            LineKind::Added => "+",
        }
    }
}

/// For two texts of which it is not known how one was made from the other.
pub fn edits_between(old: &Text, new: &Text) -> Vec<Edit> {
    let change = difference(old, new);
    let edits = change.edits().map(|(edit, _)| Edit {
        old: edit.old,
        new: edit.new,
    });
    edits.collect()
}

/// The unified diff of two texts, for people to read: its lines end in LF. It is empty if they are the same.
pub fn unified(names: Sides<&str>, old: &Text, new: &Text) -> String {
    let edits = edits_between(old, new);
    let mut hunks = String::new();
    let (old, new) = (old.to_string(), new.to_string());
    Diff::new(old.as_bytes(), new.as_bytes()).hunks(&edits, |kind, line| {
        let line = String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line));
        hunks.extend([kind.mark(), &line, "\n"]);
    });
    if hunks.is_empty() {
        return hunks;
    }
    format!("--- {}\n+++ {}\n{hunks}", names.old, names.new)
}

pub struct Diff<'a> {
    old: &'a [u8],
    new: &'a [u8],
}

impl<'a> Diff<'a> {
    pub fn new(old: &'a [u8], new: &'a [u8]) -> Self {
        Diff { old, new }
    }

    /// Gives `print` each line of the hunks, without its mark and its LF. `edits` are in order.
    pub fn hunks(&self, edits: &[Edit], mut print: impl FnMut(LineKind, &[u8])) {
        let changes = self.changed_lines(edits);
        let share_context = |earlier: &Edit, later: &Edit| {
            let between = &self.old[earlier.old.end..later.old.start];
            lines(between).nth(2 * CONTEXT_LINES).is_none()
        };
        let mut old_counter = LineCounter::new(self.old);
        let mut new_counter = LineCounter::new(self.new);
        let mut print_lines = |kind: LineKind, bytes: &[u8]| {
            for line in lines(bytes) {
                print(kind, line.strip_suffix(b"\n").unwrap_or(line));
                if !line.ends_with(b"\n") {
                    print(LineKind::Note, b"\\ No newline at end of file");
                }
            }
        };
        for hunk in changes.chunk_by(share_context) {
            let extent = self.with_context(span(hunk));
            let from = old_counter.describe(extent.old.clone());
            let to = new_counter.describe(extent.new);
            print_lines(
                LineKind::Heading,
                format!("@@ -{from} +{to} @@\n").as_bytes(),
            );

            let mut printed_to = extent.old.start;
            for adjacent in hunk.chunk_by(|earlier, later| earlier.old.end == later.old.start) {
                let change = span(adjacent);
                print_lines(LineKind::Context, &self.old[printed_to..change.old.start]);
                printed_to = change.old.end;
                print_lines(LineKind::Removed, &self.old[change.old]);
                print_lines(LineKind::Added, &self.new[change.new]);
            }
            print_lines(LineKind::Context, &self.old[printed_to..extent.old.end]);
        }
    }

    /// Widens the edits to whole lines of both versions, joining those that share one.
    pub fn changed_lines(&self, edits: &[Edit]) -> Vec<Edit> {
        let mut changes = Vec::new();
        let mut edits = edits.iter().peekable();
        while let Some(first) = edits.next() {
            let mut last = first;
            let mut end = line_end(self.old, first.old.end);
            // A last line without a break also holds an edit at its very end.
            while let Some(next) =
                edits.next_if(|next| next.old.start < end || !self.old[..end].ends_with(b"\n"))
            {
                last = next;
                if next.old.end >= end {
                    end = line_end(self.old, next.old.end);
                }
            }
            let before = first.old.start - line_start(self.old, first.old.start);
            let after = end - last.old.end;
            let change = self.without_equal_lines(Edit {
                old: first.old.start - before..end,
                new: first.new.start - before..last.new.end + after,
            });
            if !change.old.is_empty() || !change.new.is_empty() {
                changes.push(change);
            }
        }
        changes
    }

    /// Drops the lines that both sides start or end with.
    fn without_equal_lines(&self, mut change: Edit) -> Edit {
        let length_if_equal = |(old, new): (&[u8], &[u8])| (old == new).then_some(old.len());
        let old_lines = lines(&self.old[change.old.clone()]);
        let new_lines = lines(&self.new[change.new.clone()]);
        let lead: usize = old_lines.zip(new_lines).map_while(length_if_equal).sum();
        change.old.start += lead;
        change.new.start += lead;

        let old_lines = lines(&self.old[change.old.clone()]).rev();
        let new_lines = lines(&self.new[change.new.clone()]).rev();
        let tail: usize = old_lines.zip(new_lines).map_while(length_if_equal).sum();
        change.old.end -= tail;
        change.new.end -= tail;
        change
    }

    fn with_context(&self, change: Edit) -> Edit {
        let earlier = lines(&self.old[..change.old.start]).rev();
        let later = lines(&self.old[change.old.end..]);
        let before: usize = earlier.take(CONTEXT_LINES).map(<[u8]>::len).sum();
        let after: usize = later.take(CONTEXT_LINES).map(<[u8]>::len).sum();
        Edit {
            old: change.old.start - before..change.old.end + after,
            new: change.new.start - before..change.new.end + after,
        }
    }
}

/// One edit from the start of the first to the end of the last. There must be at least one.
fn span(edits: &[Edit]) -> Edit {
    let first = &edits[0];
    let last = &edits[edits.len() - 1];
    Edit {
        old: first.old.start..last.old.end,
        new: first.new.start..last.new.end,
    }
}

/// Numbers the lines of one version, going only forwards.
struct LineCounter<'a> {
    bytes: &'a [u8],
    offset: usize,
    lines_before: usize,
}

impl<'a> LineCounter<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        LineCounter {
            bytes,
            offset: 0,
            lines_before: 0,
        }
    }

    /// `FIRST,COUNT`. For an empty range the format wants the line before it.
    fn describe(&mut self, range: Range<usize>) -> String {
        self.lines_before += memchr_iter(b'\n', &self.bytes[self.offset..range.start]).count();
        self.offset = range.start;
        let count = lines(&self.bytes[range]).count();
        let first = self.lines_before + usize::from(count > 0);
        format!("{first},{count}")
    }
}

fn lines(bytes: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

fn line_start(bytes: &[u8], at: usize) -> usize {
    memrchr(b'\n', &bytes[..at]).map_or(0, |feed| feed + 1)
}

/// The end of the line that holds `at`, with its LF.
fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |feed| at + feed + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_texts_give_the_lines_that_differ() {
        let names = Sides {
            old: "old",
            new: "new",
        };
        let diff = |old: &str, new: &str| unified(names, &old.into(), &new.into());
        assert_eq!(diff("a\n", "a\n"), "");
        assert_eq!(
            diff("a\r\nbat\r\nc", "a\r\nbit\r\nc"),
            "--- old\n+++ new\n@@ -1,3 +1,3 @@\n a\n-bat\n+bit\n c\n\\ No newline at end of file\n"
        );
    }
}
