//! Finds what the given paths hold, and sorts it by kind. Single files are told apart by their content.
//! A `.tmbundle` is only a folder of such files.

use std::path::{Path, PathBuf};

use super::manifest::Extension;
use super::plan::{ForeignFile, Plan};
use super::vsix::Unpacked;
use crate::config::Problem;
use crate::file::reason;
use crate::syntax::node::Node;

/// Folders are searched to this depth.
const MAX_DEPTH: usize = 6;
/// In a folder, only files with one of these extensions are looked at.
const FILE_TYPES: [&str; 13] = [
    "code-snippets",
    "json",
    "json-tmlanguage",
    "jsonc",
    "plist",
    "tmcommand",
    "tmdragcommand",
    "tmlanguage",
    "tmmacro",
    "tmpreferences",
    "tmsnippet",
    "tmtheme",
    "vsix",
];
const IGNORED_NAMES: [&str; 3] = ["node_modules", "info.plist", "extensions.json"];

#[derive(Default)]
pub(super) struct Sources {
    pub extensions: Vec<Extension>,
    pub grammars: Vec<ForeignFile>,
    pub themes: Vec<ForeignFile>,
    /// In VS Code's format.
    pub snippet_files: Vec<ForeignFile>,
    /// TextMate's snippets and preferences.
    pub bundle_items: Vec<ForeignFile>,
    archives: Vec<Unpacked>,
}

impl Sources {
    pub fn add(&mut self, plan: &mut Plan, path: &Path) {
        if path.is_dir() {
            self.add_folder(plan, path, 0);
        } else {
            self.add_file(plan, path);
        }
    }

    fn add_folder(&mut self, plan: &mut Plan, folder: &Path, depth: usize) {
        if let Some(extension) = Extension::open(plan, folder) {
            return self.extensions.push(extension);
        }
        let mut paths: Vec<PathBuf> = match folder.read_dir() {
            Ok(listing) => listing.flatten().map(|entry| entry.path()).collect(),
            Err(error) => return plan.skip(folder, reason(&error)),
        };
        paths.sort();
        let obsolete = obsolete_names(plan, folder);
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let name = name.to_lowercase();
            if name.starts_with('.') || IGNORED_NAMES.contains(&name.as_str()) {
                continue;
            }
            if obsolete.contains(&name) {
                plan.skip(&path, "VS Code has uninstalled or replaced it");
            } else if path.is_dir() && depth == MAX_DEPTH {
                plan.skip(&path, format!("more than {MAX_DEPTH} folders deep"));
            } else if path.is_dir() {
                self.add_folder(plan, &path, depth + 1);
            } else if FILE_TYPES.contains(&file_type(&path).as_str()) {
                self.add_file(plan, &path);
            }
        }
    }

    fn add_file(&mut self, plan: &mut Plan, path: &Path) {
        if file_type(path) == "vsix" {
            return self.add_archive(plan, path);
        }
        let Some(file) = plan.read(path) else {
            return;
        };
        let has = |key| !file.tree.get(key).is_null();
        if file.tree.get("scopeName").text().is_some() {
            self.grammars.push(file);
        } else if holds_snippets(&file.tree) {
            self.snippet_files.push(file);
        } else if has("tokenColors")
            || has("colors")
            || !file.tree.get("settings").items().is_empty()
        {
            self.themes.push(file);
        } else if has("content") || has("settings") {
            self.bundle_items.push(file);
        } else if has("command") || has("commands") {
            plan.skip(
                path,
                "a command or macro: lariat runs nothing from a bundle",
            );
        } else {
            plan.skip(path, "not a grammar, theme, snippet or preference");
        }
    }

    fn add_archive(&mut self, plan: &mut Plan, path: &Path) {
        match Unpacked::new(path) {
            Ok(archive) => {
                self.add_folder(plan, &archive.extension_folder(), 0);
                self.archives.push(archive);
            }
            Err(error) => plan.skip(path, error),
        }
    }

    /// Keeps only the newest version of each extension. VS Code leaves older ones in its folder for a while.
    pub fn drop_superseded_extensions(&mut self, plan: &mut Plan) {
        let all = &self.extensions;
        let is_superseded = |old: &Extension| all.iter().any(|new| new.supersedes(old));
        let superseded: Vec<bool> = all.iter().map(is_superseded).collect();
        for (extension, is_superseded) in std::mem::take(&mut self.extensions)
            .into_iter()
            .zip(superseded)
        {
            if is_superseded {
                plan.skip(&extension.folder, "a newer version is being imported");
            } else {
                self.extensions.push(extension);
            }
        }
    }

    /// The same problem, but if its file came out of an archive, named as a part of that.
    pub fn with_archive_path(&self, problem: &Problem) -> Problem {
        let mut archives = self.archives.iter();
        let inside = archives.find_map(|archive| archive.path_in_archive(&problem.file));
        Problem {
            file: inside.unwrap_or_else(|| problem.file.clone()),
            ..problem.clone()
        }
    }
}

/// A file's extension in lower case.
fn file_type(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

/// The folders that VS Code has marked for removal, in lower case.
fn obsolete_names(plan: &mut Plan, folder: &Path) -> Vec<String> {
    let path = folder.join(".obsolete");
    let Some(file) = path.is_file().then(|| plan.read(&path)).flatten() else {
        return Vec::new();
    };
    let marked = file
        .tree
        .entries()
        .iter()
        .filter(|(_, mark)| mark.is_true());
    marked.map(|(name, _)| name.to_lowercase()).collect()
}

/// Whether a table has snippets in it, directly or in groups.
fn holds_snippets(table: &Node) -> bool {
    let is_snippet = |node: &Node| node.get("body").texts().next().is_some();
    let mut values = table.entries().iter().map(|(_, value)| value);
    values.any(|value| is_snippet(value) || holds_snippets(value))
}
