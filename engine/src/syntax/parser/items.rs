//! Gathers the items of a sequence into a node, joining neighbouring characters into texts.

use crate::syntax::ast::{Kind, Node, Span};
use crate::syntax::hir::Fold;

/// The items of a sequence. Most sequences have one, which then needs no list.
#[derive(Default)]
pub(super) struct Items {
    earlier: Vec<Node>,
    last: Option<Node>,
}

impl Items {
    pub fn is_empty(&self) -> bool {
        self.last.is_none()
    }

    pub fn push(&mut self, node: Node) {
        self.earlier.extend(self.last.replace(node));
    }

    /// The text to append the characters at `span` to.
    pub fn text(&mut self, span: Span, fold: Fold, capacity: usize) -> &mut String {
        if !matches!(&self.last, Some(Node { kind: Kind::Text { fold: last, .. }, .. }) if *last == fold)
        {
            self.push(Node {
                span: span.clone(),
                kind: Kind::Text {
                    text: String::with_capacity(capacity),
                    fold,
                },
            });
        }
        let Some(Node {
            span: whole,
            kind: Kind::Text { text, .. },
        }) = &mut self.last
        else {
            unreachable!("the last item has just been made a text");
        };
        whole.end = span.end;
        text
    }

    pub fn finish(mut self, span: Span) -> Node {
        match self.last {
            None => Node {
                span,
                kind: Kind::Empty,
            },
            Some(only) if self.earlier.is_empty() => only,
            Some(last) => {
                self.earlier.push(last);
                Node {
                    span,
                    kind: Kind::Concat(self.earlier),
                }
            }
        }
    }
}

/// One node for one or more branches.
pub(super) fn alternation(branches: Vec<Node>) -> Node {
    match <[Node; 1]>::try_from(branches) {
        Ok([only]) => only,
        Err(branches) => {
            let ends = branches.first().zip(branches.last());
            let span = ends.map_or(0..0, |(first, last)| first.span.start..last.span.end);
            Node {
                span,
                kind: Kind::Alternation(branches),
            }
        }
    }
}
