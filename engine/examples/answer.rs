//! Answers conformance cases: one JSON object a line on standard input, one reply a line on standard output.
//!
//! A case has `id`, `flavor`, `pattern`, `ignore_case`, `text` and perhaps `template`. The reply has the `id`, and
//! `matches` (the spans of each match's groups), `text` (after replacing every match) or `error`.

use std::error::Error;
use std::io::{self, Write};

use lariat_engine::{RegexBuilder, Template};
use serde_json::{Value, json};

fn main() -> Result<(), Box<dyn Error>> {
    let mut out = io::stdout().lock();
    for line in io::stdin().lines() {
        let line = line?;
        if line.trim().is_empty() {
            continue;
        }
        let case: Value = serde_json::from_str(&line)?;
        let mut reply = answer(&case).unwrap_or_else(|error| json!({ "error": error.to_string() }));
        reply["id"] = case["id"].clone();
        writeln!(out, "{reply}")?;
    }
    Ok(())
}

fn answer(case: &Value) -> Result<Value, Box<dyn Error>> {
    let field = |name: &str| {
        case[name]
            .as_str()
            .ok_or_else(|| format!("the case has no {name}"))
    };
    let regex = RegexBuilder::new(field("pattern")?)
        .flavor(field("flavor")?.parse()?)
        .ignore_case(case["ignore_case"] == true)
        .build()?;
    let text = field("text")?;
    if let Ok(template) = field("template") {
        return Ok(json!({ "text": regex.replace_all(text, &Template::new(template, &regex)?)? }));
    }
    let mut searcher = regex.searcher(text);
    let mut matches = Vec::new();
    while searcher.next_match()?.is_some() {
        let captures = searcher.captures()?;
        let spans = (0..captures.len())
            .map(|group| captures.span(group).map(|span| [span.start, span.end]));
        matches.push(Vec::from_iter(spans));
    }
    Ok(json!({ "matches": matches }))
}
