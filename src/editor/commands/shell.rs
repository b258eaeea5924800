//! Filtering the selections through a shell command. The text goes only to the command's standard input.

use std::io::{Read, Write};
use std::ops::Range;
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use crate::editor::Editor;
use crate::editor::edit::{Edit, Place};
use crate::file::{self, Encoding, Format};
use crate::platform::terminal;
use crate::text::{Change, Progress, Text};

const MAX_COMPLAINT_BYTES: u64 = 4096;
const CANCEL_CHECK: Duration = Duration::from_millis(10);

pub fn ask(editor: &mut Editor) {
    editor.close_search();
    if editor.is_writable() {
        editor.prompt("Filter through", "", filter);
    }
}

fn filter(editor: &mut Editor, command: String) {
    if command.trim().is_empty() {
        return;
    }
    let text = editor.text().clone();
    let selections = editor.selections().clone();
    let ending = editor.ending();
    let folder = editor.setup.folder.clone();
    let work = move |progress: &Progress| {
        let ranges: Vec<Range<usize>> = match selections.all() {
            [only] if only.is_empty() => std::iter::once(0..text.len()).collect(),
            all => all.iter().map(|selection| selection.range()).collect(),
        };
        let mut change = Change::default();
        let mut room = Text::MAX_EDIT_BYTES;
        for range in ranges {
            let input = text.slice_with_lf(range.clone());
            let output = run(&command, &folder, input.clone(), room, progress)?;
            room = room.saturating_sub(output.len());
            let output = output
                .strip_suffix('\n')
                .filter(|_| !input.ends_with('\n'))
                .unwrap_or(&output);
            if input != output {
                change.replace(range, &ending.restyle(output));
            }
        }
        Ok(Edit::new(change, Place::Follow).outcome(&text, &selections))
    };
    editor.run_job(
        "Filtering",
        work,
        |editor, result: Result<_, String>| match result {
            Ok(outcome) => editor.commit(outcome),
            Err(cause) => editor.complain(format!("Nothing changed: {cause}")),
        },
    );
}

/// The command's output, if that fits in `room`, or why there is none.
/// On a failure or Esc, all that it started is ended.
fn run(
    command: &str,
    folder: &Path,
    input: String,
    room: usize,
    progress: &Progress,
) -> Result<String, String> {
    let bytes = Format::default()
        .encode(input)
        .map_err(|error| error.to_string())?;
    let mut shell = terminal::shell(command);
    shell
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = shell
        .spawn()
        .map_err(|error| format!("cannot start the shell: {error}"))?;
    let (Some(mut stdin), Some(stdout), Some(mut stderr)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        return Err("cannot talk to the shell".into());
    };
    // A command may well exit without reading all of its input.
    std::thread::spawn(move || drop(stdin.write_all(&bytes)));
    let complaints = std::thread::spawn(move || {
        let mut start = Vec::new();
        let _ = stderr
            .by_ref()
            .take(MAX_COMPLAINT_BYTES)
            .read_to_end(&mut start);
        let _ = std::io::copy(&mut stderr, &mut std::io::sink());
        String::from_utf8_lossy(&start)
            .lines()
            .find(|line| !line.trim().is_empty())
            .map(str::to_owned)
    });
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut output = Vec::new();
        let read = stdout.take(room as u64 + 1).read_to_end(&mut output);
        drop(sender.send(read.map(|_| output)));
    });
    let mut output = None;
    let status = loop {
        match (output.is_some(), child.try_wait()) {
            _ if progress.is_cancelled() => break Err("cancelled".to_owned()),
            (_, Err(error)) => break Err(error.to_string()),
            (true, Ok(Some(status))) => break Ok(status),
            (true, Ok(None)) => std::thread::sleep(CANCEL_CHECK / 10),
            (false, _) => match receiver.recv_timeout(CANCEL_CHECK) {
                Ok(Ok(bytes)) if bytes.len() > room => {
                    break Err(format!(
                        "the output is over the limit of {} GiB",
                        Text::MAX_EDIT_BYTES >> 30
                    ));
                }
                Ok(Ok(bytes)) => output = Some(bytes),
                Ok(Err(error)) => break Err(error.to_string()),
                Err(_) => {}
            },
        }
    };
    match status.inspect_err(|_| terminal::end_shell(&mut child))? {
        status if status.success() => Ok(file::decode(
            &output.unwrap_or_default(),
            Some(Encoding::UTF_8),
        )
        .text
        .into_owned()),
        status => Err(complaints
            .join()
            .ok()
            .flatten()
            .map_or_else(|| format!("{status}"), |line| format!("{line} ({status})"))),
    }
}
