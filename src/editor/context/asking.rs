//! Asking the user for what a command needs. If the action brings an argument, that is the answer,
//! and no dialog opens.

use std::path::PathBuf;

use super::Context;
use crate::config::{Action, suggestion};
use crate::editor::dialogs::{Item, Pick, Picker, Prompt};
use crate::editor::error::{CommandError, CommandResult};

impl Context {
    pub fn ask_text(
        &mut self,
        action: &Action,
        prompt: Prompt,
        then: impl FnOnce(&mut Context, String) -> CommandResult + 'static,
    ) -> CommandResult {
        match &action.argument {
            Some(answer) => then(self, answer.clone()),
            None => {
                self.dialogs.prompt(prompt, then);
                Ok(())
            }
        }
    }

    /// Asks for a path, with completion. An empty answer does nothing.
    pub fn ask_path(
        &mut self,
        action: &Action,
        prompt: Prompt,
        then: impl FnOnce(&mut Context, PathBuf) -> CommandResult + 'static,
    ) -> CommandResult {
        self.ask_text(action, prompt, |context, typed| {
            if typed.is_empty() {
                return Ok(());
            }
            then(context, context.setup.typed_path(&typed))
        })
    }

    /// Lets the user pick one of some values. An argument names one by its label, in any case.
    pub fn ask_choice<T: 'static>(
        &mut self,
        action: &Action,
        title: &'static str,
        options: Vec<(Item, T)>,
        then: impl FnOnce(&mut Context, T) -> CommandResult + 'static,
    ) -> CommandResult {
        let Some(answer) = &action.argument else {
            self.pick(title, options, then);
            return Ok(());
        };
        let hint = suggestion(answer, options.iter().map(|(item, _)| item.label.as_str()));
        match options
            .into_iter()
            .find(|(item, _)| item.label.eq_ignore_ascii_case(answer))
        {
            Some((_, value)) => then(self, value),
            None => Err(CommandError::UnknownChoice {
                command: action.command,
                answer: answer.clone(),
                hint,
            }),
        }
    }

    /// Opens a picker of some values.
    pub fn pick<T: 'static>(
        &mut self,
        title: impl Into<String>,
        options: Vec<(Item, T)>,
        then: impl FnOnce(&mut Context, T) -> CommandResult + 'static,
    ) {
        let (items, values): (Vec<Item>, Vec<T>) = options.into_iter().unzip();
        self.dialogs
            .pick(Picker::new(title, items), |context, pick| {
                let Pick::Item { index, .. } = pick else {
                    return Ok(());
                };
                // The other values are dropped before `then` runs.
                let chosen = values.into_iter().nth(index);
                chosen.map_or(Ok(()), |value| then(context, value))
            });
    }
}
