//! Lowers the tree as written to the simple one that the matchers see.
//!
//! The caller's options that change what a pattern means are applied here, as rewrites before or after the lowering
//! itself. So the matchers know neither flavors nor options.

mod absent;
mod canonical;
mod line_breaks;
mod nodes;

pub(super) use canonical::signs_of_other_spellings;
pub(super) use nodes::lower_class;

use super::ast::{Ast, NodeKind};
use super::hir::{Assertion, Condition, Hir, Pattern, Policy, WordEdge};
use super::options::ParseOptions;
use super::semantics::Semantics;
use crate::unicode::WordKind;
use nodes::Lowering;

pub(super) fn lower(mut ast: Ast, semantics: &Semantics, options: &ParseOptions) -> Pattern {
    let tells_cr_from_lf = line_breaks::tells_cr_from_lf(&ast.root);
    let names_non_ascii = ast.root.has(NodeKind::names_non_ascii);
    if options.normalize {
        canonical::compose(&mut ast.root);
    }
    line_breaks::adapt(&mut ast.root, options.line_break, semantics);

    let calls_itself = ast
        .references
        .iter()
        .any(|reference| reference.groups == [0]);
    let mut lowering = Lowering::new(ast.references, semantics);
    let mut root = lowering.node(ast.root);
    // This comes before anything is added, so that only the user's pattern has a say.
    let policy = if semantics.is_posix {
        root.preference().unwrap_or(Policy::Longest)
    } else {
        Policy::First
    };

    if options.normalize {
        canonical::take_accents(&mut root);
        root = lowering.between(canonical::cluster_edge(), root, canonical::cluster_edge());
    }
    if options.whole_word {
        let guard = |edge| {
            let guard = Hir::Assertion(Assertion::Word(edge, WordKind::Unicode));
            if calls_itself {
                unless_in_call(guard)
            } else {
                guard
            }
        };
        root = lowering.between(
            guard(WordEdge::NoneBefore),
            root,
            guard(WordEdge::NoneAfter),
        );
    }
    Pattern {
        root,
        group_count: ast.group_count,
        names: ast.names,
        policy,
        empty_round: semantics.empty_round,
        tells_cr_from_lf,
        names_non_ascii,
    }
}

/// When a pattern calls itself, a test of the whole match holds only for the outermost level.
fn unless_in_call(test: Hir) -> Hir {
    Hir::Conditional {
        condition: Condition::InCall(None),
        yes: Box::new(Hir::Empty),
        no: Box::new(test),
    }
}
