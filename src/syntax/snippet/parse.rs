//! Parses a snippet's body. Anything unfinished is literal text, and so are backquotes: a snippet never runs a shell.

use std::collections::BTreeSet;

use super::transform::{JAVASCRIPT_FLAG, Transform, TransformError};
use super::variables::Variable;

pub(super) const MAX_BODY_BYTES: usize = 16 << 10;
const MAX_NESTING: usize = 32;

/// The number of the stop at which the cursor ends up.
pub(super) const FINAL_STOP: usize = 0;
/// Unknown variables become stops with numbers from here on, after any that a body can hold.
const FIRST_IMPLICIT_STOP: usize = 1 << 16;

#[derive(Debug, thiserror::Error)]
pub enum SnippetError {
    #[error("it is longer than {} KiB", MAX_BODY_BYTES >> 10)]
    TooLong,
    #[error("its placeholders nest more than {MAX_NESTING} deep")]
    TooDeep,
    #[error(transparent)]
    Transform(#[from] TransformError),
}

/// A parsed body.
pub struct Snippet {
    pub(super) parts: Vec<Part>,
    uses_clipboard: bool,
}

impl Snippet {
    pub fn parse(body: &str) -> Result<Snippet, SnippetError> {
        let mut parser = Parser::new(body, None)?;
        let parts = parser.parts(0)?.unwrap_or_default();
        Ok(Snippet {
            parts,
            uses_clipboard: parser.uses_clipboard,
        })
    }

    /// A body that was written for VS Code, with each of its regexes flagged as JavaScript's.
    pub fn body_from_vscode(body: &str) -> Result<String, SnippetError> {
        let mut parser = Parser::new(body, Some(JAVASCRIPT_FLAG))?;
        parser.parts(0)?;
        let mut flagged = body.to_owned();
        for from_end in parser.flag_ends {
            flagged.insert(body.len() - from_end, JAVASCRIPT_FLAG);
        }
        Ok(flagged)
    }

    /// Whether it holds `$CLIPBOARD`. Reading the system's clipboard may block, so it is done only if needed.
    pub fn uses_clipboard(&self) -> bool {
        self.uses_clipboard
    }
}

pub(super) enum Part {
    Text(String),
    /// `$1`, or a mirror of it.
    Stop(usize, Braces),
    /// `$NAME`. An unknown name is `None`, and has no value.
    Variable(Option<Variable>, Braces),
}

/// What follows the number or name in `${…}`. For a bare `$1` or `$NAME` it is empty.
#[derive(Default)]
pub(super) struct Braces {
    /// The placeholder of a stop, or the default of a variable. The first of any choices is the placeholder.
    pub content: Vec<Part>,
    pub choices: Vec<String>,
    pub transform: Option<Transform>,
}

impl Braces {
    fn holding(text: &str) -> Braces {
        Braces {
            content: vec![Part::Text(text.to_owned())],
            ..Braces::default()
        }
    }
}

/// The two texts of a transformation, each of which ends at a slash.
#[derive(Clone, Copy, PartialEq)]
enum TransformText {
    Regex,
    Format,
}

struct Parser<'a> {
    rest: &'a str,
    /// In the order of their stops.
    unknown_variables: Vec<&'a str>,
    uses_clipboard: bool,
    /// Every transformation is read as if it had this flag too.
    added_flag: Option<char>,
    /// Where the flags of each transformation end, counted from the end of the body.
    flag_ends: BTreeSet<usize>,
}

impl<'a> Parser<'a> {
    fn new(body: &'a str, added_flag: Option<char>) -> Result<Self, SnippetError> {
        if body.len() > MAX_BODY_BYTES {
            return Err(SnippetError::TooLong);
        }
        Ok(Parser {
            rest: body,
            unknown_variables: Vec::new(),
            uses_clipboard: false,
            added_flag,
            flag_ends: BTreeSet::new(),
        })
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(prefix) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.find(|ch| !wanted(ch)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn next_char(&mut self) -> Option<char> {
        let ch = self.rest.chars().next()?;
        self.rest = &self.rest[ch.len_utf8()..];
        Some(ch)
    }

    /// The next character, less a backslash before one of `escapable`.
    fn next_unescaped(&mut self, escapable: &[char]) -> Option<char> {
        let ch = self.next_char()?;
        if ch == '\\' && self.rest.starts_with(escapable) {
            return self.next_char();
        }
        Some(ch)
    }

    /// Parses to the end of the body or, inside a placeholder, past its `}`. Gives `None` if that never comes.
    fn parts(&mut self, depth: usize) -> Result<Option<Vec<Part>>, SnippetError> {
        if depth > MAX_NESTING {
            return Err(SnippetError::TooDeep);
        }
        let in_placeholder = depth > 0;
        let mut parts = Vec::new();
        loop {
            if in_placeholder && self.eat("}") {
                return Ok(Some(parts));
            }
            let checkpoint = self.rest;
            if let Some(part) = self.stop_or_variable(depth)? {
                parts.push(part);
                continue;
            }
            // If an inner placeholder ran off the end, so would this one. Trying again would take exponential time.
            if in_placeholder && self.rest.is_empty() {
                return Ok(None);
            }
            self.rest = checkpoint;
            let Some(ch) = self.next_unescaped(&['$', '\\', '}', '`']) else {
                return Ok(Some(parts));
            };
            match parts.last_mut() {
                Some(Part::Text(text)) => text.push(ch),
                _ => parts.push(Part::Text(ch.into())),
            }
        }
    }

    /// Gives `None` if none starts here, or it is unfinished.
    fn stop_or_variable(&mut self, depth: usize) -> Result<Option<Part>, SnippetError> {
        if !self.eat("$") {
            return Ok(None);
        }
        let is_braced = self.eat("{");
        let name = match self.take_while(|ch| ch.is_ascii_digit()) {
            "" => self.take_while(|ch| ch.is_ascii_alphanumeric() || ch == '_'),
            digits => digits,
        };
        if name.is_empty() {
            return Ok(None);
        }
        let braces = if is_braced {
            self.rest_of_braces(depth)?
        } else {
            Some(Braces::default())
        };
        Ok(braces.map(|braces| match name.parse::<u16>() {
            Ok(number) => Part::Stop(number.into(), braces),
            Err(_) => self.variable(name, braces),
        }))
    }

    /// As in VS Code, a bare unknown variable becomes a stop that holds its name.
    fn variable(&mut self, name: &'a str, braces: Braces) -> Part {
        let variable = Variable::named(name);
        self.uses_clipboard |= variable == Some(Variable::Clipboard);
        if variable.is_some() || !braces.content.is_empty() || braces.transform.is_some() {
            return Part::Variable(variable, braces);
        }
        let known = &mut self.unknown_variables;
        let position = known.iter().position(|other| *other == name);
        let position = position.unwrap_or_else(|| {
            known.push(name);
            known.len() - 1
        });
        Part::Stop(FIRST_IMPLICIT_STOP + position, Braces::holding(name))
    }

    fn rest_of_braces(&mut self, depth: usize) -> Result<Option<Braces>, SnippetError> {
        if self.eat("}") {
            return Ok(Some(Braces::default()));
        }
        if self.eat(":") {
            let content = self.parts(depth + 1)?;
            return Ok(content.map(|content| Braces {
                content,
                ..Braces::default()
            }));
        }
        if self.eat("|") {
            return Ok(self.choices());
        }
        let Some([regex, format, mut flags]) = self.transform_texts() else {
            return Ok(None);
        };
        flags.extend(self.added_flag);
        self.flag_ends.insert(self.rest.len() + "}".len());
        Ok(Some(Braces {
            transform: Some(Transform::new(&regex, &format, &flags)?),
            ..Braces::default()
        }))
    }

    /// Parses `one,two|}`.
    fn choices(&mut self) -> Option<Braces> {
        let mut choices = Vec::new();
        let mut choice = String::new();
        while !self.eat("|}") {
            if self.eat(",") {
                choices.push(std::mem::take(&mut choice));
            } else {
                choice.push(self.next_unescaped(&['$', '\\', '}', ',', '|'])?);
            }
        }
        choices.push(choice);
        let first = Braces::holding(&choices[0]);
        Some(Braces { choices, ..first })
    }

    /// Parses `/regex/format/flags}`.
    fn transform_texts(&mut self) -> Option<[String; 3]> {
        if !self.eat("/") {
            return None;
        }
        let regex = self.up_to_slash(TransformText::Regex)?;
        let format = self.up_to_slash(TransformText::Format)?;
        let flags = self.take_while(|ch| ch.is_ascii_alphabetic()).to_owned();
        self.eat("}").then_some([regex, format, flags])
    }

    /// The text before the next `/`. In a format, one inside braces, as in `${1:/upcase}`, does not count.
    fn up_to_slash(&mut self, kind: TransformText) -> Option<String> {
        let mut text = String::new();
        let mut open_braces = 0;
        while open_braces > 0 || !self.eat("/") {
            if open_braces == 0 && self.eat(r"\/") {
                text.push('/');
                continue;
            }
            let ch = self.next_char()?;
            text.push(ch);
            match ch {
                '\\' => text.push(self.next_char()?),
                '$' if kind == TransformText::Format && self.rest.starts_with('{') => {
                    open_braces += 1;
                }
                '}' if open_braces > 0 => open_braces -= 1,
                _ => {}
            }
        }
        Some(text)
    }
}
