//! The bundled languages, detection, and the user's own files.

use std::collections::BTreeSet;

use lariat_engine::Cancel;

use super::entry::BUNDLED;
use super::*;
use crate::config::theme::Selector;
use crate::syntax::grammar::{Entry, Library};
use crate::syntax::indent::{Indenter, Unit};
use crate::syntax::snippet::{Environment, Session, Site, Snippet};
use crate::syntax::time_limit::RUNAWAY;
use crate::syntax::tokenizer::State;
use crate::text::{LineEnding, Text};

/// Sections of `=== LANGUAGE FILE` and a sample, in which `«SELECTOR|text»` says what scopes a text has.
/// Whatever is not marked must be code.
const SAMPLES: &str = concat!(
    include_str!("../../../tests/fixtures/languages.txt"),
    include_str!("../../../tests/fixtures/more-languages.txt")
);

fn with_files(files: &[(&str, &str)]) -> (Languages, tempfile::TempDir) {
    let config = tempfile::tempdir().unwrap();
    std::fs::create_dir(config.path().join("languages")).unwrap();
    for (name, text) in files {
        std::fs::write(config.path().join("languages").join(name), text).unwrap();
    }
    (Languages::new(Some(config.path())), config)
}

/// The places where a marked sample is not tokenized as it says.
fn differences(language: &Language, sample: &str) -> Vec<String> {
    let mut plain = String::new();
    let mut wanted = Vec::new();
    for (index, piece) in sample.split(['«', '»']).enumerate() {
        let (selector, text) = piece
            .split_once('|')
            .filter(|_| index % 2 == 1)
            .map_or((None, piece), |(s, t)| (Some(s), t));
        plain += text;
        wanted.resize(plain.len(), selector);
    }
    let mut tokenizer = language.tokenizer();
    let mut state = State::START;
    let mut at = 0;
    let mut found = Vec::new();
    for line in plain.lines() {
        state = tokenizer
            .line(state, &format!("{line}\n"), &Cancel::new())
            .unwrap();
        found.extend(
            line.char_indices()
                .filter(|(_, c)| !c.is_whitespace())
                .find_map(|(column, _)| {
                    let token = tokenizer.tokens().iter().find(|token| token.end > column)?;
                    let scopes = tokenizer.scopes(token.scopes);
                    let wanted = wanted[at + column];
                    let agrees = wanted.map_or(scopes.class.is_code(), |selector| {
                        Selector::parse(selector).unwrap().matches(&scopes.names())
                    });
                    (!agrees).then(|| {
                        format!(
                            "{}: `{}` is {:?}, not {wanted:?}",
                            language.name(),
                            &line[column..],
                            scopes.names()
                        )
                    })
                }),
        );
        at += line.len() + 1;
    }
    found
}

#[test]
fn every_bundled_language_is_detected_and_tokenizes_its_sample() {
    let languages = Languages::new(None);
    let mut tested = BTreeSet::new();
    let mut wrong = Vec::new();
    for section in SAMPLES.split("\n=== ").skip(1) {
        let (title, sample) = section.split_once('\n').unwrap();
        let (name, file) = title.split_once(' ').unwrap();
        let language = languages.detect(Some(Path::new(file)), "").unwrap();
        assert_eq!(language.name(), name, "{file}");
        wrong.extend(differences(&language, sample));
        tested.insert(name.to_owned());
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert_eq!(Vec::from_iter(tested), languages.names());
}

#[test]
fn the_bundled_files_have_no_mistakes() {
    // As the user's own files, they get every check.
    let files: Vec<(String, &str)> = BUNDLED
        .iter()
        .map(|(name, text)| (format!("{name}.toml"), *text))
        .collect();
    let (languages, _config) = with_files(
        &files
            .iter()
            .map(|(name, text)| (name.as_str(), *text))
            .collect::<Vec<_>>(),
    );
    assert_eq!(languages.check(), []);
    for name in languages.names() {
        let language = languages.by_name(&name).unwrap();
        languages.catalog.grammar_of(language.index).visit(|rule| {
            for entry in &rule.patterns {
                if let Entry::Include(scope) = entry {
                    assert!(
                        scope.starts_with(['#', '$']) || languages.catalog.has(scope),
                        "{name} includes {scope}"
                    );
                }
            }
        });
        let spelled = language
            .files()
            .unwrap()
            .replace(r"[\w.-]", "")
            .replace("[/.]", "")
            .replace("[.-]", "");
        assert!(
            !spelled.contains('['),
            "{name} must spell out its file names, since detection looks for them as words"
        );
        for snippet in language.snippets() {
            let unit = Unit {
                tabs: true,
                width: 4,
                tab_width: 4,
            };
            let environment = Environment {
                text: &Text::default(),
                indent: unit,
                ending: LineEnding::Lf,
                language: None,
                path: None,
                project_folder: Path::new(""),
                clipboard: "",
            };
            let site = Site {
                selection: 0..0,
                trigger_length: 0,
            };
            let parsed = Snippet::parse(&snippet.body).unwrap();
            let (_, change) = Session::start(&parsed, &[site], &environment);
            assert!(
                !Text::default().apply(&change).to_string().contains("${"),
                "{name} {snippet:?}"
            );
        }
    }
}

#[test]
fn files_are_detected_by_name_and_then_by_first_line() {
    let languages = Languages::new(None);
    for (path, first_line, wanted) in [
        ("run", "#!/usr/bin/env python3", Some("python")),
        ("run", "<?php", Some("php")),
        ("run", "#!/usr/bin/fish", Some("fish")),
        ("run.rb", "#!/bin/sh", Some("ruby")),
        ("", "<?xml version=\"1.0\"?>", Some("xml")),
        ("/a/.git/config", "", Some("ini")),
        ("/home/.bashrc", "", Some("shellscript")),
        ("Dockerfile.dev", "", Some("docker")),
        ("src/dockerfile.rs", "", Some("rust")),
        ("Dockerfile.py", "", Some("python")),
        ("a.c++", "", Some("cpp")),
        ("/etc/nginx/sites-enabled/default", "", Some("nginx")),
        ("nginx.conf", "", Some("nginx")),
        ("/etc/ssh/sshd_config.d/a.conf", "", Some("ssh-config")),
        ("/etc/cron.d/backup", "", Some("crontab")),
        ("/tmp/crontab.Xy12/crontab", "", Some("crontab")),
        ("src/crontab.py", "", Some("python")),
        (".git/info/exclude", "", Some("ignore")),
        ("/etc/other.conf", "", Some("ini")),
        ("app.log.2", "", Some("log")),
        ("a.rs/notes.txt", "plain words", None),
    ] {
        let found = languages.detect(Some(Path::new(path)), first_line);
        assert_eq!(found.as_ref().map(Language::name), wanted, "{path}");
    }
    assert_eq!(languages.by_name("C++").unwrap().name(), "cpp");
    assert!(
        languages
            .require("pyton")
            .err()
            .unwrap()
            .to_string()
            .contains("did you mean \"python\"")
    );
}

#[test]
fn a_users_file_adds_a_language_or_changes_part_of_one() {
    let (languages, _config) = with_files(&[
        (
            "toy.toml",
            "files = '\\.(?:toy|h)$'\nextends = 'braces'\npatterns = ['#hash-comment', { match = 'go', name = 'keyword' }]",
        ),
        (
            "rust.toml",
            "[[snippets]]\ntrigger = 'fn'\nbody = 'mine'\n[repository]\nnumber = { match = '\\d', name = 'digit' }",
        ),
    ]);
    let toy = languages.detect(Some(Path::new("a.h")), "").unwrap();
    assert_eq!(
        differences(&toy, "«source.toy keyword|go» «comment|# on»"),
        [""; 0]
    );
    assert_eq!(
        differences(
            &languages.by_name("md").unwrap(),
            "«markup|```toy»\n«keyword|go»\n«markup|```»"
        ),
        [""; 0]
    );
    let rust = languages.detect(Some(Path::new("a.rs")), "").unwrap();
    assert_eq!(differences(&rust, "«digit|1» «comment|// kept»"), [""; 0]);
    let bodies: Vec<&str> = rust
        .snippets()
        .iter()
        .filter(|snippet| snippet.trigger == "fn")
        .map(|snippet| &*snippet.body)
        .collect();
    assert_eq!((bodies, rust.line_comment()), (vec!["mine"], Some("//")));
    assert_eq!(languages.take_problems(), []);
}

#[test]
fn among_the_users_languages_the_longest_match_wins() {
    let (languages, _config) = with_files(&[
        ("a.toml", r"files = '\.toy$'"),
        ("b.toml", r"files = 'big\.toy$'"),
    ]);
    for (path, wanted) in [("big.toy", "b"), ("small.toy", "a")] {
        let found = languages.detect(Some(Path::new(path)), "").unwrap();
        assert_eq!(found.name(), wanted);
    }
}

#[test]
fn repeating_a_bundled_regex_does_not_put_a_language_first() {
    let bundled = Languages::new(None).by_name("docker").unwrap();
    let file = format!("files = '{}'", bundled.files().unwrap());
    let (languages, _config) = with_files(&[("docker.toml", &file)]);
    let found = languages.detect(Some(Path::new("Dockerfile.py")), "");
    assert_eq!(found.unwrap().name(), "python");
}

#[test]
fn a_mistake_names_its_file_line_and_cause_and_the_rest_applies() {
    for (mistake, words) in [
        ("firstLine = '('", "bad pattern"),
        ("coments.line = '#'", "did you mean \"comments\""),
        ("comments.block = ['/*']", "two strings"),
        ("folding.indentation = 'yes'", "true or false"),
        ("indent.increase = '[a'", "bad pattern"),
        ("repository.a = { match = 'a(', name = 'x' }", "bad pattern"),
        (
            "repository.a = { match = 'a', nmae = 'x' }",
            "did you mean \"name\"",
        ),
        ("repository.a = { begin = 'a' }", "needs an end"),
        ("repository.a = ['#nowhere']", "no rule \"nowhere\""),
        ("snippets = [{ body = 'a' }]", "needs a trigger"),
        ("extends = 'toy'", "loop"),
        ("extends = 'nothing'", "another language"),
        ("symbols.function = '('", "bad pattern"),
        ("symbols.scopes = '(a'", "unclosed"),
        ("version = 99", "newer"),
        ("aliases = oops", "quot"),
    ] {
        let text = format!(
            "files = 'toy$'\n{mistake}\npatterns = [{{ match = 'go', name = 'keyword' }}]\n"
        );
        let (languages, _config) = with_files(&[("toy.toml", &text)]);
        let problems: Vec<String> = languages.check().iter().map(Problem::to_string).collect();
        assert!(
            matches!(&problems[..], [one] if one.contains("toy.toml:2: ") && one.contains(words)),
            "{mistake}: {problems:?}"
        );
        assert_eq!(
            differences(
                &languages.detect(Some(Path::new("toy")), "").unwrap(),
                "«keyword|go»"
            ),
            [""; 0]
        );
    }
}

#[test]
fn detection_sees_the_start_of_the_first_line_and_gives_up_on_a_runaway() {
    let slow = format!("files = '{RUNAWAY}'\nfirstLine = '{RUNAWAY}'");
    let (languages, _config) =
        with_files(&[("toy.toml", "firstLine = 'toy'"), ("slow.toml", &slow)]);
    let detected = |path: &str, text: &str| {
        Some(
            languages
                .detect(Some(Path::new(path)), text)?
                .name()
                .to_owned(),
        )
    };
    let cases = [(253, " ", Some("toy")), (254, " ", None), (1, "\n", None)];
    for (count, filler, wanted) in cases {
        assert_eq!(
            detected("x", &format!("{}toy", filler.repeat(count))).as_deref(),
            wanted,
            "{count}"
        );
    }
    let hard = format!("{}cb", "a".repeat(60));
    assert_eq!(
        [detected("x", "ac"), detected(&hard, &hard)],
        [Some("slow".into()), None]
    );
}

#[test]
fn languages_extend_each_other_up_to_the_limit() {
    let link = |number| {
        (
            format!("l{number}.toml"),
            format!("extends = 'l{}'", number - 1),
        )
    };
    let files: Vec<_> = (1..=9)
        .map(link)
        .chain([("l0.toml".into(), "comments.line = '%'".into())])
        .collect();
    let (languages, _config) = with_files(
        &files
            .iter()
            .map(|(name, text)| (&**name, &**text))
            .collect::<Vec<_>>(),
    );
    assert_eq!(
        (
            languages.by_name("l8").unwrap().line_comment(),
            languages.take_problems()
        ),
        (Some("%"), vec![])
    );
    assert_eq!(languages.by_name("l9").unwrap().line_comment(), None);
    assert!(
        languages.take_problems()[0]
            .cause
            .contains("more than 8 deep")
    );
}

#[test]
fn an_indentation_rule_that_runs_away_does_not_match() {
    let (languages, _config) =
        with_files(&[("slow.toml", &format!("indent.increase = '{RUNAWAY}'"))]);
    let unit = Unit {
        tabs: true,
        width: 4,
        tab_width: 4,
    };
    for (length, wanted) in [(1, "\t"), (60, "")] {
        let text = Text::from(&*format!("{}cb", "a".repeat(length)));
        assert_eq!(
            Indenter::new(&text, languages.by_name("slow").as_ref(), unit)
                .on_enter(text.len())
                .indent,
            wanted
        );
    }
}

#[test]
fn a_bundled_language_that_needs_tabs_says_so_in_its_own_file() {
    let languages = Languages::new(None);
    for name in languages.names() {
        let language = languages.by_name(&name).unwrap();
        let quick = language.needs_tabs();
        assert_eq!(quick, language.indent_rules().tabs, "{name}");
    }
}
