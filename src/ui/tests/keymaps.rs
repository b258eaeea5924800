use super::Session;
use crate::config::{Key, KeyCode, spell};
use crate::editor::commands::{self, GROUPS, Scope};
use crate::editor::{Focus, Request};

const KEYMAPS: [&str; 3] = ["default", "emacs", "nano"];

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
fn every_binding_names_a_real_command_and_every_command_has_one_name() {
    for keymap in KEYMAPS {
        assert_eq!(
            using(keymap).editor.message.map(|message| message.text),
            None
        );
    }
    assert!(commands::all().all(|command| {
        commands::all()
            .filter(|other| other.name == command.name)
            .count()
            == 1
    }));
}

#[test]
fn every_command_is_reachable_on_a_plain_terminal() {
    for keymap in KEYMAPS {
        let mut session = using(keymap);
        let plain = |session: &Session, name: &str, focus| {
            session
                .editor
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
        for command in commands::all() {
            let home = command.scope.home();
            assert!(
                plain(&session, command.name, home)
                    .or(plain(&session, "palette", home))
                    .is_some(),
                "{keymap}: {}",
                command.name
            );
        }
        palette
            .into_iter()
            .for_each(|key| _ = session.input(crate::editor::Input::Key(key)));
        session.see(&format!("{0}/{0}", commands::all().count()));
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
        assert_eq!(session.editor.requests.last(), Some(&Request::Quit(0)));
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
    for (title, commands) in GROUPS {
        tables += &format!(
            "\n## {title}\n\n| Command | Does | default | emacs | nano |\n|---|---|---|---|---|\n"
        );
        for command in commands {
            let keys = sessions.each_ref().map(|session| {
                let all = session
                    .editor
                    .keys_for(command.name, command.scope.home())
                    .take(2);
                all.map(|keys| format!("`{}`", spell(keys).replace('|', "\\|")))
                    .collect::<Vec<_>>()
                    .join(" ")
            });
            let place = match command.scope {
                Scope::Search
                | Scope::Replace
                | Scope::Project
                | Scope::Results
                | Scope::Prompt
                | Scope::Dialog => " †",
                _ => "",
            };
            tables += &format!(
                "| `{}`{place} | {} | {} |\n",
                command.name,
                command.help,
                keys.join(" | ")
            );
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (prose, listed) = page.split_once(MARK).unwrap();
    match std::env::var_os("UPDATE_DOCS") {
        Some(_) => std::fs::write(path, [prose, MARK, &tables].concat()).unwrap(),
        None => assert!(listed == tables, "docs/keys.md is out of date"),
    }
}
