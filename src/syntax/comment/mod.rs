//! Commenting and uncommenting lines.
//!
//! Commenting must give valid code, and uncommenting must give back what was commented. Three rules
//! see to that:
//!
//! - The tokens are those of the language that the first line is in, which may be embedded.
//! - A block comment is never cut in two. Lines that hold only one of its ends take in the rest.
//! - Where each line is wrapped in a block comment, the comment tokens that it holds get a
//!   backslash, so that they cannot end the new comment early.

mod survey;
mod tokens;

use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use super::languages::Language;
use crate::text::{Change, Line, LineSpan, Text, words};
use survey::Survey;
use tokens::{BlockTokens, Tokens};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum CommentError {
    #[error("This language has no comments")]
    NoComments,
    #[error("These lines are inside a comment. Select all of it to uncomment it")]
    InsideComment,
    #[error(transparent)]
    Search(#[from] SearchError),
}

/// What toggling comes to.
#[derive(Default)]
pub struct Toggled {
    pub change: Change,
    /// The runs of lines that had to grow to take in the rest of a block comment, as they now are.
    pub widened: Vec<LineSpan>,
    /// Whether some comment has a closing token.
    pub has_closers: bool,
}

/// Toggles each of `spans`, which ascend and do not overlap.
pub fn toggle(
    text: &Text,
    language: &Language,
    spans: &[LineSpan],
    cancel: &Cancel,
) -> Result<Toggled, CommentError> {
    let survey = Survey::of(text, language, spans, cancel)?;
    let mut toggled = Toggled::default();
    let mut first_free = Line(0);
    for &asked in spans {
        if asked.last < first_free {
            continue;
        }
        let asked = LineSpan::new(asked.first.max(first_free), asked.last);
        let span = survey.with_whole_comments(asked);
        let tokens = survey
            .tokens_at(span.first)
            .ok_or(CommentError::NoComments)?;
        match &tokens {
            Tokens::Line(tokens) => toggle_line_comments(text, span, tokens, &mut toggled.change),
            Tokens::Block(tokens) => {
                toggled.has_closers = true;
                if !survey.is_inside_comment(asked) {
                    toggle_block_comments(text, span, tokens, &mut toggled.change);
                } else if survey.is_whole_comment(asked) {
                    unwrap_lines(text, span, tokens, &mut toggled.change)?;
                } else {
                    return Err(CommentError::InsideComment);
                }
            }
        }
        if span != asked {
            toggled.widened.push(span);
        }
        first_free = span.last.next();
    }
    Ok(toggled)
}

/// A line without its indentation and its break.
fn content(text: &Text, line: Line) -> Range<usize> {
    words::indentation(text, line).end..text.line_end(line)
}

/// The lines that get a comment: those that are not blank, or a blank one that stands alone.
fn lines_to_toggle(text: &Text, span: LineSpan) -> Vec<Line> {
    let is_alone = span.first == span.last;
    span.lines()
        .filter(|&line| is_alone || !content(text, line).is_empty())
        .collect()
}

/// The length of the indentation that all the lines have. Comments start there, one below the other.
fn least_indentation(text: &Text, lines: &[Line]) -> usize {
    lines
        .iter()
        .map(|&line| words::indentation(text, line).len())
        .min()
        .unwrap_or(0)
}

fn toggle_line_comments(
    text: &Text,
    span: LineSpan,
    tokens: &tokens::LineTokens,
    change: &mut Change,
) {
    let lines = lines_to_toggle(text, span);
    let opener_of = |&line: &Line| {
        let content = content(text, line);
        let length = tokens.opener_length(&text.slice(content.clone()))?;
        Some(content.start..content.start + length)
    };
    if let Some(openers) = lines.iter().map(opener_of).collect::<Option<Vec<_>>>() {
        for opener in openers {
            change.replace(opener, "");
        }
        return;
    }
    let depth = least_indentation(text, &lines);
    let opener = format!("{} ", tokens.open);
    for line in lines {
        change.insert(text.line_start(line) + depth, &opener);
    }
}

fn toggle_block_comments(text: &Text, span: LineSpan, tokens: &BlockTokens, change: &mut Change) {
    let lines = lines_to_toggle(text, span);
    let is_wrapped = |&line: &Line| tokens.body(&text.slice(content(text, line))).is_some();
    if lines.iter().all(is_wrapped) {
        for line in lines {
            unwrap(text, content(text, line), tokens, change);
        }
        return;
    }
    let depth = least_indentation(text, &lines);
    for line in lines {
        let body = text.line_start(line) + depth..text.line_end(line);
        change.insert(body.start, &format!("{} ", tokens.open));
        for offset in tokens.places_to_quote(&text.slice(body.clone())) {
            change.insert(body.start + offset, "\\");
        }
        change.insert(body.end, &format!(" {}", tokens.close));
    }
}

/// Uncomments one block comment that spans these lines.
fn unwrap_lines(
    text: &Text,
    span: LineSpan,
    tokens: &BlockTokens,
    change: &mut Change,
) -> Result<(), CommentError> {
    let comment = content(text, span.first).start..text.line_end(span.last);
    if tokens.body(&text.slice(comment.clone())).is_none() {
        return Err(CommentError::InsideComment);
    }
    unwrap(text, comment, tokens, change);
    Ok(())
}

/// Takes the tokens off a block comment, and the backslashes that commenting put into it.
fn unwrap(text: &Text, comment: Range<usize>, tokens: &BlockTokens, change: &mut Change) {
    let source = text.slice(comment.clone());
    let Some(body) = tokens.body(&source) else {
        return;
    };
    let body_start = comment.start + body.start;
    change.replace(comment.start..body_start, "");
    for offset in tokens.quoted_places(&source[body.clone()]) {
        change.replace(body_start + offset..body_start + offset + 1, "");
    }
    let closer_end = comment.start + source.trim_end().len();
    change.replace(comment.start + body.end..closer_end, "");
}

#[cfg(test)]
mod tests;
