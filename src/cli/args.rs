//! Every argument. The help, the completions and the man page are all made from these definitions.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueHint};
use lariat_engine::Flavor;

use super::values::{encoding, flavor};
use super::{highlight, import};
use crate::file::Encoding;
use crate::search::Nth;

/// A terminal text editor for people who change text with regular expressions
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, after_help = EDITOR_EXAMPLES)]
#[command(
    override_usage = "lariat [OPTIONS] [+LINE] [FILE[:LINE[:COL]] | DIR | -]...\n       lariat <COMMAND>"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub editor: EditorArgs,
}

const EDITOR_EXAMPLES: &str = "\
Examples:
  lariat src/main.rs:42:7     open a file at line 42, column 7
  git log | lariat            edit the output of a command
  lariat --tutor              learn find and replace by doing them
  lariat ./find               open a file that has a command's name";

const FIND_EXAMPLES: &str = r"Exits with 0 if something was found, 1 if nothing was, and 2 after an error.

Examples:
  lariat find -w unwrap src                  list as path:line:column:text
  lariat find --in comment 'TODO|FIXME' .    look only in comments
  lariat find -o 'status=\K\d+' < app.log    print the matches alone
  lariat find -c --glob '*.py' '^def ' .     count them in each file
  lariat find -l -t rust unsafe              name the Rust files that have it
  lariat find -z -C2 -e WARN -e ERROR logs   with context, in .gz files too";

const REPLACE_EXAMPLES: &str = r"Exits with 0, also if nothing was found, and with 2 after an error.
With --check, --require-match or --test it can exit with 1.

Examples:
  lariat replace '(\w+), (\w+)' '$2 $1' < names.txt   filter standard input
  lariat replace -i --preserve-case cat dog src       preview it as a patch
  lariat replace -w --write old_name new_name .       `lariat undo` reverts it
  lariat replace -- '--(\w+)' '-$1' notes.md          a pattern with a dash
  lariat replace '^\d+' '$calc($index * 10)' a.bas    number, and calculate
  lariat replace --where '^port' '\d+' 8080 app.ini   only on some lines
  lariat replace --pair left right --pair right left  swap in one pass
  lariat replace --recipe tidy.toml --write docs      several steps as one";

const UNDO_EXAMPLES: &str = "\
Each use goes one replace further back. A file that has changed since is named and left alone.
Exits with 0, 1 if there is nothing to take back, and 2 if a file was left alone.

Examples:
  lariat undo           take back the last replace in this project
  lariat undo --list    list the replaces of all projects
  lariat undo 3         take back number 3 of that list
  lariat undo --redo    make the last undone replace again";

const EXPLAIN_EXAMPLES: &str = r"Examples:
  lariat explain '(?<year>\d{4})-\d\d'
  lariat explain --flavor nedit '<(?i\l+)>'
  lariat explain --flavor vim '\<\(\w\+\)' '\u\1'";

const TRANSLATE_EXAMPLES: &str = r"Exits with 2, and names the construct, if the other flavor cannot express it.
Notes on how the translation differs go to standard error.

Examples:
  lariat translate --from are --to pcre '\mcat\M'
  lariat translate --idiomatic --from pcre --to vim '\b(\d+)px' '${1}em'";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  lariat completions bash > ~/.local/share/bash-completion/completions/lariat
  lariat completions fish > ~/.config/fish/completions/lariat.fish";

#[derive(Subcommand)]
pub enum Command {
    /// List the matches of a pattern in files, folders or standard input
    #[command(after_help = FIND_EXAMPLES, args_override_self = true)]
    #[command(override_usage = "lariat find [OPTIONS] PATTERN [PATH]...\n       \
            lariat find [OPTIONS] (-e PATTERN | -f FILE)... [PATH]...\n       \
            lariat find [OPTIONS] --files [PATH]...\n       \
            lariat find [OPTIONS] --saved NAME [PATH]...")]
    Find(FindArgs),
    /// Replace matches: filter standard input, preview a patch, or change files with --write
    #[command(after_help = REPLACE_EXAMPLES)]
    #[command(
        override_usage = "lariat replace [OPTIONS] PATTERN TEMPLATE [PATH]...\n       \
                                lariat replace [OPTIONS] (--pair FROM TO | --map FILE)... [PATH]...\n       \
            lariat replace [OPTIONS] --recipe FILE [PATH]...\n       \
            lariat replace [OPTIONS] --saved NAME [PATH]..."
    )]
    Replace(ReplaceArgs),
    /// Take back the last replace in this project, or make it again
    #[command(after_help = UNDO_EXAMPLES)]
    Undo(UndoArgs),
    /// Describe a pattern and its template in plain words, piece by piece
    #[command(after_help = EXPLAIN_EXAMPLES)]
    Explain(ExplainArgs),
    /// Rewrite a pattern and its template for another flavor
    #[command(after_help = TRANSLATE_EXAMPLES)]
    #[command(
        override_usage = "lariat translate [OPTIONS] --from FLAVOR --to FLAVOR PATTERN [TEMPLATE]"
    )]
    Translate(TranslateArgs),
    Highlight(highlight::Args),
    Import(import::Args),
    /// Check the configuration and the terminal
    #[command(after_help = "Examples:\n  lariat doctor")]
    Doctor,
    /// Print a completion script for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Examples:\n  lariat man > ~/.local/share/man/man1/lariat.1")]
    Man,
}

#[derive(Args, Default)]
pub struct EditorArgs {
    /// A file, perhaps with :LINE:COL or after +LINE; a folder to pick a file from; or - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub targets: Vec<OsString>,
    /// Open the files without allowing changes
    #[arg(long)]
    pub read_only: bool,
    /// Use this keymap: default, emacs, nano, vi, or one of your own
    #[arg(long, value_name = "NAME")]
    pub keymap: Option<String>,
    /// Read the files in this encoding instead of detecting it
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<Encoding>,
    /// The flavor of patterns and templates [default: the `flavor` setting]
    #[arg(long, value_parser = flavor(), ignore_case = true)]
    pub flavor: Option<Flavor>,
    /// Reopen the files and panes that the project last had
    #[arg(long)]
    pub restore: bool,
    /// Open a five-minute lesson
    #[arg(long)]
    pub tutor: bool,
}

#[derive(Args)]
pub struct FindArgs {
    /// The regular expression
    #[arg(required_unless_present_any = ["saved", "regexp", "file", "files"])]
    pub pattern: Option<OsString>,
    /// Files and folders; without any, standard input, or this folder if nothing is piped in
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<OsString>,
    /// Print only the number of matches
    #[arg(short, long, conflicts_with_all = ["only_matching", "json"])]
    pub count: bool,
    /// Print each match without the rest of its line
    #[arg(short, long, conflicts_with = "json")]
    pub only_matching: bool,
    /// Print only the names of the files that have a match
    #[arg(
        short = 'l',
        long,
        conflicts_with = "json",
        overrides_with = "files_without_match"
    )]
    pub files_with_matches: bool,
    /// Print only the names of the files that have no match
    #[arg(short = 'L', long, conflicts_with = "json")]
    pub files_without_match: bool,
    /// Print only the names of the files that would be searched; takes no pattern
    #[arg(long, conflicts_with_all = ["json", "saved", "save_as"])]
    pub files: bool,
    /// Print nothing, and exit with 0 at the first match
    #[arg(short, long, visible_alias = "silent")]
    pub quiet: bool,
    /// Also print this many lines after each matching line
    #[arg(short = 'A', long, value_name = "LINES", conflicts_with = "json")]
    pub after_context: Option<usize>,
    /// Also print this many lines before each matching line
    #[arg(short = 'B', long, value_name = "LINES", conflicts_with = "json")]
    pub before_context: Option<usize>,
    /// Also print this many lines on each side of a matching line
    #[arg(short = 'C', long, value_name = "LINES", conflicts_with = "json")]
    pub context: Option<usize>,
    /// Stop in each file after this many matching lines
    #[arg(short, long, value_name = "LINES")]
    pub max_count: Option<usize>,
    /// Name the file with -c and -o, even if it is the only one
    #[arg(short = 'H', long)]
    pub with_filename: bool,
    /// Changes nothing: lines are always numbered
    #[arg(short = 'n', long)]
    pub line_number: bool,
    /// Put a NUL after each file's name, for xargs -0
    #[arg(short = '0', long)]
    pub null: bool,
    /// Do not name the files that cannot be read
    #[arg(long)]
    pub no_messages: bool,
    /// Search for this pattern, and take all operands for paths; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    #[arg(conflicts_with = "saved", help_heading = "Matching")]
    pub regexp: Vec<String>,
    /// Search for each line of this file as a pattern; may be repeated
    #[arg(short, long, value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with = "saved", help_heading = "Matching")]
    pub file: Vec<PathBuf>,
    /// List the lines that have no match
    #[arg(short = 'v', long, help_heading = "Matching")]
    pub invert_match: bool,
    /// Short for --flavor ere
    #[arg(short = 'E', long, overrides_with_all = ["flavor", "perl_regexp"], help_heading = "Matching")]
    pub extended_regexp: bool,
    /// Short for --flavor pcre
    #[arg(
        short = 'P',
        long,
        overrides_with = "flavor",
        help_heading = "Matching"
    )]
    pub perl_regexp: bool,
    /// Without a path, search this folder even if something is piped in; folders are always searched in depth
    #[arg(short, long, short_alias = 'R', help_heading = "Files")]
    pub recursive: bool,
    /// Unpack gzip and zstd files while searching them
    #[arg(short = 'z', long, help_heading = "Files")]
    pub search_zip: bool,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
pub struct ReplaceArgs {
    /// The regular expression
    #[arg(required_unless_present_any = ["saved", "pair", "map", "recipe"])]
    pub pattern: Option<OsString>,
    /// What each match becomes: $1 is a group, \U and \L change case, (?1:yes:no) chooses
    #[arg(required_unless_present_any = ["saved", "pair", "map", "recipe"])]
    pub template: Option<OsString>,
    /// Files and folders; without any, standard input goes to standard output
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<OsString>,
    /// Change the files instead of printing a patch
    #[arg(long)]
    pub write: bool,
    /// Exit with 1 if anything would change
    #[arg(long, conflicts_with = "write")]
    pub check: bool,
    /// Exit with 1 if nothing matches
    #[arg(long)]
    pub require_match: bool,
    /// Open the job in the editor, to look through it and apply it there
    #[arg(long, conflicts_with_all = NOT_IN_THE_EDITOR)]
    pub interactive: bool,
    /// A pattern and its template; may be repeated, and all pairs are replaced in one pass
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], allow_hyphen_values = true)]
    #[arg(conflicts_with = "saved", help_heading = "Combining")]
    pub pair: Vec<String>,
    /// A table of pairs, with a tab, a comma or a semicolon in each row; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with = "saved", help_heading = "Combining")]
    pub map: Vec<PathBuf>,
    /// Run the steps of this TOML file, as one change
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = NOT_FOR_A_RECIPE, help_heading = "Combining")]
    pub recipe: Option<PathBuf>,
    /// Run the recipe's own [[test]] examples, and change nothing
    #[arg(long, requires = "recipe", conflicts_with_all = ["pattern", "write", "interactive"])]
    #[arg(help_heading = "Combining")]
    pub test: bool,
    #[command(flatten)]
    pub search: SearchArgs,
}

const NOT_IN_THE_EDITOR: [&str; 7] = [
    "write",
    "check",
    "require_match",
    "json",
    "encoding",
    "language",
    "binary",
];

/// Each step of a recipe has these for itself, or has no use for them.
const NOT_FOR_A_RECIPE: [&str; 22] = [
    "pair",
    "map",
    "saved",
    "save_as",
    "json",
    "flavor",
    "ignore_case",
    "case_sensitive",
    "smart_case",
    "whole_word",
    "line_regexp",
    "literal",
    "preserve_case",
    "preserve_naming",
    "normalize",
    "only_in",
    "not_in",
    "lines",
    "only_where",
    "unless",
    "within",
    "nth",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Find,
    Replace,
}

/// What `find` and `replace` share.
#[derive(Args)]
pub struct SearchArgs {
    /// Print one JSON object for each match
    #[arg(long)]
    pub json: bool,
    /// When to colour the output
    #[arg(long, value_name = "WHEN", default_value_t)]
    pub color: ColorChoice,
    /// Print no summary and no progress
    #[arg(long)]
    pub no_summary: bool,
    /// Print no hint about another tool's syntax or a likely mistake
    #[arg(long)]
    pub no_hints: bool,

    /// The flavor of the pattern and the template [default: the `flavor` setting]
    #[arg(long, value_parser = flavor(), ignore_case = true, help_heading = "Matching")]
    pub flavor: Option<Flavor>,
    /// Match capital and small letters alike
    #[arg(short, long, help_heading = "Matching")]
    pub ignore_case: bool,
    /// Heed case, as is the default; the last of -i, -s and -S wins
    #[arg(
        short = 's',
        long,
        overrides_with = "ignore_case",
        help_heading = "Matching"
    )]
    pub case_sensitive: bool,
    /// Ignore case unless the pattern has a capital
    #[arg(short = 'S', long, overrides_with_all = ["ignore_case", "case_sensitive"], help_heading = "Matching")]
    pub smart_case: bool,
    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = "Matching")]
    pub line_regexp: bool,
    /// Match only where no word character is directly before or after
    #[arg(short, long, alias = "word-regexp", help_heading = "Matching")]
    pub whole_word: bool,
    /// Take the pattern and the template as plain text
    #[arg(short = 'F', long, alias = "fixed-strings", help_heading = "Matching")]
    pub literal: bool,
    /// Give each replacement the case of its match; use it with -i
    #[arg(long, help_heading = "Matching")]
    pub preserve_case: bool,
    /// Find a name as old_name, OLD_NAME, oldName or old-name, and write the new one in the same style
    #[arg(long, help_heading = "Matching")]
    pub preserve_naming: bool,
    /// Match accented letters however they are composed: é also matches e with a combining accent
    #[arg(long, help_heading = "Matching")]
    pub normalize: bool,
    /// Match only in this scope: comment, string or any scope selector; may be repeated
    #[arg(long = "in", value_name = "SCOPE", help_heading = "Matching")]
    pub only_in: Vec<String>,
    /// Never match in this scope; may be repeated
    #[arg(long, value_name = "SCOPE", help_heading = "Matching")]
    pub not_in: Vec<String>,
    /// The language for --in and --not-in, instead of detecting it
    #[arg(long, value_name = "NAME", help_heading = "Matching")]
    pub language: Option<String>,
    /// Run a saved search, with its pattern, template and options
    #[arg(long, value_name = "NAME", help_heading = "Matching")]
    pub saved: Option<String>,
    /// Also save this search under a name
    #[arg(long, value_name = "NAME", help_heading = "Matching")]
    pub save_as: Option<String>,

    /// Search each line on its own, as sed does
    #[arg(long, help_heading = "Choosing")]
    pub lines: bool,
    /// Match only on lines that match this regex; if repeated, all must
    #[arg(
        long = "where",
        value_name = "PATTERN",
        allow_hyphen_values = true,
        help_heading = "Choosing"
    )]
    pub only_where: Vec<String>,
    /// Never match on lines that match this regex; may be repeated
    #[arg(
        long,
        value_name = "PATTERN",
        allow_hyphen_values = true,
        help_heading = "Choosing"
    )]
    pub unless: Vec<String>,
    /// Search only inside the matches of this regex
    #[arg(
        long,
        value_name = "PATTERN",
        allow_hyphen_values = true,
        help_heading = "Choosing"
    )]
    pub within: Option<String>,
    /// Take only these matches of each file, or with --lines of each line: 2, 1-3, 2-, last or 1,last
    #[arg(long, value_name = "WHICH", help_heading = "Choosing")]
    pub nth: Option<Nth>,
    /// In folders, take only files of this type, such as py or rust; may be repeated
    #[arg(
        short = 't',
        long = "type",
        value_name = "TYPE",
        help_heading = "Files"
    )]
    pub types: Vec<String>,
    /// In folders, skip files of this type; may be repeated
    #[arg(short = 'T', long, value_name = "TYPE", help_heading = "Files")]
    pub type_not: Vec<String>,
    /// Read the input in this encoding instead of detecting it
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Files")]
    pub encoding: Option<Encoding>,
    /// In folders, take only files that match, or with a leading ! skip those; may be repeated
    #[arg(short, long, help_heading = "Files")]
    pub glob: Vec<String>,
    /// In folders, also take names that start with a dot, except .git
    #[arg(long, help_heading = "Files")]
    pub hidden: bool,
    /// In folders, disregard .gitignore and .ignore files
    #[arg(long, help_heading = "Files")]
    pub no_ignore: bool,
    /// In folders, also take binary files
    #[arg(long, help_heading = "Files")]
    pub binary: bool,
}

#[derive(Args)]
pub struct UndoArgs {
    /// Which replace, by its number in --list [default: this project's last]
    pub number: Option<usize>,
    /// List the replaces that are kept; a * marks those of this project
    #[arg(long, conflicts_with_all = ["number", "redo"])]
    pub list: bool,
    /// Make a replace again that was taken back
    #[arg(long)]
    pub redo: bool,
}

#[derive(Args)]
pub struct ExplainArgs {
    /// The regular expression
    pub pattern: String,
    /// A replacement for its matches, to describe as well
    pub template: Option<String>,
    /// The pattern's flavor [default: the `flavor` setting]
    #[arg(long, value_parser = flavor(), ignore_case = true)]
    pub flavor: Option<Flavor>,
}

#[derive(Args)]
pub struct TranslateArgs {
    /// The regular expression
    pub pattern: String,
    /// A replacement for its matches; the translation is printed on a second line
    pub template: Option<String>,
    /// The flavor that it is written in
    #[arg(long, value_name = "FLAVOR", value_parser = flavor(), ignore_case = true)]
    pub from: Flavor,
    /// The flavor to write it in
    #[arg(long, value_name = "FLAVOR", value_parser = flavor(), ignore_case = true)]
    pub to: Flavor,
    /// Write what a person would, rather than the exact equivalent, and note how it differs
    #[arg(long)]
    pub idiomatic: bool,
}
