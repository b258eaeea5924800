//! Finds the usual spelling of a class.
//!
//! A spelling is close enough if it agrees with the original on everyday text: printable ASCII, tabs, line breaks, and
//! the characters that the class lists. The class as it was written comes first, then a bracket with the same items,
//! then the target's well-known classes.

use std::collections::HashMap;

use super::{RARE_CASES, brackets, notes};
use crate::charset::CharSet;
use crate::syntax::ast::{Class, ClassItem, Node, Polarity};
use crate::syntax::caseless::with_other_cases;
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::{Fold, Hir};
use crate::syntax::translate::classes::property_spellings;
use crate::syntax::translate::printer::Printer;
use crate::syntax::translate::target::TargetFlavor;

/// What people write for a class, in one flavor or another. Of two that are equally close, the earlier is taken.
const ALONE: &[&str] = &[
    ".", r"\d", r"\w", r"\s", r"\D", r"\W", r"\S", r"\a", r"\l", r"\u", r"\x", r"\A", r"\L", r"\U",
    r"\X", r"\_.", r"\_s", r"\_d", r"\_w", r"\_D", r"\_W", r"\_S", r"[ \t]", r"\h", r"\H",
    r"(?n.)", r"(?n\s)", r"[\s\S]",
];

/// The same for an item in brackets.
const INSIDE: &[&str] = &[
    r"\d",
    r"\w",
    r"\s",
    r"\D",
    r"\W",
    r"\S",
    "0-9",
    "a-z",
    "A-Z",
    "A-Za-z",
    "A-Za-z0-9",
    "A-Za-z0-9_",
    "A-Za-z_",
    "0-9A-Fa-f",
    r" \t",
    r"\p{L}",
    r"\p{Ll}",
    r"\p{Lu}",
    r"\p{L}\p{N}",
    "[:alpha:]",
    "[:lower:]",
    "[:upper:]",
    "[:alnum:]",
    "[:alnum:]_",
    "[:alpha:]_",
    "[:space:]",
    "[:blank:]",
    "[:punct:]",
    "[:cntrl:]",
    "[:print:]",
    "[:graph:]",
    r"\p{Punct}",
    r"\p{Cntrl}",
    r"\x00-\x1F\x7F",
    r"!-/:-@\[-`{-~",
    " -~",
    "!-~",
];

/// Classes of letters, for a flavor that has only `\w` to reach those outside ASCII.
const BY_EXCLUSION: &[&str] = &[r"[^\W\d_]", r"[^\W_]", r"[^\W\d]", r"[\W_]"];

/// Of the spellings that agree on everyday text, the one that agrees on most of these is taken.
const TELLING: &str = "éÉжЖ中\x01\x7f";

/// An exact spelling that is longer than this is cut down to ASCII, if that keeps the sense of the class.
const MAX_READABLE: usize = 60;

/// A spelling, and the characters that it matches in the target.
#[derive(Clone)]
pub(super) struct Candidate {
    pub spelling: String,
    pub chars: CharSet,
}

/// The target's well-known classes, and the answers found so far.
pub(in crate::syntax::translate) struct Vocabulary {
    alone: Vec<Candidate>,
    inside: Vec<Candidate>,
    /// By how the class was written, and what it matches.
    answers: HashMap<(String, CharSet), Option<Candidate>>,
}

impl Vocabulary {
    fn new(source: &str, target: TargetFlavor) -> Self {
        let properties = property_spellings(source);
        let items = INSIDE
            .iter()
            .map(|&item| item.to_owned())
            .chain(properties.clone());
        let inside: Vec<_> = items
            .filter_map(|spelling| {
                let chars = candidate(target, format!("[{spelling}]"))?.chars;
                // A flavor that does not know the name takes it for a few characters.
                let is_named = spelling.contains(['\\', '[']) && spelling != r" \t";
                let is_misread = is_named && chars.chars().all(|c| spelling.contains(c));
                (!is_misread).then_some(Candidate { spelling, chars })
            })
            .collect();
        let mut spellings: Vec<_> = ALONE.iter().map(|&spelling| spelling.to_owned()).collect();
        for Candidate { spelling, .. } in &inside {
            if let Some(property) = spelling.strip_prefix(r"\p") {
                spellings.extend([spelling.clone(), format!(r"\P{property}")]);
            }
            spellings.extend([format!("[{spelling}]"), format!("[^{spelling}]")]);
        }
        spellings.extend(BY_EXCLUSION.iter().map(|&spelling| spelling.to_owned()));
        for Candidate { spelling, .. } in &inside {
            spellings.push(format!(r"[^{spelling}\n]"));
            spellings.extend(brackets::across_lines(
                &format!("[^{spelling}]"),
                target.flavor,
            ));
        }
        let alone = spellings
            .into_iter()
            .filter_map(|spelling| candidate(target, spelling));
        Self {
            alone: alone.collect(),
            inside,
            answers: HashMap::new(),
        }
    }

    /// The item for a named class inside brackets. Line breaks are left to the bracket as a whole.
    pub(super) fn item_for(&self, chars: &CharSet) -> Option<&Candidate> {
        let goal = Goal {
            wanted: chars.clone(),
            required: everyday().without(&CharSet::single('\n')),
        };
        goal.closest(&self.inside)
    }
}

pub(super) fn candidate(target: TargetFlavor, spelling: String) -> Option<Candidate> {
    let chars = match target.meaning(&spelling)? {
        Hir::Class(chars) => chars,
        Hir::Literal(text) => CharSet::single(text.parse().ok()?),
        // Under full case folding a class also has the longer texts that its letters stand for.
        Hir::Alternation(branches) if spelling.starts_with(['[', '(']) => {
            branches.into_iter().find_map(|branch| match branch {
                Hir::Class(chars) => Some(chars),
                _ => None,
            })?
        }
        _ => return None,
    };
    Some(Candidate { spelling, chars })
}

fn everyday() -> CharSet {
    CharSet::range(' ', '~').union(&CharSet::of("\t\n"))
}

/// The characters that a class matches, and those on which a spelling has to agree with it.
pub(super) struct Goal {
    pub wanted: CharSet,
    pub required: CharSet,
}

impl Goal {
    fn of(class: &Class, target: TargetFlavor) -> Self {
        let mut listed = listed(&class.written);
        // NEdit has no escape for NUL, which its texts cannot hold.
        if target.flavor == Flavor::NEdit {
            listed = listed.without(&CharSet::single('\0'));
        }
        let other_cases =
            with_other_cases(listed.clone(), class.fold).without(&CharSet::of(RARE_CASES));
        Self {
            wanted: target.matchable(&class.chars),
            required: target.matchable(&CharSet::union_of([everyday(), listed, other_cases])),
        }
    }

    pub fn is_met_by(&self, chars: &CharSet) -> bool {
        let wanted = self.wanted.intersect(&self.required);
        if chars.intersect(&self.required) != wanted {
            return false;
        }
        // Everyday text cannot tell `\p{Greek}` from `\p{Han}`. Such a class has to keep most of its members.
        let printable = CharSet::range(' ', '~');
        if !self.wanted.intersects(&printable) {
            mostly_agree(&self.wanted, chars)
        } else if self.wanted.includes(&printable)
            && self.wanted.negate().chars().nth(MAX_LINE_BREAKS).is_some()
        {
            mostly_agree(&self.wanted.negate(), &chars.negate())
        } else {
            true
        }
    }

    /// The class as it was written, or a shorthand with the line break put in or taken out.
    fn nearly_as(&self, written: &str, target: TargetFlavor) -> Option<Candidate> {
        let mut spellings = vec![written.to_owned()];
        if matches!(written, r"\s" | r"\D" | r"\W") {
            spellings.push(format!(r"[{written}\n]"));
        }
        if matches!(written, r"\D" | r"\W") {
            spellings.push(format!(r"[^{}\n]", written.to_lowercase()));
        }
        let mut candidates = spellings
            .into_iter()
            .filter_map(|spelling| candidate(target, spelling));
        let found = candidates.find(|candidate| self.is_met_by(&candidate.chars))?;
        // `\p{Alpha}` is ASCII in one flavor and Unicode in another, and each has a plain way to say the other.
        let is_property = written.starts_with(r"\p") || written.starts_with(r"\P");
        (!is_property || self.disagreements(&found) == 0).then_some(found)
    }

    fn disagreements(&self, candidate: &Candidate) -> usize {
        let differs = |&c: &char| candidate.chars.contains(c) != self.wanted.contains(c);
        TELLING.chars().filter(differs).count()
    }

    fn closest<'a>(&self, candidates: &'a [Candidate]) -> Option<&'a Candidate> {
        let close = candidates
            .iter()
            .filter(|candidate| self.is_met_by(&candidate.chars));
        close.min_by_key(|candidate| self.disagreements(candidate))
    }
}

/// No flavor's dot leaves out more characters than this.
const MAX_LINE_BREAKS: usize = 8;

/// Whether the two sets have more characters in common than not.
fn mostly_agree(a: &CharSet, b: &CharSet) -> bool {
    let size = |chars: &CharSet| -> u32 {
        let ranges = chars.ranges().iter();
        ranges
            .map(|&(first, last)| u32::from(last) - u32::from(first) + 1)
            .sum()
    };
    2 * size(&a.intersect(b)) >= size(&a.union(b))
}

/// The characters that a class writes out, by themselves or in ranges.
fn listed(item: &ClassItem) -> CharSet {
    match item {
        ClassItem::Range(first, last) => match (char::from_u32(*first), char::from_u32(*last)) {
            (Some(first), Some(last)) if first <= last => CharSet::range(first, last),
            // With an end that is no character, only an exact spelling will do.
            _ => CharSet::any(),
        },
        ClassItem::Bracket { items, .. } => CharSet::union_of(items.iter().map(listed)),
        ClassItem::Named(_) | ClassItem::Sequence(_) | ClassItem::Intersection => CharSet::empty(),
    }
}

impl Printer<'_> {
    pub(super) fn usual_class(&mut self, node: &Node, class: &Class) -> Option<String> {
        let written = self.as_written(node);
        let key = (written.unwrap_or_default().to_owned(), class.chars.clone());
        let mut vocabulary = self
            .vocabulary
            .take()
            .unwrap_or_else(|| Vocabulary::new(self.source, self.target));
        let found = match vocabulary.answers.get(&key) {
            Some(known) => known.clone(),
            None => self.search(written, class, &vocabulary),
        };
        vocabulary.answers.insert(key, found.clone());
        self.vocabulary = Some(vocabulary);

        let Candidate { spelling, chars } = found?;
        let (found, wanted) = (
            self.target.matchable(&chars),
            self.target.matchable(&class.chars),
        );
        if let Some(note) = notes::class_difference(&spelling, self.target.flavor, &found, &wanted)
        {
            self.notes.add(note);
        }
        let folds_fully = [self.from, self.target.flavor].contains(&Flavor::TextMate)
            && class.fold != Fold::Exact;
        if folds_fully && class.chars.contains('ß') {
            self.note_case_rules();
        }
        Some(spelling)
    }

    fn search(
        &mut self,
        written: Option<&str>,
        class: &Class,
        vocabulary: &Vocabulary,
    ) -> Option<Candidate> {
        let target = self.target;
        let mut goal = Goal::of(class, target);
        // In `are`, only an option for the whole pattern lets a negated class take a line break.
        let is_negated = match &class.written {
            ClassItem::Named(named) => named.polarity == Polarity::Negative,
            item => matches!(
                item,
                ClassItem::Bracket {
                    polarity: Polarity::Negative,
                    ..
                }
            ),
        };
        let attempt = |goal: &Goal| {
            let same_items = || brackets::with_same_items(&class.written, goal, vocabulary, target);
            let well_known = || goal.closest(&vocabulary.alone).cloned();
            written
                .and_then(|written| goal.nearly_as(written, target))
                .or_else(|| {
                    // `[[:space:]]` and `[\s\S]` stand for one class, for which the target may have a name.
                    if listed(&class.written)
                        .without(&CharSet::single('\n'))
                        .is_empty()
                    {
                        well_known().or_else(same_items)
                    } else {
                        same_items().or_else(well_known)
                    }
                })
        };
        let mut found = attempt(&goal);
        if found.is_none() && is_negated && target.flavor == Flavor::Are {
            goal.required = goal.required.without(&CharSet::single('\n'));
            found = attempt(&goal);
        }
        found.or_else(|| self.cut_down(&goal))
    }

    /// The class with only its everyday members listed, or only the everyday characters that it leaves out.
    fn cut_down(&mut self, goal: &Goal) -> Option<Candidate> {
        if self
            .classes
            .spell(&goal.wanted)
            .is_some_and(|exact| exact.len() <= MAX_READABLE)
        {
            return None;
        }
        let members = goal.wanted.intersect(&goal.required);
        let chars = if mostly_agree(&goal.wanted, &CharSet::any()) {
            self.target
                .matchable(&members.union(&goal.required.negate()))
        } else {
            members
        };
        let spelling = self
            .classes
            .spell(&chars)
            .filter(|_| goal.is_met_by(&chars))?;
        Some(Candidate { spelling, chars })
    }
}
