//! Choosing a file to open: from the project by fuzzy search, or by typing its path.

use std::path::Path;
use std::time::{Duration, Instant};

use super::Target;
use crate::editor::dialogs::Item;
use crate::editor::jobs::Reporter;
use crate::editor::{Editor, Setup};
use crate::search::walk::Walk;

/// The walk hands over what it has found this often.
const BATCH_TIME: Duration = Duration::from_millis(30);

impl Setup {
    /// The project's files.
    pub(in crate::editor) fn walk(&self, globs: Vec<String>) -> Walk {
        let include = self.settings.include.clone();
        let exclude = self.settings.exclude.clone();
        Walk {
            roots: vec![self.folder.clone()],
            globs,
            include,
            exclude,
            hidden: true,
            no_ignore: false,
        }
    }
}

impl Editor {
    pub(in crate::editor) fn pick_file(&mut self) {
        self.close_search();
        self.pick("Open", Vec::new(), |editor, chosen| {
            let path = chosen.to_str().map_or_else(
                || chosen.clone().into(),
                |typed| editor.setup.typed_path(typed),
            );
            editor.open_or_list(&path);
        });
        let walk = self.setup.walk(Vec::new());
        let folder = self.setup.folder.clone();
        let hand_over = |editor: &mut Editor, items| {
            if let Some(picker) = editor.picker_mut() {
                picker.add(items);
            }
        };
        let work = move |reporter: &Reporter| {
            let mut items = Vec::new();
            let mut since = Instant::now();
            for found in walk
                .files()
                .into_iter()
                .flatten()
                .flatten()
                .take_while(|_| !reporter.progress.is_cancelled())
            {
                let path = found.path.strip_prefix(&folder).unwrap_or(&found.path);
                let item = Item::new(&path.to_string_lossy(), "");
                // The label must not be read back as another path.
                let is_plain = path.to_str().is_some_and(|name| !name.starts_with('~'));
                items.push(if is_plain {
                    item
                } else {
                    item.valued(&found.path)
                });
                if since.elapsed() > BATCH_TIME {
                    let batch = std::mem::take(&mut items);
                    reporter.report(move |editor| hand_over(editor, batch));
                    since = Instant::now();
                }
            }
            items
        };
        let task = self.spawn(work, move |editor, items| {
            hand_over(editor, items);
            if let Some(picker) = editor.picker_mut() {
                picker.source = None;
            }
        });
        if let Some(picker) = self.picker_mut() {
            picker.source = Some(task);
            picker.takes_typed = Some(|typed| {
                Path::new(typed).is_absolute()
                    || ["~", "./", "../"]
                        .iter()
                        .any(|start| typed.starts_with(start))
            });
        }
    }

    pub(in crate::editor) fn ask_for_path(&mut self) {
        self.close_search();
        let folder = self
            .buffer()
            .path
            .as_deref()
            .and_then(Path::parent)
            .unwrap_or(&self.setup.folder)
            .to_owned();
        self.open_or_list(&folder);
    }

    /// Opens a file; for a folder, asks for a path in it.
    fn open_or_list(&mut self, path: &Path) {
        if !path.is_dir() {
            return self.open(Target::file(path.to_owned()));
        }
        let name = self.setup.short_name(path);
        let start = if name.is_empty() || name.ends_with('/') {
            name
        } else {
            name + "/"
        };
        self.prompt_for_path("Open", &start, |editor, path| editor.open_or_list(&path));
    }
}
