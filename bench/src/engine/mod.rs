//! The regex engine beside the `regex` crate and PCRE2's JIT, on lariat's own suite or on rebar's.

mod engines;
mod klv;
mod suite;
mod workload;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

pub use klv::serve_rebar;

use crate::{programs, report};
use engines::{Lariat, LariatOnRope, RegexCrate};
use suite::{Definition, Suite};
use workload::{Budget, Model, Sample, Workload};

#[derive(clap::Args)]
pub struct Options {
    /// A folder of benchmarks in rebar's format, such as rebar/benchmarks [default: lariat's own]
    #[arg(long, value_name = "FOLDER")]
    suite: Option<PathBuf>,
    /// Search this file instead of the made texts
    #[arg(long, value_name = "FILE")]
    text: Option<PathBuf>,
    /// Only the workloads whose name contains this
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// Give lariat the text as a rope, as the editor does
    #[arg(long)]
    rope: bool,
    /// How long each engine repeats each workload
    #[arg(long, default_value_t = 200)]
    milliseconds: u64,
}

type Measure = fn(&Workload, Budget, Budget) -> Result<Vec<Sample>>;

struct Peer {
    title: &'static str,
    /// rebar's name for it.
    name: &'static str,
    measure: Measure,
}

const PEERS: &[Peer] = &[
    Peer {
        title: "`regex`",
        name: "rust/regex",
        measure: Workload::measure::<RegexCrate>,
    },
    #[cfg(feature = "pcre2")]
    Peer {
        title: "PCRE2's JIT",
        name: "pcre2/jit",
        measure: Workload::measure::<engines::Pcre2Jit>,
    },
];

/// The median time of a workload, and its count.
fn typical(measure: Measure, workload: &Workload, time: Duration) -> Result<Sample> {
    let budget = |time| Budget {
        rounds: 1_000_000,
        time,
    };
    let samples = measure(workload, budget(time / 4), budget(time))?;
    let times = samples.iter().map(|sample| sample.time).collect();
    Ok(Sample {
        time: report::median(times).context("nothing was measured")?,
        count: samples[0].count,
    })
}

/// lariat always runs with Unicode. So its count may be what a peer gets only in that mode.
fn is_right_with_unicode(definition: &Definition, workload: &Workload, count: usize) -> bool {
    let mut workload = workload.clone();
    workload.pattern.is_unicode = true;
    let mut peers = PEERS.iter().filter(|peer| definition.is_for(peer.name));
    peers.any(|peer| {
        typical(peer.measure, &workload, Duration::ZERO).is_ok_and(|found| found.count == count)
    })
}

/// For each group of workloads and each peer: lariat's time over the peer's, by workload.
type Ratios = BTreeMap<(String, &'static str), Vec<(f64, String)>>;

/// Prints one row. It fails if no peer gets the count that lariat does.
fn compare(
    options: &Options,
    definition: &Definition,
    workload: &Workload,
    ratios: &mut Ratios,
) -> Result<()> {
    let time = Duration::from_millis(options.milliseconds);
    let lariat: Measure = if options.rope {
        Workload::measure::<LariatOnRope>
    } else {
        Workload::measure::<Lariat>
    };
    let own = typical(lariat, workload, time)?;
    let group = match workload.model {
        Model::Compile => "compiling",
        _ => definition.name.split('/').next().unwrap_or_default(),
    };
    let mut cells = vec![definition.name.clone(), report::time(own.time)];
    let mut counts = Vec::new();
    for peer in PEERS {
        let run = || typical(peer.measure, workload, time).ok();
        let Some(theirs) = definition.is_for(peer.name).then(run).flatten() else {
            cells.push("cannot run it".to_owned());
            continue;
        };
        let ratio = own.time.div_duration_f64(theirs.time);
        cells.push(report::comparison(ratio));
        counts.push(theirs.count);
        let of_peer = ratios.entry((group.to_owned(), peer.title)).or_default();
        of_peer.push((ratio, definition.name.clone()));
    }
    ensure!(
        counts.is_empty()
            || counts.contains(&own.count)
            || is_right_with_unicode(definition, workload, own.count),
        "lariat counts {}, and its peers {counts:?}",
        own.count
    );
    if counts.is_empty() {
        cells[1] += " (not verified)";
    }
    report::row(&cells);
    Ok(())
}

fn summarize(ratios: &Ratios) {
    report::heading(&[
        "Workloads",
        "Against",
        "lariat is typically",
        "Slower in",
        "At its worst",
    ]);
    for ((group, peer), named) in ratios {
        let ratios: Vec<f64> = named.iter().map(|(ratio, _)| *ratio).collect();
        let worst = named.iter().max_by(|one, other| one.0.total_cmp(&other.0));
        let slower = ratios.iter().filter(|&&ratio| ratio > 1.0).count();
        let worst = worst.map(|(ratio, name)| format!("{} (`{name}`)", report::comparison(*ratio)));
        report::row(&[
            group.as_str(),
            peer,
            &report::comparison(report::geometric_mean(&ratios)),
            &format!("{slower} of {}", ratios.len()),
            &worst.unwrap_or_default(),
        ]);
    }
}

pub fn run(options: &Options) -> Result<()> {
    #[cfg(feature = "pcre2")]
    println!("- PCRE2: {}.{}", pcre2::version().0, pcre2::version().1);
    #[cfg(not(feature = "pcre2"))]
    println!("- PCRE2 could not be built, and is left out.");
    let own_suite = programs::bench_folder().join("suite");
    let suite = Suite {
        folder: options.suite.as_ref().unwrap_or(&own_suite),
        own_text: options.text.as_deref(),
    };
    let mut definitions = suite.definitions()?;
    definitions.retain(|definition| definition.name.contains(&options.only));
    let titles = PEERS.iter().map(|peer| peer.title);
    report::heading(
        &["Workload", "lariat"]
            .into_iter()
            .chain(titles)
            .collect::<Vec<_>>(),
    );
    let mut ratios = Ratios::new();
    let mut failures = 0;
    for definition in &definitions {
        let name = &definition.name;
        match suite.load(definition) {
            Err(error) => report::row(&[name, &format!("left out: {error}")]),
            Ok(workload) => {
                if let Err(error) = compare(options, definition, &workload, &mut ratios) {
                    report::row(&[name, &format!("FAILED: {error}")]);
                    failures += 1;
                }
            }
        }
    }
    summarize(&ratios);
    ensure!(failures == 0, "lariat failed in {failures} workloads");
    Ok(())
}
