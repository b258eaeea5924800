//! Where a tokenizer finds the grammars that its own includes.

use std::sync::Arc;

use super::model::Grammar;

pub trait Library: Send + Sync {
    /// Whether [`Library::grammar`] would find one. This is cheaper, since nothing is loaded.
    fn has(&self, scope: &str) -> bool;

    /// The grammar with this scope name.
    fn grammar(&self, scope: &str) -> Option<Arc<Grammar>>;

    /// The grammar of the language with this name or alias.
    fn named(&self, _name: &str) -> Option<Arc<Grammar>> {
        None
    }

    /// The grammars that ask to be injected into the one of this scope.
    fn injected_into(&self, _scope: &str) -> Vec<Arc<Grammar>> {
        Vec::new()
    }
}
