//! What is done in each editor. A scenario ends when its result is on the screen, and any file that
//! it saves is checked.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use regex::Regex;

use super::rivals::Editor;
use super::terminal::Terminal;
use crate::report;
use crate::texts::{Kind, MEGABYTE, Writer};

const FIRST_LINE: &str = "first-line";
const LAST_LINE: &str = "last-line";
const QUIET: Duration = Duration::from_millis(300);

/// It matches only in the last line. No editor shows the text that it matches until it has found it.
const RARE_PATTERN: &str = "[a-z]ast-l[aeiou]ne";
const COMMON_PATTERN: &str = "took=[0-9][0-9]*ms.user";
const REPLACEMENT: &str = "user";

pub struct Files {
    code: String,
    log: String,
    long_line: String,
}

impl Files {
    pub fn new(log: &str) -> Files {
        let code = Writer::new(Kind::C).text(MEGABYTE);
        let code: String = code.split_inclusive('\n').take(10_000).collect();
        let records = Writer::new(Kind::Json).text(20 * MEGABYTE);
        let line_break = if log.ends_with('\n') { "" } else { "\n" };
        Files {
            code: format!("\n// {FIRST_LINE}\n{code}"),
            log: format!("{FIRST_LINE} took=1ms user\n{log}{line_break}{LAST_LINE}\n"),
            long_line: format!("{FIRST_LINE} {} {LAST_LINE}\n", records.replace('\n', ",")),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Figures {
    pub time: Duration,
    pub memory: Option<u64>,
}

/// One editor on a fresh copy of one file.
pub struct Trial<'a> {
    pub editor: &'a Editor,
    pub program: OsString,
    pub files: &'a Files,
    pub home: tempfile::TempDir,
}

/// `None` if the editor has no way to do it.
type Outcome = Result<Option<Figures>>;

pub struct Scenario {
    pub name: &'static str,
    pub play: fn(&Trial) -> Outcome,
}

macro_rules! scenarios {
    ($($name:literal => $play:ident,)*) => { &[$(Scenario { name: $name, play: $play }),*] };
}

pub const SCENARIOS: &[Scenario] = scenarios![
    "Start on 10,000 lines of C" => start,
    "A key, until it is on the screen" => key_to_paint,
    "A key at the end of a 20 MB line" => key_in_long_line,
    "The log: open it" => open_log,
    "The log: open it at its last line" => last_line,
    "The log: find a pattern at its end" => find,
    "The log: replace all, and save" => replace_all,
    "The log: undo a replace-all" => undo,
    "The log: delete the matching lines, and save" => delete_lines,
    "The log: save" => save,
];

/// These use lariat's own keys.
pub const OWN_SCENARIOS: &[Scenario] = scenarios![
    "Esc during a replace-all in the log" => cancel,
    "Enter at 5,000 cursors in C" => many_cursors,
    "20,000 separate edits in C, all of which can be undone" => many_edits,
];

impl Trial<'_> {
    /// The editor shows the file's start, and the time that took.
    fn open(&self, name: &str, content: &str) -> Result<(Terminal, Duration)> {
        write_and_sync(&self.home.path().join(name), content)?;
        let arguments = [self.editor.arguments, &[name]].concat();
        let mut terminal = Terminal::start(&self.program, &arguments, self.home.path())?;
        let shown = terminal.wait_for(FIRST_LINE)?;
        let time = shown.saturating_duration_since(terminal.started);
        Ok((terminal, time))
    }

    fn idle_on(&self, name: &str, content: &str) -> Result<Terminal> {
        let (mut terminal, _) = self.open(name, content)?;
        terminal.settle(QUIET);
        Ok(terminal)
    }

    /// An editor may show the start of a file while it reads the rest, so this looks at the end first.
    fn idle_on_log(&self) -> Result<Terminal> {
        let (mut terminal, _) = self.open("input.log", &self.files.log)?;
        terminal.time(self.editor.keys.last_line, LAST_LINE)?;
        terminal.time(self.editor.keys.first_line, FIRST_LINE)?;
        terminal.settle(QUIET);
        Ok(terminal)
    }

    /// Times some keys and the save after them.
    fn edit_log_and_save(&self, keys: &str, expected: &str) -> Outcome {
        let own = &self.editor.keys;
        let mut terminal = self.idle_on_log()?;
        let time = terminal.time(&(keys.to_owned() + own.save), own.saved)?;
        let saved = fs::read_to_string(self.home.path().join("input.log"))?;
        ensure!(saved == expected, "the saved file is wrong");
        figures(&terminal, time)
    }

    fn replace_all_keys(&self) -> String {
        let keys = self.editor.keys.replace_all;
        keys.replace("{pattern}", COMMON_PATTERN)
            .replace("{replacement}", REPLACEMENT)
    }
}

fn figures(terminal: &Terminal, time: Duration) -> Outcome {
    let memory = terminal.peak_memory();
    Ok(Some(Figures { time, memory }))
}

fn write_and_sync(path: &std::path::Path, content: &str) -> Result<Duration> {
    let started = Instant::now();
    let mut file = File::create(path)?;
    file.write_all(content.as_bytes())?;
    file.sync_all()?;
    Ok(started.elapsed())
}

/// What no editor that syncs can beat at saving the log.
pub fn plain_save(files: &Files) -> Result<Duration> {
    write_and_sync(&tempfile::tempdir()?.path().join("input.log"), &files.log)
}

/// The median time of single keys, each typed into an idle editor.
fn type_slowly(terminal: &mut Terminal, keys: usize) -> Outcome {
    let mut typed = String::new();
    let mut times = Vec::new();
    for key in "zq".chars().cycle().take(keys) {
        typed.push(key);
        times.push(terminal.time(&key.to_string(), &typed)?);
        terminal.settle(Duration::from_millis(20));
    }
    figures(
        terminal,
        report::median(times).context("nothing was typed")?,
    )
}

fn start(trial: &Trial) -> Outcome {
    let (terminal, time) = trial.open("input.c", &trial.files.code)?;
    figures(&terminal, time)
}

fn key_to_paint(trial: &Trial) -> Outcome {
    let mut terminal = trial.idle_on("input.c", &trial.files.code)?;
    terminal.send(trial.editor.keys.start_typing)?;
    terminal.settle(QUIET);
    type_slowly(&mut terminal, 40)
}

fn key_in_long_line(trial: &Trial) -> Outcome {
    let mut terminal = trial.idle_on("input.txt", &trial.files.long_line)?;
    terminal.time(trial.editor.keys.line_end, LAST_LINE)?;
    terminal.settle(QUIET);
    type_slowly(&mut terminal, 3)
}

fn open_log(trial: &Trial) -> Outcome {
    let (_, time) = trial.open("input.log", &trial.files.log)?;
    Ok(Some(Figures { time, memory: None }))
}

fn last_line(trial: &Trial) -> Outcome {
    let (mut terminal, _) = trial.open("input.log", &trial.files.log)?;
    terminal.send(trial.editor.keys.last_line)?;
    let shown = terminal.wait_for(LAST_LINE)?;
    figures(&terminal, shown - terminal.started)
}

fn find(trial: &Trial) -> Outcome {
    let mut terminal = trial.idle_on_log()?;
    let keys = trial.editor.keys.find.replace("{pattern}", RARE_PATTERN);
    let time = terminal.time(&keys, LAST_LINE)?;
    figures(&terminal, time)
}

fn replace_all(trial: &Trial) -> Outcome {
    let expected = Regex::new(COMMON_PATTERN)?.replace_all(&trial.files.log, REPLACEMENT);
    trial.edit_log_and_save(&trial.replace_all_keys(), &expected)
}

fn undo(trial: &Trial) -> Outcome {
    let keys = &trial.editor.keys;
    let Some(undo) = keys.undo else {
        return Ok(None);
    };
    let mut terminal = trial.idle_on_log()?;
    let replace_all = trial.replace_all_keys() + keys.first_line;
    terminal.time(&replace_all, &format!("{FIRST_LINE} {REPLACEMENT}"))?;
    terminal.settle(QUIET);
    let keys = undo.to_owned() + keys.first_line;
    let time = terminal.time(&keys, &format!("{FIRST_LINE} took"))?;
    figures(&terminal, time)
}

fn delete_lines(trial: &Trial) -> Outcome {
    const PATTERN: &str = "status=404";
    let Some(keys) = trial.editor.keys.delete_lines else {
        return Ok(None);
    };
    let lines = trial.files.log.split_inclusive('\n');
    let expected: String = lines.filter(|line| !line.contains(PATTERN)).collect();
    trial.edit_log_and_save(&keys.replace("{pattern}", PATTERN), &expected)
}

fn save(trial: &Trial) -> Outcome {
    let delete = trial.editor.keys.delete_character;
    trial.edit_log_and_save(delete, &trial.files.log[1..])
}

fn cancel(trial: &Trial) -> Outcome {
    let mut terminal = trial.idle_on_log()?;
    terminal.time("\x12\\w\t$0$0\x1ba", "Replacing…")?;
    let time = terminal.time("\x1b", "cancelled")?;
    Ok(Some(Figures { time, memory: None }))
}

fn many_cursors(trial: &Trial) -> Outcome {
    let mut terminal = trial.idle_on("input.c", &trial.files.code)?;
    terminal.send("\x075000\r\x1b[F\x1b[1;6H\x10split-into-lines\r")?;
    terminal.wait_for("5000 ")?;
    terminal.settle(QUIET);
    let time = terminal.time("\r", "input.c +")?;
    figures(&terminal, time)
}

fn many_edits(trial: &Trial) -> Outcome {
    let mut terminal = trial.idle_on("input.c", &trial.files.code)?;
    let keys = "x\x1b[B".repeat(10_000) + &"y\x1b[A".repeat(10_000);
    let time = terminal.time(&(keys + trial.editor.keys.save), trial.editor.keys.saved)?;
    let saved = fs::metadata(trial.home.path().join("input.c"))?.len();
    ensure!(
        saved == trial.files.code.len() as u64 + 20_000,
        "the saved file is wrong"
    );
    figures(&terminal, time)
}
