//! Lists `config/languages/` for the binary to embed, so that a new language is one file and no Rust.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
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
