//! Saving a read-only file through a stand-in for sudo or doas.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use tempfile::TempDir;

use super::pty::{LARIAT, Terminal};
use super::{home, saved};

const ASK: &str = "stty -echo; printf Password:; read word < /dev/tty; stty echo";
/// The tests need not run as root, so the stand-in lifts the file's protection itself.
const OBEY: &str = r#"chmod u+w a.txt; "$@""#;

/// An editor that has just been refused a save. Of sudo and doas, only the stand-in is on its `PATH`.
fn refused(helper: &str, script: &str) -> (TempDir, Terminal) {
    let home = home("old\n");
    let bin = home.path().join("bin");
    fs::create_dir(&bin).unwrap();
    for tool in ["sh", "cat", "mkdir", "chmod", "stty"] {
        let path = std::env::var_os("PATH").unwrap();
        let mut places = std::env::split_paths(&path).map(|folder| folder.join(tool));
        symlink(places.find(|it| it.exists()).unwrap(), bin.join(tool)).unwrap();
    }
    fs::write(bin.join(helper), format!("#!/bin/sh\n{script}\n")).unwrap();
    fs::set_permissions(bin.join(helper), Permissions::from_mode(0o755)).unwrap();
    fs::set_permissions(home.path().join("a.txt"), Permissions::from_mode(0o444)).unwrap();
    let path = format!("PATH={}", bin.display());
    let mut terminal = Terminal::run(home.path(), &["env", &path, LARIAT, "a.txt"]);
    terminal.see("Ln 1").send("x\x13").see("not saved");
    (home, terminal)
}

fn backups(home: &TempDir) -> usize {
    let entries = fs::read_dir(home.path().join(".local/state/lariat/recovery")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().unwrap() == "backup")
        .count()
}

#[test]
fn the_helper_gets_the_password_and_the_file_is_saved() {
    for helper in ["sudo", "doas"] {
        let script = format!("{ASK}; test \"$word\" = secret || exit 1; {OBEY}");
        let (home, mut terminal) = refused(helper, &script);
        terminal.see(&format!("Save with {helper}")).send("\r");
        terminal.see("Password:").send("secret\r").see("Saved");
        assert_eq!(terminal.send("\x11").exit_status(), 0);
        assert_eq!((saved(&home).as_str(), backups(&home)), ("xold\n", 0));
    }
}

#[test]
fn a_refusal_a_lie_or_an_interrupt_leaves_the_buffer_unsaved() {
    for (script, keys, message) in [
        (format!("{ASK}; exit 1"), "wrong\r", "sudo failed"),
        (format!("{ASK}; exit 0"), "any\r", "did not write"),
        (format!("{ASK}; {OBEY}"), "\x03", "sudo failed"),
    ] {
        let (home, mut terminal) = refused("sudo", &script);
        terminal.send("\r").see("Password:").send(keys).see(message);
        terminal.send("\t\t\ry").see("xyold").see("a.txt +");
        assert_eq!((saved(&home).as_str(), backups(&home)), ("old\n", 0));
    }
}

#[test]
fn a_half_written_file_has_its_old_content_in_a_backup() {
    let (home, mut terminal) = refused("sudo", "chmod u+w a.txt; printf x > a.txt");
    terminal.send("\r").see("half written");
    assert_eq!(backups(&home), 1);
}

#[test]
fn without_a_helper_none_is_offered() {
    let (_home, mut terminal) = refused("other", "");
    let screen = terminal
        .see("neither sudo")
        .see("Save as")
        .parser
        .screen()
        .contents();
    assert!(!screen.contains("Save with"), "{screen}");
}
