//! The bytes that a match must have around some point of the pattern.
//!
//! A literal is the simplest case. Sets of bytes at fixed offsets also cover ignored case, classes, anchors and
//! look-around, and several fingerprints cover alternatives. They start by allowing anything, and are only narrowed by
//! what the pattern requires. So giving up at any step, or merging two, makes them looser but never wrong.

use std::ops::BitOr;

use super::byteset::ByteSet;
use super::direction::{Direction, LookKind};
use super::length::Length;
use crate::charset::CharSet;
use crate::syntax::hir::{Assertion, Hir, Repeat, WordEdge};

/// How many bytes before the point a fingerprint describes, and how many in all.
pub(crate) const BEHIND: usize = 8;
pub(crate) const WIDTH: usize = BEHIND + 16;
/// Beyond this many, fingerprints are merged.
const MAX_FINGERPRINTS: usize = 256;
/// How many steps may go into the fingerprints on one side of a point.
const MAX_STEPS: usize = 4000;
/// A class with more characters than this outside ASCII is not encoded one by one.
const FEW_CHARACTERS: usize = 128;

/// The bytes allowed at each offset. The point is before offset [`BEHIND`].
pub(crate) type ByteSets = [ByteSet; WIDTH];

/// One way in which the text around the point can look. An offset beyond an end of the text allows an LF.
#[derive(Clone)]
pub(crate) struct Fingerprint {
    pub sets: ByteSets,
    /// The gap between offsets that tracing has reached, until it loses track.
    cursor: Option<usize>,
}

/// An element of the sequence that a pattern is once its groups are opened.
#[derive(Clone, Copy)]
pub(super) enum Element<'a> {
    Node(&'a Hir),
    /// The rounds of a repeat after the first.
    MoreRounds(&'a Repeat),
}

impl<'a> Element<'a> {
    pub fn to_hir(self) -> Hir {
        match self {
            Self::Node(hir) => hir.clone(),
            Self::MoreRounds(repeat) => Hir::Repeat(Box::new(Repeat {
                min: repeat.min - 1,
                max: repeat.max.map(|max| max - 1),
                ..repeat.clone()
            })),
        }
    }

    /// The node, or what is repeated.
    pub fn body(self) -> &'a Hir {
        match self {
            Self::Node(hir) => hir,
            Self::MoreRounds(repeat) => &repeat.body,
        }
    }

    /// In bytes.
    pub fn length(self) -> Length {
        let once = Length::in_bytes(self.body());
        match self {
            Self::Node(_) => once,
            Self::MoreRounds(repeat) => once.times(repeat.min - 1, repeat.max.map(|max| max - 1)),
        }
    }
}

/// The fingerprints of the point between `before` and `after`.
pub(super) fn fingerprints(before: &[Element], after: &[Element]) -> Vec<Fingerprint> {
    let anything = Fingerprint {
        sets: [ByteSet::ALL; WIDTH],
        cursor: Some(BEHIND),
    };
    let mut prints =
        Tracer::new(Direction::Forward).sequence(after.iter().copied(), vec![anything]);
    for print in &mut prints {
        print.cursor = Some(BEHIND);
    }
    Tracer::new(Direction::Backward).sequence(before.iter().rev().copied(), prints)
}

/// Follows the pattern away from the point, narrowing fingerprints as it goes.
struct Tracer {
    direction: Direction,
    steps_left: usize,
}

/// How many more rounds of a repeat are followed, after those that it requires.
#[derive(Clone, Copy)]
enum OptionalRounds {
    Zero,
    ExactlyOne,
    /// After the first, it is not known what comes.
    OneOrMore,
}

impl Tracer {
    fn new(direction: Direction) -> Self {
        Self {
            direction,
            steps_left: MAX_STEPS,
        }
    }

    /// `elements` are in the order in which they are met.
    fn sequence<'a>(
        &mut self,
        elements: impl Iterator<Item = Element<'a>>,
        mut prints: Vec<Fingerprint>,
    ) -> Vec<Fingerprint> {
        for element in elements {
            if are_all_ended(&prints) {
                break;
            }
            prints = match (element, self.direction) {
                (Element::Node(hir), _) => self.node(hir, prints),
                // Going backwards, the last round is met first, whether or not it is also the first.
                (Element::MoreRounds(repeat), Direction::Backward) => {
                    ended(self.node(&repeat.body, prints))
                }
                (Element::MoreRounds(Repeat { body, min, max, .. }), Direction::Forward) => {
                    self.repeat(body, min - 1, max.map(|max| max - 1), prints)
                }
            };
        }
        prints
    }

    fn node(&mut self, hir: &Hir, mut prints: Vec<Fingerprint>) -> Vec<Fingerprint> {
        if are_all_ended(&prints) {
            return prints;
        }
        self.steps_left = self.steps_left.saturating_sub(prints.len());
        if self.steps_left == 0 {
            return ended(prints);
        }
        match hir {
            Hir::Empty | Hir::KeepOut => prints,
            Hir::Literal(text) => {
                for print in &mut prints {
                    print.consume(self.direction, text.bytes().map(ByteSet::single));
                }
                prints
            }
            Hir::Class(set) => self.characters(set, 1, prints),
            Hir::Concat(parts) => match self.direction {
                Direction::Forward => self.sequence(parts.iter().map(Element::Node), prints),
                Direction::Backward => self.sequence(parts.iter().rev().map(Element::Node), prints),
            },
            Hir::Alternation(branches) => self.fork(prints, branches, Self::node),
            Hir::Repeat(repeat) => self.repeat(&repeat.body, repeat.min, repeat.max, prints),
            Hir::Capture { body, .. } | Hir::Atomic(body) => self.node(body, prints),
            Hir::Assertion(assertion) => {
                for print in &mut prints {
                    print.assert(*assertion);
                }
                prints
            }
            Hir::Look { .. } => match LookKind::of(hir) {
                Some((kind, body)) if !kind.negated && kind.direction() == self.direction => {
                    self.look(body, prints)
                }
                Some((kind, body)) if let Some(set) = body.one_character() => {
                    let neighbours = neighbouring_bytes(&set, kind);
                    for print in &mut prints {
                        if let Some(after) = print.cursor {
                            print.narrow(after.wrapping_sub(kind.behind.into()), neighbours);
                        }
                    }
                    prints
                }
                _ => prints,
            },
            _ => ended(prints),
        }
    }

    /// Continues each fingerprint that is still followed in each of several ways.
    fn fork<T>(
        &mut self,
        prints: Vec<Fingerprint>,
        ways: &[T],
        follow: impl Fn(&mut Self, &T, Vec<Fingerprint>) -> Vec<Fingerprint>,
    ) -> Vec<Fingerprint> {
        if let [way] = ways {
            return follow(self, way, prints);
        }
        let (open, mut all): (Vec<_>, Vec<_>) =
            prints.into_iter().partition(|print| print.cursor.is_some());
        for way in ways {
            all.extend(follow(self, way, open.clone()));
            if self.steps_left == 0 {
                // These stand for the ways that have not been followed.
                all.extend(ended(open));
                break;
            }
        }
        merged(all, MAX_FINGERPRINTS)
    }

    /// Narrows by the body, and then goes on from where it started.
    fn look(&mut self, body: &Hir, prints: Vec<Fingerprint>) -> Vec<Fingerprint> {
        let mut all = Vec::new();
        for print in prints {
            let cursor = print.cursor;
            for narrowed in self.node(body, vec![print]) {
                all.push(Fingerprint { cursor, ..narrowed });
            }
        }
        merged(all, MAX_FINGERPRINTS)
    }

    fn repeat(
        &mut self,
        body: &Hir,
        min: u32,
        max: Option<u32>,
        mut prints: Vec<Fingerprint>,
    ) -> Vec<Fingerprint> {
        if let Hir::Class(set) = body
            && min > 1
            && !Length::in_bytes(body).is_fixed()
        {
            return self.characters(set, min as usize, prints);
        }
        for _ in 0..min.min(WIDTH as u32) {
            prints = self.node(body, prints);
        }
        if min > WIDTH as u32 {
            return ended(prints);
        }
        let ways = match max.map(|max| max - min) {
            Some(0) => return prints,
            Some(1) => [OptionalRounds::Zero, OptionalRounds::ExactlyOne],
            _ => [OptionalRounds::Zero, OptionalRounds::OneOrMore],
        };
        self.fork(prints, &ways, |tracer, way, prints| match way {
            OptionalRounds::Zero => prints,
            OptionalRounds::ExactlyOne => tracer.node(body, prints),
            OptionalRounds::OneOrMore => ended(tracer.node(body, prints)),
        })
    }

    /// Passes over `count` members of a class. Beyond the first it is not known where each starts, only that there
    /// are at least as many bytes.
    fn characters(
        &mut self,
        set: &CharSet,
        count: usize,
        prints: Vec<Fingerprint>,
    ) -> Vec<Fingerprint> {
        let direction = self.direction;
        let later_bytes = std::iter::repeat_n(all_bytes_of(set), count - 1);
        self.fork(
            prints,
            &encodings(set, direction),
            |_, encoding, mut prints| {
                for print in &mut prints {
                    print.consume(direction, encoding.sets.iter().copied());
                    print.consume(direction, later_bytes.clone());
                }
                if encoding.is_whole && count == 1 {
                    prints
                } else {
                    ended(prints)
                }
            },
        )
    }
}

impl Fingerprint {
    fn narrow(&mut self, offset: usize, set: ByteSet) {
        if let Some(known) = self.sets.get_mut(offset) {
            *known = *known & set;
        }
    }

    /// Passes over bytes, which are given in the text's order. It loses track at either end of the fingerprint.
    fn consume(
        &mut self,
        direction: Direction,
        mut sets: impl DoubleEndedIterator<Item = ByteSet>,
    ) {
        while let Some(cursor) = self.cursor {
            let (set, offset, next_cursor) = match direction {
                Direction::Forward => (sets.next(), cursor, cursor + 1),
                Direction::Backward => (
                    sets.next_back(),
                    cursor.wrapping_sub(1),
                    cursor.wrapping_sub(1),
                ),
            };
            let Some(set) = set else {
                return;
            };
            self.narrow(offset, set);
            self.cursor = (offset < WIDTH).then_some(next_cursor);
        }
    }

    fn assert(&mut self, assertion: Assertion) {
        use Assertion::*;
        let Some(after) = self.cursor else {
            return;
        };
        let before = after.wrapping_sub(1);
        let is_in_word = |offset: usize| {
            self.sets
                .get(offset)
                .is_some_and(|set| set.is_subset(ByteSet::WORD))
        };
        // An end of the text counts as an LF, so even `\A` can be described as a line break.
        let line_break = ByteSet::single(b'\n');
        let outside_word = ByteSet::ALL - ByteSet::WORD;
        let (offset, set) = match assertion {
            TextStart | LineStart | LineStartNotAtEnd | LineStartBeforeText => (before, line_break),
            TextEnd | TextEndOrFinalBreak | LineEnd => (after, line_break),
            Word(WordEdge::Start | WordEdge::NoneBefore, _) => (before, outside_word),
            Word(WordEdge::End | WordEdge::NoneAfter, _) => (after, outside_word),
            Word(WordEdge::Either, _) if is_in_word(after) => (before, outside_word),
            Word(WordEdge::Either, _) if is_in_word(before) => (after, outside_word),
            _ => return,
        };
        self.narrow(offset, set);
    }

    fn union(mut self, other: &Self) -> Self {
        for (ours, theirs) in self.sets.iter_mut().zip(other.sets) {
            *ours |= theirs;
        }
        if self.cursor != other.cursor {
            self.cursor = None;
        }
        self
    }
}

fn are_all_ended(prints: &[Fingerprint]) -> bool {
    prints.iter().all(|print| print.cursor.is_none())
}

/// Stops following them. What they do not yet describe stays unconstrained.
fn ended(mut prints: Vec<Fingerprint>) -> Vec<Fingerprint> {
    for print in &mut prints {
        print.cursor = None;
    }
    prints
}

/// Merges neighbours, which have the most in common, until there are at most `most`.
pub(crate) fn merged(prints: Vec<Fingerprint>, most: usize) -> Vec<Fingerprint> {
    if prints.len() <= most {
        return prints;
    }
    let merge =
        |alike: &[Fingerprint]| alike[1..].iter().fold(alike[0].clone(), Fingerprint::union);
    let group_len = prints.len().div_ceil(most);
    prints.chunks(group_len).map(merge).collect()
}

/// At least the bytes that the members of a class are made of.
pub(super) fn all_bytes_of(set: &CharSet) -> ByteSet {
    let first = ByteSet::first_bytes_of(set);
    if first.intersects(ByteSet::HIGH) {
        first | ByteSet::CONTINUATIONS
    } else {
        first
    }
}

/// The bytes that can stand next to a position, on its side, where a look-around for one character of `set` holds.
fn neighbouring_bytes(set: &CharSet, kind: LookKind) -> ByteSet {
    let (allowed, beyond_text) = if kind.negated {
        (set.negate(), ByteSet::single(b'\n'))
    } else {
        (set.clone(), ByteSet::EMPTY)
    };
    let nearest = |encoding: &Encoding| match kind.direction() {
        Direction::Forward => encoding.sets[0],
        Direction::Backward => encoding.sets[encoding.sets.len() - 1],
    };
    let encodings = encodings(&allowed, kind.direction());
    encodings
        .iter()
        .map(nearest)
        .fold(beyond_text, BitOr::bitor)
}

/// The bytes of those members of a class that have one length.
struct Encoding {
    sets: Vec<ByteSet>,
    /// Otherwise it stands for all lengths beyond one, and gives only the byte that is met first.
    is_whole: bool,
}

fn encodings(set: &CharSet, direction: Direction) -> Vec<Encoding> {
    let ascii = ByteSet::ascii_of(set);
    let mut encodings = Vec::new();
    if !ascii.is_empty() {
        encodings.push(Encoding {
            sets: vec![ascii],
            is_whole: true,
        });
    }
    let ranges = set.ranges().iter();
    let non_ascii = ranges.flat_map(|&(first, last)| first.max('\u{80}')..=last);
    if set.ranges().len() > FEW_CHARACTERS || non_ascii.clone().nth(FEW_CHARACTERS).is_some() {
        let nearest = match direction {
            Direction::Forward => ByteSet::exact_first_bytes_of(set) - ascii,
            Direction::Backward => ByteSet::CONTINUATIONS,
        };
        encodings.push(Encoding {
            sets: vec![nearest],
            is_whole: false,
        });
        return encodings;
    }
    // Characters ascend, and so do their lengths.
    for ch in non_ascii {
        let mut buffer = [0; char::MAX_LEN_UTF8];
        let bytes = ch.encode_utf8(&mut buffer).bytes().map(ByteSet::single);
        match encodings.last_mut() {
            Some(last) if last.sets.len() == ch.len_utf8() => {
                for (set, byte) in last.sets.iter_mut().zip(bytes) {
                    *set |= byte;
                }
            }
            _ => encodings.push(Encoding {
                sets: bytes.collect(),
                is_whole: true,
            }),
        }
    }
    encodings
}
