//! The tables of what tools write for the same thing.
//!
//! The tables do not say which flavor reads which spelling. Each meaning has an example, and a flavor reads a spelling
//! as meant if the engine gives the example's result with it. So a hint cannot drift away from the parsers.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use lariat_engine::{Flavor, Regex, RegexBuilder, Template, escape, translate};
use serde::{Deserialize, Deserializer, de};

use super::Condition;

/// Stands for the argument in a spelling, and for the spelling in a frame.
pub const HOLE: char = '…';

pub static PATTERN_MEANINGS: LazyLock<Vec<Meaning>> =
    LazyLock::new(|| load(include_str!("patterns.toml")));
pub static TEMPLATE_MEANINGS: LazyLock<Vec<Meaning>> =
    LazyLock::new(|| load(include_str!("templates.toml")));

fn load(source: &str) -> Vec<Meaning> {
    #[derive(Deserialize)]
    struct Table {
        meaning: Vec<Meaning>,
    }
    let table: Table = toml::from_str(source).expect("the tests read the built-in tables");
    table.meaning
}

/// One thing that a pattern or a template can say.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Meaning {
    /// In words: "the start of a word".
    pub means: String,
    /// What to do in a flavor that has no spelling for it.
    pub instead: Option<String>,
    pub place: Place,
    /// The rest of the text is in another syntax, which the tables do not describe.
    pub changes_syntax: bool,
    /// Its argument differs from one spelling to the next, so the translator has to respell it.
    pub is_translated: bool,
    /// Patterns or templates around a spelling. One of them must give the example. Without any, no flavor can say it.
    frames: Vec<String>,
    /// The argument to try. Without one, it is the user's own.
    sample: Option<String>,
    /// For a template, what it is tried on.
    replaces: Option<Trial>,
    /// For a pattern, a text with its matches in «». For a template, the result.
    example: String,
    /// A remedy is the first of these that works.
    pub spellings: Vec<Spelling>,
}

#[derive(Deserialize)]
struct Trial {
    /// In `pcre`.
    pattern: String,
    text: String,
}

/// Where in a pattern something can stand.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Place {
    #[default]
    OutsideClass,
    InClass,
    Anywhere,
}

/// One way to write a meaning, and how to tell it from ordinary text.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Spelling {
    pub text: String,
    /// The flavors whose users write it, the likeliest first.
    #[serde(deserialize_with = "flavors")]
    pub of: Vec<Flavor>,
    /// Who writes it, if that is no flavor of ours.
    pub tool: Option<String>,
    /// What goes wrong where it is misread, if there are better words than "is plain text".
    pub here: Option<String>,
    /// When it is worth a hint. Without this it is only ever a remedy.
    pub hint: Option<Condition>,
    /// The flavors in which it has a common meaning of its own.
    #[serde(deserialize_with = "flavors")]
    pub native: Vec<Flavor>,
    pub needs: Vec<Evidence>,
    /// The text that gives it away. By default, all before the hole.
    mark: Option<String>,
    /// A regex for what fills the hole. Without one, only the mark is recognised, and it cannot be rewritten.
    argument: Option<String>,
    /// Regexes for what must, or must not, stand directly before and after it.
    follows: Option<String>,
    not_follows: Option<String>,
    precedes: Option<String>,
    not_precedes: Option<String>,
    #[serde(skip)]
    recognizer: OnceLock<Regex>,
}

/// What else must hold of a search before a spelling is taken for syntax.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    /// The pattern has no group, alternative or repeat but `*`. Whoever writes those knows how this flavor spells them.
    NoOperators,
    /// The pattern or the template refers to a group that the pattern lacks.
    GroupMissing,
    /// The pattern seems to have the group that the argument names.
    GroupInPattern,
    /// The pattern is more than plain text.
    PatternVaries,
    /// The spelling's last character is not in the pattern, from where it might be copied as text.
    NotInPattern,
    /// The pattern does not hold that character bare, as it does when the aim is to put a backslash before it.
    NotEscaping,
    /// The pattern does not name `\r`, as it does when the aim is to change line endings.
    NotConverting,
    /// The template has no `$1`. Whoever writes that would write `$0` too.
    NoDollar,
    /// This flavor takes the spelling for plain text.
    TextHere,
    /// This flavor takes the spelling for syntax.
    SyntaxHere,
}

fn flavors<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Flavor>, D::Error> {
    let names = Vec::<String>::deserialize(deserializer)?;
    let parse = |name: &String| name.parse().map_err(de::Error::custom);
    names.iter().map(parse).collect()
}

/// Where a spelling stands in a source.
pub struct Occurrence<'a> {
    pub span: Range<usize>,
    pub argument: Option<&'a str>,
}

impl Spelling {
    pub fn has_hole(&self) -> bool {
        self.text.contains(HOLE)
    }

    pub fn with_argument(&self, argument: &str) -> String {
        self.text.replace(HOLE, argument)
    }

    fn mark(&self) -> &str {
        let before_hole = || self.text.split(HOLE).next().unwrap_or_default();
        self.mark.as_deref().unwrap_or_else(before_hole)
    }

    pub fn occurrence_at<'a>(&self, source: &'a str, offset: usize) -> Option<Occurrence<'a>> {
        if !source[offset..].starts_with(self.mark()) {
            return None;
        }
        let mut searcher = self.recognizer().searcher(source);
        let span = searcher.find_starting_in(offset..offset + 1).ok()??;
        let argument = searcher.captures().ok()?.span(1);
        Some(Occurrence {
            span,
            argument: argument.map(|argument| &source[argument]),
        })
    }

    /// Its only group is the argument.
    pub fn recognizer(&self) -> &Regex {
        self.recognizer.get_or_init(|| {
            let group = |opener: &str, body: &Option<String>| match body {
                Some(body) => format!("({opener}{body})"),
                None => String::new(),
            };
            let tail = match self.text.split_once(HOLE) {
                Some((_, tail)) if self.argument.is_some() => tail,
                _ => "",
            };
            let parts = [
                group("?<=", &self.follows),
                group("?<!", &self.not_follows),
                escape(self.mark(), Flavor::Pcre),
                group("", &self.argument),
                escape(tail, Flavor::Pcre),
                group("?=", &self.precedes),
                group("?!", &self.not_precedes),
            ];
            let source = parts.concat();
            Regex::new(&source).expect("the tests compile every recognizer")
        })
    }
}

impl Meaning {
    /// The spelling with an argument that the example fits.
    pub fn specimen(&self, spelling: &Spelling, argument: Option<&str>) -> String {
        spelling.with_argument(self.sample.as_deref().or(argument).unwrap_or_default())
    }

    /// Whether a flavor reads the spelling with this meaning.
    pub fn is_read_by(&self, flavor: Flavor, spelling: &Spelling, argument: Option<&str>) -> bool {
        let specimen = self.specimen(spelling, argument);
        let example = self.example.replace(HOLE, argument.unwrap_or_default());
        self.frames.iter().any(|frame| {
            let source = frame.replace(HOLE, &specimen);
            let result = match &self.replaces {
                Some(trial) => trial.run(&source, flavor),
                None => mark_matches(&source, flavor, &example.replace(['«', '»'], "")),
            };
            result.as_ref() == Some(&example)
        })
    }
}

impl Trial {
    fn run(&self, template: &str, flavor: Flavor) -> Option<String> {
        let pattern = translate(&self.pattern, Flavor::Pcre, flavor).ok()?;
        replace(&pattern, template, flavor, &self.text)
    }
}

pub fn compile(pattern: &str, flavor: Flavor) -> Option<Regex> {
    RegexBuilder::new(pattern).flavor(flavor).build().ok()
}

pub fn replace(pattern: &str, template: &str, flavor: Flavor, text: &str) -> Option<String> {
    let regex = compile(pattern, flavor)?;
    let template = Template::new(template, &regex).ok()?;
    regex.replace_all(text, &template).ok()
}

/// The text with each match in «».
pub fn mark_matches(pattern: &str, flavor: Flavor, text: &str) -> Option<String> {
    let mut marked = String::new();
    let mut copied_to = 0;
    for found in compile(pattern, flavor)?.find_iter(text) {
        let found = found.ok()?;
        marked += text.get(copied_to..found.start)?;
        copied_to = found.end;
        marked += &format!("«{}»", &text[found]);
    }
    Some(marked + &text[copied_to..])
}
