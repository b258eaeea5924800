//! A snippet's transformations, `/regex/format/flags`. The format is a `textmate` template, to which this adds the
//! changes of case that VS Code has, such as `${1:/camelcase}`. The regex is `textmate` too, unless a flag says otherwise.

use std::sync::Arc;

use lariat_engine::{
    Captures, Flavor, Regex, RegexBuilder, SearchError, Template, TokenKind, pattern_tokens,
};

use crate::syntax::bad_pattern::BadPattern;
use crate::syntax::time_limit::short_deadline;

/// The flag for a regex in the `javascript` flavor.
pub(super) const JAVASCRIPT_FLAG: char = 'j';

type ChangeCase = fn(&str) -> String;

const CASES: [(&str, ChangeCase); 5] = [
    ("camelcase", camel_case),
    ("pascalcase", pascal_case),
    ("snakecase", |text| words(text).join("_").to_lowercase()),
    ("kebabcase", |text| words(text).join("-").to_lowercase()),
    ("ucfirst", upper_first),
];

#[derive(Debug, thiserror::Error)]
pub enum TransformError {
    #[error(transparent)]
    Regex(BadPattern),
    #[error("{}", .0.message())]
    Format(lariat_engine::Error),
}

/// Clones are cheap: each cursor's instance has one.
#[derive(Clone)]
pub(super) struct Transform {
    regex: Regex,
    format: Arc<[FormatPiece]>,
    /// The `g` flag: every match is replaced, not just the first.
    is_global: bool,
}

enum FormatPiece {
    Template(Template),
    Case { group: usize, change: ChangeCase },
}

impl Transform {
    pub fn new(regex: &str, format: &str, flags: &str) -> Result<Transform, TransformError> {
        let (flavor, source) = if flags.contains(JAVASCRIPT_FLAG) {
            (Flavor::JavaScript, javascript_source(regex, flags))
        } else {
            (Flavor::TextMate, textmate_source(regex, flags))
        };
        let regex = RegexBuilder::new(&source)
            .flavor(flavor)
            .ignore_case(flags.contains('i'))
            .build()
            .map_err(|error| TransformError::Regex(BadPattern::new(&source, &error)))?;
        let format = parse_format(format, &regex).map_err(TransformError::Format)?;
        Ok(Transform {
            regex,
            format: format.into(),
            is_global: flags.contains('g'),
        })
    }

    fn apply(&self, text: &str) -> Result<String, SearchError> {
        let mut searcher = self.regex.searcher(text).cancel_on(short_deadline());
        let mut result = String::new();
        let mut copied_to = 0;
        while let Some(found) = searcher.next_match()? {
            result += &text[copied_to..found.start.max(copied_to)];
            copied_to = found.end;
            self.expand_format(&searcher.captures()?, &mut result)?;
            if !self.is_global {
                break;
            }
        }
        Ok(result + &text[copied_to..])
    }

    fn expand_format(&self, captures: &Captures, out: &mut String) -> Result<(), SearchError> {
        for piece in self.format.iter() {
            match piece {
                FormatPiece::Template(template) => template.expand(captures, out)?,
                FormatPiece::Case { group, change } => {
                    *out += &change(captures.text(*group).unwrap_or_default());
                }
            }
        }
        Ok(())
    }
}

fn textmate_source(regex: &str, flags: &str) -> String {
    let mut source = String::new();
    // Oniguruma's `m` is JavaScript's `s`, and TextMate once spelled `x` as `e`.
    if flags.contains(['m', 's']) {
        source += "(?m)";
    }
    if flags.contains(['e', 'x']) {
        source += "(?x)";
    }
    source + regex
}

/// The flavor has no inline options, and has `m` on and `s` off. So what those flags change is spelled out.
fn javascript_source(regex: &str, flags: &str) -> String {
    let tokens = pattern_tokens(regex, Flavor::JavaScript).into_iter();
    tokens
        .map(|token| match (token.kind, &regex[token.span]) {
            (TokenKind::Anchor, "^") if !flags.contains('m') => "(?<![^])",
            (TokenKind::Anchor, "$") if !flags.contains('m') => "(?![^])",
            (TokenKind::Class, ".") if flags.contains('s') => "[^]",
            (_, written) => written,
        })
        .collect()
}

/// Runs the transformations that one key calls for. Once a regex has run out of time, it and all later ones leave
/// their text as it is, so that a key waits for the time limit only once however many cursors there are.
#[derive(Default)]
pub(super) struct Transformer {
    has_given_up: bool,
}

impl Transformer {
    pub fn apply(&mut self, transform: &Transform, text: &str) -> String {
        if !self.has_given_up
            && let Ok(result) = transform.apply(text)
        {
            return result;
        }
        self.has_given_up = true;
        text.to_owned()
    }
}

/// Cuts a format at each of VS Code's changes of case. What lies between them is a template.
fn parse_format(format: &str, regex: &Regex) -> Result<Vec<FormatPiece>, lariat_engine::Error> {
    let mut pieces = Vec::new();
    let mut template_start = 0;
    for (at, _) in format.match_indices("${") {
        let backslashes = format[..at].bytes().rev().take_while(|&byte| byte == b'\\');
        let is_escaped = backslashes.count() % 2 == 1;
        if !is_escaped && let Some((piece, rest)) = parse_case(&format[at..]) {
            let template =
                Template::in_flavor(&format[template_start..at], regex, Flavor::TextMate)?;
            pieces.extend([FormatPiece::Template(template), piece]);
            template_start = format.len() - rest.len();
        }
    }
    let template = Template::in_flavor(&format[template_start..], regex, Flavor::TextMate)?;
    pieces.push(FormatPiece::Template(template));
    Ok(pieces)
}

/// Parses a leading `${1:/camelcase}` or the like, and gives what follows it too.
fn parse_case(text: &str) -> Option<(FormatPiece, &str)> {
    let (inside, rest) = text.strip_prefix("${")?.split_once('}')?;
    let (group, name) = inside.split_once(":/")?;
    let &(_, change) = CASES.iter().find(|(known, _)| *known == name)?;
    let group = group.parse().ok()?;
    Some((FormatPiece::Case { group, change }, rest))
}

/// The words of a name in any style: `parseHTTPReply_v2` has `parse`, `HTTP`, `Reply` and `v2`.
fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for run in text.split(|ch: char| !ch.is_alphanumeric()) {
        let mut start = 0;
        for (at, ch) in run.char_indices().skip(1) {
            let follows_capital = run[..at].ends_with(char::is_uppercase);
            let precedes_small = run[at + ch.len_utf8()..].starts_with(char::is_lowercase);
            if ch.is_uppercase() && (!follows_capital || precedes_small) {
                words.push(&run[start..at]);
                start = at;
            }
        }
        if !run.is_empty() {
            words.push(&run[start..]);
        }
    }
    words
}

fn pascal_case(text: &str) -> String {
    words(text).into_iter().map(upper_first).collect()
}

fn camel_case(text: &str) -> String {
    let joined = pascal_case(text);
    let (first, rest) = joined.split_at(joined.ceil_char_boundary(1));
    first.to_lowercase() + rest
}

fn upper_first(text: &str) -> String {
    let (first, rest) = text.split_at(text.ceil_char_boundary(1));
    first.to_uppercase() + rest
}
