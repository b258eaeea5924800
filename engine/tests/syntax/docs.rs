//! Runs the examples in the manual's pages on patterns and templates.
//!
//! An example is an indented line whose fields are set apart by two or more spaces. It is in the flavor that its
//! section is named after, or else in the default one. `⏎` is a line break.

use std::path::Path;

use lariat_engine::{Flavor, Translation, translate};

use crate::{assert_finds, compile, replace};

/// Returns how many examples there were. The pages are not part of the engine's package.
fn run_examples(page: &str) -> Option<usize> {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .filter(|folder| folder.join("engine").is_dir())?;
    let page = std::fs::read_to_string(workspace.join("docs").join(page)).unwrap();
    for flavor in Flavor::ALL {
        assert!(
            page.lines().any(|line| line == format!("## {flavor}")),
            "{flavor} has no section"
        );
    }
    let mut flavor = Flavor::default();
    let mut count = 0;
    for line in page.lines() {
        assert!(
            line.chars().count() <= 78,
            "too wide for the help page: {line}"
        );
        if let Some(title) = line.strip_prefix("## ") {
            flavor = title.parse().unwrap_or_default();
        } else if let Some(example) = line.strip_prefix("    ") {
            count += usize::from(run(flavor, &example.replace('⏎', "\n")));
        }
    }
    Some(count)
}

/// Whether the line is an example rather than a row of a table.
fn run(flavor: Flavor, line: &str) -> bool {
    let fields: Vec<_> = line
        .split("  ")
        .map(|field| field.trim_matches(' '))
        .filter(|field| !field.is_empty())
        .collect();
    match fields[..] {
        [pattern, "finds", expected] => assert_finds(flavor, pattern, expected),
        [pattern, "is an error"] => assert!(compile(flavor, pattern).is_err(), "{line}"),
        [pattern, template, "is an error"] => {
            assert!(replace(flavor, pattern, template, "").is_err(), "{line}")
        }
        [pattern, template, text, "→", expected] => {
            assert_eq!(
                replace(flavor, pattern, template, text).unwrap(),
                expected,
                "{line}"
            )
        }
        [from, pattern, "is in", to, expected] => {
            assert_eq!(
                translate(pattern, from.parse().unwrap(), to.parse().unwrap()).unwrap(),
                expected
            );
        }
        [from, pattern, "is about", to, expected] => {
            let translation =
                Translation::idiomatic(pattern, from.parse().unwrap(), to.parse().unwrap());
            assert_eq!(translation.unwrap().pattern(), expected);
        }
        [
            from,
            pattern,
            template,
            "is in",
            to,
            expected_pattern,
            expected,
        ] => {
            let translation =
                Translation::exact(pattern, from.parse().unwrap(), to.parse().unwrap())
                    .and_then(|translation| translation.with_template(template))
                    .unwrap();
            assert_eq!(translation.pattern(), expected_pattern);
            assert_eq!(translation.template(), Some(expected));
        }
        _ => {
            assert!(
                !line.contains(['«', '→']),
                "not a well-formed example: {line}"
            );
            return false;
        }
    }
    true
}

#[test]
fn the_examples_of_patterns_hold() {
    assert!(run_examples("patterns.md").is_none_or(|count| count > 50));
}

#[test]
fn the_examples_of_templates_hold() {
    assert!(run_examples("templates.md").is_none_or(|count| count > 25));
}
