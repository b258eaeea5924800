//! Gives a replacement the case of the text that it replaces.

#[derive(Clone, Copy, PartialEq)]
enum WordCase {
    Lower,
    Upper,
    /// Only the first letter is known, as in `Name` or `OldName`.
    Capital,
    /// As in `oldName`.
    Camel,
}

/// Each word follows the matched word in the same place, and any further words follow the last. A single
/// matched word decides for all, and as a capital only for the first.
pub fn in_case_of(matched: &str, replacement: &str) -> String {
    let is_all_upper = case_of(matched) == Some(WordCase::Upper);
    let cases: Vec<_> = matched.split(is_separator).filter_map(case_of).collect();
    let mut output = String::with_capacity(replacement.len());
    let mut index = 0;
    for word in replacement.split_inclusive(is_separator) {
        let case = match cases[..] {
            _ if is_all_upper => Some(WordCase::Upper),
            [WordCase::Capital | WordCase::Camel] if index > 0 => None,
            _ => cases.get(index).or(cases.last()).copied(),
        };
        output.push_str(&recased(word, case));
        index += usize::from(word.contains(is_cased));
    }
    output
}

/// An apostrophe is part of its word: `Don't`, not `Don'T`.
fn is_separator(ch: char) -> bool {
    !ch.is_alphanumeric() && !matches!(ch, '\'' | '’' | '\u{300}'..='\u{36F}')
}

fn is_cased(ch: char) -> bool {
    ch.is_uppercase() || ch.is_lowercase()
}

fn case_of(text: &str) -> Option<WordCase> {
    let mut letters = text.chars().filter(|&ch| is_cased(ch));
    let first = letters.next()?;
    let has_later_upper = letters.clone().any(char::is_uppercase);
    let has_later_lower = letters.any(char::is_lowercase);
    Some(
        if first.is_uppercase() && has_later_upper && !has_later_lower {
            WordCase::Upper
        } else if first.is_uppercase() {
            WordCase::Capital
        } else if has_later_upper {
            WordCase::Camel
        } else {
            WordCase::Lower
        },
    )
}

/// Humps that the user typed inside a word stay, unless all of it is to be upper case.
fn recased(word: &str, case: Option<WordCase>) -> String {
    let Some(case) = case else {
        return word.to_owned();
    };
    if case == WordCase::Upper {
        return word.to_uppercase();
    }
    let is_all_upper = case_of(word) == Some(WordCase::Upper) && case != WordCase::Camel;
    let word = if is_all_upper {
        word.to_lowercase()
    } else {
        word.to_owned()
    };
    let Some((at, first)) = word.char_indices().find(|&(_, ch)| is_cased(ch)) else {
        return word;
    };
    let changed = if case == WordCase::Capital {
        first.to_uppercase().to_string()
    } else {
        first.to_lowercase().to_string()
    };
    [&word[..at], &changed, &word[at + first.len_utf8()..]].concat()
}
