//! Keymaps: for each context, which sequence of keys names which command. A keymap is laid over the one that it
//! extends, and the `[keys.…]` tables of the settings over that.

use std::path::Path;

use super::keys::Key;
use super::settings::bindings;
use super::source::{Source, entries};
use super::{Dirs, Located, Problem, Settings, read, suggestion};

pub const BUILT_IN: [(&str, &str); 3] = [
    ("default", include_str!("../../keymaps/default.toml")),
    ("emacs", include_str!("../../keymaps/emacs.toml")),
    ("nano", include_str!("../../keymaps/nano.toml")),
];

/// The command that takes a binding away.
const UNBOUND: &str = "none";
const MAX_EXTENDS: usize = 8;

/// What has the keyboard. A key is looked up in several, from the most particular to `Editor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Editor,
    Dialog,
    Find,
    Replace,
    Project,
    Results,
    List,
    Prompt,
    Question,
}

impl Context {
    pub const ALL: [(&str, Context); 9] = [
        ("editor", Context::Editor),
        ("dialog", Context::Dialog),
        ("find", Context::Find),
        ("replace", Context::Replace),
        ("project", Context::Project),
        ("results", Context::Results),
        ("list", Context::List),
        ("prompt", Context::Prompt),
        ("question", Context::Question),
    ];
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub context: Context,
    pub keys: Vec<Key>,
    pub command: &'static str,
}

/// Bindings of later layers come first, and within a layer they are in the order of its file.
#[derive(Default)]
pub struct Keymap(Vec<Binding>);

impl Keymap {
    /// The keymap that the settings choose. `commands` are the names that may be bound.
    pub fn load(
        settings: &Settings,
        dirs: &Dirs,
        commands: &[&'static str],
    ) -> (Keymap, Vec<Problem>) {
        let mut loader = Loader {
            keymap: Keymap::default(),
            problems: Vec::new(),
            dirs,
            commands,
        };
        loader.lay_named(&settings.keymap, 0);
        loader.lay(&settings.keys);
        (loader.keymap, loader.problems)
    }

    /// The bindings of each of `contexts` in turn.
    pub fn within<'a>(&'a self, contexts: &'a [Context]) -> impl Iterator<Item = &'a Binding> {
        contexts.iter().flat_map(|&context| {
            self.0
                .iter()
                .filter(move |binding| binding.context == context)
        })
    }
}

struct Loader<'a> {
    keymap: Keymap,
    problems: Vec<Problem>,
    dirs: &'a Dirs,
    commands: &'a [&'static str],
}

impl Loader<'_> {
    /// Lays the built-in keymap of this name, if there is one, and then the user's.
    fn lay_named(&mut self, name: &str, depth: usize) {
        let file = |folder: &Path| folder.join("keymaps").join(format!("{name}.toml"));
        let path = self
            .dirs
            .config
            .as_deref()
            .map_or_else(|| file(Path::new("")), file);
        let own = self.dirs.config.as_ref().and_then(|_| {
            read(&path)
                .map_err(|problem| self.problems.push(problem))
                .ok()?
        });
        let built_in = BUILT_IN
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, text)| *text);
        if depth > MAX_EXTENDS {
            self.problems.push(Problem::new(
                &path,
                format!("keymaps extend each other more than {MAX_EXTENDS} deep"),
            ));
            return self.lay_named("default", 0);
        }
        if let Some(text) = built_in {
            self.lay_file(
                &file(Path::new("")),
                text,
                (name != "default").then_some(depth),
            );
        }
        match own {
            Some(text) => self.lay_file(&path, &text, built_in.is_none().then_some(depth)),
            None if built_in.is_none() => {
                let hint = suggestion(name, BUILT_IN.map(|(name, _)| name));
                let blamed = self.dirs.settings_file().unwrap_or_default();
                self.problems.push(Problem::new(
                    &blamed,
                    format!("there is no keymap \"{name}\"{hint}"),
                ));
                self.lay_named("default", 0);
            }
            None => {}
        }
    }

    /// With a `depth`, first lays the keymap that this one extends.
    fn lay_file(&mut self, file: &Path, text: &str, depth: Option<usize>) {
        let (mut source, table) = Source::parse(file, text, &mut self.problems);
        let mut base = String::from("default");
        let mut found = Vec::new();
        for (key, value) in entries(&table) {
            match key {
                "extends" => source.set(&mut base, key, value),
                "keys" => found = bindings(&mut source, key, value),
                _ => source.unknown(key, value, &["extends", "keys"]),
            }
        }
        if let Some(depth) = depth {
            self.lay_named(&base, depth + 1);
        }
        self.lay(&found);
    }

    fn lay(&mut self, layer: &[Located<[String; 3]>]) {
        let mut added: Vec<Binding> = Vec::new();
        for entry in layer {
            match self.check(&entry.value) {
                Ok(binding) => added.push(binding),
                Err(cause) => self.problems.push(entry.problem(cause)),
            }
        }
        let clash = |new: &Binding, old: &Binding| {
            new.context == old.context
                && (new.keys.starts_with(&old.keys) || old.keys.starts_with(&new.keys))
        };
        self.keymap
            .0
            .retain(|old| !added.iter().any(|new| clash(new, old)));
        added.retain(|binding| binding.command != UNBOUND);
        self.keymap.0.splice(0..0, added);
    }

    fn check(&self, [context, keys, command]: &[String; 3]) -> Result<Binding, String> {
        let Some(&(_, context)) = Context::ALL.iter().find(|(name, _)| name == context) else {
            return Err(format!(
                "unknown context \"{context}\"{}",
                suggestion(context, Context::ALL.map(|(name, _)| name))
            ));
        };
        let Some(command) = self
            .commands
            .iter()
            .chain(&[UNBOUND])
            .find(|name| *name == command)
        else {
            return Err(format!(
                "unknown command \"{command}\"{}",
                suggestion(command, self.commands.iter().copied())
            ));
        };
        let keys: Vec<Key> = keys
            .split_whitespace()
            .map(str::parse::<Key>)
            .collect::<Result<_, _>>()
            .map_err(|error| error.to_string())?;
        if keys.is_empty() {
            return Err("a binding needs a key".into());
        }
        Ok(Binding {
            context,
            keys,
            command,
        })
    }
}
