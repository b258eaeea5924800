//! `lariat doctor`: checks the configuration, and reports on the terminal, the clipboard and the folders.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use super::output::write_line;
use crate::config::theme::ColorDepth;
use crate::config::{ClipboardMode, Dirs, Problem, suggestion};
use crate::editor::Setup;
use crate::text::counted;
use crate::ui::clipboard::Clipboard;

/// Exits with 1 if the configuration has a mistake.
pub fn run() -> Result<ExitCode, String> {
    let here = std::env::current_dir()
        .map_err(|error| format!("cannot find the current folder: {error}"))?;
    let (setup, mut problems) = Setup::load(Dirs::locate(), here);
    problems.extend(setup.languages.check());
    let languages = setup.languages.names();
    let settings = &setup.settings;
    for name in settings
        .language_names()
        .filter(|name| !languages.iter().any(|known| known == name))
    {
        let cause = format!(
            "there is no language \"{name}\"{}",
            suggestion(name, languages.iter().map(String::as_str))
        );
        problems.push(Problem::new(
            &setup.dirs.settings_file().unwrap_or_default(),
            cause,
        ));
    }
    let facts = [
        ("version", env!("CARGO_PKG_VERSION").to_owned()),
        ("settings", presence(setup.dirs.settings_file().as_deref())),
        (
            "project",
            settings
                .project_file
                .as_ref()
                .map_or("no .lariat.toml".into(), |file| file.display().to_string()),
        ),
        ("state", state(setup.dirs.state.as_deref())),
        (
            "in use",
            format!(
                "theme {}, keymap {}, flavor {}, {}",
                settings.theme,
                settings.keymap,
                settings.flavor,
                counted(languages.len(), "language")
            ),
        ),
        ("terminal", terminal(setup.depth)),
        ("keys", keys().into()),
        ("clipboard", clipboard(settings.clipboard)),
    ];
    facts
        .iter()
        .for_each(|(name, fact)| write_line(&format!("{name:<10} {fact}")));
    write_line("");
    write_line(&if problems.is_empty() {
        "No problems.".into()
    } else {
        counted(problems.len(), "problem") + ":"
    });
    problems
        .iter()
        .for_each(|problem| write_line(&format!("  {problem}")));
    Ok(ExitCode::from(u8::from(!problems.is_empty())))
}

fn presence(file: Option<&Path>) -> String {
    match file {
        Some(file) => format!(
            "{}{}",
            file.display(),
            if file.exists() {
                ""
            } else {
                " (not there; the defaults apply)"
            }
        ),
        None => "none: neither HOME nor XDG_CONFIG_HOME is set".into(),
    }
}

fn state(folder: Option<&Path>) -> String {
    let writable = folder
        .and_then(|folder| folder.ancestors().find(|path| path.exists()))
        .is_some_and(|path| tempfile::tempfile_in(path).is_ok());
    let name = folder.map_or("none".into(), |folder| folder.display().to_string());
    if writable {
        name
    } else {
        format!("{name} (cannot be written; recovery files go to a private temporary folder)")
    }
}

fn terminal(depth: ColorDepth) -> String {
    let name = std::env::var("TERM").unwrap_or_else(|_| "TERM is not set".into());
    let colours = match depth {
        ColorDepth::None => "no colour",
        ColorDepth::Ansi16 => "16 colours",
        ColorDepth::Ansi256 => "256 colours (COLORTERM=truecolor for more)",
        ColorDepth::True => "true colour",
    };
    let (Ok((width, height)), true) = (crossterm::terminal::size(), io::stdout().is_terminal())
    else {
        return format!("{name}, {colours}; the output is not a terminal");
    };
    format!("{name}, {width}x{height}, {colours}")
}

fn keys() -> &'static str {
    match io::stdout()
        .is_terminal()
        .then(crossterm::terminal::supports_keyboard_enhancement)
    {
        Some(Ok(true)) => "the kitty keyboard protocol",
        Some(_) => "legacy (no Ctrl+Shift+letter)",
        None => "unknown",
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
