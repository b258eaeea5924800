//! The step debugger: a list of what a pattern tries at one place in a text. Its last row is the verdict.

use lariat_engine::{Step, Trace};

use super::list::List;
use crate::text::Text;

pub struct Debugger {
    pattern: String,
    text: Text,
    start: usize,
    trace: Trace,
    pub(super) list: List,
}

impl Debugger {
    /// `trace` is of this pattern, at the offset `start` of this text.
    pub fn new(pattern: String, text: Text, start: usize, trace: Trace) -> Debugger {
        let list = List::of(trace.steps().len() + 1);
        Debugger {
            pattern,
            text,
            start,
            trace,
            list,
        }
    }

    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    pub fn text(&self) -> &Text {
        &self.text
    }

    /// Where the attempt begins.
    pub fn start(&self) -> usize {
        self.start
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    pub fn list(&self) -> &List {
        &self.list
    }

    /// `None` for the row of the verdict.
    pub fn step(&self, row: usize) -> Option<&Step> {
        self.trace.steps().get(row)
    }
}
