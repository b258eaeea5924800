//! A save keeps all that the file was, and a failed one leaves it whole.

use std::io::Write;

use super::*;

fn content(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn opening_and_saving_keeps_every_byte() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..25 {
        let bytes = awkward_bytes(&mut random, 1000);
        let path = scratch.file("a", &bytes);
        let Loaded {
            text,
            format,
            stamp,
            ..
        } = open(&path);
        let saved = save(
            &path,
            &text,
            &format,
            Precondition::Unchanged(stamp),
            scratch.state(),
            &Progress::default(),
        );
        assert_eq!(saved.ok(), Stamp::of(&path).unwrap());
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
    assert_eq!(listing(&scratch.path("")), [scratch.path("a")]);
}

#[test]
fn another_version_is_not_written_over_unasked() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "first");
    let stamp = open(&path).stamp;
    scratch.file("a", "by another program");
    for expected in [stamp, None] {
        let result = scratch.save(
            &path,
            "mine",
            &Format::default(),
            Precondition::Unchanged(expected),
        );
        assert!(matches!(result, Err(SaveError::ChangedOnDisk)));
    }
    assert_eq!(content(&path), "by another program");
}

#[test]
fn a_file_that_was_deleted_is_written_again() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "first");
    let stamp = open(&path).stamp;
    fs::remove_file(&path).unwrap();
    scratch
        .save(
            &path,
            "mine",
            &Format::default(),
            Precondition::Unchanged(stamp),
        )
        .unwrap();
    assert_eq!(content(&path), "mine");
}

#[test]
fn a_character_that_the_encoding_lacks_is_named_and_nothing_is_written() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "old");
    let latin = Format {
        encoding: encoding("latin1"),
        ..Format::default()
    };
    let Err(SaveError::Unmappable(error)) =
        scratch.save(&path, "año 年", &latin, Precondition::Anything)
    else {
        panic!()
    };
    assert_eq!(
        (error.offset, &*error.to_string()),
        (5, "windows-1252 cannot hold '年' (U+5E74)")
    );
    assert_eq!(
        (content(&path), listing(&scratch.path(""))),
        ("old".into(), vec![path])
    );
}

#[test]
fn a_missing_folder_and_a_folder_in_the_files_place_are_told_apart() {
    let scratch = Scratch::new();
    assert!(matches!(
        scratch.overwrite(&scratch.path("no/a"), ""),
        Err(SaveError::MissingFolder(_))
    ));
    assert!(matches!(
        scratch.overwrite(&scratch.path(""), ""),
        Err(SaveError::NotAFile)
    ));
}

#[test]
fn a_read_only_file_is_not_written() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "old");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(open(&path).read_only);
    assert!(matches!(
        scratch.overwrite(&path, "new"),
        Err(SaveError::ReadOnly)
    ));
    assert_eq!(
        (content(&path), listing(&scratch.path(""))),
        ("old".into(), vec![path])
    );
}

#[test]
fn a_write_in_place_that_fails_halfway_is_taken_back() {
    let scratch = Scratch::new();
    let path = scratch.file("a", "the old content");
    let fill = |mut file: &fs::File| {
        file.write_all(b"much longer than the old content, but")?;
        Err(std::io::Error::from(std::io::ErrorKind::StorageFull).into())
    };
    let result = in_place::write_behind_backup(&path, scratch.state(), fill, |_| ());
    assert_eq!(result.unwrap_err().to_string(), "the disk is full");
    assert_eq!(
        (content(&path), scratch.recovery_files()),
        ("the old content".into(), vec![])
    );
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    #[test]
    fn links_of_both_kinds_stay() {
        let scratch = Scratch::new();
        let path = scratch.file("a", "a long old text");
        fs::hard_link(&path, scratch.path("hard")).unwrap();
        symlink("hard", scratch.path("soft")).unwrap();
        symlink("new", scratch.path("dangling")).unwrap();
        let stamp = scratch.overwrite(&scratch.path("soft"), "short").unwrap();
        scratch
            .overwrite(&scratch.path("dangling"), "made")
            .unwrap();
        assert_eq!(
            (content(&path), content(&scratch.path("new"))),
            ("short".into(), "made".into())
        );
        assert!(scratch.path("soft").is_symlink() && scratch.path("dangling").is_symlink());
        assert_eq!(
            (Stamp::of(&path).unwrap(), scratch.recovery_files()),
            (Some(stamp), vec![])
        );
    }

    #[test]
    fn mode_owner_and_attributes_stay() {
        let scratch = Scratch::new();
        let path = scratch.file(&"n".repeat(255), "old");
        // Only root can give a file away, and not every file system has attributes.
        let _ = (
            chown(&path, Some(1234), Some(5678)),
            xattr::set(&path, "user.note", b"kept"),
        );
        fs::set_permissions(&path, fs::Permissions::from_mode(0o4750)).unwrap();
        let traits = || {
            let found = path.metadata().unwrap();
            (
                found.mode(),
                found.uid(),
                found.gid(),
                xattr::get(&path, "user.note").ok(),
            )
        };
        let before = traits();
        scratch.overwrite(&path, "new").unwrap();
        assert_eq!((content(&path), traits()), ("new".into(), before));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn an_access_list_stays_and_none_is_inherited() {
        const ACCESS: &str = "system.posix_acl_access";
        // The kernel's form of `user::rw-, user:1234:rw-, group::r--, mask::rw-, other::---`.
        let entries = [
            (1u16, 6u16, !0u32),
            (2, 6, 1234),
            (4, 4, !0),
            (0x10, 6, !0),
            (0x20, 0, !0),
        ];
        let mut list = 2u32.to_le_bytes().to_vec();
        for (tag, rights, id) in entries {
            list.extend(
                [
                    &tag.to_le_bytes()[..],
                    &rights.to_le_bytes(),
                    &id.to_le_bytes(),
                ]
                .concat(),
            );
        }
        let scratch = Scratch::new();
        let listed = scratch.file("listed", "old");
        let plain = scratch.file("plain", "old");
        // Not every file system has access lists.
        let _ = (
            xattr::set(&listed, ACCESS, &list),
            xattr::set(scratch.path(""), "system.posix_acl_default", &list),
        );
        for path in [listed, plain] {
            let traits = || {
                (
                    path.metadata().unwrap().mode(),
                    xattr::get(&path, ACCESS).ok(),
                )
            };
            let before = traits();
            scratch.overwrite(&path, "new").unwrap();
            assert_eq!(traits(), before, "{path:?}");
        }
    }

    #[test]
    fn a_file_in_an_unwritable_folder_is_saved() {
        let scratch = Scratch::new();
        let path = scratch.file("a", "old");
        fs::set_permissions(scratch.path(""), fs::Permissions::from_mode(0o555)).unwrap();
        let result = scratch.overwrite(&path, "new");
        fs::set_permissions(scratch.path(""), fs::Permissions::from_mode(0o755)).unwrap();
        assert_eq!((result.is_ok(), content(&path)), (true, "new".into()));
    }
}
