//! `lariat highlight`: prints a file in colour, or its scopes or folds.

mod print;

use std::io::{self, BufWriter, Write};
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
use crate::syntax::{HighlightPatterns, Language, Languages, LineReader, folds};
use crate::text::{Line, Progress, Text};
use print::{Markup, Painter};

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
    /// Nothing: only tokenize
    None,
}

pub fn run(args: Args) -> Result<(), String> {
    let dirs = Dirs::locate();
    let languages = Languages::new(dirs.config.as_deref());
    match (&args.file, &args.grammars) {
        (Some(path), _) => print_file(path, &args, &dirs, &languages)?,
        (None, Some(folder)) => check(folder)?,
        (None, None) => languages.names().iter().for_each(|name| write_line(name)),
    }
    tell_each(languages.take_problems());
    Ok(())
}

fn print_file(path: &Path, args: &Args, dirs: &Dirs, languages: &Languages) -> Result<(), String> {
    let text = read(path, args.encoding)?;
    let language = match &args.language {
        _ if args.grammars.is_some() => None,
        Some(name) => Some(languages.require(name)?),
        None => languages.detect(Some(path), &text.slice(text.line_range(Line(0)))),
    };
    let mut out = BufWriter::with_capacity(1 << 16, Stream);
    let mut write = |tokenizer: &mut Tokenizer| {
        write(&mut out, args, dirs, &text, language.as_ref(), tokenizer)
    };
    let written = match (&args.grammars, &language) {
        (Some(folder), _) => write(&mut from_folder(folder, args.scope.as_deref())?),
        (None, Some(language)) if args.format != Format::Folds => write(&mut language.tokenizer()),
        _ => write(&mut Tokenizer::new(
            Arc::new(Grammar::plain()),
            Arc::new(Folder::default()),
        )),
    };
    written
        .and_then(|()| out.flush())
        .map_err(|error| format!("{}: {error}", path.display()))
}

fn read(path: &Path, encoding: Option<Encoding>) -> Result<Text, String> {
    let loaded = if path == Path::new("-") {
        file::load_stream(io::stdin(), encoding, &Progress::default())
    } else {
        // To the editor a missing file is a new one.
        path.metadata()
            .map_err(|error| format!("{}: {}", path.display(), file::reason(&error)))?;
        file::load(path, encoding, &Progress::default())
    };
    loaded
        .map(|loaded| loaded.text)
        .map_err(|error| format!("{}: {error}", path.display()))
}

fn from_folder(path: &Path, scope: Option<&str>) -> Result<Tokenizer, String> {
    let scope = scope.ok_or("--grammars needs --scope, such as --scope source.rust")?;
    let folder = Folder::open(path).map_err(|problem| problem.to_string())?;
    let grammar = folder.load(scope).ok_or_else(|| {
        let unreadable = folder
            .each()
            .find_map(Result::err)
            .map(|problem| format!(" ({problem})"));
        format!(
            "no grammar in {} has the scope name {scope}{}",
            path.display(),
            unreadable.unwrap_or_default()
        )
    })?;
    Ok(Tokenizer::new(
        grammar.map_err(|problem| problem.to_string())?,
        Arc::new(folder),
    ))
}

fn write(
    out: &mut impl Write,
    args: &Args,
    dirs: &Dirs,
    text: &Text,
    language: Option<&Language>,
    tokenizer: &mut Tokenizer,
) -> io::Result<()> {
    let markup = match args.format {
        Format::None => return each_line(text, tokenizer, |_, _| Ok(())),
        Format::Scopes => {
            return each_line(text, tokenizer, |tokenizer, _| {
                print::scopes(out, tokenizer)
            });
        }
        Format::Folds => {
            let tab_width = values::settings(dirs)
                .editing(language.map(Language::name))
                .tab_width;
            let found =
                folds(text, language, tab_width, &Progress::default()).map_err(io::Error::other)?;
            return found.iter().try_for_each(|fold| {
                writeln!(out, "{} {}", fold.first.number(), fold.last.number())
            });
        }
        Format::Ansi => Markup::Ansi(ColorDepth::detect()),
        Format::Html => Markup::Html,
    };
    let settings = values::settings(dirs);
    let (theme, problems) = Theme::load(
        args.theme.as_ref().unwrap_or(&settings.theme),
        dirs.config.as_deref(),
    );
    let (overlay, mistakes) =
        HighlightPatterns::from_settings(&settings, &[], args.file.as_deref());
    tell_each(problems.into_iter().chain(mistakes));
    let mut painter = Painter::new(markup, theme, overlay);
    painter.start(out)?;
    each_line(text, tokenizer, |tokenizer, line| {
        painter.line(out, text, line, tokenizer)
    })?;
    painter.finish(out)
}

/// Calls `visit` with the tokens and the range of each line. A final line break starts no further line.
fn each_line(
    text: &Text,
    tokenizer: &mut Tokenizer,
    mut visit: impl FnMut(&Tokenizer, std::ops::Range<usize>) -> io::Result<()>,
) -> io::Result<()> {
    let mut lines = LineReader::new(text, 0, usize::MAX);
    let mut state = State::START;
    let never = Cancel::new();
    let length = text.len();
    while let Some(line) = lines.read().filter(|line| line.range.start < length) {
        state = tokenizer
            .line(state, line.text.unwrap_or("\n"), &never)
            .map_err(io::Error::other)?;
        visit(tokenizer, line.range)?;
    }
    Ok(())
}

fn check(path: &Path) -> Result<(), String> {
    let mut grammars = 0;
    let mut patterns = 0;
    let mut problems = Vec::new();
    for loaded in Folder::open(path)
        .map_err(|problem| problem.to_string())?
        .each()
    {
        let (count, found) =
            loaded.map_or_else(|problem| (0, vec![problem]), |grammar| grammar.check());
        (grammars, patterns) = (grammars + 1, patterns + count);
        problems.extend(found);
    }
    let summary = format!(
        "{grammars} grammars, {patterns} patterns, {} problems",
        problems.len()
    );
    if problems.is_empty() {
        write_line(&summary);
        return Ok(());
    }
    tell_each(problems);
    Err(summary)
}
