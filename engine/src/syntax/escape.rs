//! Writes characters so that a flavor takes them literally.

use super::flavor::Flavor;

/// Where an escaped character is to stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EscapeContext {
    OutsideClass,
    InsideClass,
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
    escape_in(text, flavor, EscapeContext::Anywhere)
}

pub(crate) fn escape_in(text: &str, flavor: Flavor, context: EscapeContext) -> String {
    let mut pattern = String::with_capacity(text.len());
    for c in text.chars() {
        push_escaped(c, flavor, context, &mut pattern);
    }
    pattern
}

pub(crate) fn push_escaped(c: char, flavor: Flavor, context: EscapeContext, out: &mut String) {
    match c {
        _ if is_special(c, flavor, context) => out.extend(['\\', c]),
        '\n' => out.push_str(r"\n"),
        '\t' => out.push_str(r"\t"),
        '\r' if flavor != Flavor::BBEdit => out.push_str(r"\r"),
        _ if is_visible(c) => out.push(c),
        _ => out.push_str(&by_number(c, flavor)),
    }
}

fn is_special(c: char, flavor: Flavor, context: EscapeContext) -> bool {
    let may_be_outside_class = context != EscapeContext::InsideClass;
    match c {
        '\\' | '[' | ']' | '^' => true,
        '.' | '$' | '|' | '(' | ')' | '{' | '}' | '*' | '+' | '?' => may_be_outside_class,
        '<' | '>' => flavor == Flavor::NEdit && may_be_outside_class,
        '-' | '&' => context != EscapeContext::OutsideClass,
        ' ' | '#' => flavor != Flavor::NEdit && context == EscapeContext::Anywhere,
        _ => false,
    }
}

/// The escape that gives `c` by its number, or `c` itself if the flavor has none.
fn by_number(c: char, flavor: Flavor) -> String {
    let point = u32::from(c);
    match (flavor, point) {
        (Flavor::NEdit, 1..=0xff) => format!(r"\x{point:02X}"),
        (Flavor::NEdit, _) => c.into(),
        (Flavor::Are, ..=0xffff) => format!(r"\u{point:04X}"),
        (Flavor::Are, _) => format!(r"\U{point:08X}"),
        (_, ..=0x7f) => format!(r"\x{point:02X}"),
        _ => format!(r"\x{{{point:X}}}"),
    }
}

/// Whether a reader can tell `c` when it stands alone.
pub(crate) fn is_visible(c: char) -> bool {
    matches!(c, ' '..='~') || c.escape_debug().len() == 1
}
