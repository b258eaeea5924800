//! Opening what the command line names, one after another.

use std::collections::VecDeque;
use std::path::PathBuf;

use super::opening::{FileArgument, OpenOptions, open_file, open_standard_input, open_tutor};
use super::picking::pick_file;
use super::recovering::{self, UnnamedWork};
use super::session::Session;
use crate::editor::commands::ProjectJob;
use crate::editor::context::Context;
use crate::editor::error::CommandResult;
use crate::editor::welcome::Welcome;

/// An argument of the command line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    File(FileArgument),
    /// The project, from which a file is picked once the rest is open.
    Folder(PathBuf),
    Stdin,
    Tutor,
    /// The files and panes that the project last had.
    LastSession,
}

/// What the command line asked for and has not been done yet.
pub struct Launch {
    remaining: VecDeque<Operand>,
    options: OpenOptions,
    unnamed_work: UnnamedWork,
    picks_file: bool,
    /// While its files are being opened.
    session: Option<Session>,
    /// Nothing was named, or only a folder.
    welcomes: bool,
    job: Option<ProjectJob>,
    is_over: bool,
}

impl Launch {
    pub fn new(operands: Vec<Operand>, options: OpenOptions) -> Launch {
        let names_no_file = operands.iter().all(|operand| {
            matches!(
                operand,
                Operand::Folder(_) | Operand::Tutor | Operand::LastSession
            )
        });
        let unnamed_work = if names_no_file {
            UnnamedWork::Offer
        } else {
            UnnamedWork::Mention
        };
        Launch {
            welcomes: operands
                .iter()
                .all(|operand| matches!(operand, Operand::Folder(_))),
            remaining: operands.into(),
            options,
            unnamed_work,
            picks_file: false,
            session: None,
            job: None,
            is_over: false,
        }
    }

    /// The job starts once the rest is done.
    pub fn with_job(self, job: Option<ProjectJob>) -> Launch {
        Launch { job, ..self }
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// Opens the next operand. That may start a job, which must end before the next step.
    pub fn step(&mut self, context: &mut Context) -> CommandResult {
        match self.remaining.pop_front() {
            Some(Operand::File(file)) => open_file(context, file, self.options, |_, _| Ok(())),
            Some(Operand::Stdin) => open_standard_input(context, self.options),
            Some(Operand::Tutor) => open_tutor(context),
            Some(Operand::Folder(_)) => {
                self.picks_file = true;
                Ok(())
            }
            Some(Operand::LastSession) => {
                let session = self.session.insert(Session::recall(&context.setup)?);
                for file in session.files().rev() {
                    self.remaining.push_front(Operand::File(file));
                }
                Ok(())
            }
            None => self.finish(context),
        }
    }

    fn finish(&mut self, context: &mut Context) -> CommandResult {
        self.is_over = true;
        let first = context
            .workspace
            .documents()
            .next()
            .map(|document| document.id());
        if let Some(first) = first {
            context.workspace.show(first);
        }
        if let Some(session) = self.session.take() {
            self.picks_file = false;
            session.arrange(context)?;
        }
        if let Some(job) = self.job.take() {
            return job.start(context);
        }
        context.welcome = self.welcomes.then(Welcome::starting_now);
        recovering::offer_at_launch(context, self.unnamed_work);
        if self.picks_file && context.dialogs.is_empty() {
            pick_file(context)
        } else {
            Ok(())
        }
    }
}
