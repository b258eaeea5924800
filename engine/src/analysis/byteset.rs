//! Sets of bytes, laid out so that a byte shuffle can test a whole vector against one.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::charset::CharSet;

/// Stands for the end of the text wherever a next byte is asked for. UTF-8 never contains it.
pub(crate) const END: u8 = 0xff;

/// A set of bytes. Entry `n` of each half has one bit for each of its eight bytes whose low nibble is `n`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(align(16))]
pub(crate) struct ByteSet([[u8; 16]; 2]);

/// A set as two numbers, for the bytes below 128 and for the rest.
#[derive(Clone, Copy)]
struct Halves {
    low: u128,
    high: u128,
}

/// One bit for each low nibble, and for each high nibble, that some member of a set has.
pub(crate) struct Nibbles {
    pub low: u16,
    pub high: u16,
}

/// Entry `n` is the half that holds the first `n` of its bytes.
static BELOW: [u128; 129] = {
    let mut table = [0; 129];
    let mut byte = 0;
    while byte < 128 {
        table[byte + 1] = table[byte] | 1 << (byte % 16 * 8 + byte / 16);
        byte += 1;
    }
    table
};

impl ByteSet {
    pub const EMPTY: Self = Self([[0; 16]; 2]);
    pub const ALL: Self = Self::range(0, 0xff);
    pub const ASCII: Self = Self::range(0, 0x7f);
    pub const HIGH: Self = Self::range(0x80, 0xff);
    /// The first bytes of characters beyond ASCII.
    pub const LEADS: Self = Self::range(0xc2, 0xf4);
    pub const CONTINUATIONS: Self = Self::range(0x80, 0xbf);
    /// Whatever can stand at a character boundary.
    pub const ANY: Self = Self::ASCII.or(Self::LEADS).or(Self::single(END));
    /// The ASCII characters that every kind of word edge takes for part of a word.
    pub const WORD: Self = Self::range(b'0', b'9')
        .or(Self::range(b'A', b'Z'))
        .or(Self::range(b'a', b'z'))
        .or(Self::single(b'_'));

    const fn from_halves(low: u128, high: u128) -> Self {
        Self([low.to_le_bytes(), high.to_le_bytes()])
    }

    const fn halves(self) -> Halves {
        Halves {
            low: u128::from_le_bytes(self.0[0]),
            high: u128::from_le_bytes(self.0[1]),
        }
    }

    /// The bytes below `end`.
    const fn below(end: usize) -> Self {
        if end <= 128 {
            Self::from_halves(BELOW[end], 0)
        } else {
            Self::from_halves(u128::MAX, BELOW[end - 128])
        }
    }

    const fn or(self, other: Self) -> Self {
        let ours = self.halves();
        let theirs = other.halves();
        Self::from_halves(ours.low | theirs.low, ours.high | theirs.high)
    }

    const fn minus(self, other: Self) -> Self {
        let ours = self.halves();
        let theirs = other.halves();
        Self::from_halves(ours.low & !theirs.low, ours.high & !theirs.high)
    }

    pub const fn range(first: u8, last: u8) -> Self {
        Self::below(last as usize + 1).minus(Self::below(first as usize))
    }

    pub const fn single(byte: u8) -> Self {
        Self::range(byte, byte)
    }

    /// The ASCII members of `set`.
    pub fn ascii_of(set: &CharSet) -> Self {
        let mut low = 0;
        for &(first, last) in set
            .ranges()
            .iter()
            .take_while(|(first, _)| first.is_ascii())
        {
            low |= BELOW[(last as usize + 1).min(128)] & !BELOW[first as usize];
        }
        Self::from_halves(low, 0)
    }

    /// At least the first bytes of the members of `set`.
    pub fn first_bytes_of(set: &CharSet) -> Self {
        // A set this fragmented reaches into nearly every script, and walking it would slow down compiling.
        const MANY_RANGES: usize = 100;
        if set.ranges().len() > MANY_RANGES {
            Self::ascii_of(set) | Self::LEADS
        } else {
            Self::exact_first_bytes_of(set)
        }
    }

    pub fn exact_first_bytes_of(set: &CharSet) -> Self {
        let lead = |c: char| c.max('\u{80}').encode_utf8(&mut [0; 4]).as_bytes()[0];
        let mut bytes = Self::ascii_of(set);
        let last_first = set.ranges().iter().rev();
        for &(first, last) in last_first.take_while(|(_, last)| !last.is_ascii()) {
            bytes |= Self::range(lead(first), lead(last));
        }
        bytes
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        u32::from(self.0[usize::from(byte >> 7)][usize::from(byte & 15)]) >> (byte >> 4 & 7) & 1
            != 0
    }

    /// The same for a byte that is known to be ASCII.
    #[inline(always)]
    pub fn contains_ascii(&self, byte: u8) -> bool {
        u32::from(self.0[0][usize::from(byte & 15)]) >> (byte >> 4) & 1 != 0
    }

    pub fn len(self) -> usize {
        let Halves { low, high } = self.halves();
        (low.count_ones() + high.count_ones()) as usize
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    pub fn intersects(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn is_subset(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    /// The members, in no particular order.
    pub fn iter(self) -> impl Iterator<Item = u8> {
        let Halves { low, high } = self.halves();
        let mut words = [
            low as u64,
            (low >> 64) as u64,
            high as u64,
            (high >> 64) as u64,
        ];
        let mut word = 0_u8;
        std::iter::from_fn(move || {
            while *words.get(usize::from(word))? == 0 {
                word += 1;
            }
            let bits = &mut words[usize::from(word)];
            let bit = bits.trailing_zeros() as u8;
            *bits &= *bits - 1;
            // A word is eight entries of one half. An entry is a low nibble, and its bits are the high nibbles.
            Some(word / 2 * 128 + bit % 8 * 16 + word % 2 * 8 + bit / 8)
        })
    }

    /// The bytes that have any low nibble of a member with any high nibble of one.
    pub fn nibble_product(self) -> Self {
        let Nibbles { low, high } = self.nibbles();
        let half = |high_nibbles: u8| {
            std::array::from_fn(|nibble| {
                if low >> nibble & 1 == 0 {
                    0
                } else {
                    high_nibbles
                }
            })
        };
        Self(high.to_le_bytes().map(half))
    }

    pub fn nibbles(&self) -> Nibbles {
        let [ascii, others] = self.0;
        let has_low = |nibble: usize| ascii[nibble] | others[nibble] != 0;
        let highs_in = |half: [u8; 16]| half.iter().fold(0, |all, bits| all | bits);
        Nibbles {
            low: (0..16)
                .map(|nibble| u16::from(has_low(nibble)) << nibble)
                .sum(),
            high: u16::from_le_bytes(self.0.map(highs_in)),
        }
    }

    /// The shuffle tables for the bytes below 128 and for the rest.
    #[inline(always)]
    pub fn tables(&self) -> &[[u8; 16]; 2] {
        &self.0
    }
}

/// Whether `byte` is in [`ByteSet::WORD`], by a single load.
#[inline(always)]
pub(crate) fn is_word_byte(byte: u8) -> bool {
    static TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < 128 {
            table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

impl BitOr for ByteSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.or(other)
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: Self) {
        *self = self.or(other);
    }
}

impl BitAnd for ByteSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        let ours = self.halves();
        let theirs = other.halves();
        Self::from_halves(ours.low & theirs.low, ours.high & theirs.high)
    }
}

impl Sub for ByteSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.minus(other)
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::EMPTY;
        for byte in bytes {
            set.0[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7);
        }
        set
    }
}

impl fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members: Vec<u8> = (0..=255).filter(|&byte| self.contains(byte)).collect();
        f.write_str("[")?;
        for run in members.chunk_by(|a, b| a + 1 == *b) {
            write!(f, "{}", run[0].escape_ascii())?;
            if let [_, .., last] = run {
                write!(f, "-{}", last.escape_ascii())?;
            }
        }
        f.write_str("]")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_holds_exactly_its_bytes() {
        for (first, last) in [
            (0, 0),
            (0, 255),
            (b'a', b'z'),
            (0x7f, 0x80),
            (0xc2, 0xf4),
            (255, 255),
        ] {
            let set = ByteSet::range(first, last);
            assert!(
                (0..=255).all(|byte| set.contains(byte) == (first..=last).contains(&byte)),
                "{set:?}"
            );
            assert_eq!(set.iter().collect::<ByteSet>(), set);
        }
    }

    #[test]
    fn first_bytes_cover_each_encoded_length() {
        let set = CharSet::from_ranges([('a', 'a'), ('~', 'é'), ('€', '€'), ('😀', '😀')]);
        let expected = [b'a', b'~', 0x7f, 0xc2, 0xc3, 0xe2, 0xf0];
        assert_eq!(
            ByteSet::first_bytes_of(&set),
            expected.into_iter().collect()
        );
    }
}
