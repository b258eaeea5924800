//! Playing keys and actions, once or in a loop.

use super::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::playback::{Cue, Ending, Flow, LoopKind};

impl Context {
    /// Plays these next. The rest of what the last key asked for comes after them.
    pub fn play(&mut self, cues: impl IntoIterator<Item = Cue>) -> CommandResult {
        self.postpone_actions()?;
        self.playback.push(cues)
    }

    /// Plays these a number of times, or until a step fails.
    pub fn play_times(&mut self, times: usize, cues: Vec<Cue>) -> CommandResult {
        if times == 1 {
            return self.play(cues);
        }
        self.play_rounds(LoopKind::Plain, times, cues)
    }

    pub fn play_rounds(&mut self, kind: LoopKind, times: usize, cues: Vec<Cue>) -> CommandResult {
        let mut rounds = 0..times;
        self.play_loop(kind, move |_, ending| match ending {
            Ending::Failed => Err(CommandError::StepFailed),
            Ending::Complete => Ok(rounds
                .next()
                .map_or(Flow::Done, |_| Flow::Play(cues.clone()))),
        })
    }

    /// Plays what `round` gives, until it says that the loop is done.
    pub fn play_loop(
        &mut self,
        kind: LoopKind,
        round: impl FnMut(&mut Context, Ending) -> Result<Flow, CommandError> + 'static,
    ) -> CommandResult {
        self.postpone_actions()?;
        self.playback.push_loop(kind, round)
    }

    fn postpone_actions(&mut self) -> CommandResult {
        let rest = self.input.take_actions();
        self.playback.push(rest.into_iter().map(Cue::Action))
    }

    /// Closes whatever a round of a loop has left open.
    pub fn close_dialogs(&mut self) {
        while !self.dialogs.is_empty() {
            self.dialogs.close();
        }
        if self.search.mode().is_some() {
            self.search.cancel(&mut self.workspace);
        }
    }
}
