//! Searching a project, and applying the results.

use super::*;
use crate::search::walk::FileProblem;
use crate::text::Line;

/// Each hit's line, and its texts before, in and after the match, and its replacement.
fn shown(result: &FileResult) -> Vec<(Line, [&str; 4])> {
    let hits = result.hits();
    hits.map(|hit| {
        (
            hit.line,
            [hit.before, hit.matched, hit.after, hit.replacement.unwrap()],
        )
    })
    .collect()
}

#[test]
fn each_match_is_shown_in_its_line_with_its_replacement() {
    let tree = Tree::of(&[("a", "x\r\none cat, two cats\r\n")]);
    let results = tree.search(&finder("cat(s)?", "dog$1"));
    let expected = [
        (Line(1), ["one ", "cat", ", two cats", "dog"]),
        (Line(1), ["one cat, two ", "cats", "", "dogs"]),
    ];
    assert_eq!(shown(&results[0]), expected);
}

#[test]
fn a_long_line_is_clipped_between_characters() {
    let line = format!("{}cat{}", "é".repeat(99), "ü".repeat(999));
    let results = Tree::of(&[("a", &line)]).search(&finder("cat", "dog"));
    let before = "é".repeat(30);
    let after = "ü".repeat(98);
    assert_eq!(
        shown(&results[0]),
        [(Line(0), [&*before, "cat", &after, "dog"])]
    );
}

#[test]
fn an_open_buffer_is_searched_in_place_of_its_file() {
    let tree = Tree::of(&[("a", "cat")]);
    let buffer = "no more\ncats";
    let (results, _) = tree.search_with_caveats(&finder("cat", "dog"), &[("a", buffer)]);
    let result = &results[0];
    assert!(result.is_current(&buffer.into()) && !result.is_current(&"cat".into()));
    let change = result.edit(&[true]).change;
    assert_eq!(
        Text::from(buffer).apply(&change).to_string(),
        "no more\ndogs"
    );
}

#[test]
fn binary_and_compressed_files_are_counted_and_utf16_is_searched() {
    let tree = Tree::of(&[("binary", "cat\0\0\x01"), ("wide", "c\0a\0t\0\n\0")]);
    tree.write("a.gz", b"\x1F\x8B\x08\0cat");
    tree.write("b.bz2", b"BZh91AY&SYcat");
    let (results, caveats) = tree.search_with_caveats(&finder("cat", ""), &[]);
    let names: Vec<_> = results
        .iter()
        .map(|result| tree.name(&result.path))
        .collect();
    assert_eq!(names, ["wide"]);
    assert_eq!(
        caveats.describe_skipped().unwrap(),
        "skipped 1 binary file and 2 compressed files"
    );
}

#[test]
fn a_guessed_encoding_is_told_only_if_it_could_hide_a_match() {
    let tree = Tree::of(&[("plain", "Győr")]);
    tree.write("legacy", b"Gy\xF5r");
    tree.write("mixed", b"\xC3\xA9 \xC3\xA9 Gy\xF5r");
    for (pattern, expected) in [
        ("Győr", "legacy mixed"),
        (r"\x{151}", "legacy mixed"),
        (r"Gy\w", ""),
    ] {
        let (_, caveats) = tree.search_with_caveats(&finder(pattern, ""), &[]);
        let names: Vec<_> = caveats
            .guessed
            .iter()
            .map(|(path, _)| tree.name(path))
            .collect();
        assert_eq!(names.join(" "), expected, "{pattern}");
    }
}

#[test]
fn only_ticked_matches_in_unchanged_files_are_applied() {
    let tree = Tree::of(&[("a", "cat cat"), ("b", "cat cat")]);
    let results = tree.search(&finder("cat", "dog"));
    tree.write("b", "cat CAT");
    let report = tree.apply(&results, &[false, true]);
    assert_eq!([tree.read("a"), tree.read("b")], ["cat dog", "cat CAT"]);
    assert_eq!(
        (report.matches, report.changed),
        (1, vec![tree.root.join("a")])
    );
    let problem = FileProblem::new(&tree.root.join("b"), "it has changed since the search");
    assert_eq!(report.problems, [problem]);
}
