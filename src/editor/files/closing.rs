//! Closing buffers and quitting. Unsaved work goes only at the user's word.

use crate::editor::dialogs::Choice;
use crate::editor::{Editor, Request};

impl Editor {
    pub(in crate::editor) fn close(&mut self) {
        let close = |editor: &mut Editor| editor.remove_buffer(editor.active_index());
        self.check_presence(self.active_index());
        if !self.buffer().is_modified() {
            return close(self);
        }
        let choices = vec![
            Choice::new("Save", Some('y'), move |editor| editor.save(Some(close))),
            Choice::new("Don't save", Some('n'), close),
            Choice::nothing("Cancel"),
        ];
        self.ask(
            format!("Save the unsaved changes to {}?", self.buffer().name),
            choices,
        );
    }

    /// Looks now, since a notification may be late or never come.
    pub(super) fn notice_deleted_files(&mut self) {
        for index in 0..self.buffers.len() {
            self.check_presence(index);
        }
    }

    pub(in crate::editor) fn quit(&mut self) {
        self.notice_deleted_files();
        let unsaved: Vec<&str> = self
            .buffers
            .iter()
            .filter(|buffer| buffer.is_modified())
            .map(|buffer| buffer.name.as_str())
            .collect();
        let names = match unsaved[..] {
            [] => return self.quit_discarding(),
            [_] | [_, _] | [_, _, _] => unsaved.join(", "),
            [first, ..] => format!("{first} and {} more files", unsaved.len() - 1),
        };
        let choices = vec![
            Choice::new("Save", Some('y'), Editor::save_all_and_quit),
            Choice::new("Don't save", Some('n'), Editor::quit_discarding),
            Choice::nothing("Cancel"),
        ];
        self.ask(
            format!("Save the unsaved changes to {names} before quitting?"),
            choices,
        );
    }

    fn save_all_and_quit(&mut self) {
        if !self.save_next_modified(Editor::save_all_and_quit) {
            self.quit_discarding();
        }
    }

    fn quit_discarding(&mut self) {
        self.disk.discard_on_exit = true;
        self.requests.push(Request::Quit(0));
    }

    /// Leaves the state folder in order. The texts are not freed: the process is about to end, and freeing a
    /// gigabyte piece by piece would only delay that.
    pub fn shut_down(mut self) {
        self.remember_places(0..self.buffers.len());
        for mut buffer in self.buffers.drain(..) {
            let discard = self.disk.discard_on_exit || !buffer.is_modified();
            std::mem::forget((buffer.text, std::mem::take(&mut buffer.history)));
            if discard {
                buffer.recorder.discard();
            }
        }
    }

    /// Drops a buffer and its unsaved work. The panes that showed it show a neighbour.
    pub(super) fn remove_buffer(&mut self, index: usize) {
        self.remember_places(index..index + 1);
        self.leave_view();
        let removed = self.buffers.remove(index);
        match self.buffers.get(index.saturating_sub(1)) {
            Some(next) => {
                for view in self
                    .panes
                    .views
                    .iter_mut()
                    .filter(|view| view.buffer == removed.id)
                {
                    view.turn_to(next.last_view.clone());
                }
            }
            None => self.new_buffer(None, Default::default()),
        }
        removed.discard();
        self.disk.check_soon();
    }
}
