//! `lariat replace` as a filter and with `--write`.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use crate::sandbox::{LARIAT, Sandbox, assert_has, utf16};

#[test]
fn the_filter_and_write_keep_every_byte_that_is_not_replaced() {
    let wide = utf16("\u{FEFF}old\r\né");
    let wide_new = utf16("\u{FEFF}né\r\nw\r\né");
    let cases: [(&[u8], &[u8]); 8] = [
        (b"", b""),
        (b"old", "né\nw".as_bytes()),
        (b"\xEF\xBB\xBFold\r\n", "\u{FEFF}né\r\nw\r\n".as_bytes()),
        (b"a\rold\r", "a\rné\rw\r".as_bytes()),
        (b"a\nb\r\nold\n", "a\nb\r\nné\nw\n".as_bytes()),
        (
            b"d\xE9j\xE0 vu, tr\xE8s\nold\n",
            b"d\xE9j\xE0 vu, tr\xE8s\nn\xE9\nw\n",
        ),
        (
            b"\xC3\xA9 \xFF\0\nold\n",
            b"\xC3\xA9 \xFF\0\nn\xC3\xA9\nw\n",
        ),
        (
            &[&wide[..], b"\x00\xD8!"].concat(),
            &[&wide_new[..], b"\x00\xD8!"].concat(),
        ),
    ];
    let sandbox = Sandbox::with(&[]);
    for (input, expected) in cases {
        // The second pattern could cross a line, so its input is read whole.
        for pattern in ["^old$", r"^o\s*ld$"] {
            assert_eq!(
                sandbox.pipe(&["replace", pattern, r"né\nw"], input).bytes,
                expected
            );
        }
        sandbox.write("a", input);
        assert_eq!(
            sandbox
                .run(&["replace", "--write", "^old$", r"né\nw", "a"])
                .status,
            0
        );
        assert_eq!(fs::read(sandbox.path("a")).unwrap(), expected);
    }
}

#[test]
fn a_long_stream_comes_out_in_order() {
    let lines = |format: fn(usize) -> String| (0..150_000).map(format).collect::<String>();
    let run = Sandbox::with(&[]).pipe(
        &["replace", "^|$", "|"],
        lines(|number| format!("é{number}\r\n")),
    );
    assert!(run.out == lines(|number| format!("|é{number}|\r\n")));
}

#[test]
fn lines_are_passed_on_as_they_come() {
    let sandbox = Sandbox::with(&[]);
    let mut child = sandbox
        .command(LARIAT)
        .args(["replace", r"\d+", "N"])
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (sent, expected) in [("a 1\nhalf", "a N"), (" 22\n", "half N"), ("é 3\n", "é N")] {
        stdin.write_all(sent.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), expected);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_stream_never_comes_out_in_two_encodings() {
    let input = ["e\n".repeat(300_000).as_bytes(), b"d\xE9j\xE0 vu\n"].concat();
    let run = Sandbox::with(&[]).pipe(&["replace", "^e", "é"], input);
    assert!(
        run.status == 2 && run.err.contains("--encoding"),
        "{}",
        run.err
    );
}

#[test]
fn a_mistake_is_marked_and_changes_nothing() {
    let cases: [(&[&str], &str); 9] = [
        (&["é(c", "x"], "\n  é(c\n   ^"),
        (&[r"\mcat", "x"], "are"),
        (&["a", "x$3"], "bad template"),
        (&["a\x1b(", "x"], "a^[("),
        (
            &["--encoding", "latin1", "a", "年"],
            "a: windows-1252 cannot hold '年'",
        ),
        (&["--encoding", "klingon", "a", "b"], "Shift_JIS"),
        (&["--in", "comment", "a", "b"], "--language"),
        (&["--language", "pythn", "a", "b"], "python"),
        (&["--saved", "nothing"], "no saved search"),
    ];
    let sandbox = Sandbox::with(&[("a", "a cat")]);
    for (args, words) in cases {
        let run = sandbox.run(&[&["replace", "--write"], args, &["a"]].concat());
        assert!(
            run.status == 2 && run.err.to_lowercase().contains(&words.to_lowercase()),
            "{run:?}"
        );
        assert_eq!(sandbox.read("a"), "a cat");
    }
}

#[test]
fn write_without_a_path_is_refused() {
    assert_has(
        &Sandbox::with(&[]).fail("replace --write a b"),
        &["needs a file or a folder"],
    );
}

#[test]
#[cfg(unix)]
fn a_file_past_the_size_limit_is_reported_and_the_others_are_written() {
    let sandbox = Sandbox::with(&[("a", "x"), ("linked", "x"), ("small", "y")]);
    let run = sandbox.shell(&format!(
        "ln linked .link; ulimit -f 8; lariat replace --write '(x)|y' '(?1:{}:z)' .",
        "w".repeat(20_000)
    ));
    assert!(
        run.status == 2
            && run
                .err
                .contains("a: the file would pass the file size limit"),
        "{run:?}"
    );
    assert_eq!(
        ["a", "linked", "small"].map(|name| sandbox.read(name)),
        ["x", "x", "z"]
    );
}

#[test]
fn a_saved_search_runs_with_its_flavor_and_options() {
    let sandbox = Sandbox::with(&[("a", "Cat cats\n")]);
    sandbox.run(&[
        "replace",
        "--save-as",
        "pets",
        "--flavor",
        "nedit",
        "-i",
        "<cat>",
        "[&]",
    ]);
    assert_eq!(
        sandbox
            .pipe(&["replace", "--saved", "pets"], "Cat cats\n")
            .out,
        "[Cat] cats\n"
    );
    assert_eq!(
        sandbox.run(&["find", "-c", "--saved", "pets", "a"]).out,
        "1\n"
    );
    assert!(
        sandbox
            .run(&["replace", "--json", "--saved", "pets", "a"])
            .out
            .contains(r#""replacement":"[Cat]""#)
    );
}

#[test]
fn the_settings_give_the_default_flavor() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write(
        "../config/lariat/config.toml",
        utf16("\u{FEFF}flavor = \"are\"\r\n"),
    );
    assert_eq!(
        sandbox.pipe(&["replace", r"\mb", "<&>"], "ab b").out,
        "ab <b>"
    );
}

#[test]
fn json_with_write_lists_what_was_done() {
    let sandbox = Sandbox::with(&[("a", "x")]);
    let run = sandbox.run(&["replace", "--write", "--json", "x", "y", "a"]);
    assert!(
        run.out.contains(r#""replacement":"y""#) && sandbox.read("a") == "y",
        "{run:?}"
    );
}

#[test]
fn a_closed_pipe_does_not_stop_a_write() {
    let sandbox = Sandbox::with(&[("b", &"x\n".repeat(2000))]);
    let mut child = sandbox
        .command(LARIAT)
        .args(["replace", "--write", "--json", "x", "y", "b"])
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success() && sandbox.read("b").starts_with('y'));
}

#[test]
fn a_guessed_encoding_is_mentioned_where_it_may_be_why_nothing_matched() {
    let run = Sandbox::with(&[]).pipe(&["replace", "Győr", "x"], b"Gy\xF5r\n");
    assert_has(&run.err, &["windows-1252; --encoding"]);
}

#[test]
fn a_named_encoding_overrides_the_guess() {
    let run = Sandbox::with(&[]).pipe(
        &["replace", "--encoding", "cp1250", "Győr", "x"],
        b"Gy\xF5r\n",
    );
    assert_eq!((&*run.out, &*run.err), ("x\n", ""));
}

#[test]
#[cfg(target_os = "linux")]
fn an_endless_input_is_refused_before_memory_runs_out() {
    // The first is read whole, and the second is one line.
    for command in [r"yes | lariat replace '\s' x", "lariat find x < /dev/zero"] {
        let run = Sandbox::with(&[]).shell(&format!("ulimit -d 200000; {command}"));
        assert!(
            run.status == 2 && run.err.contains("MiB of memory available"),
            "{command}: {}",
            run.err
        );
    }
}
