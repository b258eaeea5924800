//! Patterns and templates in every flavor, through the public API.

mod canonical;
mod computing;
mod docs;
mod errors;
mod explain;
mod flavors;
mod generate;
mod idiomatic;
mod limits;
mod options;
mod outline;
mod posix;
mod reference_engines;
mod stepping;
mod templates;
mod tools;
mod trace;
mod translate;
mod translate_templates;

use std::ops::Range;

use lariat_engine::{Error, Flavor, Regex, RegexBuilder, Template};

type Groups = Vec<Option<Range<usize>>>;

fn compile(flavor: Flavor, pattern: &str) -> Result<Regex, Error> {
    RegexBuilder::new(pattern).flavor(flavor).build()
}

#[track_caller]
fn regex(flavor: Flavor, pattern: &str) -> Regex {
    compile(flavor, pattern).unwrap_or_else(|error| panic!("{flavor} rejects `{pattern}`: {error}"))
}

/// The groups of every match.
fn all_groups(regex: &Regex, text: &str) -> Vec<Groups> {
    let mut searcher = regex.searcher(text);
    let mut all = Vec::new();
    while searcher.next_match().unwrap().is_some() {
        let captures = searcher.captures().unwrap();
        all.push(
            (0..captures.len())
                .map(|group| captures.span(group))
                .collect(),
        );
    }
    all
}

/// `text` with each match in `«»`.
fn marked(regex: &Regex, text: &str) -> String {
    let mut out = String::new();
    let mut copied = 0;
    for span in regex.find_iter(text).map(Result::unwrap) {
        out += &format!("{}«{}»", &text[copied..span.start], &text[span.clone()]);
        copied = span.end;
    }
    out + &text[copied..]
}

/// `text` without its `«»`.
fn unmarked(text: &str) -> String {
    text.replace(['«', '»'], "")
}

/// Checks that the matches in a text are those that it has in `«»`.
#[track_caller]
fn assert_finds(flavor: Flavor, pattern: &str, expected: &str) {
    let text = unmarked(expected);
    assert_eq!(
        marked(&regex(flavor, pattern), &text),
        expected,
        "{flavor} `{pattern}`"
    );
}

fn replace(flavor: Flavor, pattern: &str, template: &str, text: &str) -> Result<String, Error> {
    let regex = regex(flavor, pattern);
    Ok(regex
        .replace_all(text, &Template::new(template, &regex)?)
        .unwrap())
}
