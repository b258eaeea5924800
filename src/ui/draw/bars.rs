//! The status line with its messages, and the bar of buffers.

use ratatui::layout::Rect;

use crate::config::spell;
use crate::config::theme::Style;
use crate::editor::document::{Access, Document, offsets_of};
use crate::editor::{Editor, Focus, Mode, Severity, Spot};
use crate::text::counted;
use crate::text::measure::tail;
use crate::ui::canvas::{Canvas, take_left, width};

const MAX_MESSAGE_ROWS: usize = 4;
const MAX_TITLE_WIDTH: usize = 30;

/// Something that the status line says of the buffer.
struct Fact {
    text: String,
    /// What a click on it runs.
    command: Option<&'static str>,
}

/// A message that is too long for the line gets rows of its own, from the bottom of `above`.
pub fn status(canvas: &mut Canvas, mut line: Rect, above: &mut Rect, editor: &Editor) {
    if line.is_empty() {
        return;
    }
    let base = canvas.style("status");
    canvas.fill(line, base);
    if let Some(mode) = editor.input().mode() {
        let style = Style {
            bold: true,
            reverse: mode != Mode::Normal,
            ..base
        };
        canvas.put(&mut line, &format!(" {} ", mode.name()), style);
    }
    let document = editor.workspace().document();
    let is_read_only = document.access() == Access::ReadOnly || document.file().is_read_only();
    let flags = format!(
        "{}{}{} ",
        modified_mark(document),
        if document.file().is_followed() {
            " [following]"
        } else {
            ""
        },
        if is_read_only { " [read-only]" } else { "" }
    );
    let name = tail(
        document.name(),
        (usize::from(line.width) * 2 / 3).saturating_sub(width(&flags) + 1),
    );
    canvas.put(
        &mut line,
        &format!(" {name}{flags}"),
        canvas.style("status.accent"),
    );
    take_left(&mut line, 1);

    if let Some((text, severity)) = message(editor) {
        let tint = match severity {
            Severity::Info => Style::default(),
            Severity::Warning => canvas.style("warning"),
            Severity::Error => canvas.style("error"),
        };
        if width(&text) <= usize::from(line.width) {
            canvas.put(&mut line, &text, tint.over(base));
            take_left(&mut line, 2);
        } else {
            canvas.prose(
                above,
                &text,
                MAX_MESSAGE_ROWS,
                tint.over(canvas.style("panel")),
            );
        }
    }
    for fact in facts(editor) {
        let text = format!(" {} ", fact.text);
        if width(&text) <= usize::from(line.width) {
            let cells = canvas.put_right(&mut line, &text, base);
            canvas.button(cells, fact.command.map_or(Spot::Nothing, Spot::Command));
        }
    }
}

/// Work that the user is waiting for comes before any message.
fn message(editor: &Editor) -> Option<(String, Severity)> {
    if let Some(waiting) = editor.waiting() {
        let share = waiting
            .percent
            .map(|percent| format!(" {percent}%"))
            .unwrap_or_default();
        let key = if editor.input().mode().is_some() {
            "Ctrl+C"
        } else {
            "Esc"
        };
        return Some((
            format!("{}…{share}  {key} stops", waiting.label),
            Severity::Warning,
        ));
    }
    editor
        .message()
        .map(|message| (message.text.clone(), message.severity))
        .or_else(|| problem_at_cursor(editor))
}

fn problem_at_cursor(editor: &Editor) -> Option<(String, Severity)> {
    let document = editor.workspace().document();
    if editor.focus() != Focus::Buffer || document.marks().problems.borrow().all().is_empty() {
        return None;
    }
    let line = document.text().line_of(editor.workspace().view().cursor());
    let problem = document
        .marks()
        .problem_in(offsets_of(document.text(), line))?;
    Some((problem.message.to_string(), problem.severity))
}

/// From the right, which is also the order in which they claim room.
fn facts(editor: &Editor) -> Vec<Fact> {
    let document = editor.workspace().document();
    let position = document
        .text()
        .position_of(editor.workspace().view().cursor());
    let button = |text, command| Fact {
        text,
        command: Some(command),
    };
    let mut facts = vec![button(
        format!("Ln {}, Col {}", position.line.number(), position.character),
        "go-to-line",
    )];
    let input = editor.input();
    let typed = Some(spell(input.command_keys())).filter(|keys| !keys.is_empty());
    let notes = typed.into_iter().chain(input.recording_label());
    facts.extend(notes.map(|text| Fact {
        text,
        command: None,
    }));
    facts.extend(selection_fact(editor));
    if !document.is_loading() {
        facts.push(button(document.format().label(), "convert-line-endings"));
    }
    let language = document
        .language()
        .map_or("plain text", |language| language.name());
    facts.push(button(language.to_owned(), "choose-language"));
    let indent = document.indent();
    facts.push(Fact {
        text: if indent.tabs {
            "tabs".to_owned()
        } else {
            counted(indent.width, "space")
        },
        command: None,
    });
    facts
}

/// The number of the current match, or else how much is selected.
fn selection_fact(editor: &Editor) -> Option<Fact> {
    let search = editor.search();
    let selections = editor.workspace().selections();
    if search.mode().is_none()
        && !search.shows_replacements()
        && let Some(tally) = search.tracker().and_then(|tracker| tracker.tally())
    {
        return Some(Fact {
            text: tally.to_string(),
            command: Some("next-match"),
        });
    }
    let text = match selections.all() {
        [only] if only.is_empty() || search.mode().is_some() => return None,
        [only] => format!(
            "{} selected",
            editor
                .workspace()
                .document()
                .text()
                .count_chars(only.range())
        ),
        all => counted(all.len(), "cursor"),
    };
    Some(Fact {
        text,
        command: None,
    })
}

fn modified_mark(document: &Document) -> &'static str {
    if document.is_modified() { " +" } else { "" }
}

pub fn title(document: &Document) -> String {
    format!(
        " {}{} ",
        tail(document.file_name(), MAX_TITLE_WIDTH),
        modified_mark(document)
    )
}

/// It starts far enough along for the active tab to fit.
pub fn tabs(canvas: &mut Canvas, mut line: Rect, editor: &Editor) {
    if line.is_empty() {
        return;
    }
    let base = canvas.style("bar");
    let workspace = editor.workspace();
    let active = workspace.active_index();
    canvas.fill(line, base);
    let mut used = width("‹›");
    let fitting = workspace
        .documents()
        .take(active + 1)
        .rev()
        .take_while(|document| {
            used += width(&title(document));
            used <= usize::from(line.width)
        });
    let first = active + 1 - fitting.count().max(1);
    if first > 0 {
        canvas.put(&mut line, "‹", base);
    }
    for (index, document) in workspace.documents().enumerate().skip(first) {
        if index > active && width(&title(document)) >= usize::from(line.width) {
            canvas.put_right(&mut line, "›", base);
            break;
        }
        let style = if index == active {
            canvas.style("bar.active")
        } else {
            base
        };
        let cells = canvas.put(&mut line, &title(document), style);
        canvas.button(cells, Spot::Tab(document.id()));
    }
}
