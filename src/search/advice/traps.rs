//! Mistakes that are not another tool's syntax: the search is valid, but rarely what its author wanted.

use std::ops::Range;
use std::sync::LazyLock;

use lariat_engine::{Flavor, Regex, Template, Token, TokenKind, pattern_tokens, transform_names};

use super::idiom::{compile, mark_matches};
use super::reading::Reading;
use super::{Advice, Condition, Fix, quoted};

fn regex(source: &str) -> Regex {
    Regex::new(source).expect("the tests use every trap")
}

fn rewrite_pattern(here: &Reading, span: Range<usize>, replacement: &str) -> Fix {
    let mut pattern = here.pattern.text.to_owned();
    pattern.replace_range(span, replacement);
    Fix::Rewrite {
        pattern,
        template: here.template.text.to_owned(),
    }
}

/// `[:space:]`, where `[[:space:]]` was meant.
pub fn bare_posix_class(here: &Reading) -> Option<Advice> {
    const NAMES: [&str; 13] = [
        "alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space",
        "upper", "word", "xdigit",
    ];
    let source = &here.pattern;
    let span = source.item_starts().find_map(|offset| {
        let (name, _) = source.text[offset..].strip_prefix("[:")?.split_once(":]")?;
        let is_bare = !source.is_in_class(offset) && !source.text[..offset].ends_with(['[', '^']);
        let is_anchored = source.text[..offset] == *"^";
        (NAMES.contains(&name) && (is_bare || is_anchored))
            .then(|| offset..offset + name.len() + "[::]".len())
    })?;
    let written = &source.text[span.clone()];
    let class = format!("[{written}]");
    Some(Advice {
        condition: Condition::Always,
        problem: format!("`{written}` names a class only inside brackets"),
        remedy: Some(format!("write `{class}`")),
        flavors: Vec::new(),
        fix: Some(rewrite_pattern(here, span, &class)),
    })
}

/// A pattern that is still written as in a program: between slashes or quotes, or with each backslash doubled.
pub fn source_code_literal(here: &Reading) -> Option<Advice> {
    static DELIMITED: LazyLock<Regex> =
        LazyLock::new(|| regex(r#"\A(?|/((?:\\.|[^\\/])+)/([gimsuy]*)|r'(.+)'()|[r@]"(.+)"())\z"#));
    static DOUBLED: LazyLock<Regex> =
        LazyLock::new(|| regex(r"\A(?=.*\\\\[dswDSW][*+{])(?:[^\\]|\\\\)+\z"));
    let text = here.pattern.text;
    let (problem, pattern) = if text.contains(r"\\") && DOUBLED.is_match(text).ok()? {
        let problem = r"`\\` matches a backslash; it is doubled only in a program's strings";
        (problem, text.replace(r"\\", r"\"))
    } else if text.starts_with(['/', 'r', '@']) && text.contains(['/', '\'', '"']) {
        let parts = DELIMITED.captures(text).ok()??;
        let (body, flags) = (parts.text(1)?, parts.text(2)?);
        // `/usr/` and `/tmp/g` are paths.
        if !body.contains(['\\', '^', '$', '[', '(', '|', '+', '*']) && !flags.contains('g') {
            return None;
        }
        let options: String = flags.matches(['i', 's']).collect();
        let pattern = if options.is_empty() {
            body.to_owned()
        } else {
            format!("(?{options}){body}")
        };
        let problem = "the delimiters around the pattern are searched for too";
        (problem, pattern)
    } else {
        return None;
    };
    Some(Advice {
        condition: Condition::IfNothingFound,
        problem: problem.to_owned(),
        remedy: Some(format!("write {}", quoted(&pattern))),
        flavors: Vec::new(),
        fix: Some(rewrite_pattern(here, 0..text.len(), &pattern)),
    })
}

/// `C:\temp` in a template, where `\t` is a tab.
pub fn windows_path(here: &Reading) -> Option<Advice> {
    static PATH: LazyLock<Regex> = LazyLock::new(|| regex(r"\b[A-Z]:(?:\\[A-Za-z][\w .-]+)+"));
    let source = &here.template;
    if !source.text.contains(":\\") {
        return None;
    }
    let span = PATH.find(source.text).ok()??;
    let is_inside =
        |token: &&Token| token.kind != TokenKind::Literal && span.contains(&token.span.start);
    let escape = source.text_of(source.tokens.iter().find(is_inside)?);
    let doubled = source.text[span.clone()].replace('\\', r"\\");
    let mut template = source.text.to_owned();
    template.replace_range(span, &doubled);
    Some(Advice {
        condition: Condition::Always,
        problem: format!(
            "{} in this path is an escape, and loses its backslash",
            quoted(escape)
        ),
        remedy: Some(format!("write {}", quoted(&doubled))),
        flavors: Vec::new(),
        fix: Some(Fix::Rewrite {
            pattern: here.pattern.text.to_owned(),
            template,
        }),
    })
}

/// `[^,]*` or `\s+`, which run on into the next line, in a pattern that names no line break.
pub fn line_break_in_class(here: &Reading) -> Option<Advice> {
    let source = &here.pattern;
    let mut pattern = source.text.to_owned();
    let mut classes: Vec<(&str, String)> = Vec::new();
    // From the end, so that rewriting leaves the spans before it as they are.
    for token in source.tokens.iter().rev() {
        let written = source.text_of(token);
        if names_line_break(token, written) {
            return None;
        }
        if token.kind != TokenKind::Class || written == "." {
            continue;
        }
        let known = classes.iter().position(|(class, _)| *class == written);
        let narrowed = match known {
            Some(index) => classes.remove(index).1,
            None if takes_line_break(written, here.flavor) => within_line(written, here.flavor)?,
            None => continue,
        };
        pattern.replace_range(token.span.clone(), &narrowed);
        classes.push((written, narrowed));
    }
    let (class, narrowed) = classes.last()?;
    let (problem, remedy) = if classes.len() == 1 {
        (quoted(class), quoted(narrowed))
    } else {
        (
            format!("{} or another class", quoted(class)),
            quoted(&pattern),
        )
    };
    Some(Advice {
        condition: Condition::IfLineBreakTaken,
        problem: format!("{problem} took a line break"),
        remedy: Some(format!("to stay in the line, write {remedy}")),
        flavors: Vec::new(),
        fix: Some(rewrite_pattern(here, 0..source.text.len(), &pattern)),
    })
}

/// Whether a pattern is meant to reach over line breaks, rather than having a class that happens to take them.
pub fn asks_for_line_breaks(pattern: &str, flavor: Flavor) -> bool {
    pattern_tokens(pattern, flavor).iter().any(|token| {
        let written = &pattern[token.span.clone()];
        if token.kind != TokenKind::Class {
            return names_line_break(token, written);
        }
        takes_line_break(written, flavor)
            && (names_line_break(token, written) || within_line(written, flavor).is_none())
    })
}

/// `${1:/name}` with a name that is no transform, which makes all of it plain text.
pub fn unknown_transform(here: &Reading) -> Option<Advice> {
    let text = here.template.text;
    if !text.contains(":/") {
        return None;
    }
    let template = Template::new(text, &compile(here.pattern.text, here.flavor)?).ok()?;
    let span = template.unknown_transforms().first()?.clone();
    let name = &text[span.clone()];
    let distance = |known: &&str| strsim::damerau_levenshtein(&name.to_lowercase(), known);
    let nearest = transform_names(here.flavor)
        .min_by_key(distance)
        .filter(|known| distance(known) <= known.len() / 2);
    let is_in_pcre = transform_names(Flavor::Pcre).any(|known| known == name);
    let nearest = nearest.filter(|_| !is_in_pcre);
    Some(Advice {
        condition: Condition::Always,
        problem: format!(
            "{} is no transform in {}, so its `${{…}}` is plain text",
            quoted(name),
            here.flavor
        ),
        remedy: nearest.map(|known| format!("write `{known}`")),
        flavors: Vec::from_iter(is_in_pcre.then_some(Flavor::Pcre)),
        fix: nearest.map(|known| Fix::Rewrite {
            pattern: here.pattern.text.to_owned(),
            template: [&text[..span.start], known, &text[span.end..]].concat(),
        }),
    })
}

/// Whether the token shows that its author has thought of line breaks.
fn names_line_break(token: &Token, written: &str) -> bool {
    const NAMES: [&str; 10] = [
        "\n", r"\n", r"\r", r"\R", r"\v", r"\_", r"\x0a", r"\x0A", r"\X", r"\O",
    ];
    let is_dot_option = token.kind == TokenKind::Operator
        && written
            .strip_prefix("(?")
            .is_some_and(|letters| letters.contains(['s', 'm', 'n']));
    is_dot_option || NAMES.iter().any(|name| written.contains(name))
}

fn takes_line_break(class: &str, flavor: Flavor) -> bool {
    compile(class, flavor).is_some_and(|regex| regex.is_match("\n") == Ok(true))
}

/// The class without the line break. `None` for one such as `[\s\S]`, which is written in order to take it.
fn within_line(class: &str, flavor: Flavor) -> Option<String> {
    let sample: String = (' '..='~').chain(['\t', 'é']).collect();
    let members = mark_matches(class, flavor, &sample)?;
    if members.matches('«').count() == sample.chars().count() {
        return None;
    }
    let mut candidates = Vec::new();
    if let Some(excluded) = class
        .strip_prefix("[^")
        .and_then(|rest| rest.strip_suffix(']'))
    {
        candidates.push(format!(r"[^{excluded}\n]"));
        candidates.push(format!(r"[^\n{excluded}]"));
    }
    match class {
        r"\s" => candidates.extend([r"\h", r"[^\S\n]"].map(str::to_owned)),
        r"\W" | r"\D" => candidates.push(format!(r"[^{}\n]", class.to_lowercase())),
        _ => {}
    }
    candidates.push(class.replace("[:space:]", "[:blank:]"));
    candidates.push(class.replace(r"\s", r" \t"));
    candidates.push(format!(r"(?:(?!\n){class})"));
    candidates.into_iter().find(|candidate| {
        !takes_line_break(candidate, flavor)
            && mark_matches(candidate, flavor, &sample).as_ref() == Some(&members)
    })
}
