//! One expansion of a snippet: where its stops and mirrors lie, and how they move as the user types.
//!
//! Fields nest, and several may be empty at one offset, so offsets alone cannot say which field a typed character
//! belongs to. Each field therefore names its two ends in one list of edges, kept in the order written. Typing into
//! a field moves its closing edge and all later ones, and no earlier one.

use std::ops::Range;

use super::parse::FINAL_STOP;
use super::transform::{Transform, Transformer};
use crate::text::LineEnding;

/// Mirrors stop following once an instance's text has grown to this.
pub(super) const MAX_TEXT_BYTES: usize = 1 << 20;
/// A mirror inside a mirrored placeholder takes a further pass, and one inside its own stop would take for ever.
const MAX_PASSES: usize = 8;

/// A tab stop or a mirror of one.
pub(super) struct Field {
    pub number: usize,
    /// The index of the edge at which it starts.
    pub open: usize,
    /// The index of the edge at which it ends.
    pub close: usize,
    pub choices: Vec<String>,
    pub transform: Option<Transform>,
    pub is_mirror: bool,
}

/// All offsets here count from the start of the instance's text.
pub(super) struct Instance {
    /// Ascending, and never empty: there is always a final stop.
    edges: Vec<usize>,
    /// In the order written, less those whose placeholder has been typed over.
    fields: Vec<Field>,
}

impl Instance {
    pub fn new(edges: Vec<usize>, fields: Vec<Field>) -> Instance {
        let instance = Instance { edges, fields };
        debug_assert!(instance.stop(FINAL_STOP).is_some());
        instance
    }

    /// Where its last field ends.
    pub fn end(&self) -> usize {
        self.edges.last().copied().unwrap_or_default()
    }

    pub fn stop_numbers(&self) -> impl Iterator<Item = usize> {
        let stops = self.fields.iter().filter(|field| !field.is_mirror);
        stops.map(|field| field.number)
    }

    pub fn stop(&self, number: usize) -> Option<&Field> {
        let is_wanted = |field: &&Field| field.number == number && !field.is_mirror;
        self.fields.iter().find(is_wanted)
    }

    pub fn range(&self, field: &Field) -> Range<usize> {
        self.edges[field.open]..self.edges[field.close]
    }

    pub fn mirror_ranges(&self) -> Vec<Range<usize>> {
        let mirrors = self.fields.iter().filter(|field| field.is_mirror);
        mirrors.map(|field| self.range(field)).collect()
    }

    /// Follows an edit that turned `old`, which lies in the stop `number`, into `new_length` bytes.
    pub fn edit_stop(&mut self, number: usize, old: Range<usize>, new_length: usize) {
        let Some(&Field { open, close, .. }) = self.stop(number) else {
            return;
        };
        // Fields inside what was typed over go with it, but there must always be a final stop.
        self.fields.retain(|field| {
            let is_nested = open < field.open && field.close < close;
            let is_typed_over = !old.is_empty()
                && old.start <= self.edges[field.open]
                && self.edges[field.close] <= old.end;
            !(is_nested && is_typed_over) || field.number == FINAL_STOP
        });
        self.move_edges(open..close, old, new_length);
    }

    /// Moves the edges after `old`, which lies in the field with the edges `field`, has become `new_length` bytes.
    fn move_edges(&mut self, field: Range<usize>, old: Range<usize>, new_length: usize) {
        for (index, edge) in self.edges.iter_mut().enumerate().skip(field.start + 1) {
            if index >= field.end || *edge > old.start {
                *edge = (*edge).max(old.end) - old.len() + new_length;
            }
        }
        debug_assert!(self.edges.is_sorted());
    }

    /// Rewrites the mirrors in `text`, which is the instance's text at least as far as [`Instance::end`].
    pub fn fill_mirrors(
        &mut self,
        text: &mut String,
        ending: LineEnding,
        transformer: &mut Transformer,
    ) {
        for _ in 0..MAX_PASSES {
            let mut has_changed = false;
            for position in 0..self.fields.len() {
                let mirror = &self.fields[position];
                let Some(source) = self.source_of(mirror) else {
                    continue;
                };
                let mut wanted = text[source].to_owned();
                if let Some(transform) = &mirror.transform {
                    let transformed = transformer.apply(transform, &wanted);
                    wanted = ending.restyle(&transformed).into_owned();
                }
                let old = self.range(mirror);
                if text[old.clone()] != wanted && text.len() + wanted.len() <= MAX_TEXT_BYTES {
                    text.replace_range(old.clone(), &wanted);
                    self.move_edges(mirror.open..mirror.close, old, wanted.len());
                    has_changed = true;
                }
            }
            if !has_changed {
                break;
            }
        }
    }

    /// The text that a field copies: none unless it is a mirror that lies outside its stop.
    fn source_of(&self, field: &Field) -> Option<Range<usize>> {
        if !field.is_mirror {
            return None;
        }
        let stop = self.stop(field.number)?;
        let is_outside = field.close < stop.open || stop.close < field.open;
        is_outside.then(|| self.range(stop))
    }
}
