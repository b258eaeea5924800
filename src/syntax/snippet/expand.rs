//! Lays a parsed snippet out as text, and notes where each tab stop falls.

use lariat_engine::Cancel;

use super::parse::{Part, Transform};

/// A tab stop or a mirror of one.
pub(super) struct Field {
    pub index: usize,
    /// Its two ends, as indexes into the snippet's edges.
    pub open: usize,
    pub close: usize,
    pub choices: Vec<String>,
    pub transform: Option<Transform>,
    pub is_mirror: bool,
}

pub(super) struct Expansion<'a> {
    pub text: String,
    /// The ends of all fields, in the order written. That order says which of two empty neighbours comes first.
    pub edges: Vec<usize>,
    pub fields: Vec<Field>,
    pub variable: &'a dyn Fn(&str) -> Option<String>,
    /// What a line break and a tab of the snippet become.
    pub line_break: String,
    pub tab: String,
    /// For all the transformations together.
    pub deadline: Cancel,
}

impl Expansion<'_> {
    /// Mirrors are left empty.
    pub fn expand(&mut self, parts: &[Part]) {
        self.append(parts);
        if !self
            .fields
            .iter()
            .any(|field| field.index == 0 && field.transform.is_none())
        {
            self.append(&[Part::Stop {
                index: 0,
                placeholder: Vec::new(),
                choices: Vec::new(),
                transform: None,
            }]);
        }
        // Where no use of a number has a placeholder, the first plain one is the stop.
        for at in 0..self.fields.len() {
            if self.fields[at].transform.is_none() && !self.has_stop(self.fields[at].index) {
                self.fields[at].is_mirror = false;
            }
        }
    }

    fn has_stop(&self, index: usize) -> bool {
        self.fields
            .iter()
            .any(|field| field.index == index && !field.is_mirror)
    }

    fn append(&mut self, parts: &[Part]) {
        for part in parts {
            match part {
                Part::Text(text) => {
                    self.text += &text
                        .replace("\r\n", "\n")
                        .replace('\t', &self.tab)
                        .replace('\n', &self.line_break);
                }
                Part::Variable {
                    name,
                    default,
                    transform,
                } => match ((self.variable)(name).unwrap_or_default(), transform) {
                    (value, Some(transform)) => {
                        self.text += &transform.apply(&value, &self.deadline)
                    }
                    (value, None) if value.is_empty() => self.append(default),
                    (value, None) => self.text += &value,
                },
                Part::Stop {
                    index,
                    placeholder,
                    choices,
                    transform,
                } => {
                    let (at, open) = (self.fields.len(), self.edges.len());
                    let is_mirror = placeholder.is_empty() || self.has_stop(*index);
                    self.fields.push(Field {
                        index: *index,
                        open,
                        close: open,
                        choices: choices.clone(),
                        transform: transform.clone(),
                        is_mirror,
                    });
                    self.edges.push(self.text.len());
                    if !is_mirror {
                        self.append(placeholder);
                    }
                    self.fields[at].close = self.edges.len();
                    self.edges.push(self.text.len());
                }
            }
        }
    }
}
