//! The small commands, and the help.

use crate::sandbox::Sandbox;

const COMMANDS: [&str; 10] = [
    "find",
    "replace",
    "undo",
    "explain",
    "translate",
    "highlight",
    "import",
    "doctor",
    "completions",
    "man",
];

#[test]
fn each_help_fits_80_columns_and_has_examples_that_are_not_wrapped() {
    let sandbox = Sandbox::with(&[]);
    for command in COMMANDS.into_iter().chain([""]) {
        let help = sandbox
            .shell(&format!("COLUMNS=80 lariat {command} --help < /dev/null"))
            .out;
        assert!(help.lines().all(|line| line.len() <= 80), "{help}");
        let (_, examples) = help.split_once("Examples:\n").unwrap();
        assert!(
            examples.lines().all(|line| line.contains("lariat ")),
            "{help}"
        );
    }
}

#[test]
fn the_manual_and_the_completions_have_each_command() {
    let sandbox = Sandbox::with(&[]);
    let manual = sandbox.run(&["man"]).out;
    let completions = sandbox.run(&["completions", "bash"]).out;
    assert!(manual.contains(r"\-\-preserve\-case"));
    for command in COMMANDS {
        assert!(
            manual.contains(&format!("LARIAT {}", command.to_uppercase())),
            "{command}"
        );
        assert!(completions.contains(command), "{command}");
    }
}

#[test]
fn explain_puts_each_piece_beside_its_meaning() {
    let run = Sandbox::with(&[]).run(&["explain", r"(?<year>\d+)-x"]);
    let line = |start| {
        run.out
            .lines()
            .find(|line| line.starts_with(start))
            .unwrap_or_default()
    };
    assert!(
        line(r"(?<year>\d+) ").matches("year").count() == 2 && line(r"  \d+").contains("digit"),
        "{}",
        run.out
    );
}

#[test]
fn translate_prints_the_pattern_alone() {
    let sandbox = Sandbox::with(&[]);
    let translated = sandbox
        .run(&["translate", "--from", "nedit", "--to", "pcre", "<(?icat)>"])
        .out;
    assert_eq!(
        sandbox
            .pipe(&["find", "-o", translated.trim_end()], "cats CAT")
            .out,
        "CAT\n"
    );
}

#[test]
fn explain_describes_a_template_after_its_pattern() {
    let sandbox = Sandbox::with(&[]);
    let run = sandbox.run(&["explain", "--flavor", "sed", "a", "&"]);
    assert_eq!(
        run.out,
        "a   \"a\"\n\nEach match is replaced by:\n&   the whole match\n"
    );
    let run = sandbox.run(&["explain", "a", "$1"]);
    assert!(
        run.status == 2 && run.err.contains("bad template"),
        "{run:?}"
    );
}

#[test]
fn translate_prints_a_template_on_a_second_line() {
    let sandbox = Sandbox::with(&[]);
    let run = sandbox.run(&[
        "translate",
        "--from",
        "vim",
        "--to",
        "pcre",
        r"\(a\+\)",
        r"&\r\1",
    ]);
    assert_eq!((&*run.out, &*run.err), ("(a+)\n$0\\n$1\n", ""));
    let run = sandbox.run(&[
        "translate",
        "--from",
        "pcre",
        "--to",
        "python",
        "(a)",
        r"\U$1",
    ]);
    assert!(
        run.status == 2 && run.out.is_empty() && run.err.contains("cannot change case"),
        "{run:?}"
    );
}

#[test]
fn translate_offers_the_idiomatic_style_where_it_helps() {
    let sandbox = Sandbox::with(&[]);
    let to_are = |arguments: &[&str]| {
        sandbox.run(&[&["translate", "--from", "pcre", "--to", "are"], arguments].concat())
    };
    let idiomatic = to_are(&["--idiomatic", r"\bfoo\b"]);
    assert_eq!(idiomatic.out, "\\yfoo\\y\n");
    assert!(
        idiomatic.err.starts_with("lariat: note: words end at"),
        "{idiomatic:?}"
    );
    for (pattern, status, is_offered) in [
        (r"\bfoo\b", 0, true),
        ("a|ab", 2, true),
        ("foo", 0, false),
        ("(?>a)", 2, false),
    ] {
        let run = to_are(&[pattern]);
        assert_eq!(
            (run.status, run.err.contains("--idiomatic")),
            (status, is_offered),
            "{pattern}"
        );
    }
}

#[test]
fn translate_marks_what_the_other_flavor_cannot_express() {
    let run =
        Sandbox::with(&[]).run(&["translate", "--from", "pcre", "--to", "nedit", r"(a(?1)?b)"]);
    assert!(
        run.status == 2 && run.out.is_empty() && run.err.contains("^^^^"),
        "{run:?}"
    );
}

#[test]
#[cfg(unix)]
fn every_command_works_without_a_usable_home() {
    let script = "lariat find old a; lariat replace old new a; lariat replace --write old new a; lariat undo
        lariat explain a; lariat translate --from pcre --to java a; lariat highlight a; lariat doctor
        lariat completions zsh; lariat man; grep old a";
    // Not even root can create the second.
    for home in ["mkdir ../empty; HOME=$PWD/../empty", "HOME=/proc/nobody"] {
        let run = Sandbox::with(&[("a", "old")]).shell(&format!(
            "unset XDG_CONFIG_HOME XDG_STATE_HOME; {home}; {script}"
        ));
        assert_eq!(
            (run.status, run.err.lines().count()),
            (0, 3),
            "{home}: {}",
            run.err
        );
    }
}

#[test]
#[cfg(unix)]
fn bash_completes_the_first_word_to_a_command_or_a_file() {
    let sandbox = Sandbox::with(&[("main file", "")]);
    let complete = r#"COMP_WORDS=(lariat ma); COMP_CWORD=1; _lariat_or_file lariat ma lariat; printf "%s," "${COMPREPLY[@]}""#;
    let run = sandbox.shell(&format!(
        "lariat completions bash > ../script; bash -c '. ../script; complete -p; {complete}'"
    ));
    assert!(
        run.out
            .ends_with("-F _lariat_or_file lariat\nman,main file,"),
        "{run:?}"
    );
}

#[test]
fn zsh_completes_the_first_word_to_a_command_or_a_file() {
    let zsh = Sandbox::with(&[]).run(&["completions", "zsh"]).out;
    assert!(
        zsh.contains("{_lariat_commands; _files}")
            && zsh.contains("(^(find|")
            && !zsh.contains("::targets")
    );
}
