//! Turns the editor's arguments into what it is to open.

use std::error::Error;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::args::EditorArgs;
use crate::platform;
use crate::ui::{self, Launch, Target};

/// No text has this many lines, so the editor goes to the last that there is.
const PAST_THE_LAST_LINE: usize = usize::MAX;

/// Where to put the cursor. Both count from 1.
#[derive(Clone, Copy, Default)]
struct Jump {
    line: Option<usize>,
    column: Option<usize>,
}

impl Jump {
    fn to(line: usize, column: Option<usize>) -> Jump {
        Jump {
            line: Some(line),
            column,
        }
    }
}

pub fn run(args: EditorArgs) -> Result<ExitCode, Box<dyn Error>> {
    let mut targets = targets(&args.targets);
    if targets.is_empty() && !args.tutor && platform::has_piped_input() {
        targets.push(Target::Stdin);
    }
    Ok(ui::run(Launch {
        targets,
        read_only: args.read_only,
        encoding: args.encoding,
        flavor: args.flavor,
        tutor: args.tutor,
    })?)
}

/// A name that exists is always taken as it stands, however much it looks like a line number.
fn targets(words: &[OsString]) -> Vec<Target> {
    let mut targets = Vec::new();
    let mut for_next_file = None;
    for word in words {
        let path = Path::new(word);
        if word == "-" {
            targets.push(Target::Stdin);
        } else if path.is_dir() {
            targets.push(Target::Folder(path.to_owned()));
        } else if let Some(jump) = plus_line(word)
            && !path.exists()
        {
            for_next_file = Some(jump);
        } else {
            let (path, own) = split_jump(path);
            let Jump { line, column } = for_next_file.take().unwrap_or(own);
            targets.push(Target::File { path, line, column });
        }
    }
    // As in `lariat notes.txt +12`.
    if let Some(jump) = for_next_file
        && let Some(Target::File { line, column, .. }) = targets.last_mut()
    {
        *line = jump.line;
        *column = jump.column;
    }
    targets
}

/// `+LINE`, `+LINE:COL`, nano's `+LINE,COL`, or `+` for the last line.
fn plus_line(word: &OsStr) -> Option<Jump> {
    let numbers = word.to_str()?.strip_prefix('+')?;
    Some(match numbers.split_once([':', ',']) {
        Some((line, column)) => {
            Jump::to(number(line.as_bytes())?, Some(number(column.as_bytes())?))
        }
        None if numbers.is_empty() => Jump::to(PAST_THE_LAST_LINE, None),
        None => Jump::to(number(numbers.as_bytes())?, None),
    })
}

/// `FILE`, `FILE:LINE` or `FILE:LINE:COL`, also with the colon that a compiler puts after them.
fn split_jump(word: &Path) -> (PathBuf, Jump) {
    let bytes = word.as_os_str().as_encoded_bytes();
    let without_colon = platform::path_from_bytes(bytes.strip_suffix(b":").unwrap_or(bytes));
    match split_number(&without_colon) {
        Some((rest, last)) if !word.exists() => match split_number(&rest) {
            Some((path, line)) if !rest.exists() => (path, Jump::to(line, Some(last))),
            _ => (rest, Jump::to(last, None)),
        },
        _ => (word.to_owned(), Jump::default()),
    }
}

/// `NAME:NUMBER`, where the name is not empty.
fn split_number(word: &Path) -> Option<(PathBuf, usize)> {
    let bytes = word.as_os_str().as_encoded_bytes();
    let colon = memchr::memrchr(b':', bytes).filter(|&colon| colon > 0)?;
    let name = platform::path_from_bytes(&bytes[..colon]);
    Some((name, number(&bytes[colon + 1..])?))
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
