//! Stacks of open rules, and the scanner that applies inside each. Every distinct stack exists once, so the
//! state between two lines is one number, and "has the state converged?" is one comparison.

use std::sync::Arc;

use lariat_engine::{LazyRegex, Scanner};
use rustc_hash::FxHashMap;

use super::rules::{Form, RuleId, Rules};
use super::scopes::{NameId, ScopeTable, ScopesId};
use crate::config::theme::{Priority, Selector};
use crate::syntax::grammar::{self, Grammar, Kind, Library};

/// Where a tokenizer stands between two lines. It means something only to the tokenizer that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State(u32);

impl State {
    /// Before the first line.
    pub const START: State = State(0);
    /// Before any other line, with no rule open.
    pub const ROOT: State = State(1);
}

/// One open rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    pub outer: State,
    pub rule: RuleId,
    /// The `end` or `while` regex, if back references made it particular to this frame.
    pub closer: Option<NameId>,
    /// The name of the language that is embedded in it.
    pub guest: Option<NameId>,
    /// The scopes of the rule's delimiters, and of the text between them.
    pub scopes: ScopesId,
    pub content_scopes: ScopesId,
    /// Whether `begin` ran to the end of its line, so that `\G` holds at the start of the next.
    pub took_line_break: bool,
}

impl Frame {
    pub fn outermost(rule: RuleId, scopes: ScopesId, content_scopes: ScopesId) -> Frame {
        Frame {
            outer: State::ROOT,
            rule,
            closer: None,
            guest: None,
            scopes,
            content_scopes,
            took_line_break: false,
        }
    }
}

struct Stack {
    frame: Frame,
    depth: u32,
    /// The innermost open `while` rule, this one included.
    sustained: Option<State>,
    context: Option<u32>,
}

/// Everything that can match inside a rule, injections included, in order of precedence.
pub(super) struct Context {
    pub scanner: Scanner,
    /// For each pattern, the rule that it starts, or `None` for the open rule's `end`.
    pub starts: Vec<Option<RuleId>>,
}

/// The injections that apply in some scopes, in order of precedence.
type Injected = Vec<(Priority, RuleId)>;

/// A rule, its closer and guest, and the injections: frames that agree on these share a context.
type ContextKey = (RuleId, [Option<NameId>; 2], Injected);

pub(super) struct States {
    stacks: Vec<Stack>,
    ids: FxHashMap<Frame, State>,
    contexts: Vec<Context>,
    context_ids: FxHashMap<ContextKey, u32>,
    sustainers: FxHashMap<(RuleId, Option<NameId>), Scanner>,
    injections: Vec<(Selector, RuleId)>,
}

impl States {
    pub fn new(grammar: &Arc<Grammar>, library: &dyn Library, rules: &mut Rules) -> States {
        let frame = Frame::outermost(
            rules.link_top(&grammar.root, grammar),
            ScopeTable::ROOT,
            ScopeTable::ROOT,
        );
        let own = grammar
            .injections
            .iter()
            .map(|(selector, rule)| (selector.clone(), rules.link_top(rule, grammar)));
        let mut injections: Vec<_> = own.collect();
        for guest in library.injected_into(&grammar.scope) {
            injections.extend(
                guest
                    .injection_selector
                    .clone()
                    .zip(Some(rules.link_top(&guest.root, &guest))),
            );
        }
        let stacks = [State::START, State::ROOT].map(|_| Stack {
            frame,
            depth: 0,
            sustained: None,
            context: None,
        });
        let (ids, contexts, context_ids, sustainers) = Default::default();
        States {
            stacks: stacks.into(),
            ids,
            contexts,
            context_ids,
            sustainers,
            injections,
        }
    }

    fn stack(&self, state: State) -> &Stack {
        &self.stacks[state.0 as usize]
    }

    pub fn frame(&self, state: State) -> &Frame {
        &self.stack(state).frame
    }

    pub fn depth(&self, state: State) -> u32 {
        self.stack(state).depth
    }

    /// The open `while` rules, innermost first.
    pub fn sustained(&self, state: State) -> impl Iterator<Item = State> {
        std::iter::successors(self.stack(state).sustained, |&open| {
            self.stack(self.frame(open).outer).sustained
        })
    }

    pub fn intern(&mut self, frame: Frame, rules: &Rules) -> State {
        *self.ids.entry(frame).or_insert_with(|| {
            let state = State(self.stacks.len() as u32);
            let outer = &self.stacks[frame.outer.0 as usize];
            let sustained = if rules.get(frame.rule).form == Form::BeginWhile {
                Some(state)
            } else {
                outer.sustained
            };
            self.stacks.push(Stack {
                frame,
                depth: outer.depth + 1,
                sustained,
                context: None,
            });
            state
        })
    }

    /// What can match in a state; `None` if that is yet to be worked out and `may_load` forbids it.
    #[inline]
    pub fn context(&mut self, state: State, rules: &mut Rules, may_load: bool) -> Option<&Context> {
        let id = self
            .stack(state)
            .context
            .or_else(|| self.find_context(state, rules, may_load))?;
        Some(&self.contexts[id as usize])
    }

    #[cold]
    fn find_context(&mut self, state: State, rules: &mut Rules, may_load: bool) -> Option<u32> {
        let frame = *self.frame(state);
        let key = (
            frame.rule,
            [frame.closer, frame.guest],
            self.injected(frame.content_scopes, rules),
        );
        let id = match self.context_ids.get(&key) {
            Some(&id) => id,
            None if !may_load => return None,
            None => {
                self.contexts.push(build_context(&frame, &key.2, rules));
                *self
                    .context_ids
                    .entry(key)
                    .or_insert(self.contexts.len() as u32 - 1)
            }
        };
        self.stacks[state.0 as usize].context = Some(id);
        Some(id)
    }

    fn injected(&self, scopes: ScopesId, rules: &Rules) -> Injected {
        if self.injections.is_empty() {
            return Vec::new();
        }
        let names = rules.scopes.get(scopes).names();
        let applying = |(selector, rule): &(Selector, RuleId)| {
            Some((selector.priorities(&names).min()?, *rule))
        };
        let mut injected: Injected = self.injections.iter().filter_map(applying).collect();
        injected.sort_by_key(|(priority, _)| *priority);
        injected
    }

    /// The scanner for the `while` regex of an open rule.
    pub fn sustainer(&mut self, frame: &Frame, rules: &Rules) -> &Scanner {
        self.sustainers
            .entry((frame.rule, frame.closer))
            .or_insert_with(|| Scanner::new(closer(frame, rules)))
    }
}

fn closer(frame: &Frame, rules: &Rules) -> Option<LazyRegex> {
    let resolved = frame
        .closer
        .map(|source| grammar::compile(rules.scopes.name(source)));
    resolved.or_else(|| Some(rules.source(frame.rule).triggers().1?.regex.clone()))
}

/// One scanner serves the rule and its injections: since ties go by list order, `L:` injections come first.
fn build_context(frame: &Frame, injected: &Injected, rules: &mut Rules) -> Context {
    let guests = frame
        .guest
        .map(|name| rules.candidates_of_language(name))
        .unwrap_or_default();
    let mut own: Vec<Option<RuleId>> = rules
        .candidates(frame.rule)
        .into_iter()
        .chain(guests)
        .map(Some)
        .collect();
    if let Kind::BeginEnd { end_last, .. } = rules.source(frame.rule).kind {
        own.insert(if end_last { own.len() } else { 0 }, None);
    }
    let (left, right) =
        injected.split_at(injected.partition_point(|(priority, _)| *priority == Priority::Left));
    let mut candidates = |injected: &[(Priority, RuleId)]| -> Vec<Option<RuleId>> {
        injected
            .iter()
            .flat_map(|(_, rule)| rules.candidates(*rule))
            .map(Some)
            .collect()
    };
    let starts = [candidates(left), own, candidates(right)].concat();
    let regexes = starts.iter().filter_map(|start| match start {
        Some(rule) => rules
            .source(*rule)
            .triggers()
            .0
            .map(|trigger| trigger.regex.clone()),
        None => closer(frame, rules),
    });
    Context {
        scanner: Scanner::new(regexes),
        starts,
    }
}
