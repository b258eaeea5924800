//! Compiling repeats: as copies, as a loop, or as a loop with a counter.

use super::compiler::{Compiler, Way};
use super::run::RunKind;
use super::size::{UNROLL_LIMIT, compiled_size, copies, needs_counter};
use crate::analysis::first::First;
use crate::analysis::length::Length;
use crate::matcher::program::{FAIL, Inst, Pc, Rare, Slot, UNBOUNDED};
use crate::syntax::hir::{EmptyRound, Hir, Repeat};

/// A counted repeat up to this size is always written out, and then an empty round does not end it.
const SMALL_REPEAT: usize = 10;

/// What an empty round does to a loop with a counter.
#[derive(Clone, Copy, PartialEq)]
enum AfterEmptyRound {
    /// Nothing: there are so few rounds that the loop can behave exactly as if it were written out.
    GoOn,
    /// The rounds that are still required run, and then the loop ends.
    RunRequired,
    /// The loop ends. The empty round stands for all that are still required.
    Leave,
}

/// A slot whose change keeps an empty round from ending its loop.
#[derive(Clone, Copy)]
struct Watched {
    slot: Slot,
    /// The register with its value at the start of the round.
    copy: Slot,
}

impl Compiler<'_> {
    pub(super) fn emit_repeat(&mut self, repeat: &Repeat, follow: &First) -> First {
        if repeat.max == Some(0) {
            return *follow;
        }
        if let Some(set) = self.run_class(repeat) {
            return self.emit_run(repeat, &set, follow, RunKind::Greedy);
        }
        if needs_counter(repeat, compiled_size(&repeat.body))
            || self.ends_at_any_empty_round(repeat)
        {
            return self.emit_counted(repeat, follow);
        }
        let mut first = match repeat.max {
            None => self.emit_loop(repeat, follow),
            Some(max) => self.emit_optional_copies(repeat, max - repeat.min, follow),
        };
        // A loop makes one of the required rounds itself.
        let required_copies = repeat.min.saturating_sub(u32::from(repeat.max.is_none()));
        for _ in 0..required_copies {
            first = self.emit_optional(&repeat.body, &first);
        }
        first
    }

    /// Whether an empty round ends a counted repeat even before its least count. That is the rule wherever captures
    /// are watched, except for the smallest repeats.
    fn ends_at_any_empty_round(&self, repeat: &Repeat) -> bool {
        self.pattern.empty_round == EmptyRound::EndsUnlessCaptured
            && copies(repeat) > 1
            && copies(repeat).saturating_mul(compiled_size(&repeat.body) + 1) > SMALL_REPEAT
            && Length::in_chars(&repeat.body).min == 0
    }

    /// Where that is the rule, the required rounds have been split off into a repeat of their own.
    fn rejects_empty_rounds(&self, repeat: &Repeat) -> bool {
        self.pattern.empty_round == EmptyRound::Fails && repeat.min == 0
    }

    /// The choice between another round and leaving.
    fn round_or_exit(&mut self, repeat: &Repeat, round: Way, exit: Way) -> Inst {
        if repeat.greedy {
            self.split(round, exit)
        } else {
            self.split(exit, round)
        }
    }

    /// `(x(x(x)?)?)?`
    fn emit_optional_copies(&mut self, repeat: &Repeat, count: u32, follow: &First) -> First {
        let exit = Way::new(self.here(), follow);
        let mut first = *follow;
        for _ in 0..count {
            let body = self.emit_bounded_round(repeat, &first);
            let choice = self.round_or_exit(repeat, Way::new(self.here(), &body), exit);
            self.push(choice);
            self.memoize();
            first = body.or(follow);
        }
        first
    }

    /// `x*` or `x+`. The choice stands after the body, and `x*` starts by jumping to it.
    fn emit_loop(&mut self, repeat: &Repeat, follow: &First) -> First {
        let exit = self.here();
        let choice = self.reserve();
        self.memoize();
        self.emit_skip(repeat, follow);
        let head = self.here();
        let after_round = self.first_after_round(repeat, follow);
        let body = self.emit_round(repeat, &after_round, exit);
        if !repeat.greedy {
            self.push(Inst::Round);
        }
        let split =
            self.round_or_exit(repeat, Way::new(self.here(), &body), Way::new(exit, follow));
        self.patch(choice, split);
        if repeat.min > 0 {
            return body;
        }
        self.push(Inst::Jump(head));
        body.or(follow)
    }

    /// In running order:
    ///
    /// ```text
    ///         counter = 0; go to gate
    /// body:   one round; if it was empty, perhaps go to empty or to exit
    ///         counter += 1
    /// gate:   go to body below the least count, and to exit at the greatest
    ///         choose between body and exit
    /// empty:  counter += 1; go to body below the least count
    /// exit:
    /// ```
    fn emit_counted(&mut self, repeat: &Repeat, follow: &First) -> First {
        let exit = self.here();
        let counter = self.new_register();
        // Beyond the least count of an unbounded loop, all counts are alike, which keeps the memo small.
        let most = repeat.max.unwrap_or(repeat.min);
        let count = Rare::Count { counter, most };
        self.context.memo_keys.push(counter);
        let outer_rounds = self.context.rounds;
        self.context.rounds = outer_rounds.max(1).saturating_mul(copies(repeat));

        let after_empty = self.after_empty_round(repeat);
        let mut gates = Vec::new();
        if after_empty != AfterEmptyRound::Leave {
            gates.push(self.reserve());
            self.push_rare(count);
        }
        let empty = self.here();
        let choice = self.reserve();
        self.memoize();
        let gate = self.reserve();
        gates.push(gate);
        self.push_rare(count);
        let after_round = self.first_after_round(repeat, follow);
        let first = if after_empty == AfterEmptyRound::GoOn && repeat.max.is_some() {
            self.emit_bounded_round(repeat, &after_round)
        } else {
            self.emit_round(repeat, &after_round, empty)
        };
        let body = self.here();

        self.context.rounds = outer_rounds;
        self.context.memo_keys.pop();
        let split = self.round_or_exit(repeat, Way::new(body, &first), Way::new(exit, follow));
        self.patch(choice, split);
        let min = repeat.min;
        let max = repeat.max.unwrap_or(UNBOUNDED);
        for gate in gates {
            self.patch(
                gate,
                Inst::Rare(Rare::Gate {
                    counter,
                    min,
                    max,
                    body,
                    exit,
                }),
            );
        }
        self.push(Inst::Jump(gate));
        self.push_rare(Rare::Zero(counter));
        first.or(if min == 0 { follow } else { &First::NONE })
    }

    fn after_empty_round(&self, repeat: &Repeat) -> AfterEmptyRound {
        let depends_on_context = |hir: &Hir| {
            matches!(hir, Hir::Assertion(_) | Hir::Look { .. }) || !hir.groups_read().is_empty()
        };
        if self.ends_at_any_empty_round(repeat) {
            AfterEmptyRound::Leave
        } else if copies(repeat) <= UNROLL_LIMIT
            && self.context.rounds <= UNROLL_LIMIT * UNROLL_LIMIT
        {
            AfterEmptyRound::GoOn
        } else if repeat.body.has(&depends_on_context) {
            AfterEmptyRound::RunRequired
        } else {
            AfterEmptyRound::Leave
        }
    }

    /// A round is followed by another, or by what follows the loop.
    fn first_after_round(&self, repeat: &Repeat, follow: &First) -> First {
        if self.uses_next_byte() {
            self.first_sets.of(&repeat.body, follow).or(follow)
        } else {
            First::ANY
        }
    }

    /// One round of a repeat that an empty round does not end.
    fn emit_bounded_round(&mut self, repeat: &Repeat, follow: &First) -> First {
        if self.rejects_empty_rounds(repeat) {
            self.emit_round(repeat, follow, FAIL)
        } else {
            self.emit_optional(&repeat.body, follow)
        }
    }

    /// One round of a loop, which leaves for `exit` if it was empty.
    fn emit_round(&mut self, repeat: &Repeat, follow: &First, exit: Pc) -> First {
        if Length::in_chars(&repeat.body).min > 0 && !self.facts.verbs {
            return self.emit_optional(&repeat.body, follow);
        }
        let exit = if self.rejects_empty_rounds(repeat) {
            FAIL
        } else {
            exit
        };
        let start = self.new_register();
        let target = self.here();
        self.push(Inst::IfEmpty { start, exit });
        let mut watched = Vec::new();
        for slot in self.watched_slots(&repeat.body) {
            let copy = self.new_register();
            self.push_rare(Rare::IfChanged { slot, copy, target });
            self.context.memo_keys.push(copy);
            watched.push(Watched { slot, copy });
        }
        self.context.round_starts.push(start);
        let first = self.emit_optional(&repeat.body, follow);
        self.context.round_starts.pop();
        for Watched { slot, copy } in watched {
            self.push_rare(Rare::Copy {
                from: slot,
                to: copy,
            });
            self.context.memo_keys.pop();
        }
        self.push(Inst::Save(start));
        first
    }

    /// The slots of the groups in `body` that something outside it reads.
    fn watched_slots(&self, body: &Hir) -> Vec<Slot> {
        if self.pattern.empty_round != EmptyRound::EndsUnlessCaptured || !self.facts.reads_groups {
            return Vec::new();
        }
        let mut read_inside = Vec::new();
        body.visit(&mut |hir| read_inside.extend_from_slice(hir.groups_read()));
        read_inside.sort_unstable();
        let reads_below = |group: usize| read_inside.partition_point(|&read| read < group);
        let readers_inside = |group: usize| reads_below(group + 1) - reads_below(group);
        let mut slots = Vec::new();
        body.visit(&mut |hir| {
            if let Hir::Capture { index, .. } = *hir
                && self.facts.groups[index].readers > readers_inside(index)
            {
                slots.extend([2 * index as Slot, 2 * index as Slot + 1]);
            }
        });
        slots
    }
}
