//! Searches a pipe or a large file in blocks of whole lines, side by side, and prints each as soon as its turn comes.

use parking_lot::Mutex;

use super::{Printable, Scan, ScanMode};
use crate::cli::context::Carry;
use crate::cli::output;
use crate::cli::piece::{InputError, Piece};
use crate::cli::tally::Tally;
use crate::file::{ByteSource, Encoding, LineBlock, LineBlocks, NonText, ReadError};
use crate::search::walk::WalkedFile;
use crate::search::{Origin, Threads, in_order_on};

/// Why a stream is not read to its end.
enum Stop {
    NothingMoreWanted,
    Failed(InputError),
}

/// A block, and how many matches its stream has before it. They are counted only for a template that numbers them.
type NumberedBlock = Result<(LineBlock, usize), InputError>;

impl Scan<'_> {
    /// The blocks of a stream. Counting a block's matches is much less work than replacing them, so one thread at a
    /// time does that here, and the blocks can still be replaced side by side.
    fn numbered<'a>(
        &'a self,
        blocks: impl Iterator<Item = Result<LineBlock, ReadError>> + Send + 'a,
    ) -> impl Iterator<Item = NumberedBlock> + Send + 'a {
        let counter = self
            .invocation
            .finder()
            .filter(|finder| finder.numbers_matches());
        let cancel = self.invocation.progress.token();
        let mut total = 0;
        blocks.map(move |block| {
            let block = block?;
            let earlier = total;
            if let Some(finder) = counter {
                let decoded = block.decode();
                total += finder
                    .matches_in(&decoded.text, &decoded.format, None, cancel)
                    .count()?;
            }
            Ok((block, earlier))
        })
    }

    /// Gives the reason if the input was skipped.
    pub(super) fn stream(
        &self,
        input: &WalkedFile,
        stream: impl ByteSource,
        tally: &mut Tally,
    ) -> Result<Option<NonText>, InputError> {
        let invocation = self.invocation;
        let mut blocks = LineBlocks::new(stream, invocation.encoding)?;
        let non_text = blocks.non_text();
        if non_text.is_some() && self.skips_non_text(input) {
            return Ok(non_text);
        }
        // The room of blocks that are done with is used again, while it is still in the cache.
        let spares = Mutex::new(Vec::new());
        let blocks = std::iter::from_fn(|| {
            let spare = spares.lock().pop().unwrap_or_default();
            blocks.next(spare).transpose()
        });
        let origin = self.origin(input, tally.matches);
        let shared_carry = (self.mode == ScanMode::ListInTurn).then(Mutex::<Carry>::default);
        let search = |block: NumberedBlock| {
            let (block, matches_earlier_in_file) = block?;
            let decoded = block.decode();
            let piece = Piece {
                invocation,
                path: &input.path,
                text: &decoded.text,
                format: &decoded.format,
                origin: Origin {
                    first_line: block.first_line,
                    matches_earlier_in_file,
                    ..origin.clone()
                },
                language: None,
                on_disk: None,
            };
            let searched = match &shared_carry {
                Some(carry) => self.search(&piece, non_text, &mut carry.lock())?,
                None => self.search(&piece, non_text, &mut Carry::default())?,
            };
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
            output::write(searched.output_after(tally));
            searched.add_to(tally, &input.path);
            Ok(())
        };
        let is_done = || {
            shared_carry
                .as_ref()
                .is_some_and(|carry| carry.lock().is_done)
        };
        let deliver = |searched: Result<_, InputError>| match searched.and_then(&mut print) {
            // At once, since another thread may be waiting for input that never comes.
            Err(error) if invocation.reads_stdin() => {
                output::fail(&error.in_file(&input.path).to_string())
            }
            Err(error) => Err(Stop::Failed(error)),
            Ok(()) if is_done() => Err(Stop::NothingMoreWanted),
            Ok(()) => Ok(()),
        };
        let threads = if shared_carry.is_some() {
            Threads::One
        } else {
            Threads::AllCores
        };
        match in_order_on(threads, self.numbered(blocks), search, deliver) {
            Ok(()) | Err(Stop::NothingMoreWanted) => Ok(None),
            Err(Stop::Failed(error)) => Err(error),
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
