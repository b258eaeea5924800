//! The symbols of every bundled language, and of the user's own.

use lariat_engine::Cancel;

use super::*;
use crate::syntax::indent::{Unit, reindent};
use crate::syntax::{Languages, folds};
use crate::text::LineSpan;

/// Sections of `=== LANGUAGE` and a sample, in which each symbol is marked `«KIND|name»`.
const SAMPLES: &str = include_str!("../../../tests/fixtures/symbols.txt");

fn samples() -> impl Iterator<Item = (&'static str, &'static str)> {
    let sections = SAMPLES.split("\n=== ").skip(1);
    sections.map(|section| section.split_once('\n').unwrap_or((section, "")))
}

fn unmarked(sample: &str) -> String {
    let pieces = sample.split(['«', '»']).enumerate();
    let plain = pieces.map(|(index, piece)| match piece.split_once('|') {
        Some((_, name)) if index % 2 == 1 => name,
        _ => piece,
    });
    plain.collect()
}

/// A sample with the symbols that are found in it marked.
fn marked(language: &Language, plain: &str) -> String {
    let text = Text::from(plain);
    let mut marked = plain.to_owned();
    let found = symbols(&text, language, &Progress::default()).unwrap();
    for Symbol {
        name,
        kind,
        position,
    } in found.into_iter().rev()
    {
        let start = text.offset_of(position);
        marked.replace_range(start..start + name.len(), &format!("«{kind}|{name}»"));
    }
    marked
}

#[test]
fn every_bundled_language_finds_its_definitions_and_nothing_else() {
    let languages = Languages::new(None);
    let mut wrong = Vec::new();
    for (name, sample) in samples() {
        let found = marked(&languages.by_name(name).unwrap(), &unmarked(sample));
        if found != sample {
            wrong.push(format!("=== {name}\n{found}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    let tested: Vec<&str> = samples().map(|(name, _)| name).collect();
    assert_eq!(tested, languages.names());
}

#[test]
fn each_sample_with_blocks_folds_and_is_indented_by_its_languages_rules() {
    let languages = Languages::new(None);
    let unit = Unit {
        tabs: false,
        width: 2,
        tab_width: 8,
    };
    let mut wrong = Vec::new();
    for (name, sample) in samples().filter(|(_, sample)| sample.contains("\n  ")) {
        let language = languages.by_name(name).unwrap();
        let text = Text::from(&*unmarked(sample));
        let found = folds(&text, Some(&language), 8, &Progress::default()).unwrap();
        assert!(!found.is_empty(), "{name} has no folds");
        if language.indent_rules().significant {
            continue;
        }
        // The lines are moved further in rather than out, since a block that may stand flat would stay so.
        let deep = Text::from(&*text.to_string().replace("\n  ", "\n    "));
        let all = [LineSpan::new(Line(0), deep.last_line())];
        let change = reindent(&deep, &language, &all, unit, &Cancel::new()).unwrap();
        let indented = deep.apply(&change).to_string();
        if indented != text.to_string() {
            wrong.push(format!("=== {name}\n{indented}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_users_language_has_the_symbols_of_its_scopes_until_it_says_otherwise() {
    let grammar = r##"
        extends = "braces"
        patterns = [
          { match = 'fun (\w+)', captures = { 1 = "entity.name.function.toy" } },
          { match = 'let (\w+)', captures = { 1 = "variable.other" } },
          "#names",
        ]"##;
    for (rules, sample) in [
        ("", "fun «function|a»(Type) { b() } let c"),
        ("symbols.scopes = 'variable'", "fun a() let «symbol|c»"),
        ("symbols.scopes = ''", "fun a()"),
        (r"symbols.note = 'see (\w+)'", "fun a() see «note|b»"),
        (
            "symbols = { note = ['x', 'y'], scopes = 'entity.name.function.toy' }",
            "«note|y» fun «function|a»() «note|x»",
        ),
    ] {
        let config = tempfile::tempdir().unwrap();
        let folder = config.path().join("languages");
        std::fs::create_dir(&folder).unwrap();
        std::fs::write(folder.join("toy.toml"), format!("{grammar}\n{rules}")).unwrap();
        let languages = Languages::new(Some(config.path()));
        let toy = languages.by_name("toy").unwrap();
        assert_eq!(marked(&toy, &unmarked(sample)), sample, "{rules}");
        assert_eq!(languages.take_problems(), []);
    }
}
