//! Changes to a text. A `Change` is a list of edits in ascending order, all in the old text's offsets.
//!
//! Its `Shape` says only where they are and how long. That is enough to map positions, and with the text before
//! and after it gives the change and its inverse back, so nothing else is kept for undo. Shapes are
//! variable-length integers: a replace-all costs about four bytes a match.

use std::iter::Peekable;
use std::ops::Range;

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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    /// For each edit: the bytes kept since the last one, the bytes removed, the bytes inserted.
    numbers: Vec<u8>,
    count: usize,
    old_end: usize,
}

impl Shape {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn edit_count(&self) -> usize {
        self.count
    }

    pub fn edits(&self) -> Edits<'_> {
        Edits { numbers: self.numbers.iter(), old_end: 0, new_end: 0 }
    }

    fn push(&mut self, old: Range<usize>, inserted: usize) {
        debug_assert!(self.old_end <= old.start && old.start <= old.end, "edits ascend");
        if old.is_empty() && inserted == 0 {
            return;
        }
        for mut number in [old.start - self.old_end, old.len(), inserted] {
            while number >= 0x80 {
                self.numbers.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.numbers.push(number as u8);
        }
        self.count += 1;
        self.old_end = old.end;
    }

    /// The shape of the change that takes this one back.
    pub fn inverted(&self) -> Shape {
        let mut inverse = Shape::default();
        self.edits().for_each(|edit| inverse.push(edit.new, edit.old.len()));
        inverse
    }

    /// The shape of this change followed by `later`. Edits that touch in the text between the two merge.
    pub fn then(&self, later: &Shape) -> Shape {
        let (mut first, mut second) = (self.edits().peekable(), later.edits().peekable());
        let mut both = Shape::default();
        // How far the old text, and the newest, are ahead of the text between.
        let (mut old_lead, mut new_lead) = (0isize, 0isize);
        loop {
            let starts = [first.peek().map(|edit| edit.new.start), second.peek().map(|edit| edit.old.start)];
            let Some(start) = starts.into_iter().flatten().min() else { return both };
            let (old_start, new_start) =
                (start.wrapping_add_signed(old_lead), start.wrapping_add_signed(new_lead));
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
        Mapper { edits: self.edits().peekable(), old_end: 0, new_end: 0 }
    }
}

pub struct Edits<'a> {
    numbers: std::slice::Iter<'a, u8>,
    old_end: usize,
    new_end: usize,
}

impl Edits<'_> {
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
        let kept = self.number()?;
        let (old_start, new_start) = (self.old_end + kept, self.new_end + kept);
        self.old_end = old_start + self.number()?;
        self.new_end = new_start + self.number()?;
        Some(Edit { old: old_start..self.old_end, new: new_start..self.new_end })
    }
}

pub struct Mapper<'a> {
    edits: Peekable<Edits<'a>>,
    old_end: usize,
    new_end: usize,
}

impl Mapper<'_> {
    pub fn map(&mut self, offset: usize, bias: Bias) -> usize {
        let is_behind =
            |edit: &Edit| edit.old.end <= offset && (edit.old.start < offset || bias == Bias::After);
        while let Some(edit) = self.edits.next_if(is_behind) {
            (self.old_end, self.new_end) = (edit.old.end, edit.new.end);
        }
        match self.edits.peek() {
            Some(edit) if edit.old.start < offset && bias == Bias::After => edit.new.end,
            Some(edit) if edit.old.start < offset => edit.new.start,
            _ => self.new_end + offset.saturating_sub(self.old_end),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    shape: Shape,
    /// Every edit's new text, end to end.
    inserted: String,
}

impl Change {
    pub fn single(range: Range<usize>, text: &str) -> Change {
        let mut change = Change::default();
        change.replace(range, text);
        change
    }

    /// Adds an edit. Any part of `range` that an earlier edit has covered is left out of it.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        let start = range.start.max(self.shape.old_end);
        self.shape.push(start..range.end.max(start), text.len());
        self.inserted.push_str(text);
    }

    /// Adds the edits of a change to a later part of the same text.
    pub fn extend(&mut self, later: &Change) {
        later.edits().for_each(|(edit, text)| self.replace(edit.old, text));
    }

    pub fn is_empty(&self) -> bool {
        self.shape.is_empty()
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    pub fn into_shape(self) -> Shape {
        self.shape
    }

    /// Each edit with the text that it inserts.
    pub fn edits(&self) -> impl Iterator<Item = (Edit, &str)> {
        let mut rest = self.inserted.as_str();
        self.shape.edits().map(move |edit| {
            let (text, left) = rest.split_at(edit.new.len());
            rest = left;
            (edit, text)
        })
    }
}
