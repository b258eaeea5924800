//! A TextMate grammar, from either editor. Its file is installed as it is; this takes what it says about its language.

use lariat_engine::{Flavor, escape};

use super::plan::{ForeignFile, Plan};
use crate::syntax::grammar::Grammar;
use crate::syntax::node::Node;

/// TextMate's keys for the regexes of a language, and ours. They may stand in a grammar or in a preferences file.
pub(super) const REGEXES: [(&str, &str); 7] = [
    ("firstLineMatch", "firstLine"),
    ("foldingStartMarker", "folding.start"),
    ("foldingStopMarker", "folding.stop"),
    ("increaseIndentPattern", "indent.increase"),
    ("decreaseIndentPattern", "indent.decrease"),
    ("indentNextLinePattern", "indent.nextLine"),
    ("unIndentedLinePattern", "indent.ignore"),
];

/// Adds a grammar that no manifest describes.
pub(super) fn add_standalone(plan: &mut Plan, file: &ForeignFile) {
    let scope = file.tree.get("scopeName").text().unwrap_or_default();
    let name = plan.name_for_grammar(&file.title(), scope);
    let hosts = file.tree.get("injectTo");
    add(plan, &name, file, hosts);
    if hosts.texts().next().is_some() {
        plan.language(&name).set("hidden", true);
    }
}

/// Makes it the grammar of the language `name`. `hosts` lists the scopes of the grammars to inject it into.
pub(super) fn add(plan: &mut Plan, name: &str, file: &ForeignFile, hosts: &Node) {
    let Some(grammar) = Grammar::load(file.document.clone(), &mut plan.skipped) else {
        return;
    };
    plan.skipped.extend(grammar.check().problems);
    add_regexes(plan, name, file, &file.tree);
    let language = plan.language(name);
    language.set("scopeName", grammar.scope);
    language.grammar = Some(file.document.clone());
    for file_type in file.tree.get("fileTypes").texts() {
        // To TextMate, a file type is an extension or a whole name.
        let ending = escape(file_type.trim_start_matches('.'), Flavor::TextMate);
        language.file_patterns.push(format!("(?:^|[./]){ending}$"));
    }
    let hosts = hosts.present().unwrap_or(file.tree.get("injectTo"));
    let hosts: Vec<&str> = hosts.texts().collect();
    if !hosts.is_empty() {
        language.set("injectTo", hosts);
    }
}

/// Takes the regexes in `table`, which is a part of `file`.
pub(super) fn add_regexes(plan: &mut Plan, name: &str, file: &ForeignFile, table: &Node) {
    for (theirs, ours) in REGEXES {
        if let Some(regex) = table.get(theirs).text() {
            plan.set_regex(name, ours, regex, &file.document);
        }
    }
}
