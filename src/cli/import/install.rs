//! Writes a plan into the user's folder. A file that the user wrote is never replaced.

use std::fs;
use std::path::Path;

use toml::{Table, Value};

use super::plan::{LanguageFile, Plan};
use crate::config::{self, Problem};
use crate::file::{self, Format, Precondition};
use crate::syntax::document::Document;
use crate::syntax::{Language, SnippetDefinition, VERSION};
use crate::text::{Progress, Text, counted};

/// Marks a file as ours to rewrite.
const BANNER: &str =
    "# Written by `lariat import`, which may rewrite it. Delete this line to prevent that.\n";

const NOT_OURS: &str = "this file is your own, and was left alone: rename it and import again";

pub(super) struct Report {
    /// A line for each language and theme.
    pub installed: Vec<String>,
    pub skipped: Vec<Problem>,
}

pub(super) fn install(plan: Plan, config_folder: &Path) -> Report {
    let mut results = Vec::new();
    for (name, language) in plan.languages {
        if !contents(&language).is_empty() {
            let earlier = plan.installed.by_name(&name);
            let earlier = earlier.filter(|earlier| earlier.name() == name);
            let folder = config_folder.join("languages");
            results.push(install_language(&name, language, earlier.as_ref(), &folder));
        }
    }
    for (name, text) in plan.themes {
        results.push(install_theme(&name, &text, &config_folder.join("themes")));
    }
    let mut report = Report {
        installed: Vec::new(),
        skipped: plan.skipped,
    };
    for result in results {
        match result {
            Ok(line) => report.installed.push(line),
            Err(problem) => report.skipped.push(problem),
        }
    }
    report
}

/// What a language gets, in the words of the report.
fn contents(language: &LanguageFile) -> Vec<String> {
    let mut contents = Vec::new();
    if let Some(scope) = language.scope() {
        contents.push(format!("grammar {scope}"));
    }
    if !language.file_patterns.is_empty() {
        contents.push(counted(language.file_patterns.len(), "file type"));
    }
    for (key, words) in [
        ("firstLine", "first line"),
        ("comments", "comments"),
        ("pairs", "pairs"),
        ("folding", "folding"),
        ("indent", "indentation"),
    ] {
        if language.keys.contains_key(key) {
            contents.push(words.to_owned());
        }
    }
    if !language.snippets.is_empty() {
        contents.push(counted(language.snippets.len(), "snippet"));
    }
    contents
}

fn install_theme(name: &str, text: &str, folder: &Path) -> Result<String, Problem> {
    let path = folder.join(format!("{name}.toml"));
    read_earlier_import(&path)?;
    write(&path, &format!("{BANNER}{text}"))?;
    Ok(format!(
        "theme {name}: choose it with theme = \"{name}\" in config.toml"
    ))
}

/// Lays `language` over what earlier imports wrote, and gives its line of the report.
fn install_language(
    name: &str,
    mut language: LanguageFile,
    earlier: Option<&Language>,
    folder: &Path,
) -> Result<String, Problem> {
    let mut line = format!("language {name}: {}", contents(&language).join(", "));
    let path = folder.join(format!("{name}.toml"));
    let mut table: Table = read_earlier_import(&path)?
        .parse()
        .map_err(|error: toml::de::Error| Problem::new(&path, error.message()))?;
    if let Some(grammar) = language.grammar.take() {
        language.set("grammar", install_grammar(name, &grammar, folder, &table)?);
    }
    // Without `files`, the language keeps its place in detection.
    if !language.file_patterns.is_empty() {
        let known = earlier.and_then(Language::files);
        language.set("files", join_patterns(known, &language.file_patterns));
    }
    language.set("version", VERSION);
    if language.replaces_indentation {
        table.remove("indent");
    }
    merge_keys(&mut table, language.keys);
    merge_snippets(&mut table, language.snippets);
    write(&path, &format!("{BANNER}{table}"))?;
    let has = |key| table.contains_key(key);
    if earlier.is_none() && !["files", "firstLine", "hidden"].into_iter().any(has) {
        line += &format!(" (it names no file types: add `files` to languages/{name}.toml)");
    }
    Ok(line)
}

/// Adds alternatives to a regex. One that an earlier import has added is not repeated.
fn join_patterns(known: Option<&str>, alternatives: &[String]) -> String {
    let mut joined = known.map_or("|".to_owned(), |known| format!("|{known}|"));
    for alternative in alternatives {
        if !joined.contains(&format!("|{alternative}|")) {
            joined += &format!("{alternative}|");
        }
    }
    joined[1..joined.len() - 1].to_owned()
}

/// Gives its path from `folder`. A grammar has no room for the banner: it is ours if the `earlier` import names it.
fn install_grammar(
    name: &str,
    grammar: &Document,
    folder: &Path,
    earlier: &Table,
) -> Result<String, Problem> {
    let extension = if grammar.is_toml() {
        "toml"
    } else if grammar.text.trim_start().starts_with('<') {
        "tmLanguage"
    } else {
        "tmLanguage.json"
    };
    let relative = format!("grammars/{name}.{extension}");
    let path = folder.join(&relative);
    let is_ours = earlier.get("grammar").and_then(Value::as_str) == Some(&relative);
    if !is_ours && config::read(&path)?.is_some_and(|text| text != grammar.text) {
        return Err(Problem::new(&path, NOT_OURS));
    }
    write(&path, &grammar.text)?;
    Ok(relative)
}

fn merge_keys(table: &mut Table, keys: Table) {
    for (key, value) in keys {
        match (table.get_mut(&key), value) {
            (Some(Value::Table(old)), Value::Table(new)) => old.extend(new),
            (_, value) => {
                table.insert(key, value);
            }
        }
    }
}

/// A snippet replaces an earlier import's if it has the same trigger, and the same description or body: then it is
/// a new version of that one. Others with its trigger stay, for the user to pick from.
fn merge_snippets(table: &mut Table, snippets: Vec<SnippetDefinition>) {
    if snippets.is_empty() {
        return;
    }
    let mut list = match table.remove("snippets") {
        Some(Value::Array(list)) => list,
        _ => Vec::new(),
    };
    list.retain(|old| {
        let has = |key: &str, text: &str| old.get(key).and_then(Value::as_str) == Some(text);
        !snippets.iter().any(|new| {
            has("trigger", &new.trigger)
                && (has("description", &new.description) || has("body", &new.body))
        })
    });
    for snippet in snippets {
        let mut entry = Table::new();
        entry.insert("trigger".into(), snippet.trigger.into());
        entry.insert("description".into(), snippet.description.into());
        entry.insert("body".into(), snippet.body.into());
        list.push(entry.into());
    }
    table.insert("snippets".into(), list.into());
}

/// The text of a file that may be rewritten: empty if there is none, an error if it is the user's own.
fn read_earlier_import(path: &Path) -> Result<String, Problem> {
    match config::read(path)? {
        Some(text) if !text.starts_with(BANNER.trim_end()) => Err(Problem::new(path, NOT_OURS)),
        text => Ok(text.unwrap_or_default()),
    }
}

/// All or nothing, so that a running editor never reads half a file.
fn write(path: &Path, text: &str) -> Result<(), Problem> {
    let save = || {
        path.parent().map(fs::create_dir_all).transpose()?;
        file::save(
            path,
            &Text::from(text),
            &Format::default(),
            Precondition::Anything,
            None,
            &Progress::default(),
        )
    };
    save()
        .map(drop)
        .map_err(|error| Problem::new(path, format!("not written: {error}")))
}
