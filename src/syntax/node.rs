//! One tree for the three notations that grammars come in: JSON, plist and TOML.

use std::cell::Cell;
use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use toml::de::DeValue;

/// Lists and tables nest no deeper than this, so that walking them cannot exhaust the stack. The TOML parser
/// stops at 80 itself.
const MAX_NESTING: usize = 120;
/// A binary plist may use one value in many places, so a small file can spell a huge tree.
const MAX_TREE_BYTES: usize = 256 << 20;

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
        static NULL: Node = Node {
            value: Value::Null,
            offset: None,
        };
        self.entries()
            .iter()
            .rfind(|(known, _)| known == key)
            .map_or(&NULL, |(_, node)| node)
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
        if let Value::Text(text) = &self.value {
            Some(text)
        } else {
            None
        }
    }

    /// The strings of a list, or a lone string.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.text()
            .into_iter()
            .chain(self.items().iter().filter_map(Node::text))
    }

    pub fn items(&self) -> &[Node] {
        if let Value::List(items) = &self.value {
            items
        } else {
            &[]
        }
    }

    pub fn entries(&self) -> &[(String, Node)] {
        if let Value::Table(entries) = &self.value {
            entries
        } else {
            &[]
        }
    }

    pub fn offset(&self) -> Option<usize> {
        self.offset
    }
}

pub(super) fn from_toml(value: DeValue, offset: usize) -> Node {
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
            let entries = table
                .into_iter()
                .map(|(key, value)| (key.into_inner().into_owned(), convert(value)));
            let mut entries: Vec<_> = entries.collect();
            entries.sort_by_key(|(_, node)| node.offset);
            Value::Table(entries)
        }
    };
    Node {
        value,
        offset: Some(offset),
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Node, D::Error> {
        NodeReader {
            depth: 0,
            size: &Cell::new(0),
        }
        .deserialize(deserializer)
    }
}

/// Builds a node from any notation that serde can read, within the limits.
#[derive(Clone, Copy)]
struct NodeReader<'a> {
    /// How many lists and tables are around the node to read.
    depth: usize,
    /// The memory that the tree takes so far.
    size: &'a Cell<usize>,
}

impl NodeReader<'_> {
    fn inner<E: Error>(self) -> Result<Self, E> {
        if self.depth >= MAX_NESTING {
            return Err(E::custom(format!("nested more than {MAX_NESTING} deep")));
        }
        let depth = self.depth + 1;
        Ok(NodeReader { depth, ..self })
    }

    fn grow<E: Error>(self, bytes: usize) -> Result<(), E> {
        self.size.update(|size| size + bytes);
        if self.size.get() > MAX_TREE_BYTES {
            let limit = MAX_TREE_BYTES >> 20;
            return Err(E::custom(format!("it unfolds to more than {limit} MiB")));
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for NodeReader<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        self.grow(size_of::<Node>())?;
        deserializer.deserialize_any(self).map(|value| Node {
            value,
            offset: None,
        })
    }
}

impl<'de> Visitor<'de> for NodeReader<'_> {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a string, number, list or table")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Value, E> {
        self.grow(bytes.len()).map(|()| Value::Null)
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

    fn visit_str<E: Error>(self, text: &str) -> Result<Value, E> {
        self.grow(text.len()).map(|()| Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let inner = self.inner()?;
        let items = std::iter::from_fn(|| items.next_element_seed(inner).transpose());
        items.collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let inner = self.inner()?;
        let mut entries = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            self.grow(key.len())?;
            entries.push((key, map.next_value_seed(inner)?));
        }
        Ok(Value::Table(entries))
    }
}
