//! The idiomatic style: the spellings that a person would write, where they are close enough to the exact ones.
//!
//! The printer asks here first, and writes the exact spelling if there is no answer. Whatever is only close gets a note.

mod brackets;
mod classes;
mod edges;
pub(super) mod notes;

pub(super) use classes::Vocabulary;

use super::printer::{Neighbours, Precedence, Printer, Spelling};
use super::target::{CaseFrame, meaning_in};
use crate::charset::CharSet;
use crate::syntax::ast::{Greed, GroupKind, Look, Node, NodeKind, Quantifier};
use crate::syntax::caseless;
use crate::syntax::escape::{EscapeContext, escape_in};
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::Fold;
use crate::syntax::measure::{EdgeChars, Referent};
use crate::syntax::parse_error::Result;
use crate::syntax::read;

/// The ways to ignore case, the most common first.
pub(super) const CASELESS_FOLDS: [Fold; 3] = [Fold::Simple, Fold::Full, Fold::Ascii];

/// The letters outside ASCII that are another case of one inside it: the long s and the Kelvin sign.
const RARE_CASES: &str = "\u{17f}\u{212a}";

impl<'a> Printer<'a> {
    /// The usual spelling for a node that has nothing inside it.
    pub fn idiom(&mut self, node: &Node, neighbours: &Neighbours) -> Option<Spelling> {
        match &node.kind {
            NodeKind::Text { text, fold } if *fold != Fold::Exact => {
                self.caseless_text(text, *fold)
            }
            NodeKind::Class(class) => Some(Precedence::Atom.of(self.usual_class(node, class)?)),
            NodeKind::Assertion(assertion) => self.usual_assertion(*assertion, neighbours),
            NodeKind::Abbreviation { .. } if self.as_written(node) == Some(r"\B") => {
                self.usual_non_edge()
            }
            NodeKind::Abbreviation { .. } | NodeKind::Grapheme => self.usual_abbreviation(node),
            _ => None,
        }
    }

    fn caseless_text(&mut self, text: &str, fold: Fold) -> Option<Spelling> {
        let flavor = self.target.flavor;
        let plain = escape_in(text, flavor, EscapeContext::OutsideClass);
        let wanted = caseless::text(text, fold);
        for spelling in self.target.in_each_case(&plain) {
            let meaning = self.target.meaning(&spelling);
            let means = |fold| meaning == Some(caseless::text(text, fold));
            // Folding only ASCII does not come close for other letters.
            let is_close = |&other: &Fold| text.is_ascii() || ![fold, other].contains(&Fold::Ascii);
            if means(fold) || CASELESS_FOLDS.into_iter().filter(is_close).any(means) {
                if meaning.as_ref() != Some(&wanted) {
                    self.note_case_rules();
                }
                let is_atom = spelling != plain || text.chars().count() == 1;
                return Some(
                    if is_atom {
                        Precedence::Atom
                    } else {
                        Precedence::Sequence
                    }
                    .of(spelling),
                );
            }
        }
        if self.target.frame == CaseFrame::IgnoresCase {
            return None;
        }
        let mut spelling = String::new();
        for c in text.chars() {
            let all = caseless::cases(c, fold);
            let usual = all
                .without(&CharSet::of(RARE_CASES))
                .union(&CharSet::single(c));
            if usual != all {
                self.note_case_rules();
            }
            spelling += &self.classes.spell(&usual)?;
        }
        if wanted != caseless::text(text, Fold::Simple) && fold == Fold::Full {
            self.note_case_rules();
        }
        let is_atom = text.chars().count() == 1;
        Some(
            if is_atom {
                Precedence::Atom
            } else {
                Precedence::Sequence
            }
            .of(spelling),
        )
    }

    /// `\R` and `\X`, which several flavors have in nearly the same sense.
    fn usual_abbreviation(&mut self, node: &Node) -> Option<Spelling> {
        let written = self
            .as_written(node)
            .filter(|written| matches!(*written, r"\R" | r"\X"))?;
        let to = self.target.flavor;
        let is_known = read::strict_ast(written, &to.into()).is_ok_and(|ast| {
            matches!(
                ast.root.kind,
                NodeKind::Abbreviation { .. } | NodeKind::Grapheme
            )
        });
        if is_known {
            if meaning_in(self.from, written) != meaning_in(to, written) {
                self.notes.add(format!(
                    "`{written}` differs on rare characters between {} and {to}",
                    self.from
                ));
            }
            return Some(Precedence::Atom.of(written));
        }
        if written == r"\X" || self.target.semantics().is_by_line {
            return None;
        }
        let spelling = match to {
            // Their texts have no other line break.
            Flavor::Vim | Flavor::NEdit => Precedence::Atom.of(r"\n"),
            _ => Precedence::Sequence.of(format!(
                r"\r{}\n",
                self.target.quantifier(Quantifier::OPTIONAL)?
            )),
        };
        let text = &spelling.text;
        self.notes.add(format!(
            r"`{text}` does not match the rarer line breaks of `\R`, such as a form feed"
        ));
        Some(spelling)
    }

    /// Writes a lazy run for a flavor that has none: `.*?>` is nearly `[^>]*>`.
    pub fn run_up_to(
        &mut self,
        node: &Node,
        quantifier: Quantifier,
        body: &'a Node,
        after: &EdgeChars,
    ) -> Result<()> {
        let round = EdgeChars::first_of(body);
        let greedy = self.target.quantifier(quantifier.with_greed(Greed::Greedy));
        let is_one_character = matches!(body.kind, NodeKind::Class(_) | NodeKind::Text { .. });
        if after.may_be_empty || !is_one_character {
            return self.refuse(node, "it has no lazy repeats");
        }
        if !round.chars.intersects(&after.chars) {
            self.alone(body, Precedence::Atom)?;
            self.out.extend(greedy);
            return Ok(());
        }
        let is_dot = round.chars.includes(&CharSet::range(' ', '~'));
        let Some(stop) = after.chars.as_single().filter(|_| is_dot) else {
            return self.refuse(node, "it has no lazy repeats");
        };
        let run = brackets::excluding(stop, self.target.flavor) + &greedy.unwrap_or_default();
        self.out.push_str(&run);
        self.notes.add(format!(
            "{} has no lazy repeats: `{run}` never goes past {}, but `{}` does if it has to",
            self.target.flavor,
            notes::character(stop),
            self.quote(node)
        ));
        Ok(())
    }

    /// The node whose first and last characters are those of `node`: for a back reference, its group.
    pub fn likeness(&self, node: &'a Node) -> &'a Node {
        if self.is_idiomatic()
            && let NodeKind::BackReference { to, .. } = node.kind
            && self.referents[to] == Referent::Set
            && let Some(definition) = self.groups.get(self.ast.groups(to)[0]).definition
        {
            return definition.body;
        }
        node
    }

    pub fn note_case_rules(&mut self) {
        let (from, to) = (self.from, self.target.flavor);
        self.notes.add(format!(
            "{from} and {to} differ on which letters outside ASCII count as another case"
        ));
    }
}

/// Rewrites `a\Kb` as `(?<=a)b`, and says whether there was such a `\K`.
pub(super) fn keep_out_to_look_behind(root: &mut Node) -> bool {
    let start = root.span.start;
    let NodeKind::Concat(parts) = &mut root.kind else {
        return false;
    };
    let Some(index) = parts
        .iter()
        .position(|part| matches!(part.kind, NodeKind::KeepOut))
    else {
        return false;
    };
    let before: Vec<_> = parts.drain(..index).collect();
    let span = start..parts[0].span.end;
    parts[0] = NodeKind::Concat(before)
        .at(span)
        .inside(GroupKind::Look(Look::Behind));
    true
}
