//! Compiling repeats: as one run over a class, as copies, as a loop, or as a loop with a counter.

use super::Compiler;
use crate::analysis::byteset::ByteSet;
use crate::analysis::facts::Facts;
use crate::analysis::first::First;
use crate::analysis::length::Length;
use crate::charset::CharSet;
use crate::matcher::class::Wide;
use crate::matcher::program::{GivesBack, Inst, Pc, Rare, Run, Slot, UNBOUNDED};
use crate::syntax::hir::{EmptyRound, Hir, Repeat};
use std::ptr;

/// A counted repeat is written out if that takes no more nodes than this.
const UNROLL_LIMIT: usize = 100;

impl Compiler<'_> {
    pub(super) fn emit_repeat(&mut self, repeat: &Repeat, follow: &First) -> First {
        if repeat.max == Some(0) {
            return *follow;
        }
        if let Some(set) = self.run_class(repeat) {
            return self.emit_run(repeat, &set, follow, false);
        }
        if needs_counter(repeat, weight(&repeat.body)) || self.ends_at_any_empty_round(repeat) {
            return self.emit_counted(repeat, follow);
        }
        let (mut first, copies) = match repeat.max {
            None => (self.emit_loop(repeat, follow), repeat.min.saturating_sub(1)),
            Some(max) => (
                self.emit_options(repeat, max - repeat.min, follow),
                repeat.min,
            ),
        };
        for _ in 0..copies {
            first = self.emit_optional(&repeat.body, &first);
        }
        first
    }

    /// Whether an empty round ends a counted repeat even before its least count. That is the rule wherever captures
    /// are watched, except for the smallest repeats.
    fn ends_at_any_empty_round(&self, repeat: &Repeat) -> bool {
        const SMALL: usize = 10;
        self.pattern.empty_round == EmptyRound::EndsUnlessCaptured
            && copies(repeat) > 1
            && copies(repeat).saturating_mul(weight(&repeat.body) + 1) > SMALL
            && Length::in_chars(&repeat.body).min == 0
    }

    /// Emits the body of an atomic group without the group, if it is a run.
    pub(super) fn emit_possessive_run(&mut self, body: &Hir, follow: &First) -> bool {
        let Hir::Repeat(repeat) = body else {
            return false;
        };
        let set = self
            .run_class(repeat)
            .filter(|_| repeat.max.is_some() || !self.style.memo);
        set.map(|set| self.emit_run(repeat, &set, follow, true))
            .is_some()
    }

    fn run_class(&self, repeat: &Repeat) -> Option<CharSet> {
        let greedy = repeat.greedy || repeat.max == Some(repeat.min);
        repeat
            .body
            .one_character()
            .filter(|_| greedy && self.looks_ahead())
    }

    fn emit_run(
        &mut self,
        repeat: &Repeat,
        set: &CharSet,
        follow: &First,
        possessive: bool,
    ) -> First {
        let class = self.add_class(set);
        let members = First::of_bytes(ByteSet::first_bytes_of(set));
        let mut run = Run {
            class,
            min: repeat.min,
            max: repeat.max.unwrap_or(UNBOUNDED),
            follow: self.add_set(follow.bytes),
            gives_back: if possessive {
                GivesBack::Never
            } else {
                gives_back(repeat, members.bytes, follow)
            },
            leads: !self.style.memo
                && self
                    .leading_run
                    .is_some_and(|leading| ptr::eq(leading, repeat)),
        };
        if self.style.memo && repeat.max.is_none() {
            // One character is consumed before the loop, so that no round around it can still be empty.
            let (exit, point) = (self.here(), self.add_memo_point());
            self.push_rare(Rare::MemoRun { point, class });
            (run.min, run.max) = (repeat.min.max(1), repeat.min.max(1));
            run.follow = super::ANY_BYTE;
            run.gives_back = GivesBack::Never;
            let start = self.push(Inst::Run(run));
            return if repeat.min == 0 {
                self.emit_split((start, &members), (exit, follow))
            } else {
                members
            };
        }
        if run.gives_back != GivesBack::Never {
            self.choices += 1;
            self.memoize();
        }
        self.push(Inst::Run(run));
        if repeat.min == 0 {
            members.or(follow)
        } else {
            members
        }
    }

    /// The choice between another round at `body` and leaving for `exit`.
    fn round_or_exit(&mut self, repeat: &Repeat, body: (Pc, &First), exit: (Pc, &First)) -> Inst {
        if repeat.greedy {
            self.split(body, exit)
        } else {
            self.split(exit, body)
        }
    }

    /// `(x(x(x)?)?)?`
    fn emit_options(&mut self, repeat: &Repeat, count: u32, follow: &First) -> First {
        let (exit, mut first) = (self.here(), *follow);
        for _ in 0..count {
            let body = self.emit_optional(&repeat.body, &first);
            let choice = self.round_or_exit(repeat, (self.here(), &body), (exit, follow));
            self.push(choice);
            self.memoize();
            first = body.or(follow);
        }
        first
    }

    /// `x*` or `x+`. The choice stands after the body, and `x*` starts by jumping to it.
    fn emit_loop(&mut self, repeat: &Repeat, follow: &First) -> First {
        let exit = self.here();
        let choice = self.push(Inst::Fail);
        self.memoize();
        self.emit_skip(repeat, follow);
        let head = self.here();
        let again = self.after_round(repeat, follow);
        let body = self.emit_round(repeat, &again, exit);
        if !repeat.greedy {
            self.push(Inst::Round);
        }
        self.program.code[choice as usize] =
            self.round_or_exit(repeat, (self.here(), &body), (exit, follow));
        if repeat.min > 0 {
            return body;
        }
        self.push(Inst::Jump(head));
        body.or(follow)
    }

    fn emit_counted(&mut self, repeat: &Repeat, follow: &First) -> First {
        let (exit, counter) = (self.here(), self.new_register());
        self.scope.keys.push(counter);
        let min = repeat.min;
        let max = repeat.max.unwrap_or(UNBOUNDED);
        let count = Rare::Count {
            counter,
            most: repeat.max.unwrap_or(min),
        };
        // Few rounds behave exactly as if they were written out. Of very many, an empty one ends the loop, and
        // stands for those still required unless they could depend on context.
        let outer_rounds = self.scope.rounds;
        self.scope.rounds = outer_rounds.max(1).saturating_mul(copies(repeat));
        let eager = self.ends_at_any_empty_round(repeat);
        let few = !eager
            && copies(repeat) <= UNROLL_LIMIT
            && self.scope.rounds <= UNROLL_LIMIT * UNROLL_LIMIT;
        let tests = |hir: &Hir| {
            matches!(hir, Hir::Assertion(_) | Hir::Look { .. }) || !hir.groups_read().is_empty()
        };
        let required = (few || (!eager && repeat.body.has(&tests))).then(|| self.push(Inst::Fail));
        let after_empty = if required.is_some() {
            self.push_rare(count)
        } else {
            exit
        };
        let choice = self.push(Inst::Fail);
        self.memoize();
        let gate = self.push(Inst::Fail);
        self.push_rare(count);
        let again = self.after_round(repeat, follow);
        let first = match repeat.max {
            Some(_) if few => self.emit_optional(&repeat.body, &again),
            _ => self.emit_round(repeat, &again, after_empty),
        };
        self.scope.rounds = outer_rounds;
        self.scope.keys.pop();
        let body = self.here();
        self.program.code[choice as usize] =
            self.round_or_exit(repeat, (body, &first), (exit, follow));
        for gate in required.into_iter().chain([gate]) {
            self.program.code[gate as usize] = Inst::Rare(Rare::Gate {
                counter,
                min,
                max,
                body,
                exit,
            });
        }
        self.push(Inst::Jump(gate));
        self.push_rare(Rare::Zero(counter));
        first.or(if min == 0 { follow } else { &First::NONE })
    }

    fn after_round(&self, repeat: &Repeat, follow: &First) -> First {
        if self.looks_ahead() {
            self.firsts.of(&repeat.body, follow).or(follow)
        } else {
            First::ANY
        }
    }

    /// One round of a loop, which leaves for `exit` if it was empty.
    fn emit_round(&mut self, repeat: &Repeat, follow: &First, exit: Pc) -> First {
        if Length::in_chars(&repeat.body).min > 0 && !self.facts.verbs {
            return self.emit_optional(&repeat.body, follow);
        }
        let (start, again) = (self.new_register(), self.here());
        self.push(Inst::IfEmpty { start, exit });
        let watched: Vec<(Slot, Slot)> = self
            .watched_slots(&repeat.body)
            .into_iter()
            .map(|slot| (slot, self.new_register()))
            .collect();
        for &(slot, copy) in &watched {
            self.push_rare(Rare::IfChanged {
                slot,
                copy,
                target: again,
            });
            self.scope.keys.push(copy);
        }
        self.scope.round_starts.push(start);
        let first = self.emit_optional(&repeat.body, follow);
        self.scope.round_starts.pop();
        for &(from, to) in &watched {
            self.push_rare(Rare::Copy { from, to });
            self.scope.keys.pop();
        }
        self.push(Inst::Save(start));
        first
    }

    /// The slots whose change keeps an empty round from ending its loop.
    fn watched_slots(&self, body: &Hir) -> Vec<Slot> {
        let mut slots = Vec::new();
        if self.pattern.empty_round == EmptyRound::Ends || !self.facts.reads_groups {
            return slots;
        }
        let mut read_inside = Vec::new();
        body.visit(&mut |hir| read_inside.extend_from_slice(hir.groups_read()));
        read_inside.sort_unstable();
        let reads_below = |group: usize| read_inside.partition_point(|&read| read < group);
        let is_read_outside = |group: usize| {
            self.facts.groups[group].readers > reads_below(group + 1) - reads_below(group)
        };
        body.visit(&mut |hir| match *hir {
            Hir::Capture { index, .. } if is_read_outside(index) => {
                slots.extend([2 * index as Slot, 2 * index as Slot + 1])
            }
            _ => {}
        });
        slots
    }

    /// Passes at once over the characters at which the loop has nothing to decide: in `(?:[^"\\]|\\.)*"` all but
    /// two, in `.*?x` all but `x`.
    fn emit_skip(&mut self, repeat: &Repeat, follow: &First) {
        if !self.looks_ahead() || self.style.memo {
            return;
        }
        let exits = if follow.accepts && repeat.greedy {
            ByteSet::EMPTY
        } else {
            follow.bytes
        };
        let plain = without(self.plain_bytes(&repeat.body), exits);
        if !plain.is_empty() {
            let set = self.add_set(plain);
            self.push(Inst::Skip(set));
        }
    }

    /// The bytes at which `hir` consumes that one character and can do nothing else. They are all or none of those
    /// beyond ASCII.
    fn plain_bytes(&self, hir: &Hir) -> ByteSet {
        let starts = |hir: &Hir| self.firsts.of(hir, &First::ANY).bytes;
        match hir {
            Hir::Alternation(branches) => {
                let mut plain = ByteSet::EMPTY;
                let mut taken = ByteSet::EMPTY;
                for branch in branches {
                    plain =
                        without(plain, starts(branch)) | without(self.plain_bytes(branch), taken);
                    taken |= starts(branch);
                }
                plain
            }
            Hir::Concat(parts) => match &parts[..] {
                [
                    Hir::Look {
                        behind: false,
                        negated: true,
                        body,
                    },
                    rest,
                ] => without(self.plain_bytes(rest), starts(body)),
                _ => ByteSet::EMPTY,
            },
            _ => hir.one_character().map_or(ByteSet::EMPTY, |set| {
                ByteSet::ascii_of(&set)
                    | if Wide::of(&set) == Wide::All {
                        ByteSet::HIGH
                    } else {
                        ByteSet::EMPTY
                    }
            }),
        }
    }
}

fn without(plain: ByteSet, contested: ByteSet) -> ByteSet {
    let wide = if contested.intersects(ByteSet::LEADS) {
        ByteSet::HIGH
    } else {
        ByteSet::EMPTY
    };
    plain - (contested & ByteSet::ASCII) - wide
}

fn gives_back(repeat: &Repeat, members: ByteSet, follow: &First) -> GivesBack {
    let ascii = members & ByteSet::ASCII;
    // Any shorter run stops before a member, and unless it is empty, after one.
    let next = if repeat.min > 0 && ascii.is_subset(ByteSet::WORD) {
        follow.after_word
    } else {
        follow.bytes
    };
    if follow.accepts || repeat.max == Some(repeat.min) {
        GivesBack::Never
    } else if ascii.intersects(next) {
        GivesBack::Always
    } else if members != ascii && members.intersects(follow.bytes) {
        GivesBack::BeyondAscii
    } else {
        GivesBack::Never
    }
}

pub(super) fn copies(repeat: &Repeat) -> usize {
    repeat.max.unwrap_or(repeat.min).max(1) as usize
}

fn needs_counter(repeat: &Repeat, body_weight: usize) -> bool {
    copies(repeat) > 1 && copies(repeat).saturating_mul(body_weight) > UNROLL_LIMIT
}

/// The number of nodes once counted repeats are written out.
fn weight(hir: &Hir) -> usize {
    let parts: usize = hir.parts().map(weight).sum();
    match hir {
        Hir::Repeat(repeat) if !needs_counter(repeat, parts) => 1 + parts * copies(repeat),
        Hir::Literal(text) => 1 + text.len() / 8,
        Hir::Alternation(branches)
            if branches
                .iter()
                .all(|branch| branch.one_character().is_some()) =>
        {
            1
        }
        _ => 1 + parts,
    }
}

/// The repeat with which every attempt starts, if what follows it cannot tell where it started.
pub(super) fn leading_run<'a>(hir: &'a Hir, facts: &Facts) -> Option<&'a Repeat> {
    let only_tests = |hir: &Hir| match hir {
        Hir::Look { .. } => !facts.reads_groups,
        _ => matches!(hir, Hir::Assertion(_)),
    };
    match hir {
        _ if facts.verbs => None,
        Hir::Repeat(repeat) => Some(repeat),
        Hir::Atomic(body) if matches!(**body, Hir::Repeat(_)) => leading_run(body, facts),
        Hir::Capture { index, body } if facts.groups[*index].readers == 0 => {
            leading_run(body, facts)
        }
        Hir::Concat(parts) => leading_run(parts.iter().find(|part| !only_tests(part))?, facts),
        _ => None,
    }
}
