//! Inserting a snippet and stepping through its stops. Where the stops lie is `syntax::snippet`'s affair.

use super::clipboard::with_shared_clip;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::Item;
use crate::editor::edit::{Edit, Placement, Snapshot, StaleChange};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::view::Reveal;
use crate::syntax::snippet::{Environment, Session, Site, Snippet};
use crate::syntax::{Literals, SnippetDefinition};
use crate::text::{Direction, Line, Progress, Selection, Selections, Text, words};

/// Those of the document's language, and then those for every language.
pub fn available(context: &Context) -> impl Iterator<Item = &SnippetDefinition> {
    let own = context
        .document()
        .language()
        .into_iter()
        .flat_map(|language| language.snippets());
    own.chain(context.setup.languages().global_snippets())
}

/// Whether `trigger` stands before `offset`, and is not just the end of a longer word.
fn is_typed_at(text: &Text, trigger: &str, offset: usize) -> bool {
    let before = text.slice(offset.saturating_sub(trigger.len() + char::MAX_LEN_UTF8)..offset);
    let rest = before.strip_suffix(trigger);
    !trigger.is_empty() && rest.is_some_and(|rest| !rest.ends_with(words::is_word))
}

/// Expands the longest trigger that ends at every cursor. If several snippets have it, the user picks.
/// With no trigger, or one in a string or a comment, it runs `otherwise`.
pub fn expand_or(
    context: &mut Context,
    otherwise: fn(&mut Context) -> CommandResult,
) -> CommandResult {
    let Snapshot {
        text,
        selections,
        version,
    } = context.workspace.snapshot();
    let is_typed = |snippet: &&SnippetDefinition| {
        selections
            .all()
            .iter()
            .all(|cursor| cursor.is_empty() && is_typed_at(&text, &snippet.trigger, cursor.head))
    };
    let mut candidates: Vec<SnippetDefinition> =
        available(context).filter(is_typed).cloned().collect();
    let Some(length) = candidates.iter().map(|snippet| snippet.trigger.len()).max() else {
        return otherwise(context);
    };
    candidates.retain(|snippet| snippet.trigger.len() == length);

    let language = context.document().language().cloned();
    let work = move |progress: &Progress| {
        let literals = Literals::find(
            &text,
            language.as_ref(),
            Line(0),
            selections.last().head,
            progress.token(),
        );
        literals.map(|literals| {
            selections
                .all()
                .iter()
                .all(|cursor| literals.is_code(cursor.head - 1))
        })
    };
    context.run_job("Editing", work, move |context, is_in_code| {
        if !is_in_code? {
            return otherwise(context);
        }
        if let [only] = &candidates[..] {
            return insert(context, &only.body, length);
        }
        let options = candidates
            .into_iter()
            .map(|snippet| (Item::new(snippet.description, ""), snippet.body));
        context.pick("Snippet", options.collect(), move |context, body| {
            // The file may have been reloaded meanwhile, and then the trigger is no longer there.
            if context.document().version() != version {
                return Err(StaleChange.into());
            }
            insert(context, &body, length)
        });
        Ok(())
    })
}

/// Lets the user pick among all the snippets.
pub fn choose(context: &mut Context, action: &Action) -> CommandResult {
    let option = |snippet: &SnippetDefinition| {
        (
            Item::new(&snippet.trigger, &snippet.description),
            snippet.body.clone(),
        )
    };
    let options: Vec<_> = available(context).map(option).collect();
    if options.is_empty() {
        return Err(CommandError::NoSnippets);
    }
    context.ask_choice(action, "Snippet", options, |context, body| {
        insert(context, &body, 0)
    })
}

/// Puts a snippet in place of each selection and the trigger before it.
pub fn insert(context: &mut Context, body: &str, trigger_length: usize) -> CommandResult {
    let snippet = Snippet::parse(body)?;
    if !snippet.uses_clipboard() {
        return start_session(context, &snippet, trigger_length, "");
    }
    with_shared_clip(context, move |context, clip| {
        start_session(context, &snippet, trigger_length, &clip.joined())
    })
}

fn start_session(
    context: &mut Context,
    snippet: &Snippet,
    trigger_length: usize,
    clipboard: &str,
) -> CommandResult {
    context.check_writable()?;
    let before = context.workspace.snapshot();
    let document = context.document();
    let environment = Environment {
        text: document.text(),
        indent: document.indent(),
        ending: document.format().ending,
        language: document.language(),
        path: document.path(),
        project_folder: context.setup.folder(),
        clipboard,
    };
    let site = |selection: &Selection| Site {
        selection: selection.range(),
        trigger_length,
    };
    let sites: Vec<Site> = before.selections.all().iter().map(site).collect();
    let (session, change) = Session::start(snippet, &sites, &environment);
    let stops = session.selections().map(Selection::from).collect();
    context.workspace.take_snippet();
    context.commit_to_document(Edit::new(change, Placement::At(stops)).prepare(&before))?;
    arrive_at_stop(context, session);
    Ok(())
}

/// Offers the stop's choices, and keeps the session if there is more to fill in.
fn arrive_at_stop(context: &mut Context, session: Session) {
    // Esc leaves the stop selected, to be typed over.
    if session.choices().len() > 1 {
        let options = session
            .choices()
            .iter()
            .map(|choice| (Item::new(choice, ""), choice.clone()));
        context.pick("Choose", options.collect(), |context, chosen| {
            let chosen = context.line_ending().restyle(&chosen);
            context.edit(|_, selections| Edit::insert(selections, &chosen))
        });
    }
    if !session.is_finished() {
        context.workspace.set_snippet(session);
    }
}

/// Goes to the next or previous stop, and says whether the cursor was in a snippet's stop.
pub fn step(context: &mut Context, direction: Direction) -> bool {
    let cursor = context.workspace.view().cursor();
    let Some(mut session) = context
        .workspace
        .take_snippet()
        .filter(|session| session.is_in_current_stop(cursor))
    else {
        return false;
    };
    match direction {
        Direction::Forward => session.go_to_next_stop(),
        Direction::Backward => session.go_to_previous_stop(),
    }
    let stops = session.selections().map(Selection::from).collect();
    let selections = Selections::new(
        stops,
        context.workspace.selections().same_primary(),
        context.document().text(),
    );
    context.workspace.select(selections, Reveal::Near);
    arrive_at_stop(context, session);
    true
}
