//! Rewrites a pattern together with its template in another flavor.
//!
//! The template's parts become [`items::Item`]s, which hold only what the target's language has. `case` then puts their
//! changes of case into the target's terms, and `write` spells them.

mod case;
mod items;
mod write;

use super::Template;
use crate::syntax::parse_error::ParseError;
use crate::syntax::{Style, TranslatedPattern, translate_in_style};
use crate::{Error, Flavor, Regex, RegexBuilder};
use items::Converter;

/// A pattern, and perhaps its template, rewritten for another flavor.
///
/// ```
/// use lariat_engine::{Flavor, Translation};
///
/// let translation = Translation::idiomatic(r"\b(?<word>\w+)!", Flavor::Pcre, Flavor::Vim)?
///     .with_template(r"${word} & co\n")?;
/// assert_eq!(translation.pattern(), r"\<\(\w\+\)!");
/// assert_eq!(translation.template(), Some(r"\1 \& co\r"));
/// assert!(translation.notes().iter().any(|note| note.contains(r#"`\w` in vim does not match "é""#)));
/// # Ok::<(), lariat_engine::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Translation {
    source: String,
    from: Flavor,
    to: Flavor,
    style: Style,
    pattern: TranslatedPattern,
    template: Option<String>,
    /// The pattern's, then the template's.
    notes: Vec<String>,
}

impl Translation {
    /// The translation that [`translate`](crate::translate) gives: the same matches, rare characters included.
    ///
    /// # Errors
    ///
    /// As for [`translate`](crate::translate).
    pub fn exact(pattern: &str, from: Flavor, to: Flavor) -> Result<Self, Error> {
        Self::new(pattern, from, to, Style::Exact)
    }

    /// The translation that a person would write: `\w` stays `\w`, although the flavors disagree on some characters.
    ///
    /// The [notes](Self::notes) say where it differs from the exact one. Its groups may have other numbers.
    ///
    /// # Errors
    ///
    /// If the pattern is not valid in `from`, or has a part to which nothing in `to` comes close.
    pub fn idiomatic(pattern: &str, from: Flavor, to: Flavor) -> Result<Self, Error> {
        Self::new(pattern, from, to, Style::Idiomatic)
    }

    fn new(source: &str, from: Flavor, to: Flavor, style: Style) -> Result<Self, Error> {
        let pattern = translate_in_style(source, from, to, style)?;
        Ok(Self {
            source: source.to_owned(),
            from,
            to,
            style,
            notes: pattern.notes.clone(),
            pattern,
            template: None,
        })
    }

    /// Translates a template of the original pattern, for use with the translated one.
    ///
    /// # Errors
    ///
    /// If the template is not valid, or has a part that the target's templates cannot say. The span is in `template`.
    pub fn with_template(mut self, template: &str) -> Result<Self, Error> {
        let original = compile(&self.source, self.from, template)?;
        let parsed = Template::new(template, &original)?;
        self.notes.clone_from(&self.pattern.notes);
        if self.from == self.to {
            self.template = Some(template.to_owned());
            return Ok(self);
        }
        let target = compile(self.pattern(), self.to, template)?;
        let mut notes = Vec::new();
        let written = self
            .rewrite(&parsed, &target, &mut notes)
            .map_err(|error| Error::new(error, template))?;
        // Escapes can make it longer than a template may be.
        Template::new(&written, &target)
            .map_err(|error| about_all_of(template, self.to, &error))?;
        self.notes.append(&mut notes);
        self.template = Some(written);
        Ok(self)
    }

    fn rewrite(
        &self,
        template: &Template,
        target: &Regex,
        notes: &mut Vec<String>,
    ) -> Result<String, ParseError> {
        let mut converter = Converter::new(self.from, target, self.style, &self.pattern.groups);
        let items = converter.items(&template.parts)?;
        notes.append(&mut converter.notes);
        let items = case::adapt(items, self.from, self.to, notes)?;
        write::template(&items, target)
    }

    /// The translated pattern.
    pub fn pattern(&self) -> &str {
        &self.pattern.text
    }

    /// The translated template, if [one was given](Self::with_template).
    pub fn template(&self) -> Option<&str> {
        self.template.as_deref()
    }

    /// Where the translation can give another result than the original. Each note is one line without control
    /// characters. The wording may change between versions.
    ///
    /// An exact translation has notes only on the habits of a tool, such as sed's seeing one line at a time.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// A pattern that parses can still be too large to compile. The error then has to mark the template.
fn compile(pattern: &str, flavor: Flavor, template: &str) -> Result<Regex, Error> {
    let built = RegexBuilder::new(pattern).flavor(flavor).build();
    built.map_err(|error| about_all_of(template, flavor, &error))
}

fn about_all_of(template: &str, flavor: Flavor, error: &Error) -> Error {
    Error::new(
        items::refusal(flavor, &(0..template.len()), error.message()),
        template,
    )
}
