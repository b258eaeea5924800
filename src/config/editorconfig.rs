//! What the `.editorconfig` files above a file say about it.
//!
//! `ec4rs` matches the section names. The lines are read here, because its own reader drops the
//! whole file at the first bad line, and a mistake should cost only itself.

use std::path::Path;

use ec4rs::Section;

use super::editing::{self, BadValue, Charset, Editing, FinalNewline, WIDTHS};
use super::source::{Problem, read};
use crate::text::LineEnding;

/// Each key is `None` if no section sets it, or if the last one says `unset`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EditorConfig {
    use_tabs: Option<bool>,
    indent_size: Option<IndentSize>,
    tab_width: Option<usize>,
    end_of_line: Option<LineEnding>,
    charset: Option<Charset>,
    trim_trailing_whitespace: Option<bool>,
    final_newline: Option<FinalNewline>,
    max_line_length: Option<Option<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum IndentSize {
    Columns(usize),
    Tab,
}

/// One line of a file.
enum ConfigLine<'a> {
    Nothing,
    Section(&'a str),
    Pair {
        key: String,
        value: String,
    },
    /// The start of a section's name with no end.
    BrokenSection,
    Unreadable,
}

impl EditorConfig {
    pub const FILE_NAME: &str = ".editorconfig";

    /// The keys that apply to the file at an absolute path, and the mistakes among them.
    pub fn for_file(path: &Path) -> (EditorConfig, Vec<Problem>) {
        let mut problems = Vec::new();
        let mut nearest_first = Vec::new();
        for folder in path.ancestors().skip(1) {
            let file = folder.join(EditorConfig::FILE_NAME);
            if !file.is_file() {
                continue;
            }
            match read(&file) {
                Ok(text) => nearest_first.push((folder, text.unwrap_or_default())),
                Err(problem) => problems.push(problem),
            }
            if nearest_first.last().is_some_and(|(_, text)| is_root(text)) {
                break;
            }
        }
        let mut config = EditorConfig::default();
        for (folder, text) in nearest_first.iter().rev() {
            let inside = path.strip_prefix(folder).unwrap_or(path);
            config.lay(
                &folder.join(EditorConfig::FILE_NAME),
                text,
                inside,
                &mut problems,
            );
        }
        (config, problems)
    }

    /// Whether the files choose between tabs and spaces.
    pub fn use_tabs(&self) -> Option<bool> {
        self.use_tabs
    }

    /// The columns of one level of indentation, if the files give them.
    pub fn indent_width(&self, tab_width: usize) -> Option<usize> {
        match self.indent_size {
            Some(IndentSize::Columns(width)) => Some(width),
            Some(IndentSize::Tab) => Some(tab_width),
            None => self.tab_width,
        }
    }

    /// The settings with these keys laid over them. Indentation is left to `syntax::indent`, which
    /// also asks the text.
    pub fn laid_over(&self, editing: Editing) -> Editing {
        let indent_columns = match self.indent_size {
            Some(IndentSize::Columns(width)) => Some(width),
            Some(IndentSize::Tab) | None => None,
        };
        Editing {
            tab_width: self
                .tab_width
                .or(indent_columns)
                .unwrap_or(editing.tab_width),
            end_of_line: self.end_of_line.unwrap_or(editing.end_of_line),
            charset: self.charset.unwrap_or(editing.charset),
            trim_trailing_whitespace: self
                .trim_trailing_whitespace
                .unwrap_or(editing.trim_trailing_whitespace),
            final_newline: self.final_newline.unwrap_or(editing.final_newline),
            max_line_length: self.max_line_length.unwrap_or(editing.max_line_length),
            ..editing
        }
    }

    /// Takes the keys of the sections that name `target`, a path from the file's folder.
    fn lay(&mut self, file: &Path, text: &str, target: &Path, problems: &mut Vec<Problem>) {
        let mut applies = false;
        for (number, line) in (1..).zip(text.lines()) {
            let mut complain = |cause: String| {
                problems.push(Problem {
                    line: Some(number),
                    ..Problem::new(file, cause)
                });
            };
            match ConfigLine::parse(line) {
                ConfigLine::Section(name) => applies = Section::new(name).applies_to(target),
                ConfigLine::BrokenSection => {
                    // Its keys are not meant for the section above it.
                    applies = false;
                    complain("this section's name has no closing ]".to_owned());
                }
                ConfigLine::Pair { key, value } if applies => {
                    if let Err(error) = self.set(&key, &value) {
                        complain(format!("{key}: {error}"));
                    }
                }
                ConfigLine::Unreadable if applies => complain("expected KEY = VALUE".to_owned()),
                ConfigLine::Nothing | ConfigLine::Pair { .. } | ConfigLine::Unreadable => {}
            }
        }
    }

    /// Other tools have keys of their own, so an unknown key is no mistake.
    fn set(&mut self, key: &str, value: &str) -> Result<(), BadValue> {
        fn parsed<T>(
            value: &str,
            parse: fn(&str) -> Result<T, BadValue>,
        ) -> Result<Option<T>, BadValue> {
            if value == "unset" {
                Ok(None)
            } else {
                parse(value).map(Some)
            }
        }
        match key {
            "indent_style" => self.use_tabs = parsed(value, parse_indent_style)?,
            "indent_size" => self.indent_size = parsed(value, parse_indent_size)?,
            "tab_width" => self.tab_width = parsed(value, parse_width)?,
            "end_of_line" => self.end_of_line = parsed(value, editing::parse_line_ending)?,
            "charset" => self.charset = parsed(value, str::parse)?,
            "trim_trailing_whitespace" => {
                self.trim_trailing_whitespace = parsed(value, parse_switch)?;
            }
            "insert_final_newline" => self.final_newline = parsed(value, str::parse)?,
            "max_line_length" => {
                self.max_line_length = parsed(value, editing::parse_max_line_length)?;
            }
            _ => {}
        }
        Ok(())
    }
}

impl ConfigLine<'_> {
    /// Keys and values are in any case. No value that lariat knows holds `#` or `;`, so a comment
    /// may follow one, as older versions of the format allowed.
    fn parse(line: &str) -> ConfigLine<'_> {
        const COMMENT: [char; 2] = ['#', ';'];
        let line = line.trim();
        if line.is_empty() || line.starts_with(COMMENT) {
            return ConfigLine::Nothing;
        }
        if let Some(rest) = line.strip_prefix('[') {
            return rest
                .rsplit_once(']')
                .map_or(ConfigLine::BrokenSection, |(name, _)| {
                    ConfigLine::Section(name)
                });
        }
        let Some((key, value)) = line.split_once('=') else {
            return ConfigLine::Unreadable;
        };
        let value = value.split(COMMENT).next().unwrap_or_default();
        ConfigLine::Pair {
            key: key.trim().to_lowercase(),
            value: value.trim().to_lowercase(),
        }
    }
}

/// Whether a file says, before its first section, that those above it do not count.
fn is_root(text: &str) -> bool {
    let entries = text.lines().map(ConfigLine::parse);
    entries
        .take_while(|entry| !matches!(entry, ConfigLine::Section(_) | ConfigLine::BrokenSection))
        .any(
            |entry| matches!(entry, ConfigLine::Pair { key, value } if key == "root" && value == "true"),
        )
}

fn parse_switch(value: &str) -> Result<bool, BadValue> {
    value.parse().map_err(|_| BadValue("true or false"))
}

fn parse_indent_style(value: &str) -> Result<bool, BadValue> {
    match value {
        "tab" => Ok(true),
        "space" => Ok(false),
        _ => Err(BadValue("tab or space")),
    }
}

fn parse_indent_size(value: &str) -> Result<IndentSize, BadValue> {
    if value == "tab" {
        Ok(IndentSize::Tab)
    } else {
        parse_width(value).map(IndentSize::Columns)
    }
}

fn parse_width(value: &str) -> Result<usize, BadValue> {
    let width = value.parse().ok().filter(|width| WIDTHS.contains(width));
    width.ok_or(BadValue("a number from 1 to 16"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What these files, from the outermost folder inwards, say about `a.c` in the innermost.
    fn read_nested(files: &[&str]) -> (Editing, Vec<usize>) {
        let top = tempfile::tempdir().unwrap();
        std::fs::write(top.path().join(EditorConfig::FILE_NAME), "root = true").unwrap();
        let mut folder = top.path().to_owned();
        for text in files {
            folder.push("inner");
            std::fs::create_dir(&folder).unwrap();
            std::fs::write(folder.join(EditorConfig::FILE_NAME), text).unwrap();
        }
        let (config, problems) = EditorConfig::for_file(&folder.join("a.c"));
        let lines = problems.iter().filter_map(|problem| problem.line).collect();
        (config.laid_over(Editing::default()), lines)
    }

    #[test]
    fn every_key_is_read_in_any_case() {
        let text = "\u{FEFF}[*.{c,h}]\r\nEnd_Of_Line = CRLF\r\ncharset = utf-8-bom\r\ntab_width = 3 ; why\r\n\
            trim_trailing_whitespace = true\r\ninsert_final_newline = false\r\nmax_line_length = 72\r\n";
        let expected = Editing {
            tab_width: 3,
            end_of_line: LineEnding::CrLf,
            charset: "utf-8-bom".parse().unwrap(),
            trim_trailing_whitespace: true,
            final_newline: FinalNewline::Remove,
            max_line_length: Some(72),
            ..Editing::default()
        };
        assert_eq!(read_nested(&[text]), (expected, Vec::new()));
    }

    #[test]
    fn the_nearest_file_and_the_last_section_win() {
        for (files, tab_width) in [
            (&["[*]\ntab_width = 2", "[*.c]\ntab_width = 3"][..], 3),
            (&["[inner/*.c]\ntab_width = 2", "[*.h]\ntab_width = 3"], 2),
            (&["[*]\ntab_width = 2", "root = true"], 0),
            (&["[*]\ntab_width = 2\n[a.c]\ntab_width = unset"], 0),
            (&["[*]\nindent_size = 5"], 5),
        ] {
            assert_eq!(read_nested(files).0.tab_width, tab_width, "{files:?}");
        }
    }

    #[test]
    fn a_bad_line_is_named_and_costs_only_itself() {
        for bad in [
            "nonsense",
            "tab_width = wide",
            "tab_width =",
            "tab_width = 0",
            "[*.h\ntab_width = 9",
        ] {
            let (editing, lines) =
                read_nested(&[&format!("[*]\ntab_width = 2\n{bad}\n[*]\nend_of_line = cr")]);
            assert_eq!(
                (editing.tab_width, editing.end_of_line, lines),
                (2, LineEnding::Cr, vec![3]),
                "{bad}"
            );
        }
    }
}
