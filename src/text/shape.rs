//! The shape of a change: only where its edits are, and how long. That is enough to map positions, and
//! with the text before and after it gives the change and its inverse back.
//!
//! # Why mapping works
//!
//! Edits ascend and do not overlap. Between two of them the old and the new text are the same, so an
//! offset there keeps its distance from the end of the edit before it. An offset inside an edit has no
//! counterpart, and its `Bias` sends it to one end of the new text. Either way a greater offset never
//! maps to a lesser one. That is what lets a `Mapper` pass each edit once, however many offsets it maps.
//!
//! # Storage
//!
//! Edits are variable-length integers, about four bytes each. They are sealed in shared blocks that
//! know where they end. Copying a shape, inverting it and mapping one position therefore need not read
//! the millions of edits of a replace-all.

use std::ops::Range;
use std::sync::Arc;

/// Small in tests, so that mistakes at a block's edge show.
const BLOCK_EDITS: usize = if cfg!(test) { 8 } else { 4096 };

/// A number is stored seven bits to a byte, the lowest first. This bit says that another byte follows.
const MORE: u8 = 0x80;

/// One edit: `old` in the text before becomes `new` in the text after.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EditSpan {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// Where a position goes when text is inserted right at it, or replaces the text around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    Before,
    After,
}

/// An offset in the text before, and the same place in the text after.
#[derive(Clone, Copy, Debug, Default)]
struct Offsets {
    old: usize,
    new: usize,
}

#[derive(Clone, Debug)]
struct Block {
    numbers: Arc<[u8]>,
    end: Offsets,
}

#[derive(Clone, Debug, Default)]
pub struct Shape {
    blocks: Vec<Block>,
    /// The edits after the last block. For each: the bytes kept since the one before, removed, and inserted.
    numbers: Vec<u8>,
    count: usize,
    end: Offsets,
    orientation: Orientation,
}

/// Which way a shape's stored edits are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Orientation {
    #[default]
    AsStored,
    /// With old and new swapped.
    Inverted,
}

impl Offsets {
    fn read(self, orientation: Orientation) -> Offsets {
        match orientation {
            Orientation::AsStored => self,
            Orientation::Inverted => Offsets {
                old: self.new,
                new: self.old,
            },
        }
    }
}

impl Shape {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn edit_count(&self) -> usize {
        self.count
    }

    pub fn edits(&self) -> Edits<'_> {
        let mut edits = Edits {
            shape: self,
            block: 0,
            numbers: [].iter(),
            end: Offsets::default(),
        };
        edits.enter(0);
        edits
    }

    /// The edits that end at an offset of the old text, or after it.
    pub fn edits_from(&self, offset: usize) -> impl Iterator<Item = EditSpan> {
        let mut edits = self.edits();
        edits.pass_blocks_before(offset);
        edits.skip_while(move |edit| edit.old.end < offset)
    }

    /// The part of the new text from the first edit to the last.
    pub fn extent(&self) -> Range<usize> {
        self.edits().next().map_or(0, |first| first.new.start)..self.end.read(self.orientation).new
    }

    /// Where the last edit ends in the old text.
    pub(super) fn old_end(&self) -> usize {
        self.end.old
    }

    pub(super) fn push(&mut self, old: Range<usize>, inserted: usize) {
        debug_assert!(
            self.orientation == Orientation::AsStored
                && self.end.old <= old.start
                && old.start <= old.end,
            "edits ascend"
        );
        if old.is_empty() && inserted == 0 {
            return;
        }
        let kept = old.start - self.end.old;
        for mut number in [kept, old.len(), inserted] {
            while number >= usize::from(MORE) {
                self.numbers.push(number as u8 | MORE);
                number >>= 7;
            }
            self.numbers.push(number as u8);
        }
        self.count += 1;
        self.end = Offsets {
            old: old.end,
            new: self.end.new + kept + inserted,
        };
        if self.count.is_multiple_of(BLOCK_EDITS) {
            self.blocks.push(Block {
                numbers: self.numbers.as_slice().into(),
                end: self.end,
            });
            self.numbers.clear();
        }
    }

    /// The shape of the change that takes this one back.
    pub fn inverted(&self) -> Shape {
        let orientation = match self.orientation {
            Orientation::AsStored => Orientation::Inverted,
            Orientation::Inverted => Orientation::AsStored,
        };
        Shape {
            orientation,
            ..self.clone()
        }
    }

    /// The shape of this change followed by `later`. Edits that touch in the text between the two merge.
    pub fn then(&self, later: &Shape) -> Shape {
        let mut first = self.edits().peekable();
        let mut second = later.edits().peekable();
        let mut both = Shape::default();
        // How far the old text, and the newest, are ahead of the text between.
        let mut old_lead = 0;
        let mut new_lead = 0;
        loop {
            let starts = [
                first.peek().map(|edit| edit.new.start),
                second.peek().map(|edit| edit.old.start),
            ];
            let Some(start) = starts.into_iter().flatten().min() else {
                return both;
            };
            let old_start = start.wrapping_add_signed(old_lead);
            let new_start = start.wrapping_add_signed(new_lead);
            let mut end = start;
            loop {
                if let Some(edit) = first.next_if(|edit| edit.new.start <= end) {
                    old_lead = edit.old.end.cast_signed() - edit.new.end.cast_signed();
                    end = end.max(edit.new.end);
                } else if let Some(edit) = second.next_if(|edit| edit.old.start <= end) {
                    new_lead = edit.new.end.cast_signed() - edit.old.end.cast_signed();
                    end = end.max(edit.old.end);
                } else {
                    break;
                }
            }
            both.push(
                old_start..end.wrapping_add_signed(old_lead),
                end.wrapping_add_signed(new_lead) - new_start,
            );
        }
    }

    /// Where an offset of the old text is in the new.
    pub fn map(&self, offset: usize, bias: Bias) -> usize {
        self.mapper().map(offset, bias)
    }

    /// Maps many offsets in one pass. They must come in ascending order.
    pub fn mapper(&self) -> Mapper<'_> {
        let mut edits = self.edits();
        Mapper {
            next: edits.next(),
            edits,
            passed: Offsets::default(),
        }
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Shape) -> bool {
        self.edits().eq(other.edits())
    }
}

impl Eq for Shape {}

pub struct Edits<'a> {
    shape: &'a Shape,
    /// The block that the last edit came from; one past them for the unsealed rest.
    block: usize,
    numbers: std::slice::Iter<'a, u8>,
    /// Of the last edit.
    end: Offsets,
}

impl Edits<'_> {
    fn enter(&mut self, block: usize) {
        let Shape {
            blocks, numbers, ..
        } = self.shape;
        self.block = block;
        self.numbers = blocks
            .get(block)
            .map_or(&numbers[..], |block| &block.numbers)
            .iter();
    }

    /// Passes the rest of the current block, and those after it, if they end before an offset of the old text.
    fn pass_blocks_before(&mut self, offset: usize) -> Option<Offsets> {
        let end_of = |block: &Block| block.end.read(self.shape.orientation);
        let ahead = &self.shape.blocks[self.block..];
        let last = ahead
            .partition_point(|block| end_of(block).old < offset)
            .checked_sub(1)?;
        self.end = end_of(&ahead[last]);
        self.enter(self.block + last + 1);
        Some(self.end)
    }

    fn number(&mut self) -> Option<usize> {
        let mut number = 0;
        let mut shift = 0;
        loop {
            let byte = *self.numbers.next()?;
            number |= usize::from(byte & !MORE) << shift;
            if byte & MORE == 0 {
                return Some(number);
            }
            shift += 7;
        }
    }
}

impl Iterator for Edits<'_> {
    type Item = EditSpan;

    fn next(&mut self) -> Option<EditSpan> {
        if self.numbers.len() == 0 && self.block < self.shape.blocks.len() {
            self.enter(self.block + 1);
        }
        let kept = self.number()?;
        let start = Offsets {
            old: self.end.old + kept,
            new: self.end.new + kept,
        };
        let lengths = Offsets {
            old: self.number()?,
            new: self.number()?,
        }
        .read(self.shape.orientation);
        self.end = Offsets {
            old: start.old + lengths.old,
            new: start.new + lengths.new,
        };
        Some(EditSpan {
            old: start.old..self.end.old,
            new: start.new..self.end.new,
        })
    }
}

pub struct Mapper<'a> {
    edits: Edits<'a>,
    next: Option<EditSpan>,
    /// The end of the edit before `next`.
    passed: Offsets,
}

impl Mapper<'_> {
    pub fn map(&mut self, offset: usize, bias: Bias) -> usize {
        debug_assert!(offset >= self.passed.old, "offsets ascend");
        if let Some(end) = self.edits.pass_blocks_before(offset) {
            self.passed = end;
            self.next = self.edits.next();
        }
        let is_behind = |edit: &mut EditSpan| {
            edit.old.end <= offset && (edit.old.start < offset || bias == Bias::After)
        };
        while let Some(edit) = self.next.take_if(is_behind) {
            self.passed = Offsets {
                old: edit.old.end,
                new: edit.new.end,
            };
            self.next = self.edits.next();
        }
        match &self.next {
            Some(edit) if edit.old.start < offset && bias == Bias::After => edit.new.end,
            Some(edit) if edit.old.start < offset => edit.new.start,
            _ => self.passed.new + offset.saturating_sub(self.passed.old),
        }
    }
}
