//! Describes a template in plain words, in the same form as a pattern.

use std::ops::Range;

use super::Template;
use super::case::{Case, CaseChange};
use super::expression::{Expression, Function, Operator, Value};
use super::piece::{GroupRef, InnerRegex, Part, Piece, Substitution, Surrounding};
use crate::syntax::{TokenKind, describe_text};
use crate::{Error, ExplainLine, Explanation, Regex};

/// Describes a template for the matches of `regex`. The spans of the lines are bytes of `template`.
///
/// ```
/// use lariat_engine::{Regex, explain_template};
///
/// let explanation = explain_template(r"\U$1!", &Regex::new(r"(?<word>\w+)")?)?;
/// let lines: Vec<_> = explanation.lines().iter().map(|line| line.text.as_str()).collect();
/// assert_eq!(lines, ["upper case from here on", "the text of group 1 (word)", "\"!\""]);
/// # Ok::<(), lariat_engine::Error>(())
/// ```
///
/// # Errors
///
/// As for [`Template::new`].
pub fn explain_template(template: &str, regex: &Regex) -> Result<Explanation, Error> {
    let parsed = Template::new(template, regex)?;
    let mut names = vec![None; regex.captures_len()];
    for (name, number) in regex.group_names() {
        names[number] = Some(name);
    }
    let mut explainer = Explainer {
        source: template,
        names,
        substitutions: 0,
        lines: Vec::new(),
    };
    explainer.parts(&parsed.parts, 0);
    if explainer.lines.is_empty() {
        explainer.push(&(0..template.len()), 0, "nothing: the match is deleted");
    }
    for token in parsed.tokens() {
        if token.kind == TokenKind::Comment {
            let text = "ignored: a \")\" that closes nothing ends the template";
            explainer.push(&token.span, 0, text);
        }
    }
    Ok(Explanation::of_lines(explainer.lines))
}

struct Explainer<'a> {
    source: &'a str,
    /// By the groups' numbers.
    names: Vec<Option<&'a str>>,
    /// How many substitutions are around the parts being described.
    substitutions: usize,
    lines: Vec<ExplainLine>,
}

impl Explainer<'_> {
    fn parts(&mut self, parts: &[Part], depth: usize) {
        for construct in parts.chunk_by(|a, b| a.span == b.span) {
            match construct {
                // NEdit's change of case is one construct with its group.
                [
                    Part {
                        piece: Piece::Case(change),
                        ..
                    },
                    Part {
                        piece: Piece::Group(group),
                        span,
                    },
                    _,
                ] => self.insertion(span, depth, group, &cased(&[*change])),
                // Before the last part there is at most the end of an earlier change of case.
                [.., part] => self.part(part, depth),
                [] => {}
            }
        }
    }

    fn part(&mut self, Part { span, piece }: &Part, depth: usize) {
        match piece {
            Piece::Text(text) => self.push(span, depth, describe_text(text)),
            Piece::Group(group) => self.insertion(span, depth, group, &[]),
            Piece::CasedGroup(group, changes) => self.insertion(
                &self.with_leading_changes(span),
                depth,
                group,
                &cased(changes),
            ),
            Piece::Transformed(group, transforms) => {
                let effects: Vec<_> = transforms
                    .effects()
                    .into_iter()
                    .map(str::to_owned)
                    .collect();
                self.insertion(span, depth, group, &effects);
            }
            Piece::Case(change) => self.push(span, depth, case_change(*change)),
            Piece::Conditional { group, yes, no } => {
                self.push(span, depth, format!("if {} has matched", self.label(group)));
                self.under_heading("then", yes, depth + 1);
                self.under_heading("otherwise", no, depth + 1);
            }
            Piece::Substitution(substitution) => self.substitution(span, depth, substitution),
            Piece::LastClosedGroup => {
                self.push(span, depth, "the text of the group that ended last");
            }
            Piece::Surrounding(surrounding) => {
                let text = match surrounding {
                    Surrounding::Before => "all the text before the match",
                    Surrounding::SincePreviousMatch => "the text since the previous match",
                    Surrounding::After => "all the text after the match",
                };
                self.push(span, depth, text);
            }
            Piece::Calculation(_) => {
                let inside = &self.source[span.start + "$calc(".len()..span.end - ")".len()];
                self.push(
                    span,
                    depth,
                    format!("the result of {}", describe_text(inside)),
                );
            }
            Piece::Expression(value) => {
                self.push(span, depth, format!("the value of: {}", expression(value)));
            }
        }
    }

    fn insertion(
        &mut self,
        span: &Range<usize>,
        depth: usize,
        group: &GroupRef,
        effects: &[String],
    ) {
        let mut text = match group.numbers[..] {
            [] if group.exists() => self.label(group),
            [] => return self.push(span, depth, "nothing: the pattern has no such group"),
            [0] => self.label(group),
            _ => format!("the text of {}", self.label(group)),
        };
        for effect in effects {
            text.extend([", ", effect]);
        }
        let number = group.numbers.first().copied().unwrap_or(0);
        self.lines.push(ExplainLine {
            depth,
            span: span.clone(),
            text,
            group: (number > 0 && self.is_outermost(group)).then_some(number),
        });
    }

    fn substitution(&mut self, span: &Range<usize>, depth: usize, substitution: &Substitution) {
        let (pattern, ignores_case) = match &substitution.regex {
            InnerRegex::Fixed(regex) => (regex.as_str(), regex.options().ignore_case),
            InnerRegex::Varying(parts, options) => {
                (&self.source[span_of(parts)], options.ignore_case)
            }
        };
        let which = if substitution.is_global {
            "every match"
        } else {
            "the first match"
        };
        let case = if ignores_case { " in any case" } else { "" };
        let outcome = if substitution.format.is_empty() {
            "deleted"
        } else {
            "replaced by"
        };
        let effect = format!("with {which} of {}{case} {outcome}", describe_text(pattern));
        self.insertion(span, depth, &substitution.group, &[effect]);
        self.substitutions += 1;
        self.parts(&substitution.format, depth + 1);
        self.substitutions -= 1;
    }

    /// The span of one of VS Code's groups, with the changes of case that stand directly before it.
    fn with_leading_changes(&self, span: &Range<usize>) -> Range<usize> {
        let described = self.lines.last().map_or(0, |line| line.span.end);
        let gap = self.source.get(described..span.start).unwrap_or_default();
        span.start - gap.len()..span.end
    }

    /// Whether the group is one of the pattern's, rather than of a substitution's.
    fn is_outermost(&self, group: &GroupRef) -> bool {
        group.scopes_out == self.substitutions
    }

    fn label(&self, group: &GroupRef) -> String {
        let inner = if self.is_outermost(group) {
            ""
        } else {
            "inner "
        };
        let name = match group.numbers[..] {
            [] if let Some(variable) = group.variable => return variable.description().into(),
            [] => return "a missing group".into(),
            [0] => return format!("the whole {inner}match"),
            [number] if self.is_outermost(group) => self.names[number],
            _ => group.name.as_deref(),
        };
        let numbers: Vec<_> = group.numbers.iter().map(usize::to_string).collect();
        let name = name.map_or(String::new(), |name| format!(" ({})", name.escape_debug()));
        format!("{inner}group {}{name}", numbers.join(" or "))
    }

    fn under_heading(&mut self, heading: &str, parts: &[Part], depth: usize) {
        if !parts.is_empty() {
            self.push(&span_of(parts), depth, heading);
            self.parts(parts, depth + 1);
        }
    }

    fn push(&mut self, span: &Range<usize>, depth: usize, text: impl Into<String>) {
        self.lines.push(ExplainLine {
            depth,
            span: span.clone(),
            text: text.into(),
            group: None,
        });
    }
}

fn span_of(parts: &[Part]) -> Range<usize> {
    let ends = parts.first().zip(parts.last());
    ends.map_or(0..0, |(first, last)| first.span.start..last.span.end)
}

fn case_name(case: Case) -> &'static str {
    match case {
        Case::Upper => "upper case",
        Case::Lower => "lower case",
    }
}

fn case_change(change: CaseChange) -> String {
    match change {
        CaseChange::Next(case) => format!("the next character in {}", case_name(case)),
        CaseChange::Start(case) => format!("{} from here on", case_name(case)),
        CaseChange::End | CaseChange::Reset => "the change of case ends here".into(),
    }
}

/// The words for changes of case that cover one group.
fn cased(changes: &[CaseChange]) -> Vec<String> {
    let mut effects = Vec::new();
    for &change in changes {
        let (one, all) = if effects.is_empty() {
            ("its first character ", "")
        } else {
            ("the next ", "the rest ")
        };
        match change {
            CaseChange::Next(case) => effects.push(format!("{one}in {}", case_name(case))),
            CaseChange::Start(case) => {
                effects.push(format!("{all}in {}", case_name(case)));
                break;
            }
            CaseChange::End | CaseChange::Reset => break,
        }
    }
    effects
}

fn expression(value: &Expression) -> String {
    match value {
        Expression::Constant(Value::Number(number)) => number.to_string(),
        Expression::Constant(Value::Text(text)) => describe_text(text),
        Expression::LineNumber => "the line number".into(),
        Expression::Negated(inner) => format!("minus {}", operand(inner)),
        Expression::Chain(first, rest) => {
            let mut text = operand(first);
            for (operator, next) in rest {
                text.extend([operator_words(*operator), &operand(next)]);
            }
            text
        }
        Expression::Call(function, arguments) => call(*function, arguments),
        Expression::Printf(_, arguments) if arguments.is_empty() => "a format".into(),
        Expression::Printf(_, arguments) => {
            let arguments: Vec<_> = arguments.iter().map(operand).collect();
            format!("{} put into the format", arguments.join(" and "))
        }
    }
}

/// As [`expression`], in brackets if it would otherwise run into its neighbours.
fn operand(value: &Expression) -> String {
    match value {
        Expression::Constant(_)
        | Expression::LineNumber
        | Expression::Call(Function::Submatch, _) => expression(value),
        _ => format!("({})", expression(value)),
    }
}

fn operator_words(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => " plus ",
        Operator::Subtract => " minus ",
        Operator::Multiply => " times ",
        Operator::Divide => " divided by ",
        Operator::Remainder => " modulo ",
        Operator::Join => " followed by ",
    }
}

fn call(function: Function, arguments: &[Expression]) -> String {
    let argument = |index: usize| arguments.get(index).map(operand).unwrap_or_default();
    match function {
        Function::Submatch if matches!(arguments, [Expression::Constant(Value::Number(0))]) => {
            "the whole match".into()
        }
        Function::Submatch => format!("group {}", argument(0)),
        Function::ToUpper => format!("{} in upper case", argument(0)),
        Function::ToLower => format!("{} in lower case", argument(0)),
        Function::StrLen => format!("the length in bytes of {}", argument(0)),
        Function::Repeat => format!("{} repeated {} times", argument(0), argument(1)),
    }
}
