//! A replace across files can be taken back, however far it came.

use super::*;
use crate::file::state::Shelf;

#[test]
fn replaces_are_taken_back_one_by_one() {
    let tree = Tree::of(&[("a", "one\r\n"), ("sub/b", "one two")]);
    tree.replace("one", "1");
    tree.replace("two", "2");
    assert_eq!(tree.replace("1", "1").matches, 2, "this changes nothing, and is no step");
    for expected in [["1\r\n", "1 two"], ["one\r\n", "one two"]] {
        assert_eq!(tree.undo().unwrap().problems, []);
        assert_eq!([tree.read("a"), tree.read("sub/b")], expected);
    }
    assert!(tree.undo().is_none());
}

#[test]
fn a_file_changed_since_is_named_and_left_alone() {
    let tree = Tree::of(&[("a", "old"), ("b", "old"), ("c", "old")]);
    tree.replace("old", "new");
    tree.write("a", "new, and more");
    fs::remove_file(tree.root.join("b")).unwrap();
    let report = tree.undo().unwrap();
    assert_eq!(
        report.problems.iter().map(|problem| tree.name(&problem.path)).collect::<Vec<_>>(),
        ["a", "b"]
    );
    assert_eq!([tree.read("a"), tree.read("c")], ["new, and more", "old"]);
}

#[test]
#[cfg(unix)]
fn a_crash_halfway_is_taken_back() {
    let tree = Tree::of(&[("done", "old text"), ("not yet", "old text"), ("torn", "old text")]);
    fs::hard_link(tree.root.join("torn"), tree.root.join(".link")).unwrap();
    tree.replace("old", "brand new");
    let litter = format!(".lariat-{}-abc.tmp", std::process::id());
    for (name, text) in [("not yet", "old text"), (&litter, "brand"), ("torn", "brantext")] {
        tree.write(name, text);
    }
    let report = tree.undo().unwrap();
    assert_eq!((report.changed.len(), report.problems), (2, vec![]));
    assert_eq!(["done", "not yet", "torn", ".link"].map(|name| tree.read(name)), ["old text"; 4]);
    assert!(!tree.root.join(litter).exists());
}

#[test]
#[cfg(unix)]
fn a_read_only_file_is_reported_and_can_be_restored_later() {
    use std::os::unix::fs::PermissionsExt;
    let tree = Tree::of(&[("a", "old"), ("b", "old")]);
    let set_mode =
        |name, mode| fs::set_permissions(tree.root.join(name), fs::Permissions::from_mode(mode)).unwrap();
    set_mode("a", 0o444);
    assert_eq!(tree.replace("old", "new").problems[0].cause, "the file is read-only");
    set_mode("b", 0o444);
    assert_eq!(tree.undo().unwrap().problems.len(), 1);
    assert_eq!([tree.read("a"), tree.read("b")], ["old", "new"]);
    set_mode("b", 0o644);
    assert_eq!((tree.undo().unwrap().changed.len(), &*tree.read("b")), (1, "old"));
}

#[test]
fn a_cancelled_replace_leaves_no_trace() {
    let tree = Tree::of(&[("a", "old")]);
    let (journal, path, progress) =
        (crate::search::journal::Journal::new(Some(&tree.state)), tree.root.join("a"), Progress::default());
    let stamp = crate::file::Stamp::of(&path).unwrap().unwrap();
    journal
        .stage(crate::search::journal::Rewrite {
            path: &path,
            stamp,
            old: b"old",
            new: b"new".into(),
            matches: 1,
        })
        .unwrap();
    progress.cancel();
    assert!(journal.commit(&progress).is_err());
    assert_eq!(
        (&*tree.read("a"), fs::read_dir(&tree.root).unwrap().count(), tree.journals()),
        ("old", 1, vec![])
    );
}

#[test]
fn old_journals_are_pruned() {
    let tree = Tree::of(&[("a", "x")]);
    (0..22).for_each(|_| drop(tree.replace("^", "x")));
    assert!((20..=21).contains(&tree.journals().len()));
    tree.undo();
    crate::search::journal::prune(&Shelf::new(Some(&tree.state), "journal"), 20, 1);
    assert_eq!(tree.journals().len(), 1);
}

#[test]
fn the_first_version_of_the_journal_still_opens() {
    let tree = Tree::of(&[]);
    fs::create_dir_all(tree.state.join("journal")).unwrap();
    let place = tree.state.join("journal/replace-1-1.journal");
    fs::write(&place, include_bytes!("../../../tests/fixtures/journal-1")).unwrap();
    assert_eq!(tree.undo().unwrap().problems[0].to_string(), "/no such folder/a: it has been deleted since");
    fs::write(&place, "lariat journal 2\n").unwrap();
    assert!(project::undo(Some(&tree.state), &Progress::default()).unwrap_err().contains("newer version"));
}
