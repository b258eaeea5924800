//! Reads typed values out of a language file, and reports those of the wrong type.

use std::fmt::Display;

use lariat_engine::{Flavor, LazyRegex};

use crate::config::Problem;
use crate::syntax::bad_pattern::BadPattern;
use crate::syntax::document::Document;
use crate::syntax::node::{Node, Value};

/// The `set_` methods leave their slot alone if the value is missing or wrong, and clear it if the value is the
/// empty string.
pub(super) struct FieldReader<'a> {
    pub document: &'a Document,
    pub problems: &'a mut Vec<Problem>,
}

impl FieldReader<'_> {
    pub fn complain(&mut self, node: &Node, cause: impl Display) {
        self.problems.push(self.document.problem(node, cause));
    }

    pub fn check_keys(&mut self, table: &Node, known: &[&str]) {
        self.document.check_keys(table, known, self.problems);
    }

    pub fn text(&mut self, node: &Node) -> Option<String> {
        if !matches!(node.value, Value::Text(_) | Value::Null) {
            self.complain(node, "expected a string");
        }
        node.text().map(String::from)
    }

    pub fn list<'n>(&mut self, node: &'n Node) -> &'n [Node] {
        if !matches!(node.value, Value::List(_) | Value::Null) {
            self.complain(node, "expected a list");
        }
        node.items()
    }

    pub fn texts(&mut self, node: &Node) -> Vec<String> {
        let items = self.list(node).iter();
        items.filter_map(|item| self.text(item)).collect()
    }

    /// A user's regex is compiled at once, to report its mistake. A bundled one waits until it is needed.
    fn regex(&mut self, node: &Node) -> Option<LazyRegex> {
        let source = self.text(node)?;
        let regex = LazyRegex::new(&source, Flavor::TextMate);
        if !self.document.is_bundled()
            && let Err(error) = regex.get()
        {
            self.complain(node, BadPattern::new(&source, error));
            return None;
        }
        Some(regex)
    }

    pub fn set_text(&mut self, slot: &mut Option<String>, node: &Node) {
        if let Some(text) = self.text(node) {
            *slot = (!text.is_empty()).then_some(text);
        }
    }

    pub fn set_regex(&mut self, slot: &mut Option<LazyRegex>, node: &Node) {
        if node.text() == Some("") {
            *slot = None;
        } else if let Some(regex) = self.regex(node) {
            *slot = Some(regex);
        }
    }

    pub fn set_regexes(&mut self, slot: &mut Vec<LazyRegex>, node: &Node) {
        if !node.is_null() {
            let items = self.list(node).iter();
            *slot = items.filter_map(|item| self.regex(item)).collect();
        }
    }

    pub fn set_flag(&mut self, slot: &mut bool, node: &Node) {
        match node.value {
            Value::Flag(flag) => *slot = flag,
            Value::Null => {}
            _ => self.complain(node, "expected true or false"),
        }
    }
}
