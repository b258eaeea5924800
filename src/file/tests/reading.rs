//! Loading in parts and streaming in blocks give what decoding at one go gives; bad files are refused.

use std::io::Read;

use super::*;
use crate::file::open::{MAX_BYTES, check_room};

#[test]
fn loading_in_parts_changes_nothing() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..150 {
        let bytes = awkward_bytes(&mut random, 1500);
        let chosen = any_choice(&mut random).or(Some(Encoding::UTF_8));
        let whole = decode(&bytes, chosen);
        let loaded = load_stream(&bytes[..], chosen, &Progress::default()).unwrap();
        assert_eq!(
            (loaded.text.to_string(), loaded.format),
            (whole.text.into_owned(), whole.format)
        );
    }
}

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], fastrand::Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.1.usize(1..40).min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

#[test]
fn blocks_are_whole_lines_that_add_up_to_the_stream() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..300 {
        let bytes = awkward_bytes(&mut random, 300);
        let chosen = any_choice(&mut random);
        let mut blocks =
            LineBlocks::new(Trickle(&bytes, random.fork()), chosen, |_| false).unwrap();
        let (mut text, mut again) = (String::new(), Vec::new());
        while let Some(block) = blocks.next(vec![7; 9]).unwrap() {
            assert!(text.is_empty() || text.ends_with('\n'));
            assert_eq!(block.first_line.0, text.matches('\n').count());
            let decoded = block.decode();
            again.extend(encode(&decoded.text, &decoded.format).unwrap());
            text.push_str(&decoded.text);
        }
        assert_eq!(again, bytes);
    }
}

#[test]
fn a_large_file_shows_its_head_and_its_encoding_may_show_late() {
    let desk = Desk::new();
    let text = "plain line\n".repeat(110_000) + "Où est la bibliothèque?\r\n";
    let path = desk.file("large", stored(&text, "latin1"));
    let Ok(Preview::Head(head)) = preview(&path, None) else {
        panic!("not a head")
    };
    assert!(head.len() > 60_000 && text.starts_with(&head.to_string()));
    let loaded = open(&path);
    assert_eq!(loaded.format.label(), "windows-1252 LF (mixed)");
    assert!(loaded.text.to_string() == text);

    let cancelled = Progress::default();
    cancelled.cancel();
    assert!(matches!(
        load(&path, None, &cancelled),
        Err(ReadError::Cancelled)
    ));
}

#[test]
fn a_missing_file_is_a_new_text() {
    let loaded = open(&Desk::new().path("new"));
    assert!(loaded.text.is_empty() && loaded.stamp.is_none() && !loaded.read_only);
}

#[test]
fn what_is_no_text_file_is_refused_at_once() {
    let desk = Desk::new();
    assert!(matches!(
        preview(&desk.path(""), None),
        Err(ReadError::Folder)
    ));
    fs::File::create(desk.path("huge"))
        .unwrap()
        .set_len(MAX_BYTES + 1)
        .unwrap();
    assert!(matches!(
        preview(&desk.path("huge"), None),
        Err(ReadError::TooLarge)
    ));
    if cfg!(unix) {
        assert!(
            std::process::Command::new("mkfifo")
                .arg(desk.path("fifo"))
                .status()
                .unwrap()
                .success()
        );
        assert!(matches!(
            preview(&desk.path("fifo"), None),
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

#[test]
fn only_a_live_lock_of_another_process_is_reported() {
    let desk = Desk::new();
    let path = desk.file("a", "text");
    let (first, other) = OpenLock::take(desk.state(), &path);
    assert_eq!(other, None);
    let ours = listing(&desk.state.join("open")).remove(0);
    let theirs = ours
        .to_str()
        .unwrap()
        .replace(&format!("-{}.lock", std::process::id()), "-1.lock");
    fs::rename(&ours, &theirs).unwrap();
    assert_eq!(OpenLock::take(desk.state(), &desk.path("./a")).1, Some(1));
    drop(first);
    // Another test's child process may share the lock for a moment, between its fork and its exec.
    fs::File::open(&theirs).unwrap().lock().unwrap();
    assert_eq!(OpenLock::take(desk.state(), &path).1, None);
    assert_eq!(listing(&desk.state.join("open")), Vec::<PathBuf>::new());
}
