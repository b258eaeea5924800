//! `--type` and `--type-not`. A type is one of ripgrep's, or else one of lariat's languages.

use std::path::Path;
use std::sync::Arc;

use ignore::types::{Types, TypesBuilder};

use crate::config::suggestion;
use crate::search::walk::FileTest;
use crate::syntax::Languages;

#[derive(Debug, thiserror::Error)]
#[error("there is no file type \"{name}\"{hint}")]
pub struct UnknownType {
    name: String,
    hint: String,
}

enum FileType {
    Globs(Box<Types>),
    Language(String),
}

impl FileType {
    fn named(name: &str, languages: &Languages) -> Result<FileType, UnknownType> {
        if let Ok(types) = TypesBuilder::new().add_defaults().select(name).build() {
            return Ok(FileType::Globs(Box::new(types)));
        }
        match languages.by_name(name) {
            Some(language) => Ok(FileType::Language(language.name().to_owned())),
            None => Err(UnknownType {
                name: name.to_owned(),
                hint: suggestion(name, languages.names().iter().map(String::as_str)),
            }),
        }
    }

    fn has(&self, path: &Path, languages: &Languages) -> bool {
        match self {
            FileType::Globs(types) => types.matched(path, false).is_whitelist(),
            FileType::Language(name) => {
                let language = languages.detect(Some(path), "");
                language.is_some_and(|language| language.name() == name)
            }
        }
    }
}

/// `None` if no type is named.
pub fn test(
    wanted: &[String],
    unwanted: &[String],
    languages: &Languages,
) -> Result<Option<FileTest>, UnknownType> {
    if wanted.is_empty() && unwanted.is_empty() {
        return Ok(None);
    }
    let types = |names: &[String]| -> Result<Vec<FileType>, UnknownType> {
        names
            .iter()
            .map(|name| FileType::named(name, languages))
            .collect()
    };
    let wanted = types(wanted)?;
    let unwanted = types(unwanted)?;
    let languages = languages.clone();
    Ok(Some(Arc::new(move |path| {
        let has = |file_type: &FileType| file_type.has(path, &languages);
        (wanted.is_empty() || wanted.iter().any(has)) && !unwanted.iter().any(has)
    })))
}
