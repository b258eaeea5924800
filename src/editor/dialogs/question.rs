//! A question with a few answers. Esc leaves it unanswered, which is always safe.

use super::list::List;

pub struct Answer {
    pub label: &'static str,
    /// The key that gives this answer at once. An answer that destroys work has none if the question
    /// can appear by itself, since the user may be typing on without having seen it.
    pub letter: Option<char>,
}

pub struct Question {
    text: String,
    answers: Vec<Answer>,
    pub(super) list: List,
}

impl Question {
    /// The first answer is the one that Enter gives.
    pub(super) fn new(text: String, answers: Vec<Answer>) -> Question {
        Question {
            text,
            list: List::of(answers.len()),
            answers,
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    pub fn selected(&self) -> usize {
        self.list.selected()
    }

    /// Selects the answer that has this letter, and says whether there is one.
    pub fn select_by_letter(&mut self, letter: char) -> bool {
        let letter = Some(letter.to_ascii_lowercase());
        let index = self
            .answers
            .iter()
            .position(|answer| answer.letter == letter);
        index.map(|index| self.list.select(index)).is_some()
    }
}
