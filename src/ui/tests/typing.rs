//! Pairs, completion, and widening the selection.

use super::{Session, check};

#[test]
fn pairs_are_closed_typed_over_and_deleted() {
    check(
        "a.py",
        &[
            ("|", "f(\"x\", [1", "f(\"x\", [1|])"),
            ("|", "f(x)!", "f(x)!|"),
            ("|", "f'", "f'|'"),
            ("|", "'a\\'b", "'a\\'b|'"),
            ("|", "([<backspace>", "(|)"),
            ("x = '|'", "<backspace>", "x = |"),
            ("x = '(|)'", "<backspace>", "x = '|)'"),
            ("'a'|'b'", "<backspace>", "'a|'b'"),
            ("|word", "(", "(|word"),
            ("f(x|)", ")", "f(x)|)"),
            ("# |", "('", "# ('|"),
            ("'''\n|\n'''", "(\"", "'''\n(\"|\n'''"),
            ("|", "\"\"\"", "\"\"\"|"),
            ("a|\n# b|", "(x", "a(x|)\n# b(x|"),
            ("‹word|", "(\"", "(\"‹word|\")"),
            ("|", "f(x)<ctrl+z>", "|"),
            ("|", "x = [<enter>1", "x = [\n    1|\n]"),
            ("|", "<ctrl+f>(a<home>x<esc>", "|"),
        ],
    );
    check(
        "a.rs",
        &[
            ("|", "&'a", "&'a|"),
            ("|", "f {<enter>x;<enter>}", "f {\n    x;\n}|"),
        ],
    );
    check("a.sql", &[("|", "(<enter>", "(\n    |\n)")]);
    for prose in ["a.txt", "a.md", "a.diff"] {
        check(prose, &[("|", "(\"", "(\"|"), ("‹a|", "(", "(|")]);
    }
}

#[test]
fn a_balanced_line_comes_out_as_it_was_typed() {
    for (name, line) in [
        ("a.rs", r#"fn f<'a>(x: &'a str) { g("it's ("); } // don't"#),
        ("a.rs", r##"f('(', '"', ')', '\'', "\"", r#"a"b"#, '[')"##),
        (
            "a.c",
            r#"f('(', '"', '\\', '\''); /* it's ( */ a[0] = "\\";"#,
        ),
        ("a.py", r#"f(f"{a['k']}", r'\(', """it's""", b'') # ("#),
        (
            "a.js",
            r#"x = /[('"]/.test(`a${f("}")}(`) ? /it's/ : /\(/;"#,
        ),
        ("a.sh", r#"case "$(f 'a\')" in a) echo \" "${b}" \';; esac"#),
        ("a.yaml", "a: it's (not) [b, 'c']"),
        ("a.html", r#"<a b="c" d='e'>it's 'tis "x"</a>"#),
        ("a.hs", "f x' = foldl' (g '(') [x']"),
        ("a.sql", "select 'it''s', (\"a\") -- '"),
        ("a.el", "(f 'a '(b) `(c ,d) ?\\( \"it's\")"),
        ("a.ml", "let f (x : 'a list) = g x' '(' (* it's *)"),
        ("a.jl", "f(a', b[1]') * 'c'"),
        ("a.rb", "f(%w[a ' b], :\"c\", /[\"(]/, ?\")"),
        ("a.tex", "it's ``a'' \\{ $f(x)$ \\}"),
        ("a.lua", "x = [[ it's ( ]] .. t[u[1]]"),
        ("a.go", "f(`a\\`, '\"', \"`\")"),
    ] {
        let mut session = Session::on(name, "|");
        for ch in line.chars() {
            session.input(super::character(ch));
        }
        assert_eq!(session.settle().text(), line, "{name}");
    }
}

#[test]
fn pairs_see_a_comment_that_was_opened_above_after_they_last_looked() {
    let above = "x;\n".repeat(200);
    let mut session = Session::on("a.c", &format!("{above}|"));
    session.keys("(<backspace><up>/*<down><end>(");
    assert!(
        session.marked().ends_with("/*x;\n(|"),
        "{}",
        session.marked()
    );
}

#[test]
fn pairs_follow_the_setting_and_the_language_file() {
    let typed = |config: (&str, &str)| Session::with(&[("a.py", ""), config]).keys("($").marked();
    assert_eq!(typed(("config/config.toml", "auto_pairs = false")), "($|");
    assert_eq!(
        typed(("config/languages/python.toml", "pairs = ['$$']")),
        "($|$"
    );
    Session::with(&[
        ("a.py", ""),
        ("config/languages/python.toml", "pairs = ['(']"),
    ])
    .see("two characters");
}

#[test]
fn words_are_completed_nearest_first() {
    const TEXT: &str = "alpha alto\n| also";
    check(
        "a.txt",
        &[
            (TEXT, "alp<ctrl+space>", "alpha alto\nalpha| also"),
            (TEXT, "al<ctrl+space><enter>", "alpha alto\nalso| also"),
            (TEXT, "al<ctrl+space><down><tab>", "alpha alto\nalto| also"),
            (TEXT, "al<ctrl+space><up><enter>", "alpha alto\nalpha| also"),
            (
                TEXT,
                "al<ctrl+space><ctrl+space><enter>",
                "alpha alto\nalto| also",
            ),
            (TEXT, "al<ctrl+space>p<enter>", "alpha alto\nalpha| also"),
            (
                TEXT,
                "al<ctrl+space>p<backspace><enter>",
                "alpha alto\nalso| also",
            ),
            (TEXT, "al<ctrl+space><esc><enter>", "alpha alto\nal\n|also"),
            (TEXT, "al<ctrl+space>.<enter>", "alpha alto\nal.\n|also"),
            (TEXT, "ALP<ctrl+space>", "alpha alto\nalpha| also"),
            (TEXT, "z<ctrl+space>", "alpha alto\nz| also"),
            (
                "cafe\u{301}s c| c|",
                "<ctrl+space>",
                "cafe\u{301}s cafe\u{301}s| cafe\u{301}s|",
            ),
        ],
    );
    Session::on("a.txt", TEXT)
        .keys("al<ctrl+space>")
        .see(" also\n");
}

#[test]
fn other_buffers_snippets_and_paths_are_completed() {
    let mut session = Session::with(&[
        ("a.py", ""),
        ("b.txt", "extraordinary"),
        ("folder/name.txt", ""),
        (
            "config/languages/python.toml",
            "[[snippets]]\ntrigger = 'zebra'\nbody = 'z($1)'",
        ),
    ]);
    session.keys("<ctrl+o>b.txt<enter><:previous-buffer>");
    session.keys("ext<ctrl+space> ./fo<ctrl+space><ctrl+space> ze<ctrl+space>");
    assert_eq!(session.marked(), "extraordinary ./folder/name.txt z(|)");
}

#[test]
fn the_selection_widens_step_by_step_and_narrows_again() {
    let mut session = Session::on("a.py", "def f():\n    g(1, f\"a w|ord )\")\nx\n");
    let selected = |session: &Session| {
        let range = session.editor.workspace().selections().primary().range();
        session.text()[range].to_owned()
    };
    let steps = [
        "word",
        "a word )",
        "f\"a word )\"",
        "1, f\"a word )\"",
        "(1, f\"a word )\")",
        "def f():\n    g(1, f\"a word )\")\n",
        &session.text(),
    ];
    for step in steps {
        assert_eq!(selected(session.keys("<alt+w>")), step);
    }
    session.keys("<alt+w>");
    for step in steps.iter().rev().skip(1) {
        assert_eq!(selected(session.keys("<alt+shift+w>")), *step);
    }
}
