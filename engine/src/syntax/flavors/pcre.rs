//! The `pcre` flavor: its escapes, classes and quantifiers. Its many kinds of group are in `pcre_groups`.

use super::abbreviations::line_break;
use super::pcre_groups;
use crate::charset::CharSet;
use crate::syntax::ast::{Kind, Named, Node, Quantifier};
use crate::syntax::hir::{Assertion, Verb, WordEdge};
use crate::syntax::parser::{
    Atom, Braces, ClassRules, Dialect, Mode, Parser, Result, Target, control_escape,
};
use crate::syntax::sets::{self, Posix, table, union};
use crate::unicode::tables::{Table, categories, unions};
use crate::unicode::{WordKind, property};

pub(super) const DIALECT: Dialect = Dialect {
    prefix: pcre_groups::prefix,
    atom,
    escape,
    group: pcre_groups::group,
    quantifier: |parser| quantifier(parser, |braces| braces.low.or(braces.high).is_some()),
    can_repeat,
    quotes: &[(r"\Q", Mode::Quoted), (r"\E", Mode::Syntax)],
    is_space: |c| {
        matches!(
            c,
            '\t'..='\r' | ' ' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}'
        )
    },
    class: ClassRules {
        posix,
        ..Dialect::COMMON.class
    },
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = 65_535;

/// Horizontal and vertical space together.
static SPACE: Table = &[
    ('\t', '\r'),
    (' ', ' '),
    ('\u{85}', '\u{85}'),
    ('\u{a0}', '\u{a0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{180e}', '\u{180e}'),
    ('\u{2000}', '\u{200a}'),
    ('\u{2028}', '\u{2029}'),
    ('\u{202f}', '\u{202f}'),
    ('\u{205f}', '\u{205f}'),
    ('\u{3000}', '\u{3000}'),
];

fn atom(p: &mut Parser) -> Result<Atom> {
    if p.input.sees("[") {
        if let Some(edge) = p
            .input
            .eat_any(&[("[[:<:]]", WordEdge::Start), ("[[:>:]]", WordEdge::End)])
        {
            return Ok(Assertion::Word(edge, WordKind::Unicode).into());
        }
        if posix(p)?.is_some() {
            return p.fail(format!(
                "`{0}` works only inside a class: write `[{0}]`",
                p.written()
            ));
        }
    }
    p.atom()
}

pub(super) fn quantifier(
    p: &mut Parser,
    is_count: fn(&Braces) -> bool,
) -> Result<Option<Quantifier>> {
    let quantifier = match p.braces(is_count) {
        Some(braces) => Some(p.counts(braces, LARGEST_COUNT)?),
        None => p.repeat_sign(),
    };
    quantifier
        .map(|quantifier| p.spaced_greed_suffix(quantifier))
        .transpose()
}

fn can_repeat(node: &Node) -> bool {
    match &node.kind {
        Kind::Verb(verb) => matches!(verb, Verb::Accept),
        kind => !matches!(
            kind,
            Kind::Repeat(..) | Kind::Setting(_) | Kind::Assertion(_) | Kind::KeepOut | Kind::Empty
        ),
    }
}

pub(super) fn escape(p: &mut Parser, c: char) -> Result<Atom> {
    if let Some(control) = control_escape(c) {
        return Ok(control.into());
    }
    if let Some(anchor) = p.perl_anchor(c, WordKind::Unicode) {
        return Ok(anchor.into());
    }
    let negated = c.is_ascii_uppercase();
    Ok(match c {
        'd' | 'D' => class(Posix::Digit).negated_if(negated).into(),
        's' | 'S' => class(Posix::Space).negated_if(negated).into(),
        'w' | 'W' => sets::word(WordKind::Unicode, negated).into(),
        'h' | 'H' => sets::horizontal_space().negated_if(negated).into(),
        'v' | 'V' => sets::vertical_space().negated_if(negated).into(),
        'p' | 'P' => p.caret_property(negated, find_property)?,
        'b' => '\x08'.into(),
        'c' => match p.control_operand()? {
            operand @ ' '..='~' => Atom::Point(u32::from(operand.to_ascii_uppercase()) ^ 0x40),
            _ => return p.fail(r"`\c` must be followed by a printable ASCII character"),
        },
        'x' if p.input.eat("{") => character(p, 16)?,
        'x' => p.code_point(16, 2),
        'o' if p.input.eat("{") => character(p, 8)?,
        'N' if p.input.eat("{U+") => character(p, 16)?,
        '0'..='9' => digits(p, c)?,
        'g' if p.in_class => c.into(),
        _ if !c.is_ascii_alphabetic() => c.into(),
        _ if p.in_class => return p.unknown_escape(),
        'g' => numbered_or_called(p)?,
        'k' => match p.input.eat_any(&[("<", ">"), ("'", "'"), ("{", "}")]) {
            Some(close) => pcre_groups::named_reference(p, close)?.into(),
            None => {
                return p.fail(
                    r"`\k` must be followed by a group's name in brackets, as in `\k<name>`",
                );
            }
        },
        'K' if p.in_look_around => return p.fail(r"`\K` cannot stand inside a look-around"),
        'K' => Kind::KeepOut.into(),
        'N' if p
            .input
            .rest()
            .strip_prefix('{')
            .is_some_and(|rest| !rest.starts_with(|c| matches!(c, '0'..='9' | ','))) =>
        {
            return p.fail(r"characters cannot be given by name; write `\N{U+…}`");
        }
        'N' => sets::dot(false).into(),
        'R' => line_break(p, true)?,
        'X' => Kind::Grapheme.into(),
        _ => return p.unknown_escape(),
    })
}

fn character(p: &mut Parser, radix: u32) -> Result<Atom> {
    match char::from_u32(p.braced_code_point(radix)?) {
        Some(c) => Ok(c.into()),
        None => p.fail(format!("`{}` is a surrogate, not a character", p.written())),
    }
}

/// A back reference or an octal escape.
fn digits(p: &mut Parser, first: char) -> Result<Atom> {
    p.unread();
    let last_group = p.last_group;
    let refers = |&number: &u32| number < 10 || first >= '8' || number as usize <= last_group;
    if !p.in_class
        && first != '0'
        && let Some(number) = p.input.attempt(|input| input.number(10).filter(refers))
    {
        return p.numbered_reference(number as usize);
    }
    if first >= '8' {
        p.input.bump();
        return Ok(first.into());
    }
    Ok(p.code_point(8, 3))
}

/// What follows `\g`: angle brackets or quotes make it a call, anything else a back reference.
fn numbered_or_called(p: &mut Parser) -> Result<Atom> {
    if let Some(close) = p.input.eat_any(&[("<", ">"), ("'", "'")]) {
        let target = pcre_groups::target(p, close)?;
        return Ok(p.call(target)?.into());
    }
    let target = if p.input.eat("{") {
        Some(pcre_groups::target(p, "}")?)
    } else {
        p.group_number()?.map(Target::Number)
    };
    match target {
        Some(target) => Ok(p.back_reference(target, None)?.into()),
        None => p.fail(r"`\g` must be followed by a group's number or name, as in `\g{1}`"),
    }
}

/// Reads `[:name:]`. Without its own closing pair before the next `]`, the `[` is just a character.
fn posix(p: &mut Parser) -> Result<Option<Atom>> {
    let found = p.input.attempt(|input| {
        let (open, close) = input.eat_any(&[
            ("[:", ("[:", ":]")),
            ("[.", ("[.", ".]")),
            ("[=", ("[=", "=]")),
        ])?;
        let start = input.at;
        while !input.sees(close) {
            if input.sees("]")
                || input.sees(open)
                || !(input.eat(r"\]") || input.eat(r"\\") || input.bump().is_some())
            {
                return None;
            }
        }
        let name = &input.source[start..input.at];
        input.eat(close).then_some((open, name))
    });
    match found {
        Some(("[:", name)) => p.posix_class(name, |posix| Some(class(posix))),
        Some(_) => p.fail(format!(
            "collating elements such as `{}` are not supported",
            p.written()
        )),
        None => Ok(None),
    }
}

fn class(posix: Posix) -> Named {
    use categories::{CF, L, LL, LU, M, N, P, S, ZS};
    let visible = |spaces: Table| {
        let invisible = table(&[
            ('\u{61c}', '\u{61c}'),
            ('\u{180e}', '\u{180e}'),
            ('\u{2066}', '\u{2069}'),
        ]);
        union(&[L, M, N, P, S, CF])
            .without(&invisible)
            .union(&table(spaces))
    };
    posix.holding(match posix {
        Posix::Alnum => table(unions::LETTER_OR_NUMBER),
        Posix::Alpha => table(L),
        Posix::Blank => sets::horizontal_space().chars,
        Posix::Graph => visible(&[]),
        Posix::Lower => table(LL),
        Posix::Print => visible(ZS).union(&CharSet::single('\u{180e}')),
        Posix::Punct => table(P).union(&posix.ascii().chars),
        Posix::Space => table(SPACE),
        Posix::Upper => table(LU),
        Posix::Word => table(unions::WORD),
        Posix::Ascii | Posix::Cntrl | Posix::Digit | Posix::Xdigit => return posix.unicode(),
    })
}

fn find_property(name: &str) -> Option<CharSet> {
    let key = property::loose(&name.replace(|c| matches!(c, '\t'..='\r'), ""));
    match key.split_once([':', '=']) {
        Some(("sc" | "script", script)) => property::script(script),
        Some(("scx" | "scriptextensions", script)) => property::extended_script(script),
        Some(("bc" | "bidiclass", class)) => property::bidi_class(class),
        Some(_) => None,
        None => match key.as_str() {
            "l&" => Some(table(categories::LC)),
            "xan" => Some(class(Posix::Alnum).chars),
            "xsp" | "xps" => Some(table(SPACE)),
            "xwd" => Some(class(Posix::Word).chars),
            "xuc" => Some(table(&[
                ('$', '$'),
                ('@', '@'),
                ('`', '`'),
                ('\u{a0}', char::MAX),
            ])),
            key => property::category(key)
                .or_else(|| property::extended_script(key))
                .or_else(|| property::binary(key))
                .or_else(|| property::bidi_class(key.strip_prefix("bidi")?)),
        },
    }
}
