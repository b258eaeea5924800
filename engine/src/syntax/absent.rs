//! The absent operators, which keep a part of a pattern from passing any place where another part matches.
//!
//! They become a negative look-ahead before each character of the confined part. Finding the place first, as Oniguruma
//! does, would read the whole text whenever there is none; this way they cost only what they match, and stay linear.

use std::mem;

use super::Error;
use super::ast::{Ast, Group, Kind, Node};
use super::hir::Hir;
use super::limits::{MAX_DEPTH, check_copied};

/// `hir`, unable to consume a character at which `absent` matches.
pub(super) fn confined(mut hir: Hir, absent: &Hir) -> Hir {
    confine(
        &mut hir,
        &Hir::Look {
            behind: false,
            negated: true,
            body: Box::new(absent.clone()),
        },
    );
    hir
}

fn confine(hir: &mut Hir, guard: &Hir) {
    match hir {
        Hir::Literal(text) => {
            *hir = Hir::Concat(
                text.chars()
                    .flat_map(|c| [guard.clone(), Hir::Literal(c.into())])
                    .collect(),
            );
        }
        Hir::Class(_) => *hir = Hir::Concat(vec![guard.clone(), mem::replace(hir, Hir::Empty)]),
        Hir::Look { behind: true, .. } => {}
        _ => hir.parts_mut().for_each(|part| confine(part, guard)),
    }
}

/// Refuses the uses of `(?~|…)` that [`confined`] cannot express, or that would make too large a tree.
pub(super) fn check(ast: &Ast) -> Result<(), Error> {
    let Some(first) = ast.root.find(is_range) else {
        return Ok(());
    };
    if let Some(call) = ast.root.find(|kind| matches!(kind, Kind::Call(_))) {
        return Err(Error::new(
            call.span.clone(),
            "a pattern with `(?~|…)` cannot have calls",
        ));
    }
    let mut copied = 0_usize;
    for (absent, parts) in ranges(&ast.root) {
        let is_unfit = |kind: &Kind| {
            is_range(kind) || matches!(kind, Kind::BackReference { .. } | Kind::Grapheme)
        };
        if let Some(unfit) = absent
            .find(is_range)
            .or_else(|| parts.iter().find_map(|part| part.find(is_unfit)))
        {
            let message = r"`(?~|…)` cannot cover a back reference, `\X` or another `(?~|…)`";
            return Err(Error::new(unfit.span.clone(), message));
        }
        if parts.iter().map(nesting).max().unwrap_or(0) + nesting(absent) > MAX_DEPTH {
            let message =
                format!("together, the parts of `(?~|…)` nest more than {MAX_DEPTH} levels deep");
            return Err(Error::new(absent.span.clone(), message));
        }
        let length: usize = parts.iter().map(|part| part.span.len()).sum();
        copied = copied.saturating_add(length.saturating_mul(absent.span.len()));
    }
    check_copied(copied, &first.span)
}

fn is_range(kind: &Kind) -> bool {
    matches!(kind, Kind::Group(Group::AbsentIn | Group::Stopper, _))
}

/// Each absent pattern, and the parts that it confines.
fn ranges(root: &Node) -> Vec<(&Node, &[Node])> {
    let is_clear = |node: &Node| matches!(&node.kind, Kind::Group(Group::Stopper, body) if matches!(body.kind, Kind::Empty));
    let mut ranges = Vec::new();
    root.visit(&mut |node| match &node.kind {
        Kind::Group(Group::AbsentIn, body) => ranges.extend(body.branches().split_first()),
        Kind::Concat(parts) => ranges.extend(parts.split(is_clear).filter_map(|stretch| {
            stretch
                .iter()
                .enumerate()
                .find_map(|(at, part)| match &part.kind {
                    Kind::Group(Group::Stopper, absent) => Some((&**absent, &stretch[at + 1..])),
                    _ => None,
                })
        })),
        _ => {}
    });
    ranges
}

fn nesting(node: &Node) -> usize {
    let own = matches!(
        node.kind,
        Kind::Group(..) | Kind::Repeat(..) | Kind::Conditional(_)
    );
    usize::from(own) + node.children().map(nesting).max().unwrap_or(0)
}
