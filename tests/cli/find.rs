//! `lariat find`.

use std::io::{BufRead, BufReader};

use crate::sandbox::{LARIAT, Sandbox, utf16};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("a.txt", "é cat cat\r\nCat\r\n"),
        ("src/b.py", "cat = 1  # cat\n"),
        ("src/none.py", "\n"),
        ("blob", "cat\0\0\x01"),
        ("ignored.log", "cat\n"),
        (".gitignore", "*.log\n"),
    ]);
    sandbox.write("wide.txt", utf16("\u{FEFF}\nbobcat\n"));
    sandbox
}

#[test]
fn matches_are_listed_counted_or_printed_alone() {
    let cases: [(&[&str], &str, i32); 13] = [
        (
            &["cat", "a.txt"],
            "a.txt:1:3:é cat cat\na.txt:1:7:é cat cat\n",
            0,
        ),
        (&["-c", "cat", "."], "a.txt:2\nsrc/b.py:2\nwide.txt:1\n", 0),
        (&["-ciw", "cat", "."], "a.txt:3\nsrc/b.py:2\n", 0),
        (&["-c", "cat", "blob"], "1\n", 0),
        (&["-c", "dog", "a.txt"], "0\n", 1),
        (
            &["-c", "cat", "ignored.log", "src/none.py"],
            "ignored.log:1\nsrc/none.py:0\n",
            0,
        ),
        (&["-o", "-i", "c.t$", "a.txt"], "cat\nCat\n", 0),
        (&["-o", r"\wcat", "."], "wide.txt:2:3:bcat\n", 0),
        (
            &["--in", "comment", "cat", "."],
            "src/b.py:1:12:cat = 1  # cat\n",
            0,
        ),
        (&["-c", "--glob", "*.py", "cat", "."], "src/b.py:2\n", 0),
        (&[r"t\nC", "a.txt"], "a.txt:1:9:é cat cat\n", 0),
        (&["-F", "c.t", "."], "", 1),
        (&["-c", "cat", "missing", "a.txt"], "a.txt:2\n", 2),
    ];
    let sandbox = sandbox();
    for (args, expected, status) in cases {
        let run = sandbox.run(&[&["find"], args].concat());
        assert_eq!(
            (&*run.out, run.status),
            (expected, status),
            "{args:?}: {}",
            run.err
        );
    }
}

#[test]
fn the_summary_says_what_was_found_and_what_was_skipped() {
    assert_eq!(
        sandbox().run(&["find", "cat", "."]).err,
        "lariat: skipped 1 binary file; --binary searches binary files\nlariat: 5 matches in 3 files\n"
    );
}

#[test]
fn a_pattern_that_names_the_cr_finds_it() {
    assert_eq!(sandbox().run(&["find", "-c", r"t\r", "a.txt"]).out, "2\n");
}

#[test]
fn json_has_the_place_the_groups_and_no_control_character() {
    let run = Sandbox::with(&[]).pipe(&["find", "--json", "(a)(b)?"], "\n\x1b\u{9b} a\n");
    let expected = r#"{"path":"<stdin>","line":2,"column":4,"match":"a","groups":["a",null],"text":"\u001b\u009b a"}"#;
    assert_eq!(run.out, format!("{expected}\n"));
}

#[test]
fn colour_is_for_terminals_or_on_request() {
    let run = Sandbox::with(&[]).pipe(&["find", "--color", "always", "-o", "a"], "a");
    assert_eq!(run.out, "\x1b[1;31ma\x1b[m\n");
}

#[test]
fn a_stream_keeps_its_line_numbers() {
    let text = "hay\n".repeat(400_000) + "a needle\n";
    let sandbox = Sandbox::with(&[("big", &text)]);
    assert_eq!(
        sandbox.run(&["find", "needle", "big"]).out,
        "big:400001:3:a needle\n"
    );
    assert_eq!(
        sandbox.pipe(&["find", "needle"], &text).out,
        "<stdin>:400001:3:a needle\n"
    );
}

#[test]
fn a_long_line_is_clipped_around_the_match() {
    let line = |before, after| format!("{}needle{}", "x".repeat(before), "y".repeat(after));
    let run = Sandbox::with(&[]).pipe(&["find", "needle"], line(300_000, 5000));
    assert_eq!(run.out, format!("<stdin>:1:300001:…{}…\n", line(200, 200)));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let sandbox = Sandbox::with(&[("big", &"hay\n".repeat(200_000))]);
    for args in [&["find", "hay", "."][..], &["replace", "hay", "straw", "."]] {
        let mut child = sandbox.command(LARIAT).args(args).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut String::new())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}
