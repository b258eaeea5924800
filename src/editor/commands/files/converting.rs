//! Changing how the active document is stored: its encoding and its line endings. Undo takes that back.

use super::rereading::reload;
use crate::config::{Action, Charset};
use crate::editor::context::Context;
use crate::editor::dialogs::Item;
use crate::editor::edit::Edit;
use crate::editor::error::CommandResult;
use crate::file::{self, Encoding, Format};
use crate::text::{Change, LineEnding};

fn encodings() -> impl Iterator<Item = Encoding> {
    Encoding::names()
        .iter()
        .filter_map(|name| Encoding::for_label(name))
}

pub fn reopen_with_encoding(context: &mut Context, action: &Action) -> CommandResult {
    let options = encodings().map(|encoding| (Item::new(encoding.name(), ""), encoding));
    context.ask_choice(
        action,
        "Reopen with encoding",
        options.collect(),
        |context, encoding| reload(context, Some(encoding)),
    )
}

pub fn choose_encoding(context: &mut Context, action: &Action) -> CommandResult {
    let mut options = Vec::new();
    for encoding in encodings() {
        options.push((
            Item::new(encoding.name(), ""),
            Charset {
                encoding,
                bom: false,
            },
        ));
        if !encoding.bom().is_empty() {
            options.push((
                Item::new(format!("{} with BOM", encoding.name()), ""),
                Charset {
                    encoding,
                    bom: true,
                },
            ));
        }
    }
    context.ask_choice(action, "Convert to encoding", options, convert_encoding)
}

pub fn convert_encoding(
    context: &mut Context,
    Charset { encoding, bom }: Charset,
) -> CommandResult {
    context.check_writable()?;
    let transaction = Edit::of(Change::default()).prepare(&context.workspace.snapshot());
    let format = Format {
        encoding,
        bom,
        ..context.document().format().clone()
    };
    Ok(context
        .workspace
        .commit_to(context.document().id(), &transaction, format)?)
}

pub fn choose_line_endings(context: &mut Context, action: &Action) -> CommandResult {
    let endings = [
        (LineEnding::Lf, "Linux, macOS"),
        (LineEnding::CrLf, "Windows"),
        (LineEnding::Cr, "classic Mac OS"),
    ];
    let options = endings.map(|(ending, users)| (Item::new(ending.name(), users), ending));
    context.ask_choice(action, "Line endings", options.into(), |context, ending| {
        context.check_writable()?;
        let before = context.workspace.snapshot();
        let work =
            move |_: &_| Edit::of(file::convert_endings(&before.text, ending)).prepare(&before);
        context.run_job("Converting", work, move |context, transaction| {
            let format = Format {
                ending,
                mixed: false,
                ..context.document().format().clone()
            };
            Ok(context
                .workspace
                .commit_to(context.document().id(), &transaction, format)?)
        })
    })
}
