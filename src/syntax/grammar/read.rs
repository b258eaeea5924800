//! Turns a parsed file into a grammar. Other editors' grammars are read as VS Code reads them: what is
//! malformed is passed over in silence. Our TOML form adds shorthands, and its mistakes are reported.

use std::collections::BTreeMap;
use std::sync::Arc;

use lariat_engine::LazyRegex;
use rustc_hash::FxHashMap;

use super::{Entry, Grammar, Kind, Repository, Rule, Trigger, compile};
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

/// The `end` of a rule that has none: a noncharacter, so that it never matches.
const NEVER: &str = "\u{ffff}";

impl Grammar {
    /// Reads a whole grammar file.
    pub fn load(document: Document, problems: &mut Vec<Problem>) -> Option<Grammar> {
        let tree = document.parse(problems);
        let document = Arc::new(document);
        let mut grammar = Grammar::default();
        grammar.lay(&document, tree.present()?, problems);
        if grammar.scope.is_empty() {
            problems.push(Problem::new(
                &document.path,
                "not a grammar: it has no scopeName",
            ));
            return None;
        }
        Some(grammar)
    }

    /// Lays what a file says over this grammar. Repository rules are replaced one by one.
    pub fn lay(&mut self, document: &Arc<Document>, tree: &Node, problems: &mut Vec<Problem>) {
        let (regexes, includes, rule_names) = Default::default();
        let mut reader = Reader {
            document,
            ours: document.is_toml(),
            regexes,
            includes,
            rule_names,
            problems,
        };
        if let Some(scope) = reader.text(tree, "scopeName") {
            self.scope = scope.to_owned();
        }
        if let Some(patterns) = tree.get("patterns").present() {
            self.root = Arc::new(Rule {
                patterns: reader.entries(patterns),
                ..Rule::default()
            });
        }
        self.repository
            .extend(reader.repository(tree.get("repository")));
        for (selector, rule) in tree.get("injections").entries() {
            self.injections
                .push((Selector::lenient(selector), reader.rule(rule)));
        }
        if let Some(selector) = reader.text(tree, "injectionSelector") {
            self.injection_selector = Some(Selector::lenient(selector));
        }
        self.has_inner_repositories |=
            reader.rule_names.len() > tree.get("repository").entries().len();
        for (node, name) in std::mem::take(&mut reader.includes) {
            if !self.repository.contains_key(name) && !reader.rule_names.contains(&name) {
                let hint = suggestion(name, self.repository.keys().map(String::as_str));
                reader.complain(
                    node,
                    &format!("the repository has no rule \"{name}\"{hint}"),
                );
            }
        }
    }
}

struct Reader<'a> {
    document: &'a Arc<Document>,
    ours: bool,
    /// Grammars repeat their regexes a great deal, and each need compile only once.
    regexes: FxHashMap<&'a str, LazyRegex>,
    /// The names that our own grammars include and define, to check one against the other.
    includes: Vec<(&'a Node, &'a str)>,
    rule_names: Vec<&'a str>,
    problems: &'a mut Vec<Problem>,
}

impl<'a> Reader<'a> {
    fn complain(&mut self, node: &Node, cause: &str) {
        if self.ours {
            self.problems.push(self.document.problem(node, cause));
        }
    }

    fn text(&mut self, table: &'a Node, key: &str) -> Option<&'a str> {
        let node = table.get(key).present()?;
        if node.text().is_none() {
            self.complain(node, &format!("{key} should be a string"));
        }
        node.text().filter(|text| !text.is_empty())
    }

    fn repository(&mut self, table: &'a Node) -> Repository {
        self.rule_names
            .extend(table.entries().iter().map(|(name, _)| name.as_str()));
        table
            .entries()
            .iter()
            .map(|(name, rule)| (name.clone(), self.rule(rule)))
            .collect()
    }

    fn entries(&mut self, list: &'a Node) -> Vec<Entry> {
        if !matches!(list.value, Value::List(_) | Value::Null) {
            self.complain(list, "patterns should be a list");
        }
        let entry = |node: &'a Node| match node
            .text()
            .filter(|_| self.ours)
            .or_else(|| self.text(node, "include"))
        {
            Some(target) => self.include(node, target),
            None => Entry::Rule(self.rule(node)),
        };
        list.items().iter().map(entry).collect()
    }

    fn include(&mut self, node: &'a Node, target: &'a str) -> Entry {
        self.includes.extend(
            target
                .strip_prefix('#')
                .filter(|_| self.ours)
                .map(|name| (node, name)),
        );
        Entry::Include(target.to_owned())
    }

    fn rule(&mut self, node: &'a Node) -> Arc<Rule> {
        if self.ours {
            if let Value::List(_) = node.value {
                return Arc::new(Rule {
                    patterns: self.entries(node),
                    ..Rule::default()
                });
            }
            self.document.check_keys(node, &RULE_KEYS, self.problems);
        }
        let embed = self
            .text(node, "embed")
            .filter(|_| self.ours)
            .map(String::from);
        let mut rule = Rule {
            kind: self.kind(node),
            embed,
            ..self.named(node)
        };
        if let Kind::Group = rule.kind {
            rule.repository = self.repository(node.get("repository"));
            if node.get("patterns").is_null() {
                rule.patterns.extend(
                    self.text(node, "include")
                        .map(|target| self.include(node, target)),
                );
            }
        }
        Arc::new(rule)
    }

    /// The parts that rules and captures have in common.
    fn named(&mut self, node: &'a Node) -> Rule {
        Rule {
            name: self.text(node, "name").map(String::from),
            content_name: self.text(node, "contentName").map(String::from),
            patterns: self.entries(node.get("patterns")),
            has_patterns: !node.get("patterns").is_null(),
            ..Rule::default()
        }
    }

    fn kind(&mut self, node: &'a Node) -> Kind {
        if self.text(node, "match").is_some() {
            return Kind::Match(self.trigger(node, "match", "captures"));
        }
        if node.get("begin").text().is_none() {
            if node.get("patterns").is_null() && node.get("include").is_null() {
                self.complain(node, "a rule needs match, begin, patterns or include");
            }
            return Kind::Group;
        }
        let begin = self.trigger(node, "begin", "beginCaptures");
        if self.text(node, "while").is_some() {
            return Kind::BeginWhile {
                begin,
                sustain: self.trigger(node, "while", "whileCaptures"),
            };
        }
        if self.text(node, "end").is_none() {
            self.complain(node.get("begin"), "begin needs an end or a while");
        }
        let end_last = node.get("applyEndPatternLast").is_true();
        Kind::BeginEnd {
            begin,
            end: self.trigger(node, "end", "endCaptures"),
            end_last,
        }
    }

    fn trigger(&mut self, rule: &'a Node, key: &str, captures_key: &str) -> Trigger {
        let node = rule.get(key);
        let source = node
            .text()
            .filter(|source| key == "begin" || !source.is_empty())
            .unwrap_or(NEVER);
        Trigger {
            source: source.to_owned(),
            regex: self
                .regexes
                .entry(source)
                .or_insert_with(|| compile(source))
                .clone(),
            captures: self.captures(
                rule.get(captures_key)
                    .present()
                    .unwrap_or(rule.get("captures")),
            ),
            document: self.document.clone(),
            offset: node.offset(),
        }
    }

    fn captures(&mut self, table: &'a Node) -> Vec<(usize, Arc<Rule>)> {
        let mut nodes: BTreeMap<usize, &Node> = table.items().iter().enumerate().collect();
        for (key, node) in table.entries() {
            match key[..key.bytes().take_while(u8::is_ascii_digit).count()].parse() {
                Ok(group) => drop(nodes.insert(group, node)),
                Err(_) => self.complain(
                    node,
                    &format!("a capture's key is a group number, not \"{key}\""),
                ),
            }
        }
        nodes
            .into_iter()
            .map(|(group, node)| (group, self.capture(node)))
            .collect()
    }

    fn capture(&mut self, node: &'a Node) -> Arc<Rule> {
        match node.text() {
            Some(name) if self.ours => Arc::new(Rule {
                name: Some(name.to_owned()),
                ..Rule::default()
            }),
            _ if !node.get("patterns").is_null() => self.rule(node),
            _ => {
                if self.ours {
                    self.document.check_keys(
                        node,
                        &["name", "contentName", "patterns"],
                        self.problems,
                    );
                }
                Arc::new(self.named(node))
            }
        }
    }
}
