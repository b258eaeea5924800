//! A document that has no file, and that changes other texts when it is saved.

use std::path::PathBuf;
use std::sync::Arc;

use super::DocumentId;
use crate::search::excerpts::Excerpts;
use crate::search::project::FileEdit;

/// Clones are cheap.
#[derive(Clone)]
pub enum Proposal {
    Results(EditedResults),
    /// The document shows the diff of these edits.
    Edits(Arc<PlannedEdits>),
}

/// The document is the joint text of some excerpts.
#[derive(Clone)]
pub struct EditedResults {
    pub excerpts: Arc<Excerpts>,
    /// For each source. A buffer without a file has its name here.
    pub paths: Arc<[PathBuf]>,
    /// Set if the only source is a buffer without a file.
    pub unnamed: Option<DocumentId>,
    /// Of the widest `name:line`.
    pub label_width: usize,
}

pub struct PlannedEdits {
    pub edits: Vec<FileEdit>,
    /// Set if the only edit is for a buffer without a file.
    pub unnamed: Option<DocumentId>,
    /// The buffer to go back to.
    pub asked_from: DocumentId,
    pub description: String,
}
