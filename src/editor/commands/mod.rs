//! The command table. Keymaps, the palette, the hint bar and the help page are all derived from it.
//! A command's name is a promise: users' keymaps hold it.

mod brackets;
mod cursors;
mod editing;
mod files;
mod folding;
mod general;
mod lines;
mod motion;
mod searching;
mod shell;
mod snippets;
mod views;

pub use brackets::bracket_pair;
pub(super) use cursors::CursorState;
pub(super) use editing::type_character;
pub(super) use folding::toggle_fold_at;

use super::find::Mode;
use super::{Editor, Focus};

pub struct Command {
    pub name: &'static str,
    pub scope: Scope,
    pub help: &'static str,
    pub(super) run: fn(&mut Editor),
}

const fn command(
    name: &'static str,
    scope: Scope,
    help: &'static str,
    run: fn(&mut Editor),
) -> Command {
    Command {
        name,
        scope,
        help,
        run,
    }
}

/// Where a command makes sense. Elsewhere its keys fall through to other bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Anywhere,
    /// The buffer or an input field.
    Text,
    /// The buffer, with no dialog open.
    Buffer,
    /// The buffer or a search dialog.
    Page,
    Search,
    Replace,
    Project,
    Results,
    Prompt,
    Dialog,
}

impl Scope {
    pub fn covers(self, focus: Focus) -> bool {
        match self {
            Scope::Anywhere => true,
            Scope::Text => !matches!(focus, Focus::Results | Focus::Question),
            Scope::Buffer => focus == Focus::Buffer,
            Scope::Page => matches!(focus, Focus::Buffer | Focus::Search(_) | Focus::Results),
            Scope::Search => matches!(focus, Focus::Search(_) | Focus::Results),
            Scope::Replace => focus == Focus::Search(Mode::Replace),
            Scope::Project => matches!(focus, Focus::Search(Mode::Project) | Focus::Results),
            Scope::Results => focus == Focus::Results,
            Scope::Prompt => focus == Focus::Prompt,
            Scope::Dialog => focus != Focus::Buffer,
        }
    }

    /// The focus under which its keys are listed.
    pub fn home(self) -> Focus {
        match self {
            Scope::Anywhere | Scope::Text | Scope::Buffer | Scope::Page => Focus::Buffer,
            Scope::Search | Scope::Dialog => Focus::Search(Mode::Find),
            Scope::Replace => Focus::Search(Mode::Replace),
            Scope::Project => Focus::Search(Mode::Project),
            Scope::Results => Focus::Results,
            Scope::Prompt => Focus::Prompt,
        }
    }
}

pub const GROUPS: [(&str, &[Command]); 9] = [
    ("Files", files::COMMANDS),
    ("Find and replace", searching::COMMANDS),
    ("Editing", editing::COMMANDS),
    ("Lines", lines::COMMANDS),
    ("Selections and cursors", cursors::COMMANDS),
    ("Moving", motion::COMMANDS),
    ("Folding", folding::COMMANDS),
    ("Panes and display", views::COMMANDS),
    ("General", general::COMMANDS),
];

pub fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

pub fn named(name: &str) -> Option<&'static Command> {
    all().find(|command| command.name == name)
}

impl Editor {
    /// Runs a command from the palette or a click, first opening or closing the search dialog if it needs that.
    pub fn run_named(&mut self, name: &str) {
        let Some(command) = named(name) else { return };
        if !command.scope.covers(self.focus()) && self.overlays.is_empty() {
            match (command.scope, command.scope.home()) {
                (Scope::Dialog, _) => {}
                (_, Focus::Buffer) => self.close_search(),
                (_, Focus::Search(mode)) => self.open_search(mode),
                _ => {}
            }
        }
        if command.scope.covers(self.focus()) {
            self.execute(command);
        } else {
            self.inform(format!("{name} does nothing here"));
        }
    }
}
