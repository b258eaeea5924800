//! Everything that reads a pattern without running it.

#![no_main]

use lariat_engine::{Translation, explain, pattern_tokens, translate};
use lariat_engine_fuzz::{Case, check_remark, check_tokens};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(
        case @ Case {
            flavor, pattern, ..
        },
    ) = Case::new(data)
    else {
        return;
    };
    check_tokens(pattern, &pattern_tokens(pattern, flavor));
    if let Err(error) = case.builder().build() {
        check_remark(pattern, error.span(), error.message());
        assert!(!error.accepted_by().contains(&flavor));
    }
    let Ok(explanation) = explain(pattern, flavor) else {
        return;
    };
    explanation
        .lines()
        .iter()
        .for_each(|line| check_remark(pattern, line.span.clone(), &line.text));
    explanation
        .warnings()
        .iter()
        .for_each(|warning| check_remark(pattern, warning.span.clone(), &warning.text));
    if let Err(error) = translate(pattern, flavor, case.other_flavor) {
        check_remark(pattern, error.span(), error.message());
    }
    if let Err(error) = Translation::idiomatic(pattern, flavor, case.other_flavor) {
        check_remark(pattern, error.span(), error.message());
    }
});
