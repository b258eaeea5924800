//! Turns a parsed file into a grammar. Other editors' grammars are read as VS Code reads them: what is
//! malformed is passed over in silence. Our TOML form adds shorthands, and its mistakes are reported.

use std::collections::BTreeMap;
use std::sync::Arc;

use lariat_engine::LazyRegex;
use rustc_hash::FxHashMap;

use super::model::{Entry, Grammar, Repository, Rule, RuleKind, RulePattern};
use super::preprocess::compile;
use crate::config::theme::Selector;
use crate::config::{Problem, suggestion};
use crate::syntax::document::Document;
use crate::syntax::node::{Node, Value};

/// The top-level keys of a grammar.
pub const KEYS: [&str; 5] = [
    "scopeName",
    "patterns",
    "repository",
    "injections",
    "injectionSelector",
];

const RULE_KEYS: [&str; 16] = [
    "match",
    "begin",
    "end",
    "while",
    "name",
    "contentName",
    "captures",
    "beginCaptures",
    "endCaptures",
    "whileCaptures",
    "patterns",
    "include",
    "repository",
    "applyEndPatternLast",
    "embed",
    "comment",
];

const CAPTURE_KEYS: [&str; 3] = ["name", "contentName", "patterns"];

/// The `end` of a rule that has none: a noncharacter, so that it never matches.
const NEVER: &str = "\u{ffff}";

impl Grammar {
    /// Reads a whole grammar file.
    pub fn load(document: Document, problems: &mut Vec<Problem>) -> Option<Grammar> {
        let tree = document.parse(problems);
        let document = Arc::new(document);
        let mut grammar = Grammar::default();
        grammar.merge(&document, tree.present()?, problems);
        if grammar.scope.is_empty() {
            let cause = "not a grammar: it has no scopeName";
            problems.push(Problem::new(&document.path, cause));
            return None;
        }
        Some(grammar)
    }

    /// Lays what a file says over this grammar. Repository rules are replaced one by one.
    pub fn merge(&mut self, document: &Arc<Document>, tree: &Node, problems: &mut Vec<Problem>) {
        let mut reader = GrammarReader {
            document,
            is_toml: document.is_toml(),
            regexes: FxHashMap::default(),
            included_names: Vec::new(),
            defined_names: Vec::new(),
            problems,
        };
        if let Some(scope) = reader.text(tree, "scopeName") {
            self.scope = scope.to_owned();
        }
        if let Some(patterns) = tree.get("patterns").present() {
            self.root = reader.group(patterns);
        }
        let repository = tree.get("repository");
        self.repository.extend(reader.repository(repository));
        for (selector, rule) in tree.get("injections").entries() {
            let injection = (Selector::lenient(selector), reader.rule(rule));
            self.injections.push(injection);
        }
        if let Some(selector) = reader.text(tree, "injectionSelector") {
            self.injection_selector = Some(Selector::lenient(selector));
        }
        self.has_inner_repositories |= reader.defined_names.len() > repository.entries().len();
        reader.check_includes(&self.repository);
    }
}

struct GrammarReader<'a> {
    document: &'a Arc<Document>,
    /// Only our own notation has shorthands, and only its mistakes are reported.
    is_toml: bool,
    /// Grammars repeat their regexes a great deal, and each need compile only once.
    regexes: FxHashMap<&'a str, LazyRegex>,
    /// Each `#name` that is included, with the node to blame if no repository defines it.
    included_names: Vec<(&'a Node, &'a str)>,
    defined_names: Vec<&'a str>,
    problems: &'a mut Vec<Problem>,
}

impl<'a> GrammarReader<'a> {
    fn complain(&mut self, node: &Node, cause: &str) {
        if self.is_toml {
            self.problems.push(self.document.problem(node, cause));
        }
    }

    fn check_keys(&mut self, table: &Node, known: &[&str]) {
        if self.is_toml {
            self.document.check_keys(table, known, self.problems);
        }
    }

    /// `repository` is the grammar's own, with the rules that it inherits.
    fn check_includes(mut self, repository: &Repository) {
        for (node, name) in std::mem::take(&mut self.included_names) {
            if !repository.contains_key(name) && !self.defined_names.contains(&name) {
                let hint = suggestion(name, repository.keys().map(String::as_str));
                self.complain(
                    node,
                    &format!("the repository has no rule \"{name}\"{hint}"),
                );
            }
        }
    }

    /// As in JavaScript, an empty string counts as missing.
    fn text(&mut self, table: &'a Node, key: &str) -> Option<&'a str> {
        let node = table.get(key).present()?;
        if node.text().is_none() {
            self.complain(node, &format!("{key} should be a string"));
        }
        node.text().filter(|text| !text.is_empty())
    }

    fn repository(&mut self, table: &'a Node) -> Repository {
        let mut repository = Repository::default();
        for (name, rule) in table.entries() {
            self.defined_names.push(name);
            repository.insert(name.clone(), self.rule(rule));
        }
        repository
    }

    /// A rule that is only a list of patterns.
    fn group(&mut self, list: &'a Node) -> Arc<Rule> {
        Arc::new(Rule {
            patterns: self.entries(list),
            ..Rule::default()
        })
    }

    fn entries(&mut self, list: &'a Node) -> Vec<Entry> {
        if !matches!(list.value, Value::List(_) | Value::Null) {
            self.complain(list, "patterns should be a list");
        }
        list.items().iter().map(|node| self.entry(node)).collect()
    }

    fn entry(&mut self, node: &'a Node) -> Entry {
        let included = match node.text() {
            Some(shorthand) if self.is_toml => Some(shorthand),
            _ => self.text(node, "include"),
        };
        match included {
            Some(included) => self.include(node, included),
            None => Entry::Rule(self.rule(node)),
        }
    }

    fn include(&mut self, node: &'a Node, included: &'a str) -> Entry {
        if self.is_toml
            && let Some(name) = included.strip_prefix('#')
        {
            self.included_names.push((node, name));
        }
        Entry::Include(included.to_owned())
    }

    fn rule(&mut self, node: &'a Node) -> Arc<Rule> {
        if self.is_toml && matches!(node.value, Value::List(_)) {
            return self.group(node);
        }
        self.check_keys(node, &RULE_KEYS);
        let mut rule = Rule {
            kind: self.kind(node),
            ..self.names_and_patterns(node)
        };
        if self.is_toml {
            rule.embed = self.text(node, "embed").map(String::from);
        }
        if let RuleKind::Group = rule.kind {
            rule.repository = self.repository(node.get("repository"));
            if !rule.has_patterns
                && let Some(included) = self.text(node, "include")
            {
                rule.patterns.push(self.include(node, included));
            }
        }
        Arc::new(rule)
    }

    /// The parts that rules and captures have in common.
    fn names_and_patterns(&mut self, node: &'a Node) -> Rule {
        Rule {
            name: self.text(node, "name").map(String::from),
            content_name: self.text(node, "contentName").map(String::from),
            patterns: self.entries(node.get("patterns")),
            has_patterns: !node.get("patterns").is_null(),
            ..Rule::default()
        }
    }

    fn kind(&mut self, node: &'a Node) -> RuleKind {
        if self.text(node, "match").is_some() {
            return RuleKind::Match(self.pattern(node, "match", "captures"));
        }
        if node.get("begin").text().is_none() {
            if node.get("patterns").is_null() && node.get("include").is_null() {
                self.complain(node, "a rule needs match, begin, patterns or include");
            }
            return RuleKind::Group;
        }
        let begin = self.pattern(node, "begin", "beginCaptures");
        if self.text(node, "while").is_some() {
            let condition = self.pattern(node, "while", "whileCaptures");
            return RuleKind::BeginWhile { begin, condition };
        }
        // An empty `end` is a regex like any other: it matches at once.
        if node.get("end").text().is_none() {
            self.complain(node.get("begin"), "begin needs an end or a while");
        }
        RuleKind::BeginEnd {
            begin,
            end: self.pattern(node, "end", "endCaptures"),
            applies_end_last: node.get("applyEndPatternLast").is_true(),
        }
    }

    fn pattern(&mut self, rule: &'a Node, key: &str, captures_key: &str) -> RulePattern {
        let node = rule.get(key);
        let source = node.text().unwrap_or(NEVER);
        let regex = self
            .regexes
            .entry(source)
            .or_insert_with(|| compile(source));
        let captures = rule.get(captures_key).present();
        RulePattern {
            source: source.to_owned(),
            regex: regex.clone(),
            captures: self.captures(captures.unwrap_or(rule.get("captures"))),
            document: self.document.clone(),
            offset: node.offset(),
        }
    }

    /// They may be a list, or a table whose keys start with the group's number.
    fn captures(&mut self, table: &'a Node) -> Vec<(usize, Arc<Rule>)> {
        let mut by_group: BTreeMap<usize, &Node> = table.items().iter().enumerate().collect();
        for (key, node) in table.entries() {
            let digits = key.bytes().take_while(u8::is_ascii_digit).count();
            if let Ok(group) = key[..digits].parse() {
                by_group.insert(group, node);
            } else {
                self.complain(
                    node,
                    &format!("a capture's key is a group number, not \"{key}\""),
                );
            }
        }
        by_group
            .into_iter()
            .map(|(group, node)| (group, self.capture(node)))
            .collect()
    }

    fn capture(&mut self, node: &'a Node) -> Arc<Rule> {
        if self.is_toml
            && let Some(shorthand) = node.text()
        {
            return Arc::new(Rule {
                name: Some(shorthand.to_owned()),
                ..Rule::default()
            });
        }
        if !node.get("patterns").is_null() {
            return self.rule(node);
        }
        self.check_keys(node, &CAPTURE_KEYS);
        Arc::new(self.names_and_patterns(node))
    }
}
