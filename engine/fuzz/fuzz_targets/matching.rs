//! Runs a pattern in ways that have to agree with the plain backtracker.

#![no_main]

use std::ops::Range;

use lariat_engine::{Flavor, Haystack, Regex, RegexBuilder, translate};
use lariat_engine_fuzz::{Case, soon};

/// A text with each character in a chunk of its own.
struct Chopped<'a>(&'a str);

impl Haystack for Chopped<'_> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        let start = self.0.floor_char_boundary(at);
        (&self.0[start..self.0.ceil_char_boundary(start + 1)], start)
    }
}

/// The groups of every match, unless that takes too long.
fn all_groups(regex: &Regex, text: &(impl Haystack + ?Sized)) -> Option<Vec<Option<Range<usize>>>> {
    let (mut searcher, mut groups) = (regex.searcher(text).cancel_on(soon()), Vec::new());
    while searcher.next_match().ok()?.is_some() {
        let captures = searcher.captures().ok()?;
        assert!(
            (0..captures.len())
                .all(|group| captures.span(group).is_some() == captures.text(group).is_some())
        );
        groups.extend((0..captures.len()).map(|group| captures.span(group)));
        assert!(
            groups.len() <= 3 * (text.len() + 1) * captures.len(),
            "the search does not advance"
        );
    }
    Some(groups)
}

/// Whether the flavor steps from match to match, or takes lines, in a way that a translation leaves behind.
fn has_own_habits(flavor: Flavor) -> bool {
    use Flavor::*;
    matches!(flavor, Vim | Sed | Ere | JavaScript | Python | Boost)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(case @ Case { pattern, text, .. }) = Case::new(data) else {
        return;
    };
    let (Ok(plain), Ok(regex)) = (case.builder().build_plain(), case.builder().build()) else {
        return;
    };
    let Some(expected) = all_groups(&plain, text) else {
        return;
    };
    // Each search has what the earlier ones have learnt, and so may be run by another method.
    for _ in 0..3 {
        let searches = [all_groups(&regex, text), all_groups(&regex, &Chopped(text))];
        for found in searches.into_iter().flatten() {
            assert_eq!(found, expected, "{} {pattern:?} on {text:?}", case.flavor);
        }
    }
    let is_match = Ok(!expected.is_empty());
    assert_eq!(
        regex.is_match(text),
        is_match,
        "{} {pattern:?} on {text:?}",
        case.flavor
    );
    // Translating is slow, so few inputs ask for it.
    if case.options & 0x3f == 0x3c
        && !has_own_habits(case.flavor)
        && !has_own_habits(case.other_flavor)
        && let Ok(translation) = translate(pattern, case.flavor, case.other_flavor)
        && let Ok(copy) = RegexBuilder::new(&translation)
            .flavor(case.other_flavor)
            .build()
        && let Some(translated) = all_groups(&copy, text)
    {
        assert_eq!(
            translated, expected,
            "{} {pattern:?} as {} {translation:?} on {text:?}",
            case.flavor, case.other_flavor
        );
    }
});
