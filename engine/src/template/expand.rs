//! Expands the pieces of a template for one match.

use super::case::Output;
use super::piece::{Group, InnerRegex, Piece, Substitution};
use crate::{Captures, Regex, SearchError, escape};

/// A match, and the matches of the substitutions around it.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    captures: &'a Captures<'a>,
    outer: Option<&'a Scope<'a>>,
}

pub(super) fn expand(pieces: &[Piece], captures: &Captures, out: &mut String) -> Result<(), SearchError> {
    Scope { captures, outer: None }.expand(pieces, &mut Output::new(out))
}

/// `text` with at most `most` matches replaced.
pub(super) fn replace(
    regex: &Regex,
    text: &str,
    pieces: &[Piece],
    most: usize,
    outer: Option<&Scope>,
) -> Result<String, SearchError> {
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    let mut searcher = regex.searcher(text);
    if let Some(cancel) = outer.and_then(|outer| outer.captures.cancel) {
        // Substitutions nest, and then it is their number that is large, not any one search.
        if cancel.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        searcher = searcher.cancel_on(cancel.clone());
    }
    for _ in 0..most {
        let Some(span) = searcher.next_match()? else { break };
        // With `\K` in a look-behind, a match can start before the end of the last.
        out.push_str(&text[copied..span.start.max(copied)]);
        Scope { captures: &searcher.captures()?, outer }.expand(pieces, &mut Output::new(&mut out))?;
        copied = span.end.max(copied);
    }
    Ok(out + &text[copied..])
}

impl<'a> Scope<'a> {
    #[inline]
    fn text(self, group: &Group) -> Option<&'a str> {
        let scope = (0..group.hops).try_fold(self, |scope, _| scope.outer.copied())?;
        group.numbers.iter().find_map(|&number| scope.captures.text(number))
    }

    fn expand(self, pieces: &[Piece], out: &mut Output) -> Result<(), SearchError> {
        for piece in pieces {
            match piece {
                Piece::Text(text) => out.write(text),
                Piece::Group(group) => out.write(self.text(group).unwrap_or("")),
                Piece::Case(change) => out.change(*change),
                Piece::Choice { group, yes, no } => {
                    self.expand(if self.text(group).is_some() { yes } else { no }, out)?
                }
                Piece::Transformed(group, transforms) => {
                    out.write(&transforms.apply(self.text(group).unwrap_or("")))
                }
                Piece::Substitution(substitution) => out.write(&self.substitute(substitution)?),
            }
        }
        Ok(())
    }

    fn substitute(self, substitution: &Substitution) -> Result<String, SearchError> {
        let text = self.text(&substitution.group).unwrap_or("");
        let Some(regex) = self.regex(&substitution.regex)? else { return Ok(text.to_owned()) };
        let most = if substitution.is_global { usize::MAX } else { 1 };
        replace(&regex, text, &substitution.format, most, Some(&self))
    }

    /// The regex for this match. Inserted text can still spoil one, as an empty `${1}` does `${1}+`.
    fn regex(self, regex: &InnerRegex) -> Result<Option<Regex>, SearchError> {
        let (pieces, options) = match regex {
            InnerRegex::Fixed(regex) => return Ok(Some(regex.clone())),
            InnerRegex::Varying(pieces, options) => (pieces, options),
        };
        let mut pattern = String::new();
        for piece in pieces {
            if let Piece::Text(syntax) = piece {
                pattern.push_str(syntax);
            } else {
                let mut inserted = String::new();
                self.expand(std::slice::from_ref(piece), &mut Output::new(&mut inserted))?;
                pattern.push_str(&escape(&inserted, options.flavor));
            }
        }
        Ok(options.compile(&pattern).ok())
    }
}
