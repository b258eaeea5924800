//! TextMate's transforms of a group's text, as in `${1:/upcase}`.
//!
//! A transform that expects a number or a date leaves any other text as it is.

mod asciify;
mod capitalize;
mod time;

use std::fmt::Write;

/// A transform, and the names by which a template asks for it.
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
static ALL: [Transform; 11] = [
    transform(&["upcase"], str::to_uppercase, "in upper case"),
    transform(&["downcase"], str::to_lowercase, "in lower case"),
    transform(
        &["capitalize", "titlecase"],
        capitalize::capitalize,
        "capitalized like a title",
    ),
    transform(&["asciify"], asciify::asciify, "in ASCII, without accents"),
    transform(&["urlencode"], url_encode, "encoded for a URL"),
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

/// Which of the transforms to run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transforms([bool; ALL.len()]);

impl Transforms {
    /// `None` if one of the names is unknown.
    pub fn from_names<'a>(names: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut chosen = [false; ALL.len()];
        for name in names {
            let index = ALL.iter().position(|known| known.names.contains(&name))?;
            chosen[index] = true;
        }
        Some(Self(chosen))
    }

    fn chosen(self) -> impl Iterator<Item = &'static Transform> {
        let all = ALL.iter().zip(self.0);
        all.filter_map(|(transform, is_chosen)| is_chosen.then_some(transform))
    }

    pub fn names(self) -> Vec<&'static str> {
        self.chosen().map(|transform| transform.names[0]).collect()
    }

    pub fn effects(self) -> Vec<&'static str> {
        self.chosen().map(|transform| transform.effect).collect()
    }

    pub fn apply(self, text: &str) -> String {
        let mut text = text.to_owned();
        for transform in self.chosen() {
            text = (transform.run)(&text);
        }
        text
    }
}

/// Encodes the text as one part of a URL.
fn url_encode(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&byte) {
            out.push(byte.into());
        } else {
            // Writing to a `String` cannot fail.
            let _ = write!(out, "%{byte:02X}");
        }
    }
    out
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
