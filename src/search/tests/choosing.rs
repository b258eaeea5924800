//! Choosing among matches, pairs, and numbering; and that every way to the matches agrees on them.

use std::ops::Range;

use fastrand::Rng;
use lariat_engine::{Cancel, SearchError};

use super::*;
use crate::text::Line;

/// Options are written `name=value`, and pairs `from>to`, with `;` between them.
fn compiled(options: &str) -> Finder {
    let mut query = Query::default();
    let mut pairs = Vec::new();
    for option in options.split("; ") {
        match (option, option.split_once('=')) {
            ("lines", _) => query.lines = true,
            ("-F", _) => query.literal = true,
            ("-w", _) => query.whole_word = true,
            ("-x", _) => query.whole_line = true,
            ("-i", _) => query.ignore_case = true,
            ("case", _) => query.preserve_case = true,
            ("naming", _) => query.preserve_naming = true,
            (_, Some(("where", pattern))) => query.only_where.push(pattern.into()),
            (_, Some(("unless", pattern))) => query.unless.push(pattern.into()),
            (_, Some(("within", pattern))) => query.within = Some(pattern.into()),
            (_, Some(("nth", which))) => query.nth = Some(which.parse().unwrap()),
            _ => {
                let (pattern, template) = option.split_once('>').unwrap();
                pairs.push(Pair {
                    pattern: pattern.into(),
                    template: template.into(),
                });
            }
        }
    }
    let first = pairs.remove(0);
    query.pattern = first.pattern;
    query.pairs = pairs.into();
    query
        .compile()
        .unwrap()
        .with_template(&first.template)
        .unwrap()
}

fn replaced(finder: &Finder, text: &str) -> Result<String, ReplaceError> {
    let subject = subject(text);
    let replaced = finder.replace(
        &subject,
        &Regions::whole(&subject.text),
        &Progress::default(),
    )?;
    Ok(subject.text.apply(&replaced.change).to_string())
}

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (options, text, expected) in cases {
        assert_eq!(
            replaced(&compiled(options), text).unwrap(),
            *expected,
            "{options}"
        );
    }
}

#[test]
fn matches_are_chosen_by_line_region_and_number() {
    check(&[
        (r"\s+>_; lines", "a b\r\n\r\nc \r\n", "a_b\r\n\r\nc_\r\n"),
        (r"\z>!; lines", "a\n\nb\n", "a!\n!\nb!\n"),
        ("^>x; lines", "", ""),
        (
            "a>X; where=1$; where=b; unless=c",
            "ab1\r\na1\r\nabc1\r\nba1",
            "Xb1\r\na1\r\nabc1\r\nbX1",
        ),
        (r"a>X; unless=\s", "a\na b\n", "X\na b\n"),
        ("^>X; where=^$", "a\n\nb\n", "a\nX\nb\n"),
        ("a.>X; -F; -i; where=^B", "ba. ab\n", "bX ab\n"),
        (r"\w+>X; within=b.", "abcd b", "aXd b"),
        (r"x*>-; within=a", "aab", "-a-a-b"),
        (r#",>_; within="[^"]*""#, "\",\n,\",", "\"_\n_\","),
        (
            r#",>_; lines; within="[^"]*""#,
            "\",\n\",\",",
            "\",\n\"_\",",
        ),
        (
            r"a>X; lines; nth=1; within=(?s)\[.*\]",
            "a[a a\na a]",
            "a[X a\nX a]",
        ),
        ("a>X; nth=2-", "a a\na", "a X\nX"),
        ("a>X; nth=1,last", "a a a", "X a X"),
        ("a>X; nth=1,last", "a", "X"),
        ("a(.)>$1; lines; nth=last", "a1a2\nb\na3\n", "a12\nb\n3\n"),
        ("a>X; nth=last; where=b", "ab a\na", "ab X\na"),
        (r"a>X; nth=last; within=\(.*?\)", "(a)(aa)()a", "(a)(aX)()a"),
        ("a>$index; nth=2-; unless=b", "a a\nab\na", "a 1\nab\n2"),
    ]);
}

#[test]
fn a_bad_number_is_refused() {
    for which in [
        "",
        "0",
        "0-2",
        "3-1",
        "-1",
        "first",
        "1,",
        "99999999999999999999",
    ] {
        assert!(which.parse::<Nth>().is_err(), "{which}");
    }
}

#[test]
fn pairs_are_replaced_in_one_pass() {
    check(&[
        ("a>b; b>a", "abba", "baab"),
        ("x>0; a>1; ab>2; a>3", "ab", "1b"),
        ("a>1; ab>2; abc>3; -F", "abcaba", "321"),
        ("x>0; a>1; a b>2; -F; -w", "a b, a bc, ab", "2, 1 bc, ab"),
        ("x>0; ab>1; b>2; -x", "ab\r\nabb\r\nb", "1\r\nabb\r\n2"),
        ("x>0; É>1; sk>2; -i", "\u{212A}é ſ\u{212A}!", "\u{212A}1 2!"),
        ("x>0; cat>dog; -i; case", "Cat CAT", "Dog DOG"),
        (r"x>0; a>1\n; b\nc>2", "a\r\nb\r\nc", "1\r\n\r\n2"),
        ("(a)>$1$index; b>$index$0; c>-", "acb", "a1-3b"),
        (r"ab>X; b\Kc>Y", "abc bc", "Xc bY"),
        ("a>X; b*>-", "abc", "X-c-"),
        ("a>X; b>Y; lines; nth=last", "ab\nba", "aY\nbX"),
    ]);
}

#[test]
fn a_name_is_renamed_in_each_style() {
    check(&[
        (
            "old_name>new_long_title; naming",
            "old_name OLD_NAME oldName OldName old-name Old-Name",
            "new_long_title NEW_LONG_TITLE newLongTitle NewLongTitle new-long-title New-Long-Title",
        ),
        (
            "oldName>title; naming; -F",
            "get_old_name OLD_NAME OldName",
            "get_title TITLE Title",
        ),
        (
            "user>team_member; naming",
            "user User USER",
            "team_member TeamMember TEAM_MEMBER",
        ),
        ("old.name>newTitle; naming", "old name", "new title"),
    ]);
}

#[test]
fn a_failed_calculation_names_its_line() {
    let error = replaced(&compiled(r"\w>$calc($0)"), &("1\n".repeat(40) + "x\ny\n")).unwrap_err();
    assert_eq!(
        (error.cause, error.line),
        (SearchError::NotANumber, Some(Line(40)))
    );
}

#[test]
fn serials_go_on_from_file_to_file() {
    let tree = Tree::of(&[("a", "@ @"), ("b", "-"), ("d/c", "\n@")]);
    tree.replace("@", "$serial.$index.$line.$filename.${path/\\W/+/}");
    assert_eq!(tree.read("a"), "1.1.1.a.a 2.2.1.a.a");
    assert_eq!(tree.read("d/c"), "\n3.1.2.c.d+c");
}

fn random_text(random: &mut Rng) -> String {
    let line_break = if random.bool() { "\n" } else { "\r\n" };
    let pieces = ["a", "a", "b", "ab", "É", "\u{212A}", " ", "'", line_break];
    (0..random.usize(0..40))
        .filter_map(|_| random.choice(pieces))
        .collect()
}

#[test]
fn plain_pairs_find_what_their_alternation_does() {
    let mut random = Rng::with_seed(17);
    for _ in 0..400 {
        let word = |random: &mut Rng| -> String {
            (0..random.usize(1..4))
                .filter_map(|_| random.choice(["a", "b", "é", "k", " "]))
                .collect()
        };
        let mut words: Vec<String> = (0..5).map(|_| word(&mut random)).collect();
        let option = random.choice(["lines", "-w", "-i", "-x"]).unwrap();
        let pairs: Vec<String> = words.iter().map(|word| format!("{word}>#")).collect();
        let mut as_pairs = format!("{}; {option}", pairs.join("; "));
        if random.bool() {
            as_pairs += "; -F";
            words.sort_by_key(|word| std::cmp::Reverse(word.len()));
        }
        let as_one = format!("{}>#; {option}", words.join("|"));
        let text = random_text(&mut random);
        assert_eq!(
            replaced(&compiled(&as_pairs), &text),
            replaced(&compiled(&as_one), &text),
            "{as_pairs} in {text:?}"
        );
    }
}

#[test]
fn what_is_shown_at_any_place_is_what_replace_all_writes() {
    let searches = [
        "a>$index.$line",
        r"\b>$index",
        "a*>x",
        r"a\s*b>$index",
        "a>1; ab>2; b*>$index",
        r"a\Kb>1; a>2; É>3",
    ];
    let choices = [
        "lines",
        "where=b",
        "unless='",
        "within='[^']*'",
        "within=[ab]+",
        "nth=2-4",
        "nth=last",
        "nth=1,last",
    ];
    let cancel = Cancel::new();
    let mut random = Rng::with_seed(3);
    for _ in 0..1500 {
        let mut options = vec![random.choice(searches).unwrap()];
        options.extend(choices.iter().filter(|_| random.u8(..5) == 0));
        let options = options.join("; ");
        let finder = compiled(&options);
        let source = random_text(&mut random);
        let subject = subject(&source);
        let text = &subject.text;
        let cut = text.line_start(text.line_of(random.usize(..=text.len())));
        let regions = if random.bool() {
            Regions::whole(text)
        } else {
            Regions::of([
                0..cut,
                text.line_start(text.line_of(cut).next())..text.len(),
            ])
        };
        let change = finder
            .replace(&subject, &regions, &Progress::default())
            .unwrap()
            .change;
        let written: Vec<(Range<usize>, String)> = change
            .edits()
            .map(|(edit, new)| (edit.old, new.to_owned()))
            .collect();
        let index = MatchIndex::new(finder, subject.clone(), regions);
        for _ in 0..6 {
            let at = text.floor_char(random.usize(..=text.len()));
            let shown =
                |found: Option<Match>| found.map(|found| (found.range, found.replacement.unwrap()));
            let next = index.first(at..text.len() + 1, |_| true, &cancel).unwrap();
            let previous = index.last(0..at, |_| true, &cancel).unwrap();
            let (before, after) =
                written.split_at(written.partition_point(|(range, _)| range.start < at));
            assert_eq!(
                shown(next).as_ref(),
                after.first(),
                "{options} in {source:?} from {at}"
            );
            assert_eq!(
                shown(previous).as_ref(),
                before.last(),
                "{options} in {source:?} before {at}"
            );
        }
    }
}
