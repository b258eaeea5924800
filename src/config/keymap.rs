//! Keymaps: for each context, which sequence of keys runs which actions. A keymap is laid over the one
//! that it extends, and the `[keys.…]` tables of the settings over that.

use std::path::{Path, PathBuf};

use super::binding::{Binding, KeyContext, Signature, WrittenBinding};
use super::dirs::Dirs;
use super::settings::Settings;
use super::source::{Located, Problem, Source, entries, read, suggestion};

pub const BUILT_IN: [(&str, &str); 4] = [
    (DEFAULT, include_str!("../../keymaps/default.toml")),
    ("emacs", include_str!("../../keymaps/emacs.toml")),
    ("nano", include_str!("../../keymaps/nano.toml")),
    ("vi", include_str!("../../keymaps/vi.toml")),
];

/// The keymap that every other extends in the end.
const DEFAULT: &str = "default";
const MAX_EXTENDS: usize = 8;

#[derive(Default)]
pub struct Keymap {
    /// Those of later layers come first, and within a layer they are in the order of its file.
    bindings: Vec<Binding>,
    is_modal: bool,
}

impl Keymap {
    /// The keymap that the settings choose. `commands` are those that may be bound.
    pub fn load(
        settings: &Settings,
        dirs: &Dirs,
        commands: &[Signature],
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

    /// Whether the buffer has modes, as in vi.
    pub fn is_modal(&self) -> bool {
        self.is_modal
    }

    pub fn all(&self) -> impl Iterator<Item = &Binding> {
        self.bindings.iter()
    }

    /// The bindings of each of `contexts` in turn.
    pub fn within<'a>(&'a self, contexts: &'a [KeyContext]) -> impl Iterator<Item = &'a Binding> {
        contexts.iter().flat_map(|&context| {
            self.bindings
                .iter()
                .filter(move |binding| binding.context == context)
        })
    }
}

/// What one keymap file says.
struct Layer {
    extends: String,
    is_modal: bool,
    bindings: Vec<Located<WrittenBinding>>,
}

struct Loader<'a> {
    keymap: Keymap,
    problems: Vec<Problem>,
    dirs: &'a Dirs,
    commands: &'a [Signature],
}

impl Loader<'_> {
    /// Lays the keymap that this one extends, then the built-in one of this name if there is one,
    /// and then the user's. `depth` is the number of keymaps that extend it.
    fn lay_named(&mut self, name: &str, depth: usize) {
        let short_path = Path::new("keymaps").join(format!("{name}.toml"));
        let own_path = self
            .dirs
            .config
            .as_ref()
            .map(|folder| folder.join(&short_path));
        if depth > MAX_EXTENDS {
            let cause = format!("keymaps extend each other more than {MAX_EXTENDS} deep");
            self.problems.push(Problem::new(
                own_path.as_ref().unwrap_or(&short_path),
                cause,
            ));
            return self.lay_named(DEFAULT, 0);
        }
        let built_in = BUILT_IN.iter().find(|(known, _)| *known == name);
        let built_in = built_in.map(|(_, text)| self.parse(&short_path, text));
        let own = own_path.and_then(|path| self.read_own(&path));
        let Some(lowest) = built_in.as_ref().or(own.as_ref()) else {
            let hint = suggestion(name, BUILT_IN.map(|(name, _)| name));
            let blamed: PathBuf = self.dirs.settings_file().unwrap_or_default();
            self.problems.push(Problem::new(
                &blamed,
                format!("there is no keymap \"{name}\"{hint}"),
            ));
            return self.lay_named(DEFAULT, 0);
        };
        if name != DEFAULT {
            self.lay_named(&lowest.extends, depth + 1);
        }
        for layer in built_in.iter().chain(&own) {
            self.keymap.is_modal |= layer.is_modal;
            self.lay(&layer.bindings);
        }
    }

    fn read_own(&mut self, path: &Path) -> Option<Layer> {
        match read(path) {
            Ok(text) => Some(self.parse(path, &text?)),
            Err(problem) => {
                self.problems.push(problem);
                None
            }
        }
    }

    fn parse(&mut self, file: &Path, text: &str) -> Layer {
        let (mut source, table) = Source::parse(file, text, &mut self.problems);
        let mut layer = Layer {
            extends: DEFAULT.to_owned(),
            is_modal: false,
            bindings: Vec::new(),
        };
        for (key, value) in entries(&table) {
            match key {
                "extends" => source.set(&mut layer.extends, key, value),
                "modal" => source.set(&mut layer.is_modal, key, value),
                "keys" => layer.bindings = WrittenBinding::read_all(&mut source, key, value),
                _ => source.unknown(key, value, &["extends", "modal", "keys"]),
            }
        }
        layer
    }

    fn lay(&mut self, written: &[Located<WrittenBinding>]) {
        let mut added: Vec<Binding> = Vec::new();
        for entry in written {
            match entry.value.check(self.commands) {
                Ok(binding) => added.push(Binding {
                    is_modal: self.keymap.is_modal,
                    ..binding
                }),
                Err(error) => self.problems.push(entry.problem(error)),
            }
        }
        // A sequence cannot be bound beside its own start, which would end it early.
        let clash = |new: &Binding, old: &Binding| {
            new.context == old.context
                && (new.keys.starts_with(&old.keys) || old.keys.starts_with(&new.keys))
        };
        self.keymap
            .bindings
            .retain(|old| !added.iter().any(|new| clash(new, old)));
        added.retain(|binding| !binding.actions.is_empty());
        self.keymap.bindings.splice(0..0, added);
    }
}
