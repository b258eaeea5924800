//! `--grammars`: a folder of TextMate grammars in place of the languages.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::cli::output::{tell_each, write_line};
use crate::config::Problem;
use crate::syntax::grammar::Folder;
use crate::syntax::tokenizer::Tokenizer;

#[derive(Debug, thiserror::Error)]
pub enum GrammarsError {
    #[error("--grammars needs --scope, such as --scope source.rust")]
    NoScopeGiven,
    #[error("{0}")]
    Unreadable(Problem),
    #[error("no grammar in {} has the scope name {scope}{}", .folder.display(), in_brackets(.unreadable.as_ref()))]
    ScopeNotFound {
        folder: PathBuf,
        scope: String,
        /// A file that may be the one meant.
        unreadable: Option<Problem>,
    },
    #[error("{0}")]
    CheckFailed(CheckSummary),
}

fn in_brackets(problem: Option<&Problem>) -> String {
    problem
        .map(|problem| format!(" ({problem})"))
        .unwrap_or_default()
}

#[derive(Debug, Default)]
pub struct CheckSummary {
    grammars: usize,
    patterns: usize,
    problems: usize,
}

impl std::fmt::Display for CheckSummary {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "{} grammars, {} patterns, {} problems",
            self.grammars, self.patterns, self.problems
        )
    }
}

pub(super) fn tokenizer(path: &Path, scope: Option<&str>) -> Result<Tokenizer, GrammarsError> {
    let scope = scope.ok_or(GrammarsError::NoScopeGiven)?;
    let folder = Folder::open(path).map_err(GrammarsError::Unreadable)?;
    match folder.load(scope) {
        Some(Ok(grammar)) => Ok(Tokenizer::new(grammar, Arc::new(folder))),
        Some(Err(problem)) => Err(GrammarsError::Unreadable(problem)),
        None => Err(GrammarsError::ScopeNotFound {
            folder: path.to_owned(),
            scope: scope.to_owned(),
            unreadable: folder.read_each().find_map(Result::err),
        }),
    }
}

/// `--check`: loads every grammar and compiles every pattern.
pub(super) fn check(path: &Path) -> Result<(), GrammarsError> {
    let folder = Folder::open(path).map_err(GrammarsError::Unreadable)?;
    let mut summary = CheckSummary::default();
    for loaded in folder.read_each() {
        summary.grammars += 1;
        let problems = match loaded {
            Ok(grammar) => {
                let report = grammar.check();
                summary.patterns += report.pattern_count;
                report.problems
            }
            Err(problem) => vec![problem],
        };
        summary.problems += problems.len();
        tell_each(problems);
    }
    if summary.problems > 0 {
        return Err(GrammarsError::CheckFailed(summary));
    }
    write_line(&summary.to_string());
    Ok(())
}
