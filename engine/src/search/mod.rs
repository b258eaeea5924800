//! The public side of searching. It feeds the matchers pieces of text and turns their answers into offsets.

mod captures;
mod compiled;
mod composed;
mod pool;
mod regex;
mod scanner;
mod searcher;
#[cfg(test)]
mod tests;
mod window;

pub use captures::Captures;
pub use regex::{Matches, Regex, RegexBuilder};
pub use scanner::{Anchors, LazyRegex, ScanLine, ScanMatch, Scanner};
pub use searcher::{MatchCursor, ResumePoint, Searcher, Step, StepKind, Trace};
