//! Reads `*`, `+`, `?` and counts in braces, and applies them.

use super::state::{Parser, Quoting};
use crate::syntax::ast::{Greed, Node, NodeKind, Quantifier, Span};
use crate::syntax::flags::Flags;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::token::TokenKind;

/// Counts as written between braces; either may have been left out.
#[derive(Clone, Copy)]
pub(crate) struct Braces {
    pub low: Option<u32>,
    pub has_comma: bool,
    pub high: Option<u32>,
}

impl Braces {
    pub fn has_low(&self) -> bool {
        self.low.is_some()
    }

    pub fn has_number(&self) -> bool {
        self.low.is_some() || self.high.is_some()
    }

    pub fn is_reversed(&self) -> bool {
        matches!((self.low, self.high), (Some(low), Some(high)) if low > high)
    }

    pub fn swapped(self) -> Self {
        Self {
            low: self.high,
            high: self.low,
            ..self
        }
    }
}

impl Parser<'_> {
    /// Reads the quantifier after an item, if it has one, and says where that is written.
    pub(super) fn next_quantifier(&mut self) -> Result<Option<(Quantifier, Span)>> {
        self.skip_trivia()?;
        let may_be_next = matches!(
            self.input.peek_byte(),
            Some(b'*' | b'+' | b'?' | b'=' | b'{' | b'\\')
        );
        if !may_be_next || self.quoting != Quoting::None {
            return Ok(None);
        }
        let start = self.input.offset;
        self.start = start;
        let quantifier = (self.dialect.quantifier)(self)?;
        self.mark(start, TokenKind::Quantifier);
        Ok(quantifier.map(|quantifier| (quantifier, start..self.input.offset)))
    }

    pub(super) fn repeat(
        &mut self,
        body: Node,
        quantifier: Quantifier,
        written: Span,
    ) -> Result<Node> {
        let is_stacked = matches!(body.kind, NodeKind::Repeat(..));
        if !(self.dialect.can_repeat)(&body) {
            let kind = if is_stacked {
                ErrorKind::RepeatedQuantifier
            } else {
                ErrorKind::RepeatedAssertion
            };
            return Err(kind.at(written));
        }
        if is_stacked {
            self.reach_depth(self.deepest + 1)?;
        }
        let span = body.span.start..written.end;
        Ok(NodeKind::Repeat(quantifier, Box::new(body)).at(span))
    }

    /// Reads `*`, `+` or `?`.
    pub fn repeat_sign(&mut self) -> Option<Quantifier> {
        self.input.eat_any(&[
            ("*", Quantifier::STAR),
            ("+", Quantifier::PLUS),
            ("?", Quantifier::OPTIONAL),
        ])
    }

    /// Reads `{n,m}` if it is whole and `is_count` takes it; otherwise stays put.
    pub fn braces(&mut self, is_count: fn(&Braces) -> bool) -> Option<Braces> {
        self.input.attempt(|input| {
            input.require("{")?;
            let braces = Braces {
                low: input.number(10),
                has_comma: input.eat(","),
                high: input.number(10),
            };
            input.require("}")?;
            is_count(&braces).then_some(braces)
        })
    }

    /// Reads `*`, `+`, `?`, or braces that `is_count` takes, with counts of at most `largest`.
    pub fn sign_or_braces(
        &mut self,
        is_count: fn(&Braces) -> bool,
        largest: u32,
    ) -> Result<Option<Quantifier>> {
        match self.braces(is_count) {
            Some(braces) => self.counts(braces, largest).map(Some),
            None => Ok(self.repeat_sign()),
        }
    }

    /// Reads `n,m` and `close` in a flavor that has already decided that counts follow.
    pub fn spaced_braces(&mut self, close: &'static str) -> Result<Braces> {
        let low = self.spaced_number();
        let has_comma = self.input.eat(",");
        let high = if has_comma {
            self.spaced_number()
        } else {
            None
        };
        self.expect(close)?;
        Ok(Braces {
            low,
            has_comma,
            high,
        })
    }

    /// Under extended syntax there may be spaces even between the digits.
    fn spaced_number(&mut self) -> Option<u32> {
        self.skip_spacing();
        let mut number = self.input.digit(10)?;
        loop {
            self.skip_spacing();
            match self.input.digit(10) {
                Some(digit) => number = number.saturating_mul(10).saturating_add(digit),
                None => return Some(number),
            }
        }
    }

    /// The greedy quantifier that `braces` stand for.
    pub fn counts(&self, braces: Braces, largest: u32) -> Result<Quantifier> {
        let min = braces.low.unwrap_or(0);
        let max = if braces.has_comma {
            braces.high
        } else {
            braces.low
        };
        if min > largest || max.is_some_and(|max| max > largest) {
            return self.fail(ErrorKind::CountTooLarge(largest));
        }
        if braces.is_reversed() {
            return self.fail(ErrorKind::CountsOutOfOrder);
        }
        Ok(Quantifier {
            exact: !braces.has_comma && max.is_some(),
            ..Quantifier::greedy(min, max)
        })
    }

    /// Reads the `?` that makes a quantifier lazy.
    pub fn lazy_suffix(&mut self, quantifier: Quantifier) -> Quantifier {
        let is_lazy = self.input.eat("?") != self.flags.has(Flags::UNGREEDY);
        quantifier.with_greed(if is_lazy { Greed::Lazy } else { Greed::Greedy })
    }

    /// Reads the `?` that makes a quantifier lazy or the `+` that makes it possessive.
    pub fn greed_suffix(&mut self, quantifier: Quantifier) -> Quantifier {
        if self.input.eat("+") {
            quantifier.with_greed(Greed::Possessive)
        } else {
            self.lazy_suffix(quantifier)
        }
    }

    /// As [`Self::greed_suffix`], in a flavor that lets comments and free spacing come before the suffix.
    pub fn spaced_greed_suffix(&mut self, quantifier: Quantifier) -> Result<Quantifier> {
        let end = self.input;
        self.skip_trivia()?;
        let is_at_suffix =
            self.quoting == Quoting::None && matches!(self.input.peek_byte(), Some(b'?' | b'+'));
        if !is_at_suffix {
            // The trivia are no part of the quantifier's span.
            self.input = end;
            self.quoting = Quoting::None;
        }
        Ok(self.greed_suffix(quantifier))
    }
}
