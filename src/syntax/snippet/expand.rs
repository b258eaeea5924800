//! Lays a parsed snippet out as text for one cursor, and notes where each tab stop falls.

use super::instance::{Field, Instance};
use super::parse::{Braces, FINAL_STOP, MAX_BODY_BYTES, Part, Snippet};
use super::transform::Transformer;
use super::variables::{Cursor, Environment, Variable};
use crate::syntax::indent::leading;

/// The text of `snippet` for a cursor, and where its fields lie in that text.
pub(super) fn expand(
    snippet: &Snippet,
    environment: &Environment,
    cursor: &Cursor,
    transformer: &mut Transformer,
) -> (String, Instance) {
    let text = environment.text;
    let line_start = text.line_start(text.line_of(cursor.selection.start));
    let indentation_limit = cursor.selection.start.min(line_start + MAX_BODY_BYTES);
    let mut expansion = Expansion {
        environment,
        cursor,
        transformer,
        indentation: leading(&text.slice(line_start..indentation_limit)).to_owned(),
        text: String::new(),
        edges: Vec::new(),
        fields: Vec::new(),
    };
    expansion.append(&snippet.parts);
    expansion.complete_stops();
    let mut instance = Instance::new(expansion.edges, expansion.fields);
    instance.fill_mirrors(
        &mut expansion.text,
        environment.ending,
        expansion.transformer,
    );
    (expansion.text, instance)
}

struct Expansion<'a> {
    environment: &'a Environment<'a>,
    cursor: &'a Cursor,
    transformer: &'a mut Transformer,
    /// That of the cursor's line, which each further line of the snippet takes too.
    indentation: String,
    /// Mirrors are left empty in it.
    text: String,
    edges: Vec<usize>,
    fields: Vec<Field>,
}

impl Expansion<'_> {
    fn append(&mut self, parts: &[Part]) {
        for part in parts {
            match part {
                Part::Text(text) => self.append_literal(text),
                Part::Variable(variable, braces) => self.append_variable(*variable, braces),
                Part::Stop(number, braces) => self.append_field(*number, braces),
            }
        }
    }

    fn append_literal(&mut self, literal: &str) {
        let unit = self.environment.indent;
        let text = literal
            .replace('\t', &unit.fill(unit.width))
            .replace('\n', &format!("\n{}", self.indentation));
        self.text += &self.environment.ending.restyle(&text);
    }

    fn append_variable(&mut self, variable: Option<Variable>, braces: &Braces) {
        let mut value = variable
            .and_then(|variable| variable.value(self.environment, self.cursor))
            .unwrap_or_default()
            .replace("\r\n", "\n");
        if let Some(transform) = &braces.transform {
            value = self.transformer.apply(transform, &value);
        } else if value.is_empty() {
            return self.append(&braces.content);
        }
        if variable == Some(Variable::SelectedText) {
            // Lines that a snippet wraps move in together. They bring the cursor's indentation with them.
            value = value.replace('\n', &format!("\n{}", self.own_indentation()));
        }
        self.text += &self.environment.ending.restyle(&value);
    }

    /// The indentation that the snippet has given its last line so far, beyond that of the cursor's line.
    fn own_indentation(&self) -> &str {
        let Some((_, last_line)) = self.text.rsplit_once('\n') else {
            return "";
        };
        leading(last_line)
            .strip_prefix(&self.indentation)
            .unwrap_or_default()
    }

    /// The first field of a number that has a placeholder is its stop. The others are mirrors.
    fn append_field(&mut self, number: usize, braces: &Braces) {
        let is_mirror = braces.content.is_empty() || self.has_stop(number);
        let position = self.fields.len();
        let open = self.add_edge();
        self.fields.push(Field {
            number,
            open,
            close: open,
            choices: braces.choices.clone(),
            transform: braces.transform.clone(),
            is_mirror,
        });
        if !is_mirror {
            self.append(&braces.content);
        }
        self.fields[position].close = self.add_edge();
    }

    fn add_edge(&mut self) -> usize {
        self.edges.push(self.text.len());
        self.edges.len() - 1
    }

    fn has_stop(&self, number: usize) -> bool {
        let is_stop = |field: &Field| field.number == number && !field.is_mirror;
        self.fields.iter().any(is_stop)
    }

    /// Adds a final stop if there is none. Where no field of a number has a placeholder, the first without a
    /// transformation becomes the stop.
    fn complete_stops(&mut self) {
        let can_be_final = |field: &Field| field.number == FINAL_STOP && field.transform.is_none();
        if !self.fields.iter().any(can_be_final) {
            self.append_field(FINAL_STOP, &Braces::default());
        }
        for position in 0..self.fields.len() {
            let field = &self.fields[position];
            if field.transform.is_none() && !self.has_stop(field.number) {
                self.fields[position].is_mirror = false;
            }
        }
    }
}
