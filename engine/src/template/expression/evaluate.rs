//! Works out an expression for one match. Arithmetic is that of Vim's 64-bit numbers, and never fails.

use super::value::Value;
use super::{Expression, Function, Operator};
use crate::template::case::Case;
use crate::{Captures, SearchError};

/// What an expression can ask about.
#[derive(Clone, Copy)]
pub(crate) struct Environment<'a> {
    pub captures: &'a Captures<'a>,
    pub line_number: usize,
    /// How long a text may become.
    pub room: usize,
}

impl Environment<'_> {
    /// The replacement. Both an LF and a CR in the value break the line.
    pub fn replacement(self, expression: &Expression) -> Result<String, SearchError> {
        Ok(self.evaluate(expression)?.into_text().replace('\r', "\n"))
    }

    fn evaluate(self, expression: &Expression) -> Result<Value, SearchError> {
        let value = match expression {
            Expression::Constant(value) => value.clone(),
            Expression::LineNumber => Value::Number(self.line_number as i64),
            Expression::Negated(operand) => {
                Value::Number(self.evaluate(operand)?.to_number().wrapping_neg())
            }
            Expression::Chain(first, rest) => {
                let mut value = self.evaluate(first)?;
                for (operator, operand) in rest {
                    value = self.checked(operator.apply(value, self.evaluate(operand)?))?;
                }
                value
            }
            Expression::Call(function, arguments) => self.call(*function, arguments)?,
            Expression::Printf(format, arguments) => {
                let arguments = arguments.iter().map(|argument| self.evaluate(argument));
                Value::Text(format.apply(arguments, self.room)?)
            }
        };
        self.checked(value)
    }

    fn checked(self, value: Value) -> Result<Value, SearchError> {
        match value {
            Value::Text(text) if text.len() > self.room => Err(SearchError::ReplacementTooLong),
            value => Ok(value),
        }
    }

    /// The parser has checked the number of arguments.
    fn call(self, function: Function, arguments: &[Expression]) -> Result<Value, SearchError> {
        let first = self.evaluate(&arguments[0])?;
        let in_case = |case: Case, text: String| text.chars().map(|c| case.of_char(c)).collect();
        Ok(match function {
            Function::Submatch => {
                let group = usize::try_from(first.to_number()).ok();
                Value::Text(
                    group
                        .and_then(|group| self.captures.text(group))
                        .unwrap_or("")
                        .to_owned(),
                )
            }
            Function::ToUpper => Value::Text(in_case(Case::Upper, first.into_text())),
            Function::ToLower => Value::Text(in_case(Case::Lower, first.into_text())),
            Function::StrLen => Value::Number(first.into_text().len() as i64),
            Function::Repeat => {
                let text = first.into_text();
                let count = usize::try_from(self.evaluate(&arguments[1])?.to_number()).unwrap_or(0);
                if text.len().saturating_mul(count) > self.room {
                    return Err(SearchError::ReplacementTooLong);
                }
                Value::Text(text.repeat(count))
            }
        })
    }
}

impl Operator {
    fn apply(self, left: Value, right: Value) -> Value {
        let arithmetic: fn(i64, i64) -> i64 = match self {
            Self::Join => return Value::Text(left.into_text() + &right.into_text()),
            Self::Add => i64::wrapping_add,
            Self::Subtract => i64::wrapping_sub,
            Self::Multiply => i64::wrapping_mul,
            Self::Divide => divide,
            Self::Remainder => |dividend, divisor| dividend.checked_rem(divisor).unwrap_or(0),
        };
        Value::Number(arithmetic(left.to_number(), right.to_number()))
    }
}

/// Dividing by zero gives the numbers that stand in for infinity and for "not a number".
fn divide(dividend: i64, divisor: i64) -> i64 {
    match (dividend, divisor) {
        (0, 0) => i64::MIN,
        (1.., 0) => i64::MAX,
        (_, 0) => -i64::MAX,
        _ => dividend.saturating_div(divisor),
    }
}
