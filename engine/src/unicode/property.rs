//! Looks up Unicode properties by name. Which kinds a pattern may name, and how, is up to its flavor.

use super::tables::{Index, bidi, binary, blocks, categories, scripts};
use crate::charset::CharSet;

/// A name as it is compared: case, spaces, hyphens and underscores do not count.
pub(crate) fn loose(name: &str) -> String {
    name.chars()
        .filter(|c| !matches!(c, ' ' | '-' | '_'))
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

fn find(index: Index, key: &str) -> Option<CharSet> {
    let (_, table) = index.iter().find(|(names, _)| {
        // As bytes, which is much faster for the hundreds of scripts and blocks.
        let mut names = names.as_bytes().split(|&byte| byte == b' ');
        names.any(|name| name == key.as_bytes())
    })?;
    Some(CharSet::from_table(table))
}

/// A general category by its [`loose`] name: `lu` or `uppercaseletter`.
pub(crate) fn category(key: &str) -> Option<CharSet> {
    find(categories::BY_NAME, key)
}

/// A script by its [`loose`] name: `greek` or `grek`.
pub(crate) fn script(key: &str) -> Option<CharSet> {
    find(scripts::BY_NAME, key)
}

/// A script together with the characters that it shares with others.
pub(crate) fn extended_script(key: &str) -> Option<CharSet> {
    Some(script(key)?.union(&find(scripts::EXTENSIONS, key).unwrap_or_default()))
}

/// The characters that several scripts share.
pub(crate) fn shared_by_scripts() -> CharSet {
    let tables = scripts::EXTENSIONS
        .iter()
        .map(|(_, table)| CharSet::from_table(table));
    CharSet::union_of(tables)
}

/// A bidirectional class by its [`loose`] name: `al` or `arabicletter`.
pub(crate) fn bidi_class(key: &str) -> Option<CharSet> {
    find(bidi::BY_NAME, key)
}

/// A block by its [`loose`] name: `basiclatin`.
pub(crate) fn block(key: &str) -> Option<CharSet> {
    find(blocks::BY_NAME, key)
}

/// A yes-or-no property by its [`loose`] name: `alphabetic`, `emoji`, `any`.
pub(crate) fn binary(key: &str) -> Option<CharSet> {
    match key {
        "any" => Some(CharSet::any()),
        "ascii" => Some(CharSet::range('\0', '\x7f')),
        "assigned" => Some(CharSet::from_table(categories::CN).negate()),
        _ => find(binary::BY_NAME, key),
    }
}
