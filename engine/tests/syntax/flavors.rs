//! What each flavor means by a pattern. The examples in the manual are checked too, in `docs`.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{RegexBuilder, TokenKind, pattern_tokens};

use crate::generate::{Random, cases};
use crate::{assert_finds, compile, marked};

#[test]
fn the_same_pattern_means_what_each_flavor_says() {
    // In the order of `Flavor::ALL`; nothing stands for an error.
    for (pattern, expected) in [
        (r"\h", ["a« »", "«a» ", "a« »", "", "", "a« »"]),
        (r"\w+", ["«né»", "«né»", "«né»", "«n»é", "«né»", "«n»é"]),
        (
            r"a{,2}b",
            ["«ab»", "«ab»", "«a{,2}b»", "«ab»", "«a{,2}b»", ""],
        ),
        (r"[^a]", ["a«\n»", "a«\n»", "a«\n»", "a\n", "a\n", "a«\n»"]),
        (
            r"^",
            ["«»a\n", "«»a\n", "«»a\n", "«»a\n«»", "«»a\n«»", "«»a\n"],
        ),
        (r"a\r", ["a\n", "a\n", "«a\n»", "a\n", "a\n", "a\n"]),
        (r"a|ab", ["«a»b", "«a»b", "«a»b", "«a»b", "«ab»", "«a»b"]),
        (
            r"a\b",
            [
                "«a» a_",
                "«a» a_",
                "«a» a_",
                "a «a\x08»",
                "a «a\x08»",
                "«a» a_",
            ],
        ),
        (r"a{1,2}+a", ["aa", "«aa»", "aa", "", "", "aa"]),
        (r"[a&&b]", ["«&»", "&", "«&»", "«&»", "«&»", "&"]),
        (r"(?m)a.b", ["a\nb", "«a\nb»", "a\nb", "", "a\nb", "a\nb"]),
        (
            r"x(?i)a|b",
            [
                "«xA» «B»",
                "«xA» B «xB»",
                "«XA» «B»",
                "xA «xa» B",
                "",
                "«xA» «B»",
            ],
        ),
    ] {
        for (flavor, expected) in Flavor::ALL.iter().copied().zip(expected) {
            match expected {
                "" => assert!(
                    compile(flavor, pattern).is_err(),
                    "{flavor} takes `{pattern}`"
                ),
                _ => assert_finds(flavor, pattern, expected),
            }
        }
    }
}

#[test]
fn corners_of_the_syntax() {
    for (flavor, pattern, expected) in [
        (
            Pcre,
            r"(?x) a + # comment
            + a",
            "aa",
        ),
        (Pcre, r"(?xx)[a b]+", "«ab» «a»"),
        (Pcre, r"[\Qa-c\E]+", "«a-c»b"),
        (Pcre, r"[a\E-\Qc\E]+", "«abc»-"),
        (Pcre, r"(a)\g{-1}\18", "«aa\x018»"),
        (Pcre, r"(?J)(?:(?<n>a)|(?<n>b))\k<n>", "«aa»«bb»ab"),
        (Pcre, r"(?n)(a)(?<n>b)\1", "«abb»"),
        (Pcre, r"(*UTF)(*pla:a)\w(?C1)", "«a»b"),
        (Pcre, r"(?i)\p{Lu}k", "ak «A\u{212a}»"),
        (Pcre, r"[[:<:]]a[[:^alpha:]]", "«a1» ba1"),
        (BBEdit, r"\81", "«\081»"),
        (BBEdit, r"[:alpha:]", "«:»b«a»"),
        (BBEdit, r"(?x)a#b\rc", "«ac»"),
        (TextMate, r"\x{61 62}+", "«abb»"),
        (TextMate, r"[\x{61 - 63 78}]+", "«abcx»-"),
        (TextMate, r"\M-\C-a\303\251", "«\u{81}é»"),
        (TextMate, r"[a-\x{7FFFFFFF}]+", "A«aé😀»"),
        (TextMate, r"(?i)[ß]x", "«SSx»"),
        (TextMate, r"(?i)office", "«oﬃce» «ofﬁce» «OFFICE»"),
        (TextMate, r"a{3,1}a", "aaa «aaaa»"),
        (TextMate, r"(a)?(?(1))b", "«ab» b"),
        (TextMate, r"(?~|34|\d+|x)", "«12»3«45»«x»"),
        (TextMate, r"(?~|b|a(?=.))", "ab «a»c"),
        (TextMate, r"<(?~|-->).*(?~|)-->", "«<a-->» b-->"),
        (TextMate, r"(?~|b)\w+|b", "«a»«b»«c»"),
        (TextMate, r"(?W)\w+\b", "«n»é"),
        (
            Java,
            r"(?x)[a #b]
            c]",
            "«a» b«c»",
        ),
        (Java, r"\uD83D\uDE00+", "«😀😀»"),
        (Java, r"(a)\2|b", "a«b»"),
        (Java, r"(?-d)^.$", "«a»\r\n«b»\u{2028}«c»"),
        (Java, r"(?i)\p{Lower}é", "«Aé» AÉ"),
        (Java, r"a{2}{3}", "«aa»a"),
        (NEdit, r"\0777\X2a", "«?7*»"),
        (NEdit, r"(?n[\s]+)\s", "«\n\n »\n"),
        (NEdit, r"a(?#open", "«a»"),
        (Are, r"(?b)^*a$b\(^c$\)*", "«*a$b»"),
        (Are, r"(?e)[\d]+)", "«\\d)»"),
        (Are, r"(?x)a{ 1 , 2 }[ ]", "«aa »"),
        (Are, r"[[.zero.]-[.two.][=e=]]+", "«012e»3"),
        (Are, r"\x0000e9\135\B", "«é]\\»"),
    ] {
        assert_finds(flavor, pattern, expected);
    }
}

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
        let plain = pattern.replace(['«', '»'], "");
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

#[test]
fn whole_word_covers_the_whole_pattern_but_not_its_recursion() {
    for (flavor, pattern, expected) in [
        (Pcre, "a|ab", "«a» «ab» abc"),
        (Pcre, "(?x)a # comment", "«a» aa"),
        (Pcre, "a(?R)?b", "«aabb» aabbb"),
        (Java, "caf", "«caf» café"),
        (Are, "***=a.", "«a.» a.b"),
    ] {
        let regex = RegexBuilder::new(pattern)
            .flavor(flavor)
            .whole_word(true)
            .build()
            .unwrap();
        assert_eq!(marked(&regex, &expected.replace(['«', '»'], "")), expected);
    }
}

#[test]
fn literal_mode_has_no_syntax() {
    for flavor in Flavor::ALL.iter().copied() {
        let regex = RegexBuilder::new(r"***=\E(é[")
            .flavor(flavor)
            .literal(true)
            .ignore_case(true)
            .build()
            .unwrap();
        assert_eq!(marked(&regex, r"x***=\e(É["), r"x«***=\e(É[»", "{flavor}");
    }
}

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
