//! The editor beside its rivals, with real keys in a pseudo-terminal.

mod rivals;
mod scenarios;
mod terminal;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::programs::{self, Common};
use crate::report;
use crate::texts::{self, Kind, MEGABYTE};
use rivals::{Editor, LARIAT, LARIAT_AS_VI, RIVALS};
use scenarios::{Figures, Files, OWN_SCENARIOS, SCENARIOS, Scenario, Trial};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    common: Common,
    /// Only this rival. It may be repeated [default: all that are installed]
    #[arg(long, value_parser = RIVALS.map(|rival| rival.name))]
    rival: Vec<String>,
    /// Measure only lariat
    #[arg(long, conflicts_with = "rival")]
    alone: bool,
    /// The size of the made log
    #[arg(long, default_value_t = 100)]
    megabytes: usize,
    /// Use this UTF-8 file instead of the made log
    #[arg(long, value_name = "FILE")]
    text: Option<PathBuf>,
    /// Print the screen of an editor that fails
    #[arg(long)]
    verbose: bool,
}

enum Cell {
    Measured(Figures),
    Impossible,
    /// It took too long, or gave a wrong result.
    Failed,
}

impl Cell {
    fn text(&self) -> String {
        match self {
            Cell::Measured(Figures { time, memory: None }) => report::time(*time),
            Cell::Measured(Figures { time, memory }) => {
                format!("{}, {}", report::time(*time), report::memory(*memory))
            }
            Cell::Impossible => "–".to_owned(),
            Cell::Failed => "did not finish".to_owned(),
        }
    }

    fn time(&self) -> Option<std::time::Duration> {
        match self {
            Cell::Measured(figures) => Some(figures.time),
            _ => None,
        }
    }
}

fn measure(options: &Options, files: &Files, scenario: &Scenario, editor: &Editor) -> Result<Cell> {
    let mut runs = Vec::new();
    for _ in 0..options.common.runs {
        let is_rival = RIVALS.iter().any(|rival| rival.name == editor.name);
        let trial = Trial {
            editor,
            program: if is_rival {
                editor.name.into()
            } else {
                options.common.lariat()?.into()
            },
            files,
            home: tempfile::tempdir()?,
        };
        match (scenario.play)(&trial) {
            Ok(Some(figures)) => runs.push((figures.time, figures.memory)),
            Ok(None) => break,
            Err(error) => {
                if options.verbose || !is_rival {
                    eprintln!("{}: {error}", editor.name);
                }
                return Ok(Cell::Failed);
            }
        }
    }
    let measured = |(time, memory)| Cell::Measured(Figures { time, memory });
    Ok(report::median(runs).map_or(Cell::Impossible, measured))
}

pub fn run(options: &Options) -> Result<()> {
    let is_chosen = |name| options.rival.is_empty() || options.rival.iter().any(|it| it == name);
    let takes_part = |rival: &&Editor| is_chosen(rival.name) && programs::is_installed(rival.name);
    let mut editors = vec![&LARIAT, &LARIAT_AS_VI];
    let own_columns = editors.len();
    if !options.alone {
        editors.extend(RIVALS.iter().filter(takes_part));
    }
    let bytes = options.megabytes * MEGABYTE;
    let files = Files::new(&texts::given_or_made(
        options.text.as_deref(),
        Kind::Log,
        bytes,
    )?);
    let is_wanted = |scenario: &&Scenario| scenario.name.contains(&options.common.only);
    let has_failed = |cell: &Cell| matches!(cell, Cell::Failed);
    let mut failures = 0;

    let names: Vec<&str> = editors.iter().map(|editor| editor.name).collect();
    report::heading(&[&["Scenario"], &names[..], &["lariat is"]].concat());
    for scenario in SCENARIOS.iter().filter(is_wanted) {
        let cells = editors
            .iter()
            .map(|it| measure(options, &files, scenario, it));
        let cells = cells.collect::<Result<Vec<Cell>>>()?;
        let (own, theirs) = cells.split_at(own_columns);
        failures += own.iter().filter(|cell| has_failed(cell)).count();
        let peers = theirs.iter().zip(&names[own_columns..]);
        let peers = peers.filter_map(|(cell, name)| Some((cell.time()?, *name)));
        let verdict = own.iter().find_map(Cell::time);
        let mut row = vec![scenario.name.to_owned()];
        row.extend(cells.iter().map(Cell::text));
        row.extend(verdict.map(|own| report::against_fastest(own, peers)));
        report::row(&row);
    }

    report::heading(&["Scenario", "lariat"]);
    for scenario in OWN_SCENARIOS.iter().filter(is_wanted) {
        let cell = measure(options, &files, scenario, &LARIAT)?;
        failures += usize::from(has_failed(&cell));
        report::row(&[scenario.name, &cell.text()]);
    }
    let saves = (0..options.common.runs).map(|_| scenarios::plain_save(&files));
    if let Some(time) = report::median(saves.collect::<Result<_>>()?) {
        println!(
            "\nA plain write and sync of the log takes {}.",
            report::time(time)
        );
    }
    ensure!(failures == 0, "lariat failed {failures} times");
    Ok(())
}
