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
