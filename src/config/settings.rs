//! The settings: config/config.toml, then the user's copy, then the project's `.lariat.toml`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lariat_engine::{Flavor, Regex};
use serde::Deserialize;

use super::binding::WrittenBinding;
use super::dirs::Dirs;
use super::editing::{self, BadValue, Editing, WIDTHS};
use super::source::{Located, Problem, read};
use super::source::{Source, Value, entries};

const DEFAULTS: &str = include_str!("../../config/config.toml");
const ROWS: RangeInclusive<usize> = 0..=1000;
const EDITING_KEYS: [&str; 19] = [
    "line_numbers",
    "soft_wrap",
    "show_whitespace",
    "auto_indent",
    "auto_pairs",
    "use_tabs",
    "indent_width",
    "tab_width",
    "end_of_line",
    "charset",
    "trim_trailing_whitespace",
    "insert_final_newline",
    "max_line_length",
    "rulers",
    "mark_current_line",
    "scroll_bar",
    "git_gutter",
    "format_command",
    "format_on_save",
];
/// Keys that only the user's own file may set. A project comes from a stranger, and must not rebind keys.
const USER_KEYS: [&str; 11] = [
    "theme",
    "keymap",
    "keys",
    "mouse",
    "clipboard",
    "hint_bar",
    "search_hints",
    "scroll_margin",
    "remember_places",
    "lasting_undo",
    "lasting_undo_exclude",
];
const SHARED_KEYS: [&str; 7] = [
    "flavor",
    "match_context",
    "include",
    "exclude",
    "problem_patterns",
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

/// Whose file some settings are in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    User,
    Project,
}

#[derive(Clone, Default)]
pub struct Settings {
    pub theme: String,
    pub keymap: String,
    pub flavor: Flavor,
    /// Whether the user or the project has set the flavor. If not, a keymap may prefer another.
    pub has_chosen_flavor: bool,
    pub mouse: bool,
    pub clipboard: ClipboardMode,
    pub hint_bar: bool,
    pub search_hints: bool,
    pub scroll_margin: usize,
    pub remember_places: bool,
    pub lasting_undo: bool,
    pub lasting_undo_exclude: Vec<Regex>,
    pub problem_patterns: Vec<Regex>,
    pub match_context: usize,
    pub include: Vec<Regex>,
    pub exclude: Vec<Regex>,
    /// `[[highlight]]` entries, which the syntax layer reads.
    pub highlights: Vec<Located<toml::Value>>,
    pub keys: Vec<Located<WrittenBinding>>,
    /// The project file that was laid over the rest, if any.
    pub project_file: Option<PathBuf>,
    editing: Editing,
    languages: BTreeMap<String, Vec<EditingKey>>,
    /// By language, and under `None` for the rest. An empty one is none.
    format_commands: BTreeMap<Option<String>, String>,
}

impl Settings {
    pub const PROJECT_FILE: &str = ".lariat.toml";

    /// The settings for work in `folder`.
    pub fn load(dirs: &Dirs, folder: &Path) -> (Settings, Vec<Problem>) {
        let mut settings = Settings::default();
        let mut problems = Vec::new();
        settings.lay(
            Path::new("config.toml"),
            DEFAULTS,
            Owner::User,
            &mut problems,
        );
        settings.has_chosen_flavor = false;
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
        let project = folder
            .ancestors()
            .map(|folder| folder.join(Settings::PROJECT_FILE))
            .find(|file| file.is_file());
        for (file, owner) in [
            (dirs.settings_file(), Owner::User),
            (project.clone(), Owner::Project),
        ] {
            let Some(file) = file else { continue };
            match read(&file) {
                Ok(text) => settings.lay(&file, &text.unwrap_or_default(), owner, &mut problems),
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
            key(&mut editing);
        }
        editing
    }

    pub fn format_command(&self, language: Option<&str>) -> Option<&str> {
        let own = self.format_commands.get(&language.map(str::to_owned));
        let command = own.or(self.format_commands.get(&None))?;
        (!command.trim().is_empty()).then_some(command)
    }

    /// The languages that have settings of their own.
    pub fn language_names(&self) -> impl Iterator<Item = &str> {
        self.languages.keys().map(String::as_str)
    }

    fn lay(&mut self, file: &Path, text: &str, owner: Owner, problems: &mut Vec<Problem>) {
        let (mut source, table) = Source::parse(file, text, problems);
        for (key, value) in entries(&table) {
            if owner.may_set(&mut source, key, value) {
                self.lay_key(&mut source, owner, key, value);
            }
        }
    }

    fn lay_key<'v>(&mut self, source: &mut Source, owner: Owner, key: &str, value: &'v Value<'v>) {
        match key {
            "theme" => source.set(&mut self.theme, key, value),
            "keymap" => source.set(&mut self.keymap, key, value),
            "mouse" => source.set(&mut self.mouse, key, value),
            "clipboard" => source.set(&mut self.clipboard, key, value),
            "hint_bar" => source.set(&mut self.hint_bar, key, value),
            "search_hints" => source.set(&mut self.search_hints, key, value),
            "remember_places" => source.set(&mut self.remember_places, key, value),
            "lasting_undo" => source.set(&mut self.lasting_undo, key, value),
            "lasting_undo_exclude" => self
                .lasting_undo_exclude
                .extend(regexes(source, key, value)),
            "problem_patterns" => self
                .problem_patterns
                .extend(problem_patterns(source, key, value)),
            "format_command" => self.lay_format_command(source, None, value),
            "scroll_margin" => {
                self.scroll_margin = number(source, ROWS, key, value).unwrap_or(self.scroll_margin)
            }
            "match_context" => {
                self.match_context = number(source, ROWS, key, value).unwrap_or(self.match_context)
            }
            "flavor" => match source.get::<String>(key, value).map(|name| name.parse()) {
                Some(Ok(flavor)) => {
                    self.flavor = flavor;
                    self.has_chosen_flavor = true;
                }
                Some(Err(error)) => source.complain(value.span().start, error),
                None => {}
            },
            "include" => self.include.extend(regexes(source, key, value)),
            "exclude" => self.exclude.extend(regexes(source, key, value)),
            "highlight" => self.highlights.extend(source.list(key, value)),
            "keys" => self
                .keys
                .extend(WrittenBinding::read_all(source, key, value)),
            "language" => {
                for (name, table) in source.table(key, value) {
                    self.lay_language(source, owner, name, table);
                }
            }
            _ => {
                if let Some(key) = editing_key(source, key, value, &all_keys()) {
                    key(&mut self.editing);
                }
            }
        }
    }

    fn lay_language<'v>(
        &mut self,
        source: &mut Source,
        owner: Owner,
        name: &str,
        table: &'v Value<'v>,
    ) {
        let mut keys = Vec::new();
        for (key, value) in source.table(name, table) {
            match key {
                _ if !owner.may_set(source, key, value) => {}
                "format_command" => self.lay_format_command(source, Some(name), value),
                _ => keys.extend(editing_key(source, key, value, &EDITING_KEYS)),
            }
        }
        self.languages
            .entry(name.to_owned())
            .or_default()
            .extend(keys);
    }

    fn lay_format_command(&mut self, source: &mut Source, language: Option<&str>, value: &Value) {
        if let Some(command) = source.get("format_command", value) {
            self.format_commands
                .insert(language.map(str::to_owned), command);
        }
    }
}

impl Owner {
    /// If not, that is noted as a problem. A project must not name a command, nor make the user's own run:
    /// many a formatter runs code that it finds in the project.
    fn may_set(self, source: &mut Source, key: &str, value: &Value) -> bool {
        let runs_command = key == "format_command"
            || (key == "format_on_save" && value.get_ref().as_bool() == Some(true));
        let is_refused = self == Owner::Project && (runs_command || USER_KEYS.contains(&key));
        if is_refused {
            source.complain(
                value.span().start,
                format!("only your own config.toml may set \"{key}\""),
            );
        }
        !is_refused
    }
}

fn all_keys() -> Vec<&'static str> {
    [&EDITING_KEYS[..], &USER_KEYS, &SHARED_KEYS].concat()
}

/// Sets one field of `Editing` to the value that a file gives it.
type EditingKey = Arc<dyn Fn(&mut Editing) + Send + Sync>;

/// Reads a key of `Editing`. A misspelt one is matched against `known`.
fn editing_key(
    source: &mut Source,
    key: &str,
    value: &Value,
    known: &[&str],
) -> Option<EditingKey> {
    fn set<T: Copy + Send + Sync + 'static>(
        field: fn(&mut Editing) -> &mut T,
        value: Option<T>,
    ) -> Option<EditingKey> {
        let value = value?;
        Some(Arc::new(move |editing| *field(editing) = value))
    }
    match key {
        "line_numbers" => set(|it| &mut it.line_numbers, source.get(key, value)),
        "soft_wrap" => set(|it| &mut it.soft_wrap, source.get(key, value)),
        "show_whitespace" => set(|it| &mut it.show_whitespace, source.get(key, value)),
        "auto_indent" => set(|it| &mut it.auto_indent, source.get(key, value)),
        "auto_pairs" => set(|it| &mut it.auto_pairs, source.get(key, value)),
        "mark_current_line" => set(|it| &mut it.mark_current_line, source.get(key, value)),
        "scroll_bar" => set(|it| &mut it.scroll_bar, source.get(key, value)),
        "git_gutter" => set(|it| &mut it.git_gutter, source.get(key, value)),
        "format_on_save" => set(|it| &mut it.format_on_save, source.get(key, value)),
        "rulers" => set(|it| &mut it.rulers, source.get(key, value)),
        "use_tabs" => set(|it| &mut it.use_tabs, source.get(key, value)),
        "indent_width" => set(
            |it| &mut it.indent_width,
            number(source, WIDTHS, key, value),
        ),
        "tab_width" => set(|it| &mut it.tab_width, number(source, WIDTHS, key, value)),
        "trim_trailing_whitespace" => set(
            |it| &mut it.trim_trailing_whitespace,
            source.get(key, value),
        ),
        "end_of_line" => set(
            |it| &mut it.end_of_line,
            word(source, editing::parse_line_ending, key, value),
        ),
        "charset" => set(|it| &mut it.charset, word(source, str::parse, key, value)),
        "insert_final_newline" => set(
            |it| &mut it.final_newline,
            word(source, str::parse, key, value),
        ),
        "max_line_length" => set(
            |it| &mut it.max_line_length,
            word(source, editing::parse_max_line_length, key, value),
        ),
        _ => {
            source.unknown(key, value, known);
            None
        }
    }
}

/// A value that is spelt as in `.editorconfig`. Here, only words need quotes.
fn word<T>(
    source: &mut Source,
    parse: fn(&str) -> Result<T, BadValue>,
    key: &str,
    value: &Value,
) -> Option<T> {
    let spelling = match source.get(key, value)? {
        toml::Value::String(word) => word.to_lowercase(),
        other => other.to_string(),
    };
    parse(&spelling)
        .map_err(|error| source.complain(value.span().start, format!("{key}: {error}")))
        .ok()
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

fn problem_patterns(source: &mut Source, key: &str, value: &Value) -> Vec<Regex> {
    const GROUPS: [&str; 5] = ["file", "heading", "cause", "enter", "leave"];
    let mut patterns = regexes(source, key, value);
    let count = patterns.len();
    patterns.retain(|pattern| {
        GROUPS
            .iter()
            .any(|name| pattern.group_index(name).is_some())
    });
    if patterns.len() < count {
        let cause = format!("{key}: a pattern needs a group such as (?<file>…) or (?<heading>…)");
        source.complain(value.span().start, cause);
    }
    patterns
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

#[cfg(test)]
mod tests {
    use super::*;

    fn laid(text: &str, owner: Owner) -> (Settings, Vec<String>) {
        let (mut settings, mut problems) = Settings::load(&Dirs::default(), Path::new("/"));
        settings.lay(Path::new("mine.toml"), text, owner, &mut problems);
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
        assert_eq!(laid(&Settings::template(), Owner::User).1, [""; 0]);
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
            (
                "end_of_line = 'dos'",
                "end_of_line: expected lf, crlf or cr",
            ),
            ("insert_final_newline = 1", "expected true, false or unset"),
            ("mouse = 'yes'", "mouse: invalid type"),
            ("exclude = ['(']", "exclude: "),
            ("flavor = 'perl'", "perl"),
            ("theme = light", "quot"),
        ] {
            let (settings, problems) = laid(
                &format!("soft_wrap = true\n{mistake}\nuse_tabs = true\n"),
                Owner::User,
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
        assert_eq!(
            laid(&"not a setting\n".repeat(50_000), Owner::User).1.len(),
            100
        );
    }

    #[test]
    fn a_language_overrides_only_what_it_names() {
        let (settings, _) = laid(
            "tab_width = 8\n[language.c]\nuse_tabs = true\n",
            Owner::User,
        );
        assert_eq!(
            settings.editing(Some("c")),
            Editing {
                use_tabs: true,
                ..settings.editing(None)
            }
        );
        assert_eq!(settings.editing(Some("c")).tab_width, 8);
    }

    #[test]
    fn a_project_cannot_bind_keys() {
        let (settings, problems) = laid("[keys.editor]\nenter = 'filter'\n", Owner::Project);
        assert!(settings.keys.is_empty() && problems[0].contains("only your own"));
    }
}
