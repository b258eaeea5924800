//! Reads one theme file. A mistake costs only the line that holds it.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::selector::Selector;
use super::style::{Paint, Style};
use crate::config::source::{Problem, Source, Value, entries};

/// The version of the theme format that this program reads and writes.
pub const VERSION: u32 = 1;

pub(super) const BUILT_IN: [(&str, &str); 9] = [
    ("dark", include_str!("../../../config/themes/dark.toml")),
    ("light", include_str!("../../../config/themes/light.toml")),
    ("ember", include_str!("../../../config/themes/ember.toml")),
    ("frost", include_str!("../../../config/themes/frost.toml")),
    (
        "contrast",
        include_str!("../../../config/themes/contrast.toml"),
    ),
    (
        "colorblind",
        include_str!("../../../config/themes/colorblind.toml"),
    ),
    (
        "colorblind-light",
        include_str!("../../../config/themes/colorblind-light.toml"),
    ),
    ("ansi", include_str!("../../../config/themes/ansi.toml")),
    ("mono", include_str!("../../../config/themes/mono.toml")),
];

/// The parts of the interface. `group` and `pin` come in six numbered styles.
const PARTS: [&str; 38] = [
    "text",
    "text.current",
    "gutter",
    "gutter.current",
    "gutter.added",
    "gutter.changed",
    "gutter.removed",
    "gutter.bookmark",
    "gutter.match",
    "gutter.thumb",
    "selection",
    "cursor",
    "bracket",
    "whitespace",
    "control",
    "fold",
    "status",
    "status.accent",
    "bar",
    "bar.active",
    "hint",
    "hint.key",
    "panel",
    "panel.border",
    "panel.title",
    "panel.selected",
    "panel.dim",
    "field",
    "toggle",
    "toggle.on",
    "error",
    "warning",
    "match",
    "match.current",
    "preview.old",
    "preview.new",
    "group",
    "pin",
];

#[derive(Default)]
pub(super) struct ThemeFile {
    /// The name of the built-in theme to lay it over.
    pub base: Option<String>,
    pub ui: FxHashMap<String, Style>,
    /// In the order written.
    pub rules: Vec<(Selector, Paint)>,
}

impl ThemeFile {
    pub fn built_in(name: &str) -> Option<ThemeFile> {
        let (_, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        Some(ThemeFile::parse(Path::new(name), text, &mut Vec::new()))
    }

    pub fn parse(path: &Path, text: &str, problems: &mut Vec<Problem>) -> ThemeFile {
        let (mut source, table) = Source::parse(path, text, problems);
        let mut file = ThemeFile::default();
        for (key, value) in entries(&table) {
            match key {
                "version" => check_version(&mut source, value),
                "base" => file.base = read_base(&mut source, value),
                "ui" => file.read_interface(&mut source, value),
                "scopes" => file.read_rules(&mut source, value),
                _ => source.unknown(key, value, &["version", "base", "ui", "scopes"]),
            }
        }
        file
    }

    fn read_interface(&mut self, source: &mut Source, table: &Value) {
        for (name, value) in source.table("ui", table) {
            let unnumbered = name.trim_end_matches(['.', '1', '2', '3', '4', '5', '6']);
            if !PARTS.contains(&unnumbered) {
                source.unknown(name, value, &PARTS);
            }
            if let Some(style) = source.get(name, value) {
                self.ui.insert(name.to_owned(), style);
            }
        }
    }

    fn read_rules(&mut self, source: &mut Source, table: &Value) {
        for (selector, value) in source.table("scopes", table) {
            match (Selector::parse(selector), source.get(selector, value)) {
                (Ok(selector), Some(paint)) => self.rules.push((selector, paint)),
                (Ok(_), None) => {}
                (Err(error), _) => source.complain(value.span().start, error),
            }
        }
    }
}

fn check_version(source: &mut Source, value: &Value) {
    let version: Option<u32> = source.get("version", value);
    if version > Some(VERSION) {
        source.complain(
            value.span().start,
            "this theme was written for a newer lariat",
        );
    }
}

fn read_base(source: &mut Source, value: &Value) -> Option<String> {
    let name: String = source.get("base", value)?;
    if BUILT_IN.iter().all(|(known, _)| *known != name) {
        let cause = r#"base should be a built-in theme, such as "dark", "light", "ansi" or "mono""#;
        source.complain(value.span().start, cause);
        return None;
    }
    Some(name)
}
