//! Patterns that tell a CR from an LF, and how they run on text whose lines do not end in a bare LF.
//!
//! Most patterns mean the same whichever way a line ends, so a searcher can hide the CR of each CRLF from them. That
//! would make `,[^\r]*` run on to the end of the text. Such a pattern has to see the CR, and is rewritten so that its
//! dots and anchors still take a CRLF for one line break. The matchers know nothing of this.

use std::collections::HashSet;
use std::mem;

use crate::charset::CharSet;
use crate::syntax::ast::{Class, ClassItem, GroupKind, Look, Node, NodeKind};
use crate::syntax::flavors::snippet;
use crate::syntax::hir::{Assertion, Hir};
use crate::syntax::options::LineBreak;
use crate::syntax::semantics::Semantics;

/// Rewrites a pattern for text whose lines end in `line_break`.
pub(super) fn adapt(root: &mut Node, line_break: LineBreak, semantics: &Semantics) {
    match line_break {
        LineBreak::Lf => {}
        LineBreak::Swapped => swap(root),
        LineBreak::CrLf => {
            let rewriter = CrLfRewriter {
                may_add_alternatives: !semantics.is_posix,
            };
            rewriter.rewrite(root, Preceding::Other);
        }
    }
}

/// Makes `^` and `$` match at the `others` as well as at an LF.
pub(super) fn add_line_breaks(hir: &mut Hir, others: &str, line_break: LineBreak) {
    let in_line = || Hir::Class(CharSet::of(others).union(&CharSet::single('\n')).negate());
    match hir {
        Hir::Assertion(Assertion::LineStart) if line_break == LineBreak::CrLf => {
            let inside_crlf = Hir::Concat(vec![
                Look::Behind.around(Hir::Literal("\r".into())),
                Hir::Literal("\n".into()),
            ]);
            *hir = Hir::Concat(vec![
                Look::NotBehind.around(in_line()),
                Look::NotAhead.around(inside_crlf),
            ]);
        }
        Hir::Assertion(Assertion::LineStart) => *hir = Look::NotBehind.around(in_line()),
        Hir::Assertion(Assertion::LineEnd) => *hir = Look::NotAhead.around(in_line()),
        _ => hir
            .parts_mut()
            .for_each(|part| add_line_breaks(part, others, line_break)),
    }
}

/// Whether the pattern names a CR other than as one way to write a line break, as `\r?\n` and `[^\r\n]` do.
pub(super) fn tells_cr_from_lf(node: &Node) -> bool {
    tells_apart(node, None)
}

/// `next` is the part of the pattern that follows `node`, if that is known.
fn tells_apart(node: &Node, next: Option<&Node>) -> bool {
    match &node.kind {
        NodeKind::Text { text, .. } => text.contains('\r'),
        NodeKind::Class(class) => singles_out_cr(class),
        _ if is_optional_cr(node) && next.is_some_and(starts_with_lf) => false,
        NodeKind::Concat(parts) => {
            let followers = parts.iter().skip(1).map(Some).chain([next]);
            parts
                .iter()
                .zip(followers)
                .any(|(part, next)| tells_apart(part, next))
        }
        NodeKind::Alternation(branches) => {
            let telling: Vec<_> = branches
                .iter()
                .filter(|branch| tells_apart(branch, next))
                .collect();
            !telling.is_empty() && !have_lf_twins(&telling, branches)
        }
        NodeKind::Group(_, body) => tells_apart(body, next),
        _ => node.children().any(|child| tells_apart(child, None)),
    }
}

/// Whether a class lists the CR and treats the LF otherwise. `[^\n]` and `\s` do not list it.
fn singles_out_cr(class: &Class) -> bool {
    class.written.lists('\r') && class.chars.contains('\r') != class.chars.contains('\n')
}

/// Whether `node` is `\r?` or `\r*`.
fn is_optional_cr(node: &Node) -> bool {
    matches!(&node.kind, NodeKind::Repeat(quantifier, body) if quantifier.min == 0 && is_cr(body))
}

fn is_cr(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Text { text, .. } => text == "\r",
        NodeKind::Class(class) => class.chars.as_single() == Some('\r'),
        NodeKind::Group(GroupKind::Capture(_) | GroupKind::NonCapturing(_), body) => is_cr(body),
        _ => false,
    }
}

/// Whether one way to match `node` starts with an LF that the pattern names.
fn starts_with_lf(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Text { text, .. } => text.starts_with('\n'),
        NodeKind::Class(class) => class.written.lists('\n') && class.chars.contains('\n'),
        NodeKind::Concat(parts) => parts.first().is_some_and(starts_with_lf),
        NodeKind::Alternation(branches) => branches.iter().any(starts_with_lf),
        NodeKind::Repeat(_, body)
        | NodeKind::Group(
            GroupKind::Capture(_) | GroupKind::NonCapturing(_) | GroupKind::Atomic,
            body,
        ) => starts_with_lf(body),
        _ => false,
    }
}

/// Whether the `branches` also match each text of the `telling` ones with LF for its line breaks, as in `\r\n|\n`.
fn have_lf_twins(telling: &[&Node], branches: &[Node]) -> bool {
    let all: HashSet<_> = branches.iter().filter_map(texts).flatten().collect();
    let has_twin = |text: &String| all.contains(&text.replace("\r\n", "\n").replace('\r', "\n"));
    telling
        .iter()
        .all(|branch| texts(branch).is_some_and(|texts| texts.iter().all(has_twin)))
}

/// All the texts that `node` matches, if they are few. A capturing group has no list, since a template could tell by
/// it which branch matched.
fn texts(node: &Node) -> Option<Vec<String>> {
    const MAX_TEXTS: usize = 16;
    let found = match &node.kind {
        NodeKind::Empty => vec![String::new()],
        NodeKind::Text { text, .. } => vec![text.clone()],
        NodeKind::Class(class) => class
            .chars
            .chars()
            .take(MAX_TEXTS + 1)
            .map(String::from)
            .collect(),
        NodeKind::Group(GroupKind::NonCapturing(_), body) => texts(body)?,
        // One round of a repeat stands for them all.
        NodeKind::Repeat(quantifier, body) => {
            let mut found = texts(body)?;
            if quantifier.min == 0 {
                found.push(String::new());
            }
            found
        }
        NodeKind::Concat(parts) => {
            let mut found = vec![String::new()];
            for part in parts {
                let endings = texts(part)?;
                if found.len() * endings.len() > MAX_TEXTS {
                    return None;
                }
                found = found
                    .iter()
                    .flat_map(|start| endings.iter().map(move |end| format!("{start}{end}")))
                    .collect();
            }
            found
        }
        _ => return None,
    };
    (found.len() <= MAX_TEXTS).then_some(found)
}

/// Exchanges the CRs and LFs that the pattern names, for [`LineBreak::Swapped`].
fn swap(node: &mut Node) {
    let swapped = |c| LineBreak::Swapped.in_text(c);
    match &mut node.kind {
        NodeKind::Text { text, .. } => *text = text.chars().map(swapped).collect(),
        NodeKind::Class(class) if class.written.lists('\r') || class.written.lists('\n') => {
            let breaks = CharSet::of("\r\n");
            let taken = class.chars.intersect(&breaks);
            let taken: CharSet = taken.chars().map(swapped).collect();
            class.chars = class.chars.without(&breaks).union(&taken);
        }
        _ => node.children_mut().for_each(swap),
    }
}

/// Makes dots and anchors take a CRLF for one line break, for [`LineBreak::CrLf`].
struct CrLfRewriter {
    /// Under the POSIX rules an alternation prefers long matches, so adding one could change which match wins.
    may_add_alternatives: bool,
}

impl CrLfRewriter {
    /// Rewrites `node`, and tells what precedes the part after it.
    fn rewrite(&self, node: &mut Node, preceding: Preceding) -> Preceding {
        match &mut node.kind {
            NodeKind::Empty | NodeKind::Flags(_) | NodeKind::KeepOut | NodeKind::MatchEnd => {
                preceding
            }
            NodeKind::Text { text, .. } if text.ends_with('\r') => Preceding::Cr,
            NodeKind::Class(class) if singles_out_cr(class) && class.chars.contains('\r') => {
                Preceding::Cr
            }
            NodeKind::Class(_) => {
                self.rewrite_shorthand(node);
                Preceding::Other
            }
            NodeKind::Assertion(assertion) => {
                if let Some(pattern) = anchor_pattern(*assertion, preceding) {
                    node.kind = snippet(pattern);
                }
                preceding
            }
            NodeKind::Concat(parts) => parts
                .iter_mut()
                .fold(preceding, |preceding, part| self.rewrite(part, preceding)),
            // A run of anything takes the CR and the LF one by one, and stays a fast loop.
            NodeKind::Repeat(quantifier, body) if quantifier.max.is_none() && is_any(body) => {
                Preceding::Other
            }
            NodeKind::Repeat(quantifier, body) if quantifier.min == 0 => {
                self.rewrite(body, preceding).max(preceding)
            }
            NodeKind::Group(GroupKind::Look(look), body) if *look != Look::Behind => {
                self.rewrite(body, preceding);
                preceding
            }
            NodeKind::Abbreviation { expansion, .. } => {
                self.rewrite(expansion, preceding);
                Preceding::Other
            }
            _ => node
                .children_mut()
                .map(|child| self.rewrite(child, preceding))
                .fold(Preceding::Other, Preceding::max),
        }
    }

    /// A dot, or another shorthand that stops at a line break, stops before a CRLF. One that takes anything takes both.
    fn rewrite_shorthand(&self, node: &mut Node) {
        let NodeKind::Class(class) = &node.kind else {
            return;
        };
        if !matches!(class.written, ClassItem::Named(_)) {
            return;
        }
        let stops_at_line_break = class.chars.contains('\r') && !class.chars.contains('\n');
        let after = |pattern, node: &mut Node| {
            let shorthand = mem::replace(&mut node.kind, NodeKind::Empty);
            vec![
                snippet(pattern).at(node.span.clone()),
                shorthand.at(node.span.clone()),
            ]
        };
        if stops_at_line_break {
            node.kind = NodeKind::Concat(after(r"(?!\r\n)", node));
        } else if is_any(node) && self.may_add_alternatives {
            node.kind = NodeKind::Alternation(after(r"\r\n", node));
        }
    }
}

/// What the pattern puts directly before a part.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Preceding {
    Other,
    /// Perhaps a CR that it names. Only then does `$` match between a CR and its LF, as `\r$` needs.
    Cr,
}

fn anchor_pattern(assertion: Assertion, preceding: Preceding) -> Option<&'static str> {
    match (assertion, preceding) {
        (Assertion::LineEnd, Preceding::Cr) => Some(r"(?=\r?\n|\z)"),
        (Assertion::LineEnd, Preceding::Other) => Some(r"(?=\r\n|(?<!\r)\n|\z)"),
        (Assertion::TextEndOrFinalBreak, Preceding::Cr) => Some(r"(?=(?:\r?\n)?\z)"),
        (Assertion::TextEndOrFinalBreak, Preceding::Other) => Some(r"(?=(?:\r\n|(?<!\r)\n)?\z)"),
        _ => None,
    }
}

fn is_any(node: &Node) -> bool {
    matches!(&node.kind, NodeKind::Class(class) if matches!(class.written, ClassItem::Named(_)) && class.chars == CharSet::any())
}
