//! Recognises headings by a language's `headings` and `underlines`. Folds and symbols are both made from them.

use lariat_engine::{Anchors, ScanLine, Scanner, SearchError};

use super::languages::Folding;

/// A line that has text.
#[derive(Clone, Copy)]
pub struct TextLine {
    pub number: usize,
    /// The last line before it that has text.
    pub previous: Option<usize>,
}

pub struct Heading {
    /// From 0, for the outermost.
    pub level: usize,
    pub title: usize,
    /// The last line with text before the heading, and before any overline of it.
    pub previous: Option<usize>,
}

/// It is shown the lines that have text, from the top.
pub struct HeadingFinder {
    /// In both scanners, a pattern's place is its level.
    headings: Scanner,
    underlines: Scanner,
    /// The last line of prose that stood alone. An underline right below it would make it a heading.
    possible_title: Option<TextLine>,
    /// The last rule that underlined nothing, and its length. It may be the overline of a title.
    overline: Option<(TextLine, usize)>,
}

impl HeadingFinder {
    pub fn new(rules: &Folding) -> HeadingFinder {
        HeadingFinder {
            headings: Scanner::new(rules.headings.clone()),
            underlines: Scanner::new(rules.underlines.clone()),
            possible_title: None,
            overline: None,
        }
    }

    /// The heading that this line is, or that it makes of the line above.
    pub fn take(
        &mut self,
        this: TextLine,
        line: &mut ScanLine,
    ) -> Result<Option<Heading>, SearchError> {
        let heading = |level, title: TextLine| Heading {
            level,
            title: title.number,
            previous: title.previous,
        };
        if let Some(found) = self.headings.find(line, 0, Anchors::ALL)? {
            return Ok(Some(heading(found.pattern, this)));
        }
        let is_right_above = |other: &TextLine| other.number + 1 == this.number;
        let length = line.text().chars().count();
        if let Some(underline) = self.underlines.find(line, 0, Anchors::ALL)? {
            if let Some(title) = self.possible_title.filter(is_right_above) {
                return Ok(Some(heading(underline.pattern, title)));
            }
            self.overline = Some((this, length));
        } else if let Some((overline, overline_length)) = self.overline
            && is_right_above(&overline)
            && overline_length >= length
        {
            self.possible_title = Some(TextLine {
                number: this.number,
                previous: overline.previous,
            });
        } else if this.previous.is_none_or(|above| above + 1 < this.number)
            && line.text().starts_with(char::is_alphanumeric)
        {
            self.possible_title = Some(this);
        }
        Ok(None)
    }
}
