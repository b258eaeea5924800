//! `lariat find` and `lariat replace` as whole processes, beside perl, sd and ripgrep.
//!
//! Each program first runs once to be checked against the `regex` crate's result. Then it is timed,
//! with its output thrown away.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use regex::{Captures, Regex};

use crate::programs::{self, Common};
use crate::report;
use crate::texts::{self, Kind, MEGABYTE, Vocabulary, Writer};

const TREE_FILES: usize = 5_000;
const TREE_FILE_BYTES: usize = 2_000;
const TABLE_ROWS: usize = 100_000;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    common: Common,
    /// The size of the made log
    #[arg(long, default_value_t = 100)]
    megabytes: usize,
    /// Use this UTF-8 file instead of the made log
    #[arg(long, value_name = "FILE")]
    text: Option<PathBuf>,
}

/// The texts that the jobs work on.
struct Inputs {
    log: String,
    /// The files of the tree, by their paths.
    tree: Vec<(String, String)>,
    table: HashMap<String, String>,
}

/// What a job must come to.
enum Expected {
    /// The log, with each match replaced. The function also gets the match's number.
    Filtered(&'static str, fn(&Captures, usize, &Inputs) -> String),
    /// Counts of matches, one at the end of each line, that add up to the number in the log.
    CountInLog(&'static str),
    CountInTree(&'static str),
    /// The tree's files, with one literal text in the place of another.
    TreeRewritten(&'static str, &'static str),
}

struct Job {
    name: &'static str,
    expected: Expected,
    /// Shell commands, with the log as their standard input. lariat's comes first.
    commands: &'static [&'static str],
}

const JOBS: &[Job] = &[
    Job {
        name: "Replace a literal",
        expected: Expected::Filtered("status=404", |_, _, _| "status=410".to_owned()),
        commands: &[
            "lariat replace status=404 status=410",
            "perl -pe 's/status=404/status=410/g'",
            "sd status=404 status=410",
        ],
    },
    Job {
        name: "Swap two groups",
        expected: Expected::Filtered(r"user=(\w+) ip=([0-9.]+)", |found, _, _| {
            format!("{} {}", &found[2], &found[1])
        }),
        commands: &[
            r"lariat replace 'user=(\w+) ip=([0-9.]+)' '$2 $1'",
            r"perl -pe 's/user=(\w+) ip=([0-9.]+)/$2 $1/g'",
            r"sd 'user=(\w+) ip=([0-9.]+)' '$2 $1'",
        ],
    },
    Job {
        name: "Replace, ignoring case",
        expected: Expected::Filtered("(?i)timeout", |_, _, _| "delay".to_owned()),
        commands: &[
            "lariat replace -i timeout delay",
            "perl -pe 's/timeout/delay/gi'",
            "sd '(?i)timeout' delay",
        ],
    },
    Job {
        name: "Replace after a look-behind",
        expected: Expected::Filtered("took=[0-9]+", |_, _, _| "took=0".to_owned()),
        commands: &[
            "lariat replace '(?<=took=)[0-9]+' 0",
            "perl -pe 's/(?<=took=)[0-9]+/0/g'",
        ],
    },
    Job {
        name: "Number the matches",
        expected: Expected::Filtered("took=[0-9]+", |_, number, _| format!("took={number}")),
        commands: &[
            "lariat replace 'took=[0-9]+' 'took=$index'",
            r#"perl -pe 's/took=[0-9]+/"took=" . ++$n/ge'"#,
        ],
    },
    Job {
        name: "Calculate",
        expected: Expected::Filtered("took=([0-9]{1,9})", |found, _, _| {
            format!("took={}", found[1].parse::<u64>().unwrap_or(0) * 2 + 1)
        }),
        commands: &[
            "lariat replace 'took=([0-9]{1,9})' 'took=$calc($1 * 2 + 1)'",
            r#"perl -pe 's/took=([0-9]{1,9})/"took=" . ($1 * 2 + 1)/ge'"#,
        ],
    },
    Job {
        name: "Replace by a table of 100,000 words",
        expected: Expected::Filtered(r"\w+", |found, _, inputs| {
            let replacement = inputs.table.get(&found[0]);
            replacement.map_or(&found[0], String::as_str).to_owned()
        }),
        commands: &[
            "lariat replace -F -w --map table.tsv",
            r#"perl -pe 'BEGIN { open T, "table.tsv"; %t = map { split } <T> } s/(\w+)/$t{$1} || $1/ge'"#,
        ],
    },
    Job {
        name: "Count in the log",
        expected: Expected::CountInLog(r"status=5\d\d"),
        commands: &[
            r"lariat find -c 'status=5\d\d' input.log",
            r"rg --count-matches 'status=5\d\d' input.log",
        ],
    },
    Job {
        name: "Count in 5,000 files",
        expected: Expected::CountInTree(r"legacy_\w+"),
        commands: &[
            r"lariat find -c 'legacy_\w+' tree",
            r"rg --count-matches 'legacy_\w+' tree",
        ],
    },
    Job {
        name: "Replace in 5,000 files",
        expected: Expected::TreeRewritten("legacy_buffer(self, 1", "buffer(self, 1"),
        commands: &[
            "lariat replace --write -F 'legacy_buffer(self, 1' 'buffer(self, 1' tree",
            r"rg -0 -l -F 'legacy_buffer(self, 1' tree | xargs -0 sd 'legacy_buffer\(self, 1' 'buffer(self, 1'",
        ],
    },
];

/// A scratch folder that holds the inputs.
struct Workbench {
    folder: tempfile::TempDir,
    inputs: Inputs,
    lariat: PathBuf,
}

impl Workbench {
    fn new(options: &Options) -> Result<Workbench> {
        let bytes = options.megabytes * MEGABYTE;
        let mut code = Writer::new(Kind::C);
        let file = |index| {
            let path = format!("tree/{}/{index}.c", index % 50);
            (path, code.text(TREE_FILE_BYTES))
        };
        let words = Vocabulary::english_of(TABLE_ROWS);
        let row = |word: &String| (word.clone(), word.to_uppercase());
        let bench = Workbench {
            folder: tempfile::tempdir()?,
            inputs: Inputs {
                log: texts::given_or_made(options.text.as_deref(), Kind::Log, bytes)?,
                tree: (0..TREE_FILES).map(file).collect(),
                table: words.all().iter().map(row).collect(),
            },
            lariat: options.common.lariat()?,
        };
        let rows = bench.inputs.table.iter();
        let table: String = rows.map(|(from, to)| format!("{from}\t{to}\n")).collect();
        fs::write(bench.path("table.tsv"), table)?;
        fs::write(bench.path("input.log"), &bench.inputs.log)?;
        bench.restore_tree()?;
        Ok(bench)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// It ends with a sync, so that no program is timed while it waits for these writes.
    fn restore_tree(&self) -> Result<()> {
        for (name, content) in &self.inputs.tree {
            let path = self.path(name);
            if fs::read_to_string(&path).ok().as_ref() != Some(content) {
                fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
                fs::write(path, content)?;
            }
        }
        Command::new("sync").status()?;
        Ok(())
    }

    fn command(&self, line: &str) -> Result<Command> {
        let mut command = Command::new("sh");
        command
            .arg("-c")
            .arg(format!("exec {}", line.replacen("lariat", "\"$0\"", 1)))
            .arg(&self.lariat)
            .current_dir(&self.folder)
            .env("XDG_CONFIG_HOME", self.path("config"))
            .env("XDG_STATE_HOME", self.path("state"))
            .stdin(File::open(self.path("input.log"))?)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        Ok(command)
    }

    /// Gives what a command prints, and the most memory that it had held while it printed.
    fn observe(&self, line: &str) -> Result<(Vec<u8>, Option<u64>)> {
        let mut process = self.command(line)?.stdout(Stdio::piped()).spawn()?;
        let mut pipe = process.stdout.take().context("there is no pipe")?;
        let mut output = Vec::new();
        let mut peak = None;
        while pipe
            .by_ref()
            .take(MEGABYTE as u64)
            .read_to_end(&mut output)?
            > 0
        {
            peak = peak.max(programs::peak_memory(process.id()));
        }
        process.wait()?;
        Ok((output, peak))
    }

    fn is_right(&self, expected: &Expected, output: &[u8]) -> Result<bool> {
        let Inputs { log, tree, .. } = &self.inputs;
        let printed_count = || -> usize {
            let count_of = |line: &str| line.rsplit(':').next()?.parse::<usize>().ok();
            let output = String::from_utf8_lossy(output);
            output.lines().filter_map(count_of).sum()
        };
        Ok(match *expected {
            Expected::Filtered(pattern, replace) => {
                let mut number = 0;
                let replaced = Regex::new(pattern)?.replace_all(log, |found: &Captures| {
                    number += 1;
                    replace(found, number, &self.inputs)
                });
                replaced.as_bytes() == output
            }
            Expected::CountInLog(pattern) => {
                printed_count() == Regex::new(pattern)?.find_iter(log).count()
            }
            Expected::CountInTree(pattern) => {
                let regex = Regex::new(pattern)?;
                let matches = tree.iter().flat_map(|(_, text)| regex.find_iter(text));
                printed_count() == matches.count()
            }
            Expected::TreeRewritten(from, to) => tree.iter().all(|(name, text)| {
                fs::read_to_string(self.path(name)).is_ok_and(|now| now == text.replace(from, to))
            }),
        })
    }

    /// The median time and the peak memory, or `None` if the result is wrong.
    fn measure(&self, job: &Job, line: &str, runs: u32) -> Result<Option<(Duration, Option<u64>)>> {
        let reset = || match job.expected {
            Expected::TreeRewritten(..) => self.restore_tree(),
            _ => Ok(()),
        };
        reset()?;
        let (output, peak) = self.observe(line)?;
        if !self.is_right(&job.expected, &output)? {
            return Ok(None);
        }
        let mut times = Vec::new();
        for _ in 0..runs {
            reset()?;
            let mut command = self.command(line)?;
            let started = Instant::now();
            command.status()?;
            times.push(started.elapsed());
        }
        Ok(report::median(times).map(|time| (time, peak)))
    }
}

pub fn run(options: &Options) -> Result<()> {
    const PEERS: [&str; 3] = ["perl", "sd", "rg"];
    let mut missing = PEERS.to_vec();
    missing.retain(|peer| !programs::is_installed(peer));
    let bench = Workbench::new(options)?;
    let Common { only, runs, .. } = &options.common;
    let mut is_all_right = true;
    report::heading(&["Job", "lariat", "Its memory", "Peers", "lariat is"]);
    for job in JOBS.iter().filter(|job| job.name.contains(only)) {
        let Some((own, peak)) = bench.measure(job, job.commands[0], *runs)? else {
            report::row(&[job.name, "WRONG RESULT"]);
            is_all_right = false;
            continue;
        };
        let mut times = Vec::new();
        let mut described = Vec::new();
        for line in &job.commands[1..] {
            let programs: Vec<&str> = line.split(' ').filter(|it| PEERS.contains(it)).collect();
            if programs.iter().any(|program| missing.contains(program)) {
                continue;
            }
            let name = programs.join(" with ");
            match bench.measure(job, line, *runs)? {
                Some((time, _)) => {
                    described.push(format!("{name} {}", report::time(time)));
                    times.push((time, name));
                }
                None => described.push(format!("{name} gives another result")),
            }
        }
        report::row(&[
            job.name,
            &report::time(own),
            &report::memory(peak),
            &described.join(", "),
            &report::against_fastest(own, times.iter().map(|(time, name)| (*time, &**name))),
        ]);
    }
    ensure!(is_all_right, "lariat gave a wrong result");
    Ok(())
}
