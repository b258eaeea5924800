//! Reads classes in square brackets, and works out which characters they hold.

use super::{Atom, Mode, Parser, Result};
use crate::charset::{CharRange, CharSet};
use crate::syntax::Error;
use crate::syntax::ast::{Kind, Member, Named, Set};
use crate::syntax::flags::Flags;
use crate::syntax::hir::Fold;
use crate::syntax::sets::Posix;
use crate::unicode::{close_over_ascii_case, close_over_case, long_folds};

impl Parser<'_> {
    /// Reads a class after its `[`.
    pub(super) fn class(&mut self) -> Result<Kind> {
        let start = self.start;
        self.in_class = true;
        let bracket = self.bracket();
        self.in_class = false;
        self.start = start;
        self.set(bracket?)
    }

    fn bracket(&mut self) -> Result<Member> {
        let opener = self.input.at - 1..self.input.at;
        self.skip_trivia()?;
        let negated = self.eat_syntax("^");
        let mut members = Vec::new();
        loop {
            self.skip_trivia()?;
            if self.input.is_done() {
                return Err(Error::new(opener, "this class lacks its `]`"));
            } else if !members.is_empty() && self.eat_syntax("]") {
                return Ok(Member::Bracket { negated, members });
            } else if self.dialect.class.nests && self.eat_syntax("&&") {
                members.push(Member::And);
            } else {
                members.push(self.member_or_range()?);
            }
        }
    }

    fn eat_syntax(&mut self, text: &str) -> bool {
        self.mode == Mode::Syntax && self.input.eat(text)
    }

    fn member_or_range(&mut self) -> Result<Member> {
        let (start, rules) = (self.input.at, self.dialect.class);
        let member = self.member()?;
        let Member::Range(first, _) = member else {
            if matches!(member, Member::Named(_))
                && !rules.hyphen_after_set
                && self.eat_range_hyphen()?
            {
                self.start = start;
                return self
                    .fail(r"a range must start at a single character; write `\-` for a hyphen");
            }
            return Ok(member);
        };
        self.skip_trivia()?;
        if !self.eat_range_hyphen()? {
            return Ok(member);
        }
        let end = self.member()?;
        self.start = start;
        match end {
            Member::Range(last, _) if last < first => {
                self.fail(format!("the range `{}` runs backwards", self.written()))
            }
            Member::Range(..) if !rules.hyphen_after_range && self.eat_range_hyphen()? => {
                self.fail("two ranges cannot share an end")
            }
            Member::Range(last, _) => Ok(Member::Range(first, last)),
            _ => self.fail(r"a range must end at a single character; write `\-` for a hyphen"),
        }
    }

    /// Takes a hyphen if something that could end a range follows it.
    fn eat_range_hyphen(&mut self) -> Result<bool> {
        let before = (self.input, self.mode);
        if self.mode == Mode::Quoted || !self.input.eat("-") {
            return Ok(false);
        }
        self.skip_trivia()?;
        let opens_class = self.input.sees("[") && !self.input.sees("[:");
        let is_last = self.input.sees("]")
            || (self.dialect.class.nests && (opens_class || self.input.sees("&&")));
        if self.input.is_done() || (self.mode == Mode::Syntax && is_last) {
            (self.input, self.mode) = before;
            return Ok(false);
        }
        Ok(true)
    }

    fn member(&mut self) -> Result<Member> {
        self.start = self.input.at;
        let rules = self.dialect.class;
        let atom = if self.mode != Mode::Syntax {
            self.unescaped_point()
        } else if self.input.sees("[")
            && let Some(atom) = (rules.posix)(self)?
        {
            atom
        } else if rules.nests && self.input.eat("[") {
            return self.nested(Self::bracket);
        } else if rules.has_escapes && self.input.eat("\\") {
            self.escape()?
        } else {
            self.unescaped_point()
        };
        match atom {
            Atom::Point(point) => Ok(Member::Range(point, point)),
            Atom::Named(named) => self
                .weigh(named.chars.ranges().len())
                .map(|()| Member::Named(named)),
            Atom::Other(_) => self.unknown_escape(),
        }
    }

    /// The POSIX class of this name, which may start with `^`, with the members that `define` gives it.
    pub fn posix_class(
        &self,
        name: &str,
        define: impl FnOnce(Posix) -> Option<Named>,
    ) -> Result<Option<Atom>> {
        let plain = name.strip_prefix('^');
        match Posix::from_name(plain.unwrap_or(name)).and_then(define) {
            Some(named) => Ok(Some(named.negated_if(plain.is_some()).into())),
            None => self.fail(format!("`{}` is not a known class", self.written())),
        }
    }

    /// The node for a class, shorthand or property under the options in force.
    pub(super) fn set(&mut self, written: Member) -> Result<Kind> {
        let mut set = Set {
            chars: CharSet::empty(),
            sequences: Vec::new(),
            written,
            fold: Fold::Exact,
        };
        if let Member::Bracket { negated, members } = &set.written {
            set.fold = self.fold();
            set.chars = match self.dialect.class.folds_whole {
                true => with_other_cases(contents(members, Fold::Exact), set.fold),
                false => contents(members, set.fold),
            };
            if *negated && self.flags.has(Flags::CLASSES_IN_LINE) {
                set.chars = set.chars.union(&CharSet::single('\n'));
            }
            if *negated {
                set.chars = set.chars.negate();
            } else if set.fold == Fold::Full {
                set.sequences = foldings(members, &set.chars);
            }
        } else if let Member::Named(named) = &set.written {
            set.chars = named.chars.clone();
        }
        // A lone shorthand shares a built-in table, unless it had to be negated.
        if !set.chars.is_built_in() {
            self.weigh(set.chars.ranges().len() + set.sequences.len() * 16)?;
        }
        Ok(Kind::Set(Box::new(set)))
    }
}

/// The characters in a bracket, before its own negation.
fn contents(members: &[Member], fold: Fold) -> CharSet {
    let operands = members
        .split(|member| matches!(member, Member::And))
        .filter(|operand| !operand.is_empty());
    let mut sets = operands.map(|operand| union(operand, fold));
    let first = sets.next().unwrap_or_default();
    // Intersecting one by one would take quadratic time.
    let excluded = CharSet::union_of(sets.map(|set| set.negate()));
    if excluded.is_empty() {
        first
    } else {
        first.without(&excluded)
    }
}

fn union(members: &[Member], fold: Fold) -> CharSet {
    let listed = with_other_cases(
        CharSet::from_ranges(members.iter().filter_map(characters)),
        fold,
    );
    let sets = members.iter().filter_map(|member| match member {
        Member::Named(named) => Some(named.chars.clone()),
        Member::Bracket {
            negated: false,
            members,
        } => Some(contents(members, fold)),
        Member::Bracket {
            negated: true,
            members,
        } => Some(contents(members, fold).negate()),
        Member::Range(..) | Member::And => None,
    });
    CharSet::union_of(sets).union(&listed)
}

/// The characters among a range's code points.
fn characters(member: &Member) -> Option<CharRange> {
    let &Member::Range(first, last) = member else {
        return None;
    };
    let first = char::from_u32(first).or((first <= 0xdfff).then_some('\u{e000}'))?;
    let last = char::from_u32(last).unwrap_or(if last <= 0xdfff {
        '\u{d7ff}'
    } else {
        char::MAX
    });
    (first <= last).then_some((first, last))
}

fn with_other_cases(chars: CharSet, fold: Fold) -> CharSet {
    match fold {
        Fold::Exact => chars,
        Fold::Ascii => close_over_ascii_case(&chars),
        Fold::Simple | Fold::Full => close_over_case(&chars),
    }
}

/// The longer foldings of the characters that a class lists. Shorthands add none: `[\w]` is not meant to
/// take `ss` in one step, and would lose every fast path if it did.
fn foldings(members: &[Member], chars: &CharSet) -> Vec<String> {
    let listed = CharSet::from_ranges(
        members
            .iter()
            .filter_map(characters)
            .filter(|range| !range.1.is_ascii()),
    );
    if listed.is_empty() {
        return Vec::new();
    }
    let mut texts: Vec<_> = long_folds()
        .iter()
        .filter(|(c, _)| listed.contains(*c) && chars.contains(*c))
        .map(|entry| entry.1.to_owned())
        .collect();
    texts.sort_unstable();
    texts.dedup();
    texts
}
