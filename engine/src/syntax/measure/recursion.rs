//! Finds left recursion: a group that can come to call itself before it has consumed anything.

use super::Widths;
use crate::syntax::ast::{Ast, Condition, GroupKind, Node, NodeKind, Span};

/// A call or a group that closes such a cycle.
pub(crate) fn left_recursion(ast: &Ast, widths: &Widths) -> Option<Span> {
    CallGraph::of(ast, widths).find_cycle()
}

/// For each group, those that it can enter before it has consumed anything.
struct CallGraph<'a> {
    ast: &'a Ast,
    widths: &'a Widths<'a>,
    entries: Vec<Vec<Entry>>,
}

/// A call, or a nested group.
#[derive(Clone)]
struct Entry {
    group: usize,
    span: Span,
}

impl<'a> CallGraph<'a> {
    fn of(ast: &'a Ast, widths: &'a Widths<'a>) -> Self {
        let mut graph = Self {
            ast,
            widths,
            entries: vec![Vec::new(); ast.group_count],
        };
        graph.add(&ast.root, Some(0));
        graph
    }

    /// `from` is the enclosing group, for as long as nothing need have been consumed in it.
    fn add(&mut self, node: &Node, mut from: Option<usize>) {
        match &node.kind {
            NodeKind::Call(to) => self.add_entry(from, self.ast.groups(*to)[0], node),
            NodeKind::Group(GroupKind::Capture(number), body) => {
                self.add_entry(from, *number, node);
                self.add(body, Some(*number));
            }
            NodeKind::Repeat(quantifier, body) if quantifier.max == Some(0) => self.add(body, None),
            NodeKind::Concat(parts) => {
                for part in parts {
                    self.add(part, from);
                    from = self.after(part, from);
                }
            }
            NodeKind::Conditional(conditional)
                if let Condition::Matches(test) = &conditional.condition =>
            {
                self.add(test, from);
                self.add(&conditional.yes, self.after(test, from));
                if let Some(no) = &conditional.no {
                    self.add(no, from);
                }
            }
            _ => node.children().for_each(|child| self.add(child, from)),
        }
    }

    /// What `from` is once `node` has matched.
    fn after(&self, node: &Node, from: Option<usize>) -> Option<usize> {
        let group = from?;
        (self.widths.of_node(node).min == 0).then_some(group)
    }

    fn add_entry(&mut self, from: Option<usize>, group: usize, node: &Node) {
        if let Some(from) = from {
            let span = node.span.clone();
            self.entries[from].push(Entry { group, span });
        }
    }

    /// A depth-first search that uses up each entry as it follows it, and so takes linear time.
    fn find_cycle(mut self) -> Option<Span> {
        let mut is_on_path = vec![false; self.entries.len()];
        for first in 0..self.entries.len() {
            let mut path = vec![first];
            while let Some(&group) = path.last() {
                is_on_path[group] = true;
                match self.entries[group].pop() {
                    Some(entry) if is_on_path[entry.group] => return Some(entry.span),
                    Some(entry) => path.push(entry.group),
                    None => {
                        is_on_path[group] = false;
                        path.pop();
                    }
                }
            }
        }
        None
    }
}
