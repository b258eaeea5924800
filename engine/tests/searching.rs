//! What the public search API answers, case by case.

use lariat_engine::{Anchors, Flavor, Haystack, LazyRegex, Regex, RegexBuilder, ScanLine, Scanner};
use std::cell::Cell;
use std::ops::Range;

fn regex(flavor: Flavor, pattern: &str) -> Regex {
    RegexBuilder::new(pattern).flavor(flavor).build().unwrap()
}

/// Each match as its groups, with `-` for one that is unset: `ab,a,- c,-,c`.
fn matches(regex: &Regex, text: &str) -> String {
    let (mut searcher, mut all) = (regex.searcher(text), Vec::new());
    while searcher.next_match().unwrap().is_some() {
        let groups = searcher.captures().unwrap();
        all.push(
            (0..groups.len())
                .map(|group| groups.text(group).unwrap_or("-"))
                .collect::<Vec<_>>()
                .join(","),
        );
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

#[test]
fn a_range_bounds_the_match_but_not_what_it_sees() {
    type Found = Option<Range<usize>>;
    let text = "one two é";
    let cases: [(&str, Range<usize>, Found, Found, Found); 8] = [
        (r"\w+", 1..6, Some(1..3), Some(1..3), Some(5..7)),
        (r"\w+", 4..6, Some(4..6), Some(4..7), Some(5..7)),
        (r"\b\w+\b", 1..6, None, Some(4..7), Some(4..7)),
        (
            r"(?<=one )t(?=wo)",
            4..5,
            Some(4..5),
            Some(4..5),
            Some(4..5),
        ),
        (r"\G.", 2..6, Some(2..3), Some(2..3), Some(2..3)),
        (r"$", 0..10, Some(10..10), None, None),
        (
            r"$",
            9..usize::MAX,
            Some(10..10),
            Some(10..10),
            Some(10..10),
        ),
        (r"", 11..20, None, None, None),
    ];
    for (pattern, range, inside, starting, last) in cases {
        let mut searcher = regex(Flavor::Pcre, pattern).searcher(text);
        let found = [
            searcher.find(range.clone()),
            searcher.find_starting_in(range.clone()),
            searcher.rfind(range.clone()),
        ];
        assert_eq!(
            found,
            [Ok(inside), Ok(starting), Ok(last)],
            "{pattern} in {range:?}"
        );
    }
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
    assert!(regex(Flavor::Pcre, r"a|\z").asks_for_text_end());
    assert!(!regex(Flavor::Pcre, r"$|\Z").asks_for_text_end());
}

/// A gigabyte that is one chunk over and over, and counts how often it is read.
struct Endless {
    chunk: String,
    reads: Cell<usize>,
}

impl Haystack for Endless {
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
    let text = Endless {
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

#[test]
fn a_scanner_can_switch_anchors_off_and_passes_over_bad_patterns() {
    let patterns = [r"(", r"\Aa", r"\G.", r"(?<=a)b", r"^a"]
        .map(|pattern| LazyRegex::new(pattern, Flavor::TextMate));
    assert!(patterns[0].get().is_err());
    let (scanner, mut line) = (Scanner::new(patterns), ScanLine::new());
    line.set_text("ab\n");
    let cases = [
        (0, true, true, Some(1)),
        (0, false, true, Some(2)),
        (0, false, false, Some(4)),
        (1, true, true, Some(2)),
        (1, true, false, Some(3)),
        (2, true, false, None),
        (9, true, true, None),
    ];
    for (from, text_start, search_start, expected) in cases {
        let found = scanner
            .find(
                &mut line,
                from,
                Anchors::ALL
                    .text_start(text_start)
                    .search_start(search_start),
            )
            .unwrap();
        assert_eq!(
            found.map(|found| found.pattern),
            expected,
            "from {from}, {text_start}, {search_start}"
        );
    }
}

#[test]
fn regexes_and_scanners_can_be_shared_between_threads() {
    let (regex, text) = (
        regex(Flavor::Pcre, r"\b\w+ing\b"),
        "a singing thing, inglorious ".repeat(2000),
    );
    let scanner = Scanner::new([LazyRegex::new("ing", Flavor::Pcre)]);
    std::thread::scope(|scope| {
        for _ in 0..3 {
            let (mut searcher, mut line, scanner) =
                (regex.searcher(text.as_str()), ScanLine::new(), &scanner);
            scope.spawn(move || {
                assert_eq!(
                    std::iter::from_fn(|| searcher.next_match().unwrap()).count(),
                    4000
                );
                line.set_text("thing");
                let anchors = Anchors::ALL;
                assert_eq!(
                    scanner.find(&mut line, 0, anchors).unwrap().unwrap().span,
                    2..5
                );
            });
        }
    });
}
