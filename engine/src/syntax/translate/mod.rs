//! Rewrites a pattern from one flavor in another, or says which part the other cannot express.
//!
//! Nothing here knows what an escape means in the target. It proposes spellings, and the target's own parser
//! says which one means the same, so a translation cannot drift away from the parsers.

mod anchors;
mod classes;
mod policy;
mod printer;
mod references;
mod target;

use printer::Printer;

use super::ast::{Ast, Kind, Node};
use super::caseless::has_case;
use super::hir::{Fold, Policy};
use super::{Flavor, flavors, parse, read};
use crate::syntax::Error;

/// A pattern in the flavor `to` that finds the same matches, with the same group numbers, as `pattern` does in
/// `from`.
///
/// That holds when neither is told to ignore case from outside. Comments and free spacing are dropped, and so are
/// the names that `to` cannot give to groups. Where two flavors differ on rare characters, as they do in `\w`,
/// the translation spells out the difference.
///
/// ```
/// use lariat_engine::{Flavor, translate};
///
/// assert_eq!(translate(r"(?i\l+)\<(\d)", Flavor::NEdit, Flavor::Java)?, r"[A-Za-z]+<(\d)");
/// assert_eq!(translate(r"\h+(?m:.)", Flavor::TextMate, Flavor::Pcre)?, r"[0-9A-Fa-f]+(?s:.)");
/// assert_eq!(translate(r"a\Kb", Flavor::Pcre, Flavor::Java).unwrap_err().span(), 1..3);
/// # Ok::<(), lariat_engine::Error>(())
/// ```
///
/// # Errors
///
/// If the pattern is not valid in `from`, or has a part that cannot be shown to work alike in `to`.
pub fn translate(pattern: &str, from: Flavor, to: Flavor) -> Result<String, Error> {
    let ast = read(pattern, &from.into())?;
    if from == to {
        return Ok(pattern.to_owned());
    }
    // One option at the start reads better than many groups, if everything can be written under it.
    let caseless =
        is_caseless_throughout(&ast.root).then(|| print(pattern, &ast, from, to, true).ok());
    caseless
        .flatten()
        .map_or_else(|| print(pattern, &ast, from, to, false), Ok)
}

fn is_caseless_throughout(root: &Node) -> bool {
    let fold = |kind: &Kind| match kind {
        Kind::Text { text, fold } if has_case(text) => Some(*fold),
        Kind::BackReference { fold, .. } => Some(*fold),
        _ => None,
    };
    root.find(|kind| fold(kind) == Some(Fold::Exact)).is_none()
        && root.find(|kind| fold(kind).is_some()).is_some()
}

fn print(
    pattern: &str,
    ast: &Ast,
    from: Flavor,
    to: Flavor,
    ignore_case: bool,
) -> Result<String, Error> {
    let printer = Printer::print(pattern, ast, from, to, ignore_case)?;
    // Limits on counts, look-behind and the like are the target's to enforce.
    let translated = read(&printer.out, &to.into())
        .map_err(|error| printer.refusal_at(error.span(), error.message()))?;
    if flavors::semantics(from).is_posix {
        policy::check(ast, posix_policy(pattern, from)?)
            .map_err(|span| printer.refusal(span, policy::REASON))?;
    } else if flavors::semantics(to).is_posix {
        policy::check(&translated, posix_policy(&printer.out, to)?)
            .map_err(|span| printer.refusal_at(span, policy::REASON))?;
    }
    Ok(printer.out)
}

fn posix_policy(pattern: &str, flavor: Flavor) -> Result<Policy, Error> {
    Ok(parse(pattern, &flavor.into())?.policy)
}
