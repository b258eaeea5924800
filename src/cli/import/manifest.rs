//! A VS Code extension. Its manifest, `package.json`, ties together the grammars, the file types, the language
//! configuration, the snippets and the themes.

use std::path::{Path, PathBuf};

use lariat_engine::{Flavor, escape};

use super::language_configuration::{self, regex_from_javascript};
use super::plan::{ForeignFile, Plan, slug};
use super::{glob, grammar, snippets, theme};
use crate::syntax::node::Node;

const IMPORTED_SECTIONS: [&str; 4] = ["grammars", "languages", "snippets", "themes"];

pub(super) struct Extension {
    pub folder: PathBuf,
    manifest: ForeignFile,
}

impl Extension {
    /// `None` if the folder is not an extension.
    pub fn open(plan: &mut Plan, folder: &Path) -> Option<Extension> {
        let path = folder.join("package.json");
        let manifest = path.is_file().then(|| plan.read(&path))??;
        let is_extension = !manifest.tree.get("contributes").is_null()
            || !manifest.tree.get("engines").get("vscode").is_null();
        let folder = folder.to_owned();
        is_extension.then_some(Extension { folder, manifest })
    }

    /// Whether this is a later version of `other`.
    pub fn supersedes(&self, other: &Extension) -> bool {
        self.id().is_some() && self.id() == other.id() && self.version() > other.version()
    }

    fn id(&self) -> Option<String> {
        let publisher = self.manifest.tree.get("publisher").text().unwrap_or("");
        let name = self.manifest.tree.get("name").text()?;
        Some(format!("{publisher}.{name}").to_lowercase())
    }

    fn version(&self) -> Version {
        let text = self.manifest.tree.get("version").text().unwrap_or("");
        let release = text.split(['-', '+']).next().unwrap_or("");
        Version {
            numbers: release
                .split('.')
                .map_while(|part| part.parse().ok())
                .collect(),
            is_release: !text[release.len()..].starts_with('-'),
        }
    }

    fn section(&self, name: &str) -> &[Node] {
        self.manifest.tree.get("contributes").get(name).items()
    }

    /// Reads the file that a value of the manifest names.
    fn read(&self, plan: &mut Plan, path: &Node) -> Option<ForeignFile> {
        // To VS Code, even a path that starts with a slash is inside the extension.
        let relative = path
            .text()?
            .trim_start_matches("./")
            .trim_start_matches('/');
        plan.read(&self.folder.join(relative))
    }

    fn report_other_sections(&self, plan: &mut Plan) {
        let sections = self.manifest.tree.get("contributes").entries().iter();
        let others: Vec<&str> = sections
            .map(|(name, _)| name.as_str())
            .filter(|name| !IMPORTED_SECTIONS.contains(name))
            .collect();
        if !others.is_empty() {
            let cause = format!("what needs VS Code itself: {}", others.join(", "));
            plan.skip(self.manifest.path(), cause);
        }
    }
}

/// Ordered as in semantic versioning: 1.9.0, then 1.10.0-beta, then 1.10.0.
#[derive(PartialEq, PartialOrd)]
struct Version {
    numbers: Vec<u64>,
    is_release: bool,
}

/// An entry of a manifest's `grammars`, with its file.
struct GrammarEntry<'a> {
    entry: &'a Node,
    file: ForeignFile,
}

impl GrammarEntry<'_> {
    fn language_id(&self) -> Option<&str> {
        self.entry.get("language").text()
    }

    fn scope(&self) -> &str {
        self.file.tree.get("scopeName").text().unwrap_or_default()
    }
}

/// Of several grammars that name one language, VS Code uses the last. The others are parts that it includes, as
/// `source.php` is of `text.html.php`. They become hidden languages, like the grammars that name none.
pub(super) fn add_grammars(plan: &mut Plan, extensions: &[Extension]) {
    let mut grammars = Vec::new();
    for extension in extensions {
        extension.report_other_sections(plan);
        for entry in extension.section("grammars") {
            let file = extension.read(plan, entry.get("path"));
            grammars.extend(file.map(|file| GrammarEntry { entry, file }));
        }
    }
    let mut parts = Vec::new();
    for (index, grammar) in grammars.iter().enumerate() {
        let id = grammar.language_id();
        let is_last = grammars[index + 1..]
            .iter()
            .all(|later| later.language_id() != id);
        match id {
            Some(id) if is_last => {
                let name = plan.name_for_grammar(id, grammar.scope());
                grammar::add(plan, &name, &grammar.file, grammar.entry.get("injectTo"));
                plan.names_by_id.insert(id.to_owned(), name);
            }
            _ => parts.push(grammar),
        }
    }
    // Only now, so that languages have the first choice of names.
    for part in parts {
        add_part(plan, part);
    }
}

fn add_part(plan: &mut Plan, part: &GrammarEntry) {
    let scope = part.scope();
    let is_taken =
        |name: &String| plan.languages.get(name).and_then(|file| file.scope()) == Some(scope);
    if plan.names_by_id.values().any(is_taken) {
        return;
    }
    let name = plan.name_for_grammar(scope, scope);
    grammar::add(plan, &name, &part.file, part.entry.get("injectTo"));
    // Under any other name, it has replaced the grammar of one of our languages.
    if name != slug(scope) {
        return;
    }
    let owner = part.language_id().and_then(|id| plan.known_name(id));
    let language = plan.language(&name);
    language.set("hidden", true);
    language.file_patterns.clear();
    language.keys.remove("firstLine");
    // Text in the part's scope then has the comment tokens of its language.
    if let Some(owner) = owner {
        language.set("extends", owner);
    }
}

pub(super) fn add_languages(plan: &mut Plan, extension: &Extension) {
    for entry in extension.section("languages") {
        let Some(id) = entry.get("id").text() else {
            continue;
        };
        let name = plan.known_name(id).unwrap_or_else(|| slug(id));
        if let Some(regex) = regex_from_javascript(entry.get("firstLine")) {
            plan.set_regex(&name, "firstLine", &regex, &extension.manifest.document);
        }
        let language = plan.language(&name);
        language.file_patterns.extend(file_patterns(entry));
        let aliases = aliases(entry, &name);
        if !aliases.is_empty() {
            language.set("aliases", aliases);
        }
        if let Some(file) = extension.read(plan, entry.get("configuration")) {
            language_configuration::add(plan, &name, &file);
        }
    }
}

fn file_patterns(language: &Node) -> impl Iterator<Item = String> {
    let ending = |text: &str| format!("{}$", escape(text, Flavor::TextMate));
    let extensions = language.get("extensions").texts().map(ending);
    let names = language.get("filenames").texts();
    let names = names.map(move |name| format!("(?:^|/){}", ending(name)));
    let globs = language.get("filenamePatterns").texts().map(glob::to_regex);
    extensions.chain(names).chain(globs)
}

fn aliases(language: &Node, name: &str) -> Vec<String> {
    let all = language
        .get("id")
        .texts()
        .chain(language.get("aliases").texts());
    let mut aliases: Vec<String> = all.map(str::to_lowercase).collect();
    aliases.retain(|alias| alias != name);
    aliases.sort();
    aliases.dedup();
    aliases
}

pub(super) fn add_snippets(plan: &mut Plan, extension: &Extension) {
    for entry in extension.section("snippets") {
        if let Some(file) = extension.read(plan, entry.get("path")) {
            let ids: Vec<&str> = entry.get("language").texts().collect();
            snippets::add_from_extension(plan, &file, &ids);
        }
    }
}

pub(super) fn add_themes(plan: &mut Plan, extension: &Extension) {
    for entry in extension.section("themes") {
        let Some(file) = extension.read(plan, entry.get("path")) else {
            continue;
        };
        let labels = [entry.get("label"), entry.get("id"), file.tree.get("name")];
        // A label like `%theme%` is a key into a file of translations.
        let label = labels
            .into_iter()
            .filter_map(Node::text)
            .find(|label| !label.starts_with('%'));
        theme::add(plan, label.unwrap_or(&file.stem()), &file);
    }
}
