//! Finds a short spelling for a set of characters.
//!
//! It tries the shorthands and properties first. Failing that, it covers the set greedily with the named classes that
//! fit inside it, and lists what is left as ranges.

use std::collections::HashMap;

use super::target::TargetFlavor;
use crate::charset::{CharRange, CharSet};
use crate::syntax::escape::{EscapeContext, escape_in, push_escaped};
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::Hir;

/// Spellings that stand alone in some flavor.
const SHORTHANDS: &str = r". \d \s \w \D \S \W \h \H \v \V \l \L \y \Y \O (?s:.) (?n.) (?n\s) (?n\S) (?U:\w) (?U:\W)
    \u \U \a \A \x \X \k \K \_. \_s \_S \_d \_D \_w \_W [^]";

/// Spellings that may stand inside brackets in some flavor, the plainest first.
const NAMED_ITEMS: &str = r"\w \d \s \h \v \l \W \D \S \p{L} \p{N} \p{M} \p{P} \p{S} \p{Z} \p{Lu} \p{Ll} \p{Nd} \p{Mn} \p{Pc}
    \p{Cc} \p{Cf} \p{Zs} \p{Alphabetic} \p{IsAlphabetic} \p{Lowercase} \p{IsLowercase} \p{Uppercase} \p{IsUppercase}
    \p{White_Space} \p{IsWhite_Space} [:alnum:] [:alpha:] [:upper:] [:lower:] [:punct:] [:cntrl:] [:graph:] [:print:]";

/// How the flavors ask for a property, given its bare name.
const PROPERTY_PREFIXES: [&str; 5] = ["", "sc=", "Is", "In", "scx="];

/// How many of the source pattern's own properties are tried.
const MAX_SOURCE_PROPERTIES: usize = 64;

/// A named item has to save this many ranges, or the ranges are plainer.
const MIN_RANGES_SAVED: usize = 4;

pub(super) struct ClassSpeller {
    target: TargetFlavor,
    /// [`NAMED_ITEMS`], and the properties that the source pattern names.
    names: Vec<String>,
    /// Those of the names that the target knows; worked out when first needed.
    items: Option<Vec<NamedItem>>,
    cache: HashMap<CharSet, Option<String>>,
}

struct NamedItem {
    spelling: String,
    chars: CharSet,
}

impl ClassSpeller {
    pub fn new(source: &str, target: TargetFlavor) -> Self {
        let mut names: Vec<_> = NAMED_ITEMS.split_whitespace().map(str::to_owned).collect();
        names.extend(property_spellings(source));
        Self {
            target,
            names,
            items: None,
            cache: HashMap::new(),
        }
    }

    /// One atom that matches exactly `chars`.
    pub fn spell(&mut self, chars: &CharSet) -> Option<String> {
        if let Some(known) = self.cache.get(chars) {
            return known.clone();
        }
        let found = self
            .without_brackets(chars)
            .or_else(|| self.in_brackets(chars));
        self.cache.insert(chars.clone(), found.clone());
        found
    }

    fn without_brackets(&self, chars: &CharSet) -> Option<String> {
        let mut spellings = Vec::new();
        if let Some(c) = chars.as_single() {
            spellings.push(escape_in(
                &c.to_string(),
                self.target.flavor,
                EscapeContext::OutsideClass,
            ));
        }
        spellings.extend(SHORTHANDS.split_whitespace().map(str::to_owned));
        for property in self
            .names
            .iter()
            .filter_map(|name| name.strip_prefix(r"\p"))
        {
            spellings.extend([format!(r"\p{property}"), format!(r"\P{property}")]);
        }
        self.target.choose(spellings, &Hir::class(chars.clone()))
    }

    fn in_brackets(&mut self, chars: &CharSet) -> Option<String> {
        let outside = chars.negate();
        let negated = format!("[^{}]", self.contents(&outside));
        let mut brackets = vec![
            format!("[{}]", self.contents(chars)),
            // For a flavor in which a negated class stays in its line.
            format!(
                "[^{}]",
                self.contents(&outside.without(&CharSet::single('\n')))
            ),
            negated.clone(),
        ];
        match self.target.flavor {
            Flavor::NEdit => brackets.push(format!("(?n{negated})")),
            Flavor::Vim => brackets.push(format!(r"\_{negated}")),
            _ => {}
        }
        // A raw NUL cannot be passed on a command line.
        brackets.sort_by_key(|bracket| (bracket.contains('\0'), bracket.len()));
        let spellings = brackets
            .iter()
            .flat_map(|bracket| self.target.in_each_case(bracket));
        self.target.choose(spellings, &Hir::class(chars.clone()))
    }

    /// The inside of a bracket for `chars`: named items, as long as one saves enough, and then ranges.
    fn contents(&mut self, chars: &CharSet) -> String {
        let items = self
            .items
            .get_or_insert_with(|| known_items(&self.names, &self.target));
        let usable: Vec<_> = items
            .iter()
            .filter(|item| chars.includes(&item.chars))
            .collect();
        let cost = |uncovered: &CharSet| bridge_gaps(uncovered, chars).len();
        let mut out = String::new();
        let mut uncovered = chars.clone();
        while let Some(best) = usable
            .iter()
            .min_by_key(|item| cost(&uncovered.without(&item.chars)))
        {
            let rest = uncovered.without(&best.chars);
            if cost(&rest) + MIN_RANGES_SAVED > cost(&uncovered) {
                break;
            }
            out.push_str(&best.spelling);
            uncovered = rest;
        }
        push_ranges(
            &bridge_gaps(&uncovered, chars),
            self.target.flavor,
            &mut out,
        );
        out
    }
}

pub(super) fn push_ranges(ranges: &[CharRange], flavor: Flavor, out: &mut String) {
    for &(first, last) in ranges {
        push_escaped(first, flavor, EscapeContext::InsideClass, out);
        if u32::from(last) > u32::from(first) + 1 {
            out.push('-');
        }
        if last != first {
            push_escaped(last, flavor, EscapeContext::InsideClass, out);
        }
    }
}

/// The ways in which some flavor might spell the properties that a pattern names.
pub(super) fn property_spellings(source: &str) -> Vec<String> {
    let spell = |name| PROPERTY_PREFIXES.map(|prefix| format!(r"\p{{{prefix}{name}}}"));
    property_names(source).into_iter().flat_map(spell).collect()
}

/// The bare names in the `\p{…}` of a pattern. They are only candidates, so a rough reading does no harm.
fn property_names(source: &str) -> Vec<&str> {
    let mut names = Vec::new();
    let openers = source
        .match_indices(r"\p{")
        .chain(source.match_indices(r"\P{"));
    for (start, opener) in openers.take(MAX_SOURCE_PROPERTIES) {
        let inside = source[start + opener.len()..]
            .split(['}', '\\'])
            .next()
            .unwrap_or_default();
        let name = inside.rsplit(['=', ':', '^']).next().unwrap_or_default();
        names.push(name);
        names.extend(name.strip_prefix("Is").or(name.strip_prefix("In")));
    }
    names
}

fn known_items(names: &[String], target: &TargetFlavor) -> Vec<NamedItem> {
    let known = |name: &String| match target.meaning(&format!("[{name}]"))? {
        // A flavor that does not know the name takes it for a few characters.
        Hir::Class(chars) if !chars.chars().all(|c| name.contains(c)) => Some(NamedItem {
            spelling: name.clone(),
            chars,
        }),
        _ => None,
    };
    names.iter().filter_map(known).collect()
}

/// The ranges of `part`, with those that lie in one range of `whole` joined. Listing a character twice does no harm.
fn bridge_gaps(part: &CharSet, whole: &CharSet) -> Vec<CharRange> {
    debug_assert!(whole.includes(part));
    let mut joined = Vec::new();
    let mut rest = part.ranges();
    for &(_, whole_last) in whole.ranges() {
        let count = rest
            .iter()
            .take_while(|&&(_, last)| last <= whole_last)
            .count();
        if count > 0 {
            let (first, _) = rest[0];
            let (_, last) = rest[count - 1];
            joined.push((first, last));
        }
        rest = &rest[count..];
    }
    joined
}
