//! Reads a template and expands it.

#![no_main]

use lariat_engine::{Flavor, RegexBuilder, Template};
use lariat_engine_fuzz::{Case, check_remark, check_tokens};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(Case { flavor, text, template: source, .. }) = Case::new(data) else { return };
    let pattern = if matches!(flavor, Flavor::NEdit | Flavor::Are) { "(.)(.+)?" } else { "(.)(?<n>.+)?" };
    let regex = RegexBuilder::new(pattern).flavor(flavor).build().unwrap();
    match Template::new(source, &regex) {
        Err(error) => check_remark(source, error.span(), error.message()),
        Ok(template) => {
            check_tokens(source, template.tokens());
            // Nested substitutions multiply the length of the result by that of the text.
            let _ = regex.replace_all(&text[..text.floor_char_boundary(12)], &template);
        }
    }
});
