//! `find` and `replace` on a terminal: colour, escaping, progress and Ctrl+C.

use std::fs;

use crate::pty::{LARIAT, Terminal};

#[test]
fn matches_are_coloured_and_control_characters_stay_text() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("a\x1b[2J"), "x\x1b]0;title\x07 cat\r\n").unwrap();
    let filter = format!("cat a* | '{LARIAT}' replace cat dog");
    let commands: [(&[&str], &str, bool); 3] = [
        (
            &[LARIAT, "find", "cat"],
            "a^[[2J:1:13:x^[]0;title^G cat",
            true,
        ),
        (
            &[LARIAT, "replace", "cat", "dog", "."],
            "+x^[]0;title^G dog",
            true,
        ),
        (&["sh", "-c", &filter], "x^[]0;title^G dog", false),
    ];
    for (command, shown, is_coloured) in commands {
        let mut terminal = Terminal::run(home.path(), command);
        assert_eq!(terminal.see(shown).exit_status(), 0);
        assert_eq!(
            String::from_utf8_lossy(&terminal.output).contains("31m"),
            is_coloured,
            "{command:?}"
        );
    }
}

#[test]
fn long_work_shows_progress_and_an_interrupt_changes_nothing() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("tree");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("quick"), "aa;\n").unwrap();
    fs::write(folder.join("runaway"), format!("{};\n", "a".repeat(401))).unwrap();
    // An odd length is never two equal halves, but the pattern has very many ways to find that out.
    let pattern = r"^(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6;";
    let mut terminal = Terminal::run(
        home.path(),
        &[LARIAT, "replace", "--write", pattern, "x", "tree"],
    );
    assert_eq!(
        terminal
            .see("1 file searched")
            .send("\x03")
            .see("nothing was changed")
            .exit_status(),
        2
    );
    assert_eq!(fs::read_to_string(folder.join("quick")).unwrap(), "aa;\n");
    assert_eq!(fs::read_dir(folder).unwrap().count(), 2);
}
