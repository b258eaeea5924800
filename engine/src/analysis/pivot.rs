//! Finds the *pivots* of a pattern: points that every match passes or looks at, and which a prefilter can search for.
//!
//! A pivot can be anywhere. In `\w+@\w+` the `@` is best, and in `^(?=.*404)` the `404`. A search for a pivot is sound
//! because no match lacks it: if the next one is at some position, no match starts much before that. How much is
//! bounded by its distance from the start, and by the bytes that can lie between.
//!
//! Where the branches of a pattern have nothing in common, as in `\w+ly|\d+px`, each has a pivot of its own. Every match
//! passes one of those, so together they serve as one.

use std::sync::Arc;

use super::byteset::ByteSet;
use super::direction::LookKind;
use super::facts::Facts;
use super::fingerprint::{BEHIND, Element, Fingerprint, WIDTH, all_bytes_of, fingerprints, merged};
use super::length::Length;
use crate::charset::CharSet;
use crate::syntax::hir::{Hir, Repeat};

/// How many points of a pattern are considered.
const MAX_PIVOTS: usize = 32;
/// A point at a fixed distance of less than this from a pivot adds little: the pivot's fingerprints cover it.
const COVERED_BYTES: usize = WIDTH - 2 * BEHIND;
/// A run is worth looking for from this many bytes on.
const MIN_RUN: usize = 4;
/// It covers at most this many elements of the pattern.
const MAX_RUN_ELEMENTS: usize = 8;
/// A pattern is split into at most this many branches.
const MAX_BRANCHES: usize = 1024;
/// The pivot of a branch keeps this many fingerprints.
const FINGERPRINTS_PER_BRANCH: usize = 8;

/// `len` bytes in a row that are all in a set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteRun {
    pub bytes: ByteSet,
    pub len: usize,
}

pub(crate) struct Pivot {
    /// The ways in which the text around it can look.
    pub fingerprints: Vec<Fingerprint>,
    /// Each of these starts at it.
    pub runs: Vec<ByteRun>,
    /// How far it is from the start of the match, in bytes.
    pub distance: Length,
    /// The bytes that can lie between the two.
    pub between: ByteSet,
    /// The part of the pattern before it, or something looser, if the distance varies.
    pub prefix: Option<Arc<Hir>>,
}

impl Pivot {
    pub fn with_few_fingerprints(self) -> Self {
        Self {
            fingerprints: merged(self.fingerprints, FINGERPRINTS_PER_BRANCH),
            ..self
        }
    }

    /// One that is found wherever any of `pivots` is.
    pub fn any_of(pivots: Vec<Self>) -> Option<Self> {
        let distances = pivots.iter().map(|pivot| pivot.distance);
        let mut any = Self {
            fingerprints: Vec::new(),
            runs: Vec::new(),
            distance: distances.reduce(Length::or)?,
            between: ByteSet::EMPTY,
            prefix: None,
        };
        let mut prefixes = Vec::new();
        for pivot in pivots {
            any.fingerprints.extend(pivot.fingerprints);
            any.between |= pivot.between;
            prefixes.push(match pivot.prefix {
                Some(prefix) => Arc::unwrap_or_clone(prefix),
                None => Hir::Repeat(Box::new(Repeat {
                    body: Hir::Class(CharSet::any()),
                    min: 0,
                    max: u32::try_from(pivot.distance.max).ok(),
                    greedy: true,
                    exact: false,
                })),
            });
        }
        any.prefix = Some(Arc::new(Hir::Alternation(prefixes)));
        Some(any)
    }
}

/// One way through a pattern's largest alternatives.
pub(crate) struct Branch<'a>(Vec<Element<'a>>);

impl<'a> Branch<'a> {
    pub fn pivots(&self) -> Vec<Pivot> {
        let mut found = Vec::new();
        collect(&self.0, 0, &mut found);
        found
    }

    /// One for each of its main alternatives, unless those are plain words, which one pivot describes as well.
    fn split(&self) -> Option<Vec<Self>> {
        let size_of = |element: &Element| {
            let mut size = 0;
            if let Element::Node(hir) = element {
                hir.visit(&mut |_| size += 1);
            }
            size
        };
        let sizes: Vec<usize> = self.0.iter().map(size_of).collect();
        let total: usize = sizes.iter().sum();
        let main = sizes.iter().position(|size| 2 * size > total)?;
        let Element::Node(hir @ Hir::Alternation(alternatives)) = self.0[main] else {
            return None;
        };
        let through = |alternative: &'a Hir| {
            let mut elements = self.0[..main].to_vec();
            flatten(alternative, &mut elements);
            elements.extend(&self.0[main + 1..]);
            Self(elements)
        };
        let is_worth_it =
            alternatives.len() <= MAX_BRANCHES && hir.has(&|hir| matches!(hir, Hir::Repeat(_)));
        is_worth_it.then(|| alternatives.iter().map(through).collect())
    }
}

/// Every match goes through one of these. There are none if the pattern is not worth splitting.
pub(crate) fn branches<'a>(root: &'a Hir, facts: &Facts) -> Vec<Branch<'a>> {
    let mut whole = Branch(Vec::new());
    flatten(root, &mut whole.0);
    let mut pending = whole.split().filter(|_| !facts.verbs).unwrap_or_default();
    let mut branches = Vec::new();
    while let Some(branch) = pending.pop() {
        let room = MAX_BRANCHES - branches.len() - pending.len();
        match branch.split() {
            Some(parts) if parts.len() <= room => pending.extend(parts),
            _ => branches.push(branch),
        }
    }
    branches
}

/// The points worth looking for.
pub(crate) fn pivots(root: &Hir, facts: &Facts) -> Vec<Pivot> {
    let mut elements = Vec::new();
    flatten(root, &mut elements);
    let pieces: Vec<Vec<Hir>> = elements.iter().map(pieces_of_long_literal).collect();
    let elements: Vec<Element> = std::iter::zip(elements, &pieces)
        .flat_map(|(element, pieces)| {
            let whole = pieces.is_empty().then_some(element);
            pieces.iter().map(Element::Node).chain(whole)
        })
        .collect();
    let mut found = Vec::new();
    let may_reach_verb = |hir: &Hir| matches!(hir, Hir::Verb(_) | Hir::Call { .. });
    let looks_at_verb = |hir: &Hir| matches!(hir, Hir::Look { .. }) && hir.has(&may_reach_verb);
    if !facts.verbs {
        collect(&elements, 0, &mut found);
    } else if !root.has(&looks_at_verb) {
        // An attempt that fails after a verb still has effects, so only what comes before the verbs may be used.
        found.push(Pivot {
            fingerprints: fingerprints(&[], &elements),
            runs: Vec::new(),
            distance: Length::ZERO,
            between: ByteSet::EMPTY,
            prefix: None,
        });
    }
    found
}

/// The rarest bytes of a literal may lie further in than a fingerprint reaches, so a long one is cut into pieces.
fn pieces_of_long_literal(element: &Element) -> Vec<Hir> {
    let mut pieces = Vec::new();
    if let Element::Node(Hir::Literal(text)) = element
        && text.len() > WIDTH - BEHIND
    {
        let piece_len = (WIDTH - BEHIND).max(2 * text.len() / MAX_PIVOTS);
        let mut rest = text.as_str();
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(rest.floor_char_boundary(piece_len));
            pieces.push(Hir::Literal(piece.into()));
            rest = later;
        }
    }
    pieces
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
                runs: runs_at_start_of(after),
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

/// The longer the run, the more bytes it has to allow.
fn runs_at_start_of(elements: &[Element]) -> Vec<ByteRun> {
    let mut run = ByteRun {
        bytes: ByteSet::EMPTY,
        len: 0,
    };
    let mut runs = Vec::new();
    for element in elements.iter().take(MAX_RUN_ELEMENTS) {
        run.bytes |= consumed_bytes(element.body());
        run.len = run.len.saturating_add(element.length().min);
        if run.len >= MIN_RUN {
            runs.push(run);
        }
    }
    runs
}

/// At least the bytes that `hir` can consume.
pub(super) fn consumed_bytes(hir: &Hir) -> ByteSet {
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
