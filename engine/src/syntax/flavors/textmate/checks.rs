//! The errors of the `textmate` flavor that only a whole pattern shows: bad calls, look-behinds and absent operators.

use crate::syntax::ast::{Ast, GroupKind, Look, Node, NodeKind, Reference};
use crate::syntax::limits::MAX_DEPTH;
use crate::syntax::measure::{Widths, left_recursion};
use crate::syntax::parse_error::{ErrorKind, Result, check_copied};

pub(super) fn check(ast: &Ast) -> Result<()> {
    check_absent_ranges(&ast.root)?;
    check_negative_look_behinds(&ast.root)?;
    check_calls(ast)
}

fn forbid(rule: &'static str, node: Option<&Node>) -> Result<()> {
    match node {
        Some(node) => Err(ErrorKind::Forbidden(rule).at(node.span.clone())),
        None => Ok(()),
    }
}

fn check_negative_look_behinds(root: &Node) -> Result<()> {
    let capture = root.find_map(&mut |node| match &node.kind {
        NodeKind::Group(GroupKind::Look(Look::NotBehind), body) => body.find(NodeKind::is_capture),
        _ => None,
    });
    forbid(
        "a negative look-behind cannot hold a capturing group",
        capture,
    )
}

/// An absent expression or a stopper.
struct AbsentRange<'a> {
    absent: &'a Node,
    /// The parts that cannot pass a match of it.
    confined: &'a [Node],
}

/// Refuses the uses of `(?~|…)` that lowering cannot express, or that would make too large a tree.
fn check_absent_ranges(root: &Node) -> Result<()> {
    let Some(first) = root.find(is_absent_range) else {
        return Ok(());
    };
    forbid(
        "a pattern with `(?~|…)` cannot have calls",
        root.find(|kind| matches!(kind, NodeKind::Call(_))),
    )?;
    let cannot_be_confined = |kind: &NodeKind| {
        is_absent_range(kind) || kind.is_back_reference() || matches!(kind, NodeKind::Grapheme)
    };
    let mut copied = 0_usize;
    for AbsentRange { absent, confined } in absent_ranges(root) {
        let unfit = absent.find(is_absent_range).or_else(|| {
            confined
                .iter()
                .find_map(|part| part.find(cannot_be_confined))
        });
        forbid(
            r"`(?~|…)` cannot cover a back reference, `\X` or another `(?~|…)`",
            unfit,
        )?;
        // A copy of the absent pattern goes before each character of the confined parts.
        if confined.iter().map(nesting).max().unwrap_or(0) + nesting(absent) > MAX_DEPTH {
            return Err(ErrorKind::TooDeep("absent operator").at(absent.span.clone()));
        }
        let length: usize = confined.iter().map(|part| part.span.len()).sum();
        copied = copied.saturating_add(length.saturating_mul(absent.span.len()));
    }
    check_copied(copied, &first.span)
}

fn is_absent_range(kind: &NodeKind) -> bool {
    matches!(
        kind,
        NodeKind::Group(GroupKind::AbsentExpression | GroupKind::AbsentStopper, _)
    )
}

fn absent_ranges(root: &Node) -> Vec<AbsentRange<'_>> {
    fn stopper_body(node: &Node) -> Option<&Node> {
        match &node.kind {
            NodeKind::Group(GroupKind::AbsentStopper, body) => Some(body),
            _ => None,
        }
    }
    let mut ranges = Vec::new();
    root.visit(&mut |node| match &node.kind {
        NodeKind::Group(GroupKind::AbsentExpression, body) => {
            if let [absent, confined @ ..] = body.branches() {
                ranges.push(AbsentRange { absent, confined });
            }
        }
        NodeKind::Concat(parts) => {
            // An empty stopper lifts the one before it.
            for stretch in parts.split(|part| stopper_body(part).is_some_and(Node::is_empty)) {
                ranges.extend(stretch.iter().enumerate().find_map(|(index, part)| {
                    Some(AbsentRange {
                        absent: stopper_body(part)?,
                        confined: &stretch[index + 1..],
                    })
                }));
            }
        }
        _ => {}
    });
    ranges
}

fn nesting(node: &Node) -> usize {
    let is_level = matches!(
        node.kind,
        NodeKind::Group(..) | NodeKind::Repeat(..) | NodeKind::Conditional(_)
    );
    usize::from(is_level) + node.children().map(nesting).max().unwrap_or(0)
}

fn check_calls(ast: &Ast) -> Result<()> {
    let mut calls: Vec<&Reference> = Vec::new();
    ast.root.visit(&mut |node| {
        if let NodeKind::Call(to) = node.kind {
            calls.push(&ast.references[to]);
        }
    });
    if calls.is_empty() {
        return Ok(());
    }
    if let Some(call) = calls.iter().find(|call| call.groups.len() > 1) {
        return Err(
            ErrorKind::Forbidden("several groups have this name, so it cannot be called")
                .at(call.span.clone()),
        );
    }
    let widths = Widths::of(ast);
    if let Some(span) = left_recursion(ast, &widths) {
        return Err(ErrorKind::EndlessRecursion.at(span));
    }
    let never_ends =
        |call: &&Reference| widths.is_exact() && widths.of_group(call.groups[0]).is_endless();
    match calls.into_iter().find(never_ends) {
        Some(call) => Err(ErrorKind::EndlessRecursion.at(call.span.clone())),
        None => Ok(()),
    }
}
