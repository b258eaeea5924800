//! 100,000 random commands, keys, clicks and resizes. `MONKEY_SEED` plays other games.

use crossterm::event::{KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;

use super::Session;
use crate::editor::{Input, commands};

const ROUNDS: u64 = 200;
const STEPS: usize = 500;
/// Nothing here spells a path outside the test's folder, or a program for the filter to run.
const PIECES: [&str; 20] = [
    "q",
    "zz",
    " ",
    "\t",
    "\n",
    "\r\n",
    "\n    ",
    "(",
    ")",
    "{",
    "}",
    "漢",
    "e\u{301}",
    "\u{301}",
    "👩‍👩‍👧",
    "\u{200D}",
    "🇸",
    "$",
    "2",
    "#",
];
const NAMES: [&str; 4] = ["a.rs", "a.py", "a.md", "a.txt"];

fn scribble(random: &mut fastrand::Rng, most: usize) -> String {
    (0..random.usize(1..=most))
        .map(|_| PIECES[random.usize(..PIECES.len())])
        .collect()
}

fn step(session: &mut Session, random: &mut fastrand::Rng) {
    let area = session.cells.area;
    match random.u8(..100) {
        0..40 => {
            let command = commands::all()
                .nth(random.usize(..commands::all().count()))
                .unwrap();
            // These end the buffer under test, or spend the test's time on the disk.
            if ![
                "close",
                "filter",
                "tutor",
                "open-settings",
                "open-language",
                "reload-settings",
                "save-highlight",
            ]
            .contains(&command.name)
            {
                session.editor.run_named(command.name);
            }
        }
        40..55 => {
            let bindings: Vec<_> = session
                .editor
                .setup
                .keymap
                .within(session.editor.focus().contexts())
                .collect();
            let binding = bindings[random.usize(..bindings.len())].clone();
            binding
                .keys
                .into_iter()
                .filter(|_| !["close", "filter"].contains(&binding.command))
                .for_each(|key| _ = session.input(Input::Key(key)));
        }
        55..72 => _ = session.burst(&scribble(random, 1).replace(char::is_control, "")),
        72..77 => _ = session.input(Input::Paste(scribble(random, 6))),
        77..88 => session
            .editor
            .run_named(if random.bool() { "cancel" } else { "accept" }),
        88..98 => {
            let kinds = [
                MouseEventKind::Down(MouseButton::Left),
                MouseEventKind::Drag(MouseButton::Left),
                MouseEventKind::ScrollUp,
                MouseEventKind::ScrollDown,
            ];
            let held = [
                KeyModifiers::NONE,
                KeyModifiers::NONE,
                KeyModifiers::SHIFT,
                KeyModifiers::ALT,
            ];
            session.pointer(
                kinds[random.usize(..4)],
                Position::new(random.u16(..=area.width), random.u16(..=area.height)),
                held[random.usize(..4)],
            );
        }
        _ => _ = session.resize(random.u16(1..50), random.u16(1..14)),
    }
    session.editor.requests.clear();
    session.editor.tick();
    if session.editor.is_busy() || random.u8(..8) == 0 {
        session.until(|session| !session.editor.is_busy());
    }
}

fn play(seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let first = format!("é漢字 {}", scribble(&mut random, 150));
    let mut session = Session::with(&[(NAMES[random.usize(..NAMES.len())], &first)]);
    session.resize(40, 10);
    let id = session.editor.buffer().id;
    for _ in 0..STEPS {
        step(&mut session, &mut random);
        for view in &session.editor.panes.views {
            let text = &session.editor.buffers[session.editor.index_shown_by(view)].text;
            let mut ends = view
                .selections
                .all()
                .iter()
                .flat_map(|selection| [selection.anchor, selection.head]);
            assert!(
                ends.all(|end| text.floor_boundary(end) == end),
                "seed {seed}: {:?} in {text:?}",
                view.selections
            );
        }
    }
    // The palette can still have closed it.
    if !session.editor.buffers.iter().any(|buffer| buffer.id == id) {
        return;
    }
    session.editor.overlays.clear();
    while {
        session.editor.run_named("next-buffer");
        session.editor.buffer().id != id
    } {}
    session
        .editor
        .buffers
        .iter_mut()
        .for_each(|buffer| buffer.read_only = false);
    // A step makes at most one undo step for each character that it types.
    (0..STEPS * 5).for_each(|_| session.editor.run_named("undo"));
    assert_eq!(session.text(), first, "seed {seed}");
}

#[test]
fn random_use_never_panics_and_undo_restores_the_first_bytes() {
    let base: u64 = std::env::var("MONKEY_SEED").map_or(0, |seed| seed.parse().unwrap());
    std::thread::scope(|scope| {
        for lane in 0..4 {
            scope.spawn(move || {
                (lane..ROUNDS)
                    .step_by(4)
                    .for_each(|round| play(base + round))
            });
        }
    });
}
