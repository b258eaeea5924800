//! The Ex commands that there are.

use super::{Call, buffers, global, lines, options, sort, substitute};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::error::CommandResult;
use crate::editor::playback::Cue;
use crate::editor::view::Split;
use crate::text::Direction::{Backward, Forward};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lines {
    None,
    Range,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    None,
    /// It ends at a `|`, where the next command starts.
    UpToBar,
    /// The same, and it is completed as a path.
    Path,
    /// The rest of the line.
    Rest,
    /// The same, with any `!` that follows the name.
    Raw,
}

type Run = fn(&mut Context, &Call) -> CommandResult;

pub struct ExCommand {
    pub name: &'static str,
    /// So many of its first letters are enough.
    shortest: usize,
    pub lines: Lines,
    pub argument: Argument,
    pub run: Run,
}

const fn ranged(name: &'static str, shortest: usize, argument: Argument, run: Run) -> ExCommand {
    ExCommand {
        name,
        shortest,
        lines: Lines::Range,
        argument,
        run,
    }
}

const fn plain(name: &'static str, shortest: usize, argument: Argument, run: Run) -> ExCommand {
    ExCommand {
        lines: Lines::None,
        ..ranged(name, shortest, argument, run)
    }
}

/// Runs one of lariat's commands.
pub fn own(context: &mut Context, name: &'static str) -> CommandResult {
    context.play([Cue::Action(Action::new(name))])
}

pub const SUBSTITUTE: &str = "substitute";

const COMMANDS: &[ExCommand] = {
    use Argument::{None, Path, Raw, Rest, UpToBar};
    &[
        ranged(SUBSTITUTE, 1, Raw, substitute::substitute),
        ranged("&", 1, Raw, substitute::again),
        ranged("~", 1, Raw, substitute::again_with_last_search),
        ranged("global", 1, Rest, global::global),
        ranged("vglobal", 1, Rest, global::inverted),
        ranged("normal", 4, Rest, global::normal),
        ranged("delete", 1, UpToBar, lines::delete),
        ranged("yank", 1, UpToBar, lines::yank),
        ranged("put", 2, UpToBar, lines::put),
        ranged("move", 1, UpToBar, lines::move_lines),
        ranged("copy", 2, UpToBar, lines::copy),
        ranged("t", 1, UpToBar, lines::copy),
        ranged("join", 1, UpToBar, lines::join),
        ranged(">", 1, UpToBar, |context, call| {
            lines::shift(context, call, Forward)
        }),
        ranged("<", 1, UpToBar, |context, call| {
            lines::shift(context, call, Backward)
        }),
        ranged("sort", 3, Rest, sort::sort),
        ranged("mark", 2, UpToBar, lines::mark),
        ranged("k", 1, UpToBar, lines::mark),
        ranged("print", 1, None, lines::print),
        ranged("=", 1, None, lines::tell_number),
        ranged("read", 1, Raw, buffers::read),
        ranged("!", 1, Raw, buffers::shell),
        plain("undo", 1, None, |context, _| own(context, "undo-change")),
        plain("redo", 3, None, |context, _| own(context, "redo-change")),
        ranged("write", 1, Path, buffers::write),
        plain("update", 2, None, buffers::update),
        plain("saveas", 3, Path, buffers::save_as),
        plain("wall", 2, None, |context, _| own(context, "save-all")),
        plain("wq", 2, Path, buffers::write_and_quit),
        plain("xit", 1, None, buffers::update_and_quit),
        plain("exit", 3, None, buffers::update_and_quit),
        plain("wqall", 3, None, buffers::write_all_and_quit),
        plain("xall", 2, None, buffers::write_all_and_quit),
        plain("quit", 1, None, buffers::quit),
        plain("qall", 2, None, buffers::quit_all),
        plain("quitall", 5, None, buffers::quit_all),
        plain("cquit", 2, None, |context, _| own(context, "abort")),
        plain("edit", 1, Path, buffers::edit),
        plain("enew", 3, None, |context, _| own(context, "new")),
        plain("buffer", 1, UpToBar, buffers::switch),
        plain("bnext", 2, None, |context, _| own(context, "next-buffer")),
        plain("bprevious", 2, None, |context, _| {
            own(context, "previous-buffer")
        }),
        plain("next", 1, None, |context, _| own(context, "next-buffer")),
        plain("previous", 4, None, |context, _| {
            own(context, "previous-buffer")
        }),
        plain("bdelete", 2, None, buffers::delete),
        plain("buffers", 7, None, |context, _| {
            own(context, "switch-buffer")
        }),
        plain("ls", 2, None, |context, _| own(context, "switch-buffer")),
        plain("split", 2, Path, |context, call| {
            buffers::split(context, call, Split::Stacked)
        }),
        plain("vsplit", 2, Path, |context, call| {
            buffers::split(context, call, Split::SideBySide)
        }),
        plain("close", 3, None, |context, _| own(context, "close-pane")),
        plain("only", 2, None, |context, _| {
            own(context, "close-other-panes")
        }),
        plain("cnext", 2, None, |context, _| own(context, "next-problem")),
        plain("cprevious", 2, None, |context, _| {
            own(context, "previous-problem")
        }),
        plain("make", 3, Rest, buffers::make),
        plain("nohlsearch", 3, None, options::clear_matches),
        plain("set", 2, UpToBar, options::set),
        plain("setlocal", 4, UpToBar, options::set),
        plain("registers", 3, None, options::list_registers),
        plain("marks", 5, None, options::list_marks),
        plain("help", 1, Rest, |context, _| own(context, "help")),
    ]
};

/// The command that some letters are short for.
pub fn find(typed: &str) -> Option<&'static ExCommand> {
    let fits =
        |command: &&ExCommand| typed.len() >= command.shortest && command.name.starts_with(typed);
    COMMANDS.iter().find(fits)
}

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    let names = COMMANDS.iter().map(|command| command.name);
    names.filter(|name| name.len() > 1)
}

/// Whether a name is one of the commonest that scripts and configuration files use.
pub fn is_script(name: &str) -> bool {
    const NAMES: [&str; 12] = [
        "let", "if", "for", "while", "function", "call", "echo", "exe", "execute", "source",
        "autocmd", "command",
    ];
    NAMES.contains(&name) || name.ends_with("map")
}
