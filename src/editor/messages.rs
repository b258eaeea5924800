//! What the editor tells the user until the next key: a message in the status line, and a pop-up at
//! the cursor. Neither takes the keyboard.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Info,
    Warning,
    Error,
}

pub struct Message {
    pub text: String,
    pub severity: Severity,
}

#[derive(Default)]
pub struct Messages {
    message: Option<Message>,
    popup: Vec<String>,
}

impl Messages {
    pub fn message(&self) -> Option<&Message> {
        self.message.as_ref()
    }

    /// The lines of the pop-up, if there is one.
    pub fn popup(&self) -> &[String] {
        &self.popup
    }

    pub fn inform(&mut self, text: impl Into<String>) {
        self.say(Severity::Info, text.into());
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.say(Severity::Warning, text.into());
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.say(Severity::Error, text.into());
    }

    /// A message does not push away a graver one that no key has yet dismissed.
    pub fn say(&mut self, severity: Severity, text: String) {
        if self
            .message
            .as_ref()
            .is_none_or(|shown| shown.severity <= severity)
        {
            self.message = Some(Message { text, severity });
        }
    }

    /// Takes the message away, so that a lighter one can follow it.
    pub fn take(&mut self) -> Option<Message> {
        self.message.take()
    }

    pub fn pop_up(&mut self, lines: Vec<String>) {
        self.popup = lines;
    }

    pub fn dismiss(&mut self) {
        *self = Messages::default();
    }
}
