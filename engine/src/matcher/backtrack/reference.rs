//! Back references: comparing the text ahead with what a group has captured.

use super::{Backtracker, Outcome, Step, Thread, apart, blocked, eight_bytes};
use crate::matcher::TINY;
use crate::matcher::input::{Input, UNSET};
use crate::matcher::program::{Id, Program};
use crate::syntax::hir::{BackReference, Fold};
use crate::unicode::{full_fold, simple_fold};
use std::iter::once;
use std::ops::Range;

/// The most bytes that are compared without counting them.
const STRIDE: usize = if TINY { 3 } else { 1 << 12 };

impl Backtracker {
    #[inline(always)]
    pub(super) fn back_reference(
        &mut self,
        program: &Program,
        input: &Input,
        id: Id,
        thread: &mut Thread,
    ) -> Step {
        let reference = &program.references[id as usize];
        let text = input.text.as_bytes();
        // Most comparisons are short, or fail at the first byte, and need no call.
        if let [group] = reference.groups[..]
            && let (start, end) = (self.slots[2 * group], self.slots[2 * group + 1])
            && start < end
            && thread.pos + (end - start) <= thread.end
        {
            let wanted = eight_bytes(text, start);
            let found = eight_bytes(text, thread.pos);
            let difference = (wanted ^ found) & u64::MAX >> (64 - 8 * (end - start).min(8));
            if difference == 0 && end - start <= 8 {
                thread.pos += end - start;
                return Ok(true);
            }
            let first_differs = (wanted | found) & 0x80 == 0 && difference & 0x5f != 0;
            let differs = if reference.fold == Fold::Exact {
                difference != 0
            } else {
                first_differs
            };
            if differs {
                return Ok(false);
            }
        }
        apart(thread, |thread| {
            self.try_groups(program, input, reference, thread)
        })
    }

    #[inline(never)]
    pub(super) fn try_groups(
        &mut self,
        program: &Program,
        input: &Input,
        reference: &BackReference,
        thread: &mut Thread,
    ) -> Step {
        if let Some(level) = reference.level {
            let (span, steps) = self.capture_at_level(program, &reference.groups, level);
            self.spend(program, steps, thread.pos)?;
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

    /// Consumes the text of `span` again, if it is next.
    fn repeat_text(
        &mut self,
        program: &Program,
        input: &Input,
        span: Range<usize>,
        fold: Fold,
        thread: &mut Thread,
    ) -> Step {
        let wanted = input.text.get(span).unwrap_or_default();
        let rest = input.text.get(thread.pos..thread.end).unwrap_or_default();
        let mut spend = |steps| self.spend(program, steps, thread.pos);
        let comparison = match fold {
            Fold::Exact => compare_bytes(wanted.as_bytes(), rest.as_bytes(), spend),
            Fold::Ascii => {
                compare_folded(wanted, rest, |c| once(c.to_ascii_lowercase()), &mut spend)
            }
            Fold::Simple => compare_folded(wanted, rest, |c| once(simple_fold(c)), &mut spend),
            Fold::Full => compare_folded(wanted, rest, full_fold, &mut spend),
        };
        match comparison? {
            Comparison::Equal(len) => thread.pos += len,
            Comparison::Different => return Ok(false),
            Comparison::TextEnded => return blocked(input, thread.end),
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
    mut spend: impl FnMut(usize) -> Result<(), Outcome>,
) -> Result<Comparison, Outcome> {
    let common = wanted.len().min(rest.len());
    for (ours, theirs) in wanted[..common]
        .chunks(STRIDE)
        .zip(rest[..common].chunks(STRIDE))
    {
        spend(1 + ours.len() / 64)?;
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
    spend: &mut impl FnMut(usize) -> Result<(), Outcome>,
) -> Result<Comparison, Outcome> {
    let mut wanted = wanted.chars().flat_map(fold).peekable();
    let mut rest = rest.chars();
    let available = rest.as_str().len();
    while wanted.peek().is_some() {
        let Some(c) = rest.next() else {
            return Ok(Comparison::TextEnded);
        };
        if !fold(c).all(|folded| wanted.next() == Some(folded)) {
            return Ok(Comparison::Different);
        }
        spend(1)?;
    }
    Ok(Comparison::Equal(available - rest.as_str().len()))
}
