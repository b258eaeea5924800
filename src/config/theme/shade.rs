//! Whether a background is dark or light.

use super::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shade {
    Dark,
    Light,
}

impl Shade {
    pub fn of(background: Color) -> Shade {
        if background.is_light() {
            Shade::Light
        } else {
            Shade::Dark
        }
    }

    /// What to assume of the terminal until it has answered. Some put `FOREGROUND;BACKGROUND` in `COLORFGBG`, as
    /// numbers of the palette.
    pub fn guess() -> Shade {
        let colors = std::env::var("COLORFGBG").unwrap_or_default();
        match colors.rsplit(';').next() {
            // White and bright white.
            Some("7" | "15") => Shade::Light,
            _ => Shade::Dark,
        }
    }

    /// The built-in theme that suits it.
    pub(super) fn theme(self) -> &'static str {
        match self {
            Shade::Dark => "dark",
            Shade::Light => "light",
        }
    }
}
