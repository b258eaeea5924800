//! The rules of search and replace, and that every way through them agrees.

use std::ops::Range;

use lariat_engine::{Cancel, Flavor, SearchError};

use super::*;
use crate::search::case::in_case_of;
use crate::syntax::Languages;

fn replace_in(finder: &Finder, subject: &Subject, range: Range<usize>) -> String {
    let replaced = finder.replace(subject, &Regions::of([range]), &Progress::default());
    subject.text.apply(&replaced.unwrap().change).to_string()
}

fn replace_all(finder: &Finder, subject: &Subject) -> String {
    replace_in(finder, subject, 0..subject.text.len())
}

fn all<H: Searchable + ?Sized>(mut matches: Matches<H>) -> Vec<Range<usize>> {
    std::iter::from_fn(|| matches.next().unwrap()).collect()
}

#[test]
fn replacements_follow_the_rules() {
    let cases = [
        ("x*", "-", "axxb\n", "-a-b-\n"),
        ("^", "> ", "a\n\nb\n", "> a\n> \n> b\n"),
        ("$", ";", "a\nb", "a;\nb;"),
        (r"\z", "end", "a\n", "a\nend"),
        (r"\n*\z", r"\n", "a\n\n\n", "a\n"),
        ("", "|", "é😀\r\nx", "|é|😀|\r\n|x|"),
        (r"a\K", "-", "aaa", "a-a-a-"),
        (r"\Ga", "b", "aaxa", "bbxa"),
        (r"(?<=a)a", "b", "aaa", "abb"),
        (r"\s+$", "", "a \r\nb\t\r\nc", "a\r\nb\r\nc"),
        (r"(a)\n(b)", r"$2\n$1", "a\r\nb\r\n", "b\r\na\r\n"),
        (r"a\nb", "<$0>", "a\r\nb\r\n", "<a\r\nb>\r\n"),
        (",", r"\r\n", "a,b\r\n", "a\r\nb\r\n"),
        (r"(.+)\n", r"$1\n", "a\r\r\nb\r\n", "a\r\r\nb\r\n"),
        (r"\n", r"\r\n", "a\nb\n", "a\r\nb\r\n"),
        ("$", "!", "a\r\nb\nc\r\n", "a!\r\nb!\nc!\r\n"),
    ];
    for (pattern, template, text, expected) in cases {
        assert_eq!(
            replace_all(&finder(pattern, template), &subject(text)),
            expected,
            "{pattern}"
        );
    }
}

#[test]
fn a_selection_of_whole_lines_does_not_reach_the_next() {
    assert_eq!(
        replace_in(&finder("^", "> "), &subject("a\nb\nc\n"), 2..4),
        "a\n> b\nc\n"
    );
    assert_eq!(
        replace_in(&finder("^|$", "|"), &subject("abc\n"), 1..2),
        "abc\n"
    );
}

/// Compares listing, counting, stepping back from `at`, and replacing.
fn assert_all_ways_agree(finder: &Finder, text: &str, at: usize) {
    let cancel = Cancel::new();
    let (subject, length) = (subject(text), text.len());
    let expected = all(finder.matches(&subject, 0..length, &cancel));
    let context = format!("{} in {text:?}", finder.regex().as_str());
    assert_eq!(
        all(finder.matches_in(text, &decode(text.as_bytes(), None).format, None, &cancel)),
        expected,
        "{context}"
    );
    assert_eq!(
        all(finder.matches_starting_in(&subject, 0..length, &cancel)),
        expected,
        "{context}"
    );

    let earlier = expected.iter().filter(|found| found.start < at);
    let whole = Regions::whole(&subject.text);
    let tally = Tally {
        before: earlier.clone().count(),
        total: expected.len(),
    };
    assert_eq!(
        finder.count(&subject, &whole, at, &Progress::default()),
        Ok(tally),
        "{context}"
    );
    let index = MatchIndex::new(finder.clone(), subject.clone(), whole.clone());
    let last = index.last(0..at, |_| true, &cancel).unwrap();
    assert_eq!(
        last.map(|found| found.range),
        earlier.cloned().next_back(),
        "{context} before {at}"
    );
    let change = finder
        .replace(&subject, &whole, &Progress::default())
        .unwrap()
        .change;
    assert_eq!(
        change.edits().map(|(edit, _)| edit.old).collect::<Vec<_>>(),
        expected,
        "{context}"
    );
}

#[test]
fn every_way_to_the_matches_agrees() {
    let patterns = [
        "a",
        "a*",
        "^",
        "$",
        "aa",
        r"\b",
        ".*",
        r"a\s*b",
        r"\n",
        r"b\K",
        r"\z",
        "[^b]+",
        "a[^a]*a",
        r"(?<=\n).",
        r"\r$",
        r"[^\r]+",
        r"$|\r\r",
    ];
    let with_own_stepping = [
        (Flavor::Vim, "a*"),
        (Flavor::Vim, r"\n\|$"),
        (Flavor::Vim, r"\(a\zeb\|b\).\="),
        (Flavor::Ere, "a*|[^a]+"),
        (Flavor::JavaScript, "a*"),
        (Flavor::Python, "a*?"),
        (Flavor::Boost, r"^|b\K"),
    ];
    let in_pcre = patterns.map(|pattern| (Flavor::Pcre, pattern));
    let mut random = fastrand::Rng::with_seed(1);
    for (flavor, pattern) in in_pcre.into_iter().chain(with_own_stepping) {
        let query = Query {
            flavor,
            ..query(pattern)
        };
        let finder = query.compile().unwrap().with_template("<$0>").unwrap();
        for _ in 0..40 {
            let pieces = [
                "a",
                "a",
                "b",
                "é",
                " ",
                "\n",
                if random.bool() { "\r\n" } else { "\n" },
            ];
            let text: String = (0..random.usize(0..60))
                .filter_map(|_| random.choice(pieces))
                .collect();
            let at = text.floor_char_boundary(random.usize(0..=text.len()));
            assert_all_ways_agree(&finder, &text, at);
        }
    }
}

#[test]
fn a_cancelled_search_gives_no_change() {
    let progress = Progress::default();
    progress.cancel();
    let subject = subject(&"a\n".repeat(99));
    assert_eq!(
        finder("a", "b").replace(&subject, &Regions::whole(&subject.text), &progress),
        Err(SearchError::Cancelled.into())
    );
}

#[test]
fn case_is_kept_word_by_word() {
    let cases = [
        ("cat", "Dog", "dog"),
        ("Cat", "dog", "Dog"),
        ("Cat", "DOG", "Dog"),
        ("CAT", "big dog", "BIG DOG"),
        ("Cat", "big dog", "Big dog"),
        ("A", "the", "The"),
        ("old-Name", "new-title", "new-Title"),
        ("OLD_name", "new_title", "NEW_title"),
        ("Old Name", "a new title", "A New Title"),
        ("OldName", "newTitle", "NewTitle"),
        ("oldName", "NewTitle", "newTitle"),
        ("_Old", "__new", "__New"),
        ("Can't", "won't", "Won't"),
        ("Été", "über", "Über"),
        ("42", "aS iS", "aS iS"),
    ];
    for (matched, replacement, expected) in cases {
        assert_eq!(in_case_of(matched, replacement), expected, "{matched}");
    }
}

#[test]
fn only_capitals_that_stand_for_themselves_make_case_count() {
    let cases = [
        ("foo", true),
        ("Foo", false),
        ("[A-Z]", false),
        (r"\W\S\p{Lu}[\W\x4A]", true),
        ("(?P<Name>x)", true),
    ];
    for (pattern, ignores) in cases {
        assert_eq!(!query(pattern).has_capital(), ignores, "{pattern}");
    }
    let literal = Query {
        literal: true,
        ..query(r"\W")
    };
    assert!(literal.has_capital());
}

#[test]
fn scopes_narrow_the_matches() {
    let language = Languages::new(None).by_name("python");
    let subject = Subject {
        language,
        ..subject("x = 'x'  # x\n")
    };
    let names = |names: &str| names.split_whitespace().map(Into::into).collect();
    let cases = [
        ("comment", "", "x = 'x'  # y\n"),
        ("comment string", "", "x = 'y'  # y\n"),
        ("", "comment string", "y = 'x'  # x\n"),
    ];
    for (only_in, not_in, expected) in cases {
        let query = Query {
            only_in: names(only_in),
            not_in: names(not_in),
            ..query("x")
        };
        let finder = query.compile().unwrap().with_template("y").unwrap();
        // The second time, the scopes are the kept ones.
        assert_eq!(
            [
                replace_all(&finder, &subject),
                replace_all(&finder, &subject)
            ],
            [expected; 2]
        );
    }
}

#[test]
fn matches_are_extracted_and_their_lines_kept_or_deleted() {
    let subject = subject("a1 b2\r\nnone\r\nc3\r\nlast");
    let progress = Progress::default();
    let whole = Regions::whole(&subject.text);
    assert_eq!(
        finder(r"(\w)(\d)", "$2$1")
            .extract(&subject, &whole, &progress)
            .unwrap()
            .to_string(),
        "1a\n2b\n3c\n"
    );
    let cases = [
        (r"\d", LineFilter::KeepMatching, "a1 b2\r\nc3\r\n", 2),
        (r"\d", LineFilter::DeleteMatching, "none\r\nlast", 2),
        (r"e\nc", LineFilter::KeepMatching, "none\r\nc3\r\n", 2),
        (
            r"none\n",
            LineFilter::DeleteMatching,
            "a1 b2\r\nc3\r\nlast",
            1,
        ),
    ];
    for (pattern, filter, expected, removed) in cases {
        let filtered = finder(pattern, "")
            .filter_lines(&subject, &whole, filter, &progress)
            .unwrap();
        assert_eq!(
            (
                &*subject.text.apply(&filtered.change).to_string(),
                filtered.count
            ),
            (expected, removed),
            "{pattern}"
        );
    }
}

#[test]
fn a_pattern_that_finds_nothing_is_explained() {
    let text = subject("order 4711: shipped\r\n");
    let cases = [
        (r"order \d+ shipped", Some(r"order \d+")),
        (r"(\d+: (lost|sent))", Some(r"(\d+: (lost|s")),
        ("z+", None),
    ];
    for (pattern, expected) in cases {
        let length = query(pattern).longest_matching_prefix(&text, &Cancel::new());
        assert_eq!(length.map(|length| &pattern[..length]), expected);
    }
}

#[test]
fn an_error_names_its_field() {
    let error = query(r"a\mb").compile().err().unwrap();
    assert!(
        error.part == QueryPart::Pattern && error.span == (1..3),
        "{error:?}"
    );
    assert_eq!(
        finder("a", "").with_template("$2").err().unwrap().part,
        QueryPart::Template
    );
}

#[test]
fn parallel_results_come_in_order_and_stop_at_an_error() {
    let mut seen = Vec::new();
    let work = |number: u32| {
        (0..number % 3).for_each(|_| std::thread::yield_now());
        number
    };
    let deliver = |number| {
        seen.push(number);
        if number < 500 { Ok(()) } else { Err(number) }
    };
    assert_eq!(in_order(0.., work, deliver), Err(500));
    assert_eq!(seen, (0..=500).collect::<Vec<_>>());
}
