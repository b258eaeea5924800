//! References to groups: noted as they are read, and checked once every group is known.

use super::{Atom, Parser, Result};
use crate::syntax::Error;
use crate::syntax::ast::{Ast, Group, Kind, Reference, ReferenceId};
use crate::syntax::limits::check_copied;
use crate::syntax::token::{Token, TokenKind};

/// The group or groups that a reference means.
#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    Number(usize),
    /// Every group of this name, first to last.
    Name(&'a str),
    /// The groups of this name that have been opened so far, last to first.
    EarlierName(&'a str),
}

impl Parser<'_> {
    /// Notes that the construct being read refers to `target`.
    pub fn refer(&mut self, target: Target) -> Result<ReferenceId> {
        let (name, groups) = match target {
            Target::Number(number) => (None, vec![number]),
            Target::Name(name) => (Some(name.to_owned()), Vec::new()),
            Target::EarlierName(name) => match self.groups_by_name.get(name) {
                Some(groups) => (
                    Some(name.to_owned()),
                    groups.iter().rev().copied().collect(),
                ),
                None => return self.fail(format!("no group before this is named `{name}`")),
            },
        };
        self.weigh(groups.len())?;
        self.references.push(Reference {
            span: self.start..self.input.at,
            name,
            groups,
        });
        Ok(self.references.len() - 1)
    }

    pub fn back_reference(&mut self, target: Target, level: Option<i32>) -> Result<Kind> {
        if matches!(target, Target::Number(0)) {
            return self.fail("a back reference cannot refer to the whole match");
        }
        Ok(Kind::BackReference {
            to: self.refer(target)?,
            fold: self.fold(),
            level,
        })
    }

    pub fn numbered_reference(&mut self, number: usize) -> Result<Atom> {
        self.back_reference(Target::Number(number), None)
            .map(Atom::from)
    }

    /// A back reference in a flavor where it must follow its group.
    pub fn reference_to_closed(&mut self, number: usize) -> Result<Atom> {
        if !self.is_closed(number) {
            return self.fail(format!(
                "there is no group {number} that is closed before this"
            ));
        }
        self.numbered_reference(number)
    }

    pub fn call(&mut self, target: Target) -> Result<Kind> {
        self.refer(target).map(Kind::Call)
    }

    /// Reads `1`, or `-1` and `+1`, which count from here.
    pub fn group_number(&mut self) -> Result<Option<usize>> {
        let signed = self
            .input
            .attempt(|input| Some((input.eat_any(&[("-", -1), ("+", 1)]), input.number(10)?)));
        let Some((sign, number)) = signed else {
            return Ok(None);
        };
        let (number, last) = (number as usize, self.last_group);
        match sign {
            None => Ok(Some(number)),
            Some(1) if number > 0 => Ok(Some(last.saturating_add(number))),
            Some(_) if (1..=last).contains(&number) => Ok(Some(last + 1 - number)),
            Some(_) => self.fail(format!(
                "`{}` counts to a group that does not exist",
                self.written()
            )),
        }
    }

    pub(super) fn resolve_references(&mut self) -> Result<()> {
        (0..self.references.len()).try_for_each(|id| self.resolve(id))
    }

    fn resolve(&mut self, id: ReferenceId) -> Result<()> {
        let Reference { span, name, groups } = &mut self.references[id];
        match (name, groups.first()) {
            (Some(name), None) => match self.groups_by_name.get(name.as_str()) {
                Some(named) => groups.clone_from(named),
                None => {
                    return Err(Error::new(
                        span.clone(),
                        format!("no group is named `{name}`"),
                    ));
                }
            },
            (None, Some(&number)) if number > self.highest_group => {
                if !self.dialect.allows_missing_groups {
                    return Err(Error::new(
                        span.clone(),
                        format!("there is no group {number}"),
                    ));
                }
                groups.clear();
            }
            _ => {}
        }
        let weight = groups.len();
        self.weigh(weight)
    }

    pub(super) fn mark_references(&mut self) {
        for Reference { span, name, groups } in &self.references {
            let named = name
                .as_deref()
                .and_then(|name| self.groups_by_name.get(name));
            let group = named
                .unwrap_or(groups)
                .first()
                .filter(|&&group| group <= self.highest_group);
            let kind = group.map_or(TokenKind::Escape, |&group| TokenKind::Group(group));
            self.tokens.get_or_insert_default().push(Token {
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
    let (mut lengths, mut calls) = (vec![0; ast.group_count], Vec::new());
    ast.root.visit(&mut |node| match node.kind {
        Kind::Group(Group::Capture(group), _) => lengths[group] += node.span.len(),
        Kind::Call(to) => calls.push(&ast.references[to]),
        _ => {}
    });
    let mut copied = 0;
    calls.into_iter().try_for_each(|call| {
        copied += call
            .groups
            .first()
            .map_or(0, |&group| std::mem::take(&mut lengths[group]));
        check_copied(copied, &call.span)
    })
}
