//! What has the keyboard, and which commands make sense there.

use crate::config::KeyContext;

/// The three uses of the search form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SearchMode {
    #[default]
    Find,
    Replace,
    Project,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    Buffer,
    /// A field of the search form.
    Search(SearchMode),
    /// The list of a project search.
    Results,
    Picker,
    Help,
    Debugger,
    Prompt,
    Question,
}

impl Focus {
    /// Whether there is a text to type into.
    pub fn takes_text(self) -> bool {
        !matches!(self, Focus::Results | Focus::Debugger | Focus::Question)
    }

    /// Where its keys are looked up, in order.
    pub fn key_contexts(self) -> &'static [KeyContext] {
        use KeyContext::{
            Debugger, Dialog, Editor, Find, List, Project, Prompt, Question, Replace, Results,
        };
        match self {
            Focus::Buffer => &[Editor],
            Focus::Search(SearchMode::Find) => &[Find, Dialog, Editor],
            Focus::Search(SearchMode::Replace) => &[Replace, Find, Dialog, Editor],
            Focus::Search(SearchMode::Project) => &[Project, Find, Dialog, Editor],
            Focus::Results => &[Results, Project, Find, Dialog, Editor],
            Focus::Picker | Focus::Help => &[List, Dialog, Editor],
            Focus::Debugger => &[Debugger, List, Dialog, Editor],
            Focus::Prompt => &[Prompt, Dialog, Editor],
            Focus::Question => &[Question, Dialog, Editor],
        }
    }
}

/// Where a command makes sense. Elsewhere its keys fall through to other bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Availability {
    Anywhere,
    /// The buffer or an input field.
    Text,
    /// The buffer, with no dialog open.
    Buffer,
    /// The same, under a keymap that has modes.
    Modal,
    /// The buffer or a search dialog.
    Page,
    Search,
    Replace,
    Project,
    Results,
    Debugger,
    Prompt,
    Dialog,
}

impl Availability {
    pub fn covers(self, focus: Focus) -> bool {
        match self {
            Availability::Anywhere => true,
            Availability::Text => focus.takes_text(),
            Availability::Buffer | Availability::Modal => focus == Focus::Buffer,
            Availability::Page => {
                matches!(focus, Focus::Buffer | Focus::Search(_) | Focus::Results)
            }
            Availability::Search => matches!(focus, Focus::Search(_) | Focus::Results),
            Availability::Replace => focus == Focus::Search(SearchMode::Replace),
            Availability::Project => {
                matches!(focus, Focus::Search(SearchMode::Project) | Focus::Results)
            }
            Availability::Results => focus == Focus::Results,
            Availability::Debugger => focus == Focus::Debugger,
            Availability::Prompt => focus == Focus::Prompt,
            Availability::Dialog => focus != Focus::Buffer,
        }
    }

    /// The focus under which its keys are listed.
    pub fn home(self) -> Focus {
        match self {
            Availability::Anywhere
            | Availability::Text
            | Availability::Buffer
            | Availability::Modal
            | Availability::Page => Focus::Buffer,
            Availability::Search | Availability::Dialog => Focus::Search(SearchMode::Find),
            Availability::Replace => Focus::Search(SearchMode::Replace),
            Availability::Project => Focus::Search(SearchMode::Project),
            Availability::Results => Focus::Results,
            Availability::Debugger => Focus::Debugger,
            Availability::Prompt => Focus::Prompt,
        }
    }
}
