//! The two edits that the TextMate format makes to the text of a regex before compiling it.
//!
//! They cannot be left to the engine. An `end` that refers to a group of `begin` is not yet a valid regex. And
//! vscode-textmate makes both edits on the plain text, which grammars have come to rely on.

use lariat_engine::{Flavor, LazyRegex};

/// Exactly the characters that VS Code escapes: grammars count on the rest staying as they are.
const ESCAPED: &str = r"\|([{}]).?*+^$";

/// Lines are matched with a line break appended. So `\z` is made to mean what it does in VS Code: the end of a text
/// that has no line break, which only a capture can be.
pub fn compile(source: &str) -> LazyRegex {
    let between_escaped_backslashes = source.split(r"\\");
    let pieces: Vec<String> = between_escaped_backslashes
        .map(|piece| piece.replace(r"\z", r"$(?!\n)(?<!\n)"))
        .collect();
    LazyRegex::new(&pieces.join(r"\\"), Flavor::TextMate)
}

/// The offset of the first backslash that a digit follows.
pub(super) fn find_back_reference(source: &str) -> Option<usize> {
    let mut pairs = source.as_bytes().windows(2);
    pairs.position(|pair| pair[0] == b'\\' && pair[1].is_ascii_digit())
}

/// `source` with each `\1` replaced by what `group` gives for it, taken literally.
pub(super) fn fill_back_references<'a>(source: &str, group: impl Fn(usize) -> &'a str) -> String {
    let mut filled = String::new();
    let mut rest = source;
    while let Some(at) = find_back_reference(rest) {
        filled += &rest[..at];
        rest = &rest[at + 1..];
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let text = rest[..digits].parse().map_or("", &group);
        for ch in text.chars() {
            if ESCAPED.contains(ch) {
                filled.push('\\');
            }
            filled.push(ch);
        }
        rest = &rest[digits..];
    }
    filled + rest
}
