//! What only a real terminal shows: its modes, signals, job control, pipes, and being git's editor.
#![cfg(unix)]

mod batch;
mod crash;
mod elevated;
mod examples;
mod guide;
mod opening;
mod pty;
mod vi;

use std::fs;
use std::path::Path;
use std::process::Command;

use pty::{LARIAT, Terminal};
use rustix::process::Signal;
use tempfile::TempDir;

const SAVE_AND_QUIT: &str = "\x13\x11";

fn home(text: &str) -> TempDir {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("a.txt"), text).unwrap();
    home
}

fn edit(home: &TempDir) -> Terminal {
    let mut terminal = Terminal::run(home.path(), &[LARIAT, "a.txt"]);
    terminal.see("Ln 1");
    terminal
}

fn saved(home: &TempDir) -> String {
    fs::read_to_string(home.path().join("a.txt")).unwrap()
}

fn assert_restored(terminal: &Terminal) {
    let screen = terminal.parser.screen();
    assert!(!screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    assert!(format!("{:?}", terminal.master.get_termios().unwrap().local_flags).contains("ICANON"));
}

#[test]
fn a_conditional_case_changing_replace_is_previewed_and_saved() {
    let home = home("1 file\r\n3 files\r\n");
    let mut terminal = edit(&home);
    terminal
        .send("\x12file(s)?\t\\u(?1:entries:entry)")
        .see("filesEntries")
        .send("\x1ba")
        .send(SAVE_AND_QUIT);
    assert_eq!(
        (terminal.exit_status(), saved(&home).as_str()),
        (0, "1 Entry\r\n3 Entries\r\n")
    );
    assert_restored(&terminal);
}

/// What a file with `text` in it holds after one burst of bytes.
fn text_after(text: &str, burst: &str) -> String {
    let home = home(text);
    let status = edit(&home).send(burst).send(SAVE_AND_QUIT).exit_status();
    assert_eq!(status, 0);
    saved(&home)
}

#[test]
fn a_click_moves_the_cursor() {
    assert_eq!(text_after("abcd", "\x1b[<0;9;1M!"), "abc!d");
}

#[test]
fn both_codes_for_backspace_delete() {
    assert_eq!(text_after("", "abc\x7f\x08"), "a");
}

#[test]
fn a_bracketed_paste_runs_no_keys() {
    assert_eq!(text_after("", "\x1b[200~\x11x\ry\x1b[201~"), "\x11x\ny");
}

#[test]
fn a_long_burst_of_keys_arrives_whole() {
    let (home, burst) = (home(""), "word ".repeat(600));
    assert_eq!(
        edit(&home)
            .send(&format!("{burst}{SAVE_AND_QUIT}"))
            .exit_status(),
        0
    );
    assert_eq!(saved(&home), burst);
}

#[test]
fn kitty_chords_work_with_shifted_symbols_and_other_scripts() {
    let home = home("b\na\n");
    let mut terminal = edit(&home);
    assert!(
        String::from_utf8_lossy(&terminal.output).contains("\x1b[>5u"),
        "alternate keys are asked for"
    );
    // Alt+|, and then Ctrl+S and Ctrl+Q on a Russian keyboard.
    terminal.send("\x1b[92:124;4usort\r\x1b[1099::115;5u\x1b[1081::113;5u");
    assert_eq!(
        (terminal.exit_status(), saved(&home).as_str()),
        (0, "a\nb\n")
    );
}

#[test]
fn an_escape_before_a_sequence_types_nothing() {
    let home = home("a\nb\n");
    // Alt+Down and Alt+Delete as rxvt sends them; then Esc in the kitty protocol, and characters that end no sequence.
    edit(&home)
        .send(&format!("\x1b\x1b[B\x1b\x1b[3~!\x1b[27u[1 {SAVE_AND_QUIT}"))
        .exit_status();
    assert_eq!(saved(&home), "a\n![1 b\n");
}

#[test]
fn a_chord_that_starts_like_a_sequence_swallows_no_key() {
    let home = home("");
    let mut terminal = edit(&home);
    terminal.send("\x1b[").see("Alt+[").send("A");
    terminal.send("\x1bO").see("Alt+Shift+O").send("B");
    terminal.send(SAVE_AND_QUIT).exit_status();
    assert_eq!(saved(&home), "AB");
}

/// What a new C file holds after one burst of bytes.
fn c_file_after(burst: &str) -> String {
    let home = home("");
    let mut terminal = Terminal::run(home.path(), &[LARIAT, "a.c"]);
    terminal
        .see("Ln 1")
        .send(&format!("{burst}{SAVE_AND_QUIT}"));
    terminal.exit_status();
    fs::read_to_string(home.path().join("a.c")).unwrap()
}

#[test]
fn an_unbracketed_paste_keeps_its_own_indentation() {
    let text = "f() {\n  if (a) {\n\tb;\n  }\nc;\n}\n";
    for line_break in ["\r", "\n", "\r\n"] {
        assert_eq!(c_file_after(&text.replace('\n', line_break)), text);
    }
}

#[test]
fn a_long_unbracketed_paste_is_not_indented() {
    let text = "for\t{\n".repeat(200);
    assert_eq!(c_file_after(&text.replace('\n', "\r")), text);
}

#[test]
fn keys_typed_ahead_are_still_indented() {
    assert_eq!(c_file_after("f() {\ra;\r}"), "f() {\n    a;\n}");
}

#[test]
fn a_burst_that_looks_like_a_paste_still_works_a_dialog() {
    assert_eq!(c_file_after("a\x071\r b"), " ba");
}

#[test]
fn a_request_to_stop_gives_the_terminal_back_first() {
    let home = home("text\n");
    let script =
        "set -m; sh -c 'echo $$ >pid; exec \"$0\" a.txt' \"$0\"; echo in the shell; read line; fg";
    let mut terminal = Terminal::run(home.path(), &["sh", "-c", script, LARIAT]);
    terminal.see("text").send("1").see("1text");
    let pid = fs::read_to_string(home.path().join("pid")).unwrap();
    let pid = rustix::process::Pid::from_raw(pid.trim().parse().unwrap()).unwrap();
    rustix::process::kill_process(pid, Signal::TSTP).unwrap();
    assert_restored(terminal.see("in the shell"));
    terminal.send("\r").see("1text").send("2");
    terminal.send(SAVE_AND_QUIT).exit_status();
    assert_eq!(saved(&home), "12text\n");
}

#[test]
fn a_stop_from_outside_is_survived() {
    let home = home("text\n");
    let mut terminal = edit(&home);
    terminal.send("1").see("1text").signal(Signal::STOP);
    // What a shell does meanwhile.
    let device = fs::File::open(terminal.master.tty_name().unwrap()).unwrap();
    assert!(
        Command::new("stty")
            .arg("sane")
            .stdin(device)
            .status()
            .unwrap()
            .success()
    );
    terminal.parser.process(b"\x1b[2J");
    terminal
        .signal(Signal::CONT)
        .see("1text")
        .send("2")
        .send(SAVE_AND_QUIT)
        .exit_status();
    assert_eq!(saved(&home), "12text\n");
    assert_restored(&terminal);
}

#[test]
fn a_signal_restores_the_terminal_and_loses_nothing() {
    for signal in [Signal::TERM, Signal::HUP] {
        let home = home("text\n");
        let mut terminal = edit(&home);
        assert_ne!(
            terminal
                .send("kept ")
                .see("kept text")
                .signal(signal)
                .exit_status(),
            0
        );
        assert_restored(&terminal);
        edit(&home)
            .see("Recover")
            .send("\r")
            .send(SAVE_AND_QUIT)
            .exit_status();
        assert_eq!(saved(&home), "kept text\n");
    }
}

#[test]
fn a_resize_is_drawn() {
    let home = home("text\n");
    let mut terminal = edit(&home);
    terminal.send("x").see("xtext").resize(40, 10);
    terminal.until(|terminal| {
        terminal
            .parser
            .screen()
            .rows(0, 40)
            .nth(8)
            .unwrap()
            .contains("a.txt")
    });
}

#[test]
fn a_huge_terminal_is_drawn_up_to_2000_columns() {
    let home = home("text\n");
    let mut terminal = edit(&home);
    terminal.resize(3000, 4);
    terminal.until(|terminal| {
        terminal
            .parser
            .screen()
            .rows(0, 3000)
            .any(|row| row.find("Col 1") == Some(1994))
    });
}

#[test]
fn a_pipe_is_read_and_the_keyboard_still_works() {
    let home = home("");
    let mut terminal = Terminal::run(home.path(), &["sh", "-c", "echo piped | \"$0\" -", LARIAT]);
    terminal.see("piped").send("was \x13b.txt\r\x11");
    assert_eq!(terminal.exit_status(), 0);
    assert_eq!(
        fs::read_to_string(home.path().join("b.txt")).unwrap(),
        "was piped\n"
    );
}

#[test]
fn a_copy_reaches_the_terminals_clipboard() {
    let home = home("text\n");
    edit(&home)
        .send("\x03")
        .until(|terminal| String::from_utf8_lossy(&terminal.output).contains("\x1b]52;c;dGV4dAo="));
}

#[test]
fn a_copy_too_large_for_the_terminal_says_so_and_is_not_sent() {
    let home = home(&"x".repeat(1 << 20));
    let mut terminal = edit(&home);
    terminal.send("y\x01\x03").see("takes at most 1 MiB");
    assert!(!String::from_utf8_lossy(&terminal.output).contains("\x1b]52"));
}

#[test]
fn a_copy_too_large_for_tmux_says_so() {
    let home = home(&"x".repeat(760 << 10));
    let mut terminal = Terminal::run(home.path(), &["env", "TMUX=1", LARIAT, "a.txt"]);
    terminal
        .see("Ln 1")
        .send("\x01\x03")
        .see("tmux takes at most 750 KiB");
}

#[test]
fn under_gnu_screen_a_copy_is_sent_in_short_pieces() {
    let home = home(&"xxx".repeat(1000));
    let mut terminal = Terminal::run(home.path(), &["env", "STY=1", LARIAT, "a.txt"]);
    terminal.see("Ln 1").send("\x01\x03\x11").exit_status();
    let output = String::from_utf8_lossy(&terminal.output).into_owned();
    let pieces = output.split("\x1bP").skip(1);
    let pieces: Vec<&str> = pieces
        .map(|rest| rest.split_once("\x1b\\").unwrap().0)
        .collect();
    assert!(pieces.iter().all(|piece| piece.len() < 256));
    assert_eq!(
        pieces.concat(),
        format!("\x1b]52;c;{}\x07", "eHh4".repeat(1000))
    );
}

#[test]
fn suspending_gives_the_shell_its_terminal_back() {
    let home = home("text\n");
    let script = "set -m; \"$0\" a.txt; echo in the shell; read line; fg";
    let mut terminal = Terminal::run(home.path(), &["sh", "-c", script, LARIAT]);
    terminal
        .see("text")
        .send("1\x10suspend\r")
        .see("in the shell");
    assert_restored(&terminal);
    terminal
        .send("\r")
        .see("1text")
        .send("2")
        .send(SAVE_AND_QUIT)
        .exit_status();
    assert_eq!(saved(&home), "12text\n");
}

#[test]
fn a_second_editor_of_one_file_is_told_of_the_first() {
    let home = home("text\n");
    let _first = edit(&home);
    Terminal::run(home.path(), &[LARIAT, "a.txt"]).see("another lariat");
}

#[test]
fn typing_into_a_read_only_file_is_refused() {
    let home = home("text\n");
    let mut terminal = Terminal::run(home.path(), &[LARIAT, "--read-only", "a.txt"]);
    terminal.see("text").send("x").see("is read-only");
}

#[test]
fn a_fifo_is_not_opened() {
    let home = home("");
    assert!(
        Command::new("mkfifo")
            .arg(home.path().join("pipe"))
            .status()
            .unwrap()
            .success()
    );
    Terminal::run(home.path(), &[LARIAT, "pipe"]).see("Cannot open pipe");
}

#[test]
fn no_color_sends_no_colours_and_matches_stay_visible() {
    let home = home("one two two\n");
    let mut terminal = Terminal::run(home.path(), &["env", "NO_COLOR=1", LARIAT, "a.txt"]);
    terminal
        .see("one")
        .send("\x06two")
        .see("1 of 2")
        .until(|terminal| {
            let cell = terminal.parser.screen().cell(0, 13).unwrap();
            cell.inverse() || cell.underline()
        });
    assert!(!String::from_utf8_lossy(&terminal.output).contains("8;5;"));
}

#[test]
fn it_works_with_no_home_and_opens_a_folder() {
    let home = home("text\n");
    let mut terminal = Terminal::run(
        home.path(),
        &[
            "env",
            "HOME=/dev/null",
            &format!("TMPDIR={}", home.path().display()),
            LARIAT,
            ".",
        ],
    );
    assert!(
        !terminal
            .see("a.txt")
            .parser
            .screen()
            .contents()
            .contains("config.toml")
    );
    terminal.send("a.txt\rx").see("xtext").send(SAVE_AND_QUIT);
    assert_eq!(
        (terminal.exit_status(), saved(&home).as_str()),
        (0, "xtext\n")
    );
}

fn git(home: &Path, arguments: &[&str]) -> String {
    let output = Command::new("git")
        .env_clear()
        .env("HOME", home)
        .current_dir(home)
        .args(arguments)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn it_serves_git_commit_and_rebase() {
    let home = home("");
    let path = home.path();
    fs::write(
        path.join(".gitconfig"),
        format!("[user]\nname = t\nemail = t@example.com\n[core]\neditor = '{LARIAT}'\n"),
    )
    .unwrap();
    git(path, &["init", "-q"]);
    for message in ["First", "Second", "Third"] {
        let mut terminal = Terminal::run(path, &["git", "commit", "--allow-empty"]);
        assert_eq!(
            terminal
                .see("COMMIT_EDITMSG")
                .send(message)
                .send(SAVE_AND_QUIT)
                .exit_status(),
            0
        );
    }
    let mut terminal = Terminal::run(path, &["git", "rebase", "-i", "HEAD~2"]);
    assert_eq!(
        terminal
            .see("git-rebase-todo")
            .send("\x1b[1;3B")
            .send(SAVE_AND_QUIT)
            .exit_status(),
        0
    );
    let mut terminal = Terminal::run(path, &["git", "commit", "--amend", "--allow-empty"]);
    assert_ne!(
        terminal
            .see("COMMIT_EDITMSG")
            .send("No\x13\x10abort\r")
            .exit_status(),
        0
    );
    assert_eq!(git(path, &["log", "--format=%s"]), "Second\nThird\nFirst\n");
}

#[test]
fn the_doctor_names_mistakes_and_exits_with_1() {
    let home = home("");
    let mut terminal = Terminal::run(home.path(), &["sh", "-c", "\"$0\" doctor | cat", LARIAT]);
    terminal.see("No problems").see("OSC 52");
    fs::create_dir_all(home.path().join(".config/lariat")).unwrap();
    fs::write(
        home.path().join(".config/lariat/config.toml"),
        "them = 'x'\n[language.pyton]\ntab_width = 2\n",
    )
    .unwrap();
    let output = Command::new(LARIAT)
        .env_clear()
        .env("HOME", home.path())
        .arg("doctor")
        .output()
        .unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.code() == Some(1)
            && report.contains("config.toml:1:")
            && report.contains("\"python\"?"),
        "{report}"
    );
}

#[test]
fn the_editor_exits_when_its_terminal_is_closed_and_loses_nothing() {
    use std::io::{Read, Write};
    let home = home("text\n");
    let pair = portable_pty::native_pty_system()
        .openpty(Default::default())
        .unwrap();
    let mut command = portable_pty::CommandBuilder::new(LARIAT);
    command.env_clear();
    command.env("HOME", home.path());
    command.arg(home.path().join("a.txt"));
    // With no controlling terminal, no SIGHUP will come.
    command.set_controlling_tty(false);
    let mut child = pair.slave.spawn_command(command).unwrap();
    let mut reader = pair.master.try_clone_reader().unwrap();
    let mut keyboard = pair.master.take_writer().unwrap();
    let mut see = |wanted: u8| {
        while {
            let mut byte = [0];
            reader.read_exact(&mut byte).unwrap();
            byte[0] != wanted
        } {}
    };
    see(b'x');
    keyboard.write_all(b"@").unwrap();
    see(b'@');
    drop((reader, keyboard, pair));
    assert!(!child.wait().unwrap().success());
    edit(&home).see("Recover").send("\r").see("@");
}

#[test]
fn the_log_tells_what_was_done_and_holds_nothing_of_the_users() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("secret.txt"), "secret text\n").unwrap();
    let command = ["env", "LARIAT_LOG=log", LARIAT, "secret.txt"];
    let mut terminal = Terminal::run(home.path(), &command);
    terminal
        .see("Ln 1")
        .send("secret\x07secret\r")
        .see("secret\"");
    terminal
        .send("\x12secret(\r")
        .see("lacks its")
        .send(")\tsecrets\x1ba");
    assert_eq!(
        terminal.see("Replaced").send(SAVE_AND_QUIT).exit_status(),
        0
    );

    let log = fs::read_to_string(home.path().join("log")).unwrap();
    for wanted in [
        "TERM=",
        "insert-text",
        "replace-all",
        "failed:",
        "Saving",
        "exit",
    ] {
        assert!(log.contains(wanted), "no {wanted} in:\n{log}");
    }
    assert!(!log.contains("secret"), "{log}");
}

#[test]
fn a_light_terminal_gets_the_light_theme_once_it_has_answered() {
    let home = home("text");
    let command = ["env", "COLORTERM=truecolor", "COLORFGBG=", LARIAT, "a.txt"];
    let mut terminal = Terminal::run(home.path(), &command);
    let is_light = |terminal: &mut Terminal| {
        let corner = terminal.parser.screen().cell(0, 0).unwrap();
        matches!(corner.bgcolor(), vt100::Color::Rgb(200.., 200.., 200..))
    };
    assert!(!is_light(terminal.see("Ln 1")));
    terminal
        .send("a\x1b]11;rgb:ffff/ffff/eeee\x1b\\b")
        .until(is_light)
        .send(SAVE_AND_QUIT);
    assert_eq!(terminal.exit_status(), 0);
    assert_eq!(saved(&home), "abtext");
}
