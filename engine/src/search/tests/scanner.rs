//! A scanner answers as if it searched with each of its patterns in turn.

use super::case::{
    Case, Groups, Skipped, TIME_LIMIT, cancel_after, for_each_case, groups_after, searcher,
};
use crate::matcher::Tuning;
use crate::{Anchors, LazyRegex, Regex, RegexBuilder, ScanLine, Scanner};

/// The index of a pattern, and the groups of its match.
type Winner = (usize, Groups);

struct Pattern {
    source: String,
    /// `None` if it is not valid.
    plain: Option<Regex>,
}

/// The case's own pattern, after up to four others.
fn random_patterns(case: &mut Case) -> Vec<Pattern> {
    let flavor = case.fast.flavor();
    let others = case.random.below(5);
    let mut sources: Vec<_> = (0..others).map(|_| case.random.pattern(flavor)).collect();
    sources.push(case.fast.as_str().to_owned());
    let compile = |source: String| {
        let mut builder = RegexBuilder::new(&source);
        let plain = builder.flavor(flavor).build_with(Tuning::PLAIN).ok();
        Pattern { source, plain }
    };
    // A scanner goes by where an attempt starts, which the span of such a match does not show.
    let moves_start = |pattern: &Pattern| pattern.plain.as_ref().is_some_and(Regex::may_move_start);
    sources
        .into_iter()
        .map(compile)
        .filter(|pattern| !moves_start(pattern))
        .collect()
}

fn search_with_each(
    patterns: &[Pattern],
    text: &str,
    from: usize,
) -> Result<Option<Winner>, Skipped> {
    let mut matches = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        if let Some(regex) = &pattern.plain {
            let mut plain = searcher(regex, text);
            let groups = groups_after(&mut plain, |plain| plain.find(from..text.len()))?;
            matches.extend(groups.map(|groups| (index, groups)));
        }
    }
    let start = |(_, groups): &Winner| groups[0].as_ref().map(|span| span.start);
    Ok(matches.into_iter().min_by_key(start))
}

fn scan(scanner: &Scanner, line: &mut ScanLine, from: usize) -> Result<Option<Winner>, Skipped> {
    let found = scanner.find(line, from, Anchors::ALL)?;
    let groups = (0..line.group_count()).map(|group| line.group(group));
    Ok(found.map(|found| (found.pattern, groups.collect())))
}

#[test]
fn a_scanner_finds_the_earliest_match_then_the_first_pattern() {
    for_each_case(|case| {
        let flavor = case.fast.flavor();
        let patterns = random_patterns(case);
        let sources: Vec<_> = patterns.iter().map(|pattern| &pattern.source).collect();
        let scanner = Scanner::new(sources.iter().map(|source| LazyRegex::new(source, flavor)));
        let text = case.text.as_str();
        let mut line = ScanLine::new();
        line.set_text(text);
        line.cancel_on(cancel_after(10 * TIME_LIMIT));

        // Verbs can make a search from one position pass over a match that a search from the next one finds.
        let mut regexes = patterns.iter().filter_map(|pattern| pattern.plain.as_ref());
        let has_verbs = regexes.any(|regex| regex.core().facts.verbs);
        let scans = if has_verbs { 1 } else { 8 };
        for (from, _) in text.char_indices().step_by(3).take(scans) {
            let expected = search_with_each(&patterns, text, from)?;
            let found = scan(&scanner, &mut line, from)?;
            assert_eq!(
                found, expected,
                "{sources:?} in {flavor} on {text:?} from {from}"
            );
        }
        Ok(())
    });
}
