//! Playing keys and actions that the user is not typing now: macros, and commands that loop over lines.
//!
//! What is being played forms a stack, since a macro may play another. Typed keys wait until it is
//! empty. A step that fails ends all that is above the nearest loop, and that loop decides what follows.
//!
//! A loop runs with a `C`. In the editor that is the commands' context, which this module need not know.

use std::collections::VecDeque;

use super::error::{CommandError, CommandResult};
use crate::config::{Action, Key};

/// A macro that plays itself before its last step is stopped at this depth.
const MAX_DEPTH: usize = if cfg!(test) { 50 } else { 1000 };

#[derive(Clone)]
pub enum Cue {
    Key(Key),
    Action(Action),
}

/// How the last round of a loop ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Also before the first round.
    Complete,
    Failed,
}

pub enum Flow {
    /// Play these, and then ask again.
    Play(Vec<Cue>),
    Done,
}

/// Some commands act differently inside a loop of some kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    Plain,
    /// It runs to the end of the text, so a search that goes around that end fails.
    ToTheEnd,
    /// vi's `:global`.
    Global,
    /// vi's `.`, which has one round.
    Repeat,
}

type Round<C> = Box<dyn FnMut(&mut C, Ending) -> Result<Flow, CommandError>>;

enum Frame<C> {
    /// Never empty.
    Cues(VecDeque<Cue>),
    Loop {
        kind: LoopKind,
        round: Round<C>,
        ending: Ending,
    },
}

pub struct Playback<C> {
    frames: Vec<Frame<C>>,
}

impl<C> Default for Playback<C> {
    fn default() -> Self {
        Playback { frames: Vec::new() }
    }
}

impl<C> Playback<C> {
    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn is_inside(&self, wanted: LoopKind) -> bool {
        let mut frames = self.frames.iter();
        frames.any(|frame| matches!(frame, Frame::Loop { kind, .. } if *kind == wanted))
    }

    /// Plays these before whatever is being played already.
    pub fn push(&mut self, cues: impl IntoIterator<Item = Cue>) -> CommandResult {
        let cues: VecDeque<Cue> = cues.into_iter().collect();
        if cues.is_empty() {
            return Ok(());
        }
        self.push_frame(Frame::Cues(cues))
    }

    pub fn push_loop(
        &mut self,
        kind: LoopKind,
        round: impl FnMut(&mut C, Ending) -> Result<Flow, CommandError> + 'static,
    ) -> CommandResult {
        self.push_frame(Frame::Loop {
            kind,
            round: Box::new(round),
            ending: Ending::Complete,
        })
    }

    fn push_frame(&mut self, frame: Frame<C>) -> CommandResult {
        if self.frames.len() >= MAX_DEPTH {
            self.stop();
            return Err(CommandError::TooMany {
                limit: MAX_DEPTH,
                things: "macros inside each other",
            });
        }
        self.frames.push(frame);
        Ok(())
    }

    /// The next key or action. `None` if there is none, or if a loop must be asked first.
    pub fn next_cue(&mut self) -> Option<Cue> {
        let Some(Frame::Cues(cues)) = self.frames.last_mut() else {
            return None;
        };
        let cue = cues.pop_front();
        // So a macro that plays itself as its last step gets no deeper.
        if cues.is_empty() {
            self.frames.pop();
        }
        cue
    }

    /// Asks the loop on top for its next round, if there is one. `playback` finds this in the context.
    pub fn next_round(
        context: &mut C,
        playback: fn(&mut C) -> &mut Playback<C>,
    ) -> Option<CommandResult> {
        let frames = &mut playback(context).frames;
        let Frame::Loop {
            kind,
            mut round,
            ending,
        } = frames.pop_if(|top| matches!(top, Frame::Loop { .. }))?
        else {
            return None;
        };
        Some(round(context, ending).and_then(|flow| match flow {
            Flow::Done => Ok(()),
            Flow::Play(cues) => {
                let ending = Ending::Complete;
                playback(context).push_frame(Frame::Loop {
                    kind,
                    round,
                    ending,
                })?;
                playback(context).push(cues)
            }
        }))
    }

    /// Notes that a step has failed.
    pub fn fail(&mut self) {
        while let Some(top) = self.frames.last_mut() {
            if let Frame::Loop { ending, .. } = top {
                *ending = Ending::Failed;
                return;
            }
            self.frames.pop();
        }
    }

    pub fn stop(&mut self) {
        self.frames.clear();
    }
}
