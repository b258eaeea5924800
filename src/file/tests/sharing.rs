//! How processes that share a state folder tell what is in use.

use super::*;
use crate::file::claim::Claims;
use crate::file::state::{create_and_lock_with, key_of};

/// The register of a process with the id 1, which lives as long as the file does.
fn other_process(scratch: &Scratch, register: &str) -> fs::File {
    let path = scratch.state.join("open/process-1-1.claims");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, register).unwrap();
    let file = fs::File::open(path).unwrap();
    file.lock().unwrap();
    file
}

#[test]
fn the_last_line_about_a_name_counts() {
    let scratch = Scratch::new();
    let _other = other_process(&scratch, include_str!("../../../tests/fixtures/claims-1"));
    let claims = Claims::read(scratch.state());
    let holders = ["held", "released", "again", "never"].map(|name| claims.other_holder(name));
    assert_eq!(holders, [Some(1), None, Some(1), None]);
}

#[test]
fn a_file_is_open_elsewhere_only_while_that_process_lives() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "text");
    let other = other_process(
        &scratch,
        &format!("lariat claims 1\n+{}\n", key_of(Some(&path))),
    );
    assert_eq!(
        OpenLock::other_holder(scratch.state(), &scratch.path("./a")),
        Some(1)
    );
    other.unlock().unwrap();
    assert_eq!(OpenLock::other_holder(scratch.state(), &path), None);
    assert_eq!(listing(&scratch.state.join("open")), Vec::<PathBuf>::new());
}

#[test]
fn any_number_of_open_files_share_one_register() {
    let scratch = Scratch::new();
    let take = |number: usize| OpenLock::take(scratch.state(), &scratch.path(&number.to_string()));
    let _locks: Vec<_> = (0..300).map(take).collect();
    assert_eq!(listing(&scratch.state.join("open")).len(), 1);
    let rival = OpenLock::other_holder(scratch.state(), &scratch.path("0"));
    assert_eq!(rival, None, "a process is no rival of its own");
}

#[test]
#[cfg(unix)]
fn a_state_file_that_is_cleared_away_before_its_lock_is_made_again() {
    let scratch = Scratch::new();
    let path = scratch.path("log");
    let mut attempts = 0;
    let lose_the_first_race = |_: &fs::File| {
        attempts += 1;
        if attempts == 1 {
            fs::remove_file(&path).unwrap();
        }
    };
    let (_, mut file) = create_and_lock_with(path.clone(), lose_the_first_race).unwrap();
    std::io::Write::write_all(&mut file, b"work").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"work");
}
