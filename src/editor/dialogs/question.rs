//! A question with a few answers. Esc leaves it unanswered, which is always safe.

use super::{List, Overlay};
use crate::editor::Editor;

pub struct Choice {
    pub label: &'static str,
    /// The key that answers at once. A choice that destroys work has none if the question can come unasked, since
    /// the user may be typing on without having seen it.
    pub letter: Option<char>,
    pub(super) act: Box<dyn FnOnce(&mut Editor)>,
}

impl Choice {
    pub fn new(
        label: &'static str,
        letter: Option<char>,
        act: impl FnOnce(&mut Editor) + 'static,
    ) -> Choice {
        Choice {
            label,
            letter,
            act: Box::new(act),
        }
    }

    pub fn nothing(label: &'static str) -> Choice {
        Choice::new(label, None, |_| {})
    }
}

pub struct Question {
    pub text: String,
    pub choices: Vec<Choice>,
    pub list: List,
}

impl Editor {
    /// The first choice is the one that Enter takes.
    pub(in crate::editor) fn ask(&mut self, text: String, choices: Vec<Choice>) {
        self.overlays.push(Overlay::Question(Question {
            text,
            list: List::of(choices.len()),
            choices,
        }));
    }

    pub(in crate::editor) fn answer_by_letter(&mut self, letter: char) {
        if let Some(Overlay::Question(question)) = self.overlays.last_mut()
            && let Some(index) = question
                .choices
                .iter()
                .position(|choice| choice.letter == Some(letter.to_ascii_lowercase()))
        {
            question.list.selected = index;
            self.accept_overlay();
        }
    }
}
