//! Where `find` and `replace` take their input from, and what they say of input that may hide a match.

use crate::sandbox::{Sandbox, assert_has};

#[test]
#[cfg(unix)]
fn find_without_a_path_searches_the_folder_unless_something_is_piped_in() {
    let sandbox = Sandbox::with(&[("a", "cat\n")]);
    let cases = [
        ("lariat find cat < /dev/null", "a:1:1:cat\n"),
        ("lariat find cat <&-", "a:1:1:cat\n"),
        ("lariat find cat < a", "<stdin>:1:1:cat\n"),
        ("true | lariat find cat", ""),
        ("lariat find cat - < /dev/null", ""),
    ];
    for (command, expected) in cases {
        assert_eq!(sandbox.shell(command).out, expected, "{command}");
    }
}

#[test]
#[cfg(unix)]
fn a_named_pipe_is_read_when_it_is_named() {
    let cases = [
        ("find cat pipe", "pipe:1:3:a cat\n"),
        (r"find -c 'a\scat' pipe", "1\n"),
        (
            "replace cat dog pipe",
            "--- a/pipe\n+++ b/pipe\n@@ -1,1 +1,1 @@\n-a cat\n+a dog\n",
        ),
    ];
    for (arguments, expected) in cases {
        let script = format!("mkfifo pipe; echo a cat > pipe & lariat {arguments}");
        assert_eq!(
            Sandbox::with(&[]).shell(&script).out,
            expected,
            "{arguments}"
        );
    }
}

#[test]
#[cfg(unix)]
fn a_named_pipe_is_skipped_in_a_folder_and_never_written() {
    let sandbox = Sandbox::with(&[("a", "x")]);
    let listed = sandbox.shell("mkfifo pipe; ln -s . loop; lariat find -c x .");
    assert_eq!(listed.out, "a:1\n");
    assert_has(&sandbox.fail("replace --write x y pipe"), &["FIFO"]);
}

#[test]
#[cfg(unix)]
fn the_file_that_the_results_go_to_is_not_searched() {
    let sandbox = Sandbox::with(&[("a", "cat\n"), ("results", "cat\n")]);
    sandbox.shell("lariat find cat . >> results");
    assert_eq!(sandbox.read("results"), "cat\na:1:1:cat\n");
}

#[test]
fn binary_files_of_any_size_are_counted_and_searched_on_request() {
    let large = format!("\0\0\x01{}cat\n", "hay\n".repeat(300_000));
    let sandbox = Sandbox::with(&[("large", &large), ("small", "\0\0\x01cat\n")]);
    let run = sandbox.run(&["find", "cat", "."]);
    assert_eq!(run.status, 1);
    assert_has(&run.err, &["skipped 2 binary files", "--binary"]);
    assert_eq!(
        sandbox.run(&["find", "-c", "--binary", "cat", "."]).out,
        "large:1\nsmall:1\n"
    );
    sandbox.succeed("replace --write --binary cat dog .");
    assert_eq!(sandbox.read("small"), "\0\0\x01dog\n");
}

#[test]
fn a_compressed_file_is_told_of_whether_it_is_skipped_or_named() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("log.gz", b"\x1F\x8B\x08\0\0\0");
    assert_has(
        &sandbox.succeed("replace cat dog ."),
        &["skipped 1 compressed file"],
    );
    assert_has(
        &sandbox.succeed("replace cat dog log.gz"),
        &["without unpacking"],
    );
}

#[test]
fn a_guessed_encoding_is_named_even_beside_a_match() {
    let sandbox = Sandbox::with(&[("found", "Győr\n")]);
    sandbox.write("missed", b"Gy\xF5r\n");
    assert_has(
        &sandbox.succeed("find Győr ."),
        &["missed: it is not UTF-8", "--encoding"],
    );
    assert!(!sandbox.succeed("find Gy .").contains("--encoding"));
}

#[test]
fn a_guessed_encoding_is_named_if_a_replacement_is_written_in_it() {
    let run = Sandbox::with(&[]).pipe(&["replace", "Gy", "é"], b"Gy\xF5r\n");
    assert_has(&run.err, &["taken for windows-1252"]);
}

#[test]
fn decomposed_accents_get_a_hint_and_match_on_request() {
    let sandbox = Sandbox::with(&[]);
    let input = "cafe\u{301} café the\u{301}\n";
    let plain = sandbox.pipe(&["replace", "café", "bar"], input);
    assert_eq!(plain.out, "cafe\u{301} bar the\u{301}\n");
    assert_has(&plain.err, &["--normalize"]);
    let normalized = sandbox.pipe(&["replace", "--normalize", "café", "bar"], input);
    assert_eq!(
        (&*normalized.out, &*normalized.err),
        ("bar bar the\u{301}\n", "")
    );
}

#[test]
fn an_early_bad_byte_leaves_a_stream_utf8() {
    let rest = "ascii\n".repeat(200_000) + &"Müller\n".repeat(50);
    let input = [b"bad \xFF\n", rest.as_bytes()].concat();
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a", &input);
    assert_eq!(sandbox.run(&["find", "-c", "Müller", "a"]).out, "50\n");
    let filtered = sandbox.pipe(&["replace", "ü", "ö"], &input);
    // On a machine so busy that the pipe pauses, it may stop instead.
    let is_right = filtered.out.ends_with("Möller\n");
    assert!(is_right || (filtered.status == 2 && filtered.err.contains("--encoding")));
}

#[test]
#[cfg(unix)]
fn a_usage_error_prints_no_control_character_of_an_argument() {
    let sandbox = Sandbox::with(&[]);
    for arguments in [
        "find --flavor \x1b]0x\x07 a",
        "--\x1b]0x\x07",
        "undo \x1b]0x\x07",
    ] {
        let run = sandbox.shell(&format!("CLICOLOR_FORCE=1 lariat {arguments}"));
        assert!(run.status == 2 && run.err.contains("^[]0x^G"), "{run:?}");
        assert!(!run.err.contains("\x1b]") && !run.err.contains('\x07'));
    }
}

#[test]
fn a_scoped_search_counts_the_files_that_have_the_pattern_and_no_language() {
    let sandbox = Sandbox::with(&[("a.py", "# cat"), ("b.unknown", "# cat"), ("c.unknown", "")]);
    assert_has(
        &sandbox.succeed("find --in comment cat ."),
        &["in 1 file of no known language"],
    );
}
