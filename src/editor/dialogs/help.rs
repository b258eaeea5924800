//! The help page: lines of keys and of the reference, which typing narrows.

use std::ops::Range;

use lariat_engine::Flavor;

use super::field::Field;
use super::list::List;
use crate::editor::edit::Version;

const REFERENCES: [&str; 2] = [
    include_str!("../../../docs/patterns.md"),
    include_str!("../../../docs/templates.md"),
];
/// In the references, a line that starts with this goes on with the entry above it.
const CONTINUATION: &str = "      ";

pub enum HelpLine {
    Heading(String),
    Command {
        keys: String,
        help: &'static str,
        name: &'static str,
    },
    Prose(String),
}

impl HelpLine {
    fn searchable(&self) -> String {
        match self {
            HelpLine::Heading(text) | HelpLine::Prose(text) => text.to_lowercase(),
            HelpLine::Command { keys, help, name } => {
                format!("{keys} {help} {name}").to_lowercase()
            }
        }
    }

    /// Whether the next line is of the same passage: a paragraph, or an entry with its second line.
    fn runs_on(&self, next: &HelpLine) -> bool {
        let (HelpLine::Prose(above), HelpLine::Prose(below)) = (self, next) else {
            return false;
        };
        let is_paragraph = |line: &str| line.starts_with(|ch: char| ch != ' ');
        (is_paragraph(above) && is_paragraph(below))
            || (!above.is_empty() && below.starts_with(CONTINUATION))
    }

    /// The pattern and template references, without the sections on other flavors.
    pub fn reference(flavor: Flavor) -> Vec<HelpLine> {
        let mut lines = Vec::new();
        let mut is_wanted = true;
        for line in REFERENCES.iter().flat_map(|page| page.lines().chain([""])) {
            let level = ["# ", "## ", "### "]
                .iter()
                .position(|mark| line.starts_with(mark));
            let title = line.trim_start_matches(['#', ' ']);
            if level.is_some_and(|level| level < 2) {
                is_wanted = title
                    .parse::<Flavor>()
                    .ok()
                    .is_none_or(|about| about == flavor);
            }
            if !is_wanted || line.starts_with("```") {
                continue;
            }
            lines.push(match level {
                Some(_) => HelpLine::Heading(title.to_owned()),
                None => HelpLine::Prose(line.to_owned()),
            });
        }
        lines
    }
}

pub struct Help {
    pub(super) field: Field,
    pub(super) list: List,
    lines: Vec<HelpLine>,
    /// How many of them are the front page, which stands alone until the reader scrolls on or searches.
    front_page: usize,
    /// The passages that match the field, with their headings, as indexes of `lines`.
    shown: Vec<usize>,
    /// Of the field, when `shown` was chosen.
    shown_for: Option<Version>,
}

impl Help {
    pub fn new(front_page: Vec<HelpLine>, rest: Vec<HelpLine>) -> Help {
        let mut help = Help {
            field: Field::default(),
            list: List::default(),
            front_page: front_page.len(),
            lines: front_page.into_iter().chain(rest).collect(),
            shown: Vec::new(),
            shown_for: None,
        };
        help.update();
        help
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The rows to draw in a window of this height.
    pub fn window(&self, height: usize) -> Range<usize> {
        if self.is_on_front_page(height) {
            0..self.front_page
        } else {
            self.list.window(height)
        }
    }

    /// In a window that is too low for it, the front page scrolls like the rest.
    fn is_on_front_page(&self, height: usize) -> bool {
        (1..=height).contains(&self.front_page)
            && self.field.is_empty()
            && self.list.selected() == 0
    }

    /// Scrolls down, or up if `rows` is negative. No line that the front page has kept out of sight is passed over.
    pub fn scroll(&mut self, rows: isize) {
        let height = self.list.height();
        let is_short_step = (1..=height.cast_signed()).contains(&rows);
        if self.is_on_front_page(height) && is_short_step {
            self.list.scroll(self.front_page.cast_signed());
        } else {
            self.list.scroll(rows);
        }
    }

    pub fn line(&self, row: usize) -> &HelpLine {
        &self.lines[self.shown[row]]
    }

    /// Narrows the page to what has been typed.
    pub(super) fn update(&mut self) {
        if self.shown_for.replace(self.field.version()) == Some(self.field.version()) {
            return;
        }
        let query = self.field.value().to_lowercase();
        self.shown.clear();
        let mut unshown_heading = None;
        let mut heading_matches = false;
        // A search would find the front page's commands twice.
        let mut start = if query.is_empty() { 0 } else { self.front_page };
        for passage in self.lines[start..].chunk_by(HelpLine::runs_on) {
            let text = passage
                .iter()
                .map(HelpLine::searchable)
                .collect::<Vec<_>>()
                .join(" ");
            let matches = query.split_whitespace().all(|word| text.contains(word));
            if matches!(passage[0], HelpLine::Heading(_)) {
                unshown_heading = Some(start);
                heading_matches = matches;
            } else if matches || heading_matches {
                self.shown.extend(unshown_heading.take());
                self.shown.extend(start..start + passage.len());
            }
            start += passage.len();
        }
        self.list = List::of(self.shown.len());
    }
}
