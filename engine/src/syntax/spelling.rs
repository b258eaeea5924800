//! Writes characters so that a flavor takes them literally.

use std::fmt::Write;

use super::Flavor;

/// Where a character is to stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Text,
    Class,
    /// In either, and whatever the options.
    Anywhere,
}

/// A pattern that matches exactly `text`.
///
/// The result may be put inside a larger pattern, also into a class or under the `x` option.
///
/// ```
/// use lariat_engine::{Flavor, escape};
///
/// assert_eq!(escape("<b>1+1", Flavor::Pcre), r"<b>1\+1");
/// assert_eq!(escape("<b>1+1", Flavor::NEdit), r"\<b\>1\+1");
/// ```
pub fn escape(text: &str, flavor: Flavor) -> String {
    let mut pattern = String::with_capacity(text.len());
    text.chars()
        .for_each(|c| spell(c, flavor, Place::Anywhere, &mut pattern));
    pattern
}

pub(crate) fn spell(c: char, flavor: Flavor, place: Place, out: &mut String) {
    let is_nedit = flavor == Flavor::NEdit;
    let is_special = match c {
        '\\' | '[' | ']' | '^' => true,
        '.' | '$' | '|' | '(' | ')' | '{' | '}' | '*' | '+' | '?' => place != Place::Class,
        '<' | '>' => is_nedit && place != Place::Class,
        '-' | '&' => place != Place::Text,
        ' ' | '#' => !is_nedit && place == Place::Anywhere,
        _ => false,
    };
    let point = u32::from(c);
    // Writing to a `String` cannot fail.
    let _ = match (c, flavor) {
        _ if is_special => write!(out, r"\{c}"),
        ('\n', _) => write!(out, r"\n"),
        ('\t', _) => write!(out, r"\t"),
        ('\r', _) if flavor != Flavor::BBEdit => write!(out, r"\r"),
        _ if is_visible(c) => write!(out, "{c}"),
        ('\x01'..='\u{ff}', Flavor::NEdit) => write!(out, r"\x{point:02X}"),
        // It has no escape for the others.
        (_, Flavor::NEdit) => write!(out, "{c}"),
        ('\0'..='\u{ffff}', Flavor::Are) => write!(out, r"\u{point:04X}"),
        (_, Flavor::Are) => write!(out, r"\U{point:08X}"),
        ('\0'..='\x7f', _) => write!(out, r"\x{point:02X}"),
        _ => write!(out, r"\x{{{point:X}}}"),
    };
}

/// Whether a reader can tell `c` when it stands alone.
pub(crate) fn is_visible(c: char) -> bool {
    matches!(c, ' '..='~') || c.escape_debug().len() == 1
}
