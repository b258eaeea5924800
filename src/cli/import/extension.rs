//! Takes a VS Code extension. Its `package.json` ties together the grammars, the file types, the language
//! configuration, the snippets and the themes.

use std::path::Path;

use lariat_engine::{Flavor, escape, translate};

use super::harvest::{Harvest, slug, stem};
use super::{textmate, theme};
use crate::syntax::SnippetDefinition;
use crate::syntax::document::Document;
use crate::syntax::node::Node;

const TAKEN: [&str; 4] = ["grammars", "languages", "snippets", "themes"];

/// Where a language configuration keeps each regex, and our name for it.
const REGEXES: [(&[&str], &str); 6] = [
    (&["folding", "markers", "start"], "folding.regionStart"),
    (&["folding", "markers", "end"], "folding.regionStop"),
    (
        &["indentationRules", "increaseIndentPattern"],
        "indent.increase",
    ),
    (
        &["indentationRules", "decreaseIndentPattern"],
        "indent.decrease",
    ),
    (
        &["indentationRules", "indentNextLinePattern"],
        "indent.nextLine",
    ),
    (
        &["indentationRules", "unIndentedLinePattern"],
        "indent.ignore",
    ),
];

/// False if the folder is not an extension.
pub(super) fn take(harvest: &mut Harvest, folder: &Path) -> bool {
    let manifest = folder.join("package.json");
    let Some((document, tree)) = manifest
        .is_file()
        .then(|| harvest.read(&manifest))
        .flatten()
    else {
        return false;
    };
    let contributes = tree.get("contributes");
    if contributes.is_null() && tree.get("engines").get("vscode").is_null() {
        return false;
    }
    let left: Vec<&str> = contributes
        .entries()
        .iter()
        .map(|(key, _)| key.as_str())
        .filter(|key| !TAKEN.contains(key))
        .collect();
    if !left.is_empty() {
        harvest.skip(
            &manifest,
            format!("what needs VS Code itself: {}", left.join(", ")),
        );
    }
    let grammars = contributes.get("grammars").items();
    let name_of = |harvest: &Harvest, id: &str| {
        let grammar = grammars
            .iter()
            .find(|grammar| grammar.get("language").text() == Some(id));
        harvest.name_for(
            id,
            grammar.and_then(|grammar| grammar.get("scopeName").text()),
        )
    };
    let read = |harvest: &mut Harvest, path: &Node| {
        harvest.read(&folder.join(path.text()?.trim_start_matches("./")))
    };
    // Languages choose their names before the grammars that only serve them.
    let (own, serving): (Vec<&Node>, _) = grammars
        .iter()
        .partition(|grammar| !grammar.get("language").is_null());
    for entry in own.into_iter().chain(serving) {
        let Some((file, grammar)) = read(harvest, entry.get("path")) else {
            continue;
        };
        let id = entry.get("language").text();
        let scope = grammar.get("scopeName").text();
        let name = harvest.name_for(id.or(scope).unwrap_or_default(), scope);
        textmate::take_grammar(harvest, &name, file, &grammar);
        textmate::take_hosts(harvest, &name, entry.get("injectTo"));
        if id.is_none() && scope.is_some_and(|scope| slug(scope) == name) {
            harvest.draft(&name).set("hidden", true);
        }
    }
    for language in contributes.get("languages").items() {
        let Some(id) = language.get("id").text() else {
            continue;
        };
        let name = name_of(harvest, id);
        take_detection(harvest, &name, language, &document);
        if let Some((file, configuration)) = read(harvest, language.get("configuration")) {
            take_configuration(harvest, &name, &configuration, &file);
        }
    }
    for entry in contributes.get("snippets").items() {
        let name = entry.get("language").text().map(|id| name_of(harvest, id));
        if let Some((file, snippets)) = read(harvest, entry.get("path")) {
            take_snippets(harvest, &file.path, &snippets, name.as_deref());
        }
    }
    for entry in contributes.get("themes").items() {
        if let Some((file, tree)) = read(harvest, entry.get("path")) {
            // A label like `%theme%` is a key into a file of translations.
            let mut labels = [entry.get("label"), entry.get("id"), tree.get("name")]
                .into_iter()
                .filter_map(Node::text);
            theme::take(
                harvest,
                labels
                    .find(|label| !label.starts_with('%'))
                    .unwrap_or(&stem(&file.path)),
                &file.path,
                &tree,
            );
        }
    }
    true
}

fn take_detection(harvest: &mut Harvest, name: &str, language: &Node, manifest: &Document) {
    harvest.set_regex(
        name,
        "firstLine",
        from_javascript(language.get("firstLine")).as_deref(),
        manifest,
    );
    let draft = harvest.draft(name);
    language
        .get("extensions")
        .texts()
        .for_each(|ending| draft.claim("", ending));
    language
        .get("filenames")
        .texts()
        .for_each(|whole| draft.claim("(?:^|/)", whole));
    draft
        .files
        .extend(language.get("filenamePatterns").texts().map(from_glob));
    let aliases = language
        .get("id")
        .texts()
        .chain(language.get("aliases").texts())
        .map(str::to_lowercase);
    let mut aliases: Vec<String> = aliases.filter(|alias| alias != name).collect();
    aliases.sort();
    aliases.dedup();
    if !aliases.is_empty() {
        draft.set("aliases", aliases);
    }
}

fn take_configuration(harvest: &mut Harvest, name: &str, configuration: &Node, file: &Document) {
    for (keys, ours) in REGEXES {
        let node = keys.iter().fold(configuration, |node, key| node.get(key));
        harvest.set_regex(name, ours, from_javascript(node).as_deref(), file);
    }
    let lacks_rules = harvest.installed.by_name(name).is_none()
        && configuration.get("indentationRules").is_null();
    let draft = harvest.draft(name);
    let comments = configuration.get("comments");
    if let Some(token) = comments
        .get("lineComment")
        .text()
        .or(comments.get("lineComment").get("comment").text())
    {
        draft.set("comments.line", token.trim());
    }
    if let pair @ [_, _] = &comments
        .get("blockComment")
        .texts()
        .map(str::trim)
        .collect::<Vec<_>>()[..]
    {
        draft.set("comments.block", pair.to_vec());
    }
    if configuration.get("folding").get("offSide").is_true() {
        draft.set("folding.indentation", true);
        draft.set("indent.significant", true);
    } else if lacks_rules
        && configuration
            .get("brackets")
            .items()
            .iter()
            .any(|pair| pair.texts().next() == Some("{"))
    {
        // VS Code indents by brackets and folds by indentation without being told to.
        draft.set("extends", "braces");
        draft.set("folding.indentation", true);
    }
}

/// A snippet goes to the languages in its `scope`, or else to `language`.
pub(super) fn take_snippets(
    harvest: &mut Harvest,
    path: &Path,
    snippets: &Node,
    language: Option<&str>,
) {
    for (title, snippet) in snippets.entries() {
        let ids = snippet
            .get("scope")
            .texts()
            .flat_map(|ids| ids.split(','))
            .map(str::trim);
        let names = ids.chain(language).map(|id| harvest.name_for(id, None));
        let mut names: Vec<String> = names
            .filter(|name| {
                harvest.languages.contains_key(name) || harvest.installed.by_name(name).is_some()
            })
            .collect();
        names.dedup();
        let body = snippet.get("body").texts().collect::<Vec<_>>().join("\n");
        if body.is_empty() || snippet.get("prefix").texts().next().is_none() {
            harvest.skip(
                path,
                format!("the snippet \"{title}\" lacks a prefix or a body"),
            );
        } else if names.is_empty() {
            harvest.skip(
                path,
                format!("the snippet \"{title}\" is for no language that is installed"),
            );
        } else {
            let description = snippet.get("description").text().unwrap_or(title);
            let snippets = snippet
                .get("prefix")
                .texts()
                .map(|prefix| SnippetDefinition {
                    trigger: prefix.into(),
                    description: description.into(),
                    body: body.clone(),
                });
            let snippets: Vec<SnippetDefinition> = snippets.collect();
            names
                .iter()
                .for_each(|name| harvest.draft(name).snippets.extend_from_slice(&snippets));
        }
    }
}

/// A JavaScript regex, written as a string or as `{pattern, flags}`, in the TextMate flavor.
/// They differ mostly inside classes, where JavaScript agrees with PCRE.
fn from_javascript(node: &Node) -> Option<String> {
    let options = if node
        .get("flags")
        .text()
        .is_some_and(|flags| flags.contains('i'))
    {
        "(?i)"
    } else {
        ""
    };
    let source = format!("{options}{}", node.text().or(node.get("pattern").text())?);
    Some(translate(&source, Flavor::Pcre, Flavor::TextMate).unwrap_or(source))
}

fn from_glob(glob: &str) -> String {
    let mut regex = String::from("(?:^|/)");
    let mut in_braces = false;
    for c in glob.replace("**/", "\0").chars() {
        match c {
            '\0' => regex += "(?:.*/)?",
            '*' => regex += "[^/]*",
            '?' => regex += "[^/]",
            '{' if !in_braces && glob.contains('}') => (regex, in_braces) = (regex + "(?:", true),
            '}' if in_braces => (regex, in_braces) = (regex + ")", false),
            ',' if in_braces => regex += "|",
            _ => regex += &escape(&c.to_string(), Flavor::TextMate),
        }
    }
    regex + if in_braces { ")$" } else { "$" }
}
