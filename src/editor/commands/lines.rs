//! Commands on whole lines. Each works on the blocks of lines that the selections touch.

use std::ops::Range;

use super::Scope::Buffer;
use super::{Command, command};
use crate::editor::Editor;
use crate::editor::edit::{Edit, Place};
use crate::syntax::comment;
use crate::syntax::indent as rules;
use crate::text::{Bias, Change, Line, LineSpan, Selection, Selections, Text, measure, words};

pub const COMMANDS: &[Command] = &[
    command("duplicate-lines", Buffer, "Duplicate the lines", duplicate),
    command("delete-lines", Buffer, "Delete the lines", delete),
    command("move-lines-up", Buffer, "Move the lines up", |editor| {
        shift(editor, true)
    }),
    command("move-lines-down", Buffer, "Move the lines down", |editor| {
        shift(editor, false)
    }),
    command(
        "join-lines",
        Buffer,
        "Join the lines, or this one and the next",
        join,
    ),
    command(
        "sort-lines",
        Buffer,
        "Sort the selected lines, or all",
        |editor| sort(editor, false),
    ),
    command(
        "sort-lines-descending",
        Buffer,
        "Sort the selected lines, or all, backwards",
        |editor| sort(editor, true),
    ),
    command("indent", Buffer, "Indent the lines", indent),
    command("outdent", Buffer, "Outdent the lines", outdent),
    command(
        "reindent",
        Buffer,
        "Indent the selected lines, or all, by the language's rules",
        reindent,
    ),
    command(
        "toggle-comment",
        Buffer,
        "Comment or uncomment the lines",
        toggle_comment,
    ),
];

/// A run of lines, with the selections in it.
struct Block {
    first: Line,
    last: Line,
    selections: Vec<Selection>,
}

impl Block {
    /// Without the last line's break.
    fn range(&self, text: &Text) -> Range<usize> {
        text.line_start(self.first)..text.line_end(self.last)
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        self.first.through(self.last)
    }

    fn moved_by(&self, bytes: isize) -> impl Iterator<Item = Selection> {
        let moved = move |offset: usize| offset.saturating_add_signed(bytes);
        self.selections
            .iter()
            .map(move |selection| Selection::new(moved(selection.anchor), moved(selection.head)))
    }
}

/// Blocks that share a line are merged; with `gap` 1, so are those that follow each other.
fn blocks(text: &Text, selections: &Selections, gap: usize) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for &selection in selections.all() {
        let (first, last) = text.lines_of(selection.range());
        match blocks.last_mut() {
            Some(block) if first.0 <= block.last.0 + gap => {
                block.last = last;
                block.selections.push(selection);
            }
            _ => blocks.push(Block {
                first,
                last,
                selections: vec![selection],
            }),
        }
    }
    blocks
}

/// Applies an edit that may copy the cursors' lines and their neighbours, as a job if those are long.
fn apply_to_lines(
    editor: &mut Editor,
    plan: impl FnOnce(&Text, &Selections) -> Edit + Send + 'static,
) {
    let text = editor.text();
    let all = editor.selections().all();
    let first = text.line_of(all[0].start());
    let last = text.line_of(all[all.len() - 1].end());
    let around = text.line_start(first.previous().unwrap_or(first))..text.line_end(last.next());
    editor.apply_planned(around.len(), plan);
}

/// Runs `plan` on each block, and lets the cursors follow.
fn edit_blocks(editor: &mut Editor, plan: impl Fn(&Text, &Block, &mut Change) + Send + 'static) {
    apply_to_lines(editor, move |text, selections| {
        let mut change = Change::default();
        blocks(text, selections, 0)
            .iter()
            .for_each(|block| plan(text, block, &mut change));
        Edit::new(change, Place::Follow)
    });
}

/// As `edit_blocks`, but a lone cursor stands for the whole text.
fn edit_blocks_or_all(
    editor: &mut Editor,
    plan: impl Fn(&Text, &Block, &mut Change) + Send + 'static,
) {
    if !matches!(editor.selections().all(), [only] if only.is_empty()) {
        return edit_blocks(editor, plan);
    }
    editor.apply_planned(editor.text().len(), move |text, selections| {
        let mut change = Change::default();
        let first = Line(0);
        let last = text.bottom_line();
        plan(
            text,
            &Block {
                first,
                last,
                selections: selections.all().to_vec(),
            },
            &mut change,
        );
        Edit::new(change, Place::Follow)
    });
}

fn duplicate(editor: &mut Editor) {
    let line_break = editor.ending().in_text();
    apply_to_lines(editor, move |text, selections| {
        let mut change = Change::default();
        let mut placed = Vec::new();
        let mut added = 0;
        for block in blocks(text, selections, 0) {
            let range = block.range(text);
            let copy = format!("{}{line_break}", text.slice(range.clone()));
            change.replace(range.start..range.start, &copy);
            added += copy.len() as isize;
            placed.extend(block.moved_by(added));
        }
        Edit::new(change, Place::At(placed))
    });
}

fn delete(editor: &mut Editor) {
    apply_to_lines(editor, |text, selections| {
        let mut change = Change::default();
        for block in blocks(text, selections, 1) {
            let start = match block.first.previous() {
                Some(above) if block.last == text.last_line() => text.line_end(above),
                _ => text.line_start(block.first),
            };
            change.replace(start..text.line_start(block.last.next()), "");
        }
        Edit::new(change, Place::Behind)
    });
}

/// Moves the neighbouring line to the block's other side. The line breaks stay where they are.
fn shift(editor: &mut Editor, up: bool) {
    apply_to_lines(editor, move |text, selections| {
        let mut change = Change::default();
        let mut placed = Vec::new();
        let blocks = blocks(text, selections, 1);
        let bottom = text.bottom_line();
        if blocks.iter().any(|block| {
            if up {
                block.first == Line(0)
            } else {
                block.last >= bottom
            }
        }) {
            return Edit::new(change, Place::Follow);
        }
        for block in blocks {
            let range = block.range(text);
            if let Some(above) = block.first.previous().filter(|_| up) {
                let other = text.line_range(above);
                change.replace(other.start..range.start, "");
                change.replace(
                    range.end..range.end,
                    &(text.slice(other.end..range.start) + text.slice(other.clone())),
                );
                placed.extend(block.moved_by(-((range.start - other.start) as isize)));
            } else {
                let other = text.line_range(block.last.next());
                change.replace(
                    range.start..range.start,
                    &(text.slice(other.clone()) + text.slice(range.end..other.start)),
                );
                change.replace(range.end..other.end, "");
                placed.extend(block.moved_by((other.end - range.end) as isize));
            }
        }
        Edit::new(change, Place::At(placed))
    });
}

fn join(editor: &mut Editor) {
    edit_blocks(editor, |text, block, change| {
        let last = block.last.max(block.first.next()).min(text.last_line());
        for line in block.first.next().through(last) {
            let above = text.line_range(Line(line.0 - 1));
            let indentation = words::indentation(text, line);
            let spaced = above.is_empty() || matches!(text.byte(above.end - 1), Some(b' ' | b'\t'));
            change.replace(
                above.end..indentation.end,
                if spaced || is_blank(text, line) {
                    ""
                } else {
                    " "
                },
            );
        }
    });
}

fn sort(editor: &mut Editor, descending: bool) {
    edit_blocks_or_all(editor, move |text, block, change| {
        let mut lines: Vec<_> = block
            .lines()
            .map(|line| text.slice(text.line_range(line)))
            .collect();
        lines.sort_by(|left, right| {
            if descending {
                right.cmp(left)
            } else {
                left.cmp(right)
            }
        });
        for (line, sorted) in block.lines().zip(lines) {
            if text.slice(text.line_range(line)) != sorted {
                change.replace(text.line_range(line), &sorted);
            }
        }
    });
}

fn is_blank(text: &Text, line: Line) -> bool {
    words::indentation(text, line).end == text.line_end(line)
}

pub fn indent(editor: &mut Editor) {
    let unit = editor.buffer().indent;
    let step = if unit.tabs {
        "\t".to_owned()
    } else {
        " ".repeat(unit.width)
    };
    edit_blocks(editor, move |text, block, change| {
        for line in block
            .lines()
            .filter(|&line| block.first == block.last || !text.line_range(line).is_empty())
        {
            change.replace(text.line_start(line)..text.line_start(line), &step);
        }
    });
}

pub fn outdent(editor: &mut Editor) {
    let unit = editor.buffer().indent;
    edit_blocks(editor, move |text, block, change| {
        for range in block
            .lines()
            .map(|line| words::indentation(text, line))
            .filter(|range| !range.is_empty())
        {
            let indentation = text.slice(range.clone());
            let goal = unit.previous_stop(measure::width(&indentation, unit.tab_width));
            let kept = (0..indentation.len())
                .rfind(|&kept| measure::width(&indentation[..kept], unit.tab_width) <= goal);
            change.replace(range.start + kept.unwrap_or(0)..range.end, "");
        }
    });
}

fn reindent(editor: &mut Editor) {
    let unit = editor.buffer().indent;
    let Some(language) = editor.buffer().language.clone() else {
        return editor.inform("Plain text has no rules of indentation");
    };
    edit_blocks_or_all(editor, move |text, block, change| {
        let span = LineSpan::new(block.first, block.last);
        change.extend(
            &rules::reindent(text, &language, &[span], unit, &Default::default())
                .unwrap_or_default(),
        );
    });
}

fn toggle_comment(editor: &mut Editor) {
    let Some(language) = editor.buffer().language.clone() else {
        return editor.inform("This language has no comments");
    };
    let text = editor.text().clone();
    let selections = editor.selections().clone();
    let work = move |progress: &crate::text::Progress| {
        let blocks = blocks(&text, &selections, 1);
        let spans: Vec<_> = blocks
            .iter()
            .map(|block| LineSpan::new(block.first, block.last))
            .collect();
        let toggled = comment::toggle(&text, &language, &spans, progress.token())?;
        // A cursor at the end of its line stays inside a comment that has a closing token.
        let mut mapper = toggled.change.shape().mapper();
        let placed = selections.all().iter().map(|selection| {
            let bias = if selection.is_empty() && !toggled.has_closers {
                Bias::After
            } else {
                Bias::Before
            };
            let start = mapper.map(selection.start(), bias);
            selection.with_range(start..mapper.map(selection.end(), Bias::Before).max(start))
        });
        let placed = placed.collect();
        Ok(Edit::new(toggled.change, Place::At(placed)).outcome(&text, &selections))
    };
    editor.run_job(
        "Commenting",
        work,
        |editor, result: Result<_, comment::CommentError>| match result {
            Ok(outcome) => editor.commit(outcome),
            Err(error) => editor.inform(error.to_string()),
        },
    );
}
