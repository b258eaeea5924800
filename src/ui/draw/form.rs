//! The search form. Under each field is a row of toggles, which an error takes over, so that a half-typed pattern
//! moves nothing on the screen.

use std::ops::Range;

use lariat_engine::{Token, TokenKind};
use ratatui::layout::Rect;

use super::{field, group_style};
use crate::config::spell;
use crate::config::theme::Style;
use crate::editor::find::{Case, Mode, Options, Part};
use crate::editor::{Editor, Focus, Spot};
use crate::search::QueryPart;
use crate::text::counted;
use crate::ui::canvas::{Canvas, take_bottom, take_left, take_right, take_top, width};

const LABEL_WIDTH: usize = 9;
const MAX_NOTE_ROWS: usize = 3;

struct Toggle {
    command: &'static str,
    label: String,
    /// `None` for a button, or a choice among several.
    on: Option<bool>,
}

/// Takes its rows from the bottom of `area`.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, editor: &Editor, mode: Mode) {
    let search = &editor.search;
    let error = search.compiled.error.as_ref();
    let culprit = error.map(|error| {
        if error.part == QueryPart::Template {
            Part::Template
        } else {
            Part::Pattern
        }
    });
    let parts = mode.parts().iter().filter(|&&part| part != Part::Results);
    let rows: usize = parts
        .clone()
        .map(|&part| if part == Part::Files { 1 } else { 2 })
        .sum();
    let mut block = take_bottom(area, rows);
    canvas.fill(block, canvas.style("panel"));
    canvas.button(block, Spot::Nothing);
    let cramped = usize::from(block.height) < rows;
    for &part in parts {
        let placed = draw_field(canvas, take_top(&mut block, 1), editor, part, mode);
        let below = take_top(&mut block, usize::from(!cramped && part != Part::Files));
        match error.filter(|_| culprit == Some(part)) {
            Some(error) => {
                let columns = (error.part != QueryPart::Scope).then(|| placed.columns(&error.span));
                draw_error(canvas, below, area, &error.message, columns);
            }
            None => draw_toggles(canvas, below, editor, mode, &toggles(editor, part, mode)),
        }
    }
    // Above the form, since one of the toggles may be the cause.
    if let Some(hint) = search
        .found
        .hint
        .as_ref()
        .filter(|_| mode != Mode::Project && error.is_none())
    {
        canvas.prose(
            area,
            hint,
            MAX_NOTE_ROWS,
            canvas.on("warning", canvas.style("panel")),
        );
    }
}

fn draw_field(
    canvas: &mut Canvas,
    mut line: Rect,
    editor: &Editor,
    part: Part,
    mode: Mode,
) -> field::Placed {
    let search = &editor.search;
    let panel = canvas.style("panel");
    let (label, field, tokens, beside) = match part {
        Part::Pattern => (
            "Find",
            &search.pattern,
            &search.compiled.pattern_tokens[..],
            tally(editor, mode),
        ),
        Part::Template => (
            "Replace",
            &search.template,
            &search.compiled.template_tokens[..],
            String::new(),
        ),
        Part::Files | Part::Results => (
            "Files",
            &search.files,
            &[][..],
            "e.g. *.rs !tests/".to_owned(),
        ),
    };
    let style = if search.focus == part {
        canvas.style("panel.title")
    } else {
        canvas.on("panel.dim", panel)
    };
    canvas.put(
        &mut take_left(&mut line, LABEL_WIDTH),
        &format!(" {label}"),
        style,
    );
    let room = match part {
        _ if line.width >= 50 => width(&beside).max(18) + 2,
        Part::Pattern => width(&beside) + 2,
        _ => 1,
    };
    let mut side = take_right(&mut line, room);
    take_right(&mut side, 1);
    let alarming = part == Part::Pattern
        && mode != Mode::Project
        && (search.found.wrapped || search.found.tally == Some((0, 0)));
    let tint = match part {
        _ if alarming => "warning",
        Part::Files => "panel.dim",
        _ => "panel",
    };
    canvas.put_right(&mut side, &beside, canvas.on(tint, panel));
    let unmatched_from = search
        .found
        .prefix
        .filter(|_| part == Part::Pattern)
        .unwrap_or(usize::MAX);
    let focused = search.focus == part && matches!(editor.focus(), Focus::Search(_));
    field::draw(
        canvas,
        line,
        field,
        Some(part),
        focused,
        |canvas, offset| match offset >= unmatched_from {
            true => Style {
                underline: true,
                ..canvas.style("error")
            },
            false => token_style(canvas, tokens, offset),
        },
    )
}

fn token_style(canvas: &Canvas, tokens: &[Token], offset: usize) -> Style {
    let token = tokens
        .get(tokens.partition_point(|token| token.span.end <= offset))
        .filter(|token| token.span.start <= offset);
    let scope = match token.map(|token| token.kind) {
        Some(TokenKind::Group(group)) => {
            return Style {
                bold: true,
                ..group_style(canvas, group)
            };
        }
        Some(TokenKind::Escape) => "constant.character.escape",
        Some(TokenKind::Class) => "support.type",
        Some(TokenKind::Quantifier | TokenKind::Operator) => "keyword",
        Some(TokenKind::Anchor) => "entity.name.function",
        Some(TokenKind::Comment) => "comment",
        _ => return Style::default(),
    };
    canvas.scope_style(scope)
}

fn tally(editor: &Editor, mode: Mode) -> String {
    let search = &editor.search;
    let found = &editor.search.found;
    let wrapped = if found.wrapped { "wrapped, " } else { "" };
    match found.tally {
        _ if search.pattern.text.is_empty() => String::new(),
        _ if mode == Mode::Project => counted(search.project.hits, "match"),
        Some((_, 0)) => "No matches".into(),
        Some((index, all)) => format!("{wrapped}{} of {all}", (index + 1).min(all)),
        None if search.is_working() => format!("{wrapped}…"),
        None => String::new(),
    }
}

/// Carets under the columns at fault, and the note beside them. One that does not fit goes above the form.
fn draw_error(
    canvas: &mut Canvas,
    mut line: Rect,
    above: &mut Rect,
    note: &str,
    columns: Option<Range<u16>>,
) {
    let style = canvas.on("error", canvas.style("panel"));
    let mut before = take_left(
        &mut line,
        columns
            .as_ref()
            .map_or(0, |columns| usize::from(columns.start)),
    );
    canvas.put(
        &mut line,
        &"^".repeat(columns.map_or(0, |columns| columns.len())),
        Style {
            bold: true,
            ..style
        },
    );
    if line.height > 0 && width(note) < usize::from(line.width) {
        canvas.put(&mut line, &format!(" {note}"), style);
    } else if line.height > 0 && width(note) < usize::from(before.width) {
        canvas.put_right(&mut before, &format!("{note} "), style);
    } else {
        canvas.prose(above, note, MAX_NOTE_ROWS, style);
    }
}

fn toggles(editor: &Editor, part: Part, mode: Mode) -> Vec<Toggle> {
    let search = &editor.search;
    let options = &editor.search.options;
    let toggle = |command, label: &str, on| Toggle {
        command,
        label: label.to_owned(),
        on,
    };
    let case = match search.case() {
        Case::Smart => "smart case",
        Case::Heed => "match case",
        Case::Ignore => "any case",
    };
    let selection = toggle(
        "toggle-in-selection",
        "in selection",
        Some(search.in_selection),
    );
    let keep_case = toggle(
        "toggle-preserve-case",
        "keep case",
        Some(options.preserve_case),
    );
    match (part, mode) {
        (Part::Pattern, _) => [
            toggle("toggle-regex", "regex", Some(!options.literal)),
            toggle("toggle-case", case, None),
            toggle("toggle-word", "word", Some(options.whole_word)),
            toggle("choose-flavor", options.flavor.name(), None),
            toggle("choose-scope", &scope_label(options), None),
        ]
        .into_iter()
        .chain((mode == Mode::Find && search.in_selection).then_some(selection))
        .collect(),
        (Part::Template, Mode::Project) => {
            vec![
                keep_case,
                toggle("apply-replacements", "‹Replace ticked›", None),
            ]
        }
        (Part::Template, _) => vec![
            keep_case,
            selection,
            toggle("replace-one", "‹Replace›", None),
            toggle("replace-all", "‹All›", None),
        ],
        _ => Vec::new(),
    }
}

fn scope_label(options: &Options) -> String {
    match (&options.only_in[..], &options.not_in[..]) {
        ([], []) => "anywhere".into(),
        ([], excluded) if excluded == ["comment", "string"] => "in code".into(),
        ([], excluded) => format!("not in {}", excluded.join(", ")),
        (included, _) => format!("in {}", included.join(", ")),
    }
}

/// With their keys if there is room for them.
fn draw_toggles(
    canvas: &mut Canvas,
    mut line: Rect,
    editor: &Editor,
    mode: Mode,
    toggles: &[Toggle],
) {
    let panel = canvas.style("panel");
    let text = |toggle: &Toggle| {
        toggle
            .on
            .map_or("", |on| if on { "[x] " } else { "[ ] " })
            .to_owned()
            + &toggle.label
    };
    let keys: Vec<String> = toggles
        .iter()
        .map(|toggle| {
            editor
                .keys_for(toggle.command, Focus::Search(mode))
                .next()
                .map(spell)
                .unwrap_or_default()
        })
        .collect();
    let bare: usize = toggles.iter().map(|toggle| width(&text(toggle)) + 2).sum();
    let with_keys =
        bare + keys.iter().map(|key| width(key) + 1).sum::<usize>() <= usize::from(line.width) + 1;
    let gap = if bare <= usize::from(line.width) + 1 {
        2
    } else {
        1
    };
    take_left(&mut line, 1);
    for (toggle, key) in toggles.iter().zip(keys) {
        if width(&text(toggle)) > usize::from(line.width) {
            break;
        }
        let style = canvas.on(
            if toggle.on == Some(true) {
                "toggle.on"
            } else {
                "panel"
            },
            panel,
        );
        let mut cells = canvas.put(&mut line, &text(toggle), style);
        if with_keys {
            cells =
                cells.union(canvas.put(&mut line, &format!(" {key}"), canvas.on("toggle", panel)));
        }
        canvas.button(cells, Spot::Command(toggle.command));
        take_left(&mut line, gap);
    }
}
