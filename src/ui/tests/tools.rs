//! The editor beside git, builds and formatters.

use std::fs;
use std::process::Command;

use super::Session;

/// Runs a shell line in the project, where git reads no configuration but the repository's.
fn shell(session: &Session, line: &str) {
    let output = Command::new("sh")
        .args(["-ec", line])
        .current_dir(session.path(""))
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .env("GIT_CONFIG_NOSYSTEM", "1")
        .output()
        .unwrap();
    assert!(output.status.success(), "{line}: {output:?}");
}

/// An editor on a file that holds `now`, of which `setup` has staged `staged`.
fn in_repository(setup: &str, staged: &str, now: &str) -> Session {
    let session = Session::with(&[("a.txt", staged)]);
    shell(&session, setup);
    fs::write(session.path("a.txt"), now).unwrap();
    session.restart(&["a.txt"])
}

const STAGE: &str = "git init -q; git add .";

#[test]
fn the_gutter_follows_the_text_and_the_index() {
    let mut session = in_repository(STAGE, "a\nb\nc\nd\ne\n", "new\na\nB\nc\ne\n");
    session.see("1 ▎new\n  2  a\n  3 ┆B\n  4  c\n  5 ▔e");
    session
        .keys("<ctrl+k><down><down>x")
        .see("1  a\n  2 ┆B\n  3 ┆xc");
    session.keys("<ctrl+s>").rest();
    shell(&session, "git add a.txt");
    session.see("1  a\n  2  B\n  3  xc\n  4  e");
}

#[test]
fn changes_are_visited_shown_and_reverted() {
    for (staged, now, keys, after) in [
        (
            "a\nb\nc\n",
            "A\nb\nC\n",
            "<:next-change><:revert-change>",
            "A\nb\nc\n",
        ),
        (
            "a\nb\nc\n",
            "A\nb\nC\n",
            "<:previous-change><:previous-change><:revert-change>",
            "a\nb\nC\n",
        ),
        (
            "a\nb\nc\n",
            "A\nb\nC\n",
            "<ctrl+a><:revert-change>",
            "a\nb\nc\n",
        ),
        (
            "a\nb\nc\n",
            "A\nb\nC\n",
            "<down><:revert-change>",
            "A\nb\nC\n",
        ),
        (
            "a\nb\nc\n",
            "a\nc\n",
            "<:next-change><:revert-change>",
            "a\nb\nc\n",
        ),
        ("a\nb\n", "a\n", "<:next-change><:revert-change>", "a\nb\n"),
        ("a\nb\n", "a\n", "<ctrl+end><:revert-change>", "a\nb\n"),
        ("a\n", "", "<:revert-change>", "a\n"),
        ("a", "a\nb\n", "<:revert-change>", "a"),
        (
            "a\nb\n",
            "a\r\nB\r\n",
            "<:next-change><:revert-change>",
            "a\r\nb\r\n",
        ),
        ("a\n", "a\n", "x<:revert-change><ctrl+z>", "xa\n"),
    ] {
        let found = in_repository(STAGE, staged, now).keys(keys).text();
        assert_eq!(found, after, "{staged:?} {now:?} {keys}");
    }
    in_repository(STAGE, "old\n", "new\n")
        .keys("<:show-change>")
        .see("- old");
    in_repository("git init -q", "a", "b")
        .keys("<:next-change>")
        .see("has no text");
}

#[test]
fn every_kind_of_index_and_object_is_read() {
    const COMMIT: &str = "git -c user.name=t -c user.email=t@example.com commit -qm t";
    for setup in [
        format!("{STAGE}; {COMMIT}; git gc -q"),
        format!("{STAGE}; git update-index --index-version 4"),
        "git init -q --object-format=sha256; git add .".to_owned(),
        "git init -q --separate-git-dir=../elsewhere; git add .".to_owned(),
        "git init -q; git config splitIndex.maxPercentChange 100; echo x > a.txt; git add .; \
         git update-index --split-index; echo old > a.txt; echo > 0; git add ."
            .to_owned(),
    ] {
        let mut session = in_repository(&setup, "old\n", "new\n");
        assert_eq!(session.keys("<:revert-change>").text(), "old\n", "{setup}");
    }
}

#[test]
fn a_repository_cannot_make_the_editor_run_anything() {
    let setup = format!(
        "{STAGE}; echo '* filter=x diff=x' > .gitattributes; \
         for key in core.fsmonitor core.pager filter.x.clean filter.x.smudge diff.x.textconv core.sshCommand; \
         do git config $key \"touch $PWD/ran; cat\"; done"
    );
    let mut session = in_repository(&setup, "old\n", "new\n");
    session.see("┆new").keys("<:revert-change>");
    // A partial clone would fetch an object that it lacks.
    shell(
        &session,
        "git config remote.origin.url \"ext::touch $PWD/ran\"; git config protocol.ext.allow always; \
         git config remote.origin.promisor true; rm -rf .git/objects/??",
    );
    let mut session = session.restart(&[]);
    session
        .keys("<ctrl+o>a.txt<enter><:cancel><:next-change>")
        .see("has no text");
    assert!(!session.path("ran").exists());
}

fn formatting(command: &str, text: &str) -> Session {
    let settings =
        format!("[language.python]\nformat_on_save = true\nformat_command = '''{command}'''");
    Session::with(&[("a.py", text), ("config/config.toml", &settings)])
}

#[test]
fn formatting_keeps_the_cursor_and_the_line_endings_and_is_one_step() {
    let mut session = formatting("sed 's/=/ = /' | tr a-z A-Z", "a=1\r\nbb=cc\r\n");
    session.keys("<down><end><left><ctrl+s>");
    assert_eq!(session.on_disk("a.py"), "A = 1\r\nBB = CC\r\n");
    assert_eq!(session.marked(), "A = 1\r\nBB = C|C\r\n");
    assert_eq!(session.keys("<ctrl+z>").text(), "a=1\r\nbb=cc\r\n");
    for (keys, after) in [("<down>", "  a\n  |b\n"), ("<end>", "  a|\n  b\n")] {
        let mut session = formatting("sed 's/^/  /'", "a\nb\n");
        assert_eq!(session.keys(keys).keys("<:format>").marked(), after);
    }
    let mut session = formatting(r#"basename "$LARIAT_FILE""#, "");
    assert_eq!(session.keys("<:format>").text(), "a.py\n");
}

#[test]
fn a_formatter_that_fails_never_blocks_the_save() {
    for (command, message) in [
        (
            "echo half; echo bad syntax >&2; exit 1",
            "Saved, but not formatted: bad syntax",
        ),
        ("true", "wrote nothing"),
        ("sleep 600", "took more than"),
    ] {
        let mut session = formatting(command, "a\n");
        assert_eq!(
            session.keys("x<ctrl+s>").see(message).on_disk("a.py"),
            "xa\n"
        );
    }
}

#[test]
fn a_project_can_neither_name_a_formatter_nor_switch_one_on() {
    for (own, project) in [
        ("format_on_save = true", "format_command = 'echo ran'"),
        (
            "format_on_save = true",
            "[language.python]\nformat_command = 'echo ran'",
        ),
        (
            "format_command = 'echo ran'",
            "[language.python]\nformat_on_save = true",
        ),
    ] {
        let files = [
            ("a.py", "a"),
            ("config/config.toml", own),
            (".lariat.toml", project),
        ];
        let mut session = Session::with(&files);
        session.see("only your own config.toml").keys("x<ctrl+s>");
        assert_eq!(session.on_disk("a.py"), "xa");
    }
}

fn building(script: &str) -> Session {
    Session::with(&[
        ("a.c", "one\ntwo\n"),
        ("b.c", "int a;\nint b;\n"),
        ("build", script),
    ])
}

#[test]
fn problems_are_marked_and_found_again_after_edits() {
    let mut session = building(
        "printf '\\033[1ma.c:2:2:\\033[0m warning: odd\\n'; echo b.c:2:5: bad >&2; exit 3",
    );
    session
        .keys("<f5>sh build<enter>")
        .see("Failed (exit status: 3): 2 problems");
    session.see("a.c:2:2: warning: odd").see("2▲ two");
    assert_eq!(
        session.keys("new<enter><alt+.>").marked(),
        "new\none\nt|wo\n"
    );
    assert_eq!(
        session.keys("<alt+.>").see("2 of 2: bad").marked(),
        "int a;\nint |b;\n"
    );
    assert_eq!(session.keys("<:previous-problem>").document().name(), "a.c");
    session.keys("<up><down>").see("a.c +  odd");
    assert!(!session.keys("<:clear-problems>").screen().contains('▲'));
}

#[test]
fn next_problem_waits_for_one_and_works_from_the_output() {
    let mut session = building("echo a.c:1: first; echo b.c:1: second");
    assert_eq!(
        session.keys("<f5>sh build<enter><alt+.><alt+.>X").text(),
        "Xint a;\nint b;\n"
    );
    session.see("Finished").keys("<f6><up><alt+.>");
    assert_eq!(session.document().name(), "a.c");
    session.see("$ sh build").keys("<:list-problems>b.c<enter>");
    assert_eq!(session.document().name(), "b.c");
}

#[test]
fn a_command_runs_beside_the_keys_until_it_is_stopped() {
    let mut session = building("echo started; sleep 600");
    session.keys("<f5>sh build<enter>").see("started");
    assert_eq!(session.keys("x").text(), "xone\ntwo\n");
    session.keys("<:stop-command>").see("[Stopped]");
    session
        .keys("<f5>yes a.c:1: again<enter>")
        .see("Stopped at the limit");
    assert_eq!(session.editor.workspace().panes().views().len(), 2);
    let documents = session.editor.workspace().documents();
    assert_eq!(documents.filter(|it| it.is_modified()).count(), 1);
    session
        .keys("<f5>sh build<enter><f6><ctrl+w>")
        .see("Stopped");
}
