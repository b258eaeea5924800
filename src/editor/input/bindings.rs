//! The keymap, joined with what is known of the commands: which keys run what under a focus, and
//! which keys to show for a command.

use crate::config::{Binding, Dirs, Key, Keymap, Problem, Settings, Signature, spell};
use crate::editor::focus::{Availability, Focus};

/// A command without its function.
#[derive(Clone, Copy)]
pub struct CommandInfo {
    pub name: &'static str,
    pub availability: Availability,
    pub help: &'static str,
    pub takes_argument: bool,
    /// The heading that it is listed under.
    pub group: &'static str,
}

pub struct Bindings {
    commands: Vec<CommandInfo>,
    keymap: Keymap,
}

impl Bindings {
    /// No key is bound until `load` has run.
    pub fn new(commands: Vec<CommandInfo>) -> Bindings {
        Bindings {
            commands,
            keymap: Keymap::default(),
        }
    }

    /// Reads the keymap that the settings choose, and gives the mistakes in it.
    pub fn load(&mut self, settings: &Settings, dirs: &Dirs) -> Vec<Problem> {
        let signature = |command: &CommandInfo| Signature {
            name: command.name,
            takes_argument: command.takes_argument,
        };
        let signatures: Vec<Signature> = self.commands.iter().map(signature).collect();
        let (keymap, problems) = Keymap::load(settings, dirs, &signatures);
        self.keymap = keymap;
        problems
    }

    pub fn commands(&self) -> &[CommandInfo] {
        &self.commands
    }

    pub fn command(&self, name: &str) -> Option<&CommandInfo> {
        self.commands.iter().find(|command| command.name == name)
    }

    /// The bindings that are looked at under a focus, the most particular first.
    pub fn under(&self, focus: Focus) -> impl Iterator<Item = &Binding> {
        self.keymap.within(focus.key_contexts())
    }

    /// What a key sequence does under a focus. A binding whose first command makes no sense there
    /// lets the keys fall through to the next.
    pub fn lookup(&self, focus: Focus, keys: &[Key]) -> Option<&Binding> {
        let applies = |binding: &&Binding| {
            let command = binding
                .actions
                .first()
                .and_then(|action| self.command(action.command));
            command.is_some_and(|command| command.availability.covers(focus))
        };
        self.under(focus)
            .filter(|binding| binding.keys == keys)
            .find(applies)
    }

    /// Whether some longer sequence starts with these keys.
    pub fn is_prefix(&self, focus: Focus, keys: &[Key]) -> bool {
        self.under(focus)
            .any(|binding| binding.keys.len() > keys.len() && binding.keys.starts_with(keys))
    }

    /// The key sequences that run a command under a focus, the one to advertise first.
    pub fn keys_for<'a>(&'a self, name: &'a str, focus: Focus) -> impl Iterator<Item = &'a [Key]> {
        let candidates = self
            .under(focus)
            .filter(move |binding| binding.is_just(name));
        let is_not_shadowed = move |keys: &&[Key]| {
            self.lookup(focus, keys)
                .is_some_and(|binding| binding.is_just(name))
        };
        candidates
            .map(|binding| &binding.keys[..])
            .filter(is_not_shadowed)
    }

    /// The first of `keys_for`, spelt for the screen.
    pub fn label_for(&self, name: &str, focus: Focus) -> Option<String> {
        self.keys_for(name, focus).next().map(spell)
    }

    /// How to tell the user to run a command: by its key, or else by its name.
    pub fn how_to(&self, name: &str) -> String {
        let home = self
            .command(name)
            .map_or(Focus::Buffer, |command| command.availability.home());
        self.label_for(name, home)
            .unwrap_or_else(|| format!("the command {name}"))
    }
}
