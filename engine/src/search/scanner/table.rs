//! Which of a scanner's patterns are worth trying where.

use super::state::State;
use crate::analysis::byteset::{ByteSet, END, is_word_byte};
use crate::analysis::context::{Before, Required};
use crate::analysis::first::{First, Firsts};
use crate::matcher::Core;
use crate::matcher::input::{Input, Stop};
use crate::matcher::simd::{Level, Simd, dispatch};
use crate::search::Regex;

/// What must hold at a position for a pattern to match there.
pub(super) struct Needs {
    first: First,
    before: Before,
    required: Required,
}

impl Needs {
    pub fn of(core: &Core) -> Self {
        let root = &core.pattern.root;
        let first = Firsts::new(&core.pattern, &core.facts).of(root, &First::ANY);
        if core.facts.verbs {
            return Self {
                first,
                before: Before::ANY,
                required: Required::NOTHING,
            };
        }
        Self {
            first,
            before: Before::start_of(root),
            required: Required::of(root),
        }
    }
}

/// The ASCII bytes, one for all the others, and an end of the text.
const COLUMNS: usize = 130;

#[inline(always)]
fn column(byte: u8) -> usize {
    usize::from(byte.min(0x80)) + usize::from(byte == END)
}

/// Up to 64 patterns, with one bit for each in every mask.
struct Shelf {
    /// By the next byte; the second table is for after a word character.
    next: [[u64; COLUMNS]; 2],
    previous: [u64; COLUMNS],
    /// Those that take any previous byte where `\G` holds.
    at_search_start: u64,
    patterns: Vec<Option<(Required, Regex)>>,
}

pub(super) struct Table {
    shelves: Vec<Shelf>,
    level: Level,
}

impl Shelf {
    fn new() -> Self {
        Self {
            next: [[0; _]; _],
            previous: [0; _],
            at_search_start: 0,
            patterns: Vec::new(),
        }
    }

    fn add(&mut self, pattern: Option<(&Regex, &Needs)>) {
        let bit = 1 << self.patterns.len();
        self.patterns
            .push(pattern.map(|(regex, needs)| (needs.required, regex.clone())));
        let Some((_, needs)) = pattern else { return };
        let enter = |masks: &mut [u64; COLUMNS], bytes: ByteSet| {
            let wide = ByteSet::HIGH - ByteSet::single(END);
            for byte in (bytes - wide)
                .iter()
                .chain(bytes.intersects(wide).then_some(0x80))
            {
                masks[column(byte)] |= bit;
            }
        };
        enter(&mut self.next[0], needs.first.bytes);
        enter(&mut self.next[1], needs.first.after_word);
        enter(&mut self.previous, needs.before.bytes);
        self.at_search_start |= if needs.before.or_search_start { bit } else { 0 };
    }
}

impl Table {
    pub fn new<'a>(patterns: impl Iterator<Item = Option<(&'a Regex, &'a Needs)>>) -> Self {
        let mut shelves = Vec::new();
        for (index, pattern) in patterns.enumerate() {
            if index % 64 == 0 {
                shelves.push(Shelf::new());
            }
            shelves[index / 64].add(pattern);
        }
        Self {
            shelves,
            level: Level::detect(),
        }
    }

    /// The place in the list of the pattern that matches first.
    #[inline]
    pub fn find(
        &self,
        state: &mut State,
        input: &Input,
        from: usize,
    ) -> Result<Option<usize>, Stop> {
        dispatch!(self.level, |simd| simd.enable(
            #[inline(always)]
            move || self.find_with(simd, state, input, from)
        ))
    }

    #[inline(always)]
    fn find_with(
        &self,
        simd: impl Simd,
        state: &mut State,
        input: &Input,
        from: usize,
    ) -> Result<Option<usize>, Stop> {
        let text = input.text.as_bytes();
        let mut byte = text.get(from.wrapping_sub(1)).copied().unwrap_or(END);
        for at in from..text.len() + 1 {
            let before = std::mem::replace(&mut byte, text.get(at).copied().unwrap_or(END));
            if at % 1024 == 1023 {
                state.backtracker.meter.spend(1024)?;
            }
            for (number, shelf) in self.shelves.iter().enumerate() {
                let anchored = if at == input.search_start {
                    shelf.at_search_start
                } else {
                    0
                };
                let mut bits = shelf.next[usize::from(is_word_byte(before))][column(byte)]
                    & (shelf.previous[column(before)] | anchored);
                while bits != 0 {
                    let index = bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    if let Some((required, regex)) = &shelf.patterns[index]
                        && required.is_met_by(state.kinds_from(at))
                        && input.text.is_char_boundary(at)
                        && state.attempt(simd, regex, input, at)?
                    {
                        return Ok(Some(number * 64 + index));
                    }
                }
            }
        }
        Ok(None)
    }
}
