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

/// A folder `all` with an extension that has one of everything, and files in its languages.
fn sandbox_with_extension() -> Sandbox {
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
    Sandbox::with(&[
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
    ])
}

fn imported_extension() -> Sandbox {
    let sandbox = sandbox_with_extension();
    sandbox.succeed("import all");
    sandbox
}

#[test]
fn the_report_says_what_was_taken_and_what_was_skipped() {
    let report = sandbox_with_extension().succeed("import all");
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
}

#[test]
fn an_extensions_fold_markers_apply() {
    let sandbox = imported_extension();
    assert_eq!(
        sandbox.succeed("highlight --format folds a.t+y"),
        "1 4\n2 3\n"
    );
}

#[test]
fn an_extensions_theme_colours_a_file_that_a_glob_claims() {
    let sandbox = imported_extension();
    assert_eq!(
        sandbox.succeed("highlight --theme night-sky toys/x.b"),
        "\x1b[1;38;2;1;2;3mgo\x1b[0m\n"
    );
}

#[test]
fn an_injected_grammar_applies_only_where_its_selector_says() {
    let sandbox = imported_extension();
    assert_eq!(
        sandbox
            .succeed("highlight --format scopes a.c")
            .matches("note")
            .count(),
        1
    );
}

#[test]
fn a_translucent_colour_is_mixed_with_the_background() {
    let sandbox = imported_extension();
    assert_has(
        &sandbox.read("../config/lariat/themes/night-sky.toml"),
        &["\"selection\" = { bg = \"#808080\" }"],
    );
}

#[test]
fn importing_again_changes_nothing() {
    let sandbox = imported_extension();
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
fn an_imported_grammar_replaces_only_that_of_its_own_language() {
    let script =
        r#"{"scopeName": "source.js", "patterns": [{"match": "let", "name": "imported"}]}"#;
    let sandbox = Sandbox::with(&[
        ("js.json", script),
        (
            "less.json",
            r#"{"scopeName": "source.css.less", "patterns": []}"#,
        ),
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
}

#[test]
fn an_import_that_can_take_nothing_fails_and_leaves_the_users_file_alone() {
    let sandbox = Sandbox::with(&[
        ("toy.json", GRAMMAR),
        ("junk.json", "{\n]"),
        ("deep/1/2/3/4/5/6/7/toy.json", GRAMMAR),
        ("../config/lariat/languages/toy.toml", "# mine"),
    ]);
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

const LANGUAGES: &str = "../config/lariat/languages";

/// The manifest of an extension with these `contributes`.
fn manifest(contributes: &str) -> String {
    format!(r#"{{"name": "toy", "contributes": {{{contributes}}}}}"#)
}

/// A grammar that gives `go` this scope.
fn grammar_naming(scope_name: &str, scope_of_go: &str) -> String {
    format!(
        r#"{{"scopeName": "{scope_name}", "patterns": [{{"match": "go", "name": "{scope_of_go}"}}]}}"#
    )
}

/// The files of an extension for `.toy` in `folder`, whose grammar gives `go` the scope `version`.
fn write_toy_extension(sandbox: &Sandbox, folder: &str, version: &str) {
    let manifest = format!(
        r#"{{"name": "toy", "publisher": "me", "version": "{version}", "contributes": {{
            "languages": [{{"id": "toy", "extensions": [".toy"]}}],
            "grammars": [{{"language": "toy", "path": "g.json"}}]}}}}"#
    );
    sandbox.write(format!("{folder}/package.json"), manifest);
    sandbox.write(
        format!("{folder}/g.json"),
        grammar_naming("source.toy", version),
    );
}

#[test]
fn the_last_grammar_of_a_language_wins_and_can_include_the_others() {
    let grammars = r#""grammars": [{"language": "php", "path": "code.json"}, {"language": "php", "path": "page.json"}]"#;
    let sandbox = Sandbox::with(&[
        ("x/package.json", &manifest(grammars)),
        ("x/code.json", &grammar_naming("source.php", "from-part")),
        (
            "x/page.json",
            r#"{"scopeName": "text.html.php", "patterns": [{"include": "source.php"}]}"#,
        ),
        ("a.php", "go"),
    ]);
    for _ in 0..2 {
        sandbox.succeed("import x");
        let scopes = sandbox.succeed("highlight --format scopes a.php");
        assert_eq!(scopes, "[[2,\"text.html.php from-part\"]]\n");
    }
    assert!(!sandbox.succeed("highlight --list").contains("source-php"));
}

#[test]
fn a_built_in_language_keeps_its_indentation_and_off_side_only_folds() {
    let languages = r#""languages": [{"id": "ruby", "configuration": "c.json"}, {"id": "toy", "configuration": "c.json"}]"#;
    let configuration =
        r#"{"folding": {"offSide": true}, "indentationRules": {"increaseIndentPattern": "go$"}}"#;
    let sandbox = Sandbox::with(&[
        ("x/package.json", &manifest(languages)),
        ("x/c.json", configuration),
    ]);
    // As an earlier version left it.
    let earlier = include_str!("../fixtures/imported-language-v1.toml");
    sandbox.write(format!("{LANGUAGES}/ruby.toml"), earlier);
    sandbox.succeed("import x");
    assert!(
        !sandbox
            .read(&format!("{LANGUAGES}/ruby.toml"))
            .contains("[indent]")
    );
    let toy = sandbox.read(&format!("{LANGUAGES}/toy.toml"));
    assert_has(&toy, &["indentation = true", "increase = "]);
    assert!(!toy.contains("significant"));
}

#[test]
fn only_the_newest_version_that_is_not_obsolete_is_imported() {
    let sandbox = Sandbox::with(&[
        ("all/.obsolete", r#"{"me.toy-2.0.0": true}"#),
        ("a.toy", "go"),
    ]);
    for version in ["1.9.0", "1.10.0", "1.10.0-beta", "2.0.0"] {
        write_toy_extension(&sandbox, &format!("all/me.toy-{version}"), version);
    }
    assert_has(
        &sandbox.succeed("import all"),
        &["a newer version", "uninstalled"],
    );
    let scopes = sandbox.succeed("highlight --format scopes a.toy");
    assert_eq!(scopes, "[[2,\"source.toy 1.10.0\"]]\n");
}

#[test]
fn a_vsix_is_imported_and_named_in_the_report() {
    let sandbox = Sandbox::with(&[("a.toy", "go"), ("broken.vsix", "text")]);
    let contributes = r#""languages": [{"id": "toy", "extensions": [".toy"], "configuration": "gone.json"}],
        "grammars": [{"language": "toy", "path": "./syntaxes/toy.json"}]"#;
    let mut archive = zip::ZipWriter::new(std::fs::File::create(sandbox.path("toy.vsix")).unwrap());
    for (name, text) in [
        ("package.json", &*manifest(contributes)),
        ("syntaxes/toy.json", GRAMMAR),
    ] {
        let options = zip::write::SimpleFileOptions::default();
        archive
            .start_file(format!("extension/{name}"), options)
            .unwrap();
        std::io::Write::write_all(&mut archive, text.as_bytes()).unwrap();
    }
    archive.finish().unwrap();
    let report = sandbox
        .succeed("import toy.vsix broken.vsix")
        .replace('\\', "/");
    assert_has(
        &report,
        &[
            "toy.vsix/extension/gone.json",
            "broken.vsix: not a VS Code extension",
        ],
    );
    assert_has(
        &sandbox.succeed("highlight --format scopes a.toy"),
        &["source.toy keyword"],
    );
}

#[test]
fn snippets_may_be_in_groups_for_several_languages_or_for_all() {
    let snippets = r#""snippets": [{"language": ["python", "ruby", "absent"], "path": "s.json"}, {"path": "g.json"}]"#;
    let grouped =
        r#"{"group": {"One": {"prefix": "t", "body": "1"}, "Two": {"prefix": "t", "body": "2"}}}"#;
    let scoped = r#"{"All": {"prefix": "a", "body": "x"}, "Rust": {"prefix": "r", "scope": "rust", "body": "y"}}"#;
    let sandbox = Sandbox::with(&[
        ("x/package.json", &manifest(snippets)),
        ("x/s.json", grouped),
        ("x/g.json", scoped),
    ]);
    let wanted = [
        "any: 1 snippet\n",
        "python: 2 snippets\n",
        "ruby: 2 snippets\n",
        "rust: 1 snippet\n",
    ];
    assert_has(&sandbox.succeed("import x"), &wanted);
    sandbox.succeed("import x");
    let python = sandbox.read(&format!("{LANGUAGES}/python.toml"));
    assert_eq!(python.matches("[[snippets]]").count(), 2);
}

#[test]
fn snippets_that_run_code_are_skipped_and_reported() {
    let textmate = |body| plist(&(entry("content", body) + &entry("tabTrigger", "t")));
    let vs_code = r#"{"Vim": {"prefix": "v", "body": "`!v now()`"}, "Text": {"prefix": "s", "body": "`${1:a}`"}}"#;
    let sandbox = Sandbox::with(&[
        ("x/date.tmSnippet", &textmate("`date`")),
        ("x/escaped.tmSnippet", &textmate("\\`a\\`")),
        ("x/javascript.json", vs_code),
    ]);
    let report = sandbox.succeed("import x");
    assert_has(&report, &["any: 1 snippet\n", "javascript: 1 snippet\n"]);
    assert_eq!(report.matches("code in backquotes").count(), 2);
}

#[test]
fn importing_snippets_does_not_change_detection() {
    let snippet = r#"{"One": {"prefix": "t", "body": "1"}}"#;
    let sandbox = Sandbox::with(&[("dockerfile.json", snippet), ("Dockerfile.py", "a")]);
    sandbox.succeed("import dockerfile.json");
    assert_has(
        &sandbox.succeed("highlight --format scopes Dockerfile.py"),
        &["source.python"],
    );
}

#[test]
fn a_themes_selection_has_its_foreground() {
    let theme = r##"{"name": "mine", "colors": {"editor.selectionForeground": "#010203"}}"##;
    let sandbox = Sandbox::with(&[("t.json", theme)]);
    sandbox.succeed("import t.json");
    assert_has(
        &sandbox.read("../config/lariat/themes/mine.toml"),
        &["\"selection\" = { fg = \"#010203\" }"],
    );
}

#[test]
fn an_extensions_pairs_of_single_characters_are_taken() {
    let manifest = r#"{"name": "toy", "contributes": {"languages": [{"id": "toy", "extensions": [".toy"], "configuration": "c.json"}],
      "grammars": [{"language": "toy", "scopeName": "source.toy", "path": "toy.json"}]}}"#;
    let pairs = r#"{"autoClosingPairs": [["(", ")"], {"open": "$", "close": "$"}, ["/*", "*/"]]}"#;
    let sandbox = Sandbox::with(&[
        ("toy/package.json", manifest),
        ("toy/toy.json", GRAMMAR),
        ("toy/c.json", pairs),
    ]);
    sandbox.succeed("import toy");
    assert_has(
        &sandbox.read("../config/lariat/languages/toy.toml"),
        &[r#"pairs = ["()", "$$"]"#],
    );
}
