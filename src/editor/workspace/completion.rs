//! The pop-up of completions. It does not take the keyboard: it lasts until the cursor or the text
//! changes, and typing opens it again with fewer rows.

use crate::syntax::SnippetDefinition;

pub struct Candidate {
    /// A word, a file's name, or a snippet's trigger.
    pub label: String,
    pub snippet: Option<SnippetDefinition>,
}

pub struct Completion {
    /// What stands before the cursor, and is replaced.
    pub prefix: String,
    /// Never empty.
    pub candidates: Vec<Candidate>,
    pub selected: usize,
}
