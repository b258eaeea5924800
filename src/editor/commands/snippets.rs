//! Inserting a snippet and stepping through its stops. Where the stops lie is `syntax::snippet`'s affair.

use std::ops::Range;

use crate::editor::Editor;
use crate::editor::dialogs::Item;
use crate::editor::edit::{Edit, Place};
use crate::editor::view::Reveal;
use crate::syntax::SnippetDefinition;
use crate::syntax::snippet::{Environment, Session, Site, Snippet};
use crate::text::{Grouping, Selection, Selections, Shape, Text, words};

/// Those of the buffer's language, and then those for every language.
fn available(editor: &Editor) -> impl Iterator<Item = &SnippetDefinition> {
    let language = editor.buffer().language.iter();
    let own = language.flat_map(|language| language.snippets());
    own.chain(editor.setup.languages.global_snippets())
}

/// Whether `trigger` stands before `offset`, and is not just the end of a longer word.
fn is_typed_at(text: &Text, trigger: &str, offset: usize) -> bool {
    let before = text.slice(offset.saturating_sub(trigger.len() + char::MAX_LEN_UTF8)..offset);
    let rest = before.strip_suffix(trigger);
    !trigger.is_empty() && rest.is_some_and(|rest| !rest.ends_with(words::is_word))
}

/// Expands the longest trigger that ends at every cursor, and says whether there was one. If several snippets have
/// that trigger, the user picks.
pub fn expand(editor: &mut Editor) -> bool {
    let buffer = editor.buffer();
    let is_typed = |snippet: &&SnippetDefinition| {
        editor.selections().all().iter().all(|cursor| {
            cursor.is_empty()
                && is_typed_at(&buffer.text, &snippet.trigger, cursor.head)
                && buffer.highlighter.is_code(cursor.head - 1)
        })
    };
    let mut candidates: Vec<&SnippetDefinition> = available(editor).filter(is_typed).collect();
    let Some(length) = candidates.iter().map(|one| one.trigger.len()).max() else {
        return false;
    };
    candidates.retain(|snippet| snippet.trigger.len() == length);
    if let [only] = candidates[..] {
        insert(editor, &only.body.clone(), length);
    } else {
        let item = |one: &SnippetDefinition| Item::new(&one.description, "").valued(&one.body);
        let items = candidates.into_iter().map(item).collect();
        pick_snippet(editor, items, length);
    }
    true
}

/// Lets the user pick among all the snippets.
pub fn choose(editor: &mut Editor) {
    let items: Vec<Item> = available(editor)
        .map(|one| Item::new(&one.trigger, &one.description).valued(&one.body))
        .collect();
    if items.is_empty() {
        return editor.inform("This language has no snippets");
    }
    pick_snippet(editor, items, 0);
}

fn pick_snippet(editor: &mut Editor, items: Vec<Item>, trigger_length: usize) {
    let text = editor.buffer().text.clone();
    editor.pick("Snippet", items, move |editor, body| {
        // The file may have been reloaded meanwhile, and then the trigger is no longer before the cursors.
        if editor.buffer().text.is_same(&text) {
            insert(editor, &body.to_string_lossy(), trigger_length);
        } else {
            editor.warn("No snippet was inserted: the text has changed");
        }
    });
}

/// Puts a snippet in place of each selection and the trigger before it.
fn insert(editor: &mut Editor, body: &str, trigger_length: usize) {
    match Snippet::parse(body) {
        Err(error) => editor.complain(format!("Bad snippet: {error}")),
        Ok(snippet) if snippet.uses_clipboard() => editor.with_clipboard(move |editor, clip| {
            start_session(editor, &snippet, trigger_length, &clip.joined());
        }),
        Ok(snippet) => start_session(editor, &snippet, trigger_length, ""),
    }
}

fn start_session(editor: &mut Editor, snippet: &Snippet, trigger_length: usize, clipboard: &str) {
    if !editor.is_writable() {
        return;
    }
    let buffer = editor.buffer();
    let environment = Environment {
        text: &buffer.text,
        indent: buffer.indent,
        ending: buffer.format.ending,
        language: buffer.language.as_ref(),
        path: buffer.path.as_deref(),
        project_folder: &editor.setup.folder,
        clipboard,
    };
    let site = |selection: &Selection| Site {
        selection: selection.range(),
        trigger_length,
    };
    let sites: Vec<Site> = editor.selections().all().iter().map(site).collect();
    let (session, change) = Session::start(snippet, &sites, &environment);
    editor.cursors.snippet = None;
    let stops = session.selections().map(Selection::from).collect();
    editor.apply(Edit::new(change, Place::At(stops)));
    arrive_at_stop(editor, session);
}

/// Offers the stop's choices, and keeps the session if there is more to fill in.
fn arrive_at_stop(editor: &mut Editor, session: Session) {
    offer_choices(editor, session.choices());
    if !session.is_finished() {
        editor.cursors.snippet = Some(session);
    }
}

/// Lets the user pick what the selected stop holds. Esc leaves it selected, to be typed over.
fn offer_choices(editor: &mut Editor, choices: &[String]) {
    if choices.len() < 2 {
        return;
    }
    let item = |choice: &String| Item::new(choice, "").valued(choice);
    let items = choices.iter().map(item).collect();
    editor.pick("Choose", items, |editor, chosen| {
        let chosen = chosen.to_string_lossy();
        let chosen = editor.buffer().format.ending.restyle(&chosen);
        editor.apply(Edit::each(editor.selections(), |selection| {
            (selection.range(), &chosen)
        }));
    });
}

/// Goes to the next stop, and says whether the cursor was in a snippet's stop.
pub fn next_stop(editor: &mut Editor) -> bool {
    step(editor, Session::go_to_next_stop)
}

/// Goes to the previous stop, and says whether the cursor was in a snippet's stop.
pub fn previous_stop(editor: &mut Editor) -> bool {
    step(editor, Session::go_to_previous_stop)
}

fn step(editor: &mut Editor, go: fn(&mut Session)) -> bool {
    let Some(mut session) = editor.cursors.snippet.take() else {
        return false;
    };
    if !session.is_in_current_stop(editor.view().cursor()) {
        return false;
    }
    go(&mut session);
    let stops = session.selections().map(Selection::from).collect();
    let primary = editor.selections().primary_index();
    let selections = Selections::new(stops, primary, editor.text());
    editor.select_in_buffer(selections, Reveal::Near);
    arrive_at_stop(editor, session);
    true
}

impl Editor {
    /// Brings the mirrors up to date after an edit, as a part of that edit.
    pub(in crate::editor) fn snippet_edited(&mut self, shape: &Shape) {
        let session = self.cursors.snippet.take();
        let Some(mut session) = session.and_then(|session| session.follow(shape)) else {
            return;
        };
        let old_stops: Vec<Range<usize>> = session.selections().collect();
        let change = session.update_mirrors(&self.buffer().text);
        if !change.is_empty() {
            let selections = &self.view().selections;
            let heads = selections.all().iter().map(|selection| selection.head);
            let cursors = session.carry_cursors(&old_stops, heads);
            let cursors = cursors.into_iter().map(Selection::cursor).collect();
            let edit = Edit::new(change, Place::At(cursors)).grouped(Grouping::Joined);
            self.commit(edit.outcome(&self.buffer().text, selections));
        }
        self.cursors.snippet = Some(session);
    }
}
