//! The shape of a change: only where its edits are, and how long. That is enough to map positions, and with the text
//! before and after it gives the change and its inverse back, so nothing else is kept for undo.
//!
//! Edits are variable-length integers, about four bytes each. They are sealed in shared blocks that know where they
//! end, so copying, inverting and mapping a position need not read the millions of edits of a replace-all.

use std::ops::Range;
use std::sync::Arc;

/// Small in tests, so that mistakes at a block's edge show.
const BLOCK_EDITS: usize = if cfg!(test) { 8 } else { 4096 };

/// One edit: `old` in the text before becomes `new` in the text after.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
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
struct Place {
    old: usize,
    new: usize,
}

#[derive(Clone, Debug)]
struct Block {
    numbers: Arc<[u8]>,
    end: Place,
}

#[derive(Clone, Debug, Default)]
pub struct Shape {
    blocks: Vec<Block>,
    /// The edits after the last block. For each: the bytes kept since the one before, removed, and inserted.
    numbers: Vec<u8>,
    count: usize,
    end: Place,
    /// All of the above is to be read with old and new swapped.
    is_inverse: bool,
}

impl Place {
    fn swapped_if(self, swap: bool) -> Place {
        if swap {
            Place {
                old: self.new,
                new: self.old,
            }
        } else {
            self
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
            end: Place::default(),
        };
        edits.enter(0);
        edits
    }

    /// The part of the new text from the first edit to the last.
    pub fn extent(&self) -> Range<usize> {
        self.edits().next().map_or(0, |first| first.new.start)
            ..self.end.swapped_if(self.is_inverse).new
    }

    /// Where the last edit ends in the old text.
    pub(super) fn old_end(&self) -> usize {
        self.end.old
    }

    pub(super) fn push(&mut self, old: Range<usize>, inserted: usize) {
        debug_assert!(
            !self.is_inverse && self.end.old <= old.start && old.start <= old.end,
            "edits ascend"
        );
        if old.is_empty() && inserted == 0 {
            return;
        }
        let kept = old.start - self.end.old;
        for mut number in [kept, old.len(), inserted] {
            while number >= 0x80 {
                self.numbers.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.numbers.push(number as u8);
        }
        self.count += 1;
        self.end = Place {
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
        Shape {
            is_inverse: !self.is_inverse,
            ..self.clone()
        }
    }

    /// The shape of this change followed by `later`. Edits that touch in the text between the two merge.
    pub fn then(&self, later: &Shape) -> Shape {
        let mut first = self.edits().peekable();
        let mut second = later.edits().peekable();
        let mut both = Shape::default();
        // How far the old text, and the newest, are ahead of the text between.
        let (mut old_lead, mut new_lead) = (0isize, 0isize);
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
                    old_lead = edit.old.end as isize - edit.new.end as isize;
                    end = end.max(edit.new.end);
                } else if let Some(edit) = second.next_if(|edit| edit.old.start <= end) {
                    new_lead = edit.new.end as isize - edit.old.end as isize;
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
            passed: Place::default(),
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
    end: Place,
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
    fn pass_blocks_before(&mut self, offset: usize) -> Option<Place> {
        let end_of = |block: &Block| block.end.swapped_if(self.shape.is_inverse);
        let ahead = &self.shape.blocks[self.block..];
        let last = ahead
            .partition_point(|block| end_of(block).old < offset)
            .checked_sub(1)?;
        self.end = end_of(&ahead[last]);
        self.enter(self.block + last + 1);
        Some(self.end)
    }

    fn number(&mut self) -> Option<usize> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = *self.numbers.next()?;
            number |= usize::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(number);
            }
            shift += 7;
        }
    }
}

impl Iterator for Edits<'_> {
    type Item = Edit;

    fn next(&mut self) -> Option<Edit> {
        if self.numbers.len() == 0 && self.block < self.shape.blocks.len() {
            self.enter(self.block + 1);
        }
        let kept = self.number()?;
        let start = Place {
            old: self.end.old + kept,
            new: self.end.new + kept,
        };
        let lengths = Place {
            old: self.number()?,
            new: self.number()?,
        }
        .swapped_if(self.shape.is_inverse);
        self.end = Place {
            old: start.old + lengths.old,
            new: start.new + lengths.new,
        };
        Some(Edit {
            old: start.old..self.end.old,
            new: start.new..self.end.new,
        })
    }
}

pub struct Mapper<'a> {
    edits: Edits<'a>,
    next: Option<Edit>,
    /// The end of the edit before `next`.
    passed: Place,
}

impl Mapper<'_> {
    pub fn map(&mut self, offset: usize, bias: Bias) -> usize {
        if let Some(end) = self.edits.pass_blocks_before(offset) {
            (self.passed, self.next) = (end, self.edits.next());
        }
        let is_behind = |edit: &mut Edit| {
            edit.old.end <= offset && (edit.old.start < offset || bias == Bias::After)
        };
        while let Some(edit) = self.next.take_if(is_behind) {
            self.passed = Place {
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
