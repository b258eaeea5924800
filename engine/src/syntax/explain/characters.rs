//! The words for characters and texts. What a reader could not see gets its name.

use crate::syntax::escape::is_visible;

/// A text in quotes, with the characters that cannot be seen named between them: `"a", then a tab`.
pub(crate) fn describe_text(text: &str) -> String {
    if let Ok(c) = text.parse() {
        return character(c);
    }
    let mut parts = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let visible_len = rest.find(|c| !is_visible(c)).unwrap_or(rest.len());
        if visible_len > 0 {
            parts.push(quoted(&rest[..visible_len]));
            rest = &rest[visible_len..];
            continue;
        }
        let after_run = rest.trim_start_matches(first);
        parts.push(match (rest.len() - after_run.len()) / first.len_utf8() {
            1 => character(first),
            2 => format!("{} twice", character(first)),
            count => format!("{} {count} times", character(first)),
        });
        rest = after_run;
    }
    if parts.is_empty() {
        return "no text".into();
    }
    parts.join(", then ")
}

pub(super) fn code_point(point: u32) -> String {
    char::from_u32(point).map_or_else(|| format!("U+{point:04X}"), character)
}

fn character(c: char) -> String {
    let point = u32::from(c);
    match c {
        ' ' => "a space".into(),
        '\0' => "a null character".into(),
        '\x07' => "a bell".into(),
        '\x08' => "a backspace".into(),
        '\t' => "a tab".into(),
        '\n' => "a line break".into(),
        '\x0b' => "a vertical tab".into(),
        '\x0c' => "a form feed".into(),
        '\r' => "a carriage return".into(),
        '\x1b' => "an escape character".into(),
        '\x7f' => "a delete character".into(),
        '\u{85}' => "a next-line character (U+0085)".into(),
        '\u{feff}' => "a byte order mark (U+FEFF)".into(),
        '\x01'..='\x1f' => format!("Ctrl+{} (U+{point:04X})", char::from(b'@' + c as u8)),
        _ if c.is_control() => format!("the control character U+{point:04X}"),
        _ if is_visible(c) => quoted(&c.to_string()),
        _ => match unicode_names2::name(c) {
            Some(name) => format!("the {} (U+{point:04X})", name.to_string().to_lowercase()),
            None => format!("U+{point:04X}"),
        },
    }
}

/// A name, with escapes for the characters that a reader could not tell.
pub(super) fn visible(name: &str) -> String {
    let mut shown = String::with_capacity(name.len());
    for c in name.chars() {
        if is_visible(c) {
            shown.push(c);
        } else {
            shown.extend(c.escape_default());
        }
    }
    shown
}

pub(super) fn quoted(text: &str) -> String {
    let quote = if text.contains('"') { '\'' } else { '"' };
    format!("{quote}{}{quote}", visible(text))
}
