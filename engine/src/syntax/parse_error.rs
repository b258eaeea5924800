//! Everything that can be wrong with a pattern or a template, and the words for it.

use std::ops::Range;

use super::flavor::Flavor;
use super::limits::{MAX_CLASS_SIZE, MAX_COPIED, MAX_DEPTH, MAX_LENGTH, MAX_PATTERN_LENGTH};

pub(crate) type Result<T> = std::result::Result<T, ParseError>;

/// The parsers' own error. It gets its message only when it reaches the caller, as an [`Error`](crate::Error).
#[derive(Clone, Debug)]
pub(crate) struct ParseError {
    pub kind: ErrorKind,
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum ErrorKind {
    UnknownFlavor,

    // Limits. The text is "pattern" or "template".
    TooLong {
        what: &'static str,
        limit: usize,
    },
    TooDeep(&'static str),
    TooManyGroups(usize),
    TooManyCaptures(usize),
    ClassesTooLarge,
    CopiesTooLarge,
    CountTooLarge(u32),

    // Any construct.
    /// It lacks this closing text.
    Unterminated(&'static str),
    Unfinished,
    /// It is well formed, but the flavor forbids it here. The text is the whole message.
    Forbidden(&'static str),
    /// It is not followed by what it needs, which the text describes.
    MustBeFollowedBy(&'static str),

    /// It depends on the state of an editor that is not there. The text says on what.
    NeedsEditor(&'static str),

    // Groups.
    UnclosedGroup(&'static str),
    UnclosedComment,
    UnopenedGroup,
    UnknownGroupKind,
    UnknownOption(char),
    UnknownVerb,
    NameMissing,
    NameStartsWithDigit,
    NameContains(char),
    NameTaken(String),
    GroupAlreadyNamed {
        group: usize,
        name: String,
    },
    TooManyBranches(usize),

    // References.
    NoSuchGroup(usize),
    NoSuchName(String),
    NoEarlierName(String),
    GroupNotClosed(usize),
    RelativeGroupMissing,
    EndlessRecursion,

    // Quantifiers.
    NothingToRepeat,
    RepeatedQuantifier,
    RepeatedAssertion,
    CountsOutOfOrder,

    // Classes.
    UnclosedClass,
    RangeBackwards,
    RangeStartsAtClass,
    RangeEndsAtClass,
    RangesShareEnd,
    UnknownClass,
    UnknownProperty,
    UnknownCharacterName,
    ClassOutsideBrackets,
    CollatingElement,

    // Escapes. The text is "pattern" or "template".
    TrailingBackslash(&'static str),
    UnknownEscape,
    UnknownEscapeInClass,
    MissingDigits {
        radix: u32,
    },
    WrongDigitCount(&'static str),
    MissingCharacter,
    MissingPropertyName,
    NoSuchCharacter,
    CodePointTooLarge,
    Surrogate,
    NotAByte,
    PartialUtf8 {
        first_byte: u32,
    },
    BadCodePointList,

    // Templates.
    TemplateGroupMissing(usize),
    TemplateNameMissing(String),
    UnknownFunction,
    WrongArgumentCount,
    /// The text describes what an expression needs here.
    Expected(&'static str),
    /// The message of the pattern inside `${1/regex/format/}`.
    InInnerPattern(String),

    /// Translating.
    Inexpressible {
        target: Flavor,
        reason: String,
    },
}

impl ErrorKind {
    #[cold]
    pub fn at(self, span: Range<usize>) -> ParseError {
        ParseError { kind: self, span }
    }
}

impl ParseError {
    /// What is wrong, in words. `source` is the text that the span lies in.
    #[expect(clippy::too_many_lines, reason = "a table with a row for each kind")]
    pub fn message(&self, source: &str) -> String {
        /// How many bytes of the source a message quotes.
        const MAX_QUOTED: usize = 40;
        use ErrorKind::*;
        let marked = source.get(self.span.clone()).unwrap_or_default();
        let written = &marked[..marked.floor_char_boundary(MAX_QUOTED)];
        match &self.kind {
            UnknownFlavor => {
                let known: Vec<_> = Flavor::ALL.iter().map(|flavor| flavor.name()).collect();
                format!(
                    "there is no flavor `{marked}`; choose from {}",
                    known.join(", ")
                )
            }

            TooLong { what, limit } => format!("the {what} is longer than {limit} bytes"),
            TooDeep(what) => format!("the {what} nests more than {MAX_DEPTH} levels deep"),
            TooManyGroups(most) => format!("a pattern may have at most {most} groups"),
            TooManyCaptures(most) => format!("a pattern may have at most {most} capturing groups"),
            ClassesTooLarge => format!(
                "the pattern's classes and references have more than {MAX_CLASS_SIZE} ranges and targets"
            ),
            CopiesTooLarge => {
                format!("this would repeat more than {MAX_COPIED} bytes of the pattern")
            }
            CountTooLarge(largest) => format!("a count may be at most {largest}"),

            Unterminated(close) => format!("`{written}` lacks its `{close}`"),
            Unfinished => format!("`{written}` is unfinished"),
            Forbidden(rule) => (*rule).to_owned(),
            MustBeFollowedBy(what) => format!("`{written}` must be followed by {what}"),

            NeedsEditor(what) => {
                format!("`{written}` is not supported: in Vim it stands for {what}")
            }

            UnclosedGroup(close) => format!("this group lacks its `{close}`"),
            UnclosedComment => "this comment lacks its `)`".into(),
            UnopenedGroup => format!("this `{written}` closes no group"),
            UnknownGroupKind => format!("`{written}` is not a kind of group or an option"),
            UnknownOption(letter) => format!("`{letter}` is not an option"),
            UnknownVerb => format!("`{written}` is not a known verb"),
            NameMissing => "the group's name is missing".into(),
            NameStartsWithDigit => "a group's name cannot start with a digit".into(),
            NameContains(c) => format!("a group's name cannot contain `{c}`"),
            NameTaken(name) => format!("another group already has the name `{name}`"),
            GroupAlreadyNamed { group, name } => {
                format!("group {group} already has the name `{name}`")
            }
            TooManyBranches(1) => "this condition may have only one branch".into(),
            TooManyBranches(_) => "this condition may have only two branches".into(),

            NoSuchGroup(number) => format!("there is no group {number}"),
            NoSuchName(name) => format!("no group is named `{name}`"),
            NoEarlierName(name) => format!("no group before this is named `{name}`"),
            GroupNotClosed(number) => {
                format!("there is no group {number} that is closed before this")
            }
            RelativeGroupMissing => format!("`{written}` counts to a group that does not exist"),
            EndlessRecursion => "this call would recur for ever".into(),

            NothingToRepeat => format!("`{written}` has nothing before it to repeat"),
            RepeatedQuantifier => format!("`{written}` cannot follow another quantifier"),
            RepeatedAssertion => {
                format!("`{written}` cannot repeat something that matches no text")
            }
            CountsOutOfOrder => format!("the counts in `{written}` are in the wrong order"),

            UnclosedClass => "this class lacks its `]`".into(),
            RangeBackwards => format!("the range `{written}` runs backwards"),
            RangeStartsAtClass => {
                r"a range must start at a single character; write `\-` for a hyphen".into()
            }
            RangeEndsAtClass => {
                r"a range must end at a single character; write `\-` for a hyphen".into()
            }
            RangesShareEnd => "two ranges cannot share an end".into(),
            UnknownClass => format!("`{written}` is not a known class"),
            UnknownProperty => format!("`{written}` is not a known property"),
            UnknownCharacterName => {
                format!("`{written}` is neither one character nor the name of one")
            }
            ClassOutsideBrackets => {
                format!("`{written}` works only inside a class: write `[{written}]`")
            }
            CollatingElement => format!("collating elements such as `{written}` are not supported"),

            TrailingBackslash("pattern") => {
                r"the pattern ends in a backslash; write `\\` to match one".into()
            }
            TrailingBackslash(what) => {
                format!(r"the {what} ends in a backslash; write `\\` to insert one")
            }
            UnknownEscape => format!("`{written}` has no meaning"),
            UnknownEscapeInClass => format!("`{written}` has no meaning inside a class"),
            MissingDigits { radix: 8 } => format!("`{written}` lacks octal digits"),
            MissingDigits { radix: 10 } => format!("`{written}` lacks decimal digits"),
            MissingDigits { .. } => format!("`{written}` lacks hexadecimal digits"),
            WrongDigitCount(count) => {
                let escape = &written[..written.floor_char_boundary(2)];
                format!("`{escape}` takes {count} hexadecimal digits")
            }
            MissingCharacter => format!("`{written}` lacks its character"),
            MissingPropertyName => format!("`{written}` lacks a property's name"),
            NoSuchCharacter => format!("`{written}` is not the name of a character"),
            CodePointTooLarge => format!("`{written}` is beyond the last character, U+10FFFF"),
            Surrogate => format!("`{written}` is a surrogate, not a character"),
            NotAByte => format!("`{written}` must give a character from 1 to 255"),
            PartialUtf8 { first_byte } => format!(
                r"`{written}` is not a whole UTF-8 character; for a code point write `\x{{{first_byte:X}}}`"
            ),
            BadCodePointList => format!("`{written}` is not a list of code points"),

            TemplateGroupMissing(number) => format!("the pattern has no group {number}"),
            TemplateNameMissing(name) => format!("the pattern has no group named `{name}`"),
            UnknownFunction => format!(
                "`{written}` is not supported; use submatch, line, printf, toupper, tolower, strlen or repeat"
            ),
            WrongArgumentCount => format!("`{written}` has the wrong number of arguments"),
            Expected(what) => format!("the expression needs {what} here"),
            InInnerPattern(message) => format!("in the inner pattern, {message}"),

            Inexpressible { target, reason } => {
                let more = if written.len() < marked.len() {
                    "…"
                } else {
                    ""
                };
                format!("{target} cannot express `{written}{more}`: {reason}")
            }
        }
    }
}

/// Refuses a template, or the like, that is too long. `what` says what it is.
pub(crate) fn check_length(what: &'static str, source: &str) -> Result<()> {
    check_length_against(MAX_LENGTH, what, source)
}

pub(crate) fn check_pattern_length(source: &str) -> Result<()> {
    check_length_against(MAX_PATTERN_LENGTH, "pattern", source)
}

fn check_length_against(limit: usize, what: &'static str, source: &str) -> Result<()> {
    if source.len() > limit {
        let excess = source.floor_char_boundary(limit)..source.len();
        return Err(ErrorKind::TooLong { what, limit }.at(excess));
    }
    Ok(())
}

/// Refuses to compile `length` bytes of the pattern more than once, if that is too many. `cause` asks for the copies.
pub(crate) fn check_copied(length: usize, cause: &Range<usize>) -> Result<()> {
    if length > MAX_COPIED {
        return Err(ErrorKind::CopiesTooLarge.at(cause.clone()));
    }
    Ok(())
}
