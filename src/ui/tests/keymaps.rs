use std::collections::HashSet;

use super::Session;
use crate::config::{Key, KeyCode, spell};
use crate::editor::{Availability, CommandInfo, Exit, Focus, Input, Request};

const KEYMAPS: [&str; 3] = ["default", "emacs", "nano"];

fn commands(session: &Session) -> Vec<CommandInfo> {
    session.editor.input().bindings().commands().to_vec()
}

fn using(keymap: &str) -> Session {
    Session::with(&[
        ("a.txt", "one two\nthree\n"),
        ("config/config.toml", &format!("keymap = '{keymap}'")),
    ])
}

/// Whether a terminal with no Alt key and no kitty protocol can send a key, and tell it from the others.
fn is_plain(key: &Key) -> bool {
    !key.alt
        && match key.code {
            KeyCode::Char(ch) if key.ctrl => {
                !key.shift && "abcdefgjklnopqrstuvwxyz \\]^/".contains(ch)
            }
            KeyCode::Function(_) | KeyCode::Enter | KeyCode::Backspace | KeyCode::Esc => {
                !key.ctrl && !key.shift
            }
            KeyCode::Tab => !key.ctrl,
            _ => true,
        }
}

#[test]
fn every_binding_names_a_real_command() {
    for keymap in KEYMAPS {
        let session = using(keymap);
        assert_eq!(session.editor.message().map(|message| &message.text), None);
    }
}

#[test]
fn no_two_commands_share_a_name() {
    let commands = commands(&using("default"));
    let names: HashSet<_> = commands.iter().map(|command| command.name).collect();
    assert_eq!(names.len(), commands.len());
}

#[test]
fn every_command_is_reachable_on_a_plain_terminal() {
    for keymap in KEYMAPS {
        let mut session = using(keymap);
        let plain = |session: &Session, name: &str, focus| {
            session
                .editor
                .input()
                .bindings()
                .keys_for(name, focus)
                .find(|keys| keys.iter().all(is_plain))
                .map(<[Key]>::to_vec)
        };
        for (name, focus) in ["accept", "cancel", "up", "down"]
            .into_iter()
            .flat_map(|name| [(name, Focus::Picker), (name, Focus::Question)])
        {
            assert!(
                plain(&session, name, focus).is_some(),
                "{keymap}: {name} in {focus:?}"
            );
        }
        let palette = plain(&session, "palette", Focus::Buffer).unwrap();
        for command in commands(&session) {
            let home = command.availability.home();
            assert!(
                plain(&session, command.name, home)
                    .or(plain(&session, "palette", home))
                    .is_some(),
                "{keymap}: {}",
                command.name
            );
        }
        for key in palette {
            session.input(Input::Key(key));
        }
        session.see(&format!("{0}/{0}", commands(&session).len()));
    }
}

#[test]
fn the_palette_runs_commands_also_inside_a_dialog() {
    let mut session = using("default");
    assert_eq!(
        session.keys("<ctrl+p>duplicate<enter>").text(),
        "one two\none two\nthree\n"
    );
    assert_eq!(
        session
            .keys("<ctrl+r>one<tab>1<ctrl+p>replace-all<enter>")
            .text(),
        "1 two\n1 two\nthree\n"
    );
}

#[test]
fn a_key_that_does_nothing_in_a_dialog_does_not_swallow_the_next() {
    let mut session = using("default");
    assert_eq!(
        session.keys("<ctrl+g><f7>2<enter>!").text(),
        "one two\n!three\n"
    );
    assert_eq!(
        session.keys("<ctrl+q><ctrl+z><enter>").on_disk("a.txt"),
        "one two\n!three\n"
    );
}

#[test]
fn emacs_and_nano_keys_edit_search_save_and_quit() {
    for (keymap, script) in [
        (
            "emacs",
            "<ctrl+s>two<enter><ctrl+a><ctrl+k><ctrl+k><ctrl+n><ctrl+y><ctrl+x><ctrl+s><ctrl+x><ctrl+c>",
        ),
        (
            "nano",
            "<ctrl+w>two<enter><ctrl+a><ctrl+k><ctrl+n><ctrl+u><ctrl+o><ctrl+x>",
        ),
    ] {
        let mut session = using(keymap);
        assert_eq!(
            session.keys(script).on_disk("a.txt"),
            "three\none two\n",
            "{keymap}"
        );
        assert_eq!(
            session.editor.take_requests().last(),
            Some(&Request::Quit(Exit::Clean))
        );
    }
}

#[test]
fn the_users_bindings_lie_over_the_keymap() {
    let mut session = Session::with(&[
        ("a.txt", "a"),
        (
            "config/config.toml",
            "keymap = 'mine'\n[keys.editor]\n'ctrl+k d' = 'duplicate-lines'\nf5 = 'saev'\n'ctrl+d' = 'none'\n",
        ),
        (
            "config/keymaps/mine.toml",
            "extends = 'emacs'\n[keys.editor]\nf6 = 'upper-case'\n",
        ),
    ]);
    session.see("config.toml:4: unknown command \"saev\"; did you mean \"save\"?");
    assert_eq!(
        session.keys("<ctrl+k>d<f6><ctrl+d><ctrl+e>!").text(),
        "a\nA!"
    );
}

/// To write the tables again: `UPDATE_DOCS=1 cargo test the_manual`.
#[test]
fn the_manual_lists_the_keys_as_they_are() {
    const MARK: &str = "<!-- A test keeps the rest of this page equal to the keymaps. -->\n";
    let sessions = KEYMAPS.map(using);
    let mut tables = String::new();
    for commands in commands(&sessions[0]).chunk_by(|one, other| one.group == other.group) {
        let title = commands[0].group;
        tables += &format!(
            "\n## {title}\n\n| Command | Does | default | emacs | nano |\n|---|---|---|---|---|\n"
        );
        for command in commands {
            let keys = sessions.each_ref().map(|session| {
                let all = session
                    .editor
                    .input()
                    .bindings()
                    .keys_for(command.name, command.availability.home())
                    .take(2);
                all.map(|keys| format!("`{}`", spell(keys).replace('|', "\\|")))
                    .collect::<Vec<_>>()
                    .join(" ")
            });
            let argument = if command.takes_argument { " [ARG]" } else { "" };
            let place = match command.availability {
                Availability::Search
                | Availability::Replace
                | Availability::Project
                | Availability::Results
                | Availability::Debugger
                | Availability::Prompt
                | Availability::Dialog => " †",
                _ => "",
            };
            tables += &format!(
                "| `{}{argument}`{place} | {} | {} |\n",
                command.name,
                command.help,
                keys.join(" | ")
            );
        }
    }
    super::keep_generated("docs/keys.md", MARK, &tables);
}

fn binding_f5_to(actions: &str, text: &str) -> Session {
    let settings = format!("[keys.editor]\nf5 = {actions}\n");
    Session::with(&[("a.txt", text), ("config/config.toml", &settings)])
}

#[test]
fn a_key_can_give_a_command_its_argument_count_or_register() {
    for (actions, after) in [
        ("'insert-text  →'", " →|a\nb\nc"),
        ("'go-to-line 3:2'", "a\nb\nc|"),
        ("{ command = 'down', count = 2 }", "a\nb\n|c"),
        (
            "{ command = 'insert-text', argument = 'x', count = 3 }",
            "xxx|a\nb\nc",
        ),
        (
            "[{ command = 'copy', register = 'r' }, 'down', 'cut', { command = 'paste', register = 'r' }]",
            "a\na\n|c",
        ),
    ] {
        assert_eq!(
            binding_f5_to(actions, "a\nb\nc").keys("<f5>").marked(),
            after,
            "{actions}"
        );
    }
}

#[test]
fn a_list_of_commands_is_one_step_to_undo() {
    let mut session = binding_f5_to("['duplicate-lines', 'line-end', 'insert-text !']", "a");
    assert_eq!(session.keys("<f5>").text(), "a\na!");
    assert_eq!(session.keys("<ctrl+z>").text(), "a");
}

#[test]
fn a_list_of_commands_stops_at_the_first_that_fails() {
    let mut session = binding_f5_to("['move-lines-up', 'insert-text !']", "a\nb");
    assert_eq!(session.keys("<f5>x").text(), "xa\nb");
}

#[test]
fn a_list_of_commands_can_replace_with_no_dialog_left_open() {
    let mut session = binding_f5_to("['replace \\h+$', 'replace-all']", "a \nb\t\n");
    assert_eq!(session.keys("<f5>!").text(), "!a\nb\n");
}

#[test]
fn a_mistake_in_a_binding_is_named() {
    for (actions, message) in [
        ("'undo twice'", "the command undo takes no argument"),
        (
            "{ command = 'down', count = 10001 }",
            "count is from 1 to 10000",
        ),
        ("['save', 'qiut']", "did you mean \"quit\"?"),
        ("3", "expected a command"),
    ] {
        binding_f5_to(actions, "").see(message);
    }
}
