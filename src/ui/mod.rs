//! The terminal: input, drawing and the clipboard.

use std::path::PathBuf;
use std::process::ExitCode;

pub enum Target {
    File { path: PathBuf, line: Option<usize>, column: Option<usize> },
    Folder(PathBuf),
    Stdin,
}

pub struct Launch {
    pub targets: Vec<Target>,
    pub read_only: bool,
    pub encoding: Option<crate::file::Encoding>,
    pub flavor: Option<lariat_engine::Flavor>,
    pub tutor: bool,
}

pub fn run(_: Launch) -> Result<ExitCode, String> {
    Err("this build has no editor".into())
}
