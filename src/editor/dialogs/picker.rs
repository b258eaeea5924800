//! A list narrowed by fuzzy search: commands, files, buffers and every other choice. Items may keep
//! arriving, and ranking moves to another thread when there are many.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::field::Field;
use super::list::List;
use super::ranking::{Batch, Item, Ranking, Scorer, rank};
use crate::editor::edit::Version;
use crate::editor::task::{SearchTask, Task, Waker};
use crate::text::{Line, Progress};

/// A thread hands over the items that it has found this often.
const BATCH_TIME: Duration = Duration::from_millis(30);

/// What the user took.
pub enum Pick {
    /// With its index among the items that the picker began with.
    Item {
        index: usize,
        item: Item,
    },
    Typed(String),
}

/// The place that a row stands for.
#[derive(Clone, PartialEq, Eq)]
pub struct Location {
    /// `None` for the active buffer.
    pub path: Option<PathBuf>,
    pub line: Option<Line>,
}

type Locate = Box<dyn Fn(&Item) -> Location>;

/// A thread's end of a growing picker.
pub struct Feed {
    batch: Vec<Item>,
    batch_started: Instant,
    sender: Sender<Vec<Item>>,
    waker: Waker,
}

impl Feed {
    pub fn add(&mut self, item: Item) {
        self.batch.push(item);
        if self.batch_started.elapsed() > BATCH_TIME {
            self.hand_over();
        }
    }

    fn hand_over(&mut self) {
        if self.sender.send(std::mem::take(&mut self.batch)).is_ok() {
            (self.waker)();
        }
        self.batch_started = Instant::now();
    }
}

/// The work that is still adding items.
struct Source {
    task: Task<()>,
    arrivals: Receiver<Vec<Item>>,
}

/// What a ranking is of.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Basis {
    query: Version,
    batches: usize,
}

pub struct Picker {
    title: String,
    pub(super) field: Field,
    pub(super) list: List,
    /// Set if the typed text itself may be the answer. It says whether it is, whatever matches it.
    insists_on_typed: Option<fn(&str) -> bool>,
    /// Set if the items stand for places, which a preview can show.
    locate: Option<Locate>,
    /// The row that is selected until something is typed.
    first_row: usize,
    source: Option<Source>,
    batches: Vec<Batch>,
    ranking: Ranking,
    ranked: Option<Basis>,
    /// The ranking that was last started, and its task while that runs.
    asked: Option<Basis>,
    task: Option<SearchTask<Ranking>>,
}

impl Picker {
    pub fn new(title: impl Into<String>, items: Vec<Item>) -> Picker {
        Picker {
            title: title.into(),
            field: Field::default(),
            list: List::default(),
            insists_on_typed: None,
            locate: None,
            first_row: 0,
            source: None,
            batches: vec![Arc::new(items)],
            ranking: Ranking::default(),
            ranked: None,
            asked: None,
            task: None,
        }
    }

    /// A picker whose items come from a thread.
    pub fn growing(
        title: &'static str,
        waker: &Waker,
        find: impl FnOnce(&Progress, &mut Feed) + Send + 'static,
    ) -> Picker {
        let (sender, arrivals) = mpsc::channel();
        let mut feed = Feed {
            batch: Vec::new(),
            batch_started: Instant::now(),
            sender,
            waker: waker.clone(),
        };
        let task = Task::spawn(waker, move |progress| {
            find(progress, &mut feed);
            feed.hand_over();
        });
        Picker {
            source: Some(Source { task, arrivals }),
            ..Picker::new(title, Vec::new())
        }
    }

    /// Lets the typed text be the answer: if nothing matches it, or if `insists` says so.
    pub fn taking_typed(self, insists: fn(&str) -> bool) -> Picker {
        Picker {
            insists_on_typed: Some(insists),
            ..self
        }
    }

    pub fn previewing(self, locate: impl Fn(&Item) -> Location + 'static) -> Picker {
        Picker {
            locate: Some(Box::new(locate)),
            ..self
        }
    }

    pub fn starting_at(self, first_row: usize) -> Picker {
        Picker { first_row, ..self }
    }

    pub fn has_preview(&self) -> bool {
        self.locate.is_some()
    }

    /// The place of the selected row.
    pub fn location(&self) -> Option<Location> {
        let item = self.item(self.list.selected());
        Some(self.locate.as_ref()?(
            item.filter(|_| !self.insists_on_typed())?,
        ))
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn list(&self) -> &List {
        &self.list
    }

    pub fn total(&self) -> usize {
        self.batches.iter().map(|batch| batch.len()).sum()
    }

    pub fn matching(&self) -> usize {
        self.ranking.matching
    }

    pub fn is_growing(&self) -> bool {
        self.source.is_some()
    }

    pub fn takes_typed(&self) -> bool {
        self.insists_on_typed.is_some()
    }

    /// Whether Enter takes the typed text, whatever matches it.
    pub fn insists_on_typed(&self) -> bool {
        self.insists_on_typed
            .is_some_and(|insists| insists(&self.field.value()))
    }

    pub fn item(&self, row: usize) -> Option<&Item> {
        self.ranking
            .best
            .get(row)
            .map(|id| &self.batches[id.batch][id.index])
    }

    /// For showing which parts of the labels the query matched.
    pub fn scorer(&self) -> Scorer {
        Scorer::new(&self.field.value())
    }

    /// Whether the list can be acted on. It must be for the query as it stands, and it must either
    /// show something or be sure that nothing will come.
    pub fn is_ready(&self) -> bool {
        let is_final = self.ranked == Some(self.basis()) && !self.is_growing();
        let is_for_query = self
            .ranked
            .is_some_and(|ranked| ranked.query == self.field.version());
        is_final || (is_for_query && !self.ranking.best.is_empty()) || self.insists_on_typed()
    }

    /// What Enter takes, if anything.
    pub(super) fn pick(&self) -> Option<Pick> {
        let row = self.list.selected();
        match self.item(row) {
            Some(item) if !self.insists_on_typed() => Some(Pick::Item {
                index: self.ranking.best[row].index,
                item: item.clone(),
            }),
            _ if self.takes_typed() && !self.field.is_empty() => {
                Some(Pick::Typed(self.field.value()))
            }
            _ => None,
        }
    }

    fn basis(&self) -> Basis {
        Basis {
            query: self.field.version(),
            batches: self.batches.len(),
        }
    }

    /// Takes in new items, and ranks them for what has been typed.
    pub(super) fn update(&mut self, waker: &Waker) {
        if let Some(source) = &self.source {
            let is_over = source.task.poll().is_some();
            self.batches
                .extend(source.arrivals.try_iter().map(Arc::new));
            if is_over {
                self.source = None;
            }
        }
        self.take_ranking();
        let basis = self.basis();
        let is_new_query = self.asked.is_none_or(|asked| asked.query != basis.query);
        // New items wait for the ranking that is under way, or a steady stream of them would starve it.
        if is_new_query || (self.asked != Some(basis) && self.task.is_none()) {
            if is_new_query {
                self.list.select(0);
            }
            let batches = self.batches.clone();
            let query = self.field.value();
            self.task = Some(Task::attempt(waker, move |progress| {
                rank(&batches, &query, progress)
            }));
            self.asked = Some(basis);
            self.take_ranking();
        }
    }

    fn take_ranking(&mut self) {
        if let Some(result) = Task::take_result(&mut self.task) {
            self.ranking = result.ok().and_then(Result::ok).unwrap_or_default();
            self.ranked = self.asked;
            self.list.set_len(self.ranking.best.len());
            let first_row = std::mem::take(&mut self.first_row);
            if self.field.is_empty() && (1..self.list.len()).contains(&first_row) {
                self.list.select(first_row);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::task::test_waker;

    fn picked(mut picker: Picker, typed: &str, waker: &Waker) -> Option<String> {
        picker.field.set(typed);
        while !picker.is_ready() {
            picker.update(waker);
        }
        picker.pick().map(|pick| match pick {
            Pick::Item { item, .. } => item.label,
            Pick::Typed(text) => format!("typed {text}"),
        })
    }

    #[test]
    fn an_exact_label_comes_first_and_then_the_shortest() {
        let (waker, _wakes) = test_waker();
        let picker = || {
            Picker::new(
                "",
                ["save-all", "save-as", "save"]
                    .map(|label| Item::new(label, ""))
                    .to_vec(),
            )
        };
        for (typed, expected) in [
            ("save", Some("save")),
            ("save-", Some("save-as")),
            ("x", None),
        ] {
            assert_eq!(
                picked(picker(), typed, &waker).as_deref(),
                expected,
                "{typed}"
            );
        }
    }

    #[test]
    fn the_typed_text_is_taken_only_once_all_items_have_come() {
        let (waker, _wakes) = test_waker();
        let find = |_: &Progress, feed: &mut Feed| {
            for label in ["a.rs", "b.rs"] {
                feed.add(Item::new(label, ""));
                feed.hand_over();
            }
        };
        for (typed, expected) in [("b", "b.rs"), ("c", "typed c"), ("./b", "typed ./b")] {
            let picker =
                Picker::growing("", &waker, find).taking_typed(|typed| typed.starts_with("./"));
            assert_eq!(picked(picker, typed, &waker).as_deref(), Some(expected));
        }
    }
}
