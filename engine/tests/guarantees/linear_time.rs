//! Patterns on which a plain backtracker takes quadratic or exponential time.

use lariat_engine::Flavor::{Are, Ere, Java, JavaScript, Pcre, Python, TextMate, Vim};
use lariat_engine::{Anchors, Flavor, LazyRegex, ScanLine, Scanner};

use crate::{Chunks, LONG, count_matches, count_matches_until, generous_deadline};

struct Hostile {
    flavor: Flavor,
    pattern: &'static str,
    /// The text is this over and over, and then the tail.
    piece: &'static str,
    tail: &'static str,
    matches: usize,
}

impl Hostile {
    fn text(&self) -> String {
        self.piece.repeat(LONG / self.piece.len()) + self.tail
    }
}

const fn hostile(
    flavor: Flavor,
    pattern: &'static str,
    piece: &'static str,
    tail: &'static str,
    matches: usize,
) -> Hostile {
    Hostile {
        flavor,
        pattern,
        piece,
        tail,
        matches,
    }
}

const HOSTILE: &[Hostile] = &[
    hostile(Pcre, r"^(a+)+$", "a", "b\naa", 1),
    hostile(Pcre, r"(a|aa)*\bb", "a", "b", 0),
    hostile(Pcre, r"(?:a*?)*(?:a?){5}\Bb\b", "a", "bc", 0),
    hostile(Pcre, r"\w*\w*\w*=\d", "a", "==1", 1),
    hostile(Pcre, r"(?:a{1,9}){2,}\d\d", "a", "1", 0),
    hostile(Pcre, r"(?=(\w*)\d)\w-", "a", "1-", 1),
    hostile(Pcre, r"\w(?!(?:\w|-)*!)", "a-", "!b", 1),
    hostile(Pcre, r"(?>(?:a|-b)*)(?<!a)c", "a", "c-c", 1),
    hostile(Pcre, r"a(?=.*z)", "a", "z", LONG),
    hostile(Pcre, r"(?<=x.*)a", "a", "xa", 1),
    hostile(Pcre, r"(?<=^(a|b)*)a", "a", "", LONG),
    hostile(Pcre, r"(?<=^\w*+-?)a", "a", "", LONG),
    hostile(Pcre, r"a(?:[ab][ab])*?-\w|b", "a", "-", 0),
    hostile(Pcre, r"(?=(a|\w)*+)(?<!^a*)", "a", "", 0),
    hostile(Pcre, r"(?<=^(?:a|\w)*)(?!a*$)", "a", "", 0),
    hostile(Pcre, r"a.*b|a", "a", "", LONG),
    hostile(Pcre, r"^(?&w)+$(?(DEFINE)(?<w>\w+ ?))", "a", "!\nb", 1),
    hostile(
        Pcre,
        r"^(?&w)+$(*PRUNE)(?(DEFINE)(?<w>\w+ ?))",
        "a",
        "!\nb",
        1,
    ),
    hostile(Pcre, r"(?:a|-)+(*PRUNE)b", "a", "c-b", 1),
    hostile(Pcre, r"a(*SKIP)(?:a|-)*(*PRUNE)b", "a", "cab", 1),
    hostile(Pcre, r"(?:(?:a|-)+(*THEN)b|a)+c", "a", "!ac", 1),
    hostile(Pcre, r"(?!(?:a|-)*(*COMMIT)b)a", "a", "", LONG),
    hostile(Pcre, r"(?=(?:a|-)*(*ACCEPT)b)a", "a", "", LONG),
    hostile(Pcre, r"\w*\G", "a", "", LONG + 1),
    hostile(Pcre, r"(?:a|-)*\bb|\Ga", "a", "b", LONG),
    hostile(Pcre, r"\G(?=(?:a|-){2,}\d)\w", "a", "1", LONG - 1),
    hostile(Pcre, r".*.*=.*", "a", "\nb=c", 1),
    hostile(Pcre, r"a(?:\s*.+\s*){0,10}\bb", "a ", "cb", 0),
    hostile(Pcre, r"(?:a.{0,40})+\bc|b", "ab", "c", LONG / 2),
    hostile(Pcre, r"(?s).*[^a]|a", "a", "", LONG),
    hostile(Pcre, r"a+\Bb?\z", "a", "-ab", 1),
    hostile(TextMate, r"a(?~b)(?<!a)c", "a", "c", 0),
    hostile(Are, r"(a|aa)+\yb|c", "a", "bc", 1),
    hostile(Are, r"a|a*b", "a", "", LONG),
    hostile(Are, r"a*b|a?", "a", "", LONG + 1),
    hostile(Are, r"a+?(?:a*c*)*", "a", "", LONG),
    hostile(Are, r"(?<=^.*)a+?", "a", "", LONG),
    hostile(Vim, r"a\ze.*", "a", "", LONG),
    hostile(Ere, r"(a*)*(a*)+b|(a)", "a", "", LONG),
    hostile(JavaScript, r"(a*?)+?c|a", "a", "", LONG),
    hostile(Python, r"|(?:a|-)*b", "a", "", LONG + 1),
];

#[test]
fn hostile_patterns_take_linear_time() {
    for case in HOSTILE {
        let count = count_matches(case.flavor, case.pattern, &case.text());
        assert_eq!(count, Ok(case.matches), "{}", case.pattern);
    }
}

#[test]
fn hostile_patterns_take_linear_time_while_the_window_grows() {
    for case in HOSTILE.iter().step_by(3) {
        let text = Chunks(&case.text());
        let count = count_matches_until(generous_deadline(), case.flavor, case.pattern, &text);
        assert_eq!(count, Ok(case.matches), "{}", case.pattern);
    }
}

#[test]
fn a_scanner_takes_linear_time_on_a_long_line() {
    let patterns = [r"(a+)+\b;", r"(?=\w*\d)\w-", "b"];
    let scanner = Scanner::new(patterns.map(|pattern| LazyRegex::new(pattern, TextMate)));
    let mut line = ScanLine::new();
    line.cancel_on(generous_deadline());
    line.set_text(&("a".repeat(LONG) + "b1;-"));
    let found = scanner.find(&mut line, 0, Anchors::ALL).unwrap().unwrap();
    assert_eq!(patterns[found.pattern], "b");
    assert_eq!(found.span, LONG..LONG + 1);
}

#[test]
fn nested_repeats_fail_promptly_around_recursion() {
    let text = "(((".to_owned() + &"a".repeat(200);
    assert_eq!(count_matches(Pcre, r"\(([^()]+|(?R))*\)", &text), Ok(0));
}

#[test]
fn nested_repeats_fail_promptly_before_a_reference() {
    let text = "a".repeat(200) + ";;";
    assert_eq!(count_matches(Pcre, r"^(\w+\s?)+\1;$", &text), Ok(0));
}

#[test]
fn huge_counts_are_not_written_out() {
    let text = "ab".repeat(1000) + "c";
    let cases = [
        (Pcre, r"(?:(?:(?:ab){65535}){65535}){65535}", 0),
        (Pcre, r"(?:(?:(?:x?){65535}){65535}){65535}c", 1),
        (Pcre, r"(?:(?:(?:(?:(?:){99}){99}){99}){99}){99}c", 1),
        (Java, r"(?:ab){1000,2147483647}c", 1),
    ];
    for (flavor, pattern, expected) in cases {
        let count = count_matches(flavor, pattern, &text);
        assert_eq!(count, Ok(expected), "{pattern}");
    }
}

#[test]
fn huge_counts_are_not_written_out_for_the_posix_rules() {
    let pattern = r"^(?:(?:(?:ab){0,255}){0,255}){0,255}?c";
    let text = "ab".repeat(10) + "c";
    assert_eq!(count_matches(Are, pattern, &text), Ok(1));
}

/// Copying or searching anything once for every group would take minutes or gigabytes here.
#[test]
fn patterns_with_very_many_names_and_references_compile() {
    let many = |part: fn(usize) -> String| (1..30_000).map(part).collect::<String>();
    let cases = [
        (Pcre, many(|n| format!("(*:{n})(*:-{n})"))),
        (TextMate, many(|n| format!(r"(c?)*\k<{n}>"))),
        (TextMate, many(|n| format!(r"(c\g<{}>)?", n + 1)) + "(b)"),
    ];
    let text = "a".repeat(40) + " -";
    for (flavor, pattern) in cases {
        // The first branch goes over its budget, so that the memoizing program is compiled too.
        let pattern = format!("(?:a+)+[ac]-|-|x{pattern}");
        let count = count_matches(flavor, &pattern, &text);
        assert_eq!(count, Ok(1), "{pattern:.40}");
    }
}
