//! What a flavor tells the parser: a few rules, and the functions that read what is its own.

use super::{Atom, Mode, Parser, Result};
use crate::syntax::ast::{Ast, Kind, Node, Quantifier};
use crate::syntax::flags::Flags;
use crate::syntax::hir::{Assertion, Fold};

pub(crate) struct Dialect {
    /// The options at the start.
    pub flags: Flags,
    /// Reads whatever may stand only at the start of the pattern.
    pub prefix: fn(&mut Parser) -> Result<()>,
    /// Reads one item, without its quantifier. Most flavors need only [`Parser::atom`].
    pub atom: fn(&mut Parser) -> Result<Atom>,
    /// Reads the rest of an escape, given the character after the backslash. Classes use it too.
    pub escape: fn(&mut Parser, char) -> Result<Atom>,
    /// Reads a group after its `(`.
    pub group: fn(&mut Parser) -> Result<Kind>,
    /// Reads a quantifier, if one comes next.
    pub quantifier: fn(&mut Parser) -> Result<Option<Quantifier>>,
    /// Whether a quantifier may follow this node.
    pub can_repeat: fn(&Node) -> bool,
    /// Finds the errors that only the whole tree shows.
    pub check: fn(&Ast) -> Result<()>,

    /// What ends a group.
    pub close: &'static str,
    pub stray_close_is_literal: bool,
    pub has_alternation: bool,
    /// What starts a quotation, and what is dropped as the end of none.
    pub quotes: &'static [(&'static str, Mode)],
    /// Skips the rest of a `(?#` comment and tells whether it was closed, if the flavor drops them anywhere.
    pub comment: Option<fn(&mut Parser) -> bool>,
    /// What extended syntax drops, and what besides LF ends its `#` comments.
    pub is_space: fn(char) -> bool,
    pub line_comment_end: Option<&'static str>,
    pub class: ClassRules,

    /// What ignoring case means.
    pub fold: Fold,
    /// `^` when it works per line, and `$` when it does not.
    pub line_start: Assertion,
    pub text_end: Assertion,
    /// A reference to a group that does not exist is no error, but never matches.
    pub allows_missing_groups: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct ClassRules {
    /// Reads `[:alpha:]` and its like, if one comes next inside a class.
    pub posix: fn(&mut Parser) -> Result<Option<Atom>>,
    /// `[a[b]]` and `[a&&b]`.
    pub nests: bool,
    pub has_escapes: bool,
    /// Extended syntax works as it does outside a class.
    pub is_extended: bool,
    /// `[\d-z]` holds a hyphen; otherwise it is an error.
    pub hyphen_after_set: bool,
    /// `[a-c-e]` holds a hyphen; otherwise it is an error.
    pub hyphen_after_range: bool,
    /// Ignoring case applies to the finished class rather than to each character and range in it.
    pub folds_whole: bool,
}

impl Dialect {
    /// What most flavors agree on; each starts from here.
    pub const COMMON: Self = Self {
        flags: Flags::MULTILINE,
        prefix: |_| Ok(()),
        atom: |parser| parser.atom(),
        escape: |_, c| Ok(Atom::from(c)),
        group: |parser| parser.capture(None),
        quantifier: |parser| Ok(parser.repeat_sign()),
        can_repeat: |node| !matches!(node.kind, Kind::Repeat(..) | Kind::Setting(_)),
        check: |_| Ok(()),
        close: ")",
        stray_close_is_literal: false,
        has_alternation: true,
        quotes: &[],
        comment: Some(|parser| parser.input.take_through(")").is_some()),
        is_space: |c| matches!(c, '\t'..='\r' | ' '),
        line_comment_end: None,
        class: ClassRules {
            posix: |_| Ok(None),
            nests: false,
            has_escapes: true,
            is_extended: false,
            hyphen_after_set: false,
            hyphen_after_range: true,
            folds_whole: false,
        },
        fold: Fold::Simple,
        line_start: Assertion::LineStartNotAtEnd,
        text_end: Assertion::TextEndOrFinalBreak,
        allows_missing_groups: false,
    };
}
