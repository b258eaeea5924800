//! `lariat highlight`: prints a file in colour, or its scopes or folds.

mod grammars;
mod print;

use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueEnum;
use lariat_engine::Cancel;

use super::output::{Stream, tell_each, write_line};
use super::values;
use crate::config::Dirs;
use crate::config::theme::{ColorDepth, Theme};
use crate::file::{self, Encoding};
use crate::syntax::grammar::{Folder, Grammar};
use crate::syntax::tokenizer::{State, Tokenizer};
use crate::syntax::{
    HighlightPatterns, Language, Languages, LineReader, UnknownLanguage, folds, symbols,
};
use crate::text::{Line, Position, Progress, Text, printable};
use grammars::GrammarsError;
use print::{Markup, Painter};

const OUTPUT_BUFFER_BYTES: usize = 64 << 10;

const EXAMPLES: &str = "Examples:
  lariat highlight src/main.rs | less -R
  lariat highlight --format html --theme light notes.md > notes.html
  git show | lariat highlight --language diff -
  lariat highlight --grammars syntaxes --scope source.zig --format scopes a.zig
  lariat highlight --grammars syntaxes --check";

/// Print a file in colour, or its scopes or folds
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file, or - for standard input
    #[arg(required_unless_present_any = ["check", "list"])]
    file: Option<PathBuf>,
    /// The language, instead of detecting it
    #[arg(long, value_name = "NAME", conflicts_with = "grammars")]
    language: Option<String>,
    /// A folder of TextMate grammars to use instead of the languages
    #[arg(long, value_name = "DIR")]
    grammars: Option<PathBuf>,
    /// The scope name of the grammar to start from
    #[arg(long, requires = "grammars")]
    scope: Option<String>,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Ansi)]
    format: Format,
    /// The theme, instead of the one in the settings
    #[arg(long, value_name = "NAME")]
    theme: Option<String>,
    /// The file's encoding, instead of detecting it
    #[arg(long, value_name = "NAME", value_parser = values::encoding)]
    encoding: Option<Encoding>,
    /// Load every grammar of --grammars and compile every pattern in it
    #[arg(long, requires = "grammars", conflicts_with_all = ["file", "scope"])]
    check: bool,
    /// List the languages
    #[arg(long, exclusive = true)]
    list: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// Colours for a terminal
    Ansi,
    /// A <pre> element with inline styles
    Html,
    /// For each line, a JSON array of [end offset, "scopes"] runs
    Scopes,
    /// The first and last line of each fold
    Folds,
    /// The place, kind and name of each symbol
    Symbols,
    /// Nothing: only tokenize
    None,
}

#[derive(Debug, thiserror::Error)]
pub enum HighlightError {
    #[error(transparent)]
    Language(#[from] UnknownLanguage),
    #[error(transparent)]
    Grammars(#[from] GrammarsError),
    #[error("{}: {}", .0.display(), .1)]
    File(PathBuf, FileError),
}

/// What went wrong with the file to print.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("{}", file::reason(.0))]
    Io(#[from] io::Error),
    #[error(transparent)]
    Load(#[from] file::ReadError),
    #[error(transparent)]
    Search(#[from] lariat_engine::SearchError),
}

pub fn run(args: Args) -> Result<(), HighlightError> {
    let dirs = Dirs::locate();
    let languages = Languages::new(dirs.config.as_deref());
    match (&args.file, &args.grammars) {
        (Some(path), _) => print_file(path, &args, &dirs, &languages)?,
        (None, Some(folder)) => grammars::check(folder)?,
        (None, None) => {
            for name in languages.names() {
                write_line(&name);
            }
        }
    }
    tell_each(languages.take_problems());
    Ok(())
}

fn print_file(
    path: &Path,
    args: &Args,
    dirs: &Dirs,
    languages: &Languages,
) -> Result<(), HighlightError> {
    let in_file = |error| HighlightError::File(path.to_owned(), error);
    let text = read(path, args.encoding).map_err(in_file)?;
    let language = match (&args.grammars, &args.language) {
        (Some(_), _) => None,
        (None, Some(name)) => Some(languages.require(name)?),
        (None, None) => languages.detect(Some(path), &text.slice(text.line_range(Line(0)))),
    };
    let printer = Printer {
        args,
        dirs,
        text: &text,
        language: language.as_ref(),
    };
    let printed = match (&args.grammars, &language) {
        (Some(folder), _) => {
            printer.print(&mut grammars::tokenizer(folder, args.scope.as_deref())?)
        }
        // Finding folds or symbols borrows the language's tokenizer itself.
        (None, Some(language)) if !matches!(args.format, Format::Folds | Format::Symbols) => {
            printer.print(&mut language.tokenizer())
        }
        (None, _) => {
            let no_grammars = Arc::new(Folder::default());
            printer.print(&mut Tokenizer::new(Arc::new(Grammar::plain()), no_grammars))
        }
    };
    printed.map_err(in_file)
}

fn read(path: &Path, encoding: Option<Encoding>) -> Result<Text, FileError> {
    if path == Path::new("-") {
        return Ok(file::load_stream(io::stdin(), encoding, &Progress::default())?.text);
    }
    // To the editor, and so to `load`, a missing file is a new one.
    path.metadata()?;
    Ok(file::load(path, encoding, &Progress::default())?.text)
}

/// Prints one text in the format that was asked for.
struct Printer<'a> {
    args: &'a Args,
    dirs: &'a Dirs,
    text: &'a Text,
    language: Option<&'a Language>,
}

impl Printer<'_> {
    fn print(&self, tokenizer: &mut Tokenizer) -> Result<(), FileError> {
        let out = &mut BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, Stream);
        match self.args.format {
            Format::Ansi => {
                self.print_colored(out, tokenizer, Markup::Ansi(ColorDepth::detect()))?;
            }
            Format::Html => self.print_colored(out, tokenizer, Markup::Html)?,
            Format::Scopes => {
                self.each_line(tokenizer, |tokenizer, _| print::scopes(out, tokenizer))?;
            }
            Format::Folds => self.print_folds(out)?,
            Format::Symbols => self.print_symbols(out)?,
            Format::None => self.each_line(tokenizer, |_, _| Ok(()))?,
        }
        Ok(out.flush()?)
    }

    fn print_symbols(&self, out: &mut impl Write) -> Result<(), FileError> {
        let Some(language) = self.language else {
            return Ok(());
        };
        for symbol in symbols(self.text, language, &Progress::default())? {
            let Position { line, character } = symbol.position;
            let kind = printable(&symbol.kind);
            let name = printable(&symbol.name);
            writeln!(out, "{}:{character} {kind} {name}", line.number())?;
        }
        Ok(())
    }

    fn print_folds(&self, out: &mut impl Write) -> Result<(), FileError> {
        let settings = values::settings(self.dirs);
        let tab_width = settings
            .editing(self.language.map(Language::name))
            .tab_width;
        for fold in folds(self.text, self.language, tab_width, &Progress::default())? {
            writeln!(out, "{} {}", fold.first.number(), fold.last.number())?;
        }
        Ok(())
    }

    fn print_colored(
        &self,
        out: &mut impl Write,
        tokenizer: &mut Tokenizer,
        markup: Markup,
    ) -> io::Result<()> {
        let settings = values::settings(self.dirs);
        let theme_name = self.args.theme.as_ref().unwrap_or(&settings.theme);
        let (theme, problems) = Theme::load(theme_name, self.dirs.config.as_deref());
        tell_each(problems);
        let (patterns, problems) =
            HighlightPatterns::from_settings(&settings, &[], self.args.file.as_deref());
        tell_each(problems);
        let mut painter = Painter::new(markup, theme, patterns);
        painter.start(out)?;
        self.each_line(tokenizer, |tokenizer, line| {
            painter.line(out, self.text, line, tokenizer)
        })?;
        painter.finish(out)
    }

    /// Calls `visit` with the tokens and the range of each line. A final line break starts no further line.
    fn each_line(
        &self,
        tokenizer: &mut Tokenizer,
        mut visit: impl FnMut(&Tokenizer, Range<usize>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut lines = LineReader::new(self.text, 0, usize::MAX);
        let mut state = State::START;
        let never_cancelled = Cancel::new();
        let length = self.text.len();
        while let Some(line) = lines.read()
            && line.range.start < length
        {
            state = tokenizer
                .line(state, line.text.unwrap_or("\n"), &never_cancelled)
                .map_err(io::Error::other)?;
            visit(tokenizer, line.range)?;
        }
        Ok(())
    }
}
