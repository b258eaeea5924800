//! Colours as themes name them, and the nearest thing to each that a poorer terminal can show.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::platform::terminal::Multiplexer;

/// A colour of the terminal's own palette, or an exact one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "Written", into = "String")]
pub enum Color {
    Ansi(u8),
    Rgb(u8, u8, u8),
}

/// How many colours the terminal shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorDepth {
    None,
    Ansi16,
    Ansi256,
    True,
}

const NAMES: [&str; 8] = [
    "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white",
];
/// The six intensities of each channel in the 256-colour cube.
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

impl ColorDepth {
    /// Reads `NO_COLOR`, `COLORTERM` and `TERM`. Asking the terminal would delay the first frame.
    pub fn detect() -> ColorDepth {
        Self::from_variables(|name| std::env::var(name).ok())
    }

    fn from_variables(variable: impl Fn(&str) -> Option<String>) -> ColorDepth {
        let is_set = |name| variable(name).is_some_and(|value| !value.is_empty());
        let term = variable("TERM").unwrap_or_default();
        let term_has = |words: &[&str]| words.iter().any(|word| term.contains(word));
        let is_monochrome = term == "dumb" || term.starts_with("vt") && !term.starts_with("vte");
        let claims_true_color =
            matches!(
                variable("COLORTERM").as_deref(),
                Some("truecolor" | "24bit")
            ) || term_has(&["direct", "kitty", "alacritty", "wezterm", "foot", "ghostty"])
                || is_set("WT_SESSION");
        // GNU screen passes on the variables of the terminal around it, but garbles true colour.
        let is_in_screen = Multiplexer::from_variables(&variable) == Some(Multiplexer::Screen);
        if is_set("NO_COLOR") || is_monochrome {
            ColorDepth::None
        } else if claims_true_color && !is_in_screen {
            ColorDepth::True
        } else if claims_true_color || term_has(&["256"]) {
            ColorDepth::Ansi256
        } else {
            ColorDepth::Ansi16
        }
    }
}

impl Color {
    /// The nearest colour that a terminal of this depth has.
    pub fn degrade(self, depth: ColorDepth) -> Option<Color> {
        match (depth, self) {
            (ColorDepth::None, _) => None,
            (ColorDepth::True, _)
            | (ColorDepth::Ansi256, Color::Ansi(_))
            | (_, Color::Ansi(0..16)) => Some(self),
            (ColorDepth::Ansi256, _) => Some(Color::Ansi(nearest_of_256(self.rgb()))),
            (ColorDepth::Ansi16, _) => Some(Color::Ansi(nearest_of_16(self.rgb()))),
        }
    }

    /// The channels, taking palette colours as xterm shows them.
    pub fn rgb(self) -> [u8; 3] {
        match self {
            Color::Rgb(red, green, blue) => [red, green, blue],
            Color::Ansi(7) => [229; 3],
            Color::Ansi(8) => [127; 3],
            Color::Ansi(index @ 0..16) => {
                let lit = if index < 8 { 205 } else { 255 };
                [1, 2, 4].map(|bit| if index & bit == 0 { 0 } else { lit })
            }
            Color::Ansi(index @ 16..232) => {
                [36, 6, 1].map(|step| CUBE_LEVELS[usize::from((index - 16) / step % 6)])
            }
            Color::Ansi(index) => [8 + (index - 232) * 10; 3],
        }
    }
}

/// The closer of the nearest cube colour and the nearest grey. The first 16 are left out: users redefine them.
fn nearest_of_256(rgb: [u8; 3]) -> u8 {
    let level = |channel: u8| match channel {
        0..48 => 0,
        48..115 => 1,
        _ => (channel - 35) / 40,
    };
    let cube = 16 + 36 * level(rgb[0]) + 6 * level(rgb[1]) + level(rgb[2]);
    let mean = rgb.iter().map(|&channel| u32::from(channel)).sum::<u32>() / 3;
    let grey = 232 + (mean.saturating_sub(3) / 10).min(23) as u8;
    let distance = |index: u8| -> u32 {
        Color::Ansi(index)
            .rgb()
            .iter()
            .zip(rgb)
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .sum()
    };
    if distance(grey) < distance(cube) {
        grey
    } else {
        cube
    }
}

/// Chooses by hue. By plain distance every pastel would come out grey.
fn nearest_of_16(rgb: [u8; 3]) -> u8 {
    let low = rgb[0].min(rgb[1]).min(rgb[2]);
    let high = rgb[0].max(rgb[1]).max(rgb[2]);
    if high - low < 40 {
        return match high {
            0..64 => 0,
            64..160 => 8,
            160..235 => 7,
            _ => 15,
        };
    }
    let middle = low + (high - low) / 2;
    let hue: u8 = rgb
        .iter()
        .zip([1, 2, 4])
        .filter(|(channel, _)| **channel > middle)
        .map(|(_, bit)| bit)
        .sum();
    if high > 230 { hue + 8 } else { hue }
}

impl FromStr for Color {
    type Err = String;

    fn from_str(text: &str) -> Result<Color, String> {
        let color = match text.strip_prefix('#') {
            Some(digits) => from_hex(digits),
            None => from_name(text)
                .or_else(|| text.parse().ok())
                .map(Color::Ansi),
        };
        color.ok_or_else(|| {
            format!("`{text}` is not a colour: write \"#rrggbb\", a name such as \"red\" or \"bright-red\", or 0 to 255")
        })
    }
}

fn from_hex(digits: &str) -> Option<Color> {
    let value = u32::from_str_radix(digits, 16)
        .ok()
        .filter(|_| !digits.starts_with('+'))?;
    let [red, green, blue] = match digits.len() {
        3 => [8, 4, 0].map(|shift| (value >> shift & 0xf) as u8 * 17),
        6 => [16, 8, 0].map(|shift| (value >> shift) as u8),
        _ => return None,
    };
    Some(Color::Rgb(red, green, blue))
}

fn from_name(name: &str) -> Option<u8> {
    let plain = |name| {
        NAMES
            .iter()
            .position(|known| *known == name)
            .map(|index| index as u8)
    };
    match name.strip_prefix("bright-") {
        Some(name) => plain(name).map(|index| index + 8),
        None if matches!(name, "gray" | "grey") => Some(8),
        None => plain(name),
    }
}

impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Color::Ansi(index @ 0..8) => out.write_str(NAMES[usize::from(index)]),
            Color::Ansi(index @ 8..16) => write!(out, "bright-{}", NAMES[usize::from(index - 8)]),
            Color::Ansi(index) => write!(out, "{index}"),
            Color::Rgb(red, green, blue) => write!(out, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
}

impl From<Color> for String {
    fn from(color: Color) -> String {
        color.to_string()
    }
}

/// A colour as a file has it, before it is checked.
#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a colour is a string such as \"#rrggbb\" or \"red\", or a number from 0 to 255"
)]
enum Written {
    Text(String),
    Index(u8),
}

impl TryFrom<Written> for Color {
    type Error = String;

    fn try_from(written: Written) -> Result<Color, String> {
        match written {
            Written::Text(text) => text.parse(),
            Written::Index(index) => Ok(Color::Ansi(index)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_are_read_by_name_number_and_hex() {
        let cases = [
            ("red", Some(Color::Ansi(1))),
            ("bright-white", Some(Color::Ansi(15))),
            ("grey", Some(Color::Ansi(8))),
            ("208", Some(Color::Ansi(208))),
            ("#12ab34", Some(Color::Rgb(0x12, 0xab, 0x34))),
            ("#f80", Some(Color::Rgb(0xff, 0x88, 0))),
            ("#+f0", None),
            ("#12345", None),
            ("256", None),
            ("mauve", None),
        ];
        for (text, color) in cases {
            assert_eq!(text.parse().ok(), color, "{text}");
            assert_eq!(
                color.and_then(|color| color.to_string().parse().ok()),
                color,
                "{text} printed"
            );
        }
    }

    #[test]
    fn every_palette_colour_is_its_own_nearest() {
        for index in 16..=255 {
            assert_eq!(nearest_of_256(Color::Ansi(index).rgb()), index);
        }
    }

    #[test]
    fn sixteen_colours_keep_the_hue() {
        for (text, name) in [
            ("#98c379", "green"),
            ("#e06c75", "red"),
            ("#202020", "black"),
            ("196", "bright-red"),
        ] {
            assert_eq!(
                text.parse::<Color>().unwrap().degrade(ColorDepth::Ansi16),
                name.parse().ok(),
                "{text}"
            );
        }
    }

    #[test]
    fn depth_follows_the_environment() {
        let cases: [(&[(&str, &str)], ColorDepth); 6] = [
            (&[("TERM", "xterm-256color")], ColorDepth::Ansi256),
            (
                &[("TERM", "xterm-256color"), ("COLORTERM", "truecolor")],
                ColorDepth::True,
            ),
            (
                &[("COLORTERM", "truecolor"), ("NO_COLOR", "1")],
                ColorDepth::None,
            ),
            (&[("TERM", "linux"), ("NO_COLOR", "")], ColorDepth::Ansi16),
            (&[("TERM", "vt100")], ColorDepth::None),
            (&[], ColorDepth::Ansi16),
        ];
        for (variables, depth) in cases {
            let variable = |name: &str| {
                variables
                    .iter()
                    .find(|v| v.0 == name)
                    .map(|v| v.1.to_string())
            };
            assert_eq!(ColorDepth::from_variables(variable), depth, "{variables:?}");
        }
    }
}
