//! What ignoring case turns a text or a set into: classes, and under full folding alternatives too.

use super::hir::{Fold, Hir};
use crate::charset::CharSet;
use crate::unicode::{
    all_cases, close_over_ascii_case, close_over_case, full_fold, multi_char_folds,
};

/// Whether ignoring case could change what `text` matches.
pub(crate) fn has_case(text: &str) -> bool {
    text.contains(|c: char| c.is_lowercase() || c.is_uppercase())
}

/// The characters that match `c`.
pub(crate) fn cases(c: char, fold: Fold) -> CharSet {
    match fold {
        Fold::Exact => CharSet::single(c),
        Fold::Ascii => {
            let mut both = [c.to_ascii_uppercase(), c.to_ascii_lowercase()].map(|c| (c, c));
            CharSet::from_unsorted(&mut both)
        }
        Fold::Simple | Fold::Full => all_cases(c),
        Fold::WithTurkish => with_turkish(all_cases(c)),
    }
}

/// The characters that match one of `chars`.
pub(crate) fn with_other_cases(chars: CharSet, fold: Fold) -> CharSet {
    match fold {
        Fold::Exact => chars,
        Fold::Ascii => close_over_ascii_case(&chars),
        Fold::Simple | Fold::Full => close_over_case(&chars),
        Fold::WithTurkish => with_turkish(close_over_case(&chars)),
    }
}

fn with_turkish(chars: CharSet) -> CharSet {
    const EVERY_I: &str = "iIİı";
    if EVERY_I.chars().any(|i| chars.contains(i)) {
        chars.union(&CharSet::of(EVERY_I))
    } else {
        chars
    }
}

/// A tree that matches `text` in any of its cases.
pub(crate) fn text(text: &str, fold: Fold) -> Hir {
    let mut parts = Vec::with_capacity(text.len());
    if fold != Fold::Full {
        for c in text.chars() {
            push_char(&mut parts, c, fold);
        }
        return Hir::concat(parts);
    }
    let folded: String = text.chars().flat_map(full_fold).collect();
    let mut rest = folded.as_str();
    while let Some(first) = rest.chars().next() {
        // Stretches that one character can stand for are taken from the left and never overlap, as in
        // Oniguruma. Allowing every division would make `ssss…` exponentially large.
        let longest = foldings_at_start(rest)
            .map(|(_, folding)| folding.len())
            .max();
        match longest {
            Some(len) => parts.push(all_spellings(&rest[..len])),
            None => push_char(&mut parts, first, fold),
        }
        rest = &rest[longest.unwrap_or(first.len_utf8())..];
    }
    Hir::concat(parts)
}

fn push_char(parts: &mut Vec<Hir>, c: char, fold: Fold) {
    let cases = cases(c, fold);
    match (cases.as_single(), parts.last_mut()) {
        (None, _) => parts.push(Hir::Class(cases)),
        (Some(c), Some(Hir::Literal(text))) => text.push(c),
        (Some(c), _) => parts.push(Hir::Literal(c.into())),
    }
}

/// The characters that fold to several at the start of `folded`, each with its folding.
fn foldings_at_start(folded: &str) -> impl Iterator<Item = (char, &'static str)> {
    // Of the foldings in ASCII there are only these, so most text needs no walk through the table.
    let is_possible = match *folded.as_bytes() {
        [b's', b's' | b't', ..] | [b'f', b'f' | b'i' | b'l', ..] => true,
        [first, second, ..] => !(first.is_ascii() && second.is_ascii()),
        _ => false,
    };
    let candidates = if is_possible { multi_char_folds() } else { &[] };
    candidates
        .iter()
        .copied()
        .filter(move |(_, folding)| folded.starts_with(folding))
}

/// Every way to write a folded text of up to three characters.
fn all_spellings(folded: &str) -> Hir {
    /// The characters that can stand for the first `len` bytes.
    struct Start {
        len: usize,
        chars: CharSet,
    }
    let Some(first) = folded.chars().next() else {
        return Hir::Empty;
    };
    let mut starts = vec![Start {
        len: first.len_utf8(),
        chars: all_cases(first),
    }];
    for (c, folding) in foldings_at_start(folded) {
        let len = folding.len();
        let chars = CharSet::single(c);
        match starts.iter_mut().find(|start| start.len == len) {
            Some(start) => start.chars = start.chars.union(&chars),
            None => starts.push(Start { len, chars }),
        }
    }
    let spelling = |Start { len, chars }| match all_spellings(&folded[len..]) {
        Hir::Empty => Hir::Class(chars),
        rest => Hir::Concat(vec![Hir::Class(chars), rest]),
    };
    let mut spellings: Vec<Hir> = starts.into_iter().map(spelling).collect();
    if spellings.len() == 1 {
        spellings.remove(0)
    } else {
        Hir::Alternation(spellings)
    }
}
