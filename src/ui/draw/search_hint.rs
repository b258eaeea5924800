//! The hint above the search form: what the pattern or template does here, and the key that mends it.

use ratatui::layout::Rect;

use crate::editor::search::ShownHint;
use crate::editor::{Editor, Focus, SearchMode, Spot};
use crate::search::advice::Fix;
use crate::ui::canvas::{Canvas, take_bottom, take_left};

pub const APPLY: &str = "apply-hint";
const MAX_ROWS: usize = 3;
/// So many rows of the text stay in sight, however long the hint is.
const MIN_TEXT_ROWS: usize = 1;

/// Takes its rows from the bottom of `area`.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, editor: &Editor, mode: SearchMode) {
    let Some(ShownHint { advice, fix }) = editor.search().shown_hint() else {
        return;
    };
    // That offer stands beside the pattern, so that every half-typed group does not cover one more row.
    if fix == Some(&Fix::Literal) {
        return;
    }
    let panel = canvas.style("panel");
    let spare_rows = |area: &Rect| usize::from(area.height).saturating_sub(MIN_TEXT_ROWS);
    if let Some(fix) = fix {
        let mut line = take_bottom(area, spare_rows(area).min(1));
        canvas.fill(line, panel);
        canvas.button(line, Spot::Command(APPLY));
        take_left(&mut line, 1);
        let key = key_label(editor, mode);
        canvas.put(&mut line, &key, canvas.on("toggle.on", panel));
        canvas.put_clipped(&mut line, &format!(" {}", offer(fix, editor)), panel);
    }
    // This offer says all that there is to say.
    if !matches!(fix, Some(Fix::Split(_))) && spare_rows(area) > 0 {
        let rows = spare_rows(area).min(MAX_ROWS);
        let style = canvas.on("warning", panel);
        canvas.prose(area, &advice.line("use the flavor"), rows, style);
    }
}

/// The words beside a pattern that is no valid regex, and may be meant as text.
pub fn literal_offer(editor: &Editor) -> Option<String> {
    let search = editor.search();
    let fix = search
        .shown_hint()?
        .fix
        .filter(|&fix| *fix == Fix::Literal)?;
    let key = key_label(editor, search.mode()?);
    Some(format!("{key} {}", offer(fix, editor)))
}

fn key_label(editor: &Editor, mode: SearchMode) -> String {
    let bindings = editor.input().bindings();
    let key = bindings.label_for(APPLY, Focus::Search(mode));
    key.unwrap_or_else(|| APPLY.to_owned())
}

/// What the key does.
fn offer(fix: &Fix, editor: &Editor) -> String {
    let entry = &editor.search().form().compiled().entry;
    match fix {
        Fix::Flavor(flavor) => format!("switches to {flavor}"),
        Fix::Literal => "literal text".to_owned(),
        Fix::Split(_) => "splits this command into pattern, template and options".to_owned(),
        Fix::Rewrite { pattern, .. } if *pattern == entry.query.pattern => {
            "rewrites the template".to_owned()
        }
        Fix::Rewrite { template, .. } if template == entry.template.as_deref().unwrap_or("") => {
            "rewrites the pattern".to_owned()
        }
        Fix::Rewrite { .. } => "rewrites both fields".to_owned(),
    }
}
