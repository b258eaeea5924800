//! What else can be made of the matches: cursors, a new buffer, or a filter on lines.

use super::form::ready_finder;
use crate::config::Action;
use crate::editor::commands::cursors::{MAX_CURSORS, TOO_MANY_CURSORS};
use crate::editor::context::Context;
use crate::editor::document::LanguageChoice;
use crate::editor::edit::Edit;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::SearchMode;
use crate::editor::view::Reveal;
use crate::search::{Finder, LineFilter, Regions, ReplaceError, Subject};
use crate::text::{Primary, Progress, Selection, Selections, TextBuilder, counted};

/// Closes the form, and runs `work` on the searched text as a job.
pub fn with_matches<T: Send + 'static>(
    context: &mut Context,
    work: impl FnOnce(&Finder, &Subject, &Regions, &Progress) -> Result<T, ReplaceError>
    + Send
    + 'static,
    done: impl FnOnce(&mut Context, T) -> CommandResult + 'static,
) -> CommandResult {
    let mut finder = ready_finder(context)?;
    // An empty template would turn every match into nothing.
    if context.search.mode() != Some(SearchMode::Replace)
        || context.search.form().template().is_empty()
    {
        finder = context.search.form().entry().query.compile()?;
    }
    let subject = context.document().subject();
    let regions = context.search.regions(&context.workspace);
    context.search.close(&mut context.workspace);
    context.search.clear_marks();
    context.run_job(
        "Searching",
        move |progress| work(&finder, &subject, &regions, progress),
        |context, result| done(context, result.map_err(CommandError::Matching)?),
    )
}

pub fn select(context: &mut Context, _: &Action) -> CommandResult {
    let gather = |finder: &Finder, subject: &Subject, regions: &Regions, progress: &Progress| {
        let mut all = Vec::new();
        for region in regions.all() {
            let mut matches = finder.matches(subject, region.clone(), progress.token());
            while all.len() <= MAX_CURSORS
                && let Some(found) = matches.next()?
            {
                all.push(Selection::from(found));
            }
        }
        Ok(all)
    };
    with_matches(context, gather, |context, all| {
        if all.is_empty() {
            return Err(CommandError::NoMatches(None));
        }
        if all.len() > MAX_CURSORS {
            return Err(TOO_MANY_CURSORS);
        }
        let cursor = context.workspace.view().cursor();
        let nearest = Primary::At(all.partition_point(|selection| selection.end() < cursor));
        context.workspace.select(
            Selections::new(all, nearest, context.document().text()),
            Reveal::Far,
        );
        Ok(())
    })
}

pub fn extract(context: &mut Context, _: &Action) -> CommandResult {
    with_matches(context, Finder::extract, |context, text| {
        if text.is_empty() {
            return Err(CommandError::NoMatches(None));
        }
        context.open_generated("matches", text, LanguageChoice::Detected);
        Ok(())
    })
}

pub fn copy_lines(context: &mut Context, _: &Action) -> CommandResult {
    let language = context
        .document()
        .language()
        .map(|language| language.name().to_owned());
    let copy = |finder: &Finder, subject: &Subject, regions: &Regions, progress: &Progress| {
        let text = &subject.text;
        let mut lines = TextBuilder::default();
        for run in finder.matching_lines(subject, regions, progress)? {
            lines.push(&text.slice_with_lf(text.line_start(run.first)..text.line_end(run.last)));
            lines.push("\n");
        }
        Ok(lines.finish())
    };
    with_matches(context, copy, |context, text| {
        if text.is_empty() {
            return Err(CommandError::NoMatches(None));
        }
        let language = language.map_or(LanguageChoice::PlainText, LanguageChoice::Named);
        context.open_generated("matching lines", text, language);
        Ok(())
    })
}

pub fn filter_lines(context: &mut Context, filter: LineFilter) -> CommandResult {
    context.check_writable()?;
    let before = context.workspace.snapshot();
    let work = move |finder: &Finder, subject: &Subject, regions: &Regions, progress: &Progress| {
        let removed = finder.filter_lines(subject, regions, filter, progress)?;
        Ok((Edit::of(removed.change).prepare(&before), removed.count))
    };
    with_matches(context, work, |context, (transaction, count)| {
        context.commit_to_document(transaction)?;
        context
            .messages
            .inform(format!("Removed {}", counted(count, "line")));
        Ok(())
    })
}
