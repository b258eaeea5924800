//! Stacks of scope names. Each distinct stack exists once, so a token names its scopes with one number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::config::theme::covers;

/// Scopes pushed onto a deeper stack than this are dropped.
const MAX_DEPTH: u32 = 2048;

/// A stack's number within its tokenizer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopesId(u32);

impl ScopesId {
    /// Small and dense, for indexing a cache.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An interned string: a rule's name, a language's name, or a regex with its back references filled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NameId(u32);

/// What folding, indentation and bracket matching need to know of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Code,
    /// Code within other text: a script in a page, an expression in a string.
    Embedded,
    Comment,
    /// A string, or a block of verbatim text.
    Literal,
}

impl Class {
    pub fn is_code(self) -> bool {
        matches!(self, Class::Code | Class::Embedded)
    }

    fn of(name: &str) -> Option<Class> {
        const CLASSES: [(&str, Class); 10] = [
            ("comment", Class::Comment),
            ("string", Class::Literal),
            ("meta.string", Class::Literal),
            ("meta.fstring", Class::Literal),
            ("markup.raw", Class::Literal),
            ("markup.fenced_code", Class::Literal),
            ("meta.preformatted", Class::Literal),
            ("meta.embedded", Class::Embedded),
            ("meta.interpolation", Class::Embedded),
            ("meta.template.expression", Class::Embedded),
        ];
        CLASSES
            .iter()
            .find(|(known, _)| covers(known, name))
            .map(|(_, class)| *class)
    }
}

/// A stack, as its innermost scope and a link to the rest. It can be read without its tokenizer.
#[derive(Debug)]
pub struct Scopes {
    pub id: ScopesId,
    pub class: Class,
    pub outer: Option<Arc<Scopes>>,
    name: Arc<str>,
    depth: u32,
}

impl Scopes {
    /// This stack, and then each that it lies in.
    pub fn outwards(&self) -> impl Iterator<Item = &Scopes> {
        std::iter::successors(Some(self), |scopes| scopes.outer.as_deref())
    }

    /// Whether the innermost scope is this one, or a kind of it.
    pub fn is(&self, scope: &str) -> bool {
        covers(scope, &self.name)
    }

    /// Outermost first.
    pub fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.outwards().map(|scopes| &*scopes.name).collect();
        names.reverse();
        names
    }
}

pub(super) struct ScopeTable {
    /// By `ScopesId`. A stack comes after all those that it lies in.
    stacks: Vec<Arc<Scopes>>,
    /// The result of each push so far.
    pushed: FxHashMap<(ScopesId, NameId), ScopesId>,
    names: Vec<Arc<str>>,
    name_ids: FxHashMap<Arc<str>, NameId>,
}

impl ScopeTable {
    pub const ROOT: ScopesId = ScopesId(0);

    pub fn new(root: &str) -> ScopeTable {
        let root = Scopes {
            id: Self::ROOT,
            class: Class::Code,
            outer: None,
            name: root.into(),
            depth: 0,
        };
        let stacks = vec![Arc::new(root)];
        ScopeTable {
            stacks,
            pushed: FxHashMap::default(),
            names: Vec::new(),
            name_ids: FxHashMap::default(),
        }
    }

    pub fn get(&self, id: ScopesId) -> &Arc<Scopes> {
        &self.stacks[id.index()]
    }

    pub fn name(&self, id: NameId) -> &str {
        &self.names[id.0 as usize]
    }

    pub fn name_id(&mut self, name: &str) -> NameId {
        self.name_ids.get(name).copied().unwrap_or_else(|| {
            let id = NameId(self.names.len() as u32);
            let name = Arc::<str>::from(name);
            self.names.push(name.clone());
            self.name_ids.insert(name, id);
            id
        })
    }

    /// `outer` with a rule's name on top, which may be several scopes with spaces between.
    #[inline]
    pub fn push(&mut self, outer: ScopesId, name: NameId) -> ScopesId {
        self.pushed
            .get(&(outer, name))
            .copied()
            .unwrap_or_else(|| self.create(outer, name))
    }

    #[cold]
    fn create(&mut self, outer: ScopesId, name_id: NameId) -> ScopesId {
        let name = self.names[name_id.0 as usize].clone();
        let parent = self.get(outer).clone();
        let id = if name.contains(' ') {
            name.split(' ').fold(outer, |outer, part| {
                let part = self.name_id(part);
                self.push(outer, part)
            })
        } else if parent.depth >= MAX_DEPTH {
            outer
        } else {
            let id = ScopesId(self.stacks.len() as u32);
            let class = Class::of(&name).unwrap_or(parent.class);
            let depth = parent.depth + 1;
            self.stacks.push(Arc::new(Scopes {
                id,
                class,
                outer: Some(parent),
                name,
                depth,
            }));
            id
        };
        self.pushed.insert((outer, name_id), id);
        id
    }
}

/// A rule's name with `$1`, `${1:/downcase}` and `${1:/upcase}` filled in. `group` gives `None` for a
/// group that the regex does not have, and such a reference stays as it is.
pub(super) fn fill_in<'a>(name: &str, group: impl Fn(usize) -> Option<&'a str>) -> String {
    let mut pieces = name.split('$');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match fill_reference(piece, &group) {
            Some(text) => filled += &text,
            None => filled.extend(["$", piece]),
        }
    }
    filled
}

/// `piece` is what follows a `$`. Gives it with its leading reference replaced, if it has one.
fn fill_reference<'a>(piece: &str, group: impl Fn(usize) -> Option<&'a str>) -> Option<String> {
    let unbraced = piece.strip_prefix('{').unwrap_or(piece);
    let digits = unbraced.bytes().take_while(u8::is_ascii_digit).count();
    let (number, rest) = unbraced.split_at(digits);
    let text = group(number.parse().ok()?)?.trim_start_matches('.');
    if !piece.starts_with('{') {
        Some(text.to_owned() + rest)
    } else if let Some(rest) = rest.strip_prefix(":/downcase}") {
        Some(text.to_lowercase() + rest)
    } else {
        Some(text.to_uppercase() + rest.strip_prefix(":/upcase}")?)
    }
}
