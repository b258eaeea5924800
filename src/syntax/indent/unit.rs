//! One level of indentation: tabs or spaces, and how wide. Also how a file's unit is chosen.

use crate::config::{Editing, EditorConfig};
use crate::syntax::languages::Language;
use crate::text::Text;

/// Only the start of a text is asked how it is indented.
const SAMPLE_BYTES: usize = 16 << 10;
/// A line that stands further in than this from the one above is aligned, not indented.
const WIDEST_STEP: usize = 8;
/// A step of one column is mostly alignment, so it takes this many to count as much as another step.
const ONE_COLUMN_STEPS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub tabs: bool,
    /// In columns. With tabs it may be less than `tab_width`, and spaces make up the difference.
    pub width: usize,
    pub tab_width: usize,
}

/// How a text is indented already.
enum Habit {
    Tabs,
    Spaces(usize),
}

impl Unit {
    /// The unit for a file. The first of these to know decides: a language that needs tabs,
    /// `.editorconfig`, the text itself, and the settings.
    pub fn choose(
        text: &Text,
        language: Option<&Language>,
        editing: &Editing,
        config: &EditorConfig,
    ) -> Unit {
        let habit = habit_of(&text.slice(0..SAMPLE_BYTES.min(text.len())));
        let needs_tabs = language.is_some_and(Language::needs_tabs);
        let habit_is_tabs = habit.as_ref().map(|habit| matches!(habit, Habit::Tabs));
        let tabs = needs_tabs
            || config
                .use_tabs()
                .or(habit_is_tabs)
                .unwrap_or(editing.use_tabs);
        let tab_width = editing.tab_width;
        let width = match (config.indent_width(tab_width), habit) {
            _ if needs_tabs => tab_width,
            (Some(width), _) => width,
            (None, _) if tabs => tab_width,
            (None, Some(Habit::Spaces(width))) => width,
            (None, Some(Habit::Tabs) | None) => editing.indent_width,
        };
        Unit {
            tabs,
            width,
            tab_width,
        }
    }

    /// The white space that reaches a column.
    pub fn fill(self, columns: usize) -> String {
        let tabs = if self.tabs {
            columns / self.tab_width.max(1)
        } else {
            0
        };
        "\t".repeat(tabs) + &" ".repeat(columns - tabs * self.tab_width)
    }

    /// Whether levels are made of tabs and spaces together, as with levels of 4 and tabs of 8.
    pub fn is_mixed(self) -> bool {
        self.tabs && self.width != self.tab_width
    }

    /// The first level to the right of a column.
    pub fn next_stop(self, column: usize) -> usize {
        (column / self.width + 1) * self.width
    }

    /// The first level to the left of a column.
    pub fn previous_stop(self, column: usize) -> usize {
        column.saturating_sub(1) / self.width * self.width
    }
}

/// The spaces and tabs that start a line.
pub fn leading(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The column at which a line's text starts.
pub fn leading_width(line: &str, tab_width: usize) -> usize {
    let tab_width = tab_width.max(1);
    let advance = |column: usize, byte| {
        if byte == b'\t' {
            (column / tab_width + 1) * tab_width
        } else {
            column + 1
        }
    };
    leading(line).bytes().fold(0, advance)
}

/// Tabs if most indented lines have them. Otherwise the commonest step by which a line is indented
/// further than the one before it.
fn habit_of(sample: &str) -> Option<Habit> {
    let mut tabbed_lines = 0;
    let mut spaced_lines = 0;
    let mut previous_indent = 0;
    let mut steps = [0; WIDEST_STEP + 1];
    // The middle lines of a block comment are off by one.
    for line in sample
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('*'))
    {
        if line.starts_with('\t') {
            tabbed_lines += 1;
            continue;
        }
        let indent = leading(line).len();
        // So is a label that stands half a step out, such as ` public:`.
        if indent % 2 == 1 && line.ends_with(':') && indent.abs_diff(previous_indent) == 1 {
            continue;
        }
        spaced_lines += usize::from(indent > 1);
        if let Some(count) = indent
            .checked_sub(previous_indent)
            .and_then(|step| steps.get_mut(step))
        {
            *count += 1;
        }
        previous_indent = indent;
    }
    if tabbed_lines > spaced_lines {
        return Some(Habit::Tabs);
    }
    steps[1] /= ONE_COLUMN_STEPS;
    let commonest = (1..=WIDEST_STEP).rev().max_by_key(|&step| steps[step]);
    commonest.filter(|&step| steps[step] > 0).map(Habit::Spaces)
}
