//! The preview is a patch that `git apply` accepts, and that gives exactly what `--write` gives.

use std::fs;
use std::path::PathBuf;

use crate::sandbox::{Sandbox, finish, utf16};

fn assert_patch_equals_write(files: &[(PathBuf, Vec<u8>)], pattern: &str, template: &str) {
    let sandbox = Sandbox::with(&[]);
    let reset = || {
        for (name, bytes) in files {
            sandbox.write(name, bytes);
        }
    };
    let contents = || {
        files
            .iter()
            .map(|(name, _)| fs::read(sandbox.path(name)).unwrap())
            .collect::<Vec<_>>()
    };
    reset();
    let preview = sandbox.run(&["replace", pattern, template, "."]);
    assert!(
        preview.status == 0 && contents().iter().eq(files.iter().map(|(_, bytes)| bytes)),
        "{preview:?}"
    );
    let applied = finish(sandbox.command("git").arg("apply"), &preview.bytes);
    assert_eq!(applied.status, 0, "{pattern}: {}", applied.err);
    let patched = contents();
    reset();
    assert_eq!(
        sandbox
            .run(&["replace", "--write", pattern, template, "."])
            .status,
        0
    );
    for ((name, _), (patched, written)) in files.iter().zip(patched.iter().zip(contents())) {
        assert_eq!(*patched, written, "{pattern} in {name:?}");
    }
}

#[test]
fn the_patch_shows_changed_lines_with_three_of_context() {
    let sandbox = Sandbox::with(&[("a b", "1\n2\n3\n4\nx\nx\n5\n6\n7\n8\n9\n10\n11\nx")]);
    let run = sandbox.run(&["replace", "x", r"y", "./a b"]);
    let expected = "--- a/a b\t\n+++ b/a b\t\n@@ -2,8 +2,8 @@\n 2\n 3\n 4\n-x\n-x\n+y\n+y\n 5\n 6\n 7\n\
        @@ -11,4 +11,4 @@\n 9\n 10\n 11\n-x\n\\ No newline at end of file\n+y\n\\ No newline at end of file\n";
    assert_eq!(
        (&*run.out, &*run.err),
        (
            expected,
            "lariat: 3 matches in 1 file; nothing is changed without --write\n"
        )
    );
}

#[test]
fn git_applies_it_to_any_text_in_any_form() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut files = Vec::new();
    for number in 0..60 {
        let pieces = ["a", "b", "b", "déjà ", "\n", "\n", "\nb\nb\nb\nb\nb\n"];
        let text: String = (0..random.usize(0..=number))
            .filter_map(|_| random.choice(pieces))
            .collect();
        let bytes = match number % 7 {
            0 | 1 => text.into_bytes(),
            2 => format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
            3 => text.replace('\n', "\r").into_bytes(),
            4 => text.replacen('\n', "\r\n", 2).into_bytes(),
            5 => text.chars().map(|ch| ch as u8).collect(),
            _ => utf16(&format!("\u{FEFF}{}", text.replace('\n', "\r\n"))),
        };
        files.push((PathBuf::from(format!("f{number}")), bytes));
    }
    let edits = [
        ("a", "x"),
        (r"a\n", ""),
        ("a", r"\n"),
        (r"\n+", " "),
        (r"\A", r"top\n"),
        (r"\z", "end"),
        ("(?s).+", ""),
        (r"\n\z", ""),
    ];
    for (pattern, template) in edits {
        assert_patch_equals_write(&files, pattern, template);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn git_applies_it_to_files_with_odd_names() {
    use std::os::unix::ffi::OsStrExt;
    let names: [&[u8]; 10] = [
        b"two words",
        b"tab\there",
        b"line\nbreak",
        b"quo\"te",
        b"back\\slash",
        "café".as_bytes(),
        b"\xFF",
        b"-dash",
        b"end ",
        b"d i r/\x1b[m",
    ];
    let files = names.map(|name| {
        (
            PathBuf::from(std::ffi::OsStr::from_bytes(name)),
            b"old\n".to_vec(),
        )
    });
    assert_patch_equals_write(&files, "old", "new");
}

#[test]
#[cfg(unix)]
fn git_applies_it_in_a_subfolder_and_through_a_link() {
    let sandbox = Sandbox::with(&[("sub/real", "old\n")]);
    let run = sandbox.shell(
        r#"git init -q; cd sub; ln -s real link; lariat replace old new "$PWD/link" | git apply"#,
    );
    assert_eq!(
        (run.status, &*sandbox.read("sub/real")),
        (0, "new\n"),
        "{run:?}"
    );
}

#[test]
#[cfg(unix)]
fn a_patch_that_reaches_above_this_folder_applies_at_the_top_of_the_repository() {
    for paths in ["../top inner", ".."] {
        let sandbox = Sandbox::with(&[("top", "old\n"), ("sub/inner", "old\n")]);
        let run = sandbox.shell(&format!(
            "git init -q; (cd sub; lariat replace old new {paths}) | git apply"
        ));
        assert!(run.err.contains("apply this patch in"), "{run:?}");
        assert_eq!(
            [sandbox.read("top"), sandbox.read("sub/inner")],
            ["new\n"; 2]
        );
    }
}

#[test]
fn git_applies_it_to_an_encoding_with_shifts() {
    // Three kana twice, the last line without its break.
    let bytes = b"a \x1B$B$\"$$$&\x1B(B b\nsame\n\x1B$B$\"$$$&\x1B(B";
    let files = [(PathBuf::from("mail"), bytes.to_vec())];
    for (pattern, template) in [
        ("い", "x"),
        ("う", ""),
        (" ", "え"),
        (r"\z", "お"),
        (r"\n", ""),
    ] {
        assert_patch_equals_write(&files, pattern, template);
    }
}
