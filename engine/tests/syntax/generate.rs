//! Seeded random patterns, made of the pieces that each flavor has, and texts for them.

use lariat_engine::Flavor;

const LETTERS: &str = "aaabbbcA1 _-\n\n\rséÉß²\u{301}\u{212a}";

const COMMON_ATOMS: &str =
    r"a a b b c ab A 1 s ss k é - \n . . \d \w \W \s \S [ab] [^a] [^a\n] [a-c] \1 \2";
const COMMON_OPENERS: &str = "( ( ( ( (?: (?: (?= (?! (?<= (?<!";
const COMMON_QUANTIFIERS: &str = "* * + + ? ? *? +? ?? {2} {1,2} {0,2}? {2,}";

/// What a flavor adds to the common pieces. Each list is separated by spaces.
struct Pieces {
    prefixes: &'static str,
    atoms: &'static str,
    anchors: &'static str,
    openers: &'static str,
    quantifiers: &'static str,
}

fn own_pieces(flavor: Flavor) -> Pieces {
    match flavor {
        Flavor::Pcre | Flavor::BBEdit => Pieces {
            prefixes: "(?i) (?s) (?-m) (?U) (?x)",
            atoms: r"\h \R \N \X \r \p{Lu} [[:alpha:]] (?1) (?R)? \k<n> \Q.\E (?(1)a|b) (?(?=a)\w|b) (?|(a)|(b)) a(*SKIP)b",
            anchors: r"^ $ \b \B \A \z \Z \G \K (?i)",
            openers: "(?> (?i: (?-i: (?s: (?<n>",
            quantifiers: "*+ ++ {1,2}+ {,2}",
        },
        Flavor::TextMate => Pieces {
            prefixes: "(?i) (?m) (?W)",
            atoms: r"\h \R \O \X ß [ß] \p{Lu} [[:alpha:]] [\w&&[^a]] \g<1> \k<n> (?(1)a|b) (?(a)b|c) (?~ab) (?~|ab|\w*)",
            anchors: r"^ $ \b \B \A \z \Z \G \K \y",
            openers: "(?> (?i: (?-i: (?m: (?<n>",
            quantifiers: "*+ ++ {1,2}+ {,2} {2}?",
        },
        Flavor::Java => Pieces {
            prefixes: "(?i) (?iu) (?s) (?-m) (?U) (?-d)",
            atoms: r"\h \R \p{Lu} \p{Alpha} \p{InBasicLatin} [\w&&[^a]] \k<n> \u00e9",
            anchors: r"^ $ \b \B \A \z \Z \G",
            openers: "(?> (?i: (?iu: (?s: (?<n>",
            quantifiers: "*+ ++ {1,2}+",
        },
        Flavor::NEdit => Pieces {
            prefixes: "",
            atoms: r"\l \L \y \Y \D \x41",
            anchors: r"^ $ < > \B",
            openers: "(?i (?I (?n (?N",
            quantifiers: "{,2} {}",
        },
        _ => Pieces {
            prefixes: "(?i) (?s) (?p) (?w)",
            atoms: r"\D [[:alpha:]] [[.hyphen.]]",
            anchors: r"^ $ \m \M \y \Y \A \Z",
            openers: "",
            quantifiers: "{1,1}? {2}?",
        },
    }
}

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.usize(..bound)
    }

    fn pick(&mut self, lists: &[&'static str]) -> &'static str {
        let words: Vec<_> = lists
            .iter()
            .flat_map(|list| list.split_whitespace())
            .collect();
        words
            .get(self.below(words.len().max(1)))
            .copied()
            .unwrap_or_default()
    }

    pub fn text(&mut self) -> String {
        let letters: Vec<char> = LETTERS.chars().collect();
        let variety = [6, 12, letters.len()][self.below(3)];
        (0..self.below(10))
            .map(|_| letters[self.below(variety)])
            .collect()
    }

    /// It may not be valid.
    pub fn pattern(&mut self, flavor: Flavor) -> String {
        let prefix = if self.below(5) == 0 {
            self.pick(&[own_pieces(flavor).prefixes])
        } else {
            ""
        };
        prefix.to_owned() + &self.alternatives(flavor, 2)
    }

    fn alternatives(&mut self, flavor: Flavor, depth: usize) -> String {
        let sequence = |random: &mut Self| {
            (0..=random.below(3))
                .map(|_| random.item(flavor, depth))
                .collect::<String>()
        };
        if self.below(4) == 0 {
            sequence(self) + "|" + &sequence(self)
        } else {
            sequence(self)
        }
    }

    fn item(&mut self, flavor: Flavor, depth: usize) -> String {
        let Pieces {
            atoms,
            anchors,
            openers,
            quantifiers,
            ..
        } = own_pieces(flavor);
        let atom = match self.below(8) {
            0 => return self.pick(&[anchors]).to_owned(),
            1 | 2 if depth > 0 => {
                format!(
                    "{}{})",
                    self.pick(&[COMMON_OPENERS, openers]),
                    self.alternatives(flavor, depth - 1)
                )
            }
            _ => self.pick(&[COMMON_ATOMS, atoms]).to_owned(),
        };
        atom + if self.below(3) == 0 {
            self.pick(&[COMMON_QUANTIFIERS, quantifiers])
        } else {
            ""
        }
    }
}

/// How many cases a property test makes: `usual`, times `LARIAT_THOROUGH` if that is set.
pub fn cases(usual: usize) -> usize {
    usual
        * std::env::var("LARIAT_THOROUGH")
            .ok()
            .and_then(|factor| factor.parse().ok())
            .unwrap_or(1)
}
