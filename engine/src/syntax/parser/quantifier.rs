//! Reads `*`, `+`, `?` and counts in braces, and applies them.

use super::{Mode, Parser, Result};
use crate::syntax::Error;
use crate::syntax::ast::{Greed, Kind, Node, Quantifier, Span};
use crate::syntax::flags::Flags;
use crate::syntax::token::TokenKind;

/// Counts as written between braces; either may have been left out.
#[derive(Clone, Copy)]
pub(crate) struct Braces {
    pub low: Option<u32>,
    pub comma: bool,
    pub high: Option<u32>,
}

impl Parser<'_> {
    pub(super) fn next_quantifier(&mut self) -> Result<Option<(Quantifier, Span)>> {
        self.skip_trivia()?;
        if self.mode != Mode::Syntax
            || !matches!(self.input.byte(), Some(b'*' | b'+' | b'?' | b'{' | b'\\'))
        {
            return Ok(None);
        }
        let start = self.input.at;
        self.start = start;
        let quantifier = (self.dialect.quantifier)(self)?;
        self.mark(start, TokenKind::Quantifier);
        Ok(quantifier.map(|quantifier| (quantifier, start..self.input.at)))
    }

    pub(super) fn repeat(
        &mut self,
        body: Node,
        quantifier: Quantifier,
        written: Span,
    ) -> Result<Node> {
        let is_stacked = matches!(body.kind, Kind::Repeat(..));
        if !(self.dialect.can_repeat)(&body) {
            let what = if is_stacked {
                "follow another quantifier"
            } else {
                "repeat something that matches no text"
            };
            return Err(Error::new(
                written.clone(),
                format!("`{}` cannot {what}", &self.input.source[written]),
            ));
        }
        if is_stacked {
            self.reach(self.reached + 1)?;
        }
        Ok(Node {
            span: body.span.start..written.end,
            kind: Kind::Repeat(quantifier, Box::new(body)),
        })
    }

    /// Reads `*`, `+` or `?`.
    pub fn repeat_sign(&mut self) -> Option<Quantifier> {
        let (min, max) =
            self.input
                .eat_any(&[("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))])?;
        Some(Quantifier {
            min,
            max,
            greed: Greed::Greedy,
            exact: false,
        })
    }

    /// Reads `{n,m}` if it is whole and `accept` takes it; otherwise stays put.
    pub fn braces(&mut self, accept: fn(&Braces) -> bool) -> Option<Braces> {
        self.input.attempt(|input| {
            input.eat("{").then_some(())?;
            let (low, comma) = (input.number(10), input.eat(","));
            let braces = Braces {
                low,
                comma,
                high: input.number(10),
            };
            (input.eat("}") && accept(&braces)).then_some(braces)
        })
    }

    /// Reads `n,m` and `close` in a flavor that has decided, by the first digit, that counts follow.
    pub fn spaced_braces(&mut self, close: &str) -> Result<Braces> {
        let low = self.spaced_number();
        let comma = self.input.eat(",");
        let high = if comma { self.spaced_number() } else { None };
        self.expect(close)?;
        Ok(Braces { low, comma, high })
    }

    fn spaced_number(&mut self) -> Option<u32> {
        let mut number = None;
        loop {
            self.skip_spacing();
            let Some(digit) = self.input.digits(10, 1) else {
                return number;
            };
            number = Some(
                number
                    .unwrap_or(0u32)
                    .saturating_mul(10)
                    .saturating_add(digit),
            );
        }
    }

    /// The greedy quantifier that `braces` stand for.
    pub fn counts(&self, braces: Braces, largest: u32) -> Result<Quantifier> {
        let min = braces.low.unwrap_or(0);
        let max = if braces.comma {
            braces.high
        } else {
            braces.low
        };
        if min.max(max.unwrap_or(0)) > largest {
            return self.fail(format!("a count may be at most {largest}"));
        }
        if max.is_some_and(|max| max < min) {
            return self.fail(format!(
                "the counts in `{}` are in the wrong order",
                self.written()
            ));
        }
        Ok(Quantifier {
            min,
            max,
            greed: Greed::Greedy,
            exact: !braces.comma && max.is_some(),
        })
    }

    /// Reads the `?` that makes a quantifier lazy.
    pub fn lazy_suffix(&mut self, quantifier: Quantifier) -> Quantifier {
        let is_lazy = self.input.eat("?") != self.flags.has(Flags::UNGREEDY);
        Quantifier {
            greed: if is_lazy { Greed::Lazy } else { Greed::Greedy },
            ..quantifier
        }
    }

    /// Reads the `?` that makes a quantifier lazy or the `+` that makes it possessive.
    pub fn greed_suffix(&mut self, quantifier: Quantifier) -> Quantifier {
        if self.input.eat("+") {
            Quantifier {
                greed: Greed::Possessive,
                ..quantifier
            }
        } else {
            self.lazy_suffix(quantifier)
        }
    }

    /// As [`Self::greed_suffix`], in a flavor that lets comments and free spacing come before the suffix.
    pub fn spaced_greed_suffix(&mut self, quantifier: Quantifier) -> Result<Quantifier> {
        let end = self.input.at;
        self.skip_trivia()?;
        if self.mode != Mode::Syntax || !matches!(self.input.byte(), Some(b'?' | b'+')) {
            (self.input.at, self.mode) = (end, Mode::Syntax);
        }
        Ok(self.greed_suffix(quantifier))
    }
}
