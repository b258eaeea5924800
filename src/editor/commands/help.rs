//! The help page, and the cheat sheet of a search field.

use crate::config::{Action, spell};
use crate::editor::context::Context;
use crate::editor::dialogs::{Help, HelpLine, Item};
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::CommandResult;
use crate::editor::focus::Focus;
use crate::editor::input::{Bindings, CommandInfo};
use crate::editor::search::{CheatSheet, Construct, FormPart};
use crate::text::{Change, Selection};

/// The help page shows a command's second key too, if both fit in this many cells.
const HELP_KEYS_WIDTH: usize = 17;

/// The commands of the front page. With its heading and last line, they fit a screen of 24 rows.
const ESSENTIALS: [&str; 17] = [
    "save",
    "quit",
    "open",
    "switch-buffer",
    "undo",
    "redo",
    "cut",
    "copy",
    "paste",
    "find",
    "next-match",
    "replace",
    "project-search",
    "go-to-line",
    "go-to-symbol",
    "palette",
    "tutor",
];

/// The same under the vi keymap: actions, and what to say of them. Vim's users know the rest.
const VI_ESSENTIALS: [(&str, &str); 13] = [
    ("insert-mode before", "Type text, until Esc"),
    ("undo-change", "Undo"),
    (
        "search-forward",
        "Find as you type; F2 explains the pattern",
    ),
    ("search-again", "Go to the next match"),
    (
        "command-line",
        "Run :w, :q, :s with a preview, or any command by name",
    ),
    ("save", "Save"),
    ("quit", "Quit, asking about unsaved changes"),
    ("open", "Open a file of the project"),
    ("replace", "Replace, in a dialog with every option"),
    (
        "project-search",
        "Find and replace in all the project's files",
    ),
    ("go-to-symbol", "Go to a symbol"),
    ("palette", "List every command"),
    ("tutor", "Open the five-minute tutorial"),
];

/// In a pattern or a template it opens the cheat sheet, and from there the help page.
pub fn toggle_help(context: &mut Context, _: &Action) -> CommandResult {
    let form = context.search.form();
    let flavor = form.options().flavor;
    match (context.focus(), form.focus()) {
        (Focus::Help, _) => context.dialogs.close(),
        (Focus::Search(_), FormPart::Pattern) if !form.options().literal => {
            offer(
                context,
                &format!("{flavor} patterns"),
                CheatSheet::load().for_patterns(flavor),
            );
        }
        (Focus::Search(_), FormPart::Template) if !form.options().literal => {
            offer(
                context,
                &format!("{flavor} templates"),
                CheatSheet::load().for_templates(flavor),
            );
        }
        _ => show_page(context),
    }
    Ok(())
}

fn offer(context: &mut Context, title: &str, constructs: Vec<Construct>) {
    let title = match context.input.bindings().label_for("help", Focus::Picker) {
        Some(key) => format!("{title}; {key} for more"),
        None => title.to_owned(),
    };
    let with_item =
        |construct: Construct| (Item::new(&construct.spelling, &construct.means), construct);
    let options = constructs.into_iter().map(with_item).collect();
    context.pick(title, options, |context, construct| {
        insert(context, &construct)
    });
}

/// A construct with a gap goes around the selection. Any other takes its place, as typing does.
fn insert(context: &mut Context, construct: &Construct) -> CommandResult {
    context.edit(|text, selections| {
        let range = selections.primary().range();
        let Some((opener, closer)) = construct.brackets() else {
            return Edit::new(
                Change::single(range, &construct.spelling),
                Placement::Behind,
            );
        };
        let enclosed = format!("{opener}{}{closer}", text.slice(range.clone()));
        let cursor = Selection::cursor(range.end + opener.len());
        Edit::new(
            Change::single(range, &enclosed),
            Placement::At(vec![cursor]),
        )
    })
}

/// While the search form is open the pattern reference comes first, and otherwise the essentials.
fn show_page(context: &mut Context) {
    let bindings = context.input.bindings();
    let keys = key_lines(bindings);
    let reference = HelpLine::reference(context.search.form().options().flavor);
    let (front_page, sections) = if context.search.mode().is_some() {
        (Vec::new(), [reference, keys])
    } else {
        (essentials(bindings), [keys, reference])
    };
    let help = Help::new(front_page, sections.into_iter().flatten().collect());
    context.dialogs.show_help(help);
}

fn essentials(bindings: &Bindings) -> Vec<HelpLine> {
    let mut lines = vec![HelpLine::Heading("Essentials".to_owned())];
    if bindings.is_modal() {
        lines.extend(VI_ESSENTIALS.map(|(action, help)| HelpLine::Command {
            keys: format!("{:<HELP_KEYS_WIDTH$}", bindings.how_to(action)),
            help,
            name: "",
        }));
    } else {
        let commands = ESSENTIALS.iter().filter_map(|name| bindings.command(name));
        lines.extend(commands.map(|command| command_line(bindings, command)));
    }
    let more = "Type to search every command and the regex reference, or scroll down to them.";
    lines.extend(["", more].map(|text| HelpLine::Prose(text.to_owned())));
    lines
}

/// The commands by group.
fn key_lines(bindings: &Bindings) -> Vec<HelpLine> {
    let mut lines = Vec::new();
    for group in bindings
        .commands()
        .chunk_by(|one, next| one.group == next.group)
    {
        lines.push(HelpLine::Heading(group[0].group.to_owned()));
        lines.extend(group.iter().map(|command| command_line(bindings, command)));
        lines.push(HelpLine::Prose(String::new()));
    }
    lines
}

/// A command, with the keys that it has now.
fn command_line(bindings: &Bindings, command: &CommandInfo) -> HelpLine {
    let in_any_mode = bindings
        .of_modes()
        .filter(|binding| command.is_vi && binding.actions[0].command == command.name);
    let in_this_mode = bindings
        .keys_for(command.name, command.availability.home())
        .filter(|_| !command.is_vi);
    let all = in_any_mode
        .map(|binding| &binding.keys[..])
        .chain(in_this_mode);
    let mut keys: Vec<String> = all.take(2).map(spell).collect();
    if keys.join(", ").len() > HELP_KEYS_WIDTH {
        keys.truncate(1);
    }
    HelpLine::Command {
        keys: format!("{:<HELP_KEYS_WIDTH$}", keys.join(", ")),
        help: command.help,
        name: command.name,
    }
}
