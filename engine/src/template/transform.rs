//! `${1:/upcase}`, `/downcase`, `/capitalize` and `/asciify`.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::case::Case;
use crate::unicode::{WordKind, is_word};

type Transform = fn(&str) -> String;

/// In the order in which they run, however a template lists them.
const ALL: [(&str, Transform); 4] = [
    ("upcase", str::to_uppercase),
    ("downcase", str::to_lowercase),
    ("capitalize", capitalize),
    ("asciify", asciify),
];

/// Which of the transforms to run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transforms([bool; ALL.len()]);

impl Transforms {
    pub fn from_names<'a>(names: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut chosen = [false; ALL.len()];
        for name in names {
            chosen[ALL.iter().position(|(known, _)| *known == name)?] = true;
        }
        Some(Self(chosen))
    }

    pub fn apply(self, text: &str) -> String {
        ALL.iter()
            .zip(self.0)
            .filter(|(_, is_chosen)| *is_chosen)
            .fold(text.to_owned(), |text, ((_, run), _)| run(&text))
    }
}

/// Long enough to be raised in a title, but too slight.
const MINOR_WORDS: [&str; 5] = ["else", "from", "over", "then", "when"];

fn is_word_char(c: char) -> bool {
    is_word(WordKind::UnicodeMarks, c)
}

/// Splits `text` into words, each with what comes before it. The last word may be empty.
fn words(mut text: &str, continues: fn(char) -> bool) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (gap, rest) = text.split_at(text.find(is_word_char).unwrap_or(text.len()));
        let word;
        (word, text) = rest.split_at(rest.find(|c| !continues(c)).unwrap_or(rest.len()));
        (gap.len() + word.len() > 0).then_some((gap, word))
    })
}

fn capitalize(text: &str) -> String {
    let is_shouted = !text.contains(char::is_lowercase);
    let mut lowered = String::with_capacity(text.len());
    for (gap, word) in words(text, is_word_char) {
        lowered.push_str(gap);
        // Acronyms and words such as `iOS` keep their capitals.
        let is_capitalized =
            word.chars().nth(1).is_some() && !word.chars().skip(1).any(char::is_uppercase);
        if is_shouted || is_capitalized {
            Case::Lower.append(word, &mut lowered)
        } else {
            lowered.push_str(word)
        }
    }
    let mut out = String::with_capacity(text.len());
    lowered
        .split_inclusive('\n')
        .for_each(|line| raise_initials(line, &mut out));
    out
}

fn raise_initials(line: &str, out: &mut String) {
    let words: Vec<_> = words(line, |c| is_word_char(c) || matches!(c, '-' | '\'' | '’')).collect();
    // A number is not the first or last word: in `1. élan`, the word is.
    let is_lettered = |(_, word): &(&str, &str)| word.contains(char::is_alphabetic);
    let ends = [
        words.iter().position(is_lettered),
        words.iter().rposition(is_lettered),
    ];
    for (index, (gap, word)) in words.into_iter().enumerate() {
        let is_raised = ends.contains(&Some(index))
            || (word.chars().count() >= 4 && !MINOR_WORDS.contains(&word));
        let (initial, rest) = word.split_at(word.ceil_char_boundary(usize::from(is_raised)));
        out.push_str(gap);
        Case::Upper.append(initial, out);
        out.push_str(rest);
    }
}

/// The spellings of the Latin letters and the punctuation that do not decompose into ASCII.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 36] = [
    ("Æ", "AE"), ("æ", "ae"), ("Œ", "OE"), ("œ", "oe"), ("Ø", "O"), ("ø", "o"), ("ẞ", "SS"), ("ß", "ss"),
    ("ÐĐ", "D"), ("ðđ", "d"), ("Þ", "TH"), ("þ", "th"), ("Ł", "L"), ("ł", "l"), ("Ħ", "H"), ("ħ", "h"),
    ("Ŧ", "T"), ("ŧ", "t"), ("Ŋ", "N"), ("ŋ", "n"), ("ı", "i"), ("ƒ", "f"), ("‘’‚′", "'"), ("“”„", "\""),
    ("‐–−", "-"), ("—", "--"), ("«", "<<"), ("»", ">>"), ("⁄÷", "/"), ("×", "x"), ("©", "(C)"), ("®", "(R)"),
    ("€", "EUR"), ("£", "GBP"), ("¡", "!"), ("¿", "?"),
];

/// Characters of other scripts have no spelling in ASCII, and stay as they are.
fn asciify(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        let start = out.len();
        for part in c.nfkd() {
            match SPELLINGS
                .iter()
                .find(|(chars, _)| !part.is_ascii() && chars.contains(part))
            {
                Some((_, spelling)) => out.push_str(spelling),
                None if is_combining_mark(part) && out.ends_with(|base: char| base.is_ascii()) => {}
                None => out.push(part),
            }
        }
        if !out[start..].is_ascii() {
            out.truncate(start);
            out.push(c);
        }
    }
    out
}
