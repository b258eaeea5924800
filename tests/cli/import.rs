//! `lariat import`.

use crate::sandbox::{Sandbox, assert_has};

pub const GRAMMAR: &str = r#"{"name": "Toy", "scopeName": "source.toy", "fileTypes": ["toy"],
  "foldingStartMarker": "\\bgo\\b", "foldingStopMarker": "\\bstop\\b",
  "patterns": [{"match": "go", "name": "keyword"}, {"include": "source.other"}]}"#;

pub fn plist(body: &str) -> String {
    format!("<?xml version=\"1.0\"?>\n<plist version=\"1.0\"><dict>{body}</dict></plist>")
}

pub fn entry(key: &str, text: &str) -> String {
    format!("<key>{key}</key><string>{text}</string>")
}

#[test]
fn a_vs_code_extension_is_imported_whole() {
    let manifest = r#"{"contributes": {"commands": [],
      "languages": [{"id": "toy", "extensions": [".t+y"], "filenamePatterns": ["**/toys/*.{a,b}"], "configuration": "./c.json"}],
      "grammars": [{"language": "toy", "scopeName": "source.toy", "path": "./toy.json"},
                   {"scopeName": "toy.note", "path": "./note.json", "injectTo": ["source.c"]},
                   {"scopeName": "gone", "path": "./gone.json"}],
      "snippets": [{"language": "toy", "path": "s.json"}],
      "themes": [{"label": "../Night Sky", "path": "./t.json"}]}}"#;
    let note = r#"{"scopeName": "toy.note", "injectionSelector": "L:comment", "patterns": [{"match": "NB", "name": "note"}]}"#;
    let configuration = r#"// A comment
      {"comments": {"lineComment": ";"}, "folding": {"markers": {"start": "^;\\[", "end": "^;\\]"}},
       "indentationRules": {"increaseIndentPattern": {"pattern": "[{[]$"}, "decreaseIndentPattern": "("},}"#;
    let sandbox = Sandbox::with(&[
        ("all/toy-1.0/package.json", manifest),
        ("all/toy-1.0/toy.json", GRAMMAR),
        ("all/toy-1.0/note.json", note),
        ("all/toy-1.0/c.json", configuration),
        (
            "all/toy-1.0/s.json",
            r#"{"Go": {"prefix": ["g", "gg"], "body": ["go $1", "stop"]}}"#,
        ),
        (
            "all/toy-1.0/base.json",
            r##"{"colors": {"editor.background": "#000", "editor.selectionBackground": "#ffffff80"}}"##,
        ),
        (
            "all/toy-1.0/t.json",
            r##"{"include": "./base.json", "tokenColors": [{"scope": ["keyword, *url*"], "settings": {"foreground": "#010203", "fontStyle": "bold"}}]}"##,
        ),
        ("a.t+y", "go\n;[\n;]\nstop"),
        ("toys/x.b", "go"),
        ("a.c", "NB/*NB*/"),
    ]);
    let report = sandbox.succeed("import all");
    assert_has(
        &report,
        &[
            "language toy: grammar source.toy, 3 file types, comments, folding, indentation, 2 snippets",
            "theme night-sky",
        ],
    );
    assert_has(
        &report,
        &[
            "VS Code itself: commands",
            "gone.json",
            "c.json:3: indent.decrease: bad pattern",
            "3 taken, 4 skipped",
        ],
    );
    assert_eq!(
        sandbox.succeed("highlight --format folds a.t+y"),
        "1 4\n2 3\n"
    );
    assert_eq!(
        sandbox.succeed("highlight --theme night-sky toys/x.b"),
        "\x1b[1;38;2;1;2;3mgo\x1b[0m\n"
    );
    assert_eq!(
        sandbox
            .succeed("highlight --format scopes a.c")
            .matches("note")
            .count(),
        1
    );
    assert_has(
        &sandbox.read("../config/lariat/themes/night-sky.toml"),
        &["\"selection\" = { bg = \"#808080\" }"],
    );
    let first = sandbox.read("../config/lariat/languages/toy.toml");
    sandbox.succeed("import all");
    assert_eq!(sandbox.read("../config/lariat/languages/toy.toml"), first);
}

#[test]
fn a_textmate_bundle_is_imported_without_its_commands() {
    let comment = format!(
        "<array><dict>{}{}</dict></array>",
        entry("name", "TM_COMMENT_START"),
        entry("value", "% ")
    );
    let settings = format!(
        "<key>settings</key><dict>{}<key>shellVariables</key>{comment}</dict>",
        entry("increaseIndentPattern", "go$")
    );
    let snippet = |scope| {
        plist(
            &[
                entry("content", "go $0"),
                entry("tabTrigger", "g"),
                entry("scope", scope),
            ]
            .concat(),
        )
    };
    let rule = format!(
        "<dict>{}<key>settings</key><dict>{}</dict></dict>",
        entry("scope", "keyword"),
        entry("foreground", "#040506")
    );
    let sandbox = Sandbox::with(&[
        ("Toy.tmbundle/Syntaxes/Toy.json", GRAMMAR),
        (
            "Toy.tmbundle/Preferences/Rules.tmPreferences",
            &plist(&(entry("scope", "source.toy") + &settings)),
        ),
        (
            "Toy.tmbundle/Snippets/go.tmSnippet",
            &snippet("source.toy, source.rust"),
        ),
        (
            "Toy.tmbundle/Snippets/part.tmSnippet",
            &snippet("source.toy string"),
        ),
        (
            "Toy.tmbundle/Commands/Run.tmCommand",
            &plist(&entry("command", "run")),
        ),
        (
            "Toy.tmbundle/Themes/Dark.tmTheme",
            &plist(&format!("<key>settings</key><array>{rule}</array>")),
        ),
        ("a.toy", "go"),
        ("a.rs", "fn"),
    ]);
    let report = sandbox.succeed("import Toy.tmbundle");
    assert_has(
        &report,
        &[
            "language rust: 1 snippet",
            "comments, folding, indentation, 1 snippet",
            "runs nothing",
            "not a whole language",
        ],
    );
    assert_has(
        &sandbox.read("../config/lariat/languages/toy.toml"),
        &["line = \"%\"", "increase = \"go$\""],
    );
    assert_eq!(
        sandbox.succeed("highlight --theme imported-dark a.toy"),
        "\x1b[38;2;4;5;6mgo\x1b[0m\n"
    );
    assert_has(
        &sandbox.succeed("highlight --format scopes a.rs"),
        &["source.rust storage.type"],
    );
}

#[test]
fn an_import_replaces_a_bundled_grammar_but_never_the_users_own_file() {
    let script =
        r#"{"scopeName": "source.js", "patterns": [{"match": "let", "name": "imported"}]}"#;
    let sandbox = Sandbox::with(&[
        ("js.json", script),
        (
            "less.json",
            r#"{"scopeName": "source.css.less", "patterns": []}"#,
        ),
        ("toy.json", GRAMMAR),
        ("junk.json", "{\n]"),
        ("deep/1/2/3/4/5/6/7/toy.json", GRAMMAR),
        ("../config/lariat/languages/toy.toml", "# mine"),
        ("a.mjs", "let"),
    ]);
    assert_has(
        &sandbox.succeed("import js.json less.json"),
        &["language javascript:", "language less:"],
    );
    assert_has(
        &sandbox.succeed("highlight --format scopes a.mjs"),
        &["source.js imported"],
    );
    assert_has(
        &sandbox.succeed("highlight --format scopes --language typescript a.mjs"),
        &["source.ts storage.type"],
    );
    assert_has(
        &sandbox.fail("import toy.json junk.json deep"),
        &[
            "your own",
            "junk.json:2: not valid JSON",
            "folders deep",
            "nothing was imported",
        ],
    );
    assert_eq!(
        sandbox.read("../config/lariat/languages/toy.toml"),
        "# mine"
    );
}

#[test]
fn files_of_the_first_format_version_still_load() {
    let sandbox = Sandbox::with(&[
        (
            "../config/lariat/languages/toy.toml",
            include_str!("../fixtures/imported-language-v1.toml"),
        ),
        (
            "../config/lariat/languages/grammars/toy.tmLanguage.json",
            GRAMMAR,
        ),
        (
            "../config/lariat/themes/night.toml",
            include_str!("../fixtures/imported-theme-v1.toml"),
        ),
        ("a.toy", "go\nstop"),
    ]);
    assert_eq!(
        sandbox.succeed("highlight --theme night a.toy"),
        "\x1b[1;38;2;1;2;3mgo\x1b[0m\nstop\n"
    );
    assert_eq!(sandbox.succeed("highlight --format folds a.toy"), "1 2\n");
}

#[test]
fn a_theme_that_includes_itself_is_taken_as_far_as_it_goes() {
    let sandbox = Sandbox::with(&[(
        "loop.json",
        r#"{"include": "loop.json", "tokenColors": []}"#,
    )]);
    assert_has(
        &sandbox.succeed("import loop.json"),
        &["theme loop", "include each other in a loop"],
    );
}

#[test]
fn a_grammar_file_is_replaced_only_if_an_import_wrote_it() {
    let installed = "../config/lariat/languages/grammars/toy.tmLanguage.json";
    let newer = GRAMMAR.replace("keyword", "newer");
    let sandbox = Sandbox::with(&[
        ("toy.json", GRAMMAR),
        ("newer.json", &newer),
        (installed, "mine"),
    ]);
    assert_has(
        &sandbox.fail("import toy.json"),
        &["toy.tmLanguage.json: this file is your own"],
    );
    assert_eq!(sandbox.read(installed), "mine");
    std::fs::remove_file(sandbox.path(installed)).unwrap();
    sandbox.succeed("import toy.json");
    sandbox.succeed("import newer.json");
    assert_eq!(sandbox.read(installed), newer);
}

#[test]
fn a_grammar_in_toml_is_imported_as_toml() {
    let grammar = "scopeName = 'source.toy'\npatterns = [{ match = 'go', name = 'keyword' }]";
    let sandbox = Sandbox::with(&[("toy.toml", grammar), ("a", "go")]);
    sandbox.succeed("import toy.toml");
    assert_eq!(
        sandbox.succeed("highlight --language toy --format scopes a"),
        "[[2,\"source.toy keyword\"]]\n"
    );
}

#[test]
fn a_guessed_encoding_is_named() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write(
        "python.json",
        b"{\"Hi\": {\"prefix\": \"hi\", \"body\": \"caf\xE9\"}}",
    );
    assert_has(
        &sandbox.succeed("import python.json"),
        &["was taken for windows-1252"],
    );
    assert_has(
        &sandbox.read("../config/lariat/languages/python.toml"),
        &["café"],
    );
}
