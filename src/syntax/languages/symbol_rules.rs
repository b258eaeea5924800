//! The table `[symbols]` of a language file. docs/languages.md explains each key.

use lariat_engine::LazyRegex;

use super::fields::FieldReader;
use crate::config::theme::Selector;
use crate::syntax::node::{Node, Value};

#[derive(Clone, Default)]
pub struct SymbolRules {
    /// Of two that match at one place, the first counts.
    pub patterns: Vec<SymbolPattern>,
    /// A scope selector. The empty one takes nothing.
    pub scopes: Option<String>,
    /// Definitions of one name that follow each other are the clauses of one symbol.
    pub clauses: bool,
}

#[derive(Clone)]
pub struct SymbolPattern {
    pub kind: String,
    pub regex: LazyRegex,
}

impl SymbolRules {
    /// A file's patterns replace the inherited ones of their kind, and come before those of other kinds.
    pub(super) fn merge(&mut self, fields: &mut FieldReader, table: &Node) {
        if !matches!(table.value, Value::Table(_) | Value::Null) {
            fields.complain(table, r#"expected a table with keys such as "function""#);
        }
        let mut patterns = Vec::new();
        for (key, node) in table.entries() {
            match key.as_str() {
                "scopes" => self.merge_scopes(fields, node),
                "clauses" => fields.set_flag(&mut self.clauses, node),
                kind => {
                    self.patterns.retain(|old| old.kind != kind);
                    let pattern = |regex| SymbolPattern {
                        kind: kind.to_owned(),
                        regex,
                    };
                    patterns.extend(one_or_more(fields, node).into_iter().map(pattern));
                }
            }
        }
        self.patterns.splice(..0, patterns);
    }

    fn merge_scopes(&mut self, fields: &mut FieldReader, node: &Node) {
        let Some(source) = fields.text(node) else {
            return;
        };
        match Selector::parse(&source) {
            Err(error) if !source.is_empty() => fields.complain(node, error),
            _ => self.scopes = Some(source),
        }
    }
}

fn one_or_more(fields: &mut FieldReader, node: &Node) -> Vec<LazyRegex> {
    if let Value::List(_) = node.value {
        let mut regexes = Vec::new();
        fields.set_regexes(&mut regexes, node);
        return regexes;
    }
    let mut regex = None;
    fields.set_regex(&mut regex, node);
    Vec::from_iter(regex)
}
