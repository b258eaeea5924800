//! Turns the parts of a template into items that the target's language has, with the translated pattern's groups.

use std::ops::Range;

use crate::syntax::parse_error::{ErrorKind, ParseError, Result};
use crate::syntax::{Style, TranslatedGroup, translate_in_style};
use crate::template::case::{Case, CaseChange};
use crate::template::piece::{GroupRef, InnerRegex, Part, Piece, Substitution, Surrounding};
use crate::{Flavor, Regex};

pub(super) struct Item {
    /// In the original template.
    pub span: Range<usize>,
    pub kind: ItemKind,
}

pub(super) enum ItemKind {
    Text(String),
    Group(Group),
    Case(CaseChange),
    /// A group with changes of case that cover nothing else. They are an initial, all the rest, or both.
    CasedGroup(Group, Vec<CaseChange>),
    Conditional {
        group: Group,
        yes: Vec<Item>,
        no: Vec<Item>,
    },
    /// The group, and the names of its transforms.
    Transformed(Group, Vec<&'static str>),
    Substitution {
        group: Group,
        pattern: String,
        format: Vec<Item>,
        flags: String,
    },
    /// All the text after the match.
    Following,
}

/// A group of the translated pattern, or of the pattern of a substitution.
pub(super) struct Group {
    pub facts: TranslatedGroup,
    /// If the template used a name, and the group still has it.
    pub name: Option<String>,
}

/// The error for a part of a template that cannot be translated.
pub(super) fn refusal(target: Flavor, span: &Range<usize>, reason: &str) -> ParseError {
    let reason = reason.to_owned();
    ErrorKind::Inexpressible { target, reason }.at(span.clone())
}

/// Appends an item, joining texts.
pub(super) fn append(items: &mut Vec<Item>, item: Item) {
    if let Some(last) = items.last_mut()
        && let (ItemKind::Text(text), ItemKind::Text(more)) = (&mut last.kind, &item.kind)
    {
        text.push_str(more);
        last.span.end = item.span.end;
    } else {
        items.push(item);
    }
}

pub(super) struct Converter<'a> {
    from: Flavor,
    target: &'a Regex,
    style: Style,
    /// The pattern's groups, then those of the substitutions around the parts being converted.
    scopes: Vec<Vec<TranslatedGroup>>,
    pub notes: Vec<String>,
}

impl<'a> Converter<'a> {
    pub fn new(from: Flavor, target: &'a Regex, style: Style, groups: &[TranslatedGroup]) -> Self {
        Self {
            from,
            target,
            style,
            scopes: vec![groups.to_vec()],
            notes: Vec::new(),
        }
    }

    pub fn items(&mut self, parts: &[Part]) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        for part in parts {
            self.convert(part, &mut items)?;
        }
        Ok(items)
    }

    fn convert(&mut self, Part { span, piece }: &Part, items: &mut Vec<Item>) -> Result<()> {
        let to = self.target.flavor();
        let has_format_strings = matches!(to, Flavor::Pcre | Flavor::TextMate);
        let refuse = |reason| Err(refusal(to, span, reason));
        let kind = match piece {
            Piece::Text(text) => ItemKind::Text(text.clone()),
            Piece::Case(change) => ItemKind::Case(*change),
            // A missing group inserts nothing, and in the target it might be an error or another group.
            Piece::Group(group) | Piece::CasedGroup(group, _) if !group.exists() => return Ok(()),
            Piece::Group(group) => ItemKind::Group(self.group(group, span)?),
            Piece::CasedGroup(group, changes) => {
                let first_of_rest = changes
                    .iter()
                    .position(|change| matches!(change, CaseChange::Start(_)));
                if first_of_rest.unwrap_or(changes.len()) > 1 {
                    return refuse(
                        "it changes the case of a group's first character only, or of all",
                    );
                }
                let effective = first_of_rest.map_or(&changes[..], |index| &changes[..=index]);
                ItemKind::CasedGroup(self.group(group, span)?, effective.to_vec())
            }
            Piece::Conditional { group, yes, no } => {
                return self.conditional(span, group, yes, no, items);
            }
            Piece::Transformed(group, transforms) => {
                let group = self.group(group, span)?;
                let all = |case| vec![CaseChange::Start(case)];
                match transforms.names()[..] {
                    _ if transforms.are_all_in(to) => {
                        ItemKind::Transformed(group, transforms.names())
                    }
                    ["upcase"] => ItemKind::CasedGroup(group, all(Case::Upper)),
                    ["downcase"] => ItemKind::CasedGroup(group, all(Case::Lower)),
                    _ => return refuse("its templates have no such transform"),
                }
            }
            Piece::Substitution(inner) if has_format_strings => self.substitution(span, inner)?,
            Piece::Substitution(_) => return refuse("its templates cannot replace inside a group"),
            Piece::Surrounding(Surrounding::After)
                if matches!(to, Flavor::JavaScript | Flavor::Boost) =>
            {
                ItemKind::Following
            }
            Piece::Surrounding(_) => return refuse("its templates cannot insert that text"),
            Piece::LastClosedGroup => {
                return refuse("its templates cannot tell which group ended last");
            }
            Piece::Expression(_) => return refuse("its templates have no expressions"),
            Piece::Calculation(_) => return refuse("its templates have no `$calc`"),
        };
        append(
            items,
            Item {
                span: span.clone(),
                kind,
            },
        );
        Ok(())
    }

    fn conditional(
        &mut self,
        span: &Range<usize>,
        group: &GroupRef,
        yes: &[Part],
        no: &[Part],
        items: &mut Vec<Item>,
    ) -> Result<()> {
        if !group.exists() {
            return no.iter().try_for_each(|part| self.convert(part, items));
        }
        let group = self.group(group, span)?;
        let to = self.target.flavor();
        if !matches!(to, Flavor::Pcre | Flavor::TextMate | Flavor::Boost) {
            if !group.facts.is_always_set {
                return Err(refusal(to, span, "its templates have no conditionals"));
            }
            return yes.iter().try_for_each(|part| self.convert(part, items));
        }
        let kind = ItemKind::Conditional {
            group,
            yes: self.items(yes)?,
            no: self.items(no)?,
        };
        items.push(Item {
            span: span.clone(),
            kind,
        });
        Ok(())
    }

    fn substitution(
        &mut self,
        span: &Range<usize>,
        substitution: &Substitution,
    ) -> Result<ItemKind> {
        let to = self.target.flavor();
        let InnerRegex::Fixed(regex) = &substitution.regex else {
            return Err(refusal(
                to,
                span,
                "an inner pattern that holds `${…}` cannot be translated",
            ));
        };
        let group = self.group(&substitution.group, span)?;
        let case_option = if regex.options().ignore_case {
            "(?i)"
        } else {
            ""
        };
        let source = [case_option, regex.as_str()].concat();
        let inner = translate_in_style(&source, self.from, to, self.style)
            .map_err(|error| ErrorKind::InInnerPattern(error.to_string()).at(span.clone()))?;
        self.notes.extend(inner.notes);
        self.scopes.push(inner.groups);
        let format = self.items(&substitution.format)?;
        self.scopes.pop();
        Ok(ItemKind::Substitution {
            group,
            pattern: inner.text,
            format,
            flags: if substitution.is_global { "g" } else { "" }.to_owned(),
        })
    }

    fn group(&self, group: &GroupRef, span: &Range<usize>) -> Result<Group> {
        let to = self.target.flavor();
        let number = match group.numbers[..] {
            [number] => number,
            [] if group.variable.is_some() => {
                return Err(refusal(to, span, "its templates have no such variable"));
            }
            [] => return Err(refusal(to, span, "the pattern has no such group")),
            _ => {
                return Err(refusal(
                    to,
                    span,
                    "it treats groups that share a name differently",
                ));
            }
        };
        let facts = self.scopes[self.scopes.len() - 1 - group.scopes_out][number].clone();
        let name = group
            .name
            .clone()
            .filter(|name| facts.keeps_name && is_plain_name(name));
        // The groups of a substitution hide those outside it that have the same numbers.
        if group.scopes_out > 0 && group.name.is_some() && name.is_none() {
            return Err(refusal(to, span, "it cannot give the group this name"));
        }
        Ok(Group { facts, name })
    }
}

/// Whether every language with names can read this one.
fn is_plain_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}
