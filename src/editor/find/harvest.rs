//! What else can be made of the matches: cursors, a new buffer, a filter on lines, a lasting highlight.

use std::ops::Range;

use super::Mode;
use crate::editor::Editor;
use crate::editor::edit::{Edit, Place};
use crate::editor::view::Reveal;
use crate::file::{self, Loaded, Precondition};
use crate::search::{Finder, Query, Subject};
use crate::syntax::HighlightRule;
use crate::text::{Change, Progress, Selection, Selections, counted};

const PIN_COLOURS: usize = 6;

impl Editor {
    /// Closes the form, and runs `work` on the searched text as a job.
    fn harvest<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(
            &Finder,
            &Subject,
            Range<usize>,
            &Progress,
        ) -> Result<T, lariat_engine::SearchError>
        + Send
        + 'static,
        done: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) {
        let subject = self.buffer().subject();
        let range = self.searched_range();
        let has_template =
            self.search.mode == Some(Mode::Replace) && !self.search.template.text.is_empty();
        let Some(finder) = self.leave_with_finder() else {
            return;
        };
        let finder = if has_template {
            finder
        } else {
            self.search.compiled.entry.query.compile().unwrap_or(finder)
        };
        self.search.hide_marks();
        self.run_job(
            "Searching",
            move |progress| work(&finder, &subject, range, progress),
            |editor, result| match result {
                Ok(result) => done(editor, result),
                Err(error) => editor.complain(error.to_string()),
            },
        );
    }

    pub(in crate::editor) fn select_matches(&mut self) {
        let gather = |finder: &Finder, subject: &Subject, range, progress: &Progress| {
            let mut matches = finder.matches(subject, range, progress.token());
            let all =
                std::iter::from_fn(|| matches.next().transpose()).take(Editor::MAX_CURSORS + 1);
            all.map(|found| found.map(Selection::from))
                .collect::<Result<Vec<_>, _>>()
        };
        self.harvest(gather, |editor, all| match all.len() {
            0 => editor.warn("No matches"),
            count if count > Editor::MAX_CURSORS => editor.refuse_cursors(),
            _ => {
                let nearest =
                    all.partition_point(|selection| selection.end() < editor.view().cursor());
                editor.select_in_buffer(
                    Selections::new(all, nearest, &editor.buffer().text),
                    Reveal::Far,
                );
            }
        });
    }

    pub(in crate::editor) fn extract_matches(&mut self) {
        self.harvest(
            |finder, subject, range, progress| finder.extract(subject, range, progress),
            |editor, text| {
                if text.is_empty() {
                    return editor.warn("No matches");
                }
                editor.new_buffer(
                    None,
                    Loaded {
                        text,
                        ..Loaded::default()
                    },
                );
                editor.buffer_mut().name = "matches".into();
            },
        );
    }

    pub(in crate::editor) fn filter_lines(&mut self, keep: bool) {
        let selections = self.view().selections.clone();
        let work = move |finder: &Finder, subject: &Subject, range, progress: &Progress| {
            let (change, removed) = finder.filter_lines(subject, range, keep, progress)?;
            Ok((
                Edit::new(change, Place::Follow).outcome(&subject.text, &selections),
                removed,
            ))
        };
        if self.is_writable() {
            self.harvest(work, |editor, (outcome, removed)| {
                editor.commit(outcome);
                editor.inform(format!("Removed {}", counted(removed, "line")));
            });
        }
    }

    /// The search as a highlight in the next colour.
    fn as_highlight(&mut self) -> Option<HighlightRule> {
        self.leave_with_finder()?;
        self.search.hide_marks();
        let Query {
            pattern,
            flavor,
            ignore_case,
            literal,
            whole_word,
            only_in,
            ..
        } = self.search.compiled.entry.query.clone();
        if let Some(index) = self
            .setup
            .pins
            .iter()
            .position(|pin| pin.pattern == pattern)
        {
            return Some(self.setup.pins.remove(index));
        }
        let taken = self.setup.pins.len() + self.setup.settings.highlights.len();
        let style = self
            .setup
            .theme
            .ui(&format!("pin.{}", taken % PIN_COLOURS + 1));
        let flavor = Some(flavor.name().to_owned());
        let only_in = Some(only_in.join(", ")).filter(|scopes| !scopes.is_empty());
        Some(HighlightRule {
            pattern,
            style,
            flavor,
            ignore_case,
            whole_word,
            literal,
            only_in,
            ..HighlightRule::default()
        })
    }

    pub(in crate::editor) fn pin_search(&mut self) {
        let Some(rule) = self.as_highlight() else {
            return;
        };
        self.setup.pins.push(rule);
        self.pins_changed();
        self.inform("Pinned; save-highlight keeps it in the settings");
    }

    pub(in crate::editor) fn pins_changed(&mut self) {
        self.buffers
            .iter_mut()
            .for_each(|buffer| buffer.overlay = self.setup.overlay(buffer.path.as_deref()));
    }

    /// Appends the search to the settings file, whose every other byte stays as it is.
    pub(in crate::editor) fn save_highlight(&mut self) {
        let Some(rule) = self.as_highlight() else {
            return;
        };
        let dirs = self.setup.dirs.clone();
        let work =
            move |progress: &Progress| -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
                let path = dirs
                    .settings_file()
                    .ok_or("there is no folder for settings")?;
                let toml::Value::Table(keys) = toml::Value::try_from(&rule)? else {
                    return Err("it is not a table".into());
                };
                let lines: String = keys
                    .iter()
                    .map(|(key, value)| format!("{key} = {value}\n"))
                    .collect();
                path.parent().map(std::fs::create_dir_all).transpose()?;
                let Loaded {
                    text,
                    format,
                    stamp,
                    ..
                } = file::load(&path, None, progress).map_err(|error| error.to_string())?;
                let entry = format
                    .ending
                    .restyle(&format!("\n[[highlight]]\n{lines}"))
                    .into_owned();
                let text = text.apply(&Change::single(text.len()..text.len(), &entry));
                file::save(
                    &path,
                    &text,
                    &format,
                    Precondition::Unchanged(stamp),
                    dirs.state.as_deref(),
                    progress,
                )
                .map_err(|error| error.to_string())?;
                Ok(())
            };
        self.run_job("Saving", work, |editor, result| match result {
            Ok(()) => {
                editor.disk.reload_notice = Some("The highlight is in your settings");
                editor.reload_setup();
            }
            Err(cause) => editor.complain(format!("Highlight not saved: {cause}")),
        });
    }
}
