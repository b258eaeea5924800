//! Writes a buffer's edits to its log, off the interface thread.
//!
//! The interface thread only adds to `Unlogged`, whose lock is never held during a long write. The log is open only
//! while it is written, so any number of buffers can have one.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;

use super::log::{self, Origin};
use super::{Pending, schedule};
use crate::file::claim::Claim;
use crate::file::records::Writer;
use crate::file::state::{id_of, key_of, sync_name, tagged};
use crate::file::{Encoding, Format, Stamp, reason};
use crate::platform;
use crate::text::{Shape, Text};

/// A text up to this size is copied into the log, which then holds the work whatever becomes of the file.
const SMALL_BASE: usize = 256 << 10;

type ByFile = BTreeMap<Option<PathBuf>, Vec<Arc<Recording>>>;

/// Every recorder that has not been dropped.
static LIVE: Mutex<ByFile> = Mutex::new(BTreeMap::new());

/// Writes every recorder's edits now. Any thread may call it, also while it panics.
pub fn flush_all() {
    // A writer that panics still holds its lock.
    if schedule::is_writing_thread() {
        return;
    }
    let all: Vec<_> = LIVE.lock().values().flatten().cloned().collect();
    for recording in all {
        recording.flush();
    }
}

/// Notes that once the file has this stamp, it holds `text`. A log outlives its save by a moment, and if the
/// process dies in that moment, the stamp in the log's name shows that there is nothing to recover.
pub fn note_save(path: &Path, text: &Text, stamp: &Stamp) {
    let of_file = LIVE.lock().get(&Some(path.to_owned())).cloned();
    for recording in of_file.unwrap_or_default() {
        let mut unlogged = recording.unlogged.lock();
        if unlogged.latest.is_same(text) {
            unlogged.saved_as = Some(stamp.digest());
            unlogged.tag_log();
        }
    }
}

/// Creates no file until the first edit. Dropping it keeps the log; `discard` removes it.
pub struct Recorder(Arc<Recording>);

struct Recording {
    state_dir: Option<PathBuf>,
    path: Option<PathBuf>,
    base: Text,
    base_encoding: Encoding,
    /// Held only for moments.
    unlogged: Mutex<Unlogged>,
    /// Held while writing, and taken before `unlogged`.
    logged: Mutex<Logged>,
}

/// What is still to be written.
#[derive(Default)]
struct Unlogged {
    shapes: Vec<Shape>,
    latest: Text,
    format: Format,
    wants_base: bool,
    is_dirty: bool,
    is_scheduled: bool,
    is_discarded: bool,
    log_path: Option<PathBuf>,
    /// Tells other processes that the log is not abandoned.
    claim: Option<Claim>,
    /// The digest of the stamp that the file has if it holds all this work.
    saved_as: Option<String>,
    /// Recovered work that is in the buffer, and not yet in this log.
    adopted: Vec<Pending>,
    error: Option<String>,
}

impl Unlogged {
    /// Makes `saved_as` the log's tag. A name, unlike a record, need not wait for a long write to end.
    fn tag_log(&mut self) {
        let Some(path) = &mut self.log_path else {
            return;
        };
        let wanted = tagged(path, self.saved_as.as_deref());
        if wanted != *path && fs::rename(&*path, &wanted).is_ok() {
            *path = wanted;
        }
    }
}

/// What the log holds.
#[derive(Default)]
struct Logged {
    /// The end of the last sound record. A write that failed is tried again from here.
    length: u64,
    format: Option<Format>,
    has_base: bool,
    /// The changes that have left `Unlogged` and are not yet in the log.
    backlog: Vec<Shape>,
    /// The changes that are in the log, to start it again if it is deleted.
    history: Vec<Shape>,
    is_failing: bool,
}

/// The buffer's state at the moment when a write began.
struct BufferState {
    text: Text,
    format: Format,
    wants_base: bool,
}

impl Recorder {
    /// `base` is the text as it stands in the file at `path`, or whatever an unnamed buffer starts with.
    pub fn new(
        state_dir: Option<&Path>,
        path: Option<&Path>,
        base: &Text,
        format: &Format,
    ) -> Recorder {
        let unlogged = Unlogged {
            latest: base.clone(),
            format: format.clone(),
            wants_base: path.is_none() || base.len() <= SMALL_BASE,
            ..Unlogged::default()
        };
        let recording = Arc::new(Recording {
            state_dir: state_dir.map(Path::to_owned),
            path: path.map(Path::to_owned),
            base: base.clone(),
            base_encoding: format.encoding,
            unlogged: Mutex::new(unlogged),
            logged: Mutex::default(),
        });
        let mut live = LIVE.lock();
        let of_file = live.entry(recording.path.clone()).or_default();
        of_file.push(Arc::clone(&recording));
        Recorder(recording)
    }

    /// Notes a change, and the text after it.
    pub fn record(&self, shape: &Shape, after: &Text) {
        self.update(|unlogged| {
            unlogged.shapes.push(shape.clone());
            unlogged.latest = after.clone();
        });
    }

    /// Notes that the text is now to be saved in another format.
    pub fn reformat(&self, format: &Format) {
        self.update(|unlogged| unlogged.format = format.clone());
    }

    /// Copies the base into the log, for when the file no longer holds it.
    pub fn keep_base(&self) {
        self.update(|unlogged| unlogged.wants_base = true);
    }

    /// Takes over recovered work that is now in this buffer. Its files go once this log holds the work,
    /// or the user has saved or discarded it.
    pub fn adopt(&self, pending: Pending) {
        self.update(|unlogged| unlogged.adopted.push(pending));
    }

    /// Starts afresh, after a save or a reload.
    pub fn rebase(&mut self, path: Option<&Path>, base: &Text, format: &Format) {
        let fresh = Recorder::new(self.0.state_dir.as_deref(), path, base, format);
        mem::replace(self, fresh).discard();
    }

    pub fn discard(self) {
        let mut unlogged = self.0.unlogged.lock();
        unlogged.is_discarded = true;
        unlogged.adopted.drain(..).for_each(Pending::discard);
        if let Some(path) = unlogged.log_path.take() {
            let _ = fs::remove_file(path);
        }
    }

    /// A message that says why the work is not being kept. Each spell of failures is told once.
    pub fn take_error(&self) -> Option<String> {
        self.0.unlogged.lock().error.take()
    }

    fn update(&self, change: impl FnOnce(&mut Unlogged)) {
        let mut unlogged = self.0.unlogged.lock();
        change(&mut unlogged);
        unlogged.is_dirty = true;
        unlogged.saved_as = None;
        if !mem::replace(&mut unlogged.is_scheduled, true) {
            let recording = Arc::downgrade(&self.0);
            schedule::soon(move || {
                if let Some(recording) = recording.upgrade() {
                    recording.unlogged.lock().is_scheduled = false;
                    recording.flush();
                }
            });
        }
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.0.flush();
        let mut unlogged = self.0.unlogged.lock();
        // No write that is still scheduled may touch the log once others are free to take it.
        unlogged.is_discarded = true;
        unlogged.claim = None;
        unlogged.adopted.clear();
        drop(unlogged);

        let mut live = LIVE.lock();
        if let Some(of_file) = live.get_mut(&self.0.path) {
            of_file.retain(|other| !Arc::ptr_eq(other, &self.0));
            if of_file.is_empty() {
                live.remove(&self.0.path);
            }
        }
    }
}

impl Recording {
    fn flush(&self) {
        // A discarded log is not worth waiting for the write that may be under way.
        if self.unlogged.lock().is_discarded {
            return;
        }
        let mut logged = self.logged.lock();
        let mut unlogged = self.unlogged.lock();
        if !mem::take(&mut unlogged.is_dirty) && !logged.is_failing {
            return;
        }
        logged.backlog.append(&mut unlogged.shapes);
        let state = BufferState {
            text: unlogged.latest.clone(),
            format: unlogged.format.clone(),
            wants_base: unlogged.wants_base,
        };
        let adopted_so_far = unlogged.adopted.len();
        unlogged.tag_log();
        drop(unlogged);

        let result = self.append(&mut logged, state);
        let mut unlogged = self.unlogged.lock();
        match &result {
            Ok(()) if !unlogged.is_discarded => {
                let now_logged = unlogged.adopted.drain(..adopted_so_far);
                now_logged.for_each(Pending::discard);
            }
            Err(error) if !logged.is_failing => {
                let cause = reason(error);
                unlogged.error = Some(format!(
                    "unsaved work is not being kept for recovery: {cause}"
                ));
            }
            _ => {}
        }
        logged.is_failing = result.is_err();
    }

    fn append(&self, logged: &mut Logged, state: BufferState) -> io::Result<()> {
        let Some(mut file) = self.open_log(logged)? else {
            return Ok(());
        };
        if logged.is_failing {
            file.set_len(logged.length)?;
        }
        file.seek(SeekFrom::Start(logged.length))?;
        let is_new = logged.length == 0;
        let mut writer = Writer::new(UntilDiscarded {
            file: &file,
            unlogged: &self.unlogged,
        });
        if is_new {
            let origin = Origin::of(self.path.as_deref(), &self.base, self.base_encoding);
            log::write_origin(&mut writer, &origin)?;
        }
        if logged.format.as_ref() != Some(&state.format) {
            log::write_format(&mut writer, &state.format)?;
        }
        let shape = log::compose(&logged.backlog);
        debug_assert!(
            !is_new || logged.history.is_empty(),
            "a new log must get every change"
        );
        if !shape.is_empty() {
            log::write_edits(&mut writer, &shape, &state.text)?;
        }
        // After the edits, which matter more and should not wait for a large copy.
        if state.wants_base && !logged.has_base {
            log::write_base(&mut writer, &self.base)?;
        }
        writer.flush()?;
        drop(writer);
        platform::sync(&file)?;
        logged.length = file.stream_position()?;
        logged.backlog = Vec::new();
        logged.history.push(shape);
        logged.format = Some(state.format);
        logged.has_base = state.wants_base;
        drop(file);

        let log_path = self.unlogged.lock().log_path.clone();
        match log_path {
            Some(path) if is_new => sync_name(&path),
            _ => Ok(()),
        }
    }

    /// Opens the log, or creates it. `None` if the recorder has been discarded meanwhile.
    fn open_log(&self, logged: &mut Logged) -> io::Result<Option<File>> {
        let key = key_of(self.path.as_deref());
        // Under the lock, so that `discard` either prevents the file or knows of it.
        let mut unlogged = self.unlogged.lock();
        if unlogged.is_discarded {
            return Ok(None);
        }
        if let Some(path) = &unlogged.log_path {
            match File::options().write(true).open(path) {
                Err(error) if error.kind() == ErrorKind::NotFound => logged.start_again(),
                opened => return opened.map(Some),
            }
        }
        let state_dir = self.state_dir.as_deref();
        let (path, file) = super::folder(state_dir).create(&key, log::EXTENSION)?;
        unlogged.claim = Some(Claim::new(state_dir, id_of(&path)));
        unlogged.log_path = Some(path);
        unlogged.tag_log();
        Ok(Some(file))
    }
}

impl Logged {
    /// Puts all the work back in line, for a new log in place of one that someone has deleted.
    fn start_again(&mut self) {
        let mut backlog = mem::take(&mut self.history);
        backlog.append(&mut self.backlog);
        *self = Logged {
            backlog,
            ..Logged::default()
        };
    }
}

/// Fails once the log is discarded. The edits of a huge replace-all take seconds to write, and a save may end first.
struct UntilDiscarded<'a> {
    file: &'a File,
    unlogged: &'a Mutex<Unlogged>,
}

impl Write for UntilDiscarded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const BYTES_BETWEEN_CHECKS: usize = 1 << 20;
        if self.unlogged.lock().is_discarded {
            return Err(io::Error::other("the log is no longer wanted"));
        }
        let length = bytes.len().min(BYTES_BETWEEN_CHECKS);
        self.file.write(&bytes[..length])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
