//! Finds the problems in a command's output, line by line.
//!
//! Most tools give a place and its message on one line. Some give the message before the place (a
//! `heading`), and some after a list of places (a `cause`). A line counts only if the file that it names
//! exists, which keeps a time of day from being taken for a place.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use lariat_engine::{Captures, Regex};

use crate::editor::messages::Severity;
use crate::file;
use crate::text::{Line, Position};

/// The patterns see no more of a line than this.
const MAX_LINE_BYTES: usize = 2000;

static BUILT_IN: LazyLock<Vec<Regex>> = LazyLock::new(|| {
    let lines = include_str!("../../../config/problems.txt").lines();
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(|pattern| Regex::new(pattern).expect("the tests compile each built-in pattern"))
        .collect()
});

/// A place that a command has complained of.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub path: PathBuf,
    pub position: Position,
    pub severity: Severity,
    pub message: String,
    /// Where it stands in the output.
    pub output_line: Line,
}

struct Heading {
    severity: Option<Severity>,
    message: String,
}

pub struct ProblemReader {
    /// The user's, which are tried before the built-in ones.
    patterns: Vec<Regex>,
    /// Where the command started, and then each folder that it has said it entered.
    folders: Vec<PathBuf>,
    heading: Option<Heading>,
    /// Places that are waiting for their cause.
    unexplained: Vec<Diagnostic>,
    found: Vec<Diagnostic>,
}

impl ProblemReader {
    pub fn new(patterns: Vec<Regex>, folder: PathBuf) -> ProblemReader {
        ProblemReader {
            patterns,
            folders: vec![folder],
            heading: None,
            unexplained: Vec::new(),
            found: Vec::new(),
        }
    }

    pub fn read(&mut self, line: &str, output_line: Line) {
        let line = &line[..line.floor_char_boundary(MAX_LINE_BYTES)];
        let patterns = std::mem::take(&mut self.patterns);
        for pattern in patterns.iter().chain(&*BUILT_IN) {
            if let Ok(Some(groups)) = pattern.captures(line)
                && self.take(&groups, output_line)
            {
                break;
            }
        }
        self.patterns = patterns;
        // A list of places is indented, and ends with the first line that is not.
        if !line.starts_with(char::is_whitespace) {
            self.end_list();
        }
    }

    /// Gives up waiting for a cause.
    pub fn end_list(&mut self) {
        self.found.append(&mut self.unexplained);
    }

    /// The problems that are complete, and have not been given before.
    pub fn take_found(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.found)
    }

    /// Acts on a match, and says whether it meant anything.
    fn take(&mut self, groups: &Captures, output_line: Line) -> bool {
        if let Some(name) = groups.name("file") {
            let Some(path) = self.locate(name.trim()) else {
                return false;
            };
            self.add(path, groups, output_line);
        } else if let Some(message) = groups.name("heading") {
            self.heading = Some(Heading {
                severity: groups.name("severity").map(severity_named),
                message: message.to_owned(),
            });
        } else if let Some(cause) = groups.name("cause") {
            for place in &mut self.unexplained {
                cause.clone_into(&mut place.message);
            }
            self.end_list();
        } else if let Some(folder) = groups.name("enter") {
            self.folders.push(self.folders[0].join(folder));
        } else if groups.name("leave").is_some() && self.folders.len() > 1 {
            self.folders.pop();
        }
        true
    }

    fn locate(&self, name: &str) -> Option<PathBuf> {
        let mut paths = self.folders.iter().rev().map(|folder| folder.join(name));
        Some(file::resolve(&paths.find(|path| Path::is_file(path))?))
    }

    fn add(&mut self, path: PathBuf, groups: &Captures, output_line: Line) {
        let number = |name| groups.name(name).and_then(|digits| digits.parse().ok());
        let own_message = groups.name("message").map(str::to_owned);
        let heading = self.heading.take().filter(|_| own_message.is_none());
        let severity = groups.name("severity").map(severity_named);
        let severity = severity.or(heading.as_ref().and_then(|heading| heading.severity));
        let message = own_message.or(heading.map(|heading| heading.message));
        let is_explained = message.is_some();
        self.unexplained.push(Diagnostic {
            path,
            position: Position {
                line: Line::numbered(number("line").unwrap_or(1)),
                character: number("column").unwrap_or(1),
            },
            severity: severity.unwrap_or(Severity::Error),
            message: message.unwrap_or_default(),
            output_line,
        });
        if is_explained {
            self.end_list();
        }
    }
}

/// By its first letter, since some linters write no more.
fn severity_named(word: &str) -> Severity {
    match word.chars().next().map(|first| first.to_ascii_lowercase()) {
        Some('w') => Severity::Warning,
        Some('n' | 'i' | 'h') => Severity::Info,
        _ => Severity::Error,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each problem as `path:line:column severity message`.
    fn problems_in(output: &str, patterns: &[&str]) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        let top = file::resolve(folder.path());
        std::fs::create_dir(top.join("sub")).unwrap();
        for name in ["a.c", "a b.ts", "a.go", "sub/a.c"] {
            std::fs::write(top.join(name), "").unwrap();
        }
        let patterns = patterns.iter().map(|it| Regex::new(it).unwrap());
        let mut reader = ProblemReader::new(patterns.collect(), top.clone());
        for line in output.lines() {
            reader.read(line, Line(0));
        }
        reader.end_list();
        let describe = |found: Diagnostic| {
            let path = found.path.strip_prefix(&top).unwrap().display().to_string();
            let Position { line, character } = found.position;
            let place = format!("{}:{}:{character}", path.replace('\\', "/"), line.number());
            format!("{place} {:?} {}", found.severity, found.message)
        };
        reader.take_found().into_iter().map(describe).collect()
    }

    #[test]
    fn the_usual_tools_are_understood() {
        let cases: &[(&str, &[&str])] = &[
            ("a.c:2:5: error: no good", &["a.c:2:5 Error no good"]),
            ("a.c:2:5: fatal error: gone", &["a.c:2:5 Error gone"]),
            ("a.c:2: warning: odd", &["a.c:2:1 Warning odd"]),
            ("a.c:2:5", &["a.c:2:5 Error "]),
            ("a.c:2:5:int a;", &["a.c:2:5 Error int a;"]),
            ("a.c: In function 'f':\n12:30:45 done\nb.c:1:1: gone", &[]),
            (
                "warning: unused\n --> a.c:1:2\n  |\nerror[E0308]: bad\n  --> a.c:3:4\nerror: aborting",
                &["a.c:1:2 Warning unused", "a.c:3:4 Error bad"],
            ),
            (
                "a b.ts(3,7): error TS2322: no",
                &["a b.ts:3:7 Error TS2322: no"],
            ),
            (
                "a b.ts:3:7 - error TS2322: no",
                &["a b.ts:3:7 Error TS2322: no"],
            ),
            (
                "Traceback (most recent call last):\n  File \"a.c\", line 4, in <module>\n    f()\n  \
                 File \"a.go\", line 2, in f\n    1/0\nZeroDivisionError: by zero",
                &[
                    "a.c:4:1 Error ZeroDivisionError: by zero",
                    "a.go:2:1 Error ZeroDivisionError: by zero",
                ],
            ),
            (
                "# main\n./a.go:5:2: undefined: x",
                &["a.go:5:2 Error undefined: x"],
            ),
            ("    a.go:9: got 1", &["a.go:9:1 Error got 1"]),
            (
                "panic: oh\n\nmain.f()\n\ta.go:7 +0x1d",
                &["a.go:7:1 Error panic: oh"],
            ),
            (
                "make[1]: Entering directory 'sub'\na.c:1:1: in\nmake[1]: Leaving directory 'sub'\na.c:1:1: out",
                &["sub/a.c:1:1 Error in", "a.c:1:1 Error out"],
            ),
        ];
        for (output, expected) in cases {
            assert_eq!(problems_in(output, &[]), *expected, "{output}");
        }
    }

    #[test]
    fn the_users_patterns_come_first() {
        let pattern = r"^(?<file>[^:]+):(?<line>\d+): \[(?<severity>\w)\] (?<message>.*)";
        assert_eq!(
            problems_in("a.c:3: [W] hm", &[pattern]),
            ["a.c:3:1 Warning hm"]
        );
    }
}
