//! The variables of snippets, such as `$TM_FILENAME`: all of VS Code's, and the commonest of TextMate's.

use std::ffi::OsStr;
use std::ops::Range;
use std::path::Path;

use crate::syntax::indent::Unit;
use crate::syntax::languages::Language;
use crate::text::{LineEnding, Text, words};

/// The buffer that a snippet goes into, and its surroundings.
pub struct Environment<'a> {
    pub text: &'a Text,
    pub indent: Unit,
    pub ending: LineEnding,
    pub language: Option<&'a Language>,
    /// The file's absolute path.
    pub path: Option<&'a Path>,
    pub project_folder: &'a Path,
    /// Needed only if the snippet uses it.
    pub clipboard: &'a str,
}

/// One of the cursors at which a snippet is expanded.
pub(super) struct Cursor {
    pub selection: Range<usize>,
    pub index: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variable {
    SelectedText,
    CurrentLine,
    CurrentWord,
    LineIndex,
    LineNumber,
    CursorIndex,
    CursorNumber,
    Clipboard,
    FileName,
    FileStem,
    FilePath,
    RelativeFilePath,
    Directory,
    DirectoryName,
    ProjectFolder,
    ProjectName,
    TabSize,
    SoftTabs,
    LineComment,
    BlockCommentStart,
    BlockCommentEnd,
    /// TextMate's pair: a line comment if the language has one, else a block comment, with spaces inside.
    CommentStart,
    CommentEnd,
    /// The local time, in this `strftime` format.
    Time(&'static str),
    RandomDecimal,
    RandomHex,
    Uuid,
}

impl Variable {
    pub fn named(name: &str) -> Option<Variable> {
        Some(match name {
            "TM_SELECTED_TEXT" | "SELECTION" => Variable::SelectedText,
            "TM_CURRENT_LINE" => Variable::CurrentLine,
            "TM_CURRENT_WORD" => Variable::CurrentWord,
            "TM_LINE_INDEX" => Variable::LineIndex,
            "TM_LINE_NUMBER" => Variable::LineNumber,
            "CURSOR_INDEX" => Variable::CursorIndex,
            "CURSOR_NUMBER" => Variable::CursorNumber,
            "CLIPBOARD" => Variable::Clipboard,
            "TM_FILENAME" => Variable::FileName,
            "TM_FILENAME_BASE" => Variable::FileStem,
            "TM_FILEPATH" => Variable::FilePath,
            "RELATIVE_FILEPATH" => Variable::RelativeFilePath,
            "TM_DIRECTORY" => Variable::Directory,
            "TM_DIRECTORY_BASE" => Variable::DirectoryName,
            "WORKSPACE_FOLDER" | "TM_PROJECT_DIRECTORY" => Variable::ProjectFolder,
            "WORKSPACE_NAME" => Variable::ProjectName,
            "TM_TAB_SIZE" => Variable::TabSize,
            "TM_SOFT_TABS" => Variable::SoftTabs,
            "LINE_COMMENT" => Variable::LineComment,
            "BLOCK_COMMENT_START" => Variable::BlockCommentStart,
            "BLOCK_COMMENT_END" => Variable::BlockCommentEnd,
            "TM_COMMENT_START" => Variable::CommentStart,
            "TM_COMMENT_END" => Variable::CommentEnd,
            "CURRENT_YEAR" => Variable::Time("%Y"),
            "CURRENT_YEAR_SHORT" => Variable::Time("%y"),
            "CURRENT_MONTH" => Variable::Time("%m"),
            "CURRENT_MONTH_NAME" => Variable::Time("%B"),
            "CURRENT_MONTH_NAME_SHORT" => Variable::Time("%b"),
            "CURRENT_DATE" => Variable::Time("%d"),
            "CURRENT_DAY_NAME" => Variable::Time("%A"),
            "CURRENT_DAY_NAME_SHORT" => Variable::Time("%a"),
            "CURRENT_HOUR" => Variable::Time("%H"),
            "CURRENT_MINUTE" => Variable::Time("%M"),
            "CURRENT_SECOND" => Variable::Time("%S"),
            "CURRENT_MILLISECOND" => Variable::Time("%3f"),
            "CURRENT_SECONDS_UNIX" => Variable::Time("%s"),
            "CURRENT_MILLISECONDS_UNIX" => Variable::Time("%s%3f"),
            "CURRENT_TIMEZONE_OFFSET" => Variable::Time("%:z"),
            "CURRENT_TIMEZONE_NAME" => Variable::Time("%:Q"),
            "RANDOM" => Variable::RandomDecimal,
            "RANDOM_HEX" => Variable::RandomHex,
            "UUID" => Variable::Uuid,
            _ => return None,
        })
    }

    /// `None` if it has no value here, as the file's name has none in a new buffer.
    pub fn value(self, environment: &Environment, cursor: &Cursor) -> Option<String> {
        let Environment { text, path, .. } = *environment;
        let line = text.line_of(cursor.selection.start);
        let project = environment.project_folder;
        let line_comment = || environment.language?.line_comment();
        let block_comment = || environment.language?.block_comment();
        Some(match self {
            Variable::SelectedText => text.slice(cursor.selection.clone()).into_owned(),
            Variable::CurrentLine => text.slice(text.line_range(line)).into_owned(),
            Variable::CurrentWord => {
                let word = words::around(text, cursor.selection.end);
                text.slice(word).into_owned()
            }
            Variable::LineIndex => line.0.to_string(),
            Variable::LineNumber => line.number().to_string(),
            Variable::CursorIndex => cursor.index.to_string(),
            Variable::CursorNumber => (cursor.index + 1).to_string(),
            Variable::Clipboard => environment.clipboard.to_owned(),
            Variable::FileName => lossy(path?.file_name()?),
            Variable::FileStem => lossy(path?.file_stem()?),
            Variable::FilePath => lossy(path?),
            Variable::RelativeFilePath => lossy(path?.strip_prefix(project).unwrap_or(path?)),
            Variable::Directory => lossy(path?.parent()?),
            Variable::DirectoryName => lossy(path?.parent()?.file_name()?),
            Variable::ProjectFolder => lossy(project),
            Variable::ProjectName => lossy(project.file_name()?),
            Variable::TabSize => environment.indent.width.to_string(),
            Variable::SoftTabs if environment.indent.tabs => "NO".to_owned(),
            Variable::SoftTabs => "YES".to_owned(),
            Variable::LineComment => line_comment()?.to_owned(),
            Variable::BlockCommentStart => block_comment()?.0.to_owned(),
            Variable::BlockCommentEnd => block_comment()?.1.to_owned(),
            Variable::CommentStart => {
                let block_start = block_comment().map(|(start, _)| start);
                format!("{} ", line_comment().or(block_start)?)
            }
            Variable::CommentEnd if line_comment().is_some() => return None,
            Variable::CommentEnd => format!(" {}", block_comment()?.1),
            Variable::Time(format) => jiff::ZonedDateTime::now().strftime(format).to_string(),
            Variable::RandomDecimal => format!("{:06}", fastrand::u32(..1_000_000)),
            Variable::RandomHex => format!("{:06x}", fastrand::u32(..0x100_0000)),
            Variable::Uuid => random_uuid(),
        })
    }
}

fn lossy(name: &(impl AsRef<OsStr> + ?Sized)) -> String {
    name.as_ref().to_string_lossy().into_owned()
}

/// A UUID of version 4. Its fourth group starts with the bits `10`.
fn random_uuid() -> String {
    format!(
        "{:08x}-{:04x}-4{:03x}-{:04x}-{:012x}",
        fastrand::u32(..),
        fastrand::u16(..),
        fastrand::u16(..0x1000),
        fastrand::u16(0x8000..0xC000),
        fastrand::u64(..1 << 48),
    )
}
