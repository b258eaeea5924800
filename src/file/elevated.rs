//! Saves a file that only root may write, through sudo or doas.
//!
//! The bytes are first written to a private file, so that nothing of lariat runs as root: only `cat` does.
//! It writes in place, which keeps the file's owner, mode and links. That is not atomic, so the old content
//! goes to a backup first. What the helper says of its work is not believed: the file is read back.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use tempfile::TempPath;

use super::in_place::make_backup;
use super::recovery::note_save;
use super::save::write_text;
use super::state::sync_name;
use super::{Format, Precondition, SaveError, Stamp, reason};
use crate::platform;
use crate::text::{Progress, Text};

/// The source is opened before the file is emptied. The paths are arguments, and no part of the script.
const SCRIPT: &str = r#"mkdir -p "$3" && cat < "$1" > "$2""#;

/// A program that runs another as root.
#[derive(Clone)]
pub struct Helper {
    pub name: &'static str,
    /// The answer that chooses it.
    pub offer: &'static str,
    pub program: PathBuf,
}

impl Helper {
    /// The first that is on the `PATH`. A relative folder there could be the project's, and is passed over.
    pub fn find() -> Option<Helper> {
        let path = std::env::var_os("PATH")?;
        let known = [("sudo", "Save with sudo"), ("doas", "Save with doas")];
        known.into_iter().find_map(|(name, offer)| {
            let folders = std::env::split_paths(&path).filter(|folder| folder.is_absolute());
            let program = folders
                .map(|folder| folder.join(name))
                .find(|it| it.is_file())?;
            Some(Helper {
                name,
                offer,
                program,
            })
        })
    }
}

/// A save that lacks only the helper's part.
pub struct ElevatedSave {
    path: PathBuf,
    text: Text,
    staged: TempPath,
    /// The file before the helper has run.
    old_stamp: Option<Stamp>,
    /// The file that holds the old content, and the lock on that.
    backup: Option<(PathBuf, File)>,
}

impl ElevatedSave {
    /// `path` is absolute, with links resolved.
    pub fn prepare(
        path: PathBuf,
        text: Text,
        format: &Format,
        precondition: &Precondition,
        state_dir: Option<&Path>,
        progress: &Progress,
    ) -> Result<ElevatedSave, SaveError> {
        let staged = tempfile::Builder::new().prefix("lariat-").tempfile()?;
        write_text(&text, format, staged.as_file(), progress)?;
        precondition.check(&path)?;
        let old_stamp = Stamp::of(&path)?;
        let backup = match platform::without_blocking().read(true).open(&path) {
            Ok(old) if !old.metadata()?.is_file() => return Err(SaveError::NotAFile),
            Ok(old) => Some(make_backup(&path, &old, state_dir)?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(SaveError::NoBackup(error)),
        };
        Ok(ElevatedSave {
            path,
            text,
            staged: staged.into_temp_path(),
            old_stamp,
            backup,
        })
    }

    /// What the helper is to be given.
    pub fn arguments(&self) -> Vec<OsString> {
        let folder = self.path.parent().unwrap_or(&self.path);
        let paths = [&*self.staged, &self.path, folder].map(OsString::from);
        let shell = ["sh", "-c", SCRIPT, "sh"].map(OsString::from);
        shell.into_iter().chain(paths).collect()
    }

    /// Looks at what the helper has done, and gives the file's stamp if that holds the very bytes.
    pub fn verify(
        self,
        helper: &Helper,
        status: io::Result<ExitStatus>,
    ) -> Result<Stamp, SaveError> {
        let stamp = Stamp::of(&self.path)?;
        let is_touched = stamp != self.old_stamp;
        let failure = match status {
            Err(error) => format!("cannot run {}: {}", helper.name, reason(&error)),
            Ok(status) if !status.success() => format!("{} failed ({status})", helper.name),
            Ok(_) => match (is_same_content(&self.staged, &self.path), stamp) {
                (Ok(true), Some(stamp)) => {
                    note_save(&self.path, &self.text, &stamp);
                    self.remove_backup();
                    return Ok(stamp);
                }
                (Err(error), _) => format!("it cannot be read back: {}", reason(&error)),
                _ => format!("{} did not write the text", helper.name),
            },
        };
        match self.backup {
            Some((backup, _)) if is_touched => Err(SaveError::Damaged {
                cause: io::Error::other(failure),
                backup,
            }),
            _ => {
                self.remove_backup();
                Err(SaveError::Io(io::Error::other(failure)))
            }
        }
    }

    /// A backup that stayed would be offered as lost work.
    fn remove_backup(&self) {
        if let Some((path, _)) = &self.backup {
            let _ = fs::remove_file(path).and_then(|()| sync_name(path));
        }
    }
}

/// Also waits until `written` is on the disk.
fn is_same_content(staged: &Path, written: &Path) -> io::Result<bool> {
    let written = platform::without_blocking().read(true).open(written)?;
    platform::sync(&written)?;
    let mut expected = BufReader::new(File::open(staged)?);
    let mut found = BufReader::new(written);
    loop {
        let wanted = expected.fill_buf()?;
        let got = found.fill_buf()?;
        let length = wanted.len().min(got.len());
        if length == 0 || wanted[..length] != got[..length] {
            return Ok(wanted.is_empty() && got.is_empty());
        }
        expected.consume(length);
        found.consume(length);
    }
}
