//! Saving the active document. A save that fails leaves it modified, says why, and offers a way out.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::converting::convert_encoding;
use super::formatting::format_then;
use super::lasting_undo;
use super::opening::lock_and_watch;
use super::rereading::reload;
use super::tidying::tidy_then;
use super::watching::{diff_with_disk, notice_deleted_files};
use crate::config::{Action, Charset};
use crate::editor::commands::search::apply_proposal;
use crate::editor::context::{Context, HandOver};
use crate::editor::dialogs::{Choice, Prompt};
use crate::editor::document::{Access, Document};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::jobs::OnCancel;
use crate::editor::task::Task;
use crate::editor::view::Reveal;
use crate::file::{
    self, ElevatedSave, Helper, Precondition, SaveError, ShellError, Stamp, TextIdentity,
};
use crate::platform;
use crate::text::{Progress, Selections};

/// What is done once the save has succeeded. It is shared by the ways out of a failed save.
pub type AfterSave = Rc<dyn Fn(&mut Context) -> CommandResult>;

pub fn nothing_more() -> AfterSave {
    Rc::new(|_| Ok(()))
}

#[derive(Clone)]
struct Attempt {
    /// As the user gave it.
    path: PathBuf,
    /// The user has agreed to replace whatever is there.
    overwrites: bool,
    /// Why the formatter has left the text as it was.
    format_error: Option<Rc<ShellError>>,
    then: AfterSave,
}

pub fn save(context: &mut Context, then: AfterSave) -> CommandResult {
    let document = context.document();
    if let Some(proposal) = document.proposal().cloned() {
        return apply_proposal(context, proposal, then);
    }
    let Some(path) = document.path() else {
        return save_as(context, &Action::new("save-as"), then);
    };
    if document.access() == Access::ReadOnly && !document.is_modified() {
        return Err(CommandError::SavingReadOnly);
    }
    Attempt::new(path.to_owned(), then).start(context)
}

/// Saves even if the buffer is read-only, or the file has changed since it was read.
pub fn overwrite(context: &mut Context, then: AfterSave) -> CommandResult {
    let Some(path) = context.document().path() else {
        return save(context, then);
    };
    Attempt::new(path.to_owned(), then)
        .overwriting()
        .start(context)
}

pub fn save_as(context: &mut Context, action: &Action, then: AfterSave) -> CommandResult {
    let document = context.document();
    let initial = if document.path().is_some() {
        document.name().to_owned()
    } else {
        String::new()
    };
    let prompt = Prompt::for_path("Save as", &initial);
    context.ask_path(action, prompt, move |context, path| {
        let name = context.setup.short_name(&path);
        let open = context
            .workspace
            .by_path(&file::resolve(&path))
            .map(Document::id);
        let attempt = Attempt::new(path, then);
        match open {
            Some(id) if id != context.document().id() => Err(CommandError::OpenElsewhere { name }),
            None if attempt.path.is_file() => {
                let replace =
                    Choice::new("Replace", |context| attempt.overwriting().start(context))
                        .with_letter('y');
                context.dialogs.ask(
                    format!("{name} exists. Replace it?"),
                    vec![Choice::nothing("Cancel"), replace],
                );
                Ok(())
            }
            _ => attempt.start(context),
        }
    })
}

pub fn save_all(context: &mut Context, _: &Action) -> CommandResult {
    notice_deleted_files(context);
    let shown = context.document().id();
    let go_back = move |context: &mut Context| {
        context.workspace.show(shown);
        context.messages.inform("Everything is saved");
        Ok(())
    };
    save_modified(context, Rc::new(go_back))
}

/// Saves each modified document, and then runs `then`. Each is shown first, so that any question is
/// asked in front of it.
pub fn save_modified(context: &mut Context, then: AfterSave) -> CommandResult {
    context.search.close(&mut context.workspace);
    let next = context
        .workspace
        .documents()
        .find(|document| document.is_modified())
        .map(Document::id);
    let Some(id) = next else { return then(context) };
    context.workspace.show(id);
    save(
        context,
        Rc::new(move |context| save_modified(context, then.clone())),
    )
}

impl Attempt {
    fn new(path: PathBuf, then: AfterSave) -> Attempt {
        Attempt {
            path,
            overwrites: false,
            format_error: None,
            then,
        }
    }

    fn overwriting(self) -> Attempt {
        Attempt {
            overwrites: true,
            ..self
        }
    }

    fn start(mut self, context: &mut Context) -> CommandResult {
        let path = file::resolve(&self.path);
        let document = context.document();
        if let Some(compression) = document.file().compression()
            && document.path() == Some(&path)
        {
            return Err(CommandError::SavingPacked(compression));
        }
        context.disk.cancel_reload(document.id());
        format_then(context, &path.clone(), move |context, error| {
            self.format_error = error.map(Rc::new);
            tidy_then(context, &path, |context| self.write(context))
        })
    }

    fn precondition(&self, document: &Document, path: &Path) -> Precondition {
        if self.overwrites {
            Precondition::Anything
        } else if document.path() == Some(path) {
            Precondition::Unchanged(document.file().stamp().cloned())
        } else {
            Precondition::Unchanged(None)
        }
    }

    fn write(self, context: &mut Context) -> CommandResult {
        let document = context.document();
        let path = file::resolve(&self.path);
        let precondition = self.precondition(document, &path);
        let text = document.text().clone();
        let format = document.format().clone();
        let state_folder = context.setup.dirs().state.clone();
        let work = move |progress: &_| {
            file::save(
                &path,
                &text,
                &format,
                precondition,
                state_folder.as_deref(),
                progress,
            )
        };
        self.conclude(context, work)
    }

    /// Runs the last part of a save as a job, and acts on its result.
    fn conclude(
        self,
        context: &mut Context,
        work: impl FnOnce(&Progress) -> Result<Stamp, SaveError> + Send + 'static,
    ) -> CommandResult {
        let identity = lasting_undo::identify(context);
        context.run_job_with(
            "Saving",
            OnCancel::Await,
            work,
            |context, result| match result {
                Ok(stamp) => self.succeeded(context, stamp, identity),
                Err(error) => self.failed(context, error),
            },
        )
    }

    fn write_as_root(self, context: &mut Context, helper: Helper) -> CommandResult {
        let document = context.document();
        let path = file::resolve(&self.path);
        let heading = format!("lariat: saving {} with {}", path.display(), helper.name);
        let precondition = self.precondition(document, &path);
        let text = document.text().clone();
        let format = document.format().clone();
        let state_folder = context.setup.dirs().state.clone();
        let work = move |progress: &_| {
            ElevatedSave::prepare(
                path,
                text,
                &format,
                &precondition,
                state_folder.as_deref(),
                progress,
            )
        };
        context.run_job_with("Saving", OnCancel::Await, work, |context, prepared| {
            let save = match prepared {
                Ok(save) => save,
                Err(error) => return self.failed(context, error),
            };
            let program = HandOver {
                heading,
                program: helper.program.clone(),
                arguments: save.arguments(),
            };
            context.hand_over(program, |context, status| {
                self.conclude(context, move |_| save.verify(&helper, status))
            });
            Ok(())
        })
    }

    fn succeeded(
        self,
        context: &mut Context,
        stamp: Stamp,
        identity: Task<TextIdentity>,
    ) -> CommandResult {
        let path = file::resolve(&self.path);
        if context.setup.is_read_from(&path) {
            context.disk.note_saved_config();
        }
        context.disk.check_soon();
        let document = context.workspace.document_mut();
        let is_renamed = document.path() != Some(&path);
        document.mark_written(context.setup.short_name(&self.path), path, stamp);
        let may_be_new_script =
            document.language().is_none() && document.text().slice(0..2) == "#!";
        if is_renamed || may_be_new_script {
            document.configure(&context.setup);
            context.search.language_changed();
        }
        if is_renamed {
            lock_and_watch(context);
        }
        lasting_undo::keep_then(context, identity, move |context| {
            match &self.format_error {
                Some(error) => context
                    .messages
                    .warn(format!("Saved, but not formatted: {error}")),
                None => context.messages.inform("Saved"),
            }
            (self.then)(context)
        })
    }

    fn failed(self, context: &mut Context, error: SaveError) -> CommandResult {
        let name = context.setup.short_name(&self.path);
        let mut text = format!("{name} not saved: {error}");
        let then = self.then.clone();
        let elsewhere = Choice::new("Save as…", |context| {
            save_as(context, &Action::new("save-as"), then)
        });
        let cancel = Choice::nothing("Cancel");
        let choices = match error {
            SaveError::Cancelled => return Err(CommandError::SaveCancelled { name }),
            SaveError::ChangedOnDisk => {
                let document = context.workspace.document_mut();
                document.mark_unsaved();
                document.file_mut().keep_own_text();
                let load = Choice::new("Load theirs", |context| reload(context, None));
                vec![
                    cancel,
                    elsewhere,
                    load,
                    Choice::new("Overwrite", |context| self.overwriting().write(context)),
                    Choice::new("Compare", diff_with_disk),
                ]
            }
            SaveError::Unmappable(unmappable) => {
                let body = context.document().text();
                let position = body.position_of(unmappable.offset);
                text += &format!(
                    " (line {}, column {})",
                    position.line.number(),
                    position.character
                );
                let culprit = Selections::one(
                    unmappable.offset..body.next_boundary(unmappable.offset),
                    body,
                );
                context.workspace.select(culprit, Reveal::Far);
                let as_utf8 = |context: &mut Context| {
                    convert_encoding(context, Charset::default())?;
                    self.write(context)
                };
                vec![Choice::new("Save as UTF-8", as_utf8), cancel]
            }
            SaveError::MissingFolder(folder) => {
                let create = move |context: &mut Context| match std::fs::create_dir_all(&folder) {
                    Ok(()) => self.write(context),
                    Err(error) => self.failed(context, SaveError::Io(error)),
                };
                vec![Choice::new("Create the folder", create), elsewhere, cancel]
            }
            _ if error.lacks_permission() && platform::HAS_ROOT => match Helper::find() {
                Some(helper) => {
                    let label = helper.offer;
                    let as_root = Choice::new(label, |context| self.write_as_root(context, helper));
                    vec![as_root, elsewhere, cancel]
                }
                None => {
                    text += ", and neither sudo nor doas is installed";
                    vec![elsewhere, cancel]
                }
            },
            _ => vec![elsewhere, cancel],
        };
        context.dialogs.ask(text, choices);
        Err(CommandError::NotSaved)
    }
}
