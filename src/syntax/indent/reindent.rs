//! Indents whole lines by the rules, and changes nothing that would change what the text means.

use lariat_engine::{Cancel, SearchError};

use super::follower::Follower;
use super::unit::{Unit, leading, leading_width};
use crate::syntax::languages::Language;
use crate::syntax::outline::{Outline, OutlineLine};
use crate::syntax::tokenizer::Class;
use crate::text::{Change, LineSpan, Text};

/// The rules start this far above the lines. The grammar always starts at the top, since only that
/// tells for sure whether the lines are inside a string.
const LEAD_IN_BYTES: usize = if cfg!(test) { 256 } else { 64 << 10 };

/// Lines inside a string stay as they are, and those inside a comment or a statement move with its
/// first line. Where indentation carries meaning, the lines of a span all move together.
///
/// The spans ascend and do not overlap.
pub fn reindent(
    text: &Text,
    language: &Language,
    spans: &[LineSpan],
    unit: Unit,
    cancel: &Cancel,
) -> Result<Change, SearchError> {
    let rules = language.indent_rules();
    let mut change = Change::default();
    if rules.increase.is_none() {
        return Ok(change);
    }
    let mut outline = Outline::exact(text, language);
    let mut pass = Pass::new(language, unit);
    for span in spans {
        let start = text.line_start(span.first);
        let last_start = text.line_start(span.last);
        pass.shift = None;
        while let Some(line) = outline.read(cancel)? {
            if line.start + line.text.len() + LEAD_IN_BYTES < start {
                continue;
            }
            let role = if line.start < start {
                Role::Context
            } else {
                Role::Reindented
            };
            let old = leading(line.text);
            if let Some(column) = pass.take(&line, role)
                && unit.fill(column) != old
            {
                change.replace(line.start..line.start + old.len(), &unit.fill(column));
            }
            if line.start >= last_start {
                break;
            }
        }
    }
    Ok(change)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Read only to learn where later lines belong.
    Context,
    Reindented,
}

struct Pass<'a> {
    follower: Follower<'a>,
    tab_width: usize,
    moves_together: bool,
    /// How far the last line was moved, or where all move together, the first.
    shift: Option<isize>,
    /// Whether the last line was ignored and ended in a backslash, as those of a long `#define` do.
    is_in_directive: bool,
    /// Whether a backslash joins the last line's final word to this line, so that indenting would
    /// split it.
    is_in_word: bool,
}

impl<'a> Pass<'a> {
    fn new(language: &'a Language, unit: Unit) -> Self {
        Pass {
            follower: Follower::new(language, unit),
            tab_width: unit.tab_width,
            moves_together: language.indent_rules().significant,
            shift: None,
            is_in_directive: false,
            is_in_word: false,
        }
    }

    /// Gives the line's new column, unless it is to be left alone.
    fn take(&mut self, line: &OutlineLine, role: Role) -> Option<usize> {
        self.follower.restart_clock();
        // Comments and strings are blanked out, so no quote opens a string and no star continues a comment.
        let code = line.code.replace(['"', '*'], "_");
        let has_code = !code.trim().is_empty();
        let is_ignored = self.is_in_directive || has_code && self.follower.ignores(&code);
        self.is_in_directive = is_ignored && line.text.ends_with('\\');
        let is_joined = self.is_in_word && leading(line.text).is_empty();
        self.is_in_word = line
            .text
            .strip_suffix('\\')
            .is_some_and(|rest| !rest.ends_with([' ', '\t']));
        if is_ignored || line.is_too_long || line.text.trim().is_empty() {
            return None;
        }
        if line.is_verbatim || is_joined {
            self.follower.follow_rest(&code);
            return None;
        }
        let current = leading_width(line.text, self.tab_width);
        let wanted = match role {
            Role::Context => current,
            Role::Reindented => self.column_for(line, &code, current),
        };
        match line.inside {
            Class::Code | Class::Embedded if has_code => self.follower.follow(&code, wanted),
            Class::Comment if has_code => self.follower.follow_rest(&code),
            _ => {}
        }
        if role == Role::Context {
            return None;
        }
        if !self.moves_together || self.shift.is_none() {
            self.shift = Some(wanted.cast_signed() - current.cast_signed());
        }
        Some(wanted)
    }

    fn column_for(&self, line: &OutlineLine, code: &str, current: usize) -> usize {
        let ruled = self.follower.column_for(code);
        let moved = current.saturating_add_signed(self.shift.unwrap_or(0));
        let is_aligned = self.follower.continues(code) && moved > self.follower.statement_column();
        if !line.inside.is_code() || is_aligned || (self.moves_together && self.shift.is_some()) {
            moved
        } else if self.moves_together && !self.follower.has_just_opened() {
            current.min(ruled)
        } else {
            self.follower
                .flat_column()
                .filter(|&flat| moved <= flat)
                .unwrap_or(ruled)
        }
    }
}
