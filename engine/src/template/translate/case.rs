//! Puts a template's changes of case into the target's terms.
//!
//! In most languages a change covers whatever follows it. In `nedit` and `javascript` it covers one group, so literal
//! text is given its case here. `are`, `java` and `python` can change no case, and get only that text.

use std::ops::Range;

use super::items::{Group, Item, ItemKind, append, refusal};
use crate::Flavor;
use crate::charset::CharSet;
use crate::syntax::parse_error::Result;
use crate::template::case::{Case, CaseChange, CaseRules, CasedOutput};

/// How far a change of case reaches, and what becomes of a `\u` or `\l` that meets an empty group.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// The flavors with the same rules share a variant.
    Onwards(CaseRules),
    OneGroup,
    Nothing,
}

impl Reach {
    fn of(flavor: Flavor) -> Self {
        match flavor {
            Flavor::NEdit | Flavor::JavaScript => Self::OneGroup,
            Flavor::Are | Flavor::Java | Flavor::Python => Self::Nothing,
            _ => Self::Onwards(CaseRules::of(flavor)),
        }
    }
}

/// The changes that are in force.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct State {
    next: Option<Case>,
    ongoing: Option<Case>,
}

impl State {
    fn apply(&mut self, change: CaseChange) {
        match change {
            CaseChange::Next(case) => self.next = Some(case),
            CaseChange::Start(case) => self.ongoing = Some(case),
            CaseChange::End => self.ongoing = None,
            CaseChange::Reset => *self = Self::default(),
        }
    }

    fn changes(self) -> Vec<CaseChange> {
        let next = self.next.map(CaseChange::Next);
        next.into_iter()
            .chain(self.ongoing.map(CaseChange::Start))
            .collect()
    }
}

pub(super) fn adapt(
    items: Vec<Item>,
    from: Flavor,
    to: Flavor,
    notes: &mut Vec<String>,
) -> Result<Vec<Item>> {
    // These two have the same rules and the same spellings.
    let is_format_string = |flavor| matches!(flavor, Flavor::Pcre | Flavor::TextMate);
    if is_format_string(from) && is_format_string(to) {
        return Ok(items);
    }
    let mut adapter = Adapter {
        from,
        to,
        wanted: State::default(),
        written: None,
        may_be_waiting: false,
        notes,
    };
    adapter.sequence(items)
}

struct Adapter<'a> {
    from: Flavor,
    to: Flavor,
    /// What the original has in force.
    wanted: State,
    /// The `\U` or `\L` that the translation has in force.
    written: Option<Case>,
    /// A `\u` or `\l` has met a group that can be empty, so it may not be spent.
    may_be_waiting: bool,
    notes: &'a mut Vec<String>,
}

impl Adapter<'_> {
    fn sequence(&mut self, items: Vec<Item>) -> Result<Vec<Item>> {
        let mut out = Vec::new();
        for Item { span, kind } in items {
            match kind {
                ItemKind::Case(change) => self.wanted.apply(change),
                ItemKind::Text(text) => self.text(span, &text, &mut out),
                ItemKind::Group(group) => self.group(span, group, &mut out)?,
                ItemKind::CasedGroup(..) if self.wanted != State::default() => {
                    return Err(refusal(
                        self.to,
                        &span,
                        "it cannot change the case of a group twice",
                    ));
                }
                ItemKind::CasedGroup(group, changes) => {
                    for change in changes {
                        self.wanted.apply(change);
                    }
                    self.group(span, group, &mut out)?;
                    self.wanted = State::default();
                }
                ItemKind::Conditional { group, yes, no } => {
                    let kind = self.conditional(&span, group, yes, no, &mut out)?;
                    out.push(Item { span, kind });
                }
                ItemKind::Following if self.wanted != State::default() || self.may_be_waiting => {
                    return Err(refusal(
                        self.to,
                        &span,
                        "it cannot change the case of that text",
                    ));
                }
                kind => {
                    self.set_ongoing(None, &span, &mut out);
                    out.push(Item { span, kind });
                }
            }
        }
        Ok(out)
    }

    fn text(&mut self, span: Range<usize>, text: &str, out: &mut Vec<Item>) {
        if text.starts_with(char::is_alphabetic) {
            self.note_waiting();
        }
        self.may_be_waiting = false;
        let mut cased = String::new();
        let mut output = CasedOutput::new(&mut cased, usize::MAX, CaseRules::of(self.from));
        self.wanted
            .changes()
            .into_iter()
            .for_each(|change| output.change_case(change));
        output.write(text);
        self.wanted.next = None;
        // A `\U` that is in force may stay so, if it leaves the text as it is.
        let is_unharmed = |case: Case| {
            let mut changed = String::new();
            case.append(&cased, &mut changed);
            changed == cased
        };
        if self.written != self.wanted.ongoing || !self.written.is_none_or(is_unharmed) {
            self.set_ongoing(None, &span, out);
        }
        append(
            out,
            Item {
                span,
                kind: ItemKind::Text(cased),
            },
        );
    }

    fn group(&mut self, span: Range<usize>, group: Group, out: &mut Vec<Item>) -> Result<()> {
        self.note_waiting();
        self.note_mappings(&group);
        let state = self.wanted;
        self.wanted.next = None;
        self.may_be_waiting =
            (self.may_be_waiting || state.next.is_some()) && group.facts.may_be_empty;
        let kind = match Reach::of(self.to) {
            Reach::Onwards(_) => {
                self.write_changes(state, &span, out);
                ItemKind::Group(group)
            }
            _ if state == State::default() => ItemKind::Group(group),
            Reach::Nothing => {
                return Err(refusal(self.to, &span, "its templates cannot change case"));
            }
            Reach::OneGroup if self.to == Flavor::NEdit && state.changes().len() > 1 => {
                return Err(refusal(
                    self.to,
                    &span,
                    "a group takes only one change of case there",
                ));
            }
            Reach::OneGroup => ItemKind::CasedGroup(group, state.changes()),
        };
        out.push(Item { span, kind });
        Ok(())
    }

    /// Which changes are in force after a conditional depends on the match, so each branch has to write its own.
    fn conditional(
        &mut self,
        span: &Range<usize>,
        group: Group,
        yes: Vec<Item>,
        no: Vec<Item>,
        out: &mut Vec<Item>,
    ) -> Result<ItemKind> {
        self.set_ongoing(self.wanted.ongoing, span, out);
        let (before, was_waiting) = (self.wanted, self.may_be_waiting);
        let mut yes = self.sequence(yes)?;
        self.set_ongoing(self.wanted.ongoing, span, &mut yes);
        let (after_yes, is_waiting_after_yes) = (self.wanted, self.may_be_waiting);

        self.wanted = before;
        self.written = before.ongoing;
        self.may_be_waiting = was_waiting;
        let mut no = self.sequence(no)?;
        self.set_ongoing(self.wanted.ongoing, span, &mut no);
        self.may_be_waiting |= is_waiting_after_yes;
        if self.wanted != after_yes {
            let reason =
                "its changes of case follow other rules, and here they reach past a conditional";
            return Err(refusal(self.to, span, reason));
        }
        Ok(ItemKind::Conditional { group, yes, no })
    }

    /// `\U` and `\L` come first, since in some languages they cancel a `\u` or `\l`.
    fn write_changes(&mut self, state: State, span: &Range<usize>, out: &mut Vec<Item>) {
        self.set_ongoing(state.ongoing, span, out);
        out.extend(
            state
                .next
                .map(|case| change_at(span, CaseChange::Next(case))),
        );
    }

    fn set_ongoing(&mut self, ongoing: Option<Case>, span: &Range<usize>, out: &mut Vec<Item>) {
        if self.written != ongoing {
            out.push(change_at(
                span,
                ongoing.map_or(CaseChange::End, CaseChange::Start),
            ));
            self.written = ongoing;
        }
    }

    /// Called before something on which a `\u` or `\l` that is still waiting would act.
    fn note_waiting(&mut self) {
        let both_drop_it = [self.from, self.to].map(Reach::of) == [Reach::OneGroup; 2];
        if self.may_be_waiting && !both_drop_it {
            self.note(format!(
                r"if the group after `\u` or `\l` is empty, {} may give the next character another case",
                self.to
            ));
        }
    }

    fn note_mappings(&mut self, group: &Group) {
        let (from, to) = (self.from, self.to);
        let maps_fully = |flavor| CaseRules::of(flavor) == CaseRules::Unicode;
        let can_hold = |chars| group.facts.oddities.intersects(&CharSet::of(chars));
        let changes_to = |case| [self.wanted.next, self.wanted.ongoing].contains(&Some(case));
        let (full, simple) = if maps_fully(from) {
            (from, to)
        } else {
            (to, from)
        };
        let mut notes = Vec::new();
        if maps_fully(from) != maps_fully(to) {
            if changes_to(Case::Upper) && can_hold("ßŉǰΐևẖᾳﬁ") {
                notes.push(format!(
                    r#"in upper case, letters such as "ß" become two in {full} but not in {simple}"#
                ));
            }
            if changes_to(Case::Lower) && can_hold("İΣ") {
                notes.push(format!(
                    r#"{full} and {simple} differ on the lower case of "İ" and of a final "Σ""#
                ));
            }
        } else if [from, to].contains(&Flavor::JavaScript)
            && self.wanted.ongoing == Some(Case::Lower)
            && can_hold("Σ")
        {
            notes.push(format!(
                r#"{from} and {to} differ on the lower case of a final "Σ""#
            ));
        }
        if [from, to].contains(&Flavor::Vim) && self.wanted.next.is_some() && can_hold("\\\n") {
            notes.push(
                r"in vim, `\u` and `\l` skip backslashes and line breaks at the start of a group"
                    .into(),
            );
        }
        notes.into_iter().for_each(|note| self.note(note));
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

fn change_at(span: &Range<usize>, change: CaseChange) -> Item {
    Item {
        span: span.clone(),
        kind: ItemKind::Case(change),
    }
}
