//! A list narrowed by fuzzy search: commands, files, buffers and every other choice. Items may keep arriving, and
//! ranking moves to another thread when there are many.

use std::cmp::Reverse;
use std::ffi::OsString;
use std::sync::Arc;

use lariat_engine::SearchError;
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::{Field, List, Overlay};
use crate::editor::Editor;
use crate::editor::jobs::Task;
use crate::text::Progress;

/// Only the best are kept in order; nobody scrolls further.
const MAX_RANKED: usize = 2000;
const MAX_QUERY_CHARS: usize = 256;

pub struct Item {
    pub label: String,
    pub detail: String,
    pub keys: String,
    /// What picking it gives, if not its label.
    pub value: Option<OsString>,
}

impl Item {
    pub fn new(label: &str, detail: &str) -> Item {
        Item {
            label: label.to_owned(),
            detail: detail.to_owned(),
            keys: String::new(),
            value: None,
        }
    }

    pub fn valued(self, value: impl Into<OsString>) -> Item {
        Item {
            value: Some(value.into()),
            ..self
        }
    }
}

type Then = Box<dyn FnOnce(&mut Editor, OsString)>;
/// An item's batch and its index there.
type Ranked = Vec<(usize, usize)>;

pub struct Picker {
    pub title: &'static str,
    pub field: Field,
    pub list: List,
    /// How many items match the query.
    pub matching: usize,
    /// Set when the typed text itself may be the answer: the test says whether it should be, despite any matches.
    pub(in crate::editor) takes_typed: Option<fn(&str) -> bool>,
    /// The task that is still adding items.
    pub(in crate::editor) source: Option<Task>,
    batches: Vec<Arc<Vec<Item>>>,
    ranked: Ranked,
    ranking: Option<Task>,
    /// There is a new query, or there are new items.
    stale: bool,
    /// What is shown is the best for the query as it stands.
    answered: bool,
    then: Then,
}

impl Picker {
    pub fn total(&self) -> usize {
        self.batches.iter().map(|batch| batch.len()).sum()
    }

    pub fn is_growing(&self) -> bool {
        self.source.is_some()
    }

    pub fn opens_typed(&self) -> bool {
        self.takes_typed.is_some()
    }

    /// Whether Enter takes the typed text, whatever matches it.
    pub fn insists_on_typed(&self) -> bool {
        self.takes_typed
            .is_some_and(|insists| insists(&self.field.value()))
    }

    pub fn item(&self, row: usize) -> Option<&Item> {
        self.ranked
            .get(row)
            .map(|&(batch, index)| &self.batches[batch][index])
    }

    /// For each of `rows`, which graphemes of its label the query matched.
    pub fn matched_places(&self, rows: std::ops::Range<usize>) -> Vec<Vec<u32>> {
        let mut scorer = Scorer::new(&self.field.value());
        rows.filter_map(|row| self.item(row))
            .map(|item| scorer.places(&item.label))
            .collect()
    }

    pub(in crate::editor) fn add(&mut self, items: Vec<Item>) {
        self.batches.push(Arc::new(items));
        self.stale = true;
    }

    pub(super) fn query_changed(&mut self) {
        self.stale = true;
        self.answered = false;
        self.ranking = None;
        self.list.selected = 0;
    }
}

impl Editor {
    pub(in crate::editor) fn pick(
        &mut self,
        title: &'static str,
        items: Vec<Item>,
        then: impl FnOnce(&mut Editor, OsString) + 'static,
    ) {
        self.overlays.push(Overlay::Picker(Picker {
            title,
            field: Field::default(),
            list: List::default(),
            matching: 0,
            takes_typed: None,
            source: None,
            batches: vec![Arc::new(items)],
            ranked: Vec::new(),
            ranking: None,
            stale: true,
            answered: false,
            then: Box::new(then),
        }));
    }

    /// The picker, which may lie under help or a question. There is never more than one.
    pub(in crate::editor) fn picker_mut(&mut self) -> Option<&mut Picker> {
        self.overlays.iter_mut().find_map(|overlay| {
            if let Overlay::Picker(picker) = overlay {
                Some(picker)
            } else {
                None
            }
        })
    }

    pub(in crate::editor) fn refresh_picker(&mut self) {
        let Some(picker) = self
            .picker_mut()
            .filter(|picker| picker.stale && picker.ranking.is_none())
        else {
            return;
        };
        picker.stale = false;
        let batches = picker.batches.clone();
        let query = picker.field.value();
        let task = self.attempt(
            move |progress| rank(&batches, &query, progress),
            |editor, ranked| {
                if let (Some(picker), Ok((ranked, matching))) = (editor.picker_mut(), ranked) {
                    picker.list.len = ranked.len();
                    picker.matching = matching;
                    picker.answered = !ranked.is_empty();
                    (picker.ranked, picker.ranking) = (ranked, None);
                }
            },
        );
        if let Some(picker) = self.picker_mut() {
            picker.ranking = task;
        }
    }

    /// Takes the selected item. If the list does not yet answer what was typed, waits until it does.
    pub(super) fn accept_picker(&mut self, picker: Picker) {
        let typed = picker.field.value();
        if picker.insists_on_typed() {
            return (picker.then)(self, typed.into());
        }
        if !picker.answered && (picker.stale || picker.ranking.is_some() || picker.source.is_some())
        {
            let growing = picker.source.is_some();
            self.overlays.push(Overlay::Picker(picker));
            if !growing {
                self.refresh_picker();
            }
            let task = self
                .picker_mut()
                .and_then(|picker| picker.source.as_ref().or(picker.ranking.as_ref()));
            return match task.map(|task| {
                task.awaited("Looking", Editor::accept_overlay, |editor| {
                    drop(editor.overlays.pop())
                })
            }) {
                Some(job) => self.jobs.push(job),
                None => self.accept_overlay(),
            };
        }
        let chosen = picker.item(picker.list.selected).map(|item| {
            item.value
                .clone()
                .unwrap_or_else(|| item.label.clone().into())
        });
        match chosen.or_else(|| {
            picker
                .takes_typed
                .filter(|_| !typed.is_empty())
                .map(|_| typed.into())
        }) {
            Some(value) => (picker.then)(self, value),
            None => self.overlays.push(Overlay::Picker(picker)),
        }
    }
}

struct Scorer {
    pattern: Pattern,
    matcher: Matcher,
    scratch: Vec<char>,
}

impl Scorer {
    fn new(query: &str) -> Scorer {
        let query: String = query.chars().take(MAX_QUERY_CHARS).collect();
        let pattern = Pattern::new(
            &query,
            CaseMatching::Smart,
            Normalization::Smart,
            AtomKind::Fuzzy,
        );
        Scorer {
            pattern,
            matcher: Matcher::new(Config::DEFAULT.match_paths()),
            scratch: Vec::new(),
        }
    }

    fn score(&mut self, text: &str) -> Option<u32> {
        self.pattern
            .score(Utf32Str::new(text, &mut self.scratch), &mut self.matcher)
    }

    fn places(&mut self, text: &str) -> Vec<u32> {
        let mut places = Vec::new();
        self.pattern.indices(
            Utf32Str::new(text, &mut self.scratch),
            &mut self.matcher,
            &mut places,
        );
        places
    }
}

/// The best items, and how many match at all. A match in the label counts for more than one in the detail.
fn rank(
    batches: &[Arc<Vec<Item>>],
    query: &str,
    progress: &Progress,
) -> Result<(Ranked, usize), SearchError> {
    let mut scorer = Scorer::new(query);
    let mut scored = Vec::new();
    for (batch, items) in batches.iter().enumerate() {
        for (index, item) in items.iter().enumerate() {
            if index % 256 == 0 && progress.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            let by_label = scorer.score(&item.label).map(|score| score + score / 2);
            if let Some(score) = by_label.max(scorer.score(&item.detail)) {
                let length = if query.is_empty() {
                    0
                } else {
                    item.label.len()
                };
                scored.push((item.label != query, Reverse(score), length, batch, index));
            }
        }
    }
    let matching = scored.len();
    if matching > MAX_RANKED {
        scored.select_nth_unstable(MAX_RANKED);
        scored.truncate(MAX_RANKED);
    }
    scored.sort_unstable();
    Ok((
        scored
            .into_iter()
            .map(|(.., batch, index)| (batch, index))
            .collect(),
        matching,
    ))
}
