//! Feeds the input to a command on all cores, and prints what the command makes of it in order.
//!
//! A file is one piece. Pipes and large files are streamed as pieces of whole lines where the pattern allows it,
//! which takes constant memory and passes lines on as they come.

use std::convert::Infallible;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

use super::invocation::Invocation;
use super::meter::{Meter, OnInterrupt};
use super::output::{self, tell_each};
use super::piece::{InputError, OnDisk, Piece, Rendered};
use super::tally::Tally;
use crate::file::{
    BinaryFiles, ByteSource, Compression, Content, Encoding, FileStream, LineBlock, LineBlocks,
    NonText, Opened, ReadError, Reading, Stamp,
};
use crate::platform;
use crate::search::walk::{FileProblem, GlobError, WalkedFile};
use crate::search::{Caveat, in_order};
use crate::text::{Line, counted};

const STDIN_NAME: &str = "<stdin>";
/// A larger file is streamed.
const WHOLE_FILE_BYTES: u64 = 1 << 20;

/// What a command does with its pieces, which decides how the input may be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScanMode {
    /// It prints UTF-8, and any piece will do.
    List,
    /// It prints each piece in the input's own encoding.
    Filter,
    /// It needs each input at one go.
    Preview,
    /// It needs each input at one go, and that must be a regular file. It leaves temporary files until it commits.
    Rewrite,
}

pub struct Scan<'a> {
    pub invocation: &'a Invocation,
    pub mode: ScanMode,
    pub render: &'a (dyn Fn(&Piece) -> Result<Rendered, InputError> + Sync),
    /// Is told each input's number of matches once that is known.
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
        self.pipe(&input, io::stdin(), &mut tally)
            .map_err(|error| FileProblem::new(&input.path, error))?;
        (self.after_input)(&input, tally.matches);
        self.conclude(&tally);
        Ok(tally)
    }

    /// A file that fails is named, and does not stop the rest.
    pub fn files(&self) -> Result<Tally, GlobError> {
        let progress = &self.invocation.progress;
        let files = self.invocation.walk.files()?;
        let files = files.take_while(|_| !progress.is_cancelled());
        let visit = |file: Result<WalkedFile, FileProblem>| {
            let file = file?;
            match self.visit(&file) {
                Ok(visit) => Ok((file, visit)),
                Err(error) => Err(FileProblem::new(&file.path, error)),
            }
        };
        let mut tally = Tally::default();
        let files_seen = AtomicUsize::new(0);
        let deliver = |visited: Result<(WalkedFile, Visit), FileProblem>| {
            files_seen.fetch_add(1, Relaxed);
            let finished = visited.and_then(|(file, visit)| {
                self.finish(&file, visit, &mut tally)
                    .map_err(|error| FileProblem::new(&file.path, error))
            });
            if let Err(problem) = finished
                && !progress.is_cancelled()
            {
                tally.has_failures = true;
                tell_each([problem]);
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
        let Ok(()) = meter.watch(progress, describe, || in_order(files, visit, deliver));
        self.conclude(&tally);
        Ok(tally)
    }

    fn conclude(&self, tally: &Tally) {
        output::flush();
        tally.tell_caveats(self.invocation);
        self.invocation.hints.conclude(tally.matches);
    }

    fn may_stream(&self) -> bool {
        matches!(self.mode, ScanMode::List | ScanMode::Filter)
            && self.invocation.finder.works_by_line()
    }

    fn visit(&self, file: &WalkedFile) -> Result<Visit, InputError> {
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
                let searched = self.search_whole(file, &content, Some(opened.stamp()))?;
                Ok(Visit::Searched(searched))
            }
        }
    }

    fn finish(&self, file: &WalkedFile, visit: Visit, tally: &mut Tally) -> Result<(), InputError> {
        let matches_before = tally.matches;
        match visit {
            Visit::Skipped(kind) => tally.caveats.add(&file.path, Caveat::Skipped(kind)),
            Visit::Searched(searched) => {
                output::gather(&searched.rendered.output, self.invocation.pen);
                searched.add_to(tally, &file.path);
            }
            Visit::LargeFile(opened) => self.stream(file, FileStream::from(opened), tally)?,
            Visit::Packed(opened, compression) => {
                self.pipe(file, compression.unpack(FileStream::from(opened)), tally)?;
            }
            Visit::Pipe => {
                let pipe = File::open(&file.path).map_err(ReadError::from)?;
                self.pipe(file, pipe, tally)?;
            }
        }
        let matches = tally.matches - matches_before;
        tally.files += usize::from(matches > 0);
        (self.after_input)(file, matches);
        Ok(())
    }

    fn pipe(
        &self,
        input: &WalkedFile,
        pipe: impl ByteSource,
        tally: &mut Tally,
    ) -> Result<(), InputError> {
        if self.may_stream() {
            return self.stream(input, pipe, tally);
        }
        let content =
            Content::of_stream(pipe, self.invocation.encoding, &self.invocation.progress)?;
        let searched = self.search_whole(input, &content, None)?;
        output::write(&searched.rendered.output);
        searched.add_to(tally, &input.path);
        Ok(())
    }

    /// `stamp` is that of the file, if the content is a regular file's.
    fn search_whole(
        &self,
        input: &WalkedFile,
        content: &Content,
        stamp: Option<Stamp>,
    ) -> Result<Printable, InputError> {
        let invocation = self.invocation;
        let decoded = content.decode();
        let language = invocation.language(&input.path, &decoded.text);
        if input.is_named && language.is_none() && invocation.finder.is_scoped() {
            return Err(InputError::UnknownLanguage);
        }
        let bytes = &content.bytes;
        let piece = Piece {
            invocation,
            path: &input.path,
            text: &decoded.text,
            format: &decoded.format,
            first_line: Line(0),
            language,
            on_disk: stamp.map(|stamp| OnDisk { bytes, stamp }),
        };
        let searched = self.search(&piece, content.non_text())?;
        invocation.progress.advance(bytes.len() as u64);
        Ok(searched)
    }

    fn search(&self, piece: &Piece, non_text: Option<NonText>) -> Result<Printable, InputError> {
        let rendered = (self.render)(piece)?;
        let Invocation {
            finder,
            encoding,
            template,
            ..
        } = self.invocation;
        let mut caveats = match non_text {
            Some(NonText::Compressed) => vec![Caveat::SearchedPacked],
            Some(NonText::Binary) => Vec::new(),
            None => finder.caveats(piece.text, piece.format, *encoding),
        };
        let cancel = self.invocation.progress.token();
        caveats.extend(finder.scope_caveat(piece.text, piece.language.as_ref(), cancel));
        // A guess that hides no match can still spell the replacement wrongly.
        let is_guessed = encoding.is_none() && piece.format.encoding.is_legacy();
        if is_guessed && rendered.matches > 0 && !template.is_ascii() {
            caveats.push(Caveat::GuessedEncoding(piece.format.encoding));
        }
        Ok(Printable { rendered, caveats })
    }

    fn stream(
        &self,
        input: &WalkedFile,
        stream: impl ByteSource,
        tally: &mut Tally,
    ) -> Result<(), InputError> {
        let invocation = self.invocation;
        let mut blocks = LineBlocks::new(stream, invocation.encoding)?;
        let non_text = blocks.non_text();
        if let Some(kind) = non_text
            && input.binary_files(invocation.binary_files) == BinaryFiles::Skip
        {
            tally.caveats.add(&input.path, Caveat::Skipped(kind));
            return Ok(());
        }
        // The room of blocks that are done with is used again, while it is still in the cache.
        let spares = Mutex::new(Vec::new());
        let blocks = std::iter::from_fn(|| {
            let spare = spares.lock().pop().unwrap_or_default();
            blocks.next(spare).transpose()
        });
        let search = |block: Result<LineBlock, ReadError>| {
            let block = block?;
            let decoded = block.decode();
            let piece = Piece {
                invocation,
                path: &input.path,
                text: &decoded.text,
                format: &decoded.format,
                first_line: block.first_line,
                language: None,
                on_disk: None,
            };
            let searched = self.search(&piece, non_text)?;
            invocation.progress.advance(block.bytes.len() as u64);
            spares.lock().push(block.bytes);
            Ok((searched, block.format.encoding))
        };
        let mut output_encoding = OutputEncoding::default();
        let mut print = |(searched, encoding): (Printable, Encoding)| {
            if self.mode == ScanMode::Filter {
                output_encoding.admit(&searched.rendered.output, encoding)?;
            }
            // Whoever reads the output may be waiting for these very lines.
            output::write(&searched.rendered.output);
            searched.add_to(tally, &input.path);
            Ok(())
        };
        in_order(blocks, search, |searched: Result<_, InputError>| {
            match searched.and_then(&mut print) {
                // At once, since another thread may be waiting for input that never comes.
                Err(error) if invocation.reads_stdin() => {
                    output::fail(&format!("{STDIN_NAME}: {error}"))
                }
                printed => printed,
            }
        })
    }
}

impl Printable {
    fn add_to(self, tally: &mut Tally, path: &Path) {
        tally.matches += self.rendered.matches;
        for caveat in self.caveats {
            tally.caveats.add(path, caveat);
        }
    }
}

/// Keeps a filter from writing in two encodings. While the input is ASCII, replacements are written in UTF-8.
#[derive(Default)]
struct OutputEncoding {
    has_written_utf8: bool,
}

impl OutputEncoding {
    fn admit(&mut self, output: &[u8], encoding: Encoding) -> Result<(), InputError> {
        if encoding == Encoding::UTF_8 {
            self.has_written_utf8 = self.has_written_utf8 || !output.is_ascii();
        } else if self.has_written_utf8 {
            return Err(InputError::NotUtf8AfterAll(encoding));
        }
        Ok(())
    }
}
