//! Expands the pieces of a template for one match.

use super::case::Output;
use super::piece::{Group, InnerRegex, Piece, Substitution};
use crate::syntax::limits::MAX_LENGTH;
use crate::{Captures, Regex, SearchError, Searcher, escape};

/// A replacement may have this many bytes, and so many more for each byte of its match. Without a limit, a few nested
/// substitutions would ask for more memory than there is.
const ROOM: usize = 64 << 20;
const ROOM_PER_BYTE: usize = 4;

/// A match, and the matches of the substitutions around it.
#[derive(Clone, Copy)]
struct Scope<'a> {
    captures: &'a Captures<'a>,
    outer: Option<&'a Scope<'a>>,
}

pub(super) fn expand(
    pieces: &[Piece],
    captures: &Captures,
    out: &mut String,
) -> Result<(), SearchError> {
    let start = out.len();
    let matched = captures.text(0).map_or(0, str::len);
    let limit = matched
        .saturating_mul(ROOM_PER_BYTE)
        .saturating_add(start + ROOM);
    Scope {
        captures,
        outer: None,
    }
    .expand(pieces, &mut Output::new(out, limit))
    .inspect_err(|_| out.truncate(start))
}

/// `text`, which `searcher` searches, with what `write` appends in the place of each of at most `most` matches.
pub(super) fn replace(
    mut searcher: Searcher<str>,
    text: &str,
    most: usize,
    write: impl Fn(&Captures, &mut String) -> Result<(), SearchError>,
) -> Result<String, SearchError> {
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    for _ in 0..most {
        let Some(span) = searcher.next_match()? else {
            break;
        };
        out.push_str(&text[copied..span.start]);
        write(&searcher.captures()?, &mut out)?;
        copied = span.end;
    }
    Ok(out + &text[copied..])
}

impl<'a> Scope<'a> {
    #[inline]
    fn text(self, group: &Group) -> Option<&'a str> {
        let scope = (0..group.hops).try_fold(self, |scope, _| scope.outer.copied())?;
        group
            .numbers
            .iter()
            .find_map(|&number| scope.captures.text(number))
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
                Piece::Substitution(substitution) => {
                    out.write(&self.substitute(substitution, out.room()?)?)
                }
            }
            out.room()?;
        }
        Ok(())
    }

    fn substitute(self, substitution: &Substitution, room: usize) -> Result<String, SearchError> {
        let text = self.text(&substitution.group).unwrap_or("");
        let Some(regex) = self.regex(&substitution.regex, room)? else {
            return Ok(text.to_owned());
        };
        let most = if substitution.is_global {
            usize::MAX
        } else {
            1
        };
        let mut searcher = regex.searcher(text);
        if let Some(cancel) = self.captures.cancel {
            // Substitutions nest, and then it is their number that is large, not any one search.
            if cancel.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            searcher = searcher.cancel_on(cancel.clone());
        }
        replace(searcher, text, most, |captures, out| {
            Scope {
                captures,
                outer: Some(&self),
            }
            .expand(&substitution.format, &mut Output::new(out, room))
        })
    }

    /// The regex for this match. Inserted text can still spoil one, as an empty `${1}` does `${1}+`.
    fn regex(self, regex: &InnerRegex, room: usize) -> Result<Option<Regex>, SearchError> {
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
                self.expand(
                    std::slice::from_ref(piece),
                    &mut Output::new(&mut inserted, room),
                )?;
                pattern.push_str(&escape(&inserted, options.flavor));
            }
            if pattern.len() > MAX_LENGTH {
                return Ok(None);
            }
        }
        Ok(options.compile(&pattern).ok())
    }
}
