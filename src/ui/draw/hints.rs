//! The hint bar: the commands that matter most under the present focus, with the keys that they have now.

use ratatui::layout::Rect;

use crate::config::spell;
use crate::editor::dialogs::{Overlay, Prompt};
use crate::editor::find::Mode;
use crate::editor::{Editor, Focus, Spot};
use crate::ui::canvas::{Canvas, take_left, width};

/// Commands and their labels, in the order in which they claim room.
fn hinted(editor: &Editor) -> &'static [(&'static str, &'static str)] {
    match editor.focus() {
        Focus::Buffer if editor.search.marking => &[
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
        Focus::Search(Mode::Find) => &[
            ("accept", "Done"),
            ("cancel", "Cancel"),
            ("next-match", "Next"),
            ("previous-match", "Back"),
            ("toggle-explain", "Explain"),
            ("palette", "More"),
            ("older-search", "History"),
            ("help", "Syntax"),
        ],
        Focus::Search(Mode::Replace) => &[
            ("replace-one", "Replace"),
            ("replace-all", "All"),
            ("next-match", "Skip"),
            ("previous-match", "Back"),
            ("next-field", "Field"),
            ("cancel", "Close"),
            ("toggle-explain", "Explain"),
            ("palette", "More"),
            ("help", "Syntax"),
        ],
        Focus::Search(Mode::Project) => &[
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
            ("next-field", "Field"),
            ("cancel", "Close"),
        ],
        Focus::Picker => &[
            ("accept", "Choose"),
            ("cancel", "Cancel"),
            ("down", "Next"),
            ("up", "Previous"),
        ],
        Focus::Help => &[
            ("cancel", "Close"),
            ("page-down", "Down"),
            ("page-up", "Up"),
        ],
        Focus::Prompt
            if matches!(
                editor.overlays.last(),
                Some(Overlay::Prompt(Prompt {
                    takes_path: true,
                    ..
                }))
            ) =>
        {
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

pub fn draw(canvas: &mut Canvas, mut line: Rect, editor: &Editor) {
    let base = canvas.style("hint");
    let accent = canvas.style("hint.key");
    canvas.fill(line, base);
    if !editor.pending_keys.is_empty() {
        canvas.put(
            &mut line,
            &format!(" {} …", spell(&editor.pending_keys)),
            accent,
        );
        return;
    }
    let bound = hinted(editor).iter().filter_map(|&(command, label)| {
        Some((
            command,
            spell(editor.keys_for(command, editor.focus()).next()?),
            label,
        ))
    });
    let mut room = usize::from(line.width);
    let fits = |(_, keys, label): &(&str, String, &str)| {
        room.checked_sub(width(keys) + label.len() + 2)
            .map(|left| room = left)
            .is_some()
    };
    let hints: Vec<_> = bound.filter(fits).collect();
    let gap = usize::from(room + 1 >= hints.len());
    for (command, keys, label) in hints {
        let cells = canvas.put(&mut line, &format!(" {keys}"), accent);
        let cells = cells.union(canvas.put(&mut line, &format!(" {label}"), base));
        canvas.button(cells, Spot::Command(command));
        take_left(&mut line, gap);
    }
}
