//! Saving the active buffer. A save that fails leaves it modified, says why, and offers a way out.

use std::path::PathBuf;

use crate::editor::Editor;
use crate::editor::dialogs::Choice;
use crate::editor::jobs::OnCancel;
use crate::editor::view::Reveal;
use crate::file::{self, Encoding, Precondition, SaveError, Stamp};
use crate::text::Selections;

/// What to do once the save has succeeded.
type Then = Option<fn(&mut Editor)>;

#[derive(Clone)]
struct Attempt {
    /// As the user gave it.
    path: PathBuf,
    overwrite: bool,
    then: Then,
}

impl Editor {
    pub(in crate::editor) fn save(&mut self, then: Then) {
        match self.buffer().path.clone() {
            Some(_) if self.buffer().read_only && !self.buffer().is_modified() => {
                self.warn("Not saved: this buffer is read-only")
            }
            Some(path) => self.write(Attempt {
                path,
                overwrite: false,
                then,
            }),
            None => self.save_as(then),
        }
    }

    pub(in crate::editor) fn save_as(&mut self, then: Then) {
        let name = if self.buffer().path.is_some() {
            self.buffer().name.clone()
        } else {
            String::new()
        };
        self.prompt_for_path("Save as", &name, move |editor, path| {
            let resolved = Some(file::resolve(&path));
            let name = editor.setup.short_name(&path);
            let attempt = Attempt {
                path,
                overwrite: false,
                then,
            };
            if resolved == editor.buffer().path {
                editor.write(attempt);
            } else if editor.buffers.iter().any(|buffer| buffer.path == resolved) {
                editor.complain(format!("Not saved: {name} is open in another buffer"));
            } else if attempt.path.is_file() {
                let replace = move |editor: &mut Editor| {
                    editor.write(Attempt {
                        overwrite: true,
                        ..attempt
                    })
                };
                editor.ask(
                    format!("{name} exists. Replace it?"),
                    vec![
                        Choice::nothing("Cancel"),
                        Choice::new("Replace", Some('y'), replace),
                    ],
                );
            } else {
                editor.write(attempt);
            }
        });
    }

    pub(in crate::editor) fn save_all(&mut self) {
        self.close_search();
        self.notice_deleted_files();
        self.disk.saving_from = self.view().buffer;
        self.save_the_rest();
    }

    fn save_the_rest(&mut self) {
        if !self.save_next_modified(Editor::save_the_rest) {
            if let Some(index) = self.index_of(self.disk.saving_from) {
                self.show_buffer(index);
            }
            self.inform("Everything is saved");
        }
    }

    /// Shows and saves a modified buffer, so that any question is asked in front of it. False if there is none.
    pub(super) fn save_next_modified(&mut self, then: fn(&mut Editor)) -> bool {
        let Some(index) = self.buffers.iter().position(|buffer| buffer.is_modified()) else {
            return false;
        };
        self.close_search();
        self.show_buffer(index);
        self.save(Some(then));
        true
    }

    fn write(&mut self, attempt: Attempt) {
        let buffer = self.buffer();
        let state = self.setup.dirs.state.clone();
        let text = buffer.text.clone();
        let format = buffer.format.clone();
        let path = file::resolve(&attempt.path);
        let known = buffer
            .stamp
            .clone()
            .filter(|_| buffer.path.as_ref() == Some(&path));
        let precondition = if attempt.overwrite {
            Precondition::Anything
        } else {
            Precondition::Unchanged(known)
        };
        self.buffer_mut().reloading = None;
        let work = move |progress: &_| {
            file::save(
                &path,
                &text,
                &format,
                precondition,
                state.as_deref(),
                progress,
            )
        };
        self.run_job_with(
            "Saving",
            OnCancel::Await,
            work,
            |editor, result| match result {
                Ok(stamp) => editor.saved(attempt, stamp),
                Err(error) => editor.not_saved(attempt, error),
            },
        );
    }

    fn saved(&mut self, attempt: Attempt, stamp: Stamp) {
        let index = self.active_index();
        let path = file::resolve(&attempt.path);
        self.disk.setup_changed |= self.setup.is_read_from(&path);
        self.disk.check_soon();
        let buffer = &mut self.buffers[index];
        let renamed = buffer.path.replace(path.clone()) != Some(path);
        buffer.mark_saved(Some(stamp));
        // Another encoding may have been saved, and a script may have gained its first line.
        buffer.chosen_encoding = buffer.chosen_encoding.map(|_| buffer.format.encoding);
        if renamed || (buffer.language.is_none() && buffer.text.slice(0..2) == "#!") {
            buffer.configure(&self.setup);
        }
        if renamed {
            buffer.name = self.setup.short_name(&attempt.path);
            self.lock_and_watch(index);
        }
        self.inform("Saved");
        if let Some(then) = attempt.then {
            then(self);
        }
    }

    fn not_saved(&mut self, attempt: Attempt, error: SaveError) {
        let name = self.setup.short_name(&attempt.path);
        let then = attempt.then;
        let mut text = format!("{name} not saved: {error}");
        let mut choices = vec![
            Choice::new("Save as…", None, move |editor| editor.save_as(then)),
            Choice::nothing("Cancel"),
        ];
        match error {
            SaveError::Cancelled => return self.warn(text),
            SaveError::ChangedOnDisk => {
                self.buffer_mut().mark_unsaved();
                self.buffer_mut().keeps_own_text = true;
                choices.reverse();
                choices.push(Choice::new("Load theirs", None, |editor| {
                    editor.reload(None)
                }));
                choices.push(Choice::new("Overwrite", None, move |editor| {
                    editor.write(Attempt {
                        overwrite: true,
                        ..attempt
                    })
                }));
            }
            SaveError::Unmappable(unmappable) => {
                let body = &self.buffer().text;
                let at = unmappable.offset;
                let (line, character) = body.place_of(at);
                text += &format!(" (line {}, column {character})", line.number());
                self.select_in_buffer(
                    Selections::one(at..body.next_boundary(at), body),
                    Reveal::Far,
                );
                choices[0] = Choice::new("Save as UTF-8", None, |editor| {
                    editor.convert_encoding(Encoding::UTF_8, false);
                    editor.write(attempt);
                });
            }
            SaveError::MissingFolder(folder) => {
                let create = move |editor: &mut Editor| match std::fs::create_dir_all(&folder) {
                    Ok(()) => editor.write(attempt),
                    Err(error) => editor.not_saved(attempt, SaveError::Io(error)),
                };
                choices.insert(0, Choice::new("Create the folder", None, create));
            }
            _ => {}
        }
        self.ask(text, choices);
    }
}
