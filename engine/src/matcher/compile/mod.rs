//! From the simple tree to a [`Program`].
//!
//! Each `emit` function writes a node's instructions last first, is told what can follow the node, and returns what
//! the node can start with.

mod group;
mod look;
mod repeat;

use super::class::{Class, Wide};
use super::program::{FAIL, Id, Inst, MemoPoint, Pc, Program, Rare, Slot, call_slots};
use crate::analysis::byteset::ByteSet;
use crate::analysis::facts::Facts;
use crate::analysis::first::{First, Firsts};
use crate::charset::CharSet;
use crate::syntax::hir::{Assertion, Hir, Pattern, Policy, Repeat};
use std::collections::HashMap;
use std::mem;

/// What a program is written for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    /// Use runs, guards and the other shortcuts.
    pub shortcuts: bool,
    /// Remember outcomes, so that no state is explored twice.
    pub memo: bool,
    /// Capture nothing. A look-behind with groups has to be matched forwards, which is not linear.
    pub blind: bool,
    /// Leave every slot unset after a failed attempt, as programs that share slots must.
    pub tidy: bool,
}

/// The set that allows any byte. Every program has it first.
const ANY_BYTE: Id = 0;
/// With this many alternatives a table finds the right one sooner than trying each.
const SWITCH_BRANCHES: usize = 6;
/// A pattern that is no larger than this, written out, is well within what the POSIX matcher takes.
const FEW_STATES: usize = 10_000;

pub(crate) fn compile(pattern: &Pattern, facts: &Facts, style: Style) -> Program {
    let mut compiler = Compiler::new(pattern, facts, style);
    compiler.push(Inst::Fail);
    if facts.calls {
        compiler.emit_subroutines();
    }
    compiler.scope = Scope {
        accept: compiler.push(Inst::Match),
        no_captures: style.blind,
        ..Scope::default()
    };
    compiler.scope.on_every_path =
        style.shortcuts && !(style.memo || style.tidy || facts.calls_capture() || facts.verbs);
    compiler.leading_run = repeat::leading_run(&pattern.root, facts);
    let first = match (pattern.policy, compiler.program.policy) {
        (_, Policy::Shortest) => compiler.emit(&pattern.root, &First::ANY),
        // Inside an atomic group the memo also remembers which states lead to a match.
        (Policy::Shortest, _) if style.memo => {
            compiler.emit_atomic(&pattern.root, &First::ACCEPT);
            First::ANY
        }
        _ => compiler.emit(&pattern.root, &First::ACCEPT),
    };
    let entry = compiler.here();
    // A memo that is keyed by captures or calls seldom hits, so it waits for worse.
    let patience = if facts.reads_groups || facts.calls {
        32
    } else {
        1
    };
    let steps_per_byte = (8 + compiler.choices) * patience;
    let non_starters = ByteSet::ALL - first.bytes;
    Program {
        entry,
        first,
        non_starters,
        steps_per_byte,
        ..compiler.program
    }
}

/// Whether a program only says that there is a match, and the POSIX matcher chooses its end. Back references follow
/// that matcher's rules; and going on past a match for a shorter one would fill the memo with failures that are none.
fn leaves_end_open(pattern: &Pattern, facts: &Facts, memo: bool) -> bool {
    facts.reads_groups
        || (memo && pattern.policy == Policy::Shortest && written_out(&pattern.root) <= FEW_STATES)
}

/// The number of nodes if all counted repeats were written out, as they are for the POSIX matcher.
fn written_out(hir: &Hir) -> usize {
    let parts = hir.parts().map(written_out).fold(1, usize::saturating_add);
    match hir {
        Hir::Repeat(repeat) => parts.saturating_mul(repeat::copies(repeat)),
        Hir::Literal(text) => text.len(),
        _ => parts,
    }
}

/// What surrounds the node being compiled.
#[derive(Clone, Default)]
struct Scope {
    /// Inside a look-behind that is matched right to left.
    backward: bool,
    /// The register that says where that look-behind stands, if it has atomic groups.
    origin: Option<Slot>,
    /// Every match passes here exactly once.
    on_every_path: bool,
    /// Nothing can see what is captured here.
    no_captures: bool,
    /// The product of the counts of the loops with counters around it, if there are any.
    rounds: usize,
    /// See [`MemoPoint`].
    round_starts: Vec<Slot>,
    keys: Vec<Slot>,
    /// Where `(*ACCEPT)` goes, and what it must run first to close the groups around it, outermost first.
    accept: Pc,
    closers: Vec<Inst>,
    /// The saved stack heights that `(*THEN)` and the other verbs cut back to.
    then_height: Option<Slot>,
    verb_height: Option<Slot>,
}

struct Compiler<'a> {
    pattern: &'a Pattern,
    facts: &'a Facts,
    style: Style,
    firsts: Firsts,
    program: Program,
    scope: Scope,
    /// By group: the register that holds its start until it closes, if it needs one.
    pending_starts: Vec<Option<Slot>>,
    leading_run: Option<&'a Repeat>,
    mark_names: HashMap<String, Id>,
    choices: usize,
}

impl<'a> Compiler<'a> {
    fn new(pattern: &'a Pattern, facts: &'a Facts, style: Style) -> Self {
        let group_slots = 2 * pattern.group_count;
        let program = Program {
            code: Vec::with_capacity(32),
            entry: FAIL,
            first: First::ANY,
            non_starters: ByteSet::EMPTY,
            policy: if leaves_end_open(pattern, facts, style.memo) {
                Policy::First
            } else {
                pattern.policy
            },
            group_slots,
            slot_count: group_slots
                + if facts.calls || facts.reads_history {
                    call_slots::LEN
                } else {
                    0
                },
            needs_unset_slots: facts.calls || style.tidy,
            calls_capture: facts.calls_capture(),
            steps_per_byte: 0,

            sets: vec![ByteSet::ANY],
            classes: Vec::new(),
            switches: Vec::new(),
            references: Vec::new(),
            conditions: Vec::new(),
            subroutines: Vec::new(),
            memo_points: Vec::new(),
            memo_keys: Vec::new(),
            memo_columns: 0,
        };
        let mut compiler = Self {
            pattern,
            facts,
            style,
            firsts: Firsts::new(pattern, facts),
            program,
            scope: Scope::default(),
            pending_starts: Vec::new(),
            leading_run: None,
            mark_names: HashMap::new(),
            choices: 0,
        };
        compiler.plan_groups();
        compiler
    }

    /// The instruction that runs after whatever is written next.
    fn here(&self) -> Pc {
        self.program.code.len() as Pc - 1
    }

    fn push(&mut self, inst: Inst) -> Pc {
        self.program.code.push(inst);
        self.here()
    }

    fn push_rare(&mut self, rare: Rare) -> Pc {
        self.push(Inst::Rare(rare))
    }

    fn new_register(&mut self) -> Slot {
        self.program.slot_count += 1;
        self.program.slot_count as Slot - 1
    }

    /// Whether shortcuts that look at the next byte apply here.
    fn looks_ahead(&self) -> bool {
        self.style.shortcuts && !self.scope.backward
    }

    fn add_set(&mut self, set: ByteSet) -> Id {
        if set == ByteSet::ANY || !self.looks_ahead() {
            return ANY_BYTE;
        }
        self.program.sets.push(set);
        self.program.sets.len() as Id - 1
    }

    fn add_class(&mut self, set: &CharSet) -> Id {
        let classes = &mut self.program.classes;
        let recent = classes
            .iter()
            .enumerate()
            .rev()
            .take(8)
            .find(|(_, class)| class.set == *set);
        recent.map(|(id, _)| id).unwrap_or_else(|| {
            classes.push(Class::new(set));
            classes.len() - 1
        }) as Id
    }

    fn add_memo_point(&mut self) -> Id {
        let round_starts = self.scope.round_starts.clone();
        let keys = self.scope.keys.clone();
        let column = self.program.memo_columns;
        self.program.memo_columns += round_starts.len() as u32 + 1;
        self.program.memo_points.push(MemoPoint {
            column,
            round_starts,
            keys,
        });
        self.program.memo_points.len() as Id - 1
    }

    /// Makes the next instruction a memo point. Every choice is one, which bounds the work between two.
    fn memoize(&mut self) {
        if self.style.memo {
            let point = self.add_memo_point();
            self.push_rare(Rare::Memo(point));
        }
    }

    fn split(&mut self, take: (Pc, &First), other: (Pc, &First)) -> Inst {
        self.choices += 1;
        let take_if = self.add_set(take.1.bytes);
        let other_if = self.add_set(other.1.bytes);
        Inst::Split {
            take: take.0,
            take_if,
            other: other.0,
            other_if,
        }
    }

    fn emit_split(&mut self, take: (Pc, &First), other: (Pc, &First)) -> First {
        let split = self.split(take, other);
        self.push(split);
        self.memoize();
        take.1.or(other.1)
    }

    /// Emits a node that some matches pass by, or pass more than once.
    fn emit_optional(&mut self, hir: &Hir, follow: &First) -> First {
        let outer = mem::replace(&mut self.scope.on_every_path, false);
        let first = self.emit(hir, follow);
        self.scope.on_every_path = outer;
        first
    }

    fn emit(&mut self, hir: &Hir, follow: &First) -> First {
        match hir {
            Hir::Concat(parts) => return self.emit_sequence(parts, follow),
            Hir::Alternation(branches) => return self.emit_alternation(branches, follow),
            Hir::Repeat(repeat) => return self.emit_repeat(repeat, follow),
            // A group that is called counts as a call level where it stands, too.
            Hir::Capture { index, .. }
                if self.facts.reads_levels && self.facts.groups[*index].called =>
            {
                self.push_rare(Rare::Call {
                    group: *index as u32,
                    keeps_captures: true,
                });
            }
            Hir::Capture { index, body } => return self.emit_capture(*index, body, follow),
            Hir::Conditional { condition, yes, no } => {
                return self.emit_conditional(condition, yes, no, follow);
            }
            Hir::Empty => {}
            Hir::Literal(text) => self.emit_literal(text),
            Hir::Class(set) => self.emit_class(set),
            Hir::Atomic(body) => self.emit_atomic(body, follow),
            Hir::Assertion(Assertion::GraphemeEdge { negated }) => {
                self.push_rare(Rare::GraphemeEdge { negated: *negated });
            }
            Hir::Assertion(assertion) => _ = self.push(Inst::Assert(*assertion)),
            Hir::Look {
                behind,
                negated,
                body,
            } => self.emit_look(*behind, *negated, body),
            Hir::BackReference(reference) => {
                let id = self.program.references.len() as Id;
                let is_simple = self.style.shortcuts
                    && reference.groups.len() == 1
                    && reference.level.is_none();
                self.push(if is_simple {
                    Inst::BackReference(id)
                } else {
                    Inst::Rare(Rare::BackReference(id))
                });
                self.program.references.push(reference.clone());
            }
            Hir::Call {
                group,
                keeps_captures,
            } => {
                self.push_rare(Rare::Call {
                    group: *group as u32,
                    keeps_captures: *keeps_captures,
                });
            }
            Hir::KeepOut => self.emit_save(0),
            Hir::Grapheme => _ = self.push_rare(Rare::Grapheme),
            Hir::Verb(verb) => self.emit_verb(verb),
        }
        if self.looks_ahead() {
            self.firsts.of(hir, follow)
        } else {
            First::ANY
        }
    }

    fn emit_sequence(&mut self, parts: &[Hir], follow: &First) -> First {
        if self.scope.backward {
            return parts
                .iter()
                .fold(First::ANY, |follow, part| self.emit(part, &follow));
        }
        let mut first = *follow;
        let fuses = self.style.shortcuts;
        for chunk in parts
            .chunk_by(|a, b| fuses && is_masked_bytes(a) && is_masked_bytes(b))
            .rev()
        {
            first = match chunk {
                [part] => self.emit(part, &first),
                _ => {
                    self.emit_masked_bytes(
                        &chunk.iter().flat_map(masked_bytes).collect::<Vec<_>>(),
                    );
                    self.firsts.of(&chunk[0], &first)
                }
            };
        }
        first
    }

    fn emit_literal(&mut self, text: &str) {
        if self.scope.backward {
            return text
                .chars()
                .for_each(|c| self.emit_class(&CharSet::single(c)));
        }
        for chunk in text.as_bytes().chunks(8).rev() {
            self.push(bytes_inst(chunk.iter().map(|&byte| (byte, 0xff))));
        }
    }

    fn emit_masked_bytes(&mut self, bytes: &[(u8, u8)]) {
        for chunk in bytes.chunks(8).rev() {
            self.push(bytes_inst(chunk.iter().copied()));
        }
    }

    fn emit_class(&mut self, set: &CharSet) {
        let class = self.add_class(set);
        self.push(if self.scope.backward {
            Inst::ClassBefore(class)
        } else {
            Inst::Class(class)
        });
    }

    fn emit_alternation(&mut self, branches: &[Hir], follow: &First) -> First {
        let exit = self.here();
        let mut table = (branches.len() >= SWITCH_BRANCHES && self.looks_ahead())
            .then(|| Box::new([FAIL; 256]));
        let mut rest: Option<(Pc, First)> = None;
        for branch in branches.iter().rev() {
            if rest.is_some() {
                self.push(Inst::Jump(exit));
            }
            let first = self.emit_branch(branch, follow, branches.len() > 1);
            let start = self.here();
            let all = rest.map_or(first, |(other, others)| {
                self.emit_split((start, &first), (other, &others))
            });
            if let Some(table) = &mut table {
                let contested = rest.map_or(ByteSet::EMPTY, |(_, others)| others.bytes);
                for byte in first.bytes.iter() {
                    table[usize::from(byte)] = if contested.contains(byte) {
                        self.here()
                    } else {
                        start
                    };
                }
            }
            rest = Some((self.here(), all));
        }
        if let Some(table) = table {
            self.push(Inst::Switch(self.program.switches.len() as Id));
            self.program.switches.push(*table);
        }
        rest.map_or(*follow, |(_, first)| first)
    }

    fn emit_branch(&mut self, branch: &Hir, follow: &First, has_rivals: bool) -> First {
        if !(self.facts.verbs && has_rivals) {
            return self.emit_optional(branch, follow);
        }
        let height = self.new_register();
        let outer = self.scope.then_height.replace(height);
        let first = self.emit_optional(branch, follow);
        self.scope.then_height = outer;
        self.push_rare(Rare::SaveHeight(height));
        first
    }
}

/// An instruction that compares up to eight bytes, each with a mask.
fn bytes_inst(bytes: impl Iterator<Item = (u8, u8)>) -> Inst {
    let mut len = 0;
    let mut value = 0;
    let mut mask = 0;
    for (byte, bits) in bytes {
        value |= u64::from(byte & bits) << (8 * len);
        mask |= u64::from(bits) << (8 * len);
        len += 1;
    }
    if mask == 0xff {
        Inst::Byte(value as u8)
    } else {
        Inst::Bytes { len, value, mask }
    }
}

/// The two cases of an ASCII letter differ in one bit, so a masked comparison takes both.
fn case_pair(set: &CharSet) -> Option<(u8, u8)> {
    match *set.ranges() {
        [(a, a_end), (b, b_end)] if a == a_end && b == b_end && Wide::of(set) == Wide::None => {
            let difference = a as u8 ^ b as u8;
            difference
                .is_power_of_two()
                .then_some((a as u8, !difference))
        }
        _ => None,
    }
}

fn is_masked_bytes(hir: &Hir) -> bool {
    masked_bytes(hir).next().is_some()
}

fn masked_bytes(hir: &Hir) -> impl Iterator<Item = (u8, u8)> {
    let (text, pair) = match hir {
        Hir::Literal(text) => (text.as_str(), None),
        Hir::Class(set) => ("", case_pair(set)),
        _ => ("", None),
    };
    text.bytes().map(|byte| (byte, 0xff)).chain(pair)
}
