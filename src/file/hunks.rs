//! Compares two texts by their lines, whatever their line endings are.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use crate::text::{Change, Line, LineEnding, Text, measure, words};

/// After this long, what is left to compare counts as changed. The result is coarser, and still true.
const DIFF_TIME: Duration = Duration::from_millis(if cfg!(test) { 5000 } else { 500 });

/// A run of lines that differ. Either side may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hunk {
    pub old: Range<Line>,
    pub new: Range<Line>,
}

/// The bytes of some lines, with their line breaks.
pub fn bytes_of(text: &Text, lines: &Range<Line>) -> Range<usize> {
    text.line_start(lines.start)..text.line_start(lines.end)
}

/// In the order of the texts. A last line that gains or loses its line break has changed.
pub fn hunks(old: &Text, new: &Text) -> Vec<Hunk> {
    let [old, new] = [old, new].map(|text| text.slice_with_lf(0..text.len()));
    let [old, new] = [&old, &new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let lines = |range: Range<usize>| Line(range.start)..Line(range.end);
    let hunk = |Run { old, new }| Hunk {
        old: lines(old),
        new: lines(new),
    };
    let runs = differing_runs(&old, &new, Instant::now() + DIFF_TIME);
    runs.into_iter().map(hunk).collect()
}

/// The least change that gives `old` the lines of `new`, so that positions hold even inside a line that
/// changes. Lines that stay keep their endings, and the others get `ending`.
pub fn least_change(old: &Text, new: &Text, ending: LineEnding) -> Change {
    let hunks = hunks(old, new);
    let deadline = Instant::now() + DIFF_TIME;
    let mut change = Change::default();
    for hunk in hunks {
        let range = bytes_of(old, &hunk.old);
        let removed = old.slice(range.clone());
        let inserted = new.slice(bytes_of(new, &hunk.new));
        let inserted = ending.restyle(&inserted);
        let [removed, inserted] = [&removed, &inserted].map(|text| pieces(text));
        let mut offset = range.start;
        let mut passed = 0;
        let length = |pieces: &[&str]| pieces.iter().map(|piece| piece.len()).sum::<usize>();
        for run in differing_runs(&removed, &inserted, deadline) {
            let start = offset + length(&removed[passed..run.old.start]);
            passed = run.old.end;
            offset = start + length(&removed[run.old]);
            change.replace(start..offset, &inserted[run.new].concat());
        }
    }
    change
}

/// Cuts a text into its words and the graphemes between them.
fn pieces(text: &str) -> Vec<&str> {
    let mut pieces: Vec<&str> = Vec::new();
    let mut start = 0;
    let mut end = 0;
    let mut is_in_word = false;
    for grapheme in measure::graphemes(text) {
        let is_letter = grapheme.starts_with(words::is_word);
        if is_letter && is_in_word {
            pieces.pop();
        } else {
            start = end;
        }
        is_in_word = is_letter;
        end += grapheme.len();
        pieces.push(&text[start..end]);
    }
    pieces
}

/// Indexes into two lists.
struct Run {
    old: Range<usize>,
    new: Range<usize>,
}

fn differing_runs(old: &[&str], new: &[&str], deadline: Instant) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let mut passed = Run {
        old: 0..0,
        new: 0..0,
    };
    for step in capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(deadline)) {
        passed = Run {
            old: passed.old.end..passed.old.end + step.old_range().len(),
            new: passed.new.end..passed.new.end + step.new_range().len(),
        };
        match runs.last_mut() {
            _ if step.tag() == DiffTag::Equal => {}
            Some(last) if last.old.end == passed.old.start => {
                last.old.end = passed.old.end;
                last.new.end = passed.new.end;
            }
            _ => runs.push(Run {
                old: passed.old.clone(),
                new: passed.new.clone(),
            }),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_change_gives_the_new_text() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut scribble = || -> String {
            let pieces = ["a", "bc", " ", "\n", "é", "(", "\n  "];
            let length = random.usize(..30);
            (0..length)
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect()
        };
        for ending in [LineEnding::Lf, LineEnding::CrLf].repeat(300) {
            let old = Text::from(&*ending.restyle(&scribble()));
            let new = scribble();
            let change = least_change(&old, &Text::from(&*new), ending);
            assert_eq!(
                old.apply(&change).to_string(),
                ending.restyle(&new),
                "{old:?}"
            );
        }
    }

    #[test]
    fn only_what_differs_is_replaced() {
        let old = Text::from("a\r\nb=c\nd\r\n");
        let change = least_change(&old, &Text::from("a\nb = c\nd\n"), LineEnding::Lf);
        assert_eq!(change.inserted(), "  ");
        assert_eq!(old.apply(&change).to_string(), "a\r\nb = c\nd\r\n");
    }
}
