//! What each kind of rule folds.

use super::*;
use crate::syntax::Languages;

fn found(language: &str, source: &str) -> Vec<Fold> {
    folds(
        &Text::from(source),
        Languages::new(None).by_name(language).as_ref(),
        4,
        &Progress::default(),
    )
    .unwrap()
}

#[test]
fn each_kind_of_rule_finds_its_folds() {
    let cases = [
        (
            "c",
            "f() {\n  if (a) {\n    b;\n  } else {\n    c;\n  }\n}\n",
            "1-7 2-3 4-6",
        ),
        (
            "c",
            "f() { // {\n  s = \"}\";\n  /* }\n  { */ c = '}';\n}\ng() {}\n}",
            "1-5",
        ),
        ("rust", "fn f(\n  a: u8,\n) {\n  b\n}", "1-2 3-5"),
        (
            "csharp",
            "#region a\nx;\n// #region b\ny;\n// #endregion\n#endregion\n",
            "1-6 3-5",
        ),
        ("c", "/*\n#region\n*/\nx;\n// #endregion", ""),
        (
            "python",
            "class A:\n    def f():\n        a\n\n        b\n\n    c\n\nd\n",
            "1-7 2-5",
        ),
        (
            "python",
            "def f():\n    s = '''\nleft\n'''\n# note\n    t\n# last\nu",
            "1-6",
        ),
        ("python", "def f():\n    return '''\nleft\n'''\nu", "1-4"),
        (
            "python",
            "def f():\n    return f'''\n{a}\nleft\n'''\nu",
            "1-5",
        ),
        ("yaml", "a: |\n  one\n  two\nb:\n  - c\nd: e", "1-3 4-5"),
        (
            "markdown",
            "# A\nx\n## B\n```sh\n# no\n```\n\n# C\ny\n\n",
            "1-6 3-6 8-9",
        ),
        ("markdown", "A\n===\nx\n\nB\n---\ny\n\n---\nz", "1-10 5-10"),
        (
            "ruby",
            "def f\n  a if b\n  c.each do |d|\n    e.end\n  end\nend",
            "1-6 3-5",
        ),
        (
            "shellscript",
            "if a; then\n  for b in c; do\n    echo done\n  done\nfi",
            "1-5 2-4",
        ),
        ("lua", "function f()\n  s = 'end'\nend", "1-3"),
        ("xml", "<a>\n<b/>\n<!-- <c> -->\n</a>", "1-4"),
        ("html", "<div>\n<br>\n<p>\n  x\n</div>", "1-5 3-4"),
        ("toml", "[a]\nb = [\n[1],\n]\n\n[c]\nd = 1", "1-4 2-4 6-7"),
        (
            "diff",
            "diff a b\n@@ -1 +1 @@\n-a\n@@ -5 +5 @@\n+b",
            "1-5 2-3 4-5",
        ),
        ("plain text", "a\r\n\tb\r\n    c\r\nd", "1-3"),
    ];
    for (language, source, wanted) in cases {
        let spans = found(language, source)
            .into_iter()
            .map(|fold| format!("{}-{}", fold.first.number(), fold.last.number()));
        assert_eq!(
            spans.collect::<Vec<_>>().join(" "),
            wanted,
            "{language}: {source}"
        );
    }
}

#[test]
fn folds_that_cross_are_made_to_nest() {
    let found = found("c", "{\n// #region\na;\n}\nb;\n// #endregion");
    assert_eq!(
        found
            .iter()
            .map(|fold| (fold.first.0, fold.last.0, fold.level))
            .collect::<Vec<_>>(),
        [(0, 3, 1), (1, 3, 2)]
    );
}

#[test]
fn finding_folds_can_be_cancelled() {
    let text = Text::from("a\n b\n".repeat(1000).as_str());
    let progress = Progress::default();
    progress.cancel();
    assert!(folds(&text, None, 4, &progress).is_err());
}
