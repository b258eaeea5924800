//! A replace across files can be taken back, however far it came.

use std::time::Duration;

use super::*;
use crate::search::journal::{Journal, JournalError, Retention, Rewrite};

#[test]
fn replaces_are_taken_back_one_by_one() {
    let tree = Tree::of(&[("a", "one\r\n"), ("sub/b", "one two")]);
    tree.replace("one", "1");
    tree.replace("two", "2");
    for expected in [["1\r\n", "1 two"], ["one\r\n", "one two"]] {
        assert_eq!(tree.undo().unwrap().problems, []);
        assert_eq!([tree.read("a"), tree.read("sub/b")], expected);
    }
    assert!(tree.undo().is_none());
}

#[test]
fn a_replace_that_changes_nothing_counts_its_matches_and_is_no_step() {
    let tree = Tree::of(&[("a", "one one")]);
    assert_eq!(tree.replace("one", "one").matches, 2);
    assert!(tree.undo().is_none());
}

#[test]
fn a_file_changed_since_is_named_and_left_alone() {
    let tree = Tree::of(&[("a", "old"), ("b", "old"), ("c", "old")]);
    tree.replace("old", "new");
    tree.write("a", "new, and more");
    fs::remove_file(tree.root.join("b")).unwrap();
    let report = tree.undo().unwrap();
    assert_eq!(tree.problem_names(&report), ["a", "b"]);
    assert_eq!([tree.read("a"), tree.read("c")], ["new, and more", "old"]);
}

#[test]
fn a_crash_halfway_is_taken_back() {
    let tree = Tree::of(&[
        ("done", "old text"),
        ("not yet", "old text"),
        ("torn", "old text"),
    ]);
    fs::hard_link(tree.root.join("torn"), tree.root.join(".link")).unwrap();
    tree.replace("old", "brand new");
    let litter = format!(".lariat-{}-abc.tmp", std::process::id());
    for (name, text) in [
        ("not yet", "old text"),
        (&litter, "brand"),
        ("torn", "brantext"),
    ] {
        tree.write(name, text);
    }
    let report = tree.undo().unwrap();
    assert_eq!((report.changed.len(), report.problems), (2, vec![]));
    assert_eq!(
        ["done", "not yet", "torn", ".link"].map(|name| tree.read(name)),
        ["old text"; 4]
    );
    assert!(!tree.root.join(litter).exists());
}

#[test]
fn a_write_in_place_is_taken_back_whichever_of_its_blocks_reached_the_disk() {
    let cases = [
        ("olandext", true),
        ("old d new\0\0\0", true),
        ("brand new", true),
        ("brand old text", false),
        ("bra", false),
    ];
    for (left, is_torn) in cases {
        let tree = Tree::of(&[("a", "old text")]);
        fs::hard_link(tree.root.join("a"), tree.root.join(".link")).unwrap();
        tree.replace("old", "brand new");
        tree.write("a", left);
        assert_eq!(tree.undo().unwrap().problems.is_empty(), is_torn, "{left}");
        assert_eq!(tree.read("a"), if is_torn { "old text" } else { left });
    }
}

#[test]
fn a_file_too_large_to_read_now_keeps_its_journal() {
    let tree = Tree::of(&[("a", "old")]);
    tree.replace("old", "new");
    let resize = |length| {
        fs::File::options()
            .write(true)
            .open(tree.root.join("a"))
            .unwrap()
            .set_len(length)
            .unwrap();
    };
    resize(9 << 30);
    assert!(tree.undo().unwrap().problems[0].cause.contains("8 GiB"));
    resize(3);
    assert_eq!(
        (tree.undo().unwrap().changed.len(), &*tree.read("a")),
        (1, "old")
    );
}

#[test]
fn a_report_lists_its_files_by_path() {
    let names = ["a", "b/a", "b/b", "c", "d/a", "d/b"];
    let tree = Tree::of(&names.map(|name| (name, "old")));
    let results = tree.search(&finder("old", "new"));
    ["c", "b/b", "d/a"]
        .iter()
        .for_each(|name| tree.write(name, "other"));
    let report = tree.apply(&results, &[true]);
    assert_eq!(tree.problem_names(&report), ["b/b", "c", "d/a"]);
    assert_eq!(
        report.changed,
        ["a", "b/a", "d/b"].map(|name| tree.root.join(name))
    );
}

#[test]
fn a_read_only_file_is_reported_and_can_be_restored_later() {
    let tree = Tree::of(&[("a", "old"), ("b", "old")]);
    let writable = tree.root.join("a").metadata().unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    let set_mode = |name, mode: &fs::Permissions| {
        fs::set_permissions(tree.root.join(name), mode.clone()).unwrap();
    };
    set_mode("a", &read_only);
    assert_eq!(
        tree.replace("old", "new").problems[0].cause,
        "the file is read-only"
    );
    set_mode("b", &read_only);
    assert_eq!(tree.undo().unwrap().problems.len(), 1);
    assert_eq!([tree.read("a"), tree.read("b")], ["old", "new"]);
    set_mode("b", &writable);
    assert_eq!(
        (tree.undo().unwrap().changed.len(), &*tree.read("b")),
        (1, "old")
    );
}

fn stage_old_to_new(journal: &Journal, path: &Path) {
    let rewrite = Rewrite {
        path,
        stamp: crate::file::Stamp::of(path).unwrap().unwrap(),
        old: b"old",
        new: b"new".into(),
        matches: 1,
    };
    journal.stage(rewrite).unwrap();
}

#[test]
fn a_cancelled_replace_leaves_no_trace() {
    let tree = Tree::of(&[("a", "old")]);
    let lock = tree.lock();
    let journal = lock.begin(&tree.root, String::new());
    stage_old_to_new(&journal, &tree.root.join("a"));
    let progress = Progress::default();
    progress.cancel();
    assert!(journal.commit(&progress).is_err());
    assert_eq!(
        (
            &*tree.read("a"),
            fs::read_dir(&tree.root).unwrap().count(),
            tree.journal_files()
        ),
        ("old", 1, vec![])
    );
}

#[test]
#[cfg(unix)]
fn a_journal_whose_name_cannot_be_made_durable_stops_the_replace() {
    let tree = Tree::of(&[("a", "old")]);
    let lock = tree.lock();
    let journal = lock.begin(&tree.root, String::new());
    stage_old_to_new(&journal, &tree.root.join("a"));
    // The journal's own file can still be synced, but not its folder.
    fs::rename(tree.state.join("journal"), tree.state.join("moved")).unwrap();
    let result = journal.commit(&Progress::default());
    assert!(matches!(result, Err(JournalError::Unwritable(_))));
    assert_eq!(tree.read("a"), "old");
}

#[test]
fn undone_replaces_are_redone_in_their_first_order() {
    let tree = Tree::of(&[("a", "one")]);
    tree.replace("one", "two");
    tree.replace("two", "three");
    while tree.undo().is_some() {}
    for expected in ["two", "three"] {
        assert_eq!(tree.redo().unwrap().problems, []);
        assert_eq!(tree.read("a"), expected);
    }
    assert!(tree.redo().is_none());
    tree.undo();
    assert_eq!(tree.read("a"), "two");
}

#[test]
fn a_file_that_was_left_alone_is_restored_once_it_fits_again() {
    let tree = Tree::of(&[("a", "old"), ("b", "old")]);
    tree.replace("old", "new");
    tree.write("a", "new, and more");
    tree.undo();
    // The journal has let go of `b`, so the same change made by hand is the user's own.
    tree.write("a", "new");
    tree.write("b", "new");
    assert_eq!(tree.undo().unwrap().problems, []);
    assert_eq!([tree.read("a"), tree.read("b")], ["old", "new"]);
}

#[test]
fn a_journal_that_stays_blocked_is_kept_and_bars_no_older_one() {
    let tree = Tree::of(&[("a", "one"), ("b", "two")]);
    tree.replace("one", "1");
    tree.replace("two", "2");
    tree.write("b", "edited");
    assert_eq!(tree.problem_names(&tree.undo().unwrap()), ["b"]);
    assert_eq!(tree.revert(Direction::Undo).passed_over.len(), 1);
    assert_eq!(tree.read("a"), "one");
    tree.write("b", "2");
    tree.undo();
    assert_eq!(tree.read("b"), "two");
}

#[test]
fn undo_and_redo_change_no_number() {
    let tree = Tree::of(&[("a", "one"), ("b", "two")]);
    let first = tree.replace("one", "1").journal.unwrap();
    let second = tree.replace("two", "2").journal.unwrap();
    for direction in [Direction::Undo, Direction::Redo] {
        tree.lock()
            .revert_by_id(direction, first, &Progress::default())
            .unwrap()
            .unwrap();
        let all = tree.journals().numbered().into_iter();
        let numbers: Vec<_> = all
            .map(|(number, summary)| (number, summary.id()))
            .collect();
        assert_eq!(numbers, [(1, second), (2, first)]);
    }
}

#[test]
fn a_second_writer_waits_until_it_is_cancelled() {
    let tree = Tree::of(&[]);
    let _first = tree.lock();
    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(
        tree.journals().lock(&progress),
        Err(JournalError::Cancelled)
    ));
}

#[test]
fn journals_go_by_age_and_size_and_never_by_number() {
    let tree = Tree::of(&[("a", "x")]);
    for _ in 0..25 {
        tree.replace("^", "x");
    }
    let by_age = Retention {
        max_age: Duration::ZERO,
        ..Retention::USUAL
    };
    let by_size = Retention {
        max_bytes: 1,
        ..Retention::USUAL
    };
    for (retention, kept) in [(Retention::USUAL, 25), (by_age, 20), (by_size, 1)] {
        let _lock = tree.lock();
        tree.journals().prune(retention);
        assert_eq!(tree.journal_files().len(), kept);
    }
}

fn tree_with_journal(bytes: &[u8]) -> Tree {
    let tree = Tree::of(&[]);
    fs::create_dir_all(tree.state.join("journal")).unwrap();
    fs::write(tree.state.join("journal/replace-1-1.journal"), bytes).unwrap();
    tree
}

#[test]
fn a_journal_without_a_header_is_undone_from_any_folder() {
    let tree = tree_with_journal(include_bytes!("../../../tests/fixtures/journal-1"));
    assert_eq!(
        tree.undo().unwrap().problems[0].to_string(),
        "/no such folder/a: it has been deleted since"
    );
}

#[test]
fn a_journal_with_a_header_belongs_to_its_own_project() {
    let tree = tree_with_journal(include_bytes!("../../../tests/fixtures/journal-1-header"));
    assert!(tree.undo().is_none());
    let summary = tree.journals().list(Direction::Undo).next().unwrap();
    assert_eq!(summary.description(), "'old' to 'new'");
    assert!(summary.belongs_to(Path::new("/no such folder")));
}

#[test]
fn a_journal_of_a_later_version_is_reported_and_kept() {
    let tree = tree_with_journal(b"lariat journal 2\n");
    let result = tree
        .lock()
        .revert_latest(Direction::Undo, &tree.root, &Progress::default());
    assert!(result.err().unwrap().to_string().contains("newer version"));
    assert_eq!(tree.journal_files().len(), 1);
}
