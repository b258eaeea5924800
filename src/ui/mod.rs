//! The terminal: it turns keys and clicks into the editor's input, and the editor's state into frames.

mod canvas;
pub mod clipboard;
mod draw;
mod frame;
mod input;
mod log_file;
mod mouse;
mod paste;
mod row_cache;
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
use crate::config::theme::{ColorDepth, Shade};
use crate::editor::view::Area;
use crate::editor::{
    Editor, Event, Exit, Input, Launch, OpenOptions, Operand, ProjectJob, Request, Setup, Severity,
};
use crate::file::{self, recovery};
use crate::platform::terminal::{self, Signal};
use crate::text::printable;
use clipboard::Clipboard;
use mouse::Mouse;
use screen::Screen;

/// While events keep coming, a frame is still drawn this often.
const FRAME: Duration = Duration::from_millis(16);
/// A job this short is waited for before drawing, which spares a frame that nobody would see.
const BRIEF_JOB: Duration = Duration::from_millis(4);
/// A frame that takes longer than this is logged.
const SLOW_FRAME: Duration = Duration::from_millis(50);

/// What the command line asks of the editor.
pub struct Invocation {
    pub operands: Vec<Operand>,
    pub options: OpenOptions,
    pub flavor: Option<Flavor>,
    pub keymap: Option<String>,
    pub job: Option<ProjectJob>,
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
    #[error("cannot write the log that LARIAT_LOG names: {0}")]
    NoLog(io::Error),
    #[error("the terminal failed: {0}")]
    Terminal(io::Error),
}

/// Runs the editor until the user quits.
pub fn run(invocation: Invocation) -> Result<ExitCode, Error> {
    if !io::stdout().is_terminal() {
        return Err(Error::NoTerminal);
    }
    if invocation.operands.contains(&Operand::Stdin) && io::stdin().is_terminal() {
        return Err(Error::NoPipe);
    }
    log_file::start().map_err(Error::NoLog)?;
    let (events, inbox) = mpsc::channel();
    let mut editor = start(invocation, &events)?;
    let exit = interact(&mut editor, events, &inbox);
    screen::restore();
    editor.shut_down(*exit.as_ref().unwrap_or(&Exit::Aborted));
    Ok(match exit.map_err(Error::Terminal)? {
        Exit::Clean => ExitCode::SUCCESS,
        Exit::Aborted => ExitCode::FAILURE,
    })
}

/// The project is the first folder among the operands. Files are named from the current folder all the same.
fn start(mut invocation: Invocation, events: &Sender<Event>) -> Result<Editor, Error> {
    let here = std::env::current_dir().map_err(Error::NoCurrentFolder)?;
    let mut project = None;
    for operand in &mut invocation.operands {
        match operand {
            Operand::File(file) => file.path = here.join(&file.path),
            Operand::Folder(path) if project.is_none() => {
                project = Some(file::resolve(&here.join(path)))
            }
            _ => {}
        }
    }
    let size = screen::measure();
    let area = Area::sized(size.width.into(), size.height.into());
    let folder = project.unwrap_or(here);
    let (mut setup, problems) = Setup::load(Dirs::locate(), folder, ColorDepth::detect());
    setup.set_background(Shade::guess());
    if let Some(name) = invocation.keymap {
        setup.choose_keymap(name);
    }
    let mut editor = Editor::new(setup, problems, area, events.clone());
    if let Some(flavor) = invocation.flavor {
        editor.set_flavor(flavor);
    }
    editor.launch(Launch::new(invocation.operands, invocation.options).with_job(invocation.job));
    Ok(editor)
}

fn interact(
    editor: &mut Editor,
    events: Sender<Event>,
    inbox: &Receiver<Event>,
) -> io::Result<Exit> {
    guard_against_panics(events.clone());
    let mut screen = Screen::enter()?;
    let clipboard = Clipboard::default();
    let mouse = Arc::new(Mutex::new(Mouse::default()));
    editor.connect_clipboard(clipboard.paste_source());
    let mut listeners = Some(events);
    loop {
        let started = Instant::now();
        editor.update(screen.next_area());
        if editor.has_requests() {
            match serve_requests(editor, &mut screen, &clipboard)? {
                Some(exit) => return Ok(exit),
                // The screen may have another size by now.
                None => editor.update(screen.next_area()),
            }
        }
        let regions = screen.show(editor)?;
        mouse.lock().regions = regions;
        if started.elapsed() > SLOW_FRAME {
            log::warn!("a frame took {:?}", started.elapsed());
        }
        // The first frame does not wait for these threads to start.
        if let Some(events) = listeners.take() {
            let _ = events.send(Event::FirstFrame);
            let signalled = events.clone();
            terminal::watch_signals(move |signal| handle_signal(signal, &signalled))?;
            input::listen(events, mouse.clone(), screen.area(), end_now)?;
        }
        if !editor.has_requests() {
            take_events(editor, inbox);
        }
    }
}

/// Does what the editor has asked for. If that is to quit, it says how.
fn serve_requests(
    editor: &mut Editor,
    screen: &mut Screen,
    clipboard: &Clipboard,
) -> io::Result<Option<Exit>> {
    for request in editor.take_requests() {
        match request {
            Request::Quit(exit) => return Ok(Some(exit)),
            Request::Copy(text) => {
                if let Err(cause) = clipboard.copy(&text, editor.setup().settings().clipboard) {
                    editor.say(
                        Severity::Warning,
                        format!("Copied inside the editor only: {cause}"),
                    );
                }
            }
            Request::HandOver(program) => editor.hand_back(screen.hand_over(&program)?),
            Request::Repaint => screen.forget(),
            Request::Resume => screen.resume()?,
            Request::Suspend => {
                if let Err(error) = screen.suspend() {
                    editor.say(Severity::Error, format!("Cannot suspend: {error}"));
                }
            }
        }
    }
    Ok(None)
}

/// Runs on the signal thread, so that it works even if the interface thread is stuck.
fn handle_signal(signal: Signal, events: &Sender<Event>) {
    let event = match signal {
        Signal::Terminate(status) => return end_now(status),
        Signal::Stop => {
            screen::restore();
            recovery::flush_all();
            // If it cannot stop, it goes on at once.
            let _ = terminal::stop_self();
            Event::Resumed
        }
        Signal::Continue => Event::Resumed,
        Signal::Resize => {
            screen::disturb();
            Event::Input(Input::Resized)
        }
    };
    let _ = events.send(event);
}

/// Waits for something to happen, and then takes all that has, so that a burst of keys costs one frame.
fn take_events(editor: &mut Editor, inbox: &Receiver<Event>) {
    let mut next = match editor.next_update() {
        Some(due) => inbox.recv_timeout(due.saturating_duration_since(Instant::now())),
        None => inbox.recv().map_err(RecvTimeoutError::from),
    };
    let started = Instant::now();
    while let Ok(event) = next {
        editor.handle(event);
        if started.elapsed() > FRAME || editor.has_requests() {
            break;
        }
        next = inbox.recv_timeout(if editor.is_busy() {
            BRIEF_JOB.saturating_sub(started.elapsed())
        } else {
            Duration::ZERO
        });
    }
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
        // The message may quote the user's text, so only the place is logged.
        if let Some(location) = panic.location() {
            log::error!("panic at {location}");
        }
        recovery::flush_all();
        if std::thread::current().id() == interface {
            screen::restore();
            usual(panic);
            eprintln!(
                "lariat: this is a bug. Unsaved work has been kept: open the file again to recover it."
            );
        } else {
            let _ = events.send(Event::Panicked(printable(&panic.to_string()).into_owned()));
        }
    }));
}
