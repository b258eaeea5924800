//! The numbers and names of the capturing groups read so far.

use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub(crate) struct GroupTable {
    /// The number of the group that was opened last. A branch reset winds it back.
    latest: usize,
    highest: usize,
    /// The groups around the cursor, outermost first.
    open: Vec<usize>,
    /// In the order of the pattern.
    names: Vec<(String, usize)>,
    by_name: BTreeMap<String, Vec<usize>>,
    by_number: BTreeMap<usize, String>,
    /// The number of groups in the whole pattern, in a flavor that has looked ahead.
    pub total: Option<usize>,
    /// Some group has a name. A flavor that has looked ahead may know so before that group.
    pub has_names: bool,
}

impl GroupTable {
    /// The number of the group that was opened last, or 0.
    pub fn latest(&self) -> usize {
        self.latest
    }

    pub fn highest(&self) -> usize {
        self.highest
    }

    /// Makes the next group follow the one with this number.
    pub(super) fn set_latest(&mut self, number: usize) {
        debug_assert!(number <= self.highest);
        self.latest = number;
    }

    /// Gives the next group its number.
    pub(super) fn open(&mut self) -> usize {
        self.latest += 1;
        self.highest = self.highest.max(self.latest);
        self.open.push(self.latest);
        self.latest
    }

    pub(super) fn close(&mut self) {
        self.open.pop();
    }

    pub fn is_closed(&self, number: usize) -> bool {
        (1..=self.latest).contains(&number) && !self.open.contains(&number)
    }

    pub fn closed_count(&self) -> usize {
        self.latest - self.open.len()
    }

    pub(super) fn add_name(&mut self, name: &str, number: usize) {
        self.has_names = true;
        self.names.push((name.to_owned(), number));
        self.by_name
            .entry(name.to_owned())
            .or_default()
            .push(number);
        self.by_number.insert(number, name.to_owned());
    }

    /// The groups with this name, first to last.
    pub fn named(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn name_of(&self, number: usize) -> Option<&str> {
        self.by_number.get(&number).map(String::as_str)
    }

    pub(super) fn into_names(self) -> Vec<(String, usize)> {
        self.names
    }
}
