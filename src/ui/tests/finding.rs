use ratatui::style::Modifier;

use super::{Session, check};
use crate::editor::Input;

#[test]
fn the_find_bar_goes_to_matches() {
    check(
        "a.txt",
        &[
            ("|a 12 b 345", r"<ctrl+f>\d+<enter>", "a ‹12| b 345"),
            ("|a 12 b 345", r"<ctrl+f>\d+<enter><f3>", "a 12 b ‹345|"),
            ("|a 12 b 345", r"<ctrl+f>\d+<enter><f3><f3>", "a ‹12| b 345"),
            ("|a 12 b 345", r"<ctrl+f>\d+<ctrl+b><enter>", "a 12 b ‹345|"),
            ("a| 12", r"<ctrl+f>\d<esc>", "a| 12"),
            ("a| 12", "<ctrl+f>1x<enter>", "a| 12"),
            ("|Ab ab", "<ctrl+f>ab<enter>", "‹Ab| ab"),
            ("|ab Ab", "<ctrl+f>Ab<enter>", "ab ‹Ab|"),
            ("|Ab ab", "<ctrl+f>ab<alt+c><enter>", "Ab ‹ab|"),
            ("|cats cat", "<ctrl+f>cat<alt+w><enter>", "cats ‹cat|"),
            ("|ab a.", "<ctrl+f>a.<alt+r><enter>", "ab ‹a.|"),
            ("‹a.| ab a.", "<ctrl+f><f3><enter>", "a. ab ‹a.|"),
            ("|a\nb\n", "<ctrl+f>$<enter><f3>", "a\nb|\n"),
            ("|a b a\r\nb", "<ctrl+f>a<ctrl+j>b<enter>", "a b ‹a\r\nb|"),
            (
                "|scat cat",
                r"<ctrl+f>\mcat<alt+v>are<enter><enter>",
                "scat ‹cat|",
            ),
            ("|x1 x2", r"<ctrl+f>x\d<alt+m>", "‹x1| ‹x2|"),
            (
                "|a b",
                "<ctrl+f>b<enter><ctrl+f>a<enter><ctrl+f><up><enter>",
                "a ‹b|",
            ),
            ("|ab", "<ctrl+f>xb<home><delete>a<enter>", "‹ab|"),
        ],
    );
}

#[test]
fn the_find_bar_counts_marks_and_tells_of_wrapping() {
    let mut session = Session::on("a.txt", "x1 x2 |x3 y");
    session.keys(r"<ctrl+f>x\d").see("3 of 3");
    assert_eq!(session.cell("x1").bg, session.cell("x2").bg);
    assert!(
        session.cell("x1").bg != session.cell("y").bg
            && session.cell("x1").bg != session.cell("x3").bg
    );
    session
        .keys("<f3>")
        .see("wrapped, 1 of 3")
        .keys("z")
        .see("No matches");
}

#[test]
fn a_half_typed_pattern_shows_its_error_and_moves_nothing() {
    let mut session = Session::with(&[("a.txt", &format!("{}needle\n", "filler\n".repeat(100)))]);
    let before = session.keys("<ctrl+f>漢?needle").find("101");
    session.keys("(");
    assert_eq!(
        (session.find("101"), session.find("↓").x),
        (before, session.find("(").x)
    );
}

#[test]
fn a_pattern_that_tells_cr_from_lf_sees_the_cr() {
    check(
        "a.txt",
        &[
            (
                "|a,b\r\nc,d\r\n",
                r"<ctrl+r>,[^\r]*<tab><alt+a>",
                "|a\r\nc\r\n",
            ),
            ("|a\r\nb\r\n", r"<ctrl+r>\r$<tab><alt+a>", "|a\nb\n"),
            (
                "|a\r\nb\r\n",
                r"<ctrl+r>\r<tab><enter><enter><esc><ctrl+home>",
                "|a\nb\n",
            ),
        ],
    );
}

#[test]
fn the_replace_dialog_steps_skips_and_replaces_all() {
    check(
        "a.txt",
        &[
            ("|a a a", "<ctrl+r>a<tab>b<enter><f3><enter><esc>", "b a b|"),
            (
                "|a a a",
                "<ctrl+r>a<tab>b<f3><f3><ctrl+b><enter><esc>",
                "a b ‹a|",
            ),
            (
                "|a a",
                "<ctrl+r>a<tab>b<enter><ctrl+z><f3><enter><esc>",
                "‹a| b",
            ),
            ("|a A", "<ctrl+r>a<tab>b<alt+a>", "|b A"),
            ("|a a", "<ctrl+r>a<tab>bb<alt+a><ctrl+z>", "|a a"),
            ("a\n‹a\na\n|a", "<ctrl+r>a<tab>b<alt+a>", "a\n‹b\nb\n|a"),
            (
                "|cat Cat CAT",
                "<ctrl+r>cat<tab>dog<alt+k><alt+a>",
                "|dog Dog DOG",
            ),
            (
                "|1 file, 2 files",
                r"<ctrl+r>file(s)?<tab>\u(?1:items:item)<f9>",
                "|1 Item, 2 Items",
            ),
            ("|a", "<ctrl+r>a<tab>$9<alt+a><enter><esc>", "|a"),
        ],
    );
    check(
        "a.py",
        &[(
            "|n = 'n'  # n",
            "<ctrl+r>n<alt+i>in code<enter><tab>m<alt+a>",
            "|m = 'n'  # n",
        )],
    );
    Session::on("a.txt", "|a a")
        .keys("<ctrl+r>a<tab>b<alt+a>")
        .see("Replaced 2 matches");
}

#[test]
fn stepping_gives_what_replace_all_gives_from_anywhere() {
    let text = "aab a\r\n\r\nba aa\r\n";
    for (pattern, template) in [
        ("^a", ""),
        ("$", ","),
        ("a*", "-"),
        ("a", "aa"),
        (r"(?<=a)a", "b"),
        (r"\b", "_"),
        (r"a\n", "x"),
        ("^", r"\n"),
    ] {
        let typed = format!("<ctrl+r>{pattern}<tab>{template}");
        let all = Session::with(&[("a.txt", text)])
            .keys(&typed)
            .keys("<alt+a>")
            .text();
        for start in ["", "<down><down>"] {
            let mut session = Session::with(&[("a.txt", text)]);
            let matches = session
                .keys(start)
                .keys(&typed)
                .editor
                .search()
                .tracker()
                .unwrap()
                .tally()
                .unwrap()
                .total;
            assert_eq!(
                session
                    .keys(&"<enter>".repeat(matches))
                    .see("that was the last")
                    .text(),
                all,
                "{pattern} after {start}"
            );
        }
    }
}

#[test]
fn the_preview_strikes_the_old_and_shows_the_new() {
    let mut session = Session::on("a.txt", "|one two\nend");
    session
        .keys(r"<ctrl+r>(o)ne|two\n<tab>\U$0!")
        .see("oneONE! two⏎TWO⏎!");
    assert!(
        session.cell("two").modifier.contains(Modifier::CROSSED_OUT)
            && !session.cell("TWO").modifier.contains(Modifier::CROSSED_OUT)
    );
    assert_eq!(session.text(), "one two\nend");
}

#[test]
fn a_group_has_one_colour_everywhere() {
    let mut session = Session::on("a.txt", "|XY");
    session.keys("<ctrl+r>(X)(Y)<tab>$2$1").see("XYYX");
    for (in_text, in_pattern, in_template) in [("XYYX", "(X", "$1"), ("YYX", "(Y", "$2")] {
        assert_eq!(
            [session.cell(in_pattern).fg, session.cell(in_template).fg],
            [session.cell(in_text).fg; 2]
        );
    }
    assert_ne!(session.cell("$1").fg, session.cell("$2").fg);
}

#[test]
fn the_panel_shows_groups_and_where_a_pattern_fails() {
    let mut session = Session::on("a.txt", "|id=42;");
    session
        .keys(r"<ctrl+r><f2>id=(?<n>\d+)<tab>#$1")
        .see("1 n     42")
        .see("becomes #42");
    session
        .keys("<shift+tab><end>,x")
        .see(r"Matches as far as  id=(?<n>\d+)  and fails at  ,x");
}

#[test]
fn matches_become_a_buffer_or_a_filter_on_lines() {
    check(
        "a.txt",
        &[
            (
                "|a1 b a2",
                r"<ctrl+r>a(\d)<tab>n$1<:extract-matches>",
                "|n1\nn2\n",
            ),
            ("|a1 b a2", r"<ctrl+r>a\d<:extract-matches>", "|a1\na2\n"),
            (
                "|a\nb\nab\n",
                "<ctrl+f>a<:keep-matching-lines>",
                "‹a|\nab\n",
            ),
            (
                "|a\nb\nab\n",
                "<ctrl+f>a<enter><:delete-matching-lines>",
                "|b\n",
            ),
        ],
    );
}

#[test]
fn history_and_saved_searches_outlive_the_process() {
    let mut session = Session::on("a.txt", "|cat scat dog");
    session.keys(
        r"<ctrl+r>\mcat<alt+v>are<enter><tab>[&]<:save-search>pets<enter><esc><ctrl+f>dog<enter>",
    );
    let mut session = session.restart(&["a.txt"]);
    session
        .keys("<ctrl+f><up>")
        .see("Find    dog")
        .keys("<down><esc>");
    assert_eq!(
        session.keys("<:saved-search>pets<enter><alt+a>").text(),
        "[cat] scat dog"
    );
}

#[test]
fn a_pattern_is_converted_to_another_flavor() {
    let mut session = Session::on("a.txt", "|ff");
    session
        .keys(r"<ctrl+f><alt+v>textmate<enter>\h+<:convert-pattern>java<enter>")
        .see("1 of 1");
    assert_eq!(
        session.editor.search().form().options().flavor.name(),
        "java"
    );
}

#[test]
fn both_fields_are_converted_and_the_differences_shown() {
    let mut session = Session::on("a.txt", "|12px");
    session
        .keys(r"<ctrl+r>\b(\d+)px<tab>$1 & em<:convert-pattern>vim<enter>")
        .see(r"\<\(\d\+\)px")
        .see(r"\1 \& em")
        .see(r"`\d` in vim does not match");
    assert_eq!(session.keys("<alt+a>").text(), "12 & em");
}

#[test]
fn a_template_that_cannot_be_converted_leaves_both_fields() {
    let mut session = Session::on("a.txt", "|ab");
    session
        .keys(r"<ctrl+r>(a)\h?<tab>\U$1<:convert-pattern>python<enter>")
        .see("cannot change case")
        .see(r"(a)\h?");
    assert_eq!(session.keys("<alt+a>").text(), "Ab");
}

#[test]
fn literal_fields_keep_their_meaning_when_converted() {
    let mut session = Session::on("a.txt", "|a.b axb");
    session.keys(r"<ctrl+r>a.b<tab>&\1<:toggle-regex><:convert-pattern>sed<enter><alt+a>");
    assert_eq!(session.text(), r"&\1 axb");
}

#[test]
fn a_search_is_pinned_and_saved_as_a_highlight() {
    let mut session = Session::with(&[
        ("a.txt", "plain QQ"),
        ("config/config.toml", "# mine\nmouse = false\n"),
    ]);
    session.keys("<ctrl+f>Q+<:pin-highlight><home>");
    assert_ne!(session.cell("QQ").bg, session.cell("plain").bg);
    session.keys("<:save-highlight>").see("in your settings");
    session.rest().see("in your settings");
    let mut session = session.restart(&["a.txt"]);
    session.until(|session| session.cell("QQ").bg != session.cell("plain").bg);
    assert!(!session.editor.setup().settings().mouse && session.editor.message().is_none());
}

#[test]
fn keys_wait_for_a_runaway_search_and_esc_ends_it() {
    let mut session = Session::with(&[("a.txt", &format!("{}\n", "ab".repeat(4000)))]);
    session
        .burst(r"<ctrl+f>(.*)(.*)(.*)(.*)\1\2\3\4[^ab\n]<enter>")
        .see("Searching…");
    session
        .input(Input::Key("esc".parse().unwrap()))
        .see("Searching cancelled");
    assert!(session.keys("<esc>!").text().starts_with("!ab"));
}

#[test]
fn in_selection_covers_every_selection() {
    for (before, script, after) in [
        ("‹a| a ‹a|", "<ctrl+r><ctrl+a>a<tab>b<alt+a>", "b a b"),
        (
            "‹a| a ‹a|",
            "<ctrl+r><ctrl+a>a<tab>b<enter><enter><enter>",
            "b a b",
        ),
        (
            "a|aa\naaa\n",
            "<alt+shift+down><alt+shift+right><ctrl+r><ctrl+a>a<tab>b<alt+a>",
            "aba\naba\n",
        ),
    ] {
        assert_eq!(
            Session::on("a.txt", before).keys(script).text(),
            after,
            "{before:?} {script}"
        );
    }
}

#[test]
fn accents_composed_otherwise_get_a_hint_and_match_with_normalize() {
    let mut session = Session::on("a.txt", "|cafe\u{301} ole\u{301}");
    session.keys("<ctrl+r>café<tab>tea").see("normalize");
    assert_eq!(session.keys("<alt+n><alt+a>").text(), "tea ole\u{301}");
}

#[test]
fn a_replacement_that_converts_line_endings_changes_the_buffers_own() {
    for (before, script, label, after) in [
        (
            "a\r\nb\r\n",
            r"<ctrl+r>\r\n<tab>\n<alt+a>",
            " LF  ",
            "\na\nb\n",
        ),
        (
            "a\r\nb\r\n",
            r"<ctrl+r>\r$<tab><enter><enter><esc>",
            " LF  ",
            "\na\nb\n",
        ),
        ("a\r\nb\r\n", r"<ctrl+t>\r$<alt+a>y", " LF  ", "\na\nb\n"),
        (
            "a\nb\n",
            r"<ctrl+r>(?<!\r)\n<tab>\r\n<alt+a>",
            "CRLF  ",
            "\r\na\r\nb\r\n",
        ),
        (
            "a\r\nb\r\n",
            r"<ctrl+r>\r\n<tab>\n<alt+a><ctrl+z>",
            "CRLF  ",
            "\r\na\r\nb\r\n",
        ),
        (
            "a\r\n",
            r"<ctrl+t>\r$<alt+a>y<:undo-project-replace>",
            "CRLF  ",
            "\r\na\r\n",
        ),
    ] {
        let mut session = Session::with(&[("a.txt", before)]);
        session.keys(script).keys("<ctrl+home><enter>").see(label);
        assert_eq!(session.text(), after, "{script}");
    }
}

#[test]
fn a_crlf_pasted_into_an_lf_buffer_is_a_line_break_to_patterns() {
    let files = [("a.txt", "a\r\nb\nc\n"), ("b.txt", "d\n")];
    let mut session = Session::with(&files).restart(&["a.txt", "b.txt"]);
    session.keys("<ctrl+a><ctrl+c><ctrl+pagedown><ctrl+v><ctrl+r>$<tab>;<alt+a>");
    assert_eq!(session.text(), "a;\r\nb;\nc;\nd;\n");
}

#[test]
fn a_replacement_leaves_the_format_that_opening_the_file_would_give() {
    let mut session = Session::with(&[("a.txt", "a\r\nb\r\n")]);
    let replaced = session
        .keys(r"<ctrl+r>a\r<tab>a<alt+a><ctrl+s>")
        .document()
        .format()
        .clone();
    assert_eq!(session.on_disk("a.txt"), "a\nb\r\n");
    assert_eq!(*session.restart(&["a.txt"]).document().format(), replaced);
}
