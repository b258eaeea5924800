//! Adds a search to a recipe's file as its last step, and leaves the rest of the file as its author wrote it.

use std::path::Path;

use toml::Value;

use super::RecipeError;
use super::read::{RecipeFile, VERSION};
use crate::search::{Pair, StoredSearch};
use crate::text::{Change, LineEnding};

/// The change to `source` that adds the step. A search without a template keeps the lines that match.
pub fn append_step(
    path: &Path,
    source: &str,
    ending: LineEnding,
    search: &StoredSearch,
) -> Result<Change, RecipeError> {
    let keys = keys_of(search);
    let steps = RecipeFile::parse(path, source)?.step;
    let is_inline = |start: usize| source[..start].trim_end().ends_with('=');
    let (offset, text) = match steps.filter(|steps| is_inline(steps.span().start)) {
        Some(steps) => match steps.get_ref().last() {
            Some(last) => (last.span().end, format!(",\n  {{ {} }}", keys.join(", "))),
            None => (
                steps.span().start + "[".len(),
                format!("{{ {} }}", keys.join(", ")),
            ),
        },
        None => {
            let lead = match source.chars().next_back() {
                None => format!("version = {VERSION}\n"),
                Some('\n') => String::new(),
                Some(_) => "\n".to_owned(),
            };
            (
                source.len(),
                format!("{lead}\n[[step]]\n{}\n", keys.join("\n")),
            )
        }
    };
    Ok(Change::single(offset..offset, &ending.restyle(&text)))
}

/// Each as `key = value`. Options that are off are left out.
fn keys_of(StoredSearch { query, template }: &StoredSearch) -> Vec<String> {
    let step = if template.is_some() {
        "replace"
    } else {
        "keep-matching-lines"
    };
    let flavor = (query.flavor != Default::default()).then(|| query.flavor.name());
    let pair = |Pair { pattern, template }: &Pair| Value::from(vec![pattern.as_str(), template]);
    let values: [(&str, Option<Value>); 19] = [
        ("do", Some(step.into())),
        ("pattern", Some(query.pattern.as_str().into())),
        ("template", template.as_deref().map(Value::from)),
        (
            "pairs",
            template
                .as_ref()
                .map(|_| Value::Array(query.pairs.iter().map(pair).collect())),
        ),
        ("flavor", flavor.map(Value::from)),
        ("ignore_case", Some(query.ignore_case.into())),
        ("literal", Some(query.literal.into())),
        ("whole_word", Some(query.whole_word.into())),
        ("whole_line", Some(query.whole_line.into())),
        ("normalize", Some(query.normalize.into())),
        ("preserve_case", Some(query.preserve_case.into())),
        ("preserve_naming", Some(query.preserve_naming.into())),
        ("in", Some(query.only_in.clone().into())),
        ("not_in", Some(query.not_in.clone().into())),
        ("lines", Some(query.lines.into())),
        ("where", Some(query.only_where.clone().into())),
        ("unless", Some(query.unless.clone().into())),
        ("within", query.within.as_deref().map(Value::from)),
        ("nth", query.nth.as_ref().map(|nth| nth.to_string().into())),
    ];
    let spell = |(key, value)| match value? {
        Value::Boolean(false) => None,
        Value::Array(items) if items.is_empty() => None,
        value => Some(format!("{key} = {value}")),
    };
    values.into_iter().filter_map(spell).collect()
}
