//! The template language of `textmate`, with its conditions and substitutions, and what `pcre` adds to it.
//!
//! A construct that is never finished is literal text, so reading one may come to nothing and start over.

use std::collections::BTreeSet;

use super::case::CaseChange;
use super::piece::{Group, InnerOptions, InnerRegex, Piece, Substitution, append};
use super::reader::{GroupsInView, Label, Reader};
use super::transform::Transforms;
use crate::syntax::cursor::Cursor;
use crate::syntax::limits::MAX_DEPTH;
use crate::syntax::token::TokenKind;
use crate::{Error, Flavor, Regex};

/// Why a construct gave no piece.
enum Failure {
    Unfinished,
    Invalid(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Invalid(error)
    }
}

type Outcome<T> = Result<T, Failure>;

fn require(holds: bool) -> Outcome<()> {
    if holds {
        Ok(())
    } else {
        Err(Failure::Unfinished)
    }
}

pub(super) fn read(reader: &mut Reader) -> Result<Vec<Piece>, Error> {
    let is_pcre = reader.flavor == Flavor::Pcre;
    Rich {
        reader,
        is_pcre,
        depth: 0,
        unfinished: BTreeSet::new(),
    }
    .pieces("")
}

struct Rich<'r, 'a> {
    reader: &'r mut Reader<'a>,
    is_pcre: bool,
    depth: usize,
    /// Where nested constructs have come to nothing. Trying them again would take exponential time.
    unfinished: BTreeSet<usize>,
}

impl<'a> Rich<'_, 'a> {
    fn input(&mut self) -> &mut Cursor<'a> {
        &mut self.reader.input
    }

    /// Reads up to one of the delimiters, or to the end.
    fn pieces(&mut self, delimiters: &str) -> Result<Vec<Piece>, Error> {
        let mut pieces = Vec::new();
        while let Some(c) = self.input().peek().filter(|&c| !delimiters.contains(c)) {
            let piece = self.attempt(|rich, start| match c {
                '\\' => rich.escape(start, delimiters),
                '$' if rich.input().eat("{") => rich.nested(start, Self::braced),
                '$' => rich.dollar(start),
                '(' if rich.input().eat("?") => rich.nested(start, Self::conditional),
                _ => Err(Failure::Unfinished),
            })?;
            append(&mut pieces, piece);
        }
        Ok(pieces)
    }

    /// Runs `read` from after the next character. If that comes to nothing, the character is literal.
    fn attempt(
        &mut self,
        read: impl FnOnce(&mut Self, usize) -> Outcome<Piece>,
    ) -> Result<Piece, Error> {
        let start = self.input().at;
        let tokens = self.reader.tokens.len();
        let first = self.input().bump().unwrap_or_default();
        match read(self, start) {
            Ok(piece) => Ok(piece),
            Err(Failure::Invalid(error)) => Err(error),
            Err(Failure::Unfinished) => {
                self.input().at = start + first.len_utf8();
                self.reader.tokens.truncate(tokens);
                Ok(first.into())
            }
        }
    }

    fn nested(
        &mut self,
        start: usize,
        read: fn(&mut Self, usize) -> Outcome<Piece>,
    ) -> Outcome<Piece> {
        require(!self.unfinished.contains(&start))?;
        if self.depth == MAX_DEPTH {
            return Err(self
                .reader
                .error(
                    start,
                    format!("the template nests more than {MAX_DEPTH} levels deep"),
                )
                .into());
        }
        self.depth += 1;
        let piece = read(self, start);
        self.depth -= 1;
        if matches!(piece, Err(Failure::Unfinished)) {
            self.unfinished.insert(start);
        }
        piece
    }

    fn marked(&mut self, start: usize, piece: Piece) -> Outcome<Piece> {
        self.reader.mark_pieces(start, std::slice::from_ref(&piece));
        Ok(piece)
    }

    fn group(&self, label: Label, start: usize) -> Result<Group, Error> {
        if self.is_pcre {
            self.reader.existing_group(label, start)
        } else {
            Ok(self.reader.group(label))
        }
    }

    fn insertion(&mut self, label: Label, start: usize) -> Outcome<Piece> {
        let group = self.group(label, start)?;
        self.marked(start, Piece::Group(group))
    }

    fn escape(&mut self, start: usize, delimiters: &str) -> Outcome<Piece> {
        let piece = match self.input().bump().ok_or(Failure::Unfinished)? {
            'n' => '\n'.into(),
            't' => '\t'.into(),
            'r' => '\r'.into(),
            'x' => hexadecimal(self.input()).ok_or(Failure::Unfinished)?.into(),
            c if matches!(c, '\\' | '$' | '(') || delimiters.contains(c) => c.into(),
            c if let Some(change) = CaseChange::from_letter(c) => Piece::Case(change),
            c @ '0'..='9' if self.is_pcre => {
                return self.insertion(Label::Number(c as usize - '0' as usize), start);
            }
            'g' if self.is_pcre && self.input().eat("<") => {
                let label = self.label(is_name_char)?;
                require(self.input().eat(">"))?;
                return self.insertion(label, start);
            }
            _ => return Err(Failure::Unfinished),
        };
        self.marked(start, piece)
    }

    fn label(&mut self, is_allowed: fn(char) -> bool) -> Outcome<Label<'a>> {
        if let Some(number) = self.input().number(10) {
            return Ok(Label::Number(number as usize));
        }
        let name = self.input().take_while(is_allowed);
        require(!name.is_empty()).map(|()| Label::Name(name))
    }

    fn dollar(&mut self, start: usize) -> Outcome<Piece> {
        let last_group = self.reader.last_group();
        let label = if self.is_pcre && self.input().eat("$") {
            return self.marked(start, '$'.into());
        } else if self.is_pcre && self.input().eat("&") {
            Label::Number(0)
        } else if self.is_pcre
            && let Some(first) = self.input().digits(10, 1)
        {
            Label::Number(
                self.input()
                    .digits_within(10, usize::MAX, first as usize, last_group),
            )
        } else {
            self.label(|c| c.is_ascii_alphanumeric() || c == '_')?
        };
        self.insertion(label, start)
    }

    /// Takes a delimiter that has to come next.
    fn delimiter(&mut self, text: &str, kind: TokenKind) -> Outcome<()> {
        let start = self.input().at;
        require(self.input().eat(text))?;
        self.reader.mark(start, kind);
        Ok(())
    }

    /// Reads the rest of `(?1:yes:no)`.
    fn conditional(&mut self, start: usize) -> Outcome<Piece> {
        let label = Label::Number(self.input().number(10).ok_or(Failure::Unfinished)? as usize);
        let group = self.group(label, start);
        let token = self.reader.group(label).token();
        require(self.input().eat(":"))?;
        self.reader.mark(start, token);
        let yes = self.pieces(":)")?;
        let no = if self.delimiter(":", token).is_ok() {
            self.pieces(")")?
        } else {
            Vec::new()
        };
        self.delimiter(")", token)?;
        Ok(Piece::Choice {
            group: group?,
            yes,
            no,
        })
    }

    /// Reads the rest of anything that starts with `${`.
    fn braced(&mut self, start: usize) -> Outcome<Piece> {
        let label = self.label(is_name_char)?;
        // A missing group is an error only if the construct turns out to be finished.
        let checked = self.group(label, start);
        let group = self.reader.group(label);
        let token = group.token();
        if self.input().eat("}") {
            return self.insertion(label, start);
        }
        let forms = [":+", ":?", ":-", ":/", ":", "/"].map(|form| (form, form));
        let form = self.input().eat_any(&forms).ok_or(Failure::Unfinished)?;
        self.reader.mark(start, token);
        let piece = match form {
            ":+" => Piece::Choice {
                group,
                yes: self.pieces("}")?,
                no: Vec::new(),
            },
            ":?" => {
                let yes = self.pieces(":")?;
                self.delimiter(":", token)?;
                Piece::Choice {
                    group,
                    yes,
                    no: self.pieces("}")?,
                }
            }
            ":/" => Piece::Transformed(group, self.transforms()?),
            "/" => self.substitution(group)?,
            _ => Piece::Choice {
                yes: vec![Piece::Group(group.clone())],
                group,
                no: self.pieces("}")?,
            },
        };
        self.delimiter("}", token)?;
        checked?;
        Ok(piece)
    }

    fn transforms(&mut self) -> Outcome<Transforms> {
        let start = self.input().at;
        let names = self
            .input()
            .take_while(|c| c.is_ascii_alphabetic() || c == '/');
        self.reader.mark(start, TokenKind::Operator);
        Transforms::from_names(names.split('/')).ok_or(Failure::Unfinished)
    }

    /// Reads `regex/format/flags`.
    fn substitution(&mut self, group: Group) -> Outcome<Piece> {
        let start = self.input().at;
        let pattern = self.inner_pattern()?;
        let span = start..self.input().at;
        self.delimiter("/", group.token())?;
        // The flags come last, but decide what groups the format sees. Only `e` can change which there are.
        let options = InnerOptions {
            flavor: self.reader.flavor,
            ignore_case: false,
            dot_all: false,
            extended: false,
        };
        let sample: String = pattern
            .iter()
            .map(|piece| {
                if let Piece::Text(text) = piece {
                    text
                } else {
                    "x"
                }
            })
            .collect();
        let preview = options.compile(&sample).or_else(|_| {
            InnerOptions {
                extended: true,
                ..options
            }
            .compile(&sample)
        });
        let format = self.format(preview.ok())?;
        self.delimiter("/", group.token())?;
        let flags_start = self.input().at;
        let flags = self.input().take_while(|c| "gimes".contains(c));
        self.reader.mark(flags_start, TokenKind::Operator);
        require(self.input().sees("}"))?;
        let [is_global, ignore_case, extended] = ['g', 'i', 'e'].map(|flag| flags.contains(flag));
        let options = InnerOptions {
            ignore_case,
            dot_all: flags.contains(['m', 's']),
            extended,
            ..options
        };
        let regex = options
            .compile(&sample)
            .map_err(|error| Error::new(span, format!("in the inner pattern, {error}")))?;
        let is_fixed = pattern.iter().all(|piece| matches!(piece, Piece::Text(_)));
        let regex = if is_fixed {
            InnerRegex::Fixed(regex)
        } else {
            InnerRegex::Varying(pattern, options)
        };
        Ok(Piece::Substitution(Box::new(Substitution {
            group,
            regex,
            format,
            is_global,
        })))
    }

    /// Reads a format with the groups of `inner` in view. Without it, the pattern is at fault and will be
    /// reported, so groups that seem missing are not.
    fn format(&mut self, inner: Option<Regex>) -> Result<Vec<Piece>, Error> {
        let outer = (self.is_pcre, self.reader.scopes.len());
        self.is_pcre &= inner.is_some();
        self.reader
            .scopes
            .extend(inner.as_ref().map(GroupsInView::of));
        let format = self.pieces("/");
        self.is_pcre = outer.0;
        self.reader.scopes.truncate(outer.1);
        format
    }

    fn inner_pattern(&mut self) -> Result<Vec<Piece>, Error> {
        let mut pieces = Vec::new();
        while let Some(c) = self.input().peek().filter(|&c| c != '/') {
            let piece = self.attempt(|rich, start| match (c, rich.input().bump()) {
                ('\\', Some(escaped @ ('/' | '\\'))) => Ok(escaped.into()),
                ('\\', Some(escaped)) => Ok(Piece::Text([c, escaped].iter().collect())),
                ('$', Some('{')) => rich.nested(start, Self::braced),
                _ => Err(Failure::Unfinished),
            })?;
            append(&mut pieces, piece);
        }
        Ok(pieces)
    }
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Reads `HH` or `{H…}`.
fn hexadecimal(input: &mut Cursor) -> Option<char> {
    let point = if input.eat("{") {
        input.number(16).filter(|_| input.eat("}"))
    } else {
        input.exact_digits(16, 2)
    };
    char::from_u32(point?)
}
