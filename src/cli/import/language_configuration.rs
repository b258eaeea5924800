//! VS Code's `language-configuration.json`: a language's comment tokens, folding and indentation.

use lariat_engine::{Flavor, translate};

use super::plan::{ForeignFile, LanguageFile, Plan};
use crate::syntax::Pair;
use crate::syntax::node::Node;

/// Where it keeps each regex, and our key for that.
const REGEXES: [(&str, &str); 6] = [
    ("folding.markers.start", "folding.regionStart"),
    ("folding.markers.end", "folding.regionStop"),
    ("indentationRules.increaseIndentPattern", "indent.increase"),
    ("indentationRules.decreaseIndentPattern", "indent.decrease"),
    ("indentationRules.indentNextLinePattern", "indent.nextLine"),
    ("indentationRules.unIndentedLinePattern", "indent.ignore"),
];

pub(super) fn add(plan: &mut Plan, name: &str, file: &ForeignFile) {
    for (theirs, ours) in REGEXES {
        let node = theirs.split('.').fold(&file.tree, Node::get);
        if let Some(regex) = regex_from_javascript(node) {
            plan.set_regex(name, ours, &regex, &file.document);
        }
    }
    let is_new = plan
        .installed
        .by_name(name)
        .is_none_or(|ours| ours.name() != name);
    let language = plan.language(name);
    language.replaces_indentation = true;
    add_comments(language, file.tree.get("comments"));
    add_pairs(language, file.tree.get("autoClosingPairs"));
    if file.tree.get("folding").get("offSide").is_true() {
        language.set("folding.indentation", true);
    }
    let brackets = file.tree.get("brackets").items();
    let has_braces = brackets.iter().any(|pair| pair.texts().next() == Some("{"));
    if is_new && has_braces && file.tree.get("indentationRules").is_null() {
        // VS Code indents by brackets and folds by indentation without being told to.
        language.set("extends", "braces");
        language.set("folding.indentation", true);
    }
}

fn add_comments(language: &mut LanguageFile, comments: &Node) {
    let line = comments.get("lineComment");
    if let Some(token) = line.text().or(line.get("comment").text()) {
        language.set("comments.line", token.trim());
    }
    let block: Vec<&str> = comments
        .get("blockComment")
        .texts()
        .map(str::trim)
        .collect();
    if block.len() == 2 {
        language.set("comments.block", block);
    }
}

/// Each is `["(", ")"]` or `{open, close}`. Those with more than one character at an end are left out.
pub(super) fn add_pairs(language: &mut LanguageFile, list: &Node) {
    let written = |pair: &Node| {
        let named = [pair.get("open"), pair.get("close")]
            .into_iter()
            .filter_map(Node::text);
        let listed = pair.items().iter().filter_map(Node::text);
        let written: String = named.chain(listed).collect();
        Pair::parse(&written).map(|_| written)
    };
    if !list.is_null() {
        let pairs: Vec<String> = list.items().iter().filter_map(written).collect();
        language.set("pairs", pairs);
    }
}

/// A JavaScript regex, written as a string or as `{pattern, flags}`, in the TextMate flavor.
pub(super) fn regex_from_javascript(node: &Node) -> Option<String> {
    let source = node.text().or(node.get("pattern").text())?;
    let flags = node.get("flags").text().unwrap_or_default();
    let options = if flags.contains('i') { "(?i)" } else { "" };
    let translated = translate(source, Flavor::JavaScript, Flavor::TextMate);
    Some(format!(
        "{options}{}",
        translated.as_deref().unwrap_or(source)
    ))
}
