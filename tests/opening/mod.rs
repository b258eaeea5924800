//! What the editor can be started on: pipes, and more files than it has descriptors.

use std::fs;

use rustix::process::Signal;

use crate::pty::{LARIAT, Terminal};

#[test]
fn piped_text_opens_without_a_dash_and_from_a_named_pipe() {
    let home = tempfile::tempdir().unwrap();
    for script in [
        r#"echo piped text | "$0""#,
        r#"mkfifo p; echo piped text > p & exec "$0" p"#,
    ] {
        let mut terminal = Terminal::run(home.path(), &["sh", "-c", script, LARIAT]);
        assert_eq!(terminal.see("piped text").send("\x11").exit_status(), 0);
    }
}

#[test]
fn more_changed_files_than_descriptors_are_recovered_and_saved() {
    const FILES: usize = 150;
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("files");
    fs::create_dir(&folder).unwrap();
    let paths: Vec<_> = (0..FILES)
        .map(|number| folder.join(number.to_string()))
        .collect();
    for path in &paths {
        fs::write(path, "cat").unwrap();
    }
    // Both the soft and the hard limit.
    let start = || {
        Terminal::run(
            home.path(),
            &["sh", "-c", r#"cd files; ulimit -n 48; exec "$0" *"#, LARIAT],
        )
    };

    let mut terminal = start();
    terminal
        .see("Ln 1")
        .send("\x14cat\tdog\x1bay")
        .see("Replaced 150 matches");
    terminal.signal(Signal::TERM).exit_status();

    let mut terminal = start();
    terminal.see("on 150 files").send("\r\x11y");
    assert_eq!(terminal.exit_status(), 0);
    assert!(paths.iter().all(|path| fs::read(path).unwrap() == b"dog"));
}

#[test]
fn an_interactive_replace_opens_its_own_files_in_the_project_view() {
    let home = tempfile::tempdir().unwrap();
    for name in ["a", "b"] {
        fs::write(home.path().join(name), "x y x").unwrap();
    }
    let command = [
        LARIAT,
        "replace",
        "--interactive",
        "--pair",
        "x",
        "y",
        "--pair",
        "y",
        "x",
        "a",
    ];
    let mut terminal = Terminal::run(home.path(), &command);
    terminal
        .see("3 matches in 1 file of a")
        .send("\x1b[B \x1bay");
    assert_eq!(
        terminal
            .see("x x y")
            .see("Replaced 2 matches")
            .send("\x11")
            .exit_status(),
        0
    );
    let read = |name| fs::read_to_string(home.path().join(name)).unwrap();
    assert_eq!([read("a"), read("b")], ["x x y", "x y x"]);
}
