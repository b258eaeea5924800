//! Any of vi's keys, in any order, on texts so short that every command meets an end.

use fastrand::Rng;

use super::super::{character, random_input};
use super::Session;
use crate::config::{Action, Binding};
use crate::editor::Input;

const ROUNDS: u64 = 300;
const STEPS: usize = 80;
/// These could run a program, end the editor, or never end.
const AVOIDED: [&str; 4] = ["command-line", "operator filter", "play-keys", "suspend"];

fn is_allowed(binding: &&Binding) -> bool {
    let is_avoided = |action: &Action| {
        AVOIDED
            .iter()
            .any(|name| action.to_string().starts_with(name))
    };
    !binding.actions.iter().any(is_avoided)
}

fn next_keys(session: &Session, random: &mut Rng) -> Vec<Input> {
    if random.u8(..5) == 0 {
        let typed = random_input::scribble(random, 1).replace(char::is_control, "");
        return typed.chars().map(character).collect();
    }
    let bindings = session.editor.input().bindings();
    let in_force = bindings.under(session.editor.focus());
    let allowed: Vec<_> = in_force
        .filter(|binding| binding.is_modal)
        .filter(is_allowed)
        .collect();
    match random.choice(allowed) {
        Some(binding) => binding.keys.iter().copied().map(Input::Key).collect(),
        None => vec![Input::Action(Action::new("accept"))],
    }
}

fn play(seed: u64) {
    let mut random = Rng::with_seed(seed);
    let mut first = random_input::scribble(&mut random, 12);
    if random.u8(..6) == 0 {
        first.clear();
    }
    let mut session = Session::in_vi(random_input::file_name(&mut random), &first);
    let document = session.document().id();
    for _ in 0..STEPS {
        for input in next_keys(&session, &mut random) {
            session.input(input);
        }
        if session.editor.is_busy() || random.u8(..8) == 0 {
            session.settle();
        }
        let cursor = session.cursor_offset();
        let text = session.document().text();
        assert_eq!(text.floor_char(cursor), cursor, "seed {seed}: {text:?}");
    }
    let workspace = &mut session.vi("<Esc><Esc>").editor.context_mut().workspace;
    workspace.show(document);
    while workspace.undo() {}
    assert_eq!(session.text(), first, "seed {seed}");
}

#[test]
fn no_keys_cause_a_panic_and_undo_restores_the_first_bytes() {
    random_input::play_all(random_input::seeds(ROUNDS), play);
}
