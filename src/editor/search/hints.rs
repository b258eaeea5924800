//! Chooses which of the form's advice is shown, by what the search has found.

use super::{Form, Search, Standing, Tracker};
use crate::editor::focus::SearchMode;
use crate::editor::workspace::Workspace;
use crate::search::advice::{Advice, Condition, Fix};

pub struct ShownHint<'a> {
    pub advice: &'a Advice,
    /// Set if it is the one that `Search::offered_fix` gives.
    pub fix: Option<&'a Fix>,
}

pub(super) fn watches_line_breaks(form: &Form) -> bool {
    let mut advice = form.compiled().advice().iter();
    advice.any(|advice| advice.condition == Condition::IfLineBreakTaken)
}

impl Search {
    /// The first advice whose condition holds.
    pub fn shown_hint(&self) -> Option<ShownHint<'_>> {
        let all = self.form.compiled().advice();
        let index = all.iter().position(|advice| self.holds(advice.condition))?;
        Some(ShownHint {
            advice: &all[index],
            fix: all[index].fix.as_ref().filter(|_| index == 0),
        })
    }

    /// The fix of the first advice on the form as it stands. It does not depend on what has been found so far, so a
    /// key that applies it does the same however fast it was typed.
    pub fn offered_fix(&mut self, workspace: &Workspace) -> Option<Fix> {
        self.notice_changes(workspace);
        self.form.compiled().advice().first()?.fix.clone()
    }

    fn holds(&self, condition: Condition) -> bool {
        let is_project = self.mode() == Some(SearchMode::Project);
        let results = self.project.results();
        let has_results = self.project.is_fresh();
        match condition {
            Condition::Always => true,
            Condition::IfNothingFound if is_project => {
                has_results && self.project.activity().is_none() && results.hits() == 0
            }
            Condition::IfNothingFound => matches!(self.standing(), Standing::NotFound(_)),
            Condition::IfLineBreakTaken if is_project => has_results && results.takes_line_break(),
            Condition::IfLineBreakTaken => self.tracker().is_some_and(Tracker::takes_line_break),
        }
    }
}
