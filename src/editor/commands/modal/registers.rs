//! vi's registers. They are the clipboard's named clips; this has the rules on which one gets what.
//!
//! `"` holds whatever was last yanked or deleted, `0` the last yank, `1` to `9` the last deletions
//! of lines, and `-` the last small one. `+` and `*` are the system's clipboard.

use crate::config::Action;
use crate::editor::clipboard::Clip;
use crate::editor::commands::clipboard::{share, with_shared_clip};
use crate::editor::context::Context;
use crate::editor::error::{CommandResult, ViError};

pub const UNNAMED: char = '"';
pub const LAST_INSERTED: char = '.';
pub const LAST_COMMAND: char = ':';
const LAST_YANK: char = '0';
const SMALL_DELETION: char = '-';
const NUMBERED: [char; 9] = ['1', '2', '3', '4', '5', '6', '7', '8', '9'];
pub const BLACK_HOLE: char = '_';
const READ_ONLY: &str = ".:/%";

/// How a clip was taken from the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taking {
    Yank,
    /// Deleted, from within one line.
    Small,
    /// The same, with a motion that jumps.
    Far,
    /// Deleted, from more than one line or as a whole line.
    Lines,
}

pub fn is_name(name: char) -> bool {
    name.is_ascii_alphanumeric() || "\"-_+*".contains(name) || READ_ONLY.contains(name)
}

pub fn check_writable(name: Option<char>) -> Result<(), ViError> {
    match name {
        Some(name) if READ_ONLY.contains(name) => Err(ViError::ReadOnlyRegister(name)),
        Some(name) if !is_name(name) => Err(ViError::NoSuchRegister(name)),
        _ => Ok(()),
    }
}

/// Makes the next command use a register.
pub fn choose(context: &mut Context, action: &Action) -> CommandResult {
    match context.input.character_for(action) {
        Some(name) if is_name(name) => context.input.hold_register(name, action.count),
        Some(name) => return Err(ViError::NoSuchRegister(name).into()),
        None => {}
    }
    Ok(())
}

/// Fills one register, and gives what it then holds. A capital adds to its small letter's register.
pub fn write(context: &mut Context, name: char, mut clip: Clip) -> Clip {
    if matches!(name, '+' | '*') {
        share(context, &clip);
        context.clipboard.set(None, clip.clone());
        return clip;
    }
    let own = Some(name.to_ascii_lowercase());
    if name.is_ascii_uppercase() {
        clip = context.clipboard.get(own).followed_by(&clip);
    }
    context.clipboard.set(own, clip.clone());
    clip
}

/// Fills the registers that a yank or a deletion fills.
pub fn store(context: &mut Context, name: Option<char>, clip: Clip, taking: Taking) {
    let name = name.filter(|&name| name != UNNAMED);
    if name == Some(BLACK_HOLE) {
        return;
    }
    let named = name.map(|name| write(context, name, clip.clone()));
    let clipboard = &mut context.clipboard;
    if matches!(taking, Taking::Far | Taking::Lines) {
        for pair in NUMBERED.windows(2).rev() {
            clipboard.set(Some(pair[1]), clipboard.get(Some(pair[0])));
        }
        clipboard.set(Some(NUMBERED[0]), clip.clone());
    }
    match (name, taking) {
        (None, Taking::Yank) => clipboard.set(Some(LAST_YANK), clip.clone()),
        (None, Taking::Small | Taking::Far) => clipboard.set(Some(SMALL_DELETION), clip.clone()),
        _ => {}
    }
    clipboard.set(Some(UNNAMED), named.unwrap_or(clip));
}

/// What a register holds, without asking the system's clipboard.
pub fn peek(context: &Context, name: char) -> Clip {
    match name {
        '/' => Clip::foreign(&context.search.form().pattern().value()),
        '%' => Clip::foreign(context.document().name()),
        '+' | '*' => context.clipboard.get(None),
        _ => context.clipboard.get(Some(name.to_ascii_lowercase())),
    }
}

/// Calls `then` with what a register holds. Reading the system's clipboard is a job.
pub fn read(
    context: &mut Context,
    name: char,
    then: impl FnOnce(&mut Context, Clip) -> CommandResult + 'static,
) -> CommandResult {
    match name {
        '+' | '*' => with_shared_clip(context, |context, clip| {
            then(context, clip.with_kind_guessed())
        }),
        _ if is_name(name) => then(context, peek(context, name)),
        _ => Err(ViError::NoSuchRegister(name).into()),
    }
}

/// The register that `.` uses after this one: each repeat of a put takes the next older deletion.
pub fn after(name: char) -> char {
    let mut later = NUMBERED
        .into_iter()
        .skip_while(|&numbered| numbered != name);
    later.nth(1).unwrap_or(name)
}
