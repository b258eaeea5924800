//! `$calc(EXPRESSION)` and `$calc(EXPRESSION, FORMAT)`: arithmetic in a `pcre` template.
//!
//! Numbers are decimals of up to 28 digits, so `0.1 * 3` is `0.3`. The expression is parsed with the template. The text
//! of a group only ever becomes one number in it, so no text that is searched can change what is worked out.

mod format;
mod number;

use rust_decimal::{Decimal, RoundingStrategy};

pub(super) use format::Format;
pub(super) use number::read_number;

use super::piece::Part;
use crate::SearchError;

#[derive(Debug)]
pub(super) struct Calculation {
    pub term: Term,
    pub format: Format,
}

#[derive(Debug)]
pub(super) enum Term {
    Constant(Decimal),
    /// The text that this inserts, read as a number.
    Text(Part),
    /// How many characters this inserts.
    Length(Part),
    Negated(Box<Term>),
    /// Operators of one precedence, from left to right. A list keeps a long sum from being a deep tree.
    Chain(Box<Term>, Vec<(Operator, Term)>),
    /// The parser has checked the number of arguments.
    Call(Function, Vec<Term>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Function {
    Round,
    Floor,
    Ceil,
    Abs,
    Min,
    Max,
}

/// Gives the texts that an expression refers to.
pub(super) trait Texts {
    fn with_text<T>(&self, part: &Part, read: impl FnOnce(&str) -> T) -> Result<T, SearchError>;
}

impl Term {
    pub fn evaluate(&self, texts: &impl Texts) -> Result<Decimal, SearchError> {
        match self {
            Self::Constant(number) => Ok(*number),
            Self::Text(part) => texts.with_text(part, read_number)?,
            Self::Length(part) => texts.with_text(part, |text| text.chars().count().into()),
            Self::Negated(term) => Ok(-term.evaluate(texts)?),
            Self::Chain(first, rest) => {
                let mut value = first.evaluate(texts)?;
                for (operator, term) in rest {
                    value = operator.apply(value, term.evaluate(texts)?)?;
                }
                Ok(value)
            }
            Self::Call(function, arguments) => function.apply(arguments, texts),
        }
    }
}

impl Operator {
    fn apply(self, left: Decimal, right: Decimal) -> Result<Decimal, SearchError> {
        let result = match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide | Self::Remainder if right.is_zero() => {
                return Err(SearchError::DivisionByZero);
            }
            Self::Divide => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
        };
        result.ok_or(SearchError::Overflow)
    }
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "round" => Self::Round,
            "floor" => Self::Floor,
            "ceil" => Self::Ceil,
            "abs" => Self::Abs,
            "min" => Self::Min,
            "max" => Self::Max,
            _ => return None,
        })
    }

    pub fn most_arguments(self) -> usize {
        match self {
            Self::Floor | Self::Ceil | Self::Abs => 1,
            Self::Round => 2,
            Self::Min | Self::Max => usize::MAX,
        }
    }

    fn apply(self, arguments: &[Term], texts: &impl Texts) -> Result<Decimal, SearchError> {
        let first = arguments[0].evaluate(texts)?;
        let mut others = arguments[1..].iter().map(|term| term.evaluate(texts));
        match self {
            Self::Round => round_to(first, others.next().unwrap_or(Ok(Decimal::ZERO))?),
            Self::Floor => Ok(first.floor()),
            Self::Ceil => Ok(first.ceil()),
            Self::Abs => Ok(first.abs()),
            Self::Min => others.try_fold(first, |least, next| Ok(least.min(next?))),
            Self::Max => others.try_fold(first, |most, next| Ok(most.max(next?))),
        }
    }
}

/// With negative `places`, it rounds to tens, hundreds and so on.
fn round_to(number: Decimal, places: Decimal) -> Result<Decimal, SearchError> {
    let count = u32::try_from(places.abs().trunc().mantissa()).unwrap_or(u32::MAX);
    if places.is_sign_positive() {
        return Ok(rounded(number, count));
    }
    let unit = number::power_of_ten(count)?;
    let units = rounded(Operator::Divide.apply(number, unit)?, 0);
    Operator::Multiply.apply(units, unit)
}

/// A half goes away from zero, as at school.
fn rounded(number: Decimal, places: u32) -> Decimal {
    number.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero)
}
