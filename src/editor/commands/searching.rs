//! The commands of find and replace, and the choosers for their options. `editor::find` does the work.

use lariat_engine::{Flavor, escape, translate};

use super::Scope::{Page, Project, Replace, Results, Search};
use super::{Command, command};
use crate::editor::Editor;
use crate::editor::dialogs::Item;
use crate::editor::edit::Edit;
use crate::editor::find::{Case, Mode, Part};

pub const COMMANDS: &[Command] = &[
    command("find", Page, "Find as you type", |editor| {
        editor.open_search(Mode::Find)
    }),
    command("replace", Page, "Replace, with a live preview", |editor| {
        editor.open_search(Mode::Replace)
    }),
    command(
        "project-search",
        Page,
        "Find and replace in all the project's files",
        |editor| editor.open_search(Mode::Project),
    ),
    command(
        "next-match",
        Page,
        "Go to the next match, or skip this one",
        |editor| editor.step_match(false),
    ),
    command(
        "previous-match",
        Page,
        "Go to the previous match",
        |editor| editor.step_match(true),
    ),
    command(
        "replace-one",
        Replace,
        "Replace this match and move on",
        Editor::replace_one,
    ),
    command(
        "replace-all",
        Replace,
        "Replace every match",
        Editor::replace_all,
    ),
    command(
        "toggle-regex",
        Search,
        "Take the pattern as a regex, or literally",
        |editor| {
            editor.search.adjust(|options| options.literal ^= true);
        },
    ),
    command(
        "toggle-case",
        Search,
        "Heed case, ignore it, or heed it only with a capital",
        |editor| {
            editor.search.set_case(match editor.search.case() {
                Case::Smart => Case::Heed,
                Case::Heed => Case::Ignore,
                Case::Ignore => Case::Smart,
            });
        },
    ),
    command("toggle-word", Search, "Match whole words only", |editor| {
        editor.search.adjust(|options| options.whole_word ^= true)
    }),
    command(
        "toggle-preserve-case",
        Search,
        "Give each replacement the case of its match",
        |editor| {
            editor
                .search
                .adjust(|options| options.preserve_case ^= true);
            editor
                .search
                .set_case(if editor.search.options.preserve_case {
                    Case::Ignore
                } else {
                    Case::Heed
                });
        },
    ),
    command(
        "toggle-in-selection",
        Search,
        "Search only what was selected",
        Editor::toggle_in_selection,
    ),
    command(
        "toggle-explain",
        Search,
        "Explain the pattern and show the match's groups",
        Editor::toggle_explaining,
    ),
    command(
        "choose-flavor",
        Search,
        "Choose the dialect of the pattern",
        |editor| {
            pick_flavor(editor, "Flavor", |editor, flavor| {
                editor.search.adjust(|options| options.flavor = flavor)
            });
        },
    ),
    command(
        "convert-pattern",
        Search,
        "Rewrite the pattern in another flavor",
        |editor| pick_flavor(editor, "Convert to", convert),
    ),
    command(
        "choose-scope",
        Search,
        "Match only in, or never in, comments, strings or any scope",
        choose_scope,
    ),
    command("next-field", Search, "Go to the next field", |editor| {
        editor.step_focus(true)
    }),
    command(
        "previous-field",
        Search,
        "Go to the previous field",
        |editor| editor.step_focus(false),
    ),
    command(
        "field-line-break",
        Search,
        "Put a line break in the field",
        |editor| {
            if editor.field().is_some() {
                editor.apply(Edit::each(editor.selections(), |selection| {
                    (selection.range(), "\n")
                }));
            }
        },
    ),
    command(
        "older-search",
        Search,
        "Bring back an older search",
        |editor| browse(editor, true),
    ),
    command(
        "newer-search",
        Search,
        "Bring back a newer search",
        |editor| browse(editor, false),
    ),
    command(
        "save-search",
        Search,
        "Save this search under a name",
        Editor::save_search,
    ),
    command(
        "saved-search",
        Page,
        "Run a saved search",
        Editor::pick_saved_search,
    ),
    command(
        "select-matches",
        Page,
        "Put a cursor on each match",
        Editor::select_matches,
    ),
    command(
        "extract-matches",
        Page,
        "Copy the matches, through the template, to a new buffer",
        Editor::extract_matches,
    ),
    command(
        "keep-matching-lines",
        Page,
        "Delete the lines without a match",
        |editor| editor.filter_lines(true),
    ),
    command(
        "delete-matching-lines",
        Page,
        "Delete the lines with a match",
        |editor| editor.filter_lines(false),
    ),
    command(
        "pin-highlight",
        Page,
        "Keep the search's matches coloured",
        Editor::pin_search,
    ),
    command(
        "save-highlight",
        Page,
        "Add the search to the settings as a highlight",
        Editor::save_highlight,
    ),
    command(
        "unpin-highlights",
        Page,
        "Remove the pinned highlights",
        |editor| {
            editor.setup.pins.clear();
            editor.pins_changed();
        },
    ),
    command(
        "toggle-result",
        Results,
        "Tick or untick this match or file",
        |editor| editor.search.project.toggle(),
    ),
    command(
        "toggle-all-results",
        Results,
        "Tick or untick every match",
        |editor| editor.search.project.toggle_all(),
    ),
    command(
        "apply-replacements",
        Project,
        "Replace the ticked matches in the project",
        Editor::ask_to_apply,
    ),
    command(
        "undo-project-replace",
        Page,
        "Take back the last replacement across files",
        Editor::undo_project_replace,
    ),
];

/// In the results, the same keys move through the list.
fn browse(editor: &mut Editor, older: bool) {
    if editor.search.focus == Part::Results {
        editor.step_list(if older { -1 } else { 1 });
    } else {
        editor.browse_history(older);
    }
}

fn pick_flavor(editor: &mut Editor, title: &'static str, then: fn(&mut Editor, Flavor)) {
    let users = |flavor: &Flavor| match flavor {
        Flavor::Pcre => "Perl, PHP, grep -P",
        Flavor::TextMate => "Oniguruma, Ruby, VS Code grammars",
        Flavor::BBEdit => "BBEdit, TextWrangler",
        Flavor::NEdit => "NEdit",
        Flavor::Are => "PostgreSQL, Tcl, POSIX",
        Flavor::Java => "Java, Kotlin, IntelliJ",
        _ => "",
    };
    editor.pick(
        title,
        Flavor::ALL
            .iter()
            .map(|flavor| Item::new(flavor.name(), users(flavor)))
            .collect(),
        move |editor, name| {
            if let Ok(flavor) = name.to_string_lossy().parse() {
                then(editor, flavor);
            }
        },
    );
}

fn convert(editor: &mut Editor, flavor: Flavor) {
    let pattern = editor.search.pattern.value();
    let options = &editor.search.options;
    let converted = if options.literal {
        Ok(escape(&pattern, flavor))
    } else {
        translate(&pattern, options.flavor, flavor)
    };
    match converted {
        Ok(converted) => {
            editor.search.pattern.set(&converted);
            editor
                .search
                .adjust(|options| (options.flavor, options.literal) = (flavor, false));
            if !editor.search.template.text.is_empty() {
                editor.warn(format!(
                    "The pattern is converted; the template is not, and is now read as {flavor}"
                ));
            }
        }
        Err(error) => editor.complain(format!("Not converted: {}", error.message())),
    }
}

fn choose_scope(editor: &mut Editor) {
    /// A label, whether it excludes, and its selectors; with none, they are asked for.
    const SCOPES: [(&str, bool, Option<&[&str]>); 8] = [
        ("anywhere", false, Some(&[])),
        ("in code", true, Some(&["comment", "string"])),
        ("in comments", false, Some(&["comment"])),
        ("in strings", false, Some(&["string"])),
        ("not in comments", true, Some(&["comment"])),
        ("not in strings", true, Some(&["string"])),
        ("in a scope…", false, None),
        ("not in a scope…", true, None),
    ];
    fn set(editor: &mut Editor, excludes: bool, selectors: Vec<String>) {
        editor.search.adjust(|options| {
            (options.only_in, options.not_in) = if excludes {
                (Vec::new(), selectors)
            } else {
                (selectors, Vec::new())
            }
        });
    }
    editor.pick(
        "Match",
        SCOPES
            .iter()
            .map(|(label, ..)| Item::new(label, ""))
            .collect(),
        |editor, chosen| match SCOPES.iter().find(|(label, ..)| chosen == *label) {
            Some(&(_, excludes, Some(selectors))) => set(
                editor,
                excludes,
                selectors.iter().map(|&selector| selector.into()).collect(),
            ),
            Some(&(_, excludes, None)) => {
                editor.prompt("Scope selector", "", move |editor, typed| {
                    set(
                        editor,
                        excludes,
                        Some(typed)
                            .filter(|typed| !typed.trim().is_empty())
                            .into_iter()
                            .collect(),
                    );
                })
            }
            None => {}
        },
    );
}
