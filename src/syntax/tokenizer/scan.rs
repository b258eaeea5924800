//! The loop over one line: find the earliest match, open or close a rule, emit tokens.
//!
//! Grammars are written against vscode-textmate and lean on its corner cases (where `\G` holds, what a
//! rule that makes no progress does), so those are kept exactly.

use std::ops::Range;

use lariat_engine::{Anchors, Cancel, ScanLine, SearchError};

use super::rules::{Capture, Form, Name, RuleId};
use super::scopes::{NameId, ScopesId, fill_in};
use super::states::Frame;
use super::{State, Token, Tokenizer};

/// With this many rules open, a further `begin` is coloured but opens nothing.
const MAX_OPEN_RULES: u32 = 1000;
/// Captures within captures are tokenized again to this depth.
const MAX_CAPTURE_NESTING: usize = 24;
/// The clock is read once in this many matches.
const MATCHES_PER_CHECK: u32 = 256;

/// What lasts for one line.
#[derive(Default)]
pub(super) struct Scratch {
    cancel: Cancel,
    may_load: bool,
    matches: u32,
    /// The end of the last token, and the end that no token may pass.
    emitted: usize,
    length: usize,
    /// The open rules that were opened on this line, innermost last.
    entered: Vec<Entered>,
    /// Captures that later captures may lie inside: their scopes and ends.
    open_captures: Vec<(ScopesId, usize)>,
    nesting: usize,
    sustained: Vec<State>,
}

#[derive(Clone, Copy)]
struct Entered {
    rule: RuleId,
    /// Where the search that found it started, and where `\G` held at the time.
    from: usize,
    anchor: Option<usize>,
}

/// A place in the line, with the rules that are open there.
struct Cursor {
    state: State,
    at: usize,
    /// Where `\G` holds: the end of the last `begin` or `while` match.
    anchor: Option<usize>,
    at_text_start: bool,
}

impl Cursor {
    fn anchors(&self) -> Anchors {
        Anchors::ALL
            .text_start(self.at_text_start)
            .search_start(self.anchor == Some(self.at))
    }

    fn advance_to(&mut self, end: usize) {
        if end > self.at {
            (self.at, self.at_text_start) = (end, false);
        }
    }
}

/// A match whose captures are to be emitted.
struct Matched {
    span: Range<usize>,
    rule: RuleId,
    scopes: ScopesId,
    captures: Range<u32>,
}

impl Tokenizer {
    pub(super) fn scan_line(
        &mut self,
        state: State,
        text: &str,
        cancel: Cancel,
        may_load: bool,
    ) -> Result<State, SearchError> {
        self.tokens.clear();
        let scratch = &mut self.scratch;
        (scratch.cancel, scratch.may_load) = (cancel, may_load);
        scratch.emitted = 0;
        scratch.length = text.len() - 1;
        scratch.nesting = 0;
        scratch.entered.clear();
        scratch.open_captures.clear();
        let mut cursor = Cursor {
            state: if state == State::START {
                State::ROOT
            } else {
                state
            },
            at: 0,
            anchor: self.states.frame(state).took_line_break.then_some(0),
            at_text_start: state == State::START,
        };
        self.with_line(text, |this, line| {
            this.sustain(line, &mut cursor)?;
            this.scan(line, &mut cursor)
        })?;
        Ok(cursor.state)
    }

    fn with_line<T>(&mut self, text: &str, work: impl FnOnce(&mut Self, &mut ScanLine) -> T) -> T {
        let mut line = self.spare_lines.pop().unwrap_or_default();
        line.cancel_on(self.scratch.cancel.clone());
        line.set_text(text);
        let result = work(self, &mut line);
        self.spare_lines.push(line);
        result
    }

    /// Tests the open `while` rules, outermost first. The first to fail closes, with all inside it.
    fn sustain(&mut self, line: &mut ScanLine, cursor: &mut Cursor) -> Result<(), SearchError> {
        self.scratch.sustained.clear();
        self.scratch
            .sustained
            .extend(self.states.sustained(cursor.state));
        while let Some(open) = self.scratch.sustained.pop() {
            let frame = *self.states.frame(open);
            let scanner = self.states.sustainer(&frame, &self.rules);
            let Some(found) = scanner.find(line, cursor.at, cursor.anchors())? else {
                cursor.state = frame.outer;
                break;
            };
            let end = found.span.end;
            let captures = self.rules.get(frame.rule).closing.clone();
            self.emit(frame.content_scopes, frame.rule, found.span.start);
            let matched = Matched {
                span: found.span,
                rule: frame.rule,
                scopes: frame.content_scopes,
                captures,
            };
            self.emit_match(line, cursor, matched)?;
            cursor.anchor = Some(end);
            cursor.advance_to(end);
        }
        Ok(())
    }

    fn scan(&mut self, line: &mut ScanLine, cursor: &mut Cursor) -> Result<(), SearchError> {
        loop {
            self.scratch.matches = self.scratch.matches.wrapping_add(1);
            if self.scratch.matches.is_multiple_of(MATCHES_PER_CHECK)
                && self.scratch.cancel.is_cancelled()
            {
                return Err(SearchError::Cancelled);
            }
            let context = self
                .states
                .context(cursor.state, &mut self.rules, self.scratch.may_load);
            // A caller that cannot wait for rules to load treats that like its deadline.
            let context = context.ok_or(SearchError::Cancelled)?;
            let Some(found) = context.scanner.find(line, cursor.at, cursor.anchors())? else {
                break;
            };
            let starts = context.starts[found.pattern];
            let end = found.span.end;
            self.emit_content(cursor.state, found.span.start);
            let progresses = match starts {
                Some(rule) => self.start(line, cursor, rule, found.span)?,
                None => self.close(line, cursor, found.span)?,
            };
            if !progresses {
                break;
            }
            cursor.advance_to(end);
        }
        self.emit_content(cursor.state, line.text().len());
        Ok(())
    }

    /// Applies a `match` or `begin`. False if the grammar is going round in circles.
    fn start(
        &mut self,
        line: &ScanLine,
        cursor: &mut Cursor,
        id: RuleId,
        span: Range<usize>,
    ) -> Result<bool, SearchError> {
        let rule = self.rules.get(id).clone();
        let outer = *self.states.frame(cursor.state);
        let end = span.end;
        let scopes = self.push_name(outer.content_scopes, rule.name, line);
        let advances = end > cursor.at;
        let mut entered_here = self
            .scratch
            .entered
            .iter()
            .rev()
            .take_while(|open| open.from == cursor.at);
        let repeats = !advances && entered_here.any(|open| open.rule == id);
        self.scratch.entered.push(Entered {
            rule: id,
            from: cursor.at,
            anchor: cursor.anchor,
        });
        self.emit_match(
            line,
            cursor,
            Matched {
                span,
                rule: id,
                scopes,
                captures: rule.opening,
            },
        )?;
        if rule.form == Form::Match || repeats || self.states.depth(cursor.state) >= MAX_OPEN_RULES
        {
            self.scratch.entered.pop();
            if !advances && rule.form == Form::Match {
                cursor.state = outer.outer;
            }
            return Ok(advances);
        }
        let closer = rule.closing_refers_back.then(|| {
            let closer = self.rules.source(id).triggers().1?;
            let source =
                closer.with_back_references(|group| group_text(line, group).unwrap_or_default());
            Some(self.rules.scopes.name_id(&source))
        });
        let frame = Frame {
            outer: cursor.state,
            rule: id,
            closer: closer.flatten(),
            guest: self.name(rule.embed, line),
            scopes,
            content_scopes: self.push_name(scopes, rule.content_name, line),
            took_line_break: end == line.text().len(),
        };
        cursor.state = self.states.intern(frame, &self.rules);
        cursor.anchor = Some(end);
        Ok(true)
    }

    /// Applies an `end`. False if the rule would close where it opened; it then stays open.
    fn close(
        &mut self,
        line: &ScanLine,
        cursor: &mut Cursor,
        span: Range<usize>,
    ) -> Result<bool, SearchError> {
        let frame = *self.states.frame(cursor.state);
        let advances = span.end > cursor.at;
        let captures = self.rules.get(frame.rule).closing.clone();
        self.emit_match(
            line,
            cursor,
            Matched {
                span,
                rule: frame.rule,
                scopes: frame.scopes,
                captures,
            },
        )?;
        let entered = self.scratch.entered.pop();
        if !advances && entered.is_some_and(|entered| entered.from == cursor.at) {
            cursor.state = self.states.intern(
                Frame {
                    content_scopes: frame.scopes,
                    ..frame
                },
                &self.rules,
            );
            return Ok(false);
        }
        cursor.state = frame.outer;
        cursor.anchor = entered.and_then(|entered| entered.anchor);
        Ok(true)
    }

    #[inline]
    fn emit_match(
        &mut self,
        line: &ScanLine,
        cursor: &Cursor,
        matched: Matched,
    ) -> Result<(), SearchError> {
        if !matched.captures.is_empty() {
            self.emit_captures(line, cursor, &matched)?;
        }
        self.emit(matched.scopes, matched.rule, matched.span.end);
        Ok(())
    }

    fn emit_captures(
        &mut self,
        line: &ScanLine,
        cursor: &Cursor,
        matched: &Matched,
    ) -> Result<(), SearchError> {
        let floor = self.scratch.open_captures.len();
        for index in matched.captures.clone() {
            let capture = self.rules.captures[index as usize];
            let Some(span) = line.group(capture.group).filter(|span| !span.is_empty()) else {
                continue;
            };
            if span.start > matched.span.end {
                break;
            }
            let around = self
                .close_captures(floor, span.start, matched.rule)
                .unwrap_or(matched.scopes);
            self.emit(around, matched.rule, span.start);
            if capture.inner.is_some() {
                self.scan_capture(line, cursor, matched.scopes, capture, span)?;
            } else if !matches!(capture.name, Name::None) {
                let scopes = self.push_name(around, capture.name, line);
                self.scratch.open_captures.push((scopes, span.end));
            }
        }
        self.close_captures(floor, usize::MAX, matched.rule);
        Ok(())
    }

    /// Emits the open captures above `floor` that end by `offset`, and gives the scopes of the next.
    fn close_captures(&mut self, floor: usize, offset: usize, rule: RuleId) -> Option<ScopesId> {
        while let Some(&(scopes, end)) = self.scratch.open_captures[floor..].last() {
            if end > offset {
                return Some(scopes);
            }
            self.scratch.open_captures.pop();
            self.emit(scopes, rule, end);
        }
        None
    }

    /// Tokenizes a capture with its own patterns, on the line cut at the capture's end.
    fn scan_capture(
        &mut self,
        line: &ScanLine,
        cursor: &Cursor,
        around: ScopesId,
        capture: Capture,
        span: Range<usize>,
    ) -> Result<(), SearchError> {
        let Some(rule) = capture
            .inner
            .filter(|_| self.scratch.nesting < MAX_CAPTURE_NESTING)
        else {
            return Ok(());
        };
        let scopes = self.push_name(around, capture.name, line);
        let content_scopes = self.push_name(scopes, self.rules.get(rule).content_name, line);
        // Nothing opened in a capture outlives it, so the frames below do not matter.
        let state = self
            .states
            .intern(Frame::outermost(rule, scopes, content_scopes), &self.rules);
        let mut inner = Cursor {
            state,
            at: span.start,
            anchor: None,
            at_text_start: cursor.at_text_start && span.start == 0,
        };
        let entered = self.scratch.entered.len();
        self.scratch.entered.push(Entered {
            rule,
            from: span.start,
            anchor: None,
        });
        self.scratch.nesting += 1;
        self.with_line(&line.text()[..span.end], |this, line| {
            this.scan(line, &mut inner)
        })?;
        self.scratch.nesting -= 1;
        self.scratch.entered.truncate(entered);
        Ok(())
    }

    #[inline]
    fn push_name(&mut self, outer: ScopesId, name: Name, line: &ScanLine) -> ScopesId {
        self.name(name, line)
            .map_or(outer, |name| self.rules.scopes.push(outer, name))
    }

    #[inline]
    fn name(&mut self, name: Name, line: &ScanLine) -> Option<NameId> {
        let scopes = &mut self.rules.scopes;
        match name {
            Name::None => None,
            Name::Fixed(name) => Some(name),
            Name::Template(name) => {
                Some(scopes.name_id(&fill_in(scopes.name(name), |group| group_text(line, group))))
            }
        }
    }

    fn emit_content(&mut self, state: State, end: usize) {
        let frame = self.states.frame(state);
        self.emit(frame.content_scopes, frame.rule, end);
    }

    /// Gives `scopes` to whatever before `end` has none yet.
    #[inline]
    fn emit(&mut self, scopes: ScopesId, rule: RuleId, end: usize) {
        let end = end.min(self.scratch.length);
        if end > self.scratch.emitted {
            self.scratch.emitted = end;
            self.tokens.push(Token { end, scopes, rule });
        }
    }
}

/// A group's text: empty if it did not take part, `None` if the regex has no such group.
fn group_text(line: &ScanLine, group: usize) -> Option<&str> {
    (group < line.group_count()).then(|| {
        line.group(group)
            .and_then(|span| line.text().get(span))
            .unwrap_or_default()
    })
}
