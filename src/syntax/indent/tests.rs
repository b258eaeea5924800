//! Indentation while typing, reindenting, and the choice of a unit.

use lariat_engine::Cancel;

use super::follower::SEEN_BYTES;
use super::typing::LOOK_BACK_LINES;
use super::*;
use crate::config::{Editing, EditorConfig};
use crate::syntax::Languages;
use crate::text::{Change, Line, LineSpan, Text};

const TWO: Unit = Unit {
    tabs: false,
    width: 2,
    tab_width: 8,
};

/// Types `keys` as the editor would, at the `|` of `source`.
fn typed(language: &str, source: &str, keys: &str) -> String {
    let language = Languages::new(None).by_name(language);
    let mut at = source.find('|').unwrap();
    let mut text = Text::from(source.replacen('|', "", 1).as_str());
    for key in keys.chars() {
        let mut before = key.to_string();
        let mut after = String::new();
        if key == '\n' {
            let enter = Indenter::new(&text, language.as_ref(), TWO).on_enter(at);
            before += &enter.indent;
            after.extend(enter.closer_indent.map(|indent| format!("\n{indent}")));
        }
        text = text.apply(&Change::single(at..at, &format!("{before}{after}")));
        at += before.len();
        if let Some((range, indent)) = Indenter::new(&text, language.as_ref(), TWO)
            .on_typed(at)
            .filter(|_| key != '\n')
        {
            at = at + indent.len() - range.len();
            text = text.apply(&Change::single(range, &indent));
        }
    }
    text.to_string()
}

#[test]
fn code_typed_without_indentation_comes_out_indented() {
    for (language, wanted) in [
        (
            "c",
            "f() {\n  if (a)\n    if (b)\n      c;\n  d;\n  while (e)\n  {\n    g; // {x\n  }\n}",
        ),
        (
            "javascript",
            "f([\n  1,\n  // no {\n  2,\n])\nif (a) b()\nc",
        ),
        (
            "java",
            "switch (a) {\n  case 1:\n    b(\"(\");\n  default:\n    c;\n}\nd",
        ),
        ("c", "if (a &&\n  b) {\n  f(\n    c, ')');\n  d;\n}"),
        (
            "rust",
            "a\n  .b(|c| {\n    d\n  })\n  .e();\nlet f =\n  g;\nh",
        ),
        (
            "shellscript",
            "f() {\n  case $a in\n    b)\n      c;;\n    *)\n      d;;\n  esac\n}",
        ),
        (
            "jsx",
            "f(\n  <a b={() => c}>\n    <d\n      e\n    />\n  </a>\n)",
        ),
        (
            "clojure",
            "(defn f [a]\n  (let [b \"(\"] ;; (\n    (g b)\n    b))\n(h)",
        ),
        ("emacs-lisp", "(when a\n  (b)\n  (if c\n    d)\n  e)\n(f)"),
        (
            "erlang",
            "f(A) ->\n  case A of\n    b ->\n      c;\n    d -> e\n  end.\ng(0) ->\n  1;\ng(_) ->\n  2.\n-define(A, 1).",
        ),
        (
            "ocaml",
            "module M = struct\n  type t = {\n    a : int;\n  }\nend",
        ),
        ("asm", "a:\n  nop\n  ret\nb:\n  ret"),
        (
            "nix",
            "let\n  a = {\n    b =\n      1;\n    input = 2;\n  };\nin\na",
        ),
        ("viml", "if a\n  endless\nelseif b\n  c\nendif\nd"),
        (
            "fortran-free-form",
            "do i = 1, 2\n  select case (i)\n    case (1)\n      a = &\n        1\n    case default\n      b = 2\n  end select\nend do",
        ),
        ("julia", "if a\n  b = c[end]\nelse\n  d\nend\ne"),
        ("fish", "for a in b\n  c\nend\nd"),
        ("ssh-config", "Host a\n  HostName b\nHost c\n  Port 1"),
        ("go", "switch a {\ncase 1:\n  b\ndefault:\n  c\n}"),
        (
            "ruby",
            "def f\n  if a\n    endpoint\n  else\n    b\n  end\nend",
        ),
        ("python", "if a:\n  b\nelse:\n  c = [\n    1,\n  ]"),
        ("lua", "if a then\n  b()\nelseif c then\n  d()\nend"),
        (
            "shellscript",
            "for a in b; do\n  if c; then\n    find d\n  fi\ndone",
        ),
        ("html", "<div>\n  <br>\n  <p>a</p>\n</div>"),
        ("yaml", "a:\n  - b: 1\n    c: 2"),
    ] {
        let keys: Vec<&str> = wanted.lines().map(str::trim_start).collect();
        assert_eq!(typed(language, "|", &keys.join("\n")), wanted, "{language}");
    }
}

#[test]
fn enter_heeds_what_is_around_the_cursor() {
    for (language, source, keys, wanted) in [
        ("c", "  f() {|}", "\na", "  f() {\n    a\n  }"),
        ("c", "{\n  a;|}", "\n", "{\n  a;\n}"),
        (
            "c",
            "{\n  f(a,\n    b,|",
            "\nc);\nd",
            "{\n  f(a,\n    b,\n    c);\n  d",
        ),
        ("c", "{\n  a =\n      b;|", "\n}", "{\n  a =\n      b;\n}"),
        ("c", "{\n#if X|", "\na", "{\n#if X\n  a"),
        ("c", "/*\n * a\n */|", "\nb", "/*\n * a\n */\nb"),
        ("plain text", " \t a {|", "\nb", " \t a {\n \t b"),
        (
            "python",
            "if a:\n  if b:\n    c\n|",
            "else:",
            "if a:\n  if b:\n    c\nelse:",
        ),
    ] {
        assert_eq!(typed(language, source, keys), wanted, "{source}");
    }
}

#[test]
fn typing_looks_only_so_far_back_and_at_the_ends_of_a_long_line() {
    let last_line =
        |source: String, keys| typed("c", &source, keys).lines().last().unwrap().to_owned();
    // Without its opener in sight, a closer goes one step back.
    for (lines, wanted) in [
        (2 * LOOK_BACK_LINES - 2, "}"),
        (2 * LOOK_BACK_LINES - 1, "    }"),
    ] {
        assert_eq!(
            last_line(format!("{{\n{}      |", "      a;\n".repeat(lines)), "}"),
            wanted
        );
    }
    for (half, wanted) in [(SEEN_BYTES / 2, "  b"), (SEEN_BYTES + 1, "b")] {
        assert_eq!(
            last_line(format!("{0}({0}|", "a".repeat(half)), "\nb"),
            wanted
        );
    }
}

#[test]
fn reindent_follows_the_rules_and_spares_strings() {
    for (language, source, lines, wanted) in [
        (
            "c",
            "f() {\na;\n#if X\n      /* b\n       * c */\n\n\t}",
            0..9,
            "f() {\n  a;\n#if X\n  /* b\n   * c */\n\n}",
        ),
        (
            "c",
            "{\nfoo(a,\n    b);\nc;\n}",
            0..5,
            "{\n  foo(a,\n      b);\n  c;\n}",
        ),
        ("c", "   {\na;\nb;\n}", 1..2, "   {\n     a;\nb;\n}"),
        (
            "rust",
            "{\nlet s = \"{\n      a\";\nb\n}",
            0..5,
            "{\n  let s = \"{\n      a\";\n  b\n}",
        ),
        (
            "python",
            "if a:\nif b:\n    c\nd\ne",
            1..4,
            "if a:\n  if b:\n      c\n  d\ne",
        ),
        (
            "python",
            "a\n    if b:\n      c\nif d:\n  e\nf",
            1..3,
            "a\nif b:\n  c\nif d:\n  e\nf",
        ),
        (
            "ruby",
            "def f\ng(\"a #{b}\")\nend",
            0..3,
            "def f\n  g(\"a #{b}\")\nend",
        ),
        ("make", "a:\n\tb", 0..2, "a:\n\tb"),
        ("diff", "+a\n \tb", 0..2, "+a\n \tb"),
    ] {
        let last = Line(lines.end - 1).min(Text::from(source).last_line());
        let span = LineSpan::new(Line(lines.start), last);
        assert_eq!(reindented_lines(language, source, span), wanted, "{source}");
    }
}

fn reindented(language: &str, source: &str) -> String {
    let last = Text::from(source).last_line();
    reindented_lines(language, source, LineSpan::new(Line(0), last))
}

fn reindented_lines(language: &str, source: &str, span: LineSpan) -> String {
    let text = Text::from(source);
    let language = Languages::new(None).by_name(language).unwrap();
    let change = reindent(&text, &language, &[span], TWO, &Cancel::new()).unwrap();
    text.apply(&change).to_string()
}

/// The unit of a file with this name and text, beside this `.editorconfig`.
fn unit_of(name: &str, source: &str, editorconfig: &str) -> Unit {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join(".editorconfig"),
        format!("root = true\n[*]\n{editorconfig}"),
    )
    .unwrap();
    let path = folder.path().join(name);
    let config = EditorConfig::for_file(&path).0;
    let editing = config.laid_over(Editing {
        indent_width: 2,
        tab_width: 8,
        ..Editing::default()
    });
    let language = Languages::new(None).detect(Some(&path), "");
    Unit::choose(&Text::from(source), language.as_ref(), &editing, &config)
}

#[test]
fn reindent_restores_flattened_code_and_leaves_it_so() {
    for (language, wanted) in [
        (
            "c",
            "f() {\n  if (a &&\n    b)\n    c;\n  d =\n    e +\n    f;\n  g(h\n    * i);\n  j;\n}",
        ),
        (
            "cpp",
            "namespace a {\nclass B {\npublic:\n  C c;\nprivate:\n  D d;\n};\n}\ne;",
        ),
        (
            "c",
            "f() {\n  switch (a) {\n  case 1: {\n    b;\n  }\n  case 2: c;\n    d;\n  }\n  e;\n}",
        ),
        ("shellscript", "for a do\n  b=$(c \\\n    d)\n  e\ndone"),
        ("rust", "fn f<A>()\nwhere\n  A: B,\n  A: C,\n{\n  d\n}"),
        ("javascript", "a = {\n  default: 1,\n  b: 2,\n}"),
        ("cmake", "if(a AND\n  b)\n  c(d)\nendif()\ne()"),
        ("ruby", "def f(a,\n  b)\n  c\nend"),
        ("shellscript", "f() {\n  a |\n    b |\n    c\n  d\n}"),
        (
            "xml",
            "<a>\n  <b\n    c=\"d\">\n    <e>f\n    </e>\n    g</b>\n  <h/>\n</a>",
        ),
        (
            "html",
            "<html>\n<body>\n<ul>\n  <li>a<br>\n  <li>b\n</ul>\n</body>\n</html>",
        ),
    ] {
        let flat: Vec<&str> = wanted.lines().map(str::trim_start).collect();
        assert_eq!(
            [
                reindented(language, &flat.join("\n")),
                reindented(language, wanted)
            ],
            [wanted; 2]
        );
    }
}

#[test]
fn reindent_keeps_white_space_that_is_content_or_a_choice_of_style() {
    for (language, source) in [
        ("shellscript", "f() {\n  cat <<EOF\n a\nEOF\n  b\n}"),
        ("shellscript", "f() {\n  a=b:\\\nc\n  d\n}"),
        ("ruby", "def f\n  a = <<EOF\n b\nEOF\n  c\nend"),
        (
            "html",
            "<div>\n  <pre>\na\n   <b>c</b>\n</pre><pre>\nd</pre>\n  <p>e</p>\n</div>",
        ),
        ("cmake", "if(a)\n  b(\"\nc\n\" d)\n  e()\nendif()"),
        (
            "c",
            "#define A(b) do { \\\n\tc; \\\n  } while (0)\nf() {\n  d =\n        e;\nout:\n  g;\n}",
        ),
        (
            "cpp",
            "namespace a {\n  b;\n}\nextern \"C\"\n{\n// c\nd;\n}",
        ),
        ("c", "switch (a) {\n  case 1:\n    b;\n}"),
    ] {
        assert_eq!(reindented(language, source), source);
    }
    assert_eq!(
        reindented("yaml", "  a: |\n    b\n  c:\n    |\n     d"),
        "a: |\n  b\nc:\n  |\n   d"
    );
}

#[test]
fn the_unit_comes_from_the_language_then_editorconfig_then_the_text() {
    for (name, source, editorconfig, tabs, width) in [
        (
            "Makefile",
            "A = \\\n  b",
            "indent_style = space\nindent_size = 2\ntab_width = 8",
            true,
            8,
        ),
        ("a.tsv", "", "", true, 8),
        (
            "a.go",
            "a\n  b",
            "indent_style = tab\ntab_width = 3",
            true,
            3,
        ),
        (
            "a.c",
            "a\n\tb",
            "indent_style = space\nindent_size = 5",
            false,
            5,
        ),
        (
            "a.c",
            "",
            "indent_style = tab\nindent_size = 4\ntab_width = 8",
            true,
            4,
        ),
        (
            "a.c",
            "",
            "indent_style = space\nindent_size = tab",
            false,
            8,
        ),
        ("a.txt", "a\n\tb\n\tc\n  d", "", true, 8),
        (
            "a.txt",
            "/*\n * a\n */\nb\n    c\n        d\n          e\nf\n    g",
            "",
            false,
            4,
        ),
        (
            "a.txt",
            "class A {\n public:\n  b(\n      c);\n private:\n  d;",
            "",
            false,
            2,
        ),
        ("a.txt", "flat", "", false, 2),
    ] {
        let unit = unit_of(name, source, editorconfig);
        assert_eq!((unit.tabs, unit.width), (tabs, width), "{name}: {source}");
    }
}

#[test]
fn only_the_first_16_kib_choose_between_tabs_and_spaces() {
    for (filler, tabs) in [(100, true), (16 << 10, false)] {
        let source = format!("{}\na\n\tb\n", "x".repeat(filler));
        assert_eq!(unit_of("a.txt", &source, "").tabs, tabs);
    }
}

#[test]
fn reindenting_spares_a_string_however_far_above_it_opens() {
    for opening in [
        format!("let s = \"\n{}", "x;\n".repeat(200)),
        format!("{}let s = \"\n", " ".repeat(30_000)),
    ] {
        let source = format!("{opening}       y;\n");
        let last = Text::from(source.as_str()).bottom_line();
        assert!(reindented_lines("rust", &source, LineSpan::new(last, last)) == source);
    }
}

#[test]
fn many_cursors_get_what_each_would_get_alone() {
    let pieces = [
        "f() {",
        "  if (a)",
        "    b(c,",
        "      d);",
        "  }",
        "}",
        "",
        "  case 1:",
        "#if X",
        "  e;",
        "  e;",
    ];
    let language = Languages::new(None).by_name("c");
    let mut random = fastrand::Rng::with_seed(1);
    let lines: Vec<&str> = (0..3 * LOOK_BACK_LINES)
        .filter_map(|_| random.choice(pieces))
        .collect();
    let text = Text::from(lines.join("\n").as_str());
    let mut shared = Indenter::new(&text, language.as_ref(), TWO);
    for line in Line(0).through(text.last_line()) {
        let alone = Indenter::new(&text, language.as_ref(), TWO).on_enter(text.line_end(line));
        assert_eq!(shared.on_enter(text.line_end(line)), alone, "{line:?}");
    }
}

#[test]
fn reindenting_follows_256_open_tags() {
    // An end tag whose start tag was not followed goes back one level only, to the element left open inside it.
    for (around, level) in [(255, 255), (256, 257)] {
        let source = format!("{}<b>\n<c>\n</b>\n", "<a>\n".repeat(around));
        let text = Text::from(reindented("xml", &source).as_str());
        assert_eq!(
            text.line_range(text.bottom_line()).len(),
            level * 2 + "</b>".len(),
            "{around}"
        );
    }
}
