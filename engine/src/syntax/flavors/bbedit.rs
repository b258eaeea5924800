//! The `bbedit` flavor, as it differs from `pcre`.

use super::pcre;
use crate::syntax::ast::{Ast, NodeKind};
use crate::syntax::measure::Widths;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Braces, Dialect, GroupLabel, Parser};

pub(super) const DIALECT: Dialect = Dialect {
    prefix,
    // `[:space:]` outside a class is a class of six characters.
    atom: Dialect::COMMON.atom,
    escape,
    group,
    quantifier: |parser| pcre::quantifier(parser, Braces::has_low),
    check,
    line_comment_end: Some(r"\r"),
    ..pcre::DIALECT
};

/// The highest group that digits after a backslash can refer to.
const LAST_NUMBERED_GROUP: usize = 99;

/// Options outside all groups cover the whole pattern, and `\11` depends on all its groups, so it is read twice.
fn prefix(parser: &mut Parser) -> Result<()> {
    pcre::groups::prefix(parser)?;
    let preview = parser.preview();
    parser.groups.total = Some(preview.group_count);
    parser.flags = preview.final_flags;
    Ok(())
}

fn group(parser: &mut Parser) -> Result<NodeKind> {
    let flags = parser.flags;
    let group = pcre::groups::group(parser)?;
    let is_second_reading = parser.groups.total.is_some();
    if parser.depth == 0 && is_second_reading {
        // The options outside all groups have been in force from the start.
        parser.flags = flags;
    }
    Ok(group)
}

fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    match c {
        'r' => Ok('\n'.into()),
        '0'..='9' => reference_or_octal(parser),
        _ => pcre::escape(parser, c),
    }
}

fn reference_or_octal(parser: &mut Parser) -> Result<Atom> {
    parser.input.unbump();
    if parser.inside.class {
        return Ok(match parser.input.digits(8, 3) {
            Some(point) => Atom::CodePoint(point & 0xff),
            None => parser.quoted_atom(),
        });
    }
    let largest = parser
        .groups
        .total
        .unwrap_or(0)
        .clamp(9, LAST_NUMBERED_GROUP);
    if let Some(number) = parser.reference_digits(|number| number <= largest) {
        return Ok(parser.back_reference(GroupLabel::Number(number))?.into());
    }
    // `\81` has no octal digit, and is a NUL before `81`.
    Ok(Atom::CodePoint(parser.input.digits(8, 3).unwrap_or(0)))
}

fn check(ast: &Ast) -> Result<()> {
    const RULE: &str = "each branch of a look-behind must have one fixed length";
    let widths = Widths::of(ast);
    let varying = ast.root.find_map(&mut |node| {
        let branches = node.kind.look_behind_body()?.branches();
        branches
            .iter()
            .find(|branch| !widths.of_node(branch).is_fixed())
    });
    match varying {
        Some(branch) => Err(ErrorKind::Forbidden(RULE).at(branch.span.clone())),
        None => Ok(()),
    }
}
