//! `complete-word`, and the keys that act on its pop-up. `candidates` finds what it offers.

use super::candidates::{self, Source};
use super::snippets;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::edit::Edit;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Focus;
use crate::editor::workspace::{Candidate, Completion, Streak};
use crate::text::{Direction, Progress};

/// While the pop-up is open, it goes to the next row.
pub fn complete_word(context: &mut Context, _: &Action) -> CommandResult {
    if step(context, Direction::Forward) {
        return Ok(());
    }
    context.check_writable()?;
    look_up(context, |context, completion| {
        match completion.candidates.len() {
            0 => return Err(CommandError::NoCompletions),
            1 => return insert(context, &completion),
            _ => context.workspace.set_streak(Streak::Completing(completion)),
        }
        Ok(())
    })
}

pub fn is_open(context: &Context) -> bool {
    context.focus() == Focus::Buffer && context.workspace.completion().is_some()
}

fn take(context: &mut Context) -> Option<Completion> {
    if !is_open(context) {
        return None;
    }
    match context.workspace.take_streak()? {
        Streak::Completing(completion) => Some(completion),
        _ => None,
    }
}

/// Selects the row above or below, and says whether the pop-up is open.
pub fn step(context: &mut Context, direction: Direction) -> bool {
    let Some(mut completion) = take(context) else {
        return false;
    };
    completion.selected = direction.step_around(completion.selected, completion.candidates.len());
    context.workspace.set_streak(Streak::Completing(completion));
    true
}

/// Inserts the selected row. `None` if the pop-up is not open.
pub fn accept(context: &mut Context) -> Option<CommandResult> {
    let completion = take(context)?;
    Some(insert(context, &completion))
}

/// Opens the pop-up again after a key has changed the word, unless that key has ended the word.
pub fn narrow(context: &mut Context) -> CommandResult {
    look_up(context, |context, completion| {
        if !completion.prefix.is_empty() && !completion.candidates.is_empty() {
            context.workspace.set_streak(Streak::Completing(completion));
        }
        Ok(())
    })
}

fn look_up(
    context: &mut Context,
    then: impl FnOnce(&mut Context, Completion) -> CommandResult + 'static,
) -> CommandResult {
    let workspace = &context.workspace;
    let document = context.document();
    let own = Source {
        text: document.text().clone(),
        cursor: workspace.view().cursor(),
    };
    let others = workspace
        .documents()
        .filter(|other| other.id() != document.id());
    let others: Vec<Source> = others
        .map(|other| Source {
            text: other.text().clone(),
            cursor: workspace
                .view_of(other.id())
                .map_or(0, |view| view.cursor()),
        })
        .collect();
    // A path starts from the file's own folder, or else from the project.
    let path = own.path_before().map(|(folder, name)| {
        let beside = document.path().map(|path| path.with_file_name(&folder));
        let folders = beside
            .into_iter()
            .chain([context.setup.typed_path(&folder)]);
        (folders.collect::<Vec<_>>(), name)
    });
    let word = own.word_before();
    let snippets: Vec<Candidate> = snippets::available(context)
        .filter(|snippet| !word.is_empty() && snippet.trigger.starts_with(&word))
        .filter(|_| workspace.selections().is_lone_cursor())
        .map(|snippet| Candidate {
            label: snippet.trigger.clone(),
            snippet: Some(snippet.clone()),
        })
        .collect();
    let work = move |progress: &Progress| {
        if let Some((folders, name)) = path {
            let names = candidates::names(&name, &folders);
            if !names.is_empty() {
                return listing(name, names);
            }
        }
        let words = candidates::words(&word, &own, &others, progress);
        let mut completion = listing(word, words);
        completion.candidates.extend(snippets);
        completion
    };
    context.run_job("Looking", work, then)
}

fn listing(prefix: String, labels: Vec<String>) -> Completion {
    let candidate = |label| Candidate {
        label,
        snippet: None,
    };
    Completion {
        prefix,
        candidates: labels.into_iter().map(candidate).collect(),
        selected: 0,
    }
}

/// At a cursor that does not stand after the prefix, nothing is replaced.
fn insert(context: &mut Context, completion: &Completion) -> CommandResult {
    let Completion { prefix, .. } = completion;
    let chosen = &completion.candidates[completion.selected];
    if let Some(snippet) = &chosen.snippet {
        return snippets::insert(context, &snippet.body, prefix.len());
    }
    context.edit(|text, selections| {
        Edit::each(selections, |selection| {
            let mut range = selection.head.saturating_sub(prefix.len())..selection.head;
            if text.slice(range.clone()) != *prefix {
                range.start = range.end;
            }
            (range, &chosen.label)
        })
    })
}
