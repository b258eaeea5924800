//! Takes back the newest journalled replace. It judges each file by its content alone, so it does not matter
//! how far that replace came, nor how far an earlier attempt to undo it did.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::entries::{self, Entry, Hash};
use super::{CANCELLED, EXTENSION, KEY, Report, shelf};
use crate::file::records::Reader;
use crate::file::{Batch, Opened, ReadError, SaveError, Target, reason, remove_temporaries};
use crate::search::walk::FileProblem;
use crate::text::Progress;

/// `None` if there is nothing to take back.
pub fn undo(state_dir: Option<&Path>, progress: &Progress) -> Result<Option<Report>, String> {
    let Some(item) = shelf(state_dir).list(KEY, EXTENSION).into_iter().next() else {
        return Ok(None);
    };
    let file = item
        .claim()
        .ok_or_else(|| format!("process {} is still at work on the last replace", item.pid))?;
    let unreadable = |error: io::Error| format!("{}: {}", item.path.display(), reason(&error));
    let written_in_place: HashMap<_, _> = read(&file)
        .map_err(unreadable)?
        .filter_map(|entry| {
            if let Entry::InPlace { path, new } = entry {
                Some((path, new))
            } else {
                None
            }
        })
        .collect();

    let batch = Batch::default();
    let mut report = Report::default();
    let mut folders = BTreeSet::new();
    let mut may_work_later = false;
    progress.begin(0);
    for entry in read(&file)
        .map_err(unreadable)?
        .take_while(|_| !progress.is_cancelled())
    {
        let Entry::File { path, new, old } = entry else {
            continue;
        };
        if let Some(folder) = path
            .parent()
            .filter(|&folder| folders.insert(folder.to_owned()))
        {
            remove_temporaries(folder, item.pid);
        }
        if let Err(obstacle) = stage(&batch, &path, new, old, written_in_place.get(&path)) {
            may_work_later |= !obstacle.is_final;
            report
                .problems
                .push(FileProblem::new(&path, obstacle.cause));
        }
        progress.advance(1);
    }
    let synced = batch.sync(progress).ok_or(CANCELLED)?;
    for (path, outcome) in synced.commit(|_, _| Ok(())) {
        may_work_later |= outcome.is_err();
        report.note(path, 0, outcome);
    }
    if !may_work_later {
        fs::remove_file(&item.path).map_err(unreadable)?;
    }
    Ok(Some(report.sorted()))
}

fn read(file: &File) -> io::Result<impl Iterator<Item = Entry>> {
    Ok(Reader::new(file, entries::SIGNATURE)?.filter_map(entries::parse))
}

struct Obstacle {
    cause: String,
    /// Otherwise the journal is kept, for another try once the user has cleared the way.
    is_final: bool,
}

impl From<ReadError> for Obstacle {
    fn from(error: ReadError) -> Obstacle {
        match error {
            ReadError::Io(error) if error.kind() == ErrorKind::NotFound => Obstacle {
                cause: "it has been deleted since".into(),
                is_final: true,
            },
            error => Obstacle {
                cause: error.to_string(),
                is_final: matches!(error, ReadError::Folder | ReadError::Special),
            },
        }
    }
}

impl From<SaveError> for Obstacle {
    fn from(error: SaveError) -> Obstacle {
        Obstacle {
            cause: format!("{error}; undo again when it can be written"),
            is_final: false,
        }
    }
}

fn stage(
    batch: &Batch<PathBuf>,
    path: &Path,
    new: Hash,
    old: Vec<u8>,
    in_place: Option<&Vec<u8>>,
) -> Result<(), Obstacle> {
    let opened = Opened::at(path)?;
    let current = opened.read()?;
    if current == old {
        return Ok(());
    }
    let is_torn = in_place.is_some_and(|new| is_part_way(&current, &old, new));
    let changed = || Obstacle {
        cause: "it has changed since, and is left alone".into(),
        is_final: true,
    };
    if entries::hash(&current) != new && !is_torn {
        return Err(changed());
    }
    let target = Target::at(path)?;
    if target.stamp() != Some(opened.stamp()) {
        return Err(changed());
    }
    Ok(batch.stage(path.to_owned(), target, old)?)
}

/// Whether `current` is what interrupted writes of either version over the other can leave. After a power
/// loss any of their blocks may have reached the disk, and room that was added may still hold zeros.
fn is_part_way(current: &[u8], old: &[u8], new: &[u8]) -> bool {
    let fits = |(at, byte): (usize, &u8)| {
        [old, new]
            .iter()
            .any(|version| version.get(at).unwrap_or(&0) == byte)
    };
    (old.len().min(new.len())..=old.len().max(new.len())).contains(&current.len())
        && current.iter().enumerate().all(fits)
}
