//! Snippets as a user fills them in, and their limits.

use std::path::Path;

use super::instance::MAX_TEXT_BYTES;
use super::*;
use crate::syntax::Languages;
use crate::syntax::indent::Unit;
use crate::text::{Change, LineEnding, Text};

/// Inserts a snippet in place of each selection, given by its start and end, of a C file.
fn insert(
    body: &str,
    text: &str,
    selections: &[(usize, usize)],
    ending: LineEnding,
) -> (Session, Text) {
    let text = Text::from(text);
    let language = Languages::new(None).by_name("c");
    let environment = Environment {
        text: &text,
        indent: Unit {
            tabs: false,
            width: 2,
            tab_width: 8,
        },
        ending,
        language: language.as_ref(),
        path: Some(Path::new("/home/project/src/my_file.c")),
        project_folder: Path::new("/home/project"),
        clipboard: "copied\ntext",
    };
    let site = |&(start, end): &(usize, usize)| Site {
        selection: start..end,
        trigger_length: 0,
    };
    let sites: Vec<Site> = selections.iter().map(site).collect();
    let (session, change) = Session::start(&Snippet::parse(body).unwrap(), &sites, &environment);
    (session, text.apply(&change))
}

/// Types into a snippet: a tab is the next stop and `^` the one before. The result has brackets around the
/// current stop.
fn type_into(mut session: Session, mut text: Text, keys: &str) -> String {
    let mut is_selected = true;
    for key in keys.chars() {
        match key {
            '\t' => session.go_to_next_stop(),
            '^' => session.go_to_previous_stop(),
            _ => {
                let mut change = Change::default();
                for stop in session.selections() {
                    let start = if is_selected { stop.start } else { stop.end };
                    change.replace(start..stop.end, &key.to_string());
                }
                text = text.apply(&change);
                session = session.follow(change.shape()).unwrap();
                text = text.apply(&session.update_mirrors(&text));
            }
        }
        is_selected = matches!(key, '\t' | '^');
    }
    let mut shown = text.to_string();
    let stops: Vec<_> = session.selections().collect();
    for stop in stops.into_iter().rev() {
        shown.insert(stop.end, ']');
        shown.insert(stop.start, '[');
    }
    shown
}

fn filled(body: &str, keys: &str) -> String {
    let (session, text) = insert(body, "", &[(0, 0)], LineEnding::Lf);
    type_into(session, text, keys)
}

fn expanded(body: &str) -> String {
    insert(body, "", &[(0, 0)], LineEnding::Lf).1.to_string()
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
            "${TM_FILENAME/_(.)|\\..*/\\U$1/g} ${NONE:${1:x}} $TM_LINE_NUMBER",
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
fn variables_have_their_values() {
    for (body, wanted) in [
        ("$TM_FILENAME $TM_FILENAME_BASE", "my_file.c my_file"),
        ("$RELATIVE_FILEPATH $TM_DIRECTORY_BASE", "src/my_file.c src"),
        ("$WORKSPACE_NAME $WORKSPACE_FOLDER", "project /home/project"),
        (
            "$LINE_COMMENT $BLOCK_COMMENT_START $BLOCK_COMMENT_END",
            "// /* */",
        ),
        ("${TM_COMMENT_START}note${TM_COMMENT_END}", "// note"),
        ("$CURSOR_INDEX $CURSOR_NUMBER", "0 1"),
        ("${SELECTION:nothing}", "nothing"),
        ("$CLIPBOARD", "copied\ntext"),
    ] {
        assert_eq!(expanded(body), wanted, "{body}");
    }
}

#[test]
fn times_and_random_values_have_their_forms() {
    for (body, form) in [
        (
            "$CURRENT_YEAR-$CURRENT_MONTH-$CURRENT_DATE",
            r"\d{4}-\d\d-\d\d",
        ),
        (
            "$CURRENT_HOUR:$CURRENT_MINUTE:$CURRENT_SECOND",
            r"\d\d:\d\d:\d\d",
        ),
        ("$CURRENT_YEAR_SHORT $CURRENT_MILLISECOND", r"\d\d \d{3}"),
        (
            "$CURRENT_DAY_NAME $CURRENT_DAY_NAME_SHORT",
            r"(\w{3})\w*day \1",
        ),
        (
            "$CURRENT_MONTH_NAME $CURRENT_MONTH_NAME_SHORT",
            r"(\w{3})\w* \1",
        ),
        (
            "$CURRENT_SECONDS_UNIX $CURRENT_MILLISECONDS_UNIX",
            r"\d{10} \d{13}",
        ),
        (
            "$CURRENT_TIMEZONE_OFFSET $CURRENT_TIMEZONE_NAME",
            r"[-+]\d\d:\d\d \S+",
        ),
        ("$RANDOM $RANDOM_HEX", r"\d{6} [\da-f]{6}"),
        ("$UUID", r"\w{8}-\w{4}-4\w{3}-[89ab]\w{3}-\w{12}"),
    ] {
        let value = expanded(body);
        let regex = lariat_engine::Regex::new(&format!("^{form}$")).unwrap();
        assert!(regex.is_match(&value).unwrap(), "{body} gave {value}");
    }
}

#[test]
fn an_unknown_variable_is_a_stop_after_the_numbered_ones() {
    assert_eq!(filled("$name ${7:a} $name", ""), "name [a] name");
    assert_eq!(filled("$name ${7:a} $name", "\tx"), "[x] a x");
}

#[test]
fn the_changes_of_case_of_vs_code_work() {
    for (case, wanted) in [
        ("camelcase", "parseHTTPReplyV2"),
        ("pascalcase", "ParseHTTPReplyV2"),
        ("snakecase", "parse_http_reply_v2"),
        ("kebabcase", "parse-http-reply-v2"),
        ("ucfirst", "ParseHTTPReply v2"),
    ] {
        let body = format!("${{1:parseHTTPReply v2}}=${{1/(.+)/<${{1:/{case}}}>/}}");
        assert_eq!(expanded(&body), format!("parseHTTPReply v2=<{wanted}>"));
    }
}

#[test]
fn every_cursor_visits_every_stop() {
    let body = "${1:$TM_SELECTED_TEXT}(${2:x}$CURSOR_NUMBER)$1;";
    for (keys, wanted) in [
        ("", "[a](x1)a; [bc](x2)bc;"),
        ("fg", "[fg](x1)fg; [fg](x2)fg;"),
        ("f\tyz", "f([yz]1)f; f([yz]2)f;"),
        ("\t\t", "a(x1)a;[] bc(x2)bc;[]"),
    ] {
        let (session, text) = insert(body, "a bc", &[(0, 1), (2, 4)], LineEnding::Lf);
        assert_eq!(type_into(session, text, keys), wanted, "{keys:?}");
    }
}

#[test]
fn lines_take_the_indentation_and_the_endings_of_the_text() {
    let (_, text) = insert("{\n\t$0\n}", "a\r\n    ", &[(7, 7)], LineEnding::CrLf);
    assert_eq!(text.to_string(), "a\r\n    {\r\n      \r\n    }");
}

#[test]
fn wrapped_lines_are_indented_together_and_keep_their_endings() {
    let body = "{\n\t$TM_SELECTED_TEXT\n}";
    let (_, text) = insert(body, " a\r\n b", &[(1, 6)], LineEnding::CrLf);
    assert_eq!(text.to_string(), " {\r\n   a\r\n   b\r\n }");
}

#[test]
fn an_edit_outside_the_stop_ends_the_session() {
    let (session, _) = insert("ab${1:c}d", "", &[(0, 0)], LineEnding::Lf);
    assert!(session.follow(Change::single(1..2, "").shape()).is_none());
}

#[test]
fn bad_and_oversized_snippets_are_refused() {
    for (body, words) in [
        ("${1/(/x/}".into(), "bad pattern"),
        ("${1:".repeat(100), "nest"),
        ("a".repeat(20_000), "longer"),
    ] {
        let error = Snippet::parse(&body).err().unwrap();
        assert!(error.to_string().contains(words), "{body}");
    }
}

#[test]
fn mirrors_that_double_stop_growing_at_the_limit() {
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
        if Snippet::parse(&body).is_ok() {
            let (session, text) = insert(&body, " ", &[(0, 0), (1, 1)], LineEnding::Lf);
            let shown = type_into(session, text, &keys);
            assert_eq!(shown.matches(']').count(), 2, "{body} {keys:?}");
        }
    }
}

#[test]
fn a_transformation_that_runs_away_leaves_its_text_as_it_is() {
    let word = format!("{}cb", "a".repeat(60));
    let body = format!(
        "${{1:{word}}} ${{1/{}/x/}}",
        crate::syntax::time_limit::RUNAWAY
    );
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

#[test]
fn a_body_from_vscode_has_its_regexes_read_as_javascript() {
    let body = Snippet::body_from_vscode(r"${1:é1} ${1/\w/<$0>/g} ${1/[[]|^./_/}").unwrap();
    assert_eq!(body, r"${1:é1} ${1/\w/<$0>/gj} ${1/[[]|^./_/j}");
    assert_eq!(filled(&body, ""), "[é1] é<1> _1");
}

#[test]
fn a_javascript_regex_takes_lines_and_line_breaks_only_by_its_flags() {
    for (flags, wanted) in [("gj", "-\nb"), ("gmj", "-\n-"), ("gsj", "-")] {
        let body = format!("${{1:a\nb}}|${{1/^.+/-/{flags}}}");
        assert_eq!(filled(&body, ""), format!("[a\nb]|{wanted}"));
    }
}
