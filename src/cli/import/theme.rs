//! Takes a colour theme: a VS Code `.json`, with the files that it includes, or a `.tmTheme`.

use std::path::Path;

use serde::Serialize;

use super::harvest::{Harvest, slug};
use crate::config::theme::{Color, Paint, Selector, Theme, VERSION};
use crate::syntax::node::Node;

/// A theme may include others to this depth.
const MAX_INCLUDES: usize = 8;

/// For each part of our interface, the names that other editors give its foreground and its background.
const PARTS: [(&str, &[&str], &[&str]); 14] = [
    (
        "text",
        &["editor.foreground", "foreground"],
        &["editor.background", "background"],
    ),
    (
        "gutter",
        &["editorLineNumber.foreground", "gutterForeground"],
        &[],
    ),
    (
        "gutter.current",
        &["editorLineNumber.activeForeground"],
        &[],
    ),
    (
        "selection",
        &[],
        &["editor.selectionBackground", "selection"],
    ),
    (
        "whitespace",
        &["editorWhitespace.foreground", "invisibles"],
        &[],
    ),
    ("match", &[], &["editor.findMatchHighlightBackground"]),
    (
        "match.current",
        &["findHighlightForeground"],
        &["editor.findMatchBackground", "findHighlight"],
    ),
    (
        "status",
        &["statusBar.foreground"],
        &["statusBar.background"],
    ),
    (
        "bar",
        &["tab.inactiveForeground"],
        &["tab.inactiveBackground"],
    ),
    (
        "bar.active",
        &["tab.activeForeground"],
        &["tab.activeBackground"],
    ),
    (
        "hint",
        &["editor.foreground", "foreground"],
        &["editor.background", "background"],
    ),
    ("field", &["input.foreground"], &["input.background"]),
    ("error", &["editorError.foreground", "errorForeground"], &[]),
    ("warning", &["editorWarning.foreground"], &[]),
];

#[derive(Default)]
struct Foreign {
    /// Later entries win.
    colors: Vec<(String, String)>,
    rules: Vec<Node>,
}

pub(super) fn take(harvest: &mut Harvest, name: &str, path: &Path, tree: &Node) {
    let mut foreign = Foreign::default();
    foreign.gather(harvest, path, tree, 0);
    let backdrop = foreign.find(PARTS[0].2).and_then(|text| color(text, None));
    let mut file = format!("version = {VERSION}\n\n[ui]\n");
    for (part, fg, bg) in PARTS {
        let [fg, bg] =
            [fg, bg].map(|names| foreign.find(names).and_then(|text| color(text, backdrop)));
        // A background no different from the text's would hide the selection or a match.
        let is_lost = fg.is_none() && (bg.is_none() || bg == backdrop && part != "text");
        if !is_lost {
            file += &entry(
                part,
                &Paint {
                    fg,
                    bg,
                    ..Paint::default()
                },
            );
        }
    }
    let mut rules: Vec<(String, Paint)> = Vec::new();
    for rule in &foreign.rules {
        // Each alternative becomes a rule, so that one which cannot be read does not take the others with it.
        let alternatives = rule
            .get("scope")
            .texts()
            .flat_map(|list| list.split(|c| c == ',' && !list.contains('(')));
        let selectors = alternatives.map(|selector| selector.trim_matches([',', ' ']));
        for selector in selectors.filter(|selector| !selector.is_empty()) {
            match Selector::parse(selector) {
                Ok(_) => {
                    let earlier = rules
                        .iter()
                        .position(|(known, _)| known == selector)
                        .map(|at| rules.remove(at).1);
                    rules.push((
                        selector.into(),
                        paint(rule.get("settings"), earlier.unwrap_or_default(), backdrop),
                    ));
                }
                Err(mistake) => harvest.skip(path, mistake),
            }
        }
    }
    file += "\n[scopes]\n";
    file.extend(rules.iter().map(|(selector, paint)| entry(selector, paint)));
    // Under a built-in theme's name it would be laid over that theme.
    let prefix = if Theme::names(None).contains(&slug(name)) {
        "imported-"
    } else {
        ""
    };
    harvest
        .themes
        .insert(format!("{prefix}{}", slug(name)), file);
}

impl Foreign {
    fn gather(&mut self, harvest: &mut Harvest, path: &Path, tree: &Node, depth: usize) {
        for included in [tree.get("include"), tree.get("tokenColors")]
            .into_iter()
            .filter_map(Node::text)
        {
            if depth >= MAX_INCLUDES {
                return harvest.skip(
                    path,
                    format!(
                        "themes include each other in a loop, or more than {MAX_INCLUDES} deep"
                    ),
                );
            }
            if let Some((file, tree)) = harvest.read(&path.with_file_name(included)) {
                self.gather(harvest, &file.path, &tree, depth + 1);
            }
        }
        let rules = tree
            .get("settings")
            .items()
            .iter()
            .chain(tree.get("tokenColors").items());
        let (general, scoped): (Vec<&Node>, Vec<&Node>) =
            rules.partition(|rule| rule.get("scope").is_null());
        let tables = general
            .into_iter()
            .map(|rule| rule.get("settings"))
            .chain([tree.get("colors")]);
        let colors = tables
            .flat_map(Node::entries)
            .filter_map(|(name, node)| Some((name.clone(), node.text()?.to_owned())));
        self.colors.extend(colors);
        self.rules.extend(scoped.into_iter().cloned());
    }

    fn find(&self, names: &[&str]) -> Option<&str> {
        names
            .iter()
            .find_map(|name| self.colors.iter().rfind(|(known, _)| known == name))
            .map(|(_, text)| text.as_str())
    }
}

fn paint(settings: &Node, earlier: Paint, backdrop: Option<Color>) -> Paint {
    let color = |key| {
        settings
            .get(key)
            .text()
            .and_then(|text| color(text, backdrop))
    };
    // A font style replaces the inherited one, so what it does not name is switched off.
    let font = |word| {
        settings
            .get("fontStyle")
            .text()
            .map(|words| words.contains(word))
    };
    Paint {
        fg: color("foreground").or(earlier.fg),
        bg: color("background").or(earlier.bg),
        bold: font("bold").or(earlier.bold),
        italic: font("italic").or(earlier.italic),
        underline: font("underline").or(earlier.underline),
        strike: font("strikethrough").or(earlier.strike),
        ..earlier
    }
}

/// Terminals have no transparency, so a colour with an alpha channel is mixed with the backdrop.
fn color(text: &str, backdrop: Option<Color>) -> Option<Color> {
    let (opaque, alpha) = match text.len() {
        5 | 9 if text.starts_with('#') => text.split_at_checked(text.len() - text.len() / 4)?,
        _ => return text.parse().ok(),
    };
    let alpha = u32::from_str_radix(&alpha.repeat(2 / alpha.len()), 16).ok()?;
    let front = opaque.parse::<Color>().ok()?.rgb();
    let back = backdrop.map_or(front, Color::rgb);
    let [red, green, blue] = [0, 1, 2].map(|at| {
        ((u32::from(front[at]) * alpha + u32::from(back[at]) * (255 - alpha)) / 255) as u8
    });
    Some(Color::Rgb(red, green, blue))
}

fn entry(key: &str, paint: &Paint) -> String {
    let mut value = String::new();
    // Only strings and flags are written, which cannot fail.
    let _ = paint.serialize(toml::ser::ValueSerializer::new(&mut value));
    format!("{} = {value}\n", serde_json::Value::from(key))
}
