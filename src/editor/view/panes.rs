//! Splits: a tree whose leaves each show one view.

use serde::{Deserialize, Serialize};

use super::area::Area;
use super::viewport::View;

/// A pane's place among the leaves, from the top left.
pub type PaneId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Split {
    SideBySide,
    Stacked,
}

/// The tree. Sessions are stored with these names.
#[derive(Clone, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Arrangement {
    Leaf,
    Branch {
        split: Split,
        children: Vec<Arrangement>,
    },
}

impl Arrangement {
    /// Whether it has this many leaves, and each branch at least two children.
    pub fn has_panes(&self, count: usize) -> bool {
        let is_sound = match self {
            Arrangement::Leaf => true,
            Arrangement::Branch { children, .. } => {
                children.len() > 1 && children.iter().all(|child| child.has_panes(child.leaves()))
            }
        };
        is_sound && self.leaves() == count
    }

    fn leaves(&self) -> usize {
        match self {
            Arrangement::Leaf => 1,
            Arrangement::Branch { children, .. } => children.iter().map(Arrangement::leaves).sum(),
        }
    }

    /// The child that holds a leaf, and the leaf's place within it.
    fn locate(children: &[Arrangement], mut leaf: PaneId) -> (usize, PaneId) {
        let mut child = 0;
        while leaf >= children[child].leaves() {
            leaf -= children[child].leaves();
            child += 1;
        }
        (child, leaf)
    }

    fn split(&mut self, leaf: PaneId, wanted: Split) {
        let Arrangement::Branch { split, children } = self else {
            *self = Arrangement::Branch {
                split: wanted,
                children: vec![Arrangement::Leaf, Arrangement::Leaf],
            };
            return;
        };
        let (child, leaf) = Arrangement::locate(children, leaf);
        match &mut children[child] {
            Arrangement::Leaf if *split == wanted => children.insert(child, Arrangement::Leaf),
            inner => inner.split(leaf, wanted),
        }
    }

    fn remove(&mut self, leaf: PaneId) {
        let Arrangement::Branch { children, .. } = self else {
            return;
        };
        let (child, leaf) = Arrangement::locate(children, leaf);
        match &mut children[child] {
            Arrangement::Leaf => drop(children.remove(child)),
            inner => inner.remove(leaf),
        }
        if children.len() == 1 {
            *self = children.remove(0);
        }
    }

    /// Gives the children equal shares.
    fn divide(&self, mut area: Area, division: &mut Division) {
        let Arrangement::Branch { split, children } = self else {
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
    tree: Arrangement,
    /// One for each leaf, in order.
    views: Vec<View>,
    active: PaneId,
}

impl Panes {
    pub const MAX: usize = 16;

    pub fn new(view: View) -> Panes {
        Panes {
            tree: Arrangement::Leaf,
            views: vec![view],
            active: 0,
        }
    }

    pub fn arranged(tree: Arrangement, view: impl FnMut() -> View) -> Panes {
        Panes {
            views: std::iter::repeat_with(view).take(tree.leaves()).collect(),
            tree,
            active: 0,
        }
    }

    pub fn arrangement(&self) -> &Arrangement {
        &self.tree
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
