//! The notes that say how a translation differs from its original.

use std::collections::HashSet;

use crate::charset::CharSet;
use crate::syntax::error::without_controls;
use crate::syntax::explain::describe_text;
use crate::syntax::flavor::Flavor;

/// A note quotes no more than this of a pattern.
const MAX_QUOTED_CHARS: usize = 40;

/// Where one of these shows a difference, it is the example. They are in the order of how often texts have them.
const FAMILIAR: &str = "\n$~_éÉжЖ中\u{a0}\r\x0c٣²“€😀\u{301}";

/// In the order in which they came up, each once.
#[derive(Default)]
pub(in crate::syntax::translate) struct Notes {
    list: Vec<String>,
    seen: HashSet<String>,
}

impl Notes {
    pub fn add(&mut self, note: impl AsRef<str>) {
        let note = without_controls(note.as_ref());
        if self.seen.insert(note.clone()) {
            self.list.push(note);
        }
    }

    pub fn into_list(self) -> Vec<String> {
        self.list
    }
}

pub(in crate::syntax::translate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

pub(super) fn character(c: char) -> String {
    describe_text(&c.to_string())
}

/// A member of `chars` in words, and whether there are more.
pub(super) fn example(chars: &CharSet) -> Option<String> {
    let familiar = FAMILIAR.chars().find(|&c| chars.contains(c));
    let words = character(familiar.or_else(|| chars.chars().next())?);
    Some(match chars.as_single() {
        Some(_) => words,
        None => format!("{words} and some other characters"),
    })
}

/// How the class `spelling`, which matches `found`, differs from one that matches `wanted`.
pub(super) fn class_difference(
    spelling: &str,
    to: Flavor,
    found: &CharSet,
    wanted: &CharSet,
) -> Option<String> {
    let difference = match (
        example(&wanted.without(found)),
        example(&found.without(wanted)),
    ) {
        (None, None) => return None,
        (Some(lost), None) => format!("does not match {lost}"),
        (None, Some(gained)) => format!("also matches {gained}"),
        (Some(lost), Some(gained)) => format!("does not match {lost}, but matches {gained}"),
    };
    Some(format!("`{}` in {to} {difference}", shortened(spelling)))
}
