//! Compiling literals and classes. Neighbouring literals are compared eight bytes at a time, in either case if need be.

use super::compiler::Compiler;
use super::size::BYTES_PER_INSTRUCTION;
use crate::charset::CharSet;
use crate::matcher::program::Inst;
use crate::syntax::hir::Hir;

/// Matches the bytes that equal `value` in the bits of `mask`.
#[derive(Clone, Copy)]
struct MaskedByte {
    value: u8,
    mask: u8,
}

impl MaskedByte {
    fn exact(value: u8) -> Self {
        Self {
            value,
            mask: u8::MAX,
        }
    }

    /// The two cases of an ASCII letter differ in one bit, so a masked comparison takes both.
    fn of_pair(set: &CharSet) -> Option<Self> {
        let [(low, low_end), (high, high_end)] = *set.ranges() else {
            return None;
        };
        let difference = low as u8 ^ high as u8;
        let is_pair = low == low_end && high == high_end && high.is_ascii();
        (is_pair && difference.is_power_of_two()).then_some(Self {
            value: low as u8,
            mask: !difference,
        })
    }
}

/// The bytes of a literal or of a letter in either case. Any other node has none.
fn masked_bytes(hir: &Hir) -> impl Iterator<Item = MaskedByte> {
    let (text, pair) = match hir {
        Hir::Literal(text) => (text.as_str(), None),
        Hir::Class(set) => ("", MaskedByte::of_pair(set)),
        _ => ("", None),
    };
    text.bytes().map(MaskedByte::exact).chain(pair)
}

/// Whether [`Compiler::emit_fused`] can take a node.
pub(super) fn can_be_fused(hir: &Hir) -> bool {
    masked_bytes(hir).next().is_some()
}

impl Compiler<'_> {
    pub(super) fn emit_literal(&mut self, text: &str) {
        if self.is_backward() {
            for ch in text.chars() {
                self.emit_class(&CharSet::single(ch));
            }
            return;
        }
        for chunk in text.as_bytes().chunks(BYTES_PER_INSTRUCTION).rev() {
            self.push(compare_bytes(chunk.iter().copied().map(MaskedByte::exact)));
        }
    }

    /// Emits several nodes in a row as one run of bytes.
    pub(super) fn emit_fused(&mut self, parts: &[Hir]) {
        let bytes: Vec<MaskedByte> = parts.iter().flat_map(masked_bytes).collect();
        for chunk in bytes.chunks(BYTES_PER_INSTRUCTION).rev() {
            self.push(compare_bytes(chunk.iter().copied()));
        }
    }

    pub(super) fn emit_class(&mut self, set: &CharSet) {
        let class = self.add_class(set);
        if self.is_backward() {
            self.push(Inst::ClassBefore(class));
        } else {
            self.push(Inst::Class(class));
        }
    }
}

/// The instruction that compares up to eight bytes.
fn compare_bytes(bytes: impl Iterator<Item = MaskedByte>) -> Inst {
    let mut len = 0;
    let mut value = 0;
    let mut mask = 0;
    for byte in bytes {
        value |= u64::from(byte.value & byte.mask) << (8 * len);
        mask |= u64::from(byte.mask) << (8 * len);
        len += 1;
    }
    if mask == u64::from(u8::MAX) {
        Inst::Byte(value as u8)
    } else {
        Inst::Bytes { len, value, mask }
    }
}
