//! The body of a language file: comment tokens, folding, indentation, snippets and the grammar.
//! Files are laid over each other key by key, and a mistake costs only the key that holds it.

use std::path::PathBuf;
use std::sync::Arc;

use lariat_engine::{Flavor, LazyRegex};

use super::header;
use crate::config::Problem;
use crate::syntax::document::Document;
use crate::syntax::grammar::{self, Grammar};
use crate::syntax::node::{Node, Value};

/// The version of the language format that this program reads and writes.
pub const VERSION: u32 = 1;

const KEYS: [&str; 7] = [
    "version", "extends", "grammar", "comments", "folding", "indent", "snippets",
];

#[derive(Clone, Default)]
pub(super) struct Definition {
    pub line_comment: Option<String>,
    pub block_comment: Option<(String, String)>,
    pub folding: Folding,
    pub indent: IndentRules,
    pub snippets: Vec<SnippetDefinition>,
    pub grammar: Grammar,
    /// A JSON or plist file to use instead of `grammar`.
    pub grammar_file: Option<PathBuf>,
}

#[derive(Clone, Default)]
pub struct Folding {
    pub start: Option<LazyRegex>,
    pub stop: Option<LazyRegex>,
    pub region_start: Option<LazyRegex>,
    pub region_stop: Option<LazyRegex>,
    pub indentation: bool,
    /// By level, outermost first. An underline makes a heading of the line above it.
    pub headings: Vec<LazyRegex>,
    pub underlines: Vec<LazyRegex>,
}

#[derive(Clone, Default)]
pub struct IndentRules {
    pub increase: Option<LazyRegex>,
    pub decrease: Option<LazyRegex>,
    pub next_line: Option<LazyRegex>,
    pub unfinished: Option<LazyRegex>,
    pub optional: Option<LazyRegex>,
    pub label: Option<LazyRegex>,
    pub continuation: Option<LazyRegex>,
    pub ignore: Option<LazyRegex>,
    /// Indentation carries meaning, so it cannot be worked out from the text.
    pub significant: bool,
    /// A block also ends where its tag is closed.
    pub tags: bool,
    /// Only a tab will do, whatever the settings and `.editorconfig` say.
    pub tabs: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SnippetDefinition {
    pub trigger: String,
    pub description: String,
    pub body: String,
}

impl Definition {
    pub fn lay(&mut self, document: &Arc<Document>, tree: &Node, problems: &mut Vec<Problem>) {
        document.check_keys(
            tree,
            &[&KEYS[..], &header::KEYS, &grammar::KEYS].concat(),
            problems,
        );
        self.grammar.lay(document, tree, problems);
        let mut fields = Fields { document, problems };
        if matches!(tree.get("version").value, Value::Number(version) if version > f64::from(VERSION))
        {
            fields.complain(
                tree.get("version"),
                "this language was written for a newer lariat",
            );
        }
        if let Some(file) = fields.text(tree.get("grammar")) {
            self.grammar_file = Some(document.path.with_file_name(file));
        }
        self.lay_comments(&mut fields, tree.get("comments"));
        self.folding.lay(&mut fields, tree.get("folding"));
        self.indent.lay(&mut fields, tree.get("indent"));
        self.lay_snippets(&mut fields, tree.get("snippets"));
    }

    fn lay_comments(&mut self, fields: &mut Fields, table: &Node) {
        fields.check_keys(table, &["line", "block"]);
        fields.set_text(&mut self.line_comment, table.get("line"));
        if let Some(block) = table.get("block").present() {
            match <[String; 2]>::try_from(fields.texts(block)) {
                Ok(pair) => self.block_comment = Some(pair.into()),
                Err(none) if none.is_empty() => self.block_comment = None,
                Err(_) => fields.complain(
                    block,
                    "block should be two strings, such as [\"/*\", \"*/\"]",
                ),
            }
        }
    }

    /// A file's snippets replace the inherited ones with the same trigger. In one file, several may share a trigger.
    fn lay_snippets(&mut self, fields: &mut Fields, list: &Node) {
        let nodes = fields.list(list).iter();
        let new: Vec<_> = nodes
            .filter_map(|node| read_snippet(fields, node))
            .collect();
        self.snippets
            .retain(|old| new.iter().all(|snippet| snippet.trigger != old.trigger));
        self.snippets.extend(new);
    }
}

fn read_snippet(fields: &mut Fields, node: &Node) -> Option<SnippetDefinition> {
    const KEYS: [&str; 3] = ["trigger", "description", "body"];
    fields.check_keys(node, &KEYS);
    let [trigger, description, body] = KEYS.map(|key| fields.text(node.get(key)));
    let (Some(trigger), Some(body)) = (trigger, body) else {
        fields.complain(node, "a snippet needs a trigger and a body");
        return None;
    };
    Some(SnippetDefinition {
        description: description.unwrap_or_else(|| trigger.clone()),
        trigger,
        body,
    })
}

impl Folding {
    fn lay(&mut self, fields: &mut Fields, table: &Node) {
        fields.check_keys(
            table,
            &[
                "start",
                "stop",
                "regionStart",
                "regionStop",
                "indentation",
                "headings",
                "underlines",
            ],
        );
        fields.set_regex(&mut self.start, table.get("start"));
        fields.set_regex(&mut self.stop, table.get("stop"));
        fields.set_regex(&mut self.region_start, table.get("regionStart"));
        fields.set_regex(&mut self.region_stop, table.get("regionStop"));
        fields.set_flag(&mut self.indentation, table.get("indentation"));
        for (slot, key) in [
            (&mut self.headings, "headings"),
            (&mut self.underlines, "underlines"),
        ] {
            if let Some(list) = table.get(key).present() {
                *slot = fields
                    .list(list)
                    .iter()
                    .filter_map(|node| fields.regex(node))
                    .collect();
            }
        }
    }
}

impl IndentRules {
    fn lay(&mut self, fields: &mut Fields, table: &Node) {
        fields.check_keys(
            table,
            &[
                "increase",
                "decrease",
                "nextLine",
                "unfinished",
                "optional",
                "label",
                "continuation",
                "ignore",
                "significant",
                "tabs",
                "tags",
            ],
        );
        fields.set_regex(&mut self.increase, table.get("increase"));
        fields.set_regex(&mut self.decrease, table.get("decrease"));
        fields.set_regex(&mut self.next_line, table.get("nextLine"));
        fields.set_regex(&mut self.unfinished, table.get("unfinished"));
        fields.set_regex(&mut self.optional, table.get("optional"));
        fields.set_regex(&mut self.label, table.get("label"));
        fields.set_regex(&mut self.continuation, table.get("continuation"));
        fields.set_regex(&mut self.ignore, table.get("ignore"));
        fields.set_flag(&mut self.significant, table.get("significant"));
        fields.set_flag(&mut self.tags, table.get("tags"));
        fields.set_flag(&mut self.tabs, table.get("tabs"));
    }
}

/// Reads typed values, reporting those of the wrong type. The `set_` methods leave their slot alone if
/// the value is missing or wrong, and clear it if the value is the empty string.
pub(super) struct Fields<'a> {
    pub document: &'a Document,
    pub problems: &'a mut Vec<Problem>,
}

impl Fields<'_> {
    fn complain(&mut self, node: &Node, cause: &str) {
        self.problems.push(self.document.problem(node, cause));
    }

    fn check_keys(&mut self, table: &Node, known: &[&str]) {
        self.document.check_keys(table, known, self.problems);
    }

    fn text(&mut self, node: &Node) -> Option<String> {
        if node.present()?.text().is_none() {
            self.complain(node, "expected a string");
        }
        node.text().map(String::from)
    }

    fn list<'n>(&mut self, node: &'n Node) -> &'n [Node] {
        if !matches!(node.value, Value::List(_) | Value::Null) {
            self.complain(node, "expected a list");
        }
        node.items()
    }

    pub fn texts(&mut self, node: &Node) -> Vec<String> {
        self.list(node)
            .iter()
            .filter_map(|item| self.text(item))
            .collect()
    }

    fn regex(&mut self, node: &Node) -> Option<LazyRegex> {
        let source = self.text(node)?;
        let regex = LazyRegex::new(&source, Flavor::TextMate);
        if !self.document.is_bundled()
            && let Err(error) = regex.get()
        {
            self.complain(node, &grammar::bad_pattern(&source, error));
            return None;
        }
        Some(regex)
    }

    pub fn set_text(&mut self, slot: &mut Option<String>, node: &Node) {
        if let Some(text) = self.text(node) {
            *slot = Some(text).filter(|text| !text.is_empty());
        }
    }

    pub fn set_regex(&mut self, slot: &mut Option<LazyRegex>, node: &Node) {
        if node.text() == Some("") {
            *slot = None;
        } else if let Some(regex) = self.regex(node) {
            *slot = Some(regex);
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
