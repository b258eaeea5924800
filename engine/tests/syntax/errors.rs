//! What is said of a pattern that is not valid.

use lariat_engine::Flavor::*;

use crate::{compile, unmarked};

#[test]
fn an_error_marks_its_place_and_says_what_is_wrong() {
    for (flavor, pattern, words) in [
        (Pcre, "a«(»b(c)", "lacks its `)`"),
        (Pcre, "a«)»", "closes no group"),
        (Pcre, "é«[»a", "lacks its `]`"),
        (Pcre, "[a«z-b»]", "runs backwards"),
        (Pcre, r"[«\d-»z]", "single character"),
        (Pcre, "a|«*»", "nothing before it"),
        (Pcre, "a+?«*»", "another quantifier"),
        (Pcre, "^«+»", "matches no text"),
        (Pcre, "a«{3,2}»", "wrong order"),
        (Pcre, "a«{65536}»", "at most 65535"),
        (Pcre, r"a«\»", "ends in a backslash"),
        (Pcre, r"(a)«\2»", "no group 2"),
        (Pcre, r"«\k<x>»(?<y>a)", "no group is named `x`"),
        (Pcre, "(?<n>a)«(?<n>»b)", "already has the name"),
        (Pcre, r"«\p{Nope}»", "not a known property"),
        (Pcre, "«[:digit:]»", "only inside a class"),
        (Pcre, "«(?iq»)", "not a kind of group"),
        (Pcre, "«(?<a\n»>)", r"cannot contain `\n`"),
        (BBEdit, "(?<=a|«bc?»)", "one fixed length"),
        (TextMate, r"(a|«\g<1>»b)", "recur for ever"),
        (TextMate, r"(a«\g<1>»)", "recur for ever"),
        (TextMate, "(?<!a«(b)»)", "capturing group"),
        (TextMate, r"«\xE9»", r"write `\x{E9}`"),
        (TextMate, "(?i)a«)»", "closes no group"),
        (TextMate, "(a«(?~|b)»)", "cannot stand in a group"),
        (TextMate, r"(a)(?~|b|«\1»)", "cannot cover"),
        (TextMate, "(?~|a)b«(?~|c)»d", "cannot cover"),
        (TextMate, r"(a)«\g<1>»(?~|b|c)", "cannot have calls"),
        (Java, "a«{»x}", "followed by a count"),
        (Java, "(?<=a«(?:bc)*»)", "greatest length"),
        (NEdit, r"«\/»", "no meaning"),
        (NEdit, "x«(a*)+»", "can match no text"),
        (Are, r"(a«\1»)", "closed before this"),
        (Are, "[«a-c-»e]", "share an end"),
        (Are, "[«[.ch.]»]", "neither one character"),
    ] {
        let plain = unmarked(pattern);
        let error = compile(flavor, &plain).expect_err(pattern);
        let span = error.span();
        assert_eq!(
            format!(
                "{}«{}»{}",
                &plain[..span.start],
                &plain[span.clone()],
                &plain[span.end..]
            ),
            pattern,
            "{error}"
        );
        assert!(error.message().contains(words), "`{pattern}`: {error}");
    }
}

#[test]
fn an_error_names_the_flavors_that_accept_the_pattern() {
    assert_eq!(compile(Pcre, "(?iabc)").unwrap_err().accepted_by(), [NEdit]);
    assert_eq!(
        compile(Pcre, r"\p{InGreek}").unwrap_err().accepted_by(),
        [TextMate, Java]
    );
    assert_eq!(compile(Pcre, "(").unwrap_err().accepted_by(), []);
}
