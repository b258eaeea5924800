//! The `are` flavor: Tcl's advanced syntax, and the POSIX extended and basic syntaxes that its options switch to.

mod advanced;
mod basic;
mod classes;

use crate::syntax::ast::{GroupKind, Node, NodeKind};
use crate::syntax::flags::{FlagChange, Flags};
use crate::syntax::hir::Assertion;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{ClassRules, Dialect, Operators, Parser, Quoting};

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE.with(Flags::CLASSES_IN_LINE),
    prefix,
    atom: advanced::atom,
    escape: advanced::escape,
    group: advanced::group,
    quantifier: advanced::quantifier,
    can_repeat,
    // A comment that is left open runs to the end.
    comment: Some(|input| {
        input.take_while(|c| c != ')');
        input.bump();
        Some(())
    }),
    is_space: char::is_whitespace,
    class: ClassRules {
        posix: classes::posix_bracket,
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
    quantifier: advanced::greedy_quantifier,
    stray_close_is_literal: true,
    comment: None,
    class: ClassRules {
        has_escapes: false,
        ..DIALECT.class
    },
    ..DIALECT
};

const BASIC: Dialect = Dialect {
    atom: basic::atom,
    escape: basic::escape,
    quantifier: basic::quantifier,
    operators: |_| Operators {
        or: None,
        ..Operators::ESCAPED
    },
    ..EXTENDED
};

/// Reads `***=`, `***:` and the one group of options that may open the pattern.
fn prefix(parser: &mut Parser) -> Result<()> {
    if parser.input.eat("***=") {
        parser.quoting = Quoting::UntilEnd;
        return Ok(());
    }
    parser.input.eat("***:");
    let mut ahead = parser.input;
    if !(ahead.eat("(?") && ahead.peek().is_some_and(char::is_alphabetic)) {
        return Ok(());
    }
    parser.start = parser.input.offset;
    parser.input = ahead;
    let mut dialect = &DIALECT;
    let mut quoting = Quoting::None;
    while let Some(letter) = parser.input.peek().filter(|c| c.is_alphabetic()) {
        parser.input.bump();
        match letter {
            'b' | 'e' => {
                dialect = if letter == 'b' { &BASIC } else { &EXTENDED };
                quoting = Quoting::None;
            }
            'q' => quoting = Quoting::UntilEnd,
            _ if let Some(change) = option(letter) => {
                parser.flags = change.applied_to(parser.flags);
            }
            _ => return parser.fail(ErrorKind::UnknownOption(letter)),
        }
    }
    parser.expect(")")?;
    parser.dialect = dialect;
    parser.quoting = quoting;
    Ok(())
}

fn option(letter: char) -> Option<FlagChange> {
    let none = FlagChange::NONE;
    let stays_in_line = none.off(Flags::DOT_ALL).on(Flags::CLASSES_IN_LINE);
    let crosses_lines = none.on(Flags::DOT_ALL).off(Flags::CLASSES_IN_LINE);
    Some(match letter {
        'i' => none.on(Flags::IGNORE_CASE),
        'c' => none.off(Flags::IGNORE_CASE),
        'x' => none.on(Flags::EXTENDED),
        't' => none.off(Flags::EXTENDED),
        'm' | 'n' => stays_in_line.on(Flags::MULTILINE),
        'p' => stays_in_line.off(Flags::MULTILINE),
        'w' => crosses_lines.on(Flags::MULTILINE),
        's' => crosses_lines.off(Flags::MULTILINE),
        _ => return None,
    })
}

fn can_repeat(node: &Node) -> bool {
    !matches!(
        node.kind,
        NodeKind::Repeat(..) | NodeKind::Assertion(_) | NodeKind::Group(GroupKind::Look(_), _)
    )
}
