//! Snippet files in VS Code's format, and the checks that every imported snippet passes.

use std::path::Path;

use super::plan::{ForeignFile, Plan};
use crate::syntax::node::Node;
use crate::syntax::snippet::Snippet;
use crate::syntax::{ANY_LANGUAGE, SnippetDefinition};
use crate::text::counted;

/// What snippet packs write in place of a language to mean all of them.
const GLOBAL_IDS: [&str; 3] = ["all", "global", "*"];
/// How code starts in snippets that were converted from Vim's. To VS Code, other backquotes are plain text.
const VIM_CODE_MARKS: [&str; 5] = ["`!p ", "`!v ", "`strftime(", "`Filename(", "`vim_snippets#"];

/// Adds a file for the languages that its manifest names. If it names none, each snippet's `scope` decides.
pub(super) fn add_from_extension(plan: &mut Plan, file: &ForeignFile, ids: &[&str]) {
    add_each(plan, file, |plan, scope| match (ids, scope) {
        ([], []) => vec![ANY_LANGUAGE.to_owned()],
        ([], scope) => language_names(plan, scope),
        (ids, _) => language_names(plan, ids),
    });
}

/// Adds a file with no manifest. A snippet without a `scope` is for the language that the file is named after.
/// Failing that, one in a `.code-snippets` file is for all languages.
pub(super) fn add_standalone(plan: &mut Plan, file: &ForeignFile) {
    let mut unscoped = language_names(plan, &[&file.stem()]);
    let is_global = file
        .path()
        .extension()
        .is_some_and(|end| end == "code-snippets");
    if unscoped.is_empty() && is_global {
        unscoped.push(ANY_LANGUAGE.to_owned());
    }
    add_each(plan, file, |plan, scope| match scope {
        [] => unscoped.clone(),
        scope => language_names(plan, scope),
    });
}

/// Our names for those of `ids` that we have.
fn language_names(plan: &Plan, ids: &[&str]) -> Vec<String> {
    if ids.iter().any(|id| GLOBAL_IDS.contains(id)) {
        return vec![ANY_LANGUAGE.to_owned()];
    }
    ids.iter().filter_map(|id| plan.known_name(id)).collect()
}

/// `languages_for` chooses a snippet's languages from the ids in its `scope`.
fn add_each(
    plan: &mut Plan,
    file: &ForeignFile,
    languages_for: impl Fn(&Plan, &[&str]) -> Vec<String>,
) {
    let mut without_language = 0;
    for (title, node) in flatten_groups(&file.tree) {
        let scope = node.get("scope").texts().flat_map(|ids| ids.split(','));
        let scope: Vec<&str> = scope.map(str::trim).filter(|id| !id.is_empty()).collect();
        let names = languages_for(plan, &scope);
        if names.is_empty() {
            without_language += 1;
        } else {
            add_one(plan, file.path(), title, node, &names);
        }
    }
    if without_language > 0 {
        let count = counted(without_language, "snippet");
        plan.skip(
            file.path(),
            format!("{count} for no language that is installed"),
        );
    }
}

/// The snippets in a table, each with its title. A value that is not a snippet may be a group of them.
fn flatten_groups(table: &Node) -> Vec<(&str, &Node)> {
    let mut snippets = Vec::new();
    for (title, node) in table.entries() {
        let has = |key| node.get(key).texts().next().is_some();
        if has("body") || has("prefix") {
            snippets.push((title.as_str(), node));
        } else {
            snippets.extend(flatten_groups(node));
        }
    }
    snippets
}

fn add_one(plan: &mut Plan, path: &Path, title: &str, node: &Node, names: &[String]) {
    let joined = |key, separator| node.get(key).texts().collect::<Vec<_>>().join(separator);
    // TextMate's `capitalize` makes a title. VS Code's raises only the first letter.
    let body = joined("body", "\n").replace(":/capitalize}", ":/ucfirst}");
    let triggers: Vec<&str> = node.get("prefix").texts().collect();
    if body.is_empty() || triggers.is_empty() {
        return plan.skip(
            path,
            format!("the snippet \"{title}\" lacks a prefix or a body"),
        );
    }
    if VIM_CODE_MARKS.iter().any(|mark| body.contains(mark)) {
        return skip_for_backquotes(plan, path, title);
    }
    // If it cannot be parsed, `add_checked` says why.
    let body = Snippet::body_from_vscode(&body).unwrap_or(body);
    let mut description = joined("description", " ");
    if description.is_empty() {
        description = title.to_owned();
    }
    for trigger in triggers {
        let snippet = SnippetDefinition {
            trigger: trigger.to_owned(),
            description: description.clone(),
            body: body.clone(),
        };
        add_checked(plan, path, &snippet, names);
    }
}

pub(super) fn skip_for_backquotes(plan: &mut Plan, path: &Path, title: &str) {
    let cause = format!("the snippet \"{title}\" has code in backquotes, and lariat runs none");
    plan.skip(path, cause);
}

/// Gives a snippet to each of the languages `names`, if its body can be parsed.
pub(super) fn add_checked(
    plan: &mut Plan,
    path: &Path,
    snippet: &SnippetDefinition,
    names: &[String],
) {
    if let Err(error) = Snippet::parse(&snippet.body) {
        return plan.skip(
            path,
            format!("the snippet \"{}\": {error}", snippet.trigger),
        );
    }
    for name in names {
        let known = &mut plan.language(name).snippets;
        let is_same = |other: &SnippetDefinition| {
            other.trigger == snippet.trigger && other.body == snippet.body
        };
        if !known.iter().any(is_same) {
            known.push(snippet.clone());
        }
    }
}
