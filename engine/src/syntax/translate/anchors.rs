//! Translates anchors and word edges, through look-around where the target has none that means the same.

use super::printer::{Binding, Printer};
use crate::charset::CharSet;
use crate::syntax::edge::Edge;
use crate::syntax::hir::{Assertion, Hir, WordEdge};
use crate::unicode::{WordKind, non_word_set, word_set};

/// The assertions of all flavors.
const SPELLINGS: &str =
    r"^ $ \A \z \Z \G \b \B \m \M \y \Y < > \b{g} (?U:\b) (?U:\B) (?W:\b) (?W:\B)";

const LINE_STARTS: [Assertion; 3] = [
    Assertion::LineStart,
    Assertion::LineStartNotAtEnd,
    Assertion::LineStartBeforeText,
];

/// What the pattern itself puts on either side of a place.
#[derive(Clone)]
pub(super) struct Surroundings {
    pub before: Edge,
    pub after: Edge,
}

impl Surroundings {
    pub const UNKNOWN: Self = Self {
        before: Edge::UNKNOWN,
        after: Edge::UNKNOWN,
    };
}

impl Printer<'_> {
    pub(super) fn assertion(
        &mut self,
        assertion: Assertion,
        around: &Surroundings,
    ) -> Option<(String, Binding)> {
        if let Some(spelling) = self.native(assertion) {
            return Some((spelling, Binding::Sequence));
        }
        let spelling = match assertion {
            Assertion::TextStart => format!("(?<!{})", self.class(&CharSet::any())?),
            Assertion::TextEnd => format!("(?!{})", self.class(&CharSet::any())?),
            Assertion::TextEndOrFinalBreak => format!(r"(?=\n?{})", self.text_end()?),
            // They differ only at the end of the text.
            _ if LINE_STARTS.contains(&assertion) && !around.after.may_be_empty => "^".into(),
            Assertion::LineStart => {
                format!("(?<!{})", self.class(&CharSet::single('\n').negate())?)
            }
            Assertion::LineStartNotAtEnd if self.native(Assertion::LineStart).is_some() => {
                format!(r"^(?!(?<=\n){})", self.text_end()?)
            }
            Assertion::LineStartNotAtEnd => return Some((r"^|\A".into(), Binding::Alternation)),
            Assertion::LineStartBeforeText => format!("^(?={})", self.class(&CharSet::any())?),
            Assertion::Word(edge, kind) => self.word_edge(edge, kind, around)?,
            Assertion::GraphemeEdge { negated: true } => {
                format!(
                    "(?!{})",
                    self.native(Assertion::GraphemeEdge { negated: false })?
                )
            }
            Assertion::LineEnd | Assertion::SearchStart | Assertion::GraphemeEdge { .. } => {
                return None;
            }
        };
        Some((spelling, Binding::Sequence))
    }

    fn native(&self, assertion: Assertion) -> Option<String> {
        self.target
            .choose(SPELLINGS.split(' '), &Hir::Assertion(assertion))
    }

    fn text_end(&mut self) -> Option<String> {
        Some(
            self.assertion(Assertion::TextEnd, &Surroundings::UNKNOWN)?
                .0,
        )
    }

    fn word_edge(
        &mut self,
        edge: WordEdge,
        kind: WordKind,
        around: &Surroundings,
    ) -> Option<String> {
        let word = self.class(&word_set(kind))?;
        // A side that the pattern settles by itself needs no test.
        let settled = |side: &Edge| match side {
            Edge {
                may_be_empty: true, ..
            } => None,
            Edge { chars, .. } if !chars.intersects(&non_word_set(kind)) => Some(true),
            Edge { chars, .. } => (!chars.intersects(&word_set(kind))).then_some(false),
        };
        let look = |behind: bool, is_word: bool| {
            format!(
                "(?{}{}{word})",
                if behind { "<" } else { "" },
                if is_word { "=" } else { "!" }
            )
        };
        let before = settled(&around.before);
        let after = settled(&around.after);
        let sides = |is_word_before: bool, is_word_after: bool| {
            let behind = (before != Some(is_word_before)).then(|| look(true, is_word_before));
            let ahead = (after != Some(is_word_after)).then(|| look(false, is_word_after));
            behind.into_iter().chain(ahead).collect::<String>()
        };
        let differ = edge == WordEdge::Either;
        Some(match (edge, before, after) {
            (WordEdge::Start, ..) => sides(false, true),
            (WordEdge::End, ..) => sides(true, false),
            (WordEdge::NoneBefore, ..) => look(true, false),
            (WordEdge::NoneAfter, ..) => look(false, false),
            (_, Some(before), _) => sides(before, before != differ),
            (_, _, Some(after)) => sides(after != differ, after),
            // Inside a look-ahead, the alternatives have no say in which match is longest.
            _ => format!("(?={}|{})", sides(true, !differ), sides(false, differ)),
        })
    }
}
