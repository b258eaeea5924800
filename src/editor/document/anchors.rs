//! Positions that follow edits.
//!
//! Cursors, scroll positions, closed folds, jumps, snippet stops and the selection that a search is
//! limited to must all move when the text before them changes. Each is an `Anchor`, which its owner
//! holds. The document holds the set of them, and sends all of them one notice for each change. So
//! no owner can miss a change, and none has to be told by name.

use std::cell::{Ref, RefCell};
use std::rc::{Rc, Weak};

use crate::editor::edit::LineRule;
use crate::search::Regions;
use crate::syntax::snippet::Session;
use crate::text::{Bias, Selections, Shape, Text};

/// Word of a change.
pub struct Notice<'a> {
    pub shape: &'a Shape,
    /// The text after it.
    pub text: &'a Text,
    pub before: &'a Text,
    pub line_rule: LineRule,
}

/// A value that holds positions in a text.
pub trait Follow: 'static {
    fn follow(&mut self, notice: &Notice);
}

/// A value that is kept up to date with a document's text, for as long as this handle lives.
pub struct Anchor<T>(Rc<RefCell<T>>);

impl<T> Anchor<T> {
    /// The document must not change while this is held.
    pub fn borrow(&self) -> Ref<'_, T> {
        self.0.borrow()
    }

    pub fn update<R>(&mut self, change: impl FnOnce(&mut T) -> R) -> R {
        change(&mut self.0.borrow_mut())
    }

    pub fn set(&mut self, value: T) {
        self.update(|old| *old = value);
    }
}

impl<T: Clone> Anchor<T> {
    pub fn get(&self) -> T {
        self.borrow().clone()
    }
}

/// All the anchors in one document.
#[derive(Default)]
pub struct Anchors {
    followers: Vec<Weak<RefCell<dyn Follow>>>,
}

impl Anchors {
    pub fn add<T: Follow>(&mut self, value: T) -> Anchor<T> {
        // Clearing out only when the list would have to grow keeps adding cheap.
        if self.followers.len() == self.followers.capacity() {
            self.followers
                .retain(|follower| follower.strong_count() > 0);
        }
        let shared = Rc::new(RefCell::new(value));
        let follower: Rc<RefCell<dyn Follow>> = shared.clone();
        self.followers.push(Rc::downgrade(&follower));
        Anchor(shared)
    }

    pub fn notify(&mut self, notice: &Notice) {
        for follower in self.followers.iter().filter_map(Weak::upgrade) {
            follower.borrow_mut().follow(notice);
        }
    }
}

/// An offset stays before text that is inserted at it.
impl Follow for usize {
    fn follow(&mut self, notice: &Notice) {
        *self = notice.shape.map(*self, Bias::Before);
    }
}

impl Follow for Selections {
    fn follow(&mut self, notice: &Notice) {
        *self = self.mapped(notice.shape, notice.text);
    }
}

/// A region takes in what is inserted at either of its ends.
impl Follow for Regions {
    fn follow(&mut self, notice: &Notice) {
        let mut mapper = notice.shape.mapper();
        let mapped = self.all().iter().map(|region| {
            mapper.map(region.start, Bias::Before)..mapper.map(region.end, Bias::After)
        });
        *self = Regions::of(mapped);
    }
}

/// A snippet ends at an edit outside its current stop.
impl Follow for Option<Session> {
    fn follow(&mut self, notice: &Notice) {
        *self = self.take().and_then(|session| session.follow(notice.shape));
    }
}
