//! Reads a text with its comments and strings blanked out, so that the regexes for folding and
//! indentation see only code.

use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use super::languages::{BorrowedTokenizer, Language};
use super::lines::{LineReader, MAX_LINE_BYTES};
use super::tokenizer::{Class, Scopes, State, Token, Tokenizer};
use crate::text::Text;

pub struct Outline<'a> {
    lines: LineReader<'a>,
    tokenizer: Option<BorrowedTokenizer>,
    state: State,
    code: String,
    /// No line is passed over for being long or slow.
    is_exact: bool,
}

pub struct OutlineLine<'a> {
    pub start: usize,
    /// Without its line break. A line too long to tokenize is seen as one `_`.
    pub text: &'a str,
    /// The text with a space for each byte of a comment, and `"` for each byte of a string.
    pub code: &'a str,
    /// What the line starts inside of, having been opened on an earlier line.
    pub inside: Class,
    /// Whether the white space that it starts with is part of a string, or of the line that ends one.
    pub is_verbatim: bool,
    pub is_too_long: bool,
    tokenizer: Option<&'a Tokenizer>,
}

impl<'a> OutlineLine<'a> {
    /// The parts of `text`, each with its scopes.
    pub fn tokens(&self) -> impl Iterator<Item = (Range<usize>, &'a Scopes)> + use<'a> {
        self.tokenizer.into_iter().flat_map(|tokenizer| {
            let mut start = 0;
            tokenizer.tokens().iter().map(move |token| {
                let range = std::mem::replace(&mut start, token.end)..token.end;
                (range, &**tokenizer.scopes(token.scopes))
            })
        })
    }
}

impl<'a> Outline<'a> {
    /// Starts at `offset`, the start of a line, with no rule open.
    pub fn new(text: &'a Text, language: Option<&Language>, offset: usize) -> Self {
        let lines = LineReader::new(text, offset, MAX_LINE_BYTES);
        let state = if offset == 0 {
            State::START
        } else {
            State::ROOT
        };
        Outline {
            lines,
            tokenizer: language.map(Language::tokenizer),
            state,
            code: String::new(),
            is_exact: false,
        }
    }

    /// Starts at the top, and takes as long as the grammar needs. An edit may rely on this.
    pub fn exact(text: &'a Text, language: &Language) -> Self {
        Outline {
            lines: LineReader::new(text, 0, usize::MAX),
            is_exact: true,
            ..Outline::new(text, Some(language), 0)
        }
    }

    pub fn read(&mut self, cancel: &Cancel) -> Result<Option<OutlineLine<'_>>, SearchError> {
        if cancel.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        let Some(line) = self.lines.read() else {
            return Ok(None);
        };
        let start = line.range.start;
        let whole = line.text.unwrap_or("_\n");
        let is_too_long = line.range.len() > MAX_LINE_BYTES;
        let text = &whole[..whole.len() - 1];
        let Some(tokenizer) = &mut self.tokenizer else {
            return Ok(Some(OutlineLine {
                start,
                text,
                code: text,
                inside: Class::Code,
                is_verbatim: false,
                is_too_long,
                tokenizer: None,
            }));
        };
        let around = tokenizer.scopes_in(self.state);
        let open = around.class;
        // A block of YAML ends by its indentation, which is therefore not a part of it.
        let is_block = around.is("string.unquoted.block");
        self.state = if self.is_exact {
            tokenizer.line_exactly(self.state, whole, cancel)?
        } else {
            tokenizer.line(self.state, whole, cancel)?
        };
        self.code.clear();
        for token in tokenizer.tokens() {
            let piece = &text[self.code.len()..token.end];
            match tokenizer.scopes(token.scopes).class {
                Class::Code | Class::Embedded => self.code.push_str(piece),
                Class::Comment => self.code.extend(std::iter::repeat_n(' ', piece.len())),
                Class::Literal => self.code.extend(std::iter::repeat_n('"', piece.len())),
            }
        }
        // A rule that ends on seeing this line does not hold any of it.
        let is_open = |first: &Token| {
            tokenizer
                .scopes(first.scopes)
                .outwards()
                .any(|scopes| scopes.class == open)
        };
        let ended = !tokenizer.tokens().first().is_none_or(is_open);
        Ok(Some(OutlineLine {
            start,
            text,
            code: &self.code,
            inside: if ended { Class::Code } else { open },
            is_verbatim: open == Class::Literal && !is_block,
            is_too_long,
            tokenizer: Some(tokenizer),
        }))
    }
}
