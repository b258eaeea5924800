use std::ops::Range;

use super::*;
use crate::editor::edit::{Edit, Snapshot};
use crate::editor::edit::{StaleChange, Transaction};
use crate::text::Selections;
use crate::text::{Change, Line, LineSpan};

fn prepare(document: &Document, range: Range<usize>, text: &str) -> Transaction {
    let snapshot = Snapshot {
        text: document.text().clone(),
        selections: Selections::default(),
        version: document.version(),
    };
    Edit::of(Change::single(range, text)).prepare(&snapshot)
}

fn commit(document: &mut Document, transaction: &Transaction) -> Result<(), StaleChange> {
    document.commit(transaction, Format::default(), Selections::default())
}

fn replace(document: &mut Document, range: Range<usize>, text: &str) {
    commit(document, &prepare(document, range, text)).unwrap();
}

#[test]
fn a_change_for_an_older_version_is_refused_even_if_undo_has_restored_its_text() {
    let mut document = Document::holding("abc");
    let late = prepare(&document, 0..1, "x");
    replace(&mut document, 1..2, "y");
    assert_eq!(commit(&mut document, &late), Err(StaleChange));
    document.undo();
    assert_eq!(commit(&mut document, &late), Err(StaleChange));
    assert_eq!(document.text().to_string(), "abc");
}

#[test]
fn a_change_for_another_document_is_refused() {
    let foreign = prepare(&Document::holding("abc"), 0..1, "x");
    assert_eq!(
        commit(&mut Document::holding("abc"), &foreign),
        Err(StaleChange)
    );
}

#[test]
fn anchors_follow_edits_undo_and_redo() {
    let mut document = Document::holding("abc");
    let anchor = document.anchor(2);
    replace(&mut document, 0..1, "xyz");
    assert_eq!(anchor.get(), 4);
    document.undo();
    assert_eq!(anchor.get(), 2);
    document.redo();
    assert_eq!(anchor.get(), 4);
}

#[test]
fn undoing_back_to_what_was_saved_is_unmodified() {
    let mut document = Document::holding("abc");
    replace(&mut document, 0..1, "x");
    assert!(document.is_modified());
    document.undo();
    assert!(!document.is_modified());
}

#[test]
fn a_closed_fold_keeps_its_own_lines_or_opens() {
    for (range, inserted, hidden) in [
        (0..0, "new\n", Some("b\nc")),
        (5..5, "!", Some("b\nc!")),
        (5..5, "\nnew", Some("b\nc")),
        (1..2, "", None),
        (2..6, "", None),
    ] {
        let mut document = Document::holding("a\nb\nc\nd");
        let fold = ClosedFold::new(
            document.text(),
            LineSpan::new(Line(1), Line(2)),
            FoldKind::Body,
        );
        document.set_closed_folds(ClosedFolds::new(vec![fold], document.text()));
        replace(&mut document, range.clone(), inserted);
        let folds = document.closed_folds();
        let found = folds
            .all()
            .first()
            .map(|fold| document.text().slice(fold.range.clone()));
        assert_eq!(found.as_deref(), hidden, "{range:?} becomes {inserted:?}");
    }
}
