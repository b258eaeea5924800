//! Writes over a file where it stands, for when a rename would break something. That is not atomic, so
//! the old content goes to a backup first: a failed write is taken back from it, and after a crash
//! `recovery` offers it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::records::{Reader, Writer};
use super::recovery;
use super::state::{key_of, sync_name};
use super::{SaveError, Stamp};
use crate::platform;

pub(super) const EXTENSION: &str = "backup";
const SIGNATURE: &str = "lariat backup 1\n";
const PATH: u8 = b'P';
const DATA: u8 = b'D';
const END: u8 = b'Z';
const DATA_BYTES: u64 = 1 << 20;

/// Replaces an open file's content with what `fill` writes. It is cut to length only afterwards: until
/// then the old content keeps its room, and most file systems can put it back even if the disk is full.
pub(super) fn overwrite<E: From<io::Error>>(
    mut file: &File,
    fill: impl FnOnce(&File) -> Result<(), E>,
) -> Result<(), E> {
    let permissions = file.metadata()?.permissions();
    file.rewind()?;
    fill(file)?;
    file.set_len(file.stream_position()?)?;
    // Writing clears the set-user-ID bit. Only the owner may set it again.
    let _ = file.set_permissions(permissions);
    Ok(platform::sync(file)?)
}

/// `written` is told of the new version while the backup still stands.
pub(super) fn write_behind_backup(
    path: &Path,
    state_dir: Option<&Path>,
    fill: impl FnOnce(&File) -> Result<(), SaveError>,
    written: impl FnOnce(&Stamp),
) -> Result<Stamp, SaveError> {
    let mut options = platform::without_blocking();
    let file = options.read(true).write(true).open(path)?;
    let (backup_path, backup) = make_backup(path, &file, state_dir)?;
    let write = || {
        if let Err(error) = overwrite(&file, fill) {
            let restored = overwrite(&file, |file| copy_out(&backup, file));
            let backup = backup_path.clone();
            restored.map_err(|cause| SaveError::Damaged { cause, backup })?;
            return Err(error);
        }
        // Windows may put off setting the time until the file is closed.
        drop(file);
        Ok(Stamp::from(&path.metadata()?))
    };
    let result = write().inspect(written);
    // The file is whole again, in one version or the other. A backup that stayed would be offered as lost work.
    if !matches!(result, Err(SaveError::Damaged { .. })) {
        let _ = fs::remove_file(&backup_path).and_then(|()| sync_name(&backup_path));
    }
    result
}

/// Copies an open file to the state folder, durably. Gives the copy's path, and the copy, which is locked.
pub(super) fn make_backup(
    path: &Path,
    file: &File,
    state_dir: Option<&Path>,
) -> Result<(PathBuf, File), SaveError> {
    let (backup_path, backup) = recovery::folder(state_dir)
        .create(&key_of(Some(path)), EXTENSION)
        .map_err(SaveError::NoBackup)?;
    if let Err(error) = back_up(path, file, &backup).and_then(|()| sync_name(&backup_path)) {
        let _ = fs::remove_file(&backup_path);
        return Err(SaveError::NoBackup(error));
    }
    Ok((backup_path, backup))
}

fn back_up(path: &Path, file: &File, backup: &File) -> io::Result<()> {
    let mut writer = Writer::new(backup);
    let mut data = Vec::new();
    writer.signature(SIGNATURE)?;
    writer.record(PATH, path.as_os_str().as_encoded_bytes())?;
    while file.take(DATA_BYTES).read_to_end(&mut data)? > 0 {
        writer.record(DATA, &data)?;
        data.clear();
    }
    writer.record(END, &[])?;
    writer.flush()?;
    platform::sync(backup)
}

/// Writes out the content that a backup holds. An unfinished backup, whose file was never touched,
/// fails with `UnexpectedEof`.
pub(super) fn copy_out(backup: &File, mut output: impl Write) -> io::Result<()> {
    for (kind, content) in Reader::new(backup, SIGNATURE)? {
        match kind {
            DATA => output.write_all(&content)?,
            END => return Ok(()),
            _ => {}
        }
    }
    Err(io::ErrorKind::UnexpectedEof.into())
}

/// Whether the process died while making this backup, and so before it touched the file.
pub(super) fn is_unfinished(backup: &File) -> bool {
    copy_out(backup, io::sink()).is_err_and(|error| error.kind() == io::ErrorKind::UnexpectedEof)
}

/// The file that a backup was made of.
pub(super) fn path_in(backup: &File) -> Option<PathBuf> {
    let (kind, content) = Reader::new(backup, SIGNATURE).ok()?.next()?;
    (kind == PATH).then(|| platform::path_from_bytes(&content))
}
