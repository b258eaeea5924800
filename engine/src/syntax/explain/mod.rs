//! Describes a pattern in plain words, as an indented tree beside the pieces that it describes.

mod characters;
mod classes;
mod slow;
mod words;

use std::ops::Range;

pub(crate) use characters::describe_text;
pub use slow::Warning;

use super::ast::{Ast, Condition, Conditional, Greed, GroupKind, Node, NodeKind, Quantifier};
use super::error::Error;
use super::flavor::Flavor;
use super::hir::Policy;
use super::read;
use super::semantics::Semantics;

/// What a pattern or a template means, and where a pattern can be slow.
#[derive(Clone, Debug)]
pub struct Explanation {
    lines: Vec<ExplainLine>,
    warnings: Vec<Warning>,
}

/// One piece of a pattern or a template, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExplainLine {
    /// How far to indent it. The lines after it that are deeper describe its inside.
    pub depth: usize,
    /// The bytes of the source that it describes.
    pub span: Range<usize>,
    /// One line without control characters. The wording may change between versions.
    pub text: String,
    /// The number of the capturing group that it opens, or in a template inserts.
    pub group: Option<usize>,
}

impl Explanation {
    pub(crate) fn of_lines(lines: Vec<ExplainLine>) -> Self {
        Self {
            lines,
            warnings: Vec::new(),
        }
    }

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
    let ast = read::ast(pattern, &flavor.into())
        .map_err(|error| Error::in_pattern(error, pattern, flavor))?;
    let mut names = vec![None; ast.group_count];
    for (name, number) in &ast.names {
        names[*number] = Some(name.as_str());
    }
    let policy = if Semantics::of(flavor).is_posix {
        read::hir(pattern, &flavor.into()).map_or(Policy::Longest, |lowered| lowered.policy)
    } else {
        Policy::First
    };
    let mut explainer = Explainer {
        ast: &ast,
        names,
        policy,
        lines: Vec::new(),
    };
    explainer.overruled_repeats();
    explainer.node(&ast.root, 0);
    Ok(Explanation {
        lines: explainer.lines,
        warnings: slow::warnings(&ast),
    })
}

struct Explainer<'a> {
    ast: &'a Ast,
    /// By the groups' numbers.
    names: Vec<Option<&'a str>>,
    policy: Policy,
    lines: Vec<ExplainLine>,
}

impl Explainer<'_> {
    /// Under the POSIX rules the whole match is the longest or the shortest, whatever its later repeats prefer.
    fn overruled_repeats(&mut self) {
        let (overruled, text) = match self.policy {
            Policy::First => return,
            Policy::Longest => (
                Greed::Lazy,
                "as a whole, the longest match: the first repeat or choice decides that",
            ),
            Policy::Shortest => (
                Greed::Greedy,
                "as a whole, the shortest match: the first repeat decides that",
            ),
        };
        let root = &self.ast.root;
        let is_overruled = |kind: &NodeKind| matches!(kind, NodeKind::Repeat(quantifier, _) if quantifier.greed == overruled && quantifier.is_variable());
        if root.has(is_overruled) {
            self.push(root, 0, text);
        }
    }

    fn node(&mut self, node: &Node, depth: usize) {
        if let Some(text) = words::leaf(&node.kind, self.ast) {
            self.push(node, depth, text);
            return;
        }
        match &node.kind {
            NodeKind::Alternation(branches) => self.alternation(node, branches, depth),
            NodeKind::Repeat(quantifier, body) => self.repeat(node, *quantifier, body, depth),
            NodeKind::Group(kind, body) => self.group(node, *kind, body, depth),
            NodeKind::Conditional(conditional) => self.conditional(node, conditional, depth),
            _ => node.children().for_each(|part| self.node(part, depth)),
        }
    }

    fn alternation(&mut self, node: &Node, branches: &[Node], depth: usize) {
        let text = match self.policy {
            Policy::First => "the first of these that fits",
            Policy::Longest => "whichever of these gives the longest match",
            Policy::Shortest => "whichever of these gives the shortest match",
        };
        self.push(node, depth, text);
        for branch in branches {
            // An alternative takes one line at its depth, so that it is clear where the next begins.
            if matches!(branch.kind, NodeKind::Concat(_)) {
                self.under_heading("these in a row", branch, depth + 1);
            } else {
                self.node(branch, depth + 1);
            }
        }
    }

    fn repeat(&mut self, node: &Node, quantifier: Quantifier, body: &Node, depth: usize) {
        let how_often = words::quantifier(quantifier);
        if let Some(what) = words::leaf(&body.kind, self.ast) {
            self.push(node, depth, format!("{what}, {how_often}"));
        } else {
            self.push(node, depth, how_often);
            self.node(ungrouped(body), depth + 1);
        }
    }

    fn group(&mut self, node: &Node, kind: GroupKind, body: &Node, depth: usize) {
        let line = self.push(node, depth, words::group(kind, &self.names));
        if let GroupKind::Capture(number) = kind {
            line.group = Some(number);
        }
        if kind == GroupKind::AbsentExpression
            && let [absent, first, others @ ..] = body.branches()
        {
            self.node(absent, depth + 1);
            self.under_heading("match", first, depth + 1);
            for other in others {
                self.under_heading("or else", other, depth + 1);
            }
        } else {
            self.node(body, depth + 1);
        }
    }

    fn conditional(&mut self, node: &Node, conditional: &Conditional, depth: usize) {
        let Conditional { condition, yes, no } = conditional;
        self.push(node, depth, words::condition(condition, self.ast));
        match condition {
            Condition::Define => return self.node(yes, depth + 1),
            Condition::Matches(test) => self.node(ungrouped(test), depth + 1),
            Condition::GroupSet(_) | Condition::InCall(_) => {}
        }
        self.under_heading("then", yes, depth + 1);
        if let Some(no) = no {
            self.under_heading("otherwise", no, depth + 1);
        }
    }

    fn under_heading(&mut self, heading: &str, node: &Node, depth: usize) {
        self.push(node, depth, heading);
        self.node(node, depth + 1);
    }

    fn push(&mut self, node: &Node, depth: usize, text: impl Into<String>) -> &mut ExplainLine {
        self.lines.push_mut(ExplainLine {
            depth,
            span: node.span.clone(),
            text: text.into(),
            group: None,
        })
    }
}

/// The inside of a group that does nothing but group.
fn ungrouped(node: &Node) -> &Node {
    match &node.kind {
        NodeKind::Group(GroupKind::PLAIN, body) => body,
        _ => node,
    }
}
