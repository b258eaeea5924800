//! The tokenizer beside vscode-textmate, on the same grammars: its speed, and whether every line
//! gets the same scopes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::programs::{self, Common};
use crate::report;
use crate::texts::{self, Kind, MEGABYTE, Writer};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    common: Common,
    /// Files of your own, each with the name of its grammar in tm-grammars, such as go=main.go
    #[arg(value_name = "GRAMMAR=FILE")]
    files: Vec<String>,
}

/// About a megabyte of the project's own files with one ending, repeated if need be.
fn from_project(ending: &str) -> Result<String> {
    let root = programs::bench_folder().join("..");
    let mut git = Command::new("git");
    let listed = output_of(
        git.arg("ls-files")
            .arg(format!("*{ending}"))
            .current_dir(&root),
    )?;
    ensure!(!listed.is_empty(), "the project has no {ending} files");
    let mut text = String::new();
    for name in listed.lines().cycle() {
        text += &texts::read(&root.join(name))?;
        if text.len() >= MEGABYTE {
            break;
        }
    }
    Ok(text)
}

/// Texts by the names of their grammars.
fn samples(options: &Options) -> Result<Vec<(&str, String)>> {
    if options.files.is_empty() {
        return Ok(vec![
            ("c", Writer::new(Kind::C).text(MEGABYTE)),
            ("html", Writer::new(Kind::Html).text(MEGABYTE)),
            ("json", Writer::new(Kind::Json).text(MEGABYTE)),
            ("markdown", from_project(".md")?),
            ("rust", from_project(".rs")?),
            ("toml", from_project(".toml")?),
        ]);
    }
    let mut samples = Vec::new();
    for argument in &options.files {
        let (grammar, file) = argument
            .split_once('=')
            .with_context(|| format!("{argument} is not of the form GRAMMAR=FILE"))?;
        samples.push((grammar, texts::read(Path::new(file))?));
    }
    Ok(samples)
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {errors}");
    Ok(String::from_utf8(output.stdout)?)
}

struct Tokenizers {
    lariat: PathBuf,
    /// It holds the script for vscode-textmate, and npm's packages.
    peer_folder: PathBuf,
    grammars: PathBuf,
}

impl Tokenizers {
    /// Prints one row, and gives lariat's time over the peer's and the number of lines that differ.
    fn compare(&self, grammar: &str, text: &str, runs: u32) -> Result<(f64, usize)> {
        let definition = texts::read(&self.grammars.join(format!("{grammar}.json")))?;
        let definition: Value = serde_json::from_str(&definition)?;
        let scope = definition["scopeName"]
            .as_str()
            .context("it has no scope")?;
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, text)?;

        let mut node = Command::new("node");
        node.arg(self.peer_folder.join("tokenize.cjs"));
        let theirs = output_of(node.arg(&self.grammars).arg(scope).arg(file.path()))?;
        let (milliseconds, theirs) = theirs.split_once('\n').context("node printed nothing")?;
        let their_time = Duration::from_secs_f64(milliseconds.parse::<f64>()? / 1e3);

        let lariat = |format| {
            let mut command = Command::new(&self.lariat);
            command.args([
                "highlight",
                "--scope",
                scope,
                "--format",
                format,
                "--grammars",
            ]);
            output_of(command.arg(&self.grammars).arg(file.path()))
        };
        let ours = lariat("scopes")?;
        let mut times = Vec::new();
        for _ in 0..runs {
            let started = Instant::now();
            lariat("none")?;
            times.push(started.elapsed());
        }
        let own_time = report::median(times).context("nothing was measured")?;

        let lines = theirs.lines().count();
        let pairs = ours.lines().zip(theirs.lines());
        let same = pairs.filter(|(ours, theirs)| ours == theirs).count();
        let ratio = own_time.div_duration_f64(their_time);
        report::row(&[
            grammar,
            &format!("{same} of {lines}"),
            &report::time(own_time),
            &report::time(their_time),
            &report::comparison(ratio),
        ]);
        Ok((ratio, lines - same))
    }
}

pub fn run(options: &Options) -> Result<()> {
    ensure!(
        programs::is_installed("node") && programs::is_installed("npm"),
        "the grammars and the peer both come from npm, so nothing can be measured"
    );
    let peer_folder = programs::bench_folder().join("textmate");
    let install = [
        "install",
        "--no-package-lock",
        "--no-audit",
        "--ignore-scripts",
    ];
    output_of(Command::new("npm").args(install).current_dir(&peer_folder))?;
    let tokenizers = Tokenizers {
        lariat: options.common.lariat()?,
        grammars: peer_folder.join("node_modules/tm-grammars/grammars"),
        peer_folder,
    };
    report::heading(&[
        "Grammar",
        "Lines with the same scopes",
        "lariat",
        "vscode-textmate",
        "lariat is",
    ]);
    let mut ratios = Vec::new();
    let mut differences = 0;
    for (grammar, text) in samples(options)? {
        if grammar.contains(&options.common.only) {
            let (ratio, differing) = tokenizers.compare(grammar, &text, options.common.runs)?;
            ratios.push(ratio);
            differences += differing;
        }
    }
    let typical = report::comparison(report::geometric_mean(&ratios));
    println!("\nlariat is typically {typical}.");
    ensure!(differences == 0, "{differences} lines have other scopes");
    Ok(())
}
