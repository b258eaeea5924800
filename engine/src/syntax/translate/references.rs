//! Translates what depends on groups: back references, calls, conditions, and the captures of repeats.

use std::mem;

use super::groups::Definition;
use super::printer::{Precedence, Printer};
use super::target::Brackets;
use crate::syntax::ast::{
    Condition, Conditional, GroupKind, Look, Node, NodeKind, Quantifier, ReferenceId,
};
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::{EmptyRound, Fold, Hir};
use crate::syntax::measure::{EdgeChars, Referent, may_skip_group};
use crate::syntax::parse_error::Result;
use crate::syntax::semantics::Semantics;

const NO_SUCH_CONDITION: &str = "it has no such condition";

impl<'a> Printer<'a> {
    /// The name by which the source refers to a group, if it does and the name is kept.
    fn name_used(&self, reference: ReferenceId, number: usize) -> Option<&'a str> {
        self.ast.references[reference].name.as_ref()?;
        self.groups.get(number).name
    }

    pub fn back_reference(
        &mut self,
        node: &Node,
        to: ReferenceId,
        fold: Fold,
        level: Option<i32>,
    ) -> Result<()> {
        let number = match *self.ast.groups(to) {
            [] => return self.never_matching(node),
            [number] if level.is_none() => number,
            [_] => return self.refuse(node, "its back references have no levels"),
            _ => return self.refuse(node, "it treats groups that share a name differently"),
        };
        let unset_groups_differ = Semantics::of(self.from).unset_group_is_empty
            != self.target.semantics().unset_group_is_empty;
        let clearing_differs = Semantics::of(self.from).rounds_clear_groups
            != self.target.semantics().rounds_clear_groups;
        if (unset_groups_differ || clearing_differs) && self.referents[to] != Referent::Set {
            self.differs(
                node,
                "it treats a reference to a group that is not set differently",
            )?;
        }
        let Some(plain) = self.reference_spelling(node, to, number) else {
            return self.refuse(node, "it cannot refer to this group from here");
        };
        // A reference cannot be parsed without its group, so a `\1` is tried in each kind of group in its place.
        let probes = self.target.in_each_case(r"\1");
        let folds: Vec<_> = probes.iter().map(|probe| self.fold_of(probe)).collect();
        let mut index = folds.iter().position(|&found| found == Some(fold));
        if self.is_idiomatic() && fold != Fold::Exact {
            index = folds
                .iter()
                .position(|found| found.is_some_and(|found| found != Fold::Exact));
            if index.is_some_and(|index| folds[index] != Some(fold)) {
                self.note_case_rules();
            }
        }
        let Some(index) = index else {
            return self.refuse(node, "it compares letters of different case in another way");
        };
        self.out.push_str(&self.target.in_each_case(&plain)[index]);
        if self.out.ends_with(|c: char| c.is_ascii_digit()) {
            self.digits_end = Some(self.out.len());
        }
        Ok(())
    }

    fn never_matching(&mut self, node: &Node) -> Result<()> {
        let Some(failure) = self.target.failure() else {
            return self.refuse(node, "it cannot refer to a missing group");
        };
        self.grouped(node, |printer| {
            printer.push_text(&failure);
            Ok(())
        })
    }

    fn reference_spelling(&self, node: &Node, to: ReferenceId, number: usize) -> Option<String> {
        let is_opened = self.groups.is_opened(number);
        if is_opened && let Some(name) = self.name_used(to, number) {
            return Some(self.target.named_reference(name));
        }
        let number = self.groups.new_number(number);
        match self.target.flavor {
            _ if number < 10 => Some(format!(r"\{number}")),
            _ if self.target.has_perl_extensions() => Some(format!(r"\g{{{number}}}")),
            Flavor::TextMate => Some(format!(r"\k<{number}>")),
            Flavor::NEdit | Flavor::Vim | Flavor::Sed | Flavor::Ere => None,
            // The others take several digits for a reference only if there have been that many groups.
            _ => (is_opened && number <= self.groups.closed_before(node))
                .then(|| format!(r"\{number}")),
        }
    }

    /// How the reference to group 1 in `probe` compares letters.
    fn fold_of(&self, probe: &str) -> Option<Fold> {
        let meaning = self
            .target
            .meaning(&(self.target.capturing_group().around("") + probe))?;
        meaning.parts().find_map(|part| match part {
            Hir::BackReference(reference) => Some(reference.fold),
            _ => None,
        })
    }

    pub fn call(&mut self, node: &Node, to: ReferenceId, needed: Precedence) -> Result<()> {
        let number = self.ast.groups(to)[0];
        let Some(Definition { group, body }) = self.groups.get(number).definition else {
            return Ok(());
        };
        let keeps_captures = Semantics::of(self.from).calls_keep_captures;
        let is_recursive = group.span.start <= node.span.start && node.span.end <= group.span.end;
        if self.target.has_calls() {
            let captures_alike =
                keeps_captures == Semantics::of(self.target.flavor).calls_keep_captures;
            if captures_alike || (is_recursive && self.recursion_leaves_no_trace(number, body)) {
                let spelling = self.call_spelling(to, number);
                self.out.push_str(&spelling);
                return Ok(());
            }
        }
        // Otherwise a copy of the group can stand in for the call, if nothing could tell the two apart.
        let knows_of_calls =
            |kind: &NodeKind| matches!(kind, NodeKind::Verb(_) | NodeKind::Conditional(_));
        if keeps_captures
            || is_recursive
            || self.groups.has_read_group(body)
            || body.has(knows_of_calls)
        {
            let reason = if self.target.has_calls() {
                "its calls treat captures differently"
            } else {
                "it has no calls"
            };
            return self.refuse(node, reason);
        }
        let was_copying = mem::replace(&mut self.is_copying, true);
        self.alone(body, needed)?;
        self.is_copying = was_copying;
        Ok(())
    }

    /// A group that calls only itself captures last at its outermost level, whether or not calls keep captures.
    fn recursion_leaves_no_trace(&self, number: usize, body: &Node) -> bool {
        let calls_another = |kind: &NodeKind| matches!(kind, NodeKind::Call(to) if self.ast.groups(*to)[0] != number);
        !self.is_copying
            && !self.groups.get(number).is_read
            && !body.has(|kind| kind.is_capture() || calls_another(kind))
    }

    fn call_spelling(&self, to: ReferenceId, number: usize) -> String {
        let is_perl = self.target.has_perl_extensions();
        match self.name_used(to, number) {
            Some(name) if is_perl => format!("(?&{name})"),
            None if is_perl && number == 0 => "(?R)".into(),
            None if is_perl => format!("(?{number})"),
            Some(name) => format!(r"\g<{name}>"),
            None => format!(r"\g<{number}>"),
        }
    }

    pub fn conditional(&mut self, node: &Node, conditional: &'a Conditional) -> Result<()> {
        let Conditional { condition, yes, no } = conditional;
        let is_perl = self.target.has_perl_extensions();
        let opener = match *condition {
            Condition::GroupSet(to) if let Some(opener) = self.group_condition(to) => opener,
            Condition::InCall(None) if is_perl => "(?(R)".into(),
            Condition::InCall(Some(to)) if is_perl && let [number] = self.ast.groups(to) => {
                format!("(?(R{number})")
            }
            Condition::Define if is_perl => "(?(DEFINE)".into(),
            Condition::Define => return self.grouped(node, |printer| printer.never_run(yes)),
            Condition::Matches(ref test) => {
                return self.conditional_on_match(node, test, conditional);
            }
            _ => return self.refuse(node, NO_SUCH_CONDITION),
        };
        self.enclosed(Brackets::opened_by(&opener), |printer| {
            let start = printer.out.len();
            printer.alone(yes, Precedence::Sequence)?;
            // With nothing inside, a `textmate` conditional would be a test that can fail.
            if no.is_some() || (printer.out.len() == start && !is_perl) {
                printer.out.push('|');
            }
            printer.else_branch(conditional)
        })
    }

    /// What opens a conditional on whether a group is set.
    fn group_condition(&self, to: ReferenceId) -> Option<String> {
        let &[number] = self.ast.groups(to) else {
            return None;
        };
        if self.target.flavor == Flavor::Python {
            return Some(format!("(?({number})"));
        }
        if !self.target.has_calls() {
            return None;
        }
        match self.name_used(to, number) {
            Some(name) if self.groups.is_opened(number) => Some(format!("(?(<{name}>)")),
            _ => Some(format!("(?({number})")),
        }
    }

    fn else_branch(&mut self, conditional: &'a Conditional) -> Result<()> {
        match &conditional.no {
            Some(no) => self.alone(no, Precedence::Sequence),
            None => Ok(()),
        }
    }

    /// Writes `node` so that it only defines its groups.
    fn never_run(&mut self, node: &'a Node) -> Result<()> {
        self.alone(node, Precedence::Atom)?;
        self.out
            .extend(self.target.quantifier(Quantifier::greedy(0, Some(0))));
        Ok(())
    }

    /// A conditional on what matches here, which other flavors can write as `test yes | (?!test) no`.
    fn conditional_on_match(
        &mut self,
        node: &Node,
        test: &'a Node,
        conditional: &'a Conditional,
    ) -> Result<()> {
        if test.kind.is_look_around() && self.target.has_perl_extensions() {
            return self.enclosed(Brackets::opened_by("(?"), |printer| {
                printer.alone(test, Precedence::Sequence)?;
                printer.alone(&conditional.yes, Precedence::Sequence)?;
                printer.out.push('|');
                printer.else_branch(conditional)
            });
        }
        // The test is written twice, and a verb would act on the new alternation.
        let cannot_be_copied =
            test.has(|kind| kind.is_capture() || matches!(kind, NodeKind::Call(_)));
        if cannot_be_copied || node.has(|kind| matches!(kind, NodeKind::Verb(_))) {
            return self.refuse(node, NO_SUCH_CONDITION);
        }
        self.grouped(node, |printer| {
            match printer.target.atomic_group() {
                _ if test.kind.is_look_around() => printer.alone(test, Precedence::Sequence)?,
                Some(atomic) => {
                    printer
                        .enclosed(atomic, |printer| printer.alone(test, Precedence::Sequence))?;
                }
                None => return printer.refuse(node, NO_SUCH_CONDITION),
            }
            printer.alone(&conditional.yes, Precedence::Sequence)?;
            printer.out.push_str(printer.target.or());
            match &test.kind {
                NodeKind::Group(GroupKind::Look(look), body) => {
                    printer.look_around(test, look.opposite(), body)?;
                }
                _ => printer.look_around(test, Look::NotAhead, test)?,
            }
            printer.else_branch(conditional)
        })
    }

    /// Refuses a repeat whose rounds the target would treat differently.
    pub fn check_rounds(&mut self, node: &Node, quantifier: Quantifier, body: &Node) -> Result<()> {
        let from = Semantics::of(self.from);
        let to = self.target.semantics();
        if from.rounds_clear_groups != to.rounds_clear_groups && may_skip_group(quantifier, body) {
            self.differs(
                node,
                "it treats a group that a later round skips differently",
            )?;
        }
        let is_counted = quantifier.max.unwrap_or(quantifier.min) > 1;
        let matters = match (from.empty_round, to.empty_round) {
            (ours, theirs) if ours == theirs => false,
            (EmptyRound::Fails, _) | (_, EmptyRound::Fails) => quantifier.is_variable(),
            _ => is_counted || (quantifier.max.is_none() && self.groups.has_read_group(body)),
        };
        if matters && EdgeChars::first_of(body).may_be_empty {
            self.differs(node, "it treats a round that matches no text differently")?;
        }
        Ok(())
    }
}
