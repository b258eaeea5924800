//! Reads alternatives, and the sequence of items in each.

use std::mem;

use super::outline::Cut;
use super::state::{Atom, CurrentItem, Parser, Quoting};
use crate::syntax::ast::{GroupKind, Look, Node, NodeKind, Span};
use crate::syntax::hir::Fold;
use crate::syntax::parse_error::Result;
use crate::syntax::token::TokenKind;

/// How the branches of an alternation number their groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbering {
    Continuous,
    /// Each from the same start, as in `(?|…)`.
    PerBranch,
}

impl Parser<'_> {
    /// Reads up to the end of the group or the pattern.
    pub(super) fn alternation(&mut self) -> Result<Node> {
        self.branches(Numbering::Continuous).map(join_branches)
    }

    /// As [`Self::alternation`], but keeps the branches apart. There is at least one.
    pub(super) fn branches(&mut self, numbering: Numbering) -> Result<Vec<Node>> {
        let group_before = self.groups.latest();
        let mut last_group = group_before;
        let mut branches = Vec::with_capacity(1);
        loop {
            branches.push(self.conjunction()?);
            last_group = last_group.max(self.groups.latest());
            if !self.eat_operator(self.operators().or) {
                self.groups.set_latest(last_group);
                return Ok(branches);
            }
            self.has_read_alternative = true;
            if numbering == Numbering::PerBranch {
                self.groups.set_latest(group_before);
            }
        }
    }

    /// Reads a branch. In Vim's `a\&b` every sequence but the last is a look-ahead.
    fn conjunction(&mut self) -> Result<Node> {
        let start = self.input.offset;
        let mut parts = Vec::new();
        let mut last = self.sequence()?;
        while self.eat_operator(self.operators().and) {
            parts.push(last.inside(GroupKind::Look(Look::Ahead)));
            last = self.sequence()?;
        }
        if parts.is_empty() {
            return Ok(last);
        }
        match last.kind {
            NodeKind::Concat(items) => parts.extend(items),
            _ => parts.push(last),
        }
        Ok(NodeKind::Concat(parts).at(start..self.input.offset))
    }

    fn eat_operator(&mut self, operator: Option<&str>) -> bool {
        let start = self.input.offset;
        let is_next = operator.is_some_and(|operator| self.input.eat(operator));
        if is_next {
            self.mark(start, TokenKind::Operator);
        }
        is_next
    }

    fn sequence(&mut self) -> Result<Node> {
        let start = self.input.offset;
        let mut items = SequenceBuilder::default();
        loop {
            let skipped = self.skip_trivia();
            self.recover(skipped)?;
            if self.is_at_sequence_end() {
                return Ok(items.finish(start..self.input.offset));
            }
            self.take_plain_run(&mut items);
            let item_start = self.input.offset;
            let item = self.item(&mut items);
            if item.is_err() && self.input.offset == item_start {
                // An outline goes on after the error, and must not meet it again.
                self.input.bump();
            }
            self.recover(item)?;
        }
    }

    fn is_at_sequence_end(&self) -> bool {
        if self.input.is_at_end() {
            return true;
        }
        let operators = self.operators();
        let is_at = |operator: Option<&str>| operator.is_some_and(|text| self.input.is_at(text));
        let is_at_close = self.depth > 0 && self.input.is_at(operators.close);
        self.quoting == Quoting::None
            && (is_at(operators.or) || is_at(operators.and) || is_at_close)
    }

    /// Takes a run of letters and digits at once, but for the last, which may have a quantifier. Grammars have long
    /// lists of keywords, and this is most of the time that it takes to parse them.
    fn take_plain_run(&mut self, items: &mut SequenceBuilder) {
        if self.quoting != Quoting::None || self.outline.is_some() {
            return;
        }
        let rest = self.input.rest();
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let len = rest.bytes().take_while(is_plain).count();
        if len > 1 {
            let start = self.input.offset;
            self.input.offset += len - 1;
            items.push_text(&rest[..len - 1], self.fold(), start..self.input.offset);
        }
    }

    /// Reads an atom and its quantifiers.
    fn item(&mut self, items: &mut SequenceBuilder) -> Result<()> {
        let position = CurrentItem {
            start: self.input.offset,
            is_first: !items.has_content,
            ..CurrentItem::default()
        };
        self.start = position.start;
        self.item = position;
        let deepest_before = mem::replace(&mut self.deepest, self.depth);
        let atom = match self.quoting {
            Quoting::None => (self.dialect.atom)(self)?,
            _ => self.quoted_atom(),
        };
        // A group has overwritten this with the positions of its own items.
        self.item = position;
        self.item.is_anchor = matches!(atom, Atom::Node(NodeKind::Assertion(_)));
        let span = position.start..self.input.offset;
        self.mark_atom(position.start, &atom);
        self.note_cut();

        let mut next = self.next_quantifier()?;
        if next.is_none()
            && let Atom::CodePoint(point) = atom
            && let Some(c) = char::from_u32(point)
        {
            items.push_text(c.encode_utf8(&mut [0; 4]), self.fold(), span);
        } else {
            let mut node = self.atom_node(atom)?.at(span);
            while let Some((quantifier, written)) = next {
                node = self.repeat(node, quantifier, written)?;
                self.item.is_repeated = true;
                self.note_cut();
                next = self.next_quantifier()?;
            }
            items.push(node);
        }
        self.deepest = self.deepest.max(deepest_before);
        Ok(())
    }

    fn note_cut(&mut self) {
        if self.outline.is_none() {
            return;
        }
        let cut = Cut {
            offset: self.input.offset,
            open_groups: self.unclosed,
            close: self.operators().close,
        };
        self.outline.get_or_insert_default().cuts.push(cut);
    }
}

/// Gathers the items of a sequence, and joins neighbouring characters into texts.
#[derive(Default)]
struct SequenceBuilder {
    earlier: Vec<Node>,
    /// Kept apart because most sequences have one item, which then needs no list.
    last: Option<Node>,
    /// Whether there is an item other than options.
    has_content: bool,
}

impl SequenceBuilder {
    fn push(&mut self, node: Node) {
        self.has_content |= !matches!(node.kind, NodeKind::Flags(_));
        self.earlier.extend(self.last.replace(node));
    }

    fn push_text(&mut self, more: &str, fold: Fold, span: Span) {
        if let Some(last) = &mut self.last
            && let NodeKind::Text {
                text,
                fold: last_fold,
            } = &mut last.kind
            && *last_fold == fold
        {
            text.push_str(more);
            last.span.end = span.end;
            return;
        }
        // A plain run is nearly always followed by its last letter.
        let mut text = String::with_capacity(more.len() + 1);
        text.push_str(more);
        self.push(NodeKind::Text { text, fold }.at(span));
    }

    fn finish(mut self, span: Span) -> Node {
        match self.last {
            None => NodeKind::Empty.at(span),
            Some(only) if self.earlier.is_empty() => only,
            Some(last) => {
                self.earlier.push(last);
                NodeKind::Concat(self.earlier).at(span)
            }
        }
    }
}

/// One node for one or more branches.
pub(super) fn join_branches(mut branches: Vec<Node>) -> Node {
    if branches.len() == 1 {
        return branches.remove(0);
    }
    let span = branches[0].span.start..branches[branches.len() - 1].span.end;
    NodeKind::Alternation(branches).at(span)
}
