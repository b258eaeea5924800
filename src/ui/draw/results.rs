//! The results of a project search, grouped by file.

use ratatui::layout::Rect;

use super::{field, preview};
use crate::config::theme::Style;
use crate::editor::search::{FormPart, ResultRow, Section};
use crate::editor::{Editor, Focus, Spot};
use crate::search::project::Hit;
use crate::text::counted;
use crate::text::measure::tail;
use crate::ui::canvas::{Canvas, take_left, take_right, take_top, width};

/// The line on guessed encodings names up to this many files.
const MOST_NAMES: usize = 3;
/// Cells kept after a file's name for its number of matches.
const COUNT_WIDTH: usize = 6;
/// Cells kept for what follows a match.
const CONTEXT_WIDTH: usize = 8;

pub fn draw(canvas: &mut Canvas, mut area: Rect, editor: &Editor) {
    let plain = canvas.style("text");
    canvas.fill(area, plain);
    let mut heading = take_top(&mut area, 1);
    canvas.fill(heading, canvas.style("bar"));
    canvas.put_clipped(&mut heading, &summary(editor), canvas.style("bar"));
    let caveats = caveats(editor);
    if !caveats.is_empty() {
        canvas.put_clipped(
            &mut take_top(&mut area, 1),
            &format!(" {}", caveats.join("; ")),
            canvas.on("warning", plain),
        );
    }
    if editor.screen().has_room_for_preview() && editor.search().project().results().hits() > 0 {
        // The results get more than half, since a row shows a match and its replacement.
        let cells = usize::from(area.width) * 2 / 5;
        preview::draw(canvas, take_right(&mut area, cells), editor);
    }
    let form = editor.search().form();
    let results = editor.search().project().results();
    let previews = !form.template().is_empty() || form.focus() == FormPart::Template;
    for (mut line, row) in area.rows().zip(results.list().window(area.height.into())) {
        let is_selected = row == results.list().selected() && editor.focus() == Focus::Results;
        let base = if is_selected {
            canvas.on("panel.selected", plain)
        } else {
            plain
        };
        let dim = canvas.on("panel.dim", base);
        canvas.fill(line, base);
        canvas.button(line, Spot::Item(row));
        let tick_box = |canvas: &mut Canvas, line: &mut Rect, mark: &str| {
            let cells = canvas.put(line, mark, dim);
            canvas.button(cells, Spot::Tick(row));
        };
        match results.row(row) {
            Some(ResultRow::Problem(problem)) => {
                let text = format!(
                    "  !  {}{}: {}",
                    editor.setup().short_name(&problem.path),
                    problem.line_suffix(),
                    problem.cause
                );
                canvas.put_clipped(&mut line, &text, canvas.on("error", base));
            }
            Some(ResultRow::File(section)) => {
                tick_box(canvas, &mut line, section_mark(section));
                let name = tail(
                    &editor.setup().short_name(&section.result().path),
                    usize::from(line.width).saturating_sub(COUNT_WIDTH),
                );
                canvas.put(
                    &mut line,
                    &name,
                    Style {
                        bg: base.bg,
                        ..canvas.on("panel.title", base)
                    },
                );
                canvas.put(&mut line, &format!("  {}", section.ticked().len()), dim);
            }
            Some(ResultRow::Hit { mut hit, is_ticked }) => {
                tick_box(
                    canvas,
                    &mut line,
                    if is_ticked { "   [x]" } else { "   [ ]" },
                );
                canvas.put(&mut line, &format!("{:>5}", hit.line.number()), dim);
                take_left(&mut line, 2);
                if !(previews && is_ticked) {
                    hit.replacement = None;
                }
                draw_hit(canvas, line, &hit, base);
            }
            Some(ResultRow::Context { line: number, text }) => {
                let text = format!("      {:>5}  {}", number.number(), text.trim_start());
                canvas.put_clipped(&mut line, &text, dim);
            }
            None => {}
        }
    }
}

fn section_mark(section: &Section) -> &'static str {
    match section.ticks() {
        0 => " [ ] ",
        ticks if ticks == section.ticked().len() => " [x] ",
        _ => " [-] ",
    }
}

fn summary(editor: &Editor) -> String {
    let project = editor.search().project();
    let results = project.results();
    if editor.search().form().pattern().is_empty() && results.list().len() == 0 {
        return format!(" Search in {}", editor.setup().folder().display());
    }
    let found = format!(
        "{} in {}",
        counted(results.hits(), "match"),
        counted(results.files(), "file")
    );
    let ticked = if results.ticks() < results.hits() {
        format!(", {} ticked", results.ticks())
    } else {
        String::new()
    };
    let roots = editor
        .search()
        .project_limit()
        .map(|walk| &walk.roots[..])
        .unwrap_or_default();
    let names: Vec<String> = roots
        .iter()
        .map(|root| editor.setup().short_name(root))
        .filter(|name| !name.is_empty())
        .collect();
    let found = if names.is_empty() {
        found
    } else {
        format!("{found} of {}", names.join(", "))
    };
    match project.activity() {
        Some(activity) => format!(" {found} so far, of {} searched…", activity.progress.done()),
        None if project.was_stopped() => format!(" {found}{ticked}; stopped before the end"),
        None => format!(" {found}{ticked}"),
    }
}

/// What the search skipped or guessed.
fn caveats(editor: &Editor) -> Vec<String> {
    let caveats = editor.search().project().caveats();
    let mut parts: Vec<String> = caveats.describe_skipped().into_iter().collect();
    if !caveats.guessed.is_empty() {
        let mut names: Vec<String> = caveats
            .guessed
            .iter()
            .take(MOST_NAMES)
            .map(|(path, _)| editor.setup().short_name(path))
            .collect();
        if caveats.guessed.len() > MOST_NAMES {
            names.push("…".to_owned());
        }
        parts.push(format!(
            "guessed the encoding of {} ({})",
            counted(caveats.guessed.len(), "file"),
            names.join(", ")
        ));
    }
    if !caveats.other_spellings.is_empty() {
        parts.push(format!(
            "accents are composed otherwise in {}: turn on normalize",
            counted(caveats.other_spellings.len(), "file")
        ));
    }
    if caveats.without_scopes > 0 {
        parts.push(format!(
            "no language, and so no scopes, in {}",
            counted(caveats.without_scopes, "file")
        ));
    }
    parts
}

/// What stands before the match gives way, so that the match and its replacement are in sight.
fn draw_hit(canvas: &mut Canvas, mut line: Rect, hit: &Hit, base: Style) {
    let replacement = hit.replacement.map(field::one_row);
    let wanted = width(hit.matched) + replacement.as_deref().map_or(0, width) + CONTEXT_WIDTH;
    let room_before = usize::from(line.width)
        .saturating_sub(wanted)
        .max(usize::from(line.width) / 4);
    canvas.put(&mut line, &tail(hit.before.trim_start(), room_before), base);
    canvas.put(
        &mut line,
        hit.matched,
        canvas.on(
            if replacement.is_some() {
                "preview.old"
            } else {
                "match"
            },
            base,
        ),
    );
    canvas.put(
        &mut line,
        &replacement.unwrap_or_default(),
        canvas.on("preview.new", base),
    );
    canvas.put_clipped(&mut line, hit.after, base);
}
