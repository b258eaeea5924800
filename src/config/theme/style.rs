//! How a piece of text looks: two colours and a few attributes, which stack in layers.

use serde::{Deserialize, Serialize};

use super::color::{Color, ColorDepth};

/// A missing colour shows the layer below, and in the end the terminal's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(from = "Paint", into = "Paint")]
pub struct Style {
    pub fg: Option<Color>,
    pub bg: Option<Color>,
    pub bold: bool,
    pub dim: bool,
    pub italic: bool,
    pub underline: bool,
    pub strike: bool,
    pub reverse: bool,
}

/// A style as it is written in a file, where an attribute can also be switched off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a style such as { fg = \"red\", bold = true }"
)]
pub struct Paint {
    pub fg: Option<Color>,
    pub bg: Option<Color>,
    pub bold: Option<bool>,
    pub dim: Option<bool>,
    pub italic: Option<bool>,
    pub underline: Option<bool>,
    pub strike: Option<bool>,
    pub reverse: Option<bool>,
}

impl Style {
    /// This style laid over `base`: its colours win, and the attributes add up.
    pub fn over(self, base: Style) -> Style {
        Paint::from(self).over(base)
    }

    /// The same style in the colours that a terminal of this depth has.
    pub fn degrade(self, depth: ColorDepth) -> Style {
        let degrade = |color: Option<Color>| color?.degrade(depth);
        Style {
            fg: degrade(self.fg),
            bg: degrade(self.bg),
            ..self
        }
    }
}

impl Paint {
    pub(super) fn over(self, base: Style) -> Style {
        Style {
            fg: self.fg.or(base.fg),
            bg: self.bg.or(base.bg),
            bold: self.bold.unwrap_or(base.bold),
            dim: self.dim.unwrap_or(base.dim),
            italic: self.italic.unwrap_or(base.italic),
            underline: self.underline.unwrap_or(base.underline),
            strike: self.strike.unwrap_or(base.strike),
            reverse: self.reverse.unwrap_or(base.reverse),
        }
    }
}

impl From<Paint> for Style {
    fn from(paint: Paint) -> Style {
        paint.over(Style::default())
    }
}

impl From<Style> for Paint {
    fn from(style: Style) -> Paint {
        let on = |attribute: bool| attribute.then_some(true);
        Paint {
            fg: style.fg,
            bg: style.bg,
            bold: on(style.bold),
            dim: on(style.dim),
            italic: on(style.italic),
            underline: on(style.underline),
            strike: on(style.strike),
            reverse: on(style.reverse),
        }
    }
}
