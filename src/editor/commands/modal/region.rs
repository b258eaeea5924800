//! The text that an operator acts on, and vi's rules for getting there from two places.

use std::ops::Range;

use crate::editor::clipboard::{Clip, ClipKind};
use crate::editor::commands::block::Block;
use crate::editor::commands::page::Page;
use crate::editor::input::AreaKind;
use crate::text::motions::{Object, Reach};
use crate::text::{Line, LineSpan, words};

/// Two places in either order, and how much between them counts.
#[derive(Clone, Copy)]
pub struct Span {
    pub anchor: usize,
    pub head: usize,
    pub reach: Reach,
}

impl From<Object> for Span {
    fn from(object: Object) -> Span {
        Span {
            anchor: object.anchor,
            head: object.head,
            reach: object.reach,
        }
    }
}

impl Span {
    pub fn ends(self) -> [usize; 2] {
        [self.anchor, self.head]
    }

    pub fn start(self) -> usize {
        self.anchor.min(self.head)
    }

    pub fn last(self) -> usize {
        self.anchor.max(self.head)
    }

    pub fn lines(self, page: &Page) -> LineSpan {
        LineSpan::new(page.line_of(self.start()), page.line_of(self.last()))
    }

    pub fn bytes(self, page: &Page) -> Range<usize> {
        match self.reach {
            Reach::Exclusive => self.start()..self.last(),
            Reach::Inclusive => self.start()..page.after(self.last()),
            Reach::Lines => page.range(self.lines(page)),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Extent {
    /// From the region's start up to this offset.
    Characters(usize),
    Lines,
    Block(Block),
}

#[derive(Clone, Copy)]
pub struct Region {
    /// The earlier of the two places. The cursor goes there, even if whole lines are taken.
    pub start: usize,
    pub lines: LineSpan,
    pub extent: Extent,
}

impl Region {
    /// A line with a closed fold under it stands for the whole fold.
    pub fn of_lines(page: &Page, start: usize, lines: LineSpan) -> Region {
        let last = page.folds.end_of_body(&page.text, lines.last);
        Region {
            start,
            lines: LineSpan::new(lines.first, last),
            extent: Extent::Lines,
        }
    }

    /// Exactly what a span says.
    pub fn of(page: &Page, span: Span) -> Region {
        if span.reach == Reach::Lines {
            return Region::of_lines(page, span.start(), span.lines(page));
        }
        Region {
            start: span.start(),
            lines: span.lines(page),
            extent: Extent::Characters(span.bytes(page).end),
        }
    }

    pub fn of_block(page: &Page, span: Span, block: Block) -> Region {
        let lines = span.lines(page);
        Region {
            start: page.offset_at(lines.first, block.left()),
            lines,
            extent: Extent::Block(block),
        }
    }

    /// For a motion that is exclusive and ends at the start of a later line. It ends with the line
    /// before, and takes whole lines if it also began in the indentation.
    pub fn without_last_break(page: &Page, span: Span) -> Option<Region> {
        let lines = span.lines(page);
        let applies = span.reach == Reach::Exclusive && page.is_line_start(span.last());
        let last = lines
            .last
            .previous()
            .filter(|&last| applies && last >= lines.first)?;
        let extent = if page.follows_only_blanks(span.start()) {
            Extent::Lines
        } else {
            Extent::Characters(page.text.line_end(last))
        };
        Some(Region {
            start: span.start(),
            lines: LineSpan::new(lines.first, last),
            extent,
        })
    }

    /// Whether it has several lines, and deleting it would leave only blanks of them.
    pub fn leaves_only_blanks(&self, page: &Page) -> bool {
        matches!(self.extent, Extent::Characters(end)
            if self.lines.first < self.lines.last
                && page.follows_only_blanks(self.start)
                && page.is_line_end(words::blanks_from(&page.text, end).end))
    }

    pub fn kind(&self) -> AreaKind {
        match self.extent {
            Extent::Characters(_) => AreaKind::Characters,
            Extent::Lines => AreaKind::Lines,
            Extent::Block(_) => AreaKind::Block,
        }
    }

    /// For a block, these are its whole lines.
    pub fn bytes(&self, page: &Page) -> Range<usize> {
        match self.extent {
            Extent::Characters(end) => self.start..end,
            Extent::Lines | Extent::Block(_) => page.range(self.lines),
        }
    }

    /// The characters of a line that lie wholly inside.
    pub fn part_of(&self, page: &Page, line: Line) -> Range<usize> {
        let whole = page.text.line_range(line);
        match self.extent {
            Extent::Characters(end) => {
                let start = self.start.clamp(whole.start, whole.end);
                start..end.clamp(start, whole.end)
            }
            Extent::Lines => whole,
            Extent::Block(block) => block.cut(page, line).whole,
        }
    }

    pub fn parts<'a>(&'a self, page: &'a Page) -> impl Iterator<Item = Range<usize>> + 'a {
        self.lines.lines().map(|line| self.part_of(page, line))
    }

    /// Its first and its last character.
    pub fn bounds(&self, page: &Page) -> [usize; 2] {
        let first = self.part_of(page, self.lines.first).start;
        let end = self.part_of(page, self.lines.last).end;
        [first, page.before(end).max(first)]
    }

    pub fn clip(&self, page: &Page) -> Clip {
        match self.extent {
            Extent::Characters(_) => {
                let ranges = [self.bytes(page)];
                Clip::of(
                    &page.text,
                    &ranges,
                    ClipKind::Selections,
                    page.ending,
                    &Clip::default(),
                )
            }
            Extent::Lines => page.clip_of_lines(self.lines),
            Extent::Block(block) => block.clip(page, self.lines),
        }
    }
}
