//! The keymap, joined with what is known of the commands: which keys run what under a focus, and
//! which keys to show for a command.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::config::{Binding, Dirs, Key, KeyContext, Keymap, Problem, Settings, Signature, spell};
use crate::editor::focus::{Availability, Focus, SearchMode};

/// A command without its function.
#[derive(Clone, Copy)]
pub struct CommandInfo {
    pub name: &'static str,
    pub availability: Availability,
    pub help: &'static str,
    pub takes_argument: bool,
    /// A count means something to the command itself, so it runs only once.
    pub takes_count: bool,
    /// While it waits for a character, Esc is one too.
    pub takes_any_key: bool,
    /// It was made for the vi keymap, and is listed only there.
    pub is_vi: bool,
    /// The heading that it is listed under.
    pub group: &'static str,
}

/// What some keys come to.
pub enum Lookup<'a> {
    Bound(&'a Binding),
    /// Some longer sequence starts with them.
    Prefix,
    Unbound,
}

/// The rest of a key sequence, and the command that it leads to.
pub struct Sequel {
    pub keys: String,
    pub does: String,
}

pub struct Bindings {
    /// Those for vi come last.
    commands: Vec<CommandInfo>,
    keymap: Keymap,
    /// Where the buffer's keys are looked up in the present mode, if there are modes.
    buffer_contexts: Option<&'static [KeyContext]>,
    /// The last answer of `label_for` for each command. The hint bar asks at every frame.
    labels: RefCell<FxHashMap<String, Label>>,
}

struct Label {
    focus: Focus,
    keys: Option<String>,
}

impl Bindings {
    pub(super) fn new(commands: Vec<CommandInfo>) -> Bindings {
        debug_assert!(commands.is_sorted_by_key(|command| command.is_vi));
        Bindings {
            commands,
            keymap: Keymap::default(),
            buffer_contexts: None,
            labels: RefCell::default(),
        }
    }

    pub(super) fn load(&mut self, settings: &Settings, dirs: &Dirs) -> Vec<Problem> {
        let (keymap, problems) = Keymap::load(settings, dirs, &self.signatures());
        self.keymap = keymap;
        self.labels.get_mut().clear();
        problems
    }

    pub fn signatures(&self) -> Vec<Signature> {
        let signature = |command: &CommandInfo| Signature {
            name: command.name,
            takes_argument: command.takes_argument,
        };
        self.commands.iter().map(signature).collect()
    }

    pub fn is_modal(&self) -> bool {
        self.keymap.is_modal()
    }

    pub(super) fn set_buffer_contexts(&mut self, contexts: Option<&'static [KeyContext]>) {
        if std::mem::replace(&mut self.buffer_contexts, contexts) != contexts {
            self.labels.get_mut().clear();
        }
    }

    /// The commands to list under this keymap.
    pub fn commands(&self) -> &[CommandInfo] {
        let is_listed = |command: &CommandInfo| self.is_modal() || !command.is_vi;
        &self.commands[..self.commands.partition_point(is_listed)]
    }

    pub fn command(&self, name: &str) -> Option<&CommandInfo> {
        self.commands.iter().find(|command| command.name == name)
    }

    fn contexts(&self, focus: Focus) -> &'static [KeyContext] {
        match self.buffer_contexts {
            Some(contexts) if focus == Focus::Buffer => contexts,
            _ => focus.key_contexts(),
        }
    }

    /// The bindings that are looked at under a focus, the most particular first.
    pub fn under(&self, focus: Focus) -> impl Iterator<Item = &Binding> {
        self.keymap.within(self.contexts(focus))
    }

    /// What some keys come to under a focus. A binding whose first command makes no sense there
    /// lets the keys fall through to the next.
    pub(super) fn resolve(&self, focus: Focus, keys: &[Key]) -> Lookup<'_> {
        let applies = |binding: &Binding| {
            let first = binding.actions.first();
            let command = first.and_then(|action| self.command(action.command));
            command.is_some_and(|command| command.availability.covers(focus))
        };
        let mut started = self
            .under(focus)
            .filter(|binding| binding.keys.starts_with(keys));
        match started.find(|binding| binding.keys != keys || applies(binding)) {
            Some(binding) if binding.keys == keys => Lookup::Bound(binding),
            Some(_) => Lookup::Prefix,
            None => Lookup::Unbound,
        }
    }

    /// What a whole key sequence does under a focus.
    pub fn lookup(&self, focus: Focus, keys: &[Key]) -> Option<&Binding> {
        match self.resolve(focus, keys) {
            Lookup::Bound(binding) => Some(binding),
            Lookup::Prefix | Lookup::Unbound => None,
        }
    }

    /// Whether a key with Alt has a use of its own, so that it is not taken for Esc and another key.
    /// Where Esc is pressed all the time, the keys that a modal keymap only inherits do not count.
    pub(super) fn binds_in_modal_keymap(&self, focus: Focus, key: Key) -> bool {
        let is_vi_place = matches!(
            focus,
            Focus::Buffer | Focus::Prompt | Focus::Search(SearchMode::Find)
        );
        self.under(focus)
            .any(|binding| binding.keys[0] == key && (binding.is_modal || !is_vi_place))
    }

    /// What can follow a prefix.
    pub(super) fn continuations(&self, focus: Focus, prefix: &[Key]) -> Vec<Sequel> {
        let is_in_force = |binding: &&Binding| {
            let found = self.lookup(focus, &binding.keys);
            found.is_some_and(|found| std::ptr::eq(found, *binding))
        };
        let continuation = |binding: &Binding| Sequel {
            keys: spell(&binding.keys[prefix.len()..]),
            does: binding.actions[0].to_string(),
        };
        let started = self
            .under(focus)
            .filter(|binding| binding.keys.starts_with(prefix));
        started.filter(is_in_force).map(continuation).collect()
    }

    /// The key sequences that run a command under a focus, the one to advertise first.
    pub fn keys_for<'a>(&'a self, name: &'a str, focus: Focus) -> impl Iterator<Item = &'a [Key]> {
        let candidates = self
            .under(focus)
            .filter(move |binding| binding.is_just(name));
        let is_not_shadowed = move |keys: &&[Key]| {
            let is_split = self.is_modal()
                && keys[0].without_alt().is_some()
                && !self.binds_in_modal_keymap(focus, keys[0]);
            let found = self.lookup(focus, keys);
            !is_split && found.is_some_and(|binding| binding.is_just(name))
        };
        candidates
            .map(|binding| &binding.keys[..])
            .filter(is_not_shadowed)
    }

    /// The bindings that were written for a modal keymap, in any mode.
    pub fn of_modes(&self) -> impl Iterator<Item = &Binding> {
        self.keymap.all().filter(|binding| binding.is_modal)
    }

    /// The first of `keys_for`, spelt for the screen.
    pub fn label_for(&self, name: &str, focus: Focus) -> Option<String> {
        let mut labels = self.labels.borrow_mut();
        if let Some(known) = labels.get(name).filter(|known| known.focus == focus) {
            return known.keys.clone();
        }
        let keys = self.keys_for(name, focus).next().map(spell);
        let label = Label {
            focus,
            keys: keys.clone(),
        };
        labels.insert(name.to_owned(), label);
        keys
    }

    /// How to tell the user to run a command: by its key, or else by its name.
    pub fn how_to(&self, name: &str) -> String {
        let home = self
            .command(name)
            .map_or(Focus::Buffer, |command| command.availability.home());
        match self.label_for(name, home) {
            Some(keys) => keys,
            None if self.is_modal() && home == Focus::Buffer => format!(":{name}"),
            None => format!("the command {name}"),
        }
    }
}
