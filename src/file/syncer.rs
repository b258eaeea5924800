//! Waits for the disk on several threads at once. A sync is nearly all waiting, and the system merges
//! the flushes of those that wait together. One `syncfs` would also wait for every other program's writes.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

use parking_lot::Mutex;

use crate::platform;

type Work = Box<dyn FnOnce() + Send>;

pub struct Syncer {
    sender: SyncSender<Work>,
    receiver: Arc<Mutex<Receiver<Work>>>,
    threads: Mutex<Vec<JoinHandle<()>>>,
}

impl Default for Syncer {
    fn default() -> Syncer {
        let (sender, receiver) = mpsc::sync_channel(platform::files_at_once());
        Syncer {
            sender,
            receiver: Arc::new(Mutex::new(receiver)),
            threads: Mutex::default(),
        }
    }
}

impl Syncer {
    /// Waits if as many jobs are queued as there are threads, which bounds the files that they hold open.
    pub fn start(&self, job: impl FnOnce() + Send + 'static) {
        let mut threads = self.threads.lock();
        if threads.len() < platform::files_at_once() {
            let receiver = Arc::clone(&self.receiver);
            let jobs = std::iter::from_fn(move || receiver.lock().recv().ok());
            threads.extend(thread::Builder::new().spawn(|| jobs.for_each(|job| job())));
        }
        let has_threads = !threads.is_empty();
        drop(threads);
        if has_threads {
            // It cannot fail, for the receiver lives as long as this does.
            let _ = self.sender.send(Box::new(job));
        } else {
            job();
        }
    }

    /// Waits for every job.
    pub fn finish(self) {
        drop(self.sender);
        for thread in self.threads.into_inner() {
            let _ = thread.join();
        }
    }
}
