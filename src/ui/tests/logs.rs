//! Following a growing file, and filtering it as it grows.

use std::fs::{self, OpenOptions};
use std::io::Write;

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use super::Session;

fn append(session: &mut Session, text: &str) {
    let file = OpenOptions::new().append(true).open(session.path("a.log"));
    file.unwrap().write_all(text.as_bytes()).unwrap();
    let on_disk = session.on_disk("a.log");
    session.until(|session| session.text() == on_disk).draw();
}

fn numbered(lines: std::ops::Range<usize>) -> String {
    let lines: Vec<String> = lines.map(|number| format!("line {number}.\n")).collect();
    lines.concat()
}

#[test]
fn following_keeps_to_the_end_except_while_the_user_reads_further_up() {
    let mut session = Session::with(&[("a.log", &numbered(0..100))]);
    session.keys("<:follow>").see("[following]").see("line 99.");
    append(&mut session, &numbered(100..200));
    assert!(session.screen().contains("line 199.") && !session.screen().contains("reloaded"));
    append(session.keys("<up>"), &numbered(200..300));
    assert!(session.screen().contains("line 199.") && !session.screen().contains("line 299."));
    append(session.keys("<ctrl+end>"), "unfinished");
    append(&mut session, &numbered(300..400));
    assert!(session.screen().contains("line 399.") && !session.document().is_modified());
    append(session.keys("<:follow>"), &numbered(400..500));
    assert!(!session.screen().contains("line 499."));
}

#[test]
fn following_survives_each_kind_of_rotation() {
    let mut session = Session::with(&[("a.log", &numbered(0..100))]);
    let path = session.keys("<:follow>").rest().path("a.log");
    fs::rename(&path, session.path("a.log.1")).unwrap();
    session.see("deleted on disk");
    fs::write(&path, numbered(100..150)).unwrap();
    session.see("line 149.");
    // Emptied in place, and already longer than it was.
    fs::write(&path, numbered(200..400)).unwrap();
    assert_eq!(session.see("line 399.").text(), numbered(200..400));
    append(&mut session, &numbered(400..500));
    assert!(session.screen().contains("line 499.") && !session.document().is_modified());
}

#[test]
fn unsaved_edits_are_never_given_up_for_a_followed_file() {
    let mut session = Session::with(&[("a.log", "one\n")]);
    session.keys("x<:follow>").see("Not following");
    session.keys("<ctrl+z><:follow>mine");
    fs::write(session.path("a.log"), "one\ntwo\n").unwrap();
    assert_eq!(session.see("has changed on disk").text(), "one\nmine");
}

#[test]
fn a_filter_that_grew_with_the_file_hides_what_a_new_one_would() {
    let mut random = fastrand::Rng::with_seed(1);
    for (pattern, margin) in [("x", 0), ("x$", 1), ("x", 2), (r"x\n+a", 1)] {
        let settings = format!("match_context = {margin}");
        let files = [
            ("a.log", "a long enough first line\n"),
            ("config/config.toml", &settings),
        ];
        let mut session = Session::with(&files);
        session.keys(&format!("<:follow><ctrl+f>{pattern}<f8>"));
        for _ in 0..6 {
            let pieces = ["a", "a\n", "b\r", "\n", "b\n", "x"];
            let text = std::iter::repeat_with(|| pieces[random.usize(..pieces.len())]);
            append(&mut session, &text.take(5).collect::<String>());
            let grown = session.document().closed_folds();
            let anew = session.keys("<f8>").document().closed_folds();
            assert_eq!(grown.all(), anew.all(), "{pattern}: {:?}", session.text());
        }
        append(session.keys("<f9>"), "b\nb\nb\nb\nb\n");
        assert!(session.document().closed_folds().is_empty());
    }
}

#[test]
fn a_packed_file_opens_read_only_and_is_never_overwritten() {
    // One is read at once, and the other in the background.
    let short = numbered(0..3);
    let long = numbered(0..20_000);
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(long.as_bytes()).unwrap();
    let zstd = compress_to_vec(short.as_bytes(), CompressionLevel::Fastest);
    for (name, packed, text) in [
        ("b.log.gz", gzip.finish().unwrap(), long),
        ("b.log.zst", zstd, short),
    ] {
        let session = Session::with(&[("a.txt", "")]);
        fs::write(session.path("cut.gz"), &packed[..packed.len() - 1]).unwrap();
        fs::write(session.path(name), &packed).unwrap();
        let mut session = session.restart(&[name]);
        session.see("[read-only]").see(" log ");
        assert!(session.keys("x").text() == text);
        session
            .keys("<:toggle-read-only>x<ctrl+s>")
            .see("not saved");
        assert!(fs::read(session.path(name)).unwrap() == packed);
        session.keys("<:save-as><ctrl+a>plain.gz<enter>y<ctrl+s>");
        let mut session = session.restart(&["plain.gz"]);
        assert!(session.text() == format!("xy{text}"));
        session.keys("<ctrl+o>./cut.gz<enter>").see("cut short");
    }
}
