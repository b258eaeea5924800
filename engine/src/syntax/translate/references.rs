//! Translates what depends on groups: names, back references, calls and conditions.

use std::collections::HashMap;

use super::anchors::Surroundings;
use super::printer::{Binding, Printer, Result};
use super::target::Target;
use crate::syntax::Flavor;
use crate::syntax::ast::{Ast, Conditional, Group, Kind, Node, Quantifier, ReferenceId, Test};
use crate::syntax::edge::{Edge, Side};
use crate::syntax::flavors::semantics;
use crate::syntax::hir::{Fold, Hir};

/// What is known of each group of the source pattern.
pub(super) struct Groups<'a> {
    groups: Vec<GroupFacts<'a>>,
    /// The highest number written so far.
    opened: usize,
}

#[derive(Clone, Default)]
struct GroupFacts<'a> {
    /// The whole group, and its inside.
    nodes: Option<(&'a Node, &'a Node)>,
    /// Only if the target can give it this name.
    name: Option<&'a str>,
    is_called: bool,
    /// A back reference or a condition looks at it.
    is_read: bool,
}

impl<'a> Groups<'a> {
    pub fn new(ast: &'a Ast, target: &Target) -> Self {
        let mut groups = vec![GroupFacts::default(); ast.group_count];
        groups[0].nodes = Some((&ast.root, &ast.root));
        let mut uses = HashMap::<&str, usize>::new();
        ast.names
            .iter()
            .for_each(|(name, _)| *uses.entry(name).or_default() += 1);
        for (name, group) in &ast.names {
            groups[*group].name = (uses[name.as_str()] == 1
                && target.accepts(&format!("(?<{name}>)")))
            .then_some(name);
        }
        ast.root.visit(&mut |node| match &node.kind {
            Kind::Group(Group::Capture(index), body) => {
                _ = groups[*index].nodes.get_or_insert((node, body))
            }
            Kind::Call(to) => groups[ast.groups(*to)[0]].is_called = true,
            kind => read_groups(kind, ast)
                .iter()
                .for_each(|&group| groups[group].is_read = true),
        });
        Self { groups, opened: 0 }
    }

    /// The opening bracket of a capturing group.
    pub fn open(&mut self, index: usize) -> String {
        self.opened = self.opened.max(index);
        self.groups[index]
            .name
            .map_or_else(|| "(".into(), |name| format!("(?<{name}>"))
    }

    pub fn is_called(&self, index: usize) -> bool {
        self.groups[index].is_called
    }

    /// Whether there is a capturing group in `node` that something looks at.
    fn holds_read_group(&self, node: &Node) -> bool {
        node.find(|kind| matches!(kind, Kind::Group(Group::Capture(index), _) if self.groups[*index].is_read))
            .is_some()
    }
}

fn read_groups<'a>(kind: &Kind, ast: &'a Ast) -> &'a [usize] {
    match kind {
        Kind::BackReference { to, .. } => ast.groups(*to),
        Kind::Conditional(conditional) if let Test::GroupSet(to) = conditional.test => {
            ast.groups(to)
        }
        _ => &[],
    }
}

impl<'a> Printer<'a> {
    /// The name by which the source refers to `group`, if it is kept.
    fn name_used(&self, reference: ReferenceId, group: usize) -> Option<&'a str> {
        self.ast.references[reference]
            .name
            .as_ref()
            .and(self.groups.groups[group].name)
    }

    pub(super) fn back_reference(
        &mut self,
        node: &Node,
        to: ReferenceId,
        fold: Fold,
        level: Option<i32>,
    ) -> Result {
        let group = match *self.ast.groups(to) {
            [] => return self.enclosed("(?:", |printer| printer.enclosed("(?!", |_| Ok(()))),
            [group] if level.is_none() => group,
            [_] => return self.refuse(node, "its back references have no levels"),
            _ => return self.refuse(node, "it treats groups that share a name differently"),
        };
        let is_opened = group <= self.groups.opened;
        let spelling = match self.name_used(to, group) {
            Some(name) if is_opened => format!(r"\k<{name}>"),
            _ if group < 10 => format!(r"\{group}"),
            _ if self.target.is_pcre() => format!(r"\g{{{group}}}"),
            _ if self.target.flavor == Flavor::TextMate => format!(r"\k<{group}>"),
            _ if is_opened
                && self.target.flavor != Flavor::NEdit
                && group <= self.closed_groups(node) =>
            {
                format!(r"\{group}")
            }
            _ => return self.refuse(node, "it cannot refer to this group from here"),
        };
        // The probe and the reference stand in the same kinds of group, one for one.
        let mut variants = self
            .target
            .in_each_case(&spelling)
            .into_iter()
            .zip(self.target.in_each_case(r"\1"));
        let compares_alike = |probe: &str| match self.target.meaning(&format!("(){probe}")) {
            Some(Hir::Concat(parts)) => {
                matches!(&parts[1], Hir::BackReference(reference) if reference.fold == fold)
            }
            _ => false,
        };
        let Some((spelling, _)) = variants.find(|(_, probe)| compares_alike(probe)) else {
            return self.refuse(node, "it compares letters of different case in another way");
        };
        self.out.push_str(&spelling);
        self.digits_end = spelling
            .ends_with(|c: char| c.is_ascii_digit())
            .then_some(self.out.len());
        Ok(())
    }

    /// How many groups end before `node`.
    fn closed_groups(&self, node: &Node) -> usize {
        let groups = self.groups.groups[1..]
            .iter()
            .filter_map(|facts| facts.nodes);
        groups
            .filter(|(group, _)| group.span.end <= node.span.start)
            .count()
    }

    pub(super) fn call(&mut self, node: &'a Node, to: ReferenceId, place: Binding) -> Result {
        let group = self.ast.groups(to)[0];
        let Some((whole, body)) = self.groups.groups[group].nodes else {
            return Ok(());
        };
        let keeps_captures = semantics(self.from).calls_keep_captures;
        let is_recursive = whole.span.start <= node.span.start && node.span.end <= whole.span.end;
        // A group that calls only itself captures last at its outermost level, whether or not calls keep captures.
        let calls_others =
            |kind: &Kind| matches!(kind, Kind::Call(to) if self.ast.groups(*to)[0] != group);
        let leaves_no_trace = is_recursive
            && !self.is_copying
            && !self.groups.groups[group].is_read
            && body
                .find(|kind| kind.is_capture() || calls_others(kind))
                .is_none();
        if self.target.has_calls()
            && (leaves_no_trace
                || keeps_captures == semantics(self.target.flavor).calls_keep_captures)
        {
            let label = self
                .name_used(to, group)
                .map_or_else(|| group.to_string(), str::to_owned);
            self.out
                .push_str(&match (self.target.is_pcre(), self.name_used(to, group)) {
                    (false, _) => format!(r"\g<{label}>"),
                    (true, Some(_)) => format!("(?&{label})"),
                    (true, None) if group == 0 => "(?R)".into(),
                    (true, None) => format!("(?{label})"),
                });
            return Ok(());
        }
        let knows_of_calls = |kind: &Kind| matches!(kind, Kind::Verb(_) | Kind::Conditional(_));
        if keeps_captures
            || is_recursive
            || self.groups.holds_read_group(body)
            || body.find(knows_of_calls).is_some()
        {
            let reason = if self.target.has_calls() {
                "its calls treat captures differently"
            } else {
                "it has no calls"
            };
            return self.refuse(node, reason);
        }
        let was_copying = std::mem::replace(&mut self.is_copying, true);
        self.node(body, place, &Surroundings::UNKNOWN)?;
        self.is_copying = was_copying;
        Ok(())
    }

    pub(super) fn conditional(&mut self, node: &'a Node, conditional: &'a Conditional) -> Result {
        let Conditional { test, yes, no } = conditional;
        let is_pcre = self.target.is_pcre();
        let opener = match *test {
            Test::GroupSet(to)
                if let ([group], true) = (self.ast.groups(to), self.target.has_calls()) =>
            {
                let name = self
                    .name_used(to, *group)
                    .filter(|_| *group <= self.groups.opened);
                name.map_or_else(|| format!("(?({group})"), |name| format!("(?(<{name}>)"))
            }
            Test::InCall(None) if is_pcre => "(?(R)".into(),
            Test::InCall(Some(to)) if let ([group], true) = (self.ast.groups(to), is_pcre) => {
                format!("(?(R{group})")
            }
            Test::Define if is_pcre => "(?(DEFINE)".into(),
            Test::Define => return self.enclosed("(?:", |printer| printer.never(yes)),
            Test::Matches(ref test) => return self.tested(node, test, conditional),
            _ => return self.refuse(node, "it has no such condition"),
        };
        self.enclosed(&opener, |printer| {
            let start = printer.out.len();
            printer.node(yes, Binding::Sequence, &Surroundings::UNKNOWN)?;
            // With nothing inside, a `textmate` condition would be a test that can fail.
            if no.is_some() || (printer.out.len() == start && !is_pcre) {
                printer.out.push('|');
            }
            no.iter()
                .try_for_each(|no| printer.node(no, Binding::Sequence, &Surroundings::UNKNOWN))
        })
    }

    fn never(&mut self, node: &'a Node) -> Result {
        self.node(node, Binding::Atom, &Surroundings::UNKNOWN)?;
        self.out.push_str("{0}");
        Ok(())
    }

    /// A condition on what matches here, which other flavors can write as `test yes | (?!test) no`.
    fn tested(
        &mut self,
        node: &'a Node,
        test: &'a Node,
        Conditional { yes, no, .. }: &'a Conditional,
    ) -> Result {
        let is_look = matches!(test.kind, Kind::Group(Group::Look { .. }, _));
        let is_native = is_look && self.target.is_pcre();
        let is_special = node
            .find(|kind| matches!(kind, Kind::Verb(_)))
            .or_else(|| test.find(|kind| kind.is_capture() || matches!(kind, Kind::Call(_))));
        if !is_native && (is_special.is_some() || !(is_look || self.target.has_atomic_groups())) {
            return self.refuse(node, "it has no such condition");
        }
        let part = |printer: &mut Self, part| {
            printer.node(part, Binding::Sequence, &Surroundings::UNKNOWN)
        };
        self.enclosed(if is_native { "(?" } else { "(?:" }, |printer| {
            if is_look {
                part(printer, test)
            } else {
                printer.enclosed("(?>", |printer| part(printer, test))
            }?;
            part(printer, yes)?;
            printer.out.push('|');
            match &test.kind {
                _ if is_native => {}
                &Kind::Group(Group::Look { behind, negated }, ref body) => {
                    let opposite = Group::Look {
                        behind,
                        negated: !negated,
                    };
                    printer.group(
                        test,
                        opposite,
                        body,
                        Binding::Sequence,
                        &Surroundings::UNKNOWN,
                    )?;
                }
                _ => printer.enclosed("(?!", |printer| part(printer, test))?,
            }
            no.iter().try_for_each(|no| part(printer, no))
        })
    }

    /// Refuses a repeat whose empty rounds would be treated differently.
    pub(super) fn check_empty_rounds(
        &self,
        node: &Node,
        quantifier: Quantifier,
        body: &Node,
    ) -> Result {
        let differs = semantics(self.from).empty_round != semantics(self.target.flavor).empty_round;
        let is_counted = quantifier.max.unwrap_or(quantifier.min) > 1;
        let matters =
            || is_counted || (quantifier.max.is_none() && self.groups.holds_read_group(body));
        if differs && Edge::of(body, Side::Start).may_be_empty && matters() {
            return self.refuse(node, "it treats a round that matches no text differently");
        }
        Ok(())
    }
}
