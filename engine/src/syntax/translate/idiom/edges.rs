//! Anchors and word edges in the target's own spelling, whatever it takes a word to be.

use super::notes;
use crate::syntax::ast::Look;
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::{Assertion, Hir, WordEdge};
use crate::syntax::translate::anchors::CharKind;
use crate::syntax::translate::printer::{Neighbours, Precedence, Printer, Spelling};
use crate::unicode::{WordKind, word_set};

const WORD_EDGES: [&str; 10] = [
    r"\b", r"\B", r"\y", r"\Y", r"\m", r"\M", r"\<", r"\>", "<", ">",
];

const BOOST_NON_EDGE: &str =
    r"`\B` may match differently: in boost, never at the start or the end of the text";

impl Printer<'_> {
    /// For the `\B` of `boost`, which is no plain assertion.
    pub(super) fn usual_non_edge(&mut self) -> Option<Spelling> {
        let assertion = Assertion::Word(WordEdge::Neither, WordKind::Alphabetic);
        let spelling = self.usual_assertion(assertion, &Neighbours::UNKNOWN)?;
        self.notes.add(BOOST_NON_EDGE);
        Some(spelling)
    }

    pub(super) fn usual_assertion(
        &mut self,
        assertion: Assertion,
        neighbours: &Neighbours,
    ) -> Option<Spelling> {
        let text = match assertion {
            Assertion::LineStart
            | Assertion::LineStartNotAtEnd
            | Assertion::LineStartBeforeText => {
                let exact = self.assertion(assertion, neighbours);
                if exact.is_none_or(|exact| exact.text != "^") {
                    self.notes.add(format!(
                        "{} and {} differ on whether `^` matches at the very end of the text",
                        self.from, self.target.flavor
                    ));
                }
                "^".to_owned()
            }
            Assertion::TextStart if self.target.flavor == Flavor::JavaScript => {
                r"(?<![\s\S])".to_owned()
            }
            Assertion::TextEnd if self.target.flavor == Flavor::JavaScript => {
                r"(?![\s\S])".to_owned()
            }
            Assertion::Word(WordEdge::Neither, kind) if self.target.flavor == Flavor::Boost => {
                self.note_words(kind);
                self.notes.add(BOOST_NON_EDGE);
                r"\B".to_owned()
            }
            Assertion::Word(edge, kind) => {
                let text = self.usual_edge(edge, kind, neighbours)?;
                self.note_words(kind);
                text
            }
            _ => return None,
        };
        Some(Precedence::Sequence.of(text))
    }

    /// The target's word edges, each with its spelling and its idea of a word.
    fn own_edges(&self) -> impl Iterator<Item = (&'static str, WordEdge, WordKind)> {
        WORD_EDGES
            .into_iter()
            .filter_map(|spelling| match self.target.meaning(spelling)? {
                Hir::Assertion(Assertion::Word(edge, kind)) => Some((spelling, edge, kind)),
                _ => None,
            })
    }

    fn own_edge(&self, wanted: WordEdge) -> Option<String> {
        let (spelling, ..) = self.own_edges().find(|&(_, edge, _)| edge == wanted)?;
        Some(spelling.to_owned())
    }

    fn usual_edge(
        &self,
        edge: WordEdge,
        kind: WordKind,
        neighbours: &Neighbours,
    ) -> Option<String> {
        if let Some(own) = self.own_edge(edge) {
            return Some(own);
        }
        let before = CharKind::of(&neighbours.before, kind);
        let after = CharKind::of(&neighbours.after, kind);
        let can_only_start = after == Some(CharKind::Word) || before == Some(CharKind::NonWord);
        let can_only_end = before == Some(CharKind::Word) || after == Some(CharKind::NonWord);
        let either = || self.own_edge(WordEdge::Either);
        let start_or_end = || {
            Some(
                self.own_edge(WordEdge::Start)?
                    + self.target.or()
                    + &self.own_edge(WordEdge::End)?,
            )
        };
        let look = |look, inside: &str| Some(self.target.look_around(look)?.around(inside));
        match edge {
            WordEdge::Either if can_only_start => self.own_edge(WordEdge::Start),
            WordEdge::Either if can_only_end => self.own_edge(WordEdge::End),
            WordEdge::Either => Some(self.target.plain_group()?.around(&start_or_end()?)),
            WordEdge::Neither => look(Look::NotAhead, &start_or_end()?),
            WordEdge::Start if can_only_start => either(),
            WordEdge::End if can_only_end => either(),
            WordEdge::Start => Some(either()? + &look(Look::Ahead, r"\w")?),
            WordEdge::End => Some(either()? + &look(Look::NotAhead, r"\w")?),
            WordEdge::NoneBefore => look(Look::NotBehind, r"\w"),
            WordEdge::NoneAfter => look(Look::NotAhead, r"\w"),
        }
    }

    fn note_words(&mut self, kind: WordKind) {
        let Some((_, _, own_kind)) = self.own_edges().next() else {
            return;
        };
        let (ours, theirs) = (word_set(kind), word_set(own_kind));
        let (from, to) = (self.from, self.target.flavor);
        if let Some(lost) = notes::example(&ours.without(&theirs)) {
            self.notes
                .add(format!("words end at {lost} in {to}, but not in {from}"));
        }
        if let Some(gained) = notes::example(&theirs.without(&ours)) {
            self.notes
                .add(format!("words end at {gained} in {from}, but not in {to}"));
        }
    }
}
