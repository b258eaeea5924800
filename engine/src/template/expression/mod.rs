//! Vim's `\=`: a template that is an expression over integers and strings.
//!
//! It is the part of Vim's script language that substitutions use: `submatch()`, `line('.')`, arithmetic, joining, and a
//! few functions on strings. As in Vim, a string is a number where one is needed, and the reverse. Whatever could go
//! wrong is found when the template is read, so that no replacement stops halfway.

mod evaluate;
mod printf;
mod value;

pub(super) use evaluate::Environment;
pub(super) use printf::Format;
pub(super) use value::{Value, read_magnitude};

#[derive(Debug)]
pub(crate) enum Expression {
    Constant(Value),
    LineNumber,
    Negated(Box<Expression>),
    /// Operators of one precedence, from left to right. A list keeps a long sum from being a deep tree.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    Call(Function, Vec<Expression>),
    Printf(Format, Vec<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Join,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Function {
    Submatch,
    ToUpper,
    ToLower,
    StrLen,
    Repeat,
}

impl Expression {
    pub fn uses_line_number(&self) -> bool {
        match self {
            Self::Constant(_) => false,
            Self::LineNumber => true,
            Self::Negated(operand) => operand.uses_line_number(),
            Self::Chain(first, rest) => {
                first.uses_line_number()
                    || rest.iter().any(|(_, operand)| operand.uses_line_number())
            }
            Self::Call(_, arguments) | Self::Printf(_, arguments) => {
                arguments.iter().any(Self::uses_line_number)
            }
        }
    }
}
