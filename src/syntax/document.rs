//! Reads a grammar, a theme or a language file into a `Node`, and blames a line of the file for a mistake in it.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::node::{Node, Value, from_toml};
use crate::config::{self, Problem};

/// The text of a file, kept so that a mistake found later can be given its line.
#[derive(Clone, Debug)]
pub struct Document {
    pub path: PathBuf,
    pub text: Cow<'static, str>,
}

impl Document {
    pub fn read(path: &Path) -> Result<Document, Problem> {
        // This also enforces the limit on a file's size.
        let mut text = config::read(path)?.ok_or_else(|| Problem::new(path, "no such file"))?;
        if text.starts_with("bplist") && !is_toml(path) {
            text = binary_plist_as_xml(path).map_err(|cause| invalid_plist(path, cause))?;
        }
        Ok(Document {
            path: path.to_owned(),
            text: text.into(),
        })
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
        self.parse_json_or_plist().unwrap_or_else(|problem| {
            problems.push(problem);
            Node::default()
        })
    }

    /// Parses `text`, which is this document's text or a leading part of it.
    pub fn parse_toml(&self, text: &str, problems: &mut Vec<Problem>) -> Node {
        let (table, errors) = DeTable::parse_recoverable(text);
        // Errors after the first mostly follow from it.
        if let Some(error) = errors.first() {
            let offset = error.span().map_or(0, |span| span.start);
            problems.push(Problem::at(&self.path, text, offset, error.message()));
        }
        from_toml(DeValue::Table(table.into_inner()), 0)
    }

    fn parse_json_or_plist(&self) -> Result<Node, Problem> {
        let text = self.text.trim_start_matches('\u{feff}');
        let parse_plist = || plist::from_bytes::<Node>(text.trim_start().as_bytes());
        if text.trim_start().starts_with('<') {
            return parse_plist().map_err(|error| invalid_plist(&self.path, error));
        }
        // The strict parser is much faster. But VS Code allows comments and trailing commas.
        let strict_error = match serde_json::from_str(text) {
            Ok(tree) => return Ok(tree),
            Err(error) => error,
        };
        let lenient_error = match json5::from_str(text) {
            Ok(tree) => return Ok(tree),
            Err(error) => error,
        };
        // TextMate 1 wrote plists that also begin with `{`.
        if let Ok(tree) = parse_plist()
            && !tree.entries().is_empty()
        {
            return Ok(tree);
        }
        let line = lenient_error.position().map(|position| position.line + 1);
        Err(Problem {
            line: line.or(Some(strict_error.line())),
            ..Problem::new(&self.path, format!("not valid JSON: {lenient_error}"))
        })
    }

    pub fn problem(&self, node: &Node, cause: impl fmt::Display) -> Problem {
        self.problem_with(node.offset(), node.text().unwrap_or_default(), cause)
    }

    /// A mistake in a string, which is looked for in the file if its offset is not known.
    pub fn problem_with(
        &self,
        offset: Option<usize>,
        string: &str,
        cause: impl fmt::Display,
    ) -> Problem {
        match offset.or_else(|| self.find_string(string)) {
            Some(offset) => Problem::at(&self.path, &self.text, offset, cause),
            None => Problem::new(&self.path, cause),
        }
    }

    /// Where a string first stands in the text, written as JSON or as XML.
    fn find_string(&self, string: &str) -> Option<usize> {
        if string.is_empty() {
            return None;
        }
        let in_json = serde_json::to_string(string).ok()?;
        let in_xml = string
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        let offset = self.text.find(&in_json);
        offset.or_else(|| self.text.find(&format!(">{in_xml}<")))
    }

    /// Reports the keys of a table that are not `known`.
    pub fn check_keys(&self, table: &Node, known: &[&str], problems: &mut Vec<Problem>) {
        if !matches!(table.value, Value::Table(_) | Value::Null) {
            let cause = format!("expected a table with keys such as \"{}\"", known[0]);
            problems.push(self.problem(table, cause));
        }
        for (key, node) in table.entries() {
            if !known.contains(&key.as_str()) {
                let hint = config::suggestion(key, known.iter().copied());
                problems.push(self.problem(node, format!("unknown key \"{key}\"{hint}")));
            }
        }
    }
}

fn invalid_plist(path: &Path, cause: impl fmt::Display) -> Problem {
    Problem::new(path, format!("not a valid plist: {cause}"))
}

fn is_toml(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension == "toml")
}

/// TextMate saves some bundle items as binary plists. As XML they read like any other.
fn binary_plist_as_xml(path: &Path) -> Result<String, Box<dyn std::error::Error>> {
    // Reading it as a node first refuses one that nests too deeply or unfolds too far.
    plist::from_file::<_, Node>(path)?;
    let mut xml = Vec::new();
    plist::Value::from_file(path)?.to_writer_xml(&mut xml)?;
    Ok(String::from_utf8(xml)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(name: &str, text: &str) -> (Node, Vec<Problem>) {
        let document = Document {
            path: name.into(),
            text: text.to_owned().into(),
        };
        let mut problems = Vec::new();
        let tree = document.parse(&mut problems);
        (tree, problems)
    }

    #[test]
    fn every_notation_gives_the_same_tree() {
        for (name, text) in [
            ("a.json", r#"{"list": ["x<"], "on": true}"#),
            (
                "a.json",
                "\u{feff}// comment\n{\"list\": [\"x<\",], \"on\": 1,}",
            ),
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
            assert_eq!(
                node.get("list").texts().collect::<Vec<_>>(),
                ["x<"],
                "{text}"
            );
            assert!(node.get("on").is_true(), "{text}");
        }
    }

    #[test]
    fn a_binary_plist_reads_like_any_other() {
        let file = tempfile::NamedTempFile::new().unwrap();
        plist::to_file_binary(
            file.path(),
            &std::collections::BTreeMap::from([("key", "é")]),
        )
        .unwrap();
        assert_eq!(
            Document::read(file.path())
                .unwrap()
                .parse(&mut Vec::new())
                .get("key")
                .text(),
            Some("é")
        );
    }

    #[test]
    fn a_syntax_error_names_its_line() {
        assert_eq!(parse("a.json", "{\n\"a\": 1,\n\"b\" 2}").1[0].line, Some(3));
        assert_eq!(parse("a.toml", "a = 1\nb = 'x\n").1[0].line, Some(2));
    }

    #[test]
    fn endless_nesting_is_refused() {
        let deep = "[".repeat(100_000);
        for (name, text) in [
            ("a.json", &deep),
            ("a.toml", &format!("a = {deep}")),
            ("a.plist", &"<array>".repeat(100_000)),
        ] {
            assert_eq!(parse(name, text).1.len(), 1, "{name}");
        }
    }

    #[test]
    fn a_huge_file_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len((16 << 20) + 1).unwrap();
        assert!(
            Document::read(file.path())
                .unwrap_err()
                .cause
                .contains("16 M")
        );
    }

    #[test]
    fn nesting_is_allowed_up_to_its_limit() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert_eq!(parse("a.json", &nested(120)).1, []);
        assert!(
            parse("a.json", &nested(121)).1[0]
                .cause
                .contains("more than 120 deep")
        );
        assert_eq!(
            [80, 81].map(|depth| parse("a.toml", &format!("a = {}", nested(depth))).1.len()),
            [0, 1]
        );
    }

    #[test]
    fn a_binary_plist_that_unfolds_too_far_is_refused() {
        // Object 0 is a string of 1 MiB, and object 1, the top, a list that refers to it 300 times.
        let string = [&b"\x5F\x12\0\x10\0\0"[..], &vec![b'a'; 1 << 20]].concat();
        let mut bytes = [&b"bplist00"[..], &string, b"\xAF\x11\x01\x2C", &[0; 300]].concat();
        let table = bytes.len();
        // The objects' offsets, then the trailer: the sizes of an offset and a reference, and three numbers.
        bytes.extend(
            [8, 8 + string.len(), 0x0801, 2, 1, table]
                .into_iter()
                .flat_map(|n| (n as u64).to_be_bytes()),
        );
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), bytes).unwrap();
        assert!(
            Document::read(file.path())
                .unwrap_err()
                .cause
                .contains("unfolds to more than 256 MiB")
        );
    }
}
