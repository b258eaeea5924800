//! Walks the source pattern's tree and writes each node in the target's syntax.

use std::fmt::Display;

use super::anchors::Surroundings;
use super::classes::{Classes, text};
use super::references::Groups;
use super::target::Target;
use crate::charset::CharSet;
use crate::syntax::ast::{Ast, Greed, Group, Kind, Node, Quantifier, Set, Span};
use crate::syntax::edge::{Edge, Side};
use crate::syntax::error::{Error, excerpt};
use crate::syntax::hir::{Fold, Hir, Verb};
use crate::syntax::limits::{MAX_DEPTH, MAX_LENGTH};
use crate::syntax::lower::lower_set;
use crate::syntax::{Flavor, caseless, parse};

pub(super) type Result<T = ()> = std::result::Result<T, Error>;

/// How well a piece of pattern holds together. One that is looser than its place needs gets brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Alternation,
    Sequence,
    Atom,
}

pub(super) struct Printer<'a> {
    pub out: String,
    pub target: Target,
    pub ast: &'a Ast,
    pub from: Flavor,
    pub groups: Groups<'a>,
    /// While a copy of a group stands in for a call: its groups do not capture.
    pub is_copying: bool,
    /// Where the last back reference that ends in a digit stops in `out`.
    pub digits_end: Option<usize>,
    source: &'a str,
    classes: Classes,
    /// For each node written, inner ones first: its place in `out` and in the source.
    origins: Vec<(Span, Span)>,
    /// The abbreviation being spelled out, whose nodes have no spans in the source.
    abbreviation: Option<Span>,
    /// The innermost look-around.
    look: Option<Group>,
    depth: usize,
}

impl<'a> Printer<'a> {
    pub fn print(
        source: &'a str,
        ast: &'a Ast,
        from: Flavor,
        to: Flavor,
        ignores_case: bool,
    ) -> Result<Self> {
        let target = Target {
            flavor: to,
            ignores_case,
        };
        let (open, close) = target.frame();
        let mut printer = Self {
            out: open.to_owned(),
            groups: Groups::new(ast, &target),
            target,
            ast,
            from,
            is_copying: false,
            digits_end: None,
            source,
            classes: Classes::new(source),
            origins: Vec::new(),
            abbreviation: None,
            look: None,
            depth: 0,
        };
        printer.node(&ast.root, Binding::Alternation, &Surroundings::UNKNOWN)?;
        printer.out.push_str(close);
        Ok(printer)
    }

    /// The error for a part of the source pattern that cannot be translated.
    pub fn refusal(&self, span: Span, reason: impl Display) -> Error {
        let span = self.abbreviation.clone().unwrap_or(span);
        let part = &self.source[span.clone()];
        let quoted = excerpt(part);
        let more = if quoted.len() < part.len() { "…" } else { "" };
        Error::new(
            span,
            format!(
                "{} cannot express `{quoted}{more}`: {reason}",
                self.target.flavor
            ),
        )
    }

    /// As [`Self::refusal`], given a place in the translation.
    pub fn refusal_at(&self, written: Span, reason: &str) -> Error {
        let origin = self
            .origins
            .iter()
            .find(|(out, _)| out.start <= written.start && written.end <= out.end);
        self.refusal(
            origin.map_or(0..self.source.len(), |(_, source)| source.clone()),
            reason,
        )
    }

    pub fn refuse(&self, node: &Node, reason: &str) -> Result {
        Err(self.refusal(node.span.clone(), reason))
    }

    pub fn node(&mut self, node: &'a Node, place: Binding, around: &Surroundings) -> Result {
        // Copies for calls can nest and multiply.
        if self.depth > 3 * MAX_DEPTH {
            return self.refuse(
                node,
                &format!("the translation would nest more than {MAX_DEPTH} levels deep"),
            );
        }
        if self.out.len().max(self.origins.len()) > MAX_LENGTH {
            return self.refuse(
                node,
                &format!("the translation would be longer than {MAX_LENGTH} bytes"),
            );
        }
        let start = self.out.len();
        self.depth += 1;
        self.write(node, place, around)?;
        self.depth -= 1;
        self.origins.push((
            start..self.out.len(),
            self.abbreviation.clone().unwrap_or(node.span.clone()),
        ));
        Ok(())
    }

    fn write(&mut self, node: &'a Node, place: Binding, around: &Surroundings) -> Result {
        match &node.kind {
            Kind::Concat(parts) => self.bound(Binding::Sequence, place, |printer| {
                printer.sequence(parts, around)
            }),
            Kind::Alternation(branches) => self.bound(Binding::Alternation, place, |printer| {
                printer.branches(branches, around)
            }),
            Kind::Repeat(quantifier, body) => self.bound(Binding::Sequence, place, |printer| {
                printer.repeat(node, *quantifier, body)
            }),
            Kind::Group(group, body) => self.group(node, *group, body, place, around),
            Kind::Abbreviation(_, body) => self.abbreviation(node, body, place, around),
            Kind::BackReference { to, fold, level } => {
                self.back_reference(node, *to, *fold, *level)
            }
            Kind::Call(to) => self.call(node, *to, place),
            Kind::Conditional(conditional) => self.conditional(node, conditional),
            _ => match self.leaf(node, around) {
                Some((spelling, binding)) => {
                    self.bound(binding, place, |printer| printer.push_leaf(&spelling))
                }
                None => self.refuse(node, "it has nothing that means the same"),
            },
        }
    }

    /// Runs `write`, inside brackets if what it writes is too loose for its place.
    fn bound(
        &mut self,
        binding: Binding,
        place: Binding,
        write: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        if binding < place {
            self.enclosed("(?:", write)
        } else {
            write(self)
        }
    }

    pub fn enclosed(&mut self, opener: &str, write: impl FnOnce(&mut Self) -> Result) -> Result {
        self.out.push_str(opener);
        write(self)?;
        self.out.push(')');
        Ok(())
    }

    fn push_leaf(&mut self, spelling: &str) -> Result {
        match spelling.as_bytes() {
            // It would be read as part of the reference before it.
            [digit @ b'0'..=b'9', ..] if self.digits_end == Some(self.out.len()) => {
                self.out.extend(['[', char::from(*digit), ']']);
                self.out.push_str(&spelling[1..]);
            }
            _ => self.out.push_str(spelling),
        }
        Ok(())
    }

    fn sequence(&mut self, parts: &'a [Node], around: &Surroundings) -> Result {
        let mut afters = vec![around.after.clone()];
        for part in parts[1..].iter().rev() {
            afters.push(Edge::of(part, Side::Start).then(&afters[afters.len() - 1]));
        }
        let mut before = around.before.clone();
        for (part, after) in parts.iter().zip(afters.into_iter().rev()) {
            self.node(
                part,
                Binding::Sequence,
                &Surroundings {
                    before: before.clone(),
                    after,
                },
            )?;
            before = Edge::of(part, Side::End).then(&before);
        }
        Ok(())
    }

    pub fn branches(&mut self, branches: &'a [Node], around: &Surroundings) -> Result {
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 {
                self.out.push('|');
            }
            self.node(branch, Binding::Sequence, around)?;
        }
        Ok(())
    }

    fn repeat(&mut self, node: &Node, quantifier: Quantifier, body: &'a Node) -> Result {
        let Quantifier {
            min, max, greed, ..
        } = quantifier;
        self.check_empty_rounds(node, quantifier, body)?;
        let sign = match (min, max) {
            (0, None) => "*".into(),
            (1, None) => "+".into(),
            (0, Some(1)) => "?".into(),
            (_, None) => format!("{{{min},}}"),
            (_, Some(max)) if min == max => format!("{{{min}}}"),
            (_, Some(max)) => format!("{{{min},{max}}}"),
        };
        let repeat = |printer: &mut Self, suffix| {
            printer.node(body, Binding::Atom, &Surroundings::UNKNOWN)?;
            printer.out.extend([sign.as_str(), suffix]);
            Ok(())
        };
        let is_one_char = matches!(&body.kind, Kind::Set(set) if set.sequences.is_empty())
            || matches!(&body.kind, Kind::Text { fold, .. } if *fold != Fold::Full);
        // A run in a look-behind stops where that stands, but a look-ahead after it would see further.
        let is_behind = matches!(self.look, Some(Group::Look { behind: true, .. }));
        match greed {
            Greed::Lazy if max != Some(min) => repeat(self, "?"),
            Greed::Lazy | Greed::Greedy => repeat(self, ""),
            Greed::Possessive if self.target.flavor == Flavor::TextMate && sign.len() > 1 => {
                self.enclosed("(?>", |printer| repeat(printer, ""))
            }
            Greed::Possessive if self.target.has_atomic_groups() => repeat(self, "+"),
            Greed::Possessive if is_one_char && max.is_none() && !is_behind => {
                repeat(self, "")?;
                self.enclosed("(?!", |printer| {
                    printer.node(body, Binding::Alternation, &Surroundings::UNKNOWN)
                })
            }
            Greed::Possessive => self.refuse(node, "it has no possessive repeats"),
        }
    }

    pub fn group(
        &mut self,
        node: &Node,
        group: Group,
        body: &'a Node,
        place: Binding,
        around: &Surroundings,
    ) -> Result {
        let captures = || !self.is_copying && body.find(Kind::is_capture).is_some();
        let opener = match group {
            Group::Plain(_) => return self.node(body, place, around),
            Group::Capture(_) if self.is_copying => return self.node(body, place, around),
            Group::Capture(_) if self.look.is_some() && self.target.flavor == Flavor::Are => {
                return self.refuse(node, "groups inside a look-around do not capture there");
            }
            Group::Capture(index) => {
                let opener = self.groups.open(index);
                // A call runs the group among other surroundings.
                let around = if self.groups.is_called(index) {
                    &Surroundings::UNKNOWN
                } else {
                    around
                };
                return self.enclosed(&opener, |printer| {
                    printer.node(body, Binding::Alternation, around)
                });
            }
            Group::BranchReset if !captures() => return self.node(body, place, around),
            Group::BranchReset if self.target.is_pcre() => "(?|",
            Group::BranchReset => return self.refuse(node, "its groups cannot share a number"),
            Group::Atomic if self.target.has_atomic_groups() => "(?>",
            Group::Atomic => return self.refuse(node, "it has no atomic groups"),
            Group::Absent | Group::AbsentIn | Group::Stopper => {
                return self.refuse(node, "it has no absent operator");
            }
            Group::Look { behind, negated } => {
                [["(?=", "(?!"], ["(?<=", "(?<!"]][usize::from(behind)][usize::from(negated)]
            }
        };
        let outer = self.look;
        if matches!(group, Group::Look { .. }) {
            self.look = Some(group);
        }
        self.enclosed(opener, |printer| {
            printer.node(body, Binding::Alternation, &Surroundings::UNKNOWN)
        })?;
        self.look = outer;
        Ok(())
    }

    fn abbreviation(
        &mut self,
        node: &'a Node,
        body: &'a Node,
        place: Binding,
        around: &Surroundings,
    ) -> Result {
        let written = &self.source[node.span.clone()];
        let wanted = parse(written, &self.from.into())
            .ok()
            .map(|pattern| pattern.root);
        if written == r"\R" && wanted.is_some() && self.target.meaning(written) == wanted {
            return self.push_leaf(written);
        }
        self.abbreviation = Some(node.span.clone());
        self.node(body, place, around)?;
        self.abbreviation = None;
        Ok(())
    }

    fn leaf(&mut self, node: &Node, around: &Surroundings) -> Option<(String, Binding)> {
        match &node.kind {
            Kind::Text { text, fold } => self.text(text, *fold),
            Kind::Set(set) => self.set(node, set),
            Kind::Assertion(assertion) => self.assertion(*assertion, around),
            Kind::KeepOut => Some((
                self.target.choose([r"\K"], &Hir::KeepOut)?,
                Binding::Sequence,
            )),
            Kind::Grapheme => Some((self.target.choose([r"\X"], &Hir::Grapheme)?, Binding::Atom)),
            Kind::Verb(verb) => {
                let written = self.source.get(node.span.clone()).unwrap_or_default();
                let same = self.target.choose([written], &Hir::Verb(verb.clone()));
                Some((
                    same.or_else(|| (*verb == Verb::Fail).then(|| "(?!)".into()))?,
                    Binding::Sequence,
                ))
            }
            _ => Some((String::new(), Binding::Sequence)),
        }
    }

    fn text(&mut self, chars: &str, fold: Fold) -> Option<(String, Binding)> {
        let plain = text(chars, self.target.flavor);
        let wanted = caseless::text(chars, fold);
        match self
            .target
            .choose(self.target.in_each_case(&plain), &wanted)
        {
            Some(found) if found == plain && chars.chars().count() > 1 => {
                Some((found, Binding::Sequence))
            }
            Some(found) => Some((found, Binding::Atom)),
            // The option to ignore case is of no use then.
            None if self.target.ignores_case => None,
            None => self.spelled_out(&wanted),
        }
    }

    fn set(&mut self, node: &Node, set: &Set) -> Option<(String, Binding)> {
        let wanted = lower_set(set);
        let written = self
            .source
            .get(node.span.clone())
            .filter(|written| self.abbreviation.is_none() && !written.contains(['\n', '\0']));
        let as_written = written.and_then(|written| {
            self.target
                .choose(self.target.in_each_case(written), &wanted)
        });
        as_written
            .map(|found| (found, Binding::Atom))
            .or_else(|| self.spelled_out(&wanted))
    }

    /// Writes the classes and alternatives that ignoring case has been lowered to.
    fn spelled_out(&mut self, hir: &Hir) -> Option<(String, Binding)> {
        let mut joined = |parts: &[Hir], separator| {
            let part = |part| match self.spelled_out(part)? {
                (spelling, Binding::Alternation) => Some(format!("(?:{spelling})")),
                (spelling, _) => Some(spelling),
            };
            parts
                .iter()
                .map(part)
                .collect::<Option<Vec<_>>>()
                .map(|parts| parts.join(separator))
        };
        match hir {
            Hir::Concat(parts) => Some((joined(parts, "")?, Binding::Sequence)),
            Hir::Alternation(branches) => Some((joined(branches, "|")?, Binding::Alternation)),
            Hir::Literal(chars) => self.text(chars, Fold::Exact),
            Hir::Class(chars) if chars.is_empty() => Some(("(?!)".into(), Binding::Sequence)),
            Hir::Class(chars) => Some((self.class(chars)?, Binding::Atom)),
            _ => None,
        }
    }

    pub fn class(&mut self, chars: &CharSet) -> Option<String> {
        self.classes.spell(chars, &self.target)
    }
}
