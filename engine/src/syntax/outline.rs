//! Questions about a pattern that may be half typed. They never fail: the parser steps over what it cannot read.

use super::flavor::Flavor;
use super::read;
use super::token::{Token, fill_gaps};

/// Splits a pattern into tokens that are in order and cover all of it.
///
/// It never fails: what cannot be read, as in a half-typed pattern, is [`Literal`](crate::TokenKind::Literal).
///
/// ```
/// use lariat_engine::{Flavor, TokenKind::*, pattern_tokens};
///
/// let kinds: Vec<_> = pattern_tokens(r"(ab\d+", Flavor::Pcre).iter().map(|token| token.kind).collect();
/// assert_eq!(kinds, [Group(1), Literal, Class, Quantifier]);
/// ```
pub fn pattern_tokens(pattern: &str, flavor: Flavor) -> Vec<Token> {
    fill_gaps(read::outline(pattern, &flavor.into()).tokens, pattern.len())
}

/// Whether the pattern has a capital letter that stands for itself, which is what smart case goes by.
///
/// ```
/// use lariat_engine::{Flavor, has_literal_capital};
///
/// assert!(has_literal_capital("[A-Z]", Flavor::Pcre));
/// assert!(!has_literal_capital(r"\W\p{Lu}\xE9", Flavor::Pcre));
/// ```
pub fn has_literal_capital(pattern: &str, flavor: Flavor) -> bool {
    pattern.contains(char::is_uppercase) && read::outline(pattern, &flavor.into()).has_capital
}

/// The ways to cut a pattern short after one of its items, the longest first. Searching for each in turn shows where
/// a pattern that finds nothing goes wrong.
///
/// Each comes as its length in bytes, and as a pattern in which the groups that are open there are closed. That is not
/// valid if it refers to a later group.
///
/// ```
/// use lariat_engine::{Flavor, pattern_prefixes};
///
/// let prefixes: Vec<_> = pattern_prefixes("a(bc)", Flavor::Pcre).collect();
/// assert_eq!(prefixes, [(4, "a(bc)".into()), (3, "a(b)".into()), (1, "a".into())]);
/// ```
pub fn pattern_prefixes(pattern: &str, flavor: Flavor) -> impl Iterator<Item = (usize, String)> {
    let mut cuts = read::outline(pattern, &flavor.into()).cuts;
    cuts.retain(|cut| cut.offset < pattern.len());
    cuts.into_iter().rev().map(|cut| {
        let closers = cut.close.repeat(cut.open_groups);
        (cut.offset, format!("{}{closers}", &pattern[..cut.offset]))
    })
}
