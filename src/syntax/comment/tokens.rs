//! A language's comment tokens, and how to recognise and quote them in a line.

use std::ops::Range;

use crate::syntax::languages::Language;

#[derive(Clone)]
pub enum Tokens {
    Line(LineTokens),
    Block(BlockTokens),
}

#[derive(Clone)]
pub struct LineTokens {
    pub open: String,
    /// It may start with the line token, as Lua's `--[[` does.
    block_opener: Option<String>,
}

#[derive(Clone)]
pub struct BlockTokens {
    pub open: String,
    pub close: String,
    /// What must not stand inside a comment.
    forbidden: Vec<Marker>,
}

/// A token, cut where quoting puts its backslash: `*/` becomes `*\/`.
#[derive(Clone)]
struct Marker {
    head: String,
    tail: String,
}

impl Marker {
    fn cut_at(token: &str, index: usize) -> Option<Marker> {
        let (head, tail) = token.split_at_checked(index)?;
        let is_cut = !head.is_empty() && !tail.is_empty();
        is_cut.then(|| Marker {
            head: head.to_owned(),
            tail: tail.to_owned(),
        })
    }

    /// Whether the token stands around an offset, with any number of backslashes at the cut.
    fn is_cut_at(&self, line: &str, offset: usize) -> bool {
        let (before, after) = line.split_at(offset);
        before.ends_with(&self.head) && after.trim_start_matches('\\').starts_with(&self.tail)
    }
}

impl Tokens {
    /// Line comments if the language has them, and else block comments.
    pub fn of(language: &Language) -> Option<Tokens> {
        let block = language.block_comment();
        if let Some(open) = language.line_comment() {
            return Some(Tokens::Line(LineTokens {
                open: open.trim().to_owned(),
                block_opener: block.map(|(open, _)| open.trim().to_owned()),
            }));
        }
        let (open, close) = block?;
        let mut tokens = BlockTokens::new(open.trim(), close.trim());
        // HTML puts up with `--` inside a comment. XML does not.
        if matches!(language.name(), "xml" | "xsl") {
            tokens.forbidden.extend(Marker::cut_at("--", 1));
        }
        Some(Tokens::Block(tokens))
    }

    /// Between the tags of a JSX element, a comment is an expression that holds nothing else.
    pub fn jsx_children() -> Tokens {
        Tokens::Block(BlockTokens {
            open: "{/*".to_owned(),
            close: "*/}".to_owned(),
            ..BlockTokens::new("/*", "*/")
        })
    }
}

impl LineTokens {
    /// The length of the token and its space, if a line starts with an ordinary comment.
    ///
    /// `///`, `//!`, `#!` and `--[[` are not ordinary: without the token, the rest of them would be
    /// left behind as code.
    pub fn opener_length(&self, content: &str) -> Option<usize> {
        let rest = content.strip_prefix(&self.open)?;
        let repeats_token = rest.chars().next() == self.open.chars().next_back();
        let opens_block = self
            .block_opener
            .as_ref()
            .is_some_and(|open| content.starts_with(open));
        if repeats_token || rest.starts_with('!') || opens_block {
            return None;
        }
        Some(self.open.len() + usize::from(rest.starts_with(' ')))
    }
}

impl BlockTokens {
    fn new(open: &str, close: &str) -> BlockTokens {
        let markers = [
            Marker::cut_at(open, open.len().saturating_sub(1)),
            Marker::cut_at(close, 1),
        ];
        BlockTokens {
            open: open.to_owned(),
            close: close.to_owned(),
            forbidden: markers.into_iter().flatten().collect(),
        }
    }

    /// What stands between the tokens and their spaces, if `source` is exactly one comment.
    pub fn body(&self, source: &str) -> Option<Range<usize>> {
        let inside = source
            .trim_end()
            .strip_prefix(&self.open)?
            .strip_suffix(&self.close)?;
        if inside.contains(&self.close) {
            return None;
        }
        let after_space = inside.strip_prefix(' ').unwrap_or(inside);
        let body = after_space.strip_suffix(' ').unwrap_or(after_space);
        let start = self.open.len() + inside.len() - after_space.len();
        Some(start..start + body.len())
    }

    /// Where a line needs a backslash before it can stand inside a comment. A token that has some
    /// already gets one more, which is what lets uncommenting take exactly one away.
    pub fn places_to_quote(&self, line: &str) -> Vec<usize> {
        let offsets = line.char_indices().map(|(offset, _)| offset);
        offsets
            .filter(|&offset| {
                self.forbidden
                    .iter()
                    .any(|marker| marker.is_cut_at(line, offset))
            })
            .collect()
    }

    /// Where the backslashes are that quoting added.
    pub fn quoted_places(&self, body: &str) -> Vec<usize> {
        let mut places = self.places_to_quote(body);
        places.retain(|&offset| body[offset..].starts_with('\\'));
        places
    }
}
