//! `lariat doctor`: checks the configuration, and reports on the terminal, the clipboard and the folders.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::output::write_line;
use super::status::Status;
use crate::config::theme::ColorDepth;
use crate::config::{ClipboardMode, Dirs, Problem, suggestion};
use crate::editor::{self, Setup};
use crate::text::counted;
use crate::ui::clipboard::Clipboard;

#[derive(Debug, thiserror::Error)]
#[error("cannot find the current folder: {0}")]
pub struct NoCurrentFolder(#[from] io::Error);

pub fn run() -> Result<Status, NoCurrentFolder> {
    let (setup, mut problems) =
        editor::configuration_problems(Dirs::locate(), std::env::current_dir()?);
    problems.extend(setup.languages().check());
    problems.extend(unknown_languages(&setup));
    let facts = [
        ("version", env!("CARGO_PKG_VERSION").to_owned()),
        (
            "settings",
            settings_file(setup.dirs().settings_file().as_deref()),
        ),
        ("project", project_file(&setup)),
        ("state", state(setup.dirs().state.as_deref())),
        ("in use", in_use(&setup)),
        ("terminal", terminal(setup.color_depth())),
        ("keys", keys().into()),
        ("clipboard", clipboard(setup.settings().clipboard)),
    ];
    for (name, fact) in facts {
        write_line(&format!("{name:<10} {fact}"));
    }
    write_line("");
    if problems.is_empty() {
        write_line("No problems.");
        return Ok(Status::Done);
    }
    write_line(&format!("{}:", counted(problems.len(), "problem")));
    for problem in problems {
        write_line(&format!("  {problem}"));
    }
    Ok(Status::Negative)
}

/// The languages that have settings, and do not exist.
fn unknown_languages(setup: &Setup) -> Vec<Problem> {
    let known = setup.languages().names();
    let file = setup.dirs().settings_file().unwrap_or_default();
    let problem = |name| {
        let hint = suggestion(name, known.iter().map(String::as_str));
        Problem::new(&file, format!("there is no language \"{name}\"{hint}"))
    };
    let named = setup.settings().language_names();
    let unknown = named.filter(|name| !known.iter().any(|known| known == name));
    unknown.map(problem).collect()
}

fn settings_file(file: Option<&Path>) -> String {
    match file {
        Some(file) if file.exists() => file.display().to_string(),
        Some(file) => format!("{} (not there; the defaults apply)", file.display()),
        None => "none: neither HOME nor XDG_CONFIG_HOME is set".into(),
    }
}

fn project_file(setup: &Setup) -> String {
    match &setup.settings().project_file {
        Some(file) => file.display().to_string(),
        None => "no .lariat.toml".into(),
    }
}

fn state(folder: Option<&Path>) -> String {
    let nearest = folder.and_then(|folder| folder.ancestors().find(|path| path.exists()));
    let name = folder.map_or("none".into(), |folder| folder.display().to_string());
    if nearest.is_some_and(|path| tempfile::tempfile_in(path).is_ok()) {
        name
    } else {
        format!("{name} (cannot be written; recovery files go to a private temporary folder)")
    }
}

fn in_use(setup: &Setup) -> String {
    let settings = setup.settings();
    let languages = counted(setup.languages().names().len(), "language");
    format!(
        "theme {}, keymap {}, flavor {}, {languages}",
        settings.theme, settings.keymap, settings.flavor
    )
}

fn terminal(depth: ColorDepth) -> String {
    let name = std::env::var("TERM").unwrap_or_else(|_| "TERM is not set".into());
    let colours = match depth {
        ColorDepth::None => "no colour",
        ColorDepth::Ansi16 => "16 colours",
        ColorDepth::Ansi256 => "256 colours (COLORTERM=truecolor for more)",
        ColorDepth::True => "true colour",
    };
    match crossterm::terminal::size() {
        Ok((width, height)) if io::stdout().is_terminal() => {
            format!("{name}, {width}x{height}, {colours}")
        }
        _ => format!("{name}, {colours}; the output is not a terminal"),
    }
}

fn keys() -> &'static str {
    if !io::stdout().is_terminal() {
        "unknown"
    } else if crossterm::terminal::supports_keyboard_enhancement().unwrap_or(false) {
        "the kitty keyboard protocol"
    } else {
        "legacy (no Ctrl+Shift+letter)"
    }
}

fn clipboard(mode: ClipboardMode) -> String {
    let tmux = if std::env::var_os("TMUX").is_some() {
        "; tmux needs `set -g set-clipboard on`"
    } else {
        ""
    };
    match (mode, Clipboard::default().check()) {
        (ClipboardMode::Internal, _) => "the editor's own".into(),
        (ClipboardMode::Terminal, _) => format!("the terminal's, by OSC 52{tmux}"),
        (_, Ok(())) => "the system's".into(),
        (ClipboardMode::System, Err(cause)) => {
            format!("the editor's own, since the system's is out of reach: {cause}")
        }
        (ClipboardMode::Auto, Err(cause)) => {
            format!("the terminal's, by OSC 52, since {cause}{tmux}")
        }
    }
}
