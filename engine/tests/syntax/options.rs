//! The builder's options, which mean the same in every flavor.

use lariat_engine::Flavor::{self, *};
use lariat_engine::RegexBuilder;

use crate::{marked, unmarked};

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
        assert_eq!(marked(&regex, &unmarked(expected)), expected);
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
fn single_lines_finds_what_a_search_of_each_line_does() {
    let patterns = [
        r"[^,]*,",
        r"\s+",
        r"\A.",
        r".\z",
        r"(?s).+",
        r"a\nb",
        r"(?<!\s)\w",
        r"\G\w",
        r"\X",
        r"\w(?!\n)",
    ];
    let text = "a\nb, c \n\n d,\ne";
    for pattern in patterns {
        let each_line = crate::regex(lariat_engine::Flavor::Pcre, pattern);
        let expected: Vec<_> = text
            .split('\n')
            .map(|line| marked(&each_line, line))
            .collect();
        let regex = RegexBuilder::new(pattern)
            .single_lines(true)
            .build()
            .unwrap();
        assert_eq!(marked(&regex, text), expected.join("\n"), "{pattern}");
    }
    let regex = RegexBuilder::new(r"[^\r]+$")
        .single_lines(true)
        .line_break(lariat_engine::LineBreak::CrLf)
        .build();
    assert_eq!(marked(&regex.unwrap(), "a\r\nb\r\n"), "«a»\r\n«b»\r\n");
}

#[test]
fn whole_line_covers_every_alternative() {
    let regex = RegexBuilder::new("a|ab").whole_line(true).build();
    assert_eq!(
        marked(&regex.unwrap(), "ab\nabc\n a\na"),
        "«ab»\nabc\n a\n«a»"
    );
}
