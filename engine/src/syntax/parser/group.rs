//! Reads the inside of a group once its flavor has said what kind it is.

use super::{Parser, Result, alternation};
use crate::syntax::Error;
use crate::syntax::ast::{Conditional, Group, Kind, Node, Test};
use crate::syntax::flags::{Flags, Setting};
use crate::syntax::limits::MAX_GROUPS;
use crate::syntax::token::TokenKind;

impl<'a> Parser<'a> {
    /// Reads the `?:` or look-around opener that every flavor has.
    pub fn common_opener(&mut self) -> Option<Group> {
        self.input.eat_any(&[
            ("?:", Group::Plain(Setting::NONE)),
            (
                "?=",
                Group::Look {
                    behind: false,
                    negated: false,
                },
            ),
            (
                "?!",
                Group::Look {
                    behind: false,
                    negated: true,
                },
            ),
            (
                "?<=",
                Group::Look {
                    behind: true,
                    negated: false,
                },
            ),
            (
                "?<!",
                Group::Look {
                    behind: true,
                    negated: true,
                },
            ),
        ])
    }

    /// The error for a `(?` that the flavor does not know, with the cursor before the character at fault.
    pub fn unknown_group<T>(&mut self) -> Result<T> {
        match self.input.bump() {
            Some(_) => self.fail(format!(
                "`{}` is not a kind of group or an option",
                self.written()
            )),
            None => self.fail(format!("`{}` is unfinished", self.written())),
        }
    }

    /// Reads the body and the end of a group whose opener has been read.
    pub fn group(&mut self, group: Group) -> Result<Kind> {
        let outer = (self.flags, self.in_look_around, self.in_look_behind);
        match group {
            Group::Plain(setting) => self.flags = setting.applied_to(self.flags),
            Group::Look { behind, .. } => {
                (self.in_look_around, self.in_look_behind) = (true, behind)
            }
            _ => {}
        }
        let token = if let Group::Capture(index) = group {
            TokenKind::Group(index)
        } else {
            TokenKind::Operator
        };
        let branches = self.closed_branches(token, group == Group::BranchReset);
        (self.flags, self.in_look_around, self.in_look_behind) = outer;
        Ok(Kind::Group(group, Box::new(alternation(branches?))))
    }

    /// Reads a group that has no end of its own, but lasts as long as the enclosing one.
    pub fn open_ended_group(&mut self, setting: Setting) -> Result<Kind> {
        self.mark(self.start, TokenKind::Operator);
        let (outer, at_top) = (self.flags, self.depth == 0);
        self.flags = setting.applied_to(outer);
        let branches = self.nested(|parser| parser.branches(false));
        self.flags = outer;
        if at_top && !self.input.is_done() {
            self.start = self.input.at;
            self.atom()?;
        }
        Ok(Kind::Group(
            Group::Plain(setting),
            Box::new(alternation(branches?)),
        ))
    }

    /// Reads the branches after an opener, and the end of their group.
    pub fn closed_branches(&mut self, token: TokenKind, reset: bool) -> Result<Vec<Node>> {
        let opener = self.start..self.input.at;
        self.mark(opener.start, token);
        let outer = self.flags;
        let branches = self.nested(|parser| parser.branches(reset));
        self.flags = outer;
        let branches = branches?;
        let close = self.input.at;
        if !self.input.eat(self.dialect.close) {
            return Err(Error::new(
                opener,
                format!("this group lacks its `{}`", self.dialect.close),
            ));
        }
        self.mark(close, token);
        self.start = opener.start;
        Ok(branches)
    }

    /// Reads a capturing group.
    pub fn capture(&mut self, name: Option<&'a str>) -> Result<Kind> {
        if self.last_group == MAX_GROUPS {
            return self.fail(format!("a pattern may have at most {MAX_GROUPS} groups"));
        }
        self.last_group += 1;
        let index = self.last_group;
        self.highest_group = self.highest_group.max(index);
        if let Some(name) = name {
            self.name_group(name, index)?;
        }
        self.open_groups.push(index);
        let group = self.group(Group::Capture(index));
        self.open_groups.pop();
        group
    }

    fn name_group(&mut self, name: &'a str, index: usize) -> Result<()> {
        let namesakes = self.groups_named(name);
        // Only a branch reset comes back to a number.
        if index < self.highest_group || self.names.last().is_some_and(|last| last.1 >= index) {
            self.weigh(self.names.len())?;
            match self.names.iter().find(|(_, group)| *group == index) {
                Some((earlier, _)) if earlier == name => return Ok(()),
                Some((earlier, _)) => {
                    return self.fail(format!("group {index} already has the name `{earlier}`"));
                }
                None => {}
            }
        }
        if namesakes > 0 && !self.flags.has(Flags::SHARED_NAMES) {
            return self.fail(format!("another group already has the name `{name}`"));
        }
        self.groups_by_name.entry(name).or_default().push(index);
        self.names.push((name.to_owned(), index));
        Ok(())
    }

    /// How many of the groups so far have this name.
    pub fn groups_named(&self, name: &str) -> usize {
        self.groups_by_name.get(name).map_or(0, Vec::len)
    }

    pub fn is_closed(&self, group: usize) -> bool {
        (1..=self.last_group).contains(&group) && !self.open_groups.contains(&group)
    }

    pub fn closed_groups(&self) -> usize {
        self.last_group - self.open_groups.len()
    }

    /// Reads a group's name and the bracket after it.
    pub fn name(&mut self, close: &str, is_allowed: fn(char) -> bool) -> Result<&'a str> {
        let name = self.input.take_while(is_allowed);
        if name.starts_with(|c: char| c.is_numeric()) {
            return self.fail("a group's name cannot start with a digit");
        }
        if !self.input.sees(close)
            && let Some(c) = self.input.bump()
        {
            return self.fail(format!("a group's name cannot contain `{c}`"));
        }
        self.expect(close)?;
        if name.is_empty() {
            self.fail("the group's name is missing")
        } else {
            Ok(name)
        }
    }

    /// Reads option letters, which switch off after a `-`, up to a `:` or `)`.
    pub fn option_letters(
        &mut self,
        mut setting: Setting,
        letter: fn(&mut Self, Setting, bool) -> Option<Setting>,
    ) -> Result<Setting> {
        let mut on = true;
        while !matches!(self.input.byte(), Some(b':' | b')')) {
            let before = self.input.at;
            if on && self.input.eat("-") {
                on = false;
            } else if let Some(changed) = letter(self, setting, on) {
                setting = changed;
            } else {
                self.input.at = before;
                return self.unknown_group();
            }
        }
        Ok(setting)
    }

    /// Reads what follows option letters: `:` and a group, or `)`, after which the options hold on.
    pub fn scoped_setting(&mut self, setting: Setting) -> Result<Kind> {
        if self.input.eat(":") {
            return self.group(Group::Plain(setting));
        }
        self.expect(")")?;
        self.flags = setting.applied_to(self.flags);
        Ok(Kind::Setting(setting))
    }

    /// Reads the group that serves as a condition's test, from after its `(`.
    pub fn test_group(&mut self, read: impl FnOnce(&mut Self) -> Result<Kind>) -> Result<Node> {
        let (outer, start) = (self.start, self.input.at - 1);
        self.start = start;
        let kind = self.nested(read)?;
        self.start = outer;
        Ok(Node {
            span: start..self.input.at,
            kind,
        })
    }

    /// Reads the branches of a condition. Those after the first make up its other side.
    pub fn conditional(&mut self, test: Test, most_branches: usize) -> Result<Kind> {
        let mut branches = self.closed_branches(TokenKind::Operator, false)?;
        if branches.len() > most_branches {
            let most = if most_branches == 1 {
                "one branch"
            } else {
                "two branches"
            };
            return self.fail(format!("this condition may have only {most}"));
        }
        let yes = branches.remove(0);
        let no = (!branches.is_empty()).then(|| alternation(branches));
        Ok(Kind::Conditional(Box::new(Conditional { test, yes, no })))
    }
}
