//! The `bbedit` flavor, as it differs from `pcre`.

use super::{pcre, pcre_groups};
use crate::syntax::Error;
use crate::syntax::ast::{Ast, Group, Kind};
use crate::syntax::parser::{Atom, Dialect, Parser, Result};
use crate::syntax::width::Widths;

pub(super) const DIALECT: Dialect = Dialect {
    prefix,
    // `[:space:]` outside a class is a class of six characters.
    atom: Dialect::COMMON.atom,
    escape,
    group,
    quantifier: |parser| pcre::quantifier(parser, |braces| braces.low.is_some()),
    check,
    line_comment_end: Some(r"\r"),
    ..pcre::DIALECT
};

/// Options outside all groups cover the whole pattern, and `\11` depends on all its groups, so it is read twice.
fn prefix(p: &mut Parser) -> Result<()> {
    pcre_groups::prefix(p)?;
    let (groups, flags) = p.look_ahead();
    (p.total_groups, p.flags) = (Some(groups), flags);
    Ok(())
}

fn group(p: &mut Parser) -> Result<Kind> {
    let flags = p.flags;
    let group = pcre_groups::group(p)?;
    if p.depth == 0 && p.total_groups.is_some() {
        p.flags = flags;
    }
    Ok(group)
}

fn escape(p: &mut Parser, c: char) -> Result<Atom> {
    match c {
        'r' => Ok('\n'.into()),
        '0'..='9' => digits(p, c),
        _ => pcre::escape(p, c),
    }
}

fn digits(p: &mut Parser, first: char) -> Result<Atom> {
    p.unread();
    let groups = p.total_groups.unwrap_or(0);
    let refers = |&number: &u32| number < 10 || (number < 100 && number as usize <= groups);
    if !p.in_class
        && first != '0'
        && let Some(number) = p.input.attempt(|input| input.number(10).filter(refers))
    {
        return p.numbered_reference(number as usize);
    }
    let octal = p.input.digits(8, 3);
    Ok(Atom::Point(match octal {
        Some(octal) if p.in_class => octal & 0xff,
        None if p.in_class => p.input.bump().map_or(0, u32::from),
        _ => octal.unwrap_or(0),
    }))
}

fn check(ast: &Ast) -> Result<()> {
    let widths = Widths::of(ast);
    let varying = ast.root.find_map(&mut |node| match &node.kind {
        Kind::Group(Group::Look { behind: true, .. }, body) => body
            .branches()
            .iter()
            .find(|branch| !widths.node(branch).is_fixed()),
        _ => None,
    });
    varying.map_or(Ok(()), |branch| {
        Err(Error::new(
            branch.span.clone(),
            "each branch of a look-behind must have one fixed length",
        ))
    })
}
