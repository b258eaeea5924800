//! Changes made by other programs. The system's notifications only say when to look; the file's stamp decides.
//! Where there are none, the editor looks when the terminal regains the focus, and a save always checks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use parking_lot::Mutex;

use super::opening::Opening;
use crate::editor::buffer::BufferId;
use crate::editor::dialogs::Choice;
use crate::editor::edit::{Edit, Outcome, Place};
use crate::editor::{Editor, Event, Focus};
use crate::file::{self, Encoding, Loaded, ReadError, Stamp};
use crate::text::{Progress, Selections};

/// Lets a program that is writing finish, and keeps this work out of the first frame.
const SETTLE: Duration = Duration::from_millis(60);
/// A question that nobody asked for waits until typing has paused this long, or it would swallow keys.
const PAUSE: Duration = Duration::from_secs(1);

/// The editor's business with the file system.
#[derive(Default)]
pub struct Disk {
    pub due: Option<Instant>,
    pub(super) opening: Option<Opening>,
    pub(super) setup_changed: bool,
    /// What a reload says until the next input, when the editor itself has written the settings.
    pub reload_notice: Option<&'static str>,
    /// The buffer to come back to after saving all.
    pub(super) saving_from: BufferId,
    pub(super) discard_on_exit: bool,
    /// A modified buffer's file has changed, and the moment to ask has not come.
    owes_question: bool,
    watcher: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    /// Shared with the watcher's thread, so that a busy folder does not wake the editor.
    interest: Arc<Mutex<Interest>>,
}

#[derive(Default)]
struct Interest {
    files: BTreeSet<PathBuf>,
    /// Files, and folders whose every file counts.
    setup: Vec<PathBuf>,
}

impl Disk {
    /// The user has done something, after which the moment to ask may come.
    pub fn input_came(&mut self) {
        self.reload_notice = None;
        if std::mem::take(&mut self.owes_question) {
            self.check_soon();
        }
    }

    pub fn check_soon(&mut self) {
        let soon = Instant::now() + SETTLE;
        self.due = Some(self.due.map_or(soon, |due| due.min(soon)));
    }
}

type Reread = Result<(Loaded, Outcome), ReadError>;

impl Editor {
    pub(in crate::editor) fn check_disk(&mut self) {
        if self
            .disk
            .due
            .take_if(|due| *due <= Instant::now())
            .is_none()
        {
            return;
        }
        self.watch();
        if std::mem::take(&mut self.disk.setup_changed) {
            self.reload_setup();
        }
        (0..self.buffers.len()).for_each(|index| self.check_buffer(index));
    }

    /// Watches folders rather than files, which other programs replace by renaming.
    fn watch(&mut self) {
        let files: BTreeSet<PathBuf> = self
            .buffers
            .iter()
            .filter_map(|buffer| buffer.path.clone())
            .collect();
        let config = self.setup.dirs.config.iter().flat_map(|folder| {
            ["", "themes", "keymaps", "languages"].map(|part| folder.join(part))
        });
        let config: Vec<PathBuf> = config.map(|folder| file::resolve(&folder)).collect();
        let project = self
            .setup
            .settings
            .project_file
            .as_deref()
            .map(file::resolve);
        let parents = files
            .iter()
            .chain(&project)
            .filter_map(|path| path.parent().map(Path::to_owned));
        let wanted: BTreeSet<PathBuf> = parents.chain(config.clone()).collect();
        *self.disk.interest.lock() = Interest {
            files,
            setup: config.iter().cloned().chain(project).collect(),
        };
        let is_first = self.disk.watcher.is_none();
        if is_first {
            self.disk.watcher = self.new_watcher();
        }
        let Disk {
            watcher: Some(watcher),
            folders,
            setup_changed,
            ..
        } = &mut self.disk
        else {
            return;
        };
        folders.retain(|folder| wanted.contains(folder) || watcher.unwatch(folder).is_err());
        for folder in wanted {
            if !folders.contains(&folder)
                && watcher.watch(&folder, RecursiveMode::NonRecursive).is_ok()
            {
                // A folder that is new, as after an import, may hold files that no notification has told of.
                *setup_changed |= !is_first && config.contains(&folder);
                folders.insert(folder);
            }
        }
    }

    fn new_watcher(&self) -> Option<RecommendedWatcher> {
        let interest = self.disk.interest.clone();
        let events = self.events.clone();
        let notice = move |event: notify::Result<notify::Event>| {
            let (Ok(event), interest) = (event, interest.lock()) else {
                return;
            };
            let is_setup = |path: &PathBuf| {
                let is_read = path
                    .extension()
                    .is_some_and(|end| end == "toml" || end == "json");
                interest
                    .setup
                    .iter()
                    .any(|own| path == own || (is_read && path.starts_with(own)))
            };
            let setup = event.paths.iter().any(is_setup);
            if !event.kind.is_access()
                && (setup
                    || event.need_rescan()
                    || event.paths.iter().any(|path| interest.files.contains(path)))
            {
                let _ = events.send(Event::Call(Box::new(move |editor| {
                    editor.disk.setup_changed |= setup;
                    editor.disk.check_soon();
                })));
            }
        };
        notify::recommended_watcher(notice).ok()
    }

    fn check_buffer(&mut self, index: usize) {
        let buffer = &self.buffers[index];
        let Some(Ok(stamp)) = buffer
            .path
            .as_deref()
            .filter(|_| buffer.reloading.is_none())
            .map(Stamp::of)
        else {
            return;
        };
        if stamp == buffer.stamp || buffer.noticed.as_ref() == Some(&stamp) {
            return;
        }
        let (id, name) = (buffer.id, buffer.name.clone());
        if stamp.is_none() {
            buffer.recorder.keep_base();
            self.buffers[index].noticed = Some(None);
            self.warn(format!(
                "{name} was deleted on disk; saving writes it again"
            ));
        } else if !buffer.is_modified() {
            let Some(work) = self.rereader(index, None) else {
                return;
            };
            let task = self.spawn(
                move |reporter| work(&reporter.progress),
                move |editor, result| editor.reread_quietly(id, stamp, result),
            );
            self.buffers[index].reloading = Some(task);
        } else {
            self.buffers[index].mark_unsaved();
            self.ask_about_change(index, stamp);
        }
    }

    /// Asks what is to become of a modified buffer whose file has changed, or notes that the question is owed.
    fn ask_about_change(&mut self, index: usize, stamp: Option<Stamp>) {
        if self.last_input.elapsed() < PAUSE
            || self.focus() != Focus::Buffer
            || index != self.active_index()
        {
            self.disk.owes_question = true;
            self.disk.due = Some(self.last_input + PAUSE).filter(|&due| due > Instant::now());
        } else {
            self.buffers[index].noticed = Some(stamp);
            let name = &self.buffers[index].name;
            let choices = vec![
                Choice::nothing("Keep mine"),
                Choice::new("Load theirs", None, |editor| editor.reload(None)),
            ];
            self.ask(
                format!("{name} has changed on disk, and you have unsaved changes. Undo takes a load back."),
                choices,
            );
        }
    }

    /// The work of reading a buffer's file again, and of finding what differs.
    fn rereader(
        &self,
        index: usize,
        encoding: Option<Encoding>,
    ) -> Option<impl FnOnce(&Progress) -> Reread + use<>> {
        let buffer = &self.buffers[index];
        let path = buffer.path.clone()?;
        let text = buffer.text.clone();
        let encoding = encoding.or(buffer.chosen_encoding);
        Some(move |progress: &Progress| {
            let loaded = file::load(&path, encoding, progress)?;
            let outcome = Edit::new(file::difference(&text, &loaded.text), Place::Follow)
                .outcome(&text, &Selections::default());
            Ok((loaded, outcome))
        })
    }

    pub(in crate::editor) fn reload(&mut self, encoding: Option<Encoding>) {
        let index = self.active_index();
        let Some(work) = self.rereader(index, encoding) else {
            return self.inform("This buffer has no file");
        };
        self.run_job("Loading", work, move |editor, result| {
            if editor.take_reread(index, result) {
                let buffer = &mut editor.buffers[index];
                buffer.chosen_encoding = encoding.or(buffer.chosen_encoding);
                editor.inform("Reloaded");
            }
        });
    }

    fn reread_quietly(&mut self, id: BufferId, stamp: Option<Stamp>, result: Reread) {
        let Some(index) = self.index_of(id) else {
            return;
        };
        self.buffers[index].reloading = None;
        self.disk.check_soon();
        // A job is at work on the text as it was, so this waits for the next check.
        if self.jobs.is_empty() && !self.take_reread(index, result) {
            self.buffers[index].noticed = Some(stamp);
        }
    }

    /// Makes the file's text the buffer's, as a step that can be undone.
    fn take_reread(&mut self, index: usize, result: Reread) -> bool {
        let name = self.buffers[index].name.clone();
        match result {
            Ok((loaded @ Loaded { stamp: Some(_), .. }, mut outcome)) => {
                if !outcome.shape.is_empty() || loaded.format != self.buffers[index].format {
                    outcome.selections = self
                        .view_of(index)
                        .selections
                        .mapped(&outcome.shape, &outcome.text);
                    self.commit_to(index, &outcome, loaded.format);
                    self.cursors.snippet = None;
                    self.inform(format!("{name} changed on disk and was reloaded"));
                }
                self.buffers[index].mark_saved(loaded.stamp);
                self.buffers[index].file_is_read_only = loaded.read_only;
                return true;
            }
            Ok(_) => self.complain(format!("Cannot reload {name}: there is no such file")),
            Err(error) => self.complain(format!("Cannot reload {name}: {error}")),
        }
        false
    }
}
