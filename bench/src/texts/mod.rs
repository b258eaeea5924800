//! The texts that the benchmarks make for themselves. They are the same on every machine.

mod words;

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};
use fastrand::Rng;

pub use words::Vocabulary;

pub const MEGABYTE: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Log,
    Prose,
    Russian,
    C,
    Html,
    Json,
}

/// The user's own text if there is one, and otherwise a made one.
pub fn given_or_made(given: Option<&Path>, kind: Kind, bytes: usize) -> Result<String> {
    match given {
        Some(path) => read(path),
        None => Ok(Writer::new(kind).text(bytes)),
    }
}

pub fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

/// An endless source of one kind of text.
pub struct Writer {
    kind: Kind,
    random: Rng,
    words: Vocabulary,
    /// How many pieces have been written.
    serial: usize,
}

impl Writer {
    pub fn new(kind: Kind) -> Writer {
        let words = match kind {
            Kind::Russian => Vocabulary::russian(),
            _ => Vocabulary::english(),
        };
        Writer {
            kind,
            random: Rng::with_seed(1),
            words,
            serial: 0,
        }
    }

    /// Whole lines, of at least `bytes` together.
    pub fn text(&mut self, bytes: usize) -> String {
        let mut text = String::with_capacity(bytes + 4096);
        while text.len() < bytes {
            self.serial += 1;
            text += &match self.kind {
                Kind::Log => self.log_line(),
                Kind::Prose | Kind::Russian => self.paragraph() + "\n",
                Kind::C => self.function(),
                Kind::Html => self.section(),
                Kind::Json => self.record(),
            };
        }
        text
    }

    fn word(&mut self) -> String {
        self.words.pick(&mut self.random).to_owned()
    }

    fn words<const COUNT: usize>(&mut self) -> [String; COUNT] {
        std::array::from_fn(|_| self.word())
    }

    fn one_of<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    /// About one line in ten has `status=404`, and half of the lines have a `user=`.
    fn log_line(&mut self) -> String {
        let second = self.serial / 20;
        let (hour, minute) = (second / 3600 % 24, second / 60 % 60);
        let level = self.one_of(&["INFO", "INFO", "INFO", "DEBUG", "DEBUG", "WARN", "ERROR"]);
        let method = self.one_of(&["GET", "GET", "GET", "POST", "PUT"]);
        let [folder, page, key, value] = self.words();
        let status = match self.random.usize(..20) {
            0 | 1 => 404,
            2 => 500,
            _ => 200,
        };
        let mut line = format!(
            "2025-03-14 {hour:02}:{minute:02}:{:02} [{level}] {method} /{folder}/{page}?{key}={value} \
             status={status} took={}ms",
            second % 60,
            self.random.u32(1..3000),
        );
        if self.random.bool() {
            let user = self.word();
            let [subnet, host] = [self.random.u8(..), self.random.u8(..)];
            _ = write!(line, " user={user} ip=10.0.{subnet}.{host}");
        }
        _ = match self.random.usize(..50) {
            0 => write!(line, " note=\"Timeout while reading {page}\""),
            1 => write!(line, " mail={key}.{value}@{folder}.example"),
            2..10 => write!(line, " from=https://{folder}.example/{page}"),
            10..20 => write!(line, " trace={:032x}", self.random.u128(..)),
            _ => Ok(()),
        };
        line + "\n"
    }

    fn paragraph(&mut self) -> String {
        let mut paragraph = String::new();
        let mut line_start = 0;
        for _ in 0..self.random.usize(1..7) {
            let length = self.random.usize(3..22);
            for index in 0..length {
                let word = self.word();
                let is_capital = index == 0 || self.random.usize(..25) == 0;
                paragraph += &if is_capital { capitalized(&word) } else { word };
                if index + 1 == length {
                    paragraph += self.one_of(&[".", ".", ".", ".", "?", "!", " — so."]);
                } else if self.random.usize(..9) == 0 {
                    paragraph += ",";
                }
                if paragraph[line_start..].chars().count() > 66 {
                    paragraph += "\n";
                    line_start = paragraph.len();
                } else {
                    paragraph += " ";
                }
            }
        }
        paragraph.trim_end().to_owned() + "\n"
    }

    fn function(&mut self) -> String {
        let [verb, noun, kind, about] = self.words();
        let kind = capitalized(&kind) + &capitalized(&noun);
        let mut function = format!(
            "/* Does {verb} for each {about}. */\nstatic int {verb}_{noun}({kind} *self, int count)\n{{\n"
        );
        for _ in 0..self.random.usize(2..9) {
            let [field, call, note] = self.words();
            let number = self.random.u32(..5000);
            _ = match self.random.usize(..200) {
                0..8 => writeln!(function, "    legacy_buffer(self, {number});"),
                8..60 => writeln!(
                    function,
                    "    self->{field} = {call}_{note}(count, {number});"
                ),
                60..100 => writeln!(
                    function,
                    "    printf(\"{note} is \\\"%d\\\"\\n\", self->{field});"
                ),
                100..130 => writeln!(
                    function,
                    "    count += 0x{number:X}; // {note} {call} {field}"
                ),
                130..170 => writeln!(
                    function,
                    "    if (self->{field} == {number}) {{\n        return {};\n    }}",
                    note.to_uppercase()
                ),
                _ => writeln!(
                    function,
                    "    for (int i = 0; i < count; i++) {{\n        {call}(self->{field}[i]);\n    }}"
                ),
            };
        }
        function + "    return 0;\n}\n\n"
    }

    fn section(&mut self) -> String {
        let [title, class, target, label] = self.words();
        let mut section = format!(
            "<h2 id=\"{title}\">{} ({})</h2>\n<p class=\"{class}\">{}\
             <a class=\"link\" href=\"/{target}.html\">{label}</a> &amp; <em>{class}</em></p>\n",
            capitalized(&title),
            class.to_uppercase(),
            self.paragraph(),
        );
        if self.random.usize(..4) == 0 {
            let code = self.function().replace('<', "&lt;");
            _ = writeln!(section, "<pre>{code}</pre>");
        }
        section
    }

    fn record(&mut self) -> String {
        let [name, first, second] = self.words();
        let price = self.random.f64() * 100.0;
        format!(
            "{{\"id\": {}, \"name\": \"{name}\", \"price\": {price:.2}, \"tags\": [\"{first}\", \"{second}\"]}}\n",
            self.serial
        )
    }
}

fn capitalized(word: &str) -> String {
    let mut chars = word.chars();
    let first = chars.next().into_iter().flat_map(char::to_uppercase);
    first.chain(chars).collect()
}
