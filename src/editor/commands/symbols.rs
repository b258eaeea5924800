//! Going to a symbol of the buffer or the project, and to the definition of the name at the cursor.

use std::path::{Path, PathBuf};

use lariat_engine::SearchError;

use super::files::{self, FileArgument};
use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::{Item, Location, Pick, Picker};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::Buffer;
use crate::search::symbols::{ProjectFiles, Reference};
use crate::search::{Subject, tags};
use crate::syntax::{self, HEADING, Symbol};
use crate::text::{Line, Progress};

pub const COMMANDS: &[Command] = &[
    command(
        "go-to-symbol",
        Buffer,
        "Go to a function, type or heading",
        in_buffer,
    ),
    command(
        "go-to-project-symbol",
        Buffer,
        "Go to a symbol anywhere in the project",
        in_project,
    ),
    command(
        "go-to-definition",
        Buffer,
        "Go to where the name at the cursor is defined",
        to_definition,
    ),
];

/// A symbol, and its file unless that is the active buffer's.
struct Definition {
    path: Option<PathBuf>,
    symbol: Symbol,
}

impl Definition {
    /// Files are named from `folder`.
    fn into_item(self, folder: &Path) -> Item {
        let Definition { path, symbol } = self;
        let line = symbol.position.line.number();
        let place = match &path {
            Some(path) => {
                let name = path.strip_prefix(folder).unwrap_or(path);
                format!("{}:{line}", name.display())
            }
            None => format!("line {line}"),
        };
        Item {
            path,
            position: Some(symbol.position),
            ..Item::new(symbol.name, format!("{}, {place}", symbol.kind))
        }
    }
}

fn symbols_of(subject: &Subject, progress: &Progress) -> Result<Vec<Definition>, SearchError> {
    let Some(language) = &subject.language else {
        return Ok(Vec::new());
    };
    let symbols = syntax::symbols(&subject.text, language, progress)?.into_iter();
    Ok(symbols
        .map(|symbol| Definition { path: None, symbol })
        .collect())
}

fn cursor_line(context: &Context) -> Line {
    let cursor = context.workspace.view().cursor();
    context.document().text().line_of(cursor)
}

/// The list opens at the symbol that the cursor is in.
fn in_buffer(context: &mut Context, _: &Action) -> CommandResult {
    let subject = context.document().subject();
    let folder = context.setup.folder().to_owned();
    let here = cursor_line(context);
    let work = move |progress: &Progress| {
        let found = symbols_of(&subject, progress)?;
        let above = found.partition_point(|known| known.symbol.position.line <= here);
        let items = found.into_iter().map(|known| known.into_item(&folder));
        Ok::<(Vec<Item>, _), SearchError>((items.collect(), above.saturating_sub(1)))
    };
    context.run_job("Finding symbols", work, |context, found| {
        let (items, row) = found?;
        if items.is_empty() {
            return Err(CommandError::NoSymbols);
        }
        offer(context, Picker::new("Symbol", items).starting_at(row));
        Ok(())
    })
}

fn project_files(context: &Context) -> ProjectFiles {
    let documents = context.workspace.documents();
    ProjectFiles {
        walk: context.setup.walk(Vec::new()),
        buffers: documents
            .filter_map(|document| Some((document.path()?.to_owned(), document.subject())))
            .collect(),
        languages: context.setup.languages().clone(),
    }
}

fn in_project(context: &mut Context, _: &Action) -> CommandResult {
    let files = project_files(context);
    let folder = context.setup.folder().to_owned();
    let picker = Picker::growing("Project symbol", &context.waker, move |progress, feed| {
        files.symbols("", progress, |file| {
            for symbol in file.symbols {
                let path = Some(file.path.clone());
                feed.add(Definition { path, symbol }.into_item(&folder));
            }
        });
    });
    offer(context, picker);
    Ok(())
}

fn offer(context: &mut Context, picker: Picker) {
    let locate = |item: &Item| Location {
        path: item.path.clone(),
        line: item.position.map(|position| position.line),
    };
    context
        .dialogs
        .pick(picker.previewing(locate), |context, pick| match pick {
            Pick::Item { item, .. } => go_to(context, item),
            Pick::Typed(_) => Ok(()),
        });
}

fn go_to(context: &mut Context, Item { path, position, .. }: Item) -> CommandResult {
    context.workspace.remember_jump();
    if let Some(path) = path {
        return files::visit_then(context, FileArgument { path, position }, |_| Ok(()));
    }
    if let Some(position) = position {
        context.workspace.go_to(position);
    }
    Ok(())
}

fn to_definition(context: &mut Context, _: &Action) -> CommandResult {
    let document = context.document();
    let start = context.workspace.selections().primary().range().start;
    let search = DefinitionSearch {
        reference: Reference::at(document.text(), start).ok_or(CommandError::NoName)?,
        subject: document.subject(),
        path: document.path().map(PathBuf::from),
        line: cursor_line(context),
        folder: context.setup.folder().to_owned(),
        files: project_files(context),
    };
    let name = search.reference.word().to_owned();
    let work = move |progress: &Progress| search.run(progress);
    context.run_job("Finding the definition", work, move |context, found| {
        let folder = context.setup.folder();
        let items = found?.into_iter().map(|known| known.into_item(folder));
        let mut items: Vec<Item> = items.collect();
        match items.len() {
            0 => Err(CommandError::NoDefinition(name)),
            1 => go_to(context, items.remove(0)),
            _ => {
                offer(
                    context,
                    Picker::new(format!("Definitions of {name}"), items),
                );
                Ok(())
            }
        }
    })
}

struct DefinitionSearch {
    reference: Reference,
    /// The active buffer, its file, and the cursor's line.
    subject: Subject,
    path: Option<PathBuf>,
    line: Line,
    folder: PathBuf,
    files: ProjectFiles,
}

impl DefinitionSearch {
    /// Asks the tags file, the buffer and the project, and stops at the first that knows the name.
    fn run(&self, progress: &Progress) -> Result<Vec<Definition>, SearchError> {
        let tagged = self.best_of(self.in_tags(progress));
        if !tagged.is_empty() {
            return Ok(tagged);
        }
        let mut found = self.best_of(symbols_of(&self.subject, progress)?);
        // From a definition, the user is after another one, such as the body for a declaration.
        let is_elsewhere = |known: &Definition| known.symbol.position.line != self.line;
        if !found.iter().any(is_elsewhere) || self.reference.is_qualified() {
            found.extend(self.in_other_files(progress));
        }
        let mut found = self.best_of(found);
        if found.len() > 1 {
            found.retain(|known| known.path.is_some() || is_elsewhere(known));
        }
        Ok(found)
    }

    fn in_tags(&self, progress: &Progress) -> Vec<Definition> {
        let beside_file = self.path.as_deref().and_then(|path| path.parent());
        let file = beside_file
            .and_then(tags::find_file)
            .or_else(|| tags::find_file(&self.folder));
        let found = file.map(|file| tags::look_up(&file, &self.reference, &self.files, progress));
        let definition = |(path, symbol)| Definition {
            path: Some(path),
            symbol,
        };
        found.into_iter().flatten().map(definition).collect()
    }

    /// Those in the buffer's language, if there are any. Otherwise all, apart from headings.
    fn in_other_files(&self, progress: &Progress) -> Vec<Definition> {
        let own_language = self.subject.language.as_ref().map(syntax::Language::name);
        let mut in_language = Vec::new();
        let mut in_others = Vec::new();
        self.files.symbols(self.reference.word(), progress, |file| {
            if self.path.as_ref() == Some(&file.path) {
                return;
            }
            let is_own_language = own_language == Some(file.language.name());
            for symbol in file.symbols {
                if self.reference.fit(&symbol.name).is_none() {
                    continue;
                }
                let path = Some(file.path.clone());
                if is_own_language {
                    in_language.push(Definition { path, symbol });
                } else if symbol.kind != HEADING {
                    in_others.push(Definition { path, symbol });
                }
            }
        });
        if in_language.is_empty() {
            in_others
        } else {
            in_language
        }
    }

    /// Those whose names take in most of the text at the cursor.
    fn best_of(&self, mut found: Vec<Definition>) -> Vec<Definition> {
        let fit = |known: &Definition| self.reference.fit(&known.symbol.name);
        let best = found.iter().filter_map(fit).max();
        found.retain(|known| best.is_some() && fit(known) == best);
        found
    }
}
