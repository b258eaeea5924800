//! Numbers the rules that a tokenizer meets and resolves their includes. Nothing is followed until text
//! needs it: Markdown names fifty other grammars, and a given file uses one or two.

use std::collections::hash_map;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::{NameId, ScopeTable};
use crate::syntax::grammar::{Entry, Grammar, Kind, Library, Rule, Trigger};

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
pub(super) enum Form {
    Group,
    Match,
    BeginEnd,
    BeginWhile,
}

/// The part of a rule that is read at every match.
#[derive(Clone)]
pub(super) struct Linked {
    pub form: Form,
    pub name: Name,
    pub content_name: Name,
    pub embed: Name,
    /// Indexes into `Rules::captures`, for the first trigger and the second.
    pub opening: Range<u32>,
    pub closing: Range<u32>,
    pub closing_refers_back: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Capture {
    pub group: usize,
    pub name: Name,
    /// The rule to tokenize the group's text with.
    pub inner: Option<RuleId>,
}

/// What includes mean at some place: the grammar, and the enclosing rules that have repositories.
#[derive(Clone)]
struct Place {
    grammar: Arc<Grammar>,
    enclosing: Vec<Arc<Rule>>,
}

impl Place {
    /// The rule that an entry stands for, if it is in this grammar.
    fn find<'a>(&'a self, entry: &'a Entry) -> Option<&'a Arc<Rule>> {
        match entry {
            Entry::Rule(rule) => Some(rule),
            Entry::Include(target) if target == "$self" => Some(&self.grammar.root),
            Entry::Include(target) => {
                let name = target.strip_prefix('#')?;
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

/// The addresses of a rule and of its grammar, which a `Place` keeps alive.
type Key = (usize, usize);

fn key(rule: &Arc<Rule>, place: &Place) -> Key {
    (Arc::as_ptr(rule).addr(), Arc::as_ptr(&place.grammar).addr())
}

struct Origin {
    rule: Arc<Rule>,
    place: Arc<Place>,
    is_usable: Option<bool>,
}

pub(super) struct Rules {
    library: Arc<dyn Library>,
    base: Arc<Grammar>,
    linked: Vec<Linked>,
    origins: Vec<Origin>,
    pub captures: Vec<Capture>,
    ids: FxHashMap<Key, RuleId>,
    surveyed: FxHashMap<Key, Arc<Place>>,
    pub scopes: ScopeTable,
}

impl Rules {
    pub fn new(base: Arc<Grammar>, library: Arc<dyn Library>) -> Rules {
        let scopes = ScopeTable::new(&base.scope);
        let (linked, origins, captures, ids, surveyed) = Default::default();
        Rules {
            library,
            base,
            linked,
            origins,
            captures,
            ids,
            surveyed,
            scopes,
        }
    }

    pub fn get(&self, id: RuleId) -> &Linked {
        &self.linked[id.0 as usize]
    }

    pub fn source(&self, id: RuleId) -> &Arc<Rule> {
        &self.origins[id.0 as usize].rule
    }

    /// Links a rule that stands at the top level of `grammar`.
    pub fn link_top(&mut self, rule: &Arc<Rule>, grammar: &Arc<Grammar>) -> RuleId {
        let place = Arc::new(Place {
            grammar: grammar.clone(),
            enclosing: Vec::new(),
        });
        if grammar.has_inner_repositories {
            self.survey(rule, &place);
        }
        self.link(rule, &place)
    }

    /// In vscode-textmate a rule sees the repositories around the include that first reaches it, in a
    /// depth-first walk of the grammar. Where that can matter, the walk is made before anything is linked.
    fn survey(&mut self, start: &Arc<Rule>, place: &Arc<Place>) {
        let mut pending = vec![(start.clone(), place.clone())];
        while let Some((rule, mut place)) = pending.pop() {
            let hash_map::Entry::Vacant(slot) = self.surveyed.entry(key(&rule, &place)) else {
                continue;
            };
            if !rule.repository.is_empty() {
                Arc::make_mut(&mut place).enclosing.push(rule.clone());
            }
            let children = rule
                .captures()
                .chain(rule.patterns.iter().filter_map(|entry| place.find(entry)));
            pending.extend(children.rev().map(|child| (child.clone(), place.clone())));
            slot.insert(place);
        }
    }

    fn link(&mut self, rule: &Arc<Rule>, place: &Arc<Place>) -> RuleId {
        let key = key(rule, place);
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let place = self.surveyed.get(&key).unwrap_or(place).clone();
        let (first, second) = rule.triggers();
        let linked = Linked {
            form: match rule.kind {
                Kind::Group => Form::Group,
                Kind::Match(_) => Form::Match,
                Kind::BeginEnd { .. } => Form::BeginEnd,
                Kind::BeginWhile { .. } => Form::BeginWhile,
            },
            name: self.name(&rule.name),
            content_name: self.name(&rule.content_name),
            embed: self.name(&rule.embed),
            opening: self.link_captures(first, &place),
            closing: self.link_captures(second, &place),
            closing_refers_back: second.is_some_and(Trigger::has_back_references),
        };
        let id = RuleId(self.linked.len() as u32);
        self.linked.push(linked);
        self.origins.push(Origin {
            rule: rule.clone(),
            place,
            is_usable: None,
        });
        self.ids.insert(key, id);
        id
    }

    fn name(&mut self, name: &Option<String>) -> Name {
        match name {
            None => Name::None,
            Some(name) if name.contains('$') => Name::Template(self.scopes.name_id(name)),
            Some(name) => Name::Fixed(self.scopes.name_id(name)),
        }
    }

    fn link_captures(&mut self, trigger: Option<&Trigger>, place: &Arc<Place>) -> Range<u32> {
        let link = |(group, rule): &(usize, Arc<Rule>)| Capture {
            group: *group,
            name: self.name(&rule.name),
            inner: rule.has_patterns.then(|| self.link(rule, place)),
        };
        let captures: Vec<Capture> = trigger
            .iter()
            .flat_map(|trigger| &trigger.captures)
            .map(link)
            .collect();
        let start = self.captures.len() as u32;
        self.captures.extend(captures);
        start..self.captures.len() as u32
    }

    /// The match and begin rules that can start inside a rule, in order, each once.
    pub fn candidates(&mut self, id: RuleId) -> Vec<RuleId> {
        if self.get(id).form == Form::Match {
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
        let (rule, place) = self.origin(id);
        for entry in &rule.patterns {
            let Some(child) = self
                .resolve(entry, &place)
                .filter(|&child| seen.insert(child))
            else {
                continue;
            };
            match self.get(child).form {
                Form::Group if depth < MAX_INCLUDE_DEPTH => {
                    self.collect(child, depth + 1, seen, found)
                }
                Form::Group => {}
                _ => found.extend(self.is_usable(child, 0).then_some(child)),
            }
        }
    }

    /// A rule is dropped when it has patterns and none of them leads anywhere. That is how a grammar
    /// says "only if that other grammar is installed".
    fn is_usable(&mut self, id: RuleId, depth: usize) -> bool {
        let (rule, place) = self.origin(id);
        if rule.patterns.is_empty() || self.get(id).form == Form::Match || depth > MAX_INCLUDE_DEPTH
        {
            return true;
        }
        if let Some(known) = self.origins[id.0 as usize].is_usable {
            return known;
        }
        // A rule that reaches itself counts as usable.
        self.origins[id.0 as usize].is_usable = Some(true);
        let usable = rule.patterns.iter().any(|entry| match entry {
            Entry::Include(scope) if !scope.contains(['#', '$']) => self.library.has(scope),
            _ => self
                .resolve(entry, &place)
                .is_some_and(|child| self.is_usable(child, depth + 1)),
        });
        self.origins[id.0 as usize].is_usable = Some(usable);
        usable
    }

    fn origin(&self, id: RuleId) -> (Arc<Rule>, Arc<Place>) {
        let origin = &self.origins[id.0 as usize];
        (origin.rule.clone(), origin.place.clone())
    }

    fn resolve(&mut self, entry: &Entry, place: &Arc<Place>) -> Option<RuleId> {
        if let Some(rule) = place.find(entry) {
            return Some(self.link(rule, place));
        }
        let Entry::Include(target) = entry else {
            return None;
        };
        let (scope, name) = target.split_once('#').unwrap_or((target, ""));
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
