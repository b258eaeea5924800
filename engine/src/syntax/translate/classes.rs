//! Finds a short spelling for a set of characters.

use std::collections::HashMap;

use super::target::Target;
use crate::charset::{CharRange, CharSet};
use crate::syntax::Flavor;
use crate::syntax::hir::Hir;
use crate::syntax::spelling::{Place, spell};

/// Spellings that stand alone in some flavor.
const ALONE: &str =
    r". \d \s \w \D \S \W \h \H \v \V \l \L \y \Y \O (?s:.) (?n.) (?n\s) (?n\S) (?U:\w) (?U:\W)";

/// Spellings that may be members of a class in some flavor, the plainest first.
const MEMBERS: &str = r"\w \d \s \h \v \l \W \D \S \p{L} \p{N} \p{M} \p{P} \p{S} \p{Z} \p{Lu} \p{Ll} \p{Nd} \p{Mn} \p{Pc}
    \p{Cc} \p{Cf} \p{Zs} \p{Alphabetic} \p{IsAlphabetic} \p{Lowercase} \p{IsLowercase} \p{Uppercase} \p{IsUppercase}
    \p{White_Space} \p{IsWhite_Space} [:alnum:] [:alpha:] [:upper:] [:lower:] [:punct:] [:cntrl:] [:graph:] [:print:]";

/// How the flavors ask for a property, given its bare name.
const PROPERTY_PREFIXES: [&str; 4] = ["", "sc=", "Is", "In"];

/// A named member has to save this many ranges, or the ranges are plainer.
const WORTH_A_NAME: usize = 4;

pub(super) struct Classes {
    /// Property escapes for the names that the source pattern uses.
    properties: Vec<String>,
    /// The members that the target knows, with their characters; worked out when first needed.
    members: Option<Vec<(String, CharSet)>>,
    known: HashMap<CharSet, Option<String>>,
}

impl Classes {
    pub fn new(source: &str) -> Self {
        const MAX_PROPERTIES: usize = 64;
        let starts = source
            .match_indices(r"\p{")
            .chain(source.match_indices(r"\P{"))
            .take(MAX_PROPERTIES);
        let names =
            starts.filter_map(|(at, opener)| source[at + opener.len()..].split(['}', '\\']).next());
        let bare = names.flat_map(|name| {
            let name = name.rsplit(['=', ':', '^']).next().unwrap_or(name);
            [
                Some(name),
                name.strip_prefix("Is").or(name.strip_prefix("In")),
            ]
            .into_iter()
            .flatten()
        });
        let properties = bare
            .flat_map(|name| PROPERTY_PREFIXES.map(|prefix| format!(r"\p{{{prefix}{name}}}")))
            .collect();
        Self {
            properties,
            members: None,
            known: HashMap::new(),
        }
    }

    /// One atom that matches exactly `chars`.
    pub fn spell(&mut self, chars: &CharSet, target: &Target) -> Option<String> {
        if !self.known.contains_key(chars) {
            let found = self.search(chars, target);
            self.known.insert(chars.clone(), found);
        }
        self.known[chars].clone()
    }

    fn search(&mut self, chars: &CharSet, target: &Target) -> Option<String> {
        let wanted = Hir::class(chars.clone());
        let single = chars
            .as_single()
            .map(|c| text(&c.to_string(), target.flavor));
        let alone = ALONE.split(' ').map(str::to_owned);
        let named = MEMBERS
            .split_whitespace()
            .chain(self.properties.iter().map(String::as_str))
            .filter(|name| name.starts_with(r"\p"));
        let named = named.flat_map(|name| [name.to_owned(), name.replacen('p', "P", 1)]);
        if let Some(found) = target.choose(single.into_iter().chain(alone).chain(named), &wanted) {
            return Some(found);
        }
        let outside = chars.negate();
        let line_feed = CharSet::single('\n');
        let mut brackets = vec![
            format!("[{}]", self.members(chars, target)),
            format!("[^{}]", self.members(&outside.without(&line_feed), target)),
            format!("[^{}]", self.members(&outside, target)),
        ];
        if target.flavor == Flavor::NEdit {
            brackets.push(format!("(?n{})", brackets[2]));
        }
        // A raw NUL cannot be passed on a command line.
        brackets.sort_by_key(|bracket| (bracket.contains('\0'), bracket.len()));
        target.choose(
            brackets
                .iter()
                .flat_map(|bracket| target.in_each_case(bracket)),
            &wanted,
        )
    }

    /// The inside of a bracket for `chars`: named members, as long as one saves enough, and then ranges.
    fn members(&mut self, chars: &CharSet, target: &Target) -> String {
        let known = self
            .members
            .get_or_insert_with(|| known_members(&self.properties, target));
        let outside = chars.negate();
        let usable: Vec<_> = known
            .iter()
            .filter(|(_, members)| !members.intersects(&outside))
            .collect();
        let (mut out, mut left) = (String::new(), chars.clone());
        loop {
            let cost = |left: &CharSet| bridged(left, chars).len();
            let best = usable
                .iter()
                .map(|(name, members)| (name, left.without(members)))
                .min_by_key(|(_, left)| cost(left));
            let Some((name, rest)) =
                best.filter(|(_, rest)| cost(rest) + WORTH_A_NAME <= cost(&left))
            else {
                break;
            };
            out.push_str(name);
            left = rest;
        }
        for (first, last) in bridged(&left, chars) {
            spell(first, target.flavor, Place::Class, &mut out);
            if u32::from(last) > u32::from(first) + 1 {
                out.push('-');
            }
            if last != first {
                spell(last, target.flavor, Place::Class, &mut out);
            }
        }
        out
    }
}

fn known_members(properties: &[String], target: &Target) -> Vec<(String, CharSet)> {
    let names = MEMBERS
        .split_whitespace()
        .chain(properties.iter().map(String::as_str));
    let chars = |name| match target.meaning(&format!("[{name}]")) {
        Some(Hir::Class(chars)) => Some(chars),
        _ => None,
    };
    names
        .filter_map(|name| Some((name.to_owned(), chars(name)?)))
        .collect()
}

/// The ranges of `left`, with those that lie in one range of `all` joined.
fn bridged(left: &CharSet, all: &CharSet) -> Vec<CharRange> {
    let mut left = left.ranges();
    let joined = all.ranges().iter().filter_map(|&(_, last)| {
        let inside;
        (inside, left) = left.split_at(left.iter().take_while(|range| range.1 <= last).count());
        Some((inside.first()?.0, inside.last()?.1))
    });
    joined.collect()
}

/// `text` with its special characters escaped.
pub(super) fn text(text: &str, flavor: Flavor) -> String {
    let mut out = String::new();
    text.chars()
        .for_each(|c| spell(c, flavor, Place::Text, &mut out));
    out
}
