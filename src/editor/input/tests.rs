use super::*;
use crate::config::{Dirs, Settings};
use crate::editor::focus::Availability;

/// The input of an editor that has three commands and these bindings, and the mistakes in them.
fn with_bindings(bindings: &str) -> (InputState, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("config.toml"),
        format!("[keys.editor]\n{bindings}"),
    )
    .unwrap();
    let dirs = Dirs {
        config: Some(folder.path().to_owned()),
        state: None,
    };
    let command = |name, availability| CommandInfo {
        name,
        availability,
        help: "",
        takes_argument: name == "go-to-line",
        takes_count: false,
        takes_any_key: false,
        is_vi: false,
        group: "",
    };
    let mut input = InputState::new(vec![
        command("go-to-line", Availability::Page),
        command("down", Availability::Anywhere),
        command("copy", Availability::Text),
    ]);
    let problems = input.load_keymap(&Settings::load(&dirs, folder.path()).0, &dirs);
    let own = problems
        .into_iter()
        .filter(|problem| problem.file.ends_with("config.toml"));
    (input, own.map(|problem| problem.cause).collect())
}

fn actions_of(bindings: &str, keys: &str, focus: Focus) -> Vec<Action> {
    let (mut input, problems) = with_bindings(bindings);
    assert_eq!(problems, [""; 0]);
    for key in keys.split(' ') {
        input.press(key.parse().unwrap(), focus).unwrap();
    }
    std::iter::from_fn(|| input.next_action()).collect()
}

#[test]
fn a_binding_gives_its_actions_in_order() {
    let down = Action::new("down");
    let go = Action::with_argument("go-to-line", "12 : 5");
    for (binding, expected) in [
        ("'down'", vec![down.clone()]),
        ("'go-to-line 12 : 5'", vec![go.clone()]),
        (
            "{ command = 'go-to-line', argument = '12 : 5' }",
            vec![go.clone()],
        ),
        (
            "{ command = 'copy', register = 'a' }",
            vec![Action {
                register: Some('a'),
                ..Action::new("copy")
            }],
        ),
        (
            "[{ command = 'down', count = 2 }, 'go-to-line 12 : 5']",
            vec![down.clone(), down, go],
        ),
    ] {
        assert_eq!(
            actions_of(&format!("f5 = {binding}"), "f5", Focus::Buffer),
            expected,
            "{binding}"
        );
    }
}

#[test]
fn a_sequence_acts_at_its_last_key() {
    assert_eq!(actions_of("'f5 x' = 'down'", "f5", Focus::Buffer), []);
    assert_eq!(
        actions_of("'f5 x' = 'down'", "f5 x", Focus::Buffer),
        [Action::new("down")]
    );
}

#[test]
fn typing_is_an_action() {
    assert_eq!(
        actions_of("", "x", Focus::Prompt),
        [Action::with_argument(INSERT_TEXT, "x")]
    );
}

#[test]
fn a_binding_does_nothing_where_its_command_makes_no_sense() {
    assert_eq!(actions_of("f5 = 'go-to-line 1'", "f5", Focus::Prompt), []);
}

#[test]
fn a_bad_binding_is_explained() {
    for (binding, cause) in [
        ("'down 3'", "the command down takes no argument"),
        (
            "['down', 'dwon']",
            "unknown command \"dwon\"; did you mean \"down\"?",
        ),
        (
            "{ command = 'down', count = 0 }",
            "count is from 1 to 10000",
        ),
        (
            "{ command = 'down', count = 10001 }",
            "count is from 1 to 10000",
        ),
        ("{ command = 'down', times = 2 }", "unknown field `times`"),
        ("[['down']]", "expected a command"),
    ] {
        let (_, problems) = with_bindings(&format!("f5 = {binding}"));
        assert!(
            matches!(&problems[..], [only] if only.contains(cause)),
            "{binding}: {problems:?}"
        );
    }
}
