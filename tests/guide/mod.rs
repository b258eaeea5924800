//! Follows docs/guide.md word for word, in the real program.
//!
//! After the word "press", "type" or "shows", the code span is a key, a text to type, or a text to wait
//! for. `scripts/screenshots` reads the guide in the same way.

use std::fs;
use std::path::Path;
use std::process::Command;

use lariat_engine::Regex;

use super::pty::{LARIAT, Terminal};

const GUIDE: &str = include_str!("../../docs/guide.md");

fn bytes_of(key: &str) -> String {
    let letter = key.bytes().last().unwrap();
    match key {
        "Enter" => "\r".to_owned(),
        "Tab" => "\t".to_owned(),
        "F2" => "\x1bOQ".to_owned(),
        "F3" => "\x1bOR".to_owned(),
        _ if key.starts_with("Ctrl+") => char::from(letter & 0x1f).to_string(),
        _ if key.starts_with("Alt+") => format!("\x1b{}", char::from(letter.to_ascii_lowercase())),
        _ => panic!("the test does not know the key {key}"),
    }
}

#[test]
fn the_guide_is_true() {
    let home = tempfile::tempdir().unwrap();
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/guide/shop");
    for file in fs::read_dir(sample).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), home.path().join(file.file_name())).unwrap();
    }

    let mut terminal = Terminal::run(home.path(), &[LARIAT, "orders.py"]);
    terminal.see("Ln 1");
    let instruction = Regex::new(r"(?i)\b(press|type|shows)\s+`([^`]+)`").unwrap();
    let mut searcher = instruction.searcher(GUIDE);
    while searcher.next_match().unwrap().is_some() {
        let groups = searcher.captures().unwrap();
        let text = groups.text(2).unwrap();
        match groups.text(1).unwrap().to_lowercase().as_str() {
            "press" => terminal.send(&bytes_of(text)),
            "type" => terminal.send(text),
            _ => terminal.see(text),
        };
    }
    assert_eq!(terminal.exit_status(), 0);

    for (command, expected) in super::examples::in_page(GUIDE) {
        let script = format!("lariat() {{ \"$0\" \"$@\"; }}; {{ {command}; }} 2>&1");
        let output = Command::new("sh")
            .args(["-c", &script, LARIAT])
            .current_dir(home.path())
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap_or_default())
            .env("HOME", home.path())
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert_eq!(printed.trim_end_matches('\n'), expected, "{command}");
    }
}
