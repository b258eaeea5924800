//! What a command is given: the editor's parts, and the few operations that join two of them.
//!
//! Each part keeps its own fields private and its own invariants. This module adds none.

mod asking;
mod editing;
mod playing;

use std::rc::Rc;

use lariat_engine::{Flavor, SearchError};

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::ExitStatus;

use super::clipboard::Clipboard;
use super::dialogs::{Dialog, Dialogs, Location};
use super::disk::Disk;
use super::document::{Document, DocumentId, LanguageChoice};
use super::error::{CommandError, CommandResult};
use super::focus::{Focus, SearchMode};
use super::input::InputState;
use super::jobs::{Job, Jobs, OnCancel};
use super::messages::Messages;
use super::modal::Memory;
use super::playback::Playback;
use super::preview::Preview;
use super::run::Run;
use super::screen::ScreenLayout;
use super::search::{CaseRule, FormPart, Search};
use super::setup::Setup;
use super::task::{Task, Waker};
use super::view::Area;
use super::welcome::Welcome;
use super::workspace::Workspace;
use crate::config::{Action, Problem};
use crate::file::Loaded;
use crate::text::{Progress, Text};

/// What only the interface can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Copy(String),
    /// The interface answers with `Editor::hand_back`.
    HandOver(HandOver),
    Repaint,
    Suspend,
    /// The process goes on after a stop.
    Resume,
    Quit(Exit),
}

/// A program that is to have the terminal to itself.
#[derive(Debug, PartialEq, Eq)]
pub struct HandOver {
    /// Printed before it starts.
    pub heading: String,
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
}

/// What is done once that program has ended.
type AfterHandOver = Box<dyn FnOnce(&mut Context, io::Result<ExitStatus>) -> CommandResult>;

/// How the editor ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The user has dealt with all unsaved work.
    Clean,
    /// With an error status. Unsaved work is kept for recovery.
    Aborted,
}

pub struct Context {
    pub setup: Setup,
    pub input: InputState,
    pub workspace: Workspace,
    pub search: Search,
    pub dialogs: Dialogs<Context>,
    pub jobs: Jobs<Context>,
    pub playback: Playback<Context>,
    /// The actions that are running came from a macro, and not straight from the user's key.
    pub is_played: bool,
    pub last_macro: Option<Rc<[Action]>>,
    pub modal: Memory,
    pub clipboard: Clipboard,
    pub disk: Disk,
    pub preview: Preview,
    pub welcome: Option<Welcome>,
    /// The commands that were run from the palette, the latest last.
    pub chosen_commands: Vec<&'static str>,
    pub messages: Messages,
    pub screen: ScreenLayout,
    /// Whether the first frame is on the screen.
    pub has_drawn: bool,
    pub requests: Vec<Request>,
    /// While there is one, keys wait.
    pub after_hand_over: Option<AfterHandOver>,
    pub run: Option<Run>,
    pub waker: Waker,
}

impl Context {
    /// With one blank document.
    pub fn new(setup: Setup, input: InputState, screen: Area, waker: Waker) -> Context {
        let mut context = Context {
            input,
            workspace: Workspace::new(blank_document(&setup, &waker)),
            search: Search::new(&setup, &waker),
            dialogs: Dialogs::default(),
            jobs: Jobs::default(),
            playback: Playback::default(),
            is_played: false,
            last_macro: None,
            modal: Memory::default(),
            clipboard: Clipboard::default(),
            disk: Disk::default(),
            preview: Preview::default(),
            welcome: None,
            chosen_commands: Vec::new(),
            messages: Messages::default(),
            screen: ScreenLayout::default(),
            has_drawn: false,
            requests: Vec::new(),
            after_hand_over: None,
            run: None,
            setup,
            waker,
        };
        context.follow_keymap();
        context.lay_out(screen);
        context
    }

    /// Reads the keymap again, and gives the mistakes in it.
    pub fn load_keymap(&mut self) -> Vec<Problem> {
        let was_modal = self.input.mode().is_some();
        let problems = self
            .input
            .load_keymap(self.setup.settings(), self.setup.dirs());
        if was_modal != self.input.mode().is_some() {
            self.modal = Memory::default();
            self.follow_keymap();
        }
        problems
    }

    /// As in Vim, searching under a modal keymap heeds case.
    fn follow_keymap(&mut self) {
        let flavor = self.usual_flavor();
        let form = self.search.form_mut();
        form.options_mut().flavor = flavor;
        form.set_case_for_finding(match self.input.mode() {
            Some(_) => CaseRule::Heed,
            None => CaseRule::Smart,
        });
    }

    /// The flavor that the settings choose. If they do not, the vi keymap brings its own.
    pub fn usual_flavor(&self) -> Flavor {
        let settings = self.setup.settings();
        if self.input.mode().is_some() && !settings.has_chosen_flavor {
            Flavor::Vim
        } else {
            settings.flavor
        }
    }

    pub fn focus(&self) -> Focus {
        match (self.dialogs.top(), self.search.mode()) {
            (Some(Dialog::Picker(_)), _) => Focus::Picker,
            (Some(Dialog::Help(_)), _) => Focus::Help,
            (Some(Dialog::Debugger(_)), _) => Focus::Debugger,
            (Some(Dialog::Prompt(_)), _) => Focus::Prompt,
            (Some(Dialog::Question(_)), _) => Focus::Question,
            (None, Some(_)) if self.search.form().focus() == FormPart::Results => Focus::Results,
            (None, Some(mode)) => Focus::Search(mode),
            (None, None) => Focus::Buffer,
        }
    }

    /// The document in the active pane.
    pub fn document(&self) -> &Document {
        self.workspace.document()
    }

    /// Shows a text that the editor has made, in a new buffer that has no file. It counts as saved until it is edited.
    pub fn open_generated(&mut self, title: &str, text: Text, language: LanguageChoice) {
        let loaded = Loaded {
            text,
            ..Loaded::default()
        };
        let mut document = Document::new(title.to_owned(), None, loaded, &self.setup, &self.waker);
        document.choose_language(language, &self.setup);
        self.search.close(&mut self.workspace);
        self.workspace.add(document);
    }

    /// Closes a generated buffer without a question, and shows `successor` if that is still open.
    pub fn discard_generated(&mut self, generated: DocumentId, successor: DocumentId) {
        self.workspace.show(generated);
        if self.document().id() == generated {
            self.workspace
                .close_active(|| blank_document(&self.setup, &self.waker));
        }
        self.workspace.show(successor);
    }

    pub fn how_to(&self, command: &str) -> String {
        self.input.bindings().how_to(command)
    }

    pub fn report_problems(&mut self, problems: &[Problem]) {
        if let Some(text) = self.setup.describe_problems(problems) {
            self.messages.complain(text);
        }
    }

    /// Tells the user why a command failed.
    pub fn report(&mut self, error: &CommandError) {
        log::info!("failed: {}", error.kind());
        if let Some(severity) = error.severity() {
            self.messages.say(severity, error.to_string());
        }
    }

    /// Searches for the form as it now stands, and takes in what has been found.
    pub fn update_search(&mut self) {
        if let Err(error) = self.search.update(&mut self.workspace, &self.setup) {
            self.report(&error);
        }
    }

    /// Takes in what a running command has written.
    pub fn update_run(&mut self) {
        if let Some(run) = &mut self.run {
            run.update(&mut self.workspace, &mut self.messages);
        }
    }

    /// Gives the terminal to a program, and runs `then` once that has ended.
    pub fn hand_over(
        &mut self,
        program: HandOver,
        then: impl FnOnce(&mut Context, io::Result<ExitStatus>) -> CommandResult + 'static,
    ) {
        self.requests.push(Request::HandOver(program));
        self.after_hand_over = Some(Box::new(then));
    }

    /// Turns the preview to the selected row of a picker, or else of a project's results.
    pub fn update_preview(&mut self) {
        let of_result = || {
            let (result, hit) = self.search.project().results().selected_hit()?;
            Some(Location {
                path: Some(result.path.clone()),
                line: Some(hit.line),
            })
        };
        let location = match self.dialogs.top() {
            _ if !self.screen.has_room_for_preview() => None,
            Some(Dialog::Picker(picker)) if picker.has_preview() => picker.location(),
            _ if self.search.mode() == Some(SearchMode::Project) => of_result(),
            _ => None,
        };
        self.preview
            .update(location, &self.workspace, &self.setup, &self.waker);
    }

    /// Divides a screen among the parts, and lets each scroll to what it must show.
    pub fn lay_out(&mut self, whole: Area) {
        let settings = self.setup.settings();
        self.screen =
            ScreenLayout::new(whole, settings, &self.workspace, &self.search, &self.screen);
        for (pane, areas) in self.screen.panes.iter().enumerate() {
            self.workspace.fit(pane, areas.text, settings.scroll_margin);
        }
        self.search
            .project_mut()
            .results_mut()
            .list_mut()
            .fit(self.screen.result_rows());
        if let Some(dialog) = self.dialogs.top_mut() {
            let rows = self.screen.list_rows(dialog);
            if let Some(list) = dialog.list_mut() {
                list.fit(rows);
            }
        }
    }

    /// As `lay_out`, on a screen of the same size.
    pub fn lay_out_again(&mut self) {
        self.lay_out(self.screen.whole);
    }

    /// Runs `work` as a job that Esc simply drops, and then `done`.
    pub fn run_job<T: Send + 'static>(
        &mut self,
        label: &'static str,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        done: impl FnOnce(&mut Context, T) -> CommandResult + 'static,
    ) -> CommandResult {
        self.run_job_with(label, OnCancel::Abandon, work, done)
    }

    /// As `run_job`, but work that is quick is done on the spot. Slow work starts again as a job.
    pub fn attempt<T: Send + 'static>(
        &mut self,
        label: &'static str,
        work: impl Fn(&Progress) -> Result<T, SearchError> + Send + 'static,
        done: impl FnOnce(&mut Context, T) -> CommandResult + 'static,
    ) -> CommandResult {
        let task = Task::attempt(&self.waker, work);
        if let Some(result) = task.poll_search() {
            return done(self, result?);
        }
        let done = |context: &mut Context, result: Result<T, SearchError>| done(context, result?);
        self.jobs
            .add(Job::of_task(task, label, OnCancel::Abandon, done));
        Ok(())
    }

    pub fn run_job_with<T: Send + 'static>(
        &mut self,
        label: &'static str,
        on_cancel: OnCancel<Context>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        done: impl FnOnce(&mut Context, T) -> CommandResult + 'static,
    ) -> CommandResult {
        self.jobs
            .add(Job::spawn(&self.waker, label, on_cancel, work, done));
        Ok(())
    }
}

/// An unnamed document with no text, in the format that the settings give new files.
pub fn blank_document(setup: &Setup, waker: &Waker) -> Document {
    let format = setup.settings().editing(None).format_of_new_file();
    Document::new(
        "untitled".to_owned(),
        None,
        Loaded {
            format,
            ..Loaded::default()
        },
        setup,
        waker,
    )
}
