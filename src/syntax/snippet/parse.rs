//! Reads TextMate's snippet syntax. Anything unfinished is literal text, and so are backquotes:
//! a snippet never runs a shell.

use lariat_engine::{Cancel, Flavor, Regex, RegexBuilder, Template};

use crate::syntax::grammar::bad_pattern;

/// Placeholders nest no deeper than this.
const MAX_NESTING: usize = 32;

pub(super) enum Part {
    Text(String),
    /// The first of any `choices` is the placeholder.
    Stop {
        index: usize,
        placeholder: Vec<Part>,
        choices: Vec<String>,
        transform: Option<Transform>,
    },
    Variable {
        name: String,
        default: Vec<Part>,
        transform: Option<Transform>,
    },
}

/// `/regex/format/flags`.
#[derive(Clone)]
pub(super) struct Transform {
    regex: Regex,
    template: Template,
    all: bool,
}

impl Transform {
    /// A regex that runs away leaves the rest of the text as it is.
    pub fn apply(&self, text: &str, deadline: &Cancel) -> String {
        let mut searcher = self.regex.searcher(text).cancel_on(deadline.clone());
        let (mut result, mut copied) = (String::new(), 0);
        while let Ok(Some(found)) = searcher.next_match() {
            result.push_str(&text[copied..found.start.max(copied)]);
            copied = found.end;
            if searcher
                .captures()
                .and_then(|groups| self.template.expand(&groups, &mut result))
                .is_err()
                || !self.all
            {
                break;
            }
        }
        result + &text[copied..]
    }
}

pub(super) fn parse(body: &str) -> Result<Vec<Part>, String> {
    Parser { rest: body }
        .parts(0)
        .map(Option::unwrap_or_default)
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest
            .strip_prefix(prefix)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()))
    }

    /// One character, or the one that a backslash protects if it is among `special`.
    fn character(&mut self, special: &str) -> Option<char> {
        let mut chars = self.rest.chars();
        let first = chars.next()?;
        let escaped = chars
            .next()
            .filter(|second| first == '\\' && special.contains(*second));
        self.take(escaped.map_or(first.len_utf8(), |_| 2));
        escaped.or(Some(first))
    }

    /// To the end of the body or, inside a placeholder, to its `}`. `None` if that never comes.
    fn parts(&mut self, depth: usize) -> Result<Option<Vec<Part>>, String> {
        if depth > MAX_NESTING {
            return Err(format!(
                "the snippet's placeholders nest more than {MAX_NESTING} deep"
            ));
        }
        let mut parts = Vec::new();
        loop {
            if depth > 0 && self.eat("}") {
                return Ok(Some(parts));
            }
            let here = self.rest;
            if let Some(part) = self.dollar(depth)? {
                parts.push(part);
                continue;
            }
            // If an inner placeholder ran off the end, so would this one.
            if depth > 0 && self.rest.is_empty() {
                return Ok(None);
            }
            self.rest = here;
            match (self.character(r"$\}`"), parts.last_mut()) {
                (None, _) => return Ok(Some(parts)),
                (Some(c), Some(Part::Text(text))) => text.push(c),
                (Some(c), _) => parts.push(Part::Text(c.into())),
            }
        }
    }

    fn dollar(&mut self, depth: usize) -> Result<Option<Part>, String> {
        if !self.eat("$") {
            return Ok(None);
        }
        let braced = self.eat("{");
        let name = match self.take_while(|c| c.is_ascii_digit()) {
            "" => self.take_while(|c| c.is_ascii_alphanumeric() || c == '_'),
            digits => digits,
        };
        let mut choices = Vec::new();
        let (inner, transform) = if name.is_empty() {
            (None, None)
        } else if !braced || self.eat("}") {
            (Some(Vec::new()), None)
        } else if self.eat(":") {
            (self.parts(depth + 1)?, None)
        } else if self.eat("|") {
            choices = self.choices().unwrap_or_default();
            (
                choices.first().map(|first| vec![Part::Text(first.clone())]),
                None,
            )
        } else {
            self.transform()?
                .map(|transform| (Vec::new(), transform))
                .unzip()
        };
        Ok(inner.map(|inner| match name.parse() {
            Ok(index) => Part::Stop {
                index,
                placeholder: inner,
                choices,
                transform,
            },
            Err(_) => Part::Variable {
                name: name.to_owned(),
                default: inner,
                transform,
            },
        }))
    }

    /// Of `${1|one,two|}`.
    fn choices(&mut self) -> Option<Vec<String>> {
        let mut choices = vec![String::new()];
        while !self.eat("|}") {
            match self.eat(",") {
                true => choices.push(String::new()),
                false => choices.last_mut()?.push(self.character(r"$\},|")?),
            }
        }
        Some(choices)
    }

    fn transform(&mut self) -> Result<Option<Transform>, String> {
        let mut pieces = || {
            self.eat("/").then_some(())?;
            let pattern = self.up_to_slash(false)?;
            let format = self.up_to_slash(true)?;
            let flags = self.take_while(|c| c.is_ascii_alphabetic());
            self.eat("}").then_some((pattern, format, flags))
        };
        let Some((pattern, format, flags)) = pieces() else {
            return Ok(None);
        };
        let option = |letters: [char; 2], option| if flags.contains(letters) { option } else { "" };
        let pattern = format!(
            "{}{}{pattern}",
            option(['m', 's'], "(?m)"),
            option(['e', 'x'], "(?x)")
        );
        let regex = RegexBuilder::new(&pattern)
            .flavor(Flavor::TextMate)
            .ignore_case(flags.contains('i'))
            .build();
        let regex =
            regex.map_err(|error| format!("in the snippet: {}", bad_pattern(&pattern, &error)))?;
        let template = Template::new(&format, &regex)
            .map_err(|error| format!("in the snippet: {}", error.message()))?;
        Ok(Some(Transform {
            regex,
            template,
            all: flags.contains('g'),
        }))
    }

    /// The text before the next `/`. In a format, one inside `${1:/upcase}` does not count.
    fn up_to_slash(&mut self, is_format: bool) -> Option<String> {
        let (mut text, mut depth) = (String::new(), 0);
        while depth > 0 || !self.eat("/") {
            if depth == 0 && self.eat(r"\/") {
                text.push('/');
                continue;
            }
            match self.character("")? {
                '\\' => text.extend(['\\', self.character("")?]),
                c => {
                    depth += usize::from(is_format && c == '$' && self.rest.starts_with('{'));
                    depth -= usize::from(c == '}' && depth > 0);
                    text.push(c);
                }
            }
        }
        Some(text)
    }
}
