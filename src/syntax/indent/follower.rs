//! Follows lines from top to bottom by the language's rules, and knows where the next one belongs.
//!
//! Besides the rules it counts brackets, so that a block also ends where its bracket closes in mid-line,
//! and arguments aligned under a bracket do not drag the following statements with them.

use lariat_engine::{Cancel, LazyRegex};

use super::Unit;
use crate::syntax::brief::{brief_deadline, matches_by};
use crate::syntax::languages::{IndentRules, Language};

pub(super) struct Follower<'a> {
    rules: &'a IndentRules,
    line_comment: Option<&'a str>,
    unit: Unit,
    /// For all the regexes together.
    pub deadline: Cancel,
    /// Where the next statement starts.
    column: usize,
    /// While `nextLine` is in force: the columns of the first and the last line that asked for it.
    hanging: Option<(usize, usize)>,
    has_just_opened: bool,
    blocks: Vec<Block>,
    /// The closers of the open brackets.
    brackets: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Block {
    /// Where its closer goes, and the statement after that.
    column: usize,
    resume: usize,
    /// How many brackets are open inside it.
    depth: usize,
    is_label: bool,
}

impl<'a> Follower<'a> {
    pub fn new(language: &'a Language, unit: Unit) -> Self {
        let (rules, line_comment) = (language.indent_rules(), language.line_comment());
        let (hanging, has_just_opened, blocks, brackets) = Default::default();
        Follower {
            rules,
            line_comment,
            unit,
            deadline: brief_deadline(),
            column: 0,
            hanging,
            has_just_opened,
            blocks,
            brackets,
        }
    }

    fn matches(&self, rule: &Option<LazyRegex>, line: &str) -> bool {
        matches_by(rule.as_ref(), line, &self.deadline)
    }

    pub fn ignores(&self, line: &str) -> bool {
        line.trim().is_empty() || self.matches(&self.rules.ignore, line)
    }

    pub fn closes(&self, line: &str) -> bool {
        self.matches(&self.rules.decrease, line)
    }

    /// Whether a line belongs anywhere else than the next statement does.
    pub fn is_special(&self, line: &str) -> bool {
        line.trim_start() == "{"
            || [&self.rules.decrease, &self.rules.label, &self.rules.continuation]
                .iter()
                .any(|rule| self.matches(rule, line))
    }

    /// Whether a bracket is open that began no block, as in `f(a,`.
    pub fn is_in_arguments(&self) -> bool {
        self.brackets.len() > self.blocks.last().map_or(0, |block| block.depth)
    }

    pub fn has_just_opened(&self) -> bool {
        self.has_just_opened
    }

    pub fn statement_column(&self) -> usize {
        self.column
    }

    pub fn column_for(&self, line: &str) -> usize {
        let further = self.column + self.unit.width;
        match (self.hanging, self.blocks.last()) {
            // A brace on a line of its own stands under the statement that it belongs to.
            (Some((_, last)), _) if line.trim_start().starts_with('{') => last,
            _ if self.is_in_arguments() => {
                if self.closes(line) {
                    self.column
                } else {
                    further
                }
            }
            _ if self.closes(line) => {
                let block = self.blocks.iter().rfind(|block| !block.is_label);
                block.map_or(self.column.saturating_sub(self.unit.width), |block| block.column)
            }
            (_, Some(block)) if block.is_label && self.matches(&self.rules.label, line) => block.column,
            _ if self.matches(&self.rules.continuation, line) => further,
            _ => self.column,
        }
    }

    /// Takes a line that stands at `column`, wherever the rules would have put it.
    pub fn follow(&mut self, line: &str, column: usize) {
        let (mut column, mut resume) = self.place(line, column);
        let fewest = self.count_brackets(line);
        while let Some(block) = self.blocks.pop_if(|block| block.depth > fewest) {
            (column, resume) = (block.column.min(column), block.resume.min(resume));
        }
        let opens = self.matches(&self.rules.increase, line);
        let is_label = !opens && self.matches(&self.rules.label, line);
        if opens || is_label {
            self.blocks.push(Block { column, resume, depth: self.brackets.len(), is_label });
        } else if self.matches(&self.rules.next_line, line) {
            self.hanging = Some((resume, column));
        }
        self.has_just_opened = opens || is_label || self.hanging.is_some();
        self.column = if self.has_just_opened { column + self.unit.width } else { resume };
    }

    /// Ends the blocks that a line stands outside of. Gives the column for any block that it opens, and for
    /// the statement after it.
    fn place(&mut self, line: &str, column: usize) -> (usize, usize) {
        let (closes, hanging) = (self.closes(line), self.hanging.take());
        if self.is_in_arguments() && column >= self.column + usize::from(!closes) {
            return (self.column, self.column);
        }
        let kept = self.blocks.partition_point(|block| block.column < column);
        let ended = self.blocks.drain(kept..).next().filter(|block| closes && block.column == column);
        self.brackets.truncate(ended.or(self.blocks.last().copied()).map_or(0, |block| block.depth));
        match (ended, hanging) {
            (Some(block), _) => (column, block.resume),
            (_, Some((first, _))) => (column, first.min(column)),
            _ if self.matches(&self.rules.continuation, line) => (column, self.column.min(column)),
            _ => (column, column),
        }
    }

    /// Gives the fewest brackets that were open at any point of the line. While typing there are no tokens
    /// to go by, so what looks like a quotation or a comment is stepped over.
    fn count_brackets(&mut self, line: &str) -> usize {
        let (mut rest, mut fewest) = (line.as_bytes(), self.brackets.len());
        while let [byte, tail @ ..] = rest {
            rest = tail;
            match (byte, tail) {
                (b' ' | b'\t', _)
                    if self.line_comment.is_some_and(|token| tail.starts_with(token.as_bytes())) =>
                {
                    break;
                }
                (b'(', _) => self.brackets.push(b')'),
                (b'[', _) => self.brackets.push(b']'),
                (b'{', _) => self.brackets.push(b'}'),
                (b'\'', [_, b'\'', after @ ..]) | (b'\\', [_, after @ ..]) => rest = after,
                (b'"', _) => rest = memchr::memchr(b'"', tail).map_or(tail, |end| &tail[end + 1..]),
                _ => drop(self.brackets.pop_if(|closer| closer == byte)),
            }
            fewest = fewest.min(self.brackets.len());
        }
        fewest
    }
}
