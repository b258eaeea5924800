//! The dialogs that lie over everything else: pickers, help, prompts and questions.

mod field;
mod help;
mod list;
mod picker;
mod prompt;
mod question;

pub use field::Field;
pub use help::{Help, HelpKind};
pub use list::List;
pub use picker::{Item, Picker};
pub use prompt::Prompt;
pub use question::{Choice, Question};

use super::{Editor, Focus};

pub enum Overlay {
    Picker(Picker),
    Help(Help),
    Prompt(Prompt),
    Question(Question),
}

impl Overlay {
    pub fn field(&self) -> Option<&Field> {
        match self {
            Overlay::Picker(Picker { field, .. })
            | Overlay::Help(Help { field, .. })
            | Overlay::Prompt(Prompt { field, .. }) => Some(field),
            Overlay::Question(_) => None,
        }
    }

    pub(super) fn field_mut(&mut self) -> Option<&mut Field> {
        match self {
            Overlay::Picker(Picker { field, .. })
            | Overlay::Help(Help { field, .. })
            | Overlay::Prompt(Prompt { field, .. }) => Some(field),
            Overlay::Question(_) => None,
        }
    }

    pub(super) fn field_changed(&mut self) {
        match self {
            Overlay::Picker(picker) => picker.query_changed(),
            Overlay::Help(help) => help.filter(),
            Overlay::Prompt(prompt) => prompt.candidates.clear(),
            Overlay::Question(_) => {}
        }
    }
}

impl Editor {
    pub(super) fn accept_overlay(&mut self) {
        match self.overlays.pop() {
            Some(Overlay::Picker(picker)) => self.accept_picker(picker),
            Some(Overlay::Prompt(prompt)) => (prompt.then)(self, prompt.field.value()),
            Some(Overlay::Question(mut question)) => {
                (question.choices.swap_remove(question.list.selected).act)(self)
            }
            Some(Overlay::Help(_)) | None => {}
        }
    }

    /// The list that has the keyboard.
    fn list_mut(&mut self) -> Option<&mut List> {
        self.refresh_picker();
        let in_results = self.focus() == Focus::Results;
        match self.overlays.last_mut() {
            Some(
                Overlay::Picker(Picker { list, .. })
                | Overlay::Help(Help { list, .. })
                | Overlay::Question(Question { list, .. }),
            ) => Some(list),
            None if in_results => Some(&mut self.search.project.list),
            _ => None,
        }
    }

    pub(super) fn list_height(&mut self) -> Option<usize> {
        self.list_mut().map(|list| list.height)
    }

    /// Moves through the list that has the keyboard, if one has.
    pub(super) fn step_list(&mut self, rows: isize) -> bool {
        let scrolls = self.focus() == Focus::Help;
        self.list_mut()
            .map(|list| {
                if scrolls {
                    list.scroll(rows)
                } else {
                    list.step(rows)
                }
            })
            .is_some()
    }

    pub(super) fn click_item(&mut self, index: usize, clicks: u8) {
        if self.focus() == Focus::Search(super::find::Mode::Project) {
            self.search.focus = super::find::Part::Results;
        }
        let Some(list) = self.list_mut().filter(|list| index < list.len) else {
            return;
        };
        list.selected = index;
        if clicks > 1 || self.focus() != Focus::Results {
            self.run_named("accept");
        }
    }
}
