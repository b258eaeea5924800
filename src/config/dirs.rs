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
        let (config, state) = match BaseDirs::new() {
            Some(base) if USES_DOT_FOLDERS => {
                let home = base.home_dir();
                (Some(home.join(".config")), Some(home.join(".local/state")))
            }
            Some(base) => (
                Some(base.config_dir().into()),
                Some(base.data_local_dir().into()),
            ),
            None => (None, None),
        };
        Dirs {
            config: own_folder("XDG_CONFIG_HOME", config),
            state: own_folder("XDG_STATE_HOME", state),
        }
    }

    pub fn settings_file(&self) -> Option<PathBuf> {
        self.config
            .as_ref()
            .map(|folder| folder.join(Dirs::SETTINGS_FILE))
    }
}

/// Ours in the folder that the variable names, or else in the usual one. XDG says to disregard a relative path.
fn own_folder(variable: &str, usual: Option<PathBuf>) -> Option<PathBuf> {
    let chosen = env::var_os(variable).map(PathBuf::from);
    let parent = chosen.filter(|path| path.is_absolute()).or(usual)?;
    Some(parent.join("lariat"))
}
