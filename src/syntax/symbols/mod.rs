//! Finds what a text defines: by the language's regexes, by the grammar's scopes, and by its headings.
//!
//! The regexes see each line with its comments and strings blanked out, as those for folding do. A name is then taken
//! from the real line, so it may be a string.

use std::ops::Range;

use lariat_engine::{Anchors, ScanLine, Scanner, SearchError};

use super::headings::{HeadingFinder, TextLine};
use super::languages::{Language, SymbolRules};
use super::outline::{Outline, OutlineLine};
use super::tokenizer::{Class, Scopes};
use crate::config::theme::Selector;
use crate::text::{Line, Position, Progress, Text};

/// Where TextMate grammars name what is being defined, rather than used.
const DEFINITION_SCOPES: &str = "(entity.name.function, entity.name.type, entity.name.class, entity.name.section) \
    - (meta.function-call, meta.method-call, meta.type.annotation, meta.type.parameters, \
    entity.name.function.call, entity.name.function.decorator, entity.name.type.reference)";

pub const HEADING: &str = "heading";
/// A longer name is cut short.
const MAX_NAME_BYTES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    /// Such as `function`.
    pub kind: String,
    /// Of its name.
    pub position: Position,
}

/// The symbols of a text, from the top.
pub fn symbols(
    text: &Text,
    language: &Language,
    progress: &Progress,
) -> Result<Vec<Symbol>, SearchError> {
    let rules = language.symbol_rules();
    let folding = language.folding();
    let selector = scope_selector(rules);
    let patterns = Scanner::new(rules.patterns.iter().map(|rule| rule.regex.clone()));
    let has_own_headings = rules.patterns.iter().any(|rule| rule.kind == HEADING);
    let mut headings = (!has_own_headings).then(|| HeadingFinder::new(folding));
    let mut outline = Outline::new(text, Some(language), 0);
    let mut scan_line = ScanLine::new();
    scan_line.cancel_on(progress.token().clone());
    let mut found: Vec<Symbol> = Vec::new();
    let mut previous = None;
    progress.begin(text.line_count() as u64);
    for number in 0.. {
        let Some(line) = outline.read(progress.token())? else {
            break;
        };
        progress.advance(1);
        if line.text.trim().is_empty() {
            continue;
        }
        scan_line.set_text(line.code);
        let mut names = by_patterns(&patterns, rules, &mut scan_line)?;
        if let Some(selector) = &selector {
            names.extend(by_scopes(selector, &line));
            names.sort_by_key(|name| name.range.start);
            names.dedup_by(|later, kept| later.range.start < kept.range.end);
        }
        let name_on_line = |name: &Name| name.symbol(line.text, Line(number));
        found.extend(names.iter().filter_map(name_on_line));

        if let Some(headings) = headings.as_mut().filter(|_| line.inside == Class::Code) {
            scan_line.set_text(line.text);
            if let Some(heading) = headings.take(TextLine { number, previous }, &mut scan_line)?
                && found
                    .last()
                    .is_none_or(|last| last.position.line < Line(heading.title))
            {
                found.extend(heading_symbol(text, Line(heading.title)));
            }
        }
        previous = Some(number);
    }
    if rules.clauses {
        found.dedup_by(|later, first| later.name == first.name && later.kind == first.kind);
    }
    Ok(found)
}

/// A language that has regexes uses scopes only if it names them.
fn scope_selector(rules: &SymbolRules) -> Option<Selector> {
    let usual = rules.patterns.is_empty().then_some(DEFINITION_SCOPES);
    let source = rules.scopes.as_deref().or(usual)?;
    (!source.is_empty()).then(|| Selector::lenient(source))
}

/// A symbol's name, as a part of its line.
struct Name<'a> {
    range: Range<usize>,
    kind: &'a str,
}

impl Name<'_> {
    /// `None` if there is nothing to it but blanks and quotes.
    fn symbol(&self, text: &str, line: Line) -> Option<Symbol> {
        // A regex may end inside a character that it saw as several quote marks.
        let start = text.floor_char_boundary(self.range.start);
        let written = &text[start..text.ceil_char_boundary(self.range.end)];
        let mut name = written.trim();
        if let Some(quote) = name.chars().next().filter(|ch| "\"'`".contains(*ch))
            && let Some(inside) = name[1..].strip_suffix(quote)
        {
            name = inside;
        }
        let offset = start + written.find(name)?;
        (!name.is_empty()).then(|| Symbol {
            name: name[..name.floor_char_boundary(MAX_NAME_BYTES)].to_owned(),
            kind: self.kind.to_owned(),
            position: Position {
                line,
                character: text[..offset].chars().count() + 1,
            },
        })
    }
}

/// The name is the first group that took part, or else the whole match.
fn by_patterns<'a>(
    patterns: &Scanner,
    rules: &'a SymbolRules,
    line: &mut ScanLine,
) -> Result<Vec<Name<'a>>, SearchError> {
    let mut names = Vec::new();
    let mut offset = 0;
    while offset < line.text().len()
        && let Some(found) = patterns.find(line, offset, Anchors::ALL)?
    {
        let group = (1..line.group_count()).find_map(|group| line.group(group));
        offset = line
            .text()
            .ceil_char_boundary(found.span.end.max(offset + 1));
        names.push(Name {
            range: group.unwrap_or(found.span),
            kind: &rules.patterns[found.pattern].kind,
        });
    }
    Ok(names)
}

/// Neighbouring tokens that the selector takes are one name.
fn by_scopes<'a>(selector: &Selector, line: &OutlineLine<'a>) -> Vec<Name<'a>> {
    let mut names: Vec<Name> = Vec::new();
    for (range, scopes) in line.tokens() {
        if !selector.matches(&scopes.names()) {
            continue;
        }
        match names.last_mut() {
            Some(name) if name.range.end == range.start => name.range.end = range.end,
            _ => names.push(Name {
                range,
                kind: kind_of(scopes),
            }),
        }
    }
    names
}

/// `function` for `entity.name.function.rust`.
fn kind_of(scopes: &Scopes) -> &str {
    let mut names = scopes.names().into_iter().rev();
    let kind = names.find_map(|name| name.strip_prefix("entity.name.")?.split('.').next());
    kind.unwrap_or("symbol")
}

/// A heading's name is its line without the marks around it.
fn heading_symbol(text: &Text, line: Line) -> Option<Symbol> {
    let title = text.slice(text.line_range(line));
    let is_mark = |ch: char| ch.is_whitespace() || "#;=*".contains(ch);
    let start = title.len() - title.trim_start_matches(is_mark).len();
    // The `#` of `C#` is no mark.
    let unmarked = title.trim_end().trim_end_matches(['#', '=']);
    let has_closing_marks = unmarked.ends_with(' ');
    let end = if has_closing_marks {
        unmarked.len()
    } else {
        title.len()
    };
    let name = Name {
        range: start..end.max(start),
        kind: HEADING,
    };
    name.symbol(&title, line)
}

#[cfg(test)]
mod tests;
