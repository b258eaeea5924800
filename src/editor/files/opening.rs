//! Making buffers and showing them. A large file is shown from its first bytes while the rest is read.

use std::path::PathBuf;
use std::time::Duration;

use super::places;
use crate::editor::Editor;
use crate::editor::buffer::{Buffer, BufferId};
use crate::editor::jobs::OnCancel;
use crate::editor::view::View;
use crate::file::{self, Encoding, Loaded, OpenLock, Preview, ReadError};
use crate::platform;
use crate::text::{Line, Progress};

const TUTOR: &str = include_str!("../../../config/tutor.md");
/// How long a named pipe may be without a writer before it is given up.
const PIPE_PATIENCE: Duration = Duration::from_secs(1);

/// Something to open. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    File {
        path: PathBuf,
        line: Option<usize>,
        column: Option<usize>,
    },
    Folder(PathBuf),
    Stdin,
}

impl Target {
    pub fn file(path: PathBuf) -> Target {
        Target::File {
            path,
            line: None,
            column: None,
        }
    }
}

/// What the command line asked for and has not been done yet.
pub struct Opening {
    targets: std::vec::IntoIter<Target>,
    has_named_files: bool,
    read_only: bool,
    encoding: Option<Encoding>,
    /// Pick a file of the project once the rest is open.
    browse: bool,
}

impl Editor {
    /// Opens the targets one after another, and then shows the first.
    pub fn launch(
        &mut self,
        mut targets: Vec<Target>,
        read_only: bool,
        encoding: Option<Encoding>,
    ) {
        let browse = targets
            .extract_if(.., |target| matches!(target, Target::Folder(_)))
            .count()
            > 0;
        self.disk.opening = Some(Opening {
            has_named_files: !targets.is_empty(),
            targets: targets.into_iter(),
            read_only,
            encoding,
            browse,
        });
        self.take_input();
    }

    /// Takes the launch one step on. False once it is over.
    pub(in crate::editor) fn open_next(&mut self) -> bool {
        let Some(opening) = &mut self.disk.opening else {
            return false;
        };
        let Some(target) = opening.targets.next() else {
            let browse = opening.browse;
            let has_named_files = opening.has_named_files;
            self.disk.opening = None;
            self.show_buffer(0);
            self.offer_recovery_at_launch(has_named_files);
            if browse && self.overlays.is_empty() {
                self.pick_file();
            }
            return true;
        };
        self.open(target);
        true
    }

    pub(in crate::editor) fn open(&mut self, target: Target) {
        self.open_then(target, |_| {});
    }

    /// Runs `then` once the target's buffer is whole and shown.
    pub(in crate::editor) fn open_then(
        &mut self,
        target: Target,
        then: impl FnOnce(&mut Editor) + Send + 'static,
    ) {
        let encoding = self
            .disk
            .opening
            .as_ref()
            .and_then(|opening| opening.encoding);
        let Target::File { path, line, column } = target else {
            self.new_buffer(None, Loaded::default());
            self.buffer_mut().name = "standard input".into();
            return self.load_into_place(
                move |progress| file::load_stream(std::io::stdin(), encoding, progress),
                then,
            );
        };
        let given = self.setup.folder.join(path);
        let name = self.setup.short_name(&given);
        if platform::is_pipe(&given) {
            self.new_buffer(None, Loaded::default());
            self.buffer_mut().name = name;
            return self.load_into_place(
                move |progress| {
                    file::load_stream(
                        platform::open_pipe(&given, PIPE_PATIENCE)?,
                        encoding,
                        progress,
                    )
                },
                then,
            );
        }
        let path = file::resolve(&given);
        let place = line.map(|line| (Line::numbered(line), column.unwrap_or(1)));
        if let Some(index) = self
            .buffers
            .iter()
            .position(|buffer| buffer.path.as_ref() == Some(&path))
        {
            self.show_buffer(index);
            if let Some((line, column)) = place {
                self.go_to(line, column);
            }
            return then(self);
        }
        let arrive = move |editor: &mut Editor| {
            editor.take_charge(encoding, place);
            then(editor);
        };
        match file::preview(&path, encoding) {
            Ok(Preview::Whole(loaded)) => {
                self.new_buffer(Some(path), loaded);
                self.buffer_mut().name = name;
                arrive(self);
            }
            Ok(Preview::Head(text)) => {
                self.new_buffer(
                    Some(path.clone()),
                    Loaded {
                        text,
                        ..Loaded::default()
                    },
                );
                self.buffer_mut().name = name;
                self.load_into_place(
                    move |progress| file::load(&path, encoding, progress),
                    arrive,
                );
            }
            Err(error) => self.complain(format!("Cannot open {name}: {error}")),
        }
    }

    /// Fills the active buffer, which so far only stands in for what `load` will give.
    fn load_into_place(
        &mut self,
        load: impl FnOnce(&Progress) -> Result<Loaded, ReadError> + Send + 'static,
        then: impl FnOnce(&mut Editor) + Send + 'static,
    ) {
        self.buffer_mut().loading = true;
        let give_up = |editor: &mut Editor| {
            // Whatever was typed ahead was meant for this text.
            editor.queue.clear();
            editor.remove_buffer(editor.active_index());
        };
        self.run_job_with(
            "Loading",
            OnCancel::Abandon(give_up),
            load,
            move |editor, loaded| match loaded {
                Ok(loaded) => {
                    let old = editor.buffer();
                    let mut whole = Buffer::new(
                        old.id,
                        old.path.clone(),
                        loaded,
                        &editor.setup,
                        editor.waker(),
                    );
                    whole.name.clone_from(&old.name);
                    whole.read_only = old.read_only;
                    *editor.buffer_mut() = whole;
                    then(editor);
                }
                Err(error) => {
                    editor.complain(format!("Cannot open {}: {error}", editor.buffer().name));
                    give_up(editor);
                }
            },
        );
    }

    /// All that follows the opening of a file.
    fn take_charge(&mut self, encoding: Option<Encoding>, place: Option<(Line, usize)>) {
        self.buffer_mut().chosen_encoding = encoding;
        let remembered = || places::recall(&self.setup, self.buffer().path.as_deref()?);
        if let Some((line, column)) = place.or_else(remembered) {
            self.go_to(line, column);
        }
        if self.buffer().stamp.is_none() {
            self.inform("New file");
        }
        self.lock_and_watch(self.active_index());
        // A launch asks once for all its files.
        if self.disk.opening.is_none() {
            self.offer_recovery();
        }
    }

    pub(super) fn lock_and_watch(&mut self, index: usize) {
        let buffer = &mut self.buffers[index];
        let Some(path) = &buffer.path else { return };
        let (lock, rival) = OpenLock::take(self.setup.dirs.state.as_deref(), path);
        buffer.lock = Some(lock);
        if let Some(process) = rival {
            let name = buffer.name.clone();
            self.warn(format!(
                "{name} is also open in another lariat (process {process})"
            ));
        }
        self.disk.check_soon();
    }

    /// Adds a buffer and shows it, in place of a blank one if that is all there is.
    pub(in crate::editor) fn new_buffer(&mut self, path: Option<PathBuf>, loaded: Loaded) {
        self.buffers_made += 1;
        let mut buffer = Buffer::new(
            BufferId(self.buffers_made),
            path,
            loaded,
            &self.setup,
            self.waker(),
        );
        buffer.read_only = self
            .disk
            .opening
            .as_ref()
            .is_some_and(|opening| opening.read_only);
        let id = buffer.id;
        if self.buffers.len() <= 1 && self.buffers.iter().all(Buffer::is_blank) {
            for blank in std::mem::replace(&mut self.buffers, vec![buffer]) {
                blank.recorder.discard();
            }
            self.panes
                .views
                .iter_mut()
                .for_each(|view| view.turn_to(View::new(id)));
            self.search.text_replaced();
        } else {
            self.remember_jump();
            self.buffers.push(buffer);
            self.show_buffer(self.buffers.len() - 1);
        }
    }

    /// Shows a buffer in the active pane, as it was last left.
    pub(in crate::editor) fn show_buffer(&mut self, index: usize) {
        if self.buffers[index].id != self.view().buffer {
            self.leave_view();
            let view = self.buffers[index].last_view.clone();
            self.view_mut().turn_to(view);
        }
    }

    /// Ends what belongs to the active view, before another takes its place.
    pub(in crate::editor) fn leave_view(&mut self) {
        self.buffer_mut().last_view = self.view().clone();
        (self.cursors.snippet, self.cursors.marking) = (None, false);
        self.search.text_replaced();
    }

    /// The view that best tells the user's place in a buffer.
    pub(in crate::editor) fn view_of(&self, index: usize) -> &View {
        let buffer = &self.buffers[index];
        std::iter::once(self.view())
            .chain(&self.panes.views)
            .find(|view| view.buffer == buffer.id)
            .unwrap_or(&buffer.last_view)
    }

    pub fn open_tutor(&mut self) {
        self.close_search();
        let text = TUTOR.split('⟨').map(|part| match part.split_once('⟩') {
            Some((name, rest)) => self.how_to(name) + rest,
            None => part.to_owned(),
        });
        self.new_buffer(
            None,
            Loaded {
                text: text.collect::<String>().as_str().into(),
                ..Loaded::default()
            },
        );
        let index = self.active_index();
        let buffer = &mut self.buffers[index];
        buffer.name = "tutor".into();
        buffer.language = self.setup.languages.by_name("markdown");
        buffer.language_pinned = true;
        buffer.configure(&self.setup);
        buffer.editing.soft_wrap = true;
    }
}
