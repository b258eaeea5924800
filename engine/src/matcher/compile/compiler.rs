//! The compiler's state, and the steps by which it adds to a program.

use std::collections::HashMap;

use super::size::written_out_size;
use crate::analysis::byteset::ByteSet;
use crate::analysis::direction::Direction;
use crate::analysis::facts::Facts;
use crate::analysis::first::{First, FirstSets};
use crate::charset::CharSet;
use crate::matcher::class::Class;
use crate::matcher::program::{
    FAIL, Id, Inst, MemoPoint, Pc, Program, Rare, Slot, Split, call_slots,
};
use crate::syntax::hir::{Division, Pattern, Policy, Repeat};

/// The set that allows any byte. Every program has it first.
pub(super) const ANY_BYTE: Id = 0;
/// A pattern that is no larger than this, written out, is well within what the POSIX matcher takes.
const FEW_STATES: usize = 10_000;
/// A class is shared with one of this many before it. Looking further would make compiling quadratic.
const RECENT_CLASSES: usize = 8;
/// Most programs fit in this without growing.
const USUAL_INSTRUCTIONS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct CompileOptions {
    /// Use runs, guards and the other shortcuts.
    pub shortcuts: bool,
    /// Use the memo, so that no state is explored twice.
    pub memoize: bool,
    pub groups: Groups,
    /// Leave every slot unset after a failed attempt, as programs that share slots must.
    pub clears_slots: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Groups {
    #[default]
    Captured,
    /// Nothing can see them. A look-behind with groups that matter has to be matched forwards, which is not linear.
    Ignored,
}

/// What surrounds the node being compiled.
#[derive(Clone, Default)]
pub(super) struct Context {
    /// Backward inside a look-behind that is matched right to left.
    pub direction: Direction,
    /// The register that says where that look-behind stands, if it has atomic groups.
    pub origin: Option<Slot>,
    /// Every match passes here exactly once.
    pub is_on_every_path: bool,
    pub groups: Groups,
    /// The product of the counts of the loops with counters around it, or 0 if there are none.
    pub rounds: usize,
    /// See [`MemoPoint::round_starts`].
    pub round_starts: Vec<Slot>,
    /// See [`MemoPoint::keys`].
    pub memo_keys: Vec<Slot>,
    /// Where `(*ACCEPT)` goes.
    pub accept: Pc,
    /// What it must run first to close the groups around it, outermost first.
    pub closers: Vec<Inst>,
    /// The register with the stack height that `(*THEN)` cuts back to.
    pub then_height: Option<Slot>,
    /// The same for the other verbs. Without one they act on the whole attempt.
    pub verb_height: Option<Slot>,
}

/// One of the two ways out of a choice.
#[derive(Clone, Copy)]
pub(super) struct Way<'f> {
    pub pc: Pc,
    pub starts_with: &'f First,
}

impl<'f> Way<'f> {
    pub fn new(pc: Pc, starts_with: &'f First) -> Self {
        Self { pc, starts_with }
    }
}

pub(super) struct Compiler<'a> {
    pub pattern: &'a Pattern,
    pub facts: &'a Facts,
    pub options: CompileOptions,
    pub first_sets: FirstSets,
    pub program: Program,
    pub context: Context,
    /// By group: the register that holds its start until it closes, if it needs one.
    pub pending_starts: Vec<Option<Slot>>,
    pub leading_run: Option<&'a Repeat>,
    pub mark_names: HashMap<String, Id>,
    pub choice_count: usize,
}

impl<'a> Compiler<'a> {
    pub fn new(pattern: &'a Pattern, facts: &'a Facts, options: CompileOptions) -> Self {
        let group_slots = 2 * pattern.group_count;
        let has_call_slots = facts.calls || facts.reads_history;
        let program = Program {
            code: Vec::with_capacity(USUAL_INSTRUCTIONS),
            entry: FAIL,
            first: First::ANY,
            non_starters: ByteSet::EMPTY,
            policy: program_policy(pattern, facts, options),
            group_slots,
            slot_count: group_slots + if has_call_slots { call_slots::LEN } else { 0 },
            needs_unset_slots: facts.calls || options.clears_slots,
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
        Self {
            pattern,
            facts,
            options,
            first_sets: FirstSets::new(pattern, facts),
            program,
            context: Context::default(),
            pending_starts: Vec::new(),
            leading_run: None,
            mark_names: HashMap::new(),
            choice_count: 0,
        }
    }

    /// The instruction that runs after whatever is written next.
    pub fn here(&self) -> Pc {
        self.program.code.len() as Pc - 1
    }

    pub fn push(&mut self, inst: Inst) -> Pc {
        self.program.code.push(inst);
        self.here()
    }

    pub fn push_rare(&mut self, rare: Rare) -> Pc {
        self.push(Inst::Rare(rare))
    }

    /// Keeps the place of an instruction that leads to code which is yet to be written.
    pub fn reserve(&mut self) -> Pc {
        self.push(Inst::Fail)
    }

    /// Fills a place that was reserved.
    pub fn patch(&mut self, pc: Pc, inst: Inst) {
        debug_assert!(pc != FAIL && matches!(self.program.code[pc as usize], Inst::Fail));
        self.program.code[pc as usize] = inst;
    }

    pub fn new_register(&mut self) -> Slot {
        self.program.slot_count += 1;
        self.program.slot_count as Slot - 1
    }

    pub fn is_backward(&self) -> bool {
        self.context.direction == Direction::Backward
    }

    /// Whether shortcuts that look at the next byte apply here.
    pub fn uses_next_byte(&self) -> bool {
        self.options.shortcuts && !self.is_backward()
    }

    pub fn add_set(&mut self, set: ByteSet) -> Id {
        if set == ByteSet::ANY || !self.uses_next_byte() {
            return ANY_BYTE;
        }
        self.program.sets.push(set);
        self.program.sets.len() as Id - 1
    }

    pub fn add_class(&mut self, set: &CharSet) -> Id {
        let classes = &mut self.program.classes;
        let mut recent = (0..classes.len()).rev().take(RECENT_CLASSES);
        if let Some(id) = recent.find(|&id| classes[id].set == *set) {
            return id as Id;
        }
        classes.push(Class::new(set));
        classes.len() as Id - 1
    }

    pub fn add_memo_point(&mut self) -> Id {
        let point = MemoPoint {
            column: self.program.memo_columns,
            round_starts: self.context.round_starts.clone(),
            keys: self.context.memo_keys.clone(),
        };
        self.program.memo_columns += point.round_starts.len() as u32 + 1;
        self.program.memo_points.push(point);
        self.program.memo_points.len() as Id - 1
    }

    /// Makes the next instruction a memo point. Every choice is one, which bounds the work between two.
    pub fn memoize(&mut self) {
        if self.options.memoize {
            let point = self.add_memo_point();
            self.push_rare(Rare::Memo(point));
        }
    }

    /// The instruction for a choice.
    pub fn split(&mut self, first: Way, second: Way) -> Inst {
        self.choice_count += 1;
        Inst::Split(Split {
            first: first.pc,
            first_if: self.add_set(first.starts_with.bytes),
            second: second.pc,
            second_if: self.add_set(second.starts_with.bytes),
        })
    }

    pub fn emit_split(&mut self, first: Way, second: Way) -> First {
        let split = self.split(first, second);
        self.push(split);
        self.memoize();
        first.starts_with.or(second.starts_with)
    }
}

/// The pattern's own policy, unless the program is only to say that there is a match, and the POSIX matcher chooses
/// its end. Back references follow that matcher's rules. And going on past a match for a shorter one would fill the
/// memo with failures that are none.
fn program_policy(pattern: &Pattern, facts: &Facts, options: CompileOptions) -> Policy {
    let would_spoil_memo = options.memoize && pattern.policy == Policy::Shortest;
    if (facts.reads_groups && pattern.division == Division::Posix)
        || would_spoil_memo && written_out_size(&pattern.root) <= FEW_STATES
    {
        Policy::First
    } else {
        pattern.policy
    }
}
