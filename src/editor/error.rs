//! Why a command did not do what it was asked. A command that fails has changed nothing, and the
//! rest of the actions that its key is bound to do not run.

use lariat_engine::SearchError;

use super::edit::StaleChange;
use super::messages::Severity;
use super::task::TaskFailed;
use crate::file::recovery::RestoreError;
use crate::file::{Compression, ReadError, SaveError, ShellError};
use crate::search::journal::JournalError;
use crate::search::recipe::{PlanError, RecipeError, StepError};
use crate::search::walk::{FileProblem, GlobError};
use crate::search::{BadNth, Hint, HistoryError, QueryError, ReplaceError, TableError};
use crate::syntax::comment::CommentError;
use crate::syntax::snippet::SnippetError;
use crate::text::{SeamError, Text};

pub type CommandResult = Result<(), CommandError>;

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
pub enum CommandError {
    // Not shown: the user can see these.
    #[error("The cursor can go no further")]
    CannotMove,
    #[error("The search form shows what is wrong")]
    ShownInForm,
    #[error("A question says why the buffer was not saved")]
    NotSaved,
    #[error("A step of a macro has failed, and has said why")]
    StepFailed,

    // There was nothing to do.
    #[error("{0} does nothing here")]
    DoesNothingHere(String),
    #[error("{0} cancelled")]
    Cancelled(&'static str),
    #[error("Nothing to undo")]
    NothingToUndo,
    #[error("Nothing to redo")]
    NothingToRedo,
    #[error("There are no more jumps")]
    NoJump,
    #[error("There is no hint to apply")]
    NoHint,
    #[error("No matching bracket")]
    NoBracket,
    #[error("No more occurrences")]
    NoMoreOccurrences,
    #[error("Nothing to fold here")]
    NothingToFold,
    #[error("This buffer has no symbols")]
    NoSymbols,
    #[error("There is no name at the cursor")]
    NoName,
    #[error("Found no definition of {0}")]
    NoDefinition(String),
    #[error("Not following: save or reload this buffer first")]
    FollowingUnsaved,
    #[error("No scopes here")]
    NoScopes,
    #[error("This language has no snippets")]
    NoSnippets,
    #[error("Plain text has no rules of indentation")]
    NoIndentRules,
    #[error(transparent)]
    Comment(#[from] CommentError),
    #[error("Select some text before opening the dialog")]
    NothingSelected,
    #[error("Type a pattern first")]
    EmptyPattern,
    #[error("Search for something first, with {how}")]
    NoSearchYet { how: String },
    #[error("No saved searches yet: use save-search in the find bar")]
    NoSavedSearches,
    #[error("Replace something first, with {how}")]
    NoReplaceYet { how: String },
    #[error("Search the project and open a result first")]
    NoResults,
    #[error("No more results")]
    NoMoreResults,
    #[error("Save or undo the edits first")]
    ResultsEdited,
    #[error("That would leave nothing selected")]
    NoSelectionLeft,
    #[error("The recipe changes nothing")]
    RecipeChangesNothing,
    #[error("There is nothing to replace")]
    NothingToReplace,
    #[error("There is no replacement to take back in this project")]
    NoReplacementInProject,
    #[error("This editor has no more to take back; lariat undo --list shows other replacements")]
    NoOwnReplacement,
    #[error("This buffer has no file")]
    NoFile,
    #[error("There is no work to recover")]
    NothingToRecover,
    #[error("There are no completions")]
    NoCompletions,
    #[error("The selection has not been widened")]
    NotWidened,
    #[error("There are no bookmarks")]
    NoBookmarks,
    #[error(
        "Git has no text to compare with: the file is not tracked or is too large, or git is not installed"
    )]
    NotTracked,
    #[error("This file does not differ from git's index")]
    NoChanges,
    #[error("This line does not differ from git's index")]
    NoChangeHere,
    #[error("No command is running")]
    NothingRunning,
    #[error("There are no problems; run-command looks for them")]
    NoProblems,
    #[error("Your settings name no format_command for this language")]
    NoFormatCommand,
    #[error("There is nothing to restore in this project")]
    NoSession,
    #[error("The text is the same as on disk")]
    SameAsOnDisk,
    #[error("There is no number at or after the cursor")]
    NoNumber,
    #[error("Record a macro first, with {how}")]
    NoMacro { how: String },
    #[error("No saved macros yet: use save-macro")]
    NoSavedMacros,
    #[error("Stop recording first")]
    StillRecording,
    #[error("The command {0} works only with the vi keymap")]
    NeedsModes(&'static str),

    // Warnings.
    #[error("No matches{}", .0.map(|hint| format!(": {hint}")).unwrap_or_default())]
    NoMatches(Option<Hint>),
    #[error("This buffer is read-only; the command toggle-read-only changes that")]
    ReadOnly,
    #[error("Not saved: this buffer is read-only")]
    SavingReadOnly,
    #[error("{name} not saved: {}", SaveError::Cancelled)]
    SaveCancelled { name: String },
    #[error("Not completed: the folder has over {limit} entries")]
    FolderTooLarge { limit: usize },
    #[error(transparent)]
    Stale(#[from] StaleChange),

    // Errors.
    #[error("That would be more than the limit of {limit} {things}")]
    TooMany { limit: usize, things: &'static str },
    #[error("A field holds at most {} MiB", limit >> 20)]
    FieldFull { limit: usize },
    #[error("A pattern is at most {} MiB", limit >> 20)]
    PatternTooLong { limit: usize },
    #[error("Not pasted: one edit adds at most {} GiB", Text::MAX_EDIT_BYTES >> 30)]
    PasteTooLarge,
    #[error("There can be at most {limit} panes")]
    TooManyPanes { limit: usize },
    #[error("\"{0}\" is not a line number, such as 12 or 12:5")]
    BadLineNumber(String),
    #[error("\"{0}\" is not a level: 1 is the outermost")]
    BadFoldLevel(String),
    #[error("A {0}'s name has only letters, digits, - and _")]
    BadName(&'static str),
    #[error("\"{0}\" is not a number of times")]
    BadCount(String),
    #[error("There is no macro \"{name}\"{hint}")]
    UnknownMacro { name: String, hint: String },
    #[error("Not played: {0}")]
    BadMacro(String),
    #[error("Macro not saved: {}", crate::file::reason(.0))]
    MacroNotSaved(std::io::Error),
    #[error(transparent)]
    Vi(#[from] ViError),
    #[error("{command} does not offer \"{answer}\"{hint}")]
    UnknownChoice {
        command: &'static str,
        answer: String,
        hint: String,
    },
    #[error("Bad snippet: {0}")]
    BadSnippet(#[from] SnippetError),
    #[error(transparent)]
    BadQuery(#[from] QueryError),
    #[error(transparent)]
    BadGlob(#[from] GlobError),
    #[error("Not converted: {}", .0.message())]
    NotConverted(lariat_engine::Error),
    #[error("Not converted, because of the template: {}", .0.message())]
    TemplateNotConverted(lariat_engine::Error),
    #[error(transparent)]
    Search(#[from] SearchError),
    #[error("Nothing replaced: {0}")]
    NotReplaced(ReplaceError),
    #[error("Nothing replaced: {0}")]
    TemplateFailed(FileProblem),
    #[error(transparent)]
    Matching(ReplaceError),
    #[error("The results are not saved: {0}")]
    ResultsNotSaved(SeamError),
    #[error("Not set: {0}")]
    BadNth(#[from] BadNth),
    #[error("Give a whole number and perhaps a step, such as 1, 001 or 10 5")]
    BadNumbering,
    #[error(transparent)]
    BadTable(#[from] TableError),
    #[error(transparent)]
    BadRecipe(#[from] RecipeError),
    #[error("Nothing changed: {0}")]
    RecipeFailed(#[from] StepError),
    #[error("Nothing changed: {0}")]
    RecipeFailedInProject(#[from] PlanError),
    #[error("This recipe converts the whole file; run it with nothing selected")]
    ConvertsSelection,
    #[error(
        "This recipe goes by scopes, which depend on the whole file; run it with nothing selected"
    )]
    ScopesInSelection,
    #[error("Nothing replaced: {0}")]
    FilesNotReplaced(JournalError),
    #[error("Not taken back: {0}")]
    NotTakenBack(JournalError),
    #[error("Not folded: {0}")]
    NotFolded(SearchError),
    #[error("Nothing changed: {0}")]
    NotFiltered(#[from] ShellError),
    #[error("Not formatted: {0}")]
    NotFormatted(ShellError),
    #[error("Cannot run the command: {0}")]
    NotRun(std::io::Error),
    #[error("Not restored: the last session's file is damaged, or from a newer lariat")]
    BadSession,
    #[error("Cannot open {name}: {cause}")]
    NotOpened { name: String, cause: ReadError },
    #[error("Cannot reload {name}: {cause}")]
    NotReloaded { name: String, cause: ReadError },
    #[error("Cannot reload {name}: there is no such file")]
    FileGone { name: String },
    #[error("Not saved: {name} is open in another buffer")]
    OpenElsewhere { name: String },
    #[error("This buffer was not saved: its file is packed with {}. Use save-as for an unpacked copy", .0.name())]
    SavingPacked(Compression),
    #[error("{name} not saved: {cause}")]
    CopyNotSaved { name: String, cause: Box<SaveError> },
    #[error("Not recovered: {0}")]
    NotRecovered(#[from] RestoreError),
    #[error("There is no folder for settings: set HOME or XDG_CONFIG_HOME")]
    NoSettingsFolder,
    #[error("Highlight not saved: {0}")]
    HighlightNotSaved(Box<dyn std::error::Error + Send + Sync>),
    #[error("Search not saved: {0}")]
    SearchNotSaved(HistoryError),
    #[error(transparent)]
    History(#[from] HistoryError),
    #[error(transparent)]
    TaskFailed(#[from] TaskFailed),
}

impl CommandError {
    /// How it is shown. `None` if it is not.
    pub fn severity(&self) -> Option<Severity> {
        use CommandError as E;
        match self {
            E::CannotMove | E::ShownInForm | E::NotSaved | E::StepFailed => None,
            E::DoesNothingHere(_)
            | E::Cancelled(_)
            | E::NothingToUndo
            | E::NothingToRedo
            | E::NoJump
            | E::NoHint
            | E::NoBracket
            | E::NoMoreOccurrences
            | E::NothingToFold
            | E::NoSymbols
            | E::NoName
            | E::NoDefinition(_)
            | E::FollowingUnsaved
            | E::NoScopes
            | E::NoSnippets
            | E::NoIndentRules
            | E::Comment(_)
            | E::NothingSelected
            | E::EmptyPattern
            | E::NoSearchYet { .. }
            | E::NoSavedSearches
            | E::NoReplaceYet { .. }
            | E::NoResults
            | E::NoMoreResults
            | E::ResultsEdited
            | E::NoSelectionLeft
            | E::RecipeChangesNothing
            | E::NothingToReplace
            | E::NoReplacementInProject
            | E::NoOwnReplacement
            | E::NoFile
            | E::NoCompletions
            | E::NotWidened
            | E::NoBookmarks
            | E::NotTracked
            | E::NoChanges
            | E::NoChangeHere
            | E::NothingRunning
            | E::NoProblems
            | E::NoFormatCommand
            | E::NoSession
            | E::SameAsOnDisk
            | E::NoNumber
            | E::NoMacro { .. }
            | E::NoSavedMacros
            | E::StillRecording
            | E::NeedsModes(_)
            | E::NothingToRecover => Some(Severity::Info),
            // After a panic, the message that names its cause must stay.
            E::TaskFailed(_)
            | E::NoMatches(_)
            | E::ReadOnly
            | E::SavingReadOnly
            | E::SaveCancelled { .. }
            | E::FolderTooLarge { .. }
            | E::Stale(_) => Some(Severity::Warning),
            _ => Some(Severity::Error),
        }
    }

    /// The name of its variant, which holds none of the user's text.
    pub fn kind(&self) -> &'static str {
        self.into()
    }
}

/// Why a command of the vi keymap did not do what it was asked.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ViError {
    #[error("Nothing is in register {0}")]
    EmptyRegister(char),
    #[error("There is no register {0}")]
    NoSuchRegister(char),
    #[error("Register {0} cannot be written to")]
    ReadOnlyRegister(char),
    #[error("Mark {0} is not set")]
    MarkNotSet(char),
    #[error("That place is past the last line")]
    PastEnd,
    #[error("A mark's name is a letter")]
    BadMark,
    #[error("There is no earlier {0}")]
    NoPrevious(&'static str),
    #[error("There is no word at or after the cursor")]
    NoWord,
    #[error("Pattern not found: {0}")]
    NotFound(String),
    #[error("The range goes beyond the text")]
    BadRange,
    #[error("The range ends before it starts")]
    BackwardRange,
    #[error(":{0} takes no range")]
    NeedlessRange(&'static str),
    #[error(":{command} needs {what}")]
    Incomplete {
        command: &'static str,
        what: &'static str,
    },
    #[error("\"{0}\" is not understood here")]
    Trailing(String),
    #[error("Lines cannot be moved into themselves")]
    MoveIntoItself,
    #[error(":global cannot run inside :global")]
    NestedGlobal,
    #[error("There is no command \"{name}\"{hint}")]
    UnknownCommand { name: String, hint: String },
    #[error("There is no setting \"{name}\"{hint}")]
    UnknownSetting { name: String, hint: String },
    #[error("{name} cannot be \"{value}\"")]
    BadValue { name: &'static str, value: String },
    #[error("{0} is not supported")]
    Unsupported(String),
    #[error("{0} has unsaved changes; add ! to drop them")]
    Unsaved(String),
    #[error("There is no file {0}")]
    NoSuchFile(String),
    #[error("{0} exists; add ! to replace it")]
    Exists(String),
    #[error("\"{typed}\" fits {count} buffers")]
    NoSuchBuffer { typed: String, count: usize },
}
