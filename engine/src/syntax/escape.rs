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
/// The result may be put inside a larger pattern, also into a class or under the `x` option. But in `vim`, `sed`
/// and `ere` a class has rules of its own, and the result is only for outside one; in `vim`, with `magic` on.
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
    let is_in_class = context == EscapeContext::InsideClass;
    match (c, flavor) {
        // A backslash escapes nothing in sed's classes, but a collating element may stand anywhere.
        (']' | '^' | '-', Flavor::Sed | Flavor::Ere) if is_in_class => {
            out.extend(['[', '.', c, '.', ']']);
        }
        // With the `u` flag, `\-` is valid only inside a class.
        ('-', Flavor::JavaScript) if context == EscapeContext::Anywhere => out.push_str(r"\x2D"),
        _ if is_special(c, flavor, context) => out.extend(['\\', c]),
        ('\n', _) => out.push_str(r"\n"),
        ('\t', _) => out.push_str(r"\t"),
        ('\r', _) if flavor != Flavor::BBEdit => out.push_str(r"\r"),
        _ if is_visible(c) => out.push(c),
        _ => out.push_str(&by_number(c, flavor, context)),
    }
}

/// Whether `c` needs a backslash.
fn is_special(c: char, flavor: Flavor, context: EscapeContext) -> bool {
    // The third list is what else needs one inside a class or under the `x` option.
    let (outside_class, inside_class, elsewhere) = match flavor {
        Flavor::Vim => (r"\.[~*^$", r"\]^-", ""),
        // A backslash is doubled in a class too, so that it makes no `\n` with a letter after it.
        Flavor::Sed => (r"\.[*^$", r"\", ""),
        Flavor::Ere => (r"\.[*^$|(){+?", r"\", ""),
        Flavor::JavaScript => (r"\[]^.$|(){}*+?", r"\[]^-", ""),
        Flavor::NEdit => (r"\[]^.$|(){}*+?<>", r"\[]^-&", "-&"),
        _ => (r"\[]^.$|(){}*+?", r"\[]^-&", "-& #"),
    };
    match context {
        EscapeContext::OutsideClass => outside_class.contains(c),
        EscapeContext::InsideClass => inside_class.contains(c),
        EscapeContext::Anywhere => outside_class.contains(c) || elsewhere.contains(c),
    }
}

/// The escape that gives `c` by its number, or `c` itself if the flavor has none.
fn by_number(c: char, flavor: Flavor, context: EscapeContext) -> String {
    let point = u32::from(c);
    let percent = if context == EscapeContext::InsideClass {
        ""
    } else {
        "%"
    };
    match (flavor, point) {
        (Flavor::NEdit, 1..=0xff) => format!(r"\x{point:02X}"),
        (Flavor::Vim, ..=0xff) => format!(r"\{percent}x{point:02X}"),
        (Flavor::Vim, ..=0xffff) => format!(r"\{percent}u{point:04X}"),
        (Flavor::Vim, _) => format!(r"\{percent}U{point:08X}"),
        (Flavor::NEdit, _) | (Flavor::Sed | Flavor::Ere, 0x80..) => c.into(),
        (Flavor::Are, ..=0xffff) | (Flavor::JavaScript | Flavor::Python, 0x80..=0xffff) => {
            format!(r"\u{point:04X}")
        }
        (_, ..=0x7f) => format!(r"\x{point:02X}"),
        (Flavor::Are | Flavor::Python, _) => format!(r"\U{point:08X}"),
        (Flavor::JavaScript, _) => format!(r"\u{{{point:X}}}"),
        _ => format!(r"\x{{{point:X}}}"),
    }
}

/// Whether a reader can tell `c` when it stands alone.
pub(crate) fn is_visible(c: char) -> bool {
    matches!(c, ' '..='~') || c.escape_debug().len() == 1
}
