//! How the screen is divided among the bars, the search form and the panes.
//!
//! Paging and scrolling depend on these sizes, so they are worked out after every command, not when a
//! frame is drawn. Only what stays counts here. Messages, prompts, questions and notes come and go by
//! themselves, so they lie over the panes and leave their sizes alone.

use super::dialogs::{Dialog, Picker};
use super::focus::SearchMode;
use super::search::{Form, FormPart, Search};
use super::view::Area;
use super::workspace::Workspace;
use super::{gutter, scroll_bar};
use crate::config::Settings;

/// On a lower screen than each of these, that bar is left out.
const HINT_BAR_MIN_HEIGHT: usize = 8;
const TABS_MIN_HEIGHT: usize = 6;
const STATUS_MIN_HEIGHT: usize = 2;
/// With the rule above it.
const MIN_EXPLAIN_ROWS: usize = 2;
const MAX_EXPLAIN_ROWS: usize = 12;
/// In a panel at least this wide, the groups stand beside the explanation. Otherwise they are under it.
pub const SIDE_BY_SIDE_WIDTH: usize = 70;
/// With its border and its field.
const MAX_PICKER_ROWS: usize = 19;
const MAX_PICKER_ROWS_WITH_PREVIEW: usize = 40;
/// On a smaller screen, a list has no preview beside it.
const PREVIEW_MIN_WIDTH: usize = 100;
const PREVIEW_MIN_HEIGHT: usize = 8;
pub const PICKER_FRAME_ROWS: usize = 3;

#[derive(Clone, Copy, Default)]
pub struct PaneAreas {
    pub gutter: Area,
    pub text: Area,
    pub scroll_bar: Area,
    /// Empty if there is only one pane.
    pub title: Area,
}

/// An area is empty if its part is not shown.
#[derive(Default)]
pub struct ScreenLayout {
    pub whole: Area,
    pub hint_bar: Area,
    pub status: Area,
    pub tabs: Area,
    /// What the bars leave. Pickers and help lie over it.
    pub body: Area,
    pub explanation: Area,
    /// What is left for the panes, or for the results of a project search.
    pub content: Area,
    /// By `PaneId`.
    pub panes: Vec<PaneAreas>,
    pub dividers: Vec<Area>,
}

impl ScreenLayout {
    pub fn new(
        whole: Area,
        settings: &Settings,
        workspace: &Workspace,
        search: &Search,
        previous: &ScreenLayout,
    ) -> ScreenLayout {
        let mut layout = ScreenLayout {
            whole,
            ..ScreenLayout::default()
        };
        let mut free = whole;
        if settings.hint_bar && free.height >= HINT_BAR_MIN_HEIGHT {
            layout.hint_bar = free.take_bottom(1);
        }
        if free.height >= STATUS_MIN_HEIGHT {
            layout.status = free.take_bottom(1);
        }
        if workspace.documents().len() > 1 && free.height >= TABS_MIN_HEIGHT {
            layout.tabs = free.take_top(1);
        }
        layout.body = free;
        if let Some(mode) = search.mode() {
            free.take_bottom(form_rows(mode));
            if search.form().is_explaining() {
                // While the pattern is half typed, nothing on the screen moves.
                let wanted = explanation_rows(search.form(), free.width)
                    .unwrap_or(previous.explanation.height);
                let most = (free.height * 3 / 5).min(MAX_EXPLAIN_ROWS);
                layout.explanation = free.take_bottom(wanted.max(MIN_EXPLAIN_ROWS).min(most));
            }
        }
        layout.content = free;
        layout.divide_content(workspace);
        layout
    }

    fn divide_content(&mut self, workspace: &Workspace) {
        let division = workspace.panes().divide(self.content);
        let title_rows = usize::from(division.panes.len() > 1);
        for (mut area, view) in division.panes.into_iter().zip(workspace.panes().views()) {
            let title = area.take_bottom(title_rows);
            let document = workspace.shown_by(view);
            let scroll_bar = area.take_right(scroll_bar::is_shown(document, area).into());
            let gutter = area.take_left(gutter::width(document, area.width));
            self.panes.push(PaneAreas {
                gutter,
                text: area,
                scroll_bar,
                title,
            });
        }
        self.dividers = division.dividers;
    }

    pub fn has_room_for_preview(&self) -> bool {
        self.body.width >= PREVIEW_MIN_WIDTH && self.body.height >= PREVIEW_MIN_HEIGHT
    }

    pub fn shows_preview_in(&self, picker: &Picker) -> bool {
        picker.has_preview() && self.has_room_for_preview()
    }

    /// The most rows that a picker may take.
    pub fn picker_rows(&self, picker: &Picker) -> usize {
        self.body.height.min(if self.shows_preview_in(picker) {
            MAX_PICKER_ROWS_WITH_PREVIEW
        } else {
            MAX_PICKER_ROWS
        })
    }

    /// The rows of a dialog's list.
    pub fn list_rows(&self, dialog: &Dialog) -> usize {
        match dialog {
            Dialog::Picker(picker) => self.picker_rows(picker).saturating_sub(PICKER_FRAME_ROWS),
            Dialog::Help(_) | Dialog::Debugger(_) => self.body.height.saturating_sub(1),
            Dialog::Prompt(_) | Dialog::Question(_) => 1,
        }
    }

    /// The rows of results under their heading.
    pub fn result_rows(&self) -> usize {
        self.content.height.saturating_sub(1)
    }
}

/// The pattern and the template each have a row of toggles under them.
pub fn form_rows(mode: SearchMode) -> usize {
    let rows = |part: &FormPart| match part {
        FormPart::Pattern | FormPart::Template => 2,
        FormPart::Files => 1,
        FormPart::Results => 0,
    };
    FormPart::all_of(mode).iter().map(rows).sum()
}

/// The rows that the explanation and a match's groups would fill, with the rule above them. `None` if
/// the form has a mistake.
fn explanation_rows(form: &Form, width: usize) -> Option<usize> {
    let compiled = form.compiled();
    if compiled.error.is_some() {
        return None;
    }
    // There is room for either, so that the panel keeps its size when the focus moves.
    let explanations = compiled
        .explanation
        .iter()
        .chain(&compiled.template_explanation);
    let lines = explanations.fold(1, |most, explanation| explanation.lines().len().max(most));
    let groups = compiled
        .finder
        .as_ref()
        .map_or(0, |finder| finder.regex().captures_len());
    let details = match form.mode() {
        SearchMode::Find => groups,
        SearchMode::Replace => groups + 1,
        SearchMode::Project => 0,
    };
    Some(
        1 + if width >= SIDE_BY_SIDE_WIDTH {
            lines.max(details)
        } else {
            lines + details
        },
    )
}
