//! Turns the editor's arguments into what it is to open.

use std::error::Error;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::args::{EditorArgs, ReplaceArgs};
use super::invocation::Work;
use super::replace;
use crate::editor::document::Access;
use crate::editor::{FileArgument, OpenOptions, Operand, ProjectJob, ProjectWork};
use crate::file::resolve;
use crate::platform;
use crate::text::{Line, Position};
use crate::ui::{self, Invocation};

/// No text has this many lines, so the editor goes to the last that there is.
const PAST_THE_LAST_LINE: usize = usize::MAX;

pub fn run(args: EditorArgs) -> Result<ExitCode, Box<dyn Error>> {
    let mut operands = operands(&args.targets);
    if args.restore {
        operands.insert(0, Operand::LastSession);
    }
    if args.tutor {
        operands.insert(0, Operand::Tutor);
    }
    if operands.is_empty() && platform::has_piped_input() {
        operands.push(Operand::Stdin);
    }
    let access = if args.read_only {
        Access::ReadOnly
    } else {
        Access::Writable
    };
    let options = OpenOptions {
        access,
        encoding: args.encoding,
    };
    Ok(ui::run(Invocation {
        operands,
        options,
        flavor: args.flavor,
        keymap: args.keymap,
        job: None,
    })?)
}

/// `lariat replace --interactive`. Without a path, the job is for the current folder.
pub fn interactive(
    args: ReplaceArgs,
    command_line: &[OsString],
) -> Result<ExitCode, Box<dyn Error>> {
    let invocation = replace::invocation(&args, command_line)?;
    let mut walk = invocation.walk;
    if walk.roots.is_empty() {
        walk.roots.push(".".into());
    }
    walk.roots = walk.roots.iter().map(|root| resolve(root)).collect();
    let work = match invocation.work {
        Work::Search(search, _) => ProjectWork::Search(search),
        Work::Recipe(recipe) => ProjectWork::Recipe(recipe),
    };
    Ok(ui::run(Invocation {
        operands: Vec::new(),
        options: OpenOptions::default(),
        flavor: None,
        keymap: None,
        job: Some(ProjectJob { walk, work }),
    })?)
}

/// A name that exists is always taken as it stands, however much it looks like a line number.
fn operands(words: &[OsString]) -> Vec<Operand> {
    let mut operands = Vec::new();
    let mut for_next_file = None;
    for word in words {
        let path = Path::new(word);
        if word == "-" {
            operands.push(Operand::Stdin);
        } else if path.is_dir() {
            operands.push(Operand::Folder(path.to_owned()));
        } else if let Some(position) = plus_line(word)
            && !path.exists()
        {
            for_next_file = Some(position);
        } else {
            let mut file = with_own_position(path);
            file.position = for_next_file.take().or(file.position);
            operands.push(Operand::File(file));
        }
    }
    // As in `lariat notes.txt +12`.
    if for_next_file.is_some()
        && let Some(Operand::File(file)) = operands.last_mut()
    {
        file.position = for_next_file;
    }
    operands
}

/// Both count from 1.
fn position(line: usize, character: usize) -> Position {
    Position {
        line: Line::numbered(line),
        character,
    }
}

/// `+LINE`, `+LINE:COL`, nano's `+LINE,COL`, or `+` for the last line.
fn plus_line(word: &OsStr) -> Option<Position> {
    let numbers = word.to_str()?.strip_prefix('+')?;
    Some(match numbers.split_once([':', ',']) {
        Some((line, column)) => position(number(line.as_bytes())?, number(column.as_bytes())?),
        None if numbers.is_empty() => position(PAST_THE_LAST_LINE, 1),
        None => position(number(numbers.as_bytes())?, 1),
    })
}

/// `FILE`, `FILE:LINE` or `FILE:LINE:COL`, also with the colon that a compiler puts after them.
fn with_own_position(word: &Path) -> FileArgument {
    let bytes = word.as_os_str().as_encoded_bytes();
    let without_colon = platform::path_from_bytes(bytes.strip_suffix(b":").unwrap_or(bytes));
    let (path, position) = match split_number(&without_colon) {
        Some((rest, last)) if !word.exists() => match split_number(&rest) {
            Some((path, line)) if !rest.exists() => (path, position(line, last)),
            _ => (rest, position(last, 1)),
        },
        _ => return FileArgument::at_path(word.to_owned()),
    };
    FileArgument {
        path,
        position: Some(position),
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
        let describe = |operand| match operand {
            Operand::File(FileArgument {
                path,
                position: Some(Position { line, character }),
            }) => format!("{}@{},{character}", path.display(), line.number()),
            Operand::File(file) => file.path.display().to_string(),
            Operand::Folder(_) => "folder".to_owned(),
            other => format!("{other:?}").to_lowercase(),
        };
        operands(&words.iter().map(OsString::from).collect::<Vec<_>>())
            .into_iter()
            .map(describe)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn places_are_read_as_other_tools_write_them() {
        let cases: [(&[&str], &str); 8] = [
            (&["a", "-", "."], "a stdin folder"),
            (&["a:3", "b:3:4", "c:3:4:"], "a@3,1 b@3,4 c@3,4"),
            (&["+7", "a", "b"], "a@7,1 b"),
            (&["+7,2", "a", "+8:3", "b"], "a@7,2 b@8,3"),
            (&["a", "+7"], "a@7,1"),
            (&["a:b", "a:", ":3", "+x"], "a:b a: :3 +x"),
            (&["a:1:2:3"], "a:1@2,3"),
            (
                &["a:99999999999999999999999"],
                &format!("a@{},1", usize::MAX),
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
            format!("{name} {name}@5,1")
        );
    }
}
