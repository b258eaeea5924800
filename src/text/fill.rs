//! Filling paragraphs: breaking their lines afresh, so that each is as long as fits.
//!
//! A line's *prefix* is its indentation with any comment or quote marks. The lines of a paragraph
//! have the same marks, and keep them. A bullet starts a paragraph, whose other lines hang under its text.

use std::ops::Range;

use super::{Change, Line, LineEnding, LineSpan, Text, measure};

/// Marks that start the lines of a comment or a quotation in most texts.
const COMMON_MARKS: [&str; 4] = ["//", "#", ">", "%"];
/// These may follow a comment's mark and belong to it, as in `///` and `//!`.
const MARK_TAILS: [char; 2] = ['/', '!'];

pub struct Filler {
    pub text: Text,
    pub width: usize,
    pub tab_width: usize,
    pub ending: LineEnding,
    /// What starts a line of a comment in the text's language. `None` in plain text.
    pub comment_marks: Option<Vec<String>>,
}

/// A line, cut where its words begin.
struct Parts {
    prefix: String,
    /// With the blanks after it.
    bullet: String,
    words: String,
}

impl Parts {
    fn marks(&self) -> String {
        self.prefix.replace([' ', '\t'], "")
    }

    /// Whether it is left as it is: a blank line, a rule, a heading, a table's row or a fence.
    fn stands_alone(&self) -> bool {
        let is_heading = self.words.trim_start_matches('#').starts_with(' ');
        let is_markup = self.words.starts_with('|') || self.words.starts_with("```");
        !self.words.contains(char::is_alphanumeric) || is_heading || is_markup
    }

    fn is_continued_by(&self, next: &Parts) -> bool {
        !self.stands_alone()
            && !next.stands_alone()
            && next.bullet.is_empty()
            && self.marks().replace("/*", "*") == next.marks()
    }
}

/// The length of the bullet or the number that starts an item of a list, with the blanks after it.
fn bullet_length(line: &str) -> usize {
    let after_digits = line.trim_start_matches(|ch: char| ch.is_ascii_digit());
    let rest = match line.len() - after_digits.len() {
        0 => line.strip_prefix(['-', '*', '+', '•']),
        1..=3 => after_digits.strip_prefix(['.', ')']),
        _ => None,
    };
    let rest = rest.filter(|rest| rest.starts_with([' ', '\t']));
    rest.map_or(0, |rest| line.len() - rest.trim_start().len())
}

impl Filler {
    /// What follows a comment's or a quotation's mark at the start of `rest`.
    fn after_mark<'t>(&self, rest: &'t str) -> Option<&'t str> {
        let own = self.comment_marks.iter().flatten();
        let common = match self.comment_marks {
            None => &COMMON_MARKS[..],
            Some(_) => &[">"],
        };
        let mut marks = own.map(String::as_str).chain(common.iter().copied());
        let mark = marks.find(|mark| rest.starts_with(mark))?;
        let is_tail = |ch| mark.ends_with(ch) || (mark == "//" && MARK_TAILS.contains(&ch));
        let after = rest[mark.len()..].trim_start_matches(is_tail);
        // `#include` and `*pointer` are no comments.
        let needs_blank = matches!(mark, "#" | "*") && !after.is_empty();
        (!needs_blank || after.starts_with([' ', '\t'])).then_some(after)
    }

    fn parts(&self, line: Line) -> Parts {
        let content = self.text.slice(self.text.line_range(line));
        let mut rest = content.trim_start_matches([' ', '\t']);
        if let Some(after) = self.after_mark(rest) {
            rest = after.trim_start_matches([' ', '\t']);
            rest = rest.trim_start_matches(['>', ' ']);
        }
        let (bullet, words) = rest.split_at(bullet_length(rest));
        Parts {
            prefix: content[..content.len() - rest.len()].to_owned(),
            bullet: bullet.to_owned(),
            words: words.to_owned(),
        }
    }

    /// The lines of the paragraph that holds a line.
    pub fn paragraph_at(&self, line: Line) -> LineSpan {
        let mut first = line;
        while let Some(above) = first.previous()
            && self.parts(above).is_continued_by(&self.parts(first))
        {
            first = above;
        }
        LineSpan::new(first, self.paragraph_end(line, self.text.bottom_line()))
    }

    fn paragraph_end(&self, first: Line, limit: Line) -> Line {
        let mut last = first;
        while last < limit && self.parts(last).is_continued_by(&self.parts(last.next())) {
            last = last.next();
        }
        last
    }

    /// Adds the edits that fill each paragraph of some lines. They touch only the gaps between
    /// words, so cursors stay with their words.
    pub fn fill(&self, lines: LineSpan, change: &mut Change) {
        let mut first = lines.first;
        while first <= lines.last {
            let last = self.paragraph_end(first, lines.last);
            if !self.parts(first).stands_alone() {
                self.fill_paragraph(LineSpan::new(first, last), change);
            }
            first = last.next();
        }
    }

    fn fill_paragraph(&self, lines: LineSpan, change: &mut Change) {
        let Parts { prefix, bullet, .. } = self.parts(lines.first);
        let width_of = |text: &str| measure::width(text, self.tab_width);
        let hanging =
            prefix.replace("/**", " *").replace("/*", " *") + &" ".repeat(width_of(&bullet));
        let line_break = self.ending.in_text().to_owned() + &hanging;
        let mut column = width_of(&(prefix + &bullet));
        let mut previous_end = None;
        for word in lines.lines().flat_map(|line| self.words_of(line)) {
            let cells = width_of(&self.text.slice(word.clone()));
            if let Some(end) = previous_end.replace(word.end) {
                let old = self.text.slice(end..word.start);
                let gap = if old.contains('\n') { " " } else { &old };
                let fits = column + width_of(gap) + cells <= self.width;
                // At the start of a line, such a word would begin a list or a comment.
                let looks_like_mark = || {
                    let rest = self.text.slice(word.clone()) + " ";
                    bullet_length(&rest) > 0 || self.after_mark(&rest).is_some()
                };
                let new = if fits || looks_like_mark() {
                    column += width_of(gap);
                    gap
                } else {
                    column = width_of(&hanging);
                    &line_break
                };
                if new != old {
                    change.replace(end..word.start, new);
                }
            }
            column += cells;
        }
    }

    fn words_of(&self, line: Line) -> Vec<Range<usize>> {
        let words = self.parts(line).words;
        let mut start = self.text.line_end(line) - words.len();
        let ranges = words.split([' ', '\t']).map(|word| {
            let range = start..start + word.len();
            start = range.end + 1;
            range
        });
        ranges.filter(|range| !range.is_empty()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filled_paragraph_keeps_its_prefixes() {
        let rust = ["//", "/*", "*"].map(String::from);
        for (marks, before, after) in [
            (
                None,
                "a b\nc d e f g h i\n\nj\nk",
                "a b c d e f\ng h i\n\nj k",
            ),
            (None, "  aaaa bbbb cccc", "  aaaa bbbb\n  cccc"),
            (None, "> > aaa bbb ccc\n> d", "> > aaa bbb\n> > ccc\n> d"),
            (None, "- aaaa bbbb cc\n- d\n  e", "- aaaa bbbb\n  cc\n- d e"),
            (None, "10. aaaa bbbb", "10. aaaa\n    bbbb"),
            (None, "aaaaa bbbbb - c", "aaaaa bbbbb -\nc"),
            (None, "averyveryverylongword x", "averyveryverylongword\nx"),
            (None, "日本語 日本語 x", "日本語\n日本語 x"),
            (
                Some(&rust[..]),
                "/// aaa bbb ccc\n// d",
                "/// aaa bbb\n/// ccc\n// d",
            ),
            (
                Some(&rust[..]),
                "/* aaaa bbbb\n * c\n */",
                "/* aaaa\n * bbbb c\n */",
            ),
            (
                Some(&[]),
                "# Title\ntext\n| a |\n| b |",
                "# Title\ntext\n| a |\n| b |",
            ),
        ] {
            let text = Text::from(before);
            let filler = Filler {
                text: text.clone(),
                width: 11,
                tab_width: 4,
                ending: LineEnding::Lf,
                comment_marks: marks.map(<[String]>::to_vec),
            };
            let mut change = Change::default();
            filler.fill(LineSpan::new(Line(0), text.last_line()), &mut change);
            assert_eq!(text.apply(&change).to_string(), after);
        }
    }
}
