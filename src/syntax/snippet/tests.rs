//! Snippets as a user fills them in, and their limits.

use super::*;

const UNIT: Unit = Unit {
    tabs: false,
    width: 2,
    tab_width: 8,
};

fn start(body: &str, text: &Text, ending: LineEnding) -> Result<(Session, Change), String> {
    let variables = |name: &str| (name == "TM_FILENAME").then(|| "my_file.rs".to_owned());
    Session::start(body, &variables, text.len()..text.len(), text, UNIT, ending)
}

/// Inserts a snippet and types into it: a tab is the next stop and `^` the one before.
/// The result has brackets around the current stop.
fn filled(body: &str, keys: &str) -> String {
    let (mut session, change) = start(body, &Text::default(), LineEnding::Lf).unwrap();
    let mut text = Text::default().apply(&change);
    let mut replaces = true;
    for key in keys.chars() {
        match key {
            '\t' => drop(session.next()),
            '^' => drop(session.previous()),
            _ => {
                let stop = session.selection();
                let change = Change::single(
                    if replaces { stop.start } else { stop.end }..stop.end,
                    &key.to_string(),
                );
                text = text.apply(&change);
                assert!(session.edited(change.shape()));
                text = text.apply(&session.sync(&text).unwrap_or_default());
            }
        }
        replaces = matches!(key, '\t' | '^');
    }
    let mut shown = text.to_string();
    let stop = session.selection();
    shown.insert(stop.end, ']');
    shown.insert(stop.start, '[');
    shown
}

#[test]
fn stops_mirrors_variables_and_transformations_work_as_in_textmate() {
    for (body, keys, wanted) in [
        ("plain", "", "plain[]"),
        ("${2:b} ${1:a} $0!", "", "b [a] !"),
        ("${2:b} ${1:a} $0!", "x\tyz\t", "yz x []!"),
        ("$1$2$3", "\t\tc^b^a", "[a]bc"),
        ("$1 = ${1:é}; $1", "", "é = [é]; é"),
        ("$1$1-$1", "ab", "[ab]ab-ab"),
        ("f(${1:a, ${2:b}})$0", "\tx", "f(a, [x])"),
        ("f(${1:a, ${2:b}})$0", "x\t", "f(x)[]"),
        ("${1:a} ${2:<$1>} $2", "x", "[x] <x> <x>"),
        ("${1:a $1}", "", "[a ]"),
        (
            "${1:name} ${1/./\\u$0/} ${1/[aeiou]/_/g}",
            "value",
            "[value] Value v_l__",
        ),
        ("$1${1/(.+)|/(?1:;:empty)/}", "", "[]empty"),
        ("${1:a/B} ${1/\\/(b)/${1:/downcase}\\//i}", "", "[a/B] ab/"),
        (
            "${TM_FILENAME/_(.)|\\..*/\\U$1/g} ${NONE:${1:x}} $TM_LINE_NUMBER$NONE",
            "",
            "myFile [x] 1",
        ),
        ("${1|one,two|}", "", "[one]"),
        (
            "\\$1 \\\\ \\n `ls` $(ls) $ } ${1:open",
            "",
            "$1 \\ \\n `ls` $(ls) $ } ${1:open[]",
        ),
    ] {
        assert_eq!(filled(body, keys), wanted, "{body}");
    }
}

#[test]
fn lines_take_the_indentation_and_the_endings_of_the_text() {
    let text = Text::from("a\r\n    ");
    let (_, change) = start("{\n\t$0\n}", &text, LineEnding::CrLf).unwrap();
    assert_eq!(
        text.apply(&change).to_string(),
        "a\r\n    {\r\n      \r\n    }"
    );
}

#[test]
fn an_edit_outside_the_stop_ends_the_session() {
    let (mut session, _) = start("ab${1:c}d", &Text::default(), LineEnding::Lf).unwrap();
    assert!(!session.edited(Change::single(1..2, "").shape()));
}

#[test]
fn bad_and_oversized_snippets_are_refused() {
    for (body, words) in [
        ("${1/(/x/}".into(), "bad pattern"),
        ("${1:".repeat(100), "nest"),
        ("a".repeat(20_000), "longer"),
    ] {
        assert!(
            start(&body, &Text::default(), LineEnding::Lf)
                .err()
                .unwrap()
                .contains(words),
            "{body}"
        );
    }
    let doubling: String = (1..40)
        .map(|stop| format!("${{{}:${stop}${stop}}}", stop + 1))
        .collect();
    assert!(filled(&format!("${{1:ab}}{doubling}"), "").len() <= MAX_TEXT_BYTES + 2);
}

#[test]
fn no_body_and_no_keys_cause_a_panic() {
    let pieces = [
        "$1",
        "$2",
        "$0",
        "${1:",
        "${2:",
        "${0:",
        "}",
        "é",
        "\\",
        "${1/./$0$0/g}",
        "${A:",
        "$",
        "/",
        "|",
        "${3|",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let body: String = (0..random.usize(..9))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        let keys: String = (0..6)
            .map(|_| ['\t', '^', 'ü', 'x'][random.usize(..4)])
            .collect();
        if start(&body, &Text::default(), LineEnding::Lf).is_ok() {
            assert!(filled(&body, &keys).contains(']'), "{body} {keys:?}");
        }
    }
}

#[test]
fn a_transformation_that_runs_away_leaves_its_text_as_it_is() {
    let word = format!("{}cb", "a".repeat(60));
    let body = format!("${{1:{word}}} ${{1/{}/x/}}", crate::syntax::brief::RUNAWAY);
    assert_eq!(filled(&body, ""), format!("[{word}] {word}"));
}

#[test]
fn mirrors_of_mirrors_follow_eight_deep() {
    for (depth, follows) in [(8, true), (9, false)] {
        let chain: String = (1..depth)
            .map(|stop| format!(" ${{{stop}:${}}}", stop + 1))
            .collect();
        let shown = filled(&format!("$1{chain} ${{{depth}:x}}"), "");
        assert_eq!(shown.starts_with('x'), follows, "{shown}");
    }
}
