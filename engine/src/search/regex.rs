//! The compiled pattern that users hold, and its builder.

use std::borrow::Cow;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::Arc;

use super::captures::Captures;
use super::compiled::Compiled;
use super::pool;
use super::searcher::Searcher;
use super::window::Offsets;
use crate::cancel::SearchError;
use crate::haystack::Haystack;
use crate::matcher::input::UNSET;
use crate::matcher::{Core, Tuning};
use crate::syntax::{self, Error, Flavor, LineBreak, ParseOptions};

/// Compiles a pattern with options.
///
/// ```
/// use lariat_engine::{Flavor, RegexBuilder};
///
/// let regex = RegexBuilder::new("a|ab").flavor(Flavor::Are).ignore_case(true).build()?;
/// assert_eq!(regex.find("xAB")?, Some(1..3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    pattern: Arc<str>,
    options: ParseOptions,
}

#[allow(
    clippy::fn_params_excessive_bools,
    reason = "the name of a setter says what its argument means"
)]
impl RegexBuilder {
    /// Starts with the default flavor and every option off.
    pub fn new(pattern: &str) -> Self {
        Self {
            pattern: pattern.into(),
            options: ParseOptions::default(),
        }
    }

    /// The dialect in which the pattern is written.
    pub fn flavor(&mut self, flavor: Flavor) -> &mut Self {
        self.options.flavor = flavor;
        self
    }

    /// The starting value of the pattern's `i` option.
    pub fn ignore_case(&mut self, ignore_case: bool) -> &mut Self {
        self.options.ignore_case = ignore_case;
        self
    }

    /// Allows no word character directly before or after a match.
    pub fn whole_word(&mut self, whole_word: bool) -> &mut Self {
        self.options.whole_word = whole_word;
        self
    }

    /// Matches only from the start of a line to the end of one, as `grep -x` does. It covers the whole pattern.
    pub fn whole_line(&mut self, whole_line: bool) -> &mut Self {
        self.options.whole_line = whole_line;
        self
    }

    /// Takes the pattern as plain text.
    pub fn literal(&mut self, literal: bool) -> &mut Self {
        self.options.literal = literal;
        self
    }

    /// Matches canonically equivalent text too: `é` then matches `e` with a combining accent, and the reverse.
    ///
    /// A letter with its accents counts as one character, and no match starts or ends between them. Offsets and the
    /// texts of groups stay those of the haystack. A [`Scanner`](crate::Scanner) does not normalize.
    ///
    /// ```
    /// let regex = lariat_engine::RegexBuilder::new("caf[éè]").normalize(true).build()?;
    /// assert_eq!(regex.find("cafe\u{301}")?, Some(0..6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn normalize(&mut self, normalize: bool) -> &mut Self {
        self.options.normalize = normalize;
        self
    }

    /// Searches each line as a text of its own, as sed does: no part of the pattern can take or see a line break, and
    /// `\A` and `\z` hold at the ends of every line.
    ///
    /// ```
    /// let regex = lariat_engine::RegexBuilder::new("[^,]+,").single_lines(true).build()?;
    /// assert_eq!(regex.find("a\nb,c")?, Some(2..4));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn single_lines(&mut self, single_lines: bool) -> &mut Self {
        self.options.single_lines = single_lines;
        self
    }

    /// How the lines of the text end. This is for a pattern that [tells CR from LF](Regex::tells_cr_from_lf); for any
    /// other, [`Searcher::crlf`] is faster.
    pub fn line_break(&mut self, line_break: LineBreak) -> &mut Self {
        self.options.line_break = line_break;
        self
    }

    /// Compiles the pattern.
    ///
    /// # Errors
    ///
    /// If the pattern is not valid in its flavor, or is past a [limit](crate#limits).
    pub fn build(&self) -> Result<Regex, Error> {
        let regex = self.build_with(Tuning::default())?;
        regex.core().program();
        Ok(regex)
    }

    /// Compiles the pattern without any fast path, for the fuzz targets to compare with.
    #[cfg(fuzzing)]
    pub fn build_plain(&self) -> Result<Regex, Error> {
        self.build_with(Tuning::PLAIN)
    }

    /// Parses the pattern, and leaves compiling to the first search.
    pub(crate) fn build_with(&self, tuning: Tuning) -> Result<Regex, Error> {
        Compiled::new(Arc::clone(&self.pattern), self.options, tuning).map(Regex)
    }
}

/// A compiled pattern. Clones are cheap and can search on several threads at once.
///
/// The methods on `&str` are shorthands for a [`Searcher`].
///
/// ```
/// let regex = lariat_engine::Regex::new(r"(?<=\$)\d+")?;
/// let spans: Result<Vec<_>, _> = regex.find_iter("$5 or 6 or $70").collect();
/// assert_eq!(spans?, [1..2, 12..14]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Regex(pub(super) Arc<Compiled>);

impl Drop for Regex {
    fn drop(&mut self) {
        pool::release_if_unused(&self.0);
    }
}

impl Regex {
    /// Compiles a pattern in the default flavor, [`Flavor::Pcre`].
    ///
    /// # Errors
    ///
    /// As for [`RegexBuilder::build`].
    pub fn new(pattern: &str) -> Result<Self, Error> {
        RegexBuilder::new(pattern).build()
    }

    /// The pattern as it was written.
    pub fn as_str(&self) -> &str {
        &self.0.source
    }

    /// The flavor in which it was read.
    pub fn flavor(&self) -> Flavor {
        self.0.options.flavor
    }

    /// The number of groups, group 0 included.
    pub fn captures_len(&self) -> usize {
        self.core().pattern.visible_group_count()
    }

    /// The number of the first group of this name.
    pub fn group_index(&self, name: &str) -> Option<usize> {
        self.group_names()
            .find_map(|(known, group)| (known == name).then_some(group))
    }

    /// Each named group and its number, as they stand in the pattern. Groups may share a name.
    pub fn group_names(&self) -> impl Iterator<Item = (&str, usize)> {
        self.core()
            .pattern
            .names
            .iter()
            .map(|(name, group)| (name.as_str(), *group))
    }

    /// Whether no match holds an LF or depends on another line. A text can then be cut after any LF, and its parts
    /// searched apart.
    pub fn stays_in_line(&self) -> bool {
        !self.core().facts.leaves_line
    }

    /// Whether the pattern has an anchor for the very end of the text, such as `\z`.
    pub fn asks_for_text_end(&self) -> bool {
        self.core().pattern.asks_for_text_end
    }

    /// Whether what is found can depend on where the search began, even if nothing before it matches. It can with `\G`,
    /// `\K` and verbs such as `(*SKIP)`.
    pub fn depends_on_search_start(&self) -> bool {
        let facts = &self.core().facts;
        facts.search_start || facts.moves_start || facts.verbs
    }

    /// Whether a match can start later than the attempt that finds it, as with `\K`.
    pub fn may_move_start(&self) -> bool {
        self.core().facts.moves_start
    }

    /// Whether the pattern names a CR other than as one way to write a line break. `[^\r]`, `\r\n` and `\r$` do;
    /// `\r?\n`, `\r\n|\n`, `[^\r\n]` and `\R` do not.
    ///
    /// [`Searcher::crlf`] would hide from such a pattern what it looks for. Build it with
    /// [`RegexBuilder::line_break`] instead.
    pub fn tells_cr_from_lf(&self) -> bool {
        self.core().pattern.tells_cr_from_lf
    }

    /// Whether the pattern names a character outside ASCII, or a property that only such characters have. What it
    /// finds in a file then depends on the encoding that the file is read in.
    ///
    /// ```
    /// let names_non_ascii = |pattern| lariat_engine::Regex::new(pattern).unwrap().names_non_ascii();
    /// assert!(["é", r"\x{151}", "[a-ž]", r"\p{Greek}"].into_iter().all(names_non_ascii));
    /// assert!(!["(?i)k", r"\w+", ".", "[^,]", "(?#é)a"].into_iter().any(names_non_ascii));
    /// ```
    pub fn names_non_ascii(&self) -> bool {
        self.core().pattern.names_non_ascii
    }

    /// Whether [normalizing](RegexBuilder::normalize) could find more in `haystack`, because it spells letters that the
    /// pattern names in another way. This takes one fast scan, and none for a pattern that names only ASCII.
    pub fn may_miss_equivalents<H: Haystack + ?Sized>(&self, haystack: &H) -> bool {
        let Some(finder) = self
            .0
            .other_spellings
            .get_or_init(|| self.finder_of_other_spellings())
        else {
            return false;
        };
        matches!(Searcher::new(finder, haystack).next_match(), Ok(Some(_)))
    }

    fn finder_of_other_spellings(&self) -> Option<Arc<Compiled>> {
        let signs = syntax::signs_of_other_spellings(self.as_str(), self.options());
        if self.options().normalize || signs.is_empty() {
            return None;
        }
        let members = syntax::escape(&String::from_iter(signs.chars()), Flavor::Pcre);
        Some(Arc::clone(&Self::new(&format!("[{members}]")).ok()?.0))
    }

    /// A searcher over any text. It is cheap to make: its scratch space is kept by the regex between uses.
    #[inline(always)]
    pub fn searcher<'h, H: Haystack + ?Sized>(&self, haystack: &'h H) -> Searcher<'h, H> {
        Searcher::new(&self.0, haystack)
    }

    /// Whether there is a match.
    ///
    /// # Errors
    ///
    /// If the search runs out of memory.
    pub fn is_match(&self, text: &str) -> Result<bool, SearchError> {
        Searcher::has_match(&self.0, text)
    }

    /// The first match.
    ///
    /// # Errors
    ///
    /// If the search runs out of memory.
    pub fn find(&self, text: &str) -> Result<Option<Range<usize>>, SearchError> {
        self.searcher(text).next_match()
    }

    /// All matches, as [`Searcher::next_match`] finds them. It ends after an error.
    pub fn find_iter<'h>(&self, text: &'h str) -> Matches<'h> {
        Matches(Some(self.searcher(text)))
    }

    /// The groups of the first match.
    ///
    /// # Errors
    ///
    /// If the search runs out of memory.
    pub fn captures<'a>(&'a self, text: &'a str) -> Result<Option<Captures<'a>>, SearchError> {
        let mut searcher = self.searcher(text);
        if searcher.next_match()?.is_none() {
            return Ok(None);
        }
        let found = searcher.captures()?;
        let spans = (0..found.len()).map(|group| found.span(group).unwrap_or(UNSET..UNSET));
        let slots = Cow::Owned(spans.flat_map(|span| [span.start, span.end]).collect());
        let names = &self.core().pattern.names;
        Ok(Some(Captures {
            text,
            slots,
            offsets: Offsets::IDENTITY,
            shift: Some(0),
            end: text.len(),
            names,
            cancel: None,
        }))
    }

    pub(crate) fn options(&self) -> &ParseOptions {
        &self.0.options
    }

    #[inline]
    pub(super) fn core(&self) -> &Core {
        &self.0.core
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex")
            .field(&self.as_str())
            .field(&self.flavor())
            .finish()
    }
}

/// The iterator of [`Regex::find_iter`].
#[derive(Debug)]
pub struct Matches<'h>(Option<Searcher<'h, str>>);

impl Iterator for Matches<'_> {
    type Item = Result<Range<usize>, SearchError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let found = self.0.as_mut()?.next_match();
        if found.is_err() {
            self.0 = None;
        }
        found.transpose()
    }
}

impl FusedIterator for Matches<'_> {}
