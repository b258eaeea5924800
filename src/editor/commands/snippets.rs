//! Expanding a snippet and stepping through its stops. `syntax::snippet` does the thinking.

use std::ops::Range;
use std::path::Path;

use crate::editor::Editor;
use crate::editor::dialogs::Item;
use crate::editor::edit::{Edit, Place};
use crate::editor::view::Reveal;
use crate::syntax::SnippetDef;
use crate::syntax::snippet::Session;
use crate::text::{Change, Grouping, Selection, Selections, Shape, words};

fn available(editor: &Editor) -> &[SnippetDef] {
    editor
        .buffer()
        .language
        .as_ref()
        .map_or(&[], |language| language.snippets())
}

/// Expands the longest trigger that ends at every cursor, if there is one.
pub fn expand(editor: &mut Editor) -> bool {
    let text = editor.text();
    let cursors = editor.selections().all();
    let ends_at = |trigger: &str, cursor: &Selection| {
        let before = text.slice(cursor.head.saturating_sub(trigger.len() + 4)..cursor.head);
        cursor.is_empty()
            && before
                .strip_suffix(trigger)
                .is_some_and(|rest| !rest.ends_with(words::is_word))
            && editor.buffer().highlighter.is_code(cursor.head - 1)
    };
    let typed = |snippet: &&SnippetDef| {
        !snippet.trigger.is_empty()
            && cursors
                .iter()
                .all(|cursor| ends_at(&snippet.trigger, cursor))
    };
    let Some(snippet) = available(editor)
        .iter()
        .filter(typed)
        .max_by_key(|snippet| snippet.trigger.len())
    else {
        return false;
    };
    let body = snippet.body.clone();
    let length = snippet.trigger.len();
    start(editor, &body, length);
    true
}

pub fn choose(editor: &mut Editor) {
    let items: Vec<Item> = available(editor)
        .iter()
        .map(|one| Item::new(&one.trigger, &one.description).valued(&one.body))
        .collect();
    if items.is_empty() {
        return editor.inform("This language has no snippets");
    }
    editor.pick("Snippet", items, |editor, body| {
        start(editor, &body.to_string_lossy(), 0)
    });
}

/// Puts a snippet in place of each selection and the trigger before it. With several, each gets its first stop
/// selected, and there it ends: the cursors do the mirroring.
fn start(editor: &mut Editor, body: &str, trigger_length: usize) {
    let mut whole = Change::default();
    let mut stops = Vec::new();
    let mut last = None;
    let mut lead = 0;
    for &selection in editor.selections().all() {
        let (session, change) = match begin(
            editor,
            body,
            selection,
            selection.start() - trigger_length..selection.end(),
        ) {
            Ok(begun) => begun,
            Err(cause) => return editor.complain(format!("Snippet: {cause}")),
        };
        let Range { start, end } = session.selection();
        stops.push(Selection::new(
            start.saturating_add_signed(lead),
            end.saturating_add_signed(lead),
        ));
        lead += change
            .shape()
            .edits()
            .map(|edit| edit.new.len() as isize - edit.old.len() as isize)
            .sum::<isize>();
        whole.extend(&change);
        last = Some(session);
    }
    if editor.is_writable() {
        let choices = last
            .as_ref()
            .map(|session| session.choices().to_vec())
            .unwrap_or_default();
        let session = last.filter(|session| stops.len() == 1 && !session.is_finished());
        editor.cursors.snippet = None;
        editor.apply(Edit::new(whole, Place::At(stops)));
        editor.cursors.snippet = session;
        offer(editor, &choices);
    }
}

/// Lets the user pick what the selected stop holds. Esc leaves it selected, to be typed over.
fn offer(editor: &mut Editor, choices: &[String]) {
    if choices.len() > 1 {
        editor.pick(
            "Choose",
            choices
                .iter()
                .map(|choice| Item::new(choice, "").valued(choice))
                .collect(),
            |editor, chosen| {
                let chosen = editor
                    .buffer()
                    .format
                    .ending
                    .restyle(&chosen.to_string_lossy())
                    .into_owned();
                editor.apply(Edit::each(editor.selections(), |selection| {
                    (selection.range(), &chosen)
                }));
            },
        );
    }
}

fn begin(
    editor: &Editor,
    body: &str,
    selection: Selection,
    range: Range<usize>,
) -> Result<(Session, Change), String> {
    let buffer = editor.buffer();
    let of_path = |part: fn(&Path) -> Option<&std::ffi::OsStr>| {
        Some(
            part(buffer.path.as_deref()?)?
                .to_string_lossy()
                .into_owned(),
        )
    };
    let variables = |name: &str| match name {
        "TM_SELECTED_TEXT" if !selection.is_empty() => {
            Some(buffer.text.slice_with_lf(selection.range()))
        }
        "TM_CURRENT_WORD" => Some(
            buffer
                .text
                .slice(words::around(&buffer.text, selection.head))
                .into_owned(),
        ),
        "TM_FILENAME" => of_path(Path::file_name),
        "TM_FILENAME_BASE" => of_path(Path::file_stem),
        "TM_FILEPATH" => of_path(|path| Some(path.as_os_str())),
        "TM_DIRECTORY" => of_path(|path| path.parent().map(Path::as_os_str)),
        "CLIPBOARD" => Some(editor.clip.joined().replace("\r\n", "\n")),
        _ => None,
    };
    Session::start(
        body,
        &variables,
        range,
        &buffer.text,
        buffer.indent,
        buffer.format.ending,
    )
}

/// Goes to the next or previous stop, if the cursor is in a snippet's stop.
pub fn step(editor: &mut Editor, forward: bool) -> bool {
    let (Some(mut session), cursor) = (editor.cursors.snippet.take(), editor.view().cursor())
    else {
        return false;
    };
    if !(session.selection().start..=session.selection().end).contains(&cursor) {
        return false;
    }
    let goes_on = if forward {
        session.next()
    } else {
        session.previous()
    };
    editor.select_in_buffer(
        Selections::one(session.selection(), editor.text()),
        Reveal::Near,
    );
    offer(editor, session.choices());
    editor.cursors.snippet = goes_on.then_some(session);
    true
}

impl Editor {
    /// Brings the mirrors up to date after an edit, as a part of that edit.
    pub(in crate::editor) fn snippet_edited(&mut self, shape: &Shape) {
        let Some(mut session) = self.cursors.snippet.take() else {
            return;
        };
        let (stop, cursor) = match session.edited(shape) {
            true => (session.selection(), self.view().cursor()),
            false => return,
        };
        if let Some(change) = session.sync(&self.buffer().text) {
            let cursor = (session.selection().start + cursor).saturating_sub(stop.start);
            let edit = Edit::new(change, Place::At(vec![(cursor..cursor).into()]))
                .grouped(Grouping::Joined);
            self.commit(edit.outcome(&self.buffer().text, &self.view().selections));
        }
        self.cursors.snippet = Some(session);
    }
}
