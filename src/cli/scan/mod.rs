//! Feeds the input to a command on all cores, and prints what the command makes of it in order.
//!
//! A file is one piece. Pipes and large files are streamed as pieces of whole lines where the pattern allows it,
//! which takes constant memory and passes lines on as they come.

mod stream;

use std::convert::Infallible;
use std::fs::File;
use std::io::{self, BufRead};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lariat_engine::Variable;

use super::context::Carry;
use super::invocation::Invocation;
use super::meter::{Meter, OnInterrupt};
use super::output::{self, tell_each};
use super::piece::{InputError, OnDisk, Piece, Rendered};
use super::tally::Tally;
use crate::file::{
    BinaryFiles, ByteSource, Compression, Content, FileStream, NonText, Opened, ReadError, Reading,
    Stamp,
};
use crate::platform;
use crate::search::walk::{FileProblem, GlobError, WalkedFile};
use crate::search::{Caveat, Finder, Origin, Threads, in_order_on};
use crate::text::counted;

const STDIN_NAME: &str = "<stdin>";
/// A larger file is streamed.
const WHOLE_FILE_BYTES: u64 = 1 << 20;

/// What a command does with its pieces, which decides how the input may be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScanMode {
    /// It prints UTF-8, and any piece will do.
    List,
    /// As `List`, but each piece of an input needs what the one before it has left.
    ListInTurn,
    /// It prints each piece in the input's own encoding.
    Filter,
    /// It needs each input at one go.
    Preview,
    /// It needs each input at one go, and that must be a regular file. It leaves temporary files until it commits.
    Rewrite,
}

type Render<'a> = dyn Fn(&Piece, &mut Carry) -> Result<Rendered, InputError> + Sync + 'a;

pub struct Scan<'a> {
    pub invocation: &'a Invocation,
    pub mode: ScanMode,
    pub render: &'a Render<'a>,
    /// Is told each input's number of matches once that is known, unless the input was skipped.
    pub after_input: &'a (dyn Fn(&WalkedFile, usize) + Sync),
}

/// A piece that is ready to be printed.
struct Printable {
    rendered: Rendered,
    caveats: Vec<Caveat>,
}

/// How far a file has come on a worker's thread. What is streamed waits for its turn to print.
enum Visit {
    Skipped(NonText),
    Searched(Printable),
    LargeFile(Opened),
    Packed(Opened, Compression),
    Pipe,
}

impl Scan<'_> {
    pub fn stdin(&self) -> Result<Tally, FileProblem> {
        let input = WalkedFile {
            path: STDIN_NAME.into(),
            is_named: true,
        };
        let mut tally = Tally::default();
        let compression = || Compression::of(io::stdin().lock().fill_buf().ok()?);
        match self.invocation.unpacks.then(compression).flatten() {
            Some(compression) => self.pipe(&input, compression.unpack(io::stdin()), &mut tally),
            None => self.pipe(&input, io::stdin(), &mut tally),
        }
        .map_err(|error| error.in_file(&input.path))?;
        (self.after_input)(&input, tally.matches);
        self.conclude(&tally);
        Ok(tally)
    }

    /// A file that fails is named, and does not stop the rest.
    pub fn files(&self) -> Result<Tally, GlobError> {
        let progress = &self.invocation.progress;
        let files = self.invocation.walk.files()?;
        let files = files.take_while(|_| !progress.is_cancelled());
        let numbers_across_files = |finder: &Finder| finder.uses(Variable::Serial);
        let threads = if self
            .invocation
            .finders()
            .into_iter()
            .any(numbers_across_files)
        {
            Threads::One
        } else {
            Threads::AllCores
        };
        let matches_so_far = AtomicUsize::new(0);
        let visit = |file: Result<WalkedFile, FileProblem>| {
            let file = file?;
            match self.visit(&file, matches_so_far.load(Relaxed)) {
                Ok(visit) => Ok((file, visit)),
                Err(error) => Err(error.in_file(&file.path)),
            }
        };
        let mut tally = Tally::default();
        let files_seen = AtomicUsize::new(0);
        let deliver = |visited: Result<(WalkedFile, Visit), FileProblem>| {
            files_seen.fetch_add(1, Relaxed);
            let finished = visited.and_then(|(file, visit)| {
                self.finish(&file, visit, &mut tally)
                    .map_err(|error| error.in_file(&file.path))
            });
            matches_so_far.store(tally.matches, Relaxed);
            if let Err(problem) = finished
                && !progress.is_cancelled()
            {
                tally.has_failures = true;
                tally.has_template_failures |= problem.line.is_some();
                if !self.invocation.hides_problems {
                    tell_each([problem]);
                }
            }
            Ok::<_, Infallible>(())
        };
        let describe = || {
            let files = counted(files_seen.load(Relaxed), "file");
            format!("{files} searched, {} MB", progress.done() / 1_000_000)
        };
        let meter = Meter {
            shows_progress: self.invocation.summarizes,
            on_interrupt: match self.mode {
                ScanMode::Rewrite => OnInterrupt::Cancel,
                _ => OnInterrupt::Die,
            },
        };
        let Ok(()) = meter.watch(progress, describe, || {
            in_order_on(threads, files, visit, deliver)
        });
        self.conclude(&tally);
        Ok(tally)
    }

    fn conclude(&self, tally: &Tally) {
        output::flush();
        tally.tell_caveats(self.invocation);
        self.invocation.hints.conclude(tally.matches);
    }

    fn may_stream(&self) -> bool {
        !matches!(self.mode, ScanMode::Preview | ScanMode::Rewrite)
            && self.invocation.finder().is_some_and(Finder::works_by_line)
    }

    /// `earlier_matches` is right only if files are searched one at a time.
    fn origin(&self, input: &WalkedFile, earlier_matches: usize) -> Origin {
        let path = if self.invocation.reads_stdin() {
            Path::new("")
        } else {
            &input.path
        };
        Origin {
            path: path.to_string_lossy().into(),
            matches_in_earlier_files: earlier_matches,
            ..Origin::default()
        }
    }

    fn visit(&self, file: &WalkedFile, earlier_matches: usize) -> Result<Visit, InputError> {
        let takes_pipes = self.mode != ScanMode::Rewrite;
        let opened = match file.open() {
            Err(ReadError::Special) if takes_pipes && platform::is_pipe(&file.path) => {
                return Ok(Visit::Pipe);
            }
            opened => opened?,
        };
        if self.invocation.unpacks
            && let Some(compression) = Compression::of_file(&opened).map_err(ReadError::from)?
        {
            return Ok(Visit::Packed(opened, compression));
        }
        if opened.metadata.len() > WHOLE_FILE_BYTES && self.may_stream() {
            return Ok(Visit::LargeFile(opened));
        }
        let binary_files = file.binary_files(self.invocation.binary_files);
        match opened.content(self.invocation.encoding, binary_files)? {
            Reading::Skipped(kind) => Ok(Visit::Skipped(kind)),
            Reading::Whole(content) => {
                let origin = self.origin(file, earlier_matches);
                let searched = self.search_whole(file, &content, Some(opened.stamp()), origin)?;
                Ok(Visit::Searched(searched))
            }
        }
    }

    fn finish(&self, file: &WalkedFile, visit: Visit, tally: &mut Tally) -> Result<(), InputError> {
        let matches_before = tally.matches;
        let skipped = match visit {
            Visit::Skipped(kind) => Some(kind),
            Visit::Searched(searched) => {
                output::gather(searched.output_after(tally), self.invocation.pen);
                searched.add_to(tally, &file.path);
                None
            }
            Visit::LargeFile(opened) => self.stream(file, FileStream::from(opened), tally)?,
            Visit::Packed(opened, compression) => {
                self.pipe(file, compression.unpack(FileStream::from(opened)), tally)?
            }
            Visit::Pipe => {
                let pipe = File::open(&file.path).map_err(ReadError::from)?;
                self.pipe(file, pipe, tally)?
            }
        };
        if let Some(kind) = skipped {
            tally.caveats.add(&file.path, Caveat::Skipped(kind));
            return Ok(());
        }
        let matches = tally.matches - matches_before;
        tally.files += usize::from(matches > 0);
        (self.after_input)(file, matches);
        Ok(())
    }

    /// Gives the reason if the input was skipped.
    fn pipe(
        &self,
        input: &WalkedFile,
        pipe: impl ByteSource,
        tally: &mut Tally,
    ) -> Result<Option<NonText>, InputError> {
        if self.may_stream() {
            return self.stream(input, pipe, tally);
        }
        let content =
            Content::of_stream(pipe, self.invocation.encoding, &self.invocation.progress)?;
        if content.non_text().is_some() && self.skips_non_text(input) {
            return Ok(content.non_text());
        }
        let searched =
            self.search_whole(input, &content, None, self.origin(input, tally.matches))?;
        output::write(searched.output_after(tally));
        searched.add_to(tally, &input.path);
        Ok(None)
    }

    fn skips_non_text(&self, input: &WalkedFile) -> bool {
        input.binary_files(self.invocation.binary_files) == BinaryFiles::Skip
    }

    /// `stamp` is that of the file, if the content is a regular file's.
    fn search_whole(
        &self,
        input: &WalkedFile,
        content: &Content,
        stamp: Option<Stamp>,
        origin: Origin,
    ) -> Result<Printable, InputError> {
        let invocation = self.invocation;
        let decoded = content.decode();
        let language = invocation.language(&input.path, &decoded.text);
        if input.is_named && language.is_none() && invocation.is_scoped() {
            return Err(InputError::UnknownLanguage);
        }
        let bytes = &content.bytes;
        let piece = Piece {
            invocation,
            path: &input.path,
            text: &decoded.text,
            format: &decoded.format,
            origin,
            language,
            on_disk: stamp.map(|stamp| OnDisk { bytes, stamp }),
        };
        let searched = self.search(&piece, content.non_text(), &mut Carry::default())?;
        invocation.progress.advance(bytes.len() as u64);
        Ok(searched)
    }

    fn search(
        &self,
        piece: &Piece,
        non_text: Option<NonText>,
        carry: &mut Carry,
    ) -> Result<Printable, InputError> {
        let rendered = (self.render)(piece, carry)?;
        let invocation = self.invocation;
        let mut caveats = Vec::new();
        for finder in invocation.finders() {
            if non_text.is_none() {
                caveats.extend(finder.caveats(piece.text, piece.format, invocation.encoding));
            }
            let cancel = invocation.progress.token();
            caveats.extend(finder.scope_caveat(piece.text, piece.language.as_ref(), cancel));
        }
        if non_text == Some(NonText::Compressed) {
            caveats.push(Caveat::SearchedPacked);
        }
        // A guess that hides no match can still spell the replacement wrongly.
        let is_guessed = invocation.encoding.is_none() && piece.format.encoding.is_legacy();
        if is_guessed && rendered.matches > 0 && invocation.may_write_non_ascii() {
            caveats.push(Caveat::GuessedEncoding(piece.format.encoding));
        }
        Ok(Printable { rendered, caveats })
    }
}

impl Printable {
    fn output_after(&self, tally: &Tally) -> &[u8] {
        let start = if tally.has_printed {
            0
        } else {
            self.rendered.leading_separator
        };
        &self.rendered.output[start..]
    }

    fn add_to(self, tally: &mut Tally, path: &Path) {
        tally.has_printed |= !self.rendered.output.is_empty();
        tally.matches += self.rendered.matches;
        for caveat in self.caveats {
            tally.caveats.add(path, caveat);
        }
    }
}
