//! No fast path changes an answer, and nor does the memo.

use super::case::{Case, Skipped, all_matches, all_spans, for_each_case, searcher};
use crate::Flavor;
use crate::matcher::simd::Level;
use crate::matcher::strategy::Method;
use crate::matcher::tuning::{MemoUse, Tuning};

fn assert_same_matches(case: &Case, tunings: &[Tuning]) -> Result<(), Skipped> {
    let expected = case.expected_matches()?;
    for &tuning in tunings {
        let regex = case.regex_with(tuning);
        // The second search has what the first one learnt.
        for _ in 0..2 {
            let found = all_matches(searcher(&regex, case.text.as_str()))?;
            assert_eq!(found, expected, "{} with {tuning:?}", case.label());
            let spans = all_spans(searcher(&regex, case.text.as_str()))?;
            assert!(
                spans
                    .iter()
                    .eq(expected.iter().flat_map(|groups| &groups[0])),
                "{} with {tuning:?} finds {spans:?}",
                case.label()
            );
            let is_match = regex.is_match(&case.text)?;
            assert_eq!(
                is_match,
                !spans.is_empty(),
                "{} with {tuning:?}",
                case.label()
            );
        }
    }
    Ok(())
}

fn with_memo(tuning: Tuning) -> Tuning {
    Tuning {
        memo: MemoUse::Always,
        ..tuning
    }
}

fn assert_same_matches_for_pattern(case: &mut Case, pattern: &str) -> Result<(), Skipped> {
    case.replace_pattern(Flavor::Pcre, pattern);
    assert_same_matches(case, &[with_memo(Tuning::default()), Tuning::default()])
}

#[test]
fn no_fast_path_changes_an_answer_alone() {
    let none = Tuning::PLAIN;
    let tunings = [
        Tuning {
            rewrite: true,
            ..none
        },
        Tuning {
            shortcuts: true,
            ..none
        },
        Tuning {
            bounds: true,
            ..none
        },
        Tuning {
            prefilter: true,
            ..none
        },
        Tuning {
            prefilter: true,
            dfa: true,
            ..none
        },
    ];
    for_each_case(|case| assert_same_matches(case, &tunings));
}

#[test]
fn no_fast_path_changes_an_answer_among_the_others() {
    let all = Tuning::default();
    let tunings = [
        Tuning { dfa: false, ..all },
        Tuning {
            level: Level::Portable,
            ..all
        },
        Tuning {
            memo: MemoUse::Never,
            ..all
        },
        all,
    ];
    for_each_case(|case| assert_same_matches(case, &tunings));
}

fn each_method(tuning: Tuning) -> [Tuning; 3] {
    Method::ALL.map(|method| Tuning {
        dfa: true,
        method: Some(method),
        ..tuning
    })
}

#[test]
fn no_method_changes_an_answer() {
    let tunings = [Tuning::PLAIN, Tuning::default()].map(each_method);
    for_each_case(|case| assert_same_matches(case, tunings.as_flattened()));
}

#[test]
fn no_method_changes_an_answer_for_regular_patterns() {
    let tunings = [&each_method(Tuning::default())[..], &[Tuning::default()]].concat();
    for_each_case(|case| {
        case.make_regular();
        assert_same_matches(case, &tunings)
    });
}

#[test]
fn what_is_learnt_on_some_texts_changes_no_answer_on_others() {
    for_each_case(|case| {
        if case.random.one_in(2) {
            case.make_regular();
        }
        for _ in 0..20 {
            let max_pieces = if case.random.one_in(5) { 60 } else { 12 };
            case.text = case.random.text(max_pieces);
            let expected = case.expected_matches()?;
            let is_match = case.fast.is_match(&case.text)?;
            assert_eq!(is_match, !expected.is_empty(), "{}", case.label());
            let found = all_matches(searcher(&case.fast, case.text.as_str()))?;
            assert_eq!(found, expected, "{}", case.label());
        }
        Ok(())
    });
}

#[test]
fn the_prefilters_for_many_branches_change_no_answer() {
    let portable = Tuning {
        level: Level::Portable,
        ..Tuning::default()
    };
    for_each_case(|case| {
        let pattern = case.random.many_branches();
        case.replace_pattern(Flavor::Pcre, &pattern);
        case.text = case.random.text(300);
        assert_same_matches(case, &[Tuning::default(), portable])
    });
}

#[test]
fn the_memo_changes_no_answer() {
    let tunings = [Tuning::PLAIN, Tuning::default()].map(with_memo);
    for_each_case(|case| assert_same_matches(case, &tunings));
}

#[test]
fn looking_from_the_end_changes_no_answer() {
    for_each_case(|case| {
        let [first, second] = [(); 2].map(|()| case.random.pattern(Flavor::Pcre));
        let pattern = format!(r"(?:{first})\w*(?:{second})\W*\Z");
        assert_same_matches_for_pattern(case, &pattern)
    });
}

#[test]
fn the_memo_changes_no_answer_around_verbs() {
    const VERBS: &str = "(*THEN) (*THEN) (*PRUNE) (*SKIP) (*COMMIT)";
    for_each_case(|case| {
        let pattern = case.random.pattern_with(VERBS);
        assert_same_matches_for_pattern(case, &pattern)
    });
}

#[test]
fn the_memo_changes_no_answer_as_the_search_start_moves() {
    for_each_case(|case| {
        let pattern = case.random.pattern_with(r"\G \G (?!\G) (?:\G|a)");
        assert_same_matches_for_pattern(case, &pattern)
    });
}

#[test]
fn writing_out_calls_changes_no_answer_around_verbs() {
    const CALLS_AND_VERBS: &str = "(?&g) (?&g)(*THEN) (*PRUNE)(?&g) (?&g)*(*SKIP) (*COMMIT)";
    for_each_case(|case| {
        let caller = case.random.pattern_with(CALLS_AND_VERBS);
        let called = case.random.pattern(Flavor::Pcre);
        assert_same_matches_for_pattern(case, &format!("{caller}(?(DEFINE)(?<g>{called}))"))
    });
}

#[test]
fn no_fast_path_changes_an_answer_under_the_rules_of_javascript() {
    let tunings = [with_memo(Tuning::default()), Tuning::default()];
    for_each_case(|case| {
        let pattern = case.random.pattern(Flavor::JavaScript);
        case.replace_pattern(Flavor::JavaScript, pattern.trim_start_matches("(?i)"));
        assert_same_matches(case, &tunings)
    });
}
