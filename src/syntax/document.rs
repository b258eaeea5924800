//! One tree for the three notations that grammars come in (JSON, plist and TOML), and the means to
//! blame a line of the file for a mistake in that tree.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use toml::de::{DeTable, DeValue};

use crate::config::{self, Problem};

/// A larger file is refused. The largest grammar in common use is under 1 MB.
const MAX_BYTES: u64 = 16 << 20;
/// Lists and tables nest no deeper than this, so that walking them cannot exhaust the stack.
const MAX_NESTING: usize = 120;

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub value: Value,
    /// Only the TOML parser tells where a value stands.
    offset: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Node>),
    /// In the order written.
    Table(Vec<(String, Node)>),
}

impl Node {
    /// The value under a key, or null.
    pub fn get(&self, key: &str) -> &Node {
        static NULL: Node = Node { value: Value::Null, offset: None };
        self.entries().iter().rfind(|(known, _)| known == key).map_or(&NULL, |(_, node)| node)
    }

    pub fn is_null(&self) -> bool {
        matches!(self.value, Value::Null)
    }

    /// The node itself, unless it is null.
    pub fn present(&self) -> Option<&Node> {
        (!self.is_null()).then_some(self)
    }

    /// Plists and old grammars write `1` for true.
    pub fn is_true(&self) -> bool {
        match &self.value {
            Value::Flag(flag) => *flag,
            Value::Number(number) => *number != 0.0,
            Value::Text(text) => !text.is_empty(),
            _ => false,
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }

    /// The strings of a list, or a lone string.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.text().into_iter().chain(self.items().iter().filter_map(Node::text))
    }

    pub fn items(&self) -> &[Node] {
        if let Value::List(items) = &self.value { items } else { &[] }
    }

    pub fn entries(&self) -> &[(String, Node)] {
        if let Value::Table(entries) = &self.value { entries } else { &[] }
    }

    pub fn offset(&self) -> Option<usize> {
        self.offset
    }
}

/// The text of a file, kept so that a mistake found later can be given its line.
#[derive(Debug)]
pub struct Document {
    pub path: PathBuf,
    pub text: Cow<'static, str>,
}

impl Document {
    pub fn read(path: &Path) -> Result<Document, Problem> {
        let metadata = path.metadata().map_err(|error| Problem::new(path, error))?;
        if !metadata.is_file() {
            return Err(Problem::new(path, "not a regular file"));
        }
        if metadata.len() > MAX_BYTES {
            return Err(Problem::new(path, format!("larger than {} MB", MAX_BYTES >> 20)));
        }
        let text = match (!is_toml(path)).then(|| binary_plist_as_xml(path)).flatten() {
            Some(xml) => xml,
            None => config::read(path)?.ok_or_else(|| Problem::new(path, "no such file"))?,
        };
        Ok(Document { path: path.to_owned(), text: text.into() })
    }

    /// Whether it is compiled in, and so was checked by the tests.
    pub fn is_bundled(&self) -> bool {
        matches!(self.text, Cow::Borrowed(_))
    }

    pub fn is_toml(&self) -> bool {
        is_toml(&self.path)
    }

    /// As much of the tree as can be read: all or nothing for JSON and plists, the good lines for TOML.
    pub fn parse(&self, problems: &mut Vec<Problem>) -> Node {
        if self.is_toml() {
            return self.parse_toml(&self.text, problems);
        }
        self.parse_foreign().map_err(|problem| problems.push(problem)).unwrap_or_default()
    }

    /// Parses `head`, which is this document's text or a leading part of it.
    pub fn parse_toml(&self, head: &str, problems: &mut Vec<Problem>) -> Node {
        let (table, errors) = DeTable::parse_recoverable(head);
        // Errors after the first mostly follow from it.
        problems.extend(errors.first().map(|error| {
            Problem::at(&self.path, head, error.span().map_or(0, |span| span.start), error.message())
        }));
        from_toml(DeValue::Table(table.into_inner()), 0)
    }

    fn parse_foreign(&self) -> Result<Node, Problem> {
        let text = self.text.trim_start_matches('\u{feff}');
        let as_plist = || plist::from_bytes(text.trim_start().as_bytes());
        if text.trim_start().starts_with('<') {
            return as_plist()
                .map_err(|error| Problem::new(&self.path, format!("not a valid plist: {error}")));
        }
        // VS Code allows comments and trailing commas, and TextMate 1 wrote plists that also begin with `{`.
        serde_json::from_str(text).or_else(|strict| {
            json5::from_str(text).or_else(|lenient| {
                as_plist().ok().filter(|node: &Node| !node.entries().is_empty()).ok_or_else(|| Problem {
                    line: Some(lenient.position().map_or(strict.line(), |position| position.line + 1)),
                    ..Problem::new(&self.path, format!("not valid JSON: {lenient}"))
                })
            })
        })
    }

    pub fn problem(&self, node: &Node, cause: impl fmt::Display) -> Problem {
        self.problem_with(node.offset, node.text().unwrap_or_default(), cause)
    }

    /// A mistake in a string, which is looked for in the file if its offset is not known.
    pub fn problem_with(&self, offset: Option<usize>, string: &str, cause: impl fmt::Display) -> Problem {
        let search = || {
            let in_xml =
                format!(">{}<", string.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"));
            self.text.find(&serde_json::to_string(string).ok()?).or_else(|| self.text.find(&in_xml))
        };
        match offset.or_else(|| (!string.is_empty()).then(search)?) {
            Some(offset) => Problem::at(&self.path, &self.text, offset, cause),
            None => Problem::new(&self.path, cause),
        }
    }

    /// Reports the keys of a table that are not `known`.
    pub fn check_keys(&self, table: &Node, known: &[&str], problems: &mut Vec<Problem>) {
        if !matches!(table.value, Value::Table(_) | Value::Null) {
            problems
                .push(self.problem(table, format!("expected a table with keys such as \"{}\"", known[0])));
        }
        for (key, node) in table.entries().iter().filter(|(key, _)| !known.contains(&key.as_str())) {
            let hint = config::suggestion(key, known.iter().copied());
            problems.push(self.problem(node, format!("unknown key \"{key}\"{hint}")));
        }
    }
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "toml")
}

/// TextMate saves some bundle items as binary plists. As XML they read like any other.
fn binary_plist_as_xml(path: &Path) -> Option<String> {
    let mut magic = [0; 6];
    std::io::Read::read_exact(&mut std::fs::File::open(path).ok()?, &mut magic).ok()?;
    // Reading it as a node first refuses one that nests too deeply.
    (&magic == b"bplist").then(|| plist::from_file::<_, Node>(path))?.ok()?;
    let value = plist::Value::from_file(path).ok()?;
    let mut xml = Vec::new();
    value.to_writer_xml(&mut xml).ok()?;
    String::from_utf8(xml).ok()
}

fn from_toml(value: DeValue, offset: usize) -> Node {
    let convert = |value: toml::Spanned<DeValue>| {
        let start = value.span().start;
        from_toml(value.into_inner(), start)
    };
    let value = match value {
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Boolean(flag) => Value::Flag(flag),
        DeValue::Integer(number) => number.as_str().parse().map_or(Value::Null, Value::Number),
        DeValue::Float(_) | DeValue::Datetime(_) => Value::Number(f64::NAN),
        DeValue::Array(items) => Value::List(items.into_iter().map(convert).collect()),
        DeValue::Table(table) => {
            let entries =
                table.into_iter().map(|(key, value)| (key.into_inner().into_owned(), convert(value)));
            let mut entries: Vec<_> = entries.collect();
            entries.sort_by_key(|(_, node)| node.offset);
            Value::Table(entries)
        }
    };
    Node { value, offset: Some(offset) }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Node, D::Error> {
        serde::de::DeserializeSeed::deserialize(AtDepth(0), deserializer)
    }
}

/// Reads a node that has this many lists and tables around it.
#[derive(Clone, Copy)]
struct AtDepth(usize);

impl<'de> serde::de::DeserializeSeed<'de> for AtDepth {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        if self.0 > MAX_NESTING {
            return Err(serde::de::Error::custom(format!("nested more than {MAX_NESTING} deep")));
        }
        deserializer.deserialize_any(self).map(|value| Node { value, offset: None })
    }
}

impl<'de> Visitor<'de> for AtDepth {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a string, number, list or table")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bytes<E>(self, _: &[u8]) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::Flag(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let items = std::iter::from_fn(|| items.next_element_seed(AtDepth(self.0 + 1)).transpose());
        items.collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = map.next_key()? {
            entries.push((key, map.next_value_seed(AtDepth(self.0 + 1))?));
        }
        Ok(Value::Table(entries))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(name: &str, text: &str) -> (Node, Vec<Problem>) {
        let mut problems = Vec::new();
        (Document { path: name.into(), text: text.to_owned().into() }.parse(&mut problems), problems)
    }

    #[test]
    fn every_notation_gives_the_same_tree() {
        for (name, text) in [
            ("a.json", r#"{"list": ["x<"], "on": true}"#),
            ("a.json", "\u{feff}// comment\n{\"list\": [\"x<\",], \"on\": 1,}"),
            ("a.toml", "list = ['x<']\non = true"),
            ("a.plist", "{ list = ( \"x<\" ); on = 1; }"),
            (
                "a.tmLanguage",
                "<?xml version=\"1.0\"?><plist><dict><key>list</key><array><string>x&lt;</string></array>\
                 <key>on</key><true/></dict></plist>",
            ),
        ] {
            let (node, problems) = parse(name, text);
            assert_eq!(problems, [], "{text}");
            assert_eq!(node.get("list").texts().collect::<Vec<_>>(), ["x<"], "{text}");
            assert!(node.get("on").is_true(), "{text}");
        }
    }

    #[test]
    fn a_binary_plist_reads_like_any_other() {
        let file = tempfile::NamedTempFile::new().unwrap();
        plist::to_file_binary(file.path(), &std::collections::BTreeMap::from([("key", "é")])).unwrap();
        assert_eq!(Document::read(file.path()).unwrap().parse(&mut Vec::new()).get("key").text(), Some("é"));
    }

    #[test]
    fn a_syntax_error_names_its_line() {
        assert_eq!(parse("a.json", "{\n\"a\": 1,\n\"b\" 2}").1[0].line, Some(3));
        assert_eq!(parse("a.toml", "a = 1\nb = 'x\n").1[0].line, Some(2));
    }

    #[test]
    fn endless_nesting_and_huge_files_are_refused() {
        let deep = "[".repeat(100_000);
        for (name, text) in
            [("a.json", &deep), ("a.toml", &format!("a = {deep}")), ("a.plist", &"<array>".repeat(100_000))]
        {
            assert_eq!(parse(name, text).1.len(), 1, "{name}");
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(MAX_BYTES + 1).unwrap();
        assert_eq!(Document::read(file.path()).unwrap_err().cause, "larger than 16 MB");
    }
}
