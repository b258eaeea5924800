//! The terminal: it turns keys and clicks into the editor's input, and the editor's state into frames.

mod canvas;
pub mod clipboard;
mod draw;
mod frame;
mod input;
mod mouse;
mod paste;
mod row_update;
mod screen;
#[cfg(test)]
mod tests;

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use lariat_engine::Flavor;
use parking_lot::Mutex;

use crate::config::Dirs;
pub use crate::editor::Target;
use crate::editor::{Editor, Event, Input, Request};
use crate::file::{self, Encoding, recovery};
use crate::platform::terminal::{self, Signal};
use crate::text::printable;
use clipboard::Clipboard;
use mouse::Mouse;
use screen::Screen;

/// While events keep coming, a frame is still drawn this often.
const FRAME: Duration = Duration::from_millis(16);
/// A job this short is waited for before drawing, which spares a frame that nobody would see.
const BRIEF_JOB: Duration = Duration::from_millis(4);

/// What the command line asks of the editor.
pub struct Launch {
    pub targets: Vec<Target>,
    pub read_only: bool,
    pub encoding: Option<Encoding>,
    pub flavor: Option<Flavor>,
    pub tutor: bool,
}

/// Why the editor could not run.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the editor needs a terminal; for pipes, see lariat find and lariat replace")]
    NoTerminal,
    #[error("\"-\" reads a pipe, as in: git log | lariat -")]
    NoPipe,
    #[error("cannot find the current folder: {0}")]
    NoCurrentFolder(io::Error),
    #[error("the terminal failed: {0}")]
    Terminal(io::Error),
}

/// Runs the editor until the user quits.
pub fn run(launch: Launch) -> Result<ExitCode, Error> {
    if !io::stdout().is_terminal() {
        return Err(Error::NoTerminal);
    }
    if launch.targets.contains(&Target::Stdin) && io::stdin().is_terminal() {
        return Err(Error::NoPipe);
    }
    let (events, inbox) = mpsc::channel();
    let mut editor = start(launch, &events)?;
    let status = interact(&mut editor, events, &inbox);
    screen::restore();
    editor.shut_down();
    status.map(ExitCode::from).map_err(Error::Terminal)
}

fn start(launch: Launch, events: &Sender<Event>) -> Result<Editor, Error> {
    let Launch {
        mut targets,
        read_only,
        encoding,
        flavor,
        tutor,
    } = launch;
    let here = std::env::current_dir().map_err(Error::NoCurrentFolder)?;
    let named = targets.iter().find_map(|target| {
        if let Target::Folder(path) = target {
            Some(path)
        } else {
            None
        }
    });
    let folder = named.map_or_else(|| here.clone(), |path| file::resolve(&here.join(path)));
    for target in &mut targets {
        if let Target::File { path, .. } = target {
            *path = here.join(&*path);
        }
    }
    let mut editor = Editor::new(Dirs::locate(), folder, events.clone());
    if let Some(flavor) = flavor {
        editor.search.adjust(|options| options.flavor = flavor);
    }
    if tutor {
        editor.open_tutor();
    }
    editor.launch(targets, read_only, encoding);
    Ok(editor)
}

fn interact(editor: &mut Editor, events: Sender<Event>, inbox: &Receiver<Event>) -> io::Result<u8> {
    guard_against_panics(events.clone());
    let mut screen = Screen::enter()?;
    let clipboard = Clipboard::default();
    let mouse = Arc::new(Mutex::new(Mouse::default()));
    editor.paste_source = clipboard.paste_source();
    let mut listeners = Some(events);
    loop {
        for request in std::mem::take(&mut editor.requests) {
            match request {
                Request::Quit(status) => return Ok(status),
                Request::Copy(text) => clipboard
                    .copy(&text, editor.setup.settings.clipboard)
                    .unwrap_or_else(|cause| {
                        editor.warn(format!("Copied inside the editor only: {cause}"))
                    }),
                Request::Repaint => screen.forget(),
                Request::Resume => screen.resume()?,
                Request::Suspend => screen
                    .suspend()
                    .unwrap_or_else(|error| editor.complain(format!("Cannot suspend: {error}"))),
            }
        }
        let regions = screen.show(editor)?;
        mouse.lock().regions = regions;
        // The first frame does not wait for these threads to start.
        if let Some(events) = listeners.take() {
            let signalled = events.clone();
            terminal::watch_signals(move |signal| handle_signal(signal, &signalled))?;
            input::listen(events, mouse.clone(), screen.area(), end_now)?;
        }
        take_events(editor, inbox);
    }
}

/// Runs on the signal thread, so that it works even if the interface thread is stuck.
fn handle_signal(signal: Signal, events: &Sender<Event>) {
    let resume = || Event::Call(Box::new(|editor| editor.requests.push(Request::Resume)));
    let event = match signal {
        Signal::Terminate(status) => return end_now(status),
        Signal::Stop => {
            screen::restore();
            recovery::flush_all();
            // If it cannot stop, it goes on at once.
            let _ = terminal::stop_self();
            resume()
        }
        Signal::Continue => resume(),
        Signal::Resize => {
            screen::disturb();
            Event::Input(Input::Resized)
        }
    };
    let _ = events.send(event);
}

/// Waits for something to happen, and then takes all that has, so that a burst of keys costs one frame.
fn take_events(editor: &mut Editor, inbox: &Receiver<Event>) {
    let mut next = match editor.next_tick() {
        Some(due) => inbox.recv_timeout(due.saturating_duration_since(Instant::now())),
        None => inbox.recv().map_err(RecvTimeoutError::from),
    };
    let started = Instant::now();
    while let Ok(event) = next {
        editor.handle(event);
        if started.elapsed() > FRAME || !editor.requests.is_empty() {
            break;
        }
        next = inbox.recv_timeout(if editor.is_busy() {
            BRIEF_JOB.saturating_sub(started.elapsed())
        } else {
            Duration::ZERO
        });
    }
    editor.tick();
}

/// Exits from any thread, with the unsaved work kept for recovery.
fn end_now(status: i32) {
    recovery::flush_all();
    screen::restore();
    std::process::exit(status);
}

/// A panic on this thread ends the editor, with the terminal restored and the work kept. One on another thread
/// costs only that thread's task, so it is reported and editing goes on.
fn guard_against_panics(events: Sender<Event>) {
    let usual = std::panic::take_hook();
    let interface = std::thread::current().id();
    std::panic::set_hook(Box::new(move |panic| {
        recovery::flush_all();
        if std::thread::current().id() == interface {
            screen::restore();
            usual(panic);
            eprintln!(
                "lariat: this is a bug. Unsaved work has been kept: open the file again to recover it."
            );
        } else {
            let text = format!(
                "Internal error, your text is safe: {}",
                printable(&panic.to_string())
            );
            let _ = events.send(Event::Call(Box::new(move |editor| editor.complain(text))));
        }
    }));
}
