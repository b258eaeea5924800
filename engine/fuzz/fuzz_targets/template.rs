//! Reads a template, explains it, translates it and expands it.

#![no_main]

use lariat_engine::{Flavor, RegexBuilder, Template, Translation, explain_template};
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
            for line in explain_template(source, &regex).unwrap().lines() {
                check_remark(source, line.span.clone(), &line.text);
            }
            let to = Flavor::ALL[data.len() % Flavor::ALL.len()];
            let translation = Translation::idiomatic(pattern, flavor, to).unwrap();
            if let Err(error) = translation.with_template(source) {
                check_remark(source, error.span(), error.message());
            }
            // An inner pattern can take exponential time, and has to stop when told to.
            let mut searcher = regex.searcher(text).cancel_on(soon());
            while let Ok(Some(_)) = searcher.next_match() {
                let _ = searcher.expand(&template, &mut String::new());
            }
        }
    }
});
