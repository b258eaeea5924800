//! Writes a harvest into the user's folder. A file that the user wrote is never replaced.

use std::fs;
use std::path::Path;

use toml::{Table, Value};

use super::harvest::{Draft, Harvest};
use crate::config::{self, Problem};
use crate::file::{self, Format, Precondition};
use crate::syntax::document::Document;
use crate::syntax::{Languages, VERSION};
use crate::text::{Progress, Text, counted};

/// Marks a file as ours to rewrite.
const BANNER: &str =
    "# Written by `lariat import`, which may rewrite it. Delete this line to prevent that.\n";

const NOT_OURS: &str = "this file is your own, and was left alone: rename it and import again";

/// Gives a line for each thing installed, and adds the rest to `harvest.skipped`.
pub(super) fn install(harvest: &mut Harvest, config: &Path) -> Vec<String> {
    let languages = std::mem::take(&mut harvest.languages);
    let themes = std::mem::take(&mut harvest.themes);
    let languages = languages
        .into_iter()
        .filter(|(_, draft)| !summary(draft).is_empty())
        .map(|(name, draft)| {
            let line = format!("language {name}: {}", summary(&draft).join(", "));
            let is_found =
                install_language(&name, draft, &config.join("languages"), &harvest.installed)?;
            Ok(if is_found {
                line
            } else {
                format!("{line} (it names no file types: add `files` to languages/{name}.toml)")
            })
        });
    let themes = themes.into_iter().map(|(name, body)| {
        let path = config.join("themes").join(format!("{name}.toml"));
        earlier_import(&path)?;
        write(&path, &format!("{BANNER}{body}"))?;
        Ok(format!(
            "theme {name}: choose it with theme = \"{name}\" in config.toml"
        ))
    });
    let outcomes: Vec<Result<String, Problem>> = languages.chain(themes).collect();
    outcomes
        .into_iter()
        .filter_map(|outcome| {
            outcome
                .map_err(|problem| harvest.skipped.push(problem))
                .ok()
        })
        .collect()
}

fn summary(draft: &Draft) -> Vec<String> {
    let count = |count: usize, noun: &str| (count > 0).then(|| counted(count, noun));
    let sections = [
        ("firstLine", "first line"),
        ("comments", "comments"),
        ("folding", "folding"),
        ("indent", "indentation"),
    ];
    let sections = sections
        .into_iter()
        .filter(|(key, _)| draft.keys.contains_key(*key))
        .map(|(_, words)| words.into());
    let grammar = draft.scope().map(|scope| format!("grammar {scope}"));
    grammar
        .into_iter()
        .chain(count(draft.files.len(), "file type"))
        .chain(sections)
        .chain(count(draft.snippets.len(), "snippet"))
        .collect()
}

/// Returns whether anything will lead to the language: a file's name, a first line or another grammar.
fn install_language(
    name: &str,
    mut draft: Draft,
    folder: &Path,
    installed: &Languages,
) -> Result<bool, Problem> {
    let path = folder.join(format!("{name}.toml"));
    let mut table: Table = earlier_import(&path)?
        .parse()
        .map_err(|error: toml::de::Error| Problem::new(&path, error.message()))?;
    if let Some(grammar) = draft.grammar.take() {
        draft.set("grammar", install_grammar(name, &grammar, folder, &table)?);
    }
    let known = installed.by_name(name);
    let mut files: Vec<String> = known
        .as_ref()
        .and_then(|language| language.files())
        .map(String::from)
        .into_iter()
        .collect();
    for pattern in std::mem::take(&mut draft.files) {
        if !files
            .iter()
            .any(|known| format!("|{known}|").contains(&format!("|{pattern}|")))
        {
            files.push(pattern);
        }
    }
    if !files.is_empty() {
        draft.set("files", files.join("|"));
    }
    draft.set("version", VERSION);
    merge(&mut table, draft);
    write(&path, &format!("{BANNER}{table}"))?;
    Ok(["files", "firstLine", "hidden"]
        .iter()
        .any(|key| table.contains_key(*key)))
}

/// Gives its path from `folder`. A grammar has no room for the banner: it is ours if the `earlier` import names it.
fn install_grammar(
    name: &str,
    grammar: &Document,
    folder: &Path,
    earlier: &Table,
) -> Result<String, Problem> {
    let extension = match grammar.text.trim_start().starts_with('<') {
        _ if grammar.is_toml() => "toml",
        true => "tmLanguage",
        false => "tmLanguage.json",
    };
    let relative = format!("grammars/{name}.{extension}");
    let path = folder.join(&relative);
    let is_ours = earlier.get("grammar").and_then(Value::as_str) == Some(&relative);
    if !is_ours && config::read(&path)?.is_some_and(|text| text != grammar.text) {
        return Err(Problem::new(&path, NOT_OURS));
    }
    write(&path, &grammar.text).map(|()| relative)
}

/// Lays a draft over what an earlier import wrote.
fn merge(table: &mut Table, draft: Draft) {
    for (key, value) in draft.keys {
        match (table.get_mut(&key), value) {
            (Some(Value::Table(old)), Value::Table(new)) => old.extend(new),
            (_, value) => drop(table.insert(key, value)),
        }
    }
    for snippet in draft.snippets {
        let Value::Array(snippets) = table
            .entry("snippets")
            .or_insert_with(|| Value::Array(Vec::new()))
        else {
            break;
        };
        snippets
            .retain(|known| known.get("trigger").and_then(Value::as_str) != Some(&snippet.trigger));
        let fields = [
            ("trigger", snippet.trigger),
            ("description", snippet.description),
            ("body", snippet.body),
        ];
        snippets.push(Value::Table(
            fields
                .into_iter()
                .map(|(key, text)| (key.to_owned(), text.into()))
                .collect(),
        ));
    }
}

/// The text of a file that may be rewritten: empty if there is none, an error if it is the user's own.
fn earlier_import(path: &Path) -> Result<String, Problem> {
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
