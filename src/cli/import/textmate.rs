//! Takes single files, telling them apart by what is in them: grammars, themes, snippets and preferences.
//! A `.tmbundle` is only a folder of such files.

use std::path::Path;

use super::harvest::{Harvest, stem};
use super::{extension, theme};
use crate::config::theme::Selector;
use crate::syntax::SnippetDefinition;
use crate::syntax::document::Document;
use crate::syntax::grammar::Grammar;
use crate::syntax::node::Node;

/// TextMate's names for the regexes of a language, and ours.
const REGEXES: [(&str, &str); 7] = [
    ("firstLineMatch", "firstLine"),
    ("foldingStartMarker", "folding.start"),
    ("foldingStopMarker", "folding.stop"),
    ("increaseIndentPattern", "indent.increase"),
    ("decreaseIndentPattern", "indent.decrease"),
    ("indentNextLinePattern", "indent.nextLine"),
    ("unIndentedLinePattern", "indent.ignore"),
];

pub(super) fn take_file(harvest: &mut Harvest, path: &Path) {
    let Some((document, tree)) = harvest.read(path) else {
        return;
    };
    let has = |key| !tree.get(key).is_null();
    if let Some(scope) = tree.get("scopeName").text() {
        let name = harvest.name_for(tree.get("name").text().unwrap_or(&stem(path)), Some(scope));
        take_grammar(harvest, &name, document, &tree);
    } else if has("tokenColors") || has("colors") || !tree.get("settings").items().is_empty() {
        theme::take(
            harvest,
            tree.get("name").text().unwrap_or(&stem(path)),
            path,
            &tree,
        );
    } else if has("content") || has("settings") {
        harvest.unattached.push((document, tree));
    } else if tree
        .entries()
        .iter()
        .any(|(_, snippet)| !snippet.get("body").is_null())
    {
        extension::take_snippets(harvest, path, &tree, Some(&stem(path)));
    } else if has("command") || has("commands") {
        harvest.skip(
            path,
            "a command or macro: lariat runs nothing from a bundle",
        );
    } else {
        harvest.skip(path, "not a grammar, theme, snippet or preference");
    }
}

pub(super) fn take_grammar(harvest: &mut Harvest, name: &str, document: Document, tree: &Node) {
    let copy = Document {
        path: document.path.clone(),
        text: document.text.clone(),
    };
    let Some(grammar) = Grammar::load(copy, &mut harvest.skipped) else {
        return;
    };
    harvest.skipped.extend(grammar.check().1);
    take_regexes(harvest, name, &document, tree);
    let draft = harvest.draft(name);
    draft.set("scopeName", grammar.scope);
    // To TextMate a file type is an extension or a whole name.
    tree.get("fileTypes")
        .texts()
        .for_each(|ending| draft.claim("(?:^|[./])", ending.trim_start_matches('.')));
    take_hosts(harvest, name, tree.get("injectTo"));
    harvest.draft(name).grammar = Some(document);
}

/// The scopes of the grammars that this one is to be injected into.
pub(super) fn take_hosts(harvest: &mut Harvest, name: &str, hosts: &Node) {
    if hosts.texts().next().is_some() {
        harvest
            .draft(name)
            .set("injectTo", hosts.texts().collect::<Vec<_>>());
        harvest.draft(name).set("hidden", true);
    }
}

fn take_regexes(harvest: &mut Harvest, name: &str, document: &Document, table: &Node) {
    for (theirs, ours) in REGEXES {
        harvest.set_regex(name, ours, table.get(theirs).text(), document);
    }
}

/// Gives each snippet and preference to the languages that its scope selector names.
pub(super) fn attach_by_scope(harvest: &mut Harvest) {
    for (document, tree) in std::mem::take(&mut harvest.unattached) {
        let scope = tree.get("scope").text().unwrap_or_default();
        let names = languages_in(harvest, scope);
        let trigger = tree.get("tabTrigger").text();
        let body = tree.get("content").text();
        let settings = tree.get("settings");
        let is_known = |key: &str| {
            ["shellVariables", "foldingIndentedBlockStart"].contains(&key)
                || REGEXES.iter().any(|(known, _)| *known == key)
        };
        if body.is_some() && trigger.is_none() {
            harvest.skip(&document.path, "a snippet without a tab trigger");
        } else if body.is_none() && !settings.entries().iter().any(|(key, _)| is_known(key)) {
            harvest.skip(&document.path, "preferences that lariat has no use for");
        } else if names.is_empty() {
            harvest.skip(
                &document.path,
                format!("its scope \"{scope}\" is not a whole language"),
            );
        } else if let Some((trigger, body)) = trigger.zip(body) {
            let description = tree.get("name").text().unwrap_or(trigger).into();
            let snippet = SnippetDefinition {
                trigger: trigger.into(),
                description,
                body: body.into(),
            };
            names
                .iter()
                .for_each(|name| harvest.draft(name).snippets.push(snippet.clone()));
        } else {
            names
                .iter()
                .for_each(|name| take_preferences(harvest, name, &document, settings));
        }
    }
}

/// The languages of this import that a selector covers, and the installed ones that it names exactly.
fn languages_in(harvest: &Harvest, selector: &str) -> Vec<String> {
    let parsed = Selector::lenient(selector);
    let new = harvest
        .languages
        .iter()
        .filter(|(_, draft)| draft.scope().is_some_and(|scope| parsed.matches(&[scope])));
    let named = selector
        .split([',', '|'])
        .filter_map(|part| part.split(" -").next());
    let installed = named
        .filter_map(|scope| harvest.installed.by_scope(scope.trim()))
        .map(|language| language.name().to_owned());
    let mut names: Vec<String> = new.map(|(name, _)| name.clone()).chain(installed).collect();
    names.sort();
    names.dedup();
    names
}

fn take_preferences(harvest: &mut Harvest, name: &str, document: &Document, settings: &Node) {
    take_regexes(harvest, name, document, settings);
    let draft = harvest.draft(name);
    if !settings.get("foldingIndentedBlockStart").is_null() {
        draft.set("folding.indentation", true);
    }
    let variable = |name: String| {
        let found = settings
            .get("shellVariables")
            .items()
            .iter()
            .find(|item| item.get("name").text() == Some(&name));
        found
            .and_then(|item| item.get("value").text())
            .map(str::trim)
    };
    // The first style of each kind wins.
    for suffix in ["_3", "_2", ""] {
        match (
            variable(format!("TM_COMMENT_START{suffix}")),
            variable(format!("TM_COMMENT_END{suffix}")),
        ) {
            (Some(open), Some(close)) if !close.is_empty() => {
                draft.set("comments.block", vec![open, close])
            }
            (Some(token), _) => draft.set("comments.line", token),
            (None, _) => {}
        }
    }
}
