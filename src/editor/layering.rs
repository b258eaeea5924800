//! Checks that each module of `editor` uses only those that `mod.rs` lists in the groups above it.

use std::fs;
use std::path::Path;

use lariat_engine::Regex;

/// The modules that `mod.rs` declares, group by group.
fn groups(root: &Path) -> Vec<Vec<String>> {
    let declared = |line: &str| {
        Some(
            line.trim_start_matches("pub ")
                .strip_prefix("mod ")?
                .strip_suffix(';')?
                .to_owned(),
        )
    };
    let source = fs::read_to_string(root.join("mod.rs"))
        .unwrap()
        .replace('\r', "");
    let groups = source
        .split("\n\n")
        .filter(|group| !group.contains("cfg(test)"));
    groups
        .map(|group| group.lines().filter_map(declared).collect())
        .collect()
}

/// The modules of `editor` that a file, or the files of a folder, name. `depth` counts the `super`s
/// that lead from there to `editor`.
fn used_by(path: &Path, depth: usize) -> Vec<String> {
    if path.is_dir() {
        let files = fs::read_dir(path)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let depth_of = |file: &Path| depth + usize::from(!file.ends_with("mod.rs"));
        return files
            .flat_map(|file| used_by(&file, depth_of(&file)))
            .collect();
    }
    let source = fs::read_to_string(path).unwrap();
    let product = source.split("#[cfg(test)]\nmod tests").next().unwrap();
    let pattern = format!(r"(?:crate::editor::|(?<!super::)(?:super::){{{depth}}})\K(?!super)\w+");
    let regex = Regex::new(&pattern).unwrap();
    let names = regex
        .find_iter(product)
        .map(|found| product[found.unwrap()].to_owned());
    names.collect()
}

#[test]
fn the_modules_depend_one_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/editor");
    let mut above: Vec<String> = Vec::new();
    for group in groups(&root) {
        for module in &group {
            let folder = root.join(module);
            let path = if folder.is_dir() {
                folder
            } else {
                folder.with_extension("rs")
            };
            for used in used_by(&path, 1) {
                assert!(
                    used == *module || above.contains(&used),
                    "{module} uses {used}"
                );
            }
        }
        above.extend(group);
    }
    assert!(above.len() > 10, "mod.rs was not understood: {above:?}");
}
