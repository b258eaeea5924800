//! The help page: the keys as they are bound now, then the reference for the current flavor. Typing narrows it.

use lariat_engine::Flavor;

use super::{Field, List, Overlay};
use crate::config::spell;
use crate::editor::commands::GROUPS;
use crate::editor::{Editor, Focus};

const REFERENCES: [&str; 2] = [
    include_str!("../../../docs/patterns.md"),
    include_str!("../../../docs/templates.md"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HelpKind {
    Heading,
    /// A line that starts with keys, this many bytes long.
    Keys(usize),
    Prose,
}

pub struct Help {
    pub field: Field,
    pub list: List,
    lines: Vec<(HelpKind, String)>,
    /// The passages that match the field, with their headings.
    shown: Vec<usize>,
}

impl Help {
    pub fn line(&self, row: usize) -> &(HelpKind, String) {
        &self.lines[self.shown[row]]
    }

    pub(super) fn filter(&mut self) {
        let query = self.field.value().to_lowercase();
        let matches = |line: &str| {
            query
                .split_whitespace()
                .all(|word| line.to_lowercase().contains(word))
        };
        let (mut heading, mut whole_section) = (None, false);
        self.shown.clear();
        let mut start = 0;
        for passage in self.lines.chunk_by(runs_on) {
            let text: Vec<&str> = passage.iter().map(|(_, line)| line.as_str()).collect();
            if passage[0].0 == HelpKind::Heading {
                heading = Some(start);
                whole_section = matches(&text.join(" "));
            } else if whole_section || matches(&text.join(" ")) {
                self.shown.extend(
                    heading
                        .take()
                        .into_iter()
                        .chain(start..start + passage.len()),
                );
            }
            start += passage.len();
        }
        self.list = List::of(self.shown.len());
    }
}

/// Whether two lines are one passage: a paragraph, or an entry of a table with its second line.
fn runs_on((kind, above): &(HelpKind, String), (next_kind, below): &(HelpKind, String)) -> bool {
    let is_paragraph = |line: &str| line.starts_with(|ch: char| ch != ' ');
    [*kind, *next_kind] == [HelpKind::Prose; 2]
        && ((is_paragraph(above) && is_paragraph(below))
            || (!above.is_empty() && below.starts_with("      ")))
}

impl Editor {
    pub(in crate::editor) fn toggle_help(&mut self) {
        if self.focus() == Focus::Help {
            return drop(self.overlays.pop());
        }
        let keys = self.key_lines();
        let reference = reference_lines(self.search.options.flavor);
        let lines = if matches!(self.focus(), Focus::Search(_)) {
            [reference, keys]
        } else {
            [keys, reference]
        }
        .concat();
        let mut help = Help {
            field: Field::default(),
            list: List::default(),
            lines,
            shown: Vec::new(),
        };
        help.filter();
        self.overlays.push(Overlay::Help(help));
    }

    fn key_lines(&self) -> Vec<(HelpKind, String)> {
        let mut lines = Vec::new();
        for (title, commands) in GROUPS {
            lines.push((HelpKind::Heading, title.to_owned()));
            for command in commands {
                let keys: Vec<String> = self
                    .keys_for(command.name, command.scope.home())
                    .take(2)
                    .map(spell)
                    .collect();
                let both = keys.join(", ");
                let keys = format!("{:<17} ", if both.len() <= 17 { &both } else { &keys[0] });
                lines.push((
                    HelpKind::Keys(keys.len()),
                    format!("{keys}{} · {}", command.help, command.name),
                ));
            }
            lines.push((HelpKind::Prose, String::new()));
        }
        lines
    }
}

/// The pattern and template references, without the sections on other flavors.
fn reference_lines(flavor: Flavor) -> Vec<(HelpKind, String)> {
    let (mut lines, mut wanted) = (Vec::new(), true);
    for line in REFERENCES.iter().flat_map(|page| page.lines().chain([""])) {
        let heading = ["# ", "## ", "### "]
            .iter()
            .position(|mark| line.starts_with(mark));
        let title = line.trim_start_matches(['#', ' ']);
        if heading.is_some_and(|level| level < 2) {
            wanted = title
                .parse::<Flavor>()
                .map_or(true, |about| about == flavor);
        }
        if wanted && !line.starts_with("```") {
            lines.push(if heading.is_some() {
                (HelpKind::Heading, title.to_owned())
            } else {
                (HelpKind::Prose, line.to_owned())
            });
        }
    }
    lines
}
