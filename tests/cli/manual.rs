//! Runs the examples of the manual, and follows its links. The examples of one page share a folder.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};

use lariat_engine::Regex;

use crate::sandbox::Sandbox;

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries = [root.to_owned(), root.join("docs")].map(|it| fs::read_dir(it).unwrap());
    let paths = entries.into_iter().flatten().map(|it| it.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .collect()
}

#[test]
fn every_example_prints_what_the_manual_says() {
    // The guide's examples go on from what it has done in the editor, so it has a test of its own.
    for path in pages().iter().filter(|path| !path.ends_with("guide.md")) {
        let page = fs::read_to_string(path).unwrap();
        if !page.contains("```console") {
            continue;
        }
        let sandbox = Sandbox::with(&[]);
        for (command, expected) in crate::examples::in_page(&page) {
            let run = sandbox.shell(&format!("{{ {command}; }} 2>&1"));
            let printed = run.out.trim_end_matches('\n');
            assert_eq!(printed, expected, "{}: {command}", path.display());
        }
    }
}

/// The name by which a link points to a heading.
fn anchor_of(heading: &str) -> String {
    let title = heading.trim_start_matches(['#', ' ']).to_lowercase();
    let kept = title.replace(|ch: char| !ch.is_alphanumeric() && !" -_".contains(ch), "");
    kept.replace(' ', "-")
}

#[test]
fn every_link_leads_somewhere() {
    let link = Regex::new(r"\]\(\K(?!https:)[\w./#-]+(?=\))").unwrap();
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        for found in link.find_iter(&page) {
            let link = &page[found.unwrap()];
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.parent().unwrap().join(file),
            };
            let has_anchor = || {
                let text = fs::read_to_string(&target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                headings.any(|heading| anchor_of(heading) == anchor)
            };
            let is_sound = target.exists() && (anchor.is_empty() || has_anchor());
            assert!(is_sound, "{}: {link}", path.display());
        }
    }
}
