//! Some consecutive lines to tokenize, on a snapshot of the text and with no lock held.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use lariat_engine::Cancel;

use super::table::Run;
use crate::syntax::lines::{LineReader, MAX_LINE_BYTES};
use crate::syntax::tokenizer::{State, Token, Tokenizer};
use crate::text::{Line, Text};

/// A batch stops after this long, so that an edit wastes little.
const BATCH_TIME: Duration = Duration::from_millis(2);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Thread {
    /// It stops where the tokenizer would have to load rules.
    Interface,
    Background,
}

pub(super) struct Batch {
    pub text: Text,
    /// The version of the text, as the schedule counts them.
    pub version: u64,
    pub lines: RangeInclusive<usize>,
    /// Before the first line.
    pub state: State,
    /// From this line on, tokens are wanted as well as states.
    pub runs_from: Option<usize>,
}

pub(super) struct TokenizedLine {
    pub state_after: State,
    pub runs: Option<Vec<Run>>,
}

impl Batch {
    pub fn wants_runs_of(&self, line: usize) -> bool {
        self.runs_from.is_some_and(|first| line >= first)
    }

    /// Tokenizes as many of the lines as there is time for.
    pub fn run(
        &self,
        tokenizer: &mut Tokenizer,
        cancel: &Cancel,
        thread: Thread,
    ) -> Vec<TokenizedLine> {
        let started = Instant::now();
        let offset = self.text.line_start(Line(*self.lines.start()));
        let mut reader = LineReader::new(&self.text, offset, MAX_LINE_BYTES);
        let mut state = self.state;
        let mut done = Vec::new();
        for number in self.lines.clone() {
            let next_state = reader.read().and_then(|line| match (line.text, thread) {
                (None, _) => Some(tokenizer.plain_line(state, line.range.len())),
                (Some(text), Thread::Interface) => tokenizer.try_line(state, text, cancel),
                (Some(text), Thread::Background) => tokenizer.line(state, text, cancel).ok(),
            });
            let Some(next_state) = next_state else {
                break;
            };
            state = next_state;
            done.push(TokenizedLine {
                state_after: state,
                runs: self.wants_runs_of(number).then(|| runs(tokenizer)),
            });
            if started.elapsed() > BATCH_TIME || cancel.is_cancelled() {
                break;
            }
        }
        done
    }
}

fn runs(tokenizer: &Tokenizer) -> Vec<Run> {
    let run = |token: &Token| Run {
        end: token.end,
        scopes: tokenizer.scopes(token.scopes).clone(),
        rule: tokenizer.rule_of(token).clone(),
    };
    tokenizer.tokens().iter().map(run).collect()
}
