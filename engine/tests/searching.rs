//! What the public search API answers, case by case.

use std::cell::Cell;
use std::ops::Range;

use lariat_engine::{Anchors, Flavor, Haystack, LazyRegex, Regex, RegexBuilder, ScanLine, Scanner};

fn regex(flavor: Flavor, pattern: &str) -> Regex {
    RegexBuilder::new(pattern).flavor(flavor).build().unwrap()
}

/// Each match as its groups, with `-` for one that is unset: `ab,a,- c,-,c`.
fn matches(regex: &Regex, text: &str) -> String {
    let mut searcher = regex.searcher(text);
    let mut all = Vec::new();
    while searcher.next_match().unwrap().is_some() {
        let captures = searcher.captures().unwrap();
        let groups = (0..captures.len()).map(|group| captures.text(group).unwrap_or("-"));
        all.push(groups.collect::<Vec<_>>().join(","));
    }
    all.join(" ")
}

#[test]
fn each_construct_matches_as_its_flavor_says() {
    use Flavor::{Are, Java, Pcre, TextMate};
    let cases = [
        (Pcre, r"(a)|(b)", "ab", "a,a,- b,-,b"),
        (Pcre, r"(?:(a)|b)+", "ab", "ab,a"),
        (Pcre, r"(a|b\1)+", "aba", "aba,ba"),
        (Pcre, r"(?i)(é)\1", "éÉ", "éÉ,é"),
        (Pcre, r"(?>a|ab)c", "abc ac", "ac"),
        (Pcre, r"(?<=^\s*let\s+)\w+", "  let  x\noutlet y", "x"),
        (Pcre, r"(?<=(a+))b", "aaab", "b,a"),
        (Pcre, r"(?<=^a++)\w|(?<=b*+b)c", "aa bbc", "a"),
        (Pcre, r"(?<=(a)|(bc))d", "ad bcd", "d,a,- d,-,bc"),
        (Pcre, r"\((?:[^()]|(?R))*\)", "(a(b)c) (d", "(a(b)c)"),
        (Pcre, r"(\d)-(?1)", "1-2", "1-2,1"),
        (Pcre, r"^((.)(?1)\2|.?)$", "level", "level,level,l"),
        (Pcre, r"(<)?a(?(1)>)", "<a> <a", "<a>,< a,-"),
        (Pcre, r"a\Kb", "ab", "b"),
        (Pcre, r"\Ga", "aaba", "a a"),
        (Pcre, r#""[^"]*"(*SKIP)(*FAIL)|\w+"#, r#"a "b" c"#, "a c"),
        (Pcre, r"a+(*COMMIT)b", "aac aab", ""),
        (Pcre, r"a+(*PRUNE)ab|b", "aab", "b"),
        (Pcre, r"(?:a+(*THEN)ab|a)", "aab", "a a"),
        (Pcre, r"(a(*ACCEPT)b)c", "ax", "a,a"),
        (Pcre, r"a(*MARK:m)b+(*SKIP:m)c|b", "abb", "b b"),
        (Pcre, r"^(?:(?=(\1?+a))){3}", "aaaa", ",aaa"),
        (Pcre, r"(?:^|a){300}b", "aab", "aab"),
        (Pcre, r"\X", "e\u{301}x", "e\u{301} x"),
        (TextMate, r"(\d)-\g<1>", "1-2", "1-2,2"),
        (
            TextMate,
            r"\A(?<a>|.|(?<b>.)\g<a>\k<b+0>)\z",
            "reer",
            "reer,reer,e",
        ),
        (TextMate, r"\A(x|<\g<1>>)\k<1+2>\z", "<x>x", "<x>x,<x>"),
        (TextMate, r"/\*(?~\*/)\*/", "/* a */ */", "/* a */"),
        (TextMate, r"(?i)(ß)\1", "ßSS", "ßSS,ß"),
        (TextMate, r"(?:()|())*\1\2", "", ",,"),
        (TextMate, r"(x|(y|zz){0,4}?){6}\z", "zzy", "zzy,,y ,,-"),
        (Java, r"(?:a?){2147483647}b", "aab", "aab"),
        (Are, r"a|ab", "ab", "ab"),
        (Are, r"(.*?)(\d+)", "ab12", "ab1,ab,1 2,,2"),
        (Are, r"(a(b)?)+", "aba", "aba,a,-"),
        (Are, r"(a|ab)(c|bcd)\1?", "abcda", "abcda,a,bcd"),
    ];
    for (flavor, pattern, text, expected) in cases {
        assert_eq!(
            matches(&regex(flavor, pattern), text),
            expected,
            "{pattern} in {flavor}"
        );
    }
}

/// The matches in one range of `"one two é"`: the first inside it, the first that starts in it, and the last that does.
fn matches_in(pattern: &str, range: Range<usize>) -> [Option<Range<usize>>; 3] {
    let mut searcher = regex(Flavor::Pcre, pattern).searcher("one two é");
    let inside = searcher.find(range.clone());
    let first = searcher.find_starting_in(range.clone());
    let last = searcher.rfind(range);
    [inside, first, last].map(Result::unwrap)
}

#[test]
fn a_range_bounds_the_whole_match_or_only_its_start() {
    assert_eq!(matches_in(r"\w+", 1..6), [1..3, 1..3, 5..7].map(Some));
    assert_eq!(matches_in(r"\w+", 4..6), [4..6, 4..7, 5..7].map(Some));
}

#[test]
fn assertions_see_past_the_ends_of_a_range() {
    assert_eq!(matches_in(r"\b\w+\b", 1..6), [None, Some(4..7), Some(4..7)]);
    assert_eq!(
        matches_in(r"(?<=one )t(?=wo)", 4..5),
        [4..5, 4..5, 4..5].map(Some)
    );
}

#[test]
fn the_search_start_is_the_start_of_the_range() {
    assert_eq!(matches_in(r"\G.", 2..6), [2..3, 2..3, 2..3].map(Some));
}

#[test]
fn a_range_must_reach_past_the_text_to_allow_a_start_at_its_end() {
    assert_eq!(matches_in("$", 0..10), [Some(10..10), None, None]);
    assert_eq!(
        matches_in("$", 9..usize::MAX),
        [10..10, 10..10, 10..10].map(Some)
    );
    assert_eq!(matches_in("", 11..20), [None, None, None]);
}

#[test]
fn crlf_is_one_line_break_and_a_lone_cr_is_not() {
    let text = "a\r\nb\rc\n\r\n";
    let mut searcher = regex(Flavor::Pcre, r"(.*)\n").searcher(text).crlf(true);
    for (span, line) in [(0..3, "a\n"), (3..7, "b\rc\n"), (7..9, "\n")] {
        assert_eq!(searcher.next_match(), Ok(Some(span)));
        assert_eq!(searcher.captures().unwrap().text(0), Some(line));
    }
    assert_eq!(searcher.find(2..9), Ok(Some(3..7)));
    assert_eq!(searcher.find(0..2), Ok(None));
    assert_eq!(searcher.captures().unwrap().span(0), None);
}

#[test]
fn a_regex_says_whether_lines_can_be_searched_apart() {
    for (pattern, stays) in [
        (r"^\w+.*$", true),
        (r"(?<=a)\bb", true),
        (r"a\sb", false),
        (r"[^a]", false),
        (r"\Aa", false),
        (r"a(?=\n)", false),
        (r"\Ga", false),
    ] {
        assert_eq!(
            regex(Flavor::Pcre, pattern).stays_in_line(),
            stays,
            "{pattern}"
        );
    }
}

#[test]
fn a_regex_says_whether_it_asks_for_the_end_of_the_text() {
    assert!(regex(Flavor::Pcre, r"a|\z").asks_for_text_end());
    assert!(!regex(Flavor::Pcre, r"$|\Z").asks_for_text_end());
}

/// A gigabyte that is one chunk over and over, and counts how often it is read.
struct Gigabyte {
    chunk: String,
    reads: Cell<usize>,
}

impl Haystack for Gigabyte {
    fn len(&self) -> usize {
        self.chunk.len() << 20
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        self.reads.set(self.reads.get() + 1);
        (&self.chunk, at - at % self.chunk.len())
    }
}

#[test]
fn a_short_search_reads_only_near_its_range() {
    let text = Gigabyte {
        chunk: "word ".repeat(200),
        reads: Cell::new(0),
    };
    let range = 500_000_000..500_002_000;
    for pattern in [
        "absent",
        r"\w+@\w+",
        r"(?<=\w+ )word",
        r"x(?s).*y",
        r"\b(\w+) \1x",
        r"[a-z]+ [a-z]+ [0-9]",
    ] {
        let mut searcher = regex(Flavor::Pcre, pattern).searcher(&text);
        text.reads.set(0);
        searcher.find(range.clone()).unwrap();
        searcher.find_starting_in(range.clone()).unwrap();
        assert!(
            text.reads.get() < 20,
            "{pattern} read {} chunks",
            text.reads.get()
        );
        searcher.rfind(range.clone()).unwrap();
        assert!(
            text.reads.get() < 60,
            "{pattern} read {} chunks backwards",
            text.reads.get()
        );
    }
}

/// The pattern that a scanner picks in `"ab\n"`.
fn scan<'a>(patterns: &[&'a str], from: usize, anchors: Anchors) -> Option<&'a str> {
    let scanner = Scanner::new(
        patterns
            .iter()
            .map(|pattern| LazyRegex::new(pattern, Flavor::TextMate)),
    );
    let mut line = ScanLine::new();
    line.set_text("ab\n");
    let found = scanner.find(&mut line, from, anchors).unwrap()?;
    Some(patterns[found.pattern])
}

#[test]
fn a_scanner_passes_over_a_pattern_that_is_not_valid() {
    assert!(LazyRegex::new("(", Flavor::TextMate).get().is_err());
    assert_eq!(scan(&["(", "a"], 0, Anchors::ALL), Some("a"));
}

#[test]
fn a_scanner_can_switch_anchors_off() {
    let patterns = [r"\Aa", r"\G.", r"(?<=a)b", r"^a"];
    let no_text_start = Anchors::ALL.text_start(false);
    let no_search_start = Anchors::ALL.search_start(false);
    let neither = no_text_start.search_start(false);
    assert_eq!(scan(&patterns, 0, Anchors::ALL), Some(r"\Aa"));
    assert_eq!(scan(&patterns, 0, no_text_start), Some(r"\G."));
    assert_eq!(scan(&patterns, 0, neither), Some("^a"));
    assert_eq!(scan(&patterns, 1, Anchors::ALL), Some(r"\G."));
    assert_eq!(scan(&patterns, 1, no_search_start), Some("(?<=a)b"));
    assert_eq!(scan(&patterns, 2, no_search_start), None);
}

#[test]
fn a_scan_from_past_the_line_finds_nothing() {
    assert_eq!(scan(&["", r"\G"], 9, Anchors::ALL), None);
}

#[test]
fn a_regex_can_be_shared_between_threads() {
    let regex = regex(Flavor::Pcre, r"\b\w+ing\b");
    let text = "a singing thing, inglorious ".repeat(2000);
    std::thread::scope(|scope| {
        for _ in 0..3 {
            let matches = regex.find_iter(&text);
            scope.spawn(move || assert_eq!(matches.flatten().count(), 4000));
        }
    });
}

#[test]
fn a_scanner_can_be_shared_between_threads() {
    let scanner = Scanner::new([LazyRegex::new("ing", Flavor::Pcre)]);
    let scan_a_line = || {
        let mut line = ScanLine::new();
        line.set_text("thing");
        let found = scanner.find(&mut line, 0, Anchors::ALL).unwrap();
        assert_eq!(found.unwrap().span, 2..5);
    };
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(scan_a_line);
        }
    });
}
