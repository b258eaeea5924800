//! A replace across files can be taken back, however far it came.

use super::*;
use crate::file::state::Shelf;

#[test]
fn replaces_are_taken_back_one_by_one() {
    let tree = Tree::of(&[("a", "one\r\n"), ("sub/b", "one two")]);
    tree.replace("one", "1");
    tree.replace("two", "2");
    assert_eq!(
        tree.replace("1", "1").matches,
        2,
        "this changes nothing, and is no step"
    );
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
        report
            .problems
            .iter()
            .map(|problem| tree.name(&problem.path))
            .collect::<Vec<_>>(),
        ["a", "b"]
    );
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
            .unwrap()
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
    let results = tree.search(&finder("old", "new"), &[]);
    ["c", "b/b", "d/a"]
        .iter()
        .for_each(|name| tree.write(name, "other"));
    let report = tree.apply(&results, &[true]);
    let problems: Vec<_> = report
        .problems
        .iter()
        .map(|problem| tree.name(&problem.path))
        .collect();
    assert_eq!(problems, ["b/b", "c", "d/a"]);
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
        fs::set_permissions(tree.root.join(name), mode.clone()).unwrap()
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

#[test]
fn a_cancelled_replace_leaves_no_trace() {
    let tree = Tree::of(&[("a", "old")]);
    let journal = crate::search::journal::Journal::new(Some(&tree.state));
    let path = tree.root.join("a");
    let progress = Progress::default();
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
        (
            &*tree.read("a"),
            fs::read_dir(&tree.root).unwrap().count(),
            tree.journals()
        ),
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
    assert_eq!(
        tree.undo().unwrap().problems[0].to_string(),
        "/no such folder/a: it has been deleted since"
    );
    fs::write(&place, "lariat journal 2\n").unwrap();
    assert!(
        project::undo(Some(&tree.state), &Progress::default())
            .unwrap_err()
            .contains("newer version")
    );
}
