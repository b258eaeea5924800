//! Words. A word is a run of characters of one class, and an empty line is a word too.
//!
//! Each motion moves a walker, and says whether it got as far as it was asked to.

use std::ops::Range;

use super::{Found, Missing, Object, Reach, Side, Step, Walker, Wanted};
use crate::text::Direction::{Backward, Forward};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    /// Letters, digits and `_`, or a run of other symbols.
    Plain,
    /// Anything between blanks.
    Big,
}

/// Whether a motion may leave its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AtLineEnd {
    GoOn,
    Stop,
}

/// What a motion to one end of a word does if it starts on that end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnEdge {
    GoOn,
    Stay,
}

/// Chinese and Japanese are written without spaces, so a change of script ends a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    Blank,
    Symbol,
    Letter,
    Emoji,
    Hiragana,
    Katakana,
    Han,
    Hangul,
}

fn class_of(ch: char) -> Class {
    match ch {
        ' ' | '\t' | '\0' | '\u{A0}' | '\u{1680}' | '\u{2000}'..='\u{200B}' => Class::Blank,
        '\u{202F}' | '\u{205F}' | '\u{3000}' => Class::Blank,
        '\u{3040}'..='\u{309F}' => Class::Hiragana,
        '\u{30A0}'..='\u{30FF}' => Class::Katakana,
        '\u{3300}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..='\u{2FA1F}' => Class::Han,
        '\u{AC00}'..='\u{D7A3}' => Class::Hangul,
        '\u{1F1E6}'..='\u{1F1FF}' | '\u{1F300}'..='\u{1FAFF}' => Class::Emoji,
        _ if crate::text::words::is_word(ch) => Class::Letter,
        _ => Class::Symbol,
    }
}

/// Whether a character is one that names are made of.
pub fn is_keyword(ch: char) -> bool {
    !matches!(class_of(ch), Class::Blank | Class::Symbol)
}

impl WordKind {
    fn class(self, walker: &Walker) -> Class {
        match walker.char().map_or(Class::Blank, class_of) {
            Class::Blank => Class::Blank,
            _ if self == WordKind::Big => Class::Symbol,
            class => class,
        }
    }

    fn is_blank(self, walker: &Walker) -> bool {
        self.class(walker) == Class::Blank
    }

    /// Whether it is on white space that is no empty line.
    fn is_between_words(self, walker: &Walker) -> bool {
        self.is_blank(walker) && !walker.is_on_empty_line()
    }

    /// Goes to the first character of the word, or of the blanks, under a walker.
    fn to_run_start(self, walker: &mut Walker) {
        let class = self.class(walker);
        let mut before = *walker;
        while before.left() && self.class(&before) == class {
            *walker = before;
        }
    }

    /// `at_line_end` holds for the last of the words only.
    pub fn next_start(self, walker: &mut Walker, count: usize, at_line_end: AtLineEnd) -> bool {
        for left in (0..count).rev() {
            let is_over = |step| match step {
                Step::InLine => false,
                Step::Stuck => true,
                Step::ToLineEnd | Step::ToOtherLine => left == 0 && at_line_end == AtLineEnd::Stop,
            };
            let class = self.class(walker);
            let step = walker.forward();
            let has_run_out = step == Step::ToLineEnd && walker.line() == walker.text.bottom_line();
            if step == Step::Stuck || has_run_out {
                return false;
            }
            if is_over(step) {
                return true;
            }
            while class != Class::Blank && self.class(walker) == class {
                if is_over(walker.forward()) {
                    return true;
                }
            }
            while self.is_between_words(walker) {
                if is_over(walker.forward()) {
                    return true;
                }
            }
        }
        true
    }

    pub fn previous_start(self, walker: &mut Walker, count: usize, on_edge: OnEdge) -> bool {
        for done in 0..count {
            let class = self.class(walker);
            if walker.backward() == Step::Stuck {
                return false;
            }
            let was_on_edge = class != Class::Blank && class != self.class(walker);
            if was_on_edge && on_edge == OnEdge::Stay && done == 0 {
                walker.forward();
            } else if walker.skip(Backward, |walker| self.is_between_words(walker)) {
                self.to_run_start(walker);
            } else {
                return true;
            }
            if walker.at == 0 && !walker.is_on_empty_line() {
                return true;
            }
        }
        true
    }

    pub fn next_end(self, walker: &mut Walker, count: usize, on_edge: OnEdge) -> bool {
        (0..count).all(|done| {
            let on_edge = if done == 0 { on_edge } else { OnEdge::GoOn };
            self.to_end(walker, on_edge, |walker| self.is_blank(walker))
        })
    }

    /// Goes to the end of a word, past whatever `is_gap`.
    fn to_end(
        self,
        walker: &mut Walker,
        on_edge: OnEdge,
        is_gap: impl Fn(&Walker) -> bool,
    ) -> bool {
        let class = self.class(walker);
        if walker.forward() == Step::Stuck {
            return false;
        }
        let was_on_edge = class != Class::Blank && class != self.class(walker);
        if !(was_on_edge && on_edge == OnEdge::Stay) {
            if !walker.skip(Forward, is_gap) {
                return false;
            }
            let class = self.class(walker);
            if class == Class::Blank {
                return true;
            }
            if !walker.skip(Forward, |walker| self.class(walker) == class) {
                return false;
            }
        }
        walker.backward();
        true
    }

    pub fn previous_end(self, walker: &mut Walker, count: usize, at_line_end: AtLineEnd) -> bool {
        let is_over = |step| {
            step == Step::Stuck || (step == Step::ToOtherLine && at_line_end == AtLineEnd::Stop)
        };
        for _ in 0..count {
            let class = self.class(walker);
            let step = walker.backward();
            if is_over(step) {
                return step != Step::Stuck;
            }
            while class != Class::Blank && self.class(walker) == class {
                if is_over(walker.backward()) {
                    return true;
                }
            }
            while self.is_between_words(walker) {
                if is_over(walker.backward()) {
                    return true;
                }
            }
        }
        true
    }

    /// An inner word is a word or a run of blanks. Around a word are the blanks after it, or else
    /// those before it.
    pub fn object(self, mut walker: Walker, wanted: Wanted) -> Found {
        let mut count = wanted.count;
        let mut wants_blanks = false;
        let mut anchor = match wanted.anchor_apart_from(walker.at) {
            Some(anchor) => anchor,
            None => {
                self.to_run_start(&mut walker);
                let start = walker.at;
                count -= 1;
                wants_blanks = wanted.side == Side::Around && !self.is_blank(&walker);
                if self.ends_with_word(&walker, wanted.side) {
                    self.to_own_end(&mut walker)?;
                } else {
                    self.next_start(&mut walker, 1, AtLineEnd::Stop);
                    walker.stride(Backward);
                }
                start
            }
        };
        let mut reach = Reach::Inclusive;
        let anchored = |missing| Missing {
            anchor: Some(anchor),
            ..missing
        };
        for left in (0..count).rev() {
            if wanted.anchor.is_some() && walker.at < anchor {
                self.add_earlier(&mut walker, wanted.side)
                    .map_err(anchored)?;
            } else {
                reach = self
                    .add_later(&mut walker, wanted.side, left)
                    .map_err(anchored)?;
            }
        }
        if wants_blanks && (!self.is_blank(&walker) || reach == Reach::Exclusive) {
            let mut before = walker.to(anchor);
            if before.left() {
                self.to_run_start(&mut before);
                // The indentation is not taken.
                if self.is_blank(&before) && !before.is_at_line_start() {
                    anchor = before.at;
                }
            }
        }
        Ok(Object::new(anchor, walker.at, reach))
    }

    /// Whether the object that starts under a walker ends with a word, and not with blanks.
    fn ends_with_word(self, walker: &Walker, side: Side) -> bool {
        self.is_blank(walker) == (side == Side::Around)
    }

    fn to_own_end(self, walker: &mut Walker) -> Result<(), Missing> {
        if self.to_end(walker, OnEdge::Stay, |walker| self.is_between_words(walker)) {
            Ok(())
        } else {
            Err(walker.missing())
        }
    }

    /// Adds the object after a walker. `left` more are to follow.
    fn add_later(self, walker: &mut Walker, side: Side, left: usize) -> Result<Reach, Missing> {
        if walker.stride(Forward) == Step::Stuck {
            return Err(walker.missing());
        }
        if self.ends_with_word(walker, side) {
            self.to_own_end(walker)?;
        } else if !self.next_start(walker, 1, AtLineEnd::Stop) && left > 0 {
            return Err(walker.missing());
        } else if !walker.left() {
            return Ok(Reach::Exclusive);
        }
        Ok(Reach::Inclusive)
    }

    fn add_earlier(self, walker: &mut Walker, side: Side) -> Result<(), Missing> {
        let is_added = if walker.stride(Backward) == Step::Stuck {
            false
        } else if self.ends_with_word(walker, side) {
            self.previous_start(walker, 1, OnEdge::Stay)
        } else {
            let has_moved = self.previous_end(walker, 1, AtLineEnd::Stop);
            if has_moved {
                walker.stride(Forward);
            }
            has_moved
        };
        if is_added {
            Ok(())
        } else {
            Err(walker.missing())
        }
    }
}

/// The name under a walker or after it on its line. With none, the run of symbols there.
pub fn name_near(walker: Walker) -> Option<Range<usize>> {
    let first_where = |is_wanted: fn(char) -> bool| {
        let mut found = walker;
        found.skip(Forward, |it| it.char().is_some_and(|ch| !is_wanted(ch)));
        found.char().map(|_| found)
    };
    let name = first_where(is_keyword);
    let mut start = name.or_else(|| first_where(|ch| class_of(ch) != Class::Blank))?;
    WordKind::Plain.to_run_start(&mut start);
    let class = WordKind::Plain.class(&start);
    let mut end = start;
    end.skip(Forward, |it| WordKind::Plain.class(it) == class);
    Some(start.at..end.at)
}

/// Where deleting a word backwards ends: before the blanks that a walker follows, and the word
/// before those. It stays in the line.
pub fn start_before(mut walker: Walker) -> usize {
    while walker.left() && walker.is_on_blank() {}
    WordKind::Plain.to_run_start(&mut walker);
    walker.at
}
