//! Translates anchors and word edges, through look-around where the target has none that means the same.

use super::printer::{Neighbours, Precedence, Printer, Spelling};
use crate::charset::CharSet;
use crate::syntax::ast::{Look, Quantifier};
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::{Assertion, Hir, WordEdge};
use crate::syntax::measure::EdgeChars;
use crate::unicode::{WordKind, non_word_set, word_set};

/// The assertions of all flavors, the plainest first.
const SPELLINGS: &str = r"^ $ \A \z \Z \G \b \B \m \M \y \Y < > \b{g} (?U:\b) (?U:\B) (?W:\b) (?W:\B)
    (?a:\b) (?a:\B) (?-m:$) \< \> \%^ \%$";

/// What stands on one side of a word edge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CharKind {
    Word,
    /// Any other character, or the end of the text.
    NonWord,
}

impl CharKind {
    /// The kind that the pattern itself puts on a side, if it is always the same.
    pub fn of(side: &EdgeChars, word: WordKind) -> Option<Self> {
        if side.may_be_empty {
            None
        } else if !side.chars.intersects(&non_word_set(word)) {
            Some(Self::Word)
        } else if !side.chars.intersects(&word_set(word)) {
            Some(Self::NonWord)
        } else {
            None
        }
    }

    /// What has to stand on the other side for `\b` or `\B` to hold.
    fn across(self, edge: WordEdge) -> Self {
        match (self, edge) {
            (Self::Word, WordEdge::Either) => Self::NonWord,
            (Self::NonWord, WordEdge::Either) => Self::Word,
            _ => self,
        }
    }
}

impl Printer<'_> {
    pub fn assertion(&mut self, assertion: Assertion, neighbours: &Neighbours) -> Option<Spelling> {
        if let Some(native) = self.native(assertion) {
            return Some(Precedence::Sequence.of(native));
        }
        let text = match assertion {
            Assertion::TextStart => self.look_at(Look::NotBehind, &CharSet::any())?,
            // In a buffer, nothing follows the end of the last line.
            Assertion::TextEnd if self.target.flavor == Flavor::Vim => {
                self.native(Assertion::TextEndOrFinalBreak)?
            }
            Assertion::TextEnd => self.look_at(Look::NotAhead, &CharSet::any())?,
            Assertion::TextEndOrFinalBreak => {
                let optional = self.target.quantifier(Quantifier::OPTIONAL)?;
                let end = self.text_of(Assertion::TextEnd)?;
                self.look(Look::Ahead, &format!(r"\n{optional}{end}"))?
            }
            Assertion::LineStart
            | Assertion::LineStartNotAtEnd
            | Assertion::LineStartBeforeText => {
                return self.line_start(assertion, neighbours);
            }
            Assertion::Word(edge, kind) => self.word_edge(edge, kind, neighbours)?,
            Assertion::GraphemeEdge { negated: true } => {
                let edge = self.native(Assertion::GraphemeEdge { negated: false })?;
                self.look(Look::NotAhead, &edge)?
            }
            Assertion::LineEnd | Assertion::SearchStart | Assertion::GraphemeEdge { .. } => {
                return None;
            }
        };
        Some(Precedence::Sequence.of(text))
    }

    /// The three kinds of line start differ only at the end of the text.
    fn line_start(&mut self, assertion: Assertion, neighbours: &Neighbours) -> Option<Spelling> {
        let text = match assertion {
            _ if !neighbours.after.may_be_empty => "^".to_owned(),
            // To these no line follows the last line break, so the question does not arise.
            _ if matches!(self.target.flavor, Flavor::Vim | Flavor::Sed | Flavor::Ere) => {
                "^".to_owned()
            }
            Assertion::LineStart => {
                self.look_at(Look::NotBehind, &CharSet::single('\n').negate())?
            }
            Assertion::LineStartBeforeText => {
                format!("^{}", self.look_at(Look::Ahead, &CharSet::any())?)
            }
            _ if self.native(Assertion::LineStart).is_some() => {
                let after_final_break =
                    self.look(Look::Behind, r"\n")? + &self.text_of(Assertion::TextEnd)?;
                format!("^{}", self.look(Look::NotAhead, &after_final_break)?)
            }
            _ => return Some(Precedence::Alternation.of(r"^|\A")),
        };
        Some(Precedence::Sequence.of(text))
    }

    /// The target's own anchor for `assertion`.
    fn native(&self, assertion: Assertion) -> Option<String> {
        self.target
            .choose(SPELLINGS.split_whitespace(), &Hir::Assertion(assertion))
    }

    fn text_of(&mut self, assertion: Assertion) -> Option<String> {
        Some(self.assertion(assertion, &Neighbours::UNKNOWN)?.text)
    }

    fn look(&self, look: Look, inside: &str) -> Option<String> {
        Some(self.target.look_around(look)?.around(inside))
    }

    fn look_at(&mut self, look: Look, chars: &CharSet) -> Option<String> {
        let class = self.classes.spell(chars)?;
        self.look(look, &class)
    }

    fn word_edge(
        &mut self,
        edge: WordEdge,
        kind: WordKind,
        neighbours: &Neighbours,
    ) -> Option<String> {
        use CharKind::{NonWord, Word};
        let word = self.classes.spell(&word_set(kind))?;
        let known_before = CharKind::of(&neighbours.before, kind);
        let known_after = CharKind::of(&neighbours.after, kind);
        // A side that the pattern settles by itself needs no test.
        let between = |before: CharKind, after: CharKind| {
            let mut tests = String::new();
            if known_before != Some(before) {
                tests += &self.look(
                    if before == Word {
                        Look::Behind
                    } else {
                        Look::NotBehind
                    },
                    &word,
                )?;
            }
            if known_after != Some(after) {
                tests += &self.look(
                    if after == Word {
                        Look::Ahead
                    } else {
                        Look::NotAhead
                    },
                    &word,
                )?;
            }
            Some(tests)
        };
        match (edge, known_before, known_after) {
            (WordEdge::Start, ..) => between(NonWord, Word),
            (WordEdge::End, ..) => between(Word, NonWord),
            (WordEdge::NoneBefore, ..) => self.look(Look::NotBehind, &word),
            (WordEdge::NoneAfter, ..) => self.look(Look::NotAhead, &word),
            (_, Some(before), _) => between(before, before.across(edge)),
            (_, _, Some(after)) => between(after.across(edge), after),
            // Inside a look-ahead, the alternatives have no say in which match is longest.
            (_, None, None) => {
                let ways = [
                    between(Word, Word.across(edge))?,
                    between(NonWord, NonWord.across(edge))?,
                ];
                self.look(Look::Ahead, &ways.join(self.target.or()))
            }
        }
    }
}
