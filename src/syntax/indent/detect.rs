//! Chooses between tabs and spaces for a file: by `.editorconfig`, else by what the text already does.

use std::path::Path;

use ec4rs::property::{IndentSize, IndentStyle, TabWidth};

use super::{Unit, leading};
use crate::text::Text;

/// Only the start of a text is looked at.
const SAMPLE_BYTES: usize = 16 << 10;
/// Wider indents and tabs than this are taken for mistakes.
const MAX_WIDTH: usize = 16;

pub fn detect(path: Option<&Path>, text: &Text, default: Unit) -> Unit {
    let mut unit = from_sample(&text.slice(0..SAMPLE_BYTES.min(text.len())), default);
    if let Some(Ok(mut properties)) = path.map(ec4rs::properties_of) {
        properties.use_fallbacks();
        let sane = |width: &usize| (1..=MAX_WIDTH).contains(width);
        if let Ok(style) = properties.get::<IndentStyle>() {
            unit.tabs = style == IndentStyle::Tabs;
        }
        if let Ok(TabWidth::Value(width)) = properties.get() {
            unit.tab_width = Some(width).filter(sane).unwrap_or(unit.tab_width);
        }
        unit.width = match properties.get() {
            Ok(IndentSize::Value(width)) if sane(&width) => width,
            _ if unit.tabs => unit.tab_width,
            _ => unit.width,
        };
    }
    unit
}

/// The commonest step by which a line is indented further than the one before it.
fn from_sample(sample: &str, default: Unit) -> Unit {
    let (mut tabbed, mut spaced, mut previous) = (0, 0, 0);
    let mut steps = [0; 9];
    // The middle lines of a block comment are off by one.
    for line in sample
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('*'))
    {
        let indent = leading(line);
        if indent.starts_with('\t') {
            tabbed += 1;
            continue;
        }
        // So is a label that stands half a step out, such as ` public:`.
        if indent.len() % 2 == 1 && line.ends_with(':') && indent.len().abs_diff(previous) == 1 {
            continue;
        }
        spaced += usize::from(indent.len() > 1);
        if let Some(count) = indent
            .len()
            .checked_sub(previous)
            .and_then(|step| steps.get_mut(step))
        {
            *count += 1;
        }
        previous = indent.len();
    }
    // A step of one is mostly alignment, so it counts for less.
    steps[1] /= 4;
    match (1..steps.len())
        .rev()
        .max_by_key(|&step| steps[step])
        .filter(|&step| steps[step] > 0)
    {
        _ if tabbed > spaced => Unit {
            tabs: true,
            width: default.tab_width,
            ..default
        },
        Some(width) => Unit {
            tabs: false,
            width,
            ..default
        },
        None => default,
    }
}
