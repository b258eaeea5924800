//! Changes made by other programs. Notifications only say when to look; the file's stamp decides. The editor also
//! looks when the terminal regains the focus, every second if the system refuses a watch, and at every save.

use std::collections::{BTreeSet, VecDeque};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::opening::Opening;
use crate::editor::buffer::BufferId;
use crate::editor::dialogs::Choice;
use crate::editor::edit::{Edit, Outcome, Place};
use crate::editor::{Editor, Event, Focus, Setup};
use crate::file::watch::{Coverage, WatchList, Watcher};
use crate::file::{self, Encoding, Loaded, ReadError, Stamp};
use crate::platform;
use crate::text::{Progress, Selections};

/// Lets a program that is writing finish, and keeps this work out of the first frame.
const SETTLE: Duration = Duration::from_millis(60);
/// A question that nobody asked for waits until typing has paused this long, or it would swallow keys.
const PAUSE: Duration = Duration::from_secs(1);
/// How often files are checked when there are no notifications for them.
const POLL: Duration = Duration::from_secs(1);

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
    watcher: Option<Watcher>,
    /// The configuration files as they were at the last check.
    setup_stamps: Option<Vec<(PathBuf, Stamp)>>,
    /// Unedited buffers whose files have changed, waiting for their turn to be read again.
    stale: VecDeque<BufferId>,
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
        self.check_at(Instant::now() + SETTLE);
    }

    fn check_at(&mut self, time: Instant) {
        self.due = Some(self.due.map_or(time, |due| due.min(time)));
    }
}

impl Setup {
    /// The folders whose files are configuration.
    fn config_folders(&self) -> Vec<PathBuf> {
        let Some(config) = &self.dirs.config else {
            return Vec::new();
        };
        let subfolders = ["themes", "keymaps", "languages"].map(|name| config.join(name));
        std::iter::once(config.clone()).chain(subfolders).collect()
    }

    /// The configuration files that exist now, in a set order.
    fn config_files(&self) -> BTreeSet<PathBuf> {
        let is_read = |path: &PathBuf| {
            path.extension()
                .is_some_and(|extension| extension == "toml" || extension == "json")
        };
        let entries = self
            .config_folders()
            .into_iter()
            .flat_map(std::fs::read_dir);
        let paths = entries.flatten().flatten().map(|entry| entry.path());
        let project_file = self.settings.project_file.clone();
        paths.filter(is_read).chain(project_file).collect()
    }
}

type Reread = Result<(Loaded, Outcome), ReadError>;

impl Editor {
    pub(in crate::editor) fn check_disk(&mut self) {
        if self.disk.due.is_none_or(|due| due > Instant::now()) {
            return;
        }
        self.disk.due = None;
        let config_files = self.setup.config_files();
        self.watch(&config_files);
        self.check_setup(config_files);
        self.disk.stale.clear();
        for index in 0..self.buffers.len() {
            self.check_buffer(index);
        }
        self.reload_stale_buffers();
    }

    /// Acts as if the system had no notifications to give.
    #[cfg(test)]
    pub fn refuse_watches(&mut self) {
        self.disk.watcher = Some(Watcher::refused());
        self.disk.check_soon();
    }

    fn watch(&mut self, config_files: &BTreeSet<PathBuf>) {
        // Both ends of a link count: its target may be edited, and it may be pointed elsewhere.
        let with_target = |path: PathBuf| [file::resolve(&path), path];
        let buffers = self.buffers.iter().filter_map(|buffer| buffer.path.clone());
        let config = config_files.iter().cloned().flat_map(with_target);
        let folders = self.setup.config_folders().into_iter();
        let list = WatchList {
            files: buffers.chain(config).collect(),
            folders: folders.flat_map(with_target).collect(),
            top: self.setup.folder.clone(),
        };
        let events = self.events.clone();
        let notify = move || {
            let check = |editor: &mut Editor| editor.disk.check_soon();
            let _ = events.send(Event::Call(Box::new(check)));
        };
        let watcher = self
            .disk
            .watcher
            .get_or_insert_with(|| Watcher::new(notify));
        match watcher.update(list) {
            Coverage::Complete => {}
            Coverage::Renewed => self.disk.check_soon(),
            Coverage::Partial => self.disk.check_at(Instant::now() + POLL),
        }
    }

    fn check_setup(&mut self, config_files: BTreeSet<PathBuf>) {
        let with_stamp = |path: PathBuf| {
            let stamp = Stamp::of(&path).ok()??;
            Some((path, stamp))
        };
        let stamps: Vec<_> = config_files.into_iter().filter_map(with_stamp).collect();
        let before = self.disk.setup_stamps.as_ref();
        let has_changed = before.is_some_and(|before| *before != stamps);
        self.disk.setup_stamps = Some(stamps);
        if std::mem::take(&mut self.disk.setup_changed) || has_changed {
            self.reload_setup();
        }
    }

    /// Notes whether a buffer's file is there, and gives its stamp if so.
    pub(super) fn check_presence(&mut self, index: usize) -> Option<Stamp> {
        let buffer = &mut self.buffers[index];
        let stamp = Stamp::of(buffer.path.as_deref()?).ok()?;
        let is_deleted = stamp.is_none() && buffer.stamp.is_some();
        if is_deleted != buffer.is_deleted() {
            buffer.set_deleted(is_deleted);
            if is_deleted {
                let name = buffer.name.clone();
                self.warn(format!(
                    "{name} was deleted on disk; saving writes it again"
                ));
            }
        }
        stamp
    }

    fn check_buffer(&mut self, index: usize) {
        if self.buffers[index].reloading.is_some() {
            return;
        }
        let stamp = self.check_presence(index);
        let buffer = &mut self.buffers[index];
        if stamp.is_none() || stamp == buffer.stamp || stamp == buffer.unreadable {
            return;
        }
        if !buffer.is_modified() {
            self.disk.stale.push_back(buffer.id);
        } else if !buffer.keeps_own_text {
            buffer.mark_unsaved();
            self.ask_about_change(index);
        }
    }

    /// Starts as many reloads as may run at once. A checkout can change thousands of open files.
    fn reload_stale_buffers(&mut self) {
        let reloading = self.buffers.iter().filter(|it| it.reloading.is_some());
        let mut room = platform::files_at_once().saturating_sub(reloading.count());
        while room > 0
            && let Some(id) = self.disk.stale.pop_front()
        {
            if let Some(index) = self.index_of(id)
                && !self.buffers[index].is_modified()
                && let Some(work) = self.rereader(index, None)
            {
                let task = self.spawn(
                    move |reporter| work(&reporter.progress),
                    move |editor, result| editor.reread_quietly(id, result),
                );
                self.buffers[index].reloading = Some(task);
                room -= 1;
            }
        }
    }

    /// Asks what is to become of a modified buffer whose file has changed, or notes that the question is owed.
    /// It is asked once: a file that keeps growing would otherwise ask after every pause.
    fn ask_about_change(&mut self, index: usize) {
        let pause_ends = self.last_input + PAUSE;
        let is_typing = pause_ends > Instant::now();
        if is_typing || self.focus() != Focus::Buffer || index != self.active_index() {
            self.disk.owes_question = true;
            if is_typing {
                self.disk.check_at(pause_ends);
            }
            return;
        }
        self.buffers[index].keeps_own_text = true;
        let name = &self.buffers[index].name;
        let choices = vec![
            Choice::nothing("Keep mine"),
            Choice::new("Load theirs", None, |editor| editor.reload(None)),
        ];
        self.ask(
            format!(
                "{name} has changed on disk, and you have unsaved changes. Undo takes a load back."
            ),
            choices,
        );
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

    fn reread_quietly(&mut self, id: BufferId, result: Reread) {
        self.disk.check_soon();
        let Some(index) = self.index_of(id) else {
            return;
        };
        self.buffers[index].reloading = None;
        // A job is at work on the text as it was, so this waits for the next check.
        if !self.jobs.is_empty() {
            return;
        }
        if !self.take_reread(index, result) {
            self.buffers[index].unreadable = self.check_presence(index);
        }
        self.reload_stale_buffers();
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
