//! What each flavor means by a pattern. The examples in the manual are checked too, in `docs`.

use lariat_engine::Flavor::{self, *};

use crate::{assert_finds, compile};

/// In the place of the expected matches: the pattern is not valid.
const ERROR: &str = "";

/// Checks one pattern in each of the flavors that follow a manual.
#[track_caller]
fn assert_each_finds(pattern: &str, expected: [&str; 6]) {
    for (flavor, expected) in [Pcre, TextMate, BBEdit, NEdit, Are, Java]
        .into_iter()
        .zip(expected)
    {
        if expected == ERROR {
            assert!(
                compile(flavor, pattern).is_err(),
                "{flavor} takes `{pattern}`"
            );
        } else {
            assert_finds(flavor, pattern, expected);
        }
    }
}

#[track_caller]
fn assert_all(flavor: Flavor, cases: &[(&str, &str)]) {
    for (pattern, expected) in cases {
        assert_finds(flavor, pattern, expected);
    }
}

#[test]
#[rustfmt::skip]
fn an_escape_means_what_each_flavor_says() {
    assert_each_finds(r"\h", ["a« »", "«a» ", "a« »", ERROR, ERROR, "a« »"]);
    assert_each_finds(r"\w+", ["«né»", "«né»", "«né»", "«n»é", "«né»", "«n»é"]);
    assert_each_finds(r"a\r", ["a\n", "a\n", "«a\n»", "a\n", "a\n", "a\n"]);
    assert_each_finds(r"a\b", ["«a» a_", "«a» a_", "«a» a_", "a «a\x08»", "a «a\x08»", "«a» a_"]);
}

#[test]
#[rustfmt::skip]
fn braces_mean_what_each_flavor_says() {
    assert_each_finds("a{,2}b", ["«ab»", "«ab»", "«a{,2}b»", "«ab»", "«a{,2}b»", ERROR]);
    assert_each_finds("a{1,2}+a", ["aa", "«aa»", "aa", ERROR, ERROR, "aa"]);
}

#[test]
#[rustfmt::skip]
fn the_flavors_differ_at_line_breaks() {
    assert_each_finds("[^a]", ["a«\n»", "a«\n»", "a«\n»", "a\n", "a\n", "a«\n»"]);
    assert_each_finds("^", ["«»a\n", "«»a\n", "«»a\n", "«»a\n«»", "«»a\n«»", "«»a\n"]);
    assert_each_finds("(?m)a.b", ["a\nb", "«a\nb»", "a\nb", ERROR, "a\nb", "a\nb"]);
}

#[test]
#[rustfmt::skip]
fn only_are_prefers_the_longest_alternative() {
    assert_each_finds("a|ab", ["«a»b", "«a»b", "«a»b", "«a»b", "«ab»", "«a»b"]);
}

#[test]
#[rustfmt::skip]
fn only_textmate_and_java_intersect_classes() {
    assert_each_finds("[a&&b]", ["«&»", "&", "«&»", "«&»", "«&»", "&"]);
}

#[test]
#[rustfmt::skip]
fn an_option_reaches_as_far_as_each_flavor_says() {
    assert_each_finds("x(?i)a|b", ["«xA» «B»", "«xA» B «xB»", "«XA» «B»", "xA «xa» B", ERROR, "«xA» «B»"]);
}

#[test]
fn rare_forms_of_pcre_are_read_as_its_manual_says() {
    assert_all(
        Pcre,
        &[
            ("(?x) a + # comment\n+ a", "aa"),
            (r"(?xx)[a b]+", "«ab» «a»"),
            (r"[\Qa-c\E]+", "«a-c»b"),
            (r"[a\E-\Qc\E]+", "«abc»-"),
            (r"(a)\g{-1}\18", "«aa\x018»"),
            (r"(?J)(?:(?<n>a)|(?<n>b))\k<n>", "«aa»«bb»ab"),
            (r"(?n)(a)(?<n>b)\1", "«abb»"),
            (r"(*UTF)(*pla:a)\w(?C1)", "«a»b"),
            (r"(?i)\p{Lu}k", "ak «A\u{212a}»"),
            (r"[[:<:]]a[[:^alpha:]]", "«a1» ba1"),
        ],
    );
}

#[test]
fn rare_forms_of_bbedit_are_read_as_its_manual_says() {
    assert_all(
        BBEdit,
        &[
            (r"\81", "«\081»"),
            (r"[:alpha:]", "«:»b«a»"),
            (r"(?x)a#b\rc", "«ac»"),
        ],
    );
}

#[test]
fn rare_forms_of_textmate_are_read_as_its_manual_says() {
    assert_all(
        TextMate,
        &[
            (r"\x{61 62}+", "«abb»"),
            (r"[\x{61 - 63 78}]+", "«abcx»-"),
            (r"\M-\C-a\303\251", "«\u{81}é»"),
            (r"[a-\x{7FFFFFFF}]+", "A«aé😀»"),
            (r"(?i)[ß]x", "«SSx»"),
            (r"(?i)office", "«oﬃce» «ofﬁce» «OFFICE»"),
            (r"a{3,1}a", "aaa «aaaa»"),
            (r"(a)?(?(1))b", "«ab» b"),
            (r"(?~|34|\d+|x)", "«12»3«45»«x»"),
            (r"(?~|b|a(?=.))", "ab «a»c"),
            (r"<(?~|-->).*(?~|)-->", "«<a-->» b-->"),
            (r"(?~|b)\w+|b", "«a»«b»«c»"),
            (r"(?W)\w+\b", "«n»é"),
        ],
    );
}

#[test]
fn rare_forms_of_java_are_read_as_its_manual_says() {
    assert_all(
        Java,
        &[
            ("(?x)[a #b]\nc]", "«a» b«c»"),
            (r"\uD83D\uDE00+", "«😀😀»"),
            (r"(a)\2|b", "a«b»"),
            (r"(?-d)^.$", "«a»\r\n«b»\u{2028}«c»"),
            (r"(?i)\p{Lower}é", "«Aé» AÉ"),
            (r"a{2}{3}", "«aa»a"),
        ],
    );
}

#[test]
fn rare_forms_of_nedit_are_read_as_its_manual_says() {
    assert_all(
        NEdit,
        &[
            (r"\0777\X2a", "«?7*»"),
            (r"(?n[\s]+)\s", "«\n\n »\n"),
            (r"a(?#open", "«a»"),
        ],
    );
}

#[test]
fn rare_forms_of_are_are_read_as_its_manual_says() {
    assert_all(
        Are,
        &[
            (r"(?b)^*a$b\(^c$\)*", "«*a$b»"),
            (r"(?e)[\d]+)", "«\\d)»"),
            (r"(?x)a{ 1 , 2 }[ ]", "«aa »"),
            (r"[[.zero.]-[.two.][=e=]]+", "«012e»3"),
            (r"\x0000e9\135\B", "«é]\\»"),
        ],
    );
}
