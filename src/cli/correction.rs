//! Answers a command line that was written for sed or Perl with the one that does the job here.
//!
//! It reads the words itself, because most such lines are ones that the parser of the arguments refuses. The corrected
//! command is only printed, never run.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, CommandFactory, Parser};
use lariat_engine::Flavor;

use super::args::{Arguments, Purpose};
use super::hints::Hint;
use crate::platform;
use crate::search::advice::{Condition, Substitution};
use crate::text::printable;

/// With one of these, the first operand is no pattern.
const OTHER_SOURCES: [&str; 9] = [
    "--saved", "--pair", "--map", "--recipe", "--files", "--regexp", "--file", "-e", "-f",
];

/// The words after `find` or `replace`, as they are being corrected.
#[derive(Default)]
struct CommandLine {
    options: Vec<String>,
    operands: Vec<String>,
    /// What was wrong, each as a clause.
    reasons: Vec<String>,
    /// The flavor that `--flavor` or `-E` names.
    flavor: Option<Flavor>,
    /// Set once the line is known to be in the manner of sed, whose `-i` writes the files.
    is_sed_like: bool,
}

/// `words` are all the arguments, with the program's name. `usual` is the flavor of the settings.
pub fn hint(words: &[OsString], usual: Flavor) -> Option<Hint> {
    let words: Option<Vec<&str>> = words.iter().skip(1).map(|word| word.to_str()).collect();
    let words = words?;
    let (&name, words) = words.split_first()?;
    if !matches!(name, "find" | "replace") {
        return None;
    }
    let mut line = CommandLine::read(name, words)?;
    if OTHER_SOURCES.iter().any(|option| line.has_option(option)) {
        return None;
    }
    let mut condition = Condition::Always;
    let mut name = name;
    if line.split_substitution(name, usual) {
        // Someone may well look for a sed command in a script.
        if name == "find" {
            condition = Condition::IfNothingFound;
        }
        name = "replace";
    } else if name == "replace"
        && line.reasons.is_empty()
        && let Some(doubt) = line.supply_template()
    {
        condition = doubt;
    }
    if line.reasons.is_empty() {
        return None;
    }
    line.take_in_place_for_write();
    let corrected = line.words(name, usual);
    Arguments::try_parse_from(&corrected).ok()?;
    let quoted: Vec<String> = corrected.iter().map(|word| shell_quoted(word)).collect();
    Some(Hint {
        condition,
        text: format!("{}; try: {}", line.reasons.join(", and "), quoted.join(" ")),
    })
}

impl CommandLine {
    /// `None` if an option is neither ours nor a known one of another tool.
    fn read(name: &str, words: &[&str]) -> Option<CommandLine> {
        let mut line = CommandLine::default();
        if !words.iter().any(|word| word.starts_with('-')) {
            line.operands = words.iter().map(ToString::to_string).collect();
            return Some(line);
        }
        let program = Arguments::command();
        let ours: Vec<&Arg> = program.find_subcommand(name)?.get_arguments().collect();
        let purpose = match name {
            "find" => Purpose::Find,
            _ => Purpose::Replace,
        };
        let mut rest = words;
        while let Some((&word, after)) = rest.split_first() {
            rest = after;
            if word == "--" {
                line.operands.extend(rest.iter().map(ToString::to_string));
                break;
            } else if let Some(long) = word.strip_prefix("--") {
                line.read_long(long, &mut rest, &ours, purpose)?;
            } else if let Some(letters) = word.strip_prefix('-').filter(|rest| !rest.is_empty()) {
                line.read_short(letters, &mut rest, &ours, purpose)?;
            } else {
                line.operands.push(word.to_owned());
            }
        }
        Some(line)
    }

    fn read_long(
        &mut self,
        long: &str,
        rest: &mut &[&str],
        ours: &[&Arg],
        purpose: Purpose,
    ) -> Option<()> {
        let (name, attached) = match long.split_once('=') {
            Some((name, value)) => (name, Some(value)),
            None => (long, None),
        };
        if let Some(option) = ours.iter().find(|option| option.get_long() == Some(name)) {
            let value = match attached {
                None if option.get_action().takes_values() => Some(*rest.split_off_first()?),
                attached => attached,
            };
            if name == "flavor" {
                self.flavor = Some(value?.parse().ok()?);
            } else {
                self.options.push(format!("--{name}"));
                self.options.extend(value.map(str::to_owned));
            }
            return Some(());
        }
        match name {
            "in-place" | "inplace" if purpose == Purpose::Replace => {
                self.write_instead_of("--in-place");
            }
            "global" if purpose == Purpose::Replace => self.drop_global("--global"),
            "regexp-extended" | "extended-regexp" => self.choose(Flavor::Ere, &format!("--{name}")),
            "perl-regexp" => self.choose(Flavor::Pcre, "--perl-regexp"),
            _ => return None,
        }
        Some(())
    }

    fn read_short(
        &mut self,
        letters: &str,
        rest: &mut &[&str],
        ours: &[&Arg],
        purpose: Purpose,
    ) -> Option<()> {
        let is_replace = purpose == Purpose::Replace;
        for (offset, letter) in letters.char_indices() {
            let attached = &letters[offset + letter.len_utf8()..];
            match letter {
                'g' if is_replace && !self.is_glob_meant(attached, rest) => self.drop_global("-g"),
                'g' => {
                    let glob = match attached {
                        "" => *rest.split_off_first()?,
                        attached => attached.trim_start_matches('='),
                    };
                    self.options.extend(["-g".to_owned(), glob.to_owned()]);
                    break;
                }
                'i' if is_replace && attached.starts_with(['.', '~']) => {
                    self.write_instead_of(&format!("-i{attached}"));
                    break;
                }
                'E' if is_replace => self.choose(Flavor::Ere, "-E"),
                'r' if is_replace => self.choose(Flavor::Ere, "-r"),
                'P' if is_replace => self.choose(Flavor::Pcre, "-P"),
                'p' if is_replace => self.choose(Flavor::Pcre, "-p"),
                'e' if is_replace => {
                    self.is_sed_like = true;
                    self.reasons.push("there is no -e".to_owned());
                }
                _ => {
                    let option = ours
                        .iter()
                        .find(|option| option.get_short() == Some(letter))?;
                    self.options.push(format!("-{letter}"));
                    if option.get_action().takes_values() {
                        let value = if attached.is_empty() {
                            *rest.split_off_first()?
                        } else {
                            attached
                        };
                        self.options.push(value.to_owned());
                        break;
                    }
                }
            }
        }
        Some(())
    }

    /// A glob chooses among the files of a folder. So `-g` is ours if its value looks like one, or if the words that
    /// remain are a pattern, a template and a folder.
    fn is_glob_meant(&self, attached: &str, rest: &[&str]) -> bool {
        let (value, later) = match rest.split_first() {
            _ if !attached.is_empty() => (attached, rest),
            Some((value, later)) => (*value, later),
            None => return false,
        };
        let looks_like_glob =
            value.starts_with(['*', '!']) || value.contains("*.") || value.contains("/*");
        let earlier = self.operands.iter().map(String::as_str);
        let operands = earlier.chain(later.iter().copied().filter(|word| !word.starts_with('-')));
        let mut paths = operands.skip(2);
        looks_like_glob || later.contains(&"--saved") || paths.any(|path| Path::new(path).is_dir())
    }

    fn drop_global(&mut self, option: &str) {
        let reason = format!("every match is replaced without {option}");
        self.reasons.push(match option {
            "-g" => format!("{reason}, which is short for --glob"),
            _ => reason,
        });
    }

    fn write_instead_of(&mut self, option: &str) {
        self.reasons
            .push(format!("files are changed with --write, not {option}"));
        if !self.has_option("--write") {
            self.options.push("--write".to_owned());
        }
    }

    fn choose(&mut self, flavor: Flavor, option: &str) {
        self.flavor = Some(flavor);
        self.reasons.push(format!("there is no {option}"));
    }

    fn has_option(&self, name: &str) -> bool {
        self.options.iter().any(|option| option == name)
    }

    /// Says whether the first operand was a whole `s/a/b/`.
    fn split_substitution(&mut self, name: &str, usual: Flavor) -> bool {
        // On macOS, sed's `-i` takes an empty word.
        let start = usize::from(
            self.has_option("-i") && self.operands.first().is_some_and(String::is_empty),
        );
        let parse = |word: &String| Substitution::parse(word, self.flavor.unwrap_or(usual));
        let Some(substitution) = self.operands.get(start).and_then(parse) else {
            return false;
        };
        let is_literal = self.has_option("-F") || self.has_option("--literal");
        let has_template = (self.operands.get(start + 1))
            .is_some_and(|next| Substitution::parse(next, usual).is_some() && !self.is_sed_like);
        // With -F, or with another command to put in its place, the command is the text to find.
        if is_literal || has_template {
            return false;
        }
        self.is_sed_like = name == "replace";
        let mut reason = "the pattern and the template are two arguments".to_owned();
        if let Some(difference) = substitution.difference {
            reason += &format!(" (this works {difference})");
        }
        self.reasons.push(reason);
        self.take_in_place_for_write();
        if substitution.ignore_case {
            self.options.push("--ignore-case".to_owned());
        }
        self.flavor.get_or_insert(substitution.flavor);
        self.operands
            .splice(..=start, [substitution.pattern, substitution.template]);
        true
    }

    fn take_in_place_for_write(&mut self) {
        if self.is_sed_like && self.has_option("-i") {
            self.options.retain(|option| option != "-i");
            self.write_instead_of("-i");
        }
    }

    /// Puts a place for the template into a line that seems to lack one, and says how sure that is.
    fn supply_template(&mut self) -> Option<Condition> {
        let extension = |word: &String| Path::new(word).extension().map(ToOwned::to_owned);
        let (condition, reason) = match &self.operands[..] {
            [_] => (Condition::Always, "the template is missing".to_owned()),
            [pattern, template, paths @ ..] if Path::new(template).exists() => {
                let is_filter =
                    paths.is_empty() && platform::has_piped_input() && !self.has_option("--write");
                // `replace old.h new.h main.c` is a renaming, but `replace old a.h b.h` is a list of files.
                let is_list = extension(template).is_some()
                    && !pattern.contains('.')
                    && paths
                        .iter()
                        .all(|path| extension(path) == extension(template));
                let is_punctuation = !template.contains(char::is_alphanumeric);
                if (!paths.is_empty() && !is_list) || (is_filter && is_punctuation) {
                    return None;
                }
                let condition = if is_filter {
                    Condition::IfNothingFound
                } else {
                    Condition::Always
                };
                (
                    condition,
                    format!(
                        "{} is taken for the template, not for a path",
                        shell_quoted(template)
                    ),
                )
            }
            _ => return None,
        };
        self.reasons.push(format!(
            "{reason} (an empty TEMPLATE, '', deletes the matches)"
        ));
        self.operands.insert(1, "TEMPLATE".to_owned());
        Some(condition)
    }

    fn words(&self, name: &str, usual: Flavor) -> Vec<String> {
        let mut words = vec!["lariat".to_owned(), name.to_owned()];
        if let Some(flavor) = self.flavor.filter(|&flavor| flavor != usual) {
            words.extend(["--flavor".to_owned(), flavor.name().to_owned()]);
        }
        words.extend_from_slice(&self.options);
        if (self.operands.iter()).any(|word| word.starts_with('-') && word != "-") {
            words.push("--".to_owned());
        }
        words.extend_from_slice(&self.operands);
        words
    }
}

/// One word for a shell, in which nothing is expanded and nothing acts on the terminal.
fn shell_quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./,:@+".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    if printable(word) == word {
        return format!("'{}'", word.replace('\'', r"'\''"));
    }
    let spell = |byte: u8| match byte {
        b' '..=b'~' if !b"\\'!".contains(&byte) => char::from(byte).to_string(),
        _ => format!(r"\x{byte:02x}"),
    };
    format!("$'{}'", word.bytes().map(spell).collect::<String>())
}
