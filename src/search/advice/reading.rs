//! A pattern and a template as one flavor reads them: their tokens, and the first mistake.

use std::ops::Range;

use lariat_engine::{Error, Flavor, RegexBuilder, Template, Token, TokenKind, pattern_tokens};

/// One of the two texts of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Pattern,
    Template,
}

pub struct Reading<'a> {
    pub flavor: Flavor,
    pub pattern: Source<'a>,
    /// Empty if there is none.
    pub template: Source<'a>,
    pub error: Option<(Side, Error)>,
}

pub struct Source<'a> {
    pub text: &'a str,
    /// A template has none unless both it and the pattern are valid.
    pub tokens: Vec<Token>,
}

impl<'a> Reading<'a> {
    pub fn new(pattern: &'a str, template: &'a str, flavor: Flavor) -> Reading<'a> {
        let regex = RegexBuilder::new(pattern).flavor(flavor).build();
        let parsed = regex
            .map_err(|error| (Side::Pattern, error))
            .and_then(|regex| {
                Template::new(template, &regex).map_err(|error| (Side::Template, error))
            });
        let (template_tokens, error) = match parsed {
            Ok(parsed) => (parsed.tokens().to_vec(), None),
            Err(error) => (Vec::new(), Some(error)),
        };
        Reading {
            flavor,
            pattern: Source {
                text: pattern,
                tokens: pattern_tokens(pattern, flavor),
            },
            template: Source {
                text: template,
                tokens: template_tokens,
            },
            error,
        }
    }

    /// The same texts in another flavor.
    pub fn in_flavor(&self, flavor: Flavor) -> Reading<'a> {
        Reading::new(self.pattern.text, self.template.text, flavor)
    }

    pub fn source(&self, side: Side) -> &Source<'a> {
        match side {
            Side::Pattern => &self.pattern,
            Side::Template => &self.template,
        }
    }

    /// The bytes at fault, if the mistake is on this side.
    pub fn fault(&self, side: Side) -> Option<Range<usize>> {
        let (faulty_side, error) = self.error.as_ref()?;
        (*faulty_side == side).then(|| error.span())
    }
}

impl<'a> Source<'a> {
    pub fn token_at(&self, offset: usize) -> Option<&Token> {
        let index = (self.tokens).partition_point(|token| token.span.end <= offset);
        self.tokens.get(index)
    }

    pub fn text_of(&self, token: &Token) -> &'a str {
        &self.text[token.span.clone()]
    }

    /// The tokens that do more than stand for a character.
    pub fn syntax(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().filter(|token| is_syntax(token))
    }

    pub fn has_syntax_at(&self, offset: usize) -> bool {
        self.token_at(offset).is_some_and(is_syntax)
    }

    /// Each place where a construct could start: at every character but one that follows a backslash.
    pub fn item_starts(&self) -> impl Iterator<Item = usize> {
        let mut characters = self.text.char_indices();
        std::iter::from_fn(move || {
            let (offset, character) = characters.next()?;
            if character == '\\' {
                characters.next();
            }
            Some(offset)
        })
    }

    /// Whether the offset is in a comment, or between `\Q` and `\E`.
    pub fn is_quoted(&self, offset: usize) -> bool {
        let before = &self.text[..offset];
        let is_comment =
            |token: &Token| token.kind == TokenKind::Comment && token.span.start < offset;
        before.rfind(r"\Q") > before.rfind(r"\E") || self.token_at(offset).is_some_and(is_comment)
    }

    /// Whether the offset is in the `regex` of a template's `${1/regex/new/}`.
    pub fn is_in_inner_pattern(&self, offset: usize) -> bool {
        let earlier = self.syntax().take_while(|token| token.span.end <= offset);
        earlier.last().is_some_and(|token| {
            let opener = self.text_of(token);
            opener.starts_with("${") && opener.ends_with('/') && !opener.ends_with(":/")
        })
    }

    /// Whether the offset is inside the brackets of a class.
    pub fn is_in_class(&self, offset: usize) -> bool {
        self.token_at(offset).is_some_and(|token| {
            let opener = self.text_of(token).find('[');
            token.kind == TokenKind::Class
                && opener.is_some_and(|at| token.span.start + at < offset)
        })
    }
}

fn is_syntax(token: &Token) -> bool {
    !matches!(token.kind, TokenKind::Literal | TokenKind::Escape)
}

pub fn overlap(first: &Range<usize>, second: &Range<usize>) -> bool {
    first.start < second.end && second.start < first.end
}
