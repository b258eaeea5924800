//! The dialogs that lie over everything else and take the keyboard: pickers, help, the debugger,
//! prompts and questions.
//!
//! Accepting a dialog gives a continuation, which runs with a `C`. In the editor that is the commands'
//! context, which this module need not know.

mod debugger;
mod field;
mod help;
mod list;
mod picker;
mod prompt;
mod question;
mod ranking;

pub use debugger::Debugger;
pub use field::Field;
pub use help::{Help, HelpLine};
pub use list::List;
pub use picker::{Feed, Location, Pick, Picker};
pub use prompt::{Prompt, completed_name};
pub use question::Question;
pub use ranking::Item;

use super::error::CommandResult;
use super::task::Waker;
use question::Answer;

pub type Continuation<C> = Box<dyn FnOnce(&mut C) -> CommandResult>;
type Handler<C, T> = Box<dyn FnOnce(&mut C, T) -> CommandResult>;

pub enum Dialog {
    Picker(Box<Picker>),
    Help(Help),
    Debugger(Debugger),
    Prompt(Prompt),
    Question(Question),
}

/// What is done with a dialog's answer.
enum OnAccept<C> {
    Nothing,
    Picked(Handler<C, Pick>),
    Typed(Handler<C, String>),
    /// One for each answer.
    Answered(Vec<Continuation<C>>),
}

/// An answer to a question, and what it does.
pub struct Choice<C> {
    answer: Answer,
    act: Continuation<C>,
}

impl<C> Choice<C> {
    pub fn new(label: &'static str, act: impl FnOnce(&mut C) -> CommandResult + 'static) -> Self {
        Choice {
            answer: Answer {
                label,
                letter: None,
            },
            act: Box::new(act),
        }
    }

    pub fn nothing(label: &'static str) -> Self {
        Choice::new(label, |_| Ok(()))
    }

    pub fn with_letter(mut self, letter: char) -> Self {
        self.answer.letter = Some(letter);
        self
    }
}

pub struct Dialogs<C> {
    /// The last is on top, and has the keyboard.
    stack: Vec<(Dialog, OnAccept<C>)>,
}

impl<C> Default for Dialogs<C> {
    fn default() -> Self {
        Dialogs { stack: Vec::new() }
    }
}

impl<C: 'static> Dialogs<C> {
    pub fn pick(
        &mut self,
        picker: Picker,
        then: impl FnOnce(&mut C, Pick) -> CommandResult + 'static,
    ) {
        self.stack.push((
            Dialog::Picker(Box::new(picker)),
            OnAccept::Picked(Box::new(then)),
        ));
    }

    pub fn prompt(
        &mut self,
        prompt: Prompt,
        then: impl FnOnce(&mut C, String) -> CommandResult + 'static,
    ) {
        self.stack
            .push((Dialog::Prompt(prompt), OnAccept::Typed(Box::new(then))));
    }

    /// The first choice is the one that Enter takes.
    pub fn ask(&mut self, text: String, choices: Vec<Choice<C>>) {
        let (answers, acts) = choices
            .into_iter()
            .map(|choice| (choice.answer, choice.act))
            .unzip();
        self.stack.push((
            Dialog::Question(Question::new(text, answers)),
            OnAccept::Answered(acts),
        ));
    }

    pub fn show_help(&mut self, help: Help) {
        self.stack.push((Dialog::Help(help), OnAccept::Nothing));
    }

    /// It takes the place of a debugger that is on top.
    pub fn show_debugger(&mut self, debugger: Debugger) {
        self.stack
            .pop_if(|(top, _)| matches!(top, Dialog::Debugger(_)));
        self.stack
            .push((Dialog::Debugger(debugger), OnAccept::Nothing));
    }

    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    pub fn top(&self) -> Option<&Dialog> {
        self.stack.last().map(|(dialog, _)| dialog)
    }

    pub fn top_mut(&mut self) -> Option<&mut Dialog> {
        self.stack.last_mut().map(|(dialog, _)| dialog)
    }

    /// Whether a picker is open, on top or under help or a question.
    pub fn has_picker(&self) -> bool {
        self.stack
            .iter()
            .any(|(dialog, _)| matches!(dialog, Dialog::Picker(_)))
    }

    /// Closes the top dialog unanswered.
    pub fn close(&mut self) {
        self.stack.pop();
    }

    /// Closes the top dialog, and gives what its answer asks for. A picker with nothing to pick stays open.
    pub fn accept(&mut self) -> Option<Continuation<C>> {
        match self.stack.pop()? {
            (Dialog::Picker(picker), OnAccept::Picked(then)) => {
                let Some(pick) = picker.pick() else {
                    self.stack
                        .push((Dialog::Picker(picker), OnAccept::Picked(then)));
                    return None;
                };
                Some(Box::new(move |context| then(context, pick)))
            }
            (Dialog::Prompt(prompt), OnAccept::Typed(then)) => {
                Some(Box::new(move |context| then(context, prompt.field.value())))
            }
            (Dialog::Question(question), OnAccept::Answered(mut acts)) => {
                Some(acts.swap_remove(question.selected()))
            }
            _ => None,
        }
    }

    /// Brings the top dialog's list up to date with what has been typed.
    pub fn update(&mut self, waker: &Waker) {
        match self.top_mut() {
            Some(Dialog::Picker(picker)) => picker.update(waker),
            Some(Dialog::Help(help)) => help.update(),
            Some(Dialog::Debugger(_) | Dialog::Prompt(_) | Dialog::Question(_)) | None => {}
        }
    }

    /// Whether the top dialog's list can be acted on, once `update` has run.
    pub fn is_ready(&self) -> bool {
        !matches!(self.top(), Some(Dialog::Picker(picker)) if !picker.is_ready())
    }
}

impl Dialog {
    pub fn field(&self) -> Option<&Field> {
        match self {
            Dialog::Picker(picker) => Some(&picker.field),
            Dialog::Help(help) => Some(&help.field),
            Dialog::Prompt(prompt) => Some(&prompt.field),
            Dialog::Debugger(_) | Dialog::Question(_) => None,
        }
    }

    pub fn field_mut(&mut self) -> Option<&mut Field> {
        match self {
            Dialog::Picker(picker) => Some(&mut picker.field),
            Dialog::Help(help) => Some(&mut help.field),
            Dialog::Prompt(prompt) => Some(&mut prompt.field),
            Dialog::Debugger(_) | Dialog::Question(_) => None,
        }
    }

    pub fn list_mut(&mut self) -> Option<&mut List> {
        match self {
            Dialog::Picker(picker) => Some(&mut picker.list),
            Dialog::Help(help) => Some(&mut help.list),
            Dialog::Debugger(debugger) => Some(&mut debugger.list),
            Dialog::Question(question) => Some(&mut question.list),
            Dialog::Prompt(_) => None,
        }
    }
}
