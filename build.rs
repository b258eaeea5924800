//! Lists the languages for the binary to embed, and says how it is linked.

use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    link_unwinder_statically();
    list_languages()
}

/// With glibc, Rust takes its unwinder from a shared library. Loading that is a twentieth of the editor's
/// start-up, so its static twin is linked in, if the linker has one.
fn link_unwinder_statically() {
    let variable = |name| env::var(name).unwrap_or_default();
    let is_plain_linux_build = variable("TARGET").ends_with("linux-gnu")
        && variable("TARGET") == variable("HOST")
        && variable("RUSTC_LINKER").is_empty()
        && !variable("CARGO_CFG_TARGET_FEATURE").contains("crt-static");
    let has_archive = || {
        let answer = Command::new("cc")
            .arg("-print-file-name=libgcc_eh.a")
            .output();
        // For a file that it does not have, it prints the bare name.
        answer.is_ok_and(|answer| answer.stdout.starts_with(b"/"))
    };
    if is_plain_linux_build && has_archive() {
        println!("cargo::rustc-link-lib=static:+whole-archive,-bundle=gcc_eh");
    }
}

/// A new language is then one file in `config/languages/`, and no Rust.
fn list_languages() -> io::Result<()> {
    println!("cargo::rerun-if-changed=config/languages");
    let mut names = Vec::new();
    for file in fs::read_dir("config/languages")? {
        names.extend(
            file?
                .file_name()
                .to_string_lossy()
                .strip_suffix(".toml")
                .map(String::from),
        );
    }
    names.sort();
    let entry = |name: &String| {
        format!(
            r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/config/languages/{name}.toml"))),"#
        )
    };
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(
        Path::new(&out).join("languages.rs"),
        format!("&[{}]", names.iter().map(entry).collect::<String>()),
    )
}
