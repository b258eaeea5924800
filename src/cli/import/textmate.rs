//! The snippets and preferences of a TextMate bundle. Each names its languages by a scope selector.

use super::language_configuration::add_pairs;
use super::plan::{ForeignFile, LanguageFile, Plan};
use super::{grammar, snippets};
use crate::config::theme::Selector;
use crate::syntax::node::Node;
use crate::syntax::{ANY_LANGUAGE, SnippetDefinition};

const INDENTED_FOLDS: &str = "foldingIndentedBlockStart";
const PAIRS: &str = "smartTypingPairs";
const VARIABLES: &str = "shellVariables";

pub(super) fn add_item(plan: &mut Plan, file: &ForeignFile) {
    match file.tree.get("content").text() {
        Some(body) => add_snippet(plan, file, body),
        None => add_preferences(plan, file),
    }
}

fn add_snippet(plan: &mut Plan, file: &ForeignFile, body: &str) {
    let Some(trigger) = file.tree.get("tabTrigger").text() else {
        return plan.skip(file.path(), "a snippet without a tab trigger");
    };
    let description = file.tree.get("name").text().unwrap_or(trigger);
    if has_shell_code(body) {
        return snippets::skip_for_backquotes(plan, file.path(), description);
    }
    let names = if selector_of(file).is_empty() {
        vec![ANY_LANGUAGE.to_owned()]
    } else {
        languages_of(plan, file)
    };
    let snippet = SnippetDefinition {
        trigger: trigger.to_owned(),
        description: description.to_owned(),
        body: body.to_owned(),
    };
    snippets::add_checked(plan, file.path(), &snippet, &names);
}

/// TextMate runs what stands between two backquotes, unless they are escaped.
fn has_shell_code(body: &str) -> bool {
    let unescaped = body.replace(r"\\", "").replace(r"\`", "");
    unescaped.matches('`').count() >= 2
}

fn add_preferences(plan: &mut Plan, file: &ForeignFile) {
    let settings = file.tree.get("settings");
    let regex_keys = grammar::REGEXES.map(|(theirs, _)| theirs);
    let mut useful_keys = regex_keys
        .into_iter()
        .chain([VARIABLES, INDENTED_FOLDS, PAIRS]);
    if useful_keys.all(|key| settings.get(key).is_null()) {
        return plan.skip(file.path(), "preferences that lariat has no use for");
    }
    for name in languages_of(plan, file) {
        grammar::add_regexes(plan, &name, file, settings);
        let language = plan.language(&name);
        if !settings.get(INDENTED_FOLDS).is_null() {
            language.set("folding.indentation", true);
        }
        add_pairs(language, settings.get(PAIRS));
        add_comments(language, settings.get(VARIABLES));
    }
}

/// TextMate lists up to three styles of comment. The first of each kind wins, so it is set last.
fn add_comments(language: &mut LanguageFile, variables: &Node) {
    let value_of = |name: String| {
        let is_wanted = |variable: &&Node| variable.get("name").text() == Some(&name);
        let variable = variables.items().iter().find(is_wanted)?;
        Some(variable.get("value").text()?.trim())
    };
    for suffix in ["_3", "_2", ""] {
        let Some(start) = value_of(format!("TM_COMMENT_START{suffix}")) else {
            continue;
        };
        match value_of(format!("TM_COMMENT_END{suffix}")) {
            Some("") | None => language.set("comments.line", start),
            Some(end) => language.set("comments.block", vec![start, end]),
        }
    }
}

fn selector_of(file: &ForeignFile) -> &str {
    file.tree.get("scope").text().unwrap_or_default().trim()
}

/// The languages of this import that the item's selector covers, and the installed ones that it names exactly.
/// If there are none, the item is reported.
fn languages_of(plan: &mut Plan, file: &ForeignFile) -> Vec<String> {
    let selector = selector_of(file);
    let parsed = Selector::lenient(selector);
    let mut names = Vec::new();
    for (name, language) in &plan.languages {
        if language
            .scope()
            .is_some_and(|scope| parsed.matches(&[scope]))
        {
            names.push(name.clone());
        }
    }
    for alternative in selector.split([',', '|']) {
        let scope = alternative.split(" -").next().unwrap_or_default();
        let language = plan.installed.by_scope(scope.trim());
        names.extend(language.map(|language| language.name().to_owned()));
    }
    names.sort();
    names.dedup();
    if names.is_empty() {
        let cause = format!("its scope \"{selector}\" is not a whole language");
        plan.skip(file.path(), cause);
    }
    names
}
