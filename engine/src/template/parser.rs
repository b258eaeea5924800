//! What the parsers of all template languages share: the position, the groups in view, and the tokens.

use std::collections::HashMap;
use std::ops::Range;

use super::piece::{GroupRef, Part, Piece, append};
use super::variable::Variable;
use crate::Regex;
use crate::syntax::Flavor;
use crate::syntax::cursor::Cursor;
use crate::syntax::parse_error::{ErrorKind, ParseError, Result, check_length};
use crate::syntax::token::{Token, TokenKind};

/// How a template says which group it means.
#[derive(Clone, Copy)]
pub(super) enum GroupLabel<'a> {
    Number(usize),
    Name(&'a str),
}

/// What a language finds at a character.
pub(super) enum Construct {
    /// The character stands for itself, and whatever was read after it is read again.
    None,
    Pieces(Vec<Piece>),
}

impl<P: Into<Piece>> From<P> for Construct {
    fn from(piece: P) -> Self {
        Self::Pieces(vec![piece.into()])
    }
}

/// The groups of one pattern.
pub(super) struct GroupScope {
    /// Group 0 included.
    count: usize,
    by_name: HashMap<String, Vec<usize>>,
}

impl GroupScope {
    pub fn of(regex: &Regex) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::new();
        for (name, number) in regex.group_names() {
            by_name.entry(name.to_owned()).or_default().push(number);
        }
        Self {
            count: regex.captures_len(),
            by_name,
        }
    }

    fn numbers(&self, label: GroupLabel) -> Option<Vec<usize>> {
        match label {
            GroupLabel::Number(number) => (number < self.count).then(|| vec![number]),
            GroupLabel::Name(name) => self.by_name.get(name).cloned(),
        }
    }
}

pub(super) struct TemplateParser<'a> {
    pub input: Cursor<'a>,
    pub flavor: Flavor,
    /// The pattern's, then those of the substitutions around the cursor. Later ones hide earlier ones.
    pub scopes: Vec<GroupScope>,
    /// All but literal text, in no order.
    pub tokens: Vec<Token>,
    /// Those that have been named, each once.
    pub variables: Vec<Variable>,
    pub unknown_transforms: Vec<Range<usize>>,
}

impl<'a> TemplateParser<'a> {
    pub fn new(source: &'a str, regex: &Regex, flavor: Flavor) -> Result<Self> {
        check_length("template", source)?;
        Ok(Self {
            input: Cursor::new(source),
            flavor,
            scopes: vec![GroupScope::of(regex)],
            tokens: Vec::new(),
            variables: Vec::new(),
            unknown_transforms: Vec::new(),
        })
    }

    /// Reads a language without nesting. `construct` is given each character, and reads what starts with it.
    pub fn parse_flat(
        &mut self,
        mut construct: impl FnMut(&mut Self, char) -> Result<Construct>,
    ) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        while let Some(c) = self.input.bump() {
            let after_first = self.input;
            let start = after_first.offset - c.len_utf8();
            match construct(self, c)? {
                Construct::None => {
                    self.input = after_first;
                    append(&mut parts, self.part(start, c.into()));
                }
                Construct::Pieces(found) => {
                    self.mark_pieces(start, &found);
                    for piece in found {
                        append(&mut parts, self.part(start, piece));
                    }
                }
            }
        }
        Ok(parts)
    }

    /// `piece`, as read from `start` to here.
    pub fn part(&self, start: usize, piece: Piece) -> Part {
        piece.at(start..self.input.offset)
    }

    /// The highest number that a group in view has.
    pub fn last_group(&self) -> usize {
        self.scopes
            .iter()
            .map(|scope| scope.count - 1)
            .max()
            .unwrap_or(0)
    }

    pub fn has_named_groups(&self) -> bool {
        self.scopes.iter().any(|scope| !scope.by_name.is_empty())
    }

    /// The innermost group with this label. A missing one is never set.
    pub fn group(&self, label: GroupLabel) -> GroupRef {
        for (scopes_out, scope) in self.scopes.iter().rev().enumerate() {
            if let Some(numbers) = scope.numbers(label) {
                return GroupRef {
                    scopes_out,
                    numbers,
                    name: match label {
                        GroupLabel::Name(name) => Some(name.to_owned()),
                        GroupLabel::Number(_) => None,
                    },
                    variable: None,
                };
            }
        }
        GroupRef::default()
    }

    /// The variable with this label, unless a group hides it.
    pub fn variable(&mut self, label: GroupLabel) -> Option<GroupRef> {
        let GroupLabel::Name(name) = label else {
            return None;
        };
        let variable = Variable::named(name).filter(|_| !self.group(label).exists())?;
        if !self.variables.contains(&variable) {
            self.variables.push(variable);
        }
        Some(GroupRef {
            variable: Some(variable),
            ..GroupRef::default()
        })
    }

    /// The text of the group with this number, or nothing if there is none.
    pub fn numbered(&self, number: u32) -> Piece {
        Piece::Group(self.group(GroupLabel::Number(number as usize)))
    }

    /// As [`Self::group`], but a missing group is an error that marks from `start` to here.
    pub fn existing_group(&self, label: GroupLabel, start: usize) -> Result<GroupRef> {
        let group = self.group(label);
        if group.exists() {
            return Ok(group);
        }
        let kind = match label {
            GroupLabel::Number(number) => ErrorKind::TemplateGroupMissing(number),
            GroupLabel::Name(name) => ErrorKind::TemplateNameMissing(name.to_owned()),
        };
        Err(self.error(start, kind))
    }

    /// An error that marks from `start` to here.
    pub fn error(&self, start: usize, kind: ErrorKind) -> ParseError {
        kind.at(start..self.input.offset)
    }

    /// Notes a token that ends here.
    pub fn mark(&mut self, start: usize, kind: TokenKind) {
        let span = start..self.input.offset;
        self.tokens.push(Token { span, kind });
    }

    /// Notes the token for the `pieces` that were read from `start` on.
    pub fn mark_pieces(&mut self, start: usize, pieces: &[Piece]) {
        let group = pieces.iter().find_map(|piece| match piece {
            Piece::Group(group) | Piece::CasedGroup(group, _) => Some(group),
            _ => None,
        });
        let kind = match (group, pieces) {
            (Some(group), _) => group.token(),
            (None, [Piece::Text(_)]) => TokenKind::Escape,
            (None, _) => TokenKind::Operator,
        };
        self.mark(start, kind);
    }
}
