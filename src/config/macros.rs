//! Saved macros. Each is a file in `macros/`, whose actions are written as those of a key binding.

use std::io;
use std::path::{Path, PathBuf};

use super::action::Action;
use super::binding::{Signature, WrittenAction};
use super::source::{Problem, Source, entries, read};

const VERSION: u32 = 1;
const EXTENSION: &str = "toml";

/// The folder of saved macros.
pub struct SavedMacros(PathBuf);

impl SavedMacros {
    pub fn in_config(folder: &Path) -> SavedMacros {
        SavedMacros(folder.join("macros"))
    }

    /// Whether a name is safe in a file's name and in a binding.
    pub fn is_name(name: &str) -> bool {
        let is_allowed = |ch: char| ch.is_alphanumeric() || matches!(ch, '-' | '_');
        !name.is_empty() && name.chars().all(is_allowed)
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.0.join(format!("{name}.{EXTENSION}"))
    }

    /// Sorted.
    pub fn names(&self) -> Vec<String> {
        let files = self.0.read_dir().into_iter().flatten().flatten();
        let name_of = |path: PathBuf| {
            let name = path.file_stem()?.to_str()?;
            (path.extension()? == EXTENSION && SavedMacros::is_name(name)).then(|| name.to_owned())
        };
        let mut names: Vec<String> = files.filter_map(|file| name_of(file.path())).collect();
        names.sort();
        names
    }

    /// `None` if there is no such macro. With any mistake in it, none of it is given.
    pub fn load(&self, name: &str, commands: &[Signature]) -> Result<Option<Vec<Action>>, Problem> {
        let path = self.path_of(name);
        let Some(text) = read(&path)? else {
            return Ok(None);
        };
        let mut problems = Vec::new();
        let mut actions = Vec::new();
        let (mut source, table) = Source::parse(&path, &text, &mut problems);
        for (key, value) in entries(&table) {
            match key {
                "version" => {
                    if source.get::<u32>(key, value).is_some_and(|it| it > VERSION) {
                        source.complain(value.span().start, "it is from a newer version of lariat");
                    }
                }
                "actions" => {
                    for written in source.list::<toml::Value>(key, value) {
                        match WrittenAction::read(&written.value).and_then(|it| it.check(commands))
                        {
                            Ok(action) => actions.push(action),
                            Err(error) => source.report(written.problem(error)),
                        }
                    }
                }
                _ => source.unknown(key, value, &["version", "actions"]),
            }
        }
        problems.into_iter().next().map_or(Ok(Some(actions)), Err)
    }

    pub fn save(&self, name: &str, actions: &[Action]) -> io::Result<()> {
        let rows = actions
            .iter()
            .map(|action| format!("  {},\n", written(action)));
        let text = format!(
            "version = {VERSION}\nactions = [\n{}]\n",
            rows.collect::<String>()
        );
        std::fs::create_dir_all(&self.0)?;
        let mut file = tempfile::NamedTempFile::new_in(&self.0)?;
        io::Write::write_all(&mut file, text.as_bytes())?;
        crate::platform::sync(file.as_file())?;
        file.persist(self.path_of(name))?;
        Ok(())
    }
}

/// An action in its shortest form.
fn written(action: &Action) -> toml::Value {
    if action.count.is_none() && action.register.is_none() {
        return action.to_string().into();
    }
    let count = action
        .count
        .and_then(|count| i64::try_from(count.get()).ok());
    let fields = [
        ("command", Some(action.command.into())),
        ("argument", action.argument.clone().map(Into::into)),
        ("count", count.map(Into::into)),
        (
            "register",
            action.register.map(|name| name.to_string().into()),
        ),
    ];
    let present = fields
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?)));
    toml::Value::Table(present.collect())
}
