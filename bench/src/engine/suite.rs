//! Reading a folder of benchmark definitions, in rebar's format.
//!
//! lariat's own suite adds two keys to it. A haystack may be `made`, of some kind of text. A regex
//! may be so many `words` of the made texts, as alternatives.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::Deserialize;

use super::workload::{Model, Pattern, Workload};
use crate::texts::{self, Kind, MEGABYTE, Vocabulary};

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    bench: Vec<Definition>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Definition {
    pub name: String,
    model: String,
    regex: Source,
    haystack: Source,
    #[serde(default)]
    case_insensitive: bool,
    #[serde(default)]
    unicode: bool,
    /// The engines that can run it in reasonable time. With no list, all are tried.
    engines: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Source {
    Plain(String),
    Several(Vec<String>),
    Described(Box<Description>),
}

/// A regex and a haystack each use some of these keys.
#[derive(Deserialize, Default)]
#[serde(default, rename_all = "kebab-case")]
struct Description {
    #[serde(alias = "patterns")]
    contents: Option<Source>,
    path: Option<PathBuf>,
    made: Option<Kind>,
    words: Option<usize>,
    literal: bool,
    per_line: Option<String>,
    utf8_lossy: bool,
    trim: bool,
    line_start: Option<usize>,
    line_end: Option<usize>,
    repeat: Option<usize>,
    prepend: String,
    append: String,
}

pub struct Suite<'a> {
    pub folder: &'a Path,
    /// It takes the place of every made haystack.
    pub own_text: Option<&'a Path>,
}

impl Suite<'_> {
    /// Each has its full name, such as `curated/01-literal/sherlock-en`.
    pub fn definitions(&self) -> Result<Vec<Definition>> {
        let mut definitions = Vec::new();
        collect(&self.folder.join("definitions"), "", &mut definitions)?;
        Ok(definitions)
    }

    pub fn load(&self, definition: &Definition) -> Result<Workload> {
        Ok(Workload {
            model: Model::named(&definition.model)?,
            pattern: Pattern {
                source: self.pattern(&definition.regex)?,
                ignores_case: definition.case_insensitive,
                is_unicode: definition.unicode,
            },
            text: self.haystack(&definition.haystack)?,
        })
    }

    fn pattern(&self, source: &Source) -> Result<String> {
        let described = match source {
            Source::Plain(pattern) => return Ok(pattern.clone()),
            Source::Several(patterns) if patterns.len() == 1 => return Ok(patterns[0].clone()),
            Source::Several(_) => bail!("lariat runs one pattern at a time"),
            Source::Described(described) => described,
        };
        let content = match (&described.contents, &described.path, described.words) {
            (Some(inner), ..) => self.pattern(inner)?,
            (_, Some(path), _) => texts::read(&self.folder.join("regexes").join(path))?,
            (.., Some(count)) => rare_words(count).join("\n"),
            _ => bail!("the regex has no source"),
        };
        let finish = |pattern: &str| {
            let pattern = if described.literal {
                &regex::escape(pattern)
            } else {
                pattern
            };
            format!("{}{pattern}{}", described.prepend, described.append)
        };
        match described.per_line.as_deref() {
            None => Ok(finish(content.trim())),
            Some("alternate") => Ok(content.lines().map(finish).collect::<Vec<_>>().join("|")),
            Some(_) => bail!("lariat runs one pattern at a time"),
        }
    }

    fn haystack(&self, source: &Source) -> Result<String> {
        let described = match source {
            Source::Plain(text) => return Ok(text.clone()),
            Source::Several(_) => bail!("a haystack cannot be a list"),
            Source::Described(described) => described,
        };
        let mut text = match (&described.contents, &described.path, described.made) {
            (Some(inner), ..) => self.haystack(inner)?,
            (_, Some(path), _) => {
                let bytes = std::fs::read(self.folder.join("haystacks").join(path))
                    .with_context(|| format!("cannot read {}", path.display()))?;
                if described.utf8_lossy {
                    String::from_utf8_lossy(&bytes).into_owned()
                } else {
                    String::from_utf8(bytes).context("lariat searches only UTF-8")?
                }
            }
            (.., Some(kind)) => texts::given_or_made(self.own_text, kind, MEGABYTE)?,
            _ => bail!("the haystack has no source"),
        };
        if described.trim {
            text = text.trim().to_owned();
        }
        let lines = text.split_inclusive('\n');
        let lines = lines.take(described.line_end.unwrap_or(usize::MAX));
        let text: String = lines.skip(described.line_start.unwrap_or(0)).collect();
        let text = text.repeat(described.repeat.unwrap_or(1));
        Ok(format!("{}{text}{}", described.prepend, described.append))
    }
}

impl Definition {
    pub fn is_for(&self, engine: &str) -> bool {
        let lists = |engines: &Vec<String>| engines.iter().any(|listed| listed == engine);
        self.engines.as_ref().is_none_or(lists)
    }
}

fn rare_words(count: usize) -> Vec<String> {
    let vocabulary = Vocabulary::english();
    vocabulary.all().iter().rev().take(count).cloned().collect()
}

fn collect(folder: &Path, group: &str, definitions: &mut Vec<Definition>) -> Result<()> {
    let entries = std::fs::read_dir(folder)
        .with_context(|| format!("cannot read {}", folder.display()))?
        .map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let group = format!("{group}{}/", path.file_stem().unwrap_or_default().display());
        if path.is_dir() {
            collect(&path, &group, definitions)?;
        } else if path.extension().is_some_and(|it| it == "toml") {
            let file: File = toml::from_str(&texts::read(&path)?)
                .with_context(|| format!("cannot read {}", path.display()))?;
            definitions.extend(file.bench.into_iter().map(|definition| Definition {
                name: format!("{group}{}", definition.name),
                ..definition
            }));
        }
    }
    Ok(())
}
