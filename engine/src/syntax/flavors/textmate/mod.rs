//! The `textmate` flavor, which is Oniguruma's.

mod checks;
mod classes;
mod escapes;
mod groups;

use crate::syntax::ast::{Greed, GroupKind, Node, NodeKind, Quantifier};
use crate::syntax::flags::Flags;
use crate::syntax::hir::Fold;
use crate::syntax::parse_error::Result;
use crate::syntax::parser::{Braces, ClassRules, Dialect, Parser, skip_escapable_comment};

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE.with(Flags::SHARED_NAMES),
    escape: escapes::escape,
    group: groups::group,
    quantifier,
    can_repeat,
    check: checks::check,
    comment: Some(skip_escapable_comment),
    is_space: |c| matches!(c, ' ' | '\t' | '\n' | '\r' | '\x0c'),
    class: ClassRules {
        posix: classes::posix_bracket,
        nests: true,
        folds_whole: true,
        ..Dialect::COMMON.class
    },
    fold: Fold::Full,
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = 100_000;

/// Quantifiers stack, so a `?` or `+` that cannot be a suffix is left to be read as the next one.
fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let Some(braces) = parser.braces(Braces::has_number) else {
        return Ok(parser.repeat_sign().map(|sign| parser.greed_suffix(sign)));
    };
    // `{3,1}` is how Oniguruma writes a possessive `{1,3}`.
    if braces.is_reversed() {
        let counts = parser.counts(braces.swapped(), LARGEST_COUNT)?;
        return Ok(Some(counts.with_greed(Greed::Possessive)));
    }
    let counts = parser.counts(braces, LARGEST_COUNT)?;
    if counts.exact {
        return Ok(Some(counts));
    }
    Ok(Some(parser.lazy_suffix(counts)))
}

/// An assertion takes no quantifier, not even as one alternative of a plain group.
fn can_repeat(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Assertion(_)
        | NodeKind::KeepOut
        | NodeKind::Verb(_)
        | NodeKind::Group(GroupKind::Look(_) | GroupKind::AbsentStopper, _) => false,
        NodeKind::Group(GroupKind::PLAIN, body) => body.branches().iter().all(can_repeat),
        _ => true,
    }
}
