//! Works out what a recipe would do to a project's files and open buffers, and changes nothing.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lariat_engine::SearchError;

use super::{Recipe, Serials, StepError};
use crate::file::diff::{Sides, unified};
use crate::file::{Format, difference, fingerprint, resolve};
use crate::search::project::{FileEdit, ProjectFiles, Read};
use crate::search::walk::{FileProblem, GlobError};
use crate::search::{Caveat, Caveats, Subject};
use crate::text::{Progress, Text};

#[derive(Default)]
pub struct Plan {
    pub edits: Vec<FileEdit>,
    /// All the edits, for people to read.
    pub diff: String,
    /// The files that could not be read.
    pub problems: Vec<FileProblem>,
    pub caveats: Caveats,
}

#[derive(Debug, thiserror::Error)]
pub enum PlanError {
    #[error(transparent)]
    Glob(#[from] GlobError),
    #[error(transparent)]
    Step(FileProblem),
    #[error(transparent)]
    Search(#[from] SearchError),
}

impl Plan {
    /// Adds the edit from `old`, which is stored in `formats.old`, to `new`; unless that changes nothing.
    pub fn add(&mut self, path: &Path, old: &Subject, new: &Text, formats: Sides<&Format>) {
        let change = difference(&old.text, new);
        let is_converted = formats.old != formats.new;
        if change.is_empty() && !is_converted {
            return;
        }
        let name = if old.origin.path.is_empty() {
            path.to_string_lossy()
        } else {
            (*old.origin.path).into()
        };
        if is_converted {
            self.diff += &format!(
                "# {name}: {} becomes {}\n",
                formats.old.label(),
                formats.new.label()
            );
        }
        self.diff += &unified(
            Sides {
                old: &name,
                new: &name,
            },
            &old.text,
            new,
        );
        self.edits.push(FileEdit {
            path: path.to_owned(),
            fingerprint: fingerprint(&old.text, old.text.len()),
            count: change.shape().edit_count(),
            change,
            format: is_converted.then(|| formats.new.clone()),
        });
    }
}

impl Recipe {
    /// `formats` are those of the open buffers, by their paths.
    pub fn plan(
        &self,
        project: &ProjectFiles,
        formats: &HashMap<PathBuf, Format>,
        progress: &Progress,
    ) -> Result<Plan, PlanError> {
        let mut plan = Plan::default();
        let mut serials = Serials::default();
        for file in project.files()? {
            if progress.is_cancelled() {
                return Err(SearchError::Cancelled.into());
            }
            let read = file.and_then(|file| match project.read(&file) {
                Ok(read) => Ok((file.path, read)),
                Err(error) => Err(FileProblem::new(&file.path, error)),
            });
            let (path, subject, format) = match read {
                Ok((path, Read::File(subject, format))) => (path, subject, format),
                Ok((path, Read::Buffer(subject))) => {
                    let format = formats.get(&resolve(&path)).cloned().unwrap_or_default();
                    (path, subject, format)
                }
                Ok((path, Read::Skipped(kind))) => {
                    plan.caveats.add(&path, Caveat::Skipped(kind));
                    continue;
                }
                Err(problem) => {
                    plan.problems.push(problem);
                    continue;
                }
            };
            let name =
                |error: StepError| PlanError::Step(error.in_file(Path::new(&*subject.origin.path)));
            let outcome = self
                .run(subject.clone(), format.clone(), &mut serials, progress)
                .map_err(name)?;
            let formats = Sides {
                old: &format,
                new: &outcome.format,
            };
            plan.add(&path, &subject, &outcome.text, formats);
        }
        Ok(plan)
    }
}
