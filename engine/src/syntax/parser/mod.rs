//! The one recursive-descent parser behind all flavors.
//!
//! It knows the shape that they share: alternatives, made of sequences, made of atoms with quantifiers. What an
//! escape or a `(?` means it asks of a [`Dialect`], which answers using the readers in this folder.

mod atom;
mod class;
mod dialect;
mod escape;
mod group;
mod items;
mod quantifier;
mod reference;
mod trivia;

use std::collections::BTreeMap;
use std::mem;

pub(crate) use atom::Atom;
pub(crate) use dialect::{ClassRules, Dialect};
pub(crate) use escape::control_escape;
use items::{Items, alternation};
pub(crate) use quantifier::Braces;
pub(crate) use reference::Target;

use super::ParseOptions;
use super::ast::{Ast, Node, Reference};
use super::cursor::Cursor;
use super::error::{Error, excerpt};
use super::flags::Flags;
use super::hir::Fold;
use super::limits::{MAX_DEPTH, MAX_WEIGHT, check_length};
use super::token::{Token, TokenKind};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// How the next characters are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Syntax,
    /// As themselves, up to `\E`.
    Quoted,
    /// As themselves, to the end.
    Verbatim,
    /// As code points in this radix, up to `}`.
    CodePoints(u32),
}

#[derive(Clone)]
pub(crate) struct Parser<'a> {
    pub input: Cursor<'a>,
    pub dialect: &'static Dialect,
    pub flags: Flags,
    pub mode: Mode,
    /// Where the construct being read began. An error marks from here to the cursor.
    pub start: usize,
    /// Where the atom being read or repeated began, and whether it is the first of its sequence.
    pub item_start: usize,
    pub starts_sequence: bool,
    pub in_class: bool,
    pub in_look_around: bool,
    pub in_look_behind: bool,
    /// How many groups and classes are open.
    pub depth: usize,
    /// The number of the capturing group opened last.
    pub last_group: usize,
    /// The number of capturing groups in the whole pattern, for a flavor that has looked ahead.
    pub total_groups: Option<usize>,
    highest_group: usize,
    open_groups: Vec<usize>,
    /// The greatest depth within the current item.
    reached: usize,
    weight: usize,
    names: Vec<(String, usize)>,
    groups_by_name: BTreeMap<&'a str, Vec<usize>>,
    references: Vec<Reference>,
    /// When tokens are wanted, errors are stepped over.
    tokens: Option<Vec<Token>>,
}

impl<'a> Parser<'a> {
    pub fn new(pattern: &'a str, dialect: &'static Dialect, options: &ParseOptions) -> Self {
        // Asking to ignore case means all of Unicode, even in a flavor whose own option does not.
        let caseless = dialect
            .flags
            .with(Flags::IGNORE_CASE, true)
            .with(Flags::ASCII_CASE, false);
        Self {
            input: Cursor::new(pattern),
            dialect,
            flags: if options.ignore_case {
                caseless
            } else {
                dialect.flags
            },
            mode: if options.literal {
                Mode::Verbatim
            } else {
                Mode::Syntax
            },
            start: 0,
            item_start: 0,
            starts_sequence: true,
            in_class: false,
            in_look_around: false,
            in_look_behind: false,
            depth: 0,
            last_group: 0,
            total_groups: None,
            highest_group: 0,
            open_groups: Vec::new(),
            reached: 0,
            weight: 0,
            names: Vec::new(),
            groups_by_name: BTreeMap::new(),
            references: Vec::new(),
            tokens: None,
        }
    }

    pub fn parse(mut self) -> Result<Ast> {
        let root = self.pattern()?;
        self.resolve_references()?;
        let ast = Ast {
            root,
            group_count: self.highest_group + 1,
            names: self.names,
            references: self.references,
        };
        reference::check_called_length(&ast)?;
        (self.dialect.check)(&ast)?;
        Ok(ast)
    }

    /// The tokens other than literal text, in no order.
    pub fn tokens(mut self) -> Vec<Token> {
        self.tokens = Some(Vec::new());
        if self.pattern().is_ok() {
            self.mark_references();
        }
        self.tokens.unwrap_or_default()
    }

    /// The number of groups in the rest of the pattern and the options at its end, errors apart.
    pub fn look_ahead(&self) -> (usize, Flags) {
        let mut scout = Self {
            tokens: Some(Vec::new()),
            ..self.clone()
        };
        let _ = scout.branches(false);
        (scout.highest_group, scout.flags)
    }

    fn pattern(&mut self) -> Result<Node> {
        check_length("pattern", self.input.source)?;
        if self.mode == Mode::Syntax {
            let prefix = (self.dialect.prefix)(self);
            self.recover(prefix)?;
            self.mark(0, TokenKind::Operator);
        }
        self.branches(false).map(alternation)
    }

    /// Reads alternatives up to the end of the group. With `reset`, each numbers its groups afresh.
    fn branches(&mut self, reset: bool) -> Result<Vec<Node>> {
        let first_group = self.last_group;
        let mut last_group = self.last_group;
        let mut branches = Vec::with_capacity(1);
        loop {
            branches.push(self.sequence()?);
            last_group = last_group.max(self.last_group);
            if !self.input.eat("|") {
                self.last_group = last_group;
                return Ok(branches);
            }
            self.mark(self.input.at - 1, TokenKind::Operator);
            if reset {
                self.last_group = first_group;
            }
        }
    }

    fn sequence(&mut self) -> Result<Node> {
        let start = self.input.at;
        let mut items = Items::default();
        loop {
            let skipped = self.skip_trivia();
            self.recover(skipped)?;
            if self.at_branch_end() {
                return Ok(items.finish(start..self.input.at));
            }
            self.plain_run(&mut items);
            let item_start = self.input.at;
            let item = self.item(&mut items);
            if item.is_err() && self.input.at == item_start {
                self.input.bump();
            }
            self.recover(item)?;
        }
    }

    fn at_branch_end(&self) -> bool {
        let at_syntax = |text| self.mode == Mode::Syntax && self.input.sees(text);
        self.input.is_done()
            || (self.dialect.has_alternation && at_syntax("|"))
            || (self.depth > 0 && at_syntax(self.dialect.close))
    }

    /// Takes a run of letters and digits at once, but for the last, which may have a quantifier.
    fn plain_run(&mut self, items: &mut Items) {
        let rest = self.input.rest();
        let len = rest
            .bytes()
            .take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
            .count();
        if len > 1 && self.mode == Mode::Syntax {
            let start = self.input.at;
            self.input.at += len - 1;
            items
                .text(start..self.input.at, self.fold(), len)
                .push_str(&rest[..len - 1]);
        }
    }

    /// Reads an atom and its quantifiers.
    fn item(&mut self, items: &mut Items) -> Result<()> {
        let start = self.input.at;
        self.start = start;
        self.item_start = start;
        self.starts_sequence = items.is_empty();
        let reached_before = mem::replace(&mut self.reached, self.depth);
        let atom = match self.mode {
            Mode::Syntax => (self.dialect.atom)(self)?,
            _ => self.unescaped_point(),
        };
        let span = start..self.input.at;
        self.item_start = start;
        self.starts_sequence = items.is_empty();
        self.mark_atom(start, &atom);
        let mut quantifier = self.next_quantifier()?;
        if let (Atom::Point(point), None) = (&atom, &quantifier)
            && let Some(c) = char::from_u32(*point)
        {
            items.text(span, self.fold(), 0).push(c);
        } else {
            let mut node = Node {
                span,
                kind: self.kind_of(atom)?,
            };
            while let Some((counts, written)) = quantifier {
                node = self.repeat(node, counts, written)?;
                quantifier = self.next_quantifier()?;
            }
            items.push(node);
        }
        self.reached = self.reached.max(reached_before);
        Ok(())
    }

    /// How characters are compared here.
    pub fn fold(&self) -> Fold {
        match self.dialect.fold {
            _ if !self.flags.has(Flags::IGNORE_CASE) => Fold::Exact,
            _ if self.flags.has(Flags::ASCII_CASE) => Fold::Ascii,
            // Looking behind never lets one character stand for several.
            Fold::Full if self.in_look_behind => Fold::Simple,
            fold => fold,
        }
    }

    /// The text of the construct being read, so far.
    pub fn written(&self) -> &'a str {
        excerpt(&self.input.source[self.start..self.input.at])
    }

    /// An error that marks the construct being read.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.start..self.input.at, message)
    }

    pub fn fail<T>(&self, message: impl Into<String>) -> Result<T> {
        Err(self.error(message))
    }

    /// Takes `text`, which has to come next.
    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.input.eat(text) {
            Ok(())
        } else {
            self.fail(format!("`{}` lacks its `{text}`", self.written()))
        }
    }

    fn recover(&mut self, result: Result<()>) -> Result<()> {
        if self.tokens.is_some() {
            Ok(())
        } else {
            result
        }
    }

    /// Runs `read` one level further in.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.reach(self.depth + 1)?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn reach(&mut self, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return self.fail(format!(
                "the pattern nests more than {MAX_DEPTH} levels deep"
            ));
        }
        self.reached = self.reached.max(depth);
        Ok(())
    }

    /// Counts towards [`MAX_WEIGHT`].
    pub fn weigh(&mut self, weight: usize) -> Result<()> {
        self.weight += weight;
        if self.weight > MAX_WEIGHT {
            // Nothing is gained by reading on, even for tokens.
            let error = self.error(format!(
                "the pattern's classes and references have more than {MAX_WEIGHT} ranges and targets"
            ));
            self.input.at = self.input.source.len();
            return Err(error);
        }
        Ok(())
    }

    /// Notes a token that ends at the cursor.
    pub fn mark(&mut self, start: usize, kind: TokenKind) {
        if let Some(tokens) = &mut self.tokens {
            tokens.push(Token {
                span: start..self.input.at,
                kind,
            });
        }
    }
}
