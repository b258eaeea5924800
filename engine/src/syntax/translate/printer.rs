//! The translation as it is being written, and the way back from it to the source pattern.

use super::Style;
use super::classes::ClassSpeller;
use super::groups::Groups;
use super::idiom::Vocabulary;
use super::idiom::notes::{Notes, shortened};
use super::target::{Brackets, TargetFlavor};
use crate::syntax::ast::{Ast, Look, Node, Span};
use crate::syntax::flavor::Flavor;
use crate::syntax::limits::{MAX_DEPTH, MAX_LENGTH};
use crate::syntax::measure::{EdgeChars, Referent, referents};
use crate::syntax::parse_error::{ErrorKind, ParseError, Result};

/// A group, its alternation and its sequence are three nodes for one level of brackets.
const NODES_PER_LEVEL: usize = 3;

/// How tightly a piece of pattern holds together. One that is looser than its place needs gets brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Alternation,
    Sequence,
    Atom,
}

/// A finished piece of the translation.
pub(super) struct Spelling {
    pub text: String,
    pub precedence: Precedence,
}

impl Precedence {
    pub fn of(self, text: impl Into<String>) -> Spelling {
        Spelling {
            text: text.into(),
            precedence: self,
        }
    }
}

/// What the pattern itself puts on either side of a node.
#[derive(Clone)]
pub(super) struct Neighbours {
    pub before: EdgeChars,
    pub after: EdgeChars,
}

impl Neighbours {
    pub const UNKNOWN: Self = Self {
        before: EdgeChars::UNKNOWN,
        after: EdgeChars::UNKNOWN,
    };
}

pub(super) struct Printer<'a> {
    pub out: String,
    pub target: TargetFlavor,
    pub source: &'a str,
    pub ast: &'a Ast,
    pub from: Flavor,
    style: Style,
    pub notes: Notes,
    /// Worked out when the idiomatic style first needs it.
    pub vocabulary: Option<Vocabulary>,
    pub groups: Groups<'a>,
    pub classes: ClassSpeller,
    /// A copy of a group is standing in for a call, so its groups do not capture.
    pub is_copying: bool,
    /// Where in `out` the last back reference that ends in a digit stops.
    pub digits_end: Option<usize>,
    /// The abbreviation being spelled out, whose nodes have no spans in the source.
    pub abbreviation: Option<Span>,
    /// Where in `out` the anchors `^` and `$` are.
    pub anchors: Vec<usize>,
    /// By reference.
    pub referents: Vec<Referent>,
    /// The innermost look-around.
    pub look: Option<Look>,
    /// For each node written, inner ones first.
    origins: Vec<Origin>,
    depth: usize,
}

/// Where a node is in the translation, and where it was in the source.
struct Origin {
    output: Span,
    source: Span,
}

impl<'a> Printer<'a> {
    pub fn new(
        source: &'a str,
        ast: &'a Ast,
        from: Flavor,
        target: TargetFlavor,
        style: Style,
    ) -> Self {
        Self {
            out: String::new(),
            target,
            source,
            ast,
            from,
            style,
            notes: Notes::default(),
            vocabulary: None,
            groups: Groups::new(ast, &target),
            classes: ClassSpeller::new(source, target),
            is_copying: false,
            digits_end: None,
            abbreviation: None,
            anchors: Vec::new(),
            referents: referents(ast),
            look: None,
            origins: Vec::new(),
            depth: 0,
        }
    }

    pub fn is_idiomatic(&self) -> bool {
        self.style == Style::Idiomatic
    }

    /// Runs `write` for `node`, within the limits, and notes where its output lies.
    pub fn track(
        &mut self,
        node: &Node,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        // Copies for calls can nest and multiply.
        if self.depth > NODES_PER_LEVEL * MAX_DEPTH {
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
        write(self)?;
        self.depth -= 1;
        self.origins.push(Origin {
            output: start..self.out.len(),
            source: self.in_source(node.span.clone()),
        });
        Ok(())
    }

    pub fn enclosed(
        &mut self,
        brackets: Brackets,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.out.push_str(brackets.open);
        write(self)?;
        self.out.push_str(brackets.close);
        Ok(())
    }

    /// Runs `write` inside a group that does nothing else.
    pub fn grouped(
        &mut self,
        node: &Node,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        match self.target.plain_group() {
            Some(brackets) => self.enclosed(brackets, write),
            None if self.is_idiomatic() => {
                self.groups.add();
                self.enclosed(self.target.capturing_group(), write)
            }
            None => self.refuse(
                node,
                "all its groups capture, so one more would change their numbers",
            ),
        }
    }

    /// Appends text that stands for something by itself.
    pub fn push_text(&mut self, mut text: &str) {
        // A digit would be read as part of the reference before it.
        if self.digits_end == Some(self.out.len()) && text.starts_with(|c: char| c.is_ascii_digit())
        {
            self.out.extend(["[", &text[..1], "]"]);
            text = &text[1..];
        }
        self.out.push_str(text);
    }

    fn in_source(&self, span: Span) -> Span {
        self.abbreviation.clone().unwrap_or(span)
    }

    /// The error for a part of the source pattern that cannot be translated.
    pub fn refusal(&self, span: Span, reason: &str) -> ParseError {
        let kind = ErrorKind::Inexpressible {
            target: self.target.flavor,
            reason: reason.to_owned(),
        };
        kind.at(self.in_source(span))
    }

    /// As [`Self::refusal`], given a part of the translation.
    pub fn refusal_of_output(&self, span: &Span, reason: &str) -> ParseError {
        let covers =
            |origin: &&Origin| origin.output.start <= span.start && span.end <= origin.output.end;
        let innermost = self.origins.iter().find(covers);
        self.refusal(
            innermost.map_or(0..self.source.len(), |origin| origin.source.clone()),
            reason,
        )
    }

    /// For a part that the target reads in nearly the same way. That is a refusal, or in the idiomatic style a note.
    pub fn differs(&mut self, node: &Node, reason: &str) -> Result<()> {
        if !self.is_idiomatic() {
            return self.refuse(node, reason);
        }
        let note = format!(
            "`{}` may match differently in {}: {reason}",
            self.quote(node),
            self.target.flavor
        );
        self.notes.add(note);
        Ok(())
    }

    /// The node as the source has it, for a note.
    pub fn quote(&self, node: &Node) -> String {
        shortened(&self.source[self.in_source(node.span.clone())])
    }

    pub fn refuse<T>(&self, node: &Node, reason: &str) -> Result<T> {
        Err(self.refusal(node.span.clone(), reason))
    }
}
