//! Remembers the style that a theme gives each stack of scopes.

use super::tokenizer::Scopes;
use crate::config::theme::{Style, Theme};

/// Serves the scopes of one tokenizer.
#[derive(Default)]
pub struct Palette {
    /// The theme that `styles` were worked out for.
    theme_id: u64,
    /// By `ScopesId`.
    styles: Vec<Option<Style>>,
}

impl Palette {
    pub fn style(&mut self, scopes: &Scopes, theme: &Theme) -> Style {
        if self.theme_id != theme.id() {
            self.theme_id = theme.id();
            self.styles.clear();
        }
        self.known(scopes)
            .unwrap_or_else(|| self.work_out(scopes, theme))
    }

    fn known(&self, scopes: &Scopes) -> Option<Style> {
        *self.styles.get(scopes.id.index())?
    }

    fn work_out(&mut self, scopes: &Scopes, theme: &Theme) -> Style {
        // A stack is numbered after the stacks around it, so this makes room for those too.
        self.styles
            .resize(self.styles.len().max(scopes.id.index() + 1), None);
        let names = scopes.names();
        let mut style = Style::default();
        let stacks: Vec<&Scopes> = scopes.outwards().collect();
        for (depth, stack) in stacks.into_iter().rev().enumerate() {
            style = *self.styles[stack.id.index()]
                .get_or_insert_with(|| theme.refine(style, &names[..=depth]));
        }
        style
    }
}
