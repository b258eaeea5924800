//! Random texts and input, for the tests that play with the whole editor.

use fastrand::Rng;

use super::{Session, character};
use crate::config::Action;
use crate::editor::Input;
use crate::editor::dialogs::Dialog;

/// Nothing here spells a path outside the test's folder, or a program for the filter to run.
const PIECES: [&str; 20] = [
    "q",
    "zz",
    " ",
    "\t",
    "\n",
    "\r\n",
    "\n    ",
    "(",
    ")",
    "{",
    "}",
    "漢",
    "e\u{301}",
    "\u{301}",
    "👩‍👩‍👧",
    "\u{200D}",
    "🇸",
    "$",
    "2",
    "#",
];
const FILE_NAMES: [&str; 4] = ["a.rs", "a.py", "a.md", "a.txt"];
/// These leave the test's folder, end the buffer under test, run a program, or spend the test's time on the disk.
const AVOIDED: &[&str] = &[
    "browse",
    "close",
    "filter",
    "play-macro-to-end",
    "save-macro",
    "run-command",
    "tutor",
    "open-settings",
    "open-language",
    "reload-settings",
    "save-highlight",
];

/// The seeds of some rounds. `MONKEY_SEED` plays other games.
pub fn seeds(rounds: u64) -> std::ops::Range<u64> {
    let first = std::env::var("MONKEY_SEED").map_or(0, |seed| seed.parse().unwrap());
    first..first + rounds
}

/// Plays a game with each seed, on a few threads.
pub fn play_all(seeds: std::ops::Range<u64>, play: fn(u64)) {
    const LANES: usize = 4;
    std::thread::scope(|scope| {
        for lane in 0..LANES {
            let seeds = seeds.clone().skip(lane).step_by(LANES);
            scope.spawn(move || seeds.for_each(play));
        }
    });
}

pub fn file_name(random: &mut Rng) -> &'static str {
    FILE_NAMES[random.usize(..FILE_NAMES.len())]
}

pub fn scribble(random: &mut Rng, most_pieces: usize) -> String {
    (0..random.usize(1..=most_pieces))
        .map(|_| PIECES[random.usize(..PIECES.len())])
        .collect()
}

/// A command, a bound key sequence, some typing or a paste. It suits the focus that the session has now.
pub fn inputs(session: &Session, random: &mut Rng) -> Vec<Input> {
    let bindings = session.editor.input().bindings();
    let action = |name| vec![Input::Action(Action::new(name))];
    // From a list of folders, the game could climb out of its own and change other files.
    if let Some(Dialog::Picker(picker)) = session.editor.dialog()
        && picker.item(0).is_some_and(|item| item.label == "../")
    {
        return action("cancel");
    }
    match random.u8(..88) {
        0..35 => {
            let commands = bindings.commands().iter();
            let allowed: Vec<_> = commands
                .filter(|command| !AVOIDED.contains(&command.name))
                .collect();
            action(allowed[random.usize(..allowed.len())].name)
        }
        35..55 => {
            // A key that cancels would also stop a job that happens to be slow, so `cancel` comes by name.
            let is_allowed =
                |action: &Action| action.command != "cancel" && !AVOIDED.contains(&action.command);
            let bound = bindings.under(session.editor.focus());
            let allowed: Vec<_> = bound
                .filter(|binding| binding.actions.iter().all(is_allowed))
                .collect();
            let keys = &allowed[random.usize(..allowed.len())].keys;
            keys.iter().copied().map(Input::Key).collect()
        }
        55..72 => {
            let typed = scribble(random, 1).replace(char::is_control, "");
            typed.chars().map(character).collect()
        }
        72..77 => vec![Input::Paste(scribble(random, 6))],
        77..83 => action("cancel"),
        _ => action("accept"),
    }
}
