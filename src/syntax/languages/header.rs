//! The first lines of a language file, which say what it is called and which files it is for.
//! They are parsed on their own, so that choosing a language never reads a grammar.

use lariat_engine::LazyRegex;

use super::fields::FieldReader;
use crate::config::Problem;
use crate::syntax::document::Document;
use crate::syntax::node::Node;

pub(super) const KEYS: [&str; 5] = ["aliases", "files", "firstLine", "hidden", "injectTo"];

#[derive(Default)]
pub(super) struct Header {
    pub scope: Option<String>,
    pub aliases: Vec<String>,
    pub files: Option<LazyRegex>,
    pub first_line: Option<LazyRegex>,
    /// Only for other languages to extend or include.
    pub hidden: bool,
    pub inject_to: Vec<String>,
}

/// The text before the first table and before `patterns`.
pub(super) fn header_text(text: &str) -> &str {
    let is_header = |line: &&str| !line.starts_with('[') && !line.starts_with("patterns");
    let lines = text.split_inclusive('\n').take_while(is_header);
    &text[..lines.map(str::len).sum()]
}

impl Header {
    /// Lays what a file says over this header.
    pub fn merge(&mut self, document: &Document, problems: &mut Vec<Problem>) {
        let tree = parse_header(document, problems);
        let mut fields = FieldReader { document, problems };
        fields.set_text(&mut self.scope, tree.get("scopeName"));
        fields.set_regex(&mut self.files, tree.get("files"));
        fields.set_regex(&mut self.first_line, tree.get("firstLine"));
        fields.set_flag(&mut self.hidden, tree.get("hidden"));
        self.aliases.extend(fields.texts(tree.get("aliases")));
        self.inject_to.extend(fields.texts(tree.get("injectTo")));
    }
}

/// Parses as little of the file as is sure to hold its header.
fn parse_header(document: &Document, problems: &mut Vec<Problem>) -> Node {
    let text = header_text(&document.text);
    let mut syntax_errors = Vec::new();
    let tree = document.parse_toml(text, &mut syntax_errors);
    let has = |key| !tree.get(key).is_null();
    let says_when_it_applies = ["files", "firstLine", "hidden"].into_iter().any(has);
    // In TOML, no top-level key can follow a table.
    let is_whole = syntax_errors.is_empty() && document.text[text.len()..].starts_with('[');
    if says_when_it_applies || is_whole {
        // Any syntax error is reported when the whole file is read.
        return tree;
    }
    // The header may have been written further down, or hold a mistake that nothing else would report.
    document.parse(problems)
}
