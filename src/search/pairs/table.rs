//! Reads a table of pairs as spreadsheets save it.
//!
//! The common CSV readers take a stray quote for text, or let it swallow the rows after it. Here that would replace the
//! wrong thing in silence, so this one is strict about quotes and names the row.

use std::path::{Path, PathBuf};

use super::Pair;
use crate::file::{Decoded, Encoding, ReadError, decode, read_named};
use crate::text::Line;

/// If several of these fit every row, the first is taken.
const SEPARATORS: [char; 3] = ['\t', ',', ';'];

pub struct Table {
    /// In order. There is at least one.
    pub rows: Vec<TableRow>,
    pub guess: Option<GuessedTable>,
}

/// The user must be told, since a wrong guess finds and writes the wrong letters.
#[derive(Debug, thiserror::Error)]
#[error("{}: it is not valid UTF-8, and was read as {encoding}; if that is wrong, save it as UTF-8", .path.display())]
pub struct GuessedTable {
    pub path: PathBuf,
    encoding: Encoding,
}

pub struct TableRow {
    pub line: Line,
    pub pair: Pair,
}

#[derive(Debug, thiserror::Error)]
pub enum TableError {
    #[error("{}: {cause}", .path.display())]
    Unreadable { path: PathBuf, cause: ReadError },
    #[error("{}: the table has no rows", .0.display())]
    Empty(PathBuf),
    #[error("{}:{}: {fault}", .path.display(), .line.number())]
    BadRow {
        path: PathBuf,
        line: Line,
        fault: RowFault,
    },
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum RowFault {
    #[error(
        "this row has one column; it needs what to find, then a tab, a comma or a semicolon, then the replacement"
    )]
    OneColumn,
    #[error(
        "this row has {0} columns, not 2; put a cell in double quotes if it holds the separator"
    )]
    TooManyColumns(usize),
    #[error("this row has nothing to find in its first column")]
    NothingToFind,
    #[error(
        "a quote in this row is not closed at the end of its cell; inside quotes, write \"\" for one"
    )]
    StrayQuote,
}

/// What a table comes to with one separator.
#[derive(Default)]
struct Reading {
    rows: Vec<TableRow>,
    /// Reading stops at the first.
    fault: Option<(Line, RowFault)>,
}

impl Reading {
    fn first_fault(&self) -> Option<Line> {
        self.fault.as_ref().map(|(line, _)| *line)
    }
}

pub fn read_table(path: &Path) -> Result<Table, TableError> {
    let path = path.to_owned();
    let bytes = match read_named(&path) {
        Ok(bytes) => bytes,
        Err(cause) => return Err(TableError::Unreadable { path, cause }),
    };
    let Decoded { text, format } = decode(&bytes, None);
    let Reading { rows, fault } = best_reading(&text.replace("\r\n", "\n"));
    match fault {
        Some((line, fault)) => Err(TableError::BadRow { path, line, fault }),
        None if rows.is_empty() => Err(TableError::Empty(path)),
        None => {
            let encoding = format.encoding;
            let guess = format
                .is_in_doubt(&text)
                .then_some(GuessedTable { path, encoding });
            Ok(Table { rows, guess })
        }
    }
}

/// With a separator that fits every row, or else with the one that fits the most rows from the top.
fn best_reading(text: &str) -> Reading {
    // Excel's way to name the separator.
    if let Some((first_line, rest)) = text.split_once('\n')
        && let Some(named) = first_line.strip_prefix("sep=")
        && let Ok(separator) = named.parse()
    {
        return read(rest, separator, Line(1));
    }
    let mut best: Option<Reading> = None;
    for separator in SEPARATORS
        .into_iter()
        .filter(|&separator| text.contains(separator))
    {
        let reading = read(text, separator, Line(0));
        if reading.fault.is_none() {
            return reading;
        }
        if best
            .as_ref()
            .is_none_or(|best| reading.first_fault() > best.first_fault())
        {
            best = Some(reading);
        }
    }
    best.unwrap_or_else(|| read(text, SEPARATORS[0], Line(0)))
}

fn read(mut rest: &str, separator: char, mut line: Line) -> Reading {
    let mut reading = Reading::default();
    while !rest.is_empty() && reading.fault.is_none() {
        let Some((cells, after)) = split_row(rest, separator) else {
            reading.fault = Some((line, RowFault::StrayQuote));
            break;
        };
        match pair_of(cells) {
            Ok(pair) => reading
                .rows
                .extend(pair.map(|pair| TableRow { line, pair })),
            Err(fault) => reading.fault = Some((line, fault)),
        }
        line.0 += rest[..rest.len() - after.len()].matches('\n').count();
        rest = after;
    }
    reading
}

/// `None` for an empty row. Empty cells after the second are nothing: a sheet saves as many as its widest row has.
fn pair_of(cells: Vec<String>) -> Result<Option<Pair>, RowFault> {
    let filled = cells
        .iter()
        .rposition(|cell| !cell.is_empty())
        .map_or(0, |last| last + 1);
    let mut cells = cells.into_iter();
    match (cells.next().unwrap_or_default(), cells.next()) {
        _ if filled == 0 => Ok(None),
        _ if filled > 2 => Err(RowFault::TooManyColumns(filled)),
        (only, None) if only.trim().is_empty() => Ok(None),
        (_, None) => Err(RowFault::OneColumn),
        (pattern, _) if pattern.is_empty() => Err(RowFault::NothingToFind),
        (pattern, Some(template)) => Ok(Some(Pair { pattern, template })),
    }
}

/// The cells of the first row, and the text after that row. `None` if its quotes are wrong.
fn split_row(mut rest: &str, separator: char) -> Option<(Vec<String>, &str)> {
    let mut cells = Vec::new();
    loop {
        let (cell, after) = match rest.strip_prefix('"') {
            Some(inside) => split_quoted(inside)?,
            None => {
                let (cell, after) =
                    rest.split_at(rest.find([separator, '\n']).unwrap_or(rest.len()));
                (cell.to_owned(), after)
            }
        };
        cells.push(cell);
        match after.strip_prefix(separator) {
            Some(next_cell) => rest = next_cell,
            None if after.is_empty() => return Some((cells, after)),
            None => return Some((cells, after.strip_prefix('\n')?)),
        }
    }
}

/// From after an opening quote: the cell, and the text after its closing quote.
fn split_quoted(mut rest: &str) -> Option<(String, &str)> {
    let mut cell = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        cell.push_str(part);
        let Some(after_doubled) = after.strip_prefix('"') else {
            return Some((cell, after));
        };
        cell.push('"');
        rest = after_doubled;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_separator_is_the_one_that_fits_every_row() {
        for (table, expected) in [
            ("a,b\tc\n\n\t\nd\t\n", "a,b>c d>"),
            ("a,b,,\n,,,\n\"c,\"\"\n\",5\" d", "a>b c,\"\n>5\" d"),
            ("1,5;2,5\nx;y\n", "1,5>2,5 x>y"),
            ("&amp;,&\n", "&amp;>&"),
            ("sep=|\na,b|c\n", "a,b>c"),
        ] {
            let reading = best_reading(table);
            assert_eq!(reading.fault, None);
            let spell = |row: &TableRow| format!("{}>{}", row.pair.pattern, row.pair.template);
            let rows: Vec<_> = reading.rows.iter().map(spell).collect();
            assert_eq!(rows.join(" "), expected);
        }
    }

    #[test]
    fn a_bad_row_is_named_by_its_line() {
        for (table, line, fault) in [
            ("a", 1, RowFault::OneColumn),
            ("\"a\n\",b\n\nc\n", 4, RowFault::OneColumn),
            ("a;b\nc,d;e;f\n", 2, RowFault::TooManyColumns(3)),
            ("a,b\n,c\n", 2, RowFault::NothingToFind),
            ("a,b\nc,\"d\ne,f\n", 2, RowFault::StrayQuote),
            ("\"a\"b\tc\n", 1, RowFault::StrayQuote),
        ] {
            assert_eq!(
                best_reading(table).fault.unwrap(),
                (Line::numbered(line), fault),
                "{table:?}"
            );
        }
    }
}
