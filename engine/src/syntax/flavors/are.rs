//! The `are` flavor, and the POSIX extended and basic syntaxes that its options switch to.

use super::{Semantics, are_names};
use crate::charset::CharSet;
use crate::syntax::ast::{Greed, Group, Kind, Named, Node, Quantifier};
use crate::syntax::flags::{Flags, Setting};
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::parser::{Atom, ClassRules, Dialect, Mode, Parser, Result, control_escape};
use crate::syntax::sets::{self, Posix, table, union};
use crate::unicode::WordKind;
use crate::unicode::tables::{binary, categories, unions};

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE.and(Flags::CLASSES_IN_LINE),
    prefix,
    atom,
    escape,
    group,
    quantifier: |parser| {
        Ok(extended_quantifier(parser)?.map(|quantifier| parser.lazy_suffix(quantifier)))
    },
    can_repeat,
    comment: Some(|parser| {
        parser.input.take_while(|c| c != ')');
        parser.input.bump();
        true
    }),
    is_space: char::is_whitespace,
    class: ClassRules {
        posix,
        hyphen_after_range: false,
        folds_whole: true,
        ..Dialect::COMMON.class
    },
    line_start: Assertion::LineStart,
    text_end: Assertion::TextEnd,
    ..Dialect::COMMON
};

const EXTENDED: Dialect = Dialect {
    escape: Dialect::COMMON.escape,
    group: Dialect::COMMON.group,
    quantifier: extended_quantifier,
    stray_close_is_literal: true,
    comment: None,
    class: ClassRules {
        has_escapes: false,
        ..DIALECT.class
    },
    ..DIALECT
};

const BASIC: Dialect = Dialect {
    atom: basic_atom,
    escape: basic_escape,
    quantifier: basic_quantifier,
    close: r"\)",
    has_alternation: false,
    ..EXTENDED
};

pub(super) const SEMANTICS: Semantics = Semantics {
    is_posix: true,
    ..Semantics::PERL
};

const LARGEST_COUNT: u32 = 255;
const WORD: WordKind = WordKind::Connected;

fn prefix(p: &mut Parser) -> Result<()> {
    if p.input.eat("***=") {
        p.mode = Mode::Verbatim;
        return Ok(());
    }
    p.input.eat("***:");
    if !p
        .input
        .rest()
        .strip_prefix("(?")
        .is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    {
        return Ok(());
    }
    p.start = p.input.at;
    p.input.eat("(?");
    let (mut dialect, mut mode) = (&DIALECT, Mode::Syntax);
    while let Some(letter) = p
        .input
        .attempt(|input| input.bump().filter(|c| c.is_alphabetic()))
    {
        match letter {
            'i' | 'c' => p.flags = p.flags.with(Flags::IGNORE_CASE, letter == 'i'),
            'x' | 't' => p.flags = p.flags.with(Flags::EXTENDED, letter == 'x'),
            'b' => (dialect, mode) = (&BASIC, Mode::Syntax),
            'e' => (dialect, mode) = (&EXTENDED, Mode::Syntax),
            'q' => mode = Mode::Verbatim,
            'm' | 'n' | 'p' | 's' | 'w' => {
                let crosses_lines = matches!(letter, 's' | 'w');
                p.flags = p
                    .flags
                    .with(Flags::DOT_ALL, crosses_lines)
                    .with(Flags::CLASSES_IN_LINE, !crosses_lines);
                p.flags = p.flags.with(Flags::MULTILINE, !matches!(letter, 's' | 'p'));
            }
            _ => return p.fail(format!("`{letter}` is not an option")),
        }
    }
    p.expect(")")?;
    (p.dialect, p.mode) = (dialect, mode);
    Ok(())
}

fn atom(p: &mut Parser) -> Result<Atom> {
    match p
        .input
        .eat_any(&[("[[:<:]]", WordEdge::Start), ("[[:>:]]", WordEdge::End)])
    {
        Some(edge) => Ok(Assertion::Word(edge, WORD).into()),
        None => p.atom(),
    }
}

fn group(p: &mut Parser) -> Result<Kind> {
    match p.common_opener() {
        Some(group) => p.group(group),
        None if p.input.eat("?") => p.unknown_group(),
        None if p.in_look_around => p.group(Group::Plain(Setting::NONE)),
        None => p.capture(None),
    }
}

fn extended_quantifier(p: &mut Parser) -> Result<Option<Quantifier>> {
    let before = p.input;
    if p.input.eat("{") {
        p.skip_spacing();
        if p.input.sees_digit(10) {
            return bounds(p, "}").map(Some);
        }
        p.input = before;
    }
    Ok(p.repeat_sign())
}

fn bounds(p: &mut Parser, close: &str) -> Result<Quantifier> {
    let braces = p.spaced_braces(close)?;
    p.counts(braces, LARGEST_COUNT)
}

fn can_repeat(node: &Node) -> bool {
    !matches!(
        node.kind,
        Kind::Repeat(..) | Kind::Assertion(_) | Kind::Group(Group::Look { .. }, _)
    )
}

fn escape(p: &mut Parser, c: char) -> Result<Atom> {
    if let Some(control) = control_escape(c) {
        return Ok(control.into());
    }
    let word_edge = |edge| Assertion::Word(edge, WORD).into();
    Ok(match c {
        'b' => '\x08'.into(),
        'B' => '\\'.into(),
        'v' => '\x0b'.into(),
        'c' => Atom::Point(u32::from(p.control_operand()?) & 0x1f),
        'x' => hexadecimal(p, usize::MAX)?,
        'u' => hexadecimal(p, 4)?,
        'U' => hexadecimal(p, 8)?,
        '0'..='9' => digits(p, c)?,
        'd' => class(Posix::Digit).into(),
        's' => class(Posix::Space).into(),
        'w' => sets::word(WORD, false).into(),
        _ if !c.is_alphanumeric() => c.into(),
        _ if p.in_class => return p.unknown_escape(),
        'D' => complement(p, class(Posix::Digit).negated_if(true)),
        'S' => complement(p, class(Posix::Space).negated_if(true)),
        'W' => complement(p, sets::word(WORD, true)),
        'A' => Assertion::TextStart.into(),
        'Z' => Assertion::TextEnd.into(),
        'm' => word_edge(WordEdge::Start),
        'M' => word_edge(WordEdge::End),
        'y' => word_edge(WordEdge::Either),
        'Y' => word_edge(WordEdge::Neither),
        _ => return p.unknown_escape(),
    })
}

/// A negated shorthand treats LF as a negated class does.
fn complement(p: &Parser, named: Named) -> Atom {
    if p.flags.has(Flags::CLASSES_IN_LINE) {
        named.without_line_feed().into()
    } else {
        named.into()
    }
}

fn hexadecimal(p: &mut Parser, most: usize) -> Result<Atom> {
    p.input
        .digits(16, most)
        .map_or_else(|| p.missing_digits(16), |point| Ok(Atom::Point(point)))
}

/// A back reference or an octal escape.
fn digits(p: &mut Parser, first: char) -> Result<Atom> {
    p.unread();
    let largest = p.closed_groups().max(9);
    if first != '0'
        && let Some(number) = p.input.attempt(|input| {
            input
                .number(10)
                .filter(|&number| number as usize <= largest)
        })
    {
        return back_reference(p, number as usize);
    }
    if first >= '8' {
        p.input.bump();
        return p.unknown_escape();
    }
    Ok(Atom::Point(p.input.digits_within(8, 3, 0, 0xff) as u32))
}

fn back_reference(p: &mut Parser, number: usize) -> Result<Atom> {
    if p.in_look_around {
        return p.fail("a back reference cannot stand inside a look-around");
    }
    p.reference_to_closed(number)
}

/// Reads `[:class:]`, `[.element.]` or `[=equivalent=]`.
fn posix(p: &mut Parser) -> Result<Option<Atom>> {
    let Some(close) = p.input.eat_any(&[("[:", ":]"), ("[.", ".]"), ("[=", "=]")]) else {
        return Ok(None);
    };
    let Some(name) = p.input.take_through(close) else {
        let error = p.error(format!("`{}` lacks its `{close}`", p.written()));
        p.input.at = p.input.source.len();
        return Err(error);
    };
    if close == ":]" {
        return p.posix_class(name, |posix| {
            (posix != Posix::Word && !name.starts_with('^')).then(|| class(posix))
        });
    }
    match are_names::character(name) {
        Some(c) if close == ".]" => Ok(Some(c.into())),
        // As a named set it cannot bound a range.
        Some(c) => Ok(Some(
            Named::new(format!("\"{}\"", c.escape_debug()), CharSet::single(c)).into(),
        )),
        None => p.fail(format!(
            "`{}` is neither one character nor the name of one",
            p.written()
        )),
    }
}

fn class(posix: Posix) -> Named {
    use categories::{L, LL, LU, M, N, P, S, Z};
    posix.holding(match posix {
        Posix::Alnum => table(unions::LETTER_OR_DIGIT),
        Posix::Alpha => table(L),
        Posix::Blank => return posix.ascii(),
        Posix::Cntrl => union(&[categories::CC, categories::CF, categories::CO]),
        Posix::Graph => union(&[L, M, N, P, S]),
        Posix::Lower => table(LL),
        Posix::Print => union(&[L, M, N, P, S, Z, INVISIBLE_SPACE, &[('\u{85}', '\u{85}')]]),
        Posix::Space => union(&[binary::WHITE_SPACE, INVISIBLE_SPACE]),
        Posix::Upper => table(LU),
        Posix::Ascii | Posix::Digit | Posix::Punct | Posix::Word | Posix::Xdigit => {
            return posix.unicode();
        }
    })
}

/// Characters without width that Tcl counts as space.
const INVISIBLE_SPACE: &[(char, char)] = &[
    ('\u{180e}', '\u{180e}'),
    ('\u{200b}', '\u{200b}'),
    ('\u{2060}', '\u{2060}'),
    ('\u{feff}', '\u{feff}'),
];

/// In the basic syntax an operator is special only where it can work.
fn basic_atom(p: &mut Parser) -> Result<Atom> {
    let is_special = match p.input.byte() {
        Some(b'^') => p.starts_sequence,
        Some(b'$') => is_last(p),
        Some(byte) => matches!(byte, b'.' | b'[' | b'\\'),
        None => false,
    };
    if is_special {
        atom(p)
    } else {
        Ok(p.input.bump().unwrap_or_default().into())
    }
}

fn is_last(p: &mut Parser) -> bool {
    let before = p.input;
    p.input.bump();
    p.skip_spacing();
    let is_last = p.input.is_done() || p.input.sees(r"\)");
    p.input = before;
    is_last
}

fn basic_escape(p: &mut Parser, c: char) -> Result<Atom> {
    match c {
        '(' => p.capture(None).map(Atom::from),
        ')' => p.fail(r"this `\)` closes no group"),
        '{' => p.fail(r"`\{` has nothing before it to repeat"),
        '<' => Ok(Assertion::Word(WordEdge::Start, WORD).into()),
        '>' => Ok(Assertion::Word(WordEdge::End, WORD).into()),
        '1'..='9' => back_reference(p, c as usize - '0' as usize),
        _ => Ok(c.into()),
    }
}

fn basic_quantifier(p: &mut Parser) -> Result<Option<Quantifier>> {
    if p.input.eat(r"\{") {
        return bounds(p, r"\}").map(Some);
    }
    // After a leading `^`, a star is an ordinary character.
    let follows_anchor = p.starts_sequence && p.input.source[p.item_start..].starts_with('^');
    Ok((!follows_anchor && p.input.eat("*")).then_some(Quantifier {
        min: 0,
        max: None,
        greed: Greed::Greedy,
        exact: false,
    }))
}
