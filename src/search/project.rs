//! Find and replace across a folder, for the editor: results to look through, then the chosen ones applied.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lariat_engine::SearchError;

pub use super::hits::{FileResult, Hit};
use super::journal::{Journal, Rewrite};
pub use super::journal::{Report, undo};
use super::walk::{FileProblem, Found, Walk};
use super::{Finder, Subject, in_order};
use crate::file::{Decoded, Opened, decode, resolve};
use crate::syntax::Languages;
use crate::text::{Change, Progress, Text};

/// Gives `sink` each file that has matches or a problem, in the walk's order, until all are done or
/// `progress`, which counts files, is cancelled. `open` holds the buffers, by `file::resolve`d path.
pub fn search(
    walk: &Walk,
    finder: &Finder,
    open: &HashMap<PathBuf, Subject>,
    languages: &Languages,
    progress: &Progress,
    mut sink: impl FnMut(Result<FileResult, FileProblem>) + Send,
) -> Result<(), String> {
    let search_file = |found: Found| {
        let may_be_open = found.named
            || open
                .keys()
                .any(|path| path.file_name() == found.path.file_name());
        let subject = match may_be_open
            .then(|| open.get(&resolve(&found.path)))
            .flatten()
        {
            Some(buffer) => Some(buffer.clone()),
            None => read_if_matching(&found, finder, languages, progress)?,
        };
        let Some(subject) = subject else {
            return Ok(None);
        };
        FileResult::of(found.path.clone(), finder, &subject, progress.token())
            .map_err(|error| FileProblem::new(&found.path, error))
    };
    progress.begin(0);
    let deliver = |result: Result<Option<FileResult>, FileProblem>| {
        if progress.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        progress.advance(1);
        result.transpose().into_iter().for_each(&mut sink);
        Ok(())
    };
    let _cancelled = in_order(walk.files()?, |found| search_file(found?), deliver);
    Ok(())
}

/// Most files have no match, and are spared being made into a rope.
fn read_if_matching(
    found: &Found,
    finder: &Finder,
    languages: &Languages,
    progress: &Progress,
) -> Result<Option<Subject>, FileProblem> {
    let content = found
        .open()
        .and_then(|opened| opened.content(None, !found.named));
    let Some(content) = content.map_err(|error| FileProblem::new(&found.path, error))? else {
        return Ok(None);
    };
    let Decoded { text, format } = content.decode();
    if !finder.is_scoped()
        && finder
            .matches_in(&text, &format, None, progress.token())
            .next()
            == Ok(None)
    {
        return Ok(None);
    }
    let language = finder
        .is_scoped()
        .then(|| languages.detect(Some(&found.path), &text))
        .flatten();
    Ok(Some(Subject {
        text: Text::from(&*text),
        ending: format.ending,
        mixed: format.mixed,
        language,
    }))
}

/// The change that replaces the ticked matches, for a text of which the result `is_current`.
pub fn change_for(result: &FileResult, ticked: &[bool]) -> Change {
    let mut change = Change::default();
    for index in (0..result.hit_count()).filter(|&index| ticked.get(index) == Some(&true)) {
        if let Hit {
            range,
            replacement: Some(replacement),
            ..
        } = result.hit(index)
        {
            change.replace(range, replacement);
        }
    }
    change
}

/// Replaces the ticked matches in files on disk, as one step for `undo`. If cancelled, it changes nothing.
pub fn apply(
    files: &[(&FileResult, &[bool])],
    state_dir: Option<&Path>,
    progress: &Progress,
) -> Result<Report, String> {
    let journal = Journal::new(state_dir);
    let mut problems = Vec::new();
    let stage = |&(result, ticked): &(&FileResult, &[bool])| {
        progress.advance(1);
        stage(&journal, result, ticked).map_err(|cause| FileProblem::new(&result.path, cause))
    };
    progress.begin(files.len() as u64);
    let wanted = files
        .iter()
        .filter(|(_, ticked)| ticked.contains(&true))
        .take_while(|_| !progress.is_cancelled());
    let Ok(()) = in_order(wanted, stage, |staged| {
        problems.extend(staged.err());
        Ok::<_, std::convert::Infallible>(())
    });
    let mut report = journal.commit(progress)?;
    report.problems.append(&mut problems);
    Ok(report.sorted())
}

fn stage(journal: &Journal, result: &FileResult, ticked: &[bool]) -> Result<(), String> {
    let opened = Opened::at(&result.path).map_err(|error| error.to_string())?;
    let old = opened.read().map_err(|error| error.to_string())?;
    let Decoded { text, format } = decode(&old, None);
    let text = Text::from(&*text);
    if !result.is_current(&text) {
        return Err("it has changed since the search".into());
    }
    let new = format
        .encode(text.apply(&change_for(result, ticked)).to_string())
        .map_err(|error| error.to_string())?;
    let matches = ticked.iter().filter(|&&tick| tick).count();
    journal.stage(Rewrite {
        path: &result.path,
        stamp: opened.stamp(),
        old: &old,
        new,
        matches,
    })
}
