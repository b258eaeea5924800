//! Patterns that tell a CR from an LF, and how they run on text whose lines do not end in a bare LF.
//!
//! Most patterns mean the same whichever way a line ends, so a searcher can hide the CR of each CRLF from them. That
//! would make `,[^\r]*` run on to the end of the text. Such a pattern has to see the CR, and is rewritten so that its
//! dots and anchors still take a CRLF for one line break. The matchers know nothing of this.

use std::collections::HashSet;
use std::mem;

use super::ast::{Group, Kind, Member, Node, Set};
use super::hir::Assertion;
use crate::charset::CharSet;

/// How the lines of a text end, for a pattern that has to see their characters.
///
/// ```
/// use lariat_engine::{LineBreak, RegexBuilder};
///
/// let regex = RegexBuilder::new(r".+\r$").line_break(LineBreak::CrLf).build()?;
/// assert!(regex.tells_cr_from_lf());
/// assert_eq!(regex.find("a\nb\r\n")?, Some(2..4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineBreak {
    /// A line ends in an LF, and a CR is a character like any other.
    #[default]
    Lf,
    /// A line ends in an LF or a CRLF. `\r` and `\n` match one character each, but `.` stops before a CRLF and `$`
    /// matches there.
    CrLf,
    /// Lines ended in a CR, and the text holds an LF for each CR of the original and a CR for each LF. `\r` and `\n`
    /// stand for the original's characters, in the pattern and in its templates.
    Swapped,
}

impl LineBreak {
    /// The character that stands in the text for `c` of the original.
    pub fn in_text(self, c: char) -> char {
        match (self, c) {
            (Self::Swapped, '\r') => '\n',
            (Self::Swapped, '\n') => '\r',
            _ => c,
        }
    }
}

/// Whether the pattern names a CR other than as one way to write a line break, as `\r?\n` and `[^\r\n]` do.
pub(super) fn tells_cr_from_lf(node: &Node) -> bool {
    tells_apart(node, None)
}

/// `next` is the part of the pattern that follows `node`, if that is known.
fn tells_apart(node: &Node, next: Option<&Node>) -> bool {
    match &node.kind {
        Kind::Text { text, .. } => text.contains('\r'),
        Kind::Set(set) => singles_out_cr(set),
        _ if is_optional_cr(node) && next.is_some_and(starts_with_lf) => false,
        Kind::Concat(parts) => {
            let followers = parts.iter().skip(1).map(Some).chain([next]);
            (parts.iter().zip(followers)).any(|(part, next)| tells_apart(part, next))
        }
        Kind::Alternation(branches) => {
            let telling: Vec<_> = (branches.iter())
                .filter(|branch| tells_apart(branch, next))
                .collect();
            !telling.is_empty() && !have_lf_twins(&telling, branches)
        }
        Kind::Group(_, body) => tells_apart(body, next),
        _ => node.children().any(|child| tells_apart(child, None)),
    }
}

/// Whether a class lists the CR and treats the LF otherwise. `[^\n]` and `\s` do not list it.
fn singles_out_cr(set: &Set) -> bool {
    set.written.lists('\r') && set.chars.contains('\r') != set.chars.contains('\n')
}

/// Whether `node` is `\r?` or `\r*`, perhaps in a group.
fn is_optional_cr(node: &Node) -> bool {
    match &node.kind {
        Kind::Repeat(quantifier, body) => quantifier.min == 0 && is_cr(body),
        _ => false,
    }
}

fn is_cr(node: &Node) -> bool {
    match &node.kind {
        Kind::Text { text, .. } => text == "\r",
        Kind::Set(set) => set.chars.as_single() == Some('\r'),
        Kind::Group(Group::Capture(_) | Group::Plain(_), body) => is_cr(body),
        _ => false,
    }
}

/// Whether one way to match `node` starts with an LF that the pattern names.
fn starts_with_lf(node: &Node) -> bool {
    match &node.kind {
        Kind::Text { text, .. } => text.starts_with('\n'),
        Kind::Set(set) => set.written.lists('\n') && set.chars.contains('\n'),
        Kind::Concat(parts) => parts.first().is_some_and(starts_with_lf),
        Kind::Alternation(branches) => branches.iter().any(starts_with_lf),
        Kind::Repeat(_, body)
        | Kind::Group(Group::Capture(_) | Group::Plain(_) | Group::Atomic, body) => {
            starts_with_lf(body)
        }
        _ => false,
    }
}

/// Whether the `branches` also match each text of the `telling` ones with LF for its line breaks, as in `\r\n|\n`.
fn have_lf_twins(telling: &[&Node], branches: &[Node]) -> bool {
    let all: HashSet<_> = branches.iter().filter_map(texts).flatten().collect();
    let has_twin = |text: &String| all.contains(&text.replace("\r\n", "\n").replace('\r', "\n"));
    (telling.iter()).all(|branch| texts(branch).is_some_and(|texts| texts.iter().all(has_twin)))
}

/// All the texts that `node` matches, if they are few. A capturing group has no list, since a template could tell by
/// it which branch matched.
fn texts(node: &Node) -> Option<Vec<String>> {
    const MAX_TEXTS: usize = 16;
    let found = match &node.kind {
        Kind::Empty => vec![String::new()],
        Kind::Text { text, .. } => vec![text.clone()],
        Kind::Set(set) => (set.chars.chars().take(MAX_TEXTS + 1))
            .map(String::from)
            .collect(),
        Kind::Group(Group::Plain(_), body) => texts(body)?,
        // One round of a repeat stands for them all.
        Kind::Repeat(quantifier, body) => {
            let mut found = texts(body)?;
            if quantifier.min == 0 {
                found.push(String::new());
            }
            found
        }
        Kind::Concat(parts) => {
            let mut found = vec![String::new()];
            for part in parts {
                let endings = texts(part)?;
                if found.len() * endings.len() > MAX_TEXTS {
                    return None;
                }
                found = (found.iter())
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
pub(super) fn swap(node: &mut Node) {
    let swapped = |c| LineBreak::Swapped.in_text(c);
    match &mut node.kind {
        Kind::Text { text, .. } => *text = text.chars().map(swapped).collect(),
        Kind::Set(set) if set.written.lists('\r') || set.written.lists('\n') => {
            let breaks = CharSet::of("\r\n");
            let taken = set.chars.intersect(&breaks);
            let taken: CharSet = taken.chars().map(swapped).collect();
            set.chars = set.chars.without(&breaks).union(&taken);
        }
        _ => node.children_mut().for_each(swap),
    }
}

/// Makes dots and anchors take a CRLF for one line break, for [`LineBreak::CrLf`].
pub(super) struct CrLfRewriter {
    /// Parses a fixed pattern in the `pcre` flavor.
    pub snippet: fn(&str) -> Kind,
    /// Under the POSIX rules an alternation prefers long matches, so adding one could change which match wins.
    pub may_add_alternatives: bool,
}

impl CrLfRewriter {
    pub fn apply(&self, root: &mut Node) {
        self.rewrite(root, Preceding::Other);
    }

    /// Rewrites `node`, and tells what precedes the part after it.
    fn rewrite(&self, node: &mut Node, preceding: Preceding) -> Preceding {
        match &mut node.kind {
            Kind::Empty | Kind::Setting(_) | Kind::KeepOut => preceding,
            Kind::Text { text, .. } if text.ends_with('\r') => Preceding::Cr,
            Kind::Set(set) if singles_out_cr(set) && set.chars.contains('\r') => Preceding::Cr,
            Kind::Set(_) => {
                self.rewrite_shorthand(node);
                Preceding::Other
            }
            Kind::Assertion(assertion) => {
                if let Some(pattern) = anchor_pattern(*assertion, preceding) {
                    node.kind = (self.snippet)(pattern);
                }
                preceding
            }
            Kind::Concat(parts) => {
                (parts.iter_mut()).fold(preceding, |preceding, part| self.rewrite(part, preceding))
            }
            // A run of anything takes the CR and the LF one by one, and stays a fast loop.
            Kind::Repeat(quantifier, body) if quantifier.max.is_none() && is_any(body) => {
                Preceding::Other
            }
            Kind::Repeat(quantifier, body) if quantifier.min == 0 => {
                self.rewrite(body, preceding).max(preceding)
            }
            Kind::Group(Group::Look { behind, negated }, body) if !*behind || *negated => {
                self.rewrite(body, preceding);
                preceding
            }
            Kind::Abbreviation(_, body) => {
                self.rewrite(body, preceding);
                Preceding::Other
            }
            _ => (node.children_mut())
                .map(|child| self.rewrite(child, preceding))
                .fold(Preceding::Other, Preceding::max),
        }
    }

    /// A dot, or another shorthand that stops at a line break, stops before a CRLF. One that takes anything takes both.
    fn rewrite_shorthand(&self, node: &mut Node) {
        let Kind::Set(set) = &node.kind else { return };
        if !matches!(set.written, Member::Named(_)) {
            return;
        }
        let (pattern, join): (_, fn(Vec<Node>) -> Kind) =
            if set.chars.contains('\r') && !set.chars.contains('\n') {
                (r"(?!\r\n)", Kind::Concat)
            } else if is_any(node) && self.may_add_alternatives {
                (r"\r\n", Kind::Alternation)
            } else {
                return;
            };
        let shorthand = mem::replace(&mut node.kind, Kind::Empty);
        let parts = [(self.snippet)(pattern), shorthand].map(|kind| Node {
            span: node.span.clone(),
            kind,
        });
        node.kind = join(parts.into());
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
    matches!(&node.kind, Kind::Set(set) if matches!(set.written, Member::Named(_)) && set.chars == CharSet::any())
}
