//! The vi keymap in a terminal that has no kitty protocol, where Esc is only a byte.

use tempfile::TempDir;

use super::pty::{LARIAT, Terminal};
use super::{assert_restored, home, saved};

const BLOCK: &str = "\x1b[2 q";
const BAR: &str = "\x1b[6 q";
const USERS_OWN: &str = "\x1b[0 q";

fn edit_in_vi(home: &TempDir) -> Terminal {
    let mut terminal = Terminal::run(home.path(), &[LARIAT, "--keymap", "vi", "a.txt"]);
    terminal.see("NORMAL");
    terminal
}

fn cursor_shape(terminal: &Terminal) -> Option<&'static str> {
    let output = String::from_utf8_lossy(&terminal.output);
    let last_set = |shape| Some((output.rfind(shape)?, shape));
    let latest = [BLOCK, BAR, USERS_OWN]
        .into_iter()
        .filter_map(last_set)
        .max();
    latest.map(|(_, shape)| shape)
}

#[test]
fn esc_counts_when_the_next_key_comes_in_the_same_read() {
    for (burst, expected) in [
        ("ix\x1bjx", "xa\n\n"),
        ("ix\x1b\x1bjx", "xa\n\n"),
        // These start as a function key or a reply from the terminal does.
        ("ix\x1bOnew\x1b", "new\nxa\nb\n"),
        ("jix\x1b[[x", "\nxb\n"),
        ("ylix\x1bP", "axa\nb\n"),
        ("ix\x1b]]x", "xa\n\n"),
        ("Ax\x1b^x", "x\nb\n"),
        // An arrow is still an arrow.
        ("i\x1b[Bx\x1b", "a\nxb\n"),
    ] {
        let home = home("a\nb\n");
        let status = edit_in_vi(&home).send(&format!("{burst}ZZ")).exit_status();
        assert_eq!((status, saved(&home).as_str()), (0, expected), "{burst:?}");
    }
}

#[test]
fn the_cursor_has_the_shape_of_the_mode_and_gets_its_own_back() {
    let home = home("a\n");
    let mut terminal = edit_in_vi(&home);
    for (keys, shape) in [("", BLOCK), ("i", BAR), ("\x1b", BLOCK)] {
        terminal
            .send(keys)
            .until(|terminal| cursor_shape(terminal) == Some(shape));
    }
    assert_eq!(terminal.send(":cq\r").exit_status(), 1);
    assert_eq!(cursor_shape(&terminal), Some(USERS_OWN));
    assert_restored(&terminal);
}

#[test]
fn a_bracketed_paste_is_text_in_normal_mode_too() {
    let home = home("a\n");
    let mut terminal = edit_in_vi(&home);
    terminal.send("\x1b[200~dd:q!\x1b[201~").see("dd:q!");
    assert_eq!(terminal.send("ZZ").exit_status(), 0);
    assert_eq!(saved(&home).replace("dd:q!", ""), "a\n");
}
