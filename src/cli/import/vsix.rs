//! Unpacks a `.vsix`, which is a zip archive with a VS Code extension in its folder `extension`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use zip::ZipArchive;

const EXTENSION_FOLDER: &str = "extension";
/// A small archive can unpack to any size, so no more than this is written.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// Files that others may refer to. The rest, mostly programs, is unpacked only if the manifest names it.
const DATA_FILE_TYPES: [&str; 4] = ["json", "jsonc", "plist", "tmtheme"];

#[derive(Debug, thiserror::Error)]
pub(super) enum VsixError {
    #[error("not a VS Code extension: {0}")]
    Zip(#[from] zip::result::ZipError),
    #[error("cannot unpack it: {0}")]
    Io(#[from] io::Error),
    #[error("it unpacks to more than {} MiB", MAX_UNPACKED_BYTES >> 20)]
    TooLarge,
}

/// A temporary folder with the content of an archive.
pub(super) struct Unpacked {
    archive: PathBuf,
    folder: TempDir,
}

impl Unpacked {
    pub fn new(path: &Path) -> Result<Unpacked, VsixError> {
        Unpacked::with_limit(path, MAX_UNPACKED_BYTES)
    }

    fn with_limit(path: &Path, mut bytes_left: u64) -> Result<Unpacked, VsixError> {
        let mut archive = ZipArchive::new(File::open(path)?)?;
        let mut manifest = Vec::new();
        archive
            .by_name(&format!("{EXTENSION_FOLDER}/package.json"))?
            .take(bytes_left)
            .read_to_end(&mut manifest)?;
        let manifest = String::from_utf8_lossy(&manifest);
        let folder = TempDir::new()?;
        for index in 0..archive.len() {
            let entry = archive.by_index(index)?;
            // A name that would lead out of the folder is not enclosed. Links are not files, and are never made.
            let Some(name) = entry.enclosed_name() else {
                continue;
            };
            if !entry.is_file() || !is_needed(&name, &manifest) {
                continue;
            }
            let destination = folder.path().join(name);
            fs::create_dir_all(destination.parent().unwrap_or(folder.path()))?;
            let written = io::copy(
                &mut entry.take(bytes_left + 1),
                &mut File::create(destination)?,
            )?;
            bytes_left = bytes_left.checked_sub(written).ok_or(VsixError::TooLarge)?;
        }
        let archive = path.to_owned();
        Ok(Unpacked { archive, folder })
    }

    pub fn extension_folder(&self) -> PathBuf {
        self.folder.path().join(EXTENSION_FOLDER)
    }

    /// How to tell the user of an unpacked file, if it is one of this archive's.
    pub fn path_in_archive(&self, path: &Path) -> Option<PathBuf> {
        let inside = path.strip_prefix(self.folder.path()).ok()?;
        Some(self.archive.join(inside))
    }
}

fn is_needed(name: &Path, manifest: &str) -> bool {
    let file_type = name.extension().unwrap_or_default().to_ascii_lowercase();
    let file_name = name.file_name().unwrap_or_default().to_string_lossy();
    DATA_FILE_TYPES.iter().any(|known| file_type == *known) || manifest.contains(&*file_name)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn archive(files: &[(&str, &str)]) -> tempfile::NamedTempFile {
        let mut writer = zip::ZipWriter::new(tempfile::NamedTempFile::new().unwrap());
        for (name, text) in files {
            let options = zip::write::SimpleFileOptions::default();
            writer.start_file(*name, options).unwrap();
            writer.write_all(text.as_bytes()).unwrap();
        }
        writer.finish().unwrap()
    }

    #[test]
    fn only_needed_files_inside_the_folder_are_unpacked() {
        let file = archive(&[
            ("extension/package.json", r#"{"path": "a.grammar"}"#),
            ("extension/a.grammar", ""),
            ("extension/server.exe", ""),
            ("extension/../../outside.json", ""),
        ]);
        let unpacked = Unpacked::new(file.path()).unwrap();
        let listing = unpacked.extension_folder().read_dir().unwrap();
        let mut names: Vec<_> = listing.map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        assert_eq!(names, ["a.grammar", "package.json"]);
        assert!(!unpacked.folder.path().join("../outside.json").exists());
    }

    #[test]
    fn an_archive_that_unpacks_past_the_limit_is_refused() {
        let file = archive(&[
            ("extension/package.json", "{}"),
            ("extension/a.json", "[1]"),
        ]);
        assert!(Unpacked::with_limit(file.path(), 5).is_ok());
        let result = Unpacked::with_limit(file.path(), 4);
        assert!(matches!(result, Err(VsixError::TooLarge)));
    }
}
