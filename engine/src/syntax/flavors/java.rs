//! The `java` flavor. Its properties are in `java_properties`.

use super::abbreviations::{abbreviation, line_break};
use super::java_properties;
use crate::syntax::Error;
use crate::syntax::ast::{Ast, Group, Kind, Named, Node, Quantifier};
use crate::syntax::flags::{Flags, Setting};
use crate::syntax::hir::Assertion;
use crate::syntax::parser::{
    Atom, ClassRules, Dialect, Mode, Parser, Result, Target, control_escape,
};
use crate::syntax::sets::{self, Posix, table};
use crate::syntax::width::Widths;
use crate::unicode::WordKind;

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE
        .and(Flags::ASCII_CASE)
        .and(Flags::ASCII_CLASSES),
    atom,
    escape,
    group,
    quantifier,
    check,
    quotes: &[(r"\Q", Mode::Quoted)],
    comment: None,
    class: ClassRules {
        nests: true,
        is_extended: true,
        hyphen_after_set: true,
        ..Dialect::COMMON.class
    },
    line_start: Assertion::LineStartBeforeText,
    allows_missing_groups: true,
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = i32::MAX as u32;

/// What the anchors mean under `(?-d)`, where every kind of line end counts and a CRLF is one.
const ANY_LINE_START: &str = r"(?<![^\n\r\x85\x{2028}\x{2029}])(?!(?<=\r)\n|\z)";
const ANY_LINE_END: &str = r"(?![^\n\r\x85\x{2028}\x{2029}]|(?<=\r)\n)";
const ANY_LAST_LINE_END: &str = r"(?=(?:\r\n|[\n\r\x85\x{2028}\x{2029}])?\z)(?!(?<=\r)\n)";

fn atom(p: &mut Parser) -> Result<Atom> {
    if p.input.sees("{") {
        return Ok(Kind::Empty.into());
    }
    if p.flags.has(Flags::ALL_BREAKS) {
        let per_line = p.flags.has(Flags::MULTILINE);
        if !p.flags.has(Flags::DOT_ALL) && p.input.eat(".") {
            let breaks = table(&[
                ('\n', '\n'),
                ('\r', '\r'),
                ('\u{85}', '\u{85}'),
                ('\u{2028}', '\u{2029}'),
            ]);
            return Ok(Named::new(
                "any character but a line break of any kind",
                breaks.negate(),
            )
            .into());
        } else if per_line && p.input.eat("^") {
            return abbreviation(
                p,
                "the start of a line, whatever ends the one before",
                ANY_LINE_START,
            );
        } else if per_line && p.input.eat("$") {
            return abbreviation(p, "the end of a line, whatever ends it", ANY_LINE_END);
        } else if p.input.eat("$") || p.input.eat(r"\Z") {
            return abbreviation(
                p,
                "the end of the text, or a last line break of any kind",
                ANY_LAST_LINE_END,
            );
        }
    }
    p.atom()
}

fn quantifier(p: &mut Parser) -> Result<Option<Quantifier>> {
    let Some(quantifier) = one_quantifier(p)? else {
        return Ok(None);
    };
    skip_idle_counts(p).map(|()| Some(quantifier))
}

/// Counts in braces are no error after a quantifier or an option, but repeat nothing.
fn skip_idle_counts(p: &mut Parser) -> Result<()> {
    while p.input.sees("{") {
        one_quantifier(p)?;
    }
    Ok(())
}

fn one_quantifier(p: &mut Parser) -> Result<Option<Quantifier>> {
    let quantifier = if !p.input.eat("{") {
        p.repeat_sign()
    } else if p.input.sees_digit(10) {
        let braces = p.spaced_braces("}")?;
        Some(p.counts(braces, LARGEST_COUNT)?)
    } else {
        return p.fail(r"`{` must be followed by a count; write `\{` to match one");
    };
    quantifier
        .map(|quantifier| p.spaced_greed_suffix(quantifier))
        .transpose()
}

fn escape(p: &mut Parser, c: char) -> Result<Atom> {
    let is_ascii = p.flags.has(Flags::ASCII_CLASSES);
    if let Some(control) = control_escape(c) {
        return Ok(control.into());
    }
    if c == 'b' && !p.in_class && p.input.eat("{g}") {
        return Ok(Assertion::GraphemeEdge { negated: false }.into());
    }
    // A word edge knows all letters even where `\w` does not.
    if let Some(anchor) = p.perl_anchor(
        c,
        if is_ascii {
            WordKind::Alphanumeric
        } else {
            WordKind::UnicodeMarks
        },
    ) {
        return Ok(anchor.into());
    }
    let negated = c.is_ascii_uppercase();
    Ok(match c {
        'd' | 'D' => Posix::Digit.ascii_if(is_ascii).negated_if(negated).into(),
        's' | 'S' => Posix::Space.ascii_if(is_ascii).negated_if(negated).into(),
        'w' | 'W' if is_ascii => sets::word(WordKind::Ascii, negated).into(),
        'w' | 'W' => java_properties::unicode(Posix::Word)
            .negated_if(negated)
            .into(),
        'h' | 'H' => sets::horizontal_space().negated_if(negated).into(),
        'v' | 'V' => sets::vertical_space().negated_if(negated).into(),
        'p' | 'P' => {
            let name = p.property_name()?;
            p.property(name, java_properties::find(name, p.flags), negated)?
        }
        'c' => Atom::Point(u32::from(p.control_operand()?) ^ 0x40),
        'x' if p.input.eat("{") => Atom::Point(p.braced_code_point(16)?),
        'x' => Atom::Point(
            p.input
                .exact_digits(16, 2)
                .ok_or_else(|| p.error(r"`\x` takes two hexadecimal digits"))?,
        ),
        'u' => utf16(p)?,
        '0' if p.input.sees_digit(8) => Atom::Point(p.input.digits_within(8, 3, 0, 0xff) as u32),
        '0' => return p.missing_digits(8),
        _ if !c.is_ascii_alphanumeric() => c.into(),
        _ if p.in_class => return p.unknown_escape(),
        '1'..='9' => {
            let number =
                p.input
                    .digits_within(10, usize::MAX, c as usize - '0' as usize, p.last_group);
            p.numbered_reference(number)?
        }
        'k' if p.input.eat("<") => {
            let name = name(p)?;
            p.back_reference(Target::EarlierName(name), None)?.into()
        }
        'R' => line_break(p, false)?,
        'X' => Kind::Grapheme.into(),
        _ => return p.unknown_escape(),
    })
}

/// Reads `\uHHHH`, and a second one that completes a surrogate pair.
fn utf16(p: &mut Parser) -> Result<Atom> {
    let first = p.utf16_unit()?;
    let pair = p.input.attempt(|input| {
        let second = input.eat(r"\u").then(|| input.exact_digits(16, 4))??;
        char::decode_utf16([first as u16, second as u16])
            .next()?
            .ok()
            .filter(|c| c.len_utf16() == 2)
    });
    Ok(pair.map_or(Atom::Point(first), Atom::from))
}

fn name<'a>(p: &mut Parser<'a>) -> Result<&'a str> {
    p.name(">", |c| c.is_ascii_alphanumeric())
}

fn group(p: &mut Parser) -> Result<Kind> {
    p.skip_spacing();
    if let Some(group) = p
        .common_opener()
        .or_else(|| p.input.eat("?>").then_some(Group::Atomic))
    {
        return p.group(group);
    }
    if p.input.eat("?<") {
        let name = name(p)?;
        return p.capture(Some(name));
    }
    if !p.input.eat("?") {
        return p.capture(None);
    }
    let setting = p.option_letters(Setting::NONE, |p, setting, on| {
        Some(match p.input.bump()? {
            'i' => setting.then(Flags::IGNORE_CASE, on),
            'm' => setting.then(Flags::MULTILINE, on),
            's' => setting.then(Flags::DOT_ALL, on),
            'x' => setting.then(Flags::EXTENDED, on),
            'd' => setting.then(Flags::ALL_BREAKS, !on),
            'u' => setting.then(Flags::ASCII_CASE, !on),
            'U' => setting.then(Flags::ASCII_CASE | Flags::ASCII_CLASSES, !on),
            _ => return None,
        })
    })?;
    let kind = p.scoped_setting(setting)?;
    if matches!(kind, Kind::Setting(_)) {
        skip_idle_counts(p)?;
    }
    Ok(kind)
}

fn check(ast: &Ast) -> Result<()> {
    let widths = Widths::of(ast);
    let unbounded = ast.root.find_map(&mut |node| match &node.kind {
        Kind::Group(Group::Look { behind: true, .. }, body) => unbounded_part(body, &widths),
        _ => None,
    });
    let message =
        "a look-behind must have a greatest length, except for `*` or `+` on one character";
    unbounded.map_or(Ok(()), |part| Err(Error::new(part.span.clone(), message)))
}

fn unbounded_part<'n>(node: &'n Node, widths: &Widths) -> Option<&'n Node> {
    match &node.kind {
        Kind::Group(Group::Look { .. }, _) => None,
        Kind::BackReference { .. } => Some(node),
        Kind::Repeat(Quantifier { max: None, .. }, body)
            if widths.node(body).max.is_none_or(|max| max > 1) =>
        {
            Some(node)
        }
        _ => node
            .children()
            .find_map(|child| unbounded_part(child, widths)),
    }
}
