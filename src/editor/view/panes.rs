//! Splits: a tree whose leaves each show one view.

use super::View;

/// A pane's place among the leaves, from the top left.
pub type PaneId = usize;

pub enum Node {
    Leaf,
    Split {
        side_by_side: bool,
        children: Vec<Node>,
    },
}

impl Node {
    pub fn leaves(&self) -> usize {
        match self {
            Node::Leaf => 1,
            Node::Split { children, .. } => children.iter().map(Node::leaves).sum(),
        }
    }

    /// The child that holds a leaf, and the leaf's place within it.
    fn locate(children: &[Node], mut leaf: PaneId) -> (usize, PaneId) {
        let mut child = 0;
        while leaf >= children[child].leaves() {
            leaf -= children[child].leaves();
            child += 1;
        }
        (child, leaf)
    }

    fn split(&mut self, leaf: PaneId, beside: bool) {
        let Node::Split {
            side_by_side,
            children,
        } = self
        else {
            *self = Node::Split {
                side_by_side: beside,
                children: vec![Node::Leaf, Node::Leaf],
            };
            return;
        };
        let (child, leaf) = Node::locate(children, leaf);
        match &mut children[child] {
            Node::Leaf if *side_by_side == beside => children.insert(child, Node::Leaf),
            inner => inner.split(leaf, beside),
        }
    }

    fn remove(&mut self, leaf: PaneId) {
        let Node::Split { children, .. } = self else {
            return;
        };
        let (child, leaf) = Node::locate(children, leaf);
        match &mut children[child] {
            Node::Leaf => drop(children.remove(child)),
            inner => inner.remove(leaf),
        }
        if children.len() == 1 {
            *self = children.remove(0);
        }
    }
}

pub struct Panes {
    pub tree: Node,
    /// One for each leaf, in order.
    pub views: Vec<View>,
    pub active: PaneId,
}

impl Panes {
    pub const MAX: usize = 16;

    pub fn new(view: View) -> Panes {
        Panes {
            tree: Node::Leaf,
            views: vec![view],
            active: 0,
        }
    }

    /// Splits the active pane and moves into the new half. False if there are too many.
    pub fn split(&mut self, side_by_side: bool) -> bool {
        let room = self.views.len() < Panes::MAX;
        if room {
            self.tree.split(self.active, side_by_side);
            self.views
                .insert(self.active, self.views[self.active].clone());
            self.active += 1;
        }
        room
    }

    /// Closes the active pane, unless it is the only one.
    pub fn close(&mut self) {
        if self.views.len() > 1 {
            self.tree.remove(self.active);
            self.views.remove(self.active);
            self.active = self.active.saturating_sub(1);
        }
    }
}
