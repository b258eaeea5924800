//! What the templates of all flavors are parsed into.

use std::ops::Range;

use super::calc::Calculation;
use super::case::CaseChange;
use super::expression::Expression;
use super::transform::Transforms;
use super::variable::Variable;
use crate::syntax::TokenKind;
use crate::{Error, Flavor, LineBreak, Regex, RegexBuilder};

/// A piece, and the bytes of the template that it was read from. The pieces of one construct share their span.
#[derive(Debug)]
pub(super) struct Part {
    pub span: Range<usize>,
    pub piece: Piece,
}

#[derive(Debug)]
pub(super) enum Piece {
    Text(String),
    Group(GroupRef),
    Case(CaseChange),
    /// One branch or the other, by whether the group is set.
    Conditional {
        group: GroupRef,
        yes: Vec<Part>,
        no: Vec<Part>,
    },
    Transformed(GroupRef, Transforms),
    Substitution(Box<Substitution>),
    /// A group with VS Code's changes of case: each `\u` or `\l` takes one character, and a `\U` or `\L` all the rest.
    CasedGroup(GroupRef, Vec<CaseChange>),
    /// The group whose closing bracket was passed last.
    LastClosedGroup,
    Surrounding(Surrounding),
    Expression(Expression),
    Calculation(Box<Calculation>),
}

/// Text outside the match.
#[derive(Clone, Copy, Debug)]
pub(super) enum Surrounding {
    Before,
    SincePreviousMatch,
    After,
}

impl Piece {
    pub fn at(self, span: Range<usize>) -> Part {
        Part { span, piece: self }
    }
}

impl From<char> for Piece {
    fn from(c: char) -> Self {
        Self::Text(c.into())
    }
}

impl CaseChange {
    /// The pieces for this change in a language where `\U`, `\L` and `\E` cancel a `\u` or `\l` that is still waiting.
    pub fn dropping_next(self) -> Vec<Piece> {
        match self {
            Self::Next(_) => vec![Piece::Case(self)],
            _ => vec![Piece::Case(Self::Reset), Piece::Case(self)],
        }
    }
}

/// A group of the match, or of the match of an enclosing substitution; or a variable, which is used as a group is.
#[derive(Clone, Debug, Default)]
pub(super) struct GroupRef {
    /// How many substitutions further out its match is.
    pub scopes_out: usize,
    /// The first of these that is set counts. A name may stand for several; a missing group has none.
    pub numbers: Vec<usize>,
    /// The name, if the template uses one.
    pub name: Option<String>,
    /// Set if no group has the name, and a variable does.
    pub variable: Option<Variable>,
}

impl GroupRef {
    pub fn exists(&self) -> bool {
        !self.numbers.is_empty() || self.variable.is_some()
    }

    /// The kind of token for a construct that uses the group.
    pub fn token(&self) -> TokenKind {
        match self.numbers.first() {
            Some(&number) => TokenKind::Group(number),
            None => TokenKind::Operator,
        }
    }
}

/// `${group/regex/format/flags}`.
#[derive(Debug)]
pub(super) struct Substitution {
    pub group: GroupRef,
    pub regex: InnerRegex,
    pub format: Vec<Part>,
    pub is_global: bool,
}

#[derive(Debug)]
pub(super) enum InnerRegex {
    Fixed(Regex),
    /// The pattern holds `${…}`, so it is compiled for each match. Text pieces are syntax; the others are escaped.
    Varying(Vec<Part>, InnerOptions),
}

/// How to compile the pattern of a substitution.
#[derive(Clone, Copy, Debug)]
pub(super) struct InnerOptions {
    pub flavor: Flavor,
    pub ignore_case: bool,
    dot_all: bool,
    extended: bool,
}

impl InnerOptions {
    /// `flags` are the letters after the last slash.
    pub fn from_flags(flavor: Flavor, flags: &str) -> Self {
        Self {
            flavor,
            ignore_case: flags.contains('i'),
            dot_all: flags.contains(['m', 's']),
            extended: flags.contains('e'),
        }
    }

    pub fn compile(self, pattern: &str) -> Result<Regex, Error> {
        let mut source = String::new();
        if self.dot_all {
            source += if self.flavor == Flavor::TextMate {
                "(?m)"
            } else {
                "(?s)"
            };
        }
        if self.extended {
            source += "(?x)";
        }
        source += pattern;
        RegexBuilder::new(&source)
            .flavor(self.flavor)
            .ignore_case(self.ignore_case)
            .build()
    }
}

/// Writes the CRs and LFs that a template inserts as the text holds them.
pub(super) fn adapt_line_breaks(parts: &mut [Part], line_break: LineBreak) {
    for part in parts {
        match &mut part.piece {
            Piece::Text(text) => *text = text.chars().map(|c| line_break.in_text(c)).collect(),
            Piece::Conditional { yes, no, .. } => {
                adapt_line_breaks(yes, line_break);
                adapt_line_breaks(no, line_break);
            }
            Piece::Substitution(substitution) => {
                adapt_line_breaks(&mut substitution.format, line_break);
            }
            _ => {}
        }
    }
}

/// Appends a part, joining texts.
pub(super) fn append(parts: &mut Vec<Part>, part: Part) {
    if let Some(last) = parts.last_mut()
        && let (Piece::Text(text), Piece::Text(more)) = (&mut last.piece, &part.piece)
    {
        text.push_str(more);
        last.span.end = part.span.end;
    } else {
        parts.push(part);
    }
}
