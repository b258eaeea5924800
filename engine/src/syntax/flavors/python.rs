//! The `python` flavor: the `re` module of Python 3.11.

use crate::syntax::ast::{
    Ast, Condition, GroupKind, NamedClass, Node, NodeKind, Polarity, Quantifier,
};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{FlagChange, Flags, Switch};
use crate::syntax::hir::{Assertion, Fold, WordEdge};
use crate::syntax::measure::Widths;
use crate::syntax::named_classes::{self, PosixClass, table, union};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{
    Atom, Dialect, GroupLabel, Parser, control_escape, skip_escapable_comment,
};
use crate::unicode::WordKind;
use crate::unicode::tables::binary;

pub(super) const DIALECT: Dialect = Dialect {
    escape,
    group,
    quantifier,
    can_repeat: |node| {
        !matches!(
            node.kind,
            NodeKind::Repeat(..) | NodeKind::Flags(_) | NodeKind::Assertion(_)
        )
    },
    check,
    fold: Fold::WithTurkish,
    comment: Some(skip_escapable_comment),
    line_start: Assertion::LineStart,
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = u32::MAX - 1;

/// What `(?a)` switches on.
const ASCII: Flags = Flags::ASCII_CLASSES.with(Flags::ASCII_CASE);

/// `{}` is plain text, but `{,}` is `*`.
fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let quantifier = parser.sign_or_braces(
        |braces| braces.has_number() || braces.has_comma,
        LARGEST_COUNT,
    )?;
    Ok(quantifier.map(|quantifier| parser.greed_suffix(quantifier)))
}

fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    let polarity = Polarity::of_letter(c);
    let is_ascii = parser.flags.has(Flags::ASCII_CLASSES);
    let word = if is_ascii {
        WordKind::Ascii
    } else {
        WordKind::LettersAndNumbers
    };
    Ok(match c {
        'e' => return parser.unknown_escape(),
        _ if let Some(control) = control_escape(c) => control.into(),
        'v' => '\x0b'.into(),
        'd' | 'D' if is_ascii => PosixClass::Digit.ascii().with_polarity(polarity).into(),
        's' | 'S' if is_ascii => PosixClass::Space.ascii().with_polarity(polarity).into(),
        'd' | 'D' => PosixClass::Digit.unicode().with_polarity(polarity).into(),
        's' | 'S' => space().with_polarity(polarity).into(),
        'w' | 'W' => named_classes::word(word, polarity).into(),
        'x' => Atom::CodePoint(parser.fixed_hexadecimal(2)?),
        'u' => Atom::CodePoint(parser.fixed_hexadecimal(4)?),
        'U' => match parser.fixed_hexadecimal(8)? {
            point if point > char::MAX.into() => return parser.fail(ErrorKind::CodePointTooLarge),
            point => Atom::CodePoint(point),
        },
        'N' if parser.input.eat("{") => parser.named_character()?,
        '0'..='9' => reference_or_octal(parser, c)?,
        _ if !c.is_ascii_alphabetic() => c.into(),
        'b' if parser.inside.class => '\x08'.into(),
        _ if parser.inside.class => return parser.unknown_escape(),
        'A' => Assertion::TextStart.into(),
        'Z' => Assertion::TextEnd.into(),
        'b' => Assertion::Word(WordEdge::Either, word).into(),
        'B' => Assertion::Word(WordEdge::Neither, word).into(),
        _ => return parser.unknown_escape(),
    })
}

/// As `str.isspace`, which counts the four separator controls.
fn space() -> NamedClass {
    PosixClass::Space.with_chars(union(&[binary::WHITE_SPACE, &[('\x1c', '\x1f')]]))
}

/// Digits are octal in a class, after a zero, or if there are three. Otherwise one or two are a back reference.
fn reference_or_octal(parser: &mut Parser, first: char) -> Result<Atom> {
    parser.input.unbump();
    let octal = if parser.inside.class || first == '0' {
        parser.input.digits(8, 3)
    } else {
        parser.input.attempt(|input| input.exact_digits(8, 3))
    };
    match octal {
        Some(point @ ..=0xff) => Ok(Atom::CodePoint(point)),
        Some(_) => parser.fail(ErrorKind::Forbidden(
            r"an octal escape may be at most `\377`",
        )),
        None if parser.inside.class => {
            parser.input.bump();
            parser.unknown_escape()
        }
        None => {
            let number = parser.input.digits(10, 2).unwrap_or_default();
            Ok(parser.reference_to_closed(number as usize)?.into())
        }
    }
}

fn group(parser: &mut Parser) -> Result<NodeKind> {
    if let Some(kind) = parser.common_opener() {
        parser.group(kind)
    } else if !parser.input.eat("?") {
        parser.capture(None)
    } else if parser.input.eat(">") {
        parser.group(GroupKind::Atomic)
    } else if parser.input.eat("P<") {
        let name = name(parser, ">")?;
        parser.capture(Some(name))
    } else if parser.input.eat("P=") {
        let name = name(parser, ")")?;
        if let Some(&number) = parser.groups.named(name).first()
            && !parser.groups.is_closed(number)
        {
            return parser.fail(ErrorKind::GroupNotClosed(number));
        }
        parser.back_reference(GroupLabel::EarlierName(name))
    } else if parser.input.eat("(") {
        conditional(parser)
    } else {
        options(parser)
    }
}

/// A name is an identifier.
fn name<'a>(parser: &mut Parser<'a>, close: &'static str) -> Result<&'a str> {
    let name = parser.group_name(close, |c| table(binary::XID_CONTINUE).contains(c))?;
    match name.chars().next() {
        Some(first) if first != '_' && !table(binary::XID_START).contains(first) => {
            parser.fail(ErrorKind::NameContains(first))
        }
        _ => Ok(name),
    }
}

/// Reads a conditional after its `(?(`.
fn conditional(parser: &mut Parser) -> Result<NodeKind> {
    let label = match parser.input.number(10) {
        Some(0) => {
            return parser.fail(ErrorKind::Forbidden("a condition cannot ask about group 0"));
        }
        Some(number) => {
            parser.expect(")")?;
            GroupLabel::Number(number as usize)
        }
        None => GroupLabel::EarlierName(name(parser, ")")?),
    };
    let condition = Condition::GroupSet(parser.refer(label)?);
    parser.conditional(condition, 2)
}

fn options(parser: &mut Parser) -> Result<NodeKind> {
    let start = parser.input.offset;
    let change = parser.option_letters(FlagChange::NONE, option)?;
    let letters = parser.input.since(start);
    let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
    let is_global = parser.input.is_at(")");
    let broken_rule = if letters.is_empty() || letters.ends_with('-') {
        Some("an option letter is missing")
    } else if on.contains('a') && on.contains('u') {
        Some("the options `a` and `u` exclude each other")
    } else if on.contains(|letter| off.contains(letter)) {
        Some("an option cannot be switched both on and off")
    } else if is_global && !off.is_empty() {
        Some("an option can be switched off only for a group, as in `(?-i:…)`")
    } else if is_global && !is_at_pattern_start(parser) {
        Some("options for the whole pattern must stand at its start")
    } else {
        None
    };
    match broken_rule {
        Some(rule) => {
            parser.input.bump();
            parser.fail(ErrorKind::Forbidden(rule))
        }
        None => parser.after_options(change),
    }
}

fn is_at_pattern_start(parser: &Parser) -> bool {
    parser.depth == 0 && parser.item.is_first && !parser.has_read_alternative
}

fn option(input: &mut Cursor, change: FlagChange, switch: Switch) -> Option<FlagChange> {
    Some(match input.bump()? {
        'i' => change.switch(Flags::IGNORE_CASE, switch),
        'm' => change.switch(Flags::MULTILINE, switch),
        's' => change.switch(Flags::DOT_ALL, switch),
        'x' => change.switch(Flags::EXTENDED, switch),
        'a' if switch == Switch::On => change.on(ASCII),
        'u' if switch == Switch::On => change.off(ASCII),
        _ => return None,
    })
}

fn check(ast: &Ast) -> Result<()> {
    let widths = Widths::of(ast);
    let error = ast.root.find_map(&mut |node| {
        let body = node.kind.look_behind_body()?;
        let rule = if !widths.of_node(body).is_fixed() {
            "a look-behind must have one fixed length"
        } else if refers_to_own_group(body, ast) {
            "a look-behind cannot refer to a group that is inside it"
        } else {
            return None;
        };
        Some(ErrorKind::Forbidden(rule).at(body.span.clone()))
    });
    error.map_or(Ok(()), Err)
}

fn refers_to_own_group(body: &Node, ast: &Ast) -> bool {
    let first_own = body.find_map(&mut |node| match node.kind {
        NodeKind::Group(GroupKind::Capture(number), _) => Some(number),
        _ => None,
    });
    let is_own = |to| first_own.is_some_and(|first| ast.groups(to)[0] >= first);
    body.has(|kind| match kind {
        NodeKind::BackReference { to, .. } => is_own(*to),
        NodeKind::Conditional(conditional) => {
            matches!(conditional.condition, Condition::GroupSet(to) if is_own(to))
        }
        _ => false,
    })
}
