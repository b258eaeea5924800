//! The search form. Under each field is a row of toggles. Errors and hints lie over the text above the form, so that
//! the toggles stay in sight and a half-typed pattern moves nothing on the screen.

use std::ops::Range;

use lariat_engine::{Token, TokenKind};
use ratatui::layout::Rect;

use super::field::{FieldCells, FieldView};
use super::search_hint;
use crate::config::theme::Style;
use crate::editor::decorations::group_style;
use crate::editor::screen::form_rows;
use crate::editor::search::{CaseRule, Extent, FormPart, Search, Standing};
use crate::editor::{Editor, Focus, SearchMode, Spot};
use crate::search::{Query, QueryError, QueryPart};
use crate::text::counted;
use crate::ui::canvas::{Canvas, take_bottom, take_left, take_right, take_top, width};

const LABEL_WIDTH: usize = 9;
const FAULT_MARK: &str = "↓";
const MAX_NOTE_ROWS: usize = 3;
/// On a row at least this wide, every field leaves `TALLY_WIDTH` cells free, so that they line up.
const ROOMY_WIDTH: u16 = 50;
const TALLY_WIDTH: usize = 18;

/// A switch, a choice among several, or a button.
struct Control {
    command: &'static str,
    text: String,
    is_on: bool,
}

impl Control {
    fn button(command: &'static str, text: &str) -> Control {
        Control {
            command,
            text: text.to_owned(),
            is_on: false,
        }
    }
}

/// A switch in a row of controls.
struct Switch {
    command: &'static str,
    label: &'static str,
    is_on: bool,
}

impl From<Switch> for Control {
    fn from(
        Switch {
            command,
            label,
            is_on,
        }: Switch,
    ) -> Control {
        Control {
            command,
            text: format!("[{}] {label}", if is_on { 'x' } else { ' ' }),
            is_on,
        }
    }
}

/// An error that is yet to be drawn. It covers the text, where a note would push the current match up.
pub struct ErrorOverlay<'a> {
    error: &'a QueryError,
    /// The screen's columns that are at fault.
    columns: Range<u16>,
    above_form: Rect,
    mode: SearchMode,
}

impl ErrorOverlay<'_> {
    /// Call it once the text has been drawn.
    pub fn draw(mut self, canvas: &mut Canvas, editor: &Editor) {
        draw_error(canvas, &mut self.above_form, self.error, self.columns);
        search_hint::draw(canvas, &mut self.above_form, editor, self.mode);
    }
}

/// Takes its rows from the bottom of `area`.
#[must_use]
pub fn draw<'a>(
    canvas: &mut Canvas,
    area: &mut Rect,
    editor: &'a Editor,
    mode: SearchMode,
) -> Option<ErrorOverlay<'a>> {
    let search = editor.search();
    let error = search.form().compiled().error.as_ref();
    let mut block = take_bottom(area, form_rows(mode));
    canvas.fill(block, canvas.style("panel"));
    canvas.button(block, Spot::Nothing);
    let has_room_for_controls = usize::from(block.height) == form_rows(mode);
    let mut fault_columns = 0..0;
    for &part in FormPart::all_of(mode)
        .iter()
        .filter(|&&part| part != FormPart::Results)
    {
        let cells = draw_field(canvas, take_top(&mut block, 1), editor, part);
        let below = take_top(
            &mut block,
            usize::from(has_room_for_controls && part != FormPart::Files),
        );
        draw_controls(canvas, below, editor, mode, &controls(search, part, mode));
        if let Some(error) = error
            && part_at_fault(error) == Some(part)
        {
            fault_columns = cells.columns(&error.span);
        }
    }
    if let Some(error) = error {
        return Some(ErrorOverlay {
            error,
            columns: fault_columns,
            above_form: *area,
            mode,
        });
    }
    if let Some(choices) = choices(search.form().options()) {
        canvas.prose(
            area,
            &choices,
            1,
            canvas.on("toggle.on", canvas.style("panel")),
        );
    }
    if let Some(note) = note(search) {
        let style = canvas.on("warning", canvas.style("panel"));
        canvas.prose(area, &note, MAX_NOTE_ROWS, style);
    }
    if editor.setup().settings().search_hints {
        search_hint::draw(canvas, area, editor, mode);
    }
    None
}

fn part_at_fault(error: &QueryError) -> Option<FormPart> {
    match error.part {
        QueryPart::Pattern => Some(FormPart::Pattern),
        QueryPart::Template => Some(FormPart::Template),
        _ => None,
    }
}

/// The options that have no control of their own, if any is set.
fn choices(options: &Query) -> Option<String> {
    let mut parts = Vec::new();
    parts.extend(options.lines.then(|| "line by line".to_owned()));
    parts.extend(options.whole_line.then(|| "whole lines".to_owned()));
    parts.extend(options.nth.iter().map(|nth| format!("nth {nth}")));
    if !options.pairs.is_empty() {
        parts.push(counted(options.pairs.len(), "more pair"));
    }
    parts.extend(
        options
            .only_where
            .iter()
            .map(|pattern| format!("where {pattern}")),
    );
    parts.extend(
        options
            .unless
            .iter()
            .map(|pattern| format!("unless {pattern}")),
    );
    parts.extend(
        options
            .within
            .iter()
            .map(|pattern| format!("within {pattern}")),
    );
    (!parts.is_empty()).then(|| parts.join(" · "))
}

/// Why nothing was found, why more might be, or why the search gave up.
fn note(search: &Search) -> Option<String> {
    match search.standing() {
        Standing::NotFound(hint) => hint.map(|hint| hint.to_string()),
        Standing::Failed(error) => Some(error.to_string()),
        Standing::Found(sighting) if let Some(failure) = sighting.found.failure => {
            Some(failure.to_string())
        }
        _ => search.tracker()?.hint().map(|hint| hint.to_string()),
    }
}

fn draw_field(canvas: &mut Canvas, mut line: Rect, editor: &Editor, part: FormPart) -> FieldCells {
    let search = editor.search();
    let form = search.form();
    let panel = canvas.style("panel");
    let (label, field, tokens) = match part {
        FormPart::Pattern => (
            if form.delimiter() == Some('?') {
                "Find ↑"
            } else {
                "Find"
            },
            form.pattern(),
            &form.compiled().pattern_tokens[..],
        ),
        FormPart::Template => (
            "Replace",
            form.template(),
            &form.compiled().template_tokens[..],
        ),
        FormPart::Files | FormPart::Results => ("Files", form.files(), &[][..]),
    };
    let style = if form.focus() == part {
        canvas.style("panel.title")
    } else {
        canvas.on("panel.dim", panel)
    };
    canvas.put(
        &mut take_left(&mut line, LABEL_WIDTH),
        &format!(" {label}"),
        style,
    );

    let literal_offer = search_hint::literal_offer(editor);
    let (aside, tint) = match part {
        FormPart::Pattern if let Some(offer) = &literal_offer => (offer.clone(), "toggle.on"),
        FormPart::Pattern => tally(search),
        FormPart::Template => (String::new(), "panel"),
        FormPart::Files | FormPart::Results => ("e.g. *.rs !tests/".to_owned(), "panel.dim"),
    };
    let room = if line.width >= ROOMY_WIDTH {
        width(&aside).max(TALLY_WIDTH) + 2
    } else if part == FormPart::Pattern {
        width(&aside) + 2
    } else {
        1
    };
    let mut side = take_right(&mut line, room);
    take_right(&mut side, 1);
    if part == FormPart::Pattern && literal_offer.is_some() {
        canvas.button(side, Spot::Command(search_hint::APPLY));
    }
    canvas.put_right(&mut side, &aside, canvas.on(tint, panel));

    let fails_from = if part == FormPart::Pattern {
        search
            .tracker()
            .and_then(|tracker| tracker.matching_prefix())
    } else {
        None
    };
    let error = form.compiled().error.as_ref();
    let fault = error.filter(|error| part_at_fault(error) == Some(part));
    let has_keyboard = form.focus() == part && matches!(editor.focus(), Focus::Search(_));
    FieldView {
        field,
        part: Some(part),
        has_keyboard,
    }
    .draw(canvas, line, |canvas, offset| {
        if fault.is_some_and(|error| error.span.contains(&offset)) {
            Style {
                reverse: true,
                ..canvas.style("error")
            }
        } else if fails_from.is_some_and(|start| offset >= start) {
            Style {
                underline: true,
                ..canvas.style("error")
            }
        } else {
            token_style(canvas, tokens, offset)
        }
    })
}

fn token_style(canvas: &Canvas, tokens: &[Token], offset: usize) -> Style {
    let token = tokens.get(tokens.partition_point(|token| token.span.end <= offset));
    let scope = match token
        .filter(|token| token.span.start <= offset)
        .map(|token| token.kind)
    {
        Some(TokenKind::Group(group)) => {
            return Style {
                bold: true,
                ..group_style(&canvas.theme, group)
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

/// What stands beside the pattern, and the name of its style.
fn tally(search: &Search) -> (String, &'static str) {
    if search.form().pattern().is_empty() {
        return (String::new(), "panel");
    }
    if search.mode() == Some(SearchMode::Project) {
        return (counted(search.project().results().hits(), "match"), "panel");
    }
    let number = search
        .tracker()
        .and_then(|tracker| tracker.tally())
        .map_or_else(|| "…".to_owned(), |tally| tally.to_string());
    match search.standing() {
        Standing::Seeking => ("searching…".to_owned(), "panel"),
        Standing::Found(sighting) if sighting.wrapped => (format!("wrapped, {number}"), "warning"),
        Standing::Found(_) => (number, "panel"),
        Standing::NotFound(_) => ("No matches".to_owned(), "warning"),
        Standing::Idle | Standing::PassEnded { .. } | Standing::Failed(_) => {
            (String::new(), "panel")
        }
    }
}

/// Takes its rows from the bottom of `above`. The pattern is right below them, so marks point at its columns at fault.
fn draw_error(canvas: &mut Canvas, above: &mut Rect, error: &QueryError, columns: Range<u16>) {
    let style = canvas.on("error", canvas.style("panel"));
    let message = &match error.part {
        QueryPart::Pattern | QueryPart::Template | QueryPart::Scope => error.message.clone(),
        part => format!("{}: {}", part.heading(), error.message),
    };
    let room_after = usize::from(above.width.saturating_sub(columns.end));
    let fits_after = width(message) < room_after;
    let fits_before = width(message) < usize::from(columns.start);
    if error.part != QueryPart::Pattern || !(fits_after || fits_before) {
        return canvas.prose(above, message, MAX_NOTE_ROWS, style);
    }
    let mut line = take_bottom(above, 1);
    canvas.fill(line, style);
    canvas.button(line, Spot::Nothing);
    let mut before = take_left(&mut line, columns.start.into());
    canvas.put(&mut line, &FAULT_MARK.repeat(columns.len()), style);
    if fits_after {
        canvas.put(&mut line, &format!(" {message}"), style);
    } else {
        canvas.put_right(&mut before, &format!("{message} "), style);
    }
}

fn controls(search: &Search, part: FormPart, mode: SearchMode) -> Vec<Control> {
    let form = search.form();
    let options = form.options();
    let in_selection = Switch {
        command: "toggle-in-selection",
        label: "in selection",
        is_on: search.extent() == Extent::Selection,
    };
    let keep_case = if options.preserve_naming {
        Switch {
            command: "toggle-preserve-naming",
            label: "keep naming",
            is_on: true,
        }
    } else {
        Switch {
            command: "toggle-preserve-case",
            label: "keep case",
            is_on: options.preserve_case,
        }
    };
    match (part, mode) {
        (FormPart::Pattern, _) => {
            let case = match form.case() {
                CaseRule::Smart => "smart case",
                CaseRule::Heed => "match case",
                CaseRule::Ignore => "any case",
            };
            let mut controls = vec![
                Switch {
                    command: "toggle-regex",
                    label: "regex",
                    is_on: !options.literal,
                }
                .into(),
                Control::button("toggle-case", case),
                Switch {
                    command: "toggle-word",
                    label: "word",
                    is_on: options.whole_word,
                }
                .into(),
                Control::button("choose-flavor", options.flavor.name()),
                Control::button("choose-scope", &scope_label(options)),
            ];
            // These two are shown only where they matter, which leaves room for the keys of the rest.
            if mode == SearchMode::Find && in_selection.is_on {
                controls.push(in_selection.into());
            }
            if options.normalize || !form.pattern().value().is_ascii() {
                controls.push(
                    Switch {
                        command: "toggle-normalize",
                        label: "normalize",
                        is_on: options.normalize,
                    }
                    .into(),
                );
            }
            controls
        }
        (FormPart::Template, SearchMode::Project) => vec![
            keep_case.into(),
            Control::button("apply-replacements", "‹Replace ticked›"),
        ],
        (FormPart::Template, _) => vec![
            keep_case.into(),
            in_selection.into(),
            Control::button("replace-one", "‹Replace›"),
            Control::button("replace-all", "‹All›"),
        ],
        (FormPart::Files | FormPart::Results, _) => Vec::new(),
    }
}

fn scope_label(options: &Query) -> String {
    match (&options.only_in[..], &options.not_in[..]) {
        ([], []) if options.chooses() => "chosen".to_owned(),
        ([], []) => "anywhere".to_owned(),
        ([], excluded) if excluded == ["comment", "string"] => "in code".to_owned(),
        ([], excluded) => format!("not in {}", excluded.join(", ")),
        (included, _) => format!("in {}", included.join(", ")),
    }
}

/// With their keys if there is room for them.
fn draw_controls(
    canvas: &mut Canvas,
    mut line: Rect,
    editor: &Editor,
    mode: SearchMode,
    controls: &[Control],
) {
    let panel = canvas.style("panel");
    let key_of = |control: &Control| {
        editor
            .input()
            .bindings()
            .label_for(control.command, Focus::Search(mode))
            .unwrap_or_default()
    };
    let keys: Vec<String> = controls.iter().map(key_of).collect();
    // The last control needs no gap after it.
    let room = usize::from(line.width) + 1;
    let without_keys: usize = controls
        .iter()
        .map(|control| width(&control.text) + 2)
        .sum();
    let shows_keys = without_keys + keys.iter().map(|key| width(key) + 1).sum::<usize>() <= room;
    let gap = if without_keys <= room { 2 } else { 1 };
    take_left(&mut line, 1);
    for (control, key) in controls.iter().zip(keys) {
        if width(&control.text) > usize::from(line.width) {
            break;
        }
        let style = canvas.on(if control.is_on { "toggle.on" } else { "panel" }, panel);
        let mut cells = canvas.put(&mut line, &control.text, style);
        if shows_keys {
            cells =
                cells.union(canvas.put(&mut line, &format!(" {key}"), canvas.on("toggle", panel)));
        }
        canvas.button(cells, Spot::Command(control.command));
        take_left(&mut line, gap);
    }
}
