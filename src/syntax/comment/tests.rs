//! In these texts, `»` starts each line that is to be toggled.

use super::*;
use crate::syntax::Languages;

fn toggled(language: &str, marked: &str) -> Result<String, CommentError> {
    let numbers: Vec<usize> = (0..)
        .zip(marked.lines())
        .filter(|(_, line)| line.starts_with('»'))
        .map(|(index, _)| index)
        .collect();
    let span = LineSpan::new(Line(numbers[0]), Line(numbers[numbers.len() - 1]));
    let text = Text::from(marked.replace('»', "").as_str());
    let language = Languages::new(None).by_name(language).unwrap();
    let change = toggle(&text, &language, &[span], &Cancel::new())?.change;
    Ok(text.apply(&change).to_string())
}

/// Checks each case, and that toggling the lines that it changed takes it back.
fn check(cases: &[(&str, &str, &str)]) {
    for &(language, before, after) in cases {
        assert_eq!(
            toggled(language, before).as_deref(),
            Ok(after),
            "{language}: {before}"
        );
        let original = before.replace('»', "");
        let mark_changed =
            |(old, new): (&str, &str)| format!("{}{new}", if old == new { "" } else { "»" });
        let marked: String = original
            .split_inclusive('\n')
            .zip(after.split_inclusive('\n'))
            .map(mark_changed)
            .collect();
        assert_eq!(
            toggled(language, &marked),
            Ok(original),
            "{language}: {marked}"
        );
    }
}

#[test]
fn comments_start_at_the_least_indentation_and_skip_blank_lines() {
    check(&[
        ("rust", "»  a\n»\n»    b", "  // a\n\n  //   b"),
        ("rust", "»// a\n»b", "// // a\n// b"),
        (
            "css",
            "»a {}\r\n»  b {}\r\n",
            "/* a {} */\r\n/*   b {} */\r\n",
        ),
    ]);
}

#[test]
fn special_comments_are_commented_rather_than_damaged() {
    check(&[
        ("rust", "»/// doc", "// /// doc"),
        ("rust", "»//! doc", "// //! doc"),
        ("python", "»#!/bin/env python", "# #!/bin/env python"),
        ("shellscript", "»## heading", "# ## heading"),
        ("lua", "»--[[ a ]] b()", "-- --[[ a ]] b()"),
        ("cmake", "»#[[ a ]] b()", "# #[[ a ]] b()"),
    ]);
}

#[test]
fn comment_tokens_inside_a_wrapped_line_are_quoted() {
    check(&[
        (
            "css",
            "»/* a */ b {} /* c */",
            r"/* /\* a *\/ b {} /\* c *\/ */",
        ),
        (
            "css",
            r#"»a { content: "*/ *\/" }"#,
            r#"/* a { content: "*\/ *\\/" } */"#,
        ),
        (
            "html",
            "»<p class=a--b><!-- c -->",
            r"<!-- <p class=a--b><!-\- c -\-> -->",
        ),
        ("xml", "»<a>---</a>", r"<!-- <a>-\-\-</a> -->"),
    ]);
}

#[test]
fn a_block_comment_is_never_cut_in_two() {
    check(&[
        ("c", "»/* a\n b */\nc;", "// /* a\n//  b */\nc;"),
        (
            "c",
            "x; /* a\nb\n»*/ y;\nz;",
            "// x; /* a\n// b\n// */ y;\nz;",
        ),
        ("c", "/*\n»b\n*/", "/*\n// b\n*/"),
        (
            "css",
            "»a {} /* b\nc */\nd {}",
            "/* a {} /\\* b */\n/* c *\\/ */\nd {}",
        ),
    ]);
}

#[test]
fn a_comment_of_several_lines_is_uncommented_only_as_a_whole() {
    assert_eq!(
        toggled("css", "»/* a {}\n»b {} */").as_deref(),
        Ok("a {}\nb {}")
    );
    for part in [
        "/*\n»a {}\n*/",
        "»/* a {}\nb {} */",
        "<!-- x -->\n/* a\n»*/",
    ] {
        assert_eq!(
            toggled("css", part),
            Err(CommentError::InsideComment),
            "{part}"
        );
    }
}

#[test]
fn an_embedded_language_brings_its_own_tokens() {
    check(&[
        (
            "html",
            "<script>\n»a();\n</script>",
            "<script>\n// a();\n</script>",
        ),
        (
            "html",
            "<style>\n»a {}\n</style>",
            "<style>\n/* a {} */\n</style>",
        ),
        (
            "html",
            "»<style>\n»a {}\n»</style>",
            "<!-- <style> -->\n<!-- a {} -->\n<!-- </style> -->",
        ),
        (
            "vue",
            "<style lang=\"scss\">\n»a {}\n</style>",
            "<style lang=\"scss\">\n// a {}\n</style>",
        ),
        ("markdown", "```py\n»a()\n```", "```py\n# a()\n```"),
        ("markdown", "---\n»a: b\n---", "---\n# a: b\n---"),
        (
            "markdown",
            "```py\na()\n```\n»b",
            "```py\na()\n```\n<!-- b -->",
        ),
        ("php", "<?php\n»a();\n?>\n<p>", "<?php\n// a();\n?>\n<p>"),
        ("php", "<?php a(); ?>\n»<p>", "<?php a(); ?>\n<!-- <p> -->"),
        ("php", "<p>\n<script>\n»a();", "<p>\n<script>\n// a();"),
        ("jsx", "x = <a>\n»<b/>\n</a>", "x = <a>\n{/* <b/> */}\n</a>"),
        ("jsx", "x = <a\n»b=\"c\"\n/>", "x = <a\n// b=\"c\"\n/>"),
        (
            "tsx",
            "x = <a>{() => {\n»b();\n}}</a>",
            "x = <a>{() => {\n// b();\n}}</a>",
        ),
    ]);
}

#[test]
fn a_fence_in_an_unknown_language_has_no_comments() {
    assert_eq!(
        toggled("markdown", "```unheard-of\n»a\n```"),
        Err(CommentError::NoComments)
    );
}
