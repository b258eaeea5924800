//! Cuts lines into tokens by a TextMate grammar, giving the same scopes as vscode-textmate.
//!
//! A tokenizer belongs to one thread at a time and grows as it meets new rules, so it pays to keep one.

mod rules;
mod scan;
mod scopes;
mod states;

use std::sync::Arc;
use std::time::{Duration, Instant};

use lariat_engine::{Cancel, ScanLine, SearchError};

pub use scopes::{Class, Scopes, ScopesId};
pub use states::State;

use super::grammar::{Grammar, Library, Rule};
use rules::{RuleId, Rules};
use states::States;

/// The time that a line may take before its rule counts as a runaway. Each runaway halves it, down to
/// the least, so that a grammar which runs away on every line does not take hours.
const FIRST_PATIENCE: Duration = Duration::from_millis(400);
const LEAST_PATIENCE: Duration = Duration::from_millis(10);
const PATIENCE_PER_BYTE: Duration = Duration::from_micros(20);

/// A run of text that starts where the previous token ends.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    /// An offset in the line.
    pub end: usize,
    pub scopes: ScopesId,
    rule: RuleId,
}

pub struct Tokenizer {
    rules: Rules,
    states: States,
    tokens: Vec<Token>,
    scratch: scan::Scratch,
    /// One for the line, and one for each level of captures being tokenized again.
    spare_lines: Vec<ScanLine>,
    patience: Duration,
}

impl Tokenizer {
    pub fn new(grammar: Arc<Grammar>, library: Arc<dyn Library>) -> Tokenizer {
        let mut rules = Rules::new(grammar.clone(), library.clone());
        let states = States::new(&grammar, &*library, &mut rules);
        let (tokens, scratch, spare_lines) = Default::default();
        Tokenizer {
            rules,
            states,
            tokens,
            scratch,
            spare_lines,
            patience: FIRST_PATIENCE,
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
            self.patience + PATIENCE_PER_BYTE * u32::try_from(text.len()).unwrap_or(u32::MAX);
        // A first attempt may have spent its time compiling patterns, which the second finds ready.
        for _ in 0..2 {
            match self.scan_line(
                state,
                text,
                cancel.with_deadline(Instant::now() + allowed),
                true,
            ) {
                Ok(next) => return Ok(next),
                Err(error) if cancel.is_cancelled() => return Err(error),
                Err(_) => {}
            }
        }
        self.patience = LEAST_PATIENCE.max(self.patience / 2);
        Ok(self.plain_line(state, text.len() - 1))
    }

    /// Like `line`, for a caller that cannot use a guess: takes as long as the rules need, or until cancelled.
    pub fn line_exactly(
        &mut self,
        state: State,
        text: &str,
        cancel: &Cancel,
    ) -> Result<State, SearchError> {
        self.scan_line(state, text, cancel.clone(), true)
    }

    /// Like `line`, for a thread that must not wait: gives up rather than load a rule or pass the deadline.
    pub fn line_in_haste(&mut self, state: State, text: &str, deadline: &Cancel) -> Option<State> {
        self.scan_line(state, text, deadline.clone(), false).ok()
    }

    /// Takes a line of this length as one token, opening and closing no rule.
    pub fn plain_line(&mut self, state: State, length: usize) -> State {
        let frame = self.states.frame(state);
        self.tokens.clear();
        self.tokens.extend((length > 0).then_some(Token {
            end: length,
            scopes: frame.content_scopes,
            rule: frame.rule,
        }));
        if state == State::START {
            State::ROOT
        } else {
            state
        }
    }

    /// The tokens of the last line, which cover all of it but the line break.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    pub fn scopes(&self, id: ScopesId) -> &Arc<Scopes> {
        self.rules.scopes.get(id)
    }

    /// The scopes that are open in a state.
    pub fn scopes_in(&self, state: State) -> &Arc<Scopes> {
        self.scopes(self.states.frame(state).content_scopes)
    }

    /// The rule that gave a token its scopes.
    pub fn rule_of(&self, token: &Token) -> &Arc<Rule> {
        self.rules.source(token.rule)
    }
}

#[cfg(test)]
mod tests;
