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
    /// While `nextLine` is in force: the columns of the first and the last line that asked for it.
    hanging: Option<(usize, usize)>,
    has_just_opened: bool,
    blocks: Vec<Block>,
    nesting: Nesting,
    /// The lines so far of a statement that goes on, so that the rules can see it as one.
    statement: String,
    /// Where the statement after that one starts.
    resume: Option<usize>,
    is_unfinished: bool,
    /// Whether the last line matched `optional`, for a brace that stands on the next.
    was_optional: bool,
}

#[derive(Clone, Copy)]
struct Block {
    /// Where its closer goes, and the statement after that.
    column: usize,
    resume: usize,
    /// What is open inside it.
    depth: Depth,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Indented,
    Label,
    /// Opened by an `optional` line. Its first line makes it `Flat`, or leaves it so.
    Optional,
    Flat,
}

impl<'a> Follower<'a> {
    pub fn new(language: &'a Language, unit: Unit) -> Self {
        let rules = language.indent_rules();
        let line_comment = language.line_comment();
        let (
            hanging,
            has_just_opened,
            blocks,
            nesting,
            statement,
            resume,
            is_unfinished,
            was_optional,
        ) = Default::default();
        Follower {
            rules,
            line_comment,
            unit,
            deadline: short_deadline(),
            column: 0,
            hanging,
            has_just_opened,
            blocks,
            nesting,
            statement,
            resume,
            is_unfinished,
            was_optional,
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
            || [
                &self.rules.decrease,
                &self.rules.label,
                &self.rules.continuation,
            ]
            .iter()
            .any(|rule| self.matches(rule, line))
    }

    /// Whether a bracket is open that began no block, as in `f(a,`.
    fn is_in_arguments(&self) -> bool {
        self.nesting.brackets.len() > self.blocks.last().map_or(0, |block| block.depth.brackets)
    }

    /// Whether a line goes on with the statement before it.
    pub fn continues(&self, line: &str) -> bool {
        let goes_on = self.is_in_arguments()
            || self.is_unfinished
            || self.matches(&self.rules.continuation, line);
        goes_on && !self.closes(line) && (self.is_in_arguments() || line.trim() != "{")
    }

    /// The column of the last line, if it opened a block that need not be indented.
    pub fn flat_column(&self) -> Option<usize> {
        let block = self
            .blocks
            .last()
            .filter(|block| self.has_just_opened && block.kind == Kind::Optional);
        block.map(|block| block.column)
    }

    pub fn has_just_opened(&self) -> bool {
        self.has_just_opened
    }

    pub fn statement_column(&self) -> usize {
        self.column
    }

    pub fn column_for(&self, line: &str) -> usize {
        let further = self.column + self.unit.width;
        let is_brace = line.trim_start().starts_with('{');
        match (self.hanging, self.blocks.last()) {
            // A brace on a line of its own stands under the statement that it belongs to.
            (Some((_, last)), _) if is_brace => last,
            _ if self.closes(line) && self.is_in_arguments() => self.column,
            _ if self.closes(line) => self.closer_column(line),
            (_, Some(block))
                if block.kind == Kind::Label && self.matches(&self.rules.label, line) =>
            {
                block.column
            }
            _ if self.continues(line) => further,
            _ => self.column,
        }
    }

    fn closer_column(&self, line: &str) -> usize {
        match line
            .trim_start()
            .strip_prefix('<')
            .and_then(|tag| self.nesting.depth_after(tag))
        {
            Some(depth) => self
                .blocks
                .iter()
                .find(|block| block.depth.tags > depth)
                .map_or(self.column, |block| block.column),
            None => {
                let block = self.blocks.iter().rfind(|block| block.kind != Kind::Label);
                block.map_or(self.column.saturating_sub(self.unit.width), |block| {
                    block.column
                })
            }
        }
    }

    /// Takes a line that stands at `column`, wherever the rules would have put it.
    pub fn follow(&mut self, line: &str, column: usize) {
        let (column, resume) = self.place(line, column);
        self.take(line, column, resume);
    }

    /// Takes a line that starts inside a string or a comment, and so says nothing by where it stands.
    pub fn follow_rest(&mut self, line: &str) {
        let resume = self
            .resume
            .take()
            .or(self.hanging.take().map(|(first, _)| first));
        self.take(line, self.column, resume.unwrap_or(self.column));
    }

    /// Opens and closes what a line does. Any block that it opens is at `column`, and the statement after it at `resume`.
    fn take(&mut self, line: &str, mut column: usize, mut resume: usize) {
        let mut whole = match std::mem::take(&mut self.statement) {
            earlier if earlier.is_empty() => line.to_owned(),
            earlier => format!("{earlier} {}", line.trim_start()),
        };
        let least = self.count(line, &whole);
        while let Some(block) = self.blocks.pop_if(|block| block.depth.exceeds(least)) {
            column = block.column.min(column);
            resume = block.resume.min(resume);
        }
        let kind = self.opened_by(line, &whole);
        self.blocks.extend(kind.map(|kind| Block {
            column,
            resume,
            depth: self.nesting.depth(),
            kind,
        }));
        let goes_on = self.is_in_arguments();
        if kind.is_none() && !goes_on && self.matches(&self.rules.next_line, &whole) {
            self.hanging = Some((resume, column));
        }
        self.has_just_opened = kind.is_some() || self.hanging.is_some();
        self.is_unfinished &= !self.has_just_opened;
        self.column = match self.has_just_opened {
            true => column + self.unit.width,
            false if goes_on || self.is_unfinished => column,
            false => resume,
        };
        if goes_on || self.is_unfinished {
            self.resume = Some(resume);
            whole.truncate(whole.floor_char_boundary(SEEN_BYTES));
            self.statement = whole;
        }
    }

    /// Gives the least depth at any point of the line. `whole` is the statement that ends with it.
    fn count(&mut self, line: &str, whole: &str) -> Depth {
        // A tag that spans lines is counted once it is whole.
        let uncounted = if self.is_unfinished { whole } else { line };
        self.is_unfinished = self.matches(&self.rules.unfinished, whole);
        Depth {
            brackets: self.nesting.count_brackets(line, self.line_comment),
            tags: self
                .nesting
                .count_tags(if self.rules.tags && !self.is_unfinished {
                    uncounted
                } else {
                    ""
                }),
        }
    }

    fn opened_by(&mut self, line: &str, whole: &str) -> Option<Kind> {
        let is_optional = self.matches(&self.rules.optional, whole);
        let is_optional = std::mem::replace(&mut self.was_optional, is_optional)
            && line.trim() == "{"
            || is_optional;
        // As in `def f(a,`, whose block starts only after the arguments.
        let is_deferred = self.is_in_arguments() && line.trim_end().ends_with([',', '&', '|']);
        let seen = if self.is_in_arguments() { line } else { whole };
        match !is_deferred && self.matches(&self.rules.increase, seen) {
            true => Some(if is_optional {
                Kind::Optional
            } else {
                Kind::Indented
            }),
            false => self
                .matches(&self.rules.label, whole)
                .then_some(Kind::Label),
        }
    }

    /// Ends the blocks that a line stands outside of. Gives the column for any block that it opens, and for
    /// the statement after it.
    fn place(&mut self, line: &str, column: usize) -> (usize, usize) {
        let closes = self.closes(line);
        let hanging = self.hanging.take();
        let resume = self.resume.take();
        let goes_on = match self.is_in_arguments() {
            true => column >= self.column + usize::from(!closes),
            false => self.is_unfinished && column >= self.column && !closes,
        };
        if goes_on {
            return (self.column, resume.unwrap_or(self.column));
        }
        self.statement.clear();
        if let (true, Some(block)) = (
            self.flat_column() == Some(column) && !closes,
            self.blocks.last_mut(),
        ) {
            block.kind = Kind::Flat;
        }
        let is_around =
            |block: &Block| block.column < column + usize::from(block.kind == Kind::Flat);
        let is_closed =
            |block: &Block| closes && block.column == column && block.kind != Kind::Label;
        let kept = self.blocks.partition_point(is_around);
        let kept = self
            .blocks
            .iter()
            .rposition(is_closed)
            .map_or(kept, |closed| closed.min(kept));
        let ended = self
            .blocks
            .drain(kept..)
            .next()
            .filter(|block| closes && block.column == column);
        let inside = ended.or(self.blocks.last().copied());
        self.nesting
            .brackets
            .truncate(inside.map_or(0, |block| block.depth.brackets));
        match (ended, hanging) {
            (Some(block), _) => (column, block.resume),
            (_, Some((first, _))) => (column, first.min(column)),
            _ if self.matches(&self.rules.continuation, line) => (column, self.column.min(column)),
            _ => (column, column),
        }
    }
}
