//! From a query to matches to edits, for one text or a tree of files.
//!
//! The rules of search and replace live in `Matches`. The preview, replace-one, replace-all, the project
//! search and the command line all step through it, so they cannot disagree.

pub mod advice;
mod bulk;
mod case;
mod caveats;
mod finder;
mod history;
mod hits;
mod index;
pub mod journal;
pub mod lines;
mod matches;
mod ordered;
mod programs;
pub mod project;
mod query;
mod regions;
mod scope_cache;
mod subject;
pub mod symbols;
pub mod tags;
pub mod walk;

pub use bulk::{Hint, LineFilter, Tally};
pub use caveats::{Caveat, Caveats};
pub use finder::Finder;
pub use history::{HistoryError, SearchHistory, StoredSearch};
pub use index::{Match, MatchIndex};
pub use matches::Matches;
pub use ordered::in_order;
pub use query::{Query, QueryError, QueryPart};
pub use regions::Regions;
pub use subject::Subject;

#[cfg(test)]
mod tests;
