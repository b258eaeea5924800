//! Finds the *pivots* of a pattern: points that every match passes or looks at, and which a prefilter can search for.
//!
//! A pivot can be anywhere. In `\w+@\w+` the `@` is best, and in `^(?=.*404)` the `404`. A search for a pivot is sound
//! because no match lacks it: if the next one is at some position, no match starts much before that. How much is
//! bounded by its distance from the start, and by the bytes that can lie between.

use std::sync::Arc;

use super::byteset::ByteSet;
use super::direction::LookKind;
use super::facts::Facts;
use super::fingerprint::{BEHIND, Element, Fingerprint, WIDTH, all_bytes_of, fingerprints};
use super::length::Length;
use crate::syntax::hir::Hir;

/// How many points of a pattern are considered.
const MAX_PIVOTS: usize = 32;
/// A point at a fixed distance of less than this from a pivot adds little: the pivot's fingerprints cover it.
const COVERED_BYTES: usize = WIDTH - 2 * BEHIND;

pub(crate) struct Pivot {
    /// The ways in which the text around it can look.
    pub fingerprints: Vec<Fingerprint>,
    /// How far it is from the start of the match, in bytes.
    pub distance: Length,
    /// The bytes that can lie between the two.
    pub between: ByteSet,
    /// The part of the pattern before it, or something looser, if the distance varies.
    pub prefix: Option<Arc<Hir>>,
}

/// The points worth looking for.
pub(crate) fn pivots(root: &Hir, facts: &Facts) -> Vec<Pivot> {
    let mut elements = Vec::new();
    flatten(root, &mut elements);
    let mut found = Vec::new();
    let may_reach_verb = |hir: &Hir| matches!(hir, Hir::Verb(_) | Hir::Call { .. });
    let looks_at_verb = |hir: &Hir| matches!(hir, Hir::Look { .. }) && hir.has(&may_reach_verb);
    if !facts.verbs {
        collect(&elements, 0, &mut found);
    } else if !root.has(&looks_at_verb) {
        // An attempt that fails after a verb still has effects, so only what comes before the verbs may be used.
        found.push(Pivot {
            fingerprints: fingerprints(&[], &elements),
            distance: Length::ZERO,
            between: ByteSet::EMPTY,
            prefix: None,
        });
    }
    found
}

/// Opens groups, and the first round of a required repeat, to give a sequence that every match goes through.
fn flatten<'a>(hir: &'a Hir, elements: &mut Vec<Element<'a>>) {
    match hir {
        Hir::Concat(_) | Hir::Capture { .. } | Hir::Atomic(_) => {
            for part in hir.parts() {
                flatten(part, elements);
            }
        }
        Hir::Repeat(repeat) if repeat.min > 0 && repeat.body.one_character().is_none() => {
            flatten(&repeat.body, elements);
            elements.push(Element::MoreRounds(repeat));
        }
        _ => elements.push(Element::Node(hir)),
    }
}

/// Adds the pivots before each of `elements` from index `first` on, and those inside look-ahead.
fn collect(elements: &[Element], first: usize, found: &mut Vec<Pivot>) {
    let mut distance = Length::ZERO;
    let mut between = ByteSet::EMPTY;
    let mut since_last_pivot: Option<Length> = None;
    for (index, &element) in elements.iter().enumerate() {
        if found.len() >= MAX_PIVOTS {
            return;
        }
        let (before, after) = elements.split_at(index);
        let is_covered =
            since_last_pivot.is_some_and(|gap| gap.is_fixed() && gap.max < COVERED_BYTES);
        // The point after such a test is the same, and its fingerprints see the test too.
        let is_test = matches!(
            element,
            Element::Node(Hir::Assertion(_) | Hir::Look { behind: true, .. })
        );
        if index >= first && !is_covered && (!is_test || after.len() == 1) {
            let prefix = || Arc::new(Hir::Concat(before.iter().map(|one| one.to_hir()).collect()));
            found.push(Pivot {
                fingerprints: fingerprints(before, after),
                distance,
                between,
                prefix: (!distance.is_fixed()).then(prefix),
            });
            since_last_pivot = Some(Length::ZERO);
        }
        if index >= first
            && let Element::Node(hir) = element
            && let Some((LookKind::AHEAD, body)) = LookKind::of(hir)
        {
            let mut through_look_ahead = before.to_vec();
            flatten(body, &mut through_look_ahead);
            collect(&through_look_ahead, index + 1, found);
        }
        let length = element.length();
        distance = distance.then(length);
        since_last_pivot = since_last_pivot.map(|gap| gap.then(length));
        between |= consumed_bytes(element.body());
    }
}

/// At least the bytes that `hir` can consume.
fn consumed_bytes(hir: &Hir) -> ByteSet {
    match hir {
        Hir::Literal(text) => text.bytes().collect(),
        Hir::Class(set) => all_bytes_of(set),
        Hir::Look { .. } => ByteSet::EMPTY,
        Hir::Grapheme | Hir::BackReference(_) | Hir::Call { .. } => ByteSet::ALL,
        _ => hir
            .parts()
            .fold(ByteSet::EMPTY, |all, part| all | consumed_bytes(part)),
    }
}
