//! All that the configuration files decide, loaded together and loaded again when one of them is saved.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Editor, commands};
use crate::config::theme::{ColorDepth, Theme};
use crate::config::{Dirs, Keymap, Problem, Settings};
use crate::syntax::{HighlightPatterns, HighlightRule, Languages};

pub struct Setup {
    pub dirs: Dirs,
    /// The project: where relative paths, the file picker and project search start.
    pub folder: PathBuf,
    pub settings: Settings,
    pub keymap: Keymap,
    pub theme: Rc<Theme>,
    pub depth: ColorDepth,
    pub languages: Languages,
    /// Searches pinned as highlights until the editor exits.
    pub(super) pins: Vec<HighlightRule>,
}

impl Setup {
    pub fn load(dirs: Dirs, folder: PathBuf) -> (Setup, Vec<Problem>) {
        let (settings, mut problems) = Settings::load(&dirs, &folder);
        let names: Vec<&str> = commands::all().map(|command| command.name).collect();
        let (keymap, keymap_problems) = Keymap::load(&settings, &dirs, &names);
        let (theme, theme_problems) = Theme::load(&settings.theme, dirs.config.as_deref());
        problems.extend(keymap_problems.into_iter().chain(theme_problems));
        problems.extend(HighlightPatterns::from_settings(&settings, &[], None).1);
        let depth = ColorDepth::detect();
        let languages = Languages::new(dirs.config.as_deref());
        let theme = Rc::new(theme.fitted(depth));
        (
            Setup {
                dirs,
                folder,
                settings,
                keymap,
                theme,
                depth,
                languages,
                pins: Vec::new(),
            },
            problems,
        )
    }

    /// The highlight patterns for a file.
    pub(super) fn overlay(&self, path: Option<&Path>) -> HighlightPatterns {
        HighlightPatterns::from_settings(&self.settings, &self.pins, path).0
    }

    /// The shortest name that `typed_path` takes for a path: from the project if it lies there, else from home.
    pub fn short_name(&self, path: &Path) -> String {
        let home = std::env::home_dir().filter(|home| home.parent().is_some());
        match (
            path.strip_prefix(&self.folder),
            home.and_then(|home| path.strip_prefix(home).ok()),
        ) {
            (Ok(inside), _) if inside.starts_with("~") => format!("./{}", inside.display()),
            (Ok(inside), _) => inside.display().to_string(),
            (_, Some(inside)) => format!("~/{}", inside.display()),
            _ => path.display().to_string(),
        }
    }

    /// A path that the user typed, with `~` for the home folder.
    pub(super) fn typed_path(&self, typed: &str) -> PathBuf {
        let home = typed.strip_prefix("~/").or((typed == "~").then_some(""));
        match home.and_then(|rest| Some(std::env::home_dir()?.join(rest))) {
            Some(path) => path,
            None => self.folder.join(typed),
        }
    }

    /// Whether saving this file changes the configuration.
    pub(super) fn is_read_from(&self, path: &Path) -> bool {
        let folder = self.dirs.config.as_deref().map(crate::file::resolve);
        folder.is_some_and(|folder| path.starts_with(folder))
            || self
                .dirs
                .settings_file()
                .is_some_and(|file| crate::file::resolve(&file) == path)
            || path.ends_with(Settings::PROJECT_FILE)
    }
}

impl Editor {
    /// Reads the configuration again and applies it to every buffer.
    pub(super) fn reload_setup(&mut self) {
        let (mut setup, mut problems) =
            Setup::load(self.setup.dirs.clone(), self.setup.folder.clone());
        problems.extend(setup.languages.check());
        setup.pins = std::mem::take(&mut self.setup.pins);
        if setup.settings.flavor != self.setup.settings.flavor {
            self.search
                .adjust(|options| options.flavor = setup.settings.flavor);
        }
        self.setup = setup;
        self.buffers
            .iter_mut()
            .for_each(|buffer| buffer.configure(&self.setup));
        self.report_problems(&problems);
        self.inform(self.disk.reload_notice.unwrap_or("Settings reloaded"));
    }

    pub(super) fn report_problems(&mut self, problems: &[Problem]) {
        let [first, rest @ ..] = problems else { return };
        let in_config = self
            .setup
            .dirs
            .config
            .as_ref()
            .and_then(|folder| first.file.strip_prefix(folder).ok());
        let first = Problem {
            file: in_config.unwrap_or(&first.file).to_owned(),
            ..first.clone()
        };
        let more = if rest.is_empty() {
            String::new()
        } else {
            format!(" ({} more: see lariat doctor)", rest.len())
        };
        self.complain(format!("{first}{more}"));
    }
}
