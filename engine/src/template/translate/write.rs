//! Spells items in a flavor's language of templates.

use std::ops::Range;

use super::items::{Group, Item, ItemKind, refusal};
use crate::syntax::describe_text;
use crate::syntax::parse_error::Result;
use crate::template::case::{Case, CaseChange};
use crate::{Flavor, Regex};

pub(super) fn template(items: &[Item], target: &Regex) -> Result<String> {
    let mut writer = Writer {
        out: String::new(),
        flavor: target.flavor(),
        last_group: target.captures_len() - 1,
    };
    writer.sequence(items, "")?;
    Ok(writer.out)
}

struct Writer {
    out: String,
    flavor: Flavor,
    last_group: usize,
}

impl Writer {
    /// `delimiters` would end the sequence, so text has to escape them.
    fn sequence(&mut self, items: &[Item], delimiters: &str) -> Result<()> {
        for (index, Item { span, kind }) in items.iter().enumerate() {
            let next_digit = first_digit(&items[index + 1..]);
            match kind {
                ItemKind::Text(text) => self.text(span, text, delimiters)?,
                ItemKind::Group(group) => self.group(span, group, next_digit)?,
                ItemKind::Case(change) => self.out.push_str(case_change(*change)),
                ItemKind::CasedGroup(group, changes) => {
                    self.out.extend(changes.iter().copied().map(case_change));
                    self.group(span, group, next_digit)?;
                }
                ItemKind::Conditional { group, yes, no } => self.conditional(group, yes, no)?,
                ItemKind::Transformed(group, names) => {
                    self.out += &format!("${{{}:/{}}}", label(group), names.join("/"));
                }
                ItemKind::Substitution {
                    group,
                    pattern,
                    format,
                    flags,
                } => {
                    self.out += &format!("${{{}/{}/", label(group), inner_pattern(pattern));
                    self.sequence(format, "/")?;
                    self.out += &format!("/{flags}}}");
                }
                ItemKind::Following => self.out.push_str("$'"),
            }
        }
        Ok(())
    }

    fn text(&mut self, span: &Range<usize>, text: &str, delimiters: &str) -> Result<()> {
        let special = match self.flavor {
            Flavor::Pcre | Flavor::TextMate | Flavor::Java => r"\$",
            Flavor::BBEdit | Flavor::NEdit | Flavor::Are | Flavor::Sed | Flavor::Ere => r"\&",
            Flavor::Vim => r"\&~",
            Flavor::JavaScript | Flavor::Python => r"\",
            Flavor::Boost => r"\$()?",
        };
        let is_format_string = matches!(self.flavor, Flavor::Pcre | Flavor::TextMate);
        for (offset, c) in text.char_indices() {
            let opens_conditional = is_format_string && text[offset..].starts_with("(?");
            if special.contains(c) || delimiters.contains(c) || opens_conditional {
                self.out.extend(['\\', c]);
            } else if c == '$' && self.flavor == Flavor::JavaScript {
                self.out.push_str("$$");
            } else if !c.is_control() {
                self.out.push(c);
            } else if let Some(escape) = control(c, self.flavor) {
                self.out.push_str(&escape);
            } else {
                let reason = format!(
                    "its templates have no escape for {}",
                    describe_text(&c.to_string())
                );
                return Err(refusal(self.flavor, span, &reason));
            }
        }
        Ok(())
    }

    /// `next_digit` is the digit that follows the group, if one does. It must not be read as part of the number.
    fn group(
        &mut self,
        span: &Range<usize>,
        group: &Group,
        next_digit: Option<usize>,
    ) -> Result<()> {
        use Flavor::{
            Are, BBEdit, Boost, Ere, Java, JavaScript, NEdit, Pcre, Python, Sed, TextMate, Vim,
        };
        let number = group.facts.number;
        let is_before_digit = next_digit.is_some();
        let could_be_longer =
            next_digit.is_some_and(|digit| number * 10 + digit <= self.last_group);
        let spelling = match (self.flavor, &group.name) {
            (Pcre | TextMate | Java, Some(name)) => format!("${{{name}}}"),
            (Boost, Some(name)) => format!("$+{{{name}}}"),
            (JavaScript, Some(name)) => format!("$<{name}>"),
            (Python, Some(name)) => format!(r"\g<{name}>"),
            (Pcre | TextMate | Boost, _) if is_before_digit => format!("${{{number}}}"),
            // The backslash is for the digit.
            (Java, _) if could_be_longer => format!(r"${number}\"),
            (Pcre | TextMate | Boost | Java, _) => format!("${number}"),
            (Python, _) if is_before_digit || !(1..100).contains(&number) => {
                format!(r"\g<{number}>")
            }
            (JavaScript, _) if number == 0 => "$&".into(),
            (_, _) if number == 0 => "&".into(),
            (JavaScript | BBEdit, _) if number >= 100 => {
                return Err(refusal(
                    self.flavor,
                    span,
                    "its templates reach only 99 groups",
                ));
            }
            (JavaScript, _) if could_be_longer => format!("${number:02}"),
            (JavaScript, _) => format!("${number}"),
            (BBEdit, _) if is_before_digit => format!(r"\{number:02}"),
            (NEdit | Are | Vim | Sed | Ere, _) if number >= 10 => {
                return Err(refusal(
                    self.flavor,
                    span,
                    "its templates reach only 9 groups",
                ));
            }
            _ => format!(r"\{number}"),
        };
        self.out.push_str(&spelling);
        Ok(())
    }

    fn conditional(&mut self, group: &Group, yes: &[Item], no: &[Item]) -> Result<()> {
        let label = label(group);
        let is_boost = self.flavor == Flavor::Boost;
        if group.name.is_some() && !is_boost {
            self.out += &format!("${{{label}:?");
            self.sequence(yes, ":")?;
            self.out.push(':');
            self.sequence(no, "}")?;
            self.out.push('}');
            return Ok(());
        }
        self.out += &if !is_boost {
            format!("(?{label}:")
        } else if label.len() == 1 && group.name.is_none() && first_digit(yes).is_none() {
            format!("(?{label}")
        } else {
            format!("(?{{{label}}}")
        };
        self.sequence(yes, ":)")?;
        if !no.is_empty() {
            self.out.push(':');
            self.sequence(no, ")")?;
        }
        self.out.push(')');
        Ok(())
    }
}

fn first_digit(items: &[Item]) -> Option<usize> {
    match &items.first()?.kind {
        ItemKind::Text(text) => Some(text.chars().next()?.to_digit(10)? as usize),
        _ => None,
    }
}

fn label(group: &Group) -> String {
    group
        .name
        .clone()
        .unwrap_or_else(|| group.facts.number.to_string())
}

fn case_change(change: CaseChange) -> &'static str {
    match change {
        CaseChange::Next(Case::Upper) => r"\u",
        CaseChange::Next(Case::Lower) => r"\l",
        CaseChange::Start(Case::Upper) => r"\U",
        CaseChange::Start(Case::Lower) => r"\L",
        CaseChange::End | CaseChange::Reset => r"\E",
    }
}

/// How a template that has to stay on one line writes a control character.
fn control(c: char, flavor: Flavor) -> Option<String> {
    use Flavor::{
        Are, BBEdit, Boost, Ere, Java, JavaScript, NEdit, Pcre, Python, Sed, TextMate, Vim,
    };
    let point = u32::from(c);
    Some(match (c, flavor) {
        ('\t', Are | Java) => c.into(),
        (_, Are | Java) => return None,
        ('\t', _) => r"\t".into(),
        ('\n', Vim | BBEdit) => r"\r".into(),
        ('\n', _) | ('\0', Vim) => r"\n".into(),
        ('\x08', Vim) => r"\b".into(),
        (_, Vim | BBEdit | JavaScript) | ('\0', NEdit) => return None,
        ('\r', _) => r"\r".into(),
        (_, Python) => format!(r"\{point:03o}"),
        // sed's escapes are bytes.
        ('\u{80}'.., Sed | Ere) => c
            .to_string()
            .bytes()
            .map(|byte| format!(r"\x{byte:02X}"))
            .collect(),
        (_, Pcre | TextMate | Boost | NEdit | Sed | Ere) => format!(r"\x{point:02X}"),
    })
}

/// A pattern as it stands in `${1/pattern/format/}`, where `\\` and `\/` lose a backslash and `${` inserts a group.
fn inner_pattern(pattern: &str) -> String {
    let mut out = String::new();
    let mut chars = pattern.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\\' => match chars.next() {
                Some('\\') => out.push_str(r"\\\\"),
                escaped => out.extend(Some(c).into_iter().chain(escaped)),
            },
            '/' => out.push_str(r"\/"),
            // An anchor takes no count, so this is inside a class.
            '$' if chars.peek() == Some(&'{') => out.push_str(r"\$"),
            _ => out.push(c),
        }
    }
    out
}
