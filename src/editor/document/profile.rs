//! All that follows from a document's name, its text and the configuration: its language, how it is
//! indented, and how it is coloured.

use std::path::Path;

use crate::config::{Editing, Problem};
use crate::editor::setup::Setup;
use crate::editor::task::Waker;
use crate::syntax::indent::Unit;
use crate::syntax::{HighlightPatterns, Highlighter, Language, Probe};
use crate::text::Text;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum LanguageChoice {
    /// By the file's name or its first line.
    #[default]
    Detected,
    Named(String),
    PlainText,
}

pub struct Profile {
    pub language: Option<Language>,
    pub editing: Editing,
    pub indent: Unit,
    pub highlighter: Highlighter,
    pub probe: Probe,
    pub patterns: HighlightPatterns,
    /// The mistakes in `.editorconfig`.
    pub problems: Vec<Problem>,
}

impl Profile {
    pub fn new(
        path: Option<&Path>,
        text: &Text,
        choice: &LanguageChoice,
        setup: &Setup,
        waker: &Waker,
    ) -> Profile {
        let language = match choice {
            LanguageChoice::Detected => setup.languages().detect_in(path, text),
            LanguageChoice::Named(name) => setup.languages().by_name(name),
            LanguageChoice::PlainText => None,
        };
        let conventions = setup.conventions(path, language.as_ref());
        Profile {
            editing: conventions.editing,
            indent: Unit::choose(
                text,
                language.as_ref(),
                &conventions.editing,
                &conventions.editorconfig,
            ),
            highlighter: Highlighter::new(language.clone(), text, waker.clone()),
            probe: Probe::default(),
            patterns: setup.highlight_patterns(path),
            problems: conventions.problems,
            language,
        }
    }
}
