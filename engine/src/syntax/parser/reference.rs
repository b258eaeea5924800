//! References to groups: noted as they are read, and checked once every group is known.

use std::mem;

use super::state::Parser;
use crate::syntax::ast::{Ast, GroupKind, NodeKind, Reference, ReferenceId};
use crate::syntax::parse_error::{ErrorKind, Result, check_copied};
use crate::syntax::token::{Token, TokenKind};

/// How a reference says which group or groups it means.
#[derive(Clone, Copy)]
pub(crate) enum GroupLabel<'a> {
    Number(usize),
    /// Every group of this name, first to last.
    Name(&'a str),
    /// The groups of this name that have been opened so far, last to first.
    EarlierName(&'a str),
}

impl Parser<'_> {
    /// Notes that the construct being read refers to a group.
    pub fn refer(&mut self, label: GroupLabel) -> Result<ReferenceId> {
        let mut reference = Reference {
            span: self.start..self.input.offset,
            name: None,
            groups: Vec::new(),
        };
        match label {
            GroupLabel::Number(number) => reference.groups.push(number),
            GroupLabel::Name(name) => reference.name = Some(name.to_owned()),
            GroupLabel::EarlierName(name) => {
                reference.name = Some(name.to_owned());
                reference
                    .groups
                    .extend(self.groups.named(name).iter().rev());
                if reference.groups.is_empty() {
                    return self.fail(ErrorKind::NoEarlierName(name.to_owned()));
                }
            }
        }
        self.add_size(reference.groups.len())?;
        self.references.push(reference);
        Ok(self.references.len() - 1)
    }

    pub fn back_reference(&mut self, label: GroupLabel) -> Result<NodeKind> {
        self.back_reference_at_level(label, None)
    }

    /// With a `level`, it means the capture made that many calls deeper or shallower.
    pub fn back_reference_at_level(
        &mut self,
        label: GroupLabel,
        level: Option<i32>,
    ) -> Result<NodeKind> {
        if matches!(label, GroupLabel::Number(0)) {
            return self.fail(ErrorKind::Forbidden(
                "a back reference cannot refer to the whole match",
            ));
        }
        Ok(NodeKind::BackReference {
            to: self.refer(label)?,
            fold: self.fold(),
            level,
        })
    }

    /// A back reference in a flavor where it must follow its group.
    pub fn reference_to_closed(&mut self, number: usize) -> Result<NodeKind> {
        if !self.groups.is_closed(number) {
            return self.fail(ErrorKind::GroupNotClosed(number));
        }
        self.back_reference(GroupLabel::Number(number))
    }

    /// Reads the digits after a backslash if `is_reference` takes them for a group's number. A leading zero never is.
    pub fn reference_digits(&mut self, is_reference: impl Fn(usize) -> bool) -> Option<usize> {
        if self.input.is_at("0") {
            return None;
        }
        self.input.attempt(|input| {
            let number = input.number(10)? as usize;
            is_reference(number).then_some(number)
        })
    }

    pub fn call(&mut self, label: GroupLabel) -> Result<NodeKind> {
        self.refer(label).map(NodeKind::Call)
    }

    /// Reads `1`, or `-1` and `+1`, which count from here.
    pub fn group_number(&mut self) -> Result<Option<usize>> {
        let signed = self.input.attempt(|input| {
            let sign = input.eat_any(&[("-", '-'), ("+", '+')]);
            Some((sign, input.number(10)? as usize))
        });
        let latest = self.groups.latest();
        match signed {
            None => Ok(None),
            Some((None, number)) => Ok(Some(number)),
            Some((Some('+'), distance @ 1..)) => Ok(Some(latest.saturating_add(distance))),
            Some((Some('-'), distance @ 1..)) if distance <= latest => {
                Ok(Some(latest + 1 - distance))
            }
            Some(_) => self.fail(ErrorKind::RelativeGroupMissing),
        }
    }

    /// Looks up the names, and checks the numbers, now that all groups are known.
    pub(super) fn resolve_references(&mut self) -> Result<()> {
        for id in 0..self.references.len() {
            let reference = &mut self.references[id];
            match (&reference.name, reference.groups.first()) {
                (Some(name), None) => {
                    reference.groups = self.groups.named(name).to_vec();
                    if reference.groups.is_empty() {
                        return Err(ErrorKind::NoSuchName(name.clone()).at(reference.span.clone()));
                    }
                }
                (None, Some(&number)) if number > self.groups.highest() => {
                    if !self.dialect.allows_missing_groups {
                        return Err(ErrorKind::NoSuchGroup(number).at(reference.span.clone()));
                    }
                    reference.groups.clear();
                }
                _ => {}
            }
            let size = reference.groups.len();
            self.add_size(size)?;
        }
        Ok(())
    }

    /// Notes a token for each reference, with the number of its group if that exists.
    pub(super) fn mark_references(&mut self) {
        let Some(outline) = &mut self.outline else {
            return;
        };
        for Reference { span, name, groups } in &self.references {
            let groups = name
                .as_ref()
                .map_or(&groups[..], |name| self.groups.named(name));
            let kind = match groups.first() {
                Some(&number) if number <= self.groups.highest() => TokenKind::Group(number),
                _ => TokenKind::Escape,
            };
            outline.tokens.push(Token {
                span: span.clone(),
                kind,
            });
        }
    }
}

/// A called group is compiled once more, and with it all that are nested in it.
pub(super) fn check_called_length(ast: &Ast) -> Result<()> {
    if ast.references.is_empty() {
        return Ok(());
    }
    let mut lengths = vec![0; ast.group_count];
    let mut calls = Vec::new();
    ast.root.visit(&mut |node| match node.kind {
        NodeKind::Group(GroupKind::Capture(number), _) => lengths[number] += node.span.len(),
        NodeKind::Call(to) => calls.push(&ast.references[to]),
        _ => {}
    });
    let mut copied = 0;
    for call in calls {
        if let Some(&number) = call.groups.first() {
            // Further calls to the group share the one copy.
            copied += mem::take(&mut lengths[number]);
        }
        check_copied(copied, &call.span)?;
    }
    Ok(())
}
