//! What highlight patterns paint, and their limits.

use std::sync::Arc;

use super::*;
use crate::config::theme::Theme;
use crate::syntax::{Highlighter, Languages};
use crate::text::Line;

fn compile(entry: &str) -> Result<CompiledRule, RuleError> {
    toml::from_str::<HighlightRule>(entry).unwrap().compile()
}

/// A `b` under each bold byte of a line of C, and a `u` under each underlined one.
fn marks(entry: &str, line: &str, visible: Range<usize>) -> String {
    let highlighter = Highlighter::new(
        Languages::new(None).by_name("c"),
        &Text::from(line),
        Arc::new(|| {}),
    );
    let deadline = Instant::now() + Duration::from_secs(60);
    let styles = highlighter.styles(
        Line(0),
        visible,
        &Theme::load("dark", None).0,
        &HighlightPatterns::for_file(vec![compile(entry).unwrap()], Some(Path::new("src/a.c"))),
        deadline,
    );
    let mark = |style: &Style| {
        if style.underline {
            "u"
        } else if style.bold {
            "b"
        } else {
            "."
        }
    };
    styles
        .iter()
        .map(|(range, style)| mark(style).repeat(range.len()))
        .collect()
}

#[test]
fn patterns_paint_by_flavor_capture_file_and_scope() {
    for (entry, wanted) in [
        ("pattern = 'ab'", "bb..bb....bb"),
        (
            "pattern = '<AB>'\nflavor = 'nedit'\nignore_case = true",
            "bb........bb",
        ),
        (
            "pattern = '(a)(?<n>b)'\ncaptures = { n = { underline = true } }",
            "bu..bu....bu",
        ),
        ("pattern = 'ab'\nin = 'comment'", "..........bb"),
        (
            "pattern = 'ab'\nfiles = '^src/'\nwhole_word = true",
            "bb........bb",
        ),
        ("pattern = 'ab'\nfiles = '\\.rs$'", "............"),
        ("pattern = 'x*'", "...b........"),
    ] {
        assert_eq!(
            marks(
                &format!("{entry}\nstyle.bold = true"),
                "ab xab // ab",
                0..12
            ),
            wanted,
            "{entry}"
        );
    }
}

#[test]
fn a_match_is_clipped_to_what_is_visible_even_on_a_huge_line() {
    let line = format!("{0}abcd{0}", "é".repeat(500_000));
    assert_eq!(
        marks(
            "pattern = 'abcd'\nstyle.bold = true",
            &line,
            1_000_002..1_000_006
        ),
        "bb.."
    );
}

#[test]
fn a_match_that_starts_too_far_off_the_screen_is_not_painted() {
    let line = format!("<{}>", "a".repeat(3000));
    for (start, wanted) in [(CONTEXT_BYTES, "bb"), (CONTEXT_BYTES + 1, "..")] {
        assert_eq!(
            marks(
                "pattern = '<a+>'\nstyle.bold = true",
                &line,
                start..start + 2
            ),
            wanted
        );
    }
}

#[test]
fn a_runaway_pattern_paints_nothing() {
    let entry = "pattern = '^((a*)*\\2)*(?!\\1)b'\nstyle.bold = true";
    assert_eq!(marks(entry, &format!("{}cb", "a".repeat(60)), 0..4), "....");
}

#[test]
fn mistakes_are_named() {
    for (entry, words) in [
        ("pattern = '(a'", "bad pattern"),
        ("pattern = 'a'\nflavor = 'cobol'", "flavor"),
        ("pattern = 'a'\nfiles = '['", "files"),
        ("pattern = 'a'\nin = '(x'", "selector"),
        ("pattern = 'a'\ncaptures = { 1 = {} }", "no group 1"),
    ] {
        let error = compile(entry).err().unwrap();
        assert!(error.to_string().contains(words), "{entry}");
    }
}
