//! `edit-results`: the lines that a search has found, in a buffer of their own. Saving it changes the texts that they
//! came from. `search::excerpts` keeps track of which line goes where.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use super::applying::{self, Batch};
use super::form::ready_finder;
use super::project::conclude;
use crate::config::Action;
use crate::editor::commands::files::AfterSave;
use crate::editor::commands::waiting;
use crate::editor::context::Context;
use crate::editor::document::{DocumentId, EditedResults, LanguageChoice, Proposal};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::SearchMode;
use crate::editor::jobs::OnCancel;
use crate::editor::search::Section;
use crate::file::fingerprint;
use crate::search::excerpts::{Excerpts, Source};
use crate::search::extend_runs;
use crate::search::project::{FileEdit, ProjectFiles, Read};
use crate::search::walk::WalkedFile;
use crate::text::measure::width;
use crate::text::{Position, Progress, Seams, Text, counted};

const TITLE: &str = "results";
/// Each undo step of the buffer keeps an offset for each excerpt.
const MAX_EXCERPTS: usize = if cfg!(test) { 50 } else { 100_000 };

/// What a job makes ready to be shown.
struct Gathered {
    results: EditedResults,
    text: Text,
    seams: Seams,
}

impl Gathered {
    fn new(
        sources: Vec<Source>,
        context_lines: usize,
        paths: Arc<[PathBuf]>,
        unnamed: Option<DocumentId>,
    ) -> Result<Gathered, CommandError> {
        let label =
            |source: &Source| width(&format!("{}:{}", source.name, source.text.line_count()), 1);
        let label_width = sources
            .iter()
            .map(label)
            .max()
            .ok_or(CommandError::NoMatches(None))?;
        let excerpts = Excerpts::new(sources, context_lines);
        if excerpts.count() > MAX_EXCERPTS {
            return Err(CommandError::TooMany {
                limit: MAX_EXCERPTS,
                things: "places to edit",
            });
        }
        let (text, seams) = excerpts.joined();
        let results = EditedResults {
            excerpts: Arc::new(excerpts),
            paths,
            unnamed,
            label_width,
        };
        Ok(Gathered {
            results,
            text,
            seams,
        })
    }
}

pub fn edit(context: &mut Context, _: &Action) -> CommandResult {
    if context.search.mode() == Some(SearchMode::Project) {
        ready_finder(context)?;
        return waiting::for_all_results(context, edit_project);
    }
    if context.document().proposal().is_some() {
        return Err(CommandError::DoesNothingHere("edit-results".to_owned()));
    }
    let finder = ready_finder(context)?;
    let regions = context.search.regions(&context.workspace);
    let context_lines = context.search.project().context_lines();
    let document = context.document();
    let subject = document.subject();
    let name = document.name().to_owned();
    let path = document
        .path()
        .map_or_else(|| PathBuf::from(&name), ToOwned::to_owned);
    let unnamed = document.path().is_none().then(|| document.id());
    let language = document
        .language()
        .map(|language| language.name().to_owned());
    let work = move |progress: &Progress| {
        let matching = finder.matching_lines(&subject, &regions, progress)?;
        if matching.is_empty() {
            return Err(CommandError::NoMatches(finder.why_nothing(&subject)));
        }
        let source = Source {
            name,
            text: subject.text,
            ending: subject.ending,
            matching,
        };
        Gathered::new(vec![source], context_lines, [path].into(), unnamed)
    };
    context.search.close(&mut context.workspace);
    context.run_job("Searching", work, |context, gathered| {
        show(context, gathered?, language);
        Ok(())
    })
}

/// Takes the ticked matches.
fn edit_project(context: &mut Context) -> CommandResult {
    let project = context.search.project();
    let sections: Vec<Section> = project.results().ticked_sections().cloned().collect();
    let context_lines = project.context_lines();
    let files = context
        .search
        .project_files(&context.workspace, &context.setup);
    let work = move |progress: &Progress| {
        let mut sources = Vec::new();
        let mut paths = Vec::new();
        let mut languages = Vec::new();
        for section in sections.iter().take_while(|_| !progress.is_cancelled()) {
            if let Some((source, language)) = source_of(section, &files) {
                sources.push(source);
                languages.push(language);
                paths.push(section.result().path.clone());
            }
        }
        let left_out = sections.len() - sources.len();
        languages.sort();
        let commonest = languages
            .chunk_by(PartialEq::eq)
            .max_by_key(|same| same.len());
        let language = commonest.and_then(|same| same[0].clone());
        Ok((
            Gathered::new(sources, context_lines, paths.into(), None)?,
            language,
            left_out,
        ))
    };
    context.run_job(
        "Reading",
        work,
        |context, result: Result<_, CommandError>| {
            let (gathered, language, left_out) = result?;
            show(context, gathered, language);
            if left_out > 0 {
                let files = counted(left_out, "file");
                context
                    .messages
                    .warn(format!("Left out {files} that changed since the search"));
            }
            Ok(())
        },
    )
}

/// With the name of its language. `None` if the text is no longer the one that was searched.
fn source_of(section: &Section, files: &ProjectFiles) -> Option<(Source, Option<String>)> {
    let result = section.result();
    let file = WalkedFile {
        path: result.path.clone(),
        is_named: true,
    };
    let (Read::Buffer(subject) | Read::File(subject, _)) = files.read(&file).ok()? else {
        return None;
    };
    if !result.is_current(&subject.text) {
        return None;
    }
    let mut matching = Vec::new();
    for (hit, _) in result
        .hits()
        .zip(section.ticked())
        .filter(|(_, is_ticked)| **is_ticked)
    {
        extend_runs(&mut matching, subject.text.lines_of(hit.range));
    }
    let source = Source {
        name: subject.origin.path.to_string(),
        text: subject.text,
        ending: subject.ending,
        matching,
    };
    Some((
        source,
        subject.language.map(|language| language.name().to_owned()),
    ))
}

fn show(context: &mut Context, gathered: Gathered, language: Option<String>) {
    let language = language.map_or(LanguageChoice::PlainText, LanguageChoice::Named);
    context.open_generated(TITLE, gathered.text, language);
    let proposal = Proposal::Results(gathered.results);
    context
        .workspace
        .document_mut()
        .propose(proposal, gathered.seams);
    context.search.mark_matches(&context.workspace);
    let message = format!(
        "Edit these lines; {} applies the changes",
        context.how_to("save")
    );
    context.messages.inform(message);
}

/// Whether the list of a project search or a buffer of results is what the user is looking at.
pub fn are_in_sight(context: &Context) -> bool {
    context.search.mode() == Some(SearchMode::Project)
        || matches!(context.document().proposal(), Some(Proposal::Results(_)))
}

/// Shows so many more lines on each side of a match, in the results that `are_in_sight`.
pub fn change_context(context: &mut Context, more: isize) -> CommandResult {
    let changed = move |lines: usize| lines.saturating_add_signed(more);
    if context.search.mode() == Some(SearchMode::Project) {
        let lines = changed(context.search.project().context_lines());
        context
            .search
            .set_context_lines(lines, &context.workspace, &context.setup);
        return Ok(());
    }
    let document = context.document();
    let Some(Proposal::Results(results)) = document.proposal().cloned() else {
        return Err(CommandError::NoResults);
    };
    if document.is_modified() {
        return Err(CommandError::ResultsEdited);
    }
    let language = document
        .language()
        .map(|language| language.name().to_owned());
    let cursor_line = document.text().line_of(context.workspace.view().cursor());
    let place = results
        .excerpts
        .origin_of(cursor_line, document.text(), document.seams());
    let work = move |_: &Progress| {
        let lines = changed(results.excerpts.context());
        let gathered = Gathered::new(
            results.excerpts.sources().to_vec(),
            lines,
            results.paths,
            results.unnamed,
        )?;
        let Gathered {
            results,
            text,
            seams,
        } = &gathered;
        let mut lines = text.lines_of(0..text.len()).lines();
        let line = lines.find(|&line| results.excerpts.origin_of(line, text, seams) >= place);
        Ok((line.unwrap_or(text.bottom_line()), gathered))
    };
    context.run_job(
        "Reading",
        work,
        |context, result: Result<_, CommandError>| {
            let (line, gathered) = result?;
            let old = context.document().id();
            show(context, gathered, language);
            let new = context.document().id();
            context.discard_generated(old, new);
            context.workspace.go_to(Position { line, character: 1 });
            Ok(())
        },
    )
}

/// The buffer counts as saved only if every text has taken its change.
pub fn save(context: &mut Context, results: EditedResults, then: AfterSave) -> CommandResult {
    let text = context.document().text().clone();
    let seams = context.document().seams().clone();
    let batch = Batch {
        description: "edited results".to_owned(),
        unnamed: results.unnamed,
    };
    let EditedResults {
        excerpts, paths, ..
    } = results.clone();
    let plan = move || {
        let changes = excerpts
            .changes(&text, &seams)
            .map_err(CommandError::ResultsNotSaved)?;
        let changed = changes
            .into_iter()
            .enumerate()
            .filter(|(_, change)| !change.is_empty());
        let changed: Vec<_> = changed.collect();
        let edits = changed.iter().map(|(index, change)| {
            let old = &excerpts.sources()[*index].text;
            FileEdit {
                path: paths[*index].clone(),
                fingerprint: fingerprint(old, old.len()),
                change: change.clone(),
                format: None,
                count: change.shape().edit_count(),
            }
        });
        Ok((edits.collect(), changed))
    };
    applying::apply(context, batch, plan, move |context, applied, changed| {
        let left_alone: HashSet<PathBuf> = applied
            .problems
            .iter()
            .map(|problem| problem.path.clone())
            .collect();
        let work = move |_: &Progress| {
            let mut excerpts = Excerpts::clone(&results.excerpts);
            for (index, change) in changed {
                if !left_alone.contains(&results.paths[index]) {
                    excerpts.note_applied(index, &change);
                }
            }
            EditedResults {
                excerpts: Arc::new(excerpts),
                ..results
            }
        };
        context.run_job_with(
            "Replacing",
            OnCancel::Await,
            work,
            move |context, results| {
                let document = context.workspace.document_mut();
                document.propose(Proposal::Results(results), document.seams().clone());
                let is_complete = applied.problems.is_empty();
                if is_complete {
                    document.mark_saved();
                } else {
                    document.mark_unsaved();
                }
                conclude(
                    context,
                    &format!("Changed {}", applied.where_and_how_to_undo()),
                    applied.problems,
                );
                if is_complete {
                    then(context)
                } else {
                    Err(CommandError::NotSaved)
                }
            },
        )
    })
}
