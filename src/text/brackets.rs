//! The bracket that matches the one at a cursor. Brackets in strings and comments pair only with each other.

use std::ops::Range;

use super::Text;

const KINDS: [[u8; 2]; 3] = [*b"()", *b"[]", *b"{}"];

pub struct BracketPair {
    /// The offset of the bracket at the cursor.
    pub own: usize,
    pub partner: usize,
}

/// The offset of the bracket at a cursor, or else of one just before it.
pub fn at(text: &Text, cursor: usize) -> Option<usize> {
    let is_bracket = |&offset: &usize| {
        text.byte(offset)
            .is_some_and(|byte| KINDS.as_flattened().contains(&byte))
    };
    [Some(cursor), cursor.checked_sub(1)]
        .into_iter()
        .flatten()
        .find(is_bracket)
}

/// The bracket at a cursor and its partner, if that lies in `within`.
pub fn pair(
    text: &Text,
    cursor: usize,
    within: Range<usize>,
    is_code: impl Fn(usize) -> bool,
) -> Option<BracketPair> {
    let own = at(text, cursor)?;
    let own_byte = text.byte(own)?;
    let [open, close] = KINDS.into_iter().find(|kind| kind.contains(&own_byte))?;
    let searched = if own_byte == open {
        own..within.end.max(own + 1)
    } else {
        text.floor_char(within.start.min(own))..own + 1
    };
    let near = text.slice(searched.clone());
    let own_is_code = is_code(own);
    let mut depth = 0;
    let balances = |&index: &usize| {
        if is_code(searched.start + index) == own_is_code {
            depth += if near.as_bytes()[index] == own_byte {
                1
            } else {
                -1
            };
        }
        depth == 0
    };
    let mut brackets = memchr::memchr2_iter(open, close, near.as_bytes());
    let index = if own_byte == open {
        brackets.find(balances)
    } else {
        brackets.rfind(balances)
    }?;
    Some(BracketPair {
        own,
        partner: searched.start + index,
    })
}

/// Every pair of brackets that lies in a range, from its opener to after its closer. Only the brackets for
/// which `counts` holds are seen, and one without a partner is passed over.
pub fn all_pairs(
    text: &Text,
    within: Range<usize>,
    counts: impl Fn(usize) -> bool,
) -> Vec<Range<usize>> {
    let bytes = text.chunks(within.clone()).flat_map(str::bytes);
    let mut openers = KINDS.map(|_| Vec::new());
    let mut pairs = Vec::new();
    for (offset, byte) in (within.start..).zip(bytes) {
        let kind = KINDS.iter().position(|kind| kind.contains(&byte));
        match kind.filter(|_| counts(offset)) {
            Some(kind) if byte == KINDS[kind][0] => openers[kind].push(offset),
            Some(kind) => pairs.extend(openers[kind].pop().map(|opener| opener..offset + 1)),
            None => {}
        }
    }
    pairs
}
