//! The groups of one match.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::window::Offsets;
use crate::cancel::Cancel;
use crate::matcher::input::UNSET;

/// The groups of one match. Group 0 is the match itself.
///
/// ```
/// let regex = lariat_engine::Regex::new(r"(?<key>\w+)=(\d+)?")?;
/// let captures = regex.captures("size=")?.unwrap();
/// assert_eq!(captures.name("key"), Some("size"));
/// assert_eq!(captures.span(0), Some(0..5));
/// assert_eq!(captures.text(2), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Captures<'a> {
    pub(super) text: &'a str,
    pub(super) slots: Cow<'a, [usize]>,
    pub(super) offsets: &'a Offsets,
    /// See [`Offsets::shift`]. It is asked once, since a caller may go through many groups.
    pub(super) shift: Option<usize>,
    /// No span reaches past this, although a text may have the line break there.
    pub(super) end: usize,
    pub(super) names: &'a [(String, usize)],
    /// The searcher's, which also stops the searches that a template makes inside this match.
    pub(crate) cancel: Option<&'a Cancel>,
}

impl<'a> Captures<'a> {
    /// The number of groups in the pattern, group 0 included.
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "there is always group 0")]
    pub fn len(&self) -> usize {
        self.slots.len() / 2
    }

    /// Where a group matched, in the haystack's offsets. `None` if it took no part or does not exist.
    #[inline(always)]
    pub fn span(&self, group: usize) -> Option<Range<usize>> {
        let span = self.in_window(group)?;
        let (start, end) = match self.shift {
            Some(shift) => (shift + span.start, shift + span.end),
            None => (
                self.offsets.to_haystack(span.start),
                self.offsets.to_haystack(span.end),
            ),
        };
        Some(start.min(self.end)..end.min(self.end))
    }

    /// What a group matched. Under [`Searcher::crlf`](crate::Searcher::crlf) its line breaks are LF alone.
    #[inline]
    pub fn text(&self, group: usize) -> Option<&'a str> {
        let span = self.in_window(group)?;
        self.text
            .get(self.offsets.to_uncomposed(span.start)..self.offsets.to_uncomposed(span.end))
    }

    /// The text of the first group of this name that took part.
    pub fn name(&self, name: &str) -> Option<&'a str> {
        self.names
            .iter()
            .filter(|(known, _)| known == name)
            .find_map(|&(_, group)| self.text(group))
    }

    /// The text before the match and after it, as far as the searcher has it at hand.
    pub(crate) fn surroundings(&self) -> (&'a str, &'a str) {
        let span = self.in_window(0).unwrap_or_default();
        let before = self.text.get(..self.offsets.to_uncomposed(span.start));
        let after = self.text.get(self.offsets.to_uncomposed(span.end)..);
        (before.unwrap_or_default(), after.unwrap_or_default())
    }

    #[inline]
    fn in_window(&self, group: usize) -> Option<Range<usize>> {
        group_span(&self.slots, group)
    }
}

/// `\K` in a look-ahead can move the start of a match past its end. Such a match is empty.
#[inline]
pub(super) fn group_span(slots: &[usize], group: usize) -> Option<Range<usize>> {
    let &[start, end] = slots.as_chunks().0.get(group)?;
    (end != UNSET).then_some(start.min(end)..end)
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries((0..self.len()).map(|group| self.span(group).zip(self.text(group))))
            .finish()
    }
}
