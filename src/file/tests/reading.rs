//! Loading in parts and streaming in blocks give what decoding at one go gives; bad files are refused.

use std::io::Read;
use std::time::Duration;

use super::*;
use crate::file::open::{MAX_BYTES, check_room};
use crate::text::LineEnding;

#[test]
fn loading_in_parts_changes_nothing() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..150 {
        let bytes = awkward_bytes(&mut random, 1500);
        let chosen = any_choice(&mut random);
        let whole = decode(&bytes, chosen);
        let loaded = load_stream(&bytes[..], chosen, &Progress::default()).unwrap();
        assert_eq!(
            (loaded.text.to_string(), loaded.format),
            (whole.text.into_owned(), whole.format)
        );
    }
}

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'a> {
    rest: &'a [u8],
    random: fastrand::Rng,
    /// Whether the next bytes come without a pause.
    is_ready: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.random.usize(1..400).min(buffer.len());
        self.rest.read(&mut buffer[..length])
    }
}

impl ByteSource for Trickle<'_> {
    fn is_ready(&self, _: Duration) -> bool {
        self.is_ready
    }
}

fn quick_pipe(bytes: &[u8]) -> Trickle<'_> {
    Trickle {
        rest: bytes,
        random: fastrand::Rng::with_seed(8),
        is_ready: true,
    }
}

/// The text of a stream, and that text encoded again block by block.
fn streamed(
    stream: impl ByteSource,
    chosen: Option<Encoding>,
) -> Result<(String, Vec<u8>), ReadError> {
    let mut blocks = LineBlocks::new(stream, chosen)?;
    let mut text = String::new();
    let mut bytes = Vec::new();
    while let Some(block) = blocks.next(b"used room".to_vec())? {
        assert!(text.is_empty() || text.ends_with('\n'));
        assert_eq!(block.first_line.0, text.matches('\n').count());
        let decoded = block.decode();
        bytes.extend(encode(&decoded.text, &decoded.format).unwrap());
        text.push_str(&decoded.text);
    }
    Ok((text, bytes))
}

#[test]
fn blocks_are_whole_lines_that_add_up_to_the_stream() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..300 {
        let bytes = awkward_bytes(&mut random, 300);
        let slow_pipe = Trickle {
            rest: &bytes,
            random: random.fork(),
            is_ready: false,
        };
        match streamed(slow_pipe, any_choice(&mut random)) {
            Ok((_, again)) => assert_eq!(again, bytes),
            Err(error) => assert!(matches!(error, ReadError::EncodingChanged { .. })),
        }
    }
}

/// Lines of each kind, this many times, with more than a head of ASCII before them and a look-ahead between.
fn far_apart(kinds: &[(&[u8], usize)]) -> Vec<u8> {
    let filler = |lines| format!("{}\n", "ascii ".repeat(100)).repeat(lines);
    let mut bytes = filler(120).into_bytes();
    for (line, count) in kinds {
        bytes.extend(line.repeat(*count));
        bytes.extend(filler(20).bytes());
    }
    bytes
}

#[test]
fn a_stream_gets_the_verdict_of_the_whole_or_stops() {
    let kinds: [&[u8]; 4] = [
        b"bad \xFF\n",
        "Müller\n".as_bytes(),
        b"M\xFCller\n",
        b"\xD1\xFA\xE5\xF8\xFC \xE6\xE5\n",
    ];
    let mut random = fastrand::Rng::with_seed(9);
    let mut stops = 0;
    for _ in 0..40 {
        let mut stretch = || (random.choice(kinds).unwrap(), random.usize(1..30));
        let bytes = far_apart(&[stretch(), stretch(), stretch()]);
        match streamed(quick_pipe(&bytes), None) {
            Ok((text, _)) => assert!(text == decode(&bytes, None).text),
            Err(error) => {
                assert!(error.to_string().contains("--encoding"));
                stops += 1;
            }
        }
    }
    assert!((1..40).contains(&stops), "both ways are to be tried");
}

#[test]
fn one_early_bad_byte_does_not_make_a_streamed_file_legacy() {
    let scratch = Scratch::new();
    let path = scratch.file(
        "a",
        far_apart(&[(b"bad \xFF\n", 1), ("Müller\n".as_bytes(), 5)]),
    );
    let (text, _) = streamed(FileStream::from(Opened::at(&path).unwrap()), None).unwrap();
    assert_eq!(text.matches("Müller").count(), 5);
}

#[test]
fn the_first_line_feed_settles_the_ending_however_late_it_comes() {
    let cases = [
        ("10%\r", "done\n", LineEnding::Lf),
        ("long", "\r\nb\r\n", LineEnding::CrLf),
        ("old\r", "mac\r", LineEnding::Cr),
    ];
    for (start, end, ending) in cases {
        for label in ["utf-8", "utf-16be"] {
            let bytes = stored(&(start.repeat(20_000) + end), label);
            let chosen = Some(encoding(label));
            let loaded = load_stream(&bytes[..], chosen, &Progress::default()).unwrap();
            let mut blocks = LineBlocks::new(quick_pipe(&bytes), chosen).unwrap();
            let block = blocks.next(Vec::new()).unwrap().unwrap();
            let formats = [decode(&bytes, chosen).format, loaded.format, block.format];
            assert_eq!(
                formats.map(|format| format.ending),
                [ending; 3],
                "{end:?} in {label}"
            );
        }
    }
}

#[test]
fn a_large_file_shows_its_head_and_its_encoding_may_show_late() {
    let scratch = Scratch::new();
    let text = "plain line\n".repeat(110_000) + "Où est la bibliothèque?\r\n";
    let path = scratch.file("large", stored(&text, "latin1"));
    let Ok(Preview::Head(head)) = preview(&path, None) else {
        panic!("not a head")
    };
    assert!(head.len() > 60_000 && text.starts_with(&head.to_string()));
    let loaded = open(&path);
    assert_eq!(loaded.format.label(), "windows-1252 LF (mixed)");
    assert!(loaded.text.to_string() == text);
}

#[test]
fn loading_a_large_file_can_be_cancelled() {
    let scratch = Scratch::new();
    let path = scratch.file("large", "plain line\n".repeat(110_000));
    let cancelled = Progress::default();
    cancelled.cancel();
    assert!(matches!(
        load(&path, None, &cancelled),
        Err(ReadError::Cancelled)
    ));
}

#[test]
fn a_missing_file_is_a_new_text() {
    let loaded = open(&Scratch::new().path("new"));
    assert!(loaded.text.is_empty() && loaded.stamp.is_none() && !loaded.read_only);
}

#[test]
fn what_is_no_text_file_is_refused_at_once() {
    let scratch = Scratch::new();
    assert!(matches!(
        preview(&scratch.path(""), None),
        Err(ReadError::Folder)
    ));
    fs::File::create(scratch.path("huge"))
        .unwrap()
        .set_len(MAX_BYTES + 1)
        .unwrap();
    assert!(matches!(
        preview(&scratch.path("huge"), None),
        Err(ReadError::TooLarge)
    ));
    if cfg!(unix) {
        assert!(
            std::process::Command::new("mkfifo")
                .arg(scratch.path("fifo"))
                .status()
                .unwrap()
                .success()
        );
        assert!(matches!(
            preview(&scratch.path("fifo"), None),
            Err(ReadError::Special)
        ));
    }
    if cfg!(target_os = "linux") {
        assert!(matches!(
            check_room(MAX_BYTES, 1e6),
            Err(ReadError::OutOfMemory { .. })
        ));
    }
}
