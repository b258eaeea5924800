//! Finding the programs that are measured, and asking the system about them.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

/// The folder of this crate.
pub fn bench_folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The options of every benchmark that runs whole programs.
#[derive(clap::Args)]
pub struct Common {
    /// The lariat to measure [default: the release build]
    #[arg(long, value_name = "PROGRAM")]
    lariat: Option<PathBuf>,
    /// Only the rows whose name contains this
    #[arg(long, value_name = "TEXT", default_value = "")]
    pub only: String,
    /// Report the median of this many runs
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    pub runs: u32,
}

impl Common {
    pub fn lariat(&self) -> Result<PathBuf> {
        let built = || bench_folder().join("../target/release/lariat");
        let path = self.lariat.clone().unwrap_or_else(built);
        path.canonicalize()
            .with_context(|| format!("there is no lariat at {}", path.display()))
    }
}

/// Prints a peer's version, or that it is missing.
pub fn is_installed(program: &str) -> bool {
    let Ok(output) = Command::new(program).arg("--version").output() else {
        println!("- {program} is not installed, and is left out.");
        return false;
    };
    let printed = String::from_utf8_lossy(&output.stdout);
    let version = printed.lines().find(|line| !line.is_empty());
    println!("- {program}: {}", version.unwrap_or_default().trim());
    true
}

/// The most memory that a running process has held, in bytes. Only Linux tells.
pub fn peak_memory(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|it| it.strip_prefix("VmHWM:"))?;
    let kibibytes: u64 = line.trim().strip_suffix(" kB")?.parse().ok()?;
    Some(kibibytes * 1024)
}
