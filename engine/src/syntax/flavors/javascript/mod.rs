//! The `javascript` flavor.
//!
//! JavaScript has two syntaxes. With the `u` flag it is strict, and has properties. Without, it has the lenient rules of
//! the web's early days, in which nearly anything is a literal. As in VS Code, the first is tried first.

mod classes;
mod escapes;

use crate::charset::CharSet;
use crate::syntax::ast::{Ast, NamedClass, Node, NodeKind, Quantifier};
use crate::syntax::flags::Flags;
use crate::syntax::hir::Assertion;
use crate::syntax::measure::EdgeChars;
use crate::syntax::parse_error::{ErrorKind, Result, check_copied};
use crate::syntax::parser::{Atom, Braces, ClassRules, Dialect, Parser};

pub(super) const STRICT: Dialect = Dialect {
    flags: Flags::MULTILINE.with(Flags::STRICT),
    prefix,
    atom,
    escape: escapes::escape,
    group,
    quantifier,
    can_repeat: |node| !node.kind.is_look_around() && can_repeat(node),
    check,
    comment: None,
    class: ClassRules {
        may_be_empty: true,
        folds_whole: true,
        ..Dialect::COMMON.class
    },
    line_start: Assertion::LineStart,
    ..Dialect::COMMON
};

pub(super) const LEGACY: Dialect = Dialect {
    flags: Flags::MULTILINE,
    can_repeat,
    class: ClassRules {
        hyphen_after_class: true,
        hyphen_before_class: true,
        ..STRICT.class
    },
    ..STRICT
};

/// A larger count stands for no bound at all.
const LARGEST_COUNT: u32 = i32::MAX as u32;

/// What `\2` and `\k` mean depends on the groups of the whole pattern.
fn prefix(parser: &mut Parser) -> Result<()> {
    if parser.input.rest().contains('\\') {
        let preview = parser.preview();
        parser.groups.total = Some(preview.group_count);
        parser.groups.has_names = preview.has_names;
    }
    Ok(())
}

fn atom(parser: &mut Parser) -> Result<Atom> {
    if parser.input.eat(".") {
        let line_breaks = CharSet::of("\n\r\u{2028}\u{2029}");
        return Ok(NamedClass::new("any character but a line break", line_breaks.negate()).into());
    }
    if parser.flags.has(Flags::STRICT)
        && matches!(parser.input.peek_byte(), Some(b'{' | b'}' | b']'))
    {
        parser.input.bump();
        return parser.fail(ErrorKind::Forbidden("this bracket needs a backslash"));
    }
    parser.atom()
}

fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let mut quantifier = match parser.sign_or_braces(Braces::has_low, u32::MAX)? {
        Some(quantifier) => parser.lazy_suffix(quantifier),
        None => return Ok(None),
    };
    quantifier.min = quantifier.min.min(LARGEST_COUNT);
    quantifier.max = quantifier.max.filter(|&max| max < LARGEST_COUNT);
    Ok(Some(quantifier))
}

fn can_repeat(node: &Node) -> bool {
    !matches!(node.kind, NodeKind::Repeat(..) | NodeKind::Assertion(_))
        && node.kind.look_behind_body().is_none()
}

fn group(parser: &mut Parser) -> Result<NodeKind> {
    if let Some(kind) = parser.common_opener() {
        parser.group(kind)
    } else if parser.input.eat("?<") {
        let name = escapes::group_name(parser)?;
        parser.capture(Some(&name))
    } else if parser.input.eat("?") {
        parser.unknown_group()
    } else {
        parser.capture(None)
    }
}

/// Lowering clears the groups of a repeat in each round, and copies a repeat that can go round empty. Both multiply
/// when repeats nest, so the pattern's growth is bounded here.
fn check(ast: &Ast) -> Result<()> {
    check_copied(Growth::of(&ast.root).added, &ast.root.span)
}

/// What lowering adds to a node.
#[derive(Default)]
struct Growth {
    groups: usize,
    /// In bytes of pattern.
    added: usize,
}

impl Growth {
    /// Clearing a group is like an empty `()`.
    const PER_GROUP: usize = 2;

    fn of(node: &Node) -> Self {
        let mut growth = Self::default();
        for child in node.children().map(Self::of) {
            growth.groups += child.groups;
            growth.added = growth.added.saturating_add(child.added);
        }
        growth.groups += usize::from(node.kind.is_capture());
        if let NodeKind::Repeat(quantifier, body) = &node.kind {
            growth.added = growth.added.saturating_add(growth.groups * Self::PER_GROUP);
            if quantifier.min > 0
                && quantifier.is_variable()
                && EdgeChars::first_of(body).may_be_empty
            {
                growth.added = growth
                    .added
                    .saturating_mul(2)
                    .saturating_add(body.span.len());
            }
        }
        growth
    }
}
