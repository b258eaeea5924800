//! Chunks, ranges, backward searches and CRLF change no answer.

use std::ops::Range;

use super::case::{Groups, Skipped, all_matches, all_spans, for_each_case, groups_after, searcher};
use super::generate::Random;
use crate::matcher::strategy::Method;
use crate::matcher::tuning::{MemoUse, Tuning};
use crate::{Haystack, Regex, Searcher};

/// A text in chunks of about three characters.
struct Chunked {
    text: String,
    starts: Vec<usize>,
}

impl Chunked {
    fn new(text: &str, random: &mut Random) -> Self {
        let boundaries = text.char_indices().map(|(at, _)| at);
        Self {
            text: text.to_owned(),
            starts: boundaries
                .filter(|&at| at == 0 || random.one_in(3))
                .collect(),
        }
    }
}

impl Haystack for Chunked {
    fn len(&self) -> usize {
        self.text.len()
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        assert!(at < self.len());
        let next = self.starts.partition_point(|&start| start <= at);
        let start = self.starts[next - 1];
        let end = self.starts.get(next).copied().unwrap_or(self.len());
        (&self.text[start..end], start)
    }
}

/// What a range bounds.
#[derive(Clone, Copy, Debug)]
enum Bounds {
    Match,
    Start,
}

fn find_in<H: Haystack + ?Sized>(
    searcher: &mut Searcher<H>,
    range: Range<usize>,
    bounds: Bounds,
) -> Result<Option<Groups>, Skipped> {
    groups_after(searcher, |searcher| match bounds {
        Bounds::Match => searcher.find(range),
        Bounds::Start => searcher.find_starting_in(range),
    })
}

#[test]
fn tiny_chunks_give_the_matches_of_one_slice() {
    for_each_case(|case| {
        let chunked = Chunked::new(&case.text, &mut case.random);
        let found = all_matches(searcher(&case.fast, &chunked))?;
        assert_eq!(found, case.expected_matches()?, "{}", case.label());
        Ok(())
    });
}

#[test]
fn the_dfa_gives_the_same_matches_in_chunks_and_in_ranges() {
    for_each_case(|case| {
        case.make_regular();
        let chunked = Chunked::new(&case.text, &mut case.random);
        let expected = all_spans(searcher(&case.plain, case.text.as_str()))?;
        for method in [Method::PrefilteredDfa, Method::Dfa] {
            let regex = case.regex_with(Tuning {
                method: Some(method),
                ..Tuning::default()
            });
            let found = all_spans(searcher(&regex, &chunked))?;
            assert_eq!(found, expected, "{} by {method:?}", case.label());
            let mut plain = searcher(&case.plain, chunked.text.as_str());
            let mut fast = searcher(&regex, &chunked);
            let mut range = 0..0;
            for bounds in [Bounds::Match, Bounds::Start] {
                for step in 0..8 {
                    // Most searches go on from the last match, so that some are answered from a batch.
                    if step % 4 == 0 {
                        range = case.random_range();
                    }
                    let expected = find_in(&mut plain, range.clone(), bounds)?;
                    let found = find_in(&mut fast, range.clone(), bounds)?;
                    assert_eq!(found, expected, "{}, {bounds:?} in {range:?}", case.label());
                    range.start = found
                        .and_then(|groups| groups[0].clone())
                        .map_or(0, |span| span.end);
                }
            }
        }
        Ok(())
    });
}

#[test]
fn a_searcher_may_be_given_ranges_in_any_order() {
    for_each_case(|case| {
        let chunked = Chunked::new(&case.text, &mut case.random);
        let memoizing = case.regex_with(Tuning {
            memo: MemoUse::Always,
            ..Tuning::default()
        });
        let mut plain = searcher(&case.plain, chunked.text.as_str());
        let mut others = [&case.fast, &memoizing].map(|regex| searcher(regex, &chunked));
        for bounds in [Bounds::Match, Bounds::Start].into_iter().cycle().take(5) {
            let range = case.random_range();
            let expected = find_in(&mut plain, range.clone(), bounds)?;
            for other in &mut others {
                let found = find_in(other, range.clone(), bounds)?;
                assert_eq!(found, expected, "{}, {bounds:?} in {range:?}", case.label());
            }
        }
        Ok(())
    });
}

#[test]
fn searching_backwards_finds_the_last_start() {
    for_each_case(|case| {
        // With these, whether a match starts somewhere depends on where the search started.
        let facts = &case.fast.core().facts;
        if facts.search_start || facts.verbs {
            return Err(Skipped);
        }
        let range = case.random_range();
        let mut plain = searcher(&case.plain, case.text.as_str());
        let mut expected = None;
        for start in range.clone() {
            expected = find_in(&mut plain, start..start + 1, Bounds::Start)?.or(expected);
        }
        let chunked = Chunked::new(&case.text, &mut case.random);
        let mut fast = searcher(&case.fast, &chunked);
        let found = groups_after(&mut fast, |fast| fast.rfind(range.clone()))?;
        assert_eq!(found, expected, "{} in {range:?}", case.label());
        Ok(())
    });
}

/// `text` with a CR before most LFs, and the new offset of each old one.
fn with_crs(text: &str, random: &mut Random) -> (String, Vec<usize>) {
    let mut crlf_text = String::new();
    let mut new_offsets = Vec::new();
    for c in text.chars() {
        new_offsets.extend(std::iter::repeat_n(crlf_text.len(), c.len_utf8()));
        // A CR that the text has already must stay visible.
        if c == '\n' && (crlf_text.ends_with('\r') || !random.one_in(4)) {
            crlf_text.push('\r');
        }
        crlf_text.push(c);
    }
    new_offsets.push(crlf_text.len());
    (crlf_text, new_offsets)
}

#[test]
fn crlf_is_searched_as_lf() {
    for_each_case(|case| {
        let (text, new_offsets) = with_crs(&case.text, &mut case.random);
        let mut expected = case.expected_matches()?;
        for span in expected.iter_mut().flatten().flatten() {
            *span = new_offsets[span.start]..new_offsets[span.end];
        }
        let in_slice = all_matches(searcher(&case.fast, text.as_str()).crlf(true))?;
        assert_eq!(in_slice, expected, "{}", case.label());
        let chunked = Chunked::new(&text, &mut case.random);
        let in_chunks = all_matches(searcher(&case.fast, &chunked).crlf(true))?;
        assert_eq!(in_chunks, expected, "{}", case.label());
        Ok(())
    });
}

/// For each offset, the distance to the end of the match that starts there.
fn match_lengths(regex: &Regex, text: &str) -> Result<Vec<Option<usize>>, Skipped> {
    let mut searcher = searcher(regex, text);
    let mut lengths = Vec::new();
    for at in 0..text.len() {
        let found = searcher.find_starting_in(at..at + 1)?;
        lengths.push(found.map(|span| span.end - at));
    }
    Ok(lengths)
}

#[test]
fn a_pattern_that_stays_in_line_can_search_lines_apart() {
    for_each_case(|case| {
        if case.fast.stays_in_line() {
            let mut apart = Vec::new();
            for line in case.text.split_inclusive('\n') {
                apart.extend(match_lengths(&case.fast, line)?);
            }
            let together = match_lengths(&case.fast, &case.text)?;
            assert_eq!(apart, together, "{}", case.label());
        }
        Ok(())
    });
}
