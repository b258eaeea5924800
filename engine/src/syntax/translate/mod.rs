//! Rewrites a pattern from one flavor in another, or says which part the other cannot express.
//!
//! Nothing here knows what an escape means in the target. It proposes spellings, and the target's own parser
//! says which one means the same, so a translation cannot drift away from the parsers. Only the punctuation of groups
//! and repeats is written from knowledge, in `target`. The finished translation is parsed once more, which enforces the
//! target's limits.

mod anchors;
mod classes;
mod groups;
mod leaves;
mod nodes;
mod policy;
mod printer;
mod references;
mod target;

use super::ast::{Ast, Node, NodeKind};
use super::caseless::has_case;
use super::error::Error;
use super::flavor::Flavor;
use super::hir::Fold;
use super::parse_error::Result;
use super::read;
use super::semantics::Semantics;
use printer::Printer;
use target::{CaseFrame, TargetFlavor};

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
pub fn translate(pattern: &str, from: Flavor, to: Flavor) -> std::result::Result<String, Error> {
    let ast = read::ast(pattern, &from.into())
        .map_err(|error| Error::in_pattern(error, pattern, from))?;
    if from == to {
        return Ok(pattern.to_owned());
    }
    let print_in = |frame| print(pattern, &ast, from, TargetFlavor { flavor: to, frame });
    // One option at the start reads better than many groups, if everything can be written under it.
    if ignores_case_throughout(&ast.root)
        && let Ok(translation) = print_in(CaseFrame::IgnoresCase)
    {
        return Ok(translation);
    }
    print_in(CaseFrame::None).map_err(|error| Error::new(error, pattern))
}

fn ignores_case_throughout(root: &Node) -> bool {
    let fold_of = |kind: &NodeKind| match kind {
        NodeKind::Text { text, fold } if has_case(text) => Some(*fold),
        NodeKind::BackReference { fold, .. } => Some(*fold),
        _ => None,
    };
    root.has(|kind| fold_of(kind).is_some()) && !root.has(|kind| fold_of(kind) == Some(Fold::Exact))
}

fn print(pattern: &str, ast: &Ast, from: Flavor, target: TargetFlavor) -> Result<String> {
    let to = target.flavor;
    let mut printer = Printer::new(pattern, ast, from, target);
    printer.pattern()?;
    let translated = read::ast(&printer.out, &to.into())
        .map_err(|error| printer.refusal_of_output(&error.span, &error.message(&printer.out)))?;
    if Semantics::of(from).is_posix {
        let policy = read::hir(pattern, &from.into())?.policy;
        if let Some(span) = policy::disagreement(ast, policy) {
            return Err(printer.refusal(span, policy::REASON));
        }
    } else if Semantics::of(to).is_posix {
        let policy = read::hir(&printer.out, &to.into())?.policy;
        if let Some(span) = policy::disagreement(&translated, policy) {
            return Err(printer.refusal_of_output(&span, policy::REASON));
        }
    }
    Ok(printer.out)
}
