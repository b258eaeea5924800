//! TextMate's format strings, with their conditionals and substitutions, and what the `pcre` flavor adds to them.
//!
//! A construct that is never finished is literal text, so reading one may come to nothing and start over after its
//! first character. Constructs nest, and starting over at each level would take exponential time. But whether one is
//! finished does not depend on those around it, so each position that has failed is remembered and not tried again.

use std::collections::BTreeSet;
use std::{mem, slice};

use crate::Regex;
use crate::syntax::Flavor;
use crate::syntax::cursor::Cursor;
use crate::syntax::limits::MAX_DEPTH;
use crate::syntax::parse_error::{ErrorKind, ParseError, Result};
use crate::syntax::token::TokenKind;
use crate::template::case::CaseChange;
use crate::template::parser::{GroupLabel, GroupScope, TemplateParser};
use crate::template::piece::{
    GroupRef, InnerOptions, InnerRegex, Part, Piece, Substitution, append,
};
use crate::template::transform::Transforms;

pub(super) fn parse(parser: &mut TemplateParser) -> Result<Vec<Part>> {
    let mut format_parser = FormatParser {
        is_pcre: parser.flavor == Flavor::Pcre,
        base: parser,
        depth: 0,
        unfinished: BTreeSet::new(),
    };
    format_parser.parts("")
}

/// Why a construct gave no piece.
enum NoPiece {
    /// It is literal text after all.
    Unfinished,
    Invalid(ParseError),
}

impl From<ParseError> for NoPiece {
    fn from(error: ParseError) -> Self {
        Self::Invalid(error)
    }
}

type Attempt<T> = std::result::Result<T, NoPiece>;

/// What follows the group in `${1…}`.
#[derive(Clone, Copy)]
enum BracedForm {
    IfSet,
    IfElse,
    Default,
    Transforms,
    Substitution,
}

const BRACED_FORMS: [(&str, BracedForm); 6] = [
    (":+", BracedForm::IfSet),
    (":?", BracedForm::IfElse),
    (":-", BracedForm::Default),
    (":/", BracedForm::Transforms),
    (":", BracedForm::Default),
    ("/", BracedForm::Substitution),
];

/// In its methods, `start` is where the construct being read begins.
pub(super) struct FormatParser<'p, 'a> {
    pub base: &'p mut TemplateParser<'a>,
    /// `\1`, `$&` and the like are known, and a missing group is an error.
    is_pcre: bool,
    depth: usize,
    /// Where nested constructs have come to nothing.
    unfinished: BTreeSet<usize>,
}

impl<'a> FormatParser<'_, 'a> {
    pub fn input(&mut self) -> &mut Cursor<'a> {
        &mut self.base.input
    }

    /// Reads up to one of the delimiters, or to the end.
    fn parts(&mut self, delimiters: &str) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        while let Some(c) = self.input().peek()
            && !delimiters.contains(c)
        {
            let part = self.construct_or_literal(|parser, start| match c {
                '\\' => parser.escape(start, delimiters),
                '$' if parser.input().eat("{") => parser.nested(start, Self::braced),
                '$' => parser.after_dollar(start),
                '(' if parser.input().eat("?") => parser.nested(start, Self::conditional),
                _ => Err(NoPiece::Unfinished),
            })?;
            append(&mut parts, part);
        }
        Ok(parts)
    }

    /// Runs `read` from after the next character. If that comes to nothing, the character is literal.
    fn construct_or_literal(
        &mut self,
        read: impl FnOnce(&mut Self, usize) -> Attempt<Piece>,
    ) -> Result<Part> {
        let start = self.input().offset;
        let token_count = self.base.tokens.len();
        let first = self.input().bump().unwrap_or_default();
        match read(self, start) {
            Ok(piece) => Ok(self.base.part(start, piece)),
            Err(NoPiece::Invalid(error)) => Err(error),
            Err(NoPiece::Unfinished) => {
                self.input().offset = start + first.len_utf8();
                self.base.tokens.truncate(token_count);
                Ok(self.base.part(start, first.into()))
            }
        }
    }

    fn nested(
        &mut self,
        start: usize,
        read: fn(&mut Self, usize) -> Attempt<Piece>,
    ) -> Attempt<Piece> {
        if self.unfinished.contains(&start) {
            return Err(NoPiece::Unfinished);
        }
        self.descend(start)?;
        let piece = read(self, start);
        self.ascend();
        if matches!(piece, Err(NoPiece::Unfinished)) {
            self.unfinished.insert(start);
        }
        piece
    }

    /// Enters one more level of nesting.
    pub fn descend(&mut self, start: usize) -> Result<()> {
        if self.depth == MAX_DEPTH {
            return Err(self.base.error(start, ErrorKind::TooDeep("template")));
        }
        self.depth += 1;
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Reads `$1`, `\1`, `${name:-0}` or the like, if one comes next.
    pub fn insertion_here(&mut self) -> Result<Option<Part>> {
        let before = *self.input();
        let part = self.construct_or_literal(|parser, start| match before.peek() {
            Some('\\') => parser.escape(start, ""),
            Some('$') if parser.input().eat("{") => parser.nested(start, Self::braced),
            Some('$') => parser.after_dollar(start),
            _ => Err(NoPiece::Unfinished),
        })?;
        if matches!(part.piece, Piece::Text(_) | Piece::Case(_)) {
            *self.input() = before;
            return Ok(None);
        }
        Ok(Some(part))
    }

    /// Takes `text`, without which the construct is unfinished.
    fn require(&mut self, text: &str) -> Attempt<()> {
        self.input().require(text).ok_or(NoPiece::Unfinished)
    }

    /// As [`Self::require`], and notes a token for it.
    fn delimiter(&mut self, text: &str, kind: TokenKind) -> Attempt<()> {
        let start = self.input().offset;
        self.require(text)?;
        self.base.mark(start, kind);
        Ok(())
    }

    fn marked(&mut self, start: usize, piece: Piece) -> Piece {
        self.base.mark_pieces(start, slice::from_ref(&piece));
        piece
    }

    fn checked_group(&mut self, label: GroupLabel, start: usize) -> Result<GroupRef> {
        if !self.is_pcre {
            return Ok(self.base.group(label));
        }
        match self.base.variable(label) {
            Some(variable) => Ok(variable),
            None => self.base.existing_group(label, start),
        }
    }

    /// The piece that inserts a group.
    fn insertion(&mut self, label: GroupLabel, start: usize) -> Attempt<Piece> {
        let group = self.checked_group(label, start)?;
        Ok(self.marked(start, Piece::Group(group)))
    }

    fn escape(&mut self, start: usize, delimiters: &str) -> Attempt<Piece> {
        let piece = match self.input().bump().ok_or(NoPiece::Unfinished)? {
            'n' => '\n'.into(),
            't' => '\t'.into(),
            'r' => '\r'.into(),
            'x' => hexadecimal(self.input()).ok_or(NoPiece::Unfinished)?.into(),
            c if matches!(c, '\\' | '$' | '(') || delimiters.contains(c) => c.into(),
            c if let Some(change) = CaseChange::from_letter(c) => Piece::Case(change),
            c if self.is_pcre
                && let Some(number) = c.to_digit(10) =>
            {
                return self.insertion(GroupLabel::Number(number as usize), start);
            }
            'g' if self.is_pcre => {
                self.require("<")?;
                let label = self.label(is_name_char)?;
                self.require(">")?;
                return self.insertion(label, start);
            }
            _ => return Err(NoPiece::Unfinished),
        };
        Ok(self.marked(start, piece))
    }

    /// Reads a number, or a name of the allowed characters.
    fn label(&mut self, is_allowed: fn(char) -> bool) -> Attempt<GroupLabel<'a>> {
        if let Some(number) = self.input().number(10) {
            return Ok(GroupLabel::Number(number as usize));
        }
        match self.input().take_while(is_allowed) {
            "" => Err(NoPiece::Unfinished),
            name => Ok(GroupLabel::Name(name)),
        }
    }

    fn after_dollar(&mut self, start: usize) -> Attempt<Piece> {
        if self.is_pcre {
            if self.input().eat("$") {
                return Ok(self.marked(start, '$'.into()));
            }
            if self.input().eat("&") {
                return self.insertion(GroupLabel::Number(0), start);
            }
            let last_group = self.base.last_group();
            if let Some(number) = self.input().group_digits(last_group) {
                return self.insertion(GroupLabel::Number(number), start);
            }
        }
        let label = self.label(|c| c.is_ascii_alphanumeric() || c == '_')?;
        if self.is_pcre
            && matches!(label, GroupLabel::Name("calc"))
            && !self.base.group(label).exists()
            && self.input().eat("(")
        {
            return Ok(Piece::Calculation(Box::new(self.calculation(start)?)));
        }
        self.insertion(label, start)
    }

    /// Reads the rest of `(?1:yes:no)`.
    fn conditional(&mut self, start: usize) -> Attempt<Piece> {
        let number = self.input().number(10).ok_or(NoPiece::Unfinished)?;
        let label = GroupLabel::Number(number as usize);
        // A missing group is an error only if the construct turns out to be finished.
        let checked = self.checked_group(label, start);
        let token = self.base.group(label).token();
        self.require(":")?;
        self.base.mark(start, token);
        let yes = self.parts(":)")?;
        let no = match self.delimiter(":", token) {
            Ok(()) => self.parts(")")?,
            Err(_) => Vec::new(),
        };
        self.delimiter(")", token)?;
        Ok(Piece::Conditional {
            group: checked?,
            yes,
            no,
        })
    }

    /// Reads the rest of anything that starts with `${`.
    fn braced(&mut self, start: usize) -> Attempt<Piece> {
        let label = self.label(is_name_char)?;
        if self.input().eat("}") {
            return self.insertion(label, start);
        }
        // A missing group is an error only if the construct turns out to be finished.
        let checked = self.checked_group(label, start);
        let group = checked.clone().unwrap_or_default();
        let token = group.token();
        let form = self
            .input()
            .eat_any(&BRACED_FORMS)
            .ok_or(NoPiece::Unfinished)?;
        self.base.mark(start, token);
        let piece = match form {
            BracedForm::IfSet => Piece::Conditional {
                group,
                yes: self.parts("}")?,
                no: Vec::new(),
            },
            BracedForm::IfElse => {
                let yes = self.parts(":")?;
                self.delimiter(":", token)?;
                let no = self.parts("}")?;
                Piece::Conditional { group, yes, no }
            }
            BracedForm::Default => Piece::Conditional {
                yes: vec![self.base.part(start, Piece::Group(group.clone()))],
                group,
                no: self.parts("}")?,
            },
            BracedForm::Transforms => Piece::Transformed(group, self.transforms()?),
            BracedForm::Substitution => self.substitution(group)?,
        };
        self.delimiter("}", token)?;
        checked?;
        Ok(piece)
    }

    fn transforms(&mut self) -> Attempt<Transforms> {
        let start = self.input().offset;
        let names = self
            .input()
            .take_while(|c| c.is_ascii_alphanumeric() || "/_-".contains(c));
        self.base.mark(start, TokenKind::Operator);
        Transforms::parse(names, self.base.flavor).map_err(|unknown| {
            if self.input().is_at("}") && !unknown.is_empty() {
                let span = start + unknown.start..start + unknown.end;
                self.base.unknown_transforms.push(span);
            }
            NoPiece::Unfinished
        })
    }

    /// Reads `regex/format/flags`.
    fn substitution(&mut self, group: GroupRef) -> Attempt<Piece> {
        let pattern_start = self.input().offset;
        let pattern = self.inner_pattern()?;
        let pattern_span = pattern_start..self.input().offset;
        self.delimiter("/", group.token())?;

        // The flags come last, but decide which groups the format sees. Only `e` can change that.
        let sample = sample_pattern(&pattern);
        let flavor = self.base.flavor;
        let compile = |flags| {
            InnerOptions::from_flags(flavor, flags)
                .compile(&sample)
                .ok()
        };
        let format = self.inner_format(compile("").or_else(|| compile("e")))?;
        self.delimiter("/", group.token())?;

        let flags_start = self.input().offset;
        let flags = self.input().take_while(|c| "gimes".contains(c));
        self.base.mark(flags_start, TokenKind::Operator);
        if !self.input().is_at("}") {
            return Err(NoPiece::Unfinished);
        }
        let options = InnerOptions::from_flags(flavor, flags);
        let compiled = options
            .compile(&sample)
            .map_err(|error| ErrorKind::InInnerPattern(error.to_string()).at(pattern_span))?;
        let regex = if pattern
            .iter()
            .all(|part| matches!(part.piece, Piece::Text(_)))
        {
            InnerRegex::Fixed(compiled)
        } else {
            InnerRegex::Varying(pattern, options)
        };
        Ok(Piece::Substitution(Box::new(Substitution {
            group,
            regex,
            format,
            is_global: flags.contains('g'),
        })))
    }

    /// Reads a format with the groups of `inner` in view. Without it, the pattern is at fault and will be
    /// reported, so groups that seem missing are not.
    fn inner_format(&mut self, inner: Option<Regex>) -> Result<Vec<Part>> {
        let Some(inner) = inner else {
            let was_pcre = mem::replace(&mut self.is_pcre, false);
            let format = self.parts("/");
            self.is_pcre = was_pcre;
            return format;
        };
        self.base.scopes.push(GroupScope::of(&inner));
        let format = self.parts("/");
        self.base.scopes.pop();
        format
    }

    fn inner_pattern(&mut self) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        while let Some(c) = self.input().peek()
            && c != '/'
        {
            let part =
                self.construct_or_literal(|parser, start| match (c, parser.input().bump()) {
                    ('\\', Some(escaped @ ('/' | '\\'))) => Ok(escaped.into()),
                    ('\\', Some(escaped)) => Ok(Piece::Text(format!("\\{escaped}"))),
                    ('$', Some('{')) => parser.nested(start, Self::braced),
                    _ => Err(NoPiece::Unfinished),
                })?;
            append(&mut parts, part);
        }
        Ok(parts)
    }
}

/// An inner pattern with a letter for each text that it inserts, to check its syntax and count its groups.
fn sample_pattern(pattern: &[Part]) -> String {
    let mut sample = String::new();
    for part in pattern {
        match &part.piece {
            Piece::Text(syntax) => sample.push_str(syntax),
            _ => sample.push('x'),
        }
    }
    sample
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Reads `HH` or `{H…}`.
fn hexadecimal(input: &mut Cursor) -> Option<char> {
    if !input.eat("{") {
        return char::from_u32(input.exact_digits(16, 2)?);
    }
    let point = input.number(16)?;
    input.require("}")?;
    char::from_u32(point)
}
