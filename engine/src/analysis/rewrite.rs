//! Rewrites a pattern into one that finds the same matches and is easier to run.

use std::mem;

use rustc_hash::FxHashMap;

use super::facts::{Facts, call_targets};
use super::length::alphabet;
use crate::charset::CharSet;
use crate::syntax::hir::{Condition, Hir, Pattern, Verb};

/// The most nodes that writing out calls may add to a pattern.
const INLINE_BUDGET: usize = 20_000;
/// How deep a tree may become by it, or by factoring.
const MAX_DEPTH: usize = 100;

/// Writes out the calls of a pattern that does not recur. That spares their bookkeeping, and lets the memo, which
/// cannot tell that two calls are alike, keep the pattern linear.
pub(crate) fn inline_calls(pattern: &mut Pattern, facts: &Facts) {
    let asks_for_calls = |hir: &Hir| {
        matches!(
            hir,
            Hir::Conditional {
                condition: Condition::InCall(_),
                ..
            }
        )
    };
    // Knowing its length changes the starts that a look-behind tries, and a verb would show that.
    let hides_length = |hir: &Hir| {
        matches!(hir, Hir::Look { behind: true, .. })
            && hir.has(&|hir| matches!(hir, Hir::Verb(_)))
            && hir.has(&|hir| matches!(hir, Hir::Call { .. }))
    };
    if facts.reads_groups
        || pattern.root.has(&asks_for_calls)
        || (facts.verbs && pattern.root.has(&hides_length))
    {
        return;
    }
    let mut root = pattern.root.clone();
    let mut inliner = Inliner {
        targets: call_targets(pattern),
        nodes_left: INLINE_BUDGET,
    };
    if inliner.expand(&mut root, InnerGroups::Keep, 0).is_some() {
        pattern.root = root;
    }
}

/// What becomes of the groups in a node. Inside a call whose groups revert, nothing can see them.
#[derive(Clone, Copy, PartialEq)]
enum InnerGroups {
    Keep,
    Remove,
}

struct Inliner<'a> {
    targets: Vec<Option<&'a Hir>>,
    nodes_left: usize,
}

impl Inliner<'_> {
    /// Gives up on a recursive pattern, which never stops growing; and on a called verb, which acts on its call alone.
    fn expand(&mut self, hir: &mut Hir, captures: InnerGroups, depth: usize) -> Option<()> {
        if depth > MAX_DEPTH {
            return None;
        }
        match hir {
            Hir::Call {
                group,
                keeps_captures,
            } => {
                let group = *group;
                let captures = if *keeps_captures {
                    captures
                } else {
                    InnerGroups::Remove
                };
                let target = self.targets[group]?;
                let needs_call = |hir: &Hir| match hir {
                    Hir::Call { group: inner, .. } => *inner == group,
                    Hir::Verb(verb) => *verb != Verb::Fail,
                    _ => false,
                };
                if target.has(&needs_call) {
                    return None;
                }
                let mut size = 0;
                target.visit(&mut |_| size += 1);
                self.nodes_left = self.nodes_left.checked_sub(size)?;
                *hir = target.clone();
                self.expand(hir, captures, depth + 1)
            }
            Hir::Capture { body, .. } if captures == InnerGroups::Remove => {
                *hir = mem::replace(body, Hir::Empty);
                self.expand(hir, captures, depth)
            }
            _ => hir
                .parts_mut()
                .try_for_each(|part| self.expand(part, captures, depth + 1)),
        }
    }
}

/// Turns lists of words into tries, and alternatives of single characters into classes.
pub(crate) fn factor(hir: &mut Hir, depth: usize) {
    if let Hir::Alternation(branches) = hir {
        if branches
            .iter()
            .all(|branch| branch.one_character().is_some())
        {
            *hir = Hir::Class(alphabet(hir));
        } else if depth < MAX_DEPTH && branches.len() >= FEW_BRANCHES {
            share_heads(branches);
        }
    }
    hir.parts_mut().for_each(|part| factor(part, depth + 1));
}

/// Fewer alternatives than this are tried in turn as fast as they could be told apart.
const FEW_BRANCHES: usize = 8;
/// Each new head is compared with every class that heads an open family, so no more than this stay open.
const MAX_CLASS_FAMILIES: usize = 256;

/// Branches that start with the same character, or the same class.
struct Family {
    head: CharSet,
    branches: Vec<Hir>,
}

impl Family {
    /// The head once, and then a choice among the rests.
    fn join(mut self) -> Hir {
        if self.branches.len() == 1 {
            return self.branches.remove(0);
        }
        self.branches.iter_mut().for_each(remove_head);
        Hir::Concat(vec![Hir::class(self.head), Hir::Alternation(self.branches)])
    }
}

/// The families that further branches may still join. No two of their heads have a character in common.
#[derive(Default)]
struct OpenFamilies {
    all: Vec<Family>,
    /// The indices of those whose head is one character.
    by_character: FxHashMap<char, usize>,
    /// Those of the rest.
    with_classes: Vec<usize>,
}

impl OpenFamilies {
    fn headed_by(&mut self, head: &CharSet) -> Option<&mut Family> {
        let index = match head.as_single() {
            Some(ch) => self.by_character.get(&ch),
            None => (self.with_classes.iter()).rfind(|&&index| self.all[index].head == *head),
        };
        Some(&mut self.all[*index?])
    }

    fn have_room_for(&self, head: &CharSet) -> bool {
        let overlaps = |family: &Family| family.head.intersects(head);
        if head.as_single().is_some() {
            let mut with_classes = self.with_classes.iter().map(|&index| &self.all[index]);
            return !with_classes.any(overlaps);
        }
        self.with_classes.len() < MAX_CLASS_FAMILIES && !self.all.iter().any(overlaps)
    }

    fn open(&mut self, head: CharSet, branch: Hir) {
        if let Some(ch) = head.as_single() {
            self.by_character.insert(ch, self.all.len());
        } else {
            self.with_classes.push(self.all.len());
        }
        self.all.push(Family {
            head,
            branches: vec![branch],
        });
    }

    fn close_into(&mut self, branches: &mut Vec<Hir>) {
        branches.extend(mem::take(self).all.into_iter().map(Family::join));
    }
}

/// Gathers branches that start with the same character. Branches that start with different ones exclude each
/// other, so their order is free. Nothing moves across any other branch.
fn share_heads(branches: &mut Vec<Hir>) {
    let mut families = OpenFamilies::default();
    for branch in mem::take(branches) {
        let Some(head) = head(&branch) else {
            families.close_into(branches);
            branches.push(branch);
            continue;
        };
        if let Some(family) = families.headed_by(&head) {
            family.branches.push(branch);
            continue;
        }
        if !families.have_room_for(&head) {
            families.close_into(branches);
        }
        families.open(head, branch);
    }
    families.close_into(branches);
}

/// The character or class with which a node plainly starts.
fn head(hir: &Hir) -> Option<CharSet> {
    match hir {
        Hir::Literal(text) => text.chars().next().map(CharSet::single),
        Hir::Class(set) => Some(set.clone()),
        Hir::Concat(parts) => head(parts.first()?),
        _ => None,
    }
}

/// Removes what [`head`] found.
fn remove_head(hir: &mut Hir) {
    match hir {
        Hir::Literal(text) if text.chars().nth(1).is_some() => {
            text.remove(0);
        }
        Hir::Concat(parts) => {
            remove_head(&mut parts[0]);
            if matches!(parts[0], Hir::Empty) {
                parts.remove(0);
            }
            *hir = Hir::concat(mem::take(parts));
        }
        _ => *hir = Hir::Empty,
    }
}
