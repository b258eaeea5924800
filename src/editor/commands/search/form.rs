//! The search form's options, its saved searches, and getting a finder out of it.

use lariat_engine::Flavor;

use super::choosing::{self, Choice};
use super::convert;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::{Item, Prompt};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::SearchMode;
use crate::editor::search::CaseRule;
use crate::search::{Finder, Query};

/// The finder for the form as it stands. The form goes into the history.
pub fn ready_finder(context: &mut Context) -> Result<Finder, CommandError> {
    match context.search.finder(&context.workspace)? {
        Some(finder) => Ok(finder),
        None if context.search.mode().is_some() => Err(CommandError::EmptyPattern),
        None => Err(CommandError::NoSearchYet {
            how: context.how_to("find"),
        }),
    }
}

/// As `ready_finder`. It closes the form, and leaves the matches marked.
pub fn leave_with_finder(context: &mut Context) -> Result<Finder, CommandError> {
    let finder = ready_finder(context)?;
    context.search.accept(&mut context.workspace);
    Ok(finder)
}

/// Opens the form. An argument becomes its pattern.
pub fn open(context: &mut Context, action: &Action, mode: SearchMode) -> CommandResult {
    context.search.open(mode, &mut context.workspace);
    if let Some(pattern) = &action.argument {
        context.search.form_mut().set_pattern(pattern);
    }
    Ok(())
}

pub fn toggle(context: &mut Context, option: fn(&mut Query) -> &mut bool) -> CommandResult {
    let is_on = option(context.search.form_mut().options_mut());
    *is_on = !*is_on;
    Ok(())
}

pub fn toggle_case(context: &mut Context, _: &Action) -> CommandResult {
    let form = context.search.form_mut();
    form.set_case(match form.case() {
        CaseRule::Smart => CaseRule::Heed,
        CaseRule::Heed => CaseRule::Ignore,
        CaseRule::Ignore => CaseRule::Smart,
    });
    Ok(())
}

/// Keeping case is of use only where case is ignored, so the two go together.
pub fn toggle_preserve_case(context: &mut Context, _: &Action) -> CommandResult {
    toggle(context, |options| &mut options.preserve_case)?;
    let form = context.search.form_mut();
    form.set_case(if form.options().preserve_case {
        CaseRule::Ignore
    } else {
        CaseRule::Heed
    });
    Ok(())
}

pub fn toggle_preserve_naming(context: &mut Context, _: &Action) -> CommandResult {
    toggle(context, |options| &mut options.preserve_naming)
}

pub fn toggle_explain(context: &mut Context, _: &Action) -> CommandResult {
    context.search.form_mut().toggle_explaining();
    Ok(())
}

fn flavor_options() -> Vec<(Item, Flavor)> {
    let users = |flavor| match flavor {
        Flavor::Pcre => "Perl, PHP, grep -P",
        Flavor::TextMate => "Oniguruma, Ruby, VS Code grammars",
        Flavor::BBEdit => "BBEdit, TextWrangler",
        Flavor::NEdit => "NEdit",
        Flavor::Are => "PostgreSQL, Tcl, POSIX",
        Flavor::Java => "Java, Kotlin, IntelliJ",
        Flavor::Vim => "Vim, Neovim",
        Flavor::Sed => "sed, grep",
        Flavor::Ere => "sed -E, grep -E, awk",
        Flavor::JavaScript => "JavaScript, VS Code",
        Flavor::Python => "Python",
        Flavor::Boost => "Notepad++, Sublime Text",
        _ => "",
    };
    Flavor::ALL
        .iter()
        .map(|&flavor| (Item::new(flavor.name(), users(flavor)), flavor))
        .collect()
}

pub fn choose_flavor(context: &mut Context, action: &Action) -> CommandResult {
    context.ask_choice(action, "Flavor", flavor_options(), |context, flavor| {
        context.search.form_mut().options_mut().flavor = flavor;
        Ok(())
    })
}

pub fn convert_pattern(context: &mut Context, action: &Action) -> CommandResult {
    context.ask_choice(
        action,
        "Convert to",
        flavor_options(),
        convert::convert_form,
    )
}

/// Whether scope selectors say where matches may be, or where they may not.
#[derive(Clone, Copy)]
enum ScopeRule {
    OnlyIn,
    NotIn,
}

struct ScopeOption {
    label: &'static str,
    rule: ScopeRule,
    /// `None` if the user is asked for one.
    selectors: Option<&'static [&'static str]>,
}

const SCOPE_OPTIONS: [ScopeOption; 8] = {
    use ScopeRule::{NotIn, OnlyIn};
    const fn option(
        label: &'static str,
        rule: ScopeRule,
        selectors: Option<&'static [&'static str]>,
    ) -> ScopeOption {
        ScopeOption {
            label,
            rule,
            selectors,
        }
    }
    [
        option("anywhere", OnlyIn, Some(&[])),
        option("in code", NotIn, Some(&["comment", "string"])),
        option("in comments", OnlyIn, Some(&["comment"])),
        option("in strings", OnlyIn, Some(&["string"])),
        option("not in comments", NotIn, Some(&["comment"])),
        option("not in strings", NotIn, Some(&["string"])),
        option("in a scope…", OnlyIn, None),
        option("not in a scope…", NotIn, None),
    ]
};

/// A row of the list that says where to match.
enum MatchOption {
    Scope(ScopeOption),
    Choice(Choice),
}

/// The list has the scopes, and then the other ways to choose, so that the form needs only one button for them all.
pub fn choose_scope(context: &mut Context, action: &Action) -> CommandResult {
    let query = context.search.form().options();
    let scopes =
        SCOPE_OPTIONS.map(|option| (Item::new(option.label, ""), MatchOption::Scope(option)));
    let choices = Choice::ALL.map(|choice| {
        (
            Item::new(choice.label(), choice.value(query)),
            MatchOption::Choice(choice),
        )
    });
    let options = scopes.into_iter().chain(choices).collect();
    let unanswered = Action::new(action.command);
    context.ask_choice(action, "Match", options, move |context, option| {
        let ScopeOption {
            rule, selectors, ..
        } = match option {
            MatchOption::Choice(choice) => return choice.ask(context, &unanswered),
            MatchOption::Scope(option) => option,
        };
        match selectors {
            Some([]) => {
                set_scopes(context, rule, &[]);
                choosing::clear(context.search.form_mut().options_mut());
            }
            Some(selectors) => set_scopes(context, rule, selectors),
            None => {
                context
                    .dialogs
                    .prompt(Prompt::new("Scope selector", ""), move |context, typed| {
                        set_scopes(context, rule, &[&typed]);
                        Ok(())
                    })
            }
        }
        Ok(())
    })
}

fn set_scopes(context: &mut Context, rule: ScopeRule, selectors: &[&str]) {
    let selectors = selectors
        .iter()
        .filter(|selector| !selector.trim().is_empty())
        .map(ToString::to_string)
        .collect();
    let options = context.search.form_mut().options_mut();
    options.only_in.clear();
    options.not_in.clear();
    match rule {
        ScopeRule::OnlyIn => options.only_in = selectors,
        ScopeRule::NotIn => options.not_in = selectors,
    }
}

pub fn save_search(context: &mut Context, action: &Action) -> CommandResult {
    ready_finder(context)?;
    context.ask_text(
        action,
        Prompt::new("Name this search", ""),
        |context, typed| {
            let name = typed.trim();
            let entry = context.search.form().entry();
            context
                .search
                .history()
                .save_as(name, entry)
                .map_err(CommandError::SearchNotSaved)?;
            context
                .messages
                .inform(format!("Saved; on the command line it is --saved {name}"));
            Ok(())
        },
    )
}

pub fn recall_saved_search(context: &mut Context, action: &Action) -> CommandResult {
    let saved = context.search.history().saved()?;
    if saved.is_empty() {
        return Err(CommandError::NoSavedSearches);
    }
    let options = saved
        .into_iter()
        .map(|(name, entry)| (Item::new(name, &entry.query.pattern), entry));
    context.ask_choice(
        action,
        "Saved search",
        options.collect(),
        |context, entry| {
            if context.search.mode() != Some(SearchMode::Project) {
                let mode = if entry.template.is_some() {
                    SearchMode::Replace
                } else {
                    SearchMode::Find
                };
                context.search.open(mode, &mut context.workspace);
            }
            context.search.form_mut().fill(&entry);
            Ok(())
        },
    )
}
