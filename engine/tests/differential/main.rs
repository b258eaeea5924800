//! Gives random patterns and texts to lariat and to the engine or tool that a flavor follows, which
//! is called its oracle. The tests are ignored by default, because the oracles must be installed:
//!
//!     cargo test -p lariat-engine --test differential -- --ignored --nocapture
//!
//! `LARIAT_SEED` is the first seed, and `LARIAT_CASES` the number of cases for each flavor.

mod generate;
mod oracle;

use lariat_engine::{Flavor, RegexBuilder, Template};

use generate::Case;
use oracle::{Comparison, Oracle};

/// The originals have faults of their own, which docs/fidelity.md lists.
const MOST_DIFFERENCES_PER_THOUSAND: usize = 3;

fn number_from_environment(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

/// lariat's answer, in the form in which the oracles give theirs.
fn answer(flavor: Flavor, comparison: Comparison, case: &Case) -> String {
    let Ok(regex) = RegexBuilder::new(&case.pattern).flavor(flavor).build() else {
        return oracle::REJECTED.to_owned();
    };
    let text = case.text.as_str();
    if comparison == Comparison::ReplaceAll {
        let template = Template::new(&case.template, &regex).unwrap();
        return regex.replace_all(text, &template).unwrap();
    }
    let Some(captures) = regex.captures(text).unwrap() else {
        return text.to_owned();
    };
    let groups: Vec<&str> = (0..captures.len())
        .map(|group| captures.text(group).unwrap_or_default())
        .collect();
    let found = captures.span(0).unwrap();
    let (before, after) = (&text[..found.start], &text[found.end..]);
    format!("{before}<{}>{after}", groups.join(","))
}

fn compare(flavor: Flavor) {
    let first = number_from_environment("LARIAT_SEED", 0);
    let seeds = first..first + number_from_environment("LARIAT_CASES", 5_000);
    let cases: Vec<Case> = seeds.map(|seed| Case::new(flavor, seed)).collect();
    let oracle = Oracle::of(flavor);
    let mut judged = 0;
    let mut differences = 0;
    for (case, expected) in cases.iter().zip(oracle.answers(&cases)) {
        // lariat accepts more than some originals do, such as a look-behind of any length.
        if expected == oracle::REJECTED {
            continue;
        }
        judged += 1;
        let got = answer(flavor, oracle.comparison, case);
        if got != expected {
            differences += 1;
            println!("{case:?}\n  original: {expected:?}\n  lariat:   {got:?}");
        }
    }
    println!("{}: {differences} of {judged} cases differ", flavor.name());
    assert!(judged * 2 > cases.len(), "the oracle rejects most cases");
    assert!(differences * 1000 <= judged * MOST_DIFFERENCES_PER_THOUSAND);
}

macro_rules! flavor_tests {
    ($($name:ident: $flavor:ident,)*) => {$(
        #[test]
        #[ignore = "it needs the original engine"]
        fn $name() {
            compare(Flavor::$flavor);
        }
    )*};
}

flavor_tests! {
    pcre_agrees_with_pcre2: Pcre,
    textmate_agrees_with_oniguruma: TextMate,
    are_agrees_with_tcl: Are,
    java_agrees_with_the_jdk: Java,
    vim_agrees_with_vim: Vim,
    sed_agrees_with_gnu_sed: Sed,
    ere_agrees_with_gnu_sed: Ere,
    javascript_agrees_with_node: JavaScript,
    python_agrees_with_python: Python,
    boost_agrees_with_boost: Boost,
}
