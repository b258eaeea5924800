//! The `[keys.CONTEXT]` tables of settings and keymaps, as they are written and once they are checked.
//!
//! ```toml
//! "f5" = "save"
//! "f6" = "filter sort -u"
//! "f7" = { command = "down", count = 10 }
//! "f8" = ["line-end", { command = "insert-text", argument = " // " }]
//! ```

use std::num::NonZeroUsize;

use serde::Deserialize;

use super::action::Action;
use super::keys::{Key, KeyError};
use super::source::{Located, Source, Value, suggestion};

/// The command that takes a binding away.
const UNBOUND: &str = "none";
/// A key does not draw a frame between repeats, so their number must stay small enough to be quick.
const MAX_COUNT: usize = 10_000;

/// What has the keyboard. A key is looked up in several, from the most particular to `Editor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyContext {
    Editor,
    Dialog,
    Find,
    Replace,
    Project,
    Results,
    List,
    Debugger,
    Prompt,
    Question,
    // The rest are for modal keymaps.
    Normal,
    Insert,
    Visual,
    /// After an operator.
    Operator,
    /// In normal and visual mode, and after an operator.
    Motion,
    /// In visual mode, and after an operator.
    Object,
}

impl KeyContext {
    pub const ALL: [(&str, KeyContext); 16] = [
        ("editor", KeyContext::Editor),
        ("dialog", KeyContext::Dialog),
        ("find", KeyContext::Find),
        ("replace", KeyContext::Replace),
        ("project", KeyContext::Project),
        ("results", KeyContext::Results),
        ("list", KeyContext::List),
        ("debugger", KeyContext::Debugger),
        ("prompt", KeyContext::Prompt),
        ("question", KeyContext::Question),
        ("normal", KeyContext::Normal),
        ("insert", KeyContext::Insert),
        ("visual", KeyContext::Visual),
        ("operator", KeyContext::Operator),
        ("motion", KeyContext::Motion),
        ("object", KeyContext::Object),
    ];
}

/// What a keymap needs to know of a command.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub name: &'static str,
    pub takes_argument: bool,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub context: KeyContext,
    pub keys: Vec<Key>,
    /// Run in order. With none, the binding only takes away an earlier one.
    pub actions: Vec<Action>,
    /// It was written for a modal keymap, and not inherited from one that has no modes.
    pub is_modal: bool,
}

impl Binding {
    /// Whether the keys run this command and nothing else, so that they can be shown beside its name.
    /// An argument may follow the name, after a space.
    pub fn is_just(&self, written: &str) -> bool {
        let [only] = &self.actions[..] else {
            return false;
        };
        let argument = only.argument.as_deref();
        let is_same = written
            .strip_prefix(only.command)
            .is_some_and(|rest| match argument {
                Some(argument) => rest.strip_prefix(' ') == Some(argument),
                None => rest.is_empty(),
            });
        is_same && only.count.is_none() && only.register.is_none()
    }
}

#[derive(Debug, thiserror::Error)]
pub enum BindingError {
    #[error("unknown context \"{name}\"{hint}")]
    UnknownContext { name: String, hint: String },
    #[error("unknown command \"{name}\"{hint}")]
    UnknownCommand { name: String, hint: String },
    #[error("the command {0} takes no argument")]
    NeedlessArgument(&'static str),
    #[error("count is from 1 to {MAX_COUNT}")]
    BadCount,
    #[error("a binding needs a key")]
    NoKey,
    #[error("expected a command, a table with a command, or a list of those")]
    BadShape,
    #[error("{}", .0.message())]
    BadTable(#[from] toml::de::Error),
    #[error(transparent)]
    BadKey(#[from] KeyError),
}

/// A binding as a file has it. It can be checked only once the commands are known.
#[derive(Clone, Debug)]
pub struct WrittenBinding {
    context: String,
    keys: String,
    actions: toml::Value,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct WrittenAction {
    command: String,
    argument: Option<String>,
    count: Option<usize>,
    register: Option<char>,
}

impl WrittenBinding {
    /// The bindings in a table of contexts.
    pub(super) fn read_all<'v>(
        source: &mut Source,
        key: &str,
        contexts: &'v Value<'v>,
    ) -> Vec<Located<WrittenBinding>> {
        let mut found = Vec::new();
        for (context, table) in source.table(key, contexts) {
            for (keys, value) in source.table(context, table) {
                if let Some(actions) = source.get(keys, value) {
                    let binding = WrittenBinding {
                        context: context.to_owned(),
                        keys: keys.to_owned(),
                        actions,
                    };
                    found.push(source.locate(binding, value));
                }
            }
        }
        found
    }

    pub(super) fn check(&self, commands: &[Signature]) -> Result<Binding, BindingError> {
        let Some(&(_, context)) = KeyContext::ALL
            .iter()
            .find(|(name, _)| *name == self.context)
        else {
            let hint = suggestion(&self.context, KeyContext::ALL.map(|(name, _)| name));
            return Err(BindingError::UnknownContext {
                name: self.context.clone(),
                hint,
            });
        };
        let written = match &self.actions {
            toml::Value::String(name) if name == UNBOUND => &[],
            toml::Value::Array(list) => &list[..],
            one => std::slice::from_ref(one),
        };
        let check = |value| WrittenAction::read(value)?.check(commands);
        let actions = written.iter().map(check).collect::<Result<_, _>>()?;
        let keys: Vec<Key> = self
            .keys
            .split_whitespace()
            .map(str::parse)
            .collect::<Result<_, _>>()?;
        if keys.is_empty() {
            return Err(BindingError::NoKey);
        }
        Ok(Binding {
            context,
            keys,
            actions,
            is_modal: false,
        })
    }
}

impl WrittenAction {
    pub(super) fn read(value: &toml::Value) -> Result<WrittenAction, BindingError> {
        match value {
            toml::Value::String(line) => {
                let (command, argument) = line
                    .split_once(' ')
                    .map_or((&line[..], None), |(command, rest)| (command, Some(rest)));
                Ok(WrittenAction {
                    command: command.to_owned(),
                    argument: argument.map(str::to_owned),
                    ..WrittenAction::default()
                })
            }
            toml::Value::Table(_) => Ok(value.clone().try_into()?),
            _ => Err(BindingError::BadShape),
        }
    }

    pub(super) fn check(self, commands: &[Signature]) -> Result<Action, BindingError> {
        let Some(command) = commands.iter().find(|command| command.name == self.command) else {
            let hint = suggestion(&self.command, commands.iter().map(|command| command.name));
            return Err(BindingError::UnknownCommand {
                name: self.command,
                hint,
            });
        };
        if self.argument.is_some() && !command.takes_argument {
            return Err(BindingError::NeedlessArgument(command.name));
        }
        if self
            .count
            .is_some_and(|count| !(1..=MAX_COUNT).contains(&count))
        {
            return Err(BindingError::BadCount);
        }
        Ok(Action {
            command: command.name,
            count: self.count.and_then(NonZeroUsize::new),
            register: self.register,
            argument: self.argument,
        })
    }
}
