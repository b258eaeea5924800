//! Kills the editor at random moments while it edits and saves. The file must always be a version that was
//! saved, and recovery must give a state that the buffer really had.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::process::Signal;
use tempfile::TempDir;

use crate::pty::{LARIAT, Terminal};

const KILLS: u64 = 200;
/// Most of a round is spent waiting for its moment, so many run side by side.
const THREADS: u64 = 10;
const SAVE: &str = "\x13";
/// Ranges of pauses after a burst of keys, in microseconds.
const AROUND_THE_LOGS_WRITE: Range<u64> = 380_000..440_000;
const AROUND_A_SAVE: Range<u64> = 0..20_000;
const DURING_A_SAVE: Range<u64> = 0..12_000;

#[derive(Default)]
struct Round {
    /// Every text that the buffer has held, and those of them that were to be saved.
    states: Vec<String>,
    saved: Vec<String>,
}

impl Round {
    /// One key: a letter, a Backspace or a save.
    fn key(&mut self, random: &mut fastrand::Rng, cursor: &mut usize) -> String {
        let mut text = self.states[self.states.len() - 1].clone();
        let key = match random.u8(..8) {
            0 | 1 => {
                self.saved.push(text);
                return SAVE.into();
            }
            2 if *cursor > 0 => {
                *cursor = text.floor_char_boundary(*cursor - 1);
                text.remove(*cursor);
                '\x7f'
            }
            _ => {
                let letter = random.choice(['a', 'b', 'é', '東']).unwrap();
                text.insert(*cursor, letter);
                *cursor += letter.len_utf8();
                letter
            }
        };
        self.states.push(text);
        key.into()
    }
}

fn leftovers(home: &Path) -> Vec<PathBuf> {
    fs::read_dir(home.join(".local/state/lariat/recovery"))
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect()
}

/// The text that the editor offers to recover, if any.
fn recovered(home: &Path) -> Option<String> {
    if leftovers(home).is_empty() {
        return None;
    }
    let mut terminal = Terminal::run(home, &[LARIAT, "a.txt"]);
    let is_offered =
        |terminal: &Terminal| terminal.parser.screen().contents().contains("Recover it?");
    // A log that holds no work is removed instead.
    terminal.until(|terminal| is_offered(terminal) || leftovers(home).is_empty());
    if !is_offered(&terminal) {
        return None;
    }
    // Saving under another name works alike for the file's own buffer and for one kept apart.
    terminal
        .send("\r\x10save as\r")
        .see("Save as")
        .send("\x01out\r")
        .until(|_| home.join("out").exists());
    Some(fs::read_to_string(home.join("out")).unwrap())
}

/// Tells whether there was anything to recover.
fn kill_once(seed: u64) -> bool {
    let mut random = fastrand::Rng::with_seed(seed);
    let folder = TempDir::new().unwrap();
    let home = folder.path();
    let file = folder.path().join("a.txt");
    // A log holds a copy of a small file, but not of a large one.
    let original = "— a line of text\n".repeat(if random.bool() { 5 } else { 20_000 });
    fs::write(&file, &original).unwrap();
    let is_written_in_place = random.bool();
    if is_written_in_place {
        fs::hard_link(&file, home.join("link")).unwrap();
    }
    let mut round = Round {
        states: vec![original.clone()],
        saved: vec![original],
    };
    let mut cursor = 0;
    let mut terminal = Terminal::run(home, &[LARIAT, "a.txt"]);
    terminal.see("a line of text");
    // These pauses wait for nothing: they choose the moment of the kill.
    let first_pause = if random.bool() {
        AROUND_THE_LOGS_WRITE
    } else {
        AROUND_A_SAVE
    };
    for pause in [first_pause, DURING_A_SAVE] {
        let burst: String = (0..random.usize(1..8))
            .map(|_| round.key(&mut random, &mut cursor))
            .collect();
        terminal.send(&burst);
        std::thread::sleep(Duration::from_micros(random.u64(pause)));
    }
    terminal.signal(Signal::KILL).exit_status();

    let on_disk = String::from_utf8_lossy(&fs::read(&file).unwrap()).into_owned();
    let has_backup = leftovers(home)
        .iter()
        .any(|path| path.extension().is_some_and(|end| end == "backup"));
    let is_whole = round.saved.contains(&on_disk);
    assert!(
        is_whole || (is_written_in_place && has_backup),
        "seed {seed}: the file is torn"
    );
    let Some(text) = recovered(home) else {
        assert!(
            is_whole,
            "seed {seed}: a torn file was not offered for recovery"
        );
        return false;
    };
    assert!(
        round.states.contains(&text),
        "seed {seed}: recovered {:?}",
        text.lines().next()
    );
    true
}

#[test]
fn a_kill_at_any_moment_costs_no_file_and_invents_no_text() {
    let recoveries: usize = std::thread::scope(|scope| {
        let start = |first| {
            scope.spawn(move || {
                (first..KILLS)
                    .step_by(THREADS as usize)
                    .filter(|&seed| kill_once(seed))
                    .count()
            })
        };
        let threads: Vec<_> = (0..THREADS).map(start).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .sum()
    });
    assert!(recoveries > 0);
}
