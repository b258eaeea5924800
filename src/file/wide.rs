//! UTF-16 and UTF-32, whose code units take several bytes. `encoding_rs` writes neither, and its UTF-16
//! reader does not tell which bytes a lone surrogate had.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wide {
    /// Of one code unit, in bytes.
    pub width: usize,
    order: ByteOrder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ByteOrder {
    Little,
    Big,
}

impl Wide {
    pub const UTF_16LE: Wide = Wide {
        width: 2,
        order: ByteOrder::Little,
    };
    pub const UTF_16BE: Wide = Wide {
        width: 2,
        order: ByteOrder::Big,
    };
    pub const UTF_32LE: Wide = Wide {
        width: 4,
        order: ByteOrder::Little,
    };
    pub const UTF_32BE: Wide = Wide {
        width: 4,
        order: ByteOrder::Big,
    };

    pub fn name(self) -> &'static str {
        match (self.width, self.order) {
            (2, ByteOrder::Little) => "UTF-16LE",
            (2, ByteOrder::Big) => "UTF-16BE",
            (_, ByteOrder::Little) => "UTF-32LE",
            (_, ByteOrder::Big) => "UTF-32BE",
        }
    }

    pub fn bom(self) -> &'static [u8] {
        match (self.width, self.order) {
            (2, ByteOrder::Little) => b"\xFF\xFE",
            (2, ByteOrder::Big) => b"\xFE\xFF",
            (_, ByteOrder::Little) => b"\xFF\xFE\0\0",
            (_, ByteOrder::Big) => b"\0\0\xFE\xFF",
        }
    }

    /// The whole code units.
    pub fn units(self, bytes: &[u8]) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator {
        let add = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        bytes
            .chunks_exact(self.width)
            .map(move |unit| match self.order {
                ByteOrder::Big => unit.iter().fold(0, add),
                ByteOrder::Little => unit.iter().rfold(0, add),
            })
    }

    /// The end of the last unit that is `wanted`.
    pub fn after_last(self, bytes: &[u8], wanted: impl Fn(u32) -> bool) -> Option<usize> {
        self.units(bytes)
            .rposition(wanted)
            .map(|index| (index + 1) * self.width)
    }

    /// Each character with its bytes. A unit that is no character, or is cut short, comes with `None`.
    pub fn characters(self, mut bytes: &[u8]) -> impl Iterator<Item = (Option<char>, &[u8])> {
        std::iter::from_fn(move || {
            let mut units = self.units(bytes);
            let ch = match self.width {
                2 => char::decode_utf16(units.map(|unit| unit as u16))
                    .next()
                    .and_then(Result::ok),
                _ => units.next().and_then(char::from_u32),
            };
            let length = ch.map_or(self.width, |ch| self.width.max(2 * ch.len_utf16()));
            let own = bytes.split_off(..length.min(bytes.len()))?;
            (!own.is_empty()).then_some((ch, own))
        })
    }

    pub fn encode(self, text: &str, output: &mut Vec<u8>) {
        let utf16 = text.encode_utf16();
        let utf32 = text.chars().map(u32::from);
        match (self.width, self.order) {
            (2, ByteOrder::Little) => output.extend(utf16.flat_map(u16::to_le_bytes)),
            (2, ByteOrder::Big) => output.extend(utf16.flat_map(u16::to_be_bytes)),
            (_, ByteOrder::Little) => output.extend(utf32.flat_map(u32::to_le_bytes)),
            (_, ByteOrder::Big) => output.extend(utf32.flat_map(u32::to_be_bytes)),
        }
    }
}
