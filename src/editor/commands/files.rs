//! The commands on buffers and their files. `editor::files` does the work.

use super::Scope::{Buffer, Page};
use super::{Command, command};
use crate::editor::dialogs::Item;
use crate::editor::edit::{Edit, Place};
use crate::editor::{Editor, Request};
use crate::file::{self, Encoding, Format};
use crate::text::{Change, LineEnding};

pub const COMMANDS: &[Command] = &[
    command("save", Page, "Save", |editor| editor.save(None)),
    command("save-as", Page, "Save under another name", |editor| {
        editor.save_as(None)
    }),
    command(
        "save-all",
        Page,
        "Save every changed buffer",
        Editor::save_all,
    ),
    command(
        "open",
        Page,
        "Open a file of the project, by a few of its letters",
        Editor::pick_file,
    ),
    command(
        "open-path",
        Page,
        "Open a file by its path",
        Editor::ask_for_path,
    ),
    command("new", Buffer, "Start a new buffer", |editor| {
        editor.new_buffer(None, Default::default())
    }),
    command("close", Buffer, "Close the buffer", Editor::close),
    command(
        "quit",
        Page,
        "Quit, asking about unsaved changes",
        Editor::quit,
    ),
    command(
        "abort",
        Page,
        "Quit with an error, so that git gives up",
        |editor| {
            editor.requests.push(Request::Quit(1));
        },
    ),
    command("next-buffer", Buffer, "Show the next buffer", |editor| {
        cycle(editor, 1)
    }),
    command(
        "previous-buffer",
        Buffer,
        "Show the previous buffer",
        |editor| cycle(editor, editor.buffers.len() - 1),
    ),
    command(
        "switch-buffer",
        Buffer,
        "Choose among the open buffers",
        switch,
    ),
    command(
        "reload",
        Buffer,
        "Read the file again; undo takes that back",
        |editor| editor.reload(None),
    ),
    command(
        "reopen-with-encoding",
        Buffer,
        "Read the file again in another encoding",
        |editor| {
            pick_encoding(
                editor,
                "Reopen with encoding",
                false,
                |editor, encoding, _| editor.reload(Some(encoding)),
            );
        },
    ),
    command(
        "convert-encoding",
        Buffer,
        "Choose the encoding to save in",
        |editor| {
            pick_encoding(
                editor,
                "Convert to encoding",
                true,
                Editor::convert_encoding,
            );
        },
    ),
    command(
        "convert-line-endings",
        Buffer,
        "Change every line ending to LF, CRLF or CR",
        convert_endings,
    ),
    command(
        "toggle-read-only",
        Page,
        "Refuse or allow edits to this buffer",
        |editor| editor.buffer_mut().read_only ^= true,
    ),
    command(
        "recover",
        Buffer,
        "Look for unsaved work that a crash left",
        Editor::look_for_recovery,
    ),
];

fn cycle(editor: &mut Editor, step: usize) {
    editor.show_buffer((editor.active_index() + step) % editor.buffers.len());
}

fn switch(editor: &mut Editor) {
    let items = editor.buffers.iter().enumerate().map(|(index, buffer)| {
        Item::new(
            &buffer.name,
            if buffer.is_modified() { "modified" } else { "" },
        )
        .valued(index.to_string())
    });
    editor.pick("Buffer", items.collect(), |editor, index| {
        if let Some(index) = index
            .to_str()
            .and_then(|index| index.parse().ok())
            .filter(|&index| index < editor.buffers.len())
        {
            editor.remember_jump();
            editor.show_buffer(index);
        }
    });
}

fn pick_encoding(
    editor: &mut Editor,
    title: &'static str,
    with_marks: bool,
    then: fn(&mut Editor, Encoding, bool),
) {
    const MARKED: &str = " with BOM";
    let items = Encoding::names().iter().flat_map(|&name| {
        let has_mark = with_marks
            && Encoding::for_label(name).is_some_and(|encoding| !encoding.bom().is_empty());
        std::iter::once(Item::new(name, ""))
            .chain(has_mark.then(|| Item::new(&format!("{name}{MARKED}"), "")))
    });
    editor.pick(title, items.collect(), move |editor, chosen| {
        let chosen = chosen.to_string_lossy();
        if let Some(encoding) = Encoding::for_label(chosen.trim_end_matches(MARKED)) {
            then(editor, encoding, chosen.ends_with(MARKED));
        }
    });
}

fn convert_endings(editor: &mut Editor) {
    const ENDINGS: [(LineEnding, &str); 3] = [
        (LineEnding::Lf, "Linux, macOS"),
        (LineEnding::CrLf, "Windows"),
        (LineEnding::Cr, "classic Mac OS"),
    ];
    let items = ENDINGS
        .iter()
        .map(|(ending, users)| Item::new(ending.name(), users));
    editor.pick("Line endings", items.collect(), |editor, name| {
        let Some(&(ending, _)) = ENDINGS.iter().find(|(ending, _)| name == ending.name()) else {
            return;
        };
        let text = editor.text().clone();
        let selections = editor.selections().clone();
        let work = move |_: &_| {
            Edit::new(file::convert_endings(&text, ending), Place::Follow)
                .outcome(&text, &selections)
        };
        if editor.is_writable() {
            editor.run_job("Converting", work, move |editor, outcome| {
                let format = Format {
                    ending,
                    mixed: false,
                    ..editor.buffer().format.clone()
                };
                editor.commit_to(editor.active_index(), &outcome, format);
            });
        }
    });
}

impl Editor {
    pub(in crate::editor) fn convert_encoding(&mut self, encoding: Encoding, bom: bool) {
        if self.is_writable() {
            let outcome = Edit::new(Change::default(), Place::Follow)
                .outcome(&self.buffer().text, &self.view().selections);
            let format = Format {
                encoding,
                bom,
                ..self.buffer().format.clone()
            };
            self.commit_to(self.active_index(), &outcome, format);
        }
    }
}
