//! Reads the inside of a group once its flavor has said what kind it is.

use super::sequence::{Numbering, join_branches};
use super::state::Parser;
use crate::syntax::ast::{Condition, Conditional, GroupKind, Look, Node, NodeKind};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{FlagChange, Flags, Switch};
use crate::syntax::limits::MAX_GROUPS;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::token::TokenKind;

/// Reads one option letter and adds it to the change, or finds that the flavor has no such letter.
type OptionReader = fn(&mut Cursor, FlagChange, Switch) -> Option<FlagChange>;

impl<'a> Parser<'a> {
    /// Reads the `?:` or look-around opener that most flavors have.
    pub fn common_opener(&mut self) -> Option<GroupKind> {
        self.input.eat_any(&[
            ("?:", GroupKind::PLAIN),
            ("?=", GroupKind::Look(Look::Ahead)),
            ("?!", GroupKind::Look(Look::NotAhead)),
            ("?<=", GroupKind::Look(Look::Behind)),
            ("?<!", GroupKind::Look(Look::NotBehind)),
        ])
    }

    /// The error for a `(?` that the flavor does not know, with the cursor before the character at fault.
    pub fn unknown_group<T>(&mut self) -> Result<T> {
        match self.input.bump() {
            Some(_) => self.fail(ErrorKind::UnknownGroupKind),
            None => self.fail(ErrorKind::Unfinished),
        }
    }

    /// Reads the body and the end of a group whose opener has been read.
    pub fn group(&mut self, kind: GroupKind) -> Result<NodeKind> {
        let outer_flags = self.flags;
        let outer_enclosure = self.inside;
        let mut token = TokenKind::Operator;
        let mut numbering = Numbering::Continuous;
        match kind {
            GroupKind::Capture(number) => token = TokenKind::Group(number),
            GroupKind::NonCapturing(change) => self.flags = change.applied_to(self.flags),
            GroupKind::BranchReset => numbering = Numbering::PerBranch,
            GroupKind::Look(look) => {
                self.inside.look_around = true;
                self.inside.look_behind = look.is_behind();
            }
            _ => {}
        }
        let branches = self.closed_branches(token, numbering);
        self.restore_flags(outer_flags);
        self.inside = outer_enclosure;
        Ok(NodeKind::Group(kind, Box::new(join_branches(branches?))))
    }

    /// Ends the options that were set inside a group.
    fn restore_flags(&mut self, outer: Flags) {
        if !self.dialect.options_outlast_groups {
            self.flags = outer;
        }
    }

    /// Reads a group that has no end of its own, but lasts as long as the enclosing one.
    pub fn open_ended_group(&mut self, change: FlagChange) -> Result<NodeKind> {
        self.mark(self.start, TokenKind::Operator);
        let outer_flags = self.flags;
        self.flags = change.applied_to(outer_flags);
        let body = self.nested(Self::alternation);
        self.restore_flags(outer_flags);
        if self.depth == 0 && !self.input.is_at_end() {
            // It stopped at a `)` that closes nothing, and this reports it.
            self.start = self.input.offset;
            self.atom()?;
        }
        Ok(NodeKind::Group(
            GroupKind::NonCapturing(change),
            Box::new(body?),
        ))
    }

    /// Reads the branches after an opener, and the end of their group. Both brackets become a `token`.
    fn closed_branches(&mut self, token: TokenKind, numbering: Numbering) -> Result<Vec<Node>> {
        let opener = self.start..self.input.offset;
        self.mark(opener.start, token);
        self.unclosed += 1;
        let branches = self.nested(|parser| parser.branches(numbering));
        self.unclosed -= 1;
        let branches = branches?;
        let close = self.operators().close;
        let close_start = self.input.offset;
        if !self.input.eat(close) {
            return Err(ErrorKind::UnclosedGroup(close).at(opener));
        }
        self.mark(close_start, token);
        self.start = opener.start;
        Ok(branches)
    }

    /// Reads a capturing group.
    pub fn capture(&mut self, name: Option<&str>) -> Result<NodeKind> {
        if self.groups.latest() == MAX_GROUPS {
            return self.fail(ErrorKind::TooManyGroups(MAX_GROUPS));
        }
        let number = self.groups.open();
        let named = name.map_or(Ok(()), |name| self.name_group(name, number));
        let group = named.and_then(|()| self.group(GroupKind::Capture(number)));
        self.groups.close();
        group
    }

    fn name_group(&mut self, name: &str, number: usize) -> Result<()> {
        // Only a branch reset comes back to a number.
        match self.groups.name_of(number) {
            Some(earlier) if earlier == name => return Ok(()),
            Some(earlier) => {
                return self.fail(ErrorKind::GroupAlreadyNamed {
                    group: number,
                    name: earlier.to_owned(),
                });
            }
            None => {}
        }
        if !self.groups.named(name).is_empty() && !self.flags.has(Flags::SHARED_NAMES) {
            return self.fail(ErrorKind::NameTaken(name.to_owned()));
        }
        self.groups.add_name(name, number);
        Ok(())
    }

    /// Reads a group's name and the bracket after it.
    pub fn group_name(
        &mut self,
        close: &'static str,
        is_allowed: impl Fn(char) -> bool,
    ) -> Result<&'a str> {
        let name = self.input.take_while(is_allowed);
        if name.starts_with(char::is_numeric) {
            return self.fail(ErrorKind::NameStartsWithDigit);
        }
        if !self.input.is_at(close)
            && let Some(c) = self.input.bump()
        {
            return self.fail(ErrorKind::NameContains(c));
        }
        self.expect(close)?;
        if name.is_empty() {
            return self.fail(ErrorKind::NameMissing);
        }
        Ok(name)
    }

    /// Reads option letters, which switch off after a `-`, up to a `:` or `)`. They are added to `change`.
    pub fn option_letters(
        &mut self,
        mut change: FlagChange,
        read_option: OptionReader,
    ) -> Result<FlagChange> {
        let mut switch = Switch::On;
        while !matches!(self.input.peek_byte(), Some(b':' | b')')) {
            if switch == Switch::On && self.input.eat("-") {
                switch = Switch::Off;
                continue;
            }
            match self
                .input
                .attempt(|input| read_option(input, change, switch))
            {
                Some(longer) => change = longer,
                None => return self.unknown_group(),
            }
        }
        Ok(change)
    }

    /// Reads what follows option letters: `:` and a group, or `)`, after which the options hold on.
    pub fn after_options(&mut self, change: FlagChange) -> Result<NodeKind> {
        if self.input.eat(":") {
            return self.group(GroupKind::NonCapturing(change));
        }
        self.expect(")")?;
        Ok(self.change_flags(change))
    }

    /// Changes the options from here on.
    pub fn change_flags(&mut self, change: FlagChange) -> NodeKind {
        self.flags = change.applied_to(self.flags);
        NodeKind::Flags(change)
    }

    /// Reads the group that serves as a condition, from after its `(`.
    pub fn condition_group(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<NodeKind>,
    ) -> Result<Node> {
        let outer_start = self.start;
        let start = self.input.offset - 1;
        self.start = start;
        let kind = self.nested(read)?;
        self.start = outer_start;
        Ok(kind.at(start..self.input.offset))
    }

    /// Reads the branches of a conditional. Those after the first make up its other side.
    pub fn conditional(&mut self, condition: Condition, max_branches: usize) -> Result<NodeKind> {
        let outer_flags = self.flags;
        let branches = self.closed_branches(TokenKind::Operator, Numbering::Continuous);
        self.restore_flags(outer_flags);
        let mut branches = branches?;
        if branches.len() > max_branches {
            return self.fail(ErrorKind::TooManyBranches(max_branches));
        }
        let yes = branches.remove(0);
        let no = (!branches.is_empty()).then(|| join_branches(branches));
        Ok(NodeKind::Conditional(Box::new(Conditional {
            condition,
            yes,
            no,
        })))
    }
}
