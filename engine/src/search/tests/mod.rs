//! Property tests: however a search is run, it gives the answers of the plain backtracker on one slice.
//!
//! With `LARIAT_THOROUGH=100` in the environment they run a hundred times as many cases.

mod generate;

use super::{Anchors, LazyRegex, Regex, RegexBuilder, ScanLine, Scanner, Searcher};
use crate::matcher::Tuning;
use crate::matcher::simd::Level;
use crate::{Cancel, Flavor, Haystack, SearchError};
use generate::Random;
use std::ops::Range;
use std::time::{Duration, Instant};

type Groups = Vec<Option<Range<usize>>>;
type Answer<T> = Result<T, SearchError>;

const PLAIN: Tuning = Tuning::PLAIN;

struct Case {
    builder: RegexBuilder,
    plain: Regex,
    fast: Regex,
    text: String,
    random: Random,
}

/// Runs `check` on seeded cases. One on which the plain backtracker explodes is left out.
fn for_each_case(check: impl Fn(&mut Case) -> Answer<()>) {
    let count = 1000 * std::env::var("LARIAT_THOROUGH").map_or(1, |factor| factor.parse().unwrap());
    let mut checked = 0;
    for seed in 0..count {
        let mut random = Random::new(seed);
        let flavor = random.flavor();
        let mut builder = RegexBuilder::new(&random.pattern(flavor));
        let Ok(fast) = builder.flavor(flavor).build() else {
            continue;
        };
        let plain = builder.build_with(PLAIN).unwrap();
        let text = random.text(if seed % 4 == 0 { 150 } else { 14 });
        checked += u64::from(
            check(&mut Case {
                builder,
                plain,
                fast,
                text,
                random,
            })
            .is_ok(),
        );
    }
    assert!(
        checked > count / 2,
        "only {checked} of {count} cases were checked"
    );
}

fn searcher<'h, H: Haystack + ?Sized>(regex: &Regex, text: &'h H) -> Searcher<'h, H> {
    regex
        .searcher(text)
        .cancel_on(Cancel::new().with_deadline(Instant::now() + Duration::from_millis(20)))
}

fn groups<H: Haystack + ?Sized>(
    searcher: &mut Searcher<H>,
    found: Option<Range<usize>>,
) -> Answer<Option<Groups>> {
    let captures = searcher.captures()?;
    assert_eq!(captures.span(0), found);
    Ok(found.map(|_| {
        (0..captures.len())
            .map(|group| captures.span(group))
            .collect()
    }))
}

fn all_matches<H: Haystack + ?Sized>(mut searcher: Searcher<H>) -> Answer<Vec<Groups>> {
    let mut all = Vec::new();
    while let found @ Some(_) = searcher.next_match()? {
        all.extend(groups(&mut searcher, found)?);
    }
    Ok(all)
}

impl Case {
    fn label(&self) -> String {
        format!("{:?} on {:?}", self.fast, self.text)
    }

    fn agrees_under(&self, tunings: &[Tuning]) -> Answer<()> {
        let expected = all_matches(searcher(&self.plain, self.text.as_str()))?;
        for &tuning in tunings {
            let regex = self.builder.build_with(tuning).unwrap();
            // The second search has what the first one learnt.
            for _ in 0..2 {
                assert_eq!(
                    all_matches(searcher(&regex, self.text.as_str()))?,
                    expected,
                    "{} with {tuning:?}",
                    self.label()
                );
            }
        }
        Ok(())
    }

    /// Puts a `pcre` pattern in the place of the case's own.
    fn memo_agrees_on(&mut self, pattern: &str) -> Answer<()> {
        self.builder = RegexBuilder::new(pattern);
        let (Ok(plain), Ok(fast)) = (self.builder.build_with(PLAIN), self.builder.build()) else {
            return Ok(());
        };
        (self.plain, self.fast) = (plain, fast);
        self.agrees_under(&[Some(true), None].map(|memo| Tuning {
            memo,
            ..Tuning::default()
        }))
    }

    fn range(&mut self) -> Range<usize> {
        let a = self.random.below(self.text.len() + 2);
        let b = self.random.below(self.text.len() + 2);
        a.min(b)..a.max(b)
    }

    fn chunked(&mut self, text: &str) -> Chunked {
        let mut starts = vec![0];
        starts.extend(
            (1..text.len()).filter(|&at| text.is_char_boundary(at) && self.random.below(3) == 0),
        );
        Chunked {
            text: text.to_owned(),
            starts,
        }
    }
}

struct Chunked {
    text: String,
    starts: Vec<usize>,
}

impl Haystack for Chunked {
    fn len(&self) -> usize {
        self.text.len()
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        assert!(at < self.len());
        let next = self.starts.partition_point(|&start| start <= at);
        let start = self.starts[next - 1];
        (
            &self.text[start..self.starts.get(next).copied().unwrap_or(self.len())],
            start,
        )
    }
}

#[test]
fn no_fast_path_changes_an_answer() {
    let all = Tuning::default();
    let tunings = [
        Tuning {
            rewrite: true,
            ..PLAIN
        },
        Tuning {
            shortcuts: true,
            ..PLAIN
        },
        Tuning {
            prefilter: true,
            ..PLAIN
        },
        Tuning {
            prefilter: true,
            dfa: true,
            ..PLAIN
        },
        Tuning { dfa: false, ..all },
        Tuning {
            level: Level::Portable,
            ..all
        },
        Tuning {
            memo: Some(false),
            ..all
        },
        all,
    ];
    for_each_case(|case| case.agrees_under(&tunings));
}

#[test]
fn the_memo_changes_no_answer() {
    for_each_case(|case| {
        case.agrees_under(&[PLAIN, Tuning::default()].map(|tuning| Tuning {
            memo: Some(true),
            ..tuning
        }))
    });
}

#[test]
fn the_memo_changes_no_answer_around_verbs() {
    for_each_case(|case| {
        let pattern = case
            .random
            .pattern_with("(*THEN) (*THEN) (*PRUNE) (*SKIP) (*COMMIT)");
        case.memo_agrees_on(&pattern)
    });
}

#[test]
fn writing_out_calls_changes_no_answer_around_verbs() {
    for_each_case(|case| {
        let caller = case
            .random
            .pattern_with("(?&g) (?&g)(*THEN) (*PRUNE)(?&g) (?&g)*(*SKIP) (*COMMIT)");
        let called = case.random.pattern(Flavor::Pcre);
        case.memo_agrees_on(&format!("{caller}(?(DEFINE)(?<g>{called}))"))
    });
}

#[test]
fn the_memo_changes_no_answer_as_the_search_start_moves() {
    for_each_case(|case| {
        let pattern = case.random.pattern_with(r"\G \G (?!\G) (?:\G|a)");
        case.memo_agrees_on(&pattern)
    });
}

#[test]
fn tiny_chunks_give_the_answers_of_one_slice() {
    for_each_case(|case| {
        let text = case.text.clone();
        let chunked = case.chunked(&text);
        let expected = all_matches(searcher(&case.plain, text.as_str()))?;
        assert_eq!(
            all_matches(searcher(&case.fast, &chunked))?,
            expected,
            "{}",
            case.label()
        );
        let memoized = case
            .builder
            .build_with(Tuning {
                memo: Some(true),
                ..Tuning::default()
            })
            .unwrap();
        let mut plain = searcher(&case.plain, text.as_str());
        let mut others = [
            searcher(&case.fast, &chunked),
            searcher(&memoized, &chunked),
        ];
        for bounded in [true, false, true, false, true] {
            let range = case.range();
            let found = if bounded {
                plain.find(range.clone())
            } else {
                plain.find_starting_in(range.clone())
            }?;
            let expected = groups(&mut plain, found)?;
            for other in &mut others {
                let found = if bounded {
                    other.find(range.clone())
                } else {
                    other.find_starting_in(range.clone())
                }?;
                assert_eq!(
                    groups(other, found)?,
                    expected,
                    "{} in {range:?}, bounded: {bounded}",
                    case.label()
                );
            }
        }
        Ok(())
    });
}

#[test]
fn searching_backwards_finds_the_last_start() {
    for_each_case(|case| {
        let facts = &case.fast.core().facts;
        if facts.search_start || facts.verbs {
            return Err(SearchError::Cancelled);
        }
        let range = case.range();
        let chunked = case.chunked(&case.text.clone());
        let mut plain = searcher(&case.plain, case.text.as_str());
        let mut expected = None;
        for start in range.clone() {
            let found = plain.find_starting_in(start..start + 1)?;
            expected = groups(&mut plain, found)?.or(expected);
        }
        let mut fast = searcher(&case.fast, &chunked);
        let found = fast.rfind(range.clone())?;
        assert_eq!(
            groups(&mut fast, found)?,
            expected,
            "{} in {range:?}",
            case.label()
        );
        Ok(())
    });
}

#[test]
fn crlf_is_searched_as_lf() {
    for_each_case(|case| {
        let (mut raw, mut offsets) = (String::new(), Vec::new());
        for c in case.text.clone().chars() {
            offsets.extend((0..c.len_utf8()).map(|_| raw.len()));
            if c == '\n' && (raw.ends_with('\r') || case.random.below(4) > 0) {
                raw.push('\r');
            }
            raw.push(c);
        }
        offsets.push(raw.len());
        let mut expected = all_matches(searcher(&case.plain, case.text.as_str()))?;
        expected
            .iter_mut()
            .flatten()
            .flatten()
            .for_each(|span| *span = offsets[span.start]..offsets[span.end]);
        assert_eq!(
            all_matches(searcher(&case.fast, raw.as_str()).crlf(true))?,
            expected,
            "{}",
            case.label()
        );
        let chunked = case.chunked(&raw);
        assert_eq!(
            all_matches(searcher(&case.fast, &chunked).crlf(true))?,
            expected,
            "{}",
            case.label()
        );
        Ok(())
    });
}

#[test]
fn a_pattern_that_stays_in_line_can_search_lines_apart() {
    for_each_case(|case| {
        if !case.fast.stays_in_line() {
            return Ok(());
        }
        let starts = |text: &str| -> Answer<Vec<_>> {
            let mut searcher = searcher(&case.fast, text);
            (0..text.len())
                .map(|at| {
                    Ok(searcher
                        .find_starting_in(at..at + 1)?
                        .map(|span| span.end - at))
                })
                .collect()
        };
        let apart = case
            .text
            .split_inclusive('\n')
            .map(starts)
            .collect::<Answer<Vec<_>>>()?
            .concat();
        assert_eq!(apart, starts(&case.text)?, "{}", case.label());
        Ok(())
    });
}

#[test]
fn a_scanner_finds_the_earliest_match_then_the_first_pattern() {
    for_each_case(|case| {
        let flavor = case.fast.flavor();
        let text = case.text.as_str();
        let mut patterns: Vec<_> = (0..case.random.below(5))
            .map(|_| case.random.pattern(flavor))
            .collect();
        patterns.push(case.fast.as_str().to_owned());
        patterns.retain(|pattern| !pattern.contains(r"\K"));
        let scanner = Scanner::new(
            patterns
                .iter()
                .map(|pattern| LazyRegex::new(pattern, flavor)),
        );
        let mut line = ScanLine::new();
        line.set_text(text);
        line.cancel_on(Cancel::new().with_deadline(Instant::now() + Duration::from_millis(200)));
        // Verbs can make a search from one position pass over a match that a search from the next one finds.
        let step = if patterns.concat().contains("(*") {
            usize::MAX
        } else {
            3
        };
        for (from, _) in text.char_indices().step_by(step).take(8) {
            let mut all = Vec::new();
            for (index, pattern) in patterns.iter().enumerate() {
                let Ok(regex) = RegexBuilder::new(pattern).flavor(flavor).build_with(PLAIN) else {
                    continue;
                };
                let mut plain = searcher(&regex, text);
                let found = plain.find(from..text.len())?;
                all.extend(groups(&mut plain, found)?.map(|groups| (index, groups)));
            }
            let expected = all
                .into_iter()
                .min_by_key(|(_, groups)| groups[0].clone().map(|span| span.start));
            let found = scanner.find(&mut line, from, Anchors::ALL)?;
            let found = found.map(|found| {
                (
                    found.pattern,
                    (0..line.group_count())
                        .map(|group| line.group(group))
                        .collect(),
                )
            });
            assert_eq!(
                found, expected,
                "{patterns:?} in {flavor} on {text:?} from {from}"
            );
        }
        Ok(())
    });
}
