//! `lariat import`: turns other editors' grammars, themes and snippets into files in the user's folder.
//!
//! It works in three steps. `sources` finds and reads what the paths hold. The modules for each format convert that
//! into a `Plan` of lariat's own files. `install` writes the plan.

mod glob;
mod grammar;
mod install;
mod language_configuration;
mod manifest;
mod plan;
mod snippets;
mod sources;
mod textmate;
mod theme;
mod vsix;

use std::io;
use std::path::PathBuf;

use super::output::write_line;
use crate::config::Dirs;
use crate::file::reason;
use plan::Plan;
use sources::Sources;

const EXAMPLES: &str = "Examples:
  lariat import Nix.tmLanguage.json
  lariat import Monokai.tmTheme
  lariat import ~/Downloads/Fortran.tmbundle
  lariat import ~/Downloads/gleam.vsix
  lariat import ~/.vscode/extensions";

/// Install TextMate or VS Code grammars, themes and snippets
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A grammar, a theme, a file of snippets, a .tmbundle, a .vsix, a VS Code extension's folder, or a folder of these
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("there is no home folder to import into: set XDG_CONFIG_HOME")]
    NoConfigFolder,
    #[error("{}: {}", .0.display(), reason(.1))]
    Unreadable(PathBuf, io::Error),
    #[error("nothing was imported: no grammar, theme or snippet could be taken")]
    NothingImported,
}

pub fn run(args: Args) -> Result<(), ImportError> {
    let config = Dirs::locate().config.ok_or(ImportError::NoConfigFolder)?;
    let mut plan = Plan::new(&config);
    let mut sources = Sources::default();
    for path in args.paths {
        if let Err(error) = path.metadata() {
            return Err(ImportError::Unreadable(path, error));
        }
        sources.add(&mut plan, &path);
    }
    convert(&mut sources, &mut plan);
    let report = install::install(plan, &config);
    for line in &report.installed {
        write_line(line);
    }
    for problem in &report.skipped {
        write_line(&format!("skipped {}", sources.with_archive_path(problem)));
    }
    if report.installed.is_empty() {
        return Err(ImportError::NothingImported);
    }
    write_line(&format!(
        "{} taken, {} skipped; see {}",
        report.installed.len(),
        report.skipped.len(),
        config.display()
    ));
    Ok(())
}

/// Grammars come first, since everything else refers to the languages that they make, whichever source it is in.
fn convert(sources: &mut Sources, plan: &mut Plan) {
    sources.drop_superseded_extensions(plan);
    manifest::add_grammars(plan, &sources.extensions);
    for file in &sources.grammars {
        grammar::add_standalone(plan, file);
    }
    for extension in &sources.extensions {
        manifest::add_languages(plan, extension);
    }
    for extension in &sources.extensions {
        manifest::add_snippets(plan, extension);
        manifest::add_themes(plan, extension);
    }
    for file in &sources.snippet_files {
        snippets::add_standalone(plan, file);
    }
    for file in &sources.bundle_items {
        textmate::add_item(plan, file);
    }
    for file in &sources.themes {
        theme::add(plan, &file.title(), file);
    }
}
