//! The help page, and the cheat sheet of a search field.

use crate::config::{Action, spell};
use crate::editor::context::Context;
use crate::editor::dialogs::{Help, HelpLine, Item};
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::CommandResult;
use crate::editor::focus::Focus;
use crate::editor::input::Bindings;
use crate::editor::search::{CheatSheet, Construct, FormPart};
use crate::text::{Change, Selection};

/// The help page shows a command's second key too, if both fit in this many cells.
const HELP_KEYS_WIDTH: usize = 17;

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

/// While the search form is open the pattern reference comes first, and otherwise the keys.
fn show_page(context: &mut Context) {
    let keys = key_lines(context.input.bindings());
    let reference = HelpLine::reference(context.search.form().options().flavor);
    let sections = if context.search.mode().is_some() {
        [reference, keys]
    } else {
        [keys, reference]
    };
    context
        .dialogs
        .show_help(Help::new(sections.into_iter().flatten().collect()));
}

/// The commands by group, with the keys that they have now.
fn key_lines(bindings: &Bindings) -> Vec<HelpLine> {
    let mut lines = Vec::new();
    for group in bindings
        .commands()
        .chunk_by(|one, next| one.group == next.group)
    {
        lines.push(HelpLine::Heading(group[0].group.to_owned()));
        for command in group {
            let mut keys: Vec<String> = bindings
                .keys_for(command.name, command.availability.home())
                .take(2)
                .map(spell)
                .collect();
            if keys.join(", ").len() > HELP_KEYS_WIDTH {
                keys.truncate(1);
            }
            let keys = format!("{:<HELP_KEYS_WIDTH$}", keys.join(", "));
            lines.push(HelpLine::Command {
                keys,
                help: command.help,
                name: command.name,
            });
        }
        lines.push(HelpLine::Prose(String::new()));
    }
    lines
}
