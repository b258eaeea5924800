//! From the simple tree to a [`Program`].
//!
//! Each `emit` function writes a node's instructions last first, is told what can follow the node, and returns what
//! the node can start with. So read the pushes in a function from the bottom up to see the order in which they run.
//! In return, a jump forwards in the pattern always has a known target, and only loops need patching.

mod compiler;
mod group;
mod literal;
mod look;
mod node;
mod repeat;
mod run;
mod size;

pub(crate) use compiler::{CompileOptions, Groups};
pub(crate) use size::UNROLL_LIMIT;

use super::program::{Inst, Program};
use crate::analysis::byteset::ByteSet;
use crate::analysis::facts::Facts;
use crate::analysis::first::First;
use crate::syntax::hir::{Pattern, Policy};
use compiler::{Compiler, Context};

/// The steps for each byte that any pattern is allowed, besides one for each of its choices.
const BASE_STEPS_PER_BYTE: usize = 8;
/// A memo that is keyed by captures or calls seldom hits, so it waits for this many times as many steps.
const KEYED_MEMO_FACTOR: usize = 32;

pub(crate) fn compile(pattern: &Pattern, facts: &Facts, options: CompileOptions) -> Program {
    let mut compiler = Compiler::new(pattern, facts, options);
    compiler.plan_groups();
    compiler.push(Inst::Fail);
    if facts.calls {
        compiler.emit_subroutines();
    }
    let needs_every_save_undone =
        options.memoize || options.clears_slots || facts.calls_capture() || facts.verbs;
    compiler.context = Context {
        accept: compiler.push(Inst::Match),
        groups: options.groups,
        is_on_every_path: options.shortcuts && !needs_every_save_undone,
        ..Context::default()
    };
    compiler.leading_run = run::leading_run(&pattern.root, facts);
    let first = if compiler.program.policy == Policy::Shortest {
        compiler.emit(&pattern.root, &First::ANY)
    } else if pattern.policy == Policy::Shortest && options.memoize {
        // Inside an atomic group the memo also remembers which states lead to a match.
        compiler.emit_atomic(&pattern.root, &First::ACCEPT);
        First::ANY
    } else {
        compiler.emit(&pattern.root, &First::ACCEPT)
    };
    let mut steps_per_byte = BASE_STEPS_PER_BYTE + compiler.choice_count;
    if facts.reads_groups || facts.calls {
        steps_per_byte *= KEYED_MEMO_FACTOR;
    }
    Program {
        entry: compiler.here(),
        first,
        non_starters: ByteSet::ALL - first.bytes,
        steps_per_byte,
        ..compiler.program
    }
}
