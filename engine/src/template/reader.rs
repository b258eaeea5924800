//! What the parsers of all template languages share: the place, the groups in view, and the tokens.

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

pub(super) struct Reader<'a> {
    pub input: Cursor<'a>,
    pub flavor: Flavor,
    /// The pattern, then those of the substitutions around this place. Later ones hide earlier ones.
    pub scopes: Vec<Regex>,
    pub tokens: Vec<Token>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a str, regex: &Regex) -> Result<Self, Error> {
        check_length("template", source)?;
        Ok(Self {
            input: Cursor::new(source),
            flavor: regex.flavor(),
            scopes: vec![regex.clone()],
            tokens: Vec::new(),
        })
    }

    /// Reads to the end. `special` is given each character, and reads what starts with it unless it is plain.
    pub fn read_all(&mut self, special: fn(&mut Self, char) -> Special) -> Result<Vec<Piece>, Error> {
        let mut pieces = Vec::new();
        loop {
            let start = self.input.at;
            let Some(c) = self.input.bump() else { return Ok(pieces) };
            let Some(found) = special(self, c)? else {
                self.input.at = start + c.len_utf8();
                append(&mut pieces, c.into());
                continue;
            };
            self.mark_pieces(start, &found);
            found.into_iter().for_each(|piece| append(&mut pieces, piece));
        }
    }

    /// The highest number that a group in view has.
    pub fn last_group(&self) -> usize {
        self.scopes.iter().map(|regex| regex.captures_len() - 1).max().unwrap_or(0)
    }

    /// The innermost group with this label. A missing one is never set.
    pub fn group(&self, label: Label) -> Group {
        let numbers = |regex: &Regex| match label {
            Label::Number(number) => Vec::from_iter((number < regex.captures_len()).then_some(number)),
            Label::Name(name) => {
                regex.group_names().filter(|entry| entry.0 == name).map(|entry| entry.1).collect()
            }
        };
        let groups =
            self.scopes.iter().rev().map(numbers).enumerate().map(|(hops, numbers)| Group { hops, numbers });
        groups.into_iter().find(|group| !group.numbers.is_empty()).unwrap_or_default()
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
        self.tokens.push(Token { span: start..self.input.at, kind });
    }

    /// Notes the token for what was read from `start` on.
    pub fn mark_pieces(&mut self, start: usize, pieces: &[Piece]) {
        let group = pieces
            .iter()
            .find_map(|piece| if let Piece::Group(group) = piece { Some(group.token()) } else { None });
        let other = if matches!(pieces, [Piece::Text(_)]) { TokenKind::Escape } else { TokenKind::Operator };
        self.mark(start, group.unwrap_or(other));
    }
}

impl Group {
    pub fn token(&self) -> TokenKind {
        self.numbers.first().map_or(TokenKind::Operator, |&number| TokenKind::Group(number))
    }
}
