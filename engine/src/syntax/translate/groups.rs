//! What the translator knows of each group of the source pattern.

use std::collections::HashMap;

use super::target::TargetFlavor;
use crate::syntax::ast::{Ast, Condition, GroupKind, Node, NodeKind};

pub(super) struct Groups<'a> {
    /// By number. Group 0 is the whole pattern.
    all: Vec<GroupInfo<'a>>,
    /// The highest number written so far.
    opened: usize,
    /// How many groups have been added, for a target in which every group captures.
    added: usize,
}

#[derive(Clone, Default)]
pub(super) struct GroupInfo<'a> {
    /// The first group with this number.
    pub definition: Option<Definition<'a>>,
    /// Only if the target can give it this name.
    pub name: Option<&'a str>,
    named_opener: Option<String>,
    /// How many groups have been added before it.
    shift: usize,
    pub is_called: bool,
    /// A back reference or a condition looks at it.
    pub is_read: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Definition<'a> {
    pub group: &'a Node,
    pub body: &'a Node,
}

impl<'a> Groups<'a> {
    pub fn new(ast: &'a Ast, target: &TargetFlavor) -> Self {
        let mut all = vec![GroupInfo::default(); ast.group_count];
        all[0].definition = Some(Definition {
            group: &ast.root,
            body: &ast.root,
        });
        // The flavors treat a shared name in different ways, so it is dropped.
        let mut uses = HashMap::<&str, usize>::new();
        for (name, _) in &ast.names {
            *uses.entry(name).or_default() += 1;
        }
        for (name, number) in &ast.names {
            if uses[name.as_str()] == 1
                && let Some(opener) = target.named_group_opener(name)
            {
                all[*number].name = Some(name);
                all[*number].named_opener = Some(opener);
            }
        }
        ast.root.visit(&mut |node| match &node.kind {
            NodeKind::Group(GroupKind::Capture(number), body) => {
                all[*number]
                    .definition
                    .get_or_insert(Definition { group: node, body });
            }
            NodeKind::Call(to) => all[ast.groups(*to)[0]].is_called = true,
            kind => {
                for &number in groups_read_by(kind, ast) {
                    all[number].is_read = true;
                }
            }
        });
        Self {
            all,
            opened: 0,
            added: 0,
        }
    }

    pub fn get(&self, number: usize) -> &GroupInfo<'a> {
        &self.all[number]
    }

    /// Notes that the group is being written. Returns its opening bracket if it has a name.
    pub fn open(&mut self, number: usize) -> Option<String> {
        self.opened = self.opened.max(number);
        self.all[number].shift = self.added;
        self.all[number].named_opener.clone()
    }

    /// Notes that a capturing group is being written which the source does not have.
    pub fn add(&mut self) {
        self.added += 1;
    }

    /// The number in the translation of a group that has been opened.
    pub fn new_number(&self, number: usize) -> usize {
        number + self.all[number].shift
    }

    pub fn is_opened(&self, number: usize) -> bool {
        number <= self.opened
    }

    /// How many groups end before `node`.
    pub fn closed_before(&self, node: &Node) -> usize {
        let definitions = self.all[1..].iter().filter_map(|info| info.definition);
        definitions
            .filter(|definition| definition.group.span.end <= node.span.start)
            .count()
    }

    /// Whether there is a capturing group in `node` that something looks at.
    pub fn has_read_group(&self, node: &Node) -> bool {
        node.has(|kind| matches!(kind, NodeKind::Group(GroupKind::Capture(number), _) if self.all[*number].is_read))
    }
}

fn groups_read_by<'a>(kind: &NodeKind, ast: &'a Ast) -> &'a [usize] {
    match kind {
        NodeKind::BackReference { to, .. } => ast.groups(*to),
        NodeKind::Conditional(conditional)
            if let Condition::GroupSet(to) = conditional.condition =>
        {
            ast.groups(to)
        }
        _ => &[],
    }
}
