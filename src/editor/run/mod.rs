//! The last command that `run-command` has started: its process, the buffer of its output, and the
//! problems found in that. No key waits for it.

mod problems;
mod process;

use std::collections::BTreeMap;
use std::io;

pub use problems::Diagnostic;

use super::document::{Document, DocumentId, Mark, Marks, Remark};
use super::messages::{Messages, Severity};
use super::setup::Setup;
use super::task::Waker;
use super::workspace::Workspace;
use crate::text::{Change, counted};
use process::{Process, Report};

/// A command that writes more than this is stopped.
const MAX_OUTPUT_BYTES: usize = if cfg!(test) { 20_000 } else { 64 << 20 };
/// Later ones are only counted.
const MAX_PROBLEMS: usize = if cfg!(test) { 20 } else { 10_000 };

pub struct Run {
    command: String,
    output: DocumentId,
    /// `None` once it has ended.
    process: Option<Process>,
    problems: Vec<Diagnostic>,
    /// Including those past the limit.
    problem_count: usize,
    /// The one that was last gone to.
    current: Option<usize>,
    /// For each document: how many of the problems have been looked through for marks on it.
    marked: BTreeMap<DocumentId, usize>,
}

impl Run {
    /// Runs a command in the project's folder. Its output takes the place of the text of `output`.
    pub fn start(
        command: String,
        output: &mut Document,
        setup: &Setup,
        waker: &Waker,
    ) -> io::Result<Run> {
        output.rewrite(Change::single(
            0..output.text().len(),
            &format!("$ {command}\n"),
        ));
        let patterns = setup.settings().problem_patterns.clone();
        let first_line = output.text().last_line();
        let process = Process::start(&command, setup.folder(), patterns, first_line, waker)?;
        Ok(Run {
            command,
            output: output.id(),
            process: Some(process),
            problems: Vec::new(),
            problem_count: 0,
            current: None,
            marked: BTreeMap::new(),
        })
    }

    pub fn command(&self) -> &str {
        &self.command
    }

    /// The buffer of the output, unless the user has closed it, or made it theirs by editing or saving it.
    pub fn output<'a>(&self, workspace: &'a Workspace) -> Option<&'a Document> {
        let is_ours = |output: &&Document| output.path().is_none() && !output.is_modified();
        workspace.get(self.output).filter(is_ours)
    }

    pub fn is_running(&self) -> bool {
        self.process.is_some()
    }

    /// In the order of the output.
    pub fn problems(&self) -> &[Diagnostic] {
        &self.problems
    }

    pub fn current(&self) -> Option<usize> {
        self.current
    }

    pub fn set_current(&mut self, number: usize) {
        self.current = Some(number);
    }

    /// Takes in what the command has written, and marks the problems in the documents that are open.
    pub fn update(&mut self, workspace: &mut Workspace, messages: &mut Messages) {
        for report in self
            .process
            .iter()
            .flat_map(Process::take_reports)
            .collect::<Vec<_>>()
        {
            match report {
                _ if !self.is_running() => {}
                Report::Output(text, found) => self.take_output(&text, found, workspace, messages),
                Report::Ended(Ok(status)) if status.success() => {
                    self.end("Finished", Severity::Info, workspace, messages)
                }
                Report::Ended(status) => {
                    let cause = status.map_or_else(|error| error.to_string(), |it| it.to_string());
                    self.end(
                        &format!("Failed ({cause})"),
                        Severity::Warning,
                        workspace,
                        messages,
                    )
                }
            }
        }
        if self.is_running() && self.output(workspace).is_none() {
            self.stop(workspace, messages);
        }
        if !self.problems.is_empty() {
            workspace
                .documents_mut()
                .for_each(|document| self.mark(document));
        }
    }

    pub fn stop(&mut self, workspace: &mut Workspace, messages: &mut Messages) {
        self.end("Stopped", Severity::Info, workspace, messages);
    }

    fn take_output(
        &mut self,
        text: &str,
        found: Vec<Diagnostic>,
        workspace: &mut Workspace,
        messages: &mut Messages,
    ) {
        self.problem_count += found.len();
        let room = MAX_PROBLEMS - self.problems.len();
        self.problems.extend(found.into_iter().take(room));
        let Some(length) = self.output(workspace).map(|output| output.text().len()) else {
            return;
        };
        workspace.append(self.output, text);
        if length + text.len() > MAX_OUTPUT_BYTES {
            let verdict = format!(
                "Stopped at the limit of {} MiB of output",
                MAX_OUTPUT_BYTES >> 20
            );
            self.end(&verdict, Severity::Warning, workspace, messages);
        }
    }

    fn end(
        &mut self,
        verdict: &str,
        severity: Severity,
        workspace: &mut Workspace,
        messages: &mut Messages,
    ) {
        self.process = None;
        let mut summary = verdict.to_owned();
        if self.problem_count > 0 {
            summary += &format!(": {}", counted(self.problem_count, "problem"));
        }
        if self.problem_count > MAX_PROBLEMS {
            summary += &format!(", of which the first {MAX_PROBLEMS} are marked");
        }
        if self.output(workspace).is_some() {
            workspace.append(self.output, &format!("[{summary}]\n"));
        }
        messages.say(severity, summary);
    }

    /// From now on the marks follow the text, so a problem is found again after edits above it.
    fn mark(&mut self, document: &mut Document) {
        let seen = self.marked.entry(document.id()).or_default();
        let unseen = self.problems.iter().enumerate().skip(*seen);
        *seen = self.problems.len();
        let marks: Vec<_> = unseen
            .filter(|(_, problem)| document.path() == Some(&problem.path))
            .map(|(number, problem)| Mark {
                offset: document.text().offset_of(problem.position),
                value: Remark {
                    number,
                    severity: problem.severity,
                    message: problem.message.as_str().into(),
                },
            })
            .collect();
        if !marks.is_empty() {
            document.marks_mut().problems.update(|all| all.add(marks));
        }
    }

    /// Ends the command, and takes its marks away.
    pub fn clear(self, workspace: &mut Workspace) {
        for document in workspace.documents_mut() {
            document.marks_mut().problems.set(Marks::default());
        }
    }
}
