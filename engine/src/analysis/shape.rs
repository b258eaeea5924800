//! The bytes that every match must have around some point of the pattern.
//!
//! A literal is the simplest case. Sets of bytes at fixed offsets also cover ignored case, classes, anchors and
//! look-around, and several shapes cover alternatives. The point can be anywhere: in `\w+@\w+` the `@` is best.

use super::byteset::ByteSet;
use super::facts::Facts;
use super::length::Length;
use crate::charset::CharSet;
use crate::syntax::hir::{Assertion, Hir, Repeat, WordEdge};
use std::mem;
use std::sync::Arc;

/// How many bytes before the point a shape describes, and in all.
pub(crate) const BEHIND: usize = 8;
pub(crate) const WIDTH: usize = BEHIND + 16;
/// Beyond this many, shapes are merged.
const MAX_SHAPES: usize = 48;
/// How many points of a pattern are considered, and how many steps may go into the shapes at each.
const MAX_POINTS: usize = 32;
const STEPS: usize = 4000;

/// One way in which the text around the point can look. An offset beyond an end of the text allows anything.
#[derive(Clone)]
pub(crate) struct Shape {
    /// The point is before entry [`BEHIND`].
    pub sets: [ByteSet; WIDTH],
    /// The gap between entries that extraction has reached, until it loses track.
    cursor: Option<usize>,
}

/// A point that every match passes, or looks at.
pub(crate) struct Landmark {
    pub shapes: Vec<Shape>,
    /// How far it is from the start of the match, in bytes, and which bytes can lie between.
    pub distance: Length,
    pub between: ByteSet,
    /// The part of the pattern before it, or something looser, if the distance varies.
    pub lead_in: Option<Arc<Hir>>,
}

/// An element of the sequence that a pattern is once its groups are opened.
#[derive(Clone, Copy)]
enum Part<'a> {
    Node(&'a Hir),
    /// The rounds of a repeat after the first.
    MoreRounds(&'a Repeat),
}

impl Part<'_> {
    fn to_hir(self) -> Hir {
        match self {
            Self::Node(hir) => hir.clone(),
            Self::MoreRounds(repeat) => Hir::Repeat(Box::new(Repeat {
                min: repeat.min - 1,
                max: repeat.max.map(|max| max - 1),
                ..repeat.clone()
            })),
        }
    }
}

/// The points worth looking for.
pub(crate) fn landmarks(root: &Hir, facts: &Facts) -> Vec<Landmark> {
    let (mut parts, mut found) = (Vec::new(), Vec::new());
    flatten(root, &mut parts);
    let is_verb = |hir: &Hir| matches!(hir, Hir::Verb(_) | Hir::Call { .. });
    if !facts.verbs {
        collect(&parts, 0, &mut found);
    } else if !root.has(&|hir| matches!(hir, Hir::Look { .. }) && hir.has(&is_verb)) {
        // An attempt that fails after a verb still has effects, so only what comes before the verbs may be used.
        found.push(Landmark {
            shapes: shapes(&[], &parts),
            distance: Length::ZERO,
            between: ByteSet::EMPTY,
            lead_in: None,
        });
    }
    found
}

fn flatten<'a>(hir: &'a Hir, parts: &mut Vec<Part<'a>>) {
    match hir {
        Hir::Concat(_) | Hir::Capture { .. } | Hir::Atomic(_) => {
            hir.parts().for_each(|part| flatten(part, parts))
        }
        Hir::Repeat(repeat) if repeat.min > 0 && repeat.body.one_character().is_none() => {
            flatten(&repeat.body, parts);
            parts.push(Part::MoreRounds(repeat));
        }
        _ => parts.push(Part::Node(hir)),
    }
}

/// Adds the landmarks among `parts` from `first` on, and those inside look-ahead.
fn collect(parts: &[Part], first: usize, found: &mut Vec<Landmark>) {
    let mut distance = Length::ZERO;
    let mut between = ByteSet::EMPTY;
    // The way from the latest landmark. Its shapes cover as much of that as has a fixed length.
    let mut since: Option<Length> = None;
    for (at, &part) in parts.iter().enumerate() {
        if found.len() >= MAX_POINTS {
            return;
        }
        let covered = since.is_some_and(|since| since.is_fixed() && since.max < WIDTH - 2 * BEHIND);
        let looks_back = matches!(
            part,
            Part::Node(Hir::Assertion(_) | Hir::Look { behind: true, .. })
        );
        let is_look_ahead = matches!(
            part,
            Part::Node(Hir::Look {
                behind: false,
                negated: false,
                ..
            })
        );
        if at >= first && !covered && (!looks_back || at + 1 == parts.len()) {
            let lead_in = (!distance.is_fixed()).then(|| {
                Arc::new(Hir::Concat(
                    parts[..at].iter().copied().map(Part::to_hir).collect(),
                ))
            });
            found.push(Landmark {
                shapes: shapes(&parts[..at], &parts[at..]),
                distance,
                between,
                lead_in,
            });
            since = Some(Length::ZERO);
        }
        if let Part::Node(Hir::Look { body, .. }) = part
            && is_look_ahead
            && at >= first
        {
            let mut inside = parts[..at].to_vec();
            flatten(body, &mut inside);
            collect(&inside, at + 1, found);
        }
        let (length, hir) = match part {
            Part::Node(hir) => (Length::in_bytes(hir), hir),
            Part::MoreRounds(Repeat { body, min, max, .. }) => (
                Length::in_bytes(body).times(min - 1, max.map(|max| max - 1)),
                body,
            ),
        };
        distance = distance.then(length);
        since = since.map(|since| since.then(length));
        between |= bytes_of(hir);
    }
}

/// At least the bytes that `hir` can consume.
fn bytes_of(hir: &Hir) -> ByteSet {
    match hir {
        Hir::Literal(text) => text.bytes().collect(),
        Hir::Class(set) => all_bytes_of(set),
        Hir::Look { .. } => ByteSet::EMPTY,
        Hir::Grapheme | Hir::BackReference(_) | Hir::Call { .. } => ByteSet::ALL,
        _ => hir
            .parts()
            .fold(ByteSet::EMPTY, |all, part| all | bytes_of(part)),
    }
}

fn all_bytes_of(set: &CharSet) -> ByteSet {
    let first = ByteSet::first_bytes_of(set);
    if first.intersects(ByteSet::HIGH) {
        first | ByteSet::CONTINUATIONS
    } else {
        first
    }
}

fn shapes(before: &[Part], after: &[Part]) -> Vec<Shape> {
    let blank = Shape {
        sets: [ByteSet::ALL; WIDTH],
        cursor: Some(BEHIND),
    };
    let mut forward = Tracer {
        backward: false,
        steps: STEPS,
    };
    let mut shapes = forward.parts(after.iter().copied(), vec![blank]);
    shapes
        .iter_mut()
        .for_each(|shape| shape.cursor = Some(BEHIND));
    let mut backward = Tracer {
        backward: true,
        steps: STEPS,
    };
    backward.parts(before.iter().rev().copied(), shapes)
}

/// Follows the pattern away from the point, narrowing shapes as it goes.
struct Tracer {
    backward: bool,
    steps: usize,
}

impl Tracer {
    fn parts<'a>(
        &mut self,
        parts: impl Iterator<Item = Part<'a>>,
        mut shapes: Vec<Shape>,
    ) -> Vec<Shape> {
        for part in parts {
            if shapes.iter().all(|shape| shape.cursor.is_none()) {
                break;
            }
            shapes = self.part(part, shapes);
        }
        shapes
    }

    fn part(&mut self, part: Part, shapes: Vec<Shape>) -> Vec<Shape> {
        match part {
            Part::Node(hir) => self.node(hir, shapes),
            Part::MoreRounds(repeat) if self.backward => ended(self.node(&repeat.body, shapes)),
            Part::MoreRounds(Repeat { body, min, max, .. }) => {
                self.repeat(body, min - 1, max.map(|max| max - 1), shapes)
            }
        }
    }

    fn node(&mut self, hir: &Hir, mut shapes: Vec<Shape>) -> Vec<Shape> {
        if shapes.iter().all(|shape| shape.cursor.is_none()) {
            return shapes;
        }
        self.steps = self.steps.saturating_sub(shapes.len());
        match hir {
            _ if self.steps == 0 => ended(shapes),
            Hir::Empty | Hir::KeepOut => shapes,
            Hir::Literal(text) => {
                let sets = text.bytes().map(ByteSet::single);
                shapes
                    .iter_mut()
                    .for_each(|shape| self.consume_all(shape, sets.clone()));
                shapes
            }
            Hir::Class(set) => self.characters(set, 1, shapes),
            Hir::Concat(parts) if self.backward => {
                self.parts(parts.iter().rev().map(Part::Node), shapes)
            }
            Hir::Concat(parts) => self.parts(parts.iter().map(Part::Node), shapes),
            Hir::Alternation(branches) => self.branch(shapes, branches, Self::node),
            Hir::Repeat(repeat) => self.repeat(&repeat.body, repeat.min, repeat.max, shapes),
            Hir::Capture { body, .. } | Hir::Atomic(body) => self.node(body, shapes),
            Hir::Assertion(assertion) => {
                shapes.iter_mut().for_each(|shape| shape.assert(*assertion));
                shapes
            }
            Hir::Look {
                behind,
                negated: false,
                body,
            } if *behind == self.backward => self.look(body, shapes),
            Hir::Look { .. } => shapes,
            _ => ended(shapes),
        }
    }

    /// Continues each shape that is still followed in each of several ways.
    fn branch<T>(
        &mut self,
        shapes: Vec<Shape>,
        ways: &[T],
        follow: impl Fn(&mut Self, &T, Vec<Shape>) -> Vec<Shape>,
    ) -> Vec<Shape> {
        if let [way] = ways {
            return follow(self, way, shapes);
        }
        let (open, mut all): (Vec<_>, Vec<_>) =
            shapes.into_iter().partition(|shape| shape.cursor.is_some());
        for way in ways {
            all.extend(follow(self, way, open.clone()));
            if self.steps == 0 {
                all.extend(ended(open));
                break;
            }
        }
        merged(all)
    }

    fn look(&mut self, body: &Hir, shapes: Vec<Shape>) -> Vec<Shape> {
        let mut all = Vec::new();
        for shape in shapes {
            let cursor = shape.cursor;
            all.extend(
                self.node(body, vec![shape])
                    .into_iter()
                    .map(|shape| Shape { cursor, ..shape }),
            );
        }
        merged(all)
    }

    fn repeat(
        &mut self,
        body: &Hir,
        min: u32,
        max: Option<u32>,
        mut shapes: Vec<Shape>,
    ) -> Vec<Shape> {
        if let Hir::Class(set) = body
            && min > 1
            && !Length::in_bytes(body).is_fixed()
        {
            return self.characters(set, min as usize, shapes);
        }
        for _ in 0..min.min(WIDTH as u32) {
            shapes = self.node(body, shapes);
        }
        match max.map(|max| max - min) {
            _ if min > WIDTH as u32 => ended(shapes),
            Some(0) => shapes,
            optional => self.branch(shapes, &[false, true], |tracer, &again, shapes| {
                match (again, optional) {
                    (false, _) => shapes,
                    (true, Some(1)) => tracer.node(body, shapes),
                    (true, _) => ended(tracer.node(body, shapes)),
                }
            }),
        }
    }

    /// Passes over `count` members of a class. Beyond the first it is not known where each starts, only that there
    /// are at least as many bytes.
    fn characters(&mut self, set: &CharSet, count: usize, shapes: Vec<Shape>) -> Vec<Shape> {
        let later = std::iter::repeat_n(all_bytes_of(set), count - 1);
        self.branch(
            shapes,
            &encodings(set, self.backward),
            |tracer, encoding, mut shapes| {
                for shape in &mut shapes {
                    tracer.consume_all(shape, encoding.sets.iter().copied());
                    tracer.consume_all(shape, later.clone());
                }
                if encoding.whole && count == 1 {
                    shapes
                } else {
                    ended(shapes)
                }
            },
        )
    }

    /// Passes over bytes, which are given in the text's order.
    fn consume_all(&self, shape: &mut Shape, mut sets: impl DoubleEndedIterator<Item = ByteSet>) {
        while let Some(cursor) = shape.cursor
            && let Some(set) = if self.backward {
                sets.next_back()
            } else {
                sets.next()
            }
        {
            let entry = if self.backward {
                cursor.wrapping_sub(1)
            } else {
                cursor
            };
            shape.narrow(entry, set);
            shape.cursor = (entry < WIDTH).then(|| if self.backward { entry } else { entry + 1 });
        }
    }
}

impl Shape {
    fn narrow(&mut self, entry: usize, set: ByteSet) {
        if let Some(known) = self.sets.get_mut(entry) {
            *known = *known & set;
        }
    }

    fn assert(&mut self, assertion: Assertion) {
        use Assertion::*;
        let Some(after) = self.cursor else { return };
        let before = after.wrapping_sub(1);
        let in_word = |entry: usize| {
            self.sets
                .get(entry)
                .is_some_and(|set| set.is_subset(ByteSet::WORD))
        };
        let (line_break, outside_word) = (ByteSet::single(b'\n'), ByteSet::ALL - ByteSet::WORD);
        match assertion {
            TextStart | LineStart | LineStartNotAtEnd | LineStartBeforeText => {
                self.narrow(before, line_break)
            }
            TextEnd | TextEndOrFinalBreak | LineEnd => self.narrow(after, line_break),
            Word(WordEdge::Start | WordEdge::NoneBefore, _) => self.narrow(before, outside_word),
            Word(WordEdge::End | WordEdge::NoneAfter, _) => self.narrow(after, outside_word),
            Word(WordEdge::Either, _) if in_word(after) => self.narrow(before, outside_word),
            Word(WordEdge::Either, _) if in_word(before) => self.narrow(after, outside_word),
            _ => {}
        }
    }

    pub fn union(mut self, other: &Self) -> Self {
        self.sets
            .iter_mut()
            .zip(other.sets)
            .for_each(|(ours, theirs)| *ours |= theirs);
        Self {
            cursor: self.cursor.filter(|_| self.cursor == other.cursor),
            ..self
        }
    }
}

fn ended(mut shapes: Vec<Shape>) -> Vec<Shape> {
    shapes.iter_mut().for_each(|shape| shape.cursor = None);
    shapes
}

/// Merges neighbours, which have the most in common, until there are few enough.
fn merged(mut shapes: Vec<Shape>) -> Vec<Shape> {
    if shapes.len() > MAX_SHAPES {
        let group = shapes.len().div_ceil(MAX_SHAPES);
        let all = mem::take(&mut shapes);
        shapes.extend(
            all.chunks(group)
                .map(|alike| alike[1..].iter().fold(alike[0].clone(), Shape::union)),
        );
    }
    shapes
}

/// The bytes of those members of a class that have one length.
struct Encoding {
    sets: Vec<ByteSet>,
    /// Otherwise it stands for all lengths beyond one, and gives only the byte that is met first.
    whole: bool,
}

fn encodings(set: &CharSet, backward: bool) -> Vec<Encoding> {
    const FEW_CHARACTERS: usize = 128;
    let ascii = ByteSet::ascii_of(set);
    let wide = || {
        set.ranges()
            .iter()
            .map(|&(first, last)| first.max('\u{80}')..=last)
    };
    let many = set.ranges().len() > FEW_CHARACTERS
        || wide().map(|range| range.size_hint().0).sum::<usize>() > FEW_CHARACTERS;
    let mut by_length = [vec![ascii], Vec::new(), Vec::new(), Vec::new()];
    for c in wide().flatten().take(if many { 0 } else { FEW_CHARACTERS }) {
        let sets = &mut by_length[c.len_utf8() - 1];
        sets.resize(c.len_utf8(), ByteSet::EMPTY);
        sets.iter_mut()
            .zip(c.encode_utf8(&mut [0; 4]).bytes())
            .for_each(|(set, byte)| *set |= ByteSet::single(byte));
    }
    let nearest = if backward {
        ByteSet::CONTINUATIONS
    } else {
        ByteSet::exact_first_bytes_of(set) - ascii
    };
    let rest = many.then(|| Encoding {
        sets: vec![nearest],
        whole: false,
    });
    let whole = by_length
        .into_iter()
        .filter(|sets| sets.first().is_some_and(|set| !set.is_empty()))
        .map(|sets| Encoding { sets, whole: true });
    whole.chain(rest).collect()
}
