//! Finds the spellings of the tables in a pattern and a template.

use std::ops::Range;

use lariat_engine::{Flavor, Token, TokenKind, translate};

use super::Condition;
use super::idiom::{
    Evidence, Meaning, Occurrence, PATTERN_MEANINGS, Place, Spelling, TEMPLATE_MEANINGS,
};
use super::reading::{Reading, Side, Source};

/// A piece of a search that looks like a known spelling.
pub struct Sighting<'a> {
    pub side: Side,
    pub span: Range<usize>,
    pub written: &'a str,
    argument: Option<&'a str>,
    pub meaning: &'static Meaning,
    pub spelling: &'static Spelling,
    pub condition: Condition,
    /// The search's own flavor gives it another meaning, or none.
    pub is_misread: bool,
}

/// How a flavor writes what a sighting means.
pub enum Respelling {
    /// It can take the sighting's place.
    Exact(String),
    /// It has a hole, which the user has to fill.
    Outline(&'static str),
}

impl Sighting<'_> {
    pub fn is_read_by(&self, flavor: Flavor) -> bool {
        (self.meaning).is_read_by(flavor, self.spelling, self.argument)
    }

    /// Whether the same text is meant in the same way.
    pub fn is_like(&self, other: &Sighting) -> bool {
        std::ptr::eq(self.spelling, other.spelling) && self.written == other.written
    }

    pub fn respelling(&self, flavor: Flavor) -> Option<Respelling> {
        if self.meaning.is_translated {
            let from = |&home| match translate(self.written, home, flavor).ok()? {
                // In a class, a bare hyphen would make a range.
                hyphen if hyphen == "-" => Some(r"\-".to_owned()),
                other => Some(other),
            };
            return self
                .spelling
                .of
                .iter()
                .find_map(from)
                .map(Respelling::Exact);
        }
        let works = |other: &&Spelling| self.meaning.is_read_by(flavor, other, self.argument);
        let other = self.meaning.spellings.iter().find(works)?;
        Some(match self.argument {
            Some(argument) => Respelling::Exact(other.with_argument(argument)),
            None if other.has_hole() => Respelling::Outline(&other.text),
            None => Respelling::Exact(other.text.clone()),
        })
    }
}

/// In order, those of the pattern first. None overlaps another.
pub fn find<'a>(reading: &Reading<'a>) -> Vec<Sighting<'a>> {
    let mut sightings: Vec<Sighting> = Vec::new();
    for side in [Side::Pattern, Side::Template] {
        let source = reading.source(side);
        let mut resume_at = 0;
        for offset in source.item_starts() {
            let rest = &source.text[offset..];
            // Every spelling starts with punctuation. Plain words therefore need not load the tables.
            if offset < resume_at || !rest.starts_with(|c: char| c.is_ascii_punctuation()) {
                continue;
            }
            let is_other_syntax = match side {
                Side::Pattern => source.is_quoted(offset),
                Side::Template => source.is_in_inner_pattern(offset),
            };
            if is_other_syntax {
                continue;
            }
            let Some(mut sighting) = sighting_at(reading, side, offset) else {
                continue;
            };
            sighting.is_misread = match sightings.iter().find(|seen| seen.is_like(&sighting)) {
                Some(seen) => seen.is_misread,
                None => !sighting.is_read_by(reading.flavor),
            };
            resume_at = if sighting.meaning.changes_syntax {
                source.text.len()
            } else {
                sighting.span.end
            };
            sightings.push(sighting);
        }
    }
    sightings
}

fn sighting_at<'a>(reading: &Reading<'a>, side: Side, offset: usize) -> Option<Sighting<'a>> {
    let source = reading.source(side);
    let meanings: &'static [Meaning] = match side {
        Side::Pattern => &PATTERN_MEANINGS,
        Side::Template => &TEMPLATE_MEANINGS,
    };
    let place = if source.is_in_class(offset) {
        Place::InClass
    } else {
        Place::OutsideClass
    };
    let fits = |meaning: &&Meaning| [place, Place::Anywhere].contains(&meaning.place);
    for meaning in meanings.iter().filter(fits) {
        for spelling in &meaning.spellings {
            if let Some(condition) = spelling.hint
                && let Some(found) = spelling.occurrence_at(source.text, offset)
                && !spelling.native.contains(&reading.flavor)
                && (spelling.needs.iter()).all(|&need| holds(need, reading, source, &found))
            {
                return Some(Sighting {
                    side,
                    written: &source.text[found.span.clone()],
                    span: found.span,
                    argument: found.argument,
                    meaning,
                    spelling,
                    condition,
                    is_misread: false,
                });
            }
        }
    }
    None
}

fn holds(evidence: Evidence, reading: &Reading, source: &Source, found: &Occurrence) -> bool {
    let pattern = &reading.pattern;
    let last = source.text[..found.span.end].chars().next_back();
    let last = last.unwrap_or_default();
    match evidence {
        Evidence::NoOperators => !uses_operators(pattern),
        Evidence::GroupMissing => {
            let wanted = highest_reference(pattern, &['\\'])
                .max(highest_reference(&reading.template, &['\\', '$']));
            wanted > group_count(pattern) && seems_to_have_group(pattern, &wanted.to_string())
        }
        Evidence::GroupInPattern => seems_to_have_group(pattern, found.argument.unwrap_or("")),
        Evidence::PatternVaries => pattern.syntax().next().is_some(),
        Evidence::NotInPattern => !pattern.text.contains(last),
        Evidence::NotEscaping => !has_as_text(pattern, last),
        Evidence::NotConverting => !pattern.text.contains(r"\r"),
        Evidence::NoDollar => highest_reference(&reading.template, &['$']) == 0,
        Evidence::TextHere => {
            (source.token_at(found.span.start)).is_none_or(|token| token.kind == TokenKind::Literal)
        }
        Evidence::SyntaxHere => source.has_syntax_at(found.span.start),
    }
}

fn uses_operators(pattern: &Source) -> bool {
    pattern.syntax().any(|token| {
        let is_operator = matches!(
            token.kind,
            TokenKind::Quantifier | TokenKind::Group(_) | TokenKind::Operator
        );
        is_operator && pattern.text_of(token).contains(['(', '|', '+', '?', '{'])
    })
}

fn group_count(pattern: &Source) -> u32 {
    let opens_group = |token: &&Token| {
        matches!(token.kind, TokenKind::Group(_)) && pattern.text_of(token).contains('(')
    };
    pattern.tokens.iter().filter(opens_group).count() as u32
}

/// The highest digit that follows one of the signs, or 0.
fn highest_reference(source: &Source, signs: &[char]) -> u32 {
    let digit_at = |offset: usize| {
        let after_sign = source.text[offset..].strip_prefix(signs)?;
        after_sign.chars().next()?.to_digit(10)
    };
    source.item_starts().filter_map(digit_at).max().unwrap_or(0)
}

/// This goes by the look of the pattern, whose groups may be in another flavor's syntax too.
fn seems_to_have_group(pattern: &Source, label: &str) -> bool {
    match label.parse::<usize>() {
        Ok(number) => pattern.text.matches('(').count() >= number,
        Err(_) => [format!("<{label}>"), format!("'{label}'")]
            .iter()
            .any(|name| pattern.text.contains(name)),
    }
}

/// Whether the pattern looks for the character, with no backslash that it could do without.
fn has_as_text(pattern: &Source, character: char) -> bool {
    let is_needed = |offset: usize| {
        let is_escaped = pattern.text[..offset].ends_with('\\');
        let is_whole_pattern = pattern.text.len() == 2;
        match pattern.token_at(offset).map(|token| token.kind) {
            Some(TokenKind::Literal) => true,
            // Only a command such as `s/a/b/` needs a backslash before a slash.
            Some(TokenKind::Escape) => is_escaped && is_whole_pattern && character != '/',
            _ => pattern.is_in_class(offset) && !matches!(character, ']' | '-'),
        }
    };
    let mut places = pattern.text.match_indices(character);
    places.any(|(offset, _)| is_needed(offset))
}
