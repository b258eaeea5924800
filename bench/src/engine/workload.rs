//! One pattern on one text, and how it is timed. The terms are those of rebar.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::engines::Engine;

/// What is timed, and what is counted to check it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Model {
    /// Compiling. The matches are counted afterwards.
    Compile,
    /// A search of the whole text.
    Search(Tally),
    /// A search of each line, as a text of its own.
    Lines(Tally),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tally {
    /// One, if there is any match.
    Any,
    Matches,
    MatchedBytes,
    /// The groups that take part in each match, the whole match included.
    Groups,
}

impl Model {
    pub fn named(name: &str) -> Result<Model> {
        Ok(match name {
            "compile" => Model::Compile,
            "count" => Model::Search(Tally::Matches),
            "count-spans" => Model::Search(Tally::MatchedBytes),
            "count-captures" => Model::Search(Tally::Groups),
            "grep" => Model::Lines(Tally::Any),
            "grep-captures" => Model::Lines(Tally::Groups),
            _ => bail!("the model {name} is not supported"),
        })
    }
}

#[derive(Clone)]
pub struct Pattern {
    pub source: String,
    pub ignores_case: bool,
    /// lariat has no other mode, so this is for the peers.
    pub is_unicode: bool,
}

#[derive(Clone)]
pub struct Workload {
    pub model: Model,
    pub pattern: Pattern,
    pub text: String,
}

/// Repeating stops at whichever of these comes first.
#[derive(Clone, Copy)]
pub struct Budget {
    pub rounds: usize,
    pub time: Duration,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub time: Duration,
    pub count: usize,
}

impl Budget {
    fn spend(self, mut round: impl FnMut() -> Result<Sample>) -> Result<Vec<Sample>> {
        let started = Instant::now();
        let mut samples = Vec::new();
        while samples.len() < self.rounds {
            samples.push(round()?);
            if started.elapsed() >= self.time {
                break;
            }
        }
        Ok(samples)
    }
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(Duration, T)> {
    let started = Instant::now();
    let result = black_box(work()?);
    Ok((started.elapsed(), result))
}

impl Workload {
    pub fn measure<E: Engine>(&self, warm_up: Budget, budget: Budget) -> Result<Vec<Sample>> {
        let mut engine = E::compile(&self.pattern)?;
        engine.prepare(&self.text);
        let mut round = || {
            let text = black_box(self.text.as_str());
            let (time, count) = match self.model {
                Model::Compile => {
                    let (time, mut fresh) = timed(|| E::compile(&self.pattern))?;
                    (time, fresh.count(Tally::Matches, text)?)
                }
                Model::Search(tally) => timed(|| engine.count_in_prepared(tally, text))?,
                Model::Lines(tally) => {
                    timed(|| text.lines().map(|line| engine.count(tally, line)).sum())?
                }
            };
            Ok(Sample { time, count })
        };
        warm_up.spend(&mut round)?;
        budget.spend(round)
    }
}
