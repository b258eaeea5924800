//! What a search box asks about a pattern as it is typed. These work on tokens, so they never fail.

use super::{Flavor, TokenKind, pattern_tokens};

/// Whether the pattern has a capital letter that stands for itself, as in `Foo` or `[A-Z]`. The capitals in `\W` and
/// `\p{Lu}` do not. "Smart case" ignores case unless there is one.
///
/// ```
/// use lariat_engine::{Flavor, has_literal_capital};
///
/// assert!(has_literal_capital("[A-Z]", Flavor::Pcre));
/// assert!(!has_literal_capital(r"\W\p{Lu}", Flavor::Pcre));
/// ```
pub fn has_literal_capital(pattern: &str, flavor: Flavor) -> bool {
    pattern.contains(char::is_uppercase)
        && pattern_tokens(pattern, flavor)
            .into_iter()
            .filter(|token| matches!(token.kind, TokenKind::Literal | TokenKind::Class))
            .any(|token| has_capital_outside_escapes(&pattern[token.span]))
}

fn has_capital_outside_escapes(token: &str) -> bool {
    let mut chars = token.chars();
    while let Some(c) = chars.next() {
        if c.is_uppercase() {
            return true;
        }
        if c != '\\' {
            continue;
        }
        let letter = chars.next();
        let rest = chars.as_str();
        let argument_length = match letter {
            _ if rest.starts_with('{') => rest.chars().take_while(|&c| c != '}').count(),
            Some('p' | 'P' | 'c') => 1,
            Some('x') => 2,
            Some('u') => 4,
            _ => 0,
        };
        chars.by_ref().take(argument_length).for_each(drop);
    }
    false
}

/// The leading parts of a pattern, longest first. Each comes as its length in bytes, and as a pattern in which the
/// groups that are open there are closed. Trying them shows where a pattern that finds nothing goes wrong.
///
/// ```
/// use lariat_engine::{Flavor, pattern_prefixes};
///
/// let prefixes: Vec<_> = pattern_prefixes("a(bc)", Flavor::Pcre).collect();
/// assert_eq!(prefixes, [(4, "a(bc)".into()), (3, "a(b)".into()), (1, "a".into())]);
/// ```
pub fn pattern_prefixes(pattern: &str, flavor: Flavor) -> impl Iterator<Item = (usize, String)> {
    // Each place to cut at, and how many groups are open there.
    let mut cuts = Vec::new();
    let mut open_groups = 0usize;
    // A cut right after `(` or `|` leaves an empty branch, which matches anywhere and tells nothing.
    let mut starts_branch = true;
    for token in pattern_tokens(pattern, flavor) {
        let source = &pattern[token.span.clone()];
        if !starts_branch {
            cuts.push((token.span.start, open_groups));
        }
        starts_branch = false;
        match token.kind {
            TokenKind::Literal => {
                let inside = source.char_indices().skip(1);
                cuts.extend(inside.map(|(at, _)| (token.span.start + at, open_groups)));
            }
            TokenKind::Group(_) | TokenKind::Operator => {
                let opened = source.matches('(').count();
                let closed = source.matches(')').count();
                open_groups = (open_groups + opened).saturating_sub(closed);
                starts_branch = opened > closed || source == "|";
            }
            _ => {}
        }
    }
    let prefix = |(end, open_groups)| (end, pattern[..end].to_owned() + &")".repeat(open_groups));
    cuts.into_iter().rev().map(prefix)
}
