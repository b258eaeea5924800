//! The `java` flavor.

mod properties;

use super::pcre::{ANY_LINE_BREAK, abbreviation};
use crate::charset::CharSet;
use crate::syntax::ast::{Ast, GroupKind, NamedClass, Node, NodeKind, Polarity, Quantifier};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{FlagChange, Flags, Switch};
use crate::syntax::hir::Assertion;
use crate::syntax::measure::Widths;
use crate::syntax::named_classes::{self, PosixClass};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{
    Atom, ClassRules, Dialect, GroupLabel, Parser, Quoting, control_escape,
};
use crate::unicode::WordKind;

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE
        .with(Flags::ASCII_CASE)
        .with(Flags::ASCII_CLASSES),
    atom,
    escape,
    group,
    quantifier,
    check,
    quotes: &[(r"\Q", Quoting::UntilE)],
    comment: None,
    class: ClassRules {
        nests: true,
        is_extended: true,
        hyphen_after_class: true,
        ..Dialect::COMMON.class
    },
    line_start: Assertion::LineStartBeforeText,
    allows_missing_groups: true,
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = i32::MAX as u32;

fn atom(parser: &mut Parser) -> Result<Atom> {
    // Counts with nothing before them repeat the empty string.
    if parser.input.is_at("{") {
        return Ok(NodeKind::Empty.into());
    }
    if parser.flags.has(Flags::ALL_BREAKS) {
        atom_with_all_breaks(parser)
    } else {
        parser.atom()
    }
}

/// Under `(?-d)` every kind of line end counts for the dot and the anchors, and a CRLF is one.
fn atom_with_all_breaks(parser: &mut Parser) -> Result<Atom> {
    const LINE_START: &str = r"(?<![^\n\r\x85\x{2028}\x{2029}])(?!(?<=\r)\n|\z)";
    const LINE_END: &str = r"(?![^\n\r\x85\x{2028}\x{2029}]|(?<=\r)\n)";
    const LAST_LINE_END: &str = r"(?=(?:\r\n|[\n\r\x85\x{2028}\x{2029}])?\z)(?!(?<=\r)\n)";
    let is_multiline = parser.flags.has(Flags::MULTILINE);
    if !parser.flags.has(Flags::DOT_ALL) && parser.input.eat(".") {
        let breaks = CharSet::of("\n\r\u{85}\u{2028}\u{2029}");
        Ok(NamedClass::new(
            "any character but a line break of any kind",
            breaks.negate(),
        )
        .into())
    } else if is_multiline && parser.input.eat("^") {
        abbreviation(
            parser,
            "the start of a line, whatever ends the one before",
            LINE_START,
        )
    } else if is_multiline && parser.input.eat("$") {
        abbreviation(parser, "the end of a line, whatever ends it", LINE_END)
    } else if parser.input.eat("$") || parser.input.eat(r"\Z") {
        abbreviation(
            parser,
            "the end of the text, or a last line break of any kind",
            LAST_LINE_END,
        )
    } else {
        parser.atom()
    }
}

fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let quantifier = one_quantifier(parser)?;
    if quantifier.is_some() {
        skip_extra_counts(parser)?;
    }
    Ok(quantifier)
}

/// Counts in braces are no error after a quantifier or an option, but repeat nothing.
fn skip_extra_counts(parser: &mut Parser) -> Result<()> {
    while parser.input.is_at("{") {
        one_quantifier(parser)?;
    }
    Ok(())
}

fn one_quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let quantifier = if let Some(sign) = parser.repeat_sign() {
        sign
    } else if !parser.input.eat("{") {
        return Ok(None);
    } else if parser.input.is_at_digit(10) {
        let braces = parser.spaced_braces("}")?;
        parser.counts(braces, LARGEST_COUNT)?
    } else {
        return parser.fail(ErrorKind::Forbidden(
            r"`{` must be followed by a count; write `\{` to match one",
        ));
    };
    parser.spaced_greed_suffix(quantifier).map(Some)
}

fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    if let Some(control) = control_escape(c) {
        return Ok(control.into());
    }
    if c == 'b' && !parser.inside.class && parser.input.eat("{g}") {
        return Ok(Assertion::GraphemeEdge { negated: false }.into());
    }
    let is_ascii = parser.flags.has(Flags::ASCII_CLASSES);
    // A word edge knows all letters even where `\w` does not.
    let word = if is_ascii {
        WordKind::Alphanumeric
    } else {
        WordKind::UnicodeMarks
    };
    if let Some(anchor) = parser.perl_anchor(c, word) {
        return Ok(anchor.into());
    }
    let polarity = Polarity::of_letter(c);
    let shorthand = |class: PosixClass| {
        let class = if is_ascii {
            class.ascii()
        } else {
            properties::unicode_class(class)
        };
        Atom::from(class.with_polarity(polarity))
    };
    Ok(match c {
        'd' | 'D' => shorthand(PosixClass::Digit),
        's' | 'S' => shorthand(PosixClass::Space),
        'w' | 'W' if is_ascii => named_classes::word(WordKind::Ascii, polarity).into(),
        'w' | 'W' => shorthand(PosixClass::Word),
        'h' | 'H' => named_classes::horizontal_space()
            .with_polarity(polarity)
            .into(),
        'v' | 'V' => named_classes::vertical_space()
            .with_polarity(polarity)
            .into(),
        'p' | 'P' => {
            let name = parser.property_name()?;
            parser.property(name, properties::find(name, parser.flags), polarity)?
        }
        'c' => Atom::CodePoint(u32::from(parser.control_operand()?) ^ 0x40),
        'x' if parser.input.eat("{") => Atom::CodePoint(parser.braced_code_point(16)?),
        'x' => Atom::CodePoint(parser.fixed_hexadecimal(2)?),
        'u' => Atom::CodePoint(parser.utf16_escape()?),
        'N' if parser.input.eat("{") => parser.named_character()?,
        '0' => match parser.input.octal_byte() {
            Some(byte) => Atom::CodePoint(byte),
            None => return parser.fail(ErrorKind::MissingDigits { radix: 8 }),
        },
        _ if !c.is_ascii_alphanumeric() => c.into(),
        _ if parser.inside.class => return parser.unknown_escape(),
        '1'..='9' => {
            parser.input.unbump();
            let number = parser
                .input
                .group_digits(parser.groups.latest())
                .unwrap_or_default();
            parser.back_reference(GroupLabel::Number(number))?.into()
        }
        'k' if parser.input.eat("<") => {
            let name = name(parser)?;
            parser.back_reference(GroupLabel::EarlierName(name))?.into()
        }
        // Unlike Perl's, it may give back the LF of a CRLF.
        'R' => abbreviation(parser, ANY_LINE_BREAK, r"(?:\r\n|\v)")?,
        'X' => NodeKind::Grapheme.into(),
        _ => return parser.unknown_escape(),
    })
}

fn name<'a>(parser: &mut Parser<'a>) -> Result<&'a str> {
    parser.group_name(">", |c| c.is_ascii_alphanumeric())
}

fn group(parser: &mut Parser) -> Result<NodeKind> {
    parser.skip_spacing();
    if let Some(kind) = parser.common_opener() {
        parser.group(kind)
    } else if parser.input.eat("?>") {
        parser.group(GroupKind::Atomic)
    } else if parser.input.eat("?<") {
        let name = name(parser)?;
        parser.capture(Some(name))
    } else if parser.input.eat("?") {
        let change = parser.option_letters(FlagChange::NONE, option)?;
        let kind = parser.after_options(change)?;
        if matches!(kind, NodeKind::Flags(_)) {
            skip_extra_counts(parser)?;
        }
        Ok(kind)
    } else {
        parser.capture(None)
    }
}

fn option(input: &mut Cursor, change: FlagChange, switch: Switch) -> Option<FlagChange> {
    Some(match input.bump()? {
        'i' => change.switch(Flags::IGNORE_CASE, switch),
        'm' => change.switch(Flags::MULTILINE, switch),
        's' => change.switch(Flags::DOT_ALL, switch),
        'x' => change.switch(Flags::EXTENDED, switch),
        'd' => change.switch(Flags::ALL_BREAKS, !switch),
        'u' => change.switch(Flags::ASCII_CASE, !switch),
        'U' => change.switch(Flags::ASCII_CASE | Flags::ASCII_CLASSES, !switch),
        _ => return None,
    })
}

fn check(ast: &Ast) -> Result<()> {
    const RULE: &str =
        "a look-behind must have a greatest length, except for `*` or `+` on one character";
    let widths = Widths::of(ast);
    match ast
        .root
        .find_map(&mut |node| unbounded_part(node.kind.look_behind_body()?, &widths))
    {
        Some(part) => Err(ErrorKind::Forbidden(RULE).at(part.span.clone())),
        None => Ok(()),
    }
}

fn unbounded_part<'n>(node: &'n Node, widths: &Widths) -> Option<&'n Node> {
    let is_one_character = |body| widths.of_node(body).max.is_some_and(|max| max <= 1);
    match &node.kind {
        NodeKind::Group(GroupKind::Look(_), _) => None,
        NodeKind::BackReference { .. } => Some(node),
        NodeKind::Repeat(quantifier, body)
            if quantifier.max.is_none() && !is_one_character(body) =>
        {
            Some(node)
        }
        _ => node
            .children()
            .find_map(|child| unbounded_part(child, widths)),
    }
}
