//! Follows lines from top to bottom by the language's rules, and knows where the next one belongs.
//!
//! Besides the rules it counts brackets, so that a block also ends where its bracket closes in mid-line,
//! and arguments aligned under a bracket do not drag the following statements with them.

use lariat_engine::{Cancel, LazyRegex};

use super::nesting::{Depth, Nesting};
use super::unit::Unit;
use crate::syntax::languages::{IndentRules, Language};
use crate::syntax::time_limit::{matches_by, short_deadline};

/// The rules see this much of each end of a long line, and of the start of a long statement.
pub(super) const SEEN_BYTES: usize = 1024;

#[derive(Clone)]
pub(super) struct Follower<'a> {
    rules: &'a IndentRules,
    line_comment: Option<&'a str>,
    unit: Unit,
    /// For all the regexes together.
    deadline: Cancel,
    /// Where the next statement starts.
    column: usize,
    /// Set while `nextLine` is in force. `column` is that of the last line that asked for it.
    hanging: Option<Columns>,
    /// The last line indents the next.
    has_just_opened: bool,
    /// The open ones, outermost first.
    blocks: Vec<Block>,
    nesting: Nesting,
    /// The lines so far of a statement that goes on, so that the rules can see it as one.
    statement: String,
    /// Where the statement after that one starts.
    resume: Option<usize>,
    /// The last line matched `unfinished`.
    is_unfinished: bool,
    /// Whether the last line matched `optional`, for a brace that stands on the next.
    was_optional: bool,
}

/// Where a line counts as standing. The two differ for a line that hangs under an `if`, or continues a statement.
#[derive(Clone, Copy)]
struct Columns {
    /// For any block that the line opens.
    column: usize,
    /// For the statement after it.
    resume: usize,
}

#[derive(Clone, Copy)]
struct Block {
    /// Where its closer goes.
    column: usize,
    /// Where the statement after that goes.
    resume: usize,
    /// What is open inside it.
    depth: Depth,
    kind: BlockKind,
}

#[derive(Clone, Copy, PartialEq)]
enum BlockKind {
    Indented,
    Label,
    /// Opened by an `optional` line. Its first line makes it `Flat`, or leaves it so.
    Optional,
    Flat,
}

impl<'a> Follower<'a> {
    pub fn new(language: &'a Language, unit: Unit) -> Self {
        Follower::at_margin(language.indent_rules(), language.line_comment(), unit)
    }

    fn at_margin(rules: &'a IndentRules, line_comment: Option<&'a str>, unit: Unit) -> Self {
        Follower {
            rules,
            line_comment,
            unit,
            deadline: short_deadline(),
            column: 0,
            hanging: None,
            has_just_opened: false,
            blocks: Vec::new(),
            nesting: Nesting::default(),
            statement: String::new(),
            resume: None,
            is_unfinished: false,
            was_optional: false,
        }
    }

    /// Gives the regexes a new allowance of time.
    pub fn restart_clock(&mut self) {
        self.deadline = short_deadline();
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
            || self.closes(line)
            || self.matches(&self.rules.label, line)
            || self.matches(&self.rules.continuation, line)
    }

    /// Whether a bracket is open that began no block, as in `f(a,`.
    fn is_in_arguments(&self) -> bool {
        self.nesting.brackets.len() > self.blocks.last().map_or(0, |block| block.depth.brackets)
    }

    /// Whether a line goes on with the statement before it.
    pub fn continues(&self, line: &str) -> bool {
        if self.is_in_arguments() {
            return !self.closes(line);
        }
        let goes_on = self.is_unfinished || self.matches(&self.rules.continuation, line);
        goes_on && !self.closes(line) && line.trim() != "{"
    }

    /// The column of the last line, if it opened a block that need not be indented.
    pub fn flat_column(&self) -> Option<usize> {
        let block = self.blocks.last()?;
        (self.has_just_opened && block.kind == BlockKind::Optional).then_some(block.column)
    }

    pub fn has_just_opened(&self) -> bool {
        self.has_just_opened
    }

    pub fn statement_column(&self) -> usize {
        self.column
    }

    /// Where a line belongs, if it comes next.
    pub fn column_for(&self, line: &str) -> usize {
        // A brace on a line of its own stands under the statement that it belongs to.
        if let Some(hanging) = self.hanging
            && line.trim_start().starts_with('{')
        {
            return hanging.column;
        }
        if self.closes(line) {
            return self.closer_column(line);
        }
        if let Some(block) = self.blocks.last()
            && block.kind == BlockKind::Label
            && self.matches(&self.rules.label, line)
        {
            return block.column;
        }
        if self.continues(line) {
            return self.column + self.unit.width;
        }
        self.column
    }

    fn closer_column(&self, line: &str) -> usize {
        if self.is_in_arguments() {
            return self.column;
        }
        let end_tag = line.trim_start().strip_prefix('<');
        if let Some(depth) = end_tag.and_then(|tag| self.nesting.depth_after(tag)) {
            let element = self.blocks.iter().find(|block| block.depth.tags > depth);
            return element.map_or(self.column, |block| block.column);
        }
        match self
            .blocks
            .iter()
            .rfind(|block| block.kind != BlockKind::Label)
        {
            Some(block) => block.column,
            None => self.column.saturating_sub(self.unit.width),
        }
    }

    /// Takes a line that stands at `column`, wherever the rules would have put it.
    pub fn follow(&mut self, line: &str, column: usize) {
        let columns = self.locate(line, column);
        self.apply(line, columns);
    }

    /// Takes a line that starts inside a string or a comment, and so says nothing by where it stands.
    pub fn follow_rest(&mut self, line: &str) {
        let after_hanging = self.hanging.take().map(|hanging| hanging.resume);
        let columns = Columns {
            column: self.column,
            resume: self.resume.take().or(after_hanging).unwrap_or(self.column),
        };
        self.apply(line, columns);
    }

    /// Opens and closes the blocks that a line does, and works out where the next statement starts.
    fn apply(&mut self, line: &str, columns: Columns) {
        let Columns {
            mut column,
            mut resume,
        } = columns;
        let mut statement = std::mem::take(&mut self.statement);
        if statement.is_empty() {
            statement += line;
        } else {
            statement.extend([" ", line.trim_start()]);
        }
        if self.matches(&self.rules.reset, line) {
            *self = Follower::at_margin(self.rules, self.line_comment, self.unit);
            return;
        }
        let least_depth = self.count_nesting(line, &statement);
        while let Some(block) = self.blocks.pop_if(|block| block.depth.exceeds(least_depth)) {
            column = block.column.min(column);
            resume = block.resume.min(resume);
        }
        let opened = self.block_opened_by(line, &statement);
        if let Some(kind) = opened {
            let depth = self.nesting.depth();
            self.blocks.push(Block {
                column,
                resume,
                depth,
                kind,
            });
        } else if !self.is_in_arguments() && self.matches(&self.rules.next_line, &statement) {
            self.hanging = Some(Columns { column, resume });
        }
        self.has_just_opened = opened.is_some() || self.hanging.is_some();
        self.is_unfinished &= !self.has_just_opened;
        let goes_on = self.is_in_arguments() || self.is_unfinished;
        self.column = if self.has_just_opened {
            column + self.unit.width
        } else if goes_on {
            column
        } else {
            resume
        };
        if goes_on {
            self.resume = Some(resume);
            statement.truncate(statement.floor_char_boundary(SEEN_BYTES));
            self.statement = statement;
        }
    }

    /// Gives the least depth at any point of the line. `statement` is the one that ends with it.
    fn count_nesting(&mut self, line: &str, statement: &str) -> Depth {
        // A tag that spans lines is counted once it is whole.
        let uncounted = if self.is_unfinished { statement } else { line };
        self.is_unfinished = self.matches(&self.rules.unfinished, statement);
        let counts_tags = self.rules.tags && !self.is_unfinished;
        Depth {
            brackets: self.nesting.count_brackets(line, self.line_comment),
            tags: self
                .nesting
                .count_tags(if counts_tags { uncounted } else { "" }),
        }
    }

    fn block_opened_by(&mut self, line: &str, statement: &str) -> Option<BlockKind> {
        let is_brace_of_optional = self.was_optional && line.trim() == "{";
        self.was_optional = self.matches(&self.rules.optional, statement);
        let increases = if self.is_in_arguments() {
            // The block of `def f(a,` starts only after the arguments.
            !line.trim_end().ends_with([',', '&', '|']) && self.matches(&self.rules.increase, line)
        } else {
            self.matches(&self.rules.increase, statement)
        };
        if increases && (self.was_optional || is_brace_of_optional) {
            Some(BlockKind::Optional)
        } else if increases {
            Some(BlockKind::Indented)
        } else if self.matches(&self.rules.label, statement) {
            Some(BlockKind::Label)
        } else {
            None
        }
    }

    /// Takes the word of a line that stands at `column`: ends the statement and the blocks that it is outside of.
    fn locate(&mut self, line: &str, column: usize) -> Columns {
        let closes = self.closes(line);
        let hanging = self.hanging.take();
        let pending_resume = self.resume.take();
        let goes_on = if self.is_in_arguments() {
            column > self.column || column == self.column && closes
        } else {
            self.is_unfinished && column >= self.column && !closes
        };
        if goes_on {
            return Columns {
                column: self.column,
                resume: pending_resume.unwrap_or(self.column),
            };
        }
        self.statement.clear();
        let closed = if closes {
            self.end_blocks_for_closer(column)
        } else {
            self.end_blocks_for_statement(column);
            None
        };
        // The closer's own bracket has yet to be counted, so the brackets of its block stay open.
        let innermost = closed.or(self.blocks.last().copied());
        let open_brackets = innermost.map_or(0, |block| block.depth.brackets);
        self.nesting.brackets.truncate(open_brackets);
        let resume = match (closed, hanging) {
            (Some(block), _) => block.resume,
            (None, Some(hanging)) => hanging.resume.min(column),
            (None, None) if self.matches(&self.rules.continuation, line) => self.column.min(column),
            (None, None) => column,
        };
        Columns { column, resume }
    }

    fn end_blocks_for_statement(&mut self, column: usize) {
        if self.flat_column() == Some(column)
            && let Some(block) = self.blocks.last_mut()
        {
            block.kind = BlockKind::Flat;
        }
        self.blocks.truncate(self.count_blocks_around(column));
    }

    /// Gives the block that a closer at `column` belongs to, if there is one.
    fn end_blocks_for_closer(&mut self, column: usize) -> Option<Block> {
        let mut kept = self.count_blocks_around(column);
        let is_closed = |block: &Block| block.column == column && block.kind != BlockKind::Label;
        if let Some(closed) = self.blocks.iter().rposition(is_closed) {
            kept = kept.min(closed);
        }
        let outermost_ended = self.blocks.drain(kept..).next()?;
        (outermost_ended.column == column).then_some(outermost_ended)
    }

    fn count_blocks_around(&self, column: usize) -> usize {
        self.blocks.partition_point(|block| match block.kind {
            BlockKind::Flat => block.column <= column,
            _ => block.column < column,
        })
    }
}
