//! The product has no way to make it panic, so this test runs itself in a pseudo-terminal and panics there.

use std::io::Read;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::Session;
use crate::ui::guard_against_panics;
use crate::ui::screen::Screen;

const HOME_OF_VICTIM: &str = "LARIAT_TEST_PANIC_IN";

#[test]
fn a_panic_restores_the_terminal_and_keeps_the_work() {
    if let Some(folder) = std::env::var_os(HOME_OF_VICTIM) {
        let mut session = Session::start(
            tempfile::Builder::new()
                .prefix("home")
                .rand_bytes(0)
                .disable_cleanup(true)
                .tempdir_in(folder)
                .unwrap(),
            &[],
        );
        guard_against_panics(std::sync::mpsc::channel().0);
        Screen::enter()
            .unwrap()
            .show(&session.keys("precious").editor)
            .unwrap();
        // Nothing may depend on the editor being dropped.
        std::mem::forget(session);
        panic!("on purpose");
    }
    let folder = tempfile::tempdir().unwrap();
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]);
    command.env(HOME_OF_VICTIM, folder.path());
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut output = Vec::new();
    let _ = pair
        .master
        .try_clone_reader()
        .unwrap()
        .read_to_end(&mut output);
    assert!(!child.wait().unwrap().success());

    let mut terminal = vt100::Parser::default();
    terminal.process(&output);
    assert!(!terminal.screen().alternate_screen() && !terminal.screen().bracketed_paste());
    assert!(String::from_utf8_lossy(&output).contains("Unsaved work has been kept"));
    assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
    let pending =
        crate::file::recovery::Abandoned::find(Some(&folder.path().join("home/state"))).take(None);
    assert_eq!(
        pending[0]
            .restore(&Default::default())
            .unwrap()
            .text
            .to_string(),
        "precious"
    );
}
