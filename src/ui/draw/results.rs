//! The results of a project search, grouped by file.

use ratatui::layout::Rect;

use super::{bars, field};
use crate::config::theme::Style;
use crate::editor::find::{Part, ResultRow};
use crate::editor::{Editor, Focus, Spot};
use crate::search::project::Hit;
use crate::text::counted;
use crate::ui::canvas::{Canvas, take_left, take_top, width};

pub fn draw(canvas: &mut Canvas, mut area: Rect, editor: &mut Editor) {
    canvas.fill(area, canvas.style("text"));
    let mut heading = take_top(&mut area, 1);
    canvas.fill(heading, canvas.style("bar"));
    canvas.put_clipped(&mut heading, &summary(editor), canvas.style("bar"));
    if let Some(caveats) = editor.project_caveats() {
        let mut row = take_top(&mut area, 1);
        let style = canvas.on("warning", canvas.style("text"));
        canvas.put_clipped(&mut row, &format!(" {caveats}"), style);
    }
    let rows = editor.search.project.list.window(area.height.into());
    let search = &editor.search;
    let project = &editor.search.project;
    let previews = !search.template.text.is_empty() || search.focus == Part::Template;
    for (mut line, index) in area.rows().zip(rows) {
        let selected = index == project.list.selected && editor.focus() == Focus::Results;
        let base = if selected {
            canvas.on("panel.selected", canvas.style("text"))
        } else {
            canvas.style("text")
        };
        canvas.fill(line, base);
        canvas.button(line, Spot::Item(index));
        let dim = canvas.on("panel.dim", base);
        let tick = |canvas: &mut Canvas, line: &mut Rect, mark: &str| {
            let cells = canvas.put(line, mark, dim);
            canvas.button(cells, Spot::Tick(index));
        };
        match project.row(index) {
            Some(ResultRow::Problem(problem)) => {
                let text = format!(
                    "  !  {}: {}",
                    editor.setup.short_name(&problem.path),
                    problem.cause
                );
                canvas.put_clipped(&mut line, &text, canvas.on("error", base));
            }
            Some(ResultRow::File(section)) => {
                let all = section.ticked.len();
                let mark = match section.ticks {
                    0 => " [ ] ",
                    ticks if ticks == all => " [x] ",
                    _ => " [-] ",
                };
                tick(canvas, &mut line, mark);
                let name = bars::tail(
                    &editor.setup.short_name(&section.result.path),
                    usize::from(line.width).saturating_sub(6),
                );
                canvas.put(
                    &mut line,
                    &name,
                    Style {
                        bg: base.bg,
                        ..canvas.on("panel.title", base)
                    },
                );
                canvas.put(&mut line, &format!("  {all}"), dim);
            }
            Some(ResultRow::Hit(hit, ticked)) => {
                tick(canvas, &mut line, if ticked { "   [x]" } else { "   [ ]" });
                canvas.put(&mut line, &format!("{:>5}", hit.line.number()), dim);
                take_left(&mut line, 2);
                draw_hit(canvas, line, &hit, previews && ticked, base);
            }
            None => {}
        }
    }
}

fn summary(editor: &Editor) -> String {
    let project = &editor.search.project;
    let found = format!(
        "{} in {}",
        counted(project.hits, "match"),
        counted(project.sections.len(), "file")
    );
    let ticked = if project.ticks < project.hits {
        format!(", {} ticked", project.ticks)
    } else {
        String::new()
    };
    match project.searched() {
        _ if editor.search.pattern.text.is_empty() && project.list.len == 0 => {
            format!(" Search in {}", editor.setup.folder.display())
        }
        Some(files) => format!(" {found} so far, of {files} searched…"),
        None if project.stopped => format!(" {found}{ticked}; stopped before the end"),
        None => format!(" {found}{ticked}"),
    }
}

fn draw_hit(canvas: &mut Canvas, mut line: Rect, hit: &Hit, previews: bool, base: Style) {
    let replacement = hit.replacement.filter(|_| previews).map(field::one_row);
    let wanted = width(hit.matched) + replacement.as_deref().map_or(0, width) + 8;
    let room = usize::from(line.width)
        .saturating_sub(wanted)
        .max(usize::from(line.width) / 4);
    canvas.put(&mut line, &bars::tail(hit.before.trim_start(), room), base);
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
