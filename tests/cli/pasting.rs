//! The hints on another tool's syntax, and the corrected commands.

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn a_hint_is_one_line_and_changes_neither_output_nor_status() {
    let sandbox = Sandbox::with(&[]);
    let cases: [(&[&str], &str, &str); 5] = [
        (&["replace", "[0-9]+", "(&)"], "a12\n", "write `$0`"),
        (&["find", r"a\zsb"], "ab\n", "--flavor vim"),
        (&["find", r"\<up\>"], "up\n", "--flavor vim, sed or ere"),
        (&["find", "-c", ",[^,]*"], "a,b\nc\n", "took a line break"),
        (&["replace", r"\s+$", ""], "a \n\nb\n", r"write `\h`"),
    ];
    for (args, input, expected) in cases {
        let told = sandbox.pipe(args, input);
        assert_has(&told.err, &["lariat: hint: ", expected]);
        assert_eq!(told.err.lines().count(), 1);
        let quiet = sandbox.pipe(&[args, &["--no-hints"]].concat(), input);
        assert_eq!(
            (quiet.status, quiet.out, &*quiet.err),
            (told.status, told.out, "")
        );
    }
}

#[test]
fn the_setting_silences_hints() {
    let sandbox = Sandbox::with(&[("../config/lariat/config.toml", "search_hints = false")]);
    assert_eq!(sandbox.pipe(&["replace", "a+", "(&)"], "a").err, "");
}

#[test]
fn a_search_that_did_what_it_says_is_quiet() {
    let sandbox = Sandbox::with(&[("a.txt", "")]);
    let cases: [(&[&str], &str); 5] = [
        (&["find", r"\<up\>"], "<up>\n"),
        (&["replace", r"a\s+b", ""], "a b\nc\n"),
        (&["find", "s/a/b/g"], "sed s/a/b/g\n"),
        (&["replace", "NAME", "a.txt"], "NAME\n"),
        (&["replace", ",", "."], "1\n"),
    ];
    for (args, input) in cases {
        assert_eq!(sandbox.pipe(args, input).err, "", "{args:?}");
    }
}

#[test]
fn an_error_names_only_a_flavor_that_reads_the_pattern_as_meant() {
    let sandbox = Sandbox::with(&[]);
    let named = sandbox.run(&["find", r"\N{EM DASH}"]).err;
    assert!(
        named.contains("python") && !named.contains("textmate"),
        "{named}"
    );
    let balancing = sandbox.fail(r"explain (?<o>\()(?<c-o>\))");
    assert!(
        balancing.contains(".NET") && !balancing.contains("textmate"),
        "{balancing}"
    );
    assert_has(&sandbox.succeed(r"explain a\zsb"), &["--flavor vim"]);
    assert_has(
        &sandbox.fail(r"translate --from pcre --to java \ma"),
        &["--from are"],
    );
    assert_has(&sandbox.fail("find total("), &["use -F"]);
}

#[cfg(unix)]
#[test]
fn a_corrected_command_does_the_job_when_a_shell_runs_it() {
    let cases = [
        ("-i 's/cat/dog/' a.txt", "dog Cat\n"),
        ("-i '' 's/cat/dog/gI' a.txt", "dog dog\n"),
        (r"-i.bak -E 's/(c)at/\1ow/g' a.txt", "cow Cat\n"),
        (r"-pi -e 's/(\w)at/$1/g' a.txt", "c C\n"),
        (r"--write ':%s/c\zsat/-/g' a.txt", "c- Cat\n"),
        (
            r#"-i 's/cat/-it'\''s $(x) `y` !/g' a.txt"#,
            "-it's $(x) `y` ! Cat\n",
        ),
        ("--in-place cat dog a.txt", "dog Cat\n"),
        ("--write -g cat dog a.txt", "dog Cat\n"),
        ("--write cat dog a.txt -g", "dog Cat\n"),
        ("--write -gi cat dog a.txt", "dog dog\n"),
        ("--write --global cat dog a.txt", "dog Cat\n"),
        ("--write cat a.txt", "TEMPLATE Cat\n"),
    ];
    for (arguments, expected) in cases {
        let sandbox = Sandbox::with(&[("a.txt", "cat Cat\n")]);
        let reply = sandbox
            .shell(&format!("lariat replace {arguments} </dev/null"))
            .err;
        // With -gi the first command is valid too: its glob is `i`.
        sandbox.write("a.txt", "cat Cat\n");
        let corrected = reply.lines().find_map(|line| line.split_once("; try: "));
        let run = sandbox.shell(
            corrected
                .unwrap_or_else(|| panic!("{arguments}: {reply}"))
                .1,
        );
        assert_eq!(sandbox.read("a.txt"), expected, "{reply} {run:?}");
    }
}

#[test]
fn a_corrected_command_spells_out_control_characters() {
    let reply = Sandbox::with(&[]).run(&["replace", "s/a/\x1b'\n/g"]);
    assert_eq!(reply.status, 2);
    assert_has(&reply.err, &[r"a $'\x1b\x27\x0a'"]);
}

#[test]
fn a_real_glob_and_a_renaming_are_not_corrected() {
    let sandbox = Sandbox::with(&[("Makefile", "a"), ("new.h", ""), ("b.h", "old.h")]);
    for line in [
        "replace -g *.h a b b.h",
        "replace -g Makefile a b .",
        "replace old.h new.h b.h",
    ] {
        assert!(!sandbox.succeed(line).contains("try:"), "{line}");
    }
}
