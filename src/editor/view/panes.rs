//! Splits: a tree whose leaves each show one view.

use super::area::Area;
use super::viewport::View;

/// A pane's place among the leaves, from the top left.
pub type PaneId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    SideBySide,
    Stacked,
}

enum Node {
    Leaf,
    Branch { split: Split, children: Vec<Node> },
}

impl Node {
    fn leaves(&self) -> usize {
        match self {
            Node::Leaf => 1,
            Node::Branch { children, .. } => children.iter().map(Node::leaves).sum(),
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

    fn split(&mut self, leaf: PaneId, wanted: Split) {
        let Node::Branch { split, children } = self else {
            *self = Node::Branch {
                split: wanted,
                children: vec![Node::Leaf, Node::Leaf],
            };
            return;
        };
        let (child, leaf) = Node::locate(children, leaf);
        match &mut children[child] {
            Node::Leaf if *split == wanted => children.insert(child, Node::Leaf),
            inner => inner.split(leaf, wanted),
        }
    }

    fn remove(&mut self, leaf: PaneId) {
        let Node::Branch { children, .. } = self else {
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

    /// Gives the children equal shares.
    fn divide(&self, mut area: Area, division: &mut Division) {
        let Node::Branch { split, children } = self else {
            return division.panes.push(area);
        };
        for (index, child) in children.iter().enumerate() {
            let remaining = children.len() - index;
            let mut share = match split {
                Split::SideBySide => area.take_left(area.width.div_ceil(remaining)),
                Split::Stacked => area.take_top(area.height.div_ceil(remaining)),
            };
            if *split == Split::SideBySide && remaining > 1 {
                division.dividers.push(share.take_right(1));
            }
            child.divide(share, division);
        }
    }
}

/// An area, divided among the panes.
#[derive(Default)]
pub struct Division {
    /// By `PaneId`.
    pub panes: Vec<Area>,
    /// The lines between panes that stand side by side.
    pub dividers: Vec<Area>,
}

pub struct Panes {
    tree: Node,
    /// One for each leaf, in order.
    views: Vec<View>,
    active: PaneId,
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

    pub fn views(&self) -> &[View] {
        &self.views
    }

    pub fn views_mut(&mut self) -> &mut [View] {
        &mut self.views
    }

    pub fn active(&self) -> PaneId {
        self.active
    }

    pub fn activate(&mut self, pane: PaneId) {
        self.active = pane.min(self.views.len() - 1);
    }

    pub fn divide(&self, area: Area) -> Division {
        let mut division = Division::default();
        self.tree.divide(area, &mut division);
        division
    }

    /// Splits the active pane, and moves into the new half, which shows `view`.
    pub fn split(&mut self, split: Split, view: View) {
        self.tree.split(self.active, split);
        self.active += 1;
        self.views.insert(self.active, view);
    }

    /// Closes the active pane, unless it is the only one.
    pub fn close(&mut self) {
        if self.views.len() > 1 {
            self.tree.remove(self.active);
            self.views.remove(self.active);
            self.active = self.active.saturating_sub(1);
        }
    }

    pub fn close_others(&mut self) {
        *self = Panes::new(self.views.swap_remove(self.active));
    }
}
