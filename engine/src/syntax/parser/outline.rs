//! What the parser notes about a pattern that may be unfinished.

use crate::syntax::token::Token;

#[derive(Clone, Default)]
pub(crate) struct Outline {
    /// All but literal text, in no order.
    pub tokens: Vec<Token>,
    /// In order.
    pub cuts: Vec<Cut>,
    /// Some capital letter stands for itself.
    pub has_capital: bool,
}

/// A place after an atom or a quantifier, where the pattern could end if its groups were closed.
#[derive(Clone)]
pub(crate) struct Cut {
    pub offset: usize,
    pub open_groups: usize,
    /// What closes a group there.
    pub close: &'static str,
}
