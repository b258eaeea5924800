//! The public API, which is a promise. If this file stops compiling, so does somebody's program.

#![allow(
    clippy::type_complexity,
    reason = "the signatures are written out on purpose"
)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::Range;
use std::str::FromStr;
use std::time::Instant;

use lariat_engine::{
    Anchors, Cancel, Captures, Error, ExplainLine, Explanation, Flavor, Haystack, LazyRegex,
    LineBreak, MatchCursor, Matches, Regex, RegexBuilder, ResumePoint, ScanLine, ScanMatch,
    Scanner, SearchError, Searcher, Template, Token, TokenKind, Warning, escape, explain,
    pattern_tokens, translate,
};

type Span = Range<usize>;
type Visitor<'a> = &'a mut dyn FnMut(&str, usize) -> bool;
type Found<T> = Result<Option<T>, SearchError>;

/// Each item, and a type that it must have.
macro_rules! signatures {
    ($($item:expr => $type:ty;)*) => { $(const _: $type = $item;)* };
}

signatures! {
    RegexBuilder::new => fn(&str) -> RegexBuilder;
    RegexBuilder::flavor => fn(&mut RegexBuilder, Flavor) -> &mut RegexBuilder;
    RegexBuilder::ignore_case => fn(&mut RegexBuilder, bool) -> &mut RegexBuilder;
    RegexBuilder::whole_word => fn(&mut RegexBuilder, bool) -> &mut RegexBuilder;
    RegexBuilder::literal => fn(&mut RegexBuilder, bool) -> &mut RegexBuilder;
    RegexBuilder::normalize => fn(&mut RegexBuilder, bool) -> &mut RegexBuilder;
    RegexBuilder::line_break => fn(&mut RegexBuilder, LineBreak) -> &mut RegexBuilder;
    LineBreak::in_text => fn(LineBreak, char) -> char;
    RegexBuilder::build => fn(&RegexBuilder) -> Result<Regex, Error>;

    Regex::new => fn(&str) -> Result<Regex, Error>;
    Regex::as_str => fn(&Regex) -> &str;
    Regex::flavor => fn(&Regex) -> Flavor;
    Regex::captures_len => fn(&Regex) -> usize;
    Regex::group_index => fn(&Regex, &str) -> Option<usize>;
    |regex| regex.group_names().next() => fn(&Regex) -> Option<(&str, usize)>;
    Regex::stays_in_line => fn(&Regex) -> bool;
    Regex::asks_for_text_end => fn(&Regex) -> bool;
    Regex::may_move_start => fn(&Regex) -> bool;
    Regex::tells_cr_from_lf => fn(&Regex) -> bool;
    Regex::may_miss_equivalents => fn(&Regex, &str) -> bool;
    Regex::searcher => for<'h> fn(&Regex, &'h (dyn Haystack + 'static)) -> Searcher<'h, dyn Haystack>;
    Regex::is_match => fn(&Regex, &str) -> Result<bool, SearchError>;
    Regex::find => fn(&Regex, &str) -> Found<Span>;
    Regex::find_iter => for<'h> fn(&Regex, &'h str) -> Matches<'h>;
    Regex::captures => for<'a> fn(&'a Regex, &'a str) -> Found<Captures<'a>>;
    Regex::replace_all => fn(&Regex, &str, &Template) -> Result<String, SearchError>;

    Searcher::cancel_on => fn(Searcher<'static, str>, Cancel) -> Searcher<'static, str>;
    Searcher::crlf => fn(Searcher<'static, str>, bool) -> Searcher<'static, str>;
    Searcher::find => fn(&mut Searcher<'static, str>, Span) -> Found<Span>;
    Searcher::find_starting_in => fn(&mut Searcher<'static, str>, Span) -> Found<Span>;
    Searcher::rfind => fn(&mut Searcher<'static, str>, Span) -> Found<Span>;
    Searcher::next_match => fn(&mut Searcher<'static, str>) -> Found<Span>;
    Searcher::captures => for<'s> fn(&'s mut Searcher<'static, str>) -> Result<Captures<'s>, SearchError>;

    Captures::len => fn(&Captures<'static>) -> usize;
    Captures::span => fn(&Captures<'static>, usize) -> Option<Span>;
    Captures::text => fn(&Captures<'static>, usize) -> Option<&'static str>;
    Captures::name => fn(&Captures<'static>, &str) -> Option<&'static str>;

    Haystack::len => fn(&str) -> usize;
    Haystack::is_empty => fn(&str) -> bool;
    Haystack::chunk_at => fn(&str, usize) -> (&str, usize);
    Haystack::visit_chunks => fn(&str, usize, Visitor);

    Cancel::new => fn() -> Cancel;
    Cancel::cancel => fn(&Cancel);
    Cancel::is_cancelled => fn(&Cancel) -> bool;
    Cancel::with_deadline => fn(&Cancel, Instant) -> Cancel;

    Template::new => fn(&str, &Regex) -> Result<Template, Error>;
    Template::literal => fn(&str) -> Template;
    Template::tokens => fn(&Template) -> &[Token];
    Template::uses_groups => fn(&Template) -> bool;
    Template::expand => fn(&Template, &Captures, &mut String) -> Result<(), SearchError>;

    lariat_engine::has_literal_capital => fn(&str, Flavor) -> bool;
    |pattern, flavor| lariat_engine::pattern_prefixes(pattern, flavor).next() => fn(&str, Flavor) -> Option<(usize, String)>;

    MatchCursor::within => fn(Span) -> MatchCursor;
    MatchCursor::starting_in => fn(Span) -> MatchCursor;
    MatchCursor::resume_point => fn(&MatchCursor) -> ResumePoint;
    MatchCursor::resume_at => fn(&mut MatchCursor, ResumePoint);
    ResumePoint::at => fn(usize) -> ResumePoint;
    ResumePoint::offset => fn(ResumePoint) -> usize;
    ResumePoint::skipped_to => fn(ResumePoint, usize) -> ResumePoint;
    Template::in_flavor => fn(&str, &Regex, Flavor) -> Result<Template, Error>;
    Searcher::advance => fn(&mut Searcher<'static, str>, &mut MatchCursor) -> Found<Span>;
    Searcher::expand => fn(&mut Searcher<'static, str>, &Template, &mut String) -> Result<(), SearchError>;
    Template::uses_context => fn(&Template) -> bool;

    LazyRegex::new => fn(&str, Flavor) -> LazyRegex;
    LazyRegex::get => fn(&LazyRegex) -> Result<&Regex, &Error>;
    Scanner::new => fn(Vec<LazyRegex>) -> Scanner;
    Scanner::find => fn(&Scanner, &mut ScanLine, usize, Anchors) -> Found<ScanMatch>;
    Anchors::ALL.text_start(false).search_start(false) => Anchors;
    |found| (found.pattern, found.span) => fn(ScanMatch) -> (usize, Span);
    ScanLine::new => fn() -> ScanLine;
    ScanLine::cancel_on => fn(&mut ScanLine, Cancel);
    ScanLine::set_text => fn(&mut ScanLine, &str);
    ScanLine::text => fn(&ScanLine) -> &str;
    ScanLine::group_count => fn(&ScanLine) -> usize;
    ScanLine::group => fn(&ScanLine, usize) -> Option<Span>;

    Error::span => fn(&Error) -> Span;
    Error::message => fn(&Error) -> &str;
    Error::accepted_by => fn(&Error) -> Vec<Flavor>;
    [SearchError::Cancelled, SearchError::OutOfMemory] => [SearchError; 2];
    [SearchError::DivisionTooLarge, SearchError::ReplacementTooLong] => [SearchError; 2];

    [Flavor::Pcre, Flavor::TextMate, Flavor::BBEdit, Flavor::NEdit, Flavor::Are, Flavor::Java] => [Flavor; 6];
    [Flavor::Vim, Flavor::Sed, Flavor::Ere, Flavor::JavaScript, Flavor::Python, Flavor::Boost] => [Flavor; 6];
    Flavor::Boost.aliases() => &[&str];
    Flavor::ALL => &[Flavor];
    Flavor::Pcre.name() => &str;

    escape => fn(&str, Flavor) -> String;
    translate => fn(&str, Flavor, Flavor) -> Result<String, Error>;
    explain => fn(&str, Flavor) -> Result<Explanation, Error>;
    Explanation::lines => fn(&Explanation) -> &[ExplainLine];
    Explanation::warnings => fn(&Explanation) -> &[Warning];
    |line| (line.depth, line.span, line.text, line.group) => fn(ExplainLine) -> (usize, Span, String, Option<usize>);
    |warning| (warning.span, warning.text) => fn(Warning) -> (Span, String);

    pattern_tokens => fn(&str, Flavor) -> Vec<Token>;
    |token| (token.span, token.kind) => fn(Token) -> (Span, TokenKind);
    [TokenKind::Literal, TokenKind::Escape, TokenKind::Class, TokenKind::Quantifier] => [TokenKind; 4];
    [TokenKind::Anchor, TokenKind::Operator, TokenKind::Comment, TokenKind::Group(0_usize)] => [TokenKind; 4];
}

/// Each type, and the traits that it must have besides `Debug`, `Send` and `Sync`.
macro_rules! traits {
    ($($type:ty: $($bound:path),*;)*) => {
        $(const _: fn() = {
            fn check<T: Debug + Send + Sync $(+ $bound)*>() {}
            check::<$type>
        };)*
    };
}

traits! {
    RegexBuilder: Clone;
    Regex: Clone;
    Matches<'static>: Iterator<Item = Result<Span, SearchError>>, FusedIterator;
    Searcher<'static, str>: ;
    Captures<'static>: Clone;
    Cancel: Clone, Default;
    Template: Clone;
    LazyRegex: Clone;
    Scanner: ;
    Anchors: Copy, Eq;
    ScanMatch: Clone, Eq;
    ScanLine: Default;
    Error: Clone, Eq, std::error::Error;
    SearchError: Copy, Eq, std::error::Error;
    Flavor: Copy, Eq, Hash, Default, Display, FromStr<Err = Error>;
    Explanation: Clone;
    ExplainLine: Clone, Eq;
    Warning: Clone, Eq;
    Token: Clone, Eq;
    TokenKind: Copy, Eq, Hash;
}

/// Before, inside, at the end of and far beyond [`TEXT`] and its characters.
const OFFSETS: [usize; 12] = [0, 1, 2, 3, 4, 5, 6, 9, 10, 11, usize::MAX - 1, usize::MAX];
const TEXT: &str = "aé\r\n😀b";
const PATTERNS: [&str; 7] = [
    "",
    "(.)",
    r"(?s).*\z",
    r"\G\X",
    r"(?<=(\S+))\b",
    r"\n|b\K",
    r".(*SKIP)b",
];

fn assert_matches_stay_in(searcher: &mut Searcher<str>, range: Span, pattern: &str) {
    let label = format!("{pattern} in {range:?} with {searcher:?}");
    let inside = searcher.find(range.clone()).unwrap();
    let first = searcher.find_starting_in(range.clone()).unwrap();
    let last = searcher.rfind(range.clone()).unwrap();
    if let Some(span) = &inside {
        assert!(span.end <= range.end, "{label}");
    }
    for span in [inside, first, last].into_iter().flatten() {
        assert!(span.start >= range.start, "{label}");
        assert!(TEXT.get(span).is_some(), "{label}");
    }
    assert_eq!(searcher.captures().unwrap().span(usize::MAX), None);
}

#[test]
fn any_range_gives_a_match_inside_it_or_none() {
    for pattern in PATTERNS {
        let regex = Regex::new(pattern).unwrap();
        for mut searcher in [regex.searcher(TEXT), regex.searcher(TEXT).crlf(true)] {
            for start in OFFSETS {
                for end in OFFSETS {
                    assert_matches_stay_in(&mut searcher, start..end, pattern);
                }
            }
        }
    }
}

#[test]
fn a_line_has_no_groups_before_its_first_scan() {
    let line = ScanLine::new();
    assert_eq!(line.group_count(), 0);
    assert_eq!(line.group(0), None);
}

#[test]
fn a_scan_may_start_at_any_offset() {
    let mut line = ScanLine::new();
    line.set_text(TEXT);
    for pattern in PATTERNS {
        let scanner = Scanner::new([LazyRegex::new(pattern, Flavor::Pcre)]);
        for from in OFFSETS {
            let found = scanner.find(&mut line, from, Anchors::ALL).unwrap();
            let span = found.map(|found| found.span);
            assert_eq!(line.group(0), span);
            assert_eq!(line.group(usize::MAX), None);
            if let Some(span) = span {
                assert!(span.start >= from, "{pattern} from {from}");
                assert!(TEXT.get(span).is_some(), "{pattern} from {from}");
            }
        }
    }
}

#[test]
fn a_template_takes_the_groups_of_another_regex() {
    let template = Template::new("<$1$2>", &Regex::new("(a)(b)").unwrap()).unwrap();
    let other = Regex::new("(x)").unwrap();
    assert_eq!(other.replace_all("x", &template).unwrap(), "<x>");
}

#[test]
fn a_regex_says_whether_its_matches_depend_on_where_the_search_began() {
    for (pattern, depends) in [
        (r"\Ga", true),
        (r"a\Kb", true),
        (r"a(*SKIP)b", true),
        (r"(?<=a)b$", false),
        (r"\\K\Q\G\E", false),
    ] {
        let regex = Regex::new(pattern).unwrap();
        assert_eq!(regex.depends_on_search_start(), depends, "{pattern}");
    }
}
