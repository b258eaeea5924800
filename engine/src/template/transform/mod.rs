//! The transforms of a group's text, as in `${1:/upcase}`: TextMate's, and those that the `pcre` flavor adds.
//!
//! A transform that expects a number or a date leaves any other text as it is.

mod asciify;
mod capitalize;
mod codecs;
mod time;

use std::ops::Range;

use heck::{ToKebabCase, ToLowerCamelCase, ToSnakeCase, ToUpperCamelCase};

use crate::{Flavor, SearchError};

/// A transform, and the names by which a template asks for it.
#[derive(Debug)]
struct Transform {
    names: &'static [&'static str],
    run: fn(&str) -> String,
    /// What it does, in words that can follow "group 1, ".
    effect: &'static str,
}

const fn transform(
    names: &'static [&'static str],
    run: fn(&str) -> String,
    effect: &'static str,
) -> Transform {
    Transform { names, run, effect }
}

/// In the order in which they run, however a template lists them.
static TEXTMATE: [Transform; 11] = [
    transform(&["upcase"], str::to_uppercase, "in upper case"),
    transform(&["downcase"], str::to_lowercase, "in lower case"),
    transform(
        &["capitalize", "titlecase"],
        capitalize::capitalize,
        "capitalized like a title",
    ),
    transform(&["asciify"], asciify::asciify, "in ASCII, without accents"),
    transform(&["urlencode"], codecs::url_encode, "encoded for a URL"),
    transform(&["shellescape"], shell_escape, "quoted for a shell"),
    transform(&["relative"], time::relative, "as a time relative to now"),
    transform(
        &["number"],
        group_thousands,
        "with commas between thousands",
    ),
    transform(&["duration"], time::duration, "as a duration in words"),
    transform(&["dirname"], dirname, "without the last part of its path"),
    transform(&["basename"], basename, "only the last part of its path"),
];

static PCRE_ONLY: [Transform; 10] = [
    transform(&["camelcase"], str::to_lower_camel_case, "in camelCase"),
    transform(&["pascalcase"], str::to_upper_camel_case, "in PascalCase"),
    transform(&["snakecase"], str::to_snake_case, "in snake_case"),
    transform(&["kebabcase"], str::to_kebab_case, "in kebab-case"),
    transform(
        &["trim"],
        |text| text.trim().to_owned(),
        "without white space at its ends",
    ),
    transform(&["urldecode"], codecs::url_decode, "decoded from a URL"),
    transform(
        &["htmlencode", "htmlescape"],
        codecs::html_encode,
        "encoded for HTML",
    ),
    transform(
        &["htmldecode", "htmlunescape"],
        codecs::html_decode,
        "decoded from HTML",
    ),
    transform(
        &["jsonencode", "jsonescape"],
        codecs::json_encode,
        "encoded for a JSON string",
    ),
    transform(
        &["jsondecode", "jsonunescape"],
        codecs::json_decode,
        "decoded from a JSON string",
    ),
];

fn transforms_of(flavor: Flavor) -> impl Iterator<Item = &'static Transform> {
    let (shared, own): (&[_], &[_]) = match flavor {
        Flavor::Pcre => (&TEXTMATE, &PCRE_ONLY),
        Flavor::TextMate => (&TEXTMATE, &[]),
        _ => (&[], &[]),
    };
    shared.iter().chain(own)
}

/// The names that a flavor's templates take in `${1:/name}`.
pub fn transform_names(flavor: Flavor) -> impl Iterator<Item = &'static str> {
    transforms_of(flavor).flat_map(|transform| transform.names.iter().copied())
}

/// The transforms to run, in order.
#[derive(Clone, Debug)]
pub(super) struct Transforms(Vec<&'static Transform>);

impl Transforms {
    /// Reads names with a `/` between them. The error is the place of one that is unknown.
    ///
    /// TextMate's transforms run in its fixed order. With any other among them, all run in the order written.
    pub fn parse(names: &str, flavor: Flavor) -> Result<Self, Range<usize>> {
        let mut written = Vec::new();
        let mut start = 0;
        for name in names.split('/') {
            let known = transforms_of(flavor).find(|known| known.names.contains(&name));
            written.push(known.ok_or(start..start + name.len())?);
            start += name.len() + "/".len();
        }
        let written = Self(written);
        if !written.are_all_in(Flavor::TextMate) {
            return Ok(written);
        }
        let is_written = |known: &&Transform| written.0.iter().any(|own| own.names == known.names);
        Ok(Self(TEXTMATE.iter().filter(is_written).collect()))
    }

    pub fn are_all_in(&self, flavor: Flavor) -> bool {
        let is_known =
            |own: &&Transform| transforms_of(flavor).any(|known| known.names == own.names);
        self.0.iter().all(is_known)
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|transform| transform.names[0]).collect()
    }

    pub fn effects(&self) -> Vec<&'static str> {
        self.0.iter().map(|transform| transform.effect).collect()
    }

    /// Each encoding can double the text, so none may start from more than `room` bytes that an earlier one has made.
    pub fn apply(&self, original: &str, room: usize) -> Result<String, SearchError> {
        let mut text = original.to_owned();
        for transform in &self.0 {
            if text.len() > room.max(original.len()) {
                return Err(SearchError::ReplacementTooLong);
            }
            text = (transform.run)(&text);
        }
        Ok(text)
    }
}

/// Quotes the text as one word for a POSIX shell, where it needs that.
fn shell_escape(text: &str) -> String {
    let quoted = |part: &str| {
        if part.contains(|c| "|&;<>()$`\\\" \t\n*?[#~=%!{".contains(c)) {
            format!("'{part}'")
        } else {
            part.to_owned()
        }
    };
    text.split('\'').map(quoted).collect::<Vec<_>>().join(r"\'")
}

/// Puts commas between the thousands of each number, but not in its fraction.
fn group_thousands(text: &str) -> String {
    let leading_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        out.push_str(&rest[..start]);
        let (whole, after) = rest[start..].split_at(leading_digits(&rest[start..]));
        for (index, digit) in whole.char_indices() {
            if index > 0 && (whole.len() - index).is_multiple_of(3) {
                out.push(',');
            }
            out.push(digit);
        }
        let fraction = after
            .strip_prefix('.')
            .map_or(0, |digits| 1 + leading_digits(digits));
        out.push_str(&after[..fraction]);
        rest = &after[fraction..];
    }
    out + rest
}

/// The folder that holds a path, as POSIX's `dirname` gives it.
fn dirname(path: &str) -> String {
    let parent = path.trim_end_matches('/').trim_end_matches(|c| c != '/');
    match parent.trim_end_matches('/') {
        "" if path.starts_with('/') => "/",
        "" => ".",
        parent => parent,
    }
    .to_owned()
}

/// The last part of a path, as POSIX's `basename` gives it.
fn basename(path: &str) -> String {
    match path.rsplit('/').find(|part| !part.is_empty()) {
        Some(name) => name,
        None if path.is_empty() => ".",
        None => "/",
    }
    .to_owned()
}
