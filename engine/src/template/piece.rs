//! What the templates of all flavors are parsed into.

use super::case::CaseChange;
use super::transform::Transforms;
use crate::{Error, Flavor, LineBreak, Regex, RegexBuilder};

#[derive(Debug)]
pub(super) enum Piece {
    Text(String),
    Group(Group),
    Case(CaseChange),
    /// One branch or the other, by whether the group is set.
    Choice {
        group: Group,
        yes: Vec<Piece>,
        no: Vec<Piece>,
    },
    Transformed(Group, Transforms),
    Substitution(Box<Substitution>),
}

/// A group of the match, or of the match of an enclosing substitution.
#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    /// How many substitutions further out its match is.
    pub hops: usize,
    /// The first of these that is set counts. A name may stand for several; a missing group has none.
    pub numbers: Vec<usize>,
}

/// `${group/regex/format/flags}`.
#[derive(Debug)]
pub(super) struct Substitution {
    pub group: Group,
    pub regex: InnerRegex,
    pub format: Vec<Piece>,
    pub is_global: bool,
}

#[derive(Debug)]
pub(super) enum InnerRegex {
    Fixed(Regex),
    /// The pattern holds `${…}`, so it is compiled for each match. Text pieces are syntax; the others are escaped.
    Varying(Vec<Piece>, InnerOptions),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct InnerOptions {
    pub flavor: Flavor,
    pub ignore_case: bool,
    pub dot_all: bool,
    pub extended: bool,
}

impl InnerOptions {
    pub fn compile(self, pattern: &str) -> Result<Regex, Error> {
        let dot_all = if self.flavor == Flavor::TextMate {
            "(?m)"
        } else {
            "(?s)"
        };
        let prefixes = [
            (self.dot_all, dot_all),
            (self.extended, "(?x)"),
            (true, pattern),
        ];
        let pattern: String = prefixes
            .iter()
            .filter(|(on, _)| *on)
            .map(|(_, text)| *text)
            .collect();
        RegexBuilder::new(&pattern)
            .flavor(self.flavor)
            .ignore_case(self.ignore_case)
            .build()
    }
}

/// Writes the CRs and LFs that a template inserts as the text holds them.
pub(super) fn adapt_line_breaks(pieces: &mut [Piece], line_break: LineBreak) {
    for piece in pieces {
        match piece {
            Piece::Text(text) => *text = text.chars().map(|c| line_break.in_text(c)).collect(),
            Piece::Choice { yes, no, .. } => {
                adapt_line_breaks(yes, line_break);
                adapt_line_breaks(no, line_break);
            }
            Piece::Substitution(substitution) => {
                adapt_line_breaks(&mut substitution.format, line_break)
            }
            Piece::Group(_) | Piece::Case(_) | Piece::Transformed(..) => {}
        }
    }
}

/// Appends a piece, joining texts.
pub(super) fn append(pieces: &mut Vec<Piece>, piece: Piece) {
    match (pieces.last_mut(), piece) {
        (Some(Piece::Text(text)), Piece::Text(more)) => text.push_str(&more),
        (_, piece) => pieces.push(piece),
    }
}

impl From<char> for Piece {
    fn from(c: char) -> Self {
        Self::Text(c.into())
    }
}
