//! Runs the examples in the docs: in each `console` block, a line after `$ ` is a command, and the lines
//! under it are what it prints. The blocks of one page share a folder.
#![cfg(unix)]

use crate::sandbox::Sandbox;

fn run_examples(page: &str) {
    let sandbox = Sandbox::with(&[]);
    let mut count = 0;
    for block in page
        .split("```console")
        .skip(1)
        .filter_map(|rest| rest.split("\n```").next())
    {
        for example in block.split("\n$ ").skip(1) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let run = sandbox.shell(&format!("{{ {command}; }} 2>&1"));
            assert_eq!(run.out.trim_end_matches('\n'), expected, "{command}");
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn the_cookbook_is_true() {
    run_examples(include_str!("../../docs/cookbook.md"));
}

#[test]
fn the_command_line_page_is_true() {
    run_examples(include_str!("../../docs/command-line.md"));
}

#[test]
fn the_pages_on_choosing_and_combining_are_true() {
    run_examples(include_str!("../../docs/choosing.md"));
    run_examples(include_str!("../../docs/recipes.md"));
}
