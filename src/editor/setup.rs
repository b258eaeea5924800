//! All that the configuration files decide. It is loaded together, and again when one of them changes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::config::theme::{AUTO, ColorDepth, Shade, Theme};
use crate::config::{Dirs, Editing, EditorConfig, Problem, Settings};
use crate::file;
use crate::search::walk::Walk;
use crate::syntax::{HighlightPatterns, HighlightRule, Language, Languages};

pub struct Setup {
    dirs: Dirs,
    folder: PathBuf,
    settings: Settings,
    theme: Rc<Theme>,
    depth: ColorDepth,
    /// The terminal's own.
    background: Shade,
    languages: Languages,
    /// Searches pinned as highlights until the editor exits.
    pins: Vec<HighlightRule>,
    /// The keymap that the command line has chosen, whatever the settings say.
    keymap: Option<String>,
}

/// How one file is to be edited, by the settings and by `.editorconfig`.
pub struct Conventions {
    pub editing: Editing,
    pub editorconfig: EditorConfig,
    /// The mistakes in `.editorconfig`.
    pub problems: Vec<Problem>,
}

impl Setup {
    pub fn load(dirs: Dirs, folder: PathBuf, depth: ColorDepth) -> (Setup, Vec<Problem>) {
        let (settings, mut problems) = Settings::load(&dirs, &folder);
        let (theme, theme_problems) = Theme::load(&settings.theme, dirs.config.as_deref());
        problems.extend(theme_problems);
        problems.extend(HighlightPatterns::from_settings(&settings, &[], None).1);
        let languages = Languages::new(dirs.config.as_deref());
        let theme = Rc::new(theme.fitted(depth));
        (
            Setup {
                dirs,
                folder,
                settings,
                theme,
                depth,
                background: Shade::Dark,
                languages,
                pins: Vec::new(),
                keymap: None,
            },
            problems,
        )
    }

    /// Reads the files again, and gives every mistake in them.
    pub fn reload(&mut self) -> Vec<Problem> {
        let (setup, mut problems) = Setup::load(self.dirs.clone(), self.folder.clone(), self.depth);
        problems.extend(setup.languages.check());
        let background = self.background;
        let keymap = self.keymap.take();
        *self = Setup {
            pins: std::mem::take(&mut self.pins),
            ..setup
        };
        self.set_background(background);
        if let Some(name) = keymap {
            self.choose_keymap(name);
        }
        problems
    }

    /// Uses a keymap in place of the one that the settings name.
    pub fn choose_keymap(&mut self, name: String) {
        self.settings.keymap.clone_from(&name);
        self.keymap = Some(name);
    }

    pub fn dirs(&self) -> &Dirs {
        &self.dirs
    }

    /// Where recovery logs, journals and histories are kept.
    pub fn state_folder(&self) -> Option<&Path> {
        self.dirs.state.as_deref()
    }

    /// The project: where relative paths, the file picker and project search start.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// For changes that last until the settings are next read.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    pub fn theme(&self) -> &Rc<Theme> {
        &self.theme
    }

    /// Uses a theme until the settings are next read, and gives the mistakes in it.
    pub fn try_theme(&mut self, name: &str) -> Vec<Problem> {
        let (theme, problems) = Theme::load_for(self.background, name, self.dirs.config.as_deref());
        self.theme = Rc::new(theme.fitted(self.depth));
        name.clone_into(&mut self.settings.theme);
        problems
    }

    /// Whether the terminal's background decides the theme. With 16 colours, every theme is drawn on that background.
    pub fn follows_background(&self) -> bool {
        self.settings.theme == AUTO && matches!(self.depth, ColorDepth::Ansi256 | ColorDepth::True)
    }

    pub fn set_background(&mut self, background: Shade) {
        if std::mem::replace(&mut self.background, background) != background
            && self.follows_background()
        {
            self.try_theme(AUTO);
        }
    }

    pub fn color_depth(&self) -> ColorDepth {
        self.depth
    }

    pub fn languages(&self) -> &Languages {
        &self.languages
    }

    pub fn pins_mut(&mut self) -> &mut Vec<HighlightRule> {
        &mut self.pins
    }

    /// The highlight patterns for a file.
    pub fn highlight_patterns(&self, path: Option<&Path>) -> HighlightPatterns {
        HighlightPatterns::from_settings(&self.settings, &self.pins, path).0
    }

    pub fn conventions(&self, path: Option<&Path>, language: Option<&Language>) -> Conventions {
        let (editorconfig, problems) = path.map(EditorConfig::for_file).unwrap_or_default();
        let editing = editorconfig.laid_over(self.settings.editing(language.map(Language::name)));
        Conventions {
            editing,
            editorconfig,
            problems,
        }
    }

    /// The project's files.
    pub fn walk(&self, globs: Vec<String>) -> Walk {
        Walk {
            roots: vec![self.folder.clone()],
            globs,
            include: self.settings.include.clone(),
            exclude: self.settings.exclude.clone(),
            hidden: true,
            ..Walk::default()
        }
    }

    /// The shortest name that `typed_path` takes for a path: from the project if it lies there, else
    /// from home.
    pub fn short_name(&self, path: &Path) -> String {
        if let Ok(inside) = path.strip_prefix(&self.folder) {
            // Without this, a folder named `~` would be read back as home.
            let prefix = if inside.starts_with("~") { "./" } else { "" };
            return format!("{prefix}{}", inside.display());
        }
        let home = std::env::home_dir().filter(|home| home.parent().is_some());
        match home.and_then(|home| path.strip_prefix(home).ok()) {
            Some(inside) => format!("~/{}", inside.display()),
            None => path.display().to_string(),
        }
    }

    /// A path that the user typed, with `~` for the home folder.
    pub fn typed_path(&self, typed: &str) -> PathBuf {
        let from_home = if typed == "~" {
            Some("")
        } else {
            typed.strip_prefix("~/")
        };
        match from_home.zip(std::env::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => self.folder.join(typed),
        }
    }

    /// Whether saving this file changes the configuration.
    pub fn is_read_from(&self, path: &Path) -> bool {
        let folder = self.dirs.config.as_deref().map(file::resolve);
        folder.is_some_and(|folder| path.starts_with(folder))
            || self
                .dirs
                .settings_file()
                .is_some_and(|settings| file::resolve(&settings) == path)
            || path.ends_with(Settings::PROJECT_FILE)
            || path.ends_with(EditorConfig::FILE_NAME)
    }

    /// The folders whose files are configuration.
    pub fn config_folders(&self) -> Vec<PathBuf> {
        let Some(config) = &self.dirs.config else {
            return Vec::new();
        };
        let subfolders = ["themes", "keymaps", "languages"].map(|name| config.join(name));
        std::iter::once(config.clone()).chain(subfolders).collect()
    }

    /// The configuration files that exist now.
    pub fn config_files(&self) -> BTreeSet<PathBuf> {
        let is_read = |path: &PathBuf| {
            path.extension()
                .is_some_and(|extension| extension == "toml" || extension == "json")
        };
        let entries = self
            .config_folders()
            .into_iter()
            .flat_map(std::fs::read_dir);
        let paths = entries.flatten().flatten().map(|entry| entry.path());
        paths
            .filter(is_read)
            .chain(self.settings.project_file.clone())
            .collect()
    }

    /// The first of some mistakes, for the status line, and how many more there are.
    pub fn describe_problems(&self, problems: &[Problem]) -> Option<String> {
        let (first, rest) = problems.split_first()?;
        let in_config = self
            .dirs
            .config
            .as_ref()
            .and_then(|folder| first.file.strip_prefix(folder).ok());
        let file = in_config.map_or_else(|| self.short_name(&first.file).into(), Path::to_owned);
        let first = Problem {
            file,
            ..first.clone()
        };
        Some(match rest.len() {
            0 => first.to_string(),
            more if first.file.ends_with(EditorConfig::FILE_NAME) => {
                format!("{first} ({more} more)")
            }
            more => format!("{first} ({more} more: see lariat doctor)"),
        })
    }

    /// The built-in configuration alone.
    #[cfg(test)]
    pub fn built_in() -> Setup {
        Setup::load(Dirs::default(), PathBuf::from("/"), ColorDepth::True).0
    }
}
