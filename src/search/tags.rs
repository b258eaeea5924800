//! Looks a name up in a `tags` file, as ctags writes it.
//!
//! A tag's address is an Ex command. Only a line number and a search for a literal line are understood, and nothing is
//! ever run.

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::symbols::{ProjectFiles, Reference};
use crate::file::{Opened, resolve};
use crate::syntax::Symbol;
use crate::text::{Line, Position, Progress, Text};

const FILE_NAMES: [&str; 2] = ["tags", ".tags"];
/// The rest of a longer line is read as lines of its own, which hold no tag.
const MAX_LINE_BYTES: u64 = 64 << 10;

/// The nearest tags file in `folder` or above it.
pub fn find_file(folder: &Path) -> Option<PathBuf> {
    folder
        .ancestors()
        .flat_map(|folder| FILE_NAMES.map(|name| folder.join(name)))
        .find(|path| path.is_file())
}

/// The files and places that `tags` gives for a name. A tag whose line is gone from its file is left out.
pub fn look_up(
    tags: &Path,
    reference: &Reference,
    files: &ProjectFiles,
    progress: &Progress,
) -> Vec<(PathBuf, Symbol)> {
    let Ok(opened) = Opened::at(tags) else {
        return Vec::new();
    };
    progress.begin(opened.metadata.len());
    let mut reader = BufReader::new(opened.file);
    let mut found = Vec::new();
    let mut bytes = Vec::new();
    while !progress.is_cancelled()
        && let Ok(length @ 1..) = (&mut reader)
            .take(MAX_LINE_BYTES)
            .read_until(b'\n', &mut bytes)
    {
        progress.advance(length as u64);
        let line = String::from_utf8_lossy(&bytes);
        let is_wanted = |(name, _): &(&str, &str)| reference.fit(name).is_some();
        if let Some((name, rest)) = line.split_once('\t').filter(is_wanted)
            && let Some(tag) = Tag::parse(name, rest.trim_end_matches(['\r', '\n']))
        {
            let path = resolve(&tags.with_file_name(tag.file));
            let position = files.text_of(&path).and_then(|text| tag.locate(&text));
            let symbol = |position| Symbol {
                name: name.to_owned(),
                kind: "tag".to_owned(),
                position,
            };
            found.extend(position.map(|position| (path, symbol(position))));
        }
        bytes.clear();
    }
    found
}

struct Tag<'a> {
    name: &'a str,
    file: &'a str,
    pattern: Option<LinePattern>,
    /// Beside a pattern, it chooses among the lines that match.
    line: Option<Line>,
}

/// What stands between the slashes of `/^int main(void)$/`.
struct LinePattern {
    text: String,
    is_at_start: bool,
    is_at_end: bool,
}

impl<'a> Tag<'a> {
    /// `rest` is what follows the name and its tab.
    fn parse(name: &'a str, rest: &'a str) -> Option<Tag<'a>> {
        let (file, address) = rest.split_once('\t')?;
        let after_number = address.trim_start_matches(|ch: char| ch.is_ascii_digit());
        let number = &address[..address.len() - after_number.len()];
        let search = after_number.strip_prefix(';').unwrap_or(after_number);
        let (pattern, fields) = LinePattern::parse(search).unzip();
        let mut fields = fields.unwrap_or_default().split('\t');
        let line_field = fields.find_map(|field| field.strip_prefix("line:"));
        let line = line_field.unwrap_or(number).parse().ok();
        Some(Tag {
            name,
            file,
            pattern,
            line: line.map(Line::numbered),
        })
    }

    fn locate(&self, text: &Text) -> Option<Position> {
        let content = |line| text.slice(text.line_range(line));
        let line = match &self.pattern {
            None => self.line.filter(|&line| line <= text.last_line())?,
            Some(pattern) => {
                let lines = Line(0).through(text.last_line());
                let near = self.line.unwrap_or_default();
                lines
                    .filter(|&line| pattern.matches(&content(line)))
                    .min_by_key(|line| line.0.abs_diff(near.0))?
            }
        };
        let content = content(line);
        let column = content.find(self.name).unwrap_or(0);
        Some(Position {
            line,
            character: content[..column].chars().count() + 1,
        })
    }
}

impl LinePattern {
    /// Also gives what follows its closing delimiter.
    fn parse(search: &str) -> Option<(LinePattern, &str)> {
        let mut chars = search.chars();
        let delimiter = chars.next().filter(|ch| matches!(ch, '/' | '?'))?;
        let mut pattern = LinePattern {
            text: String::new(),
            is_at_start: chars.as_str().starts_with('^'),
            is_at_end: false,
        };
        if pattern.is_at_start {
            chars.next();
        }
        loop {
            match chars.next()? {
                '\\' => pattern.text.push(chars.next()?),
                '$' if chars.as_str().starts_with(delimiter) => pattern.is_at_end = true,
                ch if ch == delimiter => return Some((pattern, chars.as_str())),
                ch => pattern.text.push(ch),
            }
        }
    }

    fn matches(&self, line: &str) -> bool {
        match (self.is_at_start, self.is_at_end) {
            (true, true) => line == self.text,
            (true, false) => line.starts_with(&self.text),
            (false, true) => line.ends_with(&self.text),
            (false, false) => line.contains(&self.text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_a_number_or_a_literal_line() {
        let text = Text::from("// f\r\nint f(a/b) [*\r\n\tf $\r\nint f(a/b) [*\r\n");
        for (address, wanted) in [
            ("3", Some((3, 2))),
            ("3;\"\tf", Some((3, 2))),
            (r"/^int f(a\/b) [*$/", Some((2, 5))),
            ("?^int f(a/b?;\"\tf\tline:4", Some((4, 5))),
            ("4;/^int f/;\"", Some((4, 5))),
            ("/^\tf \\$$/;\"\tv", Some((3, 2))),
            ("/^int f$/", None),
            ("/unfinished", None),
            ("99", None),
            ("!touch ran", None),
        ] {
            let rest = format!("a.c\t{address}");
            let position = Tag::parse("f", &rest).unwrap().locate(&text);
            let found = position.map(|at| (at.line.number(), at.character));
            assert_eq!(found, wanted, "{address}");
        }
    }
}
