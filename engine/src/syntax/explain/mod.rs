//! Describes a pattern in plain words, as an indented tree beside the pieces that it describes.

mod slow;
mod words;

use std::ops::Range;

use super::ast::{Ast, Conditional, Group, Kind, Node, Test};
use super::flags::Setting;
use super::{Flavor, flavors, read};
use crate::syntax::Error;

/// What a pattern means, and where it can be slow.
#[derive(Clone, Debug)]
pub struct Explanation {
    lines: Vec<ExplainLine>,
    warnings: Vec<Warning>,
}

/// One piece of a pattern, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExplainLine {
    /// How far to indent it. The lines after it that are deeper describe its inside.
    pub depth: usize,
    /// The bytes of the pattern that it describes.
    pub span: Range<usize>,
    /// One line without control characters. The wording may change between versions.
    pub text: String,
    /// The number of the capturing group that it opens.
    pub group: Option<usize>,
}

/// A piece of a pattern that can make searching slow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The bytes of the pattern that it is about.
    pub span: Range<usize>,
    /// Why, and what to do, in one line.
    pub text: String,
}

impl Explanation {
    /// The description, in the order of the pattern.
    pub fn lines(&self) -> &[ExplainLine] {
        &self.lines
    }

    /// Most patterns have none.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Describes a pattern.
///
/// ```
/// use lariat_engine::{Flavor, explain};
///
/// let explanation = explain(r"(?<year>\d{4})-", Flavor::Pcre)?;
/// let lines: Vec<_> = explanation.lines().iter().map(|line| (line.depth, line.text.as_str())).collect();
/// assert_eq!(lines, [(0, "group 1, named year"), (1, "a digit, exactly 4 times"), (0, "\"-\"")]);
/// # Ok::<(), lariat_engine::Error>(())
/// ```
///
/// # Errors
///
/// If the pattern is not valid in `flavor`.
pub fn explain(pattern: &str, flavor: Flavor) -> Result<Explanation, Error> {
    let ast = read(pattern, &flavor.into())?;
    let mut names = vec![None; ast.group_count];
    ast.names
        .iter()
        .for_each(|(name, group)| names[*group] = Some(name.as_str()));
    let mut outline = Outline {
        ast: &ast,
        names,
        is_posix: flavors::semantics(flavor).is_posix,
        lines: Vec::new(),
    };
    outline.node(&ast.root, 0);
    Ok(Explanation {
        lines: outline.lines,
        warnings: slow::warnings(&ast),
    })
}

struct Outline<'a> {
    ast: &'a Ast,
    names: Vec<Option<&'a str>>,
    is_posix: bool,
    lines: Vec<ExplainLine>,
}

impl Outline<'_> {
    fn line(&mut self, node: &Node, depth: usize, text: impl Into<String>) {
        let group = if let Kind::Group(Group::Capture(group), _) = node.kind {
            Some(group)
        } else {
            None
        };
        self.lines.push(ExplainLine {
            depth,
            span: node.span.clone(),
            text: text.into(),
            group,
        });
    }

    fn node(&mut self, node: &Node, depth: usize) {
        match &node.kind {
            Kind::Concat(parts) => parts.iter().for_each(|part| self.node(part, depth)),
            Kind::Alternation(branches) => {
                let text = if self.is_posix {
                    "whichever of these fits best"
                } else {
                    "the first of these that fits"
                };
                self.line(node, depth, text);
                branches
                    .iter()
                    .for_each(|branch| self.branch(branch, depth + 1));
            }
            Kind::Repeat(quantifier, body)
                if let Some(text) = words::leaf(&body.kind, self.ast) =>
            {
                self.line(
                    node,
                    depth,
                    format!("{text}, {}", words::quantifier(*quantifier)),
                );
            }
            Kind::Repeat(quantifier, body) => {
                self.line(node, depth, words::quantifier(*quantifier));
                self.node(ungrouped(body), depth + 1);
            }
            kind @ Kind::Group(..) if let Some(text) = words::leaf(kind, self.ast) => {
                self.line(node, depth, text)
            }
            Kind::Group(Group::AbsentIn, body)
                if let [absent, first, others @ ..] = body.branches() =>
            {
                self.line(node, depth, words::group(Group::AbsentIn, &self.names));
                self.node(absent, depth + 1);
                self.headed(first, depth + 1, "match");
                others
                    .iter()
                    .for_each(|other| self.headed(other, depth + 1, "or else"));
            }
            Kind::Group(group, body) => {
                self.line(node, depth, words::group(*group, &self.names));
                self.node(body, depth + 1);
            }
            Kind::Conditional(conditional) => self.conditional(node, conditional, depth),
            leaf => self.line(node, depth, words::leaf(leaf, self.ast).unwrap_or_default()),
        }
    }

    /// An alternative takes one line at its depth, so that it is clear where the next begins.
    fn branch(&mut self, node: &Node, depth: usize) {
        if matches!(node.kind, Kind::Concat(_)) {
            self.headed(node, depth, "these in a row")
        } else {
            self.node(node, depth)
        }
    }

    fn headed(&mut self, node: &Node, depth: usize, heading: &str) {
        self.lines.push(ExplainLine {
            depth,
            span: node.span.clone(),
            text: heading.into(),
            group: None,
        });
        self.node(node, depth + 1);
    }

    fn conditional(
        &mut self,
        node: &Node,
        Conditional { test, yes, no }: &Conditional,
        depth: usize,
    ) {
        self.line(node, depth, words::test(test, self.ast));
        match test {
            Test::Define => return self.node(yes, depth + 1),
            Test::Matches(test) => self.node(ungrouped(test), depth + 1),
            Test::GroupSet(_) | Test::InCall(_) => {}
        }
        self.headed(yes, depth + 1, "then");
        no.iter()
            .for_each(|no| self.headed(no, depth + 1, "otherwise"));
    }
}

/// The inside of a group that does nothing but group.
fn ungrouped(node: &Node) -> &Node {
    match &node.kind {
        Kind::Group(Group::Plain(Setting::NONE), body) => body,
        _ => node,
    }
}
