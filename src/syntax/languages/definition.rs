//! The body of a language file: comment tokens, folding, indentation, snippets and the grammar.
//! Files are laid over each other key by key, and a mistake costs only the key that holds it.

use std::path::PathBuf;
use std::sync::Arc;

use lariat_engine::LazyRegex;

use super::fields::FieldReader;
use super::header;
use super::symbol_rules::SymbolRules;
use crate::config::Problem;
use crate::syntax::Pair;
use crate::syntax::document::Document;
use crate::syntax::grammar::{self, Grammar};
use crate::syntax::node::{Node, Value};

/// The version of the language format that this program reads and writes.
pub const VERSION: u32 = 1;

const KEYS: [&str; 9] = [
    "version", "extends", "grammar", "comments", "pairs", "folding", "indent", "symbols",
    "snippets",
];

#[derive(Clone, Default)]
pub(super) struct Definition {
    pub line_comment: Option<String>,
    pub block_comment: Option<(String, String)>,
    /// `None` if no file lists them.
    pub pairs: Option<Vec<Pair>>,
    pub folding: Folding,
    pub indent: IndentRules,
    pub symbols: SymbolRules,
    pub snippets: Vec<SnippetDefinition>,
    pub grammar: Grammar,
    /// A JSON or plist file to use instead of `grammar`.
    pub grammar_file: Option<PathBuf>,
}

/// The table `[folding]`. docs/languages.md explains each key.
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

/// The table `[indent]`. docs/languages.md explains each key.
#[derive(Clone, Default)]
pub struct IndentRules {
    pub increase: Option<LazyRegex>,
    pub decrease: Option<LazyRegex>,
    pub next_line: Option<LazyRegex>,
    pub unfinished: Option<LazyRegex>,
    pub optional: Option<LazyRegex>,
    pub label: Option<LazyRegex>,
    pub continuation: Option<LazyRegex>,
    pub reset: Option<LazyRegex>,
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
    /// Lays what a file says over this definition. `tree` is the file's content.
    pub fn merge(&mut self, document: &Arc<Document>, tree: &Node, problems: &mut Vec<Problem>) {
        let known_keys = [&KEYS[..], &header::KEYS, &grammar::KEYS].concat();
        document.check_keys(tree, &known_keys, problems);
        self.grammar.merge(document, tree, problems);
        let mut fields = FieldReader { document, problems };
        let version = tree.get("version");
        if matches!(version.value, Value::Number(number) if number > f64::from(VERSION)) {
            fields.complain(version, "this language was written for a newer lariat");
        }
        if let Some(file) = fields.text(tree.get("grammar")) {
            self.grammar_file = Some(document.path.with_file_name(file));
        }
        self.merge_comments(&mut fields, tree.get("comments"));
        self.merge_pairs(&mut fields, tree.get("pairs"));
        self.folding.merge(&mut fields, tree.get("folding"));
        self.indent.merge(&mut fields, tree.get("indent"));
        self.symbols.merge(&mut fields, tree.get("symbols"));
        self.merge_snippets(&mut fields, tree.get("snippets"));
    }

    fn merge_comments(&mut self, fields: &mut FieldReader, table: &Node) {
        fields.check_keys(table, &["line", "block"]);
        fields.set_text(&mut self.line_comment, table.get("line"));
        let Some(block) = table.get("block").present() else {
            return;
        };
        match &fields.texts(block)[..] {
            [] => self.block_comment = None,
            [open, close] => self.block_comment = Some((open.clone(), close.clone())),
            _ => fields.complain(
                block,
                r#"block should be two strings, such as ["/*", "*/"]"#,
            ),
        }
    }

    fn merge_pairs(&mut self, fields: &mut FieldReader, list: &Node) {
        if list.is_null() {
            return;
        }
        let pairs: Option<Vec<Pair>> = fields
            .texts(list)
            .iter()
            .map(|it| Pair::parse(it))
            .collect();
        match pairs {
            Some(pairs) => self.pairs = Some(pairs),
            None => fields.complain(list, r#"each pair should be two characters, such as "()""#),
        }
    }

    /// A file's snippets replace the inherited ones with the same trigger. In one file, several may share a trigger.
    fn merge_snippets(&mut self, fields: &mut FieldReader, list: &Node) {
        let nodes = fields.list(list).iter();
        let new: Vec<_> = nodes
            .filter_map(|node| read_snippet(fields, node))
            .collect();
        self.snippets
            .retain(|old| new.iter().all(|snippet| snippet.trigger != old.trigger));
        self.snippets.extend(new);
    }
}

fn read_snippet(fields: &mut FieldReader, node: &Node) -> Option<SnippetDefinition> {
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
    fn merge(&mut self, fields: &mut FieldReader, table: &Node) {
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
        fields.set_regexes(&mut self.headings, table.get("headings"));
        fields.set_regexes(&mut self.underlines, table.get("underlines"));
    }
}

impl IndentRules {
    fn merge(&mut self, fields: &mut FieldReader, table: &Node) {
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
                "reset",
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
        fields.set_regex(&mut self.reset, table.get("reset"));
        fields.set_regex(&mut self.ignore, table.get("ignore"));
        fields.set_flag(&mut self.significant, table.get("significant"));
        fields.set_flag(&mut self.tags, table.get("tags"));
        fields.set_flag(&mut self.tabs, table.get("tabs"));
    }
}
