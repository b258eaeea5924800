//! The hint bar: the commands that matter most under the present focus, with the keys that they have now.

use ratatui::layout::Rect;

use crate::editor::dialogs::Dialog;
use crate::editor::{Editor, Focus, Mode, SearchMode, Spot};
use crate::ui::canvas::{Canvas, take_left, width};

/// Commands and their labels, in the order in which they claim room.
#[expect(clippy::too_many_lines, reason = "a table with a row for each focus")]
fn hinted(editor: &Editor) -> &'static [(&'static str, &'static str)] {
    match editor.focus() {
        Focus::Buffer if editor.input().mode().is_some_and(Mode::types) => &[
            ("normal-mode", "Normal mode"),
            ("save", "Save"),
            ("complete-word", "Complete"),
            ("help", "Help"),
        ],
        Focus::Buffer if editor.input().operation().is_some() => &[("normal-mode", "Cancel")],
        Focus::Buffer if editor.input().mode().is_some() => &[
            ("save", "Save"),
            ("quit", "Quit"),
            ("palette", "Commands"),
            ("command-line", "Command line"),
            ("search-forward", "Find"),
            ("help", "Help"),
            ("project-search", "Project"),
            ("undo-change", "Undo"),
        ],
        Focus::Buffer if editor.search().tracker().is_some() => &[
            ("next-match", "Next"),
            ("previous-match", "Previous"),
            ("replace", "Replace"),
            ("fold-to-matches", "Only matches"),
            ("cancel", "Clear"),
            ("palette", "Commands"),
        ],
        Focus::Buffer => &[
            ("save", "Save"),
            ("quit", "Quit"),
            ("palette", "Commands"),
            ("find", "Find"),
            ("replace", "Replace"),
            ("help", "Help"),
            ("open", "Open"),
            ("project-search", "Project"),
            ("undo", "Undo"),
        ],
        Focus::Search(SearchMode::Find) => &[
            ("accept", "Done"),
            ("cancel", "Cancel"),
            ("next-match", "Next"),
            ("previous-match", "Back"),
            ("toggle-explain", "Explain"),
            ("palette", "More"),
            ("older-search", "History"),
            ("help", "Syntax"),
            ("debug-pattern", "Debug"),
        ],
        Focus::Search(SearchMode::Replace) => &[
            ("replace-one", "Replace"),
            ("replace-all", "All"),
            ("next-match", "Skip"),
            ("previous-match", "Back"),
            ("next-field", "Field"),
            ("cancel", "Close"),
            ("toggle-explain", "Explain"),
            ("palette", "More"),
            ("help", "Syntax"),
            ("debug-pattern", "Debug"),
        ],
        Focus::Search(SearchMode::Project) => &[
            ("accept", "Results"),
            ("next-field", "Field"),
            ("apply-replacements", "Replace all"),
            ("cancel", "Close"),
            ("toggle-explain", "Explain"),
            ("palette", "More"),
        ],
        Focus::Results => &[
            ("accept", "Open"),
            ("toggle-result", "Tick"),
            ("apply-replacements", "Replace ticked"),
            ("toggle-all-results", "Tick all"),
            ("edit-results", "Edit"),
            ("cancel", "Close"),
            ("more-context", "Context"),
            ("next-field", "Field"),
        ],
        Focus::Picker => &[
            ("accept", "Choose"),
            ("cancel", "Cancel"),
            ("down", "Next"),
            ("up", "Previous"),
        ],
        Focus::Debugger => &[
            ("right", "Step"),
            ("left", "Back"),
            ("cancel", "Close"),
            ("next-attempt", "Next start"),
            ("previous-attempt", "Previous start"),
        ],
        Focus::Help => &[
            ("cancel", "Close"),
            ("page-down", "Down"),
            ("page-up", "Up"),
        ],
        Focus::Prompt if matches!(editor.dialog(), Some(Dialog::Prompt(prompt)) if prompt.takes_path() || prompt.takes_command()) => {
            &[
                ("accept", "OK"),
                ("complete", "Complete"),
                ("cancel", "Cancel"),
            ]
        }
        Focus::Prompt => &[("accept", "OK"), ("cancel", "Cancel")],
        Focus::Question => &[
            ("accept", "Choose"),
            ("right", "Next choice"),
            ("cancel", "Cancel"),
        ],
    }
}

struct Hint {
    command: &'static str,
    keys: String,
    label: &'static str,
}

pub fn draw(canvas: &mut Canvas, mut line: Rect, editor: &Editor) {
    if line.is_empty() {
        return;
    }
    let base = canvas.style("hint");
    let accent = canvas.style("hint.key");
    canvas.fill(line, base);
    let mut room = usize::from(line.width);
    let mut hints = Vec::new();
    for &(command, label) in hinted(editor) {
        if let Some(keys) = editor.input().bindings().label_for(command, editor.focus())
            && let Some(left) = room.checked_sub(width(&keys) + label.len() + 2)
        {
            room = left;
            hints.push(Hint {
                command,
                keys,
                label,
            });
        }
    }
    // They stand one cell further apart if all of them can.
    let gap = usize::from(room + 1 >= hints.len());
    for Hint {
        command,
        keys,
        label,
    } in hints
    {
        let key_cells = canvas.put(&mut line, &format!(" {keys}"), accent);
        let label_cells = canvas.put(&mut line, &format!(" {label}"), base);
        canvas.button(key_cells.union(label_cells), Spot::Command(command));
        take_left(&mut line, gap);
    }
}
