//! Stacks of open rules, and the scanner that applies inside each. Every distinct stack exists once, so the
//! state between two lines is one number, and "has the state converged?" is one comparison.

use std::sync::Arc;

use lariat_engine::{LazyRegex, Scanner};
use rustc_hash::FxHashMap;

use super::rules::{LinkedKind, RuleId, Rules};
use super::scopes::{NameId, ScopeTable, ScopesId};
use crate::config::theme::{Priority, Selector};
use crate::syntax::grammar::{self, Grammar, RuleKind};

/// Where a tokenizer stands between two lines. It means something only to the tokenizer that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State(u32);

impl State {
    /// Before the first line.
    pub const START: State = State(0);
    /// Before any other line, with no rule open.
    pub const ROOT: State = State(1);

    /// The same rules, once the start of the text lies behind.
    pub(super) fn past_start(self) -> State {
        if self == State::START {
            State::ROOT
        } else {
            self
        }
    }
}

/// Whether the tokenizer may stop to resolve includes, which can mean reading another grammar's file.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Loading {
    #[default]
    Allowed,
    Forbidden,
}

/// One open rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    pub outer: State,
    pub rule: RuleId,
    /// The `end` or `while` regex, if back references made it particular to this frame.
    pub filled_closer: Option<NameId>,
    /// The name of the language that is embedded in it.
    pub guest: Option<NameId>,
    /// The scopes of the rule's delimiters.
    pub scopes: ScopesId,
    /// The scopes of the text between the delimiters.
    pub content_scopes: ScopesId,
    /// Whether `begin` ran to the end of its line, so that `\G` holds at the start of the next.
    pub took_line_break: bool,
}

impl Frame {
    pub fn outermost(rule: RuleId, scopes: ScopesId, content_scopes: ScopesId) -> Frame {
        Frame {
            outer: State::ROOT,
            rule,
            filled_closer: None,
            guest: None,
            scopes,
            content_scopes,
            took_line_break: false,
        }
    }

    /// Its `end` or `while`.
    fn closer(&self, rules: &Rules) -> Option<LazyRegex> {
        match self.filled_closer {
            Some(source) => Some(grammar::compile(rules.scopes.name(source))),
            None => Some(rules.source(self.rule).closer()?.regex.clone()),
        }
    }
}

/// What a `State` stands for.
struct Stack {
    /// The innermost rule.
    frame: Frame,
    depth: u32,
    /// The innermost open `while` rule, this one included.
    innermost_while: Option<State>,
    /// An index into `States::candidates`, once it has been looked up.
    candidates: Option<u32>,
}

/// Everything that can match inside a rule, injections included, in order of precedence.
pub(super) struct Candidates {
    pub scanner: Scanner,
    /// What to do when each of the scanner's patterns matches.
    pub actions: Vec<Action>,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Start(RuleId),
    /// Close the innermost open rule.
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Injection {
    priority: Priority,
    rule: RuleId,
}

/// Frames that agree on this share their candidates, whatever lies below them on the stack.
#[derive(PartialEq, Eq, Hash)]
struct CandidatesKey {
    rule: RuleId,
    filled_closer: Option<NameId>,
    guest: Option<NameId>,
    /// In order of precedence.
    injections: Vec<Injection>,
}

#[derive(Default)]
pub(super) struct States {
    /// By `State`.
    stacks: Vec<Stack>,
    by_frame: FxHashMap<Frame, State>,
    candidates: Vec<Candidates>,
    candidates_by_key: FxHashMap<CandidatesKey, u32>,
    /// By rule and filled closer.
    while_scanners: FxHashMap<(RuleId, Option<NameId>), Scanner>,
    injections: Vec<(Selector, RuleId)>,
}

impl States {
    /// `guests` are the other grammars that are injected into this one.
    pub fn new(grammar: &Arc<Grammar>, guests: &[Arc<Grammar>], rules: &mut Rules) -> States {
        let mut states = States::default();
        let root = rules.link_top(&grammar.root, grammar);
        for _ in [State::START, State::ROOT] {
            states.stacks.push(Stack {
                frame: Frame::outermost(root, ScopeTable::ROOT, ScopeTable::ROOT),
                depth: 0,
                innermost_while: None,
                candidates: None,
            });
        }
        for (selector, rule) in &grammar.injections {
            let rule = rules.link_top(rule, grammar);
            states.injections.push((selector.clone(), rule));
        }
        for guest in guests {
            if let Some(selector) = &guest.injection_selector {
                let rule = rules.link_top(&guest.root, guest);
                states.injections.push((selector.clone(), rule));
            }
        }
        states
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

    /// Innermost first.
    pub fn open_while_rules(&self, state: State) -> impl Iterator<Item = State> {
        std::iter::successors(self.stack(state).innermost_while, |&open| {
            self.stack(self.frame(open).outer).innermost_while
        })
    }

    /// The state whose innermost rule is `frame`.
    pub fn intern(&mut self, frame: Frame, rules: &Rules) -> State {
        debug_assert_ne!(
            frame.outer,
            State::START,
            "only the empty stack has two numbers"
        );
        *self.by_frame.entry(frame).or_insert_with(|| {
            let state = State(self.stacks.len() as u32);
            let outer = &self.stacks[frame.outer.0 as usize];
            let innermost_while = if rules.get(frame.rule).kind == LinkedKind::BeginWhile {
                Some(state)
            } else {
                outer.innermost_while
            };
            self.stacks.push(Stack {
                frame,
                depth: outer.depth + 1,
                innermost_while,
                candidates: None,
            });
            state
        })
    }

    /// What can match in a state. `None` if that is yet to be worked out, and `loading` forbids it.
    #[inline]
    pub fn candidates(
        &mut self,
        state: State,
        rules: &mut Rules,
        loading: Loading,
    ) -> Option<&Candidates> {
        let index = match self.stack(state).candidates {
            Some(index) => index,
            None => self.find_candidates(state, rules, loading)?,
        };
        Some(&self.candidates[index as usize])
    }

    #[cold]
    fn find_candidates(
        &mut self,
        state: State,
        rules: &mut Rules,
        loading: Loading,
    ) -> Option<u32> {
        let frame = *self.frame(state);
        let key = CandidatesKey {
            rule: frame.rule,
            filled_closer: frame.filled_closer,
            guest: frame.guest,
            injections: self.injections_in(frame.content_scopes, rules),
        };
        let index = match self.candidates_by_key.get(&key) {
            Some(&index) => index,
            None if loading == Loading::Forbidden => return None,
            None => {
                let index = self.candidates.len() as u32;
                self.candidates
                    .push(Candidates::new(&frame, &key.injections, rules));
                self.candidates_by_key.insert(key, index);
                index
            }
        };
        self.stacks[state.0 as usize].candidates = Some(index);
        Some(index)
    }

    /// Those whose selector matches, in order of precedence.
    fn injections_in(&self, scopes: ScopesId, rules: &Rules) -> Vec<Injection> {
        if self.injections.is_empty() {
            return Vec::new();
        }
        let names = rules.scopes.get(scopes).names();
        let mut matching = Vec::new();
        for &(ref selector, rule) in &self.injections {
            if let Some(priority) = selector.priorities(&names).min() {
                matching.push(Injection { priority, rule });
            }
        }
        matching.sort_by_key(|injection| injection.priority);
        matching
    }

    /// The scanner for the `while` regex of an open rule.
    pub fn while_scanner(&mut self, frame: &Frame, rules: &Rules) -> &Scanner {
        self.while_scanners
            .entry((frame.rule, frame.filled_closer))
            .or_insert_with(|| Scanner::new(frame.closer(rules)))
    }
}

impl Candidates {
    /// One scanner serves the rule and its injections: since ties go by list order, `L:` injections come first.
    fn new(frame: &Frame, injections: &[Injection], rules: &mut Rules) -> Candidates {
        let left_count = injections.partition_point(|one| one.priority == Priority::Left);
        let (left, others) = injections.split_at(left_count);
        let actions = [
            injected_actions(left, rules),
            own_actions(frame, rules),
            injected_actions(others, rules),
        ]
        .concat();
        let regex_of = |action: &Action| match *action {
            Action::Start(rule) => Some(rules.source(rule).opener()?.regex.clone()),
            Action::End => frame.closer(rules),
        };
        let regexes: Vec<LazyRegex> = actions.iter().filter_map(regex_of).collect();
        debug_assert_eq!(regexes.len(), actions.len(), "groups are never candidates");
        Candidates {
            scanner: Scanner::new(regexes),
            actions,
        }
    }
}

fn own_actions(frame: &Frame, rules: &mut Rules) -> Vec<Action> {
    let mut inner = rules.candidates(frame.rule);
    if let Some(guest) = frame.guest {
        inner.extend(rules.candidates_of_language(guest));
    }
    let mut actions: Vec<Action> = inner.into_iter().map(Action::Start).collect();
    if let RuleKind::BeginEnd {
        applies_end_last, ..
    } = rules.source(frame.rule).kind
    {
        let position = if applies_end_last { actions.len() } else { 0 };
        actions.insert(position, Action::End);
    }
    actions
}

fn injected_actions(injections: &[Injection], rules: &mut Rules) -> Vec<Action> {
    let candidates = injections.iter().flat_map(|one| rules.candidates(one.rule));
    candidates.map(Action::Start).collect()
}
