//! What can be told of a pattern as it is typed.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{TokenKind, has_literal_capital, pattern_prefixes, pattern_tokens};

use crate::generate::{Random, cases};

#[test]
fn tokens_tell_the_parts_of_a_pattern() {
    use TokenKind::*;
    let pattern = r"^(?<n>ab\t[)]+?|\k<n>)(?#c)\q(?:\d";
    let tokens: Vec<_> = pattern_tokens(pattern, Pcre)
        .into_iter()
        .map(|token| (&pattern[token.span], token.kind))
        .collect();
    #[rustfmt::skip]
    assert_eq!(tokens, [
        ("^", Anchor), ("(?<n>", Group(1)), ("ab", Literal), (r"\t", Escape), ("[)]", Class), ("+?", Quantifier),
        ("|", Operator), (r"\k<n>", Group(1)), (")", Group(1)), ("(?#c)", Comment), (r"\q", Literal),
        ("(?:", Operator), (r"\d", Class),
    ]);
}

#[test]
fn tokens_cover_every_half_typed_pattern() {
    let mut random = Random::new(2);
    for flavor in Flavor::ALL.iter().copied().cycle().take(cases(600)) {
        let pattern = random.pattern(flavor);
        for typed in pattern.char_indices().map(|(end, _)| &pattern[..end]) {
            let pieces: String = pattern_tokens(typed, flavor)
                .into_iter()
                .map(|token| &typed[token.span])
                .collect();
            assert_eq!(pieces, typed);
        }
    }
}

#[test]
fn only_a_capital_that_stands_for_itself_counts() {
    for (flavor, pattern, expected) in [
        (Pcre, r"fooB", true),
        (Pcre, r"[^A", true),
        (Pcre, r"\QA", true),
        (Pcre, r"\W\p{Lu}[\xC9\S](?<N>a)(?#Note)", false),
        (NEdit, r"(?Ia\Y)", false),
    ] {
        assert_eq!(has_literal_capital(pattern, flavor), expected, "{pattern}");
    }
}

#[test]
fn a_prefix_closes_its_groups_in_the_way_of_its_flavor() {
    let prefixes = |flavor, pattern| -> Vec<_> {
        pattern_prefixes(pattern, flavor)
            .map(|(_, prefix)| prefix)
            .collect()
    };
    assert_eq!(
        prefixes(Pcre, r"\((a+|[)])"),
        [r"\((a+|[)])", r"\((a+)", r"\((a)", r"\("]
    );
    assert_eq!(prefixes(Are, r"(?b)(\(ab"), [r"(?b)(\(a\)", "(?b)("]);
}
