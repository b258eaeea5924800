//! `lariat import`: turns other editors' grammars, themes and snippets into files in the user's folder.
//! Everything is read first, into a `Harvest`, and then written.

mod extension;
mod harvest;
mod install;
mod textmate;
mod theme;

use std::path::{Path, PathBuf};

use super::output::write_line;
use crate::config::Dirs;
use crate::file::reason;
use crate::syntax::Languages;
use harvest::Harvest;

/// Folders are searched to this depth.
const MAX_DEPTH: usize = 6;
/// In a folder, only files that end in one of these are looked at.
const ENDINGS: [&str; 12] = [
    "json",
    "jsonc",
    "code-snippets",
    "plist",
    "tmlanguage",
    "tmtheme",
    "tmsnippet",
    "tmpreferences",
    "tmcommand",
    "tmmacro",
    "tmdragcommand",
    "json-tmlanguage",
];

const EXAMPLES: &str = "Examples:
  lariat import Nix.tmLanguage.json
  lariat import Monokai.tmTheme
  lariat import ~/Downloads/Fortran.tmbundle
  lariat import ~/.vscode/extensions";

/// Install TextMate or VS Code grammars, themes and snippets
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A grammar, a theme, a file of snippets, a .tmbundle, a VS Code extension's folder, or a folder of these
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<(), String> {
    let config = Dirs::locate()
        .config
        .ok_or("there is no home folder to import into: set XDG_CONFIG_HOME")?;
    let mut harvest = Harvest::new(Languages::new(Some(&config)));
    for path in &args.paths {
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => take_folder(&mut harvest, path, 0),
            Ok(_) => textmate::take_file(&mut harvest, path),
            Err(error) => return Err(format!("{}: {}", path.display(), reason(&error))),
        }
    }
    textmate::attach_by_scope(&mut harvest);
    let taken = install::install(&mut harvest, &config);
    taken.iter().for_each(|line| write_line(line));
    harvest
        .skipped
        .iter()
        .for_each(|problem| write_line(&format!("skipped {problem}")));
    if taken.is_empty() {
        return Err("nothing was imported: no grammar, theme or snippet could be taken".into());
    }
    write_line(&format!(
        "{} taken, {} skipped; see {}",
        taken.len(),
        harvest.skipped.len(),
        config.display()
    ));
    Ok(())
}

fn take_folder(harvest: &mut Harvest, folder: &Path, depth: usize) {
    if extension::take(harvest, folder) {
        return;
    }
    let mut paths: Vec<PathBuf> = match folder.read_dir() {
        Ok(listing) => listing.flatten().map(|entry| entry.path()).collect(),
        Err(error) => return harvest.skip(folder, reason(&error)),
    };
    paths.sort();
    for path in paths {
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        if name.starts_with('.') || ["node_modules", "info.plist"].contains(&name.as_str()) {
            continue;
        }
        match path.is_dir() {
            true if depth < MAX_DEPTH => take_folder(harvest, &path, depth + 1),
            true => harvest.skip(&path, format!("more than {MAX_DEPTH} folders deep")),
            false
                if name
                    .rsplit_once('.')
                    .is_some_and(|(_, ending)| ENDINGS.contains(&ending)) =>
            {
                textmate::take_file(harvest, &path);
            }
            false => {}
        }
    }
}
