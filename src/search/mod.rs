//! From a query to matches to edits, for one text or a tree of files.
//!
//! The rules of search and replace live in `Matches`. The preview, replace-one, replace-all, the project
//! search and the command line all step through it, so they cannot disagree.

pub mod advice;
mod bulk;
mod candidates;
mod case;
mod caveats;
mod choice;
mod delimited;
pub mod excerpts;
mod finder;
mod history;
mod hits;
mod index;
pub mod journal;
pub mod lines;
mod matches;
mod naming;
mod nth;
mod ordered;
mod pairs;
mod programs;
pub mod project;
mod query;
pub mod recipe;
mod regions;
mod scope_cache;
mod searchable;
mod subject;
pub mod symbols;
pub mod tags;
pub mod walk;

pub use bulk::{CountedChange, Hint, LineFilter, Tally, extend_runs};
pub use caveats::{Caveat, Caveats};
pub use delimited::cut_at_delimiter;
pub use finder::Finder;
pub use history::{HistoryError, SearchHistory, StoredSearch};
pub use index::{Match, MatchIndex};
pub use matches::{Matches, ReplaceError};
pub use nth::{BadNth, Nth};
pub use ordered::{Threads, in_order, in_order_on};
pub use pairs::{GuessedTable, Pair, Pairs, TableError, TableRow, read_table};
pub use query::{Query, QueryError, QueryPart};
pub use regions::Regions;
pub use searchable::Searchable;
pub use subject::{Origin, Subject};

#[cfg(test)]
mod tests;
