//! A save keeps all that the file was, and a failed one leaves it whole.

use std::io::Write;

use super::*;

fn content(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn opening_and_saving_keeps_every_byte() {
    let desk = Desk::new();
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..25 {
        let bytes = awkward_bytes(&mut random, 1000);
        let path = desk.file("a", &bytes);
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
            desk.state(),
            &Progress::default(),
        );
        assert_eq!(saved.ok(), Stamp::of(&path).unwrap());
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
    assert_eq!(listing(&desk.path("")), [desk.path("a")]);
}

#[test]
fn another_version_is_not_written_over_unasked() {
    let desk = Desk::new();
    let path = desk.file("a", "first");
    let stamp = open(&path).stamp;
    desk.file("a", "by another program");
    for expected in [stamp.clone(), None] {
        let result = desk.save(
            &path,
            "mine",
            &Format::default(),
            Precondition::Unchanged(expected),
        );
        assert!(matches!(result, Err(SaveError::ChangedOnDisk)));
    }
    assert_eq!(content(&path), "by another program");
    fs::remove_file(&path).unwrap();
    desk.save(
        &path,
        "mine",
        &Format::default(),
        Precondition::Unchanged(stamp),
    )
    .unwrap();
    assert_eq!(content(&path), "mine");
}

#[test]
fn a_refused_save_names_its_cause_and_leaves_nothing() {
    let desk = Desk::new();
    let path = desk.file("a", "old");
    let latin = Format {
        encoding: encoding("latin1"),
        ..Format::default()
    };
    let Err(SaveError::Unmappable(error)) =
        desk.save(&path, "año 年", &latin, Precondition::Anything)
    else {
        panic!()
    };
    assert_eq!(
        (error.offset, &*error.to_string()),
        (5, "windows-1252 cannot hold '年' (U+5E74)")
    );
    assert!(matches!(
        desk.overwrite(&desk.path("no/a"), ""),
        Err(SaveError::MissingFolder(_))
    ));
    assert!(matches!(
        desk.overwrite(&desk.path(""), ""),
        Err(SaveError::NotAFile)
    ));

    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(open(&path).read_only);
    assert!(matches!(
        desk.overwrite(&path, "new"),
        Err(SaveError::ReadOnly)
    ));
    assert_eq!(
        (content(&path), listing(&desk.path(""))),
        ("old".into(), vec![path])
    );
}

#[test]
fn a_write_in_place_that_fails_halfway_is_taken_back() {
    let desk = Desk::new();
    let path = desk.file("a", "the old content");
    let fill = |mut file: &fs::File| {
        file.write_all(b"much longer than the old content, but")?;
        Err(std::io::Error::from(std::io::ErrorKind::StorageFull).into())
    };
    let result = in_place::write_behind_backup(&path, desk.state(), fill, |_| ());
    assert_eq!(result.unwrap_err().to_string(), "the disk is full");
    assert_eq!(
        (content(&path), desk.recovery_files()),
        ("the old content".into(), vec![])
    );
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    #[test]
    fn links_of_both_kinds_stay() {
        let desk = Desk::new();
        let path = desk.file("a", "a long old text");
        fs::hard_link(&path, desk.path("hard")).unwrap();
        symlink("hard", desk.path("soft")).unwrap();
        symlink("new", desk.path("dangling")).unwrap();
        let stamp = desk.overwrite(&desk.path("soft"), "short").unwrap();
        desk.overwrite(&desk.path("dangling"), "made").unwrap();
        assert_eq!(
            (content(&path), content(&desk.path("new"))),
            ("short".into(), "made".into())
        );
        assert!(desk.path("soft").is_symlink() && desk.path("dangling").is_symlink());
        assert_eq!(
            (Stamp::of(&path).unwrap(), desk.recovery_files()),
            (Some(stamp), vec![])
        );
    }

    #[test]
    fn mode_owner_and_attributes_stay() {
        let desk = Desk::new();
        let path = desk.file(&"n".repeat(255), "old");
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
        desk.overwrite(&path, "new").unwrap();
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
        let desk = Desk::new();
        let listed = desk.file("listed", "old");
        let plain = desk.file("plain", "old");
        // Not every file system has access lists.
        let _ = (
            xattr::set(&listed, ACCESS, &list),
            xattr::set(desk.path(""), "system.posix_acl_default", &list),
        );
        for path in [listed, plain] {
            let traits = || {
                (
                    path.metadata().unwrap().mode(),
                    xattr::get(&path, ACCESS).ok(),
                )
            };
            let before = traits();
            desk.overwrite(&path, "new").unwrap();
            assert_eq!(traits(), before, "{path:?}");
        }
    }

    #[test]
    fn a_file_in_an_unwritable_folder_is_saved() {
        let desk = Desk::new();
        let path = desk.file("a", "old");
        fs::set_permissions(desk.path(""), fs::Permissions::from_mode(0o555)).unwrap();
        let result = desk.overwrite(&path, "new");
        fs::set_permissions(desk.path(""), fs::Permissions::from_mode(0o755)).unwrap();
        assert_eq!((result.is_ok(), content(&path)), (true, "new".into()));
    }
}
