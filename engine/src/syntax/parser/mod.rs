//! The one recursive-descent parser behind all flavors.
//!
//! It knows the shape that they share: alternatives, made of sequences, made of atoms with quantifiers. What an
//! escape or a `(?` means it asks of a [`Dialect`], which answers using the methods in this folder. `state` holds the
//! data, and each other file adds the methods for one kind of construct.
//!
//! The same code serves half-typed patterns. When it makes an [`Outline`], an error costs only the item that it is in,
//! and the parser goes on after it. So colouring a pattern cannot disagree with compiling it.

mod atom;
mod bracket;
mod class;
mod escape;
mod group;
mod group_table;
mod outline;
mod quantifier;
mod reference;
mod sequence;
mod state;
mod trivia;

pub(crate) use bracket::PosixTerm;
pub(crate) use escape::control_escape;
pub(crate) use outline::Outline;
pub(crate) use quantifier::Braces;
pub(crate) use reference::GroupLabel;
pub(crate) use state::{Atom, ClassRules, Dialect, Operators, Parser, Quoting};
pub(crate) use trivia::skip_escapable_comment;

use super::ast::{Ast, Node};
use super::flags::Flags;
use super::parse_error::{Result, check_pattern_length};
use super::token::TokenKind;

impl Parser<'_> {
    pub fn parse(mut self) -> Result<Ast> {
        let root = self.pattern()?;
        debug_assert!(self.input.is_at_end() && self.depth == 0);
        self.resolve_references()?;
        let ast = Ast {
            root,
            group_count: self.groups.highest() + 1,
            names: self.groups.into_names(),
            references: self.references,
        };
        reference::check_called_length(&ast)?;
        (self.dialect.check)(&ast)?;
        Ok(ast)
    }

    /// Reads the pattern, stepping over errors.
    pub fn outline(mut self) -> Outline {
        self.outline = Some(Outline::default());
        if self.pattern().is_ok() {
            self.mark_references();
        }
        self.outline.unwrap_or_default()
    }

    /// Reads the rest of the pattern ahead of time, for a flavor in which its end bears on its start.
    pub fn preview(&self) -> Preview {
        let mut ahead = self.clone();
        ahead.outline = Some(Outline::default());
        // With an outline, errors are stepped over. They are found again in earnest.
        let _ = ahead.alternation();
        Preview {
            group_count: ahead.groups.highest(),
            has_names: ahead.groups.has_names,
            final_flags: ahead.flags,
        }
    }

    fn pattern(&mut self) -> Result<Node> {
        check_pattern_length(self.input.source)?;
        if self.quoting == Quoting::None {
            let prefix = (self.dialect.prefix)(self);
            self.recover(prefix)?;
            self.mark(0, TokenKind::Operator);
        }
        self.alternation()
    }
}

/// What [`Parser::preview`] finds.
pub(crate) struct Preview {
    /// The number of capturing groups in the whole pattern.
    pub group_count: usize,
    /// Whether one of them has a name.
    pub has_names: bool,
    /// The options in force at its end.
    pub final_flags: Flags,
}
