//! The editor's state and everything that changes it. It never touches the terminal: the interface passes it
//! `Event`s, draws what it finds here, and carries out its `Request`s.

mod buffer;
mod clipboard;
pub mod commands;
pub mod dialogs;
mod edit;
mod files;
pub mod find;
mod focus;
mod input;
mod jobs;
mod pointer;
mod setup;
mod timers;
pub mod view;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Instant;

pub use buffer::Buffer;
pub use files::Target;
pub use focus::Focus;
pub use input::Input;
pub use pointer::{Gesture, Spot};
pub use setup::Setup;

use crate::config::{Dirs, Key};
use buffer::BufferId;
use dialogs::Overlay;
use jobs::Job;
use view::{Panes, View};

pub enum Event {
    Input(Input),
    /// Word from another thread.
    Call(Box<dyn FnOnce(&mut Editor) + Send>),
    /// Something on screen may look different.
    Wake,
}

/// What only the interface can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Copy(String),
    Repaint,
    Suspend,
    /// The process goes on after a stop.
    Resume,
    /// Exit with this status.
    Quit(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Info,
    Warning,
    Error,
}

/// Shown until the next key.
pub struct Message {
    pub text: String,
    pub severity: Severity,
}

/// Reads the system's clipboard. It may block.
pub type PasteSource = Arc<dyn Fn() -> Option<String> + Send + Sync>;

pub struct Editor {
    pub setup: Setup,
    /// Never empty.
    pub buffers: Vec<Buffer>,
    pub panes: Panes,
    pub search: find::Search,
    /// The last is on top and has the keyboard.
    pub overlays: Vec<Overlay>,
    pub message: Option<Message>,
    pub requests: Vec<Request>,
    pub paste_source: Option<PasteSource>,
    /// The start of a key sequence.
    pub pending_keys: Vec<Key>,
    events: Sender<Event>,
    jobs: Vec<Job>,
    /// Input that waits for the jobs.
    queue: VecDeque<Input>,
    tasks_started: u64,
    buffers_made: u64,
    last_input: Instant,
    last_command: &'static str,
    clip: clipboard::Clip,
    cursors: commands::CursorState,
    disk: files::Disk,
}

impl Editor {
    /// An editor on one empty buffer. Paths are relative to `folder`.
    pub fn new(dirs: Dirs, folder: PathBuf, events: Sender<Event>) -> Editor {
        let (setup, problems) = Setup::load(dirs, folder);
        let mut editor = Editor {
            search: find::Search::new(setup.settings.flavor),
            setup,
            buffers: Vec::new(),
            panes: Panes::new(View::new(BufferId::default())),
            overlays: Vec::new(),
            message: None,
            requests: Vec::new(),
            paste_source: None,
            pending_keys: Vec::new(),
            events,
            jobs: Vec::new(),
            queue: VecDeque::new(),
            tasks_started: 0,
            buffers_made: 0,
            last_input: Instant::now(),
            last_command: "",
            clip: clipboard::Clip::default(),
            cursors: commands::CursorState::default(),
            disk: files::Disk::default(),
        };
        editor.new_buffer(None, Default::default());
        editor.report_problems(&problems);
        editor
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Input(input) => self.queue.push_back(input),
            Event::Call(act) => act(self),
            Event::Wake => {}
        }
        self.take_input();
    }

    pub fn view(&self) -> &View {
        &self.panes.views[self.panes.active]
    }

    fn view_mut(&mut self) -> &mut View {
        &mut self.panes.views[self.panes.active]
    }

    /// The buffer in the active pane.
    pub fn buffer(&self) -> &Buffer {
        &self.buffers[self.active_index()]
    }

    fn buffer_mut(&mut self) -> &mut Buffer {
        let index = self.active_index();
        &mut self.buffers[index]
    }

    pub fn shown_by(&self, view: &View) -> &Buffer {
        &self.buffers[self.index_shown_by(view)]
    }

    /// Where the buffer in the active pane is in `buffers`.
    pub fn active_index(&self) -> usize {
        self.index_shown_by(self.view())
    }

    /// Where the buffer of a view is in `buffers`.
    pub fn index_shown_by(&self, view: &View) -> usize {
        self.index_of(view.buffer)
            .expect("closing a buffer moves its views to another")
    }

    fn index_of(&self, id: BufferId) -> Option<usize> {
        self.buffers.iter().position(|buffer| buffer.id == id)
    }

    fn inform(&mut self, text: impl Into<String>) {
        self.say(Severity::Info, text.into());
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.say(Severity::Warning, text.into());
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.say(Severity::Error, text.into());
    }

    /// A message does not push away a graver one that no key has yet dismissed.
    fn say(&mut self, severity: Severity, text: String) {
        if self
            .message
            .as_ref()
            .is_none_or(|shown| shown.severity <= severity)
        {
            self.message = Some(Message { text, severity });
        }
    }
}
