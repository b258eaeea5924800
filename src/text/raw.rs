//! Bytes that could not be decoded. The rope holds only valid UTF-8, so each such byte becomes one character
//! of a block in an unassigned plane. A real character of that block is read as placeholders for its own bytes,
//! so a placeholder always means exactly one byte of the file.

const FIRST: u32 = 0xD_AB00;

/// The first byte of every placeholder in UTF-8, for a quick scan.
pub const LEAD_BYTE: u8 = 0xF3;

/// The character that stands for an undecodable byte.
pub fn placeholder(byte: u8) -> char {
    char::from_u32(FIRST + u32::from(byte)).expect("the block holds no surrogates")
}

/// The byte that a character stands for, if it is a placeholder.
pub fn byte_of(ch: char) -> Option<u8> {
    u8::try_from(u32::from(ch).wrapping_sub(FIRST)).ok()
}
