//! Keys give the same result however fast they come.

use super::Session;
use super::random_input::{self, scribble};
use crate::editor::{Input, Request};

const ROUNDS: u64 = 120;
const STEPS: usize = 60;

fn has_half_typed_pattern(session: &Session) -> bool {
    let search = session.editor.search();
    search.mode().is_some() && search.form().compiled().error.is_some()
}

/// All that the user could tell two sessions apart by.
fn observe(session: &mut Session) -> String {
    // While a pattern is half typed, the screen keeps the last search that it had time to show.
    while has_half_typed_pattern(session.settle()) {
        session.editor.take_requests();
        session.run("cancel");
    }
    // The gutter gets its fold marks after a pause in typing, and each session has a folder of its own.
    let screen = session.settle().screen().replace('▾', " ");
    let rows = screen
        .lines()
        .filter(|row| !row.contains(".tmp"))
        .map(str::trim_end);
    let workspace = session.editor.workspace();
    let documents = workspace.documents().map(|document| {
        (
            document.file_name(),
            document.text().to_string(),
            document.is_modified(),
        )
    });
    let selections = workspace
        .panes()
        .views()
        .iter()
        .map(|view| view.selections());
    format!(
        "{:?}\n{:?}\n{:?}\n{}",
        documents.collect::<Vec<_>>(),
        selections.collect::<Vec<_>>(),
        session.cursor,
        rows.collect::<Vec<_>>().join("\n")
    )
}

/// As a script would have it.
fn describe(input: &Input) -> String {
    match input {
        Input::Key(key) => format!("<{key}>"),
        Input::Action(action) => format!("<:{}>", action.command),
        other => format!("{other:?}"),
    }
}

fn play(seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let text = scribble(&mut random, 300);
    let files = [(random_input::file_name(&mut random), text.as_str())];
    let [mut slow, mut fast] = [(); 2].map(|()| Session::with(&files));
    slow.resize(60, 14).settle();
    fast.resize(60, 14).settle();

    let mut played = Vec::new();
    for _ in 0..STEPS {
        for input in random_input::inputs(&slow, &mut random) {
            played.push(input.clone());
            slow.input(input).settle();
        }
        if slow
            .editor
            .take_requests()
            .iter()
            .any(|request| matches!(request, Request::Quit(_)))
        {
            break;
        }
    }
    for input in &played {
        fast.input(input.clone());
    }
    let (slow, fast) = (observe(&mut slow), observe(&mut fast));
    assert!(
        slow == fast,
        "seed {seed}: {}\n\none at a time:\n{slow}\n\nin a burst:\n{fast}",
        played.iter().map(describe).collect::<String>()
    );
}

#[test]
fn any_keys_give_the_same_result_in_a_burst_as_with_a_frame_after_each() {
    random_input::play_all(random_input::seeds(ROUNDS), play);
}

#[test]
fn a_page_is_as_high_as_the_pane_that_was_just_split() {
    let lines = "x\n".repeat(100);
    let mut slow = Session::with(&[("a.txt", &lines)]);
    let mut fast = Session::with(&[("a.txt", &lines)]);
    slow.keys("<:split-down>").keys("<pagedown>");
    fast.keys("<:split-down><pagedown>");
    assert_eq!(fast.cursor_offset(), slow.cursor_offset());
    assert!(fast.cursor_offset() < "x\n".len() * 12);
}
