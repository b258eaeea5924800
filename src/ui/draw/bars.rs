//! The status line with its messages, and the bar of buffers.

use ratatui::layout::Rect;

use crate::editor::{Buffer, Editor, Severity, Spot};
use crate::text::{counted, measure};
use crate::ui::canvas::{Canvas, take_bottom, take_left, width};

const MAX_MESSAGE_ROWS: usize = 4;

/// Takes its rows from the bottom of `area`. A message too long for the line gets rows of its own above it.
pub fn status(canvas: &mut Canvas, area: &mut Rect, editor: &Editor) {
    let mut line = take_bottom(area, 1);
    let base = canvas.style("status");
    canvas.fill(line, base);
    let buffer = editor.buffer();
    let flags = format!(
        "{}{} ",
        if buffer.is_modified() { " +" } else { "" },
        if buffer.read_only || buffer.file_is_read_only {
            " [read-only]"
        } else {
            ""
        }
    );
    let name = tail(
        &buffer.name,
        (usize::from(line.width) * 2 / 3).saturating_sub(width(&flags) + 1),
    );
    canvas.put(
        &mut line,
        &format!(" {name}{flags}"),
        canvas.style("status.accent"),
    );
    take_left(&mut line, 1);

    let activity = editor.activity().map(|(label, percent)| {
        let share = percent
            .map(|percent| format!(" {percent}%"))
            .unwrap_or_default();
        format!("{label}…{share}  Esc stops")
    });
    let message = activity.as_deref().map(|text| (text, Severity::Warning));
    let message = message.or(editor
        .message
        .as_ref()
        .map(|message| (message.text.as_str(), message.severity)));
    if let Some((text, severity)) = message {
        let tint = match severity {
            Severity::Info => Default::default(),
            Severity::Warning => canvas.style("warning"),
            Severity::Error => canvas.style("error"),
        };
        if width(text) <= usize::from(line.width) {
            canvas.put(&mut line, text, tint.over(base));
            take_left(&mut line, 2);
        } else {
            canvas.prose(
                area,
                text,
                MAX_MESSAGE_ROWS,
                tint.over(canvas.style("panel")),
            );
        }
    }
    let mut room = usize::from(line.width);
    let mut shown = facts(editor);
    shown.retain(|(text, _)| {
        room.checked_sub(width(text) + 2)
            .map(|left| room = left)
            .is_some()
    });
    for (text, command) in shown {
        let cells = canvas.put_right(&mut line, &format!(" {text} "), base);
        canvas.button(cells, command.map_or(Spot::Nothing, Spot::Command));
    }
}

/// From the right, which is also the order in which they claim room. A click runs the command.
fn facts(editor: &Editor) -> Vec<(String, Option<&'static str>)> {
    let (buffer, view) = (editor.buffer(), editor.view());
    let text = &buffer.text;
    let (line, character) = buffer.text.place_of(view.cursor());
    let mut facts = vec![(
        format!("Ln {}, Col {character}", line.number()),
        Some("go-to-line"),
    )];
    match (view.selections.all(), editor.search.found.tally) {
        (_, Some((index, all @ 1..))) if editor.search.mode.is_none() => {
            facts.push((format!("{} of {all}", index + 1), Some("next-match")))
        }
        ([only], _) if only.is_empty() || editor.search.mode.is_some() => {}
        ([only], _) => facts.push((format!("{} selected", text.count_chars(only.range())), None)),
        (all, _) => facts.push((counted(all.len(), "cursor"), None)),
    }
    if !buffer.loading {
        facts.push((buffer.format.label(), Some("convert-line-endings")));
    }
    facts.push((
        buffer
            .language
            .as_ref()
            .map_or("plain text", |language| language.name())
            .to_owned(),
        Some("choose-language"),
    ));
    facts.push((
        if buffer.indent.tabs {
            "tabs".into()
        } else {
            counted(buffer.indent.width, "space")
        },
        None,
    ));
    facts
}

/// The end of a text, which for a path is the part that matters.
pub fn tail(text: &str, cells: usize) -> String {
    let mut excess = width(text).saturating_sub(cells);
    if excess == 0 {
        return text.to_owned();
    }
    excess += 1;
    let kept = measure::graphemes(text).skip_while(|grapheme| {
        excess > 0 && {
            excess = excess.saturating_sub(width(grapheme));
            true
        }
    });
    std::iter::once("…").chain(kept).collect()
}

pub fn title(buffer: &Buffer) -> String {
    format!(
        " {}{} ",
        tail(buffer.file_name(), 30),
        if buffer.is_modified() { " +" } else { "" }
    )
}

pub fn tabs(canvas: &mut Canvas, mut line: Rect, editor: &Editor) {
    let base = canvas.style("bar");
    let active = editor.active_index();
    canvas.fill(line, base);
    let mut room = usize::from(line.width).saturating_sub(2);
    let fitting = editor.buffers[..=active].iter().rev().take_while(|buffer| {
        room.checked_sub(width(&title(buffer)))
            .map(|left| room = left)
            .is_some()
    });
    let first = active + 1 - fitting.count().max(1);
    if first > 0 {
        canvas.put(&mut line, "‹", base);
    }
    for (index, buffer) in editor.buffers.iter().enumerate().skip(first) {
        if index > active && width(&title(buffer)) >= usize::from(line.width) {
            canvas.put_right(&mut line, "›", base);
            break;
        }
        let cells = canvas.put(
            &mut line,
            &title(buffer),
            if index == active {
                canvas.style("bar.active")
            } else {
                base
            },
        );
        canvas.button(cells, Spot::Tab(index));
    }
}
