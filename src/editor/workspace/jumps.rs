//! The trail of places that the cursor has jumped away from.

use crate::editor::document::{Anchor, DocumentId};
use crate::text::Direction;

const MAX_JUMPS: usize = 100;

pub struct Jump {
    pub document: DocumentId,
    pub offset: Anchor<usize>,
}

impl Jump {
    fn is_at(&self, other: &Jump) -> bool {
        self.document == other.document && self.offset.get() == other.offset.get()
    }
}

/// In both lists the nearest place is last.
#[derive(Default)]
pub struct Jumps {
    behind: Vec<Jump>,
    ahead: Vec<Jump>,
}

impl Jumps {
    pub fn remember(&mut self, jump: Jump) {
        self.ahead.clear();
        self.behind.retain(|known| !known.is_at(&jump));
        self.behind.push(jump);
        self.behind
            .drain(..self.behind.len().saturating_sub(MAX_JUMPS));
    }

    /// The next place in a direction. Going the other way then leads back `here`.
    pub fn step(&mut self, direction: Direction, here: Jump) -> Option<Jump> {
        let (towards, away) = match direction {
            Direction::Backward => (&mut self.behind, &mut self.ahead),
            Direction::Forward => (&mut self.ahead, &mut self.behind),
        };
        let next = std::iter::from_fn(|| towards.pop()).find(|jump| !jump.is_at(&here))?;
        away.push(here);
        Some(next)
    }

    pub fn forget(&mut self, document: DocumentId) {
        self.behind.retain(|jump| jump.document != document);
        self.ahead.retain(|jump| jump.document != document);
    }
}
