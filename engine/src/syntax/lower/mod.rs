//! Lowers the tree as written to the simple one that the matchers see.
//!
//! The caller's options that change what a pattern means are applied here, as rewrites before or after the lowering
//! itself. So the matchers know neither flavors nor options.

mod absent;
mod canonical;
mod libc;
mod line_breaks;
mod nodes;
mod probes;
mod single_lines;
mod vim;

pub(super) use canonical::signs_of_other_spellings;
pub(super) use nodes::lower_class;
pub(crate) use probes::{Item, ItemKind};
pub(super) use vim::match_ends_to_look_aheads;

use super::ast::{Ast, Look, NodeKind};
use super::hir::{Assertion, Condition, Division, Hir, Pattern, Policy, Stepping, Verb, WordEdge};
use super::options::ParseOptions;
use super::semantics::Semantics;
use crate::unicode::WordKind;
use nodes::Lowering;

pub(super) fn lower(ast: Ast, semantics: &Semantics, options: &ParseOptions) -> Pattern {
    lower_with(ast, semantics, options, &mut None)
}

/// The pattern with probes, and the items that they belong to.
///
/// If the longest or shortest match wins, it fails at its end, so that it goes on to try every other way.
pub(super) fn lower_for_tracing(
    ast: Ast,
    semantics: &Semantics,
    options: &ParseOptions,
) -> (Pattern, Vec<Item>) {
    let end = ast.root.span.end;
    let mut items = Some(Vec::new());
    let mut pattern = lower_with(ast, semantics, options, &mut items);
    let mut items = items.unwrap_or_default();
    if pattern.policy != Policy::First {
        let item = Item {
            span: end..end,
            kind: ItemKind::End,
            is_behind: false,
        };
        let [before, after] = probes::add(&mut items, item);
        pattern.root = Hir::Concat(vec![pattern.root, before, after, Hir::Verb(Verb::Fail)]);
        pattern.policy = Policy::First;
    }
    (pattern, items)
}

/// With a list of `items`, the pattern gets probes.
fn lower_with(
    mut ast: Ast,
    semantics: &Semantics,
    options: &ParseOptions,
    items: &mut Option<Vec<Item>>,
) -> Pattern {
    let asks_for_text_end = !options.single_lines && ast.root.has(is_text_end);
    let tells_cr_from_lf = line_breaks::tells_cr_from_lf(&ast.root);
    let names_non_ascii = ast.root.has(NodeKind::names_non_ascii);
    if options.normalize {
        canonical::compose(&mut ast.root);
    }
    line_breaks::adapt(&mut ast.root, options.line_break, semantics);
    let empty_round = match semantics.division {
        Division::FirstPath => libc::adapt(&mut ast.root),
        Division::Posix => semantics.empty_round,
    };
    let mut stepping = semantics.stepping;
    let mut has_end_group = false;
    if semantics.is_vim_buffer {
        stepping = Stepping::InBuffer {
            crosses_lines: ast.root.has(NodeKind::names_line_feed),
        };
        vim::match_ends_to_look_aheads(&mut ast.root);
        has_end_group = ast.root.has(|kind| matches!(kind, NodeKind::MatchEnd));
        vim::keep_accents(&mut ast.root);
    }

    let calls_itself = ast
        .references
        .iter()
        .any(|reference| reference.groups == [0]);
    let mut lowering = Lowering::new(&mut ast, semantics);
    lowering.items = items.take();
    let mut root = lowering.node(ast.root);
    *items = lowering.items.take();
    // This comes before anything is added, so that only the user's pattern has a say.
    let policy = if semantics.is_posix {
        root.preference().unwrap_or(Policy::Longest)
    } else {
        Policy::First
    };

    if semantics.is_vim_buffer {
        vim::adapt_anchors(&mut root);
    }
    if !semantics.other_line_breaks.is_empty() {
        line_breaks::add_line_breaks(&mut root, semantics.other_line_breaks, options.line_break);
    }
    if options.single_lines {
        single_lines::confine(&mut root, options.line_break);
    }
    if options.normalize {
        canonical::take_accents(&mut root);
        root = lowering.between(canonical::cluster_edge(), root, canonical::cluster_edge());
    }
    if let Some(Guards {
        mut before,
        mut after,
    }) = Guards::of(options)
    {
        if calls_itself {
            before = unless_in_call(before);
            after = unless_in_call(after);
        }
        root = lowering.between(before, root, after);
    }
    Pattern {
        root,
        group_count: ast.group_count + usize::from(has_end_group),
        names: ast.names,
        policy,
        division: semantics.division,
        empty_round,
        look_behind: semantics.look_behind,
        stepping,
        has_end_group,
        asks_for_text_end,
        tells_cr_from_lf,
        names_non_ascii,
    }
}

fn is_text_end(kind: &NodeKind) -> bool {
    match kind {
        NodeKind::Abbreviation { expansion, .. } => expansion.has(is_text_end),
        _ => matches!(kind, NodeKind::Assertion(Assertion::TextEnd)),
    }
}

/// The tests that the caller's options put at the two ends of a match.
struct Guards {
    before: Hir,
    after: Hir,
}

impl Guards {
    fn of(options: &ParseOptions) -> Option<Self> {
        let mut before = Vec::new();
        let mut after = Vec::new();
        if options.whole_word {
            let no_word = |edge| Hir::Assertion(Assertion::Word(edge, WordKind::Unicode));
            before.push(no_word(WordEdge::NoneBefore));
            after.push(no_word(WordEdge::NoneAfter));
        }
        if options.whole_line {
            before.push(Hir::Assertion(Assertion::LineStart));
            after.push(Hir::Assertion(Assertion::LineEnd));
        }
        if options.must_advance {
            after.push(Look::NotAhead.around(Hir::Assertion(Assertion::SearchStart)));
        }
        (!after.is_empty()).then(|| Self {
            before: Hir::concat(before),
            after: Hir::concat(after),
        })
    }
}

/// Only the nodes, without the rules that a flavor applies to the whole pattern. Two spellings that give the same tree
/// mean the same.
pub(super) fn lower_nodes(mut ast: Ast, semantics: &Semantics) -> Hir {
    Lowering::new(&mut ast, semantics).node(ast.root)
}

/// When a pattern calls itself, a test of the whole match holds only for the outermost level.
fn unless_in_call(test: Hir) -> Hir {
    Hir::Conditional {
        condition: Condition::InCall(None),
        yes: Box::new(Hir::Empty),
        no: Box::new(test),
    }
}
