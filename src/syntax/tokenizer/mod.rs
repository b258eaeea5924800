//! Cuts lines into tokens by a TextMate grammar, giving the same scopes as vscode-textmate.
//!
//! A grammar is a pushdown automaton. A stack holds the `begin` rules that are open. The innermost decides which
//! patterns can match next, and the earliest match opens a rule, closes one, or just names some text.
//!
//! The tokens of a line depend only on its text and on the stack before it. So that stack is all that must be kept
//! between lines, and text after an edit needs no second look once the stack is what it was. To make this cheap,
//! everything is interned and known by a number:
//!
//! | Module   | Interns                  | So that                                                |
//! |----------|--------------------------|--------------------------------------------------------|
//! | `states` | stacks of open rules     | a `State` is four bytes, and compared in one step      |
//! | `scopes` | stacks of scope names    | a style or a filter's answer is worked out once a stack |
//! | `rules`  | rules, includes resolved | only the rules that a text reaches are ever compiled   |
//!
//! The numbers mean something only to the tokenizer that gave them. It belongs to one thread at a time and grows as it
//! meets new rules, so it pays to keep one.

mod rules;
mod scan;
mod scopes;
mod states;
mod tokens;

use std::sync::Arc;
use std::time::{Duration, Instant};

use lariat_engine::{Cancel, SearchError};

pub use scopes::{Class, Scopes, ScopesId};
pub use states::State;
pub use tokens::Token;

use super::grammar::{Grammar, Library, Rule};
use scan::Automaton;
use states::Loading;

/// The time that a line may take before its rule counts as a runaway. Each runaway halves it, down to
/// the least, so that a grammar which runs away on every line does not take hours.
const FIRST_TIME_LIMIT: Duration = Duration::from_millis(400);
const LEAST_TIME_LIMIT: Duration = Duration::from_millis(10);
const TIME_PER_BYTE: Duration = Duration::from_micros(20);
/// A first attempt at a line may have spent its time compiling patterns, which the second finds ready.
const ATTEMPTS: usize = 2;

pub struct Tokenizer {
    automaton: Automaton,
    time_limit: Duration,
}

impl Tokenizer {
    pub fn new(grammar: Arc<Grammar>, library: Arc<dyn Library>) -> Tokenizer {
        Tokenizer {
            automaton: Automaton::new(grammar, library),
            time_limit: FIRST_TIME_LIMIT,
        }
    }

    /// Tokenizes a line that ends in `\n`, and gives the state after it. A line on which a rule runs away
    /// is left plain. The only error is that `cancel` was cancelled.
    pub fn line(
        &mut self,
        state: State,
        text: &str,
        cancel: &Cancel,
    ) -> Result<State, SearchError> {
        let allowed =
            self.time_limit + TIME_PER_BYTE * u32::try_from(text.len()).unwrap_or(u32::MAX);
        for _ in 0..ATTEMPTS {
            let deadline = cancel.with_deadline(Instant::now() + allowed);
            let result = self
                .automaton
                .scan_line(state, text, deadline, Loading::Allowed);
            if result.is_ok() || cancel.is_cancelled() {
                return result;
            }
        }
        self.time_limit = LEAST_TIME_LIMIT.max(self.time_limit / 2);
        Ok(self.plain_line(state, text.len() - 1))
    }

    /// Like `line`, for a caller that cannot use a guess: takes as long as the rules need, or until cancelled.
    pub fn line_exactly(
        &mut self,
        state: State,
        text: &str,
        cancel: &Cancel,
    ) -> Result<State, SearchError> {
        self.automaton
            .scan_line(state, text, cancel.clone(), Loading::Allowed)
    }

    /// Like `line`, for a thread that must not wait: gives up rather than load a rule or pass the deadline.
    pub fn try_line(&mut self, state: State, text: &str, deadline: &Cancel) -> Option<State> {
        let result = self
            .automaton
            .scan_line(state, text, deadline.clone(), Loading::Forbidden);
        result.ok()
    }

    /// Takes a line of this length as one token, opening and closing no rule.
    pub fn plain_line(&mut self, state: State, length: usize) -> State {
        self.automaton.skip_line(state, length)
    }

    /// The tokens of the last line, which cover all of it but the line break.
    pub fn tokens(&self) -> &[Token] {
        self.automaton.tokens.as_slice()
    }

    pub fn scopes(&self, id: ScopesId) -> &Arc<Scopes> {
        self.automaton.rules.scopes.get(id)
    }

    /// The scopes that are open in a state.
    pub fn scopes_in(&self, state: State) -> &Arc<Scopes> {
        self.scopes(self.automaton.states.frame(state).content_scopes)
    }

    /// The rule that gave a token its scopes.
    pub fn rule_of(&self, token: &Token) -> &Arc<Rule> {
        self.automaton.rules.source(token.rule)
    }
}

#[cfg(test)]
mod tests;
