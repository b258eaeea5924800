//! Numbers the rules that a tokenizer meets and resolves their includes. Nothing is followed until text
//! needs it: Markdown names fifty other grammars, and a given file uses one or two.

use std::collections::hash_map;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::{NameId, ScopeTable};
use crate::syntax::grammar::{Entry, Grammar, Library, Rule, RuleKind, RulePattern};

/// A longer chain of includes is cut off.
const MAX_INCLUDE_DEPTH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(u32);

#[derive(Clone, Copy)]
pub(super) enum Name {
    None,
    Fixed(NameId),
    /// Refers to groups of the match.
    Template(NameId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LinkedKind {
    Group,
    Match,
    BeginEnd,
    BeginWhile,
}

/// The part of a rule that is read at every match.
#[derive(Clone)]
pub(super) struct LinkedRule {
    pub kind: LinkedKind,
    pub name: Name,
    pub content_name: Name,
    pub embed: Name,
    /// Indexes into `Rules::captures`, for its `match` or `begin`, and for its `end` or `while`.
    pub opener_captures: Range<u32>,
    pub closer_captures: Range<u32>,
    pub closer_has_back_references: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Capture {
    pub group: usize,
    pub name: Name,
    /// The rule to tokenize the group's text with.
    pub inner: Option<RuleId>,
}

/// What includes mean at some point of a grammar: the grammar, and the enclosing rules that have repositories.
#[derive(Clone)]
struct Namespace {
    grammar: Arc<Grammar>,
    enclosing: Vec<Arc<Rule>>,
}

impl Namespace {
    /// The rule that an entry stands for, if it is in this grammar.
    fn find<'a>(&'a self, entry: &'a Entry) -> Option<&'a Arc<Rule>> {
        match entry {
            Entry::Rule(rule) => Some(rule),
            Entry::Include(included) if included == "$self" => Some(&self.grammar.root),
            Entry::Include(included) => {
                let name = included.strip_prefix('#')?;
                let inner = self
                    .enclosing
                    .iter()
                    .rev()
                    .find_map(|rule| rule.repository.get(name));
                inner.or_else(|| self.grammar.repository.get(name))
            }
        }
    }
}

/// The addresses of a rule and of its grammar, which a `Namespace` keeps alive. One rule can be in several grammars,
/// through `extends`, and its includes mean something else in each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RuleKey {
    rule: usize,
    grammar: usize,
}

fn key(rule: &Arc<Rule>, namespace: &Namespace) -> RuleKey {
    RuleKey {
        rule: Arc::as_ptr(rule).addr(),
        grammar: Arc::as_ptr(&namespace.grammar).addr(),
    }
}

/// The part of a rule that is read only while linking.
struct Origin {
    rule: Arc<Rule>,
    namespace: Arc<Namespace>,
    /// `None` until it has been asked.
    is_usable: Option<bool>,
}

pub(super) struct Rules {
    library: Arc<dyn Library>,
    /// What `$base` means.
    base: Arc<Grammar>,
    /// By `RuleId`.
    linked: Vec<LinkedRule>,
    /// By `RuleId`.
    origins: Vec<Origin>,
    pub captures: Vec<Capture>,
    ids: FxHashMap<RuleKey, RuleId>,
    /// Only for grammars with inner repositories.
    namespaces: FxHashMap<RuleKey, Arc<Namespace>>,
    pub scopes: ScopeTable,
}

impl Rules {
    pub fn new(base: Arc<Grammar>, library: Arc<dyn Library>) -> Rules {
        Rules {
            scopes: ScopeTable::new(&base.scope),
            library,
            base,
            linked: Vec::new(),
            origins: Vec::new(),
            captures: Vec::new(),
            ids: FxHashMap::default(),
            namespaces: FxHashMap::default(),
        }
    }

    pub fn get(&self, id: RuleId) -> &LinkedRule {
        &self.linked[id.0 as usize]
    }

    pub fn source(&self, id: RuleId) -> &Arc<Rule> {
        &self.origins[id.0 as usize].rule
    }

    /// Links a rule that stands at the top level of `grammar`.
    pub fn link_top(&mut self, rule: &Arc<Rule>, grammar: &Arc<Grammar>) -> RuleId {
        let namespace = Arc::new(Namespace {
            grammar: grammar.clone(),
            enclosing: Vec::new(),
        });
        if grammar.has_inner_repositories {
            self.assign_namespaces(rule, &namespace);
        }
        self.link(rule, &namespace)
    }

    /// In vscode-textmate a rule sees the repositories around the include that first reaches it, in a
    /// depth-first walk of the grammar. Where that can matter, the walk is made before anything is linked.
    fn assign_namespaces(&mut self, start: &Arc<Rule>, namespace: &Arc<Namespace>) {
        let mut pending = vec![(start.clone(), namespace.clone())];
        while let Some((rule, mut namespace)) = pending.pop() {
            let hash_map::Entry::Vacant(slot) = self.namespaces.entry(key(&rule, &namespace))
            else {
                continue;
            };
            if !rule.repository.is_empty() {
                Arc::make_mut(&mut namespace).enclosing.push(rule.clone());
            }
            let children = rule.captures().chain(
                rule.patterns
                    .iter()
                    .filter_map(|entry| namespace.find(entry)),
            );
            pending.extend(
                children
                    .rev()
                    .map(|child| (child.clone(), namespace.clone())),
            );
            slot.insert(namespace);
        }
    }

    fn link(&mut self, rule: &Arc<Rule>, namespace: &Arc<Namespace>) -> RuleId {
        let key = key(rule, namespace);
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let namespace = self.namespaces.get(&key).unwrap_or(namespace).clone();
        let linked = LinkedRule {
            kind: match rule.kind {
                RuleKind::Group => LinkedKind::Group,
                RuleKind::Match(_) => LinkedKind::Match,
                RuleKind::BeginEnd { .. } => LinkedKind::BeginEnd,
                RuleKind::BeginWhile { .. } => LinkedKind::BeginWhile,
            },
            name: self.name(rule.name.as_deref()),
            content_name: self.name(rule.content_name.as_deref()),
            embed: self.name(rule.embed.as_deref()),
            opener_captures: self.link_captures(rule.opener(), &namespace),
            closer_captures: self.link_captures(rule.closer(), &namespace),
            closer_has_back_references: rule.closer().is_some_and(RulePattern::has_back_references),
        };
        let id = RuleId(self.linked.len() as u32);
        self.linked.push(linked);
        self.origins.push(Origin {
            rule: rule.clone(),
            namespace,
            is_usable: None,
        });
        self.ids.insert(key, id);
        id
    }

    fn name(&mut self, name: Option<&str>) -> Name {
        match name {
            None => Name::None,
            Some(name) if name.contains('$') => Name::Template(self.scopes.name_id(name)),
            Some(name) => Name::Fixed(self.scopes.name_id(name)),
        }
    }

    fn link_captures(
        &mut self,
        pattern: Option<&RulePattern>,
        namespace: &Arc<Namespace>,
    ) -> Range<u32> {
        let link = |(group, rule): &(usize, Arc<Rule>)| Capture {
            group: *group,
            name: self.name(rule.name.as_deref()),
            inner: rule.has_patterns.then(|| self.link(rule, namespace)),
        };
        let captures: Vec<Capture> = pattern
            .iter()
            .flat_map(|pattern| &pattern.captures)
            .map(link)
            .collect();
        let start = self.captures.len() as u32;
        self.captures.extend(captures);
        start..self.captures.len() as u32
    }

    /// The match and begin rules that can start inside a rule, in order, each once.
    pub fn candidates(&mut self, id: RuleId) -> Vec<RuleId> {
        if self.get(id).kind == LinkedKind::Match {
            return vec![id];
        }
        let mut found = Vec::new();
        self.collect(id, 0, &mut FxHashSet::default(), &mut found);
        found
    }

    /// The candidates at the top level of the language with this name, if there is one.
    pub fn candidates_of_language(&mut self, name: NameId) -> Vec<RuleId> {
        let Some(grammar) = self.library.named(self.scopes.name(name)) else {
            return Vec::new();
        };
        let root = self.link_top(&grammar.root, &grammar);
        self.candidates(root)
    }

    fn collect(
        &mut self,
        id: RuleId,
        depth: usize,
        seen: &mut FxHashSet<RuleId>,
        found: &mut Vec<RuleId>,
    ) {
        let (rule, namespace) = self.origin(id);
        for entry in &rule.patterns {
            let Some(child) = self.resolve(entry, &namespace) else {
                continue;
            };
            if !seen.insert(child) {
                continue;
            }
            if self.get(child).kind == LinkedKind::Group {
                if depth < MAX_INCLUDE_DEPTH {
                    self.collect(child, depth + 1, seen, found);
                }
            } else if self.is_usable(child, 0) {
                found.push(child);
            }
        }
    }

    /// A rule is dropped when it has patterns and none of them leads anywhere. That is how a grammar
    /// says "only if that other grammar is installed".
    fn is_usable(&mut self, id: RuleId, depth: usize) -> bool {
        let (rule, namespace) = self.origin(id);
        if rule.patterns.is_empty()
            || self.get(id).kind == LinkedKind::Match
            || depth > MAX_INCLUDE_DEPTH
        {
            return true;
        }
        if let Some(known) = self.origins[id.0 as usize].is_usable {
            return known;
        }
        // A rule that reaches itself counts as usable.
        self.origins[id.0 as usize].is_usable = Some(true);
        let usable = rule.patterns.iter().any(|entry| match entry {
            // A whole other grammar need not be loaded to know that it is there.
            Entry::Include(scope) if !scope.contains(['#', '$']) => self.library.has(scope),
            _ => self
                .resolve(entry, &namespace)
                .is_some_and(|child| self.is_usable(child, depth + 1)),
        });
        self.origins[id.0 as usize].is_usable = Some(usable);
        usable
    }

    fn origin(&self, id: RuleId) -> (Arc<Rule>, Arc<Namespace>) {
        let origin = &self.origins[id.0 as usize];
        (origin.rule.clone(), origin.namespace.clone())
    }

    fn resolve(&mut self, entry: &Entry, namespace: &Arc<Namespace>) -> Option<RuleId> {
        if let Some(rule) = namespace.find(entry) {
            return Some(self.link(rule, namespace));
        }
        let Entry::Include(included) = entry else {
            return None;
        };
        let (scope, name) = included.split_once('#').unwrap_or((included, ""));
        let grammar = match scope {
            "" => return None,
            "$base" => self.base.clone(),
            _ => self.library.grammar(scope)?,
        };
        let rule = if name.is_empty() {
            &grammar.root
        } else {
            grammar.repository.get(name)?
        };
        Some(self.link_top(rule, &grammar))
    }
}
