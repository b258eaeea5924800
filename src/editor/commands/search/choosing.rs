//! The form's options that choose among the matches, and its further pairs.

use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::Prompt;
use crate::editor::error::{CommandError, CommandResult};
use crate::search::{Pair, Query, read_table};

/// Each is a command, and a row of the list that `choose-scope` opens.
#[derive(Clone, Copy)]
pub enum Choice {
    Lines,
    Where,
    Unless,
    Within,
    Nth,
}

impl Choice {
    pub const ALL: [Choice; 5] = [
        Choice::Where,
        Choice::Unless,
        Choice::Within,
        Choice::Nth,
        Choice::Lines,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Choice::Lines => "each line on its own",
            Choice::Where => "where the line matches…",
            Choice::Unless => "unless the line matches…",
            Choice::Within => "within the matches of…",
            Choice::Nth => "the nth match…",
        }
    }

    /// Empty if it is not set.
    pub fn value(self, options: &Query) -> String {
        let value = match self {
            Choice::Lines => options.lines.then(|| "on".to_owned()),
            Choice::Where => options.only_where.last().cloned(),
            Choice::Unless => options.unless.last().cloned(),
            Choice::Within => options.within.clone(),
            Choice::Nth => options.nth.as_ref().map(ToString::to_string),
        };
        value.unwrap_or_default()
    }

    /// An empty answer turns the option off.
    pub fn ask(self, context: &mut Context, action: &Action) -> CommandResult {
        let label = match self {
            Choice::Lines => return super::form::toggle(context, |options| &mut options.lines),
            Choice::Where => "Only on lines that match",
            Choice::Unless => "Not on lines that match",
            Choice::Within => "Only within matches of",
            Choice::Nth => "Which (2, 1-3, last)",
        };
        let prompt = Prompt::new(label, &self.value(context.search.form().options()));
        context.ask_text(
            action,
            prompt.with_text_selected(),
            move |context, typed| {
                let answer = (!typed.is_empty()).then_some(typed);
                let options = context.search.form_mut().options_mut();
                // A saved search may have several patterns for its lines, of which the prompt has shown the last.
                let set_last = |patterns: &mut Vec<String>, answer| {
                    patterns.pop();
                    patterns.extend(answer);
                };
                match self {
                    Choice::Where => set_last(&mut options.only_where, answer),
                    Choice::Unless => set_last(&mut options.unless, answer),
                    Choice::Within => options.within = answer,
                    Choice::Nth => options.nth = answer.map(|typed| typed.parse()).transpose()?,
                    Choice::Lines => {}
                }
                Ok(())
            },
        )
    }
}

pub fn clear(options: &mut Query) {
    options.lines = false;
    options.whole_line = false;
    options.only_where.clear();
    options.unless.clear();
    options.within = None;
    options.nth = None;
}

pub fn add_pair(context: &mut Context, _: &Action) -> CommandResult {
    context
        .dialogs
        .prompt(Prompt::new("Also find", ""), |context, pattern| {
            if pattern.is_empty() {
                return Err(CommandError::EmptyPattern);
            }
            context.dialogs.prompt(
                Prompt::new("And replace it with", ""),
                |context, template| {
                    let mut pairs = context.search.form().options().pairs.to_vec();
                    pairs.push(Pair { pattern, template });
                    context.search.form_mut().options_mut().pairs = pairs.into();
                    Ok(())
                },
            );
            Ok(())
        });
    Ok(())
}

/// The table's first row goes into the fields, and the others are the further pairs.
pub fn load_pairs(context: &mut Context, action: &Action) -> CommandResult {
    context.ask_path(
        action,
        Prompt::for_path("Table of pairs", ""),
        |context, path| {
            let mut search = context.search.form().entry();
            let work = move |_: &_| {
                let table = read_table(&path)?;
                let mut pairs: Vec<Pair> = table.rows.into_iter().map(|row| row.pair).collect();
                let first = pairs.remove(0);
                search.query.pattern = first.pattern;
                search.template = Some(first.template);
                search.query.pairs = pairs.into();
                // The pairs keep what is compiled here. The form shows any mistake.
                drop(search.query.compile());
                Ok((search, table.guess))
            };
            context.run_job(
                "Reading",
                work,
                |context, loaded: Result<_, CommandError>| {
                    let (search, guess) = loaded?;
                    context.search.form_mut().fill(&search);
                    if let Some(guess) = guess {
                        context.messages.warn(guess.to_string());
                    }
                    Ok(())
                },
            )
        },
    )
}

pub fn clear_pairs(context: &mut Context, _: &Action) -> CommandResult {
    context.search.form_mut().options_mut().pairs = Default::default();
    Ok(())
}
