//! Themes: styles for the parts of the interface, and for text by its scopes.

mod color;
mod file;
mod selector;
mod shade;
mod style;

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;

pub use color::{Color, ColorDepth};
pub use file::VERSION;
pub use selector::{Priority, Selector, SelectorError, covers};
pub use shade::Shade;
pub use style::{Paint, Style};

use super::source::{Problem, read, suggestion};
use file::{BUILT_IN, ThemeFile};

/// Not a theme, but the choice of `dark` or `light` by the terminal's background.
pub const AUTO: &str = "auto";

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
        Theme::load_for(Shade::Dark, name, config_dir)
    }

    /// As `load`, in a terminal with this background. That decides what `auto` means.
    pub fn load_for(
        background: Shade,
        name: &str,
        config_dir: Option<&Path>,
    ) -> (Theme, Vec<Problem>) {
        let folder = config_dir.unwrap_or(Path::new("")).join("themes");
        let path = folder.join(format!("{name}.toml"));
        let mut problems = Vec::new();
        match config_dir.map(|_| read(&path)) {
            Some(Ok(Some(text))) => {
                let file = ThemeFile::parse(&path, &text, &mut problems);
                return (Theme::of_user(name, file), problems);
            }
            Some(Err(problem)) => problems.push(problem),
            Some(Ok(None)) | None if name == AUTO => {
                return Theme::load(background.theme(), config_dir);
            }
            Some(Ok(None)) | None => {}
        }
        let theme = Theme::built_in(name).unwrap_or_else(|| {
            let hint = suggestion(name, Theme::names(config_dir).iter().map(String::as_str));
            let cause = format!("there is no theme \"{name}\"{hint}");
            problems.push(Problem::new(&path, cause));
            Theme::standard(background.theme())
        });
        (theme, problems)
    }

    /// The built-in themes and the user's, sorted.
    pub fn names(config_dir: Option<&Path>) -> Vec<String> {
        let mut names = BUILT_IN.map(|(name, _)| name.to_owned()).to_vec();
        names.push(AUTO.to_owned());
        if let Some(Ok(listing)) = config_dir.map(|dir| dir.join("themes").read_dir()) {
            for entry in listing.flatten() {
                let file_name = entry.file_name();
                let name = file_name
                    .to_str()
                    .and_then(|name| name.strip_suffix(".toml"));
                names.extend(name.map(String::from));
            }
        }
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

    fn new(file: ThemeFile) -> Theme {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        Theme {
            id: NEXT_ID.fetch_add(1, Relaxed),
            ui: file.ui,
            rules: file.rules,
        }
    }

    fn built_in(name: &str) -> Option<Theme> {
        ThemeFile::built_in(name).map(Theme::new)
    }

    /// A built-in theme that is known to exist.
    fn standard(name: &str) -> Theme {
        Theme::new(ThemeFile::built_in(name).unwrap_or_default())
    }

    fn of_user(name: &str, file: ThemeFile) -> Theme {
        let base = Theme::built_in(file.base.as_deref().unwrap_or(name));
        let mut theme = base.unwrap_or_else(|| {
            // A theme that stands alone chooses all its own syntax colours, but the interface needs every part.
            let background = file.ui.get("text").and_then(|style| style.bg);
            let interface = background.map_or("ansi", |color| Shade::of(color).theme());
            Theme {
                rules: Vec::new(),
                ..Theme::standard(interface)
            }
        });
        // The base's shade for the current line suits only the base's own background.
        if file.ui.contains_key("text") {
            theme.ui.remove("text.current");
        }
        theme.ui.extend(file.ui);
        theme.rules.extend(file.rules);
        theme
    }
}

#[cfg(test)]
mod tests;
