//! The man page: one for the program and all its commands, made from their argument definitions.

use std::io::{self, Write};

use clap::{Command, CommandFactory};
use clap_mangen::Man;

use super::args::Arguments;

pub fn page() -> io::Result<Vec<u8>> {
    let mut program = Arguments::command().disable_help_subcommand(true);
    program.build();
    let mut page = Vec::new();
    let man = Man::new(program.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    page.extend(sections(&program)?.bytes());
    write_examples(&mut page, &program)?;
    for command in program.get_subcommands() {
        writeln!(page, ".SH \"LARIAT {}\"", command.get_name().to_uppercase())?;
        let as_subsections = sections(command)?.replace("\n.SH ", "\n.SS ");
        page.extend(as_subsections.bytes());
        write_examples(&mut page, command)?;
    }
    Ok(page)
}

/// The synopsis, the description and the options.
fn sections(command: &Command) -> io::Result<String> {
    let man = Man::new(command.clone());
    let mut roff = Vec::new();
    man.render_synopsis_section(&mut roff)?;
    man.render_description_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    Ok(String::from_utf8_lossy(&roff).into_owned())
}

/// Unfilled, so that each example keeps its line, and escaped, so that it can be pasted.
fn write_examples(page: &mut Vec<u8>, command: &Command) -> io::Result<()> {
    let examples = command.get_after_help().map(ToString::to_string);
    writeln!(page, ".PP\n.nf")?;
    for line in examples.unwrap_or_default().lines() {
        let escaped = line
            .replace('\\', r"\e")
            .replace('-', r"\-")
            .replace('\'', r"\(aq");
        writeln!(page, r"\&{escaped}")?;
    }
    writeln!(page, ".fi")
}
