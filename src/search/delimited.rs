//! A pattern that ends at a delimiter, as in vi's `/a/e` and `:s#a#b#`.

use lariat_engine::Flavor;

/// The length of the class in brackets that a text starts with, if it is closed.
fn class_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('[')?;
    let inside = inside.strip_prefix('^').unwrap_or(inside);
    let mut rest = inside.strip_prefix(']').unwrap_or(inside);
    loop {
        let mut chars = rest.chars();
        let named = rest
            .strip_prefix("[:")
            .and_then(|name| name.split_once(":]"));
        match (chars.next()?, named) {
            (']', _) => return Some(text.len() - chars.as_str().len()),
            (_, Some((_, after))) => chars = after.chars(),
            ('\\', _) => drop(chars.next()),
            _ => {}
        }
        rest = chars.as_str();
    }
}

/// The pattern, and what follows its delimiter if that is there. A delimiter in brackets, or behind a
/// backslash, belongs to the pattern.
pub fn cut_at_delimiter(text: &str, delimiter: char, flavor: Flavor) -> (String, Option<&str>) {
    let mut pattern = String::new();
    let mut rest = text;
    while let Some(ch) = rest.chars().next() {
        let mut length = ch.len_utf8();
        if ch == delimiter {
            return (pattern, Some(&rest[length..]));
        }
        if let Some(escaped) = rest
            .strip_prefix('\\')
            .and_then(|after| after.chars().next())
        {
            // To Vim, a backslash would give these a meaning.
            if escaped == delimiter && flavor == Flavor::Vim && "?+=@%&{(<>".contains(escaped) {
                rest = &rest[length..];
            } else {
                length += escaped.len_utf8();
            }
        } else if let Some(class) = class_length(rest).filter(|_| !pattern.contains("\\V")) {
            length = class;
        }
        pattern += &rest[..length];
        rest = &rest[length..];
    }
    (pattern, None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_ends_at_its_first_bare_delimiter() {
        for (text, delimiter, pattern, rest) in [
            ("a/e+1", '/', "a", Some("e+1")),
            (r"a\/b", '/', r"a\/b", None),
            (r"a\\/b", '/', r"a\\", Some("b")),
            (
                "[/][^]/][[:alpha:]/]/",
                '/',
                "[/][^]/][[:alpha:]/]",
                Some(""),
            ),
            ("[/x", '/', "[", Some("x")),
            (r"a\??", '?', "a?", Some("")),
            ("é\\", '/', "é\\", None),
        ] {
            assert_eq!(
                cut_at_delimiter(text, delimiter, Flavor::Vim),
                (pattern.to_owned(), rest)
            );
        }
    }
}
