//! One random pattern with one random text, and the loop that checks a property on many of them.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::generate::Random;
use crate::matcher::Tuning;
use crate::{Cancel, Flavor, Haystack, Regex, RegexBuilder, SearchError, Searcher};

const CASES: u64 = 1000;
/// After this long, a search is taken to have exploded. `LARIAT_PATIENCE` multiplies it, for an emulator.
pub const TIME_LIMIT: Duration = Duration::from_millis(20);

/// The span of each group of one match.
pub type Groups = Vec<Option<Range<usize>>>;

/// The case says nothing about the property: a search exploded, or the property does not apply.
pub struct Skipped;

impl From<SearchError> for Skipped {
    fn from(_: SearchError) -> Self {
        Self
    }
}

pub struct Case {
    builder: RegexBuilder,
    /// Runs on the backtracker alone.
    pub plain: Regex,
    /// Runs as it does for users.
    pub fast: Regex,
    pub text: String,
    pub random: Random,
}

fn factor_in(variable: &str) -> u32 {
    std::env::var(variable).map_or(1, |factor| factor.parse().unwrap())
}

/// Runs `check` on seeded cases, of which at least half must count.
pub fn for_each_case(check: impl Fn(&mut Case) -> Result<(), Skipped>) {
    let count = CASES * u64::from(factor_in("LARIAT_THOROUGH"));
    let mut checked = 0;
    for mut case in (0..count).filter_map(Case::from_seed) {
        if check(&mut case).is_ok() {
            checked += 1;
        }
    }
    assert!(
        checked > count / 2,
        "only {checked} of {count} cases were checked"
    );
}

impl Case {
    /// `None` if the seed's pattern is not valid.
    fn from_seed(seed: u64) -> Option<Self> {
        let mut random = Random::new(seed);
        let flavor = random.flavor();
        let mut builder = RegexBuilder::new(&random.pattern(flavor));
        let fast = builder.flavor(flavor).build().ok()?;
        let plain = builder.build_with(Tuning::PLAIN).unwrap();
        let text = random.text(if seed.is_multiple_of(4) { 150 } else { 14 });
        Some(Self {
            builder,
            plain,
            fast,
            text,
            random,
        })
    }

    /// Puts a pattern in the place of the case's own. If it is not valid, the old one stays.
    pub fn replace_pattern(&mut self, flavor: Flavor, pattern: &str) {
        let mut builder = RegexBuilder::new(pattern);
        builder.flavor(flavor);
        if let Ok(fast) = builder.build() {
            self.fast = fast;
            self.plain = builder.build_with(Tuning::PLAIN).unwrap();
            self.builder = builder;
        }
    }

    /// Gives the case a pattern that a DFA can nearly always decide, and a text that is long enough for its shortcuts.
    pub fn make_regular(&mut self) {
        let flavor = self.random.any_flavor();
        let pattern = self.random.regular_pattern(flavor);
        self.replace_pattern(flavor, &pattern);
        let max_pieces = if self.random.one_in(2) { 80 } else { 14 };
        self.text = self.random.text(max_pieces);
    }

    pub fn regex_with(&self, tuning: Tuning) -> Regex {
        self.builder.build_with(tuning).unwrap()
    }

    pub fn label(&self) -> String {
        format!("{:?} on {:?}", self.fast, self.text)
    }

    pub fn expected_matches(&self) -> Result<Vec<Groups>, Skipped> {
        all_matches(searcher(&self.plain, self.text.as_str()))
    }

    /// It may end inside a character, or past the text.
    pub fn random_range(&mut self) -> Range<usize> {
        let one = self.random.below(self.text.len() + 2);
        let other = self.random.below(self.text.len() + 2);
        one.min(other)..one.max(other)
    }
}

pub fn cancel_after(time: Duration) -> Cancel {
    Cancel::new().with_deadline(Instant::now() + time)
}

pub fn searcher<'h, H: Haystack + ?Sized>(regex: &Regex, text: &'h H) -> Searcher<'h, H> {
    regex
        .searcher(text)
        .cancel_on(cancel_after(TIME_LIMIT * factor_in("LARIAT_PATIENCE")))
}

/// Runs one search, and returns the groups of its match.
pub fn groups_after<'h, H: Haystack + ?Sized>(
    searcher: &mut Searcher<'h, H>,
    search: impl FnOnce(&mut Searcher<'h, H>) -> Result<Option<Range<usize>>, SearchError>,
) -> Result<Option<Groups>, Skipped> {
    let found = search(searcher)?;
    let captures = searcher.captures()?;
    assert_eq!(captures.span(0), found);
    let groups = (0..captures.len()).map(|group| captures.span(group));
    Ok(found.map(|_| groups.collect()))
}

pub fn all_matches<H: Haystack + ?Sized>(
    mut searcher: Searcher<H>,
) -> Result<Vec<Groups>, Skipped> {
    let mut all = Vec::new();
    while let Some(groups) = groups_after(&mut searcher, Searcher::next_match)? {
        all.push(groups);
    }
    Ok(all)
}

/// The matches, for which no groups are worked out.
pub fn all_spans<H: Haystack + ?Sized>(
    mut searcher: Searcher<H>,
) -> Result<Vec<Range<usize>>, SearchError> {
    std::iter::from_fn(|| searcher.next_match().transpose()).collect()
}
