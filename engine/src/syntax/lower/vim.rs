//! What Vim does differently to a whole pattern: `\ze`, combining accents, word edges, and the end of the buffer.

use std::mem;
use std::sync::LazyLock;

use crate::charset::CharSet;
use crate::syntax::ast::{Greed, GroupKind, Look, NamedClass, Node, NodeKind, Quantifier, Span};
use crate::syntax::flags::Flags;
use crate::syntax::hir::{Assertion, Fold, Hir, WordEdge};
use crate::syntax::measure::EdgeChars;
use crate::syntax::named_classes::table;
use crate::unicode::tables::{Table, binary, categories};
use crate::unicode::{WordKind, word_set};

/// Rewrites `a\zeb` as `a(?=b)` wherever that means the same. The matchers remember what a look-ahead has found, so
/// finding every match stays linear. Other flavors can say it that way too.
pub(crate) fn match_ends_to_look_aheads(node: &mut Node) {
    let is_end = |kind: &NodeKind| matches!(kind, NodeKind::MatchEnd);
    match &mut node.kind {
        NodeKind::MatchEnd => node.kind = NodeKind::Empty,
        NodeKind::Alternation(branches) => branches.iter_mut().for_each(match_ends_to_look_aheads),
        NodeKind::Concat(parts) => {
            let Some(index) = parts.iter().position(|part| part.has(is_end)) else {
                return;
            };
            let moves_match =
                |part: &Node| part.has(|kind| is_end(kind) || matches!(kind, NodeKind::KeepOut));
            if is_end(&parts[index].kind) && !parts[index + 1..].iter().any(moves_match) {
                let span = parts[index].span.start..node.span.end;
                parts[index].kind = NodeKind::Empty;
                let rest = NodeKind::Concat(parts.split_off(index)).at(span);
                parts.push(rest.inside(GroupKind::Look(Look::Ahead)));
            }
        }
        _ => {}
    }
}

fn accents() -> CharSet {
    table(categories::M)
}

/// To Vim, a character and its combining accents are one.
///
/// - A class takes the accents with the character.
/// - A plain character does not match one that has accents, unless `\%C` follows it or `\Z` is on.
/// - A character with accents matches one that has at least those, in any order. So do accents by themselves.
pub(super) fn keep_accents(root: &mut Node) {
    let ignores_accents = root.has(
        |kind| matches!(kind, NodeKind::Flags(change) if change.on.has(Flags::IGNORE_ACCENTS)),
    );
    let first = EdgeChars::first_of(root);
    let rewriter = AccentRewriter {
        ignores_accents,
        span: root.span.start..root.span.start,
    };
    rewriter.rewrite(root, Following::Other);
    if first.may_be_empty || first.chars.intersects(&accents()) {
        // An accent at the start of a line has no character to belong to.
        let in_line = rewriter.class(CharSet::single('\n').negate());
        let parted = rewriter.sequence(vec![
            in_line.inside(GroupKind::Look(Look::Behind)),
            rewriter.class(accents()),
        ]);
        *root = rewriter.sequence(vec![
            parted.inside(GroupKind::Look(Look::NotAhead)),
            root.take(),
        ]);
    }
}

/// What comes after a text in the pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Following {
    /// `\%C`, the only abbreviation in this flavor.
    AnyAccents,
    Other,
}

struct AccentRewriter {
    ignores_accents: bool,
    /// For the nodes that are added. It is empty, since the user wrote none of them.
    span: Span,
}

impl AccentRewriter {
    fn rewrite(&self, node: &mut Node, following: Following) {
        match &mut node.kind {
            NodeKind::Text { text, fold } => {
                let expansion = Box::new(self.text(&mem::take(text), *fold, following));
                node.kind = NodeKind::Abbreviation {
                    meaning: "text with its accents",
                    expansion,
                };
            }
            NodeKind::Class(_) => *node = self.sequence(vec![node.take(), self.any_accents()]),
            // A run takes the accents as members, and stays one fast loop.
            NodeKind::Repeat(
                Quantifier {
                    min: 0 | 1,
                    max: None,
                    ..
                },
                body,
            ) if matches!(body.kind, NodeKind::Class(_)) => {
                if let NodeKind::Class(class) = &mut body.kind {
                    class.chars = class.chars.union(&accents());
                }
                *node = self.sequence(vec![self.no_accent(), node.take(), self.no_accent()]);
            }
            NodeKind::Concat(parts) => {
                let mut following = following;
                for part in parts.iter_mut().rev() {
                    let is_any_accents = matches!(part.kind, NodeKind::Abbreviation { .. });
                    self.rewrite(part, following);
                    following = if is_any_accents {
                        Following::AnyAccents
                    } else {
                        Following::Other
                    };
                }
            }
            _ => node
                .children_mut()
                .for_each(|child| self.rewrite(child, Following::Other)),
        }
    }

    fn text(&self, text: &str, fold: Fold, following: Following) -> Node {
        let accents = accents();
        let literal = |text: &str| {
            NodeKind::Text {
                text: text.into(),
                fold,
            }
            .at(self.span.clone())
        };
        let mut parts = Vec::new();
        let mut rest = text;
        while !rest.is_empty() {
            // Under `\Z` each character may have accents after it. Otherwise only the last of a plain stretch may.
            let mut plain_len = rest.find(|c| accents.contains(c)).unwrap_or(rest.len());
            if self.ignores_accents {
                plain_len = plain_len.min(rest.ceil_char_boundary(1));
            }
            let (plain, after) = rest.split_at(plain_len);
            rest = after.trim_start_matches(|c| accents.contains(c));
            let wanted = &after[..after.len() - rest.len()];

            parts.push(if plain.is_empty() {
                self.class(CharSet::single('\n').negate())
            } else {
                literal(plain)
            });
            if plain.is_empty() || !self.ignores_accents {
                parts.extend(wanted.chars().map(|accent| self.has_accent(accent)));
            }
            if self.ignores_accents || !wanted.is_empty() {
                parts.push(self.any_accents());
            } else if following != Following::AnyAccents && !plain.ends_with('\n') {
                parts.push(self.no_accent());
            }
        }
        self.sequence(parts)
    }

    /// `\p{M}*+`
    fn any_accents(&self) -> Node {
        self.class(accents())
            .repeated(Quantifier::STAR.with_greed(Greed::Possessive))
    }

    /// `(?!\p{M})`
    fn no_accent(&self) -> Node {
        self.class(accents())
            .inside(GroupKind::Look(Look::NotAhead))
    }

    /// `(?=\p{M}*accent)`
    fn has_accent(&self, accent: char) -> Node {
        let others = self.class(accents()).repeated(Quantifier::STAR);
        let sequence = self.sequence(vec![others, self.class(CharSet::single(accent))]);
        sequence.inside(GroupKind::Look(Look::Ahead))
    }

    fn class(&self, chars: CharSet) -> Node {
        NodeKind::class(NamedClass::new("", chars)).at(self.span.clone())
    }

    fn sequence(&self, parts: Vec<Node>) -> Node {
        NodeKind::Concat(parts).at(self.span.clone())
    }
}

/// The keyword characters that make words only with their own kind: Braille, hiragana, katakana, Han and Hangul.
const SCRIPTS: [Table; 5] = [
    &[('\u{2800}', '\u{28ff}')],
    &[('\u{3040}', '\u{309f}')],
    &[('\u{30a0}', '\u{30ff}')],
    &[
        ('\u{3300}', '\u{9fff}'),
        ('\u{f900}', '\u{faff}'),
        ('\u{20000}', '\u{2a6df}'),
        ('\u{2a700}', '\u{2b81f}'),
        ('\u{2f800}', '\u{2fa1f}'),
    ],
    &[('\u{ac00}', '\u{d7a3}')],
];

/// Gives the anchors the meaning that they have in a buffer.
pub(super) fn adapt_anchors(hir: &mut Hir) {
    match hir {
        // No match starts after the last line, but one that has taken its line break goes on as if at an empty line.
        Hir::Assertion(Assertion::LineStartNotAtEnd) => *hir = Hir::Assertion(Assertion::LineStart),
        // `\%$` is the end of the last line, and the searcher sees to it that a line break follows.
        Hir::Assertion(Assertion::TextEndOrFinalBreak) => {
            let not_after_break = Look::NotAhead.around(Hir::Assertion(Assertion::TextEnd));
            *hir = Hir::Concat(vec![mem::replace(hir, Hir::Empty), not_after_break]);
        }
        Hir::Assertion(Assertion::Word(WordEdge::Start | WordEdge::End, WordKind::Keyword)) => {
            *hir = Hir::Alternation(vec![mem::replace(hir, Hir::Empty), SCRIPT_CHANGE.clone()]);
        }
        _ => hir.parts_mut().for_each(adapt_anchors),
    }
}

/// Its classes are shared by all the word edges of all patterns.
static SCRIPT_CHANGE: LazyLock<Hir> = LazyLock::new(script_change);

/// Matches between two keyword characters of different kinds, where one word ends and the next starts.
fn script_change() -> Hir {
    let emoji = table(binary::EMOJI).without(&CharSet::range('\0', '\u{ff}'));
    let kinds: Vec<CharSet> = SCRIPTS.into_iter().map(table).chain([emoji]).collect();
    let special = CharSet::union_of(kinds.iter().cloned());
    let keyword = word_set(WordKind::Keyword);
    let look = |look: Look, chars: &CharSet| look.around(Hir::Class(chars.clone()));
    let starts_kind =
        |kind| Hir::Concat(vec![look(Look::Ahead, kind), look(Look::NotBehind, kind)]);
    // Each branch first rules out ordinary text with one test.
    Hir::Alternation(vec![
        Hir::Concat(vec![
            look(Look::Ahead, &special),
            look(Look::Behind, &keyword),
            Hir::Alternation(kinds.iter().map(starts_kind).collect()),
        ]),
        Hir::Concat(vec![
            look(Look::Behind, &special),
            look(Look::Ahead, &keyword.without(&special).without(&accents())),
        ]),
    ])
}
