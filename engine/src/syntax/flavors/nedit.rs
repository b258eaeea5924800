//! The `nedit` flavor.

use crate::syntax::Error;
use crate::syntax::ast::{Ast, Group, Kind, Named, Node, Quantifier};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{Flags, Setting};
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::parser::{Atom, Dialect, Parser, Result, control_escape};
use crate::syntax::sets::{self, Posix};
use crate::syntax::width::{Width, Widths};
use crate::unicode::{WordKind, non_word_set};

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE.and(Flags::CLASSES_IN_LINE),
    atom,
    escape,
    group,
    quantifier,
    can_repeat: |node| !matches!(node.kind, Kind::Repeat(..) | Kind::Empty),
    check,
    // A comment is an item here: no quantifier reaches across it.
    comment: None,
    line_start: Assertion::LineStart,
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = 65_535;
const MAX_GROUPS: usize = 50;
const ESCAPABLE: &str = r"()-[]<>{}.|^$*+?&\";

fn atom(p: &mut Parser) -> Result<Atom> {
    match p
        .input
        .eat_any(&[("<", WordEdge::Start), (">", WordEdge::End)])
    {
        Some(edge) => Ok(Assertion::Word(edge, WordKind::Undelimited).into()),
        None => p.atom(),
    }
}

fn quantifier(p: &mut Parser) -> Result<Option<Quantifier>> {
    let quantifier = match p.braces(|_| true) {
        Some(braces) => Some(p.counts(braces, LARGEST_COUNT)?),
        None if p.input.eat("{") => {
            return p.fail(r"`{` must start counts such as `{1,3}`; write `\{` to match one");
        }
        None => p.repeat_sign(),
    };
    if quantifier.is_some_and(|quantifier| quantifier.max == Some(0)) {
        return p.fail("the greatest count cannot be 0");
    }
    Ok(quantifier.map(|quantifier| p.lazy_suffix(quantifier)))
}

/// The control, octal and hexadecimal escapes, which templates have too. None of them can give NUL.
pub(crate) fn character_escape(input: &mut Cursor, c: char) -> Option<char> {
    let byte = input.attempt(|input| {
        let value = match c {
            '0' => input.digits_within(8, 3, 0, 0xff) as u32,
            'x' | 'X' => input.digits(16, 2)?,
            'b' => 0x08,
            'v' => 0x0b,
            _ => control_escape(c)?.into(),
        };
        (value != 0).then_some(value)
    });
    char::from_u32(byte?)
}

fn escape(p: &mut Parser, c: char) -> Result<Atom> {
    if let Some(c) = character_escape(&mut p.input, c) {
        return Ok(c.into());
    }
    let negated = c.is_ascii_uppercase();
    let class = |posix: Posix| posix.ascii().negated_if(negated).without_line_feed().into();
    Ok(match c {
        'd' | 'D' => class(Posix::Digit),
        'l' | 'L' => class(Posix::Alpha),
        'w' | 'W' => class(Posix::Word),
        's' | 'S' if p.flags.has(Flags::DOT_ALL) => {
            let space = Posix::Space.ascii();
            if negated {
                space.without_line_feed().negated_if(true).into()
            } else {
                space.into()
            }
        }
        's' | 'S' => class(Posix::Space),
        '0' | 'x' | 'X' => {
            return p.fail(format!(
                "`{}` must give a character from 1 to 255",
                p.written()
            ));
        }
        _ if ESCAPABLE.contains(c) => c.into(),
        _ if p.in_class => return p.unknown_escape(),
        'y' => Named::new("a word delimiter", non_word_set(WordKind::Undelimited)).into(),
        'Y' => sets::word(WordKind::Undelimited, false).into(),
        'B' => Assertion::Word(WordEdge::Neither, WordKind::Undelimited).into(),
        '1'..='9' => p.reference_to_closed(c as usize - '0' as usize)?,
        _ => return p.unknown_escape(),
    })
}

fn group(p: &mut Parser) -> Result<Kind> {
    const fn case(ignored: bool) -> Group {
        Group::Plain(Setting::NONE.then(Flags::IGNORE_CASE, ignored))
    }
    const fn line_breaks(matched: bool) -> Group {
        Group::Plain(
            Setting::NONE
                .then(Flags::DOT_ALL, matched)
                .then(Flags::CLASSES_IN_LINE, !matched),
        )
    }
    let own = [
        ("?i", case(true)),
        ("?I", case(false)),
        ("?n", line_breaks(true)),
        ("?N", line_breaks(false)),
    ];
    if let Some(group) = p.common_opener().or_else(|| p.input.eat_any(&own)) {
        p.group(group)
    } else if p.input.eat("?#") {
        p.input.take_while(|c| c != ')');
        p.input.bump();
        Ok(Kind::Empty)
    } else if p.input.eat("?") {
        p.unknown_group()
    } else if p.last_group == MAX_GROUPS {
        p.fail(format!(
            "a pattern may have at most {MAX_GROUPS} capturing groups"
        ))
    } else {
        p.capture(None)
    }
}

fn check(ast: &Ast) -> Result<()> {
    let mut error = None;
    // Each node comes right after its body.
    let mut previous = Width { min: 0, max: None };
    Widths::of(ast).each(&ast.root, &mut |node, width| {
        if error.is_none() {
            error = fault(node, previous).map(|message| Error::new(node.span.clone(), message));
        }
        previous = width;
    });
    error.map_or(Ok(()), Err)
}

fn fault(node: &Node, body_width: Width) -> Option<&'static str> {
    match &node.kind {
        Kind::Repeat(Quantifier { min, max, .. }, _)
            if body_width.min == 0 && (*min, *max) != (1, Some(1)) =>
        {
            Some("something that can match no text cannot be repeated")
        }
        Kind::Group(Group::Look { behind: true, .. }, body) => {
            let is_bounded = body_width
                .max
                .is_some_and(|max| max <= LARGEST_COUNT.into())
                && body
                    .find(|kind| matches!(kind, Kind::BackReference { .. }))
                    .is_none();
            (!is_bounded).then_some(
                "a look-behind must have a greatest length of at most 65535, and no back reference",
            )
        }
        _ => None,
    }
}
