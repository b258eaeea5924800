//! The matches on screen, their groups, and in the replace dialog what each would become.

use std::ops::Range;

use super::layers::{Attachment, Decorations, Layer, Pane, Span, VirtualText};
use crate::config::theme::{Style, Theme};
use crate::search::Match;
use crate::text::measure;

/// Themes have this many `group.N` styles.
const GROUP_COLOURS: usize = 6;
/// A longer replacement is cut short in the preview.
const MAX_PREVIEW_GRAPHEMES: usize = 400;

/// A capture group has one colour: in the pattern, the template and the text.
pub fn group_style(theme: &Theme, group: usize) -> Style {
    match group.checked_sub(1) {
        Some(index) => theme.ui(&format!("group.{}", index % GROUP_COLOURS + 1)),
        None => Style {
            bold: true,
            ..Style::default()
        },
    }
}

pub fn marks(pane: &Pane, decorations: &mut Decorations) {
    let Some(tracker) = pane.tracker() else {
        return;
    };
    let previews = pane.context.search.shows_replacements();
    let mut layer = Layer::new();
    for mark in tracker.marks() {
        let is_current = tracker.current() == Some(mark);
        let replacement = mark.replacement.as_deref().filter(|_| previews);
        let style = match (is_current, replacement) {
            (true, _) => Style {
                strike: replacement.is_some(),
                ..pane.style("match.current")
            },
            (false, Some(_)) => pane.style("preview.old"),
            (false, None) => pane.style("match"),
        };
        if !mark.range.is_empty() {
            layer.extend(by_group(mark, style, pane.context.setup.theme()));
        } else if replacement.is_none() {
            // An empty match has no text of its own, so it marks the cell that it stands before.
            layer.push(Span {
                range: mark.range.start..mark.range.start + 1,
                style: Style {
                    underline: true,
                    ..style
                },
            });
        }
        if let Some(replacement) = replacement {
            let style = pane.style("preview.new");
            let end = mark.range.end;
            decorations.inline.push(VirtualText {
                attachment: if mark.range.is_empty() {
                    Attachment::Before(end)
                } else {
                    Attachment::After(end)
                },
                text: cut_short(replacement),
                style: Style {
                    bold: style.bold || is_current,
                    ..style
                },
            });
        }
        if previews && is_current {
            decorations.spotlight = Some(mark.range.clone());
        }
    }
    decorations.layers.push(layer);
}

/// A match in pieces, each in the colour of the last group that holds it.
fn by_group(mark: &Match, style: Style, theme: &Theme) -> Vec<Span> {
    let groups = || {
        mark.groups
            .iter()
            .enumerate()
            .skip(1)
            .filter_map(|(group, range)| Some((group, range.as_ref()?)))
    };
    let mut edges = vec![mark.range.start, mark.range.end];
    edges.extend(
        groups()
            .flat_map(|(_, range)| [range.start, range.end])
            .filter(|edge| mark.range.contains(edge)),
    );
    edges.sort_unstable();
    edges.dedup();
    let span = |range: Range<usize>| {
        let innermost = groups().rfind(|(_, group)| group.contains(&range.start));
        Span {
            style: innermost.map_or(style, |(group, _)| group_style(theme, group).over(style)),
            range,
        }
    };
    edges
        .windows(2)
        .map(|pair| span(pair[0]..pair[1]))
        .collect()
}

fn cut_short(replacement: &str) -> String {
    let mut graphemes = measure::graphemes(replacement);
    let mut shown: String = graphemes.by_ref().take(MAX_PREVIEW_GRAPHEMES).collect();
    if graphemes.next().is_some() {
        shown.push('…');
    }
    shown
}
