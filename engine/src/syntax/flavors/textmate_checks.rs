//! The errors of the `textmate` flavor that only a whole pattern shows: bad calls, look-behinds and absent operators.

use crate::syntax::Error;
use crate::syntax::absent;
use crate::syntax::ast::{Ast, Group, Kind, Node, Span, Test};
use crate::syntax::parser::Result;
use crate::syntax::width::Widths;

pub(super) fn check(ast: &Ast) -> Result<()> {
    absent::check(ast)?;
    let mut calls = Vec::new();
    let captured_behind = ast.root.find_map(&mut |node| match &node.kind {
        Kind::Group(
            Group::Look {
                behind: true,
                negated: true,
            },
            body,
        ) => body.find(Kind::is_capture),
        Kind::Call(to) => {
            calls.push(&ast.references[*to]);
            None
        }
        _ => None,
    });
    if let Some(group) = captured_behind {
        return Err(Error::new(
            group.span.clone(),
            "a negative look-behind cannot hold a capturing group",
        ));
    }
    if let Some(call) = calls.iter().find(|call| call.groups.len() > 1) {
        return Err(Error::new(
            call.span.clone(),
            "several groups have this name, so it cannot be called",
        ));
    }
    if calls.is_empty() {
        return Ok(());
    }
    let widths = Widths::of(ast);
    let endless = || {
        calls
            .iter()
            .find(|call| widths.is_exact && widths.group(call.groups[0]).is_endless())
    };
    match left_recursion(ast, &widths).or_else(|| endless().map(|call| call.span.clone())) {
        Some(span) => Err(Error::new(span, "this call would recur for ever")),
        None => Ok(()),
    }
}

/// For each group, those that it can enter before it has consumed anything, and where.
struct Entries<'a> {
    ast: &'a Ast,
    widths: &'a Widths<'a>,
    by_group: Vec<Vec<(usize, &'a Span)>>,
}

impl<'a> Entries<'a> {
    /// `from` is the enclosing group, for as long as nothing need have been consumed in it.
    fn collect(&mut self, node: &'a Node, mut from: Option<usize>) {
        let mut enter = |group| {
            from.into_iter()
                .for_each(|from| self.by_group[from].push((group, &node.span)))
        };
        match &node.kind {
            Kind::Call(to) => enter(self.ast.groups(*to)[0]),
            Kind::Group(Group::Capture(index), body) => {
                enter(*index);
                self.collect(body, Some(*index));
            }
            Kind::Repeat(quantifier, body) if quantifier.max == Some(0) => self.collect(body, None),
            Kind::Concat(parts) => {
                for part in parts {
                    self.collect(part, from);
                    from = from.filter(|_| self.widths.node(part).min == 0);
                }
            }
            Kind::Conditional(conditional) if let Test::Matches(test) = &conditional.test => {
                self.collect(test, from);
                self.collect(
                    &conditional.yes,
                    from.filter(|_| self.widths.node(test).min == 0),
                );
                conditional.no.iter().for_each(|no| self.collect(no, from));
            }
            _ => node.children().for_each(|child| self.collect(child, from)),
        }
    }
}

/// A place where a group can come back to itself without having consumed anything.
fn left_recursion(ast: &Ast, widths: &Widths) -> Option<Span> {
    let mut entries = Entries {
        ast,
        widths,
        by_group: vec![Vec::new(); ast.group_count],
    };
    entries.collect(&ast.root, Some(0));
    let mut is_on_path = vec![false; ast.group_count];
    // A depth-first search that uses up each entry as it follows it.
    for first in 0..ast.group_count {
        let mut path = vec![first];
        while let Some(&group) = path.last() {
            is_on_path[group] = true;
            match entries.by_group[group].pop() {
                Some((next, span)) if is_on_path[next] => return Some(span.clone()),
                Some((next, _)) => path.push(next),
                None => {
                    is_on_path[group] = false;
                    path.pop();
                }
            }
        }
    }
    None
}
