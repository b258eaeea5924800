//! Rewrites a pattern from one flavor in another, or says which part the other cannot express.
//!
//! Nothing here knows what an escape means in the target. It proposes spellings, and the target's own parser
//! says which one means the same, so a translation cannot drift away from the parsers. Only the punctuation of groups
//! and repeats is written from knowledge, in `target`. The finished translation is parsed once more, which enforces the
//! target's limits.

mod anchors;
mod classes;
mod facts;
mod groups;
mod habits;
mod idiom;
mod leaves;
mod nodes;
mod policy;
mod printer;
mod references;
mod target;

use std::collections::HashSet;
use std::mem;

use super::ast::{Ast, Class, ClassItem, Node, NodeKind};
use super::caseless::has_case;
use super::error::Error;
use super::flavor::Flavor;
use super::hir::{Fold, Hir};
use super::lower::match_ends_to_look_aheads;
use super::parse_error::{ErrorKind, ParseError, Result};
use super::read;
use super::semantics::Semantics;
use crate::charset::CharSet;
use groups::Groups;
use printer::Printer;
use target::{CaseFrame, DotFrame, TargetFlavor};

pub(crate) use facts::TranslatedGroup;

/// A pattern in the flavor `to` that finds the same matches, with the same group numbers, as `pattern` does in
/// `from`.
///
/// That holds when neither is told to ignore case from outside. Comments and free spacing are dropped, and so are
/// the names that `to` cannot give to groups. Where two flavors differ on rare characters, as they do in `\w`,
/// the translation spells out the difference.
///
/// A translation is about what matches at a position, and leaves a tool its own habits: which empty matches it skips,
/// that sed sees one line at a time, the rare line breaks at which `^` and `$` match in `javascript` and `boost`, and
/// Vim's ways with combining accents, with a change of script inside a word, and with the last line break.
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
    Ok(translate_in_style(pattern, from, to, Style::Exact)?.text)
}

/// How closely a translation keeps to its original.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Exact,
    /// As a person would write it, with a note on each difference.
    Idiomatic,
}

#[derive(Clone, Debug)]
pub(crate) struct TranslatedPattern {
    pub text: String,
    /// By their numbers in the original.
    pub groups: Vec<TranslatedGroup>,
    pub notes: Vec<String>,
}

pub(crate) fn translate_in_style(
    pattern: &str,
    from: Flavor,
    to: Flavor,
    style: Style,
) -> std::result::Result<TranslatedPattern, Error> {
    let mut ast = read::ast(pattern, &from.into())
        .map_err(|error| Error::in_pattern(error, pattern, from))?;
    let mut plain = TargetFlavor {
        flavor: to,
        frame: CaseFrame::None,
        dot: DotFrame::None,
    };
    if from == to {
        return Ok(TranslatedPattern {
            text: pattern.to_owned(),
            groups: facts::of_groups(&ast, &Groups::new(&ast, &plain)),
            notes: Vec::new(),
        });
    }
    match_ends_to_look_aheads(&mut ast.root);
    let mut first_notes = Vec::new();
    if style == Style::Idiomatic {
        let lacks_keep_out = plain.choose([r"\K", r"\zs"], &Hir::KeepOut).is_none();
        if lacks_keep_out && idiom::keep_out_to_look_behind(&mut ast.root) {
            first_notes.push(format!(
                "{to} cannot move the start of a match, and its look-behind also sees text that the previous match took"
            ));
        }
        if plain.has_dot_option() && all_dots_match_line_breaks(&ast.root, to) {
            plain.dot = DotFrame::MatchesAll;
        }
    }
    let caseless = TargetFlavor {
        frame: CaseFrame::IgnoresCase,
        ..plain
    };
    let print = |target| print(Printer::new(pattern, &ast, from, target, style));
    // One option at the start reads better than many groups, if everything can be written under it.
    let is_caseless = plain.has_case_option() && ignores_case_throughout(&ast.root, style);
    let mut translated = match is_caseless.then(|| print(caseless)) {
        Some(Ok(translated)) => translated,
        _ => print(plain).map_err(|error| Error::new(error, pattern))?,
    };
    translated.notes.splice(..0, first_notes);
    Ok(translated)
}

fn ignores_case_throughout(root: &Node, style: Style) -> bool {
    let lists_letter = |class: &Class| ('a'..='z').chain('A'..='Z').any(|c| class.written.lists(c));
    let fold_of = |kind: &NodeKind| match kind {
        NodeKind::Text { text, fold } if has_case(text) => Some(*fold),
        NodeKind::Class(class) if style == Style::Idiomatic && lists_letter(class) => {
            Some(class.fold)
        }
        NodeKind::BackReference { fold, .. } => Some(*fold),
        _ => None,
    };
    root.has(|kind| fold_of(kind).is_some()) && !root.has(|kind| fold_of(kind) == Some(Fold::Exact))
}

/// Whether the pattern has dots, and they all match line breaks.
fn all_dots_match_line_breaks(root: &Node, to: Flavor) -> bool {
    // `[\s\S]` counts as a dot for the flavors in which it does not work.
    let is_dot = |class: &Class| {
        matches!(class.written, ClassItem::Named(_)) || matches!(to, Flavor::Are | Flavor::NEdit)
    };
    let takes_line_break = |kind: &NodeKind| match kind {
        NodeKind::Class(class)
            if is_dot(class) && class.chars.includes(&CharSet::range(' ', '\u{84}')) =>
        {
            Some(class.chars.contains('\n'))
        }
        _ => None,
    };
    root.has(|kind| takes_line_break(kind) == Some(true))
        && !root.has(|kind| takes_line_break(kind) == Some(false))
}

fn print(mut printer: Printer) -> Result<TranslatedPattern> {
    printer.pattern()?;
    let translated = read::strict_ast(&printer.out, &printer.target.flavor.into())
        .map_err(|error| printer.refusal_of_output(&error.span, &error.message(&printer.out)))?;
    match check_policies(&printer, &translated) {
        Err(ParseError {
            kind: ErrorKind::Inexpressible { reason, .. },
            ..
        }) if printer.is_idiomatic() => {
            printer.notes.add(reason);
        }
        result => result?,
    }
    let groups = facts::of_groups(printer.ast, &printer.groups);
    habits::note(&mut printer, &groups);
    Ok(TranslatedPattern {
        notes: mem::take(&mut printer.notes).into_list(),
        text: settle_anchors(printer, &translated)?,
        groups,
    })
}

/// Refuses a pattern for which the two flavors might choose different matches or groups.
fn check_policies(printer: &Printer, translated: &Ast) -> Result<()> {
    let from = printer.from;
    let to = printer.target.flavor;
    let choosing = |flavor| {
        let semantics = Semantics::of(flavor);
        semantics.is_posix.then_some(semantics.division)
    };
    if choosing(from) == choosing(to) {
        return Ok(());
    }
    let reason = |flavor| {
        match flavor {
        Flavor::Are => "`are` picks the longest or shortest match, other flavors the first, and here those may differ".to_owned(),
        _ => format!("`{flavor}` picks the longest match, most flavors the first, and here those may differ"),
    }
    };
    if choosing(from).is_some()
        && let Some(span) =
            policy::disagreement(printer.ast, read::hir(printer.source, &from.into())?.policy)
    {
        return Err(printer.refusal(span, &reason(from)));
    }
    if choosing(to).is_some()
        && let Some(span) =
            policy::disagreement(translated, read::hir(&printer.out, &to.into())?.policy)
    {
        return Err(printer.refusal_of_output(&span, &reason(to)));
    }
    Ok(())
}

/// In `vim` and `sed`, `^` and `$` are anchors only at the ends of a branch. Vim has another spelling for elsewhere.
fn settle_anchors(mut printer: Printer, translated: &Ast) -> Result<String> {
    if !matches!(printer.target.flavor, Flavor::Vim | Flavor::Sed) {
        return Ok(printer.out);
    }
    let mut read_as_anchors = HashSet::new();
    translated.root.visit(&mut |node| {
        if matches!(node.kind, NodeKind::Assertion(_)) {
            read_as_anchors.insert(node.span.start);
        }
    });
    printer
        .anchors
        .retain(|offset| !read_as_anchors.contains(offset));
    let mut out = String::with_capacity(printer.out.len());
    let mut copied = 0;
    for &offset in &printer.anchors {
        if printer.target.flavor == Flavor::Sed {
            return Err(printer.refusal_of_output(
                &(offset..offset + 1),
                "it is an anchor only at the end of a branch",
            ));
        }
        out.extend([&printer.out[copied..offset], r"\_"]);
        copied = offset;
    }
    Ok(out + &printer.out[copied..])
}
