//! What the parsers of all template languages share: the place, the groups in view, and the tokens.

use std::collections::HashMap;

use super::piece::{Group, Piece, append};
use crate::syntax::cursor::Cursor;
use crate::syntax::limits::check_length;
use crate::syntax::token::{Token, TokenKind};
use crate::{Error, Flavor, Regex};

/// A group as a template gives it.
#[derive(Clone, Copy)]
pub(super) enum Label<'a> {
    Number(usize),
    Name(&'a str),
}

/// The pieces that start with a character, or nothing if it is plain.
pub(super) type Special = Result<Option<Vec<Piece>>, Error>;

/// The groups of one pattern.
pub(super) struct GroupsInView {
    count: usize,
    by_name: HashMap<String, Vec<usize>>,
}

impl GroupsInView {
    pub fn of(regex: &Regex) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::new();
        regex
            .group_names()
            .for_each(|(name, group)| by_name.entry(name.to_owned()).or_default().push(group));
        Self {
            count: regex.captures_len(),
            by_name,
        }
    }

    fn numbers(&self, label: Label) -> Option<Vec<usize>> {
        match label {
            Label::Number(number) => (number < self.count).then(|| vec![number]),
            Label::Name(name) => self.by_name.get(name).cloned(),
        }
    }
}

pub(super) struct Reader<'a> {
    pub input: Cursor<'a>,
    pub flavor: Flavor,
    /// The pattern, then those of the substitutions around this place. Later ones hide earlier ones.
    pub scopes: Vec<GroupsInView>,
    pub tokens: Vec<Token>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a str, regex: &Regex) -> Result<Self, Error> {
        check_length("template", source)?;
        Ok(Self {
            input: Cursor::new(source),
            flavor: regex.flavor(),
            scopes: vec![GroupsInView::of(regex)],
            tokens: Vec::new(),
        })
    }

    /// Reads to the end. `special` is given each character, and reads what starts with it unless it is plain.
    pub fn read_all(
        &mut self,
        special: fn(&mut Self, char) -> Special,
    ) -> Result<Vec<Piece>, Error> {
        let mut pieces = Vec::new();
        loop {
            let start = self.input.at;
            let Some(c) = self.input.bump() else {
                return Ok(pieces);
            };
            let Some(found) = special(self, c)? else {
                self.input.at = start + c.len_utf8();
                append(&mut pieces, c.into());
                continue;
            };
            self.mark_pieces(start, &found);
            found
                .into_iter()
                .for_each(|piece| append(&mut pieces, piece));
        }
    }

    /// The highest number that a group in view has.
    pub fn last_group(&self) -> usize {
        self.scopes
            .iter()
            .map(|groups| groups.count - 1)
            .max()
            .unwrap_or(0)
    }

    /// The innermost group with this label. A missing one is never set.
    pub fn group(&self, label: Label) -> Group {
        let mut scopes = self.scopes.iter().rev().enumerate();
        scopes
            .find_map(|(hops, groups)| {
                Some(Group {
                    hops,
                    numbers: groups.numbers(label)?,
                })
            })
            .unwrap_or_default()
    }

    /// As [`Self::group`], but a missing group is an error that marks from `start` to here.
    pub fn existing_group(&self, label: Label, start: usize) -> Result<Group, Error> {
        let group = self.group(label);
        let message = match label {
            _ if !group.numbers.is_empty() => return Ok(group),
            Label::Number(number) => format!("the pattern has no group {number}"),
            Label::Name(name) => format!("the pattern has no group named `{name}`"),
        };
        Err(self.error(start, message))
    }

    pub fn error(&self, start: usize, message: impl Into<String>) -> Error {
        Error::new(start..self.input.at, message)
    }

    /// Notes a token that ends here.
    pub fn mark(&mut self, start: usize, kind: TokenKind) {
        self.tokens.push(Token {
            span: start..self.input.at,
            kind,
        });
    }

    /// Notes the token for what was read from `start` on.
    pub fn mark_pieces(&mut self, start: usize, pieces: &[Piece]) {
        let group = pieces.iter().find_map(|piece| {
            if let Piece::Group(group) = piece {
                Some(group.token())
            } else {
                None
            }
        });
        let other = if matches!(pieces, [Piece::Text(_)]) {
            TokenKind::Escape
        } else {
            TokenKind::Operator
        };
        self.mark(start, group.unwrap_or(other));
    }
}

impl Group {
    pub fn token(&self) -> TokenKind {
        self.numbers
            .first()
            .map_or(TokenKind::Operator, |&number| TokenKind::Group(number))
    }
}
