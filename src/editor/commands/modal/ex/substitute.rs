//! `:s`, and its preview. The matches and their replacements come from the one search path.

use std::ops::Range;
use std::time::{Duration, Instant};

use lariat_engine::{Cancel, Flavor, SearchError};

use super::lines::counted_lines;
use super::parse::{cut_at_bar, parse, take_delimiter};
use super::range::Addresses;
use super::{Call, confirm, line, run_later, table};
use crate::editor::commands::modal::change::{self, Prepared, Rest};
use crate::editor::commands::modal::{moving, search};
use crate::editor::commands::page::{LINE_END, Page};
use crate::editor::context::Context;
use crate::editor::edit::Snapshot;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::modal::{SubstituteFlags, Substitution};
use crate::editor::playback::LoopKind;
use crate::search::{Finder, MatchIndex, Regions, ReplaceError, Subject, cut_at_delimiter};
use crate::text::{Bias, Change, Line, LineSpan, Progress, counted};

/// A preview is left out if its range takes longer than this to work out.
const PREVIEW_TIME: Duration = Duration::from_millis(20);

/// What follows `:s`, with the parts that it leaves out taken from the last substitution.
pub struct Written<'a> {
    pub substitution: Substitution,
    /// The count and any further commands.
    pub rest: &'a str,
    /// The delimiter after the pattern has been typed.
    has_template: bool,
}

/// Cuts a template at its delimiter. In the vim flavor, `~` stands for the last template.
fn cut_template<'a>(text: &'a str, delimiter: char, last: Option<&str>) -> (String, &'a str) {
    let is_expression = text.starts_with("\\=");
    let mut template = String::new();
    let mut chars = text.chars();
    while let Some(ch) = chars.next().filter(|&ch| ch != delimiter) {
        match (ch, last) {
            ('\\', _) => match chars.next() {
                Some(next) if next == delimiter && next != '&' => template.push(next),
                next => template.extend(['\\'].into_iter().chain(next)),
            },
            ('~', Some(last)) if !is_expression => template += last,
            _ => template.push(ch),
        }
    }
    (template, chars.as_str())
}

fn take_flags(text: &mut &str, last: SubstituteFlags) -> SubstituteFlags {
    let mut flags = SubstituteFlags::default();
    if let Some(rest) = text.strip_prefix('&') {
        flags = last;
        *text = rest;
    }
    let length = text
        .find(|ch| !"gcneiIp#l".contains(ch))
        .unwrap_or(text.len());
    let (letters, rest) = text.split_at(length);
    *text = rest;
    for letter in letters.chars() {
        match letter {
            'g' => flags.replaces_all = !flags.replaces_all,
            'c' => flags.confirms = !flags.confirms,
            'n' => flags.only_counts = true,
            'e' => flags.may_find_nothing = !flags.may_find_nothing,
            'i' | 'I' => flags.ignores_case = Some(letter == 'i'),
            // These print the line, which is on the screen anyway.
            _ => {}
        }
    }
    flags
}

impl<'a> Written<'a> {
    pub fn read(context: &Context, mut text: &'a str) -> Result<Written<'a>, ViError> {
        let Some(delimiter) = take_delimiter(&mut text) else {
            return Written::repeat(context, text);
        };
        let last = context.modal.last_substitution.clone().unwrap_or_default();
        let flavor = context.search.form().options().flavor;
        let (mut pattern, after) = cut_at_delimiter(text, delimiter, flavor);
        if pattern.is_empty() {
            pattern = context.search.form().pattern().value();
        }
        if pattern.is_empty() {
            return Err(ViError::NoPrevious("pattern"));
        }
        let tilde = (flavor == Flavor::Vim).then_some(last.template.as_str());
        let (template, mut rest) = cut_template(after.unwrap_or_default(), delimiter, tilde);
        let flags = take_flags(&mut rest, last.flags);
        Ok(Written {
            substitution: Substitution {
                pattern,
                template,
                flags,
            },
            rest,
            has_template: after.is_some(),
        })
    }

    /// The last substitution, with the flags that a text gives.
    fn repeat(context: &Context, mut text: &'a str) -> Result<Written<'a>, ViError> {
        let last = context.modal.last_substitution.clone();
        let last = last.ok_or(ViError::NoPrevious("substitution"))?;
        let flags = take_flags(&mut text, last.flags);
        Ok(Written {
            substitution: Substitution { flags, ..last },
            rest: text,
            has_template: true,
        })
    }

    pub fn finder(&self, context: &Context) -> Result<Finder, CommandError> {
        let Substitution {
            pattern,
            template,
            flags,
        } = &self.substitution;
        let mut query = search::query_for(context, pattern);
        query.ignore_case = flags.ignores_case.unwrap_or(query.ignore_case);
        query.first_in_line = !flags.replaces_all;
        let finder = query.compile()?;
        if self.has_template && !flags.only_counts {
            Ok(finder.with_template(template)?)
        } else {
            Ok(finder)
        }
    }

    /// Makes it the substitution that `&` repeats, and its pattern the one that `n` looks for.
    pub fn remember(&self, context: &mut Context) -> CommandResult {
        context.modal.last_substitution = Some(self.substitution.clone());
        search::use_pattern(context, &self.substitution.pattern)?;
        Ok(())
    }
}

/// The text that holds the matches which start in some lines. The last may reach beyond them.
pub fn regions_of(
    finder: &Finder,
    subject: &Subject,
    lines: LineSpan,
    cancel: &Cancel,
) -> Result<Regions, SearchError> {
    let text = &subject.text;
    let mut range = text.range_of_lines(lines);
    if !finder.stays_in_line() {
        let onwards = Regions::single(range.start..text.len());
        let index = MatchIndex::new(finder.clone(), subject.clone(), onwards);
        let last = index.last(range.start..text.line_end(lines.last) + 1, |_| true, cancel)?;
        range.end = range.end.max(last.map_or(0, |last| last.range.end));
    }
    Ok(Regions::single(range))
}

pub fn substitute(context: &mut Context, call: &Call) -> CommandResult {
    let written = Written::read(context, &call.argument)?;
    run(context, call, written)
}

pub fn again(context: &mut Context, call: &Call) -> CommandResult {
    let written = Written::repeat(context, &call.argument)?;
    run(context, call, written)
}

pub fn again_with_last_search(context: &mut Context, call: &Call) -> CommandResult {
    let mut written = Written::repeat(context, &call.argument)?;
    written.substitution.pattern = search::use_pattern(context, "")?;
    run(context, call, written)
}

fn run(context: &mut Context, call: &Call, mut written: Written) -> CommandResult {
    written.has_template = true;
    let (count, later) = cut_at_bar(written.rest);
    let lines = counted_lines(context, call, &count)?;
    let finder = written.finder(context)?;
    written.remember(context)?;
    run_later(context, later)?;
    let subject = context.document().subject();
    let mut substitution = written.substitution;
    substitution.flags.may_find_nothing |= context.playback.is_inside(LoopKind::Global);
    // Repeated after `$`, it leaves the cursor at the end of the line.
    let stays_at_end =
        take_delimiter(&mut call.argument.as_str()).is_none() && change::goal(context) == LINE_END;
    let own = finder.clone();
    let work = move |progress: &Progress| regions_of(&own, &subject, lines, progress.token());
    context.attempt("Searching", work, move |context, regions| {
        let job = Replacing {
            substitution,
            finder,
            regions,
            stays_at_end,
            is_line_by_line: false,
        };
        job.start(context)
    })
}

/// A substitution in some parts of the active document.
#[derive(Clone)]
pub struct Replacing {
    pub substitution: Substitution,
    pub finder: Finder,
    pub regions: Regions,
    pub stays_at_end: bool,
    /// It stands for one substitution in each line, as under `:g`. The marks then show only the last.
    pub is_line_by_line: bool,
}

impl Replacing {
    pub fn nothing_found(&self) -> CommandResult {
        if self.substitution.flags.may_find_nothing {
            Ok(())
        } else {
            Err(ViError::NotFound(self.substitution.pattern.clone()).into())
        }
    }

    pub fn start(self, context: &mut Context) -> CommandResult {
        let flags = self.substitution.flags;
        if flags.only_counts {
            return self.count(context);
        }
        context.check_writable()?;
        if flags.confirms {
            return confirm::start(context, self);
        }
        self.replace(context)
    }

    fn count(self, context: &mut Context) -> CommandResult {
        let subject = context.document().subject();
        let (finder, regions) = (self.finder.clone(), self.regions.clone());
        let work = move |progress: &Progress| finder.count(&subject, &regions, 0, progress);
        context.attempt("Counting", work, move |context, tally| {
            if tally.total == 0 {
                return self.nothing_found();
            }
            let line = Page::of(context).line_of(change::cursor(context));
            change::rest_at(context, Rest::FirstNonBlank(line));
            context.messages.inform(counted(tally.total, "match"));
            Ok(())
        })
    }

    /// Works out where the cursor and the marks go. The cursor goes to the last line that has had a
    /// replacement.
    fn prepare(&self, page: &Page, before: &Snapshot, change: Change, count: usize) -> Replaced {
        let shape = change.shape();
        // If each match is empty and so is its replacement, there is no edit to go by.
        let Range { start, end } = if shape.is_empty() {
            let all = &self.regions.all()[0];
            all.start..all.end.saturating_sub(1).max(all.start)
        } else {
            shape.extent()
        };
        let first = page.line_of(start);
        let marked = if self.is_line_by_line {
            let old_end = page.text.len() - (shape.map(page.text.len(), Bias::After) - end);
            shape.map(page.text.line_start(page.line_of(old_end)), Bias::Before)
        } else {
            page.text.line_start(first)
        };
        // Vim takes `:s/\n//` for a join, which leaves the cursor at the last joint.
        let is_join = self.substitution.pattern == "\\n" && self.substitution.template.is_empty();
        let joint = is_join.then(|| {
            let joints = shape
                .edits()
                .take_while(|edit| edit.old.end < page.text.len());
            joints
                .last()
                .map_or(before.selections.primary().head, |edit| edit.new.start)
        });
        let rest = |after: &Page| match joint {
            Some(joint) => Rest::At(joint),
            None if self.stays_at_end => Rest::Goal(after.line_of(end), LINE_END),
            None => Rest::FirstNonBlank(after.line_of(end)),
        };
        Replaced {
            prepared: Prepared::keeping_last_break(page, before, change, rest)
                .made_by(&self.finder),
            first,
            marked,
            count,
        }
    }

    fn replace(self, context: &mut Context) -> CommandResult {
        let page = Page::of(context);
        let before = context.workspace.snapshot();
        let subject = context.document().subject();
        let own = self.clone();
        let work =
            move |progress: &Progress| match own.finder.replace(&subject, &own.regions, progress) {
                Err(ReplaceError {
                    cause: SearchError::Cancelled,
                    ..
                }) => Err(SearchError::Cancelled),
                Err(error) => Ok(Err(error)),
                Ok(done) if done.count == 0 => Ok(Ok(None)),
                Ok(done) => Ok(Ok(Some(own.prepare(
                    &page,
                    &before,
                    done.change,
                    done.count,
                )))),
            };
        context.attempt("Replacing", work, move |context, result| {
            let Some(replaced) = result.map_err(CommandError::NotReplaced)? else {
                return self.nothing_found();
            };
            let count = replaced.count;
            replaced.commit(context)?;
            if !context.playback.is_inside(LoopKind::Global) {
                context
                    .messages
                    .inform(format!("Replaced {}", counted(count, "match")));
            }
            Ok(())
        })
    }
}

/// A substitution that is ready to be committed.
struct Replaced {
    prepared: Prepared,
    /// The first line that has had a replacement. Undo comes back to its start.
    first: Line,
    /// Where the marks `.` and `[` go in the new text.
    marked: usize,
    count: usize,
}

impl Replaced {
    fn commit(self, context: &mut Context) -> CommandResult {
        moving::note_jump(context);
        let start = context.document().text().line_start(self.first);
        change::rest_at(context, Rest::At(start));
        self.prepared.commit(context)?;
        let page = Page::of(context);
        let end = page.text.line_start(page.line_of(change::cursor(context)));
        let marked = self.marked.min(end);
        change::set_bounds(context, [marked, end]);
        change::with_marks(context, |marks, text| marks.place_change(text, marked));
        Ok(())
    }
}

/// Shows what the substitution in the command line would do, as far as it has been typed.
pub fn preview_substitution(context: &mut Context) {
    let Some(field) = line::prompt_of(context).map(|prompt| prompt.field()) else {
        return;
    };
    let (version, line) = (field.version(), field.value());
    if context.modal.previewed.replace(version) != Some(version) {
        let index = previewed(context, &line);
        context.search.set_preview(index, &context.workspace);
    }
}

fn previewed(context: &mut Context, line: &str) -> Option<MatchIndex> {
    let parsed = parse(line, context.search.form().options().flavor).ok()?;
    table::find(parsed.name).filter(|command| command.name == table::SUBSTITUTE)?;
    // Until the pattern has begun, the last one is not what the user means.
    parsed.rest.chars().nth(1)?;
    let written = Written::read(context, parsed.rest.trim_start()).ok()?;
    let finder = written.finder(context).ok()?;
    let cancel = Cancel::new().with_deadline(Instant::now() + PREVIEW_TIME);
    let call = Call {
        name: table::SUBSTITUTE,
        numbers: Addresses::new(context, &parsed.range)
            .ok()?
            .work_out(&cancel)
            .ok()?
            .ok()?,
        is_forced: false,
        argument: String::new(),
    };
    let lines = counted_lines(context, &call, &cut_at_bar(written.rest).0).ok()?;
    let subject = context.document().subject();
    let regions = regions_of(&finder, &subject, lines, &cancel).ok()?;
    Some(MatchIndex::new(finder, subject, regions))
}

/// Once the command line has closed, or the questions about each match have ended.
pub fn end_preview(context: &mut Context) {
    if context.modal.previewed.take().is_some() | std::mem::take(&mut context.modal.is_confirming) {
        context.search.set_preview(None, &context.workspace);
    }
}
