//! The `nedit` flavor.

use crate::syntax::ast::{Ast, GroupKind, NamedClass, Node, NodeKind, Polarity, Quantifier};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{FlagChange, Flags};
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::measure::{Width, Widths};
use crate::syntax::named_classes::{self, PosixClass};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Dialect, Parser, control_escape};
use crate::unicode::{WordKind, non_word_set};

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE.with(Flags::CLASSES_IN_LINE),
    atom,
    escape,
    group,
    quantifier,
    can_repeat: |node| !matches!(node.kind, NodeKind::Repeat(..) | NodeKind::Empty),
    check,
    // A comment is an item here: no quantifier reaches across it.
    comment: None,
    line_start: Assertion::LineStart,
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = 65_535;
const MAX_CAPTURES: usize = 50;
const WORD: WordKind = WordKind::Undelimited;

/// The only characters that a backslash may make literal.
const ESCAPABLE: &str = r"()-[]<>{}.|^$*+?&\";

/// The groups that set an option. They have no colon.
const OPTION_OPENERS: [(&str, FlagChange); 4] = [
    ("?i", FlagChange::NONE.on(Flags::IGNORE_CASE)),
    ("?I", FlagChange::NONE.off(Flags::IGNORE_CASE)),
    (
        "?n",
        FlagChange::NONE
            .on(Flags::DOT_ALL)
            .off(Flags::CLASSES_IN_LINE),
    ),
    (
        "?N",
        FlagChange::NONE
            .off(Flags::DOT_ALL)
            .on(Flags::CLASSES_IN_LINE),
    ),
];

fn atom(parser: &mut Parser) -> Result<Atom> {
    match parser
        .input
        .eat_any(&[("<", WordEdge::Start), (">", WordEdge::End)])
    {
        Some(edge) => Ok(Assertion::Word(edge, WORD).into()),
        None => parser.atom(),
    }
}

fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    match parser.sign_or_braces(|_| true, LARGEST_COUNT)? {
        Some(Quantifier { max: Some(0), .. }) => {
            parser.fail(ErrorKind::Forbidden("the greatest count cannot be 0"))
        }
        Some(quantifier) => Ok(Some(parser.lazy_suffix(quantifier))),
        None if parser.input.eat("{") => parser.fail(ErrorKind::Forbidden(
            r"`{` must start counts such as `{1,3}`; write `\{` to match one",
        )),
        None => Ok(None),
    }
}

/// The control, octal and hexadecimal escapes, which templates have too. None of them can give NUL.
pub(crate) fn character_escape(input: &mut Cursor, letter: char) -> Option<char> {
    input.attempt(|input| {
        let c = match letter {
            '0' => char::from_u32(input.octal_byte()?)?,
            'x' | 'X' => char::from_u32(input.digits(16, 2)?)?,
            'b' => '\x08',
            'v' => '\x0b',
            _ => control_escape(letter)?,
        };
        (c != '\0').then_some(c)
    })
}

fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    if let Some(c) = character_escape(&mut parser.input, c) {
        return Ok(c.into());
    }
    let in_line = |class: PosixClass| {
        let class = class.ascii().with_polarity(Polarity::of_letter(c));
        Atom::from(class.without_line_feed())
    };
    let crosses_lines = parser.flags.has(Flags::DOT_ALL);
    Ok(match c {
        'd' | 'D' => in_line(PosixClass::Digit),
        'l' | 'L' => in_line(PosixClass::Alpha),
        'w' | 'W' => in_line(PosixClass::Word),
        // Inside `(?n…)` both `\s` and `\S` take an LF.
        's' if crosses_lines => PosixClass::Space.ascii().into(),
        'S' if crosses_lines => PosixClass::Space
            .ascii()
            .without_line_feed()
            .negated()
            .into(),
        's' | 'S' => in_line(PosixClass::Space),
        '0' | 'x' | 'X' => return parser.fail(ErrorKind::NotAByte),
        _ if ESCAPABLE.contains(c) => c.into(),
        _ if parser.inside.class => return parser.unknown_escape(),
        'y' => NamedClass::new("a word delimiter", non_word_set(WORD)).into(),
        'Y' => named_classes::word(WORD, Polarity::Positive).into(),
        'B' => Assertion::Word(WordEdge::Neither, WORD).into(),
        _ if let Some(number) = c.to_digit(10) => {
            parser.reference_to_closed(number as usize)?.into()
        }
        _ => return parser.unknown_escape(),
    })
}

fn group(parser: &mut Parser) -> Result<NodeKind> {
    if let Some(kind) = parser.common_opener() {
        parser.group(kind)
    } else if let Some(change) = parser.input.eat_any(&OPTION_OPENERS) {
        parser.group(GroupKind::NonCapturing(change))
    } else if parser.input.eat("?#") {
        // A comment that is left open runs to the end.
        parser.input.take_while(|c| c != ')');
        parser.input.bump();
        Ok(NodeKind::Empty)
    } else if parser.input.eat("?") {
        parser.unknown_group()
    } else if parser.groups.latest() == MAX_CAPTURES {
        parser.fail(ErrorKind::TooManyCaptures(MAX_CAPTURES))
    } else {
        parser.capture(None)
    }
}

fn check(ast: &Ast) -> Result<()> {
    let mut result = Ok(());
    // Each node is measured right after its body, so one pass is enough.
    let mut previous = Width::ANY;
    Widths::of(ast).measure_each(&ast.root, &mut |node, width| {
        if result.is_ok()
            && let Some(rule) = broken_rule(node, previous)
        {
            result = Err(ErrorKind::Forbidden(rule).at(node.span.clone()));
        }
        previous = width;
    });
    result
}

fn broken_rule(node: &Node, body_width: Width) -> Option<&'static str> {
    if let NodeKind::Repeat(quantifier, _) = node.kind {
        let is_once = quantifier.min == 1 && quantifier.max == Some(1);
        if body_width.min == 0 && !is_once {
            return Some("something that can match no text cannot be repeated");
        }
    }
    let body = node.kind.look_behind_body()?;
    let is_too_long = body_width.max.is_none_or(|max| max > LARGEST_COUNT.into());
    if is_too_long || body.has(NodeKind::is_back_reference) {
        return Some(
            "a look-behind must have a greatest length of at most 65535, and no back reference",
        );
    }
    None
}
