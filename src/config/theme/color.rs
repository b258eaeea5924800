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

// The palette has eight plain colours, eight bright ones, a cube of 6 × 6 × 6 colours, and 24 greys.
const FIRST_BRIGHT: u8 = 8;
const FIRST_OF_CUBE: u8 = 16;
const FIRST_GREY: u8 = 232;
const BLACK: u8 = 0;
const WHITE: u8 = 7;
const BRIGHT_BLACK: u8 = FIRST_BRIGHT + BLACK;
const BRIGHT_WHITE: u8 = FIRST_BRIGHT + WHITE;
/// The bits for red, green and blue in the number of a plain colour.
const CHANNEL_BITS: [u8; 3] = [1, 2, 4];
/// The six intensities of each channel in the cube.
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
/// What one level of red, green and blue adds to a number in the cube.
const CUBE_STRIDES: [u8; 3] = [36, 6, 1];
const DARKEST_GREY: u8 = 8;
const GREY_STEP: u8 = 10;

#[derive(Debug, thiserror::Error)]
#[error(
    "`{0}` is not a colour: write \"#rrggbb\", a name such as \"red\" or \"bright-red\", or 0 to 255"
)]
pub struct ColorError(String);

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
        let color_term = variable("COLORTERM").unwrap_or_default();
        let claims_true_color = matches!(&*color_term, "truecolor" | "24bit")
            || term_has(&["direct", "kitty", "alacritty", "wezterm", "foot", "ghostty"])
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
            | (_, Color::Ansi(..FIRST_OF_CUBE)) => Some(self),
            (ColorDepth::Ansi256, _) => Some(Color::Ansi(nearest_of_256(self.rgb()))),
            (ColorDepth::Ansi16, _) => Some(Color::Ansi(nearest_of_16(self.rgb()))),
        }
    }

    /// The channels, taking palette colours as xterm shows them.
    pub fn rgb(self) -> [u8; 3] {
        match self {
            Color::Rgb(red, green, blue) => [red, green, blue],
            Color::Ansi(WHITE) => [229; 3],
            Color::Ansi(BRIGHT_BLACK) => [127; 3],
            Color::Ansi(index @ ..FIRST_OF_CUBE) => {
                let lit = if index < FIRST_BRIGHT { 205 } else { 255 };
                CHANNEL_BITS.map(|bit| if index & bit == 0 { 0 } else { lit })
            }
            Color::Ansi(index @ FIRST_OF_CUBE..FIRST_GREY) => CUBE_STRIDES.map(|stride| {
                let level = usize::from((index - FIRST_OF_CUBE) / stride) % CUBE_LEVELS.len();
                CUBE_LEVELS[level]
            }),
            Color::Ansi(index) => [DARKEST_GREY + (index - FIRST_GREY) * GREY_STEP; 3],
        }
    }

    /// Whether dark text would suit it as a background.
    pub(super) fn is_light(self) -> bool {
        mean(self.rgb()) > u8::MAX / 2
    }
}

fn mean(rgb: [u8; 3]) -> u8 {
    (rgb.map(u32::from).iter().sum::<u32>() / 3) as u8
}

/// The closer of the nearest cube colour and the nearest grey. The first 16 are left out: users redefine them.
fn nearest_of_256(rgb: [u8; 3]) -> u8 {
    let mut in_cube = FIRST_OF_CUBE;
    for (channel, stride) in rgb.into_iter().zip(CUBE_STRIDES) {
        let midpoints = CUBE_LEVELS.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let level = midpoints.filter(|&midpoint| channel >= midpoint).count();
        in_cube += level as u8 * stride;
    }
    let grey_steps = mean(rgb).saturating_sub(DARKEST_GREY - GREY_STEP / 2) / GREY_STEP;
    let grey = FIRST_GREY.saturating_add(grey_steps);
    let distance = |index: u8| -> u32 {
        let channels = Color::Ansi(index).rgb().into_iter().zip(rgb);
        channels
            .map(|(left, right)| u32::from(left.abs_diff(right)).pow(2))
            .sum()
    };
    if distance(grey) < distance(in_cube) {
        grey
    } else {
        in_cube
    }
}

/// Chooses by hue. By plain distance every pastel would come out grey.
fn nearest_of_16(rgb: [u8; 3]) -> u8 {
    /// A colour whose channels are closer together than this has no hue to speak of.
    const MIN_CHROMA: u8 = 40;
    /// Halfway between the plain and the bright colours' lit channels.
    const MAX_PLAIN_CHANNEL: u8 = 230;
    let [red, green, blue] = rgb;
    let low = red.min(green).min(blue);
    let high = red.max(green).max(blue);
    if high - low < MIN_CHROMA {
        return match high {
            0..64 => BLACK,
            64..160 => BRIGHT_BLACK,
            160..235 => WHITE,
            _ => BRIGHT_WHITE,
        };
    }
    let mut index = if high > MAX_PLAIN_CHANNEL {
        FIRST_BRIGHT
    } else {
        0
    };
    for (channel, bit) in rgb.into_iter().zip(CHANNEL_BITS) {
        if channel > low.midpoint(high) {
            index |= bit;
        }
    }
    index
}

impl FromStr for Color {
    type Err = ColorError;

    fn from_str(text: &str) -> Result<Color, ColorError> {
        let color = match text.strip_prefix('#') {
            Some(digits) => from_hex(digits),
            None => from_name(text).or(text.parse().ok()).map(Color::Ansi),
        };
        color.ok_or_else(|| ColorError(text.to_owned()))
    }
}

fn from_hex(digits: &str) -> Option<Color> {
    let value_of = |digit: char| Some(digit.to_digit(16)? as u8);
    let digits: Vec<u8> = digits.chars().map(value_of).collect::<Option<_>>()?;
    let byte = |high: usize, low: usize| digits[high] << 4 | digits[low];
    match digits.len() {
        3 => Some(Color::Rgb(byte(0, 0), byte(1, 1), byte(2, 2))),
        6 => Some(Color::Rgb(byte(0, 1), byte(2, 3), byte(4, 5))),
        _ => None,
    }
}

fn from_name(name: &str) -> Option<u8> {
    let plain = |name| Some(NAMES.iter().position(|known| *known == name)? as u8);
    match name.strip_prefix("bright-") {
        Some(name) => Some(FIRST_BRIGHT + plain(name)?),
        None if matches!(name, "gray" | "grey") => Some(BRIGHT_BLACK),
        None => plain(name),
    }
}

impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Color::Ansi(index @ ..FIRST_BRIGHT) => out.write_str(NAMES[usize::from(index)]),
            Color::Ansi(index @ FIRST_BRIGHT..FIRST_OF_CUBE) => {
                write!(out, "bright-{}", Color::Ansi(index - FIRST_BRIGHT))
            }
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
    type Error = ColorError;

    fn try_from(written: Written) -> Result<Color, ColorError> {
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
        type Variables = &'static [(&'static str, &'static str)];
        let cases: [(Variables, ColorDepth); 8] = [
            (
                &[("STY", "1"), ("COLORTERM", "truecolor")],
                ColorDepth::Ansi256,
            ),
            (
                &[
                    ("TERM", "screen"),
                    ("TMUX", "1"),
                    ("COLORTERM", "truecolor"),
                ],
                ColorDepth::True,
            ),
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
                let (_, value) = variables.iter().find(|(known, _)| *known == name)?;
                Some(value.to_string())
            };
            assert_eq!(ColorDepth::from_variables(variable), depth, "{variables:?}");
        }
    }
}
