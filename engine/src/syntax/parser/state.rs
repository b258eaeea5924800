//! The parser's data: where it is, and the [`Dialect`] that it follows. The two refer to each other, because a dialect
//! is a table of functions that read on with the parser.

use super::group_table::GroupTable;
use super::outline::Outline;
use crate::syntax::ast::{Ast, NamedClass, Node, NodeKind, Quantifier, Reference};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::Flags;
use crate::syntax::hir::{Assertion, Fold};
use crate::syntax::limits::{MAX_CLASS_SIZE, MAX_DEPTH};
use crate::syntax::options::ParseOptions;
use crate::syntax::parse_error::{ErrorKind, ParseError, Result};
use crate::syntax::token::{Token, TokenKind};

/// Gives `None` if the comment has no end.
type SkipComment = fn(&mut Cursor) -> Option<()>;

#[derive(Clone)]
pub(crate) struct Parser<'a> {
    pub input: Cursor<'a>,
    pub dialect: &'static Dialect,
    pub flags: Flags,
    pub quoting: Quoting,
    /// Where the construct being read began. An error marks from here to the cursor.
    pub start: usize,
    /// The atom that is being read or repeated.
    pub item: CurrentItem,
    /// A `|` lies behind the cursor.
    pub has_read_alternative: bool,
    pub inside: Enclosure,
    /// How many groups and classes are open.
    pub depth: usize,
    pub groups: GroupTable,
    /// The greatest depth within the current item. A quantifier on a quantifier adds one.
    pub(super) deepest: usize,
    /// How many open groups have a closing bracket still to come.
    pub(super) unclosed: usize,
    /// Counts towards [`MAX_CLASS_SIZE`].
    class_size: usize,
    pub(super) references: Vec<Reference>,
    /// If there is one, errors are stepped over.
    pub(super) outline: Option<Outline>,
}

/// Whether the next characters are syntax, or stand for themselves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quoting {
    None,
    /// After `\Q`, up to `\E`.
    UntilE,
    /// The pattern is plain text.
    UntilEnd,
    /// After `\x{`: code points in this radix, up to `}`.
    CodePoints {
        radix: u32,
    },
}

#[derive(Clone, Copy, Default)]
pub(crate) struct CurrentItem {
    pub start: usize,
    /// Nothing but options stands before it in its sequence.
    pub is_first: bool,
    /// These two are known once the atom has been read.
    pub is_anchor: bool,
    pub is_repeated: bool,
}

/// The constructs around the cursor that change what may stand there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Enclosure {
    pub class: bool,
    pub look_around: bool,
    /// The innermost look-around is a look-behind.
    pub look_behind: bool,
}

/// What an escape or a plain character turns out to be. Only the first two can stand in a class.
pub(crate) enum Atom {
    /// It may be a surrogate or lie beyond Unicode, and then matches nothing.
    CodePoint(u32),
    Class(NamedClass),
    Node(NodeKind),
}

/// What a flavor tells the parser: a few rules, and the functions that read what is its own.
pub(crate) struct Dialect {
    /// The options at the start.
    pub flags: Flags,
    /// Reads whatever may stand only at the start of the pattern.
    pub prefix: fn(&mut Parser) -> Result<()>,
    /// Reads one item, without its quantifier. Most flavors need only [`Parser::atom`].
    pub atom: fn(&mut Parser) -> Result<Atom>,
    /// Reads the rest of an escape, given the character after the backslash. Classes use it too.
    pub escape: fn(&mut Parser, char) -> Result<Atom>,
    /// Reads a group after its `(`.
    pub group: fn(&mut Parser) -> Result<NodeKind>,
    /// Reads a quantifier, if one comes next.
    pub quantifier: fn(&mut Parser) -> Result<Option<Quantifier>>,
    /// Whether a quantifier may follow this node.
    pub can_repeat: fn(&Node) -> bool,
    /// Finds the errors that only the whole tree shows.
    pub check: fn(&Ast) -> Result<()>,

    /// Vim's depend on the options in force.
    pub operators: fn(Flags) -> Operators,
    /// Options that are set inside a group last beyond its end.
    pub options_outlast_groups: bool,
    pub stray_close_is_literal: bool,
    /// What starts a quotation, and what is dropped as the end of none.
    pub quotes: &'static [(&'static str, Quoting)],
    /// Skips the rest of a `(?#` comment, if the flavor drops them anywhere.
    pub comment: Option<SkipComment>,
    /// What extended syntax drops.
    pub is_space: fn(char) -> bool,
    /// What besides LF ends a `#` comment.
    pub line_comment_end: Option<&'static str>,
    pub class: ClassRules,

    /// What ignoring case means.
    pub fold: Fold,
    /// `^`, when it works per line.
    pub line_start: Assertion,
    /// `$`, when it does not.
    pub text_end: Assertion,
    /// A reference to a group that does not exist is no error, but never matches.
    pub allows_missing_groups: bool,
}

/// How a flavor spells what ends a sequence.
#[derive(Clone, Copy)]
pub(crate) struct Operators {
    pub or: Option<&'static str>,
    /// What precedes it has to match here as well as what follows it.
    pub and: Option<&'static str>,
    /// The end of a group.
    pub close: &'static str,
}

impl Operators {
    pub const PLAIN: Self = Self {
        or: Some("|"),
        and: None,
        close: ")",
    };
    pub const ESCAPED: Self = Self {
        or: Some(r"\|"),
        and: None,
        close: r"\)",
    };
}

#[derive(Clone, Copy)]
pub(crate) struct ClassRules {
    /// Reads `[:alpha:]` and its like, if one comes next inside a class.
    pub posix: fn(&mut Parser) -> Result<Option<Atom>>,
    /// `[a[b]]` and `[a&&b]`.
    pub nests: bool,
    pub has_escapes: bool,
    /// `\Q…\E` works as it does outside a class, if the flavor has it there.
    pub has_quotes: bool,
    /// Extended syntax works as it does outside a class.
    pub is_extended: bool,
    /// `[\d-z]` holds a hyphen; otherwise it is an error.
    pub hyphen_after_class: bool,
    /// So does `[a-\d]`.
    pub hyphen_before_class: bool,
    /// `[]` is a class without members; otherwise its `]` stands for itself.
    pub may_be_empty: bool,
    /// `[a-c-e]` holds a hyphen; otherwise it is an error.
    pub hyphen_after_range: bool,
    /// Ignoring case applies to the finished class rather than to each character and range in it.
    pub folds_whole: bool,
}

impl Dialect {
    /// What most flavors agree on; each starts from here.
    pub const COMMON: Self = Self {
        flags: Flags::MULTILINE,
        prefix: |_| Ok(()),
        atom: |parser| parser.atom(),
        escape: |_, c| Ok(Atom::from(c)),
        group: |parser| parser.capture(None),
        quantifier: |parser| Ok(parser.repeat_sign()),
        can_repeat: |node| !matches!(node.kind, NodeKind::Repeat(..) | NodeKind::Flags(_)),
        check: |_| Ok(()),
        operators: |_| Operators::PLAIN,
        options_outlast_groups: false,
        stray_close_is_literal: false,
        quotes: &[],
        comment: Some(|input| input.take_through(")").map(drop)),
        is_space: |c| matches!(c, '\t'..='\r' | ' '),
        line_comment_end: None,
        class: ClassRules {
            posix: |_| Ok(None),
            nests: false,
            has_escapes: true,
            has_quotes: true,
            is_extended: false,
            hyphen_after_class: false,
            hyphen_before_class: false,
            may_be_empty: false,
            hyphen_after_range: true,
            folds_whole: false,
        },
        fold: Fold::Simple,
        line_start: Assertion::LineStartNotAtEnd,
        text_end: Assertion::TextEndOrFinalBreak,
        allows_missing_groups: false,
    };
}

impl<'a> Parser<'a> {
    pub fn new(pattern: &'a str, dialect: &'static Dialect, options: &ParseOptions) -> Self {
        let mut flags = dialect.flags;
        if options.ignore_case {
            // Asking to ignore case means all of Unicode, even in a flavor whose own option does not.
            flags = flags.with(Flags::IGNORE_CASE).without(Flags::ASCII_CASE);
        }
        Self {
            input: Cursor::new(pattern),
            dialect,
            flags,
            quoting: if options.literal {
                Quoting::UntilEnd
            } else {
                Quoting::None
            },
            start: 0,
            item: CurrentItem::default(),
            has_read_alternative: false,
            inside: Enclosure::default(),
            depth: 0,
            groups: GroupTable::default(),
            deepest: 0,
            unclosed: 0,
            class_size: 0,
            references: Vec::new(),
            outline: None,
        }
    }

    /// How characters are compared here.
    pub fn fold(&self) -> Fold {
        if !self.flags.has(Flags::IGNORE_CASE) {
            Fold::Exact
        } else if self.flags.has(Flags::ASCII_CASE) {
            Fold::Ascii
        } else if self.inside.look_behind && self.dialect.fold == Fold::Full {
            // Looking behind never lets one character stand for several.
            Fold::Simple
        } else {
            self.dialect.fold
        }
    }

    pub(super) fn operators(&self) -> Operators {
        (self.dialect.operators)(self.flags)
    }

    /// An error that marks the construct being read.
    pub fn error(&self, kind: ErrorKind) -> ParseError {
        kind.at(self.start..self.input.offset)
    }

    pub fn fail<T>(&self, kind: ErrorKind) -> Result<T> {
        Err(self.error(kind))
    }

    /// Takes `text`, which has to come next.
    pub fn expect(&mut self, text: &'static str) -> Result<()> {
        if self.input.eat(text) {
            Ok(())
        } else {
            self.fail(ErrorKind::Unterminated(text))
        }
    }

    /// Drops an error if the pattern is only being outlined.
    pub(super) fn recover(&self, result: Result<()>) -> Result<()> {
        if self.outline.is_some() {
            Ok(())
        } else {
            result
        }
    }

    /// Runs `read` one level further in.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.reach_depth(self.depth + 1)?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub(super) fn reach_depth(&mut self, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return self.fail(ErrorKind::TooDeep("pattern"));
        }
        self.deepest = self.deepest.max(depth);
        Ok(())
    }

    /// Accounts for the memory of `count` ranges or groups.
    pub fn add_size(&mut self, count: usize) -> Result<()> {
        self.class_size += count;
        if self.class_size > MAX_CLASS_SIZE {
            let error = self.error(ErrorKind::ClassesTooLarge);
            // Nothing is gained by reading on, even for an outline.
            self.input.skip_to_end();
            return Err(error);
        }
        Ok(())
    }

    /// Notes a token that ends at the cursor.
    pub fn mark(&mut self, start: usize, kind: TokenKind) {
        if let Some(outline) = &mut self.outline {
            let span = start..self.input.offset;
            outline.tokens.push(Token { span, kind });
        }
    }
}

impl From<char> for Atom {
    fn from(c: char) -> Self {
        Self::CodePoint(c.into())
    }
}

impl From<NamedClass> for Atom {
    fn from(class: NamedClass) -> Self {
        Self::Class(class)
    }
}

impl From<NodeKind> for Atom {
    fn from(kind: NodeKind) -> Self {
        Self::Node(kind)
    }
}

impl From<Assertion> for Atom {
    fn from(assertion: Assertion) -> Self {
        Self::Node(NodeKind::Assertion(assertion))
    }
}
