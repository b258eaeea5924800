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
