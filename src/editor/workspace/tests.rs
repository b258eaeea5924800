use super::*;
use crate::text::Change;

fn insert_at_start(workspace: &mut Workspace, id: DocumentId, text: &str) {
    let transaction =
        Edit::of(Change::single(0..0, text)).prepare(&workspace.snapshot_of(id).unwrap());
    workspace
        .commit_to(id, &transaction, Format::default())
        .unwrap();
}

fn put_cursor(workspace: &mut Workspace, offset: usize) {
    workspace.select(
        Selections::cursor(offset, workspace.document().text()),
        Reveal::Near,
    );
}

#[test]
fn the_cursors_of_every_pane_follow_an_edit() {
    let mut workspace = Workspace::new(Document::holding("abc"));
    let id = workspace.document().id();
    put_cursor(&mut workspace, 1);
    workspace.split_pane(Split::Stacked);
    put_cursor(&mut workspace, 3);
    insert_at_start(&mut workspace, id, "++");
    let cursors: Vec<usize> = workspace.panes().views().iter().map(View::cursor).collect();
    assert_eq!(cursors, [3, 5]);
}

#[test]
fn a_jump_follows_edits_to_a_document_that_is_out_of_sight() {
    let mut workspace = Workspace::new(Document::holding("abc"));
    let first = workspace.document().id();
    put_cursor(&mut workspace, 2);
    workspace.add(Document::holding("other"));
    insert_at_start(&mut workspace, first, "++");
    assert!(workspace.retrace(Direction::Backward));
    assert_eq!(
        (workspace.document().id(), workspace.view().cursor()),
        (first, 4)
    );
}

#[test]
fn closing_a_document_turns_all_its_panes_to_a_neighbour() {
    let mut workspace = Workspace::new(Document::holding("first"));
    let first = workspace.document().id();
    workspace.add(Document::holding("second"));
    workspace.split_pane(Split::SideBySide);
    workspace.close_active(|| unreachable!());
    assert!(
        workspace
            .panes()
            .views()
            .iter()
            .all(|view| view.document() == first)
    );
}

#[test]
fn a_new_document_takes_the_place_of_a_blank_one() {
    let mut workspace = Workspace::new(Document::holding(""));
    workspace.add(Document::holding("text"));
    assert_eq!(workspace.documents().len(), 1);
}
