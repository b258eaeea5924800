//! Chooses the flavors that read a search as it was meant.
//!
//! That a flavor accepts a pattern says little: to sed, nearly anything is valid text. So a flavor must also give each
//! recognised spelling its meaning, and must keep the syntax that the search already has.

use std::ops::Range;

use lariat_engine::{Flavor, Token, TokenKind};

use super::Condition;
use super::reading::{Reading, Side, overlap};
use super::sighting::Sighting;

/// A hint names no more flavors than this.
const MOST_NAMED: usize = 3;

/// How much of a search's syntax another flavor keeps.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Agreement {
    Full,
    /// Bare brackets and operators become text, as they are in Vim's `f(\zs.*\ze)`.
    ButForOperators,
    None,
}

/// The flavors whose users write the `suspects`, and which read all of the search as they would.
pub fn for_suspects(here: &Reading, sightings: &[Sighting], suspects: &[&Sighting]) -> Vec<Flavor> {
    let mut candidates = Vec::new();
    for &flavor in suspects.iter().flat_map(|suspect| &suspect.spelling.of) {
        if flavor != here.flavor && !candidates.contains(&flavor) {
            candidates.push(flavor);
        }
    }
    candidates.retain(|&flavor| reads_all(flavor, suspects.iter().copied()));
    // An escape that is unknown here must be more than a letter there.
    let unknown_escape = here.fault(Side::Pattern).filter(|fault| {
        let after_backslash = here.pattern.text[fault.start..].strip_prefix('\\');
        after_backslash.is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    });
    let is_fit = |there: &Reading| {
        (unknown_escape.as_ref()).is_none_or(|fault| is_syntax_at(there, fault.start))
    };
    best(here, sightings, candidates, is_fit)
}

fn is_syntax_at(there: &Reading, offset: usize) -> bool {
    let is_long_escape = |token: &Token| token.kind == TokenKind::Escape && token.span.len() > 2;
    there.pattern.has_syntax_at(offset)
        || there.pattern.token_at(offset).is_some_and(is_long_escape)
}

/// The flavors to which the part of the pattern that is at fault is syntax.
pub fn for_fault(here: &Reading, sightings: &[Sighting], fault: &Range<usize>) -> Vec<Flavor> {
    let Some((_, error)) = &here.error else {
        return Vec::new();
    };
    let written = &here.pattern.text[fault.clone()];
    // Nearly every letter after a backslash means something somewhere. The tables know those that people use.
    if written.starts_with('\\') && written.len() <= 2 {
        return Vec::new();
    }
    let takes_for_syntax = |there: &Reading| {
        written.starts_with(char::is_alphanumeric) || is_syntax_at(there, fault.start)
    };
    best(here, sightings, error.accepted_by(), takes_for_syntax)
}

fn best(
    here: &Reading,
    sightings: &[Sighting],
    candidates: Vec<Flavor>,
    is_fit: impl Fn(&Reading) -> bool,
) -> Vec<Flavor> {
    let is_pattern_foreign =
        (sightings.iter()).any(|seen| seen.side == Side::Pattern && seen.is_misread);
    // In a pattern that comes from Vim, `\h` is Vim's.
    let binding = |flavor: Flavor| {
        sightings.iter().filter(move |seen| {
            let is_theirs = is_pattern_foreign && seen.spelling.native.contains(&flavor);
            seen.condition == Condition::Always && !is_theirs
        })
    };
    let mut graded = Vec::new();
    for flavor in candidates {
        let there = here.in_flavor(flavor);
        if there.error.is_none() && is_fit(&there) && reads_all(flavor, binding(flavor)) {
            let of_side = |side| agreement(here, &there, side, sightings);
            graded.push((of_side(Side::Pattern).max(of_side(Side::Template)), flavor));
        }
    }
    let closest = graded.iter().map(|&(grade, _)| grade).min();
    graded.retain(|&(grade, _)| Some(grade) == closest && grade != Agreement::None);
    let flavors = graded.into_iter().map(|(_, flavor)| flavor);
    flavors.take(MOST_NAMED).collect()
}

fn reads_all<'a>(flavor: Flavor, sightings: impl Iterator<Item = &'a Sighting<'a>>) -> bool {
    let mut tried: Vec<&Sighting> = Vec::new();
    for sighting in sightings {
        if tried.iter().any(|other| other.is_like(sighting)) {
            continue;
        }
        if !sighting.is_read_by(flavor) {
            return false;
        }
        tried.push(sighting);
    }
    true
}

fn agreement(here: &Reading, there: &Reading, side: Side, sightings: &[Sighting]) -> Agreement {
    let is_suspect = |seen: &&Sighting| seen.side == side && seen.is_misread;
    let suspects: Vec<&Sighting> = sightings.iter().filter(is_suspect).collect();
    if suspects.iter().any(|seen| seen.meaning.changes_syntax) {
        return Agreement::Full;
    }
    let (ours, theirs) = (here.source(side), there.source(side));
    let has_reading = here.fault(Side::Pattern).is_none() && here.fault(side).is_none();
    if suspects.is_empty()
        && has_reading
        && (theirs.syntax()).any(|token| !ours.has_syntax_at(token.span.start))
    {
        return Agreement::None;
    }
    let escapes_operators = matches!(there.flavor, Flavor::Vim | Flavor::Sed);
    let grade = |token: &Token| {
        let is_in_suspect = suspects.iter().any(|seen| overlap(&seen.span, &token.span));
        let is_operator = (ours.text_of(token)).starts_with(['(', ')', '|', '+', '?', '{']);
        let start = token.span.start;
        if is_in_suspect || theirs.has_syntax_at(start) || ours.is_quoted(start) {
            Agreement::Full
        } else if is_operator && escapes_operators && !suspects.is_empty() {
            Agreement::ButForOperators
        } else {
            Agreement::None
        }
    };
    ours.syntax().map(grade).max().unwrap_or(Agreement::Full)
}
