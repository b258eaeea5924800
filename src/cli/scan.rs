//! Feeds a task's input to a command on all cores, and prints what the command makes of it in order.
//!
//! A file is one piece. Standard input and large files are streamed as pieces of whole lines where the
//! pattern allows it, which takes constant memory and passes lines on as they come.

use std::convert::Infallible;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::Mutex;

use super::meter::Meter;
use super::output::{self, tell, tell_each};
use super::task::Task;
use crate::file::{
    Block, Decoded, Encoding, Format, LineBlocks, Opened, ReadError, Stamp, decode, read_stream,
};
use crate::platform;
use crate::search::walk::{FileProblem, Found};
use crate::search::{Matches, in_order};
use crate::syntax::Language;
use crate::text::{Line, counted};

const STDIN_NAME: &str = "<stdin>";
/// A larger file is streamed.
const WHOLE_FILE_BYTES: u64 = 1 << 20;

/// Whole lines of one input.
pub struct Piece<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub format: &'a Format,
    pub first_line: Line,
    /// Those of the file, if the piece is all of one.
    pub stored: Option<(&'a [u8], Stamp)>,
    task: &'a Task,
    language: Option<Language>,
}

impl Piece<'_> {
    pub fn matches(&self) -> Matches<'_, str> {
        self.task.finder.matches_in(
            self.text,
            self.format,
            self.language.as_ref(),
            self.task.progress.token(),
        )
    }
}

/// What a command makes of a piece.
#[derive(Default)]
pub struct Rendered {
    pub output: Vec<u8>,
    pub matches: usize,
}

#[derive(Default)]
pub struct Tally {
    pub matches: usize,
    /// Those with a match.
    pub files: usize,
    pub has_failures: bool,
    hint: Option<String>,
}

impl Tally {
    pub fn summary(&self) -> String {
        format!(
            "{} in {}",
            counted(self.matches, "match"),
            counted(self.files, "file")
        )
    }
}

pub struct Scan<'a> {
    pub task: &'a Task,
    pub render: &'a (dyn Fn(&Piece) -> Result<Rendered, String> + Sync),
    /// Whether `render` needs each file at one go.
    pub needs_whole_files: bool,
    /// Whether the output is in the input's encoding.
    pub keeps_encoding: bool,
    /// Is told each input's number of matches once that is known.
    pub after_input: &'a (dyn Fn(&Found, usize) + Sync),
}

/// A rendered piece, and what might explain it if it has no match.
type Outcome = (Rendered, Option<String>);

enum Visit {
    Skipped,
    Done(Outcome),
    ToStream(Opened),
}

impl<'a> Scan<'a> {
    pub fn of_whole_files(
        task: &'a Task,
        render: &'a (dyn Fn(&Piece) -> Result<Rendered, String> + Sync),
    ) -> Self {
        Scan {
            task,
            render,
            needs_whole_files: true,
            keeps_encoding: false,
            after_input: &|_, _| (),
        }
    }

    pub fn stdin(&self) -> Result<Tally, String> {
        let task = self.task;
        let path = Path::new(STDIN_NAME);
        let mut tally = Tally::default();
        let unreadable = |error: ReadError| format!("{STDIN_NAME}: {error}");
        if task.finder.works_by_line() {
            let blocks = LineBlocks::new(io::stdin(), task.encoding, platform::stdin_is_ready)
                .map_err(unreadable)?;
            // At once, since another thread may be waiting for more input.
            let _ = self.stream(path, blocks, &mut tally, |cause| {
                output::fail(&format!("{STDIN_NAME}: {cause}"))
            });
        } else {
            let bytes = read_stream(io::stdin(), &task.progress).map_err(unreadable)?;
            let outcome = self.whole(None, &decode(&bytes, task.encoding), None, true);
            self.print(
                outcome.map_err(|cause| format!("{STDIN_NAME}: {cause}"))?,
                &mut tally,
            );
        }
        tally.files = tally.matches.min(1);
        (self.after_input)(
            &Found {
                path: path.to_owned(),
                named: true,
            },
            tally.matches,
        );
        Ok(concluded(tally))
    }

    /// A file that fails is named, and does not stop the rest. `catches_interrupt` is as for `Meter`.
    pub fn files(&self, catches_interrupt: bool) -> Result<Tally, String> {
        let task = self.task;
        let mut tally = Tally::default();
        let seen = AtomicUsize::new(0);
        let files = task
            .walk
            .files()?
            .take_while(|_| !task.progress.is_cancelled());
        let visit =
            |found: Result<Found, FileProblem>| found.map(|found| (self.visit(&found), found));
        let deliver = |visited: Result<(Result<Visit, String>, Found), FileProblem>| {
            seen.fetch_add(1, Relaxed);
            let finished = visited.and_then(|(visit, found)| {
                visit
                    .and_then(|visit| self.finish(&found, visit, &mut tally))
                    .map_err(|cause| FileProblem::new(&found.path, cause))
            });
            if let (Err(problem), false) = (finished, task.progress.is_cancelled()) {
                tally.has_failures = true;
                tell_each([problem]);
            }
            Ok::<_, Infallible>(())
        };
        let describe = || {
            format!(
                "{} searched, {} MB",
                counted(seen.load(Relaxed), "file"),
                task.progress.done() / 1_000_000
            )
        };
        let meter = Meter {
            shows_progress: task.summarizes,
            catches_interrupt,
        };
        let Ok(()) = meter.watch(&task.progress, describe, || in_order(files, visit, deliver));
        Ok(concluded(tally))
    }

    fn visit(&self, found: &Found) -> Result<Visit, String> {
        let opened = found.open().map_err(|error| error.to_string())?;
        if opened.metadata.len() > WHOLE_FILE_BYTES
            && !self.needs_whole_files
            && self.task.finder.works_by_line()
        {
            return Ok(Visit::ToStream(opened));
        }
        let content = opened
            .content(self.task.encoding, !found.named)
            .map_err(|error| error.to_string())?;
        let Some(content) = content else {
            return Ok(Visit::Skipped);
        };
        let stored = Some((&content.bytes[..], opened.stamp()));
        let outcome = self.whole(Some(&found.path), &content.decode(), stored, found.named)?;
        self.task.progress.advance(content.bytes.len() as u64);
        Ok(Visit::Done(outcome))
    }

    fn finish(&self, found: &Found, visit: Visit, tally: &mut Tally) -> Result<(), String> {
        let before = tally.matches;
        match visit {
            Visit::Skipped => return Ok(()),
            Visit::Done(outcome) => self.print(outcome, tally),
            Visit::ToStream(opened) => {
                let stream = (&opened.file).take(opened.metadata.len());
                let blocks = LineBlocks::new(stream, self.task.encoding, |_: Duration| true)
                    .map_err(|error| error.to_string())?;
                if blocks.is_binary() && !found.named {
                    return Ok(());
                }
                self.stream(&found.path, blocks, tally, |cause| cause)?;
            }
        }
        tally.files += usize::from(tally.matches > before);
        (self.after_input)(found, tally.matches - before);
        Ok(())
    }

    fn whole(
        &self,
        path: Option<&Path>,
        decoded: &Decoded,
        stored: Option<(&[u8], Stamp)>,
        named: bool,
    ) -> Result<Outcome, String> {
        let language = self.task.language(path, &decoded.text);
        if named && language.is_none() && self.task.finder.is_scoped() {
            return Err(
                "its language is unknown, and so are its scopes: name one with --language".into(),
            );
        }
        self.render(Piece {
            stored,
            language,
            ..self.piece(path.unwrap_or(Path::new(STDIN_NAME)), decoded)
        })
    }

    fn piece<'p>(&'p self, path: &'p Path, Decoded { text, format }: &'p Decoded) -> Piece<'p> {
        Piece {
            path,
            text,
            format,
            first_line: Line(0),
            stored: None,
            task: self.task,
            language: None,
        }
    }

    fn render(&self, piece: Piece) -> Result<Outcome, String> {
        let rendered = (self.render)(&piece)?;
        let hint = (rendered.matches == 0)
            .then(|| self.hint(piece.format))
            .flatten();
        Ok((rendered, hint))
    }

    fn hint(&self, Format { encoding, .. }: &Format) -> Option<String> {
        let Task {
            finder,
            encoding: chosen,
            ..
        } = self.task;
        if encoding.is_legacy() && chosen.is_none() && !finder.regex().as_str().is_ascii() {
            return Some(format!(
                "some input is not UTF-8, and was taken for {encoding}; --encoding names another"
            ));
        }
        None
    }

    fn print(&self, (rendered, hint): Outcome, tally: &mut Tally) {
        // Whoever reads a stream may be waiting for these very lines.
        match self.task.walk.roots.is_empty() {
            true => output::write(&rendered.output),
            false => output::gather(&rendered.output, self.task.pen),
        }
        tally.matches += rendered.matches;
        tally.hint = tally.hint.take().or(hint);
    }

    fn stream(
        &self,
        path: &Path,
        mut blocks: LineBlocks<impl Read + Send>,
        tally: &mut Tally,
        on_error: impl Fn(String) -> String + Sync,
    ) -> Result<(), String> {
        let spares = Mutex::new(Vec::new());
        let spare = || spares.lock().pop().unwrap_or_default();
        let work = |block: Result<Block, ReadError>| {
            let block = block.map_err(|error| error.to_string())?;
            let outcome = self.render(Piece {
                first_line: block.first_line,
                ..self.piece(path, &block.decode())
            })?;
            self.task.progress.advance(block.bytes.len() as u64);
            spares.lock().push(block.bytes);
            Ok((outcome, block.format.encoding, block.guessed))
        };
        let mut wrote_utf8 = false;
        let mut deliver = |(outcome, encoding, guessed): (Outcome, Encoding, bool)| {
            if wrote_utf8 && encoding != Encoding::UTF_8 {
                return Err(format!(
                    "it turns out to be {encoding}, after UTF-8 was written: name it with --encoding"
                ));
            }
            wrote_utf8 |= self.keeps_encoding && guessed && !outcome.0.output.is_ascii();
            self.print(outcome, tally);
            Ok(())
        };
        let blocks = std::iter::from_fn(|| blocks.next(spare()).transpose());
        in_order(blocks, work, |worked: Result<_, String>| {
            worked.and_then(&mut deliver).map_err(&on_error)
        })
    }
}

/// Sends the last of the output, and any hint at why there was none.
fn concluded(tally: Tally) -> Tally {
    output::write(&[]);
    tally
        .hint
        .as_deref()
        .filter(|_| tally.matches == 0)
        .into_iter()
        .for_each(tell);
    tally
}
