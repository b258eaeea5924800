//! Where settings and state are kept.

use std::env;
use std::path::PathBuf;

use directories::BaseDirs;

use crate::platform::USES_DOT_FOLDERS;

/// Either folder is `None` when there is no home to put it in. Neither need exist.
#[derive(Clone, Debug, Default)]
pub struct Dirs {
    /// Settings, keymaps, themes and languages.
    pub config: Option<PathBuf>,
    /// Recovery files, histories and journals.
    pub state: Option<PathBuf>,
}

impl Dirs {
    pub const SETTINGS_FILE: &str = "config.toml";

    pub fn locate() -> Dirs {
        let base = BaseDirs::new();
        let folder =
            |variable: &str, under_home: &str, on_windows: fn(&BaseDirs) -> &std::path::Path| {
                let chosen = env::var_os(variable)
                    .map(PathBuf::from)
                    .filter(|path| path.is_absolute());
                let usual = |base: &BaseDirs| match USES_DOT_FOLDERS {
                    true => base.home_dir().join(under_home),
                    false => on_windows(base).to_owned(),
                };
                chosen
                    .or_else(|| base.as_ref().map(usual))
                    .map(|path| path.join("lariat"))
            };
        Dirs {
            config: folder("XDG_CONFIG_HOME", ".config", BaseDirs::config_dir),
            state: folder("XDG_STATE_HOME", ".local/state", BaseDirs::data_local_dir),
        }
    }

    pub fn settings_file(&self) -> Option<PathBuf> {
        self.config
            .as_ref()
            .map(|folder| folder.join(Dirs::SETTINGS_FILE))
    }
}
