//! Writes a buffer's edits to its log, off the interface thread. A thread exists only while there is
//! something to write.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};
use std::time::Duration;
use std::{mem, thread};

use parking_lot::Mutex;

use super::log::{self, Origin};
use super::{Pending, shelf};
use crate::file::records::Writer;
use crate::file::state::{Shelf, key_of, sync_name, tagged};
use crate::file::{Encoding, Format, Stamp, reason};
use crate::platform;
use crate::text::{Shape, Text};

/// How long edits gather before they are written and synced. It leaves over half of the promised second
/// to the disk, and an edit that is saved at once is never written twice.
const DELAY: Duration = Duration::from_millis(400);
/// A text up to this size is copied into the log, which then holds the work whatever becomes of the file.
const SMALL_BASE: usize = 256 << 10;
const THREAD_NAME: &str = "recovery";

static LIVE: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());

/// Writes every recorder's edits now. Any thread may call it, also while it panics.
pub fn flush_all() {
    // A writer that panics still holds its lock.
    if thread::current().name() != Some(THREAD_NAME) {
        live().iter().for_each(|shared| shared.flush());
    }
}

/// Notes that once the file has this stamp, it holds `text`. A log outlives its save by a moment, and if the
/// process dies in that moment, the stamp in the log's name shows that there is nothing to recover.
pub fn note_save(path: &Path, text: &Text, stamp: &Stamp) {
    for shared in live()
        .iter()
        .filter(|shared| shared.path.as_deref() == Some(path))
    {
        let mut queue = shared.queue.lock();
        if queue.latest.is_same(text) {
            queue.saved_as = Some(stamp.digest());
            queue.name_log();
        }
    }
}

fn live() -> Vec<Arc<Shared>> {
    LIVE.lock().iter().filter_map(Weak::upgrade).collect()
}

/// Creates no file until the first edit. Dropping it keeps the log; `discard` removes it.
pub struct Recorder(Arc<Shared>);

struct Shared {
    shelf: Shelf,
    path: Option<PathBuf>,
    base: Text,
    base_encoding: Encoding,
    /// Held only for moments.
    queue: Mutex<Queue>,
    /// Held while writing.
    output: Mutex<Output>,
}

#[derive(Default)]
struct Queue {
    shapes: Vec<Shape>,
    latest: Text,
    format: Format,
    wants_base: bool,
    is_due: bool,
    has_thread: bool,
    is_discarded: bool,
    log_path: Option<PathBuf>,
    /// The digest of the stamp that the file has if it holds all this work.
    saved_as: Option<String>,
    adopted: Vec<Pending>,
    error: Option<String>,
}

impl Queue {
    /// Makes `saved_as` the log's tag. A name, unlike a record, need not wait for a long write to end.
    fn name_log(&mut self) {
        let Some(path) = &mut self.log_path else {
            return;
        };
        let wanted = tagged(path, self.saved_as.as_deref());
        if wanted != *path && fs::rename(&*path, &wanted).is_ok() {
            *path = wanted;
        }
    }
}

#[derive(Default)]
struct Output {
    file: Option<File>,
    /// The end of the last sound record. A write that failed is tried again from here.
    length: u64,
    unwritten: Vec<Shape>,
    format: Option<Format>,
    has_base: bool,
    is_failing: bool,
}

impl Recorder {
    /// `base` is the text as it stands in the file at `path`, or whatever an unnamed buffer starts with.
    pub fn new(
        state_dir: Option<&Path>,
        path: Option<&Path>,
        base: &Text,
        format: &Format,
    ) -> Recorder {
        Self::on(shelf(state_dir), path, base, format)
    }

    fn on(shelf: Shelf, path: Option<&Path>, base: &Text, format: &Format) -> Recorder {
        let wants_base = path.is_none() || base.len() <= SMALL_BASE;
        let queue = Queue {
            latest: base.clone(),
            format: format.clone(),
            wants_base,
            ..Queue::default()
        };
        let shared = Arc::new(Shared {
            shelf,
            path: path.map(Path::to_owned),
            base: base.clone(),
            base_encoding: format.encoding,
            queue: Mutex::new(queue),
            output: Mutex::default(),
        });
        let mut live = LIVE.lock();
        live.retain(|other| other.strong_count() > 0);
        live.push(Arc::downgrade(&shared));
        Recorder(shared)
    }

    /// Notes a change, and the text after it.
    pub fn record(&self, shape: &Shape, after: &Text) {
        self.update(|queue| {
            queue.shapes.push(shape.clone());
            queue.latest = after.clone();
        });
    }

    /// Notes that the text is now to be saved in another format.
    pub fn reformat(&self, format: &Format) {
        self.update(|queue| queue.format = format.clone());
    }

    /// Copies the base into the log, for when the file no longer holds it.
    pub fn keep_base(&self) {
        self.update(|queue| queue.wants_base = true);
    }

    /// Takes over recovered work that is now in this buffer. Its files go once this log holds the work,
    /// or the user has saved or discarded it.
    pub fn adopt(&self, pending: Pending) {
        self.update(|queue| queue.adopted.push(pending));
    }

    /// Starts afresh, after a save or a reload.
    pub fn rebase(&mut self, path: Option<&Path>, base: &Text, format: &Format) {
        let fresh = Self::on(self.0.shelf.clone(), path, base, format);
        mem::replace(self, fresh).discard();
    }

    pub fn discard(self) {
        let mut queue = self.0.queue.lock();
        queue.is_discarded = true;
        queue.adopted.drain(..).for_each(Pending::discard);
        if let Some(path) = queue.log_path.take() {
            let _ = fs::remove_file(path);
        }
    }

    /// Why the work is not being kept. Each spell of failures is told once.
    pub fn take_error(&self) -> Option<String> {
        self.0.queue.lock().error.take()
    }

    fn update(&self, change: impl FnOnce(&mut Queue)) {
        let mut queue = self.0.queue.lock();
        change(&mut queue);
        (queue.is_due, queue.saved_as) = (true, None);
        if !queue.has_thread {
            let shared = Arc::downgrade(&self.0);
            let started = thread::Builder::new()
                .name(THREAD_NAME.into())
                .spawn(move || write_while_due(&shared));
            queue.has_thread = started.is_ok();
        }
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.0.flush();
    }
}

fn write_while_due(shared: &Weak<Shared>) {
    loop {
        thread::sleep(DELAY);
        let Some(shared) = shared.upgrade() else {
            return;
        };
        shared.flush();
        let mut queue = shared.queue.lock();
        queue.has_thread = queue.is_due && !queue.is_discarded;
        if !queue.has_thread {
            return;
        }
    }
}

/// Fails once the log is discarded. The edits of a huge replace-all take seconds to write, and a save may end first.
struct WhileWanted<'a> {
    file: &'a File,
    queue: &'a Mutex<Queue>,
}

impl Write for WhileWanted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const STEP: usize = 1 << 20;
        if self.queue.lock().is_discarded {
            return Err(io::Error::other("the log is no longer wanted"));
        }
        self.file.write(&bytes[..bytes.len().min(STEP)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Shared {
    fn flush(&self) {
        if self.queue.lock().is_discarded {
            return;
        }
        let mut output = self.output.lock();
        let mut queue = self.queue.lock();
        if !mem::take(&mut queue.is_due) && !output.is_failing {
            return;
        }
        let shapes = mem::take(&mut queue.shapes);
        let latest = queue.latest.clone();
        let format = queue.format.clone();
        let wants_base = queue.wants_base;
        let adopted = queue.adopted.len();
        queue.name_log();
        drop(queue);

        output.unwritten.extend(shapes);
        let result = self.append(&mut output, &latest, format, wants_base);
        let mut queue = self.queue.lock();
        match &result {
            Ok(()) if !queue.is_discarded => {
                queue.adopted.drain(..adopted).for_each(Pending::discard)
            }
            Err(error) if !output.is_failing => {
                queue.error = Some(format!(
                    "unsaved work is not being kept for recovery: {}",
                    reason(error)
                ));
            }
            _ => {}
        }
        output.is_failing = result.is_err();
    }

    fn append(
        &self,
        output: &mut Output,
        latest: &Text,
        format: Format,
        wants_base: bool,
    ) -> io::Result<()> {
        if output.file.is_none() {
            output.file = self.create()?;
        }
        let Some(mut file) = output.file.as_ref() else {
            return Ok(());
        };
        if output.is_failing {
            file.set_len(output.length)?;
            file.seek(SeekFrom::Start(output.length))?;
        }
        let mut writer = Writer::new(WhileWanted {
            file,
            queue: &self.queue,
        });
        if output.length == 0 {
            log::write_origin(
                &mut writer,
                &Origin::of(self.path.as_deref(), &self.base, self.base_encoding),
            )?;
        }
        if output.format.as_ref() != Some(&format) {
            log::write_format(&mut writer, &format)?;
        }
        let shape = log::compose(&output.unwritten);
        if !shape.is_empty() {
            log::write_edits(&mut writer, &shape, latest)?;
        }
        // After the edits, which matter more and should not wait for a large copy.
        if wants_base && !output.has_base {
            log::write_base(&mut writer, &self.base)?;
        }
        writer.flush()?;
        drop(writer);
        platform::sync(file)?;
        if output.length == 0 {
            let path = self.queue.lock().log_path.clone();
            path.as_deref().map_or(Ok(()), sync_name)?;
        }
        output.length = file.stream_position()?;
        output.unwritten = Vec::new();
        output.format = Some(format);
        output.has_base = wants_base;
        Ok(())
    }

    /// `None` if the recorder has been discarded meanwhile.
    fn create(&self) -> io::Result<Option<File>> {
        let key = key_of(self.path.as_deref());
        // Under the lock, so that `discard` either prevents the file or knows of it.
        let mut queue = self.queue.lock();
        if queue.is_discarded {
            return Ok(None);
        }
        let (path, file) = self.shelf.create(&key, log::EXTENSION)?;
        queue.log_path = Some(path);
        queue.name_log();
        Ok(Some(file))
    }
}
