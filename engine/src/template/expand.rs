//! Expands the pieces of a template for one match.

use std::ops::Range;
use std::slice;

use super::calc::Texts;
use super::case::{CaseRules, CasedOutput};
use super::context::Context;
use super::expression::Environment;
use super::piece::{GroupRef, InnerOptions, InnerRegex, Part, Piece, Substitution};
use super::{Template, Variables};
use crate::syntax::limits::MAX_LENGTH;
use crate::{Captures, Regex, SearchError, Searcher, escape};

/// A replacement may have this many bytes, and so many more for each byte of its match. Without a limit, a few nested
/// substitutions would ask for more memory than there is.
const MAX_REPLACEMENT: usize = 64 << 20;
const MAX_GROWTH: usize = 4;

/// Appends the replacement for one match to `out`, or leaves that as it was.
pub(super) fn expand(
    template: &Template,
    captures: &Captures,
    context: &Context,
    variables: &Variables,
    out: &mut String,
) -> Result<(), SearchError> {
    let start = out.len();
    let match_len = captures.text(0).map_or(0, str::len);
    let limit = match_len
        .saturating_mul(MAX_GROWTH)
        .saturating_add(start + MAX_REPLACEMENT);
    let scope = MatchScope {
        captures,
        context,
        variables,
        outer: None,
    };
    let result = scope.expand(
        &template.parts,
        &mut CasedOutput::new(out, limit, template.case_rules),
    );
    if result.is_err() {
        out.truncate(start);
    }
    result
}

/// Which of the matches to replace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Occurrences {
    First,
    All,
}

/// `text`, which `searcher` searches, with what `write` appends in the place of its matches.
pub(super) fn replace(
    mut searcher: Searcher<str>,
    text: &str,
    occurrences: Occurrences,
    mut write: impl FnMut(&mut Searcher<str>, &mut String) -> Result<(), SearchError>,
) -> Result<String, SearchError> {
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    while let Some(span) = searcher.next_match()? {
        out.push_str(&text[copied..span.start]);
        write(&mut searcher, &mut out)?;
        copied = span.end;
        if occurrences == Occurrences::First {
            break;
        }
    }
    Ok(out + &text[copied..])
}

/// A match, and the matches of the substitutions around it.
#[derive(Clone, Copy)]
struct MatchScope<'a> {
    captures: &'a Captures<'a>,
    context: &'a Context<'a>,
    variables: &'a Variables<'a>,
    outer: Option<&'a MatchScope<'a>>,
}

impl<'a> MatchScope<'a> {
    /// The text of a group, if it is set.
    #[inline]
    fn text(self, group: &GroupRef) -> Option<&'a str> {
        let mut scope = self;
        for _ in 0..group.scopes_out {
            scope = *scope.outer?;
        }
        group
            .numbers
            .iter()
            .find_map(|&number| scope.captures.text(number))
    }

    /// The text of a group or a variable. `digits` is room for a number.
    #[inline]
    fn text_or_empty<'t>(self, group: &GroupRef, digits: &'t mut itoa::Buffer) -> &'t str
    where
        'a: 't,
    {
        match group.variable {
            None => self.text(group).unwrap_or(""),
            Some(variable) => self.variables.text(variable, digits),
        }
    }

    /// Of the groups that end last, it is the outermost, unless a later one is empty.
    fn last_closed_group(self) -> &'a str {
        let mut last: Option<(usize, Range<usize>)> = None;
        for number in 1..self.captures.len() {
            let Some(span) = self.captures.span(number) else {
                continue;
            };
            if last
                .as_ref()
                .is_none_or(|(_, last)| span.end > last.end || span.start == last.end)
            {
                last = Some((number, span));
            }
        }
        last.and_then(|(number, _)| self.captures.text(number))
            .unwrap_or("")
    }

    fn expand(self, parts: &[Part], out: &mut CasedOutput) -> Result<(), SearchError> {
        let digits = &mut itoa::Buffer::new();
        for part in parts {
            match &part.piece {
                Piece::Text(text) => out.write(text),
                Piece::Group(group) => out.write_group(self.text_or_empty(group, digits)),
                Piece::CasedGroup(group, changes) => {
                    out.write_with_changes(self.text_or_empty(group, digits), changes);
                }
                Piece::LastClosedGroup => out.write(self.last_closed_group()),
                Piece::Surrounding(surrounding) => out.write(self.context.text(*surrounding)),
                Piece::Expression(expression) => {
                    let environment = Environment {
                        captures: self.captures,
                        line_number: self.context.line_number,
                        room: out.room()?,
                    };
                    out.write(&environment.replacement(expression)?);
                }
                Piece::Calculation(calculation) => {
                    let number = calculation.term.evaluate(&self)?;
                    out.write_made(|text| calculation.format.write(number, text));
                }
                Piece::Case(change) => out.change_case(*change),
                Piece::Conditional { group, yes, no } => {
                    let is_set = group.variable.is_some() || self.text(group).is_some();
                    let branch = if is_set { yes } else { no };
                    self.expand(branch, out)?;
                }
                Piece::Transformed(group, transforms) => {
                    out.write(&transforms.apply(self.text_or_empty(group, digits), out.room()?)?);
                }
                Piece::Substitution(substitution) => {
                    out.write(&self.substitute(substitution, out.room()?)?);
                }
            }
            out.room()?;
        }
        Ok(())
    }

    /// The result may have `room` bytes.
    fn substitute(self, substitution: &Substitution, room: usize) -> Result<String, SearchError> {
        let digits = &mut itoa::Buffer::new();
        let text = self.text_or_empty(&substitution.group, digits);
        let regex = match &substitution.regex {
            InnerRegex::Fixed(regex) => Some(regex.clone()),
            InnerRegex::Varying(pattern, options) => self.compile(pattern, *options, room)?,
        };
        let Some(regex) = regex else {
            return Ok(text.to_owned());
        };
        let mut searcher = regex.searcher(text);
        if let Some(cancel) = self.captures.cancel {
            // Substitutions nest, and then it is their number that is large, not any one search.
            if cancel.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            searcher = searcher.cancel_on(cancel.clone());
        }
        let occurrences = if substitution.is_global {
            Occurrences::All
        } else {
            Occurrences::First
        };
        replace(searcher, text, occurrences, |searcher, out| {
            let inner = MatchScope {
                captures: &searcher.captures()?,
                context: self.context,
                variables: self.variables,
                outer: Some(&self),
            };
            inner.expand(
                &substitution.format,
                &mut CasedOutput::new(out, room, CaseRules::Unicode),
            )
        })
    }

    /// The inner regex for this match, unless the inserted text spoils it, as an empty `${1}` does `${1}+`.
    fn compile(
        self,
        pattern: &[Part],
        options: InnerOptions,
        room: usize,
    ) -> Result<Option<Regex>, SearchError> {
        let mut source = String::new();
        for part in pattern {
            if let Piece::Text(syntax) = &part.piece {
                source.push_str(syntax);
            } else {
                let mut inserted = String::new();
                self.expand(
                    slice::from_ref(part),
                    &mut CasedOutput::new(&mut inserted, room, CaseRules::Unicode),
                )?;
                source.push_str(&escape(&inserted, options.flavor));
            }
            if source.len() > MAX_LENGTH {
                return Ok(None);
            }
        }
        Ok(options.compile(&source).ok())
    }
}

impl Texts for MatchScope<'_> {
    #[inline]
    fn with_text<T>(&self, part: &Part, read: impl FnOnce(&str) -> T) -> Result<T, SearchError> {
        if let Piece::Group(group) = &part.piece {
            return Ok(read(self.text_or_empty(group, &mut itoa::Buffer::new())));
        }
        let mut text = String::new();
        let mut out = CasedOutput::new(&mut text, MAX_REPLACEMENT, CaseRules::Unicode);
        self.expand(slice::from_ref(part), &mut out)?;
        Ok(read(&text))
    }
}
