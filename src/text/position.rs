//! Line numbers and screen columns. Byte offsets are plain `usize`, as they are for `str` and the engine.

/// A line's index, from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Line(pub usize);

impl Line {
    /// The line that people call `number`, counting from 1.
    pub fn numbered(number: usize) -> Line {
        Line(number.saturating_sub(1))
    }

    /// What people call this line, counting from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }

    pub fn next(self) -> Line {
        Line(self.0 + 1)
    }

    pub fn previous(self) -> Option<Line> {
        self.0.checked_sub(1).map(Line)
    }

    /// This line and those after it, up to and including `last`.
    pub fn through(self, last: Line) -> impl DoubleEndedIterator<Item = Line> {
        (self.0..=last.0).map(Line)
    }
}

/// A place in a text as people are told it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: Line,
    /// Which character of the line, counted from 1.
    pub character: usize,
}

impl Position {
    pub fn start_of(line: Line) -> Position {
        Position { line, character: 1 }
    }
}

/// A run of whole lines. Both ends belong to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineSpan {
    pub first: Line,
    pub last: Line,
}

impl LineSpan {
    pub fn new(first: Line, last: Line) -> LineSpan {
        debug_assert!(first <= last);
        LineSpan { first, last }
    }

    pub fn contains(self, line: Line) -> bool {
        self.first <= line && line <= self.last
    }

    pub fn count(self) -> usize {
        self.last.0 - self.first.0 + 1
    }

    pub fn lines(self) -> impl DoubleEndedIterator<Item = Line> {
        self.first.through(self.last)
    }
}

/// Through a text, a list or a history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Backward,
    Forward,
}

impl Direction {
    /// A distance that is negative if it goes backwards.
    pub fn signed(self, distance: usize) -> isize {
        match self {
            Direction::Backward => -distance.cast_signed(),
            Direction::Forward => distance.cast_signed(),
        }
    }

    /// This direction, turned round if the other is backwards.
    pub fn times(self, other: Direction) -> Direction {
        if self == other {
            Direction::Forward
        } else {
            Direction::Backward
        }
    }

    /// The index beside this one, in a ring of `len` items.
    pub fn step_around(self, index: usize, len: usize) -> usize {
        match self {
            Direction::Backward => (index + len - 1) % len,
            Direction::Forward => (index + 1) % len,
        }
    }
}

/// A distance in terminal cells from the start of a line or row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column(pub usize);
