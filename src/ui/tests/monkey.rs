//! 100,000 random commands, keys, clicks and resizes, and what must hold after them.

use crossterm::event::{KeyModifiers, MouseButton, MouseEventKind};
use fastrand::Rng;
use ratatui::layout::Position;

use super::Session;
use super::random_input::{self, scribble};
use crate::editor::Focus;
use crate::editor::document::{Access, DocumentId};

const ROUNDS: u64 = 200;
const STEPS: usize = 500;

fn use_the_mouse(session: &mut Session, random: &mut Rng) {
    const KINDS: [MouseEventKind; 4] = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::Drag(MouseButton::Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
    ];
    const HELD: [KeyModifiers; 4] = [
        KeyModifiers::NONE,
        KeyModifiers::NONE,
        KeyModifiers::SHIFT,
        KeyModifiers::ALT,
    ];
    let area = session.cells.area;
    let at = Position::new(random.u16(..=area.width), random.u16(..=area.height));
    session.pointer(
        KINDS[random.usize(..KINDS.len())],
        at,
        HELD[random.usize(..HELD.len())],
    );
}

fn step(session: &mut Session, random: &mut Rng) {
    match random.u8(..100) {
        0..88 => {
            for input in random_input::inputs(session, random) {
                session.input(input);
            }
        }
        88..98 => use_the_mouse(session, random),
        _ => {
            session.resize(random.u16(1..50), random.u16(1..14));
        }
    }
    if session.editor.is_busy() || random.u8(..8) == 0 {
        session.until(|session| !session.editor.is_busy());
    }
    // The game goes on after `quit`.
    session.editor.take_requests();
}

fn assert_cursors_are_on_characters(session: &Session, seed: u64) {
    let workspace = session.editor.workspace();
    for view in workspace.panes().views() {
        let text = workspace.shown_by(view).text();
        let selections = view.selections();
        let mut ends = selections
            .all()
            .iter()
            .flat_map(|selection| [selection.anchor, selection.head]);
        assert!(
            ends.all(|end| text.floor_boundary(end) == end),
            "seed {seed}: {selections:?} in {text:?}"
        );
    }
}

/// Closes every dialog, and shows a document that can be edited.
fn go_back_to(session: &mut Session, document: DocumentId) {
    while session.editor.focus() != Focus::Buffer {
        session.run("cancel").settle().editor.take_requests();
    }
    let workspace = &mut session.editor.context_mut().workspace;
    workspace.show(document);
    workspace.document_mut().set_access(Access::Writable);
}

fn play(seed: u64) {
    let mut random = Rng::with_seed(seed);
    let first = format!("é漢字 {}", scribble(&mut random, 150));
    let mut session = Session::with(&[(random_input::file_name(&mut random), &first)]);
    session.resize(40, 10);
    let document = session.document().id();
    for _ in 0..STEPS {
        step(&mut session, &mut random);
        assert_cursors_are_on_characters(&session, seed);
    }
    // The palette can still have closed it.
    if session.editor.workspace().get(document).is_none() {
        return;
    }
    go_back_to(&mut session, document);
    while session.editor.context_mut().workspace.undo() {}
    assert_eq!(session.text(), first, "seed {seed}");
}

#[test]
fn random_use_never_panics_and_undo_restores_the_first_bytes() {
    random_input::play_all(random_input::seeds(ROUNDS), play);
}
