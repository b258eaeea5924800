//! Back references: comparing the text ahead with what a group has captured.

use std::iter::once;
use std::ops::Range;

use super::machine::{AttemptResult, Backtracker, StepResult, Thread};
use crate::matcher::input::{Input, UNSET, eight_bytes_at};
use crate::matcher::program::{Id, Program};
use crate::matcher::tuning::TINY;
use crate::syntax::hir::{BackReference, Fold};
use crate::unicode::{full_fold, simple_fold};

/// The most bytes that are compared without counting them.
const STRIDE: usize = if TINY { 3 } else { 1 << 12 };
/// Comparing this many takes about one step.
const COMPARED_BYTES_PER_STEP: usize = 64;
/// This many are compared at once, as one number.
const WORD_BYTES: usize = size_of::<u64>();
/// In the first byte of such a number: the bit that no ASCII character has, and those that ignoring case keeps.
const NON_ASCII_BIT: u64 = 0x80;
const CASELESS_BITS: u64 = 0x5f;

impl Backtracker {
    #[inline(always)]
    pub(super) fn back_reference(
        &mut self,
        program: &Program,
        input: &Input,
        id: Id,
        thread: &mut Thread,
    ) -> StepResult {
        let reference = &program.references[id as usize];
        let text = input.text.as_bytes();
        // Most comparisons are short, or fail at the first byte, and need no call.
        if let [group] = reference.groups[..]
            && let (start, end) = (self.slots[2 * group], self.slots[2 * group + 1])
            && start < end
            && thread.pos + (end - start) <= thread.end
        {
            let len = end - start;
            let wanted = eight_bytes_at(text, start);
            let found = eight_bytes_at(text, thread.pos);
            let compared_bits = u64::MAX >> (8 * (WORD_BYTES - len.min(WORD_BYTES)));
            let difference = (wanted ^ found) & compared_bits;
            if difference == 0 && len <= WORD_BYTES {
                thread.pos += len;
                return Ok(true);
            }
            let surely_differs = if reference.fold == Fold::Exact {
                difference != 0
            } else {
                (wanted | found) & NON_ASCII_BIT == 0 && difference & CASELESS_BITS != 0
            };
            if surely_differs {
                return Ok(false);
            }
        }
        thread.spilled(|thread| self.any_back_reference(program, input, reference, thread))
    }

    #[inline(never)]
    pub(super) fn any_back_reference(
        &mut self,
        program: &Program,
        input: &Input,
        reference: &BackReference,
        thread: &mut Thread,
    ) -> StepResult {
        if let Some(level) = reference.level {
            let span = self.capture_at_level(program, &reference.groups, level, thread.pos)?;
            return span.map_or(Ok(false), |span| {
                self.repeat_text(program, input, span, reference.fold, thread)
            });
        }
        for group in &reference.groups {
            let span = self.slots[2 * group]..self.slots[2 * group + 1];
            if span.end != UNSET {
                let matched = self.repeat_text(program, input, span, reference.fold, thread)?;
                if matched || reference.first_set_only {
                    return Ok(matched);
                }
            }
        }
        Ok(false)
    }

    /// Steps back over a group's text. Only simple case folding occurs here, so that has as many characters.
    pub(super) fn reference_before(
        &mut self,
        program: &Program,
        input: &Input,
        reference: &BackReference,
        thread: &mut Thread,
    ) -> StepResult {
        let span_of = |group: &usize| self.slots[2 * group]..self.slots[2 * group + 1];
        let Some(span) = reference
            .groups
            .iter()
            .map(span_of)
            .find(|span| span.end != UNSET)
        else {
            return Ok(false);
        };
        self.spend(program, span.len() / WORD_BYTES, thread.pos)?;
        let count = input
            .text
            .get(span.clone())
            .unwrap_or_default()
            .chars()
            .count();
        if count == 0 {
            return Ok(true);
        }
        let before = input.text.get(input.floor..thread.pos).unwrap_or_default();
        let Some((offset, _)) = before.char_indices().nth_back(count - 1) else {
            input.blocked_at_floor()?;
            return Ok(false);
        };
        let start = input.floor + offset;
        let mut forwards = Thread {
            pos: start,
            end: thread.pos,
            ..*thread
        };
        thread.pos = start;
        self.repeat_text(program, input, span, reference.fold, &mut forwards)
    }

    /// Consumes the text of `span` again, if it is next.
    fn repeat_text(
        &mut self,
        program: &Program,
        input: &Input,
        span: Range<usize>,
        fold: Fold,
        thread: &mut Thread,
    ) -> StepResult {
        let wanted = input.text.get(span).unwrap_or_default();
        let rest = input.text.get(thread.pos..thread.end).unwrap_or_default();
        let mut spend = |steps| self.spend(program, steps, thread.pos);
        let comparison = match fold {
            Fold::Exact => compare_bytes(wanted.as_bytes(), rest.as_bytes(), spend),
            Fold::Ascii => {
                compare_folded(wanted, rest, |ch| once(ch.to_ascii_lowercase()), &mut spend)
            }
            Fold::Simple | Fold::WithTurkish => {
                compare_folded(wanted, rest, |ch| once(simple_fold(ch)), &mut spend)
            }
            Fold::Full => compare_folded(wanted, rest, full_fold, &mut spend),
        };
        match comparison? {
            Comparison::Equal(len) => thread.pos += len,
            Comparison::Different => return Ok(false),
            Comparison::TextEnded => return thread.fail_at_end(input),
        }
        Ok(true)
    }
}

enum Comparison {
    /// With the length in the text.
    Equal(usize),
    Different,
    TextEnded,
}

fn compare_bytes(
    wanted: &[u8],
    rest: &[u8],
    mut spend: impl FnMut(usize) -> Result<(), AttemptResult>,
) -> Result<Comparison, AttemptResult> {
    let common = wanted.len().min(rest.len());
    for (ours, theirs) in wanted[..common]
        .chunks(STRIDE)
        .zip(rest[..common].chunks(STRIDE))
    {
        spend(1 + ours.len() / COMPARED_BYTES_PER_STEP)?;
        if ours != theirs {
            return Ok(Comparison::Different);
        }
    }
    Ok(if common == wanted.len() {
        Comparison::Equal(common)
    } else {
        Comparison::TextEnded
    })
}

fn compare_folded<I: Iterator<Item = char>>(
    wanted: &str,
    rest: &str,
    fold: impl Fn(char) -> I + Copy,
    spend: &mut impl FnMut(usize) -> Result<(), AttemptResult>,
) -> Result<Comparison, AttemptResult> {
    let mut wanted = wanted.chars().flat_map(fold).peekable();
    let mut rest = rest.chars();
    let available = rest.as_str().len();
    while wanted.peek().is_some() {
        let Some(ch) = rest.next() else {
            return Ok(Comparison::TextEnded);
        };
        if !fold(ch).all(|folded| wanted.next() == Some(folded)) {
            return Ok(Comparison::Different);
        }
        spend(1)?;
    }
    Ok(Comparison::Equal(available - rest.as_str().len()))
}
