//! The loop over one line: find the earliest match, open or close a rule, emit tokens.
//!
//! Grammars are written against vscode-textmate and lean on its corner cases (where `\G` holds, what a
//! rule that makes no progress does), so those are kept exactly.
//!
//! The loop ends because each turn moves on in the text, or else opens or closes a rule without moving. A rule cannot
//! open twice at one offset, nor close where it opened: either abandons the rest of the line.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use lariat_engine::{Anchors, Cancel, ScanLine, SearchError};

use super::rules::{Capture, LinkedKind, Name, RuleId, Rules};
use super::scopes::{NameId, ScopesId, fill_in};
use super::states::{Action, Frame, Loading, State, States};
use super::tokens::Tokens;
use crate::syntax::grammar::{Grammar, Library};

/// With this many rules open, a further `begin` is coloured but opens nothing.
const MAX_OPEN_RULES: u32 = 1000;
/// Captures within captures are tokenized again to this depth.
const MAX_CAPTURE_NESTING: usize = 24;
/// The clock is read once in this many matches.
const MATCHES_PER_CHECK: u32 = 256;

pub(super) struct Automaton {
    pub rules: Rules,
    pub states: States,
    /// Those of the last line.
    pub tokens: Tokens,
    scratch: Scratch,
    /// One for the line, and one for each level of captures being tokenized again.
    spare_lines: Vec<ScanLine>,
}

/// What lasts for one line.
#[derive(Default)]
struct Scratch {
    cancel: Cancel,
    loading: Loading,
    match_count: u32,
    /// The open rules that were opened on this line, innermost last.
    opened: Vec<Opened>,
    /// Captures that later captures may lie inside, innermost last.
    open_captures: Vec<OpenCapture>,
    capture_nesting: usize,
    /// The `while` rules that have yet to be tested, outermost last.
    untested_whiles: Vec<State>,
}

#[derive(Clone, Copy)]
struct Opened {
    rule: RuleId,
    /// Where the search that found it started, and where `\G` held at the time.
    searched_from: usize,
    anchor: Option<usize>,
}

#[derive(Clone, Copy)]
struct OpenCapture {
    scopes: ScopesId,
    end: usize,
}

/// An offset in the line, with the rules that are open there.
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
            self.at = end;
            self.at_text_start = false;
        }
    }
}

/// A match whose tokens are to be emitted.
struct RuleMatch {
    span: Range<usize>,
    rule: RuleId,
    scopes: ScopesId,
    /// Indexes into `Rules::captures`.
    captures: Range<u32>,
}

/// `Break` abandons the rest of the line, because the grammar is going round in circles.
type Progress = Result<ControlFlow<()>, SearchError>;

impl Automaton {
    pub fn new(grammar: Arc<Grammar>, library: Arc<dyn Library>) -> Automaton {
        let guests = library.injected_into(&grammar.scope);
        let mut rules = Rules::new(grammar.clone(), library);
        Automaton {
            states: States::new(&grammar, &guests, &mut rules),
            rules,
            tokens: Tokens::default(),
            scratch: Scratch::default(),
            spare_lines: Vec::new(),
        }
    }

    /// Emits one token for a line of this length, and gives the state after it.
    pub fn skip_line(&mut self, state: State, length: usize) -> State {
        self.tokens.start_line(length);
        self.emit_content(state, length);
        state.past_start()
    }

    /// Emits the tokens of a line, and gives the state after it.
    pub fn scan_line(
        &mut self,
        state: State,
        text: &str,
        cancel: Cancel,
        loading: Loading,
    ) -> Result<State, SearchError> {
        debug_assert!(text.ends_with('\n'));
        self.tokens.start_line(text.len() - 1);
        self.scratch.cancel = cancel;
        self.scratch.loading = loading;
        self.scratch.capture_nesting = 0;
        self.scratch.opened.clear();
        self.scratch.open_captures.clear();
        let mut cursor = Cursor {
            state: state.past_start(),
            at: 0,
            anchor: self.states.frame(state).took_line_break.then_some(0),
            at_text_start: state == State::START,
        };
        self.with_line(text, |this, line| {
            this.test_while_rules(line, &mut cursor)?;
            this.scan(line, &mut cursor)
        })?;
        debug_assert!(self.tokens.cover_the_line());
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
    fn test_while_rules(
        &mut self,
        line: &mut ScanLine,
        cursor: &mut Cursor,
    ) -> Result<(), SearchError> {
        let untested = &mut self.scratch.untested_whiles;
        untested.clear();
        untested.extend(self.states.open_while_rules(cursor.state));
        while let Some(open) = self.scratch.untested_whiles.pop() {
            let frame = *self.states.frame(open);
            let scanner = self.states.while_scanner(&frame, &self.rules);
            let Some(found) = scanner.find(line, cursor.at, cursor.anchors())? else {
                cursor.state = frame.outer;
                break;
            };
            let end = found.span.end;
            self.emit_content(open, found.span.start);
            let matched = RuleMatch {
                span: found.span,
                rule: frame.rule,
                scopes: frame.content_scopes,
                captures: self.rules.get(frame.rule).closer_captures.clone(),
            };
            self.emit_match(line, cursor, matched)?;
            cursor.anchor = Some(end);
            cursor.advance_to(end);
        }
        Ok(())
    }

    fn scan(&mut self, line: &mut ScanLine, cursor: &mut Cursor) -> Result<(), SearchError> {
        loop {
            self.check_cancel()?;
            let candidates =
                self.states
                    .candidates(cursor.state, &mut self.rules, self.scratch.loading);
            // A caller that cannot wait for rules to load treats that like its deadline.
            let candidates = candidates.ok_or(SearchError::Cancelled)?;
            let Some(found) = candidates.scanner.find(line, cursor.at, cursor.anchors())? else {
                break;
            };
            let action = candidates.actions[found.pattern];
            let end = found.span.end;
            self.emit_content(cursor.state, found.span.start);
            let progress = match action {
                Action::Start(rule) => self.start_rule(line, cursor, rule, found.span)?,
                Action::End => self.end_rule(line, cursor, found.span)?,
            };
            if progress.is_break() {
                break;
            }
            cursor.advance_to(end);
        }
        self.emit_content(cursor.state, line.text().len());
        Ok(())
    }

    #[inline]
    fn check_cancel(&mut self) -> Result<(), SearchError> {
        let scratch = &mut self.scratch;
        scratch.match_count = scratch.match_count.wrapping_add(1);
        if scratch.match_count.is_multiple_of(MATCHES_PER_CHECK) && scratch.cancel.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        Ok(())
    }

    /// Applies a `match` or `begin`.
    fn start_rule(
        &mut self,
        line: &ScanLine,
        cursor: &mut Cursor,
        id: RuleId,
        span: Range<usize>,
    ) -> Progress {
        let rule = self.rules.get(id).clone();
        let around = *self.states.frame(cursor.state);
        let end = span.end;
        let scopes = self.push_name(around.content_scopes, rule.name, line);
        let advances = end > cursor.at;
        let is_loop = !advances && self.was_opened_at(id, cursor.at);
        self.scratch.opened.push(Opened {
            rule: id,
            searched_from: cursor.at,
            anchor: cursor.anchor,
        });
        let matched = RuleMatch {
            span,
            rule: id,
            scopes,
            captures: rule.opener_captures,
        };
        self.emit_match(line, cursor, matched)?;
        let is_match_rule = rule.kind == LinkedKind::Match;
        if is_match_rule || is_loop || self.states.depth(cursor.state) >= MAX_OPEN_RULES {
            self.scratch.opened.pop();
            if advances {
                return Ok(ControlFlow::Continue(()));
            }
            if is_match_rule {
                // vscode-textmate also closes the rule around an empty `match`.
                cursor.state = around.outer;
            }
            return Ok(ControlFlow::Break(()));
        }
        let mut frame = Frame {
            outer: cursor.state,
            rule: id,
            filled_closer: None,
            guest: self.name(rule.embed, line),
            scopes,
            content_scopes: self.push_name(scopes, rule.content_name, line),
            took_line_break: end == line.text().len(),
        };
        if rule.closer_has_back_references {
            frame.filled_closer = self.fill_closer(id, line);
        }
        cursor.state = self.states.intern(frame, &self.rules);
        cursor.anchor = Some(end);
        Ok(ControlFlow::Continue(()))
    }

    fn was_opened_at(&self, rule: RuleId, offset: usize) -> bool {
        let innermost_first = self.scratch.opened.iter().rev();
        let mut here = innermost_first.take_while(|opened| opened.searched_from == offset);
        here.any(|opened| opened.rule == rule)
    }

    /// A rule's `end` or `while`, with the groups of the `begin` that has just matched filled in.
    fn fill_closer(&mut self, rule: RuleId, line: &ScanLine) -> Option<NameId> {
        let closer = self.rules.source(rule).closer()?;
        let source =
            closer.with_back_references(|group| group_text(line, group).unwrap_or_default());
        Some(self.rules.scopes.name_id(&source))
    }

    /// Applies an `end`. A rule that would close where it opened stays open.
    fn end_rule(&mut self, line: &ScanLine, cursor: &mut Cursor, span: Range<usize>) -> Progress {
        let frame = *self.states.frame(cursor.state);
        let advances = span.end > cursor.at;
        let matched = RuleMatch {
            span,
            rule: frame.rule,
            scopes: frame.scopes,
            captures: self.rules.get(frame.rule).closer_captures.clone(),
        };
        self.emit_match(line, cursor, matched)?;
        let opened = self.scratch.opened.pop();
        if !advances && opened.is_some_and(|opened| opened.searched_from == cursor.at) {
            let without_content_name = Frame {
                content_scopes: frame.scopes,
                ..frame
            };
            cursor.state = self.states.intern(without_content_name, &self.rules);
            return Ok(ControlFlow::Break(()));
        }
        cursor.state = frame.outer;
        cursor.anchor = opened.and_then(|opened| opened.anchor);
        Ok(ControlFlow::Continue(()))
    }

    /// Gives the text up to `end` the scopes inside the innermost open rule.
    fn emit_content(&mut self, state: State, end: usize) {
        let frame = self.states.frame(state);
        self.tokens.emit(frame.content_scopes, frame.rule, end);
    }

    #[inline]
    fn emit_match(
        &mut self,
        line: &ScanLine,
        cursor: &Cursor,
        matched: RuleMatch,
    ) -> Result<(), SearchError> {
        if !matched.captures.is_empty() {
            self.emit_captures(line, cursor, &matched)?;
        }
        self.tokens
            .emit(matched.scopes, matched.rule, matched.span.end);
        Ok(())
    }

    fn emit_captures(
        &mut self,
        line: &ScanLine,
        cursor: &Cursor,
        matched: &RuleMatch,
    ) -> Result<(), SearchError> {
        // Those below belong to an outer match, one of whose captures is being tokenized again.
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
            self.tokens.emit(around, matched.rule, span.start);
            if capture.inner.is_some() {
                self.scan_capture(line, cursor, matched.scopes, capture, span)?;
            } else if !matches!(capture.name, Name::None) {
                let scopes = self.push_name(around, capture.name, line);
                let end = span.end;
                self.scratch.open_captures.push(OpenCapture { scopes, end });
            }
        }
        self.close_captures(floor, usize::MAX, matched.rule);
        Ok(())
    }

    /// Emits the open captures above `floor` that end by `offset`, and gives the scopes of the next.
    fn close_captures(&mut self, floor: usize, offset: usize, rule: RuleId) -> Option<ScopesId> {
        while let Some(&OpenCapture { scopes, end }) = self.scratch.open_captures[floor..].last() {
            if end > offset {
                return Some(scopes);
            }
            self.scratch.open_captures.pop();
            self.tokens.emit(scopes, rule, end);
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
        let rule = match capture.inner {
            Some(rule) if self.scratch.capture_nesting < MAX_CAPTURE_NESTING => rule,
            _ => return Ok(()),
        };
        let scopes = self.push_name(around, capture.name, line);
        let content_scopes = self.push_name(scopes, self.rules.get(rule).content_name, line);
        // Nothing opened in a capture outlives it, so the frames below do not matter.
        let frame = Frame::outermost(rule, scopes, content_scopes);
        let mut inner = Cursor {
            state: self.states.intern(frame, &self.rules),
            at: span.start,
            anchor: None,
            at_text_start: cursor.at_text_start && span.start == 0,
        };
        let opened_before = self.scratch.opened.len();
        self.scratch.opened.push(Opened {
            rule,
            searched_from: span.start,
            anchor: None,
        });
        self.scratch.capture_nesting += 1;
        let text = &line.text()[..span.end];
        self.with_line(text, |this, line| this.scan(line, &mut inner))?;
        self.scratch.capture_nesting -= 1;
        self.scratch.opened.truncate(opened_before);
        Ok(())
    }

    #[inline]
    fn push_name(&mut self, outer: ScopesId, name: Name, line: &ScanLine) -> ScopesId {
        self.name(name, line)
            .map_or(outer, |name| self.rules.scopes.push(outer, name))
    }

    /// A name with the groups of the last match filled in.
    #[inline]
    fn name(&mut self, name: Name, line: &ScanLine) -> Option<NameId> {
        let scopes = &mut self.rules.scopes;
        match name {
            Name::None => None,
            Name::Fixed(name) => Some(name),
            Name::Template(name) => {
                let filled = fill_in(scopes.name(name), |group| group_text(line, group));
                Some(scopes.name_id(&filled))
            }
        }
    }
}

/// A group's text: empty if it did not take part, `None` if the regex has no such group.
fn group_text(line: &ScanLine, group: usize) -> Option<&str> {
    if group >= line.group_count() {
        return None;
    }
    let text = line.group(group).and_then(|span| line.text().get(span));
    Some(text.unwrap_or_default())
}
