//! `:set`, for those of Vim's options that have a setting here, and the commands that list things.
//! What is set lasts until the settings are next read.

use std::ops::RangeInclusive;

use super::Call;
use crate::config::{Action, WIDTHS, suggestion};
use crate::editor::commands::modal::{change, registers};
use crate::editor::context::Context;
use crate::editor::document::Access;
use crate::editor::error::{CommandResult, ViError};
use crate::editor::playback::Cue;
use crate::editor::search::CaseRule;
use crate::editor::view::Reveal;
use crate::text::{LineEnding, printable};

/// So much of a register is listed.
const LISTED_CHARACTERS: usize = 60;

enum Kind {
    Switch(fn(&Context) -> bool, fn(&mut Context, bool)),
    Number(
        RangeInclusive<usize>,
        fn(&Context) -> usize,
        fn(&mut Context, usize),
    ),
    /// One of lariat's commands takes the value.
    Word(&'static str, fn(&Context) -> String),
}

struct Setting {
    /// Vim's, its short form, and lariat's own.
    names: &'static [&'static str],
    kind: Kind,
}

/// A switch among the settings of a document.
macro_rules! editing {
    ($field:ident) => {
        Kind::Switch(
            |context| context.document().editing().$field,
            |context, is_on| context.workspace.document_mut().editing_mut().$field = is_on,
        )
    };
}

fn case_rule(context: &Context) -> CaseRule {
    context.search.form().case_for_finding()
}

/// As in Vim, `smartcase` counts only with `ignorecase`.
fn ignore_case(context: &mut Context) {
    let rule = if context.modal.has_smart_case {
        CaseRule::Smart
    } else {
        CaseRule::Ignore
    };
    context.search.form_mut().set_case_for_finding(rule);
}

const SETTINGS: &[Setting] = &[
    Setting {
        names: &["number", "nu", "line_numbers"],
        kind: editing!(line_numbers),
    },
    Setting {
        names: &["wrap", "soft_wrap"],
        kind: editing!(soft_wrap),
    },
    Setting {
        names: &["list", "show_whitespace"],
        kind: editing!(show_whitespace),
    },
    Setting {
        names: &["autoindent", "ai", "auto_indent"],
        kind: editing!(auto_indent),
    },
    Setting {
        names: &["expandtab", "et"],
        kind: Kind::Switch(
            |context| !context.document().indent().tabs,
            |context, is_on| context.workspace.document_mut().indent_mut().tabs = !is_on,
        ),
    },
    Setting {
        names: &["shiftwidth", "sw", "softtabstop", "sts", "indent_width"],
        kind: Kind::Number(
            WIDTHS,
            |context| context.document().indent().width,
            |context, width| context.workspace.document_mut().indent_mut().width = width,
        ),
    },
    Setting {
        names: &["tabstop", "ts", "tab_width"],
        kind: Kind::Number(
            WIDTHS,
            |context| context.document().indent().tab_width,
            |context, width| context.workspace.document_mut().indent_mut().tab_width = width,
        ),
    },
    Setting {
        names: &["textwidth", "tw", "max_line_length"],
        kind: Kind::Number(
            0..=10_000,
            |context| context.document().editing().max_line_length.unwrap_or(0),
            |context, width| {
                context
                    .workspace
                    .document_mut()
                    .editing_mut()
                    .max_line_length = (width > 0).then_some(width)
            },
        ),
    },
    Setting {
        names: &["scrolloff", "so", "scroll_margin"],
        kind: Kind::Number(
            0..=1000,
            |context| context.setup.settings().scroll_margin,
            |context, rows| context.setup.settings_mut().scroll_margin = rows,
        ),
    },
    Setting {
        names: &["ignorecase", "ic"],
        kind: Kind::Switch(
            |context| case_rule(context) != CaseRule::Heed,
            |context, is_on| {
                if is_on {
                    ignore_case(context);
                } else {
                    context
                        .search
                        .form_mut()
                        .set_case_for_finding(CaseRule::Heed);
                }
            },
        ),
    },
    Setting {
        names: &["smartcase", "scs"],
        kind: Kind::Switch(
            |context| context.modal.has_smart_case,
            |context, is_on| {
                context.modal.has_smart_case = is_on;
                if case_rule(context) != CaseRule::Heed {
                    ignore_case(context);
                }
            },
        ),
    },
    Setting {
        names: &["readonly", "ro"],
        kind: Kind::Switch(
            |context| context.check_writable().is_err(),
            |context, is_on| {
                let access = if is_on {
                    Access::ReadOnly
                } else {
                    Access::Writable
                };
                context.workspace.document_mut().set_access(access);
            },
        ),
    },
    Setting {
        names: &["mouse"],
        kind: Kind::Switch(
            |context| context.setup.settings().mouse,
            |context, is_on| context.setup.settings_mut().mouse = is_on,
        ),
    },
    Setting {
        names: &["filetype", "ft", "syntax", "syn"],
        kind: Kind::Word("choose-language", |context| {
            context
                .document()
                .language()
                .map_or("plain text", |it| it.name())
                .to_owned()
        }),
    },
    Setting {
        names: &["fileformat", "ff", "end_of_line"],
        kind: Kind::Word("convert-line-endings", |context| {
            context.document().format().ending.name().to_owned()
        }),
    },
    Setting {
        names: &["fileencoding", "fenc", "charset"],
        kind: Kind::Word("convert-encoding", |context| {
            context.document().format().label()
        }),
    },
    Setting {
        names: &["theme"],
        kind: Kind::Word("choose-theme", |context| {
            context.setup.settings().theme.clone()
        }),
    },
];

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    SETTINGS.iter().map(|setting| setting.names[0])
}

fn named(name: &str) -> Option<&'static Setting> {
    SETTINGS
        .iter()
        .find(|setting| setting.names.contains(&name))
}

impl Setting {
    fn describe(&self, context: &Context) -> String {
        let name = self.names[0];
        match self.kind {
            Kind::Switch(get, _) if get(context) => name.to_owned(),
            Kind::Switch(..) => format!("no{name}"),
            Kind::Number(_, get, _) => format!("{name}={}", get(context)),
            Kind::Word(_, get) => format!("{name}={}", get(context)),
        }
    }

    fn assign(&self, context: &mut Context, value: &str) -> CommandResult {
        let bad = || ViError::BadValue {
            name: self.names[0],
            value: value.to_owned(),
        };
        match &self.kind {
            // `mouse=a` and `mouse=` are how Vim spells it.
            Kind::Switch(_, set) => match value {
                "true" | "a" => set(context, true),
                "false" | "" => set(context, false),
                _ => return Err(bad().into()),
            },
            Kind::Number(limits, _, set) => {
                set(
                    context,
                    value
                        .parse()
                        .ok()
                        .filter(|it| limits.contains(it))
                        .ok_or_else(bad)?,
                );
            }
            Kind::Word(command, _) => {
                let value = match value {
                    "unix" => LineEnding::Lf.name(),
                    "dos" => LineEnding::CrLf.name(),
                    "mac" => LineEnding::Cr.name(),
                    "text" => "plain text",
                    value => value,
                };
                return context.play([Cue::Action(Action::with_argument(command, value))]);
            }
        }
        Ok(())
    }
}

/// Each word is `name`, `noname`, `invname`, `name!`, `name?` or `name=value`.
pub fn set(context: &mut Context, call: &Call) -> CommandResult {
    if call.argument.is_empty() {
        let all = SETTINGS.iter().map(|setting| setting.describe(context));
        context
            .messages
            .pop_up(vec![all.collect::<Vec<_>>().join("  ")]);
    }
    for word in call.argument.split_whitespace() {
        let (name, rest) = word.split_at(word.find(['=', ':', '!', '?']).unwrap_or(word.len()));
        let prefixed = |prefix| Some((prefix, named(name.strip_prefix(prefix)?)?));
        let Some((prefix, setting)) = ["", "no", "inv"].into_iter().find_map(prefixed) else {
            let hint = suggestion(name, names());
            return Err(ViError::UnknownSetting {
                name: name.to_owned(),
                hint,
            }
            .into());
        };
        match (&setting.kind, prefix, rest) {
            (Kind::Switch(_, set), "" | "no", "") => set(context, prefix.is_empty()),
            (Kind::Switch(get, set), "inv", "") | (Kind::Switch(get, set), "", "!") => {
                set(context, !get(context))
            }
            (_, "", "" | "?") => context.messages.inform(setting.describe(context)),
            (_, "", _) if rest.starts_with(['=', ':']) => setting.assign(context, &rest[1..])?,
            _ => return Err(ViError::Trailing(word.to_owned()).into()),
        }
    }
    context.workspace.view_mut().reveal(Reveal::Near);
    Ok(())
}

pub fn clear_matches(context: &mut Context, _: &Call) -> CommandResult {
    context.search.clear_marks();
    Ok(())
}

pub fn list_registers(context: &mut Context, _: &Call) -> CommandResult {
    let names = ['"']
        .into_iter()
        .chain('0'..='9')
        .chain('a'..='z')
        .chain("-.:/".chars());
    let row = |name| {
        let clip = registers::peek(context, name);
        let start: String = clip
            .pieces()
            .first()?
            .chars()
            .take(LISTED_CHARACTERS)
            .collect();
        (!start.is_empty()).then(|| format!("\"{name}  {}", printable(&start)))
    };
    let rows = names.filter_map(row).collect();
    context.messages.pop_up(rows);
    Ok(())
}

pub fn list_marks(context: &mut Context, _: &Call) -> CommandResult {
    let rows = change::with_marks(context, |marks, text| {
        let row = |name| {
            let position = text.position_of(marks.offset_of(name, text)?);
            Some(format!(
                "{name}  line {}, column {}",
                position.line.number(),
                position.character
            ))
        };
        marks.names().filter_map(row).collect()
    });
    context.messages.pop_up(rows);
    Ok(())
}
