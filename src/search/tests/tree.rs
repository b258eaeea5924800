//! Walking, project search, and the history.

use lariat_engine::{Flavor, Regex};

use super::*;
use crate::search::walk::Walk;
use crate::text::Line;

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
    assert!(globs(&["a{b"]).files().err().unwrap().contains("a{b"));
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
fn results_show_each_match_and_open_buffers_count_as_they_are() {
    let long = format!("{}cat{}", "é".repeat(99), "ü".repeat(999));
    let tree = Tree::of(&[
        ("a", "x\r\none cat, two cats\r\n"),
        ("binary", "cat\0\0\x01"),
        ("long", &long),
        ("open", "cat"),
    ]);
    tree.write("wide", "c\0a\0t\0\n\0");
    let results = tree.search(&finder("cat(s)?", "dog$1"), &[("open", "no more\ncats")]);
    let hits = results.iter().flat_map(|result| {
        (0..result.hit_count()).map(|index| (tree.name(&result.path), result.hit(index)))
    });
    let shown: Vec<_> = hits
        .map(|(name, hit)| {
            (
                name,
                hit.line,
                [hit.before, hit.matched, hit.after, hit.replacement.unwrap()],
            )
        })
        .collect();
    let (before, after) = ("é".repeat(30), "ü".repeat(98));
    let expected = [
        ("a", 1, ["one ", "cat", ", two cats", "dog"]),
        ("a", 1, ["one cat, two ", "cats", "", "dogs"]),
        ("long", 0, [&before, "cat", &after, "dog"]),
        ("open", 1, ["", "cats", "", "dogs"]),
        ("wide", 0, ["", "cat", "", "dog"]),
    ];
    assert_eq!(
        shown,
        expected.map(|(name, line, texts)| (name.to_owned(), Line(line), texts))
    );

    let buffer = Text::from("no more\ncats");
    assert!(results[2].is_current(&buffer) && !results[2].is_current(&"cat".into()));
    assert_eq!(
        buffer
            .apply(&project::change_for(&results[2], &[true]))
            .to_string(),
        "no more\ndogs"
    );
}

#[test]
fn only_ticked_matches_in_unchanged_files_are_applied() {
    let tree = Tree::of(&[("a", "cat cat"), ("b", "cat cat")]);
    let results = tree.search(&finder("cat", "dog"), &[]);
    tree.write("b", "cat CAT");
    let report = tree.apply(&results, &[false, true]);
    assert_eq!([tree.read("a"), tree.read("b")], ["cat dog", "cat CAT"]);
    assert_eq!(
        (report.matches, report.changed),
        (1, vec![tree.root.join("a")])
    );
    assert_eq!(
        report.problems,
        [walk::FileProblem::new(
            &tree.root.join("b"),
            "it has changed since the search"
        )]
    );
}

fn entry(pattern: &str) -> Entry {
    Entry {
        query: query(pattern),
        template: None,
    }
}

#[test]
fn histories_of_several_processes_merge_and_stay_bounded() {
    let tree = Tree::of(&[]);
    let [mut first, mut second] = [(); 2].map(|()| History::load(Some(&tree.state)));
    first.push(entry("a"));
    second.push(entry("b"));
    first.push(entry("c"));
    second.push(entry("a"));
    second.push(entry(&"x".repeat(20_000)));
    assert_eq!(
        History::load(Some(&tree.state)).entries(),
        ["a", "c", "b"].map(entry)
    );

    let mut homeless = History::load(None);
    (0..300).for_each(|number| homeless.push(entry(&number.to_string())));
    assert_eq!(
        (homeless.entries().len(), &homeless.entries()[0]),
        (200, &entry("299"))
    );
}

#[test]
fn the_first_version_of_each_list_still_opens_and_a_later_one_is_kept() {
    let tree = Tree::of(&[
        (
            "history.json",
            include_str!("../../../tests/fixtures/history-1.json"),
        ),
        (
            "searches.json",
            include_str!("../../../tests/fixtures/searches-1.json"),
        ),
    ]);
    let history = History::load(Some(&tree.root));
    let query = Query {
        flavor: Flavor::NEdit,
        ignore_case: true,
        only_in: vec!["comment".into()],
        ..query("<colour>")
    };
    let expected = Entry {
        query,
        template: Some("color".into()),
    };
    assert_eq!(history.entries(), std::slice::from_ref(&expected));
    history.save_as("other", entry("x")).unwrap();
    assert_eq!(
        history.saved(),
        Ok([("other".into(), entry("x")), ("spelling".into(), expected)].into())
    );

    let later = r#"{"version": 2, "searches": 7}"#;
    tree.write("searches.json", later);
    assert!(
        history
            .save_as("other", entry("y"))
            .unwrap_err()
            .contains("newer version")
    );
    assert_eq!(tree.read("searches.json"), later);
}
