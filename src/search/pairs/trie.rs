//! A set of texts that says which of them some bytes start with, in one table look-up for each byte.
//!
//! It is a trie in a double array. All nodes lie in one table. A node's child for a byte is at the node's `base` plus
//! that byte, and names the node as its `parent`. So the children of many nodes can interleave, and few slots stay empty.
//!
//! The `aho-corasick` crate would search in one pass, where this starts again at each offset. But its automaton takes
//! time quadratic in the number of texts to build for tables such as `k1` to `k100000`.

use std::ops::Range;

const NONE: u32 = u32::MAX;
const ROOT: u32 = 0;
const BYTE_VALUES: usize = 256;
/// How many slots are tried for a node's children before they are put at the table's end.
const MOST_TRIES: usize = 2 * BYTE_VALUES;

#[derive(Clone, Copy)]
struct Node {
    /// `NONE` in an empty slot.
    parent: u32,
    base: u32,
    /// The text that ends here, or `NONE`.
    text: u32,
}

const EMPTY: Node = Node {
    parent: NONE,
    base: 0,
    text: NONE,
};

pub struct Trie {
    nodes: Vec<Node>,
}

/// A node whose children are still to be placed.
struct Unfinished {
    node: usize,
    depth: usize,
    /// The texts that go through it.
    texts: Range<usize>,
}

impl Trie {
    /// For all the texts together. Each byte can take a node, and a node takes twelve bytes.
    pub const MAX_BYTES: usize = 32 << 20;

    /// The texts must be sorted, distinct and not empty.
    pub fn new(texts: &[&[u8]]) -> Trie {
        // The first slots stay empty, so that no base has to be negative.
        let mut trie = Trie {
            nodes: vec![EMPTY; BYTE_VALUES],
        };
        let mut first_empty = BYTE_VALUES;
        let mut bytes = Vec::new();
        let mut unfinished = vec![Unfinished {
            node: ROOT as usize,
            depth: 0,
            texts: 0..texts.len(),
        }];
        while let Some(Unfinished {
            node,
            depth,
            texts: mut longer,
        }) = unfinished.pop()
        {
            if !longer.is_empty() && texts[longer.start].len() == depth {
                trie.nodes[node].text = longer.start as u32;
                longer.start += 1;
            }
            let branches =
                texts[longer.clone()].chunk_by(|left, right| left[depth] == right[depth]);
            bytes.clear();
            bytes.extend(branches.clone().map(|branch| usize::from(branch[0][depth])));
            let Some(base) = trie.make_room(&bytes, &mut first_empty) else {
                continue;
            };
            trie.nodes[node].base = base as u32;
            for (branch, byte) in branches.zip(&bytes) {
                trie.nodes[base + byte].parent = node as u32;
                unfinished.push(Unfinished {
                    node: base + byte,
                    depth: depth + 1,
                    texts: longer.start..longer.start + branch.len(),
                });
                longer.start += branch.len();
            }
        }
        trie
    }

    /// A base from which the slots of some ascending bytes are all empty. `None` if there are no bytes.
    fn make_room(&mut self, bytes: &[usize], first_empty: &mut usize) -> Option<usize> {
        let (lowest, highest) = (bytes.first()?, bytes.last()?);
        let is_empty = |slot: usize| self.nodes.get(slot).is_none_or(|node| node.parent == NONE);
        while !is_empty(*first_empty) {
            *first_empty += 1;
        }
        // A lone child fills the oldest gap. Several would seldom fit there, so they look only near the end.
        let mut slot = *first_empty;
        if bytes.len() > 1 {
            slot = slot.max(self.nodes.len().saturating_sub(MOST_TRIES));
        }
        while !bytes.iter().all(|byte| is_empty(slot - lowest + byte)) {
            slot += 1;
        }
        let base = slot - lowest;
        if self.nodes.len() <= base + highest {
            self.nodes.resize(base + highest + 1, EMPTY);
        }
        Some(base)
    }

    /// The index and the length of each text that `bytes` start with, shortest first.
    #[inline]
    pub fn prefixes_of<'a>(&'a self, bytes: &'a [u8]) -> impl Iterator<Item = (usize, usize)> + 'a {
        let mut node = ROOT;
        let mut base = self.nodes[ROOT as usize].base;
        let mut length = 0;
        std::iter::from_fn(move || {
            loop {
                let slot = base + u32::from(*bytes.get(length)?);
                let child = self
                    .nodes
                    .get(slot as usize)
                    .filter(|child| child.parent == node)?;
                node = slot;
                base = child.base;
                length += 1;
                if child.text != NONE {
                    return Some((child.text as usize, length));
                }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_exactly_the_texts_that_are_prefixes() {
        let mut random = fastrand::Rng::with_seed(5);
        for alphabet in [2, 20, 255] {
            let mut text = || -> Vec<u8> {
                (0..random.usize(1..6))
                    .map(|_| random.u8(0..=alphabet))
                    .collect()
            };
            let mut texts: Vec<Vec<u8>> = (0..1000).map(|_| text()).collect();
            texts.sort();
            texts.dedup();
            let trie = Trie::new(&texts.iter().map(Vec::as_slice).collect::<Vec<_>>());
            for probe in texts.iter().cloned().chain((0..300).map(|_| text())) {
                let prefixes = texts
                    .iter()
                    .enumerate()
                    .filter(|(_, text)| probe.starts_with(text));
                let expected: Vec<_> = prefixes.map(|(index, text)| (index, text.len())).collect();
                assert_eq!(trie.prefixes_of(&probe).collect::<Vec<_>>(), expected);
            }
        }
    }
}
