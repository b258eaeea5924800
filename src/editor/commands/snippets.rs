//! Expanding a snippet and stepping through its stops. `syntax::snippet` does the thinking.

use std::ops::Range;
use std::path::Path;

use crate::editor::Editor;
use crate::editor::dialogs::Item;
use crate::editor::edit::{Edit, Place};
use crate::editor::view::Reveal;
use crate::syntax::SnippetDef;
use crate::syntax::snippet::Session;
use crate::text::{Grouping, Selections, Shape, words};

fn available(editor: &Editor) -> &[SnippetDef] {
    editor.buffer().language.as_ref().map_or(&[], |language| language.snippets())
}

/// Expands the longest trigger that ends at the cursor, if there is one.
pub fn expand(editor: &mut Editor) -> bool {
    let (text, &[cursor]) = (editor.text(), editor.selections().all()) else { return false };
    let before = text.slice(cursor.head.saturating_sub(64)..cursor.head);
    let typed = |snippet: &&SnippetDef| {
        !snippet.trigger.is_empty()
            && before.strip_suffix(&snippet.trigger).is_some_and(|rest| !rest.ends_with(words::is_word))
    };
    let found = available(editor).iter().filter(typed).max_by_key(|snippet| snippet.trigger.len());
    let Some(snippet) =
        found.filter(|_| cursor.is_empty() && editor.buffer().highlighter.is_code(cursor.head - 1))
    else {
        return false;
    };
    let (body, range) = (snippet.body.clone(), cursor.head - snippet.trigger.len()..cursor.head);
    start(editor, &body, range);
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
        start(editor, &body.to_string_lossy(), editor.selections().primary().range())
    });
}

fn start(editor: &mut Editor, body: &str, range: Range<usize>) {
    if !editor.is_writable() {
        return;
    }
    let (buffer, selection) = (editor.buffer(), editor.selections().primary());
    let of_path = |part: fn(&Path) -> Option<&std::ffi::OsStr>| {
        Some(part(buffer.path.as_deref()?)?.to_string_lossy().into_owned())
    };
    let variables = |name: &str| match name {
        "TM_SELECTED_TEXT" if !selection.is_empty() => {
            Some(buffer.text.slice(selection.range()).replace("\r\n", "\n"))
        }
        "TM_CURRENT_WORD" => {
            Some(buffer.text.slice(words::around(&buffer.text, selection.head)).into_owned())
        }
        "TM_FILENAME" => of_path(Path::file_name),
        "TM_FILENAME_BASE" => of_path(Path::file_stem),
        "TM_FILEPATH" => of_path(|path| Some(path.as_os_str())),
        "TM_DIRECTORY" => of_path(|path| path.parent().map(Path::as_os_str)),
        "CLIPBOARD" => Some(editor.clip.joined().replace("\r\n", "\n")),
        _ => None,
    };
    match Session::start(body, &variables, range, &buffer.text, buffer.indent, buffer.format.ending) {
        Ok((session, change)) => {
            editor.cursors.snippet = None;
            editor.apply(Edit::new(change, Place::At(vec![session.selection().into()])));
            editor.cursors.snippet = Some(session).filter(|session| !session.is_finished());
        }
        Err(cause) => editor.complain(format!("Snippet: {cause}")),
    }
}

/// Goes to the next or previous stop, if the cursor is in a snippet's stop.
pub fn step(editor: &mut Editor, forward: bool) -> bool {
    let (Some(mut session), cursor) = (editor.cursors.snippet.take(), editor.view().cursor()) else {
        return false;
    };
    if !(session.selection().start..=session.selection().end).contains(&cursor) {
        return false;
    }
    let goes_on = if forward { session.next() } else { session.previous() };
    editor.select_in_buffer(Selections::one(session.selection(), editor.text()), Reveal::Near);
    editor.cursors.snippet = goes_on.then_some(session);
    true
}

impl Editor {
    /// Brings the mirrors up to date after an edit, as a part of that edit.
    pub(in crate::editor) fn snippet_edited(&mut self, shape: &Shape) {
        let Some(mut session) = self.cursors.snippet.take() else { return };
        let (stop, cursor) = match session.edited(shape) {
            true => (session.selection(), self.view().cursor()),
            false => return,
        };
        if let Some(change) = session.sync(&self.buffer().text) {
            let cursor = (session.selection().start + cursor).saturating_sub(stop.start);
            let edit = Edit::new(change, Place::At(vec![(cursor..cursor).into()])).grouped(Grouping::Joined);
            self.commit(edit.outcome(&self.buffer().text, &self.view().selections));
        }
        self.cursors.snippet = Some(session);
    }
}
