//! Commands on whole lines.

use super::random_input::{self, scribble};
use super::{Session, check};

const FOLDED: &str = "top\n|def f():\n    a\n    b\nend\n";

#[test]
fn joining_leaves_one_space_between_words() {
    check(
        "a.txt",
        &[
            ("|a\n   b\nc", "<alt+j>", "|a b\nc"),
            ("‹a\n\nb|\n", "<alt+j>", "‹a b|\n"),
            ("|a\n\nb\n", "<alt+j><alt+j>", "|a b\n"),
            ("‹a\n  \n\t\n  b|\r\n", "<alt+j>", "‹a b|\r\n"),
        ],
    );
}

#[test]
fn the_last_line_break_is_neither_lost_nor_added() {
    for (before, script, after) in [
        ("a\n|b\n", "<alt+j>", "a\nb\n"),
        ("‹a\nb\n|", "<alt+j>", "a b\n"),
        ("a\n|b\n", "<alt+down>", "a\nb\n"),
        ("a\nb\n|", "<alt+up>", "a\nb\n"),
        ("a\r\n|b", "<alt+up>", "b\r\na"),
        ("|a\r\nb", "<alt+down>", "b\r\na"),
        ("|b\na", "<:sort-lines>", "a\nb"),
    ] {
        assert_eq!(
            Session::on("a.txt", before).keys(script).text(),
            after,
            "{before:?} {script}"
        );
    }
}

#[test]
fn a_closed_fold_counts_as_one_line() {
    for (script, after) in [
        ("<alt+up>", "def f():\n    a\n    b\ntop\nend\n"),
        ("<alt+down>", "top\nend\ndef f():\n    a\n    b\n"),
        ("<up><alt+down>", "def f():\n    a\n    b\ntop\nend\n"),
        ("<down><alt+up>", "top\nend\ndef f():\n    a\n    b\n"),
        ("<ctrl+k>", "top\nend\n"),
        ("<ctrl+x><up><ctrl+v>", "def f():\n    a\n    b\ntop\nend\n"),
        (
            "<ctrl+u>",
            "top\ndef f():\n    a\n    b\ndef f():\n    a\n    b\nend\n",
        ),
        ("<ctrl+l><delete>", "top\nend\n"),
        ("<end><enter>x", "top\ndef f():\n    a\n    b\nx\nend\n"),
        ("<ctrl+/>", "top\n# def f():\n#     a\n#     b\nend\n"),
        (
            "<:indent>",
            "top\n    def f():\n        a\n        b\nend\n",
        ),
    ] {
        assert_eq!(
            Session::on("a.py", FOLDED).keys("<f7>").keys(script).text(),
            after,
            "{script}"
        );
    }
}

#[test]
fn a_fold_that_is_moved_stays_closed() {
    let mut session = Session::on("a.py", FOLDED);
    session
        .keys("<f7><alt+down><alt+up><alt+up>")
        .see("def f():  … 2 lines");
}

#[test]
fn files_that_need_tabs_get_tabs() {
    for (name, before, after) in [
        ("Makefile", "all:\n|", "all:\n\t|"),
        (
            "Makefile",
            "A = 1 \\\n    2\nall:\n|",
            "A = 1 \\\n    2\nall:\n\t|",
        ),
        ("a.go", "func f() {\n|", "func f() {\n\t|"),
        ("a.tsv", "a|", "a\t|"),
    ] {
        assert_eq!(
            Session::on(name, before).keys("<tab>").marked(),
            after,
            "{name}"
        );
    }
}

#[test]
fn an_indent_narrower_than_a_tab_mixes_tabs_and_spaces() {
    let style = "[*]\nindent_style = tab\nindent_size = 4\ntab_width = 8\n";
    let mut session = Session::with(&[("a.c", ""), (".editorconfig", style)]);
    for (script, after) in [
        ("<tab>", "    "),
        ("<tab>", "\t"),
        ("<tab>", "\t    "),
        ("<shift+tab>", "\t"),
        ("<shift+tab>", "    "),
    ] {
        assert_eq!(session.keys(script).text(), after, "{script}");
    }
}

/// Checks that one script takes back what another does, at random selections in random texts.
fn assert_inverse(there: &str, back: &str) {
    for seed in random_input::seeds(150) {
        let mut random = fastrand::Rng::with_seed(seed);
        let text = format!("{}\n", scribble(&mut random, 60).replace("\r", ""));
        let mut session = Session::with(&[(random_input::file_name(&mut random), &text)]);
        for key in ["<down>", "<right>", "<shift+down>", "<:add-cursor-below>"] {
            session.keys(&key.repeat(random.usize(..3)));
        }
        let before = session.marked();
        if session.keys(there).text() != text {
            assert_eq!(session.keys(back).text(), text, "seed {seed}: {before:?}");
        }
    }
}

#[test]
fn commenting_twice_restores_the_text() {
    assert_inverse("<ctrl+/>", "<ctrl+/>");
}

#[test]
fn moving_lines_there_and_back_restores_the_text() {
    assert_inverse("<alt+down>", "<alt+up>");
    assert_inverse("<alt+up>", "<alt+down>");
}
