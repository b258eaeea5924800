//! `lariat highlight` and `lariat import`, through the built binary.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

/// A folder to work in, which also holds the configuration.
struct Home(TempDir);

impl Home {
    fn with(files: &[(&str, &str)]) -> Home {
        let home = Home(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = home.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        home
    }

    /// Whether it succeeded, and all that it printed.
    fn attempt(&self, line: &str, colors: (&str, &str)) -> (bool, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lariat"));
        command.args(line.split(' ')).current_dir(self.0.path()).env_clear();
        let output = command.envs([colors]).env("XDG_CONFIG_HOME", self.0.path()).output().unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    fn run(&self, line: &str) -> String {
        let (succeeded, output) = self.attempt(line, ("COLORTERM", "truecolor"));
        assert!(succeeded, "{line}: {output}");
        output
    }

    fn refusal(&self, line: &str) -> String {
        let (succeeded, output) = self.attempt(line, ("TERM", "xterm"));
        assert!(!succeeded, "{line}: {output}");
        output
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[track_caller]
fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "no {piece:?} in:\n{text}");
    }
}

const GRAMMAR: &str = r#"{"name": "Toy", "scopeName": "source.toy", "fileTypes": ["toy"],
  "foldingStartMarker": "\\bgo\\b", "foldingStopMarker": "\\bstop\\b",
  "patterns": [{"match": "go", "name": "keyword"}, {"include": "source.other"}]}"#;

fn plist(body: &str) -> String {
    format!("<?xml version=\"1.0\"?>\n<plist version=\"1.0\"><dict>{body}</dict></plist>")
}

fn entry(key: &str, text: &str) -> String {
    format!("<key>{key}</key><string>{text}</string>")
}

#[test]
fn each_format_prints_what_it_promises() {
    let home = Home::with(&[("a.c", "if {\r\n\r\né\t\"<\x1b\"}\n")]);
    assert_eq!(
        home.run("highlight --format scopes a.c"),
        "[[2,\"source.c keyword.control\"],[4,\"source.c\"]]\n[]\n\
         [[3,\"source.c\"],[7,\"source.c string.quoted.double\"],[8,\"source.c\"]]\n"
    );
    assert_eq!(home.run("highlight --format folds a.c"), "1 3\n");
    assert_eq!(home.run("highlight --format none a.c"), "");
    assert_eq!(home.run("highlight --theme ansi a.c"), "\x1b[35mif\x1b[0m {\n\né\t\x1b[32m\"<^[\"\x1b[0m}\n");
    assert_has(
        &home.run("highlight --format html a.c"),
        &["<pre style=\"color:#", "\">&quot;&lt;^[&quot;</span>}\n</code></pre>"],
    );
}

#[test]
fn colours_degrade_to_what_the_terminal_has() {
    let home = Home::with(&[("a.c", "if")]);
    for (colors, start) in [
        (("COLORTERM", "truecolor"), "\x1b[38;2;"),
        (("TERM", "xterm-256color"), "\x1b[38;5;"),
        (("TERM", "linux"), "\x1b[35m"),
        (("NO_COLOR", "1"), "\x1b[1m"),
    ] {
        assert!(home.attempt("highlight a.c", colors).1.starts_with(start), "{colors:?}");
    }
}

#[test]
fn highlight_patterns_apply_and_a_wrong_one_is_blamed() {
    let settings =
        "theme = 'ansi'\n[[highlight]]\npattern = '('\n[[highlight]]\npattern = 'Q+'\nstyle.fg = 'red'\n";
    let home = Home::with(&[("a.txt", "a QQ"), ("lariat/config.toml", settings)]);
    assert_has(
        &home.run("highlight a.txt"),
        &["a \x1b[31mQQ\x1b[0m\n", "config.toml:2: highlight: bad pattern"],
    );
}

#[test]
fn a_folder_of_grammars_is_used_and_checked() {
    let other = plist(&format!(
        "{}<key>patterns</key><array><dict>{}{}</dict>\n<dict>{}</dict></array>",
        entry("scopeName", "source.other"),
        entry("match", "x"),
        entry("name", "other"),
        entry("match", "[&lt;")
    ));
    let home = Home::with(&[("g/one.json", GRAMMAR), ("g/two.tmLanguage", &other), ("a", "gox")]);
    assert_eq!(
        home.run("highlight --grammars g --scope source.toy --format scopes a"),
        "[[2,\"source.toy keyword\"],[3,\"source.toy other\"]]\n"
    );
    assert_has(
        &home.refusal("highlight --grammars g --check"),
        &["two.tmLanguage:3: bad pattern", "2 grammars, 3 patterns"],
    );
    assert_has(&home.refusal("highlight --grammars g --scope source.no a"), &["source.no"]);
    assert_has(&home.refusal("highlight --language rusty a"), &["did you mean \"rust\""]);
    assert_has(&home.refusal("highlight missing.c"), &["missing.c"]);
}

#[test]
fn the_manual_lists_the_languages_and_its_examples_work() {
    let read = |page| fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
    let (languages, themes) = (read("docs/languages.md"), read("docs/themes.md"));
    let listed: String = languages.lines().filter_map(|line| line.strip_prefix('>')).collect();
    assert_eq!(listed.trim().replace(", ", "\n"), Home::with(&[]).run("highlight --list").trim());
    let example =
        |page: &str, index| page.split("```toml").nth(index).unwrap().split("```").next().unwrap().to_owned();
    let home = Home::with(&[
        ("lariat/config.toml", &example(&languages, 1)),
        ("lariat/languages/toy.toml", &example(&languages, 2)),
        ("lariat/themes/mine.toml", &example(&themes, 1)),
        ("a.toy", "#TODO"),
    ]);
    assert_eq!(
        home.run("highlight --theme mine a.toy"),
        "\x1b[38;2;138;147;166m#\x1b[0m\x1b[1;31mTODO\x1b[0m\n"
    );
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
    let home = Home::with(&[
        ("all/toy-1.0/package.json", manifest),
        ("all/toy-1.0/toy.json", GRAMMAR),
        ("all/toy-1.0/note.json", note),
        ("all/toy-1.0/c.json", configuration),
        ("all/toy-1.0/s.json", r#"{"Go": {"prefix": ["g", "gg"], "body": ["go $1", "stop"]}}"#),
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
    let report = home.run("import all");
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
    assert_eq!(home.run("highlight --format folds a.t+y"), "1 4\n2 3\n");
    assert_eq!(home.run("highlight --theme night-sky toys/x.b"), "\x1b[1;38;2;1;2;3mgo\x1b[0m\n");
    assert_eq!(home.run("highlight --format scopes a.c").matches("note").count(), 1);
    assert_has(&home.read("lariat/themes/night-sky.toml"), &["\"selection\" = { bg = \"#808080\" }"]);
    let first = home.read("lariat/languages/toy.toml");
    home.run("import all");
    assert_eq!(home.read("lariat/languages/toy.toml"), first);
}

#[test]
fn a_textmate_bundle_is_imported_without_its_commands() {
    let comment =
        format!("<array><dict>{}{}</dict></array>", entry("name", "TM_COMMENT_START"), entry("value", "% "));
    let settings = format!(
        "<key>settings</key><dict>{}<key>shellVariables</key>{comment}</dict>",
        entry("increaseIndentPattern", "go$")
    );
    let snippet =
        |scope| plist(&[entry("content", "go $0"), entry("tabTrigger", "g"), entry("scope", scope)].concat());
    let rule = format!(
        "<dict>{}<key>settings</key><dict>{}</dict></dict>",
        entry("scope", "keyword"),
        entry("foreground", "#040506")
    );
    let home = Home::with(&[
        ("Toy.tmbundle/Syntaxes/Toy.json", GRAMMAR),
        ("Toy.tmbundle/Preferences/Rules.tmPreferences", &plist(&(entry("scope", "source.toy") + &settings))),
        ("Toy.tmbundle/Snippets/go.tmSnippet", &snippet("source.toy, source.rust")),
        ("Toy.tmbundle/Snippets/part.tmSnippet", &snippet("source.toy string")),
        ("Toy.tmbundle/Commands/Run.tmCommand", &plist(&entry("command", "run"))),
        ("Toy.tmbundle/Themes/Dark.tmTheme", &plist(&format!("<key>settings</key><array>{rule}</array>"))),
        ("a.toy", "go"),
        ("a.rs", "fn"),
    ]);
    let report = home.run("import Toy.tmbundle");
    assert_has(
        &report,
        &[
            "language rust: 1 snippet",
            "comments, folding, indentation, 1 snippet",
            "runs nothing",
            "not a whole language",
        ],
    );
    assert_has(&home.read("lariat/languages/toy.toml"), &["line = \"%\"", "increase = \"go$\""]);
    assert_eq!(home.run("highlight --theme imported-dark a.toy"), "\x1b[38;2;4;5;6mgo\x1b[0m\n");
    assert_has(&home.run("highlight --format scopes a.rs"), &["source.rust storage.type"]);
}

#[test]
fn an_import_replaces_a_bundled_grammar_but_never_the_users_own_file() {
    let script = r#"{"scopeName": "source.js", "patterns": [{"match": "let", "name": "imported"}]}"#;
    let home = Home::with(&[
        ("js.json", script),
        ("less.json", r#"{"scopeName": "source.css.less", "patterns": []}"#),
        ("toy.json", GRAMMAR),
        ("junk.json", "{\n]"),
        ("deep/1/2/3/4/5/6/7/toy.json", GRAMMAR),
        ("lariat/languages/toy.toml", "# mine"),
        ("a.mjs", "let"),
    ]);
    assert_has(&home.run("import js.json less.json"), &["language javascript:", "language less:"]);
    assert_has(&home.run("highlight --format scopes a.mjs"), &["source.js imported"]);
    assert_has(
        &home.run("highlight --format scopes --language typescript a.mjs"),
        &["source.ts storage.type"],
    );
    assert_has(
        &home.refusal("import toy.json junk.json deep"),
        &["your own", "junk.json:2: not valid JSON", "folders deep", "nothing was imported"],
    );
    assert_eq!(home.read("lariat/languages/toy.toml"), "# mine");
}

#[test]
fn files_of_the_first_format_version_still_load() {
    let home = Home::with(&[
        ("lariat/languages/toy.toml", include_str!("fixtures/imported-language-v1.toml")),
        ("lariat/languages/grammars/toy.tmLanguage.json", GRAMMAR),
        ("lariat/themes/night.toml", include_str!("fixtures/imported-theme-v1.toml")),
        ("a.toy", "go\nstop"),
    ]);
    assert_eq!(home.run("highlight --theme night a.toy"), "\x1b[1;38;2;1;2;3mgo\x1b[0m\nstop\n");
    assert_eq!(home.run("highlight --format folds a.toy"), "1 2\n");
}

#[test]
fn a_theme_that_includes_itself_is_taken_as_far_as_it_goes() {
    let home = Home::with(&[("loop.json", r#"{"include": "loop.json", "tokenColors": []}"#)]);
    assert_has(&home.run("import loop.json"), &["theme loop", "include each other in a loop"]);
}
