//! The examples of the manual. In a `console` block, a line after `$ ` is a command, and the lines under
//! it are what it prints.

/// Each command of a page, with what it must print.
pub fn in_page(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console").skip(1);
    let examples: Vec<_> = blocks
        .filter_map(|rest| rest.split("\n```").next())
        .flat_map(|block| block.split("\n$ ").skip(1))
        .map(|example| example.split_once('\n').unwrap_or((example, "")))
        .collect();
    assert!(!examples.is_empty());
    examples
}
