//! What the translation of a template has to know of the pattern's groups.

use super::groups::Groups;
use crate::charset::CharSet;
use crate::syntax::ast::{Ast, GroupKind, Node, NodeKind};
use crate::syntax::caseless::with_other_cases;
use crate::syntax::hir::Verb;
use crate::syntax::measure::EdgeChars;

/// The characters on which the template languages disagree when they change case: some whose upper case is longer,
/// the two with a special lower case, and the two that Vim skips.
const CASE_ODDITIES: &str = "ßŉǰΐևẖᾳﬁİΣ\\\n";

/// A group of the original pattern.
#[derive(Clone, Debug)]
pub(crate) struct TranslatedGroup {
    /// Its number in the translation.
    pub number: usize,
    pub keeps_name: bool,
    pub is_always_set: bool,
    /// It may be unset, or hold no text.
    pub may_be_empty: bool,
    /// Those of the [`CASE_ODDITIES`] that its text can hold, or more.
    pub oddities: CharSet,
}

/// By the groups' numbers in the original.
pub(super) fn of_groups(ast: &Ast, groups: &Groups) -> Vec<TranslatedGroup> {
    let mut is_always_set = vec![false; ast.group_count];
    is_always_set[0] = true;
    let may_end_early = ast
        .root
        .has(|kind| matches!(kind, NodeKind::Verb(Verb::Accept)));
    if !may_end_early {
        mark_required(&ast.root, &mut is_always_set);
    }
    let mut facts: Vec<_> = (0..ast.group_count)
        .map(|number| TranslatedGroup {
            number: groups.new_number(number),
            keeps_name: groups.get(number).name.is_some(),
            is_always_set: is_always_set[number],
            may_be_empty: may_end_early || !is_always_set[number],
            oddities: CharSet::empty(),
        })
        .collect();
    facts[0].oddities = gather(&ast.root, &mut facts);
    facts[0].may_be_empty |= EdgeChars::first_of(&ast.root).may_be_empty
        || ast.root.has(|kind| matches!(kind, NodeKind::KeepOut));
    facts
}

/// Marks the groups that every match of `node` passes through.
fn mark_required(node: &Node, is_required: &mut [bool]) {
    match &node.kind {
        NodeKind::Group(GroupKind::Capture(number), body) => {
            is_required[*number] = true;
            mark_required(body, is_required);
        }
        NodeKind::Group(GroupKind::NonCapturing(_) | GroupKind::Atomic, body) => {
            mark_required(body, is_required);
        }
        NodeKind::Repeat(quantifier, body) if quantifier.min > 0 => {
            mark_required(body, is_required);
        }
        NodeKind::Concat(parts) => parts
            .iter()
            .for_each(|part| mark_required(part, is_required)),
        _ => {}
    }
}

/// The oddities that `node` can match. What is found out about the groups in it is added to `facts`.
fn gather(node: &Node, facts: &mut [TranslatedGroup]) -> CharSet {
    let inside = CharSet::union_of(node.children().map(|child| gather(child, facts)));
    match &node.kind {
        NodeKind::Text { text, fold } => oddities_in(&with_other_cases(CharSet::of(text), *fold)),
        NodeKind::Class(class) => oddities_in(&class.chars),
        NodeKind::Group(GroupKind::Capture(number), body) => {
            let group = &mut facts[*number];
            group.oddities = group.oddities.union(&inside);
            group.may_be_empty |= EdgeChars::first_of(body).may_be_empty;
            inside
        }
        NodeKind::Abbreviation { expansion, .. } => gather(expansion, facts),
        NodeKind::BackReference { .. } | NodeKind::Call(_) | NodeKind::Grapheme => {
            CharSet::of(CASE_ODDITIES)
        }
        _ => inside,
    }
}

fn oddities_in(chars: &CharSet) -> CharSet {
    CASE_ODDITIES
        .chars()
        .filter(|&c| chars.contains(c))
        .collect()
}
