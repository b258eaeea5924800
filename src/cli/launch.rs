//! Turns the editor's arguments into what it is to open.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::args::EditorArgs;
use crate::platform;
use crate::ui::{self, Launch, Target};

type Place = (Option<usize>, Option<usize>);

pub fn run(args: EditorArgs) -> Result<ExitCode, String> {
    let EditorArgs {
        targets: words,
        read_only,
        encoding,
        flavor,
        tutor,
    } = args;
    ui::run(Launch {
        targets: targets(&words),
        read_only,
        encoding,
        flavor,
        tutor,
    })
    .map_err(|error| error.to_string())
}

/// A name that exists is always taken as it stands, however much it looks like a place.
fn targets(words: &[OsString]) -> Vec<Target> {
    let (mut targets, mut jump) = (Vec::new(), None);
    for word in words {
        let path = Path::new(word);
        let found = path.metadata().ok();
        if word == "-" {
            targets.push(Target::Stdin);
        } else if found.as_ref().is_some_and(|found| found.is_dir()) {
            targets.push(Target::Folder(path.to_owned()));
        } else if let Some(place) = plus_line(word).filter(|_| found.is_none()) {
            jump = Some(place);
        } else {
            let (path, own) = if found.is_some() {
                (path.to_owned(), (None, None))
            } else {
                split_place(word)
            };
            let (line, column) = jump.take().unwrap_or(own);
            targets.push(Target::File { path, line, column });
        }
    }
    // As in `lariat notes.txt +12`.
    if let (Some(place), Some(Target::File { line, column, .. })) = (jump, targets.last_mut()) {
        (*line, *column) = place;
    }
    targets
}

/// `+LINE`, `+LINE:COL`, nano's `+LINE,COL`, or `+` for the last line.
fn plus_line(word: &OsStr) -> Option<Place> {
    let place = word.to_str()?.strip_prefix('+')?;
    match place.split_once([':', ',']) {
        Some((line, column)) => Some((
            Some(number(line.as_bytes())?),
            Some(number(column.as_bytes())?),
        )),
        None if place.is_empty() => Some((Some(usize::MAX), None)),
        None => Some((Some(number(place.as_bytes())?), None)),
    }
}

/// `FILE:LINE` or `FILE:LINE:COL`, also with the colon that a compiler puts after them.
fn split_place(word: &OsStr) -> (PathBuf, Place) {
    let split = |bytes: &[u8]| {
        let colon = bytes
            .iter()
            .rposition(|&byte| byte == b':')
            .filter(|&colon| colon > 0)?;
        Some((
            platform::path_from_bytes(&bytes[..colon]),
            number(&bytes[colon + 1..])?,
        ))
    };
    let bytes = word.as_encoded_bytes();
    let Some((rest, last)) = split(bytes.strip_suffix(b":").unwrap_or(bytes)) else {
        return (word.into(), (None, None));
    };
    match split(rest.as_os_str().as_encoded_bytes()).filter(|_| !rest.exists()) {
        Some((path, line)) => (path, (Some(line), Some(last))),
        None => (rest, (Some(last), None)),
    }
}

/// One too large for the machine is as good as the largest.
fn number(digits: &[u8]) -> Option<usize> {
    let add = |number: usize, digit: &u8| {
        number
            .saturating_mul(10)
            .saturating_add(usize::from(digit - b'0'))
    };
    (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
        .then(|| digits.iter().fold(0, add))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(words: &[&str]) -> String {
        let describe = |target| match target {
            Target::File { path, line, column } => {
                format!(
                    "{}@{},{}",
                    path.display(),
                    line.unwrap_or(0),
                    column.unwrap_or(0)
                )
            }
            Target::Folder(_) => "folder".to_owned(),
            Target::Stdin => "stdin".to_owned(),
        };
        targets(&words.iter().map(OsString::from).collect::<Vec<_>>())
            .into_iter()
            .map(describe)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn places_are_read_as_other_tools_write_them() {
        let cases: [(&[&str], &str); 8] = [
            (&["a", "-", "."], "a@0,0 stdin folder"),
            (&["a:3", "b:3:4", "c:3:4:"], "a@3,0 b@3,4 c@3,4"),
            (&["+7", "a", "b"], "a@7,0 b@0,0"),
            (&["+7,2", "a", "+8:3", "b"], "a@7,2 b@8,3"),
            (&["a", "+7"], "a@7,0"),
            (&["a:b", "a:", ":3", "+x"], "a:b@0,0 a:@0,0 :3@0,0 +x@0,0"),
            (&["a:1:2:3"], "a:1@2,3"),
            (
                &["a:99999999999999999999999"],
                &format!("a@{},0", usize::MAX),
            ),
        ];
        for (words, expected) in cases {
            assert_eq!(described(words), expected);
        }
    }

    #[test]
    #[cfg(unix)]
    fn a_name_that_exists_is_no_place() {
        let folder = tempfile::tempdir().unwrap();
        let name = format!("{}/at 10:30", folder.path().display());
        std::fs::write(&name, "").unwrap();
        assert_eq!(
            described(&[&name, &format!("{name}:5")]),
            format!("{name}@0,0 {name}@5,0")
        );
    }
}
