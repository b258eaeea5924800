//! Converts a colour theme: a VS Code `.json`, with the files that it includes, or a `.tmTheme`.

use std::path::Path;

use serde::Serialize;

use super::plan::{ForeignFile, Plan, slug};
use crate::config::theme::{Color, Paint, Selector, Theme, VERSION};
use crate::syntax::node::Node;

/// A theme may include others to this depth.
const MAX_INCLUDES: usize = 8;

const TEXT_FOREGROUND: &[&str] = &["editor.foreground", "foreground"];
const TEXT_BACKGROUND: &[&str] = &["editor.background", "background"];

/// A part of our interface, and the keys under which other editors keep its colours, the preferred one first.
struct InterfacePart {
    name: &'static str,
    foreground: &'static [&'static str],
    background: &'static [&'static str],
}

const fn part(
    name: &'static str,
    foreground: &'static [&'static str],
    background: &'static [&'static str],
) -> InterfacePart {
    InterfacePart {
        name,
        foreground,
        background,
    }
}

#[rustfmt::skip]
const INTERFACE: [InterfacePart; 18] = [
    part("text", TEXT_FOREGROUND, TEXT_BACKGROUND),
    part("gutter", &["editorLineNumber.foreground", "gutterForeground"], &[]),
    part("gutter.current", &["editorLineNumber.activeForeground"], &[]),
    part("text.current", &[], &["editor.lineHighlightBackground", "lineHighlight"]),
    part("gutter.added", &["editorGutter.addedBackground"], &[]),
    part("gutter.changed", &["editorGutter.modifiedBackground"], &[]),
    part("gutter.removed", &["editorGutter.deletedBackground"], &[]),
    part("selection", &["editor.selectionForeground", "selectionForeground"], &["editor.selectionBackground", "selection"]),
    part("whitespace", &["editorWhitespace.foreground", "invisibles"], &[]),
    part("match", &[], &["editor.findMatchHighlightBackground"]),
    part("match.current", &["findHighlightForeground"], &["editor.findMatchBackground", "findHighlight"]),
    part("status", &["statusBar.foreground"], &["statusBar.background"]),
    part("bar", &["tab.inactiveForeground"], &["tab.inactiveBackground"]),
    part("bar.active", &["tab.activeForeground"], &["tab.activeBackground"]),
    part("hint", TEXT_FOREGROUND, TEXT_BACKGROUND),
    part("field", &["input.foreground"], &["input.background"]),
    part("error", &["editorError.foreground", "errorForeground"], &[]),
    part("warning", &["editorWarning.foreground"], &[]),
];

pub(super) fn add(plan: &mut Plan, title: &str, file: &ForeignFile) {
    let mut theme = ForeignTheme::default();
    theme.read(plan, file, 0);
    let text = format!(
        "version = {VERSION}\n\n[ui]\n{}\n[scopes]\n{}",
        theme.interface_section(),
        theme.scopes_section(plan, file.path()),
    );
    let mut name = slug(title);
    // Under a built-in theme's name it would be laid over that theme.
    if Theme::names(None).contains(&name) {
        name.insert_str(0, "imported-");
    }
    plan.themes.insert(name, text);
}

/// A theme with all that it includes. In both lists, later entries win.
#[derive(Default)]
struct ForeignTheme {
    /// The interface's colours: a key, and a colour as written.
    colors: Vec<(String, String)>,
    scope_rules: Vec<Node>,
}

impl ForeignTheme {
    fn read(&mut self, plan: &mut Plan, file: &ForeignFile, depth: usize) {
        let tree = &file.tree;
        for key in ["include", "tokenColors"] {
            let Some(name) = tree.get(key).text() else {
                continue;
            };
            if depth >= MAX_INCLUDES {
                let cause = format!(
                    "themes include each other in a loop, or more than {MAX_INCLUDES} deep"
                );
                return plan.skip(file.path(), cause);
            }
            if let Some(included) = plan.read(&file.path().with_file_name(name)) {
                self.read(plan, &included, depth + 1);
            }
        }
        let rules = tree.get("settings").items().iter();
        for rule in rules.chain(tree.get("tokenColors").items()) {
            if rule.get("scope").is_null() {
                self.add_colors(rule.get("settings"));
            } else {
                self.scope_rules.push(rule.clone());
            }
        }
        self.add_colors(tree.get("colors"));
    }

    fn add_colors(&mut self, table: &Node) {
        for (key, value) in table.entries() {
            if let Some(color) = value.text() {
                self.colors.push((key.clone(), color.to_owned()));
            }
        }
    }

    /// The colour under the first of `keys` that the theme has.
    fn color(&self, keys: &[&str], backdrop: Option<Color>) -> Option<Color> {
        let find = |key: &&str| self.colors.iter().rfind(|(known, _)| known == key);
        let (_, text) = keys.iter().find_map(find)?;
        parse_color(text, backdrop)
    }

    fn backdrop(&self) -> Option<Color> {
        self.color(TEXT_BACKGROUND, None)
    }

    fn interface_section(&self) -> String {
        let backdrop = self.backdrop();
        let mut section = String::new();
        for part in INTERFACE {
            let paint = Paint {
                fg: self.color(part.foreground, backdrop),
                bg: self.color(part.background, backdrop),
                ..Paint::default()
            };
            // A background no different from the text's would hide the selection or a match.
            let has_own_background =
                paint.bg.is_some() && (paint.bg != backdrop || part.name == "text");
            if paint.fg.is_some() || has_own_background {
                section += &toml_line(part.name, &paint);
            }
        }
        section
    }

    /// `path` is the file to blame for a selector that cannot be read.
    fn scopes_section(&self, plan: &mut Plan, path: &Path) -> String {
        let backdrop = self.backdrop();
        let mut rules: Vec<(&str, Paint)> = Vec::new();
        for rule in &self.scope_rules {
            for selector in alternatives(rule.get("scope")) {
                if let Err(error) = Selector::parse(selector) {
                    plan.skip(path, error);
                    continue;
                }
                // TOML allows a key only once, so a repeated selector moves to the end and takes its paint along.
                let earlier = match rules.iter().position(|(known, _)| *known == selector) {
                    Some(index) => rules.remove(index).1,
                    None => Paint::default(),
                };
                rules.push((
                    selector,
                    paint_over(earlier, rule.get("settings"), backdrop),
                ));
            }
        }
        let lines = rules
            .iter()
            .map(|(selector, paint)| toml_line(selector, paint));
        lines.collect()
    }
}

/// Cuts a rule's selectors at their commas, so that one that cannot be read does not take the others with it.
fn alternatives(scope: &Node) -> impl Iterator<Item = &str> {
    scope
        .texts()
        .flat_map(|list| list.split(|ch| ch == ',' && !list.contains('(')))
        .map(|selector| selector.trim_matches([',', ' ']))
        .filter(|selector| !selector.is_empty())
}

fn paint_over(earlier: Paint, settings: &Node, backdrop: Option<Color>) -> Paint {
    let color = |key| parse_color(settings.get(key).text()?, backdrop);
    // A font style replaces the inherited one, so what it does not name is switched off.
    let font_has = |word| Some(settings.get("fontStyle").text()?.contains(word));
    Paint {
        fg: color("foreground").or(earlier.fg),
        bg: color("background").or(earlier.bg),
        bold: font_has("bold").or(earlier.bold),
        italic: font_has("italic").or(earlier.italic),
        underline: font_has("underline").or(earlier.underline),
        strike: font_has("strikethrough").or(earlier.strike),
        ..earlier
    }
}

/// Terminals have no transparency, so a colour with an alpha channel is mixed with the backdrop.
fn parse_color(text: &str, backdrop: Option<Color>) -> Option<Color> {
    let alpha_digits = match text.strip_prefix('#').map(str::len) {
        Some(4) => 1,
        Some(8) => 2,
        _ => return text.parse().ok(),
    };
    let (opaque, alpha) = text.split_at_checked(text.len() - alpha_digits)?;
    let alpha = u8::from_str_radix(&alpha.repeat(2 / alpha_digits), 16).ok()?;
    let front = opaque.parse::<Color>().ok()?.rgb();
    let back = backdrop.map_or(front, Color::rgb);
    let [red, green, blue] =
        std::array::from_fn(|channel| mix(front[channel], back[channel], alpha));
    Some(Color::Rgb(red, green, blue))
}

fn mix(front: u8, back: u8, alpha: u8) -> u8 {
    let sum = u32::from(front) * u32::from(alpha) + u32::from(back) * u32::from(u8::MAX - alpha);
    (sum / u32::from(u8::MAX)) as u8
}

fn toml_line(key: &str, paint: &Paint) -> String {
    let mut value = String::new();
    // Only strings and flags are written, which cannot fail.
    let _ = paint.serialize(toml::ser::ValueSerializer::new(&mut value));
    // A JSON string is also a quoted TOML key.
    format!("{} = {value}\n", serde_json::Value::from(key))
}
