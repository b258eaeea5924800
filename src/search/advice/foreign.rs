//! The advice on syntax that belongs to another tool: what it does here, and what does what was meant.

use lariat_engine::{Flavor, Token, TokenKind, explain};

use super::idiom::replace;
use super::reading::{Reading, Side, overlap};
use super::sighting::{Respelling, Sighting};
use super::{Advice, Condition, Fix, flavors, quoted};

/// A rewritten pattern or template that is longer than this is not spelt out in a hint.
const MAX_SHOWN_BYTES: usize = 60;

pub fn advise(here: &Reading, sightings: &[Sighting]) -> Option<Advice> {
    let misread: Vec<&Sighting> = sightings.iter().filter(|seen| seen.is_misread).collect();
    let is_certain =
        |seen: &&Sighting| seen.condition == Condition::Always || is_at_fault(here, seen);
    let certain: Vec<&Sighting> = misread.iter().copied().filter(is_certain).collect();

    // The best flavor explains the doubtful spellings too.
    let mut flavors = flavors::for_suspects(here, sightings, &misread);
    let (suspects, condition) = if !certain.is_empty() {
        if flavors.is_empty() && certain.len() < misread.len() {
            flavors = flavors::for_suspects(here, sightings, &certain);
        }
        (&certain, Condition::Always)
    } else if here.error.is_none() {
        (&misread, Condition::IfNothingFound)
    } else if flavors.is_empty() {
        return None;
    } else {
        (&misread, Condition::Always)
    };
    // What no flavor has is the most important to know of.
    let has_no_flavor = |seen: &&&Sighting| seen.spelling.of.is_empty();
    let first = suspects.iter().find(has_no_flavor).or(suspects.first())?;

    let rewritten = rewrite(here, suspects);
    let is_pattern_foreign = misread.iter().any(|seen| seen.side == Side::Pattern);
    // A respelt pattern is right only if all its foreign parts were seen, so there a flavor is the safer fix.
    let switch = flavors.first().copied().map(Fix::Flavor);
    let rewriting = rewritten.clone().map(Rewritten::into_fix);
    let fix = if is_pattern_foreign {
        switch.or(rewriting)
    } else {
        rewriting.or(switch)
    };
    Some(Advice {
        condition,
        problem: problem(here, first),
        remedy: remedy(here, first, &misread, rewritten.as_ref(), &flavors),
        flavors,
        fix,
    })
}

fn is_at_fault(here: &Reading, sighting: &Sighting) -> bool {
    (here.fault(sighting.side)).is_some_and(|fault| overlap(&fault, &sighting.span))
}

#[derive(Clone)]
struct Rewritten {
    pattern: String,
    template: String,
}

impl Rewritten {
    fn into_fix(self) -> Fix {
        Fix::Rewrite {
            pattern: self.pattern,
            template: self.template,
        }
    }
}

/// The search with every suspect respelt, if that can be done exactly and the result is valid.
fn rewrite(here: &Reading, suspects: &[&Sighting]) -> Option<Rewritten> {
    let mut rewritten = Rewritten {
        pattern: here.pattern.text.to_owned(),
        template: here.template.text.to_owned(),
    };
    let mut known: Vec<(&Sighting, String)> = Vec::new();
    for &suspect in suspects.iter().rev() {
        let spelling = match known.iter().find(|(seen, _)| seen.is_like(suspect)) {
            Some((_, spelling)) => spelling.clone(),
            None => {
                let Respelling::Exact(spelling) = suspect.respelling(here.flavor)? else {
                    return None;
                };
                known.push((suspect, spelling.clone()));
                spelling
            }
        };
        let text = match suspect.side {
            Side::Pattern => &mut rewritten.pattern,
            Side::Template => &mut rewritten.template,
        };
        // `$1` before a `0` would be another group.
        let is_digit = |c: char| c.is_ascii_digit();
        if spelling.ends_with(is_digit) && text[suspect.span.end..].starts_with(is_digit) {
            return None;
        }
        text.replace_range(suspect.span.clone(), &spelling);
    }
    let reading = Reading::new(&rewritten.pattern, &rewritten.template, here.flavor);
    reading.error.is_none().then_some(rewritten)
}

fn problem(here: &Reading, sighting: &Sighting) -> String {
    let flavor = here.flavor;
    let written = quoted(sighting.written);
    let means = match &sighting.spelling.tool {
        Some(tool) => format!("{} as in {tool}", sighting.meaning.means),
        None => sighting.meaning.means.clone(),
    };
    if is_at_fault(here, sighting) {
        return format!("{flavor} has no {written} for {means}");
    }
    if let Some(effect) = &sighting.spelling.here {
        return format!("in {flavor}, {written} {effect}");
    }
    let actual = match sighting.side {
        Side::Pattern => effect_in_pattern(here, sighting),
        Side::Template => effect_in_template(here, sighting),
    };
    match actual {
        Some(actual) => format!("in {flavor}, {written} is {actual}, not {means}"),
        None => format!("in {flavor}, {written} is not {means}"),
    }
}

fn effect_in_pattern(here: &Reading, sighting: &Sighting) -> Option<String> {
    /// More parts than this would not read as one clause.
    const MOST_PARTS: usize = 2;
    let source = &here.pattern;
    if source.is_in_class(sighting.span.start) {
        return Some("plain text".to_owned());
    }
    let has_syntax = (source.syntax()).any(|token| overlap(&token.span, &sighting.span));
    let has_letter_escape = (source.token_at(sighting.span.start)).is_some_and(|token| {
        token.kind == TokenKind::Escape && source.text_of(token).ends_with(char::is_alphanumeric)
    });
    if !has_syntax && !has_letter_escape {
        return Some("plain text".to_owned());
    }
    // A quantifier cannot be explained apart from what it repeats.
    let mut tokens = source.syntax();
    if tokens
        .any(|token| token.kind == TokenKind::Quantifier && overlap(&token.span, &sighting.span))
    {
        return None;
    }
    let explanation = explain(sighting.written, here.flavor).ok()?;
    let lines = explanation.lines();
    let is_short = (1..=MOST_PARTS).contains(&lines.len());
    if !is_short || lines.iter().any(|line| line.depth > 0) {
        return None;
    }
    let parts: Vec<&str> = lines.iter().map(|line| line.text.as_str()).collect();
    Some(parts.join(" and then "))
}

fn effect_in_template(here: &Reading, sighting: &Sighting) -> Option<String> {
    let is_inside =
        |token: &&Token| token.kind != TokenKind::Literal && overlap(&token.span, &sighting.span);
    if here.error.is_some() {
        return None;
    }
    let Some(token) = here.template.tokens.iter().find(is_inside) else {
        return Some("plain text".to_owned());
    };
    let written = here.template.text_of(token);
    let effect = match token.kind {
        TokenKind::Group(0) if written == sighting.written => "the whole match",
        TokenKind::Operator if matches!(written, r"\u" | r"\U") => "a change of case",
        TokenKind::Escape => match replace("a", sighting.written, here.flavor, "a")?.as_str() {
            "\r" => "a carriage return",
            "\0" => "a NUL character",
            text => return Some(format!("the text {}", quoted(text))),
        },
        _ => return None,
    };
    Some(effect.to_owned())
}

fn remedy(
    here: &Reading,
    first: &Sighting,
    misread: &[&Sighting],
    rewritten: Option<&Rewritten>,
    flavors: &[Flavor],
) -> Option<String> {
    let is_alone = misread.iter().all(|seen| seen.is_like(first));
    let whole = rewritten.map(|rewritten| match first.side {
        Side::Pattern => &rewritten.pattern,
        Side::Template => &rewritten.template,
    });
    if !is_alone {
        let is_complete = misread
            .iter()
            .all(|seen| seen.side == first.side && seen.condition == first.condition);
        match whole {
            Some(whole) if is_complete && whole.len() <= MAX_SHOWN_BYTES => {
                return Some(format!("write {}", quoted(whole)));
            }
            // Mending one spelling of several would not make the search work, and the flavor does.
            _ if !flavors.is_empty() => return None,
            _ => {}
        }
    }
    match first.respelling(here.flavor) {
        Some(Respelling::Exact(text)) if text.is_empty() => Some("leave it out".to_owned()),
        Some(Respelling::Exact(text)) => Some(format!("write {}", quoted(&text))),
        Some(Respelling::Outline(text)) => Some(format!("write `{text}`")),
        None => first.meaning.instead.clone(),
    }
}
