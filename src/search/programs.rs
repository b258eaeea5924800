//! A query's regex and template, in the form that suits a text's line endings.
//!
//! A line break is `\n` to most patterns, so one form serves every text: the searcher hides the CR of a CRLF, and the
//! replacement is restyled. A pattern that tells `\r` from `\n` sees the file's own characters instead, and its
//! template writes them as they are. That takes a form for each way in which lines can end.

use lariat_engine::{Cancel, Error, Haystack, LineBreak, Regex, Searcher, Template};

use super::query::Syntax;
use crate::text::LineEnding;

/// How a text's lines end.
#[derive(Clone, Copy)]
pub(super) struct Endings {
    pub main: LineEnding,
    pub mixed: bool,
}

impl Endings {
    fn has_crlf(self) -> bool {
        self.main == LineEnding::CrLf || self.mixed
    }
}

#[derive(Clone)]
pub(super) struct Program {
    pub regex: Regex,
    pub template: Option<Template>,
    line_break: LineBreak,
}

impl Program {
    /// A searcher that hides the CR of each CRLF, unless the pattern asks to see it.
    pub fn searcher<'h, H: Haystack + ?Sized>(
        &self,
        text: &'h H,
        endings: Endings,
        cancel: &Cancel,
    ) -> Searcher<'h, H> {
        let hides_crs = endings.has_crlf() && !self.regex.tells_cr_from_lf();
        self.regex
            .searcher(text)
            .cancel_on(cancel.clone())
            .crlf(hides_crs)
    }
}

/// The form for LF comes first, and is the only one unless the pattern tells `\r` from `\n`.
#[derive(Clone)]
pub(super) struct Programs(Vec<Program>);

impl Programs {
    pub fn compile(build: impl Fn(LineBreak) -> Result<Regex, Error>) -> Result<Programs, Error> {
        let program = |line_break| {
            Ok(Program {
                regex: build(line_break)?,
                template: None,
                line_break,
            })
        };
        let mut programs = vec![program(LineBreak::Lf)?];
        if programs[0].regex.tells_cr_from_lf() {
            programs.push(program(LineBreak::CrLf)?);
            programs.push(program(LineBreak::Swapped)?);
        }
        Ok(Programs(programs))
    }

    pub fn set_template(&mut self, source: &str, syntax: Syntax) -> Result<(), Error> {
        for program in &mut self.0 {
            program.template = Some(if syntax.literal {
                let in_text = source.chars().map(|c| program.line_break.in_text(c));
                Template::literal(&String::from_iter(in_text))
            } else {
                Template::new(source, &program.regex)?
            });
        }
        Ok(())
    }

    pub fn for_lf(&self) -> &Program {
        &self.0[0]
    }

    pub fn for_endings(&self, endings: Endings) -> &Program {
        let line_break = match endings.main {
            LineEnding::Cr => LineBreak::Swapped,
            _ if endings.has_crlf() => LineBreak::CrLf,
            _ => LineBreak::Lf,
        };
        let program = self
            .0
            .iter()
            .find(|program| program.line_break == line_break);
        program.unwrap_or(self.for_lf())
    }

    /// Whether no match holds a line break, and no match or replacement depends on another line, however lines end.
    pub fn stay_in_line(&self) -> bool {
        // The form for CRLF looks ahead at the LF of its own line, and otherwise stays where the form for LF does.
        (self.0.iter())
            .filter(|program| program.line_break != LineBreak::CrLf)
            .all(|program| {
                program.regex.stays_in_line()
                    && !program
                        .template
                        .as_ref()
                        .is_some_and(Template::uses_context)
            })
    }
}
