//! The one line on standard error that says why a search may not do what was meant.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lariat_engine::Flavor;
use memchr::memchr;

use super::output::tell_each;
use crate::search::Query;
use crate::search::advice::{Advice, Condition, Fix, advise};

pub struct Hint {
    pub condition: Condition,
    pub text: String,
}

impl Hint {
    /// `None` for a whole `s/a/b/`, which gets a corrected command instead.
    pub fn of(advice: &Advice) -> Option<Hint> {
        let text = match advice.fix {
            Some(Fix::Split(_)) => return None,
            Some(Fix::Literal) => "to search for this text as it is, use -F".to_owned(),
            _ => advice.line("use --flavor"),
        };
        Some(Hint {
            condition: advice.condition,
            text,
        })
    }

    /// For a command that reads a pattern but runs no search. `option` is the one that names its flavor.
    pub fn without_search(
        pattern: &str,
        template: Option<&str>,
        flavor: Flavor,
        option: &str,
    ) -> Option<Hint> {
        let query = Query {
            pattern: pattern.to_owned(),
            flavor,
            ..Query::default()
        };
        let advice = advise(&query, template).into_iter().next()?;
        let applies = advice.condition == Condition::Always && advice.fix != Some(Fix::Literal);
        applies.then(|| Hint {
            condition: Condition::Always,
            text: advice.line(&format!("use {option}")),
        })
    }

    pub fn line(&self) -> String {
        format!("hint: {}", self.text)
    }
}

/// The hints that wait for the result of a search.
#[derive(Default)]
pub struct PendingHints {
    hints: Vec<Hint>,
    watches_line_breaks: bool,
    has_taken_line_break: AtomicBool,
}

impl PendingHints {
    /// A hint that holds whatever the result is told at once, since the input may never end. No other follows it.
    pub fn start(hints: Vec<Hint>) -> PendingHints {
        let first_with = |condition| hints.iter().find(|hint| hint.condition == condition);
        if let Some(hint) = first_with(Condition::Always) {
            tell_each([hint.line()]);
            return PendingHints::default();
        }
        PendingHints {
            watches_line_breaks: first_with(Condition::IfLineBreakTaken).is_some(),
            has_taken_line_break: AtomicBool::new(false),
            hints,
        }
    }

    #[inline]
    pub fn note_match(&self, text: &str, found: &Range<usize>) {
        if self.watches_line_breaks
            && !self.has_taken_line_break.load(Relaxed)
            && memchr(b'\n', &text.as_bytes()[found.clone()]).is_some()
        {
            self.has_taken_line_break.store(true, Relaxed);
        }
    }

    pub fn conclude(&self, matches: usize) {
        let holds = |hint: &&Hint| match hint.condition {
            Condition::Always => true,
            Condition::IfNothingFound => matches == 0,
            Condition::IfLineBreakTaken => self.has_taken_line_break.load(Relaxed),
        };
        tell_each(self.hints.iter().find(holds).map(Hint::line));
    }
}
