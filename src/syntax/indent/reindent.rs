//! Indents whole lines by the rules, and changes nothing that would change what the text means.

use std::ops::Range;

use lariat_engine::Cancel;

use super::follower::Follower;
use super::{Unit, leading, leading_width};
use crate::syntax::brief::brief_deadline;
use crate::syntax::languages::Language;
use crate::syntax::outline::{Outline, OutlineLine};
use crate::syntax::tokenizer::Class;
use crate::text::{Change, Line, Text};

/// Reading starts this far above the lines, to learn whether they are inside a string.
const LEAD_IN_BYTES: usize = 64 << 10;

/// Lines inside a string stay as they are, and those inside a comment or a statement move with its first
/// line. Where indentation carries meaning, all the lines move together.
pub fn reindent(text: &Text, language: &Language, lines: Range<Line>, unit: Unit) -> Change {
    let start = text.line_start(lines.start);
    let end = text.line_start(lines.end);
    let lead_in = text.line_start(text.line_of(start.saturating_sub(LEAD_IN_BYTES)));
    let rules = language.indent_rules();
    let mut outline = Outline::new(text, Some(language), lead_in);
    let mut pass = Pass {
        follower: Follower::new(language, unit),
        tab_width: unit.tab_width,
        moves_together: rules.significant,
        shift: None,
        is_in_directive: false,
        is_in_word: false,
    };
    let mut change = Change::default();
    while rules.increase.is_some()
        && let Ok(Some(line)) = outline.read(&Cancel::new())
        && line.start < end
    {
        let old = leading(line.text);
        if let Some(new) = pass
            .take(&line, line.start >= start)
            .map(|column| unit.fill(column))
            .filter(|new| new != old)
        {
            change.replace(line.start..line.start + old.len(), &new);
        }
    }
    change
}

struct Pass<'a> {
    follower: Follower<'a>,
    tab_width: usize,
    moves_together: bool,
    /// How far the last line was moved, or where all move together, the first.
    shift: Option<isize>,
    /// Whether the last line was ignored and ended in a backslash, as those of a long `#define` do.
    is_in_directive: bool,
    /// Whether a backslash joins the last line's final word to this line, so that indenting would split it.
    is_in_word: bool,
}

impl Pass<'_> {
    /// Gives the line's new column, unless it is to be left alone.
    fn take(&mut self, line: &OutlineLine, may_move: bool) -> Option<usize> {
        self.follower.deadline = brief_deadline();
        // Comments and strings are blanked out, so no quote opens a string and no star continues a comment.
        let code = line.code.replace(['"', '*'], "_");
        let has_code = !code.trim().is_empty();
        let is_ignored = self.is_in_directive || has_code && self.follower.ignores(&code);
        self.is_in_directive = is_ignored && line.text.ends_with('\\');
        let ends_in_word = line
            .text
            .strip_suffix('\\')
            .is_some_and(|rest| !rest.ends_with([' ', '\t']));
        let is_joined =
            std::mem::replace(&mut self.is_in_word, ends_in_word) && leading(line.text).is_empty();
        if is_ignored || line.is_too_long || line.text.trim().is_empty() {
            return None;
        }
        if line.is_verbatim || is_joined {
            self.follower.follow_rest(&code);
            return None;
        }
        let current = leading_width(line.text, self.tab_width);
        let wanted = if may_move {
            self.column_for(line, &code, current)
        } else {
            current
        };
        match line.inside {
            Class::Code | Class::Embedded if has_code => self.follower.follow(&code, wanted),
            Class::Comment if has_code => self.follower.follow_rest(&code),
            _ => {}
        }
        let own = may_move.then(|| wanted.cast_signed() - current.cast_signed());
        self.shift = self.shift.filter(|_| self.moves_together).or(own);
        may_move.then_some(wanted)
    }

    fn column_for(&self, line: &OutlineLine, code: &str, current: usize) -> usize {
        let ruled = self.follower.column_for(code);
        let moved = current.saturating_add_signed(self.shift.unwrap_or(0));
        let is_aligned = self.follower.continues(code) && moved > self.follower.statement_column();
        match self.moves_together {
            _ if !line.inside.is_code() || is_aligned => moved,
            true if self.shift.is_some() => moved,
            true if !self.follower.has_just_opened() => current.min(ruled),
            _ => self
                .follower
                .flat_column()
                .filter(|&flat| moved <= flat)
                .unwrap_or(ruled),
        }
    }
}
