//! `/capitalize`: makes a title of each line.

use crate::template::case::Case;
use crate::unicode::{WordKind, is_word};

/// A shorter word is raised only if it is the first or the last of its line.
const SHORTEST_MAJOR_WORD: usize = 4;

/// Long enough to be raised in a title, but too slight.
const MINOR_WORDS: [&str; 5] = ["else", "from", "over", "then", "when"];

pub(super) fn capitalize(text: &str) -> String {
    let mut title = String::with_capacity(text.len());
    for line in lower_words(text).split_inclusive('\n') {
        raise_initials(line, &mut title);
    }
    title
}

/// Lowers all of a text in capitals, and otherwise only its Capitalized words. Acronyms and words such as `iOS` keep
/// their capitals.
fn lower_words(text: &str) -> String {
    let is_all_capitals = !text.contains(char::is_lowercase);
    let mut lowered = String::with_capacity(text.len());
    for Word { gap, text: word } in words(text, is_word_char) {
        lowered.push_str(gap);
        let mut after_initial = word.chars().skip(1).peekable();
        let is_capitalized =
            after_initial.peek().is_some() && !after_initial.any(char::is_uppercase);
        if is_all_capitals || is_capitalized {
            Case::Lower.append(word, &mut lowered);
        } else {
            lowered.push_str(word);
        }
    }
    lowered
}

fn raise_initials(line: &str, out: &mut String) {
    let words: Vec<_> = words(line, |c| is_word_char(c) || matches!(c, '-' | '\'' | '’')).collect();
    // A number is not the first or last word: in `1. élan`, the word is.
    let has_letters = |word: &Word| word.text.contains(char::is_alphabetic);
    let first = words.iter().position(has_letters);
    let last = words.iter().rposition(has_letters);
    for (index, Word { gap, text }) in words.into_iter().enumerate() {
        out.push_str(gap);
        let is_major = text.chars().count() >= SHORTEST_MAJOR_WORD && !MINOR_WORDS.contains(&text);
        if is_major || first == Some(index) || last == Some(index) {
            let (initial, rest) = text.split_at(text.ceil_char_boundary(1));
            Case::Upper.append(initial, out);
            out.push_str(rest);
        } else {
            out.push_str(text);
        }
    }
}

struct Word<'a> {
    /// What stands between it and the word before.
    gap: &'a str,
    /// Empty if the text ends in a gap.
    text: &'a str,
}

/// Splits a text into words, which start with a word character and go on for as long as `continues` says.
fn words(mut rest: &str, continues: fn(char) -> bool) -> impl Iterator<Item = Word<'_>> {
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (gap, from_word) = rest.split_at(rest.find(is_word_char).unwrap_or(rest.len()));
        let length = from_word.find(|c| !continues(c)).unwrap_or(from_word.len());
        rest = &from_word[length..];
        Some(Word {
            gap,
            text: &from_word[..length],
        })
    })
}

fn is_word_char(c: char) -> bool {
    is_word(WordKind::UnicodeMarks, c)
}
