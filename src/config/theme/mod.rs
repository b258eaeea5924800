//! Themes: styles for the parts of the interface, and for text by its scopes.

mod color;
mod selector;
mod style;

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;

pub use color::{Color, ColorDepth};
pub use selector::{Priority, Selector, covers};
pub use style::{Paint, Style};

use super::source::{Source, entries};
use super::{Problem, read, suggestion};

/// The version of the theme format that this program reads and writes.
pub const VERSION: u32 = 1;

const BUILT_IN: [(&str, &str); 4] = [
    ("dark", include_str!("../../../config/themes/dark.toml")),
    ("light", include_str!("../../../config/themes/light.toml")),
    ("ansi", include_str!("../../../config/themes/ansi.toml")),
    ("mono", include_str!("../../../config/themes/mono.toml")),
];

/// The parts of the interface. `group` and `pin` come in six numbered styles.
const PARTS: [&str; 31] = [
    "text",
    "gutter",
    "gutter.current",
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

#[derive(Clone, Debug)]
pub struct Theme {
    id: u64,
    ui: FxHashMap<String, Style>,
    /// In the order written: of two equally close rules the later wins.
    rules: Vec<(Selector, Paint)>,
}

impl Theme {
    /// The theme of this name: the user's `themes/NAME.toml`, laid over the built-in one if there is one.
    /// Whatever goes wrong, the result is usable.
    pub fn load(name: &str, config_dir: Option<&Path>) -> (Theme, Vec<Problem>) {
        let mut problems = Vec::new();
        let file = config_dir
            .unwrap_or(Path::new(""))
            .join("themes")
            .join(format!("{name}.toml"));
        let text =
            config_dir.and_then(|_| read(&file).map_err(|problem| problems.push(problem)).ok()?);
        let theme = match (text, Theme::built_in(name)) {
            (Some(text), built_in) => Theme::of_user(&file, &text, built_in, &mut problems),
            (None, Some(built_in)) => built_in,
            (None, None) => {
                let hint = suggestion(name, Theme::names(config_dir).iter().map(String::as_str));
                problems.push(Problem::new(
                    &file,
                    format!("there is no theme \"{name}\"{hint}"),
                ));
                Theme::standard("dark")
            }
        };
        (theme, problems)
    }

    /// The built-in themes and the user's, sorted.
    pub fn names(config_dir: Option<&Path>) -> Vec<String> {
        let files = config_dir
            .and_then(|dir| dir.join("themes").read_dir().ok())
            .into_iter()
            .flatten()
            .flatten();
        let own = files
            .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()));
        let mut names: Vec<String> = BUILT_IN
            .iter()
            .map(|(name, _)| name.to_string())
            .chain(own)
            .collect();
        names.sort();
        names.dedup();
        names
    }

    /// This theme, or a plainer one where the terminal could not tell its backgrounds apart:
    /// the selection and the matches must stay visible.
    pub fn fitted(self, depth: ColorDepth) -> Theme {
        let fits = |style: &Style| style.degrade(depth) == *style;
        match depth {
            ColorDepth::None if !self.ui.values().all(fits) => Theme::standard("mono"),
            ColorDepth::Ansi16 if !self.ui.values().all(fits) => Theme::standard("ansi"),
            _ => self,
        }
    }

    /// The style of a part of the interface. A dotted name that the theme lacks takes its parent's.
    pub fn ui(&self, name: &str) -> Style {
        let parent = || name.rsplit_once('.').map(|(parent, _)| self.ui(parent));
        self.ui
            .get(name)
            .copied()
            .or_else(parent)
            .unwrap_or_default()
    }

    /// The style of text in `scopes`, given the style of text in all of them but the innermost.
    pub fn refine(&self, outer: Style, scopes: &[&str]) -> Style {
        let ranked = self
            .rules
            .iter()
            .filter_map(|(selector, paint)| Some((selector.rank(scopes)?, paint)));
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked
            .into_iter()
            .fold(outer, |style, (_, paint)| paint.over(style))
    }

    /// Differs between any two loaded themes, so that styles can be cached by it.
    pub fn id(&self) -> u64 {
        self.id
    }

    fn empty() -> Theme {
        static LOADED: AtomicU64 = AtomicU64::new(1);
        Theme {
            id: LOADED.fetch_add(1, Relaxed),
            ui: FxHashMap::default(),
            rules: Vec::new(),
        }
    }

    fn built_in(name: &str) -> Option<Theme> {
        let (_, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        Some(Theme::parse(Path::new(name), text, &mut Vec::new()).0)
    }

    fn standard(name: &str) -> Theme {
        Theme::built_in(name).unwrap_or_else(Theme::empty)
    }

    fn of_user(
        file: &Path,
        text: &str,
        namesake: Option<Theme>,
        problems: &mut Vec<Problem>,
    ) -> Theme {
        let (own, base) = Theme::parse(file, text, problems);
        let mut theme = base.or(namesake).unwrap_or_else(|| {
            // A theme that stands alone chooses all its own syntax colours, but the interface needs every part.
            let is_light = |color: Color| color.rgb().map(u32::from).iter().sum::<u32>() > 3 * 128;
            let interface = own
                .ui("text")
                .bg
                .map_or("ansi", |bg| if is_light(bg) { "light" } else { "dark" });
            Theme {
                rules: Vec::new(),
                ..Theme::standard(interface)
            }
        });
        theme.ui.extend(own.ui);
        theme.rules.extend(own.rules);
        theme
    }

    /// What one file says, and the theme that it names as its base.
    fn parse(file: &Path, text: &str, problems: &mut Vec<Problem>) -> (Theme, Option<Theme>) {
        let (mut source, table) = Source::parse(file, text, problems);
        let (mut theme, mut base) = (Theme::empty(), None);
        for (key, value) in entries(&table) {
            let at = value.span().start;
            match key {
                "version"
                    if source
                        .get(key, value)
                        .is_some_and(|version: u32| version > VERSION) =>
                {
                    source.complain(at, "this theme was written for a newer lariat");
                }
                "version" => {}
                "base" => {
                    base = source
                        .get(key, value)
                        .and_then(|name: String| Theme::built_in(&name));
                    if base.is_none() {
                        source.complain(
                            at,
                            "base should be \"dark\", \"light\", \"ansi\" or \"mono\"",
                        );
                    }
                }
                "ui" => {
                    for (name, value) in source.table(key, value) {
                        if !PARTS
                            .contains(&name.trim_end_matches(['.', '1', '2', '3', '4', '5', '6']))
                        {
                            source.unknown(name, value, &PARTS);
                        }
                        theme.ui.extend(
                            source
                                .get(name, value)
                                .map(|style| (name.to_owned(), style)),
                        );
                    }
                }
                "scopes" => {
                    for (selector, value) in source.table(key, value) {
                        let parsed = Selector::parse(selector)
                            .map_err(|e| source.complain(value.span().start, e));
                        theme
                            .rules
                            .extend(parsed.ok().zip(source.get(selector, value)));
                    }
                }
                _ => source.unknown(key, value, &["version", "base", "ui", "scopes"]),
            }
        }
        (theme, base)
    }
}

#[cfg(test)]
mod tests;
