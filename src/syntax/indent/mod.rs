//! Automatic indentation, from four regexes of the language: a line that matches `increase` indents the
//! lines after it, `nextLine` only the one after it, `decrease` outdents itself, and `ignore` has no say.

mod detect;

use std::ops::Range;

use lariat_engine::Cancel;

pub use detect::detect;

use super::brief::matches_briefly;
use super::languages::{IndentRules, Language};
use super::outline::Outline;
use super::tokenizer::Class;
use crate::text::{Change, Line, Text};

/// While typing, the rules see this many lines above the cursor, and of a long line only its two ends.
const LOOK_BACK_LINES: usize = 64;
const SEEN_BYTES: usize = 1024;
/// `reindent` starts this far above its lines, to learn whether they are inside a string.
const LEAD_IN_BYTES: usize = 64 << 10;

/// One level of indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub tabs: bool,
    /// In columns.
    pub width: usize,
    pub tab_width: usize,
}

impl Unit {
    /// The white space that reaches a column.
    pub fn fill(self, columns: usize) -> String {
        let tabs = if self.tabs { columns / self.tab_width.max(1) } else { 0 };
        "\t".repeat(tabs) + &" ".repeat(columns - tabs * self.tab_width)
    }
}

/// What a new line starts with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Enter {
    pub indent: String,
    /// Between an opener and its closer, the closer moves to a further line with this indentation.
    pub closer_indent: Option<String>,
}

pub(super) fn leading(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

pub(super) fn leading_width(line: &str, tab_width: usize) -> usize {
    let tab_width = tab_width.max(1);
    leading(line)
        .bytes()
        .fold(0, |width, byte| width + if byte == b'\t' { tab_width - width % tab_width } else { 1 })
}

/// Follows lines from top to bottom, and knows where the next one belongs.
struct Follower<'a> {
    rules: &'a IndentRules,
    unit: Unit,
    /// The column of the next line, unless it is a closer.
    column: usize,
    /// While `nextLine` is in force: the columns of the first and the last line that asked for it.
    hanging: Option<(usize, usize)>,
}

impl<'a> Follower<'a> {
    fn new(rules: &'a IndentRules, unit: Unit) -> Self {
        Follower { rules, unit, column: 0, hanging: None }
    }

    /// Having followed the few lines above `line` that bear on it.
    fn above(text: &Text, line: Line, rules: &'a IndentRules, unit: Unit) -> Self {
        let mut follower = Follower::new(rules, unit);
        let lines = (line.0.saturating_sub(LOOK_BACK_LINES)..line.0)
            .rev()
            .map(|line| seen(text, text.line_range(Line(line))));
        let mut lines = lines.filter(|line| !follower.ignores(line));
        let nearest = lines.next().into_iter();
        let bearing: Vec<String> =
            nearest.chain(lines.take_while(|line| matches_briefly(rules.next_line.as_ref(), line))).collect();
        bearing.iter().rev().for_each(|line| follower.follow(line, leading_width(line, unit.tab_width)));
        follower
    }

    fn ignores(&self, line: &str) -> bool {
        line.trim().is_empty() || matches_briefly(self.rules.ignore.as_ref(), line)
    }

    fn closes(&self, line: &str) -> bool {
        matches_briefly(self.rules.decrease.as_ref(), line)
    }

    fn column_for(&self, line: &str) -> usize {
        match self.hanging {
            // A brace on a line of its own stands under the statement that it belongs to.
            Some((_, last)) if line.trim_start().starts_with('{') => last,
            _ if self.closes(line) => self.column.saturating_sub(self.unit.width),
            _ => self.column,
        }
    }

    fn follow(&mut self, line: &str, column: usize) {
        let outer = self.hanging.take().map_or(column, |(first, _)| first);
        let opens = matches_briefly(self.rules.increase.as_ref(), line);
        self.hanging =
            (!opens && matches_briefly(self.rules.next_line.as_ref(), line)).then_some((outer, column));
        self.column = if opens || self.hanging.is_some() { column + self.unit.width } else { outer };
    }
}

/// A range of one line as the rules see it, at a cost that does not grow with the line.
fn seen(text: &Text, range: Range<usize>) -> String {
    let head = range.start..range.end.min(range.start + SEEN_BYTES);
    let tail = range.end.saturating_sub(SEEN_BYTES).max(head.end)..range.end;
    text.slice(head).into_owned() + &text.slice(tail)
}

/// For a line break typed at `offset`. The caller drops the white space that follows it.
pub fn on_enter(text: &Text, language: Option<&Language>, offset: usize, unit: Unit) -> Enter {
    let line = text.line_of(offset);
    let (before, after) =
        (seen(text, text.line_start(line)..offset), seen(text, offset..text.line_end(line).max(offset)));
    let own = leading_width(&before, unit.tab_width);
    // A line that stays at its level keeps its very white space, whatever mix that is.
    let fill = |column| if column == own { leading(&before).to_owned() } else { unit.fill(column) };
    let Some(language) = language.filter(|_| !before.trim().is_empty()) else {
        return Enter { indent: fill(own), closer_indent: None };
    };
    let mut follower = Follower::above(text, line, language.indent_rules(), unit);
    if !follower.ignores(&before) {
        follower.follow(&before, own);
    } else if own > 0 && language.block_comment().is_none_or(|(_, close)| !before.trim_end().ends_with(close))
    {
        follower.column = own;
    }
    if follower.column > own && follower.hanging.is_none() && follower.closes(&after) {
        return Enter { indent: fill(follower.column), closer_indent: Some(fill(own)) };
    }
    Enter { indent: fill(follower.column_for(&after)), closer_indent: None }
}

/// After a character was typed just before `offset`: new indentation for its line, if that character
/// made the line a closer, or made it stop being one (`end` growing into `endpoint`).
pub fn on_typed(
    text: &Text,
    language: Option<&Language>,
    offset: usize,
    unit: Unit,
) -> Option<(Range<usize>, String)> {
    let (rules, line) = (language?.indent_rules(), text.line_of(offset));
    let start = text.line_start(line);
    let typed = (offset - start <= SEEN_BYTES).then(|| text.slice(start..offset))?;
    let earlier = &typed[..typed.floor_char_boundary(typed.len().checked_sub(1)?)];
    let [closed, closes] = [earlier, &typed].map(|line| matches_briefly(rules.decrease.as_ref(), line));
    if closed == closes && typed.trim_start() != "{" {
        return None;
    }
    let follower = Follower::above(text, line, rules, unit);
    let (current, wanted) = (leading_width(&typed, unit.tab_width), follower.column_for(&typed));
    // A line that the user has moved by hand stays where it is.
    let untouched =
        current == follower.column_for(earlier) || closes && !rules.significant && current > wanted;
    (untouched && wanted != current).then(|| (start..start + leading(&typed).len(), unit.fill(wanted)))
}

/// Indents `lines` by the rules. Lines inside strings stay as they are, and those inside a comment move
/// with its first line. Where indentation carries meaning, levels are kept and only their unit changes.
pub fn reindent(text: &Text, language: &Language, lines: Range<Line>, unit: Unit) -> Change {
    let (start, end) = (text.line_start(lines.start), text.line_start(lines.end));
    let lead_in = text.line_start(text.line_of(start.saturating_sub(LEAD_IN_BYTES)));
    let (rules, mut outline) = (language.indent_rules(), Outline::new(text, Some(language), lead_in));
    let by_rules = rules.increase.is_some() && !rules.significant;
    let (mut follower, mut levels) = (Follower::new(rules, unit), Levels::default());
    let (mut change, mut shift) = (Change::default(), 0);
    while let Ok(Some(line)) = outline.read(&Cancel::new())
        && line.start < end
    {
        let current = leading_width(line.text, unit.tab_width);
        let is_code = line.inside.is_code() && !line.code.trim().is_empty();
        let wanted = match line.inside {
            _ if line.text.trim().is_empty() || line.is_too_long => continue,
            Class::Literal => continue,
            Class::Comment => current.saturating_add_signed(shift),
            _ if by_rules && is_code && follower.ignores(line.code) => continue,
            _ if by_rules => follower.column_for(line.code),
            _ => levels.column_for(current, (line.start >= start).then_some(unit.width)),
        };
        let wanted = if line.start < start { current } else { wanted };
        if is_code && by_rules {
            follower.follow(line.code, wanted);
        }
        shift = wanted.cast_signed() - current.cast_signed();
        let (old, new) = (leading(line.text), unit.fill(wanted));
        if line.start >= start && old != new {
            change.replace(line.start..line.start + old.len(), &new);
        }
    }
    change
}

/// The open levels of indentation, each as the column that it had and the column that it gets.
#[derive(Default)]
struct Levels(Vec<(usize, usize)>);

impl Levels {
    /// A new level lies `step` further in than the one around it, or with `None` stays where it is.
    fn column_for(&mut self, current: usize, step: Option<usize>) -> usize {
        self.0.truncate(self.0.partition_point(|&(old, _)| old <= current));
        let column = match (self.0.last(), step) {
            (Some(&(old, new)), _) if old == current => return new,
            (Some(&(_, outer)), Some(step)) => outer + step,
            _ => current,
        };
        self.0.push((current, column));
        column
    }
}

#[cfg(test)]
mod tests;
