//! Which files a walk sees. tests/cli/git.rs compares it with git itself.

use lariat_engine::Regex;

use super::*;

#[test]
fn a_walk_is_sorted_and_honours_every_filter() {
    let names = [
        "b.c",
        "a.h",
        "src/z.c",
        "src/gen/y.c",
        "build/out.c",
        "skip.c",
        ".hidden.c",
        ".git/config",
    ];
    let tree = Tree::of(&names.map(|name| (name, "")));
    tree.write(".gitignore", "build/\nskip.c\n");
    let globs = |globs: &[&str]| Walk {
        globs: globs.iter().map(ToString::to_string).collect(),
        ..tree.walk()
    };
    let regex = |pattern| vec![Regex::new(pattern).unwrap()];
    let cases = [
        (tree.walk(), "a.h b.c src/gen/y.c src/z.c"),
        (globs(&["*.c"]), "b.c src/gen/y.c src/z.c"),
        (globs(&["*.c", "!gen"]), "b.c src/z.c"),
        (globs(&["./src/*.c", "*.h"]), "a.h src/z.c"),
        (
            Walk {
                include: regex("^src/"),
                exclude: regex("/gen/"),
                ..tree.walk()
            },
            "src/z.c",
        ),
        (
            Walk {
                hidden: true,
                ..tree.walk()
            },
            ".gitignore .hidden.c a.h b.c src/gen/y.c src/z.c",
        ),
        (
            Walk {
                no_ignore: true,
                ..globs(&["!src"])
            },
            "a.h b.c build/out.c skip.c",
        ),
        (
            Walk {
                roots: ["skip.c", "src/z.c", "src"]
                    .map(|name| tree.root.join(name))
                    .into(),
                ..tree.walk()
            },
            "skip.c src/z.c src/gen/y.c",
        ),
    ];
    for (walk, expected) in cases {
        let found: Vec<_> = walk
            .files()
            .unwrap()
            .map(|found| tree.name(&found.unwrap().path))
            .collect();
        assert_eq!(found.join(" "), expected);
    }
}

#[test]
fn an_ignore_file_reveals_no_hidden_name_and_reaches_into_no_other_repository() {
    let tree = Tree::of(&[
        (".gitignore", "*.c\n"),
        ("project/.gitignore", "!.*\n"),
        ("project/.git/config", ""),
        ("project/a.c", ""),
        ("loose/a.c", ""),
        ("loose/a.h", ""),
    ]);
    let cases = [
        ("project", false, "project/a.c"),
        ("project", true, "project/.gitignore project/a.c"),
        ("loose", false, "loose/a.h"),
    ];
    for (root, hidden, expected) in cases {
        let files = Walk {
            roots: vec![tree.root.join(root)],
            hidden,
            ..Walk::default()
        }
        .files()
        .unwrap();
        let found: Vec<_> = files.map(|found| tree.name(&found.unwrap().path)).collect();
        assert_eq!(found.join(" "), expected);
    }
}

#[test]
fn a_bad_glob_is_named() {
    let walk = Walk {
        globs: vec!["a{b".into()],
        ..Walk::default()
    };
    assert!(walk.files().err().unwrap().to_string().contains("a{b"));
}

#[test]
fn a_glob_sees_no_folder_above_an_absolute_root() {
    let tree = Tree::of(&[("build/project/a", ""), ("build/project/build/b", "")]);
    let walk = Walk {
        roots: vec![tree.root.join("build/project")],
        globs: vec!["!**/build/**".into()],
        ..Walk::default()
    };
    let found: Vec<_> = walk
        .files()
        .unwrap()
        .map(|file| tree.name(&file.unwrap().path))
        .collect();
    assert_eq!(found, ["build/project/a"]);
}

#[test]
fn a_damaged_git_index_is_reported_and_the_walk_goes_on() {
    let tree = Tree::of(&[
        (".git/index", "DIRC, but no more"),
        (".gitignore", "*.o"),
        ("a.c", ""),
        ("a.o", ""),
    ]);
    let walked: Vec<_> = tree.walk().files().unwrap().collect();
    let [Err(problem), Ok(file)] = &walked[..] else {
        panic!("expected one problem and one file");
    };
    assert_eq!(
        [tree.name(&problem.path), tree.name(&file.path)],
        [".git/index", "a.c"]
    );
}
