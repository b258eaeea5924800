//! The man page: one for the program and all its commands, made from their argument definitions.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;

use super::args::Arguments;

pub fn page() -> io::Result<Vec<u8>> {
    let mut program = Arguments::command().disable_help_subcommand(true);
    program.build();
    let mut page = Vec::new();
    let man = Man::new(program.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    for (index, command) in [&program]
        .into_iter()
        .chain(program.get_subcommands())
        .enumerate()
    {
        let man = Man::new(command.clone());
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        let mut text = String::from_utf8_lossy(&sections).into_owned();
        if index > 0 {
            text = format!(
                ".SH \"LARIAT {}\"\n{}",
                command.get_name().to_uppercase(),
                text.replace("\n.SH ", "\n.SS ")
            );
        }
        page.write_all(text.as_bytes())?;
        // Unfilled, so that each example keeps its line.
        writeln!(page, ".PP\n.nf")?;
        for line in command
            .get_after_help()
            .map(ToString::to_string)
            .unwrap_or_default()
            .lines()
        {
            writeln!(
                page,
                r"\&{}",
                line.replace('\\', r"\e")
                    .replace('-', r"\-")
                    .replace('\'', r"\(aq")
            )?;
        }
        writeln!(page, ".fi")?;
    }
    Ok(page)
}
