//! `Editor`: it takes events, runs the actions that they come to, and gets the state ready to be drawn.

use std::io;
use std::path::PathBuf;
use std::process::ExitStatus;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use lariat_engine::Flavor;

use super::clipboard::PasteSource;
use super::commands::{self, files};
use super::context::{Context, Exit, Request};
use super::decorations::{self, Decorations};
use super::dialogs::Dialog;
use super::document::DocumentId;
use super::error::{CommandError, CommandResult};
use super::focus::Focus;
use super::input::{Gesture, Input, InputState};
use super::jobs::Jobs;
use super::messages::{Message, Severity};
use super::playback::{Cue, Playback};
use super::preview::Preview;
use super::screen::ScreenLayout;
use super::search::Search;
use super::setup::Setup;
use super::task::GRACE;
use super::view::{Area, PaneId, Reveal, VisibleRow};
use super::welcome::Welcome;
use super::workspace::Workspace;
use crate::config::theme::{ColorDepth, Shade};
use crate::config::{Action, Dirs, Problem};

/// Progress is shown for work that lasts longer than this.
const QUIET: Duration = Duration::from_millis(200);
const PROGRESS_EVERY: Duration = Duration::from_millis(100);
/// A macro plays for this long before the editor draws a frame and looks for Esc.
const PLAYING_SLICE: Duration = Duration::from_millis(12);

pub enum Event {
    Input(Input),
    /// Another thread has a result, or something on screen may look different.
    Wake,
    /// The first frame is on the screen.
    FirstFrame,
    /// What the terminal's background is.
    Background(Shade),
    /// The process goes on after a stop.
    Resumed,
    /// Another thread has panicked, with this message.
    Panicked(String),
}

/// Work that has lasted long enough to be shown.
pub struct Waiting {
    pub label: &'static str,
    pub percent: Option<u64>,
}

pub struct Editor {
    context: Context,
    launch: Option<files::Launch>,
    /// The documents in which all edits make one undo step, until the user's next key.
    undo_groups: Vec<DocumentId>,
}

/// Reads the configuration as the editor does, and gives it with every mistake in it.
pub fn configuration_problems(dirs: Dirs, folder: PathBuf) -> (Setup, Vec<Problem>) {
    let (setup, mut problems) = Setup::load(dirs, folder, ColorDepth::detect());
    input_for(&setup, &mut problems);
    (setup, problems)
}

fn input_for(setup: &Setup, problems: &mut Vec<Problem>) -> InputState {
    let mut input = InputState::new(commands::all());
    problems.extend(input.load_keymap(setup.settings(), setup.dirs()));
    input
}

/// Changing it.
impl Editor {
    /// An editor on one blank buffer. `problems` are those of loading the setup.
    pub fn new(
        setup: Setup,
        mut problems: Vec<Problem>,
        screen: Area,
        events: Sender<Event>,
    ) -> Editor {
        let input = input_for(&setup, &mut problems);
        // A closed channel means that the editor is gone, and nobody is left to wake.
        let waker = Arc::new(move || drop(events.send(Event::Wake)));
        let mut context = Context::new(setup, input, screen, waker);
        context.report_problems(&problems);
        Editor {
            context,
            launch: None,
            undo_groups: Vec::new(),
        }
    }

    /// Opens what the command line names. Input waits until that is done.
    pub fn launch(&mut self, launch: files::Launch) {
        self.launch = Some(launch);
        self.advance();
    }

    pub fn set_flavor(&mut self, flavor: Flavor) {
        self.context.search.form_mut().options_mut().flavor = flavor;
    }

    pub fn connect_clipboard(&mut self, source: Option<PasteSource>) {
        self.context.clipboard.connect(source);
    }

    /// Shows a message of the interface's own.
    pub fn say(&mut self, severity: Severity, text: String) {
        self.context.messages.say(severity, text);
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Input(input) => self.context.input.enqueue(input),
            Event::Wake => {}
            Event::FirstFrame => {
                self.context.has_drawn = true;
                files::lock_all(&mut self.context);
            }
            Event::Background(shade) => self.context.setup.set_background(shade),
            Event::Resumed => self.context.requests.push(Request::Resume),
            Event::Panicked(cause) => self.say(
                Severity::Error,
                format!("Internal error, your text is safe: {cause}"),
            ),
        }
        self.advance();
    }

    /// Gets ready for a frame on a screen of this size. Work that a burst of keys asks for, such as
    /// searching, is started here, and so only once.
    pub fn update(&mut self, screen: Area) {
        if screen != self.context.screen.whole {
            log::debug!("the screen is {}x{}", screen.width, screen.height);
            self.context.workspace.view_mut().reveal(Reveal::Near);
            self.context.lay_out(screen);
        }
        self.advance();
        let context = &mut self.context;
        // A job counts on finding the text as it left it.
        if context.jobs.is_empty() && context.after_hand_over.is_none() {
            files::check_disk(context);
            context.update_run();
            context.update_search();
            commands::modal::preview_substitution(context);
            context.dialogs.update(&context.waker);
            context.update_preview();
            context.workspace.update_outlines();
            if context.workspace.update_comparisons() {
                context.disk.check_soon();
            }
        }
        if let Some(welcome) = &mut context.welcome {
            welcome.update(&context.waker, files::recent_files(&context.setup));
        }
        let problems = context.setup.languages().take_problems();
        context.report_problems(&problems);
        if let Some(error) = context
            .workspace
            .documents()
            .find_map(|document| document.recorder().take_error())
        {
            context.messages.warn(error.to_string());
        }
        context.lay_out_again();
        context.search.mark_visible(&context.workspace);
        if context.screen.panes[context.workspace.panes().active()]
            .scroll_bar
            .width
            > 0
        {
            context.search.survey();
        }
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.context.requests)
    }

    /// Goes on after a program has had the terminal.
    pub fn hand_back(&mut self, status: io::Result<ExitStatus>) {
        if let Some(then) = self.context.after_hand_over.take()
            && let Err(error) = then(&mut self.context, status)
        {
            self.context.report(&error);
        }
    }

    pub fn shut_down(self, exit: Exit) {
        log::info!("exit: {exit:?}");
        files::shut_down(self.context, exit);
    }

    /// Works until nothing is left, until a job must be waited for, or until a macro has had its turn.
    fn advance(&mut self) {
        let started = Instant::now();
        while let Some(result) = self.step() {
            let context = &mut self.context;
            if let Err(error) = result {
                context.report(&error);
                context.input.abandon_command();
                context.playback.fail();
            }
            if context.jobs.is_empty() {
                commands::modal::settle(context);
            }
            if context.welcome.is_some() && !context.workspace.is_blank() {
                context.welcome = None;
            }
            context.lay_out_again();
            if self.is_playing() && started.elapsed() > PLAYING_SLICE {
                break;
            }
        }
    }

    fn is_playing(&self) -> bool {
        !self.context.playback.is_empty() || self.context.input.has_actions()
    }

    /// From when on a key stops what the editor is working at, if it is working.
    fn cancellable_from(&self) -> Option<Instant> {
        if self.is_playing() {
            return Some(self.context.input.last_input() + GRACE);
        }
        let (_, activity) = self.context.jobs.current()?;
        Some(activity.cancellable_from())
    }

    /// Does the next thing, if there is one that can be done now.
    fn step(&mut self) -> Option<CommandResult> {
        let cancellable_from = self.cancellable_from();
        let context = &mut self.context;
        if cancellable_from
            .is_some_and(|from| context.input.take_queued_cancel(context.focus(), from))
        {
            context.input.abandon_command();
            context.playback.stop();
            if context.jobs.is_empty() {
                return Some(Err(CommandError::Cancelled("Playing")));
            }
            return Some(Jobs::cancel_all(context, |context| &mut context.jobs));
        }
        if !context.jobs.is_empty() {
            return Jobs::finish_next(context, |context| &mut context.jobs);
        }
        if context
            .requests
            .iter()
            .any(|request| matches!(request, Request::Quit(_)))
            || context.after_hand_over.is_some()
        {
            return None;
        }
        if let Some(launch) = self.launch.as_mut().filter(|launch| !launch.is_over()) {
            return Some(launch.step(context));
        }
        loop {
            if let Some(action) = self.context.input.next_action() {
                return Some(self.run(action));
            }
            if !self.context.playback.is_empty() {
                return self.play();
            }
            let input = self.context.input.next_input();
            if !self.context.modal.holds_undo_step() {
                self.end_undo_groups();
            }
            self.context.is_played = false;
            let is_pointer = matches!(input, Some(Input::Pointer(..)));
            let result = self.take(input?);
            // A key only queues actions, so nothing has to be laid out for it yet.
            if is_pointer || result.is_err() {
                return Some(result);
            }
        }
    }

    fn play(&mut self) -> Option<CommandResult> {
        self.context.is_played = true;
        let context = &mut self.context;
        match context.playback.next_cue() {
            Some(Cue::Key(key)) => Some(context.input.interpret(key, context.focus())),
            Some(Cue::Action(action)) => {
                context.input.run_next(action);
                let action = context.input.next_action()?;
                Some(self.run(action))
            }
            None => Playback::next_round(context, |context| &mut context.playback),
        }
    }

    fn run(&mut self, action: Action) -> CommandResult {
        let is_played = self.context.is_played;
        let is_one_of_several = is_played || self.is_playing();
        let context = &mut self.context;
        let focus = context.focus();
        match context.input.action_recording() {
            Some(recording) if is_played => recording.pass_over(),
            Some(recording) => recording.push(&action, focus),
            None => {}
        }
        let document = context.workspace.document_mut();
        // In vi, a command is one step, with all that is typed as a part of it.
        let is_grouped = is_one_of_several || context.input.mode().is_some();
        if is_grouped && !self.undo_groups.contains(&document.id()) {
            document.begin_undo_group();
            self.undo_groups.push(document.id());
        }
        commands::run(context, action)
    }

    fn end_undo_groups(&mut self) {
        for id in self.undo_groups.drain(..) {
            if let Some(document) = self.context.workspace.get_mut(id) {
                document.end_undo_group();
            }
        }
    }

    fn take(&mut self, input: Input) -> CommandResult {
        let context = &mut self.context;
        let is_passive = matches!(
            input,
            Input::Returned
                | Input::Resized
                | Input::Pointer(_, Gesture::Extend | Gesture::Add | Gesture::Wheel(_))
        );
        if !is_passive {
            context.messages.dismiss();
            context.disk.input_came();
        }
        let focus = context.focus();
        match input {
            Input::Key(key) => return context.input.press(key, focus),
            Input::Pointer(spot, gesture) => return commands::point(context, spot, gesture),
            Input::Paste(text) => context.input.paste(text, focus),
            Input::LikelyPaste(keys) => context.input.paste_or_press(keys, focus),
            #[cfg(test)]
            Input::Action(action) => context.input.run_next(action),
            Input::Returned => context.disk.check_soon(),
            Input::Resized => {}
        }
        Ok(())
    }

    #[cfg(test)]
    pub fn context_mut(&mut self) -> &mut Context {
        &mut self.context
    }
}

/// Looking at it.
impl Editor {
    pub fn setup(&self) -> &Setup {
        &self.context.setup
    }

    pub fn input(&self) -> &InputState {
        &self.context.input
    }

    pub fn workspace(&self) -> &Workspace {
        &self.context.workspace
    }

    pub fn search(&self) -> &Search {
        &self.context.search
    }

    /// The one on top.
    pub fn dialog(&self) -> Option<&Dialog> {
        self.context.dialogs.top()
    }

    pub fn preview(&self) -> &Preview {
        &self.context.preview
    }

    pub fn welcome(&self) -> Option<&Welcome> {
        self.context.welcome.as_ref()
    }

    pub fn message(&self) -> Option<&Message> {
        self.context.messages.message()
    }

    pub fn screen(&self) -> &ScreenLayout {
        &self.context.screen
    }

    pub fn focus(&self) -> Focus {
        self.context.focus()
    }

    pub fn decorations(&self, pane: PaneId, rows: &[VisibleRow]) -> Decorations {
        decorations::of_pane(&self.context, pane, rows)
    }

    /// Whether it has been told of the first frame.
    pub fn has_drawn(&self) -> bool {
        self.context.has_drawn
    }

    pub fn has_requests(&self) -> bool {
        !self.context.requests.is_empty()
    }

    /// Whether keys are waiting for a job or a macro.
    pub fn is_busy(&self) -> bool {
        !self.context.jobs.is_empty() || self.is_playing()
    }

    pub fn waiting(&self) -> Option<Waiting> {
        if self.is_playing() && self.context.input.last_input().elapsed() >= QUIET {
            return Some(Waiting {
                label: "Playing",
                percent: None,
            });
        }
        let searching = self
            .context
            .search
            .activity()
            .map(|activity| ("Searching", activity));
        let (label, activity) = self.context.jobs.current().or(searching)?;
        (activity.started.elapsed() >= QUIET).then(|| Waiting {
            label,
            percent: activity.progress.percent(),
        })
    }

    /// When `update` is next needed, if no event comes first. With nothing due, the editor sleeps.
    pub fn next_update(&self) -> Option<Instant> {
        let Context {
            jobs,
            input,
            workspace,
            search,
            disk,
            ..
        } = &self.context;
        let next_progress = Instant::now() + PROGRESS_EVERY;
        match self.cancellable_from() {
            Some(_) if jobs.is_empty() => return Some(Instant::now()),
            Some(from) if input.has_queued_cancel(self.focus(), from) => return Some(from),
            Some(_) => return Some(next_progress),
            None => {}
        }
        let upkeep = workspace
            .panes()
            .views()
            .iter()
            .map(|view| workspace.shown_by(view))
            .flat_map(|document| [document.outline().due(), document.comparison().due()]);
        upkeep
            .flatten()
            .chain(
                input
                    .continuations_due()
                    .filter(|&due| due > Instant::now()),
            )
            .chain(disk.due())
            .chain(self.welcome().and_then(Welcome::due))
            .chain(search.due())
            .chain(search.activity().map(|_| next_progress))
            .min()
    }
}
