//! The first lines of a language file, which say what it is called and which files it is for.
//! They are parsed on their own, so that choosing a language never reads a grammar.

use lariat_engine::LazyRegex;

use super::definition::Fields;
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
pub(super) fn head(text: &str) -> &str {
    let is_head = |line: &&str| !line.starts_with('[') && !line.starts_with("patterns");
    &text[..text
        .split_inclusive('\n')
        .take_while(is_head)
        .map(str::len)
        .sum()]
}

impl Header {
    pub fn lay(&mut self, document: &Document, problems: &mut Vec<Problem>) {
        let head = head(&document.text);
        // Syntax errors are reported when the whole file is read.
        let mut tree = document.parse_toml(head, &mut Vec::new());
        if !says_enough(&tree) {
            tree = document.parse(problems);
        }
        let mut fields = Fields { document, problems };
        fields.set_text(&mut self.scope, tree.get("scopeName"));
        fields.set_regex(&mut self.files, tree.get("files"));
        fields.set_regex(&mut self.first_line, tree.get("firstLine"));
        fields.set_flag(&mut self.hidden, tree.get("hidden"));
        self.aliases.extend(fields.texts(tree.get("aliases")));
        self.inject_to.extend(fields.texts(tree.get("injectTo")));
    }
}

/// If not, the header may have been written further down, or hold a mistake that nothing else would report.
fn says_enough(head: &Node) -> bool {
    ["files", "firstLine", "hidden"]
        .iter()
        .any(|key| !head.get(key).is_null())
}
