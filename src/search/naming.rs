//! Renames a name in all the styles in which code spells it: `old_name`, `OLD_NAME`, `oldName` and `old-name`.

use heck::{ToLowerCamelCase, ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};

use super::case::in_case_of;

/// Whether the text is words and nothing else, however they are joined.
fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphanumeric)
        && text.ends_with(char::is_alphanumeric)
        && text
            .chars()
            .all(|ch| ch.is_alphanumeric() || "_- ".contains(ch))
}

/// A pattern that finds a name in every style, if case is ignored. It means the same in every flavor.
pub fn pattern_for_any_naming(name: &str) -> Option<String> {
    is_name(name).then(|| name.to_snake_case().replace('_', "[-_]*"))
}

/// The words of the replacement, joined and cased as those of the match are.
pub fn in_naming_of(matched: &str, replacement: &str) -> String {
    if !is_name(replacement) {
        return in_case_of(matched, replacement);
    }
    let inside = matched.trim_matches(|ch: char| !ch.is_alphanumeric());
    let mut separators = inside.split(char::is_alphanumeric);
    if let Some(separator) = separators.find(|separator| !separator.is_empty()) {
        return in_case_of(
            matched,
            &replacement.to_snake_case().replace('_', separator),
        );
    }
    if !inside.contains(char::is_uppercase) {
        // One word in lower case does not show its style, so the replacement keeps its own.
        in_case_of(matched, replacement)
    } else if inside.starts_with(char::is_lowercase) {
        replacement.to_lower_camel_case()
    } else if inside.contains(char::is_lowercase) {
        replacement.to_upper_camel_case()
    } else {
        replacement.to_shouty_snake_case()
    }
}
