//! The whole editor, driven by keys and read from its frames, with no terminal.
//!
//! In a script, `<ctrl+f>` is a key, `<:sort-lines>` runs a command, and all else is typed. In a text, `|` is a
//! cursor and `‹` the other end of its selection.

mod burst;
mod conventions;
mod editing;
mod files;
mod finding;
mod keymaps;
mod learning;
mod limits;
mod lines;
mod logs;
mod macros;
mod marks;
mod monkey;
mod navigating;
mod panes;
#[cfg(unix)]
mod panicking;
mod pasting;
mod project;
mod random_input;
mod recovery;
mod returning;
mod screens;
mod snippets;
#[cfg(unix)]
mod tools;
mod transforming;
mod typing;
mod vi;
mod watching;

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};

use super::canvas::width;
use super::mouse::Mouse;
use super::row_cache::RowCache;
use crate::config::theme::ColorDepth;
use crate::config::{Action, Dirs, Key, KeyCode};
use crate::editor::dialogs::Dialog;
use crate::editor::document::Document;
use crate::editor::view::{Area, Reveal};
use crate::editor::{
    Editor, Event, Exit, FileArgument, Input, Launch, OpenOptions, Operand, Request, Setup,
};
use crate::text::{Primary, Selection, Selections};

const PATIENCE: Duration = Duration::from_secs(60);

struct Session {
    editor: Editor,
    inbox: Receiver<Event>,
    cells: Buffer,
    row_cache: RowCache,
    cursor: Option<Position>,
    mouse: Mouse,
    home: tempfile::TempDir,
}

impl Session {
    /// An editor on the first of `files`. One whose name starts with `config/` goes into the settings folder.
    fn with(files: &[(&str, &str)]) -> Session {
        let home = tempfile::tempdir().unwrap();
        std::fs::create_dir(home.path().join("project")).unwrap();
        for (name, text) in files {
            let folder = if name.starts_with("config/") {
                ""
            } else {
                "project"
            };
            let path = home.path().join(folder).join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        Session::start(home, &[files[0].0])
    }

    fn start(home: tempfile::TempDir, names: &[&str]) -> Session {
        let (events, inbox) = mpsc::channel();
        let root = home.path().canonicalize().unwrap();
        let dirs = Dirs {
            config: Some(root.join("config")),
            state: Some(root.join("state")),
        };
        let screen = Area::sized(80, 24);
        let (setup, problems) = Setup::load(dirs, root.join("project"), ColorDepth::True);
        let mut editor = Editor::new(setup, problems, screen, events);
        let operand = |name: &&str| {
            Operand::File(FileArgument {
                path: name.into(),
                position: None,
            })
        };
        editor.launch(Launch::new(
            names.iter().map(operand).collect(),
            OpenOptions::default(),
        ));
        editor.handle(Event::FirstFrame);
        let cells = Buffer::empty(Rect::new(0, 0, 80, 24));
        let mut session = Session {
            editor,
            inbox,
            cells,
            row_cache: RowCache::default(),
            cursor: None,
            mouse: Mouse::default(),
            home,
        };
        session.settle();
        session
    }

    /// Ends this editor, keeping any unsaved work, and starts another.
    fn restart(mut self, names: &[&str]) -> Session {
        let has_quit = self
            .editor
            .take_requests()
            .contains(&Request::Quit(Exit::Clean));
        self.editor
            .shut_down(if has_quit { Exit::Clean } else { Exit::Aborted });
        Session::start(self.home, names)
    }

    /// An editor on a file that holds a text with cursors.
    fn on(name: &str, marked: &str) -> Session {
        let mut text = String::new();
        let mut all = Vec::new();
        let mut ends = [None, None];
        for (index, ch) in marked.char_indices() {
            match ch {
                '‹' => ends[0] = Some(text.len()),
                '|' => ends[1] = Some(text.len()),
                _ => text.push(ch),
            }
            let faces_back =
                marked[index..].contains('‹') && !marked[index + ch.len_utf8()..].contains('|');
            if let (Some(head), true) = (ends[1], ends[0].is_some() || !faces_back) {
                all.push(Selection::new(ends[0].unwrap_or(head), head));
                ends = [None, None];
            }
        }
        let mut session = Session::with(&[(name, &text)]);
        let selections = Selections::new(all, Primary::Last, session.document().text());
        session
            .editor
            .context_mut()
            .workspace
            .select(selections, Reveal::Stay);
        session
    }

    fn document(&self) -> &Document {
        self.editor.workspace().document()
    }

    fn cursor_offset(&self) -> usize {
        self.editor.workspace().view().cursor()
    }

    /// Runs a command that came by no key.
    fn run(&mut self, name: &str) -> &mut Session {
        let command = self.editor.input().bindings().command(name).expect(name);
        self.input(Input::Action(Action::new(command.name)))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.editor.setup().folder().join(name)
    }

    fn on_disk(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn text(&self) -> String {
        self.document().text().to_string()
    }

    fn marked(&self) -> String {
        let mut text = self.text();
        for selection in self.editor.workspace().selections().all().iter().rev() {
            let mut marks = vec![(selection.head, '|')];
            marks.extend((!selection.is_empty()).then_some((selection.anchor, '‹')));
            marks.sort();
            marks
                .into_iter()
                .rev()
                .for_each(|(at, mark)| text.insert(at, mark));
        }
        text
    }

    fn input(&mut self, input: Input) -> &mut Session {
        self.editor.handle(Event::Input(input));
        self
    }

    /// Sends a script in one burst, as a fast typist would, and does not wait.
    fn burst(&mut self, mut script: &str) -> &mut Session {
        while let Some(ch) = script.chars().next() {
            let named = script
                .strip_prefix('<')
                .and_then(|rest| rest.split_once('>'));
            match named.map(|(name, rest)| {
                (
                    name.strip_prefix(':'),
                    name.parse::<Key>().ok().filter(|_| name.len() > 1),
                    rest,
                )
            }) {
                Some((Some(command), _, rest)) => {
                    self.run(command);
                    script = rest;
                }
                Some((_, Some(key), rest)) => {
                    if key.code == KeyCode::Esc {
                        self.settle();
                    }
                    self.input(Input::Key(key));
                    script = rest;
                }
                _ => {
                    self.input(character(ch));
                    script = &script[ch.len_utf8()..];
                }
            }
        }
        self
    }

    fn keys(&mut self, script: &str) -> &mut Session {
        self.burst(script).settle()
    }

    fn draw(&mut self) {
        let mut frame = super::frame::Frame::default();
        let area = self.cells.area;
        self.editor
            .update(Area::sized(area.width.into(), area.height.into()));
        let patience = Some(Duration::from_millis(50));
        self.mouse.regions =
            super::draw::frame(&self.editor, &mut frame, &mut self.row_cache, patience);
        let mut row = Buffer::default();
        self.cells.content.clear();
        for y in 0..area.height {
            frame.cells(y, ColorDepth::True, &mut row);
            self.cells.content.append(&mut row.content);
        }
        self.cursor = frame.cursor;
    }

    fn until(&mut self, holds: impl Fn(&Session) -> bool) -> &mut Session {
        let started = Instant::now();
        loop {
            self.draw();
            if holds(self) {
                return self;
            }
            assert!(
                started.elapsed() < PATIENCE,
                "waited in vain:\n{}",
                self.screen()
            );
            let due = self
                .editor
                .next_update()
                .map_or(Duration::from_millis(100), |due| {
                    due.saturating_duration_since(Instant::now())
                });
            let first = self.inbox.recv_timeout(due).ok();
            for event in first.into_iter().chain(self.inbox.try_iter()) {
                self.editor.handle(event);
            }
        }
    }

    fn settle(&mut self) -> &mut Session {
        self.until(|Session { editor, .. }| {
            let is_ranking =
                matches!(editor.dialog(), Some(Dialog::Picker(picker)) if !picker.is_ready());
            !editor.is_busy()
                && !editor.search().is_working()
                && !is_ranking
                && !editor.preview().is_reading()
        })
    }

    /// Waits until the watches are set and nothing is due.
    fn rest(&mut self) -> &mut Session {
        self.settle()
            .until(|session| session.editor.next_update().is_none())
    }

    fn see(&mut self, wanted: &str) -> &mut Session {
        self.until(|session| session.screen().contains(wanted))
    }

    fn resize(&mut self, width: u16, height: u16) -> &mut Session {
        self.cells = Buffer::empty(Rect::new(0, 0, width, height));
        self.input(Input::Resized)
    }

    fn screen(&self) -> String {
        let row = |cells: &[Cell]| {
            let mut text = String::new();
            while let Some(cell) = cells.get(width(&text)) {
                text += cell.symbol();
            }
            text.trim_end().to_owned()
        };
        self.cells
            .content
            .chunks(self.cells.area.width.into())
            .map(row)
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// Where a text first stands on the screen.
    fn find(&self, text: &str) -> Position {
        let screen = self.screen();
        let found = screen.lines().enumerate().find_map(|(y, line)| {
            Some(Position::new(
                width(&line[..line.find(text)?]) as u16,
                y as u16,
            ))
        });
        found.unwrap_or_else(|| panic!("no {text:?} in:\n{screen}"))
    }

    fn cell(&self, text: &str) -> &Cell {
        &self.cells[self.find(text)]
    }

    fn pointer(
        &mut self,
        kind: MouseEventKind,
        at: Position,
        modifiers: KeyModifiers,
    ) -> &mut Session {
        if let Some(input) = self.mouse.translate(MouseEvent {
            kind,
            column: at.x,
            row: at.y,
            modifiers,
        }) {
            self.input(input);
        }
        self
    }

    /// Clicks on the start of a text, this many times in a row.
    fn click(&mut self, text: &str, times: usize) -> &mut Session {
        let at = self.find(text);
        self.mouse = Mouse::default();
        self.draw();
        for _ in 0..times {
            self.pointer(
                MouseEventKind::Down(MouseButton::Left),
                at,
                KeyModifiers::NONE,
            );
        }
        self.settle()
    }
}

fn character(ch: char) -> Input {
    Input::Key(Key {
        code: KeyCode::Char(ch),
        ctrl: false,
        alt: false,
        shift: false,
    })
}

/// Checks a table of text before, keys, and text after.
fn check(name: &str, cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|(before, script, after)| {
        let found = Session::on(name, before).keys(script).marked();
        (found != *after).then(|| format!("{before:?} then {script} gave {found:?}, not {after:?}"))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Checks that a page of the manual has this text after a mark. With `UPDATE_DOCS` set, it writes it there.
fn keep_generated(page: &str, mark: &str, generated: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(page);
    let text = std::fs::read_to_string(&path).unwrap();
    let (prose, listed) = text.split_once(mark).unwrap();
    match std::env::var_os("UPDATE_DOCS") {
        Some(_) => std::fs::write(path, [prose, mark, generated].concat()).unwrap(),
        None => assert!(listed == generated, "{page} is out of date"),
    }
}
