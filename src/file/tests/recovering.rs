//! What a recorder wrote comes back, and only onto the right text.

use super::*;
use crate::file::recovery::{Abandoned, Pending, Recorder, RestoreError, Restored, flush_all};
use crate::text::Change;

fn edit(recorder: &Recorder, text: &mut Text, change: &Change) {
    *text = text.apply(change);
    recorder.record(change.shape(), text);
}

/// What is left for a path, once no child process of another test shares its locks.
fn left(scratch: &Scratch, path: Option<&Path>) -> Vec<Pending> {
    for file in scratch.recovery_files() {
        fs::File::open(file).unwrap().lock().unwrap();
    }
    Abandoned::find(scratch.state()).take(path)
}

fn recover(scratch: &Scratch, path: &Path) -> Restored {
    left(scratch, Some(path))[0]
        .restore(&open(path).text)
        .unwrap()
}

/// Types at the start of a file, and dies.
fn abandon(scratch: &Scratch, path: &Path) {
    drop(type_into(scratch, path));
}

fn type_into(scratch: &Scratch, path: &Path) -> Recorder {
    let Loaded {
        mut text, format, ..
    } = open(path);
    let recorder = Recorder::new(scratch.state(), Some(path), &text, &format);
    edit(&recorder, &mut text, &Change::single(0..1, "precious"));
    recorder
}

#[test]
fn a_log_cut_anywhere_gives_a_state_that_the_buffer_had() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(6);
    let path = scratch.file("a", "één\ntwee\n");
    let mut text = open(&path).text;
    let mut states = vec![text.clone()];
    let recorder = Recorder::new(scratch.state(), Some(&path), &text, &Format::default());
    for _ in 0..24 {
        let mut places = [(); 4].map(|()| text.floor_char(random.usize(0..=text.len())));
        places.sort_unstable();
        let mut change = Change::single(places[0]..places[1], "ü\n");
        change.replace(places[2]..places[3], "more");
        edit(&recorder, &mut text, &change);
        states.push(text.clone());
        if random.u8(..3) == 0 {
            flush_all();
        }
    }
    assert!(
        Abandoned::find(scratch.state())
            .take(Some(&path))
            .is_empty(),
        "a live log is nobody's to recover"
    );
    drop(recorder);
    let restored = recover(&scratch, &path);
    assert_eq!(
        (restored.text, restored.note, restored.apart),
        (text, None, false)
    );

    let log = scratch.recovery_files().remove(0);
    let bytes = fs::read(&log).unwrap();
    for length in (0..bytes.len()).rev() {
        fs::write(&log, &bytes[..length]).unwrap();
        if let Some(Ok(restored)) = left(&scratch, Some(&path))
            .first()
            .map(|found| found.restore(&states[0]))
        {
            assert!(states.contains(&restored.text), "cut at {length}");
        }
    }
}

#[test]
fn edits_come_back_however_they_lie_across_chunks() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(7);
    let path = scratch.file("a", "line\n".repeat(2000));
    let mut text = open(&path).text;
    let mut change = Change::default();
    let recorder = Recorder::new(scratch.state(), Some(&path), &text, &Format::default());
    for at in (0..text.len()).step_by(25) {
        change.replace(
            at..at + 2,
            &format!("é{at}").repeat([0, 1, 1, 700][random.usize(..4)]),
        );
    }
    edit(&recorder, &mut text, &change);
    drop(recorder);
    assert!(recover(&scratch, &path).text == text);
}

#[test]
fn a_log_is_small_private_and_there_only_while_work_is_unsaved() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "line\n".repeat(100_000));
    let mut text = open(&path).text;
    let mut recorder = Recorder::new(scratch.state(), Some(&path), &text, &Format::default());
    flush_all();
    assert!(!scratch.state.exists());
    edit(&recorder, &mut text, &Change::single(0..0, "x"));
    flush_all();
    let log = scratch.recovery_files()[0].metadata().unwrap();
    assert!(log.len() < 500);
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&log) & 0o777, 0o600);
    recorder.rebase(Some(&path), &text, &Format::default());
    drop(recorder);
    assert!(scratch.recovery_files().is_empty());
}

#[test]
fn work_is_never_replayed_onto_a_changed_file() {
    let large = "line\n".repeat(100_000);
    let edited = |text: &str| format!("precious{}", &text[1..]);
    let cases = [
        ("small\n", "other\n".to_owned(), false, edited("small\n")),
        (&large, large.clone() + "grown\n", false, edited(&large)),
        (&large, "other\n".to_owned(), true, edited(&large)),
        (
            &large,
            large.replace('e', "E"),
            false,
            "@@ at byte 0, in place of 1 bytes @@\nprecious\n".to_owned(),
        ),
    ];
    for (before, after, keep_base, expected) in cases {
        let scratch = Scratch::new();
        let path = scratch.file("a", before);
        let recorder = type_into(&scratch, &path);
        if keep_base {
            recorder.keep_base();
        }
        drop(recorder);
        scratch.file("a", after);
        let restored = recover(&scratch, &path);
        assert!(restored.apart && restored.note.unwrap().contains("changed on disk"));
        assert!(restored.text.to_string() == expected, "{:?}", restored.text);
    }
}

#[test]
fn a_log_that_outlived_its_save_is_offered_only_with_later_work() {
    for case in 0..8 {
        let [is_in_place, is_logged_first, goes_on] = [1, 2, 4].map(|bit| case & bit != 0);
        let scratch = Scratch::new();
        let path = resolve(&scratch.file("a", "text"));
        if is_in_place {
            fs::hard_link(&path, scratch.path("link")).unwrap();
        }
        let Loaded {
            mut text, format, ..
        } = open(&path);
        let recorder = Recorder::new(scratch.state(), Some(&path), &text, &format);
        edit(&recorder, &mut text, &Change::single(0..0, "saved "));
        if is_logged_first {
            flush_all();
        }
        save(
            &path,
            &text,
            &format,
            Precondition::Anything,
            scratch.state(),
            &Progress::default(),
        )
        .unwrap();
        if goes_on {
            edit(&recorder, &mut text, &Change::single(0..0, "un"));
        }
        drop(recorder);
        let found = left(&scratch, Some(&path));
        let offered = found
            .first()
            .map(|work| work.restore(&open(&path).text).unwrap().text);
        assert_eq!(offered, goes_on.then_some(text), "case {case}");
        assert_eq!(scratch.recovery_files().len(), usize::from(goes_on));
    }
}

#[test]
fn an_unnamed_buffer_comes_back_with_its_format_and_stays_until_adopted() {
    let scratch = Scratch::new();
    let mut text = Text::from("piped in\n");
    let format = Format {
        encoding: encoding("utf-16be"),
        bom: true,
        ..Format::default()
    };
    let recorder = Recorder::new(scratch.state(), None, &text, &Format::default());
    edit(&recorder, &mut text, &Change::single(0..0, "> "));
    recorder.reformat(&format);
    drop(recorder);
    for _ in 0..2 {
        let mut found = left(&scratch, None);
        let restored = found[0].restore(&Text::default()).unwrap();
        assert_eq!(
            (found.len(), &restored.text, &restored.format),
            (1, &text, &format)
        );
        Recorder::new(scratch.state(), None, &restored.text, &restored.format)
            .adopt(found.remove(0));
    }
    left(&scratch, None).remove(0).discard();
    assert!(scratch.recovery_files().is_empty());
}

#[test]
fn an_interrupted_write_in_place_is_offered_with_its_edits() {
    let scratch = Scratch::new();
    let old = "line\n".repeat(100_000);
    let path = scratch.file("a", &old);
    let die = || {
        in_place::write_behind_backup(
            &path,
            scratch.state(),
            |_| std::panic::resume_unwind(Box::new(())),
            |_| (),
        )
    };
    assert!(std::panic::catch_unwind(die).is_err());
    assert!(recover(&scratch, &path).text.to_string() == old);

    abandon(&scratch, &path);
    scratch.file("a", "preci");
    let restored = recover(&scratch, &path);
    assert!(!restored.apart && restored.note.unwrap().contains("interrupted"));
    assert!(restored.text.to_string() == format!("precious{}", &old[1..]));
}

/// What is recovered from a stored file, for a file that holds `text` and a CRLF. The stored file must stay.
fn recover_stored(extension: &str, bytes: &[u8]) -> Result<String, RestoreError> {
    let scratch = Scratch::new();
    let path = scratch.file("a", "text\r\n");
    let folder = recovery::folder(scratch.state());
    let (stored, _) = folder
        .create(&state::key_of(Some(&path)), extension)
        .unwrap();
    fs::write(&stored, bytes).unwrap();
    let restored = left(&scratch, Some(&path))[0].restore(&open(&path).text);
    assert!(stored.exists());
    Ok(restored?.text.to_string())
}

#[test]
fn the_first_version_of_a_log_and_of_a_backup_still_opens() {
    let log = include_bytes!("../../../tests/fixtures/recovery-1");
    let backup = include_bytes!("../../../tests/fixtures/backup-1");
    assert_eq!(
        recover_stored("recovery", log).unwrap(),
        "precious text\r\n"
    );
    assert_eq!(recover_stored("backup", backup).unwrap(), "text\r\n");
}

#[test]
fn a_log_of_a_later_version_is_reported_and_kept() {
    let error = recover_stored("recovery", b"lariat recovery 2\n").unwrap_err();
    assert!(error.to_string().contains("newer version"));
}

#[test]
fn work_on_a_file_that_has_moved_is_listed_and_fits_the_moved_file() {
    for text in ["small\n".to_owned(), "line\n".repeat(100_000)] {
        let scratch = Scratch::new();
        let path = scratch.file("a", &text);
        abandon(&scratch, &path);
        fs::rename(&path, scratch.path("b")).unwrap();
        assert!(left(&scratch, Some(&scratch.path("b"))).is_empty());

        let work = Abandoned::find(scratch.state()).take_rest().remove(0);
        let moved = open(&scratch.path("b")).text;
        assert!(work.is_orphaned() && work.path() == Some(&path) && work.was_made_on(&moved));
        let restored = work.restore(&moved).unwrap();
        assert!(!restored.apart && restored.text.to_string() == format!("precious{}", &text[1..]));
    }
}

#[test]
fn work_that_is_on_offer_is_not_offered_twice() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "text");
    abandon(&scratch, &path);
    let offered = left(&scratch, Some(&path));
    assert!(offered.len() == 1 && left(&scratch, Some(&path)).is_empty());
    drop(offered);
    assert_eq!(left(&scratch, Some(&path)).len(), 1);
}

#[test]
fn a_log_that_is_deleted_under_its_recorder_starts_again_with_all_the_work() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "text");
    let mut text = open(&path).text;
    let recorder = Recorder::new(scratch.state(), Some(&path), &text, &Format::default());
    edit(&recorder, &mut text, &Change::single(0..0, "first "));
    flush_all();
    fs::remove_file(&scratch.recovery_files()[0]).unwrap();
    edit(&recorder, &mut text, &Change::single(0..0, "second "));
    drop(recorder);
    assert_eq!(
        recover(&scratch, &path).text.to_string(),
        "second first text"
    );
}
