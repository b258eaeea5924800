//! The tokens of one line, as they are emitted from left to right.

use super::rules::RuleId;
use super::scopes::ScopesId;

/// A run of text that starts where the previous token ends.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    /// An offset in the line.
    pub end: usize,
    pub scopes: ScopesId,
    pub(super) rule: RuleId,
}

/// Captures may overlap, or reach past their match by looking ahead. Text keeps the first scopes that it is given, so
/// the tokens' ends always ascend.
#[derive(Default)]
pub(super) struct Tokens {
    list: Vec<Token>,
    /// The end of the last token.
    covered: usize,
    /// Without the line break, which gets no token.
    line_length: usize,
}

impl Tokens {
    pub fn start_line(&mut self, line_length: usize) {
        self.list.clear();
        self.covered = 0;
        self.line_length = line_length;
    }

    /// Gives `scopes` to whatever before `end` has none yet.
    #[inline]
    pub fn emit(&mut self, scopes: ScopesId, rule: RuleId, end: usize) {
        let end = end.min(self.line_length);
        if end > self.covered {
            self.covered = end;
            self.list.push(Token { end, scopes, rule });
        }
    }

    pub fn cover_the_line(&self) -> bool {
        self.covered == self.line_length
    }

    pub fn as_slice(&self) -> &[Token] {
        &self.list
    }
}
