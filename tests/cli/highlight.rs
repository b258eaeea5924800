//! `lariat highlight`.

use std::fs;
use std::path::Path;

use crate::import::{GRAMMAR, entry, plist};
use crate::sandbox::{LARIAT, Sandbox, assert_has, finish};

#[test]
fn each_format_prints_what_it_promises() {
    let sandbox = Sandbox::with(&[("a.c", "if {\r\n\r\né\t\"<\x1b\"}\n")]);
    assert_eq!(
        sandbox.succeed("highlight --format scopes a.c"),
        "[[2,\"source.c keyword.control\"],[4,\"source.c\"]]\n[]\n\
         [[3,\"source.c\"],[7,\"source.c string.quoted.double\"],[8,\"source.c\"]]\n"
    );
    assert_eq!(sandbox.succeed("highlight --format folds a.c"), "1 3\n");
    assert_eq!(sandbox.succeed("highlight --format none a.c"), "");
    assert_eq!(
        sandbox.succeed("highlight --theme ansi a.c"),
        "\x1b[35mif\x1b[0m {\n\né\t\x1b[32m\"<^[\"\x1b[0m}\n"
    );
    assert_has(
        &sandbox.succeed("highlight --format html a.c"),
        &[
            "<pre style=\"color:#",
            "\">&quot;&lt;^[&quot;</span>}\n</code></pre>",
        ],
    );
}

#[test]
fn colours_degrade_to_what_the_terminal_has() {
    let sandbox = Sandbox::with(&[("a.c", "if")]);
    for (colors, start) in [
        (("COLORTERM", "truecolor"), "\x1b[38;2;"),
        (("TERM", "xterm-256color"), "\x1b[38;5;"),
        (("TERM", "linux"), "\x1b[35m"),
        (("NO_COLOR", "1"), "\x1b[1m"),
    ] {
        let run = finish(
            sandbox
                .command(LARIAT)
                .args(["highlight", "a.c"])
                .envs([colors]),
            b"",
        );
        assert!(run.out.starts_with(start), "{colors:?}");
    }
}

#[test]
fn highlight_patterns_apply_and_a_wrong_one_is_blamed() {
    let settings = "theme = 'ansi'\n[[highlight]]\npattern = '('\n[[highlight]]\npattern = 'Q+'\nstyle.fg = 'red'\n";
    let sandbox = Sandbox::with(&[
        ("a.txt", "a QQ"),
        ("../config/lariat/config.toml", settings),
    ]);
    assert_has(
        &sandbox.succeed("highlight a.txt"),
        &[
            "a \x1b[31mQQ\x1b[0m\n",
            "config.toml:2: highlight: bad pattern",
        ],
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
    let sandbox = Sandbox::with(&[
        ("g/one.json", GRAMMAR),
        ("g/two.tmLanguage", &other),
        ("a", "gox"),
    ]);
    assert_eq!(
        sandbox.succeed("highlight --grammars g --scope source.toy --format scopes a"),
        "[[2,\"source.toy keyword\"],[3,\"source.toy other\"]]\n"
    );
    assert_has(
        &sandbox.fail("highlight --grammars g --check"),
        &["two.tmLanguage:3: bad pattern", "2 grammars, 3 patterns"],
    );
    assert_has(
        &sandbox.fail("highlight --grammars g --scope source.no a"),
        &["source.no"],
    );
}

#[test]
fn an_unknown_language_or_a_missing_file_is_named() {
    let sandbox = Sandbox::with(&[("a", "")]);
    assert_has(
        &sandbox.fail("highlight --language rusty a"),
        &["did you mean \"rust\""],
    );
    assert_has(&sandbox.fail("highlight missing.c"), &["missing.c"]);
}

fn manual_page(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

#[test]
fn the_manual_lists_the_languages() {
    let languages = manual_page("docs/languages.md");
    let listed: String = languages
        .lines()
        .filter_map(|line| line.strip_prefix('>'))
        .collect();
    assert_eq!(
        listed.trim().replace(", ", "\n"),
        Sandbox::with(&[]).succeed("highlight --list").trim()
    );
}

#[test]
fn the_examples_of_the_manual_work() {
    let languages = manual_page("docs/languages.md");
    let themes = manual_page("docs/themes.md");
    let example = |page: &str, index| {
        page.split("```toml")
            .nth(index)
            .unwrap()
            .split("```")
            .next()
            .unwrap()
            .to_owned()
    };
    let sandbox = Sandbox::with(&[
        ("../config/lariat/config.toml", &example(&languages, 1)),
        (
            "../config/lariat/languages/toy.toml",
            &example(&languages, 2),
        ),
        ("../config/lariat/themes/mine.toml", &example(&themes, 1)),
        ("a.toy", "#TODO"),
    ]);
    assert_eq!(
        sandbox.succeed("highlight --theme mine a.toy"),
        "\x1b[38;2;138;147;166m#\x1b[0m\x1b[1;31mTODO\x1b[0m\n"
    );
}

#[test]
fn a_mistake_that_keeps_a_language_from_being_detected_is_told() {
    let sandbox = Sandbox::with(&[
        ("../config/lariat/languages/toy.toml", "files\u{A0}= 'toy$'"),
        ("a.toy", ""),
    ]);
    assert_has(&sandbox.succeed("highlight a.toy"), &["toy.toml:1:"]);
}

#[test]
fn symbols_are_listed_with_their_places() {
    let sandbox = Sandbox::with(&[("a.md", "text\n## A\x1b title\n")]);
    assert_eq!(
        sandbox.succeed("highlight --format symbols a.md"),
        "2:4 heading A^[ title\n"
    );
}
