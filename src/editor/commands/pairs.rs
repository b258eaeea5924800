//! Typing brackets and quotes in pairs. `syntax::pairs` decides where a pair may open.

use std::ops::Range;

use crate::editor::context::Context;
use crate::editor::document::OpenPair;
use crate::editor::edit::{Edit, Placement, Snapshot};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Focus;
use crate::syntax::{Pair, Pairing};
use crate::text::{Change, Grouping, Selection, Text, words};

/// With more cursors than this, a key types only itself: each cursor costs a look at the grammar.
const MAX_CURSORS: usize = 200;

/// What a key does at one cursor.
enum Stroke {
    Plain,
    Opens(Pair),
    /// It types over the closer that the editor has added.
    Closes(OpenPair),
}

/// The pairs that typing heeds just now.
pub fn in_force(context: &Context) -> &[Pair] {
    let document = context.document();
    let applies = document.editing().auto_pairs
        && context.focus() == Focus::Buffer
        && context.workspace.selections().count() <= MAX_CURSORS;
    match document.language() {
        Some(language) if applies => language.pairs(),
        _ => &[],
    }
}

/// Types a character where pairs are in force.
pub fn type_char(context: &mut Context, typed: char, grouping: Grouping) -> CommandResult {
    context.check_writable()?;
    let before = context.workspace.snapshot();
    let mut pairs = in_force(context).iter().copied();
    let opened = pairs.find(|pair| pair.open == typed);
    let are_all_selected = !before.selections.all().iter().any(Selection::is_empty);
    // A snippet's placeholder is selected in order to be typed over.
    if let Some(pair) = opened.filter(|_| are_all_selected && !context.workspace.has_snippet()) {
        return context.commit_to_document(surrounded(&before, pair).prepare(&before));
    }
    let document = context.workspace.document_mut();
    document.update_open_pairs(|open| open.keep_around(&before.selections));
    let mut strokes = Vec::new();
    for selection in before.selections.all() {
        let around = document.open_pair_around(selection.head);
        let stroke = match document.pairing() {
            Some(pairing) if selection.is_empty() => {
                stroke_at(pairing, selection.head, typed, opened, around)
            }
            _ => Stroke::Plain,
        };
        if let Stroke::Closes(closed) = stroke {
            document.update_open_pairs(|open| open.remove(closed));
        }
        strokes.push(stroke);
    }
    let edit = typed_as(&before, &strokes, typed).grouped(grouping);
    context.commit_to_document(edit.prepare(&before))?;
    note_opened(context, &strokes);
    // Only punctuation can end a string or a comment.
    if !words::is_word(typed) && !typed.is_whitespace() {
        while drop_needless_closers(context, typed)? {}
    }
    Ok(())
}

fn stroke_at(
    mut pairing: Pairing,
    at: usize,
    typed: char,
    opened: Option<Pair>,
    around: Option<OpenPair>,
) -> Stroke {
    if let Some(open) = around
        && open.pair.close == typed
        && is_next(pairing.text, at, open)
        && !pairing.is_escaped(open.pair, at)
    {
        return Stroke::Closes(open);
    }
    match opened {
        Some(pair) if pairing.opens(pair, at) => Stroke::Opens(pair),
        _ => Stroke::Plain,
    }
}

/// Whether a pair's closer comes next. That of a bracket may start the next line, where Enter has put it.
fn is_next(text: &Text, at: usize, open: OpenPair) -> bool {
    let line = text.line_of(at);
    let starts_next_line =
        || at == text.line_end(line) && words::indentation(text, line.next()).end == open.closer;
    open.closer == at || (open.pair.is_bracket() && starts_next_line())
}

fn typed_as(before: &Snapshot, strokes: &[Stroke], typed: char) -> Edit {
    let mut change = Change::default();
    let mut ends = Vec::new();
    for (selection, stroke) in before.selections.all().iter().zip(strokes) {
        let mut range = selection.range();
        let mut added = String::new();
        match stroke {
            Stroke::Plain => {}
            Stroke::Opens(pair) => added.push(pair.close),
            Stroke::Closes(open) => range.end = open.closer + typed.len_utf8(),
        }
        ends.push((range.end, added.len()));
        change.replace(range, &format!("{typed}{added}"));
    }
    Edit::with_cursors_inside(change, &ends)
}

/// Puts a pair around each selection, which stays selected.
fn surrounded(before: &Snapshot, pair: Pair) -> Edit {
    let mut change = Change::default();
    let mut placed = Vec::new();
    let mut shift = 0;
    for selection in before.selections.all() {
        change.insert(selection.start(), &pair.open.to_string());
        change.insert(selection.end(), &pair.close.to_string());
        shift += pair.open.len_utf8();
        placed.push(selection.with_range(selection.start() + shift..selection.end() + shift));
        shift += pair.close.len_utf8();
    }
    Edit::new(change, Placement::At(placed))
}

/// Each cursor that has just opened a pair stands inside it.
fn note_opened(context: &mut Context, strokes: &[Stroke]) {
    let selections = context.workspace.selections();
    let opened = |(cursor, stroke): (&Selection, &Stroke)| match *stroke {
        Stroke::Opens(pair) => Some(OpenPair {
            pair,
            opener: cursor.head.checked_sub(pair.open.len_utf8())?,
            closer: cursor.head,
        }),
        Stroke::Plain | Stroke::Closes(_) => None,
    };
    let opened = selections.all().iter().zip(strokes).filter_map(opened);
    let document = context.workspace.document_mut();
    document.update_open_pairs(|open| open.add(opened));
}

/// Takes away each added closer at a cursor whose opener has turned out to open nothing. Says whether
/// there was one.
fn drop_needless_closers(context: &mut Context, typed: char) -> Result<bool, CommandError> {
    let before = context.workspace.snapshot();
    let document = context.workspace.document_mut();
    let mut change = Change::default();
    for cursor in before.selections.all() {
        if let Some(open) = document.open_pair_around(cursor.head)
            && open.closer == cursor.head
            && let Some(mut pairing) = document.pairing()
            && !pairing.still_holds(open.pair, open.opener, open.closer)
        {
            let mut end = open.closer + open.pair.close.len_utf8();
            // Without that closer in the way, the key would have typed over the next one.
            let outer = document.open_pair_around(end);
            if outer.is_some_and(|outer| outer.closer == end && outer.pair.close == typed) {
                end += typed.len_utf8();
            }
            change.replace(open.closer..end, "");
        }
    }
    let has_dropped = !change.is_empty();
    context.commit_to_document(Edit::of(change).grouped(Grouping::Joined).prepare(&before))?;
    Ok(has_dropped)
}

/// For each cursor that stands in an empty pair, in order: the range of that pair.
pub fn empty_at_cursors(context: &mut Context) -> Vec<Range<usize>> {
    if in_force(context).is_empty() {
        return Vec::new();
    }
    let selections = context.workspace.selections();
    let Some(mut pairing) = context.workspace.document_mut().pairing() else {
        return Vec::new();
    };
    let range = |cursor: &Selection| {
        let pair = pairing.empty_pair_at(cursor.head)?;
        Some(cursor.head - pair.open.len_utf8()..cursor.head + pair.close.len_utf8())
    };
    selections.all().iter().filter_map(range).collect()
}

/// Whether an offset lies between the two characters of a pair of brackets.
pub fn is_between_brackets(pairs: &[Pair], text: &Text, at: usize) -> bool {
    pairs.iter().any(|pair| {
        let opener = at.checked_sub(pair.open.len_utf8());
        pair.is_bracket()
            && text.char_at(at) == Some(pair.close)
            && opener.is_some_and(|opener| text.slice(opener..at).chars().eq([pair.open]))
    })
}
