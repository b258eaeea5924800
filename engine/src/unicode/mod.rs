//! What the engine knows about Unicode: word characters, case folding and named properties.
//!
//! A pattern is compiled at every key, so everything here is a static table and nothing is built at run time.

mod fold;
pub(crate) mod normalization;
pub(crate) mod property;
pub(crate) mod tables;
mod word;

pub(crate) use fold::{
    all_cases, close_over_ascii_case, close_over_case, full_fold, multi_char_folds, simple_fold,
};
pub(crate) use word::{WordKind, is_word, non_word_set, word_set};

/// Whether [`RegexBuilder::whole_word`](crate::RegexBuilder::whole_word) takes `c` for a part of a word.
#[inline]
pub fn is_word_character(c: char) -> bool {
    is_word(WordKind::Unicode, c)
}

/// The one character that stands for all the cases of `c`, by Unicode's simple case folding.
///
/// ```
/// use lariat_engine::fold_case;
///
/// assert_eq!(fold_case('Σ'), fold_case('ς'));
/// ```
#[inline]
pub fn fold_case(c: char) -> char {
    simple_fold(c)
}
