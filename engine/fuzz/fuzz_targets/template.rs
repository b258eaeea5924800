//! Reads a template and expands it.

#![no_main]

use lariat_engine::{Flavor, RegexBuilder, Template};
use lariat_engine_fuzz::{Case, check_remark, check_tokens, soon};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(Case {
        flavor,
        text,
        template: source,
        ..
    }) = Case::new(data)
    else {
        return;
    };
    let pattern = match flavor {
        Flavor::NEdit | Flavor::Are | Flavor::Ere => "(.)(.+)?",
        Flavor::Vim | Flavor::Sed => r"\(.\)\(.\+\)\?",
        Flavor::Python => "(.)(?P<n>.+)?",
        _ => "(.)(?<n>.+)?",
    };
    let regex = RegexBuilder::new(pattern).flavor(flavor).build().unwrap();
    match Template::new(source, &regex) {
        Err(error) => check_remark(source, error.span(), error.message()),
        Ok(template) => {
            check_tokens(source, template.tokens());
            // An inner pattern can take exponential time, and has to stop when told to.
            let mut searcher = regex.searcher(text).cancel_on(soon());
            while let Ok(Some(_)) = searcher.next_match() {
                let _ = searcher.expand(&template, &mut String::new());
            }
        }
    }
});
