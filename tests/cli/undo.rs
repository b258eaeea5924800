//! `lariat replace --write` on many files, and `lariat undo`.

use std::fs;

use crate::sandbox::{LARIAT, Sandbox, assert_has};

#[test]
fn a_file_that_is_named_twice_is_changed_once_and_a_missing_one_stops_nothing() {
    let sandbox = Sandbox::with(&[("a", "x x"), ("sub/b", "x")]);
    assert_eq!(
        sandbox.fail("replace --write x xx a missing ./a ."),
        "lariat: missing: no such file or directory\nlariat: replaced 3 matches in 2 files\n"
    );
    assert_eq!(
        ["a", "sub/b"].map(|name| sandbox.read(name)),
        ["xx xx", "xx"]
    );
}

#[test]
fn a_file_that_was_edited_since_is_named_and_the_others_are_restored() {
    let sandbox = Sandbox::with(&[("a", "old"), ("b", "old")]);
    sandbox.succeed("replace --write old new .");
    sandbox.write("b", "edited since");
    assert_has(
        &sandbox.fail("undo"),
        &["b: it has changed since", "restored 1 file\n"],
    );
    assert_eq!(
        ["a", "b"].map(|name| sandbox.read(name)),
        ["old", "edited since"]
    );
    assert_eq!(sandbox.run(&["undo"]).status, 1);
}

#[test]
fn a_replace_that_is_killed_at_any_moment_is_taken_back() {
    let sandbox = Sandbox::with(&[]);
    let names: Vec<_> = (0..120).map(|number| format!("{number:03}")).collect();
    names.iter().for_each(|name| sandbox.write(name, "old"));
    let count = || fs::read_dir(sandbox.path("")).unwrap().count();
    let moments: [&dyn Fn() -> bool; 3] =
        [&|| count() > 130, &|| sandbox.read("000") == "new", &|| {
            sandbox.read("060") == "new"
        }];
    for has_come in moments {
        let mut child = sandbox
            .command(LARIAT)
            .args(["replace", "--write", "old", "new", "."])
            .spawn()
            .unwrap();
        while !has_come() && child.try_wait().unwrap().is_none() {}
        let _ = child.kill();
        child.wait().unwrap();
        assert_eq!(sandbox.run(&["undo"]).status, 0);
        assert!(names.iter().all(|name| sandbox.read(name) == "old") && count() == names.len());
    }
}

#[test]
#[cfg(unix)]
fn a_home_that_cannot_be_written_still_allows_undo() {
    let sandbox = Sandbox::with(&[
        ("a", "old"),
        ("../state", "a file, where the folder should be"),
    ]);
    assert_eq!(
        sandbox
            .shell("lariat replace --write old new a; cat a; lariat undo; cat a")
            .out,
        "newold"
    );
}

/// Two repositories with one replace each, the one in `b` made last.
#[cfg(unix)]
fn two_projects() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("a/src/x", "cat"),
        ("a/docs/y", ""),
        ("b/x", "cat"),
        ("c/z", ""),
    ]);
    sandbox.shell("mkdir a/.git b/.git; cd a/src; lariat replace --write cat ant .");
    sandbox.shell("cd b; lariat replace --write cat bee .");
    sandbox
}

#[test]
#[cfg(unix)]
fn undo_takes_the_last_replace_of_its_own_project_from_any_of_its_folders() {
    let sandbox = two_projects();
    assert_eq!(sandbox.shell("cd a/docs; lariat undo").status, 0);
    assert_eq!(
        [sandbox.read("a/src/x"), sandbox.read("b/x")],
        ["cat", "bee"]
    );
}

#[test]
#[cfg(unix)]
fn a_replace_belongs_both_to_the_project_it_was_made_in_and_to_the_one_it_touched() {
    for folder in ["b", "c"] {
        let sandbox = two_projects();
        sandbox.shell(&format!(
            "cd c; lariat replace --write bee wasp ../b; cd ../{folder}; lariat undo"
        ));
        assert_eq!(sandbox.read("b/x"), "bee", "in {folder}");
    }
}

#[test]
#[cfg(unix)]
fn the_replace_of_another_project_is_named_and_left_alone() {
    let sandbox = two_projects();
    let run = sandbox.shell("cd c; lariat undo");
    assert_eq!((run.status, &*sandbox.read("b/x")), (1, "bee"));
    assert_has(&run.err, &["'cat' to 'bee'", "b/x", "`lariat undo 1`"]);
}

#[test]
#[cfg(unix)]
fn the_list_gives_the_numbers_to_undo_and_redo_by() {
    let sandbox = two_projects();
    sandbox.shell("cd c; lariat undo 2");
    assert_eq!(
        [sandbox.read("a/src/x"), sandbox.read("b/x")],
        ["cat", "bee"]
    );
    let list = sandbox.shell("cd a; lariat undo --list").out;
    let lines: Vec<&str> = list.lines().collect();
    assert_has(lines[0], &["  1   ", " done ", "'cat' to 'bee'"]);
    assert_has(lines[1], &["  2 * ", " undone ", "'cat' to 'ant'"]);
    sandbox.succeed("undo --redo 2");
    assert_eq!(sandbox.read("a/src/x"), "ant");
}

#[test]
fn a_number_that_does_not_fit_is_explained() {
    let sandbox = Sandbox::with(&[("a", "cat")]);
    sandbox.succeed("replace --write cat dog a");
    assert_has(&sandbox.fail("undo 2"), &["no replace number 2"]);
    assert_has(&sandbox.fail("undo --redo 1"), &["is not undone"]);
    sandbox.succeed("undo 1");
    assert_has(&sandbox.fail("undo 1"), &["already undone"]);
}

#[test]
fn writers_that_start_together_lose_no_change() {
    let sandbox = Sandbox::with(&[]);
    let names: Vec<_> = (0..60).map(|number| number.to_string()).collect();
    for name in &names {
        sandbox.write(name, "a b c");
    }
    let start = |[pattern, template]: [&str; 2]| {
        let mut command = sandbox.command(LARIAT);
        command
            .args(["replace", "--write", pattern, template, "."])
            .spawn()
            .unwrap()
    };
    for writer in [["a", "1"], ["b", "2"], ["c", "3"]].map(start) {
        assert!(writer.wait_with_output().unwrap().status.success());
    }
    assert!(names.iter().all(|name| sandbox.read(name) == "1 2 3"));
}
