//! The terminal: it turns keys and clicks into the editor's input, and the editor's state into frames.

mod canvas;
pub mod clipboard;
mod draw;
mod escapes;
mod frame;
mod input;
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
use crate::editor::{Editor, Event, Request};
use crate::file::{self, Encoding, recovery};
use crate::platform;
use crate::text::printable;
use clipboard::Clipboard;
use input::Mouse;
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

/// Runs the editor until the user quits.
pub fn run(launch: Launch) -> Result<ExitCode, String> {
    if !io::stdout().is_terminal() {
        return Err(
            "the editor needs a terminal; for pipes, see lariat find and lariat replace".into(),
        );
    }
    if launch.targets.contains(&Target::Stdin) && io::stdin().is_terminal() {
        return Err("\"-\" reads a pipe, as in: git log | lariat -".into());
    }
    let (events, inbox) = mpsc::channel();
    let mut editor = start(launch, &events)?;
    let status = interact(&mut editor, events, &inbox);
    screen::restore();
    editor.shut_down();
    status
        .map(ExitCode::from)
        .map_err(|error| format!("the terminal failed: {error}"))
}

fn start(launch: Launch, events: &Sender<Event>) -> Result<Editor, String> {
    let Launch {
        mut targets,
        read_only,
        encoding,
        flavor,
        tutor,
    } = launch;
    let here = std::env::current_dir()
        .map_err(|error| format!("cannot find the current folder: {error}"))?;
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
                    .copy(text, editor.setup.settings.clipboard)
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
            let resume = |editor: &mut Editor| editor.requests.push(Request::Resume);
            platform::terminal::watch_signals(end_now, move || {
                drop(signalled.send(Event::Call(Box::new(resume))))
            })?;
            input::listen(events, mouse.clone(), screen.area(), end_now)?;
        }
        take_events(editor, inbox);
    }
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
