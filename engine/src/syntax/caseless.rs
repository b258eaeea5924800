//! Spells out a text whose case is ignored as classes, and under full folding as alternatives too.

use super::hir::{Fold, Hir};
use crate::charset::CharSet;
use crate::unicode::{all_cases, full_fold, long_folds};

pub(crate) fn text(text: &str, fold: Fold) -> Hir {
    let mut parts = Vec::with_capacity(text.len());
    if fold != Fold::Full {
        text.chars().for_each(|c| push_char(&mut parts, c, fold));
        return Hir::concat(parts);
    }
    let folded: String = text.chars().flat_map(full_fold).collect();
    let mut rest = folded.as_str();
    while let Some(first) = rest.chars().next() {
        // Stretches that one character can stand for are taken from the left and never overlap, as in
        // Oniguruma. Allowing every division would make `ssss…` exponentially large.
        let stretch = stand_ins(rest).map(|(_, folding)| folding.len()).max();
        match stretch {
            Some(len) => parts.push(divisions(&rest[..len])),
            None => push_char(&mut parts, first, fold),
        }
        rest = &rest[stretch.unwrap_or(first.len_utf8())..];
    }
    Hir::concat(parts)
}

pub(crate) fn has_case(text: &str) -> bool {
    text.contains(|c: char| c.is_lowercase() || c.is_uppercase())
}

/// The characters that match `c`.
pub(crate) fn cases(c: char, fold: Fold) -> CharSet {
    match fold {
        Fold::Simple | Fold::Full => all_cases(c),
        Fold::Ascii => CharSet::from_unsorted(
            &mut [c.to_ascii_uppercase(), c.to_ascii_lowercase()].map(|c| (c, c)),
        ),
        Fold::Exact => CharSet::single(c),
    }
}

fn push_char(parts: &mut Vec<Hir>, c: char, fold: Fold) {
    let cases = cases(c, fold);
    match (cases.as_single(), parts.last_mut()) {
        (None, _) => parts.push(Hir::Class(cases)),
        (Some(c), Some(Hir::Literal(text))) => text.push(c),
        (Some(c), _) => parts.push(Hir::Literal(c.into())),
    }
}

/// The characters whose folding is several characters at the start of `folded`.
fn stand_ins(folded: &str) -> impl Iterator<Item = (char, &'static str)> {
    let is_possible = match *folded.as_bytes() {
        [b's', b's' | b't', ..] | [b'f', b'f' | b'i' | b'l', ..] => true,
        [first, second, ..] => !(first.is_ascii() && second.is_ascii()),
        _ => false,
    };
    let candidates = if is_possible { long_folds() } else { &[] };
    candidates
        .iter()
        .copied()
        .filter(move |(_, folding)| folded.starts_with(folding))
}

/// Every way to write a folded text of up to three characters.
fn divisions(folded: &str) -> Hir {
    let Some(first) = folded.chars().next() else {
        return Hir::Empty;
    };
    let mut starts = vec![(first.len_utf8(), all_cases(first))];
    for (c, folding) in stand_ins(folded) {
        match starts.iter_mut().find(|(len, _)| *len == folding.len()) {
            Some((_, chars)) => *chars = chars.union(&CharSet::single(c)),
            None => starts.push((folding.len(), CharSet::single(c))),
        }
    }
    let way = |(len, chars): (usize, CharSet)| match divisions(&folded[len..]) {
        Hir::Empty => Hir::Class(chars),
        rest => Hir::Concat(vec![Hir::Class(chars), rest]),
    };
    let mut ways: Vec<Hir> = starts.into_iter().map(way).collect();
    if ways.len() == 1 {
        ways.remove(0)
    } else {
        Hir::Alternation(ways)
    }
}
