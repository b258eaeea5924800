//! Compiles every regex of a grammar, to find its mistakes before any text runs into them.

use lariat_engine::LazyRegex;

use super::model::{Grammar, RulePattern};
use super::preprocess::compile;
use crate::config::Problem;
use crate::syntax::bad_pattern::BadPattern;

#[derive(Default)]
pub struct CheckReport {
    pub pattern_count: usize,
    /// One for each regex that does not compile, by line.
    pub problems: Vec<Problem>,
}

impl Grammar {
    pub fn check(&self) -> CheckReport {
        let mut report = CheckReport::default();
        self.visit(|rule| {
            if let Some(opener) = rule.opener() {
                report.add(opener, &opener.regex);
            }
            if let Some(closer) = rule.closer() {
                report.add(closer, &compile(&closer.with_back_references(|_| "x")));
            }
        });
        report.problems.sort_by_key(|problem| problem.line);
        report.problems.dedup();
        report
    }
}

impl CheckReport {
    fn add(&mut self, pattern: &RulePattern, regex: &LazyRegex) {
        self.pattern_count += 1;
        if let Err(error) = regex.get() {
            let cause = BadPattern::new(&pattern.source, error);
            self.problems.push(pattern.problem(cause));
        }
    }
}
