//! The settings: config/config.toml, then the user's copy, then the project's `.lariat.toml`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use lariat_engine::{Flavor, Regex};
use serde::Deserialize;

use super::source::{Source, Value, entries};
use super::{Dirs, Located, Problem, read};

const DEFAULTS: &str = include_str!("../../config/config.toml");
const WIDTHS: RangeInclusive<usize> = 1..=16;
const ROWS: RangeInclusive<usize> = 0..=1000;
const EDITING_KEYS: [&str; 7] = [
    "line_numbers",
    "soft_wrap",
    "show_whitespace",
    "auto_indent",
    "use_tabs",
    "indent_width",
    "tab_width",
];
/// Keys that only the user's own file may set. A project comes from a stranger, and must not rebind keys.
const USER_KEYS: [&str; 8] = [
    "theme",
    "keymap",
    "keys",
    "mouse",
    "clipboard",
    "hint_bar",
    "scroll_margin",
    "remember_places",
];
const SHARED_KEYS: [&str; 6] = [
    "flavor",
    "match_context",
    "include",
    "exclude",
    "language",
    "highlight",
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ClipboardMode {
    #[default]
    Auto,
    System,
    Terminal,
    Internal,
}

/// The settings that may differ by language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Editing {
    pub line_numbers: bool,
    pub soft_wrap: bool,
    pub show_whitespace: bool,
    pub auto_indent: bool,
    pub use_tabs: bool,
    pub indent_width: usize,
    pub tab_width: usize,
}

#[derive(Clone, Default)]
pub struct Settings {
    pub theme: String,
    pub keymap: String,
    pub flavor: Flavor,
    pub mouse: bool,
    pub clipboard: ClipboardMode,
    pub hint_bar: bool,
    pub scroll_margin: usize,
    pub remember_places: bool,
    pub match_context: usize,
    pub include: Vec<Regex>,
    pub exclude: Vec<Regex>,
    /// `[[highlight]]` entries, which the syntax layer reads.
    pub highlights: Vec<Located<toml::Value>>,
    /// Context, keys and command.
    pub keys: Vec<Located<[String; 3]>>,
    /// The project file that was laid over the rest, if any.
    pub project_file: Option<PathBuf>,
    editing: Editing,
    languages: BTreeMap<String, Vec<EditingKey>>,
}

impl Settings {
    pub const PROJECT_FILE: &str = ".lariat.toml";

    /// The settings for work in `folder`.
    pub fn load(dirs: &Dirs, folder: &Path) -> (Settings, Vec<Problem>) {
        let mut settings = Settings::default();
        let mut problems = Vec::new();
        settings.lay(Path::new("config.toml"), DEFAULTS, true, &mut problems);
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
        let project = folder
            .ancestors()
            .map(|folder| folder.join(Settings::PROJECT_FILE))
            .find(|file| file.is_file());
        for (file, trusted) in [(dirs.settings_file(), true), (project.clone(), false)] {
            let Some(file) = file else { continue };
            match read(&file) {
                Ok(text) => settings.lay(&file, &text.unwrap_or_default(), trusted, &mut problems),
                Err(problem) => problems.push(problem),
            }
        }
        settings.project_file = project;
        (settings, problems)
    }

    /// The text of a new settings file: every default, commented out so that later defaults still apply.
    pub fn template() -> String {
        let comment = |line: &str| {
            if line.is_empty() || line.starts_with('#') {
                ""
            } else {
                "# "
            }
        };
        DEFAULTS
            .lines()
            .map(|line| format!("{}{line}\n", comment(line)))
            .collect()
    }

    pub fn editing(&self, language: Option<&str>) -> Editing {
        let mut editing = self.editing;
        for key in language
            .and_then(|name| self.languages.get(name))
            .into_iter()
            .flatten()
        {
            key.apply(&mut editing);
        }
        editing
    }

    /// The languages that have settings of their own.
    pub fn language_names(&self) -> impl Iterator<Item = &str> {
        self.languages.keys().map(String::as_str)
    }

    fn lay(&mut self, file: &Path, text: &str, trusted: bool, problems: &mut Vec<Problem>) {
        let (mut source, table) = Source::parse(file, text, problems);
        for (key, value) in entries(&table) {
            if !trusted && USER_KEYS.contains(&key) {
                source.complain(
                    value.span().start,
                    format!("only your own config.toml may set \"{key}\""),
                );
            } else {
                self.lay_key(&mut source, key, value);
            }
        }
    }

    fn lay_key<'v>(&mut self, source: &mut Source, key: &str, value: &'v Value<'v>) {
        match key {
            "theme" => source.set(&mut self.theme, key, value),
            "keymap" => source.set(&mut self.keymap, key, value),
            "mouse" => source.set(&mut self.mouse, key, value),
            "clipboard" => source.set(&mut self.clipboard, key, value),
            "hint_bar" => source.set(&mut self.hint_bar, key, value),
            "remember_places" => source.set(&mut self.remember_places, key, value),
            "scroll_margin" => {
                self.scroll_margin = number(source, ROWS, key, value).unwrap_or(self.scroll_margin)
            }
            "match_context" => {
                self.match_context = number(source, ROWS, key, value).unwrap_or(self.match_context)
            }
            "flavor" => match source.get::<String>(key, value).map(|name| name.parse()) {
                Some(Ok(flavor)) => self.flavor = flavor,
                Some(Err(error)) => source.complain(value.span().start, error),
                None => {}
            },
            "include" => self.include.extend(regexes(source, key, value)),
            "exclude" => self.exclude.extend(regexes(source, key, value)),
            "highlight" => self.highlights.extend(source.list(key, value)),
            "keys" => self.keys.extend(bindings(source, key, value)),
            "language" => {
                for (name, table) in source.table(key, value) {
                    let keys = self.languages.entry(name.to_owned()).or_default();
                    for (key, value) in source.table(name, table) {
                        keys.extend(EditingKey::read(source, key, value, &EDITING_KEYS));
                    }
                }
            }
            _ => {
                if let Some(key) = EditingKey::read(source, key, value, &all_keys()) {
                    key.apply(&mut self.editing);
                }
            }
        }
    }
}

fn all_keys() -> Vec<&'static str> {
    [&EDITING_KEYS[..], &USER_KEYS, &SHARED_KEYS].concat()
}

/// A field of `Editing`, and the value that a file gives it.
#[derive(Clone, Copy)]
enum EditingKey {
    Switch(fn(&mut Editing) -> &mut bool, bool),
    Width(fn(&mut Editing) -> &mut usize, usize),
}

impl EditingKey {
    /// A misspelt key is matched against `known`.
    fn read(source: &mut Source, key: &str, value: &Value, known: &[&str]) -> Option<EditingKey> {
        use EditingKey::{Switch, Width};
        Some(match key {
            "line_numbers" => Switch(|editing| &mut editing.line_numbers, source.get(key, value)?),
            "soft_wrap" => Switch(|editing| &mut editing.soft_wrap, source.get(key, value)?),
            "show_whitespace" => Switch(
                |editing| &mut editing.show_whitespace,
                source.get(key, value)?,
            ),
            "auto_indent" => Switch(|editing| &mut editing.auto_indent, source.get(key, value)?),
            "use_tabs" => Switch(|editing| &mut editing.use_tabs, source.get(key, value)?),
            "indent_width" => Width(
                |editing| &mut editing.indent_width,
                number(source, WIDTHS, key, value)?,
            ),
            "tab_width" => Width(
                |editing| &mut editing.tab_width,
                number(source, WIDTHS, key, value)?,
            ),
            _ => {
                source.unknown(key, value, known);
                return None;
            }
        })
    }

    fn apply(self, editing: &mut Editing) {
        match self {
            EditingKey::Switch(field, on) => *field(editing) = on,
            EditingKey::Width(field, width) => *field(editing) = width,
        }
    }
}

fn number(
    source: &mut Source,
    limits: RangeInclusive<usize>,
    key: &str,
    value: &Value,
) -> Option<usize> {
    let number = source.get(key, value)?;
    if !limits.contains(&number) {
        source.complain(
            value.span().start,
            format!("{key} is from {} to {}", limits.start(), limits.end()),
        );
        return None;
    }
    Some(number)
}

fn regexes(source: &mut Source, key: &str, value: &Value) -> Vec<Regex> {
    let patterns = source.list::<String>(key, value);
    let compile = |pattern: Located<String>| {
        Regex::new(&pattern.value)
            .map_err(|error| source.report(pattern.problem(format!("{key}: {}", error.message()))))
            .ok()
    };
    patterns.into_iter().filter_map(compile).collect()
}

/// The bindings in a table of contexts.
pub(super) fn bindings<'v>(
    source: &mut Source,
    key: &str,
    contexts: &'v Value<'v>,
) -> Vec<Located<[String; 3]>> {
    let mut found = Vec::new();
    for (context, table) in source.table(key, contexts) {
        for (keys, value) in source.table(context, table) {
            if let Some(command) = source.get(keys, value) {
                found.push(source.locate([context.to_owned(), keys.to_owned(), command], value));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid(text: &str, trusted: bool) -> (Settings, Vec<String>) {
        let (mut settings, mut problems) = Settings::load(&Dirs::default(), Path::new("/"));
        settings.lay(Path::new("mine.toml"), text, trusted, &mut problems);
        (settings, problems.iter().map(Problem::to_string).collect())
    }

    #[test]
    fn the_defaults_list_every_setting() {
        for key in all_keys() {
            let listed = [format!("\n{key} = "), format!("[{key}")]
                .iter()
                .any(|form| DEFAULTS.contains(form));
            assert!(listed, "{key}");
        }
        assert_eq!(laid(&Settings::template(), true).1, [""; 0]);
    }

    #[test]
    fn a_mistake_names_its_line_and_the_rest_applies() {
        for (mistake, message) in [
            (
                "tab_widht = 2",
                "unknown key \"tab_widht\"; did you mean \"tab_width\"?",
            ),
            ("tab_width = 0", "tab_width is from 1 to 16"),
            ("tab_width = 17", "tab_width is from 1 to 16"),
            ("scroll_margin = 1001", "scroll_margin is from 0 to 1000"),
            ("mouse = 'yes'", "mouse: invalid type"),
            ("exclude = ['(']", "exclude: "),
            ("flavor = 'perl'", "perl"),
            ("theme = light", "quot"),
        ] {
            let (settings, problems) = laid(
                &format!("soft_wrap = true\n{mistake}\nuse_tabs = true\n"),
                true,
            );
            assert!(
                matches!(&problems[..], [one] if one.starts_with("mine.toml:2: ") && one.contains(message)),
                "{problems:?}"
            );
            let editing = settings.editing(None);
            assert!(
                editing.soft_wrap && editing.use_tabs && editing.tab_width == 4,
                "{mistake}"
            );
        }
    }

    #[test]
    fn only_the_first_hundred_mistakes_are_listed() {
        assert_eq!(laid(&"not a setting\n".repeat(50_000), true).1.len(), 100);
    }

    #[test]
    fn a_language_overrides_only_what_it_names() {
        let (settings, _) = laid("tab_width = 8\n[language.go]\nuse_tabs = true\n", true);
        assert_eq!(
            settings.editing(Some("go")),
            Editing {
                use_tabs: true,
                ..settings.editing(None)
            }
        );
        assert_eq!(settings.editing(Some("go")).tab_width, 8);
    }

    #[test]
    fn a_project_cannot_bind_keys() {
        let (settings, problems) = laid("[keys.editor]\nenter = 'filter'\n", false);
        assert!(settings.keys.is_empty() && problems[0].contains("only your own"));
    }
}
