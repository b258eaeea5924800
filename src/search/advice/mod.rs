//! Notices when a search is not likely to do what its author meant, mostly because it was written for another tool.
//!
//! Advice never changes a search. It says what the text does here and what would do the job, and it may carry a fix
//! that the user can ask for. It depends on the search alone, not on the text that is searched. Where a spelling is
//! also ordinary, as `\|` is, the advice has a condition, and whoever runs the search shows it only if that holds.
//!
//! Each module uses only those before it, and the types of this one.

mod idiom;
mod reading;

mod sighting;

mod flavors;

mod foreign;
mod substitution;
mod traps;

use lariat_engine::{Flavor, TokenKind};
use serde::Deserialize;

use super::Query;
use crate::text::printable;
use reading::{Reading, Side};
use sighting::Sighting;
pub use substitution::Substitution;
pub use traps::asks_for_line_breaks;

/// A longer pattern or template gets no advice. Nobody pastes one from an answer, and the dialog asks at every key.
const MAX_BYTES: usize = 2000;
/// How much of the user's text a hint quotes.
const MAX_QUOTED_BYTES: usize = 80;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    pub condition: Condition,
    /// "in pcre, `&` is plain text, not the whole match".
    pub problem: String,
    /// What to do without leaving the flavor: "write `$0`".
    pub remedy: Option<String>,
    /// Those that read the whole search as it was meant, the likeliest first.
    pub flavors: Vec<Flavor>,
    pub fix: Option<Fix>,
}

/// When advice is worth showing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Condition {
    Always,
    IfNothingFound,
    /// If some match holds a line break.
    IfLineBreakTaken,
}

/// A change that makes a search do what was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    Flavor(Flavor),
    Rewrite { pattern: String, template: String },
    Literal,
    Split(Substitution),
}

impl Advice {
    /// The problem and the remedies in one line. `choose` goes before the names of the flavors: "use --flavor".
    pub fn line(&self, choose: &str) -> String {
        let names: Vec<&str> = self.flavors.iter().map(|flavor| flavor.name()).collect();
        let flavors = match &names[..] {
            [] => None,
            [only] => Some(format!("{choose} {only}")),
            [others @ .., last] => Some(format!("{choose} {} or {last}", others.join(", "))),
        };
        let remedies: Vec<String> = self.remedy.iter().cloned().chain(flavors).collect();
        if remedies.is_empty() {
            return self.problem.clone();
        }
        format!("{}; {}", self.problem, remedies.join(", or "))
    }
}

/// All that there may be to say about a search, the most important first. Only one piece is ever shown.
pub fn advise(query: &Query, template: Option<&str>) -> Vec<Advice> {
    let pattern = query.pattern.as_str();
    let template = template.unwrap_or_default();
    let is_plain = |text: &str| !text.contains(|c: char| c.is_ascii_punctuation() && c != '_');
    if query.literal
        || pattern.is_empty()
        || pattern.len().max(template.len()) > MAX_BYTES
        || (is_plain(pattern) && is_plain(template))
    {
        return Vec::new();
    }
    if let Some(substitution) = Substitution::parse(pattern, query.flavor) {
        return vec![whole_command(substitution)];
    }
    let here = Reading::new(pattern, template, query.flavor);
    let sightings = sighting::find(&here);
    let mut advice = Vec::new();
    advice.extend(traps::unknown_transform(&here));
    advice.extend(traps::bare_posix_class(&here));
    advice.extend(traps::source_code_literal(&here));
    advice.extend(foreign::advise(&here, &sightings));
    if here.error.is_some() {
        // No search will run, so there is no result to wait for.
        let mut only = advice
            .into_iter()
            .next()
            .or_else(|| for_mistake(&here, &sightings));
        if let Some(advice) = &mut only {
            advice.condition = Condition::Always;
        }
        return only.into_iter().collect();
    }
    advice.extend(traps::windows_path(&here));
    if query.within.is_none() {
        advice.extend(traps::line_break_in_class(&here));
    }
    advice.sort_by_key(|advice| advice.condition != Condition::Always);
    advice
}

fn whole_command(substitution: Substitution) -> Advice {
    Advice {
        condition: Condition::Always,
        problem: "this is a whole substitute command, not a pattern".to_owned(),
        remedy: None,
        flavors: Vec::new(),
        fix: Some(Fix::Split(substitution)),
    }
}

/// For a pattern that is invalid, and has nothing that the tables know.
fn for_mistake(here: &Reading, sightings: &[Sighting]) -> Option<Advice> {
    let fault = here.fault(Side::Pattern)?;
    let flavors = flavors::for_fault(here, sightings, &fault);
    // Some flavor has a meaning for `x**2` and for `int[]`, but that is not why people type them.
    let signs_of_regex = ["\\", "(?", "(*", "{", "[:"];
    let is_regex = signs_of_regex
        .iter()
        .any(|sign| here.pattern.text.contains(sign));
    if let Some(&flavor) = flavors.first()
        && is_regex
    {
        return Some(Advice {
            condition: Condition::Always,
            problem: "another flavor has this syntax".to_owned(),
            remedy: None,
            flavors,
            fix: Some(Fix::Flavor(flavor)),
        });
    }
    // Whoever repeats a class is writing a regex, and has not finished.
    let mut pairs = here.pattern.tokens.windows(2);
    if pairs.any(|pair| pair[0].kind == TokenKind::Class && pair[1].kind == TokenKind::Quantifier) {
        return None;
    }
    Some(Advice {
        condition: Condition::Always,
        problem: "this may be plain text, not a regex".to_owned(),
        remedy: None,
        flavors: Vec::new(),
        fix: Some(Fix::Literal),
    })
}

/// The user's text in backquotes, fit to print.
fn quoted(text: &str) -> String {
    let end = text.floor_char_boundary(MAX_QUOTED_BYTES);
    let ellipsis = if end < text.len() { "…" } else { "" };
    format!("`{}{ellipsis}`", printable(&text[..end]))
}

#[cfg(test)]
mod tests;
