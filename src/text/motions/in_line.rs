//! Going to a character in the cursor's line.

use super::{Step, Walker};
use crate::text::Direction;

/// Where the cursor comes to rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Landing {
    On,
    /// One character short of it.
    Beside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CharacterSearch {
    pub wanted: char,
    pub direction: Direction,
    pub landing: Landing,
}

impl CharacterSearch {
    pub fn find(self, mut walker: Walker, count: usize) -> Option<usize> {
        let mut beside = walker.at;
        let mut left = count;
        while left > 0 {
            beside = walker.at;
            if walker.step(self.direction) != Step::InLine {
                return None;
            }
            left -= usize::from(walker.char() == Some(self.wanted));
        }
        Some(match self.landing {
            Landing::On => walker.at,
            Landing::Beside => beside,
        })
    }

    /// As `find`, but it does not stay beside the character that it found the last time.
    pub fn find_again(self, mut walker: Walker, count: usize) -> Option<usize> {
        let passes_neighbour = self.landing == Landing::Beside && count == 1;
        if passes_neighbour && walker.step(self.direction) != Step::InLine {
            return None;
        }
        self.find(walker, count)
    }
}
