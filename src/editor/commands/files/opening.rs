//! Making documents of files and streams. A large file is shown from its first bytes while the rest is read.

use std::path::PathBuf;
use std::time::Duration;

use super::places;
use super::reading::Reading;
use crate::editor::context::{Context, blank_document};
use crate::editor::document::{Access, Document, LanguageChoice};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::jobs::OnCancel;
use crate::file::{self, Encoding, Loaded, OpenLock, Preview, ReadError};
use crate::platform;
use crate::text::{Position, Progress, Text};

const TUTOR: &str = include_str!("../../../../config/tutor.md");
const VI_TUTOR: &str = include_str!("../../../../config/tutor-vi.md");
/// How long a named pipe may be without a writer before it is given up.
const PIPE_PATIENCE: Duration = Duration::from_secs(1);

/// A file to open, and where to put the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileArgument {
    pub path: PathBuf,
    pub position: Option<Position>,
}

impl FileArgument {
    pub fn at_path(path: PathBuf) -> FileArgument {
        FileArgument {
            path,
            position: None,
        }
    }
}

/// What the command line can say about how files are opened.
#[derive(Clone, Copy, Debug, Default)]
pub struct OpenOptions {
    pub access: Access,
    pub encoding: Option<Encoding>,
}

/// How a file came to be in the active pane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    WasOpen,
    JustRead,
}

/// A document to be, apart from its text.
#[derive(Clone)]
struct Identity {
    name: String,
    path: Option<PathBuf>,
    options: OpenOptions,
}

impl Identity {
    fn document(self, loaded: Loaded, context: &Context) -> Document {
        let mut document =
            Document::new(self.name, self.path, loaded, &context.setup, &context.waker);
        let is_packed = document.file().compression().is_some();
        document.set_access(if is_packed {
            Access::ReadOnly
        } else {
            self.options.access
        });
        document.file_mut().choose_encoding(self.options.encoding);
        document
    }
}

/// Opens a file, or shows it if it is open. Runs `then` once its document is whole.
pub fn open_file(
    context: &mut Context,
    file: FileArgument,
    options: OpenOptions,
    then: impl FnOnce(&mut Context, Arrival) -> CommandResult + 'static,
) -> CommandResult {
    let given = context.setup.folder().join(file.path);
    let name = context.setup.short_name(&given);
    if platform::is_pipe(&given) {
        let load = move |progress: &Progress| {
            let pipe = platform::open_pipe(&given, PIPE_PATIENCE)?;
            file::load_stream(pipe, options.encoding, progress)
        };
        let identity = Identity {
            name,
            path: None,
            options,
        };
        return load_in_background(context, identity, Text::default(), load, |context| {
            then(context, Arrival::JustRead)
        });
    }
    let path = file::resolve(&given);
    if let Some(open) = context.workspace.by_path(&path) {
        context.workspace.show(open.id());
        if let Some(position) = file.position {
            context.workspace.go_to(position);
        }
        return then(context, Arrival::WasOpen);
    }
    let reading = Reading::new(path.clone(), options.encoding, &context.setup);
    let identity = Identity {
        name,
        path: Some(path),
        options,
    };
    let arrive = move |context: &mut Context| {
        take_charge(context, file.position);
        then(context, Arrival::JustRead)
    };
    match reading.preview() {
        Ok(Preview::Whole(loaded)) => {
            context.workspace.add(identity.document(loaded, context));
            arrive(context)
        }
        Ok(Preview::Head(head)) => load_in_background(
            context,
            identity,
            head,
            move |progress| reading.load(progress),
            arrive,
        ),
        Err(cause) => Err(CommandError::NotOpened {
            name: identity.name,
            cause,
        }),
    }
}

pub fn open_standard_input(context: &mut Context, options: OpenOptions) -> CommandResult {
    let identity = Identity {
        name: "standard input".to_owned(),
        path: None,
        options,
    };
    let load =
        move |progress: &Progress| file::load_stream(std::io::stdin(), options.encoding, progress);
    load_in_background(context, identity, Text::default(), load, |_| Ok(()))
}

/// Shows `head` as a stand-in until `load` has given the whole text.
fn load_in_background(
    context: &mut Context,
    identity: Identity,
    head: Text,
    load: impl FnOnce(&Progress) -> Result<Loaded, ReadError> + Send + 'static,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    let stand_in = identity.clone().document(
        Loaded {
            text: head,
            ..Loaded::default()
        },
        context,
    );
    context.workspace.add(stand_in.into_stand_in());
    let give_up = |context: &mut Context| {
        // Whatever was typed ahead was meant for this text.
        context.input.clear_queue();
        context
            .workspace
            .close_active(|| blank_document(&context.setup, &context.waker));
    };
    context.run_job_with(
        "Loading",
        OnCancel::Tidy(give_up),
        load,
        move |context, loaded| match loaded {
            Ok(loaded) => {
                context
                    .workspace
                    .replace_active(identity.document(loaded, context));
                then(context)
            }
            Err(cause) => {
                give_up(context);
                Err(CommandError::NotOpened {
                    name: identity.name,
                    cause,
                })
            }
        },
    )
}

/// All that follows the reading of a file.
fn take_charge(context: &mut Context, position: Option<Position>) {
    let document = context.workspace.document();
    let language = document
        .language()
        .map_or("plain text", |language| language.name());
    log::info!(
        "{:?}: opened {} bytes of {language}, {}",
        document.id(),
        document.text().len(),
        document.format().label()
    );
    if document.file().stamp().is_none() {
        context.messages.inform("New file");
    }
    if let Some(mistakes) = context
        .setup
        .describe_problems(document.editorconfig_problems())
    {
        context.messages.warn(mistakes);
    }
    if let Some(position) = position.or_else(|| places::recall(&context.setup, document.path()?)) {
        context.workspace.go_to(position);
    }
    lock_and_watch(context);
}

/// For the active document, which has just got its path.
pub fn lock_and_watch(context: &mut Context) {
    let state_folder = context.setup.state_folder();
    let document = context.workspace.document_mut();
    if let Some(path) = document.path()
        && let Some(process) = OpenLock::other_holder(state_folder, path)
    {
        context.messages.warn(format!(
            "{} is also open in another lariat (process {process})",
            document.name()
        ));
    }
    if context.has_drawn {
        document.file_mut().lock(state_folder);
    }
    context.disk.check_soon();
}

/// Locks the files that were opened before the first frame. A lock is written to the disk, which that
/// frame should not wait for.
pub fn lock_all(context: &mut Context) {
    for document in context.workspace.documents_mut() {
        document.file_mut().lock(context.setup.state_folder());
    }
}

/// In the tutor's text, `⟨save⟩` stands for the key that runs that command.
pub fn open_tutor(context: &mut Context) -> CommandResult {
    let with_key = |part: &str| match part.split_once('⟩') {
        Some((command, rest)) => context.how_to(command) + rest,
        None => part.to_owned(),
    };
    let tutor = if context.input.mode().is_some() {
        VI_TUTOR
    } else {
        TUTOR
    };
    let text: String = tutor.split('⟨').map(with_key).collect();
    let markdown = LanguageChoice::Named("markdown".to_owned());
    context.open_generated("tutor", text.as_str().into(), markdown);
    context.workspace.document_mut().editing_mut().soft_wrap = true;
    Ok(())
}
