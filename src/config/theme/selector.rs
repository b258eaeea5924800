//! TextMate scope selectors, such as `source.rust string - string.regexp, comment`. Themes, injections,
//! highlight patterns and scoped searches all choose text with them.

/// Brackets and minus signs nest no deeper than this.
const MAX_NESTING: usize = 32;

/// One or more alternatives, each a test on a stack of scopes (outermost first).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selector {
    alternatives: Vec<(Priority, Test)>,
}

/// Which side of a tie an injection takes: `L:`, nothing or `R:`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Priority {
    Left,
    Normal,
    Right,
}

/// How closely a selector describes the innermost scope. The greater is the closer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// Of its last name: `string.quoted` has two.
    name_parts: usize,
    ancestors: usize,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{kind} in the scope selector `{selector}`")]
pub struct SelectorError {
    kind: SelectorErrorKind,
    selector: String,
}

#[derive(Clone, Debug, thiserror::Error)]
enum SelectorErrorKind {
    #[error("unexpected `{0}`")]
    Unexpected(String),
    #[error("a scope name is missing")]
    MissingName,
    #[error("a scope name is missing after `-`")]
    MissingNameAfterMinus,
    #[error("an unclosed `(`")]
    Unclosed,
    #[error("too many nested brackets")]
    TooDeep,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Test {
    /// These scopes occur in this order, with any others between them.
    Path(Vec<String>),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

impl Selector {
    /// Reads a selector that a user wrote, refusing what makes no sense.
    pub fn parse(source: &str) -> Result<Selector, SelectorError> {
        let mut parser = Parser::new(source);
        let selector = parser.selector(&[",", "|"]);
        if let Some(token) = parser.peek() {
            parser.complain(SelectorErrorKind::Unexpected(token.to_owned()));
        }
        match parser.first_error {
            None => Ok(selector),
            Some(kind) => Err(SelectorError {
                kind,
                selector: source.to_owned(),
            }),
        }
    }

    /// Reads a grammar's selector as VS Code does, passing over whatever it does not understand.
    pub fn lenient(source: &str) -> Selector {
        Parser::new(source).selector(&[","])
    }

    pub fn matches(&self, scopes: &[&str]) -> bool {
        self.priorities(scopes).next().is_some()
    }

    /// The priority of each alternative that matches.
    pub fn priorities<'a>(&'a self, scopes: &'a [&str]) -> impl Iterator<Item = Priority> + 'a {
        self.alternatives
            .iter()
            .filter(|(_, test)| test.holds(scopes))
            .map(|(priority, _)| *priority)
    }

    /// `None` unless the selector matches by naming the innermost scope.
    pub(super) fn rank(&self, scopes: &[&str]) -> Option<Rank> {
        self.alternatives
            .iter()
            .filter_map(|(_, test)| test.rank(scopes))
            .max()
    }
}

impl Test {
    fn holds(&self, scopes: &[&str]) -> bool {
        match self {
            Test::Path(names) => occur_in_order(names, scopes),
            Test::Not(test) => !test.holds(scopes),
            Test::All(tests) => tests.iter().all(|test| test.holds(scopes)),
            Test::Any(tests) => tests.iter().any(|test| test.holds(scopes)),
        }
    }

    fn rank(&self, scopes: &[&str]) -> Option<Rank> {
        match self {
            Test::Path(names) => {
                let (name, ancestors) = names.split_last()?;
                let (scope, outer) = scopes.split_last()?;
                let holds = covers(name, scope) && occur_in_order(ancestors, outer);
                holds.then(|| Rank {
                    name_parts: name.split('.').count(),
                    ancestors: ancestors.len(),
                })
            }
            Test::Not(_) => None,
            Test::All(tests) | Test::Any(tests) => {
                let best = tests.iter().filter_map(|test| test.rank(scopes)).max()?;
                self.holds(scopes).then_some(best)
            }
        }
    }
}

fn occur_in_order(names: &[String], scopes: &[&str]) -> bool {
    let mut scopes = scopes.iter();
    names
        .iter()
        .all(|name| scopes.any(|scope| covers(name, scope)))
}

/// `string` covers `string.quoted`, but not `stringent`.
pub fn covers(name: &str, scope: &str) -> bool {
    scope
        .strip_prefix(name)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Always gives a selector, and notes the first mistake for callers that care.
struct Parser<'a> {
    rest: &'a str,
    first_error: Option<SelectorErrorKind>,
}

fn is_name_start(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | ':')
}

impl<'a> Parser<'a> {
    fn new(source: &'a str) -> Self {
        Parser {
            rest: source,
            first_error: None,
        }
    }

    fn complain(&mut self, kind: SelectorErrorKind) {
        self.first_error.get_or_insert(kind);
    }

    /// The next token. Characters that start none are passed over.
    fn peek(&mut self) -> Option<&'a str> {
        loop {
            let first = self.rest.chars().next()?;
            let length = match first {
                'L' | 'R' if self.rest[1..].starts_with(':') => 2,
                ',' | '|' | '-' | '(' | ')' => 1,
                _ if is_name_start(first) => self
                    .rest
                    .find(|c| !is_name_start(c) && c != '-')
                    .unwrap_or(self.rest.len()),
                _ => {
                    // `>` (a direct child) is read as any descendant, and `&` is what adjacency means anyway.
                    if !first.is_whitespace() && !matches!(first, '>' | '&' | '+') {
                        self.complain(SelectorErrorKind::Unexpected(first.into()));
                    }
                    self.rest = &self.rest[first.len_utf8()..];
                    continue;
                }
            };
            return Some(&self.rest[..length]);
        }
    }

    fn take_if(&mut self, wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
        let token = self.peek().filter(|token| wanted(token))?;
        self.rest = &self.rest[token.len()..];
        Some(token)
    }

    fn eat(&mut self, tokens: &[&str]) -> bool {
        self.take_if(|token| tokens.contains(&token)).is_some()
    }

    fn selector(&mut self, separators: &[&str]) -> Selector {
        let mut alternatives = Vec::new();
        while self.peek().is_some() {
            let priority = match self.take_if(|token| matches!(token, "L:" | "R:")) {
                Some("L:") => Priority::Left,
                Some(_) => Priority::Right,
                None => Priority::Normal,
            };
            alternatives.push((priority, self.conjunction(0)));
            if !self.eat(separators) {
                break;
            }
        }
        if alternatives.is_empty() {
            self.complain(SelectorErrorKind::MissingName);
        }
        Selector { alternatives }
    }

    fn conjunction(&mut self, depth: usize) -> Test {
        let mut tests: Vec<Test> = std::iter::from_fn(|| self.operand(depth)).collect();
        if tests.is_empty() {
            self.complain(SelectorErrorKind::MissingName);
        }
        if tests.len() == 1 {
            tests.swap_remove(0)
        } else {
            Test::All(tests)
        }
    }

    fn operand(&mut self, depth: usize) -> Option<Test> {
        if depth > MAX_NESTING {
            self.complain(SelectorErrorKind::TooDeep);
            self.rest = "";
            return None;
        }
        if self.eat(&["-"]) {
            let Some(negated) = self.operand(depth + 1) else {
                self.complain(SelectorErrorKind::MissingNameAfterMinus);
                // As in VS Code, a lone minus matches nothing.
                return Some(Test::Any(Vec::new()));
            };
            return Some(Test::Not(Box::new(negated)));
        }
        if self.eat(&["("]) {
            let mut tests = vec![self.conjunction(depth + 1)];
            while self.eat(&["|", ","]) {
                while self.eat(&["|", ","]) {}
                tests.push(self.conjunction(depth + 1));
            }
            if !self.eat(&[")"]) {
                self.complain(SelectorErrorKind::Unclosed);
            }
            return Some(Test::Any(tests));
        }
        let names = std::iter::from_fn(|| self.take_if(|token| token.starts_with(is_name_start)));
        let names: Vec<String> = names.map(String::from).collect();
        (!names.is_empty()).then_some(Test::Path(names))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn selectors_match_stacks_of_scopes() {
        let scopes = [
            "source.js",
            "string.template.js",
            "meta.embedded",
            "constant.numeric",
        ];
        let cases = [
            ("string", true),
            ("str", false),
            ("string.template.js.x", false),
            ("source constant", true),
            ("constant source", false),
            ("comment, string", true),
            ("comment | keyword", false),
            ("string - meta.embedded", false),
            ("source - (comment | keyword)", true),
            ("-comment", true),
            ("L:source > constant", true),
        ];
        for (source, matches) in cases {
            assert_eq!(
                Selector::parse(source).unwrap().matches(&scopes),
                matches,
                "{source}"
            );
        }
    }

    #[test]
    fn mistakes_are_named() {
        let deep = "(".repeat(100_000);
        let cases = [
            ("", "missing"),
            ("a -", "missing"),
            ("(a", "unclosed"),
            ("a)", "unexpected `)`"),
            ("a é", "unexpected `é`"),
            (&deep, "too many nested"),
        ];
        for (source, words) in cases {
            assert!(
                Selector::parse(source)
                    .unwrap_err()
                    .to_string()
                    .contains(words),
                "{source}"
            );
        }
    }
}
